## Der Pulsassistent

assistant-no-pulse-value = „{ $typed }“ ist keine Pulswertigkeit. Schreiben Sie sie wie auf dem Typenschild, mit Einheit: 10 l, 0,01 m³/Imp oder 64 Imp/kWh.
assistant-no-reading = „{ $typed }“ ist keine Ablesung. Nötig sind die Zahl des Zählwerks und ihre Einheit, etwa 45,120 m³ oder 78346 kWh.
assistant-no-unit = „{ $typed }“ nennt keine Einheit. Bei Wasserzählern steht K meist für Liter je Puls; bestätigt das Datenblatt das, ergänzen Sie die Einheit, etwa 10 l.
assistant-doubtful-unit = „{ $symbol }“ in „{ $typed }“ ist mehrdeutig: M ist Mega und m Milli, und G kann für Gallonen stehen. Schreiben Sie den Wert in l, m³, kWh, MJ oder kg.
assistant-foreign-unit = „{ $typed }“ ist in Gallonen oder Kubikfuß angegeben, die kein Adapter genau zählen kann. Rechnen Sie in Liter um: Eine US-Gallone hat 3,785411784 l, eine britische 4,54609 l, ein Kubikfuß 28,316846592 l.
assistant-no-ratio = „{ $typed }“ ist kein Wandlerverhältnis. Schreiben Sie beide Ströme, etwa 200/5 A, oder den Faktor, etwa 40.
assistant-two-ratios = Auch die Pulswertigkeit nennt ein Wandlerverhältnis. Geben Sie es nur einmal an.
assistant-ratio-not-electric = Ein Wandlerfaktor gilt nur für Stromzähler. Lassen Sie ihn weg.
assistant-ratio = Mit dem Wandlerfaktor { $ratio } sind das { $result }.
assistant-ambiguous = „{ $typed }“ ist mehrdeutig: Das Zeichen kann Tausender oder Nachkommastellen abtrennen. Schreiben Sie { $large } oder { $small }.
assistant-two-quantities = Pulswertigkeit und Ablesung sind verschiedene Größen. Geben Sie beide in der Einheit des Zählwerks an.
assistant-other-unit = Der Eingang zählt in { $unit }, also eine andere Größe. Geben Sie auch die Pulswertigkeit an.
assistant-out-of-range = { $model } hat keine Einheit, die diesen Werten nahekommt. Prüfen Sie Einheiten und Nullen.
assistant-pulse = Ein Puls ist { $pulse }.
assistant-pulse-rate = Ein Puls ist { $pulse }: { $count } Pulse je { $symbol }.
assistant-reading = Der Zähler steht auf { $reading }.
assistant-reading-decimals = Der Zähler steht auf { $reading }: Das Zeichen gilt als Dezimalzeichen, es sind also nicht { $large }.
assistant-needs-pulse-value = Geben Sie auch die Pulswertigkeit ein. Von ihr hängt ab, welche Einheiten möglich sind.
assistant-nothing-exact = Dieses Modell kann diese Werte nicht exakt abbilden.
assistant-range = Zeigt Schritte von { $unit } und läuft bis { $highest }.
assistant-range-short = Zeigt Schritte von { $unit }, beginnt aber schon nach { $highest } wieder bei 0.
assistant-pulse-error = Zählt je 1000 Pulse { $error } { $direction } ({ $percent } %).
assistant-reading-error = Beginnt mit { $error } { $direction }, weil sich die Ablesung nicht exakt einstellen lässt.
assistant-too-much = zu viel
assistant-too-little = zu wenig
assistant-proposal = { $number }. { $summary } ({ $verdict })
assistant-exact = exakt
assistant-inexact = nicht exakt
exchange-title = Wechsel
exchange-old-meter = Alter Zähler
exchange-new-meter = Neuer Zähler
exchange-old-reading = Ausbaustand
exchange-adapter-reading = Stand des Adapters
exchange-difference = Differenz
exchange-needs-reading = Zu einem Zählerwechsel gehört auch der Einbaustand.
exchange-not-old = Der Eingang zeigt { $count }, nicht den Ausbaustand { $old }. Der Wechsel ist womöglich schon geschrieben oder gehört zu einem anderen Eingang.

## Dateien

file-too-large = { $path } ist zu groß: Die Grenze liegt bei { $megabytes } MB. Prüfen Sie, ob es die richtige Datei ist, oder teilen Sie sie.
file-newer = Die Datei hat Format { $format } und stammt von einem neueren Pulseconf; dieses liest Format { $known }. Aktualisieren Sie Pulseconf.

## Sicherungen

backup-name = { $model } { $ids }, gesichert am { $day }
backup-unreadable = { $path } ist als Sicherung nicht verwendbar. { $cause }
backup-malformed = Zeile { $line }: { $cause }. Berichtigen Sie die Zeile oder wählen Sie eine von Pulseconf gespeicherte Sicherung.
backup-unknown-model = Das Modell „{ $model }“ ist unbekannt. Vielleicht ist ein neueres Pulseconf nötig.
backup-inputs = Sie muss Eingänge von 1 bis { $max } aufführen, jeden einmal und der Reihe nach.
backup-at-input = Eingang { $input }, { $text }
backup-no-such-input = Die Sicherung hat keinen Eingang { $input }.
backup-input-left = Eingang { $input } der Sicherung wird nicht wiederhergestellt: Diese Adresse erreicht keinen solchen Eingang.
backup-field-left = { $field } ({ $value }) wird nicht wiederhergestellt: Bei diesem Modell ist das nicht einstellbar.
backup-field-shared = { $field } ({ $value }) wird nicht wiederhergestellt: Dieses Modell hat einen Wert für mehrere Eingänge und übernimmt den ersten.
backup-takes-ids = Das Gerät übernimmt die gesicherten IDs. Das Gerät, von dem sie stammen, darf nicht am selben Bus bleiben.
backup-set-counter = Setzen Sie danach den Zählerstand.
backup-counters-kept = Die gesicherten Zählerstände werden nicht wiederhergestellt.
backup-counters-restored = Die gesicherten Zählerstände werden wiederhergestellt. Ihnen fehlt alles, was seit der Sicherung gezählt wurde.
backup-saved = Die Sicherung steht in { $path }: { $backup }.
backup-partial = Diese Adresse erreicht nur einen Teil der Eingänge. Mit 254 werden alle gesichert.
backup-confirm = Die Sicherung von { $backup }, wird in { $device } geschrieben.

## Pläne: die Datei

plan-at-row = Zeile { $row }: { $text }
plan-at-cell = Zeile { $row }, Spalte { $column }: { $text }
plan-cell-present = { $cell } (derzeit { $value })
plan-too-large = Der Plan ist zu groß: Die Grenzen sind { $megabytes } MB und { $rows } Zeilen. Teilen Sie ihn.
plan-no-header = Es fehlt die Kopfzeile. Eine der ersten Zeilen muss die Spalten nennen, darunter „Adresse“, getrennt durch Kommas, Semikolons oder Tabulatoren.
plan-no-rows = Der Plan hat unter der Kopfzeile keine Zeilen.
plan-open-quote = Zeile { $row }: Ein Anführungszeichen wird nie geschlossen und verschluckt die Zeilen darunter. Schließen oder entfernen Sie es.
plan-too-many-cells = Sie hat mehr Zellen als die Kopfzeile. Setzen Sie Werte, die das Trennzeichen enthalten, etwa ein Dezimalkomma, in Anführungszeichen.
plan-column-twice = Für „{ $name }“ gibt es schon eine Spalte. Lassen Sie eine ungenutzt: Wählen Sie im Fenster darüber „Notiz“ oder ergänzen Sie --column "#{ $position }=Notiz".
plan-column-misspelt = Diese Überschrift ist unbekannt, ähnelt aber „{ $name }“. Geben Sie an, was die Spalte enthält: im Fenster über der Spalte oder mit --column "{ $header }={ $name }"; „Notiz“ lässt sie ungenutzt.
plan-column-unused = Die Spalte „{ $header }“ ist unbekannt und wird nicht verwendet.
plan-column-doubtful = Diese Überschrift ist unbekannt, ähnelt aber „{ $name }“ und sagt vielleicht mehr über ihre Zahlen. Geben Sie an, was sie sind und in welcher Einheit: im Fenster über der Spalte oder etwa mit --column "{ $header }=Ablesung ({ $unit })"; „Notiz“ lässt sie ungenutzt.
plan-column-hidden = Die Spalte „{ $header }“ ist ausgeblendet und wird dennoch verwendet.
plan-no-address-column = Keine Überschrift sagt, wo die Eingänge zu finden sind, etwa „Adresse“, „Sekundäradresse“ oder „M-Bus-Adresse“. Geben Sie die Spalte an: im Fenster darüber oder mit --column "ÜBERSCHRIFT=Adresse".
plan-nothing-used = Kein Wert der Datei würde geschrieben, denn diese Spalten sind unbekannt: { $headers }. Geben Sie an, was sie enthalten: im Fenster darüber oder mit --column "ÜBERSCHRIFT=Name".
plan-choice-no-header = Die Datei hat keine Spalte „{ $header }“. Ihre Überschriften sind: { $headers }.
plan-choice-no-name = „{ $name }“ ist keine Spalte eines Plans. Möglich sind: { $names }.
plan-rows-struck = { $count ->
    [one] Zeile { $rows } ist ganz oder teils durchgestrichen und wird trotzdem verwendet. Löschen Sie, was nicht gemeint ist.
   *[other] Die Zeilen { $rows } sind ganz oder teils durchgestrichen und werden trotzdem verwendet. Löschen Sie, was nicht gemeint ist.
    }
plan-rows-hidden = { $count ->
    [one] Zeile { $rows } ist ausgeblendet und wird dennoch verwendet. Löschen Sie sie, wenn sie nicht gemeint ist.
   *[other] Die Zeilen { $rows } sind ausgeblendet und werden dennoch verwendet. Löschen Sie, was nicht gemeint ist.
    }
plan-totals-written = Zeile { $row } sieht wie eine Summenzeile aus, nennt aber einen Eingang und wird verwendet. Löschen Sie sie, wenn sie kein Zähler ist.
plan-totals-either = Sie ist wie eine Summe beschriftet und nennt einen Eingang. Löschen Sie sie, wenn es eine Summe ist. Ist es ein Zähler, nennen Sie sein Medium oder beschriften Sie sie anders.
plan-column-headless = Zellen ohne Überschrift werden nicht verwendet, etwa „{ $cell }“ in Zeile { $row }.
plan-column-uncertain = In einer Liste, die nicht von Pulseconf stammt, muss diese Überschrift nicht „{ $meaning }“ bedeuten, und auf Verdacht wird nichts geschrieben. Wenn doch, sagen Sie es im Fenster über der Spalte oder mit --column "{ $header }={ $name }". Ungenutzt bleibt sie mit --column "{ $header }=Notiz".

## Pläne: die Zellen

plan-no-address = Die Adresse ist leer oder nur ein Wort. Tragen Sie die jetzige Primäradresse oder ID des Eingangs ein.
plan-reserved-address = „{ $typed }“ ist keine Primäradresse eines Geräts. Falls es eine ID ist, schreiben Sie { $id }.
plan-rounded = „{ $typed }“ ist eine Zahl, die die Tabellenkalkulation gekürzt hat. Formatieren Sie die Spalte als Text und geben Sie sie neu ein.
plan-no-input = „{ $typed }“ ist kein Eingang. Möglich sind 1 bis 4.
plan-no-model = „{ $typed }“ ist kein Modell. Verwenden Sie eines von { $names } oder leeren Sie die Zelle.
plan-no-sheet = Die Mappe hat kein sichtbares Blatt „{ $sheet }“. Möglich sind: { $sheets }.
plan-no-inputs = Keine Zeile unter der Kopfzeile nennt einen Eingang. Tragen Sie je Eingang die Primäradresse oder ID ein.
plan-no-sheets = Dies ist eine Textdatei ohne Blätter. Lassen Sie --sheet weg.
plan-which-input = Die Adresse erreicht mehrere Eingänge von { $device }. Geben Sie an, welcher gemeint ist.
plan-ambiguous-date = „{ $typed }“ ist mehrdeutig: Die Folge von Tag, Monat und Jahr hängt vom Land ab. Schreiben Sie das Datum wie 31.12.2027 oder 2027-12-31.
plan-clock = „{ $typed }“ wäre beim Schreiben schon veraltet. Nehmen Sie „jetzt“.
plan-two-readings = Auch die Spalte des Zählerstands enthält eine Ablesung. Behalten Sie eine davon.
plan-counter-needs-unit = Neben einer Pulswertigkeit ist die Einheit dieses Stands offen. Tragen Sie die Einheit ein oder schreiben Sie die Ablesung mit Einheit, etwa 45,120 m³.
plan-two-units = Die Überschrift nennt { $header }, die Einheit der Zeile { $cell }. Schreiben Sie die Einheit in die Zelle selbst.
plan-ratio-needs-units = Ein Wandlerfaktor gilt für Pulswertigkeit und Stand mit ihren Einheiten, nicht für bloße Zahlen, Multiplikator oder Divisor. Schreiben Sie sie wie auf dem Zähler, etwa 10000 Imp/kWh und 123,4 kWh.
plan-bare-unit = Als Einheit des Adapters würde das die Pulswertigkeit von { $from } auf { $to } ändern, und die Zeile nennt keine. Ist es die Einheit des Zählwerks, schreiben Sie sie stattdessen hinter den Stand. Ist die Änderung gewollt, ergänzen Sie die Pulswertigkeit oder schreiben Sie { $unit }.
plan-inexact = { $model } kann das nicht exakt abbilden. Am nächsten kommt: { $nearest }. { $errors } Um das hinzunehmen, tragen Sie diese Werte anstelle von Pulswertigkeit und Ablesung ein.
plan-disagrees = { $value } passt nicht zu Pulswertigkeit und Ablesung der Zeile; diese ergeben: { $derived }. Leeren Sie das eine oder das andere.

## Pläne: Zeilen untereinander und am Bus

plan-same-input = Zeile { $other } gilt demselben Eingang. Lassen Sie je Eingang eine Zeile stehen.
plan-used-twice = { $value } ist doppelt vergeben: Auch der Eingang von Zeile { $other } erhält oder behält diesen Wert.
plan-contradiction = { $value } widerspricht { $theirs } in Zeile { $other }. Beide Eingänge gehören zu einem Gerät, das dafür nur einen Wert hat.
plan-id-circle = Diese Zeile und Zeile { $other } reichen IDs im Kreis weiter, sodass zwei Eingänge zeitweise dieselbe hätten. Geben Sie einem zuerst eine freie ID.
plan-swap-unknown = Die Zeilen tauschen Primäradressen, und weder die Geräte noch das Journal dieses Rechners zeigen, ob das schon geschehen ist. Wenn diese Zeile den Eingang { $id } meint, tragen Sie diese ID als Adresse ein.
plan-choose-another = Wählen Sie einen anderen Wert.
plan-unconfirmed = Der Eingang der Zeile ist nicht unter { $old }. Unter { $new } antwortet { $device }, doch nichts belegt, dass ein früherer Lauf ihn dorthin gesetzt hat; daher wird ihm nichts gesendet. Ist es der richtige, tragen Sie seine ID { $id } in die Spalte Adresse ein.
plan-other-device = Diese Zeile wurde in den Eingang mit der ID { $known } geschrieben, jetzt antwortet aber { $found }. Prüfen Sie, ob der Plan zu dieser Liegenschaft gehört. Wurde der Adapter getauscht, tragen Sie seine ID { $id } als Adresse und den heutigen Stand als Kontrollstand ein; eine andere Liegenschaft braucht einen eigenen Ordner oder einen Plan mit eigenem Dateinamen und eigenen Einbauorten.
plan-other-meter = Am { $day } wurde der Eingang für den Zähler { $set } gesetzt, und die Zeile nennt { $listed }.
plan-in-use = Schon für etwas anderes in Betrieb: { $model }, { $medium }, Stand { $reading }.
plan-in-use-heading = { $count ->
    [one] 1 Eingang ist
   *[other] { $count } Eingänge sind
    } für ein anderes Medium oder Modell in Betrieb. Prüfen Sie, ob der Plan zu dieser Liegenschaft gehört.

## Pläne: der Lauf

plan-counter-kept = Der Stand { $target } wurde schon geschrieben. Der Zähler steht jetzt auf { $count } und bleibt so.
plan-counter-left = Der Zählerstand bleibt bei { $count }, und vom Zähler der Zeile wird nichts geschrieben.
plan-counter-checked = Die Zeile hat einen Stand unter { $column }; ihre Ablesung ist also eine frühere.
plan-exchange-left = Prüfen Sie beide Stände. Stimmen sie, tragen Sie den heutigen Stand des neuen Zählers unter { $column } ein und verwenden Sie --set-counters oder haken Sie die Zeile an.
plan-exchange-made = Ein Wechsel mit diesem Ausbaustand wurde schon geschrieben, und der Eingang hat nicht einfach von { $target } weitergezählt.
plan-exchange-renamed = Der Eingang hat schon die ID des neuen Zählers; der Wechsel kann also geschrieben sein.
plan-counter-unknown = Nichts zeigt, ob er auf { $target } gesetzt wurde und weitergezählt hat.
plan-counter-lowered = Der Zählerstand sinkt von { $count } auf { $target }.
plan-counter-passed = Der Eingang stand schon einmal auf { $highest }; { $target } kann also ein alter Stand sein. Zuletzt wurde er am { $day } auf { $last } gesetzt.
plan-counter-fallen = Er wurde am { $day } auf { $target } gesetzt und liegt jetzt darunter: Der Adapter wurde zurückgesetzt oder getauscht, oder er ist übergelaufen.
plan-counter-replaced = Dieser Adapter hat am { $day } die ID eines anderen übernommen, und { $target } war dessen Stand.
plan-counter-settle = Tragen Sie den heutigen Stand unter { $column } ein und verwenden Sie --set-counters oder haken Sie die Zeile an: Er wird geschrieben, wenn er abweicht. Für einen neuen Zähler tragen Sie den Ausbaustand des alten ein.
plan-counter-overtaken = Der Eingang wurde am { $day } nicht durch diese Zeile gesetzt; ihre Pulswertigkeit oder ID kann die des alten Zählers sein. Sie werden nicht geschrieben. Berichtigen oder leeren Sie sie; sind sie gemeint, verwenden Sie --set-counters oder haken Sie die Zeile an.
plan-address-not-freed = Nicht geschrieben: Zeile { $other } ist fehlgeschlagen, und ihr Eingang hat noch die neue Adresse dieser Zeile.
plan-not-siblings = Nicht geschrieben: Zeile { $other } hat diese Primäradresse einem anderen Gerät gegeben.
plan-overwritten = „{ $field }“ wurde von einer anderen Zeile überschrieben: Ihr Eingang gehört zum selben Gerät, das für beide nur einen Wert hat. Gleichen Sie die Zeilen an.
plan-reading-devices = Geräte werden gelesen
plan-confirm = { $count ->
    [one] Es wird 1 Zeile geschrieben.
   *[other] Es werden { $count } Zeilen geschrieben.
    }
plan-needs-yes = Ein Plan schreibt in jedes Gerät, das er aufführt.
plan-needs-unit = „{ $typed }“ hat keine Einheit. Schreiben Sie sie in die Zelle oder Überschrift, oder nennen Sie sie wie in --column "{ $header }=Ablesung (m³)". Ist es der Zählwert in der Einheit des Adapters, sagen Sie --column "{ $header }=Zählerstand".
plan-run-again = Wenden Sie den Plan erneut an, um fortzufahren. Fertige Zeilen bleiben, wie sie sind.
report-saved = Das Protokoll steht in { $path }.

## Das Protokoll

report-title = Inbetriebnahmeprotokoll
report-site = Liegenschaft
report-technician = Techniker
report-time = Zeit
report-port = Schnittstelle
report-program = Programm
report-summary = { $count ->
    [one] 1 Eingang: { $states }
   *[other] { $count } Eingänge: { $states }
    }
report-overview = Übersicht
report-number = Nr.
report-row = Planzeile
report-location = Einbauort
report-pulse = Ein Puls
report-reading = Stand
report-state = Ergebnis
report-details = Werte vorher und nachher
report-before = vorher
report-after = nachher
report-legend = Geänderte Werte sind fett; ein Strich steht für einen Wert, der nicht gestellt ist oder nicht gelesen wurde. „Geprüft“ heißt: Der Eingang wurde nach dem Schreiben zurückgelesen und enthielt die Werte.
report-log = Anhang: Telegramme
report-sign-technician = Datum, Unterschrift Techniker
report-sign-customer = Datum, Unterschrift Auftraggeber
report-address = Adresse { $address }
report-input = { $device }, Eingang { $input }
report-pending = noch nicht geschrieben
report-written-earlier = früher geschrieben, geprüft
report-counter-left = Zählerstand zu prüfen
report-unconfirmed = Gerät zu prüfen
report-written-at = Geschrieben am { $time }.
plan-written-damaged = Diese Zelle ist nicht mehr so, wie Pulseconf sie geschrieben hat. Holen Sie sie aus einer Kopie des Plans oder leeren Sie sie; die Zeile vergisst dann, was geschrieben wurde.
plan-written-elsewhere = Diese Zeile wurde in den Eingang mit der ID { $known } geschrieben, nennt jetzt aber einen anderen. Ist jener gemeint, tragen Sie seine ID als Adresse ein. Wurde die Zeile für einen anderen kopiert, leeren Sie diese Zelle.
plan-empty-written = Für einen anderen Zähler leeren Sie auch die Zelle unter „Geschrieben“.
plan-left-over = { $errors } Das ist weniger als ein Puls.
plan-as-built-saved = Der Plan, wie er geschrieben wurde, steht in { $path }. Geben Sie diese Datei weiter.
plan-either-device = Diese Zeile wurde in den Eingang mit der ID { $known } geschrieben, der umgezogen ist; unter der Adresse der Zeile antwortet jetzt { $found }. Tragen Sie die ID des gemeinten als Adresse ein.
plan-several-sheets = Mehrere Blätter kommen als Plan in Frage: { $sheets }. Nennen Sie eines, etwa mit --sheet "{ $first }".
plan-columns-read = Die Spalten werden so gelesen: { $columns }.
plan-is-readout = Dies ist eine Auslesung, deren Werte nicht geschrieben werden sollen. Sie taugt als Liste für eine weitere Auslesung. Beginnen Sie zum Schreiben oder Prüfen einen Plan aus einer Suche.
plan-rows-left-out = { $count ->
    [one] Zeile { $rows } ist kein Eingang und wird ausgelassen.
   *[other] { $count } Zeilen sind keine Eingänge und werden ausgelassen: { $rows }.
}
plan-second-header = Sie gibt einer Spalte eine andere Einheit oder Überschrift als die Kopfzeile, und eine Liste hat nur eine. Schreiben Sie die Einheiten in die Zellen darunter und löschen Sie diese Zeile, oder machen Sie zwei Listen.
plan-second-table = Sie ist der Kopf einer zweiten Tabelle mit anderen Spalten, und eine Liste hat nur eine Kopfzeile. Geben Sie beiden Tabellen dieselben Spalten und löschen Sie diese Zeile, oder machen Sie zwei Listen.
plan-sheet-taken = Gelesen wird das Blatt „{ $sheet }“. Diese nicht: { $others }.
plan-other-meter-settle = Berichtigen Sie die Zählernummer der Zeile. Stimmt sie, tragen Sie den heutigen Stand als Ablesung und als Kontrollstand ein und schreiben Sie den Plan.
plan-counter-settle-pulse = Der Eingang hat außerdem eine andere Pulswertigkeit als die Zeile. Stimmt seine, berichtigen Sie die Zeile. Sonst tragen Sie den heutigen Stand als Ablesung und unter { $column } ein und verwenden Sie --set-counters oder haken Sie die Zeile an. Für einen neuen Zähler tragen Sie den Ausbaustand des alten ein.
plan-column-second-address = Schon eine andere Spalte sagt, wo jeder Eingang ist. Führt die Liste zwei Eingänge nebeneinander, geben Sie jedem eine eigene Zeile. Ist es kein anderer Eingang, geben Sie im Fenster über der Spalte oder wie in --column "#{ $position }=Notiz" an, was sie enthält: „Notiz“ lässt sie ungenutzt, „ID“ oder „Primäradresse“ schreibt sie als neue Adresse.
plan-numbering-either = Ihre Zellen zählen 1, 2, 3 und nummerieren vielleicht nur die Spalten. Löschen Sie die Zeile dann. Ist es ein Zähler, verschieben Sie sie unter eine andere Zeile oder geben Sie ihr einen Einbauort in Worten.
plan-numbering-read = Zeile { $row } nummeriert vielleicht nur die Spalten, nennt aber einen Eingang und wird verwendet. Löschen Sie sie, wenn sie kein Zähler ist.
plan-column-may-find = Ist es die ID, unter der der Eingang zu finden ist, sagen Sie --column "{ $header }=Adresse".
plan-column-doubtful-pulse = Diese Überschrift ähnelt „{ $name }“, sagt aber nicht sicher, was ihre Zahlen sind. Geben Sie an, wie herum sie gelten: im Fenster über der Spalte oder etwa mit --column "{ $header }={ $name } ({ $unit }/Imp)" oder "{ $header }={ $name } (Imp/{ $unit })"; „Notiz“ lässt sie ungenutzt.
plan-pulse-either-way = Das können { $typed } { $unit } je Impuls sein oder { $typed } Impulse je { $unit }. Schreiben Sie die Einheit in der Zeile als { $unit }/Imp oder Imp/{ $unit }, oder sagen Sie für alle Zeilen --column "{ $header }=Pulswertigkeit ({ $unit }/Imp)" oder "{ $header }=Pulswertigkeit (Imp/{ $unit })".
plan-counter-set-lower = Zuletzt wurde er am { $day } auf { $last } gesetzt, und nichts zeigt, dass er seither auf { $target } gesetzt wurde.
plan-counter-bare = Der Stand der Zeile hat keine Einheit, und der Eingang wurde am { $day } nicht durch diese Zeile gesetzt. In der heutigen Einheit sind das { $target }, was nicht gemeint sein muss.
plan-exchange-other-meter = Der Wechsel kann zu einem anderen Eingang gehören.
plan-counter-doubtful = Zweifelhaft: Die Zeile würde den Zählerstand von { $count } auf { $target } setzen.
plan-counter-drops = Der Eingang begann bei { $start }, und die seither gezählten { $counted } gingen verloren.
plan-counter-old-start = Die Zeile wurde mit demselben Stand schon in einen anderen Adapter geschrieben, und der Zähler kann seither weitergelaufen sein.
plan-counter-stopped = Der Multiplikator des Eingangs ist 0; was der Zähler gezählt hat, fehlt ihm also.
plan-counter-damaged = Der Verlauf sagt nicht sicher, was der Eingang zählt. { $damage }
plan-counter-after-loss = Ihm können Pulse fehlen, und der Stand unter { $column } zeigt nicht, dass er stimmt.
plan-counter-write-dial = Ist der Stand unter { $column } der heutige, schreiben Sie ihn mit --set-counters oder haken Sie die Zeile an.
plan-counter-unfit-dial = Der Stand unter { $column } kann nicht auf die Ablesung { $target } folgen. Berichtigen oder leeren Sie den veralteten. Wurde der Zähler gewechselt, tragen Sie den Ausbaustand des alten ein.
plan-counter-spare-settle = Tragen Sie den heutigen Stand unter { $column } ein und schreiben Sie den Plan.
plan-counter-from-dial = Statt der Ablesung der Zeile wird der heutige Stand { $dial } geschrieben.
plan-exchange-ahead = Das Wechseldatum liegt in der Zukunft.
plan-exchange-ahead-settle = Schreiben Sie den Plan, wenn der Zähler gewechselt ist, oder berichtigen Sie das Datum.
plan-exchange-carried = Der Wechsel war vor heute; die Pulse über dem Ausbaustand werden daher zum Stand des neuen Zählers addiert.
plan-no-exchange-date = „{ $typed }“ wird nicht als Wechseldatum verwendet. Schreiben Sie es wie 31.05.2026 oder 2026-05-31.
plan-no-such-row = Der Plan hat in Zeile { $row } keinen Eingang. Zeilen werden wie in der Tabelle gezählt, mit der Kopfzeile.
plan-no-row-at = Keine der verlangten Zeilen hat ihren Eingang an der Adresse { $address }. Nennen Sie die Zeile mit --row oder lassen Sie --address weg.
plan-ask-doubtful = Antworten Sie nur mit Ja, wenn die Ablesung der Zeile der heutige Stand ist.
plan-lowered-heading = Diese Zählerstände sinken:
loss-counted = Dem Zählerstand können die { $amount } fehlen, die der Eingang gezählt hatte: Sie wurden beim Setzen am { $day } verworfen.
loss-unknown = Der Zählerstand kann falsch sein: Am { $day } wurde er ohne den heutigen Stand auf eine alte Ablesung gesetzt, oder seine Pulswertigkeit wurde geändert.
loss-settle-row = Tragen Sie den heutigen Stand unter { $column } ein und schreiben Sie den Plan. Weicht er ab, schreiben Sie ihn mit --set-counters oder haken Sie die Zeile an.
loss-settle = Prüfen Sie den Eingang gegen den heutigen Stand und schreiben Sie diesen, wenn er abweicht.
finding-kind-dropped = Pulse verworfen
plan-counter-no-old-dial = Die Zeile nennt einen alten Zähler ohne Ausbaustand; der Wechsel hat also vielleicht nicht stattgefunden.
plan-counter-used-dial = Der Stand unter { $column } wurde schon verwendet. Tragen Sie dort den heutigen ein und verwenden Sie --set-counters oder haken Sie die Zeile an.
plan-counter-behind = Der Zählerstand liegt hinter dem Stand { $dial } zurück. Schreiben Sie diesen mit --set-counters oder haken Sie die Zeile an.
