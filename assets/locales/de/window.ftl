# In der Beschriftung steht & vor dem Alt-Buchstaben. Der Tooltip hat dieselbe ID mit -tip.

## Kopfleiste

port = P&ort
port-tip = Die serielle Schnittstelle des Pegelwandlers oder Optokopfs, oder ein Gateway als tcp://host:port oder udp://host:port.
port-hint = COM3, tcp://…
port-list = Bekannte Schnittstellen
port-list-tip = Die Schnittstellen dieses Rechners, die zuletzt benutzten und die simulierten Busse.
port-recent = zuletzt benutzt
baud = &Baud
baud-tip = Die Baudrate der Verbindung. Auto probiert 2400, 300 und 9600.
baud-auto = auto
address = &Adresse
address-tip = 254 für das einzige Gerät am Kabel, eine Primäradresse von 0 bis 250 oder eine 8-stellige ID.
optical = Opto&kopf
optical-tip = Wie ein Gerät hinter dem Optokopf geweckt wird. Am Kabel: aus.
optical-auto = Herausfinden
optical-nul = Folge von 00
connect = &Verbinden
connect-tip = Sucht das Gerät auf dieser Adresse und öffnet seine Karten (Strg+O).
disconnect = Trennen
disconnect-tip = Schließt die Karten und gibt die Schnittstelle für andere Programme frei.
settings = Optionen
settings-tip = Sprache, Aussehen, Wartezeiten und Wiederholungen.
help = Hilfe
help-tip = Die Anleitung, die Tasten und Angaben zu Pulseconf (F1).
top-baud = { $baud } Baud

## Status

status-ready = Bereit.
status-no-port = Es ist keine Schnittstelle gewählt. Wählen Sie oben die des Pegelwandlers oder probieren Sie den Demo-Bus.
status-read = { $device } gelesen.
status-other-device = Ein anderes Gerät antwortet: { $found } statt { $known }. Ihre Änderungen bleiben erhalten. Schließen Sie das richtige Gerät wieder an oder verwerfen Sie sie.
status-no-edits = Auf dieser Karte ist nichts geändert.
drop-several = Nichts wurde geöffnet. Legen Sie immer nur eine Datei ab.
drop-unknown = { $path } ist weder Anlagenplan noch Sicherung noch Protokoll. Legen Sie eine Zählerliste (XLSX, ODS, CSV), eine Sicherung von Pulseconf oder einen Text mit Telegrammen in Hex ab.
drop-later = { $path } wurde nicht geöffnet. Schließen Sie den Dialog oder warten Sie die laufende Arbeit ab, und legen Sie die Datei dann erneut ab.
drop-no-device = { $path } ist eine Sicherung. Verbinden Sie das Gerät, das sie erhalten soll, und legen Sie die Datei dann erneut ab.
status-saved = Gespeichert als { $path }.
status-disconnected = Getrennt. Die Schnittstelle ist frei.
busy-read = Adresse { $address } wird gelesen…
busy-write = Wird geschrieben…
busy-command = Wird gesendet…
busy-siblings = Die anderen Ports des Geräts werden gesucht…
busy-pulses = Pulse werden geprüft…
cancel-work = Abbrechen
cancel-work-tip = Beendet das Warten (Esc). Ein schon gesendetes Telegramm kann dennoch wirken.

## Register

tab-info = Info
tab-info-tip = Das Gerät als Ganzes und die unterstützten Geräte mit ihren Klemmen.
tab-sheet = Port &{ $number }
tab-addresses = Adressen (&1)
tab-sheet-tip = Die Einstellungen dieses Eingangs. Ein Punkt zeigt ungeschriebene Änderungen.
tab-months = Monatswerte
tab-months-tip = Die gespeicherten Stände vergangener Monate und der Verbrauch in jedem.
tab-records = Datensätze
tab-records-tip = Alle Werte, die das Gerät gesendet hat.
tab-pulse-check = Pulsprüfung
tab-pulse-check-tip = Einen Eingang beobachten, um zu sehen, ob Pulse ankommen.
tab-journal = Journal
tab-journal-tip = Alles, was von diesem Rechner geschrieben wurde, mit den Werten davor.
tab-console = Konsole
tab-console-tip = Eingefügtes Hex erklären oder ein eigenes Telegramm senden.

## Info

start-title = Ein Gerät verbinden
start-plug = Stecken Sie den M-Bus-Pegelwandler oder den Optokopf ein und wählen Sie oben seine Schnittstelle.
start-wire = Verbinden Sie die M-Bus-Klemmen des Adapters mit dem Pegelwandler. Die Polung ist beliebig.
start-connect = Bei einem Gerät am Kabel lassen Sie die Adresse auf 254 und drücken Verbinden. An einem verlegten Bus finden Sie die Geräte im Register Anlage.
start-demo-intro = Keine Hardware zur Hand? Am Demo-Bus hängt ein simulierter PadPuls M2, bei dem Pulse ankommen.
start-demo = &Demo-Bus ausprobieren
start-demo-tip = Verbindet mit einem simulierten Gerät. Weitere stehen in der Liste der Schnittstellen.
start-no-opengl = Pulseconf braucht OpenGL 2.0 für sein Fenster, und dieser Rechner bietet es nicht an ({ $cause }). Installieren Sie den Grafiktreiber oder starten Sie Pulseconf außerhalb einer Remotedesktop-Sitzung. Die Kommandozeile pulseconf-cli kommt ohne aus.
start-no-direct3d = Pulseconf zeichnet sein Fenster mit OpenGL 2.0 oder sonst mit Direct3D 12, und auch Direct3D ist gescheitert ({ $cause }). Installieren Sie den Grafiktreiber und die Updates von Windows. Die Kommandozeile pulseconf-cli kommt ohne beides aus.
start-no-window = Pulseconf kann sein Fenster nicht öffnen ({ $cause }). Starten Sie es von einem Desktop. Die Kommandozeile pulseconf-cli kommt ohne aus.
info-reached = Erreicht über
info-reached-at = Adresse { $address }, { $baud } Baud
new-baud = &Neue Geräte-Baudrate
new-baud-tip = Die Rate, mit der das Gerät antworten soll. Die meisten Adapter erkennen sie selbst.
set-baud = &Umschalten
set-baud-tip = Teilt dem Gerät die neue Rate mit und liest es damit.
reset = Application &Reset…
reset-tip = Lässt einen Zähler wieder mit seinem üblichen Telegramm antworten, oder mit den Daten, die Sie wählen.
reset-intro = Ein Subcode sagt vielen Zählern, mit welchen Daten sie künftig antworten. Welche der Zähler kennt, steht in seiner Anleitung.
reset-subcode = S&ubcode
reset-subcode-tip = Die Art der Daten, die der Zähler senden soll.
reset-no-subcode = keiner: die übliche Antwort
reset-telegram = &Telegramm
reset-telegram-tip = Die zweite Ziffer des Subcodes: ein Telegramm dieser Art oder alle.
reset-all = alle
reset-input = &Eingang
reset-input-tip = Bei diesem Gerät wirkt der Subcode auf einen Eingang.
reset-send = &Senden
reset-send-tip = Sendet den Reset und liest das Gerät neu. Fragt vorher, wenn dabei Werte gelöscht werden.
info-supported = Unterstützte Geräte
info-model = &Modell
info-model-tip = Zeigt Klemmen und Grenzen dieses Modells.
info-model-42 = { $model }, ab Generation 0x42
info-range = { $min } bis { $max }
info-frequency = Pulse
info-hertz = bis { $hertz } Hz
info-bauds = Baudraten
info-other-meters = Die Zeichnung ist schematisch: Es gilt die Beschriftung am Gerät. Jeder andere M-Bus-Zähler lässt sich lesen und erhält Adresse, ID und Baudrate.
terminal-bus = M-Bus
terminal-contact =
    Kontakt
    Eingang { $input }
terminal-loop =
    S0-Schleife
    Eingang { $input }
terminal-supply =
    24 V
    für S0

## Karte

group-identity = Kennung
group-counter = Pulswertigkeit und Zählerstand
group-clock = Uhr und Stichtag
group-state = Zustand
sheet-primary = &Primäradresse
sheet-primary-tip = 0 bis 250. Jedes Gerät am Bus braucht eine eigene; 0 heißt „noch nicht vergeben“.
sheet-id = &ID
sheet-id-tip = Die 8 Ziffern der Sekundäradresse, meist die Nummer des angeschlossenen Zählers.
sheet-medium = &Medium
sheet-medium-tip = Was der angeschlossene Zähler misst.
sheet-unit = &Einheit
sheet-unit-tip = Die Einheit von Zählerstand und Pulswertigkeit.
sheet-numerator = M&ultiplikator
sheet-numerator-tip = Ein Puls zählt Multiplikator ÷ Divisor Einheiten.
sheet-denominator = &Divisor
sheet-denominator-tip = Ein Puls zählt Multiplikator ÷ Divisor Einheiten: 64 bei einem Zähler mit 64 Pulsen je Einheit.
sheet-counter = &Zählerstand
sheet-counter-tip = Der Stand des Zählers als ganze Zahl von Einheiten. Bleibt das Feld unberührt, zählt das Gerät einfach weiter.
sheet-clock = U&hr
sheet-clock-tip = Datum und Uhrzeit des Geräts, für alle Eingänge: 31.12.2027 09:30 oder „jetzt“.
sheet-clock-unset = Uhr nicht gestellt
sheet-take-clock = PC-Zeit nehmen
sheet-take-clock-tip = Stellt die Uhr auf die Zeit dieses Rechners im Moment des Schreibens.
sheet-now = jetzt
sheet-next-due-date = &Nächster Stichtag
sheet-next-due-date-tip = An diesem Tag um 00:00 wird der Stand gespeichert, und das Datum rückt ein Jahr weiter.
sheet-tariff = &Tarifbetrieb
sheet-tariff-tip = Der erste Port eines Paars nimmt die Pulse an. Sie zählen auf dem zweiten, solange dessen Kontakt geschlossen ist.
sheet-long-sampling = Lan&ge Abtastung
sheet-long-sampling-tip = Für lange Leitungen und S0-Ausgänge, auf allen Eingängen. Mit kurzer Abtastung hält die Batterie 10 bis 15 % länger.
sheet-long-answer = Lange Antwort (Monatswerte)
sheet-long-answer-tip = Dieser Eingang sendet auch Monatswerte, Fabrikationsnummer, Firmware-Version und Fehlerbits, an jeden Master, der ihn liest.
sheet-fabrication-number = Fabrikationsnr.
sheet-fabrication-number-tip = Die Seriennummer des Adapters. Die IDs ab Werk sind ihre letzten sechs Ziffern und die Nummer des Ports.
sheet-no-flags = keine
sheet-port-terminals = Port{ $number }
sheet-terminals = Klemmen
sheet-terminals-tip = Wo der Zähler dieses Eingangs angeschlossen wird. Die Zeichnung steht im Register Info.
sheet-or = oder
state-meter-number-tip = Die Nummer des Zählers unter dem Abtaster. Sie lässt sich hier nicht ändern.
state-due-date-tip = Der Tag, an dem der Stichtagswert gespeichert wurde.
state-due-counter-tip = Der Stand am letzten Stichtag oder beim letzten Einfrieren.
state-contact-tip = Der Zustand des Kontakts beim Lesen des Geräts.
state-protected-tip = Ein geschütztes Gerät übergeht Schreibbefehle, bis der Taster im Gehäuse gedrückt wird.
state-storage-error-tip = Das Gerät hat seinen Speicher beschädigt vorgefunden. Prüfen Sie alle Werte und schreiben Sie sie neu.
state-firmware-tip = Die Version der Firmware des Adapters.
state-error-flags-tip = Bits für EEPROM-Fehler in Stichtags- und Monatswerten. Ist eines gesetzt, rechnen Sie nicht nach diesen Werten ab.
sheet-unreadable = Unlesbar. Richtigen Wert eingeben.
sheet-damaged = Dieser Eingang ist beschädigt. Geben Sie die unlesbaren Werte ein und schreiben Sie, um ihn zu reparieren.
sheet-was = war { $old }
sheet-was-shared = war { $old }; gilt auch für andere Eingänge
sheet-carried = Der Stand bleibt erhalten, wie er beim Schreiben ist.
sheet-invalid = Es lässt sich nichts senden, bis die mit ✗ markierten Felder korrigiert sind.
sheet-locked = Das Gerät ist schreibgeschützt. Öffnen Sie zum Schreiben das Gehäuse und halten Sie den Taster 4 Sekunden gedrückt.
sheet-no-edits = Keine Änderungen. Die Bytes, die Schreiben sendet, erscheinen hier beim Tippen.
health-count = { $count ->
    [one] 1 Befund
   *[other] { $count } Befunde
}
health-at-port = Port { $number }: { $text }
health-elsewhere = Mehr auf anderen Karten. { $ports }.
health-before-protect = { $count ->
    [one] Dieser Befund lässt
   *[other] Diese { $count } Befunde lassen
} sich unter Schreibschutz nicht beheben:
assistant-medium = &Medium auf { $medium } setzen
assistant-medium-or = oder { $medium }
assistant-medium-tip = Das Medium der Karte passt nicht zu dieser Einheit oder sagt nichts aus. Es ändert sich nur, wenn Sie hier eines ankreuzen.
sheet-sends = Schreiben sendet
read = &Lesen
read-tip = Liest das Gerät erneut. Ihre Änderungen bleiben (Strg+R).
write = &Schreiben
write-tip = Sendet die Änderungen dieser Karte, liest zurück und vergleicht (Strg+S).
discard = Ver&werfen
discard-tip = Zeigt wieder die Werte des Geräts.
freeze = Ein&frieren…
freeze-tip = Speichert die aktuellen Stände aller Eingänge als Stichtagswerte.
protect = S&chreibschutz…
protect-tip = Sperrt alle Eingänge gegen Änderungen. Tun Sie das zuletzt.
automatic-readout = Automatisch zurücklesen
automatic-readout-tip = Liest nach jedem Schreiben zurück und vergleicht. Ohne das ist es nur „gesendet, nicht geprüft“.

## Monatswerte

months-input = &Eingang
months-input-tip = Der Eingang, dessen Monatswerte gezeigt werden.
months-erase = &Monatswerte löschen…
months-erase-tip = Löscht die Monatswerte dieses Eingangs, etwa nach einem Zählerwechsel. Das Journal behält sie.
months-locked = Das Gerät ist schreibgeschützt.
months-flagged = Das Gerät meldet Speicherfehler ({ $flags }) in Stichtags- oder Monatswerten. Prüfen Sie diese, bevor Sie danach abrechnen.
months-short = Dieser Eingang gibt die kurze Antwort. Er speichert trotzdem Monatswerte, sendet sie aber nur in der langen Antwort. Schalten Sie hier um, oder mit „Lange Antwort“ auf seiner Karte.
months-switch = Auf lange Antwort um&schalten
months-switch-tip = Schreibt nur diese Einstellung. Jeder Master erhält dann die lange Antwort, bis Sie sie auf der Karte ausschalten.
months-empty = Es ist kein Monatswert gespeichert. Der nächste wird gespeichert, wenn nach der Uhr des Geräts ein Monat beginnt.
months-no-consumption = Der Verbrauch eines Monats erscheint, sobald die Stände an seinem Anfang und Ende gespeichert sind.

## Datensätze

records-count = { $telegrams ->
    [one] 1 Telegramm
   *[other] { $telegrams } Telegramme
}
records-problem = Telegramm { $number }: { $problem }
records-telegram = Telegramm
records-quantity = Größe
records-value = Wert

## Pulsprüfung

pulses-input = &Eingang
pulses-input-tip = Der Eingang, der beobachtet wird.
pulses-start = &Start
pulses-start-tip = Liest diesen Eingang etwa zweimal je Sekunde.
pulses-stop = &Stopp
pulses-stop-tip = Beendet die Pulsprüfung (Esc).
pulses-intro = Starten, dann einen Hahn öffnen oder einen Verbraucher einschalten.
pulses-none = Der Zählerstand hat sich in { $seconds } s nicht bewegt. Er beträgt { $reading }.
pulses-none-fraction = Der Zählerstand hat sich in { $seconds } s nicht bewegt; ein Schritt braucht mehrere Pulse. Er beträgt { $reading }.
pulses-arriving = Pulse kommen an: { $moved } in { $seconds } s. Der Zählerstand beträgt { $reading }.
pulses-counted = Seit dem Start gezählt, in Einheiten von { $unit }
pulses-stopped = Die Pulsprüfung ist beendet.

## Journal

journal-empty = Bisher wurde nichts geschrieben. Jedes Schreiben wird in { $path } festgehalten.
journal-unreadable = { $lines } Zeilen von { $path } sind beschädigt oder von einem neueren Pulseconf. Sie bleiben, wie sie sind.
journal-time = Zeit
journal-time-format = %d.%m.%Y %H:%M:%S
journal-operation = Vorgang
journal-device = Gerät
journal-result = Ergebnis
journal-port = Schnittstelle
journal-input = Eingang
journal-before = Eingang { $input }, ID { $id }: vorherige Werte
journal-interrupted = unterbrochen
journal-exchange = Zählerwechsel
journal-note = Planvermerk
journal-nothing-sent = nichts gesendet
journal-note-reason = Es wurde nichts gesendet. Der Eintrag sagt späteren Läufen des Plans, wie der Eingang dieser Zeile vorgefunden wurde.
journal-entry-tip = Zeigt diesen Eintrag.
journal-with-counter = Mit &Zählerstand
journal-with-counter-tip = Trägt auch den früheren Stand ein. Wird er geschrieben, geht alles seither Gezählte verloren.
journal-put-back = &Frühere Werte in die Karte eintragen
journal-put-back-tip = Füllt die Karte mit den Werten vor diesem Schreiben. Gesendet wird erst mit Schreiben.
journal-put-back-done = Die früheren Werte stehen in der Karte. Prüfen Sie sie und drücken Sie Schreiben.
journal-connect-first = Verbinden Sie dieses Gerät, um seine früheren Werte zurückzuholen.

## Konsole

console-hex = He&x
console-hex-tip = Ein Telegramm zum Senden oder beliebig viele zum Erklären, in jeder üblichen Schreibweise.
console-intro = Tippen oder fügen Sie Hex ein, und jedes Byte wird erklärt. Senden legt es unverändert auf den Bus, ohne die Prüfungen einer Karte.
console-send = &Senden
console-send-tip = Sendet die Bytes einmal über die oben gewählte Schnittstelle. Sie kommen ins Journal.
console-complete = &Länge und Prüfsumme ergänzen
console-complete-tip = Nur C, A, CI und Daten eingeben: Aus 5B FE wird 10 5B FE 59 16.
console-telegram = &Erklären
console-telegram-tip = Welches Telegramm unten erklärt wird.
console-completed = Zu senden
console-file = { $path } enthält { $count ->
    [one] 1 Telegramm
   *[other] { $count } Telegramme
}. Wählen Sie eines unter Erklären.
console-file-end = { $path } enthält { $count } Telegramme. Unter Erklären stehen die letzten { $shown }; „pulseconf-cli decode“ erklärt alle.
console-answer = Die Antwort
console-silence = Mit { $baud } Baud gesendet. Es kam keine Antwort.

## Protokoll und Erklärung

log = Protokoll
log-count = { $lines ->
    [one] 1 Zeile
   *[other] { $lines } Zeilen
}
log-empty = Hier erscheint jedes Telegramm. Wählen Sie eine Zeile, und sie wird Byte für Byte erklärt.
log-copy = Kopieren
log-copy-tip = Kopiert die markierten Zeilen oder alle (Strg+C im Protokoll).
log-copied = { $lines ->
    [one] 1 Zeile kopiert.
   *[other] { $lines } Zeilen kopiert.
}
log-too-long = Die Zwischenablage nimmt bis zu { $max } Zeilen auf. Markieren Sie weniger oder exportieren Sie das Protokoll.
log-clear = Leeren…
log-clear-tip = Leert das Protokoll.
log-clear-title = Protokoll leeren
log-clear-reason = Die Zeilen sind danach weg, sofern Sie sie nicht exportiert haben. Das Journal der Schreibvorgänge bleibt.
log-clear-yes = &Leeren
log-clear-yes-tip = Leert das Protokoll.
log-export = Exportieren…
log-export-tip = Speichert das ganze Protokoll als Textdatei (Strg+E).
inspector = Telegramm
inspector-close = Schließen
inspector-close-tip = Schließt diese Erklärung (Esc).
inspector-no-bytes = Diese Zeile hat keine Bytes.

## Dialoge

cancel = Abbrechen
cancel-tip = Lässt alles, wie es ist (Esc).
close = Schließen
close-tip = Schließt dieses Fenster (Esc).
checks-title = Vor dem Schreiben
checks-write = Trotzdem &schreiben
checks-write-tip = Schreibt dennoch.
edits-title = Ungeschriebene Änderungen
edits-connect = Die Karten enthalten Änderungen, die nicht geschrieben sind. Sie lassen sich nur behalten, wenn dasselbe Gerät antwortet.
edits-lost = Die Karten enthalten Änderungen, die nicht geschrieben sind. Sie gehen verloren.
edits-protect = Die Karten enthalten Änderungen, die nicht geschrieben sind. Danach lassen sie sich nicht mehr schreiben.
edits-keep = Änderungen &behalten
edits-keep-tip = Verbindet und lässt die Änderungen in den Karten.
edits-discard = Änderungen ver&werfen
edits-discard-tip = Verwirft die Änderungen und fährt fort.
close-title = Es läuft noch etwas
close-busy = Pulseconf arbeitet noch. Das Schließen bricht das ab; ein begonnenes Schreiben bleibt dann ungeprüft, und ungeschriebene Änderungen gehen verloren.
close-anyway = &Trotzdem beenden
close-anyway-tip = Beendet Pulseconf.
confirm-freeze-yes = Ein&frieren
confirm-freeze-yes-tip = Überschreibt die Stichtagswerte.
confirm-erase-yes = &Löschen
confirm-erase-yes-tip = Löscht die Monatswerte, sobald sie im Journal stehen.
confirm-protect-yes = &Schützen
confirm-protect-yes-tip = Schaltet den Schreibschutz ein.
path = &Datei
path-tip = Der vollständige Pfad der Datei.
path-exists = Diese Datei gibt es schon; sie wird ersetzt.
path-save = &Speichern
path-save-tip = Speichert in diese Datei.
path-open = Ö&ffnen
path-open-tip = Öffnet diese Datei.
file-log = Hex-Protokoll
language = &Sprache
language-tip = Die Sprache von Fenster, Protokoll und Bericht.
look = &Aussehen
look-tip = Helle oder dunkle Farben.
follow-system = Wie das System
look-light = Hell
look-dark = Dunkel
extra-wait = Zusätzliche &Wartezeit
extra-wait-tip = Verlängert das Antwortfenster der Norm, für langsame Gateways und Zähler.
retries = Wieder&holungen
retries-tip = Wie oft eine unbeantwortete Anfrage wiederholt wird. Ein Schreibbefehl wird nie wiederholt.
settings-damaged = Die Einstellungsdatei war nicht verwendbar ({ $cause }). Sie bleibt als { $path } erhalten, und Pulseconf startet mit seinen Vorgaben.
settings-newer = sie stammt von einem neueren Pulseconf
key-ctrl = Strg
key-page-down = Bild ab
key-page-up = Bild auf
key-connect = Verbinden
key-read = Lesen
key-write = Diese Karte schreiben oder den Plan speichern
key-export = Protokoll exportieren
key-next-tab = Nächstes Register
key-previous-tab = Voriges Register
key-settings = Optionen
key-help = Diese Hilfe
key-log = Zum Protokoll; dort markieren Pfeile und Umschalt, Strg+A markiert alles, Strg+C kopiert
key-filter = Eine Tabelle filtern; ihre Spaltentitel sortieren sie
key-escape = Warten abbrechen oder Dialog schließen
key-tab = Nächstes Element, mit Umschalt das vorige. Die Leertaste betätigt es
key-alt = Alt+Buchstabe
key-mnemonic = Das Element mit diesem unterstrichenen Buchstaben; Alt+1 bis 4 für die Karten
key-arrows = In einer Liste wählen, ebenso mit dem Anfangsbuchstaben
key-zoom = Größer oder kleiner
about =
    Pulseconf { $version }, unter der MIT-Lizenz. Geprüft wurde es an simulierten Geräten und aufgezeichneten Telegrammen, nicht an echter Hardware.
    Das Journal ist { $journal }.
guide = &Anleitung…
guide-tip = Ein Auftrag vom Verbinden bis zum Bericht, mit Bildern. Ein Netz ist nicht nötig.
guide-back = &Zurück
guide-back-tip = Kehrt zu der Stelle zurück, an der Sie einem Verweis gefolgt sind.
guide-previous = &Voriger Abschnitt
guide-previous-tip = Zeigt den Abschnitt vor diesem.
guide-next = &Nächster Abschnitt
guide-next-tip = Zeigt den Abschnitt nach diesem.
