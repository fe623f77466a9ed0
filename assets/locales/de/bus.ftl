bus-model = Modell
bus-model-input = { $model }, Eingang { $input }
bus-baud = Baud
bus-note = Hinweis
bus-duplicate = Adresse mehrfach vergeben
bus-unconfirmed = unbestätigt
bus-remark = Suche: { $remark }.
scan-found = { $count ->
    [one] 1 Gerät gefunden.
   *[other] { $count } Geräte gefunden.
}
scan-nothing-by-id = Kein Gerät gefunden. Prüfen Sie die Verdrahtung und die Versorgung des Pegelwandlers. Versuchen Sie dann alle Baudraten oder die Suche nach Primäradresse: Ältere Zähler sind per ID nicht zu finden.
scan-nothing-by-primary = Kein Gerät gefunden. Prüfen Sie die Verdrahtung und die Versorgung des Pegelwandlers. Versuchen Sie dann alle Baudraten oder die Suche nach ID.
scan-nothing-listed = Etwas antwortet, aber kein Gerät ließ sich auflisten. Versuchen Sie die andere Suchart oder schließen Sie weniger Geräte an.
scan-nothing-selectable = Unter 254 antwortet etwas, das die Suche nicht gefunden hat. Versuchen Sie die andere Suchart: Ältere Zähler lassen sich nicht über die ID finden.
scan-not-thorough = IDs mit den Buchstaben A bis E sind selten und wurden auf diesem großen Bus nur gesucht, wo etwas darauf hindeutete. Fehlt ein Gerät, suchen Sie gründlich.
scan-noise = Es kamen Störzeichen, wo kein Gerät ist, zuerst bei { $at } ({ $baud } Baud). Sie können ein Gerät verdecken: Prüfen Sie Verdrahtung und Pegelwandler.
scan-collision-primary = Auf Adresse { $at } antwortet mehr als ein Gerät ({ $baud } Baud). Die Suche nach ID listet sie einzeln auf.
scan-collision-id = Auf { $at } antwortet mehr als ein Gerät ({ $baud } Baud), und sie ließen sich nicht trennen. Suchen Sie erneut oder klemmen Sie einen Teil des Busses ab.
scan-duplicate-id = Mehr als ein Gerät hat die ID { $at } ({ $baud } Baud). Sprechen Sie eines über seine Primäradresse oder allein am Kabel an und geben Sie ihm eine andere ID.
scan-unreadable = Auf { $at } antwortet etwas ({ $baud } Baud), lässt sich aber nicht lesen. Versuchen Sie eine zusätzliche Wartezeit oder die andere Suchart.
scan-inputs-unread = Der Adapter auf Adresse { $at } hat weitere Eingänge, die in der Liste fehlen. Suchen Sie nach ID, um sie aufzulisten. { $cause }
scan-stopped = Die Suche ist unvollständig: Sie endete bei { $at } ({ $baud } Baud). { $cause }
scan-incomplete = Die Suche hat Geräte gehört, die sie nicht sicher auflisten konnte.
scan-unconfirmed = { $id } hat einmal geantwortet und dann nicht mehr. Es ist als unbestätigt gelistet. Vielleicht begrenzt es seine Auslesungen: Lesen Sie es später aus.
renumber-reason = Diese Geräte erhalten freie Primäradressen, jedes über seine ID angesprochen. Was sie unter den bisherigen Adressen ausliest, muss die neuen erfahren.
renumber-taken = Adresse { $address } ist doch nicht frei: Dort antwortet ein Gerät, das die Suche nicht gefunden hat. Die Suche nach Primäradresse zeigt es.
renumber-done = { $count ->
    [0] Keine Primäradresse ist doppelt vergeben.
    [one] 1 Gerät hat eine neue Adresse, zurückgelesen und geprüft.
   *[other] { $count } Geräte haben neue Adressen, zurückgelesen und geprüft.
}
renumber-incomplete = { $count } von { $moves } Geräten haben eine neue Adresse.
renumber-stuck = Einige Adressen sind weiterhin doppelt: Diese Geräte sind schreibgeschützt, oder es ist keine Adresse frei.
renumber-still-shared = Auf Adresse { $address } antwortet weiterhin ein Gerät, das die Suche nicht gefunden hat. Vergeben Sie die Adressen erneut. Bleibt es dabei, ist es per ID nicht erreichbar: Geben Sie ihm allein am Kabel eine Adresse.
renumber-unchecked = Ob Adresse { $address } noch doppelt ist, ließ sich nicht prüfen. { $cause }
renumber-unsure = Bei der Suche gab es Probleme, daher kann ein nicht gefundenes Gerät weiterhin eine Adresse teilen. Beheben Sie sie und suchen Sie erneut.
readout-done = { $devices ->
    [one] 1 Gerät ausgelesen.
   *[other] { $devices } Geräte ausgelesen.
}
readout-incomplete = Bei { $failed } von { $devices } Geräten gibt es ein Problem; die übrigen wurden ausgelesen.
readout-freeze-unchecked = Es wurde nicht vor und nach dem Einfrieren gelesen, daher sind seine Stichtagswerte nicht geprüft.

watch-no-answer = keine klare Antwort
watch-other-device = anderes Gerät antwortet
watch-unreadable = Zählerstand unlesbar
scan-noise-beside = Wo kein Gerät ist, kamen Störungen, zuerst bei { $at } ({ $baud } Baud). Fehlt ein Gerät, suchen Sie gründlich oder versuchen Sie einen anderen Pegelwandler.
scan-out-of-time = Sie dauerte weit länger, als so viele Geräte brauchen. Durchsuchen Sie den Bus in Teilen.
scan-drowned = Von dort an sendete etwas ungefragt. Durchsuchen Sie den Bus in Teilen, um es zu finden.
scan-after-collision = Kurz vor dieser Suche wurden mehrere Geräte zugleich gelesen, und manche Zähler hören danach zwei Minuten lang nichts. Fehlt einer, suchen Sie dann erneut.

replace = Adapter ersetzen…
replace-tip = Gibt diesem Adapter die Einstellungen und Adressen eines alten, mit den heutigen Zählerständen.
replace-title = Adapter ersetzen
replace-intro = { $device } tritt an die Stelle eines alten Adapters, der nicht mehr am Bus sein darf.
replace-old-id = &ID des alten Adapters
replace-old-id-tip = Die ID eines seiner Eingänge. Seine Einstellungen kommen aus dem Journal, wenn Sie keine Sicherung wählen.
replace-backup = Sicherung &verwenden…
replace-backup-tip = Nimmt die Einstellungen des alten Adapters aus einer Sicherung. Deren Zählerstände werden nicht verwendet.
replace-dial = Heutiger Stand, Eingang { $input }
replace-dial-tip = Was der Zähler jetzt zeigt, mit Einheit, etwa 78,34 m³. Bei einem freien Eingang bleibt das Feld leer.
replace-preview = V&orschau
replace-preview-tip = Zeigt, was geschrieben würde, und schreibt nichts.
replace-back = &Zurück
replace-back-tip = Kehrt zur ID und zu den Zählerständen zurück.
replace-confirm = Damit tritt { $device } an die Stelle des Adapters { $id }.
replace-source = Die Einstellungen sind die von { $backup }.
replace-at-input = Eingang { $input }: { $text }
replace-bad-id = „{ $typed }“ ist keine ID. Geben Sie die acht Ziffern eines Eingangs des alten Adapters an.
replace-no-adapter = { $device } ist kein Impulsadapter. Verbinden Sie sich mit dem neuen Adapter.
replace-unknown = Das Journal kennt keinen Adapter, dessen letzte ID { $id } war. Prüfen Sie die ID, oder geben Sie eine Sicherung des alten Adapters an. Ohne Sicherung richten Sie den neuen Adapter wie jeden anderen ein.
replace-other-backup = Die Sicherung hat keinen Eingang mit der ID { $id }: Sie stammt von { $backup }. Prüfen Sie die ID, oder wählen Sie die Sicherung des alten Adapters.
replace-still-answers = Der alte Adapter antwortet noch auf { $id }. Nehmen Sie ihn zuerst vom Bus.
replace-is-old = Der verbundene Adapter hat die ID { $id } bereits, ist also der alte oder hat ihn schon ersetzt. Ist es der alte, nehmen Sie ihn vom Bus und verbinden Sie sich mit dem neuen.
replace-needs-dial = Eingang { $input } war in Gebrauch, und sein alter Stand ist überholt. Geben Sie den heutigen Zählerstand an (in der Kommandozeile: --reading "{ $input }=78,34 m³"), oder 0, wenn er keinen Zähler hat.
replace-two-dials = Eingang { $input } hat zwei Zählerstände. Geben Sie einen an.
replace-no-such-input = Für Eingang { $input } des alten Adapters sind keine Einstellungen bekannt. Lassen Sie seinen Zählerstand weg und richten Sie ihn danach ein, oder geben Sie eine Sicherung an, die ihn enthält.
replace-input-unknown = Über Eingang { $input } des alten Adapters ist nichts bekannt. Hatte er einen Zähler, richten Sie ihn danach ein.
replace-not-reached = Eingang { $input } war in Gebrauch und wurde an { $device } nicht gefunden. Nehmen Sie einen Adapter, der ihn hat, und verbinden Sie sich mit ihm allein, unter Adresse 254.
replace-nothing = { $device } hat keinen der Eingänge des alten Adapters. Nehmen Sie einen Adapter desselben Modells.
replace-value-unknown = Eingang { $input }: „{ $field }“ des alten Adapters ist nicht bekannt. Geben Sie eine Sicherung mit diesem Wert an, oder richten Sie den neuen Adapter wie jeden anderen ein.
replace-dial-below = Eingang { $input }: Der Zählerstand liegt unter den { $count }, die der alte Adapter erreicht hatte. Prüfen Sie, ob es der Stand dieses Zählers ist.
replace-id-reused = Mehr als ein Adapter hatte die ID { $id }, und dies sind die zuletzt geschriebenen Einstellungen. Vergleichen Sie die Impulswerte mit den Typenschildern der Zähler.
replace-unconfirmed = Eingang { $input }: Das letzte Schreiben auf den alten Adapter wurde nicht bestätigt. Vergleichen Sie den Impulswert mit dem Typenschild des Zählers.
replace-backup-outdated = Eingang { $input }: Das Journal hat eine andere Einheit oder einen anderen Impulswert, aus der Zeit nach der Sicherung. Vergleichen Sie mit dem Typenschild des Zählers, oder lassen Sie die Sicherung weg.
replace-in-service = { $device } wurde nach einer Liste eingerichtet und verliert diese Einstellungen und Zählerstände. Prüfen Sie, ob es der neue Adapter ist.
