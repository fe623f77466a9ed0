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
