readout-list-empty = Die Liste nennt keinen Eingang. Tragen Sie für jeden eine Zeile mit ID oder Primäradresse ein.
readout-freeze-unlisted = Auch Geräte, die nicht in der Liste stehen, werden eingefroren, und ihre bisherigen Werte kommen nicht ins Journal.
billing-sheet = Abrechnung
billing-due-date = Stichtag
billing-due-reading = Stichtagswert
billing-time = Ausgelesen am
billing-device = Gerät
billing-at = Adresse { $address }
billing-not-read = NICHT AUSGELESEN. { $cause }
billing-unreadable = UNLESBAR. Der Zählerstand oder seine Einheit ist ungültig: Lesen Sie den Zähler ab.
billing-due-unreadable = Der Stichtagswert ist unlesbar.
billing-due-undated = Der Stichtagswert hat kein Datum. Stellen Sie die Uhr des Adapters.
billing-due-earlier = Der Stichtagswert { $stored } stammt aus der Zeit, bevor der Stand zuletzt gesetzt wurde, und kann der eines früheren Zählers sein.
billing-due-converted = Der Stichtagswert wurde in der früheren Einheit { $unit } gespeichert und ist umgerechnet. Der Adapter selbst meldet ihn falsch.
billing-due-clock = Die Uhr des Geräts war nicht gestellt oder geht um Tage falsch; der Stichtagswert kann also von irgendeinem Tag sein.
billing-unclear = KEIN EINDEUTIGER STAND. Der Zähler meldet keinen aktuellen Gesamtstand. Eine Anforderung vor der Auslesung kann ihn bringen: siehe seine Anleitung und --request.
billing-unconfirmed = VIELLEICHT EIN ANDERER. { $doubt }
output-way-rounds = Runden lassen sich nur an eine CSV-Datei anhängen: Lassen Sie den Namen auf .csv enden.
rounds-bad-interval = „{ $typed }“ ist kein Intervall. Geben Sie eine ganze Zahl mit Einheit an, etwa 30s, 15m, 1h oder 1d, bis zu einem Jahr.
rounds-bad-count = Die Zahl der Runden ist eine ganze Zahl ab 1. Bleibt sie leer, geht es weiter, bis Sie stoppen.
rounds-battery = Manche Batteriezähler begrenzen ihre Auslesungen, etwa auf 96 am Tag. Dieses Intervall ergibt { $readings } am Tag: Siehe Datenblatt.
rounds-need-file = Mit --json brauchen die Runden eine Datei. Ergänzen Sie --output und einen Namen, der auf .csv endet.
rounds-no-file = An { $path } lassen sich keine Runden anhängen, da es keine gewöhnliche Datei ist. Nennen Sie eine CSV-Datei.
rounds-other-columns = { $path } hat andere Spalten als diese Auslesung, daher wird nichts angehängt. Wählen Sie einen anderen Namen. Die Auslesungen einer Liste und einer Suche können keine Datei teilen.
rounds-other-dialect = { $path } hat Trenn- und Dezimalzeichen einer anderen Sprache, daher wird nichts angehängt. Wählen Sie einen anderen Namen oder die Sprache „{ $language }“.
rounds-mended = { $path } endete mit einer halben Zeile aus einer unterbrochenen Runde. Diese Zeile wurde entfernt.
rounds-not-saved = { $cause } Die Auslesung endete ohne ihre letzte Runde; die früheren stehen in der Datei.
rounds-round = Runde { $round }: { $outcome }
rounds-no-port = { $cause } Die nächste Runde öffnet die Schnittstelle erneut.
rounds-skipped = { $count ->
    [one] Die Runde von { $from } entfällt:
   *[other] { $count } Runden von { $from } bis { $to } entfallen:
} Eine Runde dauerte zu lange, oder der Rechner schlief.
rounds-summary = { $rounds ->
    [one] 1 Runde
   *[other] { $rounds } Runden
}, { $incomplete ->
    [0] ohne Problem.
   *[other] davon { $incomplete } mit einem Problem.
}
rounds-stopped = Vorzeitig beendet: { $summary }

readout-once = Aus&lesen
readout-once-tip = Liest und prüft die Eingänge des offenen Plans und der letzten Suche, ohne neu zu suchen.
readout-freeze = Ein&frieren und auslesen…
readout-freeze-tip = Lässt alle Geräte ihre Stände im selben Moment speichern und liest dann die Liste aus.
readout-save = Speic&hern…
readout-save-tip = Speichert die Stände als XLSX, dessen erstes Blatt zur Abrechnung dient, oder als CSV oder JSON (Strg+S).
readout-used = Verbrauch
readout-plot-tip = Zeigt den Verbrauch dieses Eingangs als Kurve.
readout-curve = Verbrauch: { $place }
readout-no-curve = Ab der zweiten Auslesung steht hier der Verbrauch eines Eingangs. Ein Klick auf eine Zahl unter Verbrauch wählt den Eingang.
rounds-every = &Intervall
rounds-every-tip = Die Zeit von einer Runde zur nächsten, etwa 30 s, 15 min, 1 h oder 1 d.
rounds-count = &Runden
rounds-count-tip = Wie viele Runden es werden. Bleibt das Feld leer, laufen sie, bis Sie stoppen.
rounds-endless = endlos
rounds-start = Starte&n…
rounds-start-tip = Fragt nach einer CSV-Datei und hängt jede Runde an. Was die Datei schon enthält, bleibt.
rounds-stop = Stoppe&n
rounds-stop-tip = Beendet die Runden und meldet, falls welche nicht in der Datei stehen.
rounds-file = Runden anhängen an
rounds-next = Nächste Runde um { $time }.
rounds-due = Die nächste Runde wartet auf andere Arbeit.
rounds-closing = Das Schließen beendet die Runden der Auslesung.
rounds-reading = Eine Runde läuft.
billing-exchange-unwritten = Der Wechsel ist noch nicht geschrieben: Dies ist der Stand des alten Zählers. Wenden Sie den Plan an.
billing-meter-unwritten = Die Ablesung der Zeile ist noch nicht geschrieben; dies ist also nicht der Stand des Zählers. Wenden Sie den Plan an.
billing-meter-left = Dies ist vielleicht nicht der Stand des Zählers dieser Zeile. Eine Prüfung der Liegenschaft nennt den Grund.
billing-meter-unusable = Die Stände der Zeile lassen sich nicht mit dem Eingang vergleichen; ihre Ablesung oder ihr Wechsel ist also vielleicht noch nicht geschrieben. Eine Prüfung der Anlage nennt die Zelle.
billing-other-id = VIELLEICHT EIN ANDERER. Die Zeile nennt die ID { $id }, die dieser Eingang nicht hat. Wenden Sie den Plan an oder berichtigen Sie die Zeile.
billing-other-pulse = Der Eingang zählt { $pulse } je Puls, die Zeile nennt { $wanted }.
billing-below-setting = Der Stand liegt unter den { $reading }, auf die er gesetzt wurde: Der Adapter wurde zurückgesetzt oder getauscht, oder er ist übergelaufen.
billing-below-due = Der Stand liegt unter dem Stichtagswert: Er wurde seitdem gesetzt oder ist übergelaufen.
billing-register = Zählwerk
billing-register-faulty = KEIN EINDEUTIGER STAND. Der Zähler kennzeichnet diesen Stand als fehlerhaft: siehe seine Datensätze.
billing-register-twice = KEIN EINDEUTIGER STAND. Der Zähler sendet für diesen Stand zwei verschiedene Werte: siehe seine Datensätze.
billing-stored-undated = Der Zähler nennt zum gespeicherten Stand kein vergangenes Datum; er muss also nicht der des Stichtags sein.
billing-due-other-unit = Der gespeicherte Stand ist { $due }, in einer anderen Einheit.
billing-negative = Der Stand ist negativ. Vergleichen Sie ihn mit der Anzeige des Zählers.
register-unknown = „{ $typed }“ ist kein Zählwerk. Schreiben Sie es wie das Abrechnungsblatt, etwa gesamt, Tarif 1, Untereinheit 2 oder rückwärts. Enthält die Spalte etwas anderes, lassen Sie sie mit --column "Zählwerk=Notiz" ungenutzt.
register-absent = Der Zähler sendet kein Zählwerk „{ $name }“. Verwenden Sie eines von: { $names }.
register-none = Dieses Gerät hat kein Zählwerk „{ $name }“. Leeren Sie die Zelle; die Eingänge eines Adapters stehen unter Eingang.
register-id = Das gäbe dem ganzen Zähler eine neue ID. Leeren Sie die Zelle; die Nummer des Zählers an seinem Eingang gehört unter Zählernummer.
register-moved = Zeile { $other } gibt diese Adresse einem Zähler; sie nennt also vor dem Lauf einen anderen als danach. Geben Sie dieser Zeile dieselbe Adresse wie der Zeile ihres Zählers.
billing-all-named = Jeder Stand des Zählers hat eine eigene Zeile.
billing-counts-missing = Die Antwort des Zählers ist unvollständig; weitere Stände können fehlen.
billing-counts-unexplained = Der Zähler sendet weitere Stände, deren Bedeutung nur sein Hersteller kennt: siehe seine Datensätze.
rounds-may-sleep = Dieser Rechner lässt sich nicht wach halten ({ $cause }). Schalten Sie seinen Ruhezustand ab.
rounds-left-out = Entfallen: { $count }.
rounds-left-over = { $path } enthält Runden, die ein früherer Lauf nicht anhängen konnte. Kopieren Sie die Zeilen in die Datei, zu der sie gehören, und löschen Sie sie dort.
rounds-waiting = { $count ->
    [one] 1 Runde liegt
   *[other] { $count } Runden liegen
} in { $path }.
rounds-unkept = { $count ->
    [one] 1 Runde steht
   *[other] { $count } Runden stehen
} in keiner Datei.
rounds-go-on = Die Runden laufen weiter und werden angehängt, sobald sich die Datei schreiben lässt.
rounds-caught-up = { $path } lässt sich wieder schreiben. Runden, die warteten und jetzt darin stehen: { $count }.
billing-subunit-energy = Ein Stromzähler kann so auch Blindenergie oder eingespeiste Energie senden: siehe seine Anleitung.
