## Felder und Werte

setting-primary = Primäradresse
setting-id = ID
setting-medium = Medium
setting-unit = Einheit
setting-numerator = Multiplikator
setting-denominator = Divisor
setting-counter = Zählerstand
setting-clock = Uhr
setting-next_due_date = Nächster Stichtag
setting-tariff = Tarifbetrieb
setting-long_sampling = Lange Abtastung
setting-long_answer = Lange Antwort
state-maker = Hersteller
state-generation = Generation
state-status = Status
value-none = keiner
state-due-date = Letzter Stichtag
state-due-counter = Stichtagswert
state-meter-number = Zählernummer
state-protected = Schreibschutz
state-storage-error = EEPROM-Fehler
state-error-flags = Fehlerbits
state-fabrication-number = Fabrikationsnummer
state-firmware = Firmware
months-title = Monatswerte
months-date = Datum
months-reading = Stand
months-consumption = Verbrauch im Monat
months-count = &Zählwerk
months-count-tip = Das Zählwerk, dessen Monatswerte gezeigt werden.
tab-addresses-and-clock = Adressen und Uhr (&1)
months-not-stored = 0 oder nicht gespeichert
state-contact = Kontakt { $input }
state-contact-open = offen
state-contact-closed = geschlossen
value-on = ein
value-off = aus
value-yes = ja
value-no = nein
value-unset = nicht gestellt
value-unreadable = unlesbar
model-generic = M-Bus-Zähler
meaning-pulse = 1 Puls = { $pulse }, Zählerstand { $reading }
meaning-reading = Zählerstand { $reading }

## Was sich nicht eingeben lässt

parse-address = „{ $typed }“ ist keine Adresse. Möglich sind 0 bis 250, 254 für das einzige Gerät am Kabel, eine 8-stellige ID oder alle 16 Stellen.
parse-primary = „{ $typed }“ ist keine Primäradresse. Möglich sind 0 bis 250.
parse-id = „{ $typed }“ ist keine ID. Nötig sind genau 8 Ziffern von 0 bis 9.
parse-medium = „{ $typed }“ ist kein Medium. Möglich sind Namen wie Wasser, Gas oder Strom und Codes wie 0x07.
parse-unit = „{ $typed }“ ist keine Zählereinheit. Möglich sind Zehnerpotenzen von 1 mWh bis 10 kWh, 1 J bis 10 MJ, 1 ml bis 10 m³ und 1 g bis 10 t, außerdem s, min, h, d, HCA und Codes wie 0x14.
parse-factor = „{ $typed }“ ist keine ganze Zahl im Bereich des Geräts. 2,5 ist Multiplikator 5 mit Divisor 2.
parse-counter = „{ $typed }“ ist kein Zählerstand. Nötig ist eine ganze Zahl von Einheiten ohne Trennzeichen: 45,120 m³ ist 45120 bei der Einheit 1 l.
parse-clock = „{ $typed }“ ist kein Datum mit Uhrzeit. Möglich sind 31.12.2027 09:30, 2027-12-31 09:30 und „jetzt“.
parse-date = „{ $typed }“ ist kein Datum. Möglich sind 31.12.2027 und 2027-12-31.
parse-switch = „{ $typed }“ ist weder ein noch aus.
parse-length = „{ $typed }“ ist weder kurz noch lang.

## Was ein Modell nicht annimmt

limit-range = { $model } nimmt { $min } bis { $max } an, nicht { $value }.
limit-year = Das Jahr muss zwischen { $min } und { $max } liegen.
limit-no-clock = Dieser Zähler sendet keine Uhrzeit, daher ließe sich eine neue nicht prüfen. Lassen Sie die Uhr weg.
limit-no-field = Das lässt sich bei diesem Modell ({ $model }) nicht einstellen. Lassen Sie es weg.
limit-wildcard = 0xFF ist der Platzhalter der Selektion. Wählen Sie ein Medium.
limit-unit = { $model } nimmt diese Einheiten an: { $units }.
limit-unit-needs-counter = Zu einer neuen Einheit gehört der Zählerstand. Geben Sie ihn in der neuen Einheit ein.
limit-twin = { $device } hat dieselbe Primäradresse und dieselbe ID, danach wäre keines der Geräte allein erreichbar. Nehmen Sie das andere Gerät zuerst vom Bus oder wählen Sie eine andere Adresse oder ID.
reading-altered = Der jetzige Stand lässt sich mit der neuen Einheit und Pulswertigkeit nicht halten: Aus { $from } wird { $to }.
reading-needed = Geben Sie auch den Stand des Zählers an.
limit-register = Mit dieser Pulswertigkeit zeigt das Gerät höchstens { $max }.
limit-not-shown = Mit dieser Pulswertigkeit kann das Gerät { $count } nicht zeigen. Die nächsten Stände sind { $below } und { $above }.
limit-rescale = Mit dieser Pulswertigkeit würde der umgerechnete Zählerstand zu groß. Geben Sie auch einen Zählerstand ein.
limit-device-values = Das Gerät hat keine Primäradresse, doch dieses Telegramm muss eine enthalten. Geben Sie auch eine Primäradresse ein.
limit-unreadable = Der Wert im Gerät ist unlesbar, doch dieses Telegramm muss ihn enthalten. Geben Sie ihn mit ein.
limit-ratio-unreadable = Der Stand wurde mit einer unlesbaren Pulswertigkeit berechnet und ist daher unsicher. Geben Sie auch den Stand des Zählers ein.
nothing-written = Es wurde nichts geschrieben.

## Was leicht ein Versehen ist

warn-same-as-input = Eingang { $input } hat denselben Wert. Beide würden gleichzeitig antworten.
warn-taken = { $value } ist am Bus schon vergeben, an { $owner }.
several-devices = mehrere Geräte
warn-tariff-takes-over = Der Tarifbetrieb belegt beide Eingänge: Die Pulse an Eingang { $pulses } zählen auf einem von beiden, und der Kontakt an Eingang { $signal } wählt, auf welchem. Ein Zähler an Eingang { $signal } wird nicht mehr gezählt.
warn-tariff-unseen = Im Tarifbetrieb speist ein Zähler diesen Eingang und Eingang { $input }. Achten Sie darauf, dass beide dieselbe Einheit und Pulswertigkeit haben.
warn-unit-alone = Eine neue Einheit allein ändert die Pulswertigkeit, von { $from } auf { $to }.
warn-unit-due-value = Der gespeicherte Stichtagswert wird nicht umgerechnet: Aus { $from } wird { $to }. Den alten behält das Journal.
warn-unit-months = Die Monatswerte werden nicht umgerechnet: Aus dem neuesten, { $from }, wird { $to }. Die alten behält das Journal.
warn-unit-unseen-months = Die Monatswerte werden nicht umgerechnet und erscheinen in der neuen Einheit. Schalten Sie vorher auf die lange Antwort, damit das Journal sie behält.
warn-due-date-clock-off = Die Uhr zeigt { $clock } und geht damit weit falsch. Stellen Sie sie mit, sonst wird am falschen Tag gespeichert.
warn-tariff-scale = Im Tarifbetrieb speist ein Zähler diesen Eingang und Eingang { $input }, doch Einheit oder Pulswertigkeit weichen ab.
warn-unit-medium = { $unit } passt nicht zum Medium { $medium }.
warn-no-counting = Mit Multiplikator 0 zählt der Eingang nicht mehr.
warn-other-unit-unreadable = Dieses Telegramm setzt auch die unlesbare Einheit von Eingang { $input } auf den Werkswert. Reparieren Sie zuerst diesen Eingang.
warn-rescaled = Die neue Pulswertigkeit rechnet alles Gezählte um: Aus { $from } wird { $to }. Geben Sie auch den Zählerstand ein, um das zu vermeiden.
warn-rescaled-range = Die neue Pulswertigkeit rechnet alles Gezählte um: Aus { $from } wird { $low } bis { $high }. Geben Sie auch den Zählerstand ein, um das zu vermeiden.
warn-counter-rewritten = Dieses Modell übernimmt bei jedem Schreiben den Zählerstand. Er wird direkt davor neu gelesen; ein Puls während des Schreibens geht verloren.
warn-fraction-lost = Pulse, die noch keine ganze Einheit ergeben, lassen sich nicht lesen und gehen ebenfalls verloren.
warn-due-date-past = Dieses Datum liegt nicht nach der Geräteuhr und wird daher nicht erreicht.
warn-due-date-no-clock = Die Uhr ist nicht gestellt. Stellen Sie sie mit, sonst wird am falschen Tag gespeichert.
warn-due-date-shared = Alle Ports dieses Adapters haben denselben Stichtag; er wechselt also auch für die anderen von { $from } auf { $to }.

## Ergebnisse

done-written = Geschrieben, zurückgelesen und geprüft.
done-unverified = Gesendet, nicht geprüft. Lesen Sie das Gerät, um seine Werte zu sehen.
done-unchanged = Das Gerät hat diese Werte bereits. Es wurde nichts gesendet.
done-frozen = Eingefroren und geprüft: Die aktuellen Stände sind jetzt die Stichtagswerte.
done-frozen-all = Einfrieren an alle Geräte gesendet, nicht geprüft: Auf einen Rundruf antwortet kein Gerät.
done-protected = Der Schreibschutz ist eingeschaltet und geprüft.
done-already-protected = Das Gerät ist bereits schreibgeschützt. Es wurde nichts gesendet.
done-reset = Das Gerät hat den Application Reset quittiert und antwortet wieder.
done-erased = Die Monatswerte sind gelöscht und das ist geprüft. Sie stehen im Journal.
done-no-months = Es ist kein Monatswert gespeichert, daher wurde keiner gelöscht.
done-baud = Das Gerät antwortet jetzt mit { $baud } Baud.
note-acknowledgement-lost = Die Quittung ging verloren, aber das Gerät hat die neuen Werte.
note-counter-moved = Der Zählerstand wurde auf { $set } gesetzt und steht inzwischen bei { $now }.
note-address-shared = Auf { $address } antwortet jetzt mehr als ein Gerät. Geben Sie jedem eine eigene Adresse.
note-other-input-unchecked = Der andere Eingang ließ sich nicht prüfen, weil das Gerät unter seiner Primäradresse nicht allein antwortet. Lesen Sie ihn und prüfen Sie seine Einheit.
note-other-input-guessed = Der andere Eingang ließ sich unter der Primäradresse nicht prüfen, weil das Gerät dort nicht allein antwortet. Nach der ID ist es { $device }, und der ist unverändert.
note-damaged = Eingang { $input } ist beschädigt. Unlesbar: { $fields }. Schreiben Sie den richtigen Wert, um ihn zu reparieren.
note-freeze-unfound = Port { $input } desselben Geräts wurde mit eingefroren. Er war nicht zu finden, daher steht sein früherer Stichtagswert in keinem Journal.
note-freeze-not-sibling = { $device } galt als Port desselben Geräts, zeigt sich aber nicht eingefroren. Der frühere Stichtagswert des wirklichen Ports steht womöglich in keinem Journal.
note-cut-off = Das Auslesen wurde abgebrochen: Der Zähler kündigt weitere Telegramme an, aber sie kamen nicht heil an oder nahmen kein Ende.
outcome-verified = geprüft
outcome-unverified = gesendet, nicht geprüft
outcome-unchanged = unverändert
outcome-failed = fehlgeschlagen
operation-write = Schreiben
operation-freeze = Einfrieren
operation-protect = Schreibschutz
operation-reset = Application Reset
operation-set-baud = Baudrate
operation-raw = Rohtelegramm
operation-erase-months = Monatswerte löschen
confirm-freeze = Das Einfrieren überschreibt die Stichtagswerte von { $device } mit den heutigen Ständen. Die Abrechnungswerte des letzten Stichtags sind danach nicht mehr im Gerät.
confirm-freeze-sibling = Das friert alle Ports des Geräts ein: { $device }. Ihre bisherigen Stichtagswerte kommen vorher ins Journal.
confirm-freeze-unfound = Port { $input } desselben Geräts wird mit eingefroren, war aber nicht zu finden. Sein Stichtagswert steht danach in keinem Journal. Lesen Sie ihn vorher aus oder schließen Sie das Gerät allein an.
confirm-erase-months = Das löscht die 15 Monatswerte von Eingang { $input } des { $model } { $id }. Sie werden womöglich zur Abrechnung gebraucht und stehen danach nur noch im Journal dieses Rechners.
confirm-freeze-all = Das Einfrieren überschreibt die Stichtagswerte aller Geräte am Bus mit den heutigen Ständen. Die Abrechnungswerte des letzten Stichtags sind danach nicht mehr in den Geräten.
confirm-protect = Der Schreibschutz sperrt alle Eingänge von { $device }. Aufheben lässt er sich nur, indem man das plombierte Gehäuse öffnet und den Taster darin drückt.
confirm-shared-address = Danach würden zwei Geräte auf eine Adresse antworten.

## Fehler

error-port-missing = Die Schnittstelle { $port } gibt es nicht. Stecken Sie den Pegelwandler ein und wählen Sie seine Schnittstelle aus der Liste.
error-port-busy = Die Schnittstelle { $port } ist belegt. Schließen Sie das andere Programm, das sie geöffnet hat.
error-port-not-permitted = Sie dürfen { $port } nicht öffnen. Treten Sie unter Linux der Gruppe „dialout“ bei und melden Sie sich neu an.
error-port-lost = Die Schnittstelle { $port } ist verschwunden. Stecken Sie den Pegelwandler wieder ein und verbinden Sie neu.
error-port-bad-name = „{ $port }“ ist keine Schnittstelle. Möglich sind Namen wie COM3, /dev/ttyUSB0, tcp://host:port, udp://host:port und demo.
error-port-unreachable = Das Gateway { $port } ist nicht erreichbar ({ $detail }). Prüfen Sie Adresse, Portnummer und Netzwerk.
error-port-other = Die Schnittstelle { $port } funktioniert nicht ({ $detail }). Prüfen Sie, ob sie zum Pegelwandler gehört.
error-silence = Keine Antwort. Prüfen Sie Verdrahtung, Versorgung des Pegelwandlers, Adresse und Baudrate, beim Optokopf auch den optischen Modus.
error-noise = Es kamen nur Störzeichen, kein Telegramm. Prüfen Sie Baudrate, Verdrahtung und Versorgung des Pegelwandlers.
error-collision = Mehr als ein Gerät antwortet. Durchsuchen Sie den Bus nach IDs und sprechen Sie ein Gerät über seine ID an. (Beide Ports eines neuen PadPuls haben Adresse 0: Nehmen Sie 254 oder ihre IDs.)
error-cancelled = Abgebrochen.
error-port-selection = Das Gerät schaltet auf Adresse 254 nicht auf Port { $input } um. Sprechen Sie diesen Port über seine eigene Adresse oder ID an.
error-no-identity = Die Antwort dieses Geräts nennt keine Kennung, daher ließe sich ein Schreiben nicht prüfen. Über die Telegrammkonsole bleibt es erreichbar.
error-no-such-input = Adresse { $address } erreicht Eingang { $input } nicht, nur: { $inputs }. Nehmen Sie die Adresse oder ID dieses Eingangs oder 254.
error-which-input = Diese Adresse erreicht die Eingänge { $inputs }, und „{ $field }“ gehört zu einem davon. Nennen Sie ihn mit --input.
error-other-device = Ein anderes Gerät antwortet: { $found } statt { $known }. Schließen Sie das richtige Gerät wieder an oder lesen Sie dieses zuerst.
error-changed = „{ $field }“ wurde im Gerät seit dem Lesen geändert. Es wurde nichts geschrieben. Prüfen Sie die Werte und schreiben Sie erneut.
error-other-unit-unknown = Ein Telegramm an { $device } setzt auch die Einheit des anderen Eingangs, und der ist von anderen Geräten mit derselben Primäradresse nicht zu unterscheiden. Es wurde nichts geschrieben. Schließen Sie das Gerät allein an und geben Sie ihm eine eigene Adresse.
error-protected = Das Gerät ist schreibgeschützt. Es wurde nichts geschrieben. Öffnen Sie das Gehäuse und halten Sie den Taster 4 Sekunden gedrückt.
error-not-held = Das Gerät hat quittiert, enthält aber nicht, was geschrieben wurde:
error-not-held-unacknowledged = Das Gerät hat nicht quittiert und enthält nicht, was geschrieben wurde:
error-not-held-remedy = Schreiben Sie erneut. Bleibt es dabei, nimmt das Gerät diesen Wert nicht an.
error-not-held-diverted = Geschrieben wurde über die ID. Nutzt ein anderer Master diesen Bus, kann er dazwischen ein anderes Gerät selektiert haben, das dann die Werte bekam. Halten Sie ihn an und prüfen Sie die anderen Geräte.
error-counted-past = Der Eingang hat inzwischen bis { $count } gezählt, über den Stand { $target } hinaus.
error-unconfirmed =
    Das Telegramm kann das Gerät erreicht haben, doch das Ergebnis ist nicht geprüft. Lesen Sie das Gerät, bevor Sie fortfahren.
    { $cause }
mismatch = Eingang { $input }, { $field }: ist { $found }, soll { $wanted }.
mismatch-undecided = Eingang { $input }, { $field }: ist { $found } nach dem Schreiben von { $wanted }. Es kommen Pulse, und auch der alte Stand könnte dort angelangt sein. Stoppen Sie zuerst den Verbrauch.
error-cannot-freeze = Dieses Modell ({ $model }) hat keine Stichtagswerte zum Einfrieren.
error-cannot-protect = Dieses Modell ({ $model }) hat keinen Schreibschutz.
error-not-frozen = Die Stichtagswerte sind nicht die aktuellen Stände: Das Gerät hat nicht eingefroren. Versuchen Sie es erneut.
error-not-protected = Das Gerät ist weiterhin nicht schreibgeschützt. Versuchen Sie es erneut.
error-reset-unacknowledged = Das Gerät antwortet, hat den Application Reset aber nicht quittiert. Vielleicht kennt es ihn nicht.
error-reset-erases = Bei einem PadPuls löscht dieser Subcode die Monatswerte. Verwenden Sie den Befehl dafür, der sie vorher festhält.
error-no-months = Dieser { $model } zeigt keine Monatswerte, daher wird nichts gelöscht. Ein PadPuls M2 hat sie ab Generation 0x42.
error-not-erased = Die Monatswerte sind noch da. Versuchen Sie es erneut.
error-still-long = Der Eingang ließ sich nicht auf die kurze Antwort zurückstellen:
error-baud = { $model } arbeitet mit diesen Baudraten: { $rates }.
error-baud-not-taken = Das Gerät antwortet nicht mit { $new } Baud, wohl aber weiter mit { $old }. Ihm oder dem Pegelwandler fehlt womöglich diese Rate.
error-journal = Das Journal { $path } lässt sich nicht schreiben ({ $cause }), daher wurde nichts gesendet. Schaffen Sie Platz oder setzen Sie PULSECONF_HOME auf einen beschreibbaren Ordner.
error-file-read = { $path } lässt sich nicht lesen ({ $cause }). Prüfen Sie den Namen und Ihre Rechte.
error-file-write = { $path } lässt sich nicht schreiben ({ $cause }). Schließen Sie die Datei in anderen Programmen oder wählen Sie einen anderen Ort.
error-stored-value = Der Wert von „{ $field }“ ist ungültig.

# Eine Anforderung vor der Auslesung
request = Anforderung
request-tip = Geht bei jedem Lesen zuerst an diesen Zähler: reset, reset mit Subcode wie „reset 10“, oder B1. Welche er braucht, steht in seiner Anleitung.
request-unknown = „{ $typed }“ ist keine Anforderung. Verwenden Sie reset, reset mit zwei Hex-Ziffern wie „reset 10“, oder B1.
request-may-help = Der Zähler meldet keinen aktuellen Gesamtstand. Eine Anforderung vor der Auslesung kann ihn bringen: reset, reset HH oder B1, je nach seiner Anleitung. Geben Sie sie im Feld oder in der Spalte „Anforderung“ an, oder mit --request.
request-adapter = „{ $request }“ wurde nicht gesendet: { $device } ist ein Pulsadapter, der keine Anforderung braucht und dadurch Werte verlieren könnte. Lassen Sie die Anforderung weg.
request-like-adapter = „{ $request }“ wurde nicht gesendet: { $device } ist vielleicht ein { $model }, der keine Anforderung braucht und dadurch Werte verlieren könnte. Lassen Sie die Anforderung weg.
request-unidentified = „{ $request }“ wurde nicht gesendet: Das Gerät sagt nicht, was es ist, und ein Pulsadapter könnte dadurch Werte verlieren. Lassen Sie die Anforderung weg.
request-unanswered = Der Zähler lässt sich lesen, antwortet aber nicht auf die Anforderung „{ $request }“. Sehen Sie in seiner Anleitung nach, welche er braucht.

# Adapter unter anderem Namen
alias-name = { $model } ({ $name })
alias-fits = Hersteller oder Version sind unbekannt, aber die Datensätze sind genau die von: { $models }. Wenn Sie wissen, dass es ein solches Gerät ist, können Sie es so behandeln lassen: mit der Schaltfläche, --model oder der Spalte „Modell“ eines Plans.
alias-treat = Als { $model } behandeln
alias-treat-tip = Damit lässt es sich wie dieser Adapter einrichten. Pulseconf kann das nicht prüfen: Es ist Ihre Angabe, und das Journal vermerkt sie.
alias-by-user = Nach Ihrer Angabe als { $model } behandelt: Das Gerät nennt sich { $maker }, Version { $version }.
alias-journal = Das Modell ist eine Angabe des Benutzers: Das Gerät nennt einen anderen Hersteller oder eine andere Version.
alias-misfit = { $device } lässt sich nicht als { $model } behandeln: Die Datensätze sind nicht genau die dieses Modells. Prüfen Sie die Adresse oder lassen Sie das Modell weg.
alias-known = { $device } sagt selbst, was es ist, und lässt sich nicht als { $model } behandeln. Prüfen Sie die Adresse oder lassen Sie das Modell weg.
alias-taken = { $device } lässt sich nicht als { $model } behandeln: Geräte dieses Herstellers und dieser Version gelten schon als { $other }. Verwenden Sie für jedes Modell einen eigenen Plan und trennen Sie dazwischen die Verbindung.
alias-may-erase = Es wurde nichts gesendet: Das Gerät ist vielleicht ein { $model }, dessen Monatswerte dieser Subcode löscht. Um sie zu löschen, lassen Sie es zuerst als dieses Modell behandeln.
alias-one-device = --model gilt für Befehle an ein einzelnes Gerät. Verwenden Sie für mehrere die Spalte „Modell“ eines Plans.
