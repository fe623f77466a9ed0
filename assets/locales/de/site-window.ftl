## Der Pulsrechner

sheet-assistant = Puls&rechner…
sheet-assistant-tip = Ermittelt Einheit, Multiplikator, Divisor und Zählerstand aus Typenschild und Zählwerk.
assistant-title = Pulsrechner, Eingang { $input }
assistant-intro = Geben Sie ein, was auf dem Zähler steht. Die passenden Einstellungen erscheinen hier, die beste zuerst.
assistant-label = &Pulswertigkeit laut Typenschild
assistant-label-tip = So wie aufgedruckt, mit Einheit. Lassen Sie das Feld leer, um nur den Zählerstand zu setzen.
assistant-label-hint = 10 l   oder   64 Imp/kWh   oder   0,01 m³/Imp
assistant-dial = &Zählerstand laut Zählwerk
assistant-dial-tip = Mit Nachkommastellen und Einheit.
assistant-dial-hint = z. B. 45,120 m³
assistant-ct = &Wandlerfaktor
assistant-ct-tip = Für einen Stromzähler hinter einem Stromwandler. Er multipliziert die Pulswertigkeit und jeden Stand. Lassen Sie das Feld leer, wenn der Faktor im Zähler eingestellt ist.
assistant-ct-hint = keiner, oder z. B. 200/5 A
assistant-ct-alone = Der Wandlerfaktor gilt auch für die Pulse. Geben Sie auch die Pulswertigkeit an.
assistant-take-best = Über&nehmen
assistant-take-best-tip = Trägt die empfohlenen Werte in die Karte ein. Gesendet wird erst mit Schreiben.
assistant-take = Übernehmen
assistant-take-tip = Trägt diese Werte in die Karte ein. Gesendet wird erst mit Schreiben.

## Sicherungen und Bericht

back-up = &Sichern…
back-up-tip = Liest das Gerät und speichert seine Einstellungen als Datei.
restore = &Wiederherstellen…
restore-tip = Schreibt eine Sicherung nach einer Vorschau in dieses Gerät oder sein Ersatzgerät.
restore-title = Sicherung wiederherstellen
restore-inputs = &Eingänge
restore-inputs-tip = Alle Eingänge wiederherstellen oder einen auf den Eingang Ihrer Wahl.
restore-all = Alle, jeder auf seine Nummer
restore-one = Eingang { $from } der Sicherung auf Eingang { $to }
restore-counters = Auch die &Zählerstände
restore-counters-tip = Den gesicherten Ständen fehlt alles seither Gezählte. Ohne diese Wahl behält jeder Eingang seinen Stand.
report = Beri&cht…
report-tip = Speichert das Inbetriebnahmeprotokoll als druckbare Seite, mit dem Hex-Protokoll im Anhang.
form-site = &Liegenschaft
form-site-tip = Das Gebäude oder der Kunde.
form-technician = &Techniker
form-technician-tip = Wer die Arbeit ausgeführt hat.
form-location = Einbauort Eingang &{ $input }
form-location-tip = Wo der Zähler dieses Eingangs sitzt.
form-save = &Speichern…
form-save-tip = Fragt, wohin der Bericht gespeichert wird.
file-backup = Sicherung
file-plan = Anlagenplan

## Der Anlagenplan

tab-plan = Plan
tab-plan-tip = Viele Eingänge aus einer Tabelle einrichten.
tab-site = Anlage
plan-intro = Ein Anlagenplan hat eine Zeile je Eingang. Beginnen Sie ihn mit den Geräten am Bus und füllen Sie ihn hier aus, oder öffnen Sie eine CSV-, XLSX-, ODS- oder XLS-Datei. Der ganze Plan wird geprüft und jede Änderung gezeigt, bevor etwas geschrieben wird.
plan-open = &Plan öffnen…
plan-open-tip = Öffnet einen Plan und prüft ihn am Bus der oben gewählten Schnittstelle. Geschrieben wird noch nichts.
plan-apply = Plan &schreiben…
plan-apply-tip = Schreibt und prüft jede Zeile, die Änderungen enthält.
plan-file = { $name }, { $rows ->
    [one] 1 Zeile
   *[other] { $rows } Zeilen
}
plan-row = Zeile
plan-row-tip = Zeigt die Änderungen dieser Zeile.
plan-has-problems = { $count ->
    [one] Der Plan hat 1 Problem.
   *[other] Der Plan hat { $count } Probleme.
} Es wurde nichts geschrieben. Korrigieren Sie die markierten Zellen und drücken Sie Änderungen zeigen.
plan-more-problems = … und { $count } weitere.
plan-more-tip = Öffnet einen anderen Plan, speichert unter anderem Namen oder schließt.
plan-checked = Vorschau für { $summary }
plan-check-again = Drücken Sie Änderungen zeigen und schreiben Sie erneut, um fortzufahren. Fertige Zeilen bleiben, wie sie sind.
plan-tick-title = Stand setzen
plan-tick = auf { $target }
plan-tick-tip = Ihre Zustimmung, diesen Stand zu setzen, obwohl nichts zeigt, dass die Ablesung der Zeile neu ist. Sie gilt bis der Plan geändert oder erneut geprüft wird.
plan-tick-loses = Ein Haken ersetzt den Stand { $count } durch { $target }.
plan-tick-withdrawn = Ohne den Haken: { $doubt }
plan-row-in-use = anders genutzt
plan-undecided = { $count ->
    [one] 1 Zeile lässt sich nicht entscheiden und behält ihren Zählerstand.
   *[other] { $count } Zeilen lassen sich nicht entscheiden und behalten ihre Zählerstände.
} Bei jeder steht, was Klarheit schafft.
plan-confirm-nothing = Es wird nichts gesendet. Das Journal vermerkt die Zeilen, die schon stimmen, damit ihre Ablesungen später nicht geschrieben werden.
plan-confirm-lowered = { $count ->
    [one] 1 Zählerstand sinkt
   *[other] { $count } Zählerstände sinken
} mit Ihrer Zustimmung:
plan-confirm-set = { $count ->
    [one] 1 Zählerstand wird
   *[other] { $count } Zählerstände werden
} mit Ihrer Zustimmung gesetzt:

## Die Spalten eines Plans

columns = Spa&lten
columns-tip = Zeigt, als was jede Spalte der Datei gelesen wird, und lässt Sie das ändern.
columns-name = Spalte { $header }
columns-name-tip = Was diese Spalte enthält. Ihre Wahl wird für Dateien mit denselben Überschriften gemerkt.
columns-unknown = Unbekannt
columns-unit = Einheit von { $header }
columns-unit-tip = Die Einheit der Zahlen in dieser Spalte, die keine eigene haben.
columns-unit-own = laut Datei
columns-in-force = Für diese Überschriften gilt Ihre gemerkte Zuordnung: { $choices }
columns-forget = Zuordnung ver&gessen
columns-forget-tip = Liest jede Spalte nach ihrer Überschrift, jetzt und künftig.
columns-changed = Wenn alle Spalten stimmen, drücken Sie Änderungen zeigen.
column-address = Ist-Adresse
column-input = Eingang
column-primary = Neue Primäradresse
column-id = Neue ID
column-medium = Medium
column-unit = Einheit
column-numerator = Multiplikator
column-denominator = Divisor
column-counter = Zählwert des Adapters
column-due-date = Nächster Stichtag
column-clock = Uhr
column-tariff = Tarifbetrieb
column-sampling = Abtastung
column-answer = Antwort
column-pulse-value = Pulswertigkeit
column-ratio = Wandlerfaktor
column-reading = Abgelesener Stand
column-exchange-date = Wechseldatum
column-old-reading = Ausbaustand
column-check-reading = Kontrollstand
column-meter-number = Zählernummer
column-old-meter-number = Zählernummer alt
column-model = Adaptermodell
column-location = Einbauort
column-note = Notiz (ungenutzt)
column-format = Planformat
column-written = Was geschrieben wurde
column-register = Zählwerk eines Zählers
column-request = Anforderung vor der Auslesung

## Die Prüfung einer Anlage

busy-check-written = Es wird geprüft, was behoben ist…
findings-mended = { $kind }: Behoben.
findings-mended-count = { $count } behoben
findings-outdated = Seit der Auslesung wurden Geräte beschrieben. Auslesen zeigt, was noch offen ist.
findings-not-rechecked = Die Befunde zu diesem Gerät bleiben stehen, da es sich nicht erneut prüfen ließ. { $cause }
remedy-filled = Die Abhilfe ist eingetragen, aber nicht geschrieben. Sehen Sie sie durch und drücken Sie dann Schreiben.
clocks = Alle Uhren s&tellen…
clocks-tip = Stellt nach einer Rückfrage jede falsch gehende Uhr auf die Zeit dieses Rechners.
clocks-title = Alle Uhren stellen
clocks-question = { $count ->
    [one] 1 Uhr geht falsch und wird
   *[other] { $count } Uhren gehen falsch und werden
} auf die Zeit dieses Rechners gestellt, zurzeit { $time }. Vergewissern Sie sich, dass sie stimmt: Die Uhr bestimmt, wann Abrechnungswerte gespeichert werden.
clocks-set = Uhren gestellt und geprüft: { $count } von { $total }.
dial = Kontrollstand
dial-tip = Was der Zähler jetzt zeigt, mit Nachkommastellen und Einheit. Der Stand wird nur verglichen, nicht geschrieben.
dial-hint = z. B. 65,12 m³
dial-compare = Vergleichen
dial-compare-tip = Liest den Adapter und sagt, ob er zum Zählwerk passt und, wenn nicht, warum.
dial-agrees = Das Zählwerk passt zum Stand des Adapters, { $count }.
dial-remedy = Abhilfe eintragen
dial-remedy-tip = Trägt die Werte, die zum Zählwerk passen, in die Karte ein. Gesendet wird erst mit Schreiben.

## Ein Zählerwechsel

exchange = Zählerwechsel…
exchange-tip = Setzt den Stand für einen neuen Zähler und hält den Ausbaustand des alten fest.
exchange-heading = Zählerwechsel, Eingang { $input }
exchange-intro = Geben Sie beide Stände mit Nachkommastellen und Einheit ein. Gesetzt wird nur, solange der Adapter noch den Stand des alten Zählers zeigt.
exchange-old-dial = &Ausbaustand
exchange-old-dial-tip = Der letzte Stand des ausgebauten Zählers, mit Nachkommastellen und Einheit.
exchange-old-number = Nummer des a&lten Zählers
exchange-old-number-tip = Für Journal und Bericht. Darf leer bleiben.
exchange-new-dial = &Einbaustand
exchange-new-dial-tip = Was der neue Zähler jetzt zeigt, mit Nachkommastellen und Einheit.
exchange-new-dial-hint = z. B. 0,250 m³
exchange-new-number = Nummer des &neuen Zählers
exchange-new-number-tip = Für Journal und Bericht. Darf leer bleiben.
exchange-pulse = Neue &Pulswertigkeit
exchange-pulse-tip = Laut Typenschild des neuen Zählers, etwa 10 l. Lassen Sie das Feld leer, wenn sie gleich bleibt.
exchange-pulse-hint = wie bisher
exchange-takes-id = Die neue Nummer wird zur &ID
exchange-takes-id-tip = Gibt dem Eingang auch die Nummer des neuen Zählers als ID, unter der ihn die Abrechnung womöglich führt.
exchange-figures = Für das Journal
exchange-edits-stay = Die Änderungen in der Karte gehören nicht zum Wechsel und bleiben ungeschrieben.
exchange-force = &Trotz abweichendem Stand wechseln
exchange-force-tip = Nötig, wenn der Stand des Adapters nicht der des alten Zählers ist. Dieser Stand steht dann nur noch im Journal.
exchange-write = Wechsel &schreiben
exchange-write-tip = Liest den Stand noch einmal, hält ihn fest und setzt den Einbaustand.
plan-save-as-built = Speichern Sie den Plan: Er enthält jetzt, was geschrieben wurde.
dial-agrees-register = Die Anzeige stimmt mit dem Stand überein, den der Zähler sendet.
plan-choose-sheet = Mehrere Blätter dieser Mappe kommen als Plan in Frage. Welches ist es?
plan-choose-sheet-tip = Öffnet dieses Blatt. Die anderen bleiben unberührt.
plan-more = Meh&r
plan-preview = Ä&nderungen zeigen
tab-site-tip = Alle Eingänge am Bus oder aus einer Liste, mit Ständen und Befunden.
site-intro = Suchen zeigt, was am Bus ist; die Liste der Anlage zeigt auch, was fehlt. Beides liest und prüft jeden Eingang und schreibt nichts.
site-list = List&e öffnen…
site-list-tip = Öffnet einen Plan oder eine Adressliste, liest und prüft ihre Eingänge. Nichts wird geschrieben.
site-list-flawed = { $count ->
    [one] Der Plan hat ein Problem und wird nur verglichen, soweit er lesbar ist. Siehe das Register Plan.
   *[other] Der Plan hat { $count } Probleme und wird nur verglichen, soweit er lesbar ist. Siehe das Register Plan.
}
site-list-unused = Der offene Plan sagt nicht, wo jeder Eingang ist, und wurde nicht verwendet. Siehe das Register Plan.
site-plan = &Plan beginnen
site-plan-tip = Macht einen Plan mit einer Zeile je Eingang, der geantwortet hat, ohne den Bus erneut zu fragen.
site-more = &Mehr
site-more-tip = Bericht, Uhren, Adressen, Identifizieren, Einfrieren und Runden.
site-rounds = Runden
site-rounds-tip = Zeigt oder verbirgt die Runden, die die Anlage in Abständen lesen, und ihr Diagramm.
site-options = Suchoptionen
site-options-tip = Zeigt oder verbirgt, wie der Bus durchsucht wird, und die Anforderung an Zähler.
site-request = Anforderung
site-request-tip = reset, reset HH oder B1: geht vor jeder Auslesung an jeden Zähler, dessen Zeile keine nennt, und nie an einen Adapter.
site-findings = Nur Bef&unde
site-findings-tip = Zeigt nur die Zeilen mit Befund oder Hinweis und die behobenen.
site-open-tip = Öffnet die Karte dieses Eingangs, mit der Abhilfe zu einem Befund. Noch wird nichts geschrieben.
site-next = Nächste Zeile
site-next-tip = Öffnet die Karte der nächsten Zeile, die die Tabelle der Anlage zeigt (F8).
site-meter-number = Zählernr.
site-pulse = Puls
site-time = Gelesen
site-sound = in Ordnung
site-state = Zustand
site-partial = Die Auslesung endete vorzeitig; nicht alles ist geprüft. Drücken Sie Auslesen.
status-busy = Eine andere Arbeit läuft; dies wurde nicht begonnen. Warten Sie ihr Ende ab oder brechen Sie sie ab.
top-nothing = Noch ist nichts geöffnet.
top-inputs = { $count ->
    [one] 1 Eingang
   *[other] { $count } Eingänge
}
top-findings = { $count ->
    [0] keine Befunde
    [one] 1 Befund
   *[other] { $count } Befunde
}
top-incomplete = nicht ganz geprüft
plan-preview-tip = Liest die Geräte und zeigt, was Plan schreiben ändern würde. Ohne ungespeicherte Eingaben wird eine geänderte Datei neu gelesen.
site-as-above = siehe seine erste Zeile
findings-save-old = Frühere Werte &speichern
findings-save-old-tip = Speichert die Werte von vor dem Schreiben.
