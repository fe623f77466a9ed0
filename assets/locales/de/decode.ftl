## Media, as people type them in a plan

medium-other = Sonstiges
medium-oil = Öl
medium-electricity = Strom
medium-gas = Gas
medium-heat = Wärme
medium-steam = Dampf
medium-warm-water = Warmwasser
medium-water = Wasser
medium-heat-cost-allocator = Heizkostenverteiler
medium-compressed-air = Druckluft
medium-cooling = Kälte
medium-cooling-inlet = Kälte (Vorlauf)
medium-heat-inlet = Wärme (Vorlauf)
medium-heat-and-cooling = Wärme und Kälte
medium-bus-component = Buskomponente
medium-unknown = Unbekannt
medium-calorific-value = Brennwert
medium-hot-water = Heißwasser
medium-cold-water = Kaltwasser
medium-dual-water = Warm- und Kaltwasser
medium-pressure = Druck
medium-ad-converter = A/D-Wandler
medium-smoke-detector = Rauchmelder
medium-room-sensor = Raumsensor
medium-gas-detector = Gasmelder
medium-breaker = Leistungsschalter
medium-valve = Ventil
medium-display = Anzeige
medium-waste-water = Abwasser
medium-garbage = Abfall
medium-communication-controller = Kommunikationseinheit
medium-unidirectional-repeater = Unidirektionaler Repeater
medium-bidirectional-repeater = Bidirektionaler Repeater
medium-radio-converter-system = Funkumsetzer (System)
medium-radio-converter-meter = Funkumsetzer (Zähler)

## Quantities

quantity-energy = Energie
quantity-volume = Volumen
quantity-mass = Masse
quantity-on-time = Einschaltdauer
quantity-operating-time = Betriebsdauer
quantity-power = Leistung
quantity-volume-flow = Durchfluss
quantity-mass-flow = Massenstrom
quantity-temperature = Temperatur
quantity-flow-temperature = Vorlauftemperatur
quantity-return-temperature = Rücklauftemperatur
quantity-temperature-difference = Temperaturdifferenz
quantity-external-temperature = Umgebungstemperatur
quantity-pressure = Druck
quantity-date = Datum
quantity-date-and-time = Datum und Uhrzeit
quantity-heat-cost-allocation = Heizkostenverteiler-Einheiten
quantity-averaging-duration = Mittelungsdauer
quantity-actuality-duration = Alter des Werts
quantity-fabrication-number = Fabrikationsnummer
quantity-identification = Identifikation
quantity-bus-address = Primäradresse
quantity-plain-text = Wert „{ $text }“
quantity-any = Jede Größe
quantity-manufacturer-specific = Herstellerspezifischer Wert
quantity-manufacturer-data = Herstellerdaten
quantity-reserved = Wert mit reserviertem Code
quantity-unreadable = Unlesbarer Rest
quantity-reactive-energy = Blindenergie
quantity-apparent-energy = Scheinenergie
quantity-coefficient-of-performance = Leistungszahl
quantity-reactive-power = Blindleistung
quantity-relative-humidity = Relative Feuchte
quantity-phase-voltage-to-voltage = Phasenwinkel zwischen den Spannungen
quantity-phase-voltage-to-current = Phasenwinkel zwischen Spannung und Strom
quantity-frequency = Frequenz
quantity-apparent-power = Scheinleistung
quantity-unscaled-rating-factor = Bewertungsfaktor (unskaliert)
quantity-temperature-limit = Temperaturgrenze kalt/warm
quantity-cumulated-maximum-power = Kumuliertes Leistungsmaximum
quantity-credit = Guthaben
quantity-debit = Belastung
quantity-access-number = Zugriffszähler
quantity-medium = Medium
quantity-manufacturer = Hersteller
quantity-parameter-set = Parametersatz
quantity-model-version = Modell oder Version
quantity-hardware-version = Hardwareversion
quantity-firmware-version = Firmwareversion
quantity-software-version = Softwareversion
quantity-customer-location = Kundenstandort
quantity-customer = Kunde
quantity-user-access-code = Zugangscode des Nutzers
quantity-operator-access-code = Zugangscode des Betreibers
quantity-system-operator-access-code = Zugangscode des Systembetreibers
quantity-developer-access-code = Zugangscode des Entwicklers
quantity-password = Passwort
quantity-error-flags = Fehlerbits
quantity-error-mask = Fehlermaske
quantity-security-key = Sicherheitsschlüssel
quantity-digital-output = Digitalausgang
quantity-digital-input = Digitaleingang
quantity-baud-rate = Baudrate
quantity-response-delay = Antwortverzögerung in Bitzeiten
quantity-retries = Wiederholungen
quantity-remote-control = Fernsteuerung
quantity-first-cyclic-storage = Erste Nummer des Ringspeichers
quantity-last-cyclic-storage = Letzte Nummer des Ringspeichers
quantity-storage-block-size = Größe des Speicherblocks
quantity-tariff-and-subunit-descriptor = Beschreibung von Tarif und Untereinheit
quantity-storage-interval = Speicherintervall
quantity-operator-data = Betreiberdaten
quantity-second-of-the-minute = Sekunde der Minute
quantity-duration-since-readout = Zeit seit der letzten Auslesung
quantity-tariff-start = Tarifbeginn
quantity-tariff-duration = Tarifdauer
quantity-tariff-period = Tarifperiode
quantity-dimensionless = Dimensionsloser Wert
quantity-wireless-container = Wireless-M-Bus-Telegramm
quantity-transmission-period = Sendeintervall
quantity-voltage = Spannung
quantity-current = Stromstärke
quantity-reset-counter = Rücksetzzähler
quantity-cumulation-counter = Kumulierungszähler
quantity-control-signal = Steuersignal
quantity-day-of-week = Wochentag
quantity-week-number = Kalenderwoche
quantity-day-change = Zeitpunkt des Tageswechsels
quantity-parameter-activation = Stand der Parameteraktivierung
quantity-supplier-information = Angaben des Versorgers
quantity-duration-since-cumulation = Zeit seit der letzten Kumulierung
quantity-battery-operating-time = Betriebsdauer der Batterie
quantity-battery-change = Batteriewechsel
quantity-radio-level = Funkpegel
quantity-daylight-saving = Sommerzeitregel
quantity-listening-window = Empfangsfenster
quantity-remaining-battery-life = Restlaufzeit der Batterie
quantity-meter-stops = Anzahl der Zählerstillstände
quantity-manufacturer-container = Daten im Herstellerprotokoll
quantity-selected-application = Gewählte Anwendung

## What changes a quantity's meaning

qualifier-add = addieren
qualifier-subtract = subtrahieren
qualifier-set-bits = Bits setzen
qualifier-mask-bits = Bits maskieren
qualifier-toggle-bits = Bits umschalten
qualifier-clear-bits = Bits löschen
qualifier-clear = löschen
qualifier-add-entry = Eintrag anlegen
qualifier-delete-entry = Eintrag löschen
qualifier-delayed = verzögert
qualifier-freeze = einfrieren
qualifier-add-to-readout = in die Auslesung aufnehmen
qualifier-remove-from-readout = aus der Auslesung entfernen
qualifier-average = Mittelwert
qualifier-inverse-compact-profile = umgekehrtes Kompaktprofil
qualifier-relative-deviation = relative Abweichung
qualifier-compact-profile-with-registers = Kompaktprofil mit Registernummern
qualifier-compact-profile = Kompaktprofil
qualifier-per-second = je Sekunde
qualifier-per-minute = je Minute
qualifier-per-hour = je Stunde
qualifier-per-day = je Tag
qualifier-per-week = je Woche
qualifier-per-month = je Monat
qualifier-per-year = je Jahr
qualifier-per-revolution = je Umdrehung oder Messung
qualifier-per-input-pulse = je Eingangspuls
qualifier-per-input-pulse-on-channel-1 = je Eingangspuls an Kanal 1
qualifier-per-output-pulse = je Ausgangspuls
qualifier-per-output-pulse-on-channel-1 = je Ausgangspuls an Kanal 1
qualifier-per-volume = je Volumen
qualifier-per-mass = je Masse
qualifier-per-kelvin = je Kelvin
qualifier-per-energy = je Energie
qualifier-per-power = je Leistung
qualifier-per-kelvin-and-volume = je Kelvin und Volumen
qualifier-per-volt = je Volt
qualifier-per-ampere = je Ampere
qualifier-times-seconds = mal Sekunden
qualifier-times-seconds-per-volt = mal Sekunden je Volt
qualifier-times-seconds-per-ampere = mal Sekunden je Ampere
qualifier-start-date = Anfangsdatum
qualifier-end-date = Enddatum
qualifier-uncorrected = nicht umgewertet
qualifier-forward-only = nur vorwärts
qualifier-backward-only = nur rückwärts
qualifier-at-base-conditions = im Normzustand
qualifier-non-metric = nicht metrisch
qualifier-obis-code = OBIS-Kennzahl
qualifier-lower-limit = unterer Grenzwert
qualifier-upper-limit = oberer Grenzwert
qualifier-times-below-limit = Anzahl der Unterschreitungen
qualifier-times-above-limit = Anzahl der Überschreitungen
qualifier-begin-of-first = Beginn des ersten Auftretens
qualifier-begin-of-first-time-below-limit = Beginn der ersten Unterschreitung
qualifier-begin-of-first-time-above-limit = Beginn der ersten Überschreitung
qualifier-begin-of-last = Beginn des letzten Auftretens
qualifier-begin-of-last-time-below-limit = Beginn der letzten Unterschreitung
qualifier-begin-of-last-time-above-limit = Beginn der letzten Überschreitung
qualifier-end-of-first = Ende des ersten Auftretens
qualifier-end-of-first-time-below-limit = Ende der ersten Unterschreitung
qualifier-end-of-first-time-above-limit = Ende der ersten Überschreitung
qualifier-end-of-last = Ende des letzten Auftretens
qualifier-end-of-last-time-below-limit = Ende der letzten Unterschreitung
qualifier-end-of-last-time-above-limit = Ende der letzten Überschreitung
qualifier-duration-of-first = Dauer des ersten Auftretens
qualifier-duration-of-first-time-below-limit = Dauer der ersten Unterschreitung
qualifier-duration-of-first-time-above-limit = Dauer der ersten Überschreitung
qualifier-duration-of-last = Dauer des letzten Auftretens
qualifier-duration-of-last-time-below-limit = Dauer der letzten Unterschreitung
qualifier-duration-of-last-time-above-limit = Dauer der letzten Überschreitung
qualifier-while-below-limit = während der Unterschreitung
qualifier-while-above-limit = während der Überschreitung
qualifier-leakage = Leckage
qualifier-overflow = Überlast
qualifier-additive-correction = additive Korrektur
qualifier-future = künftig
qualifier-manufacturer-specific = herstellerspezifisch
qualifier-reserved = mit reservierter Erweiterung
qualifier-phase-l1 = Phase L1
qualifier-phase-l2 = Phase L2
qualifier-phase-l3 = Phase L3
qualifier-neutral = Neutralleiter
qualifier-l1-to-l2 = L1 gegen L2
qualifier-l2-to-l3 = L2 gegen L3
qualifier-l3-to-l1 = L3 gegen L1
qualifier-quadrant-1 = Quadrant 1
qualifier-quadrant-2 = Quadrant 2
qualifier-quadrant-3 = Quadrant 3
qualifier-quadrant-4 = Quadrant 4
qualifier-import-minus-export = Bezug minus Lieferung
qualifier-second-sensor = zweiter Sensor
qualifier-higher-resolution = höhere Auflösung
qualifier-both-directions = beide Richtungen
qualifier-unsigned = ohne Vorzeichen
qualifier-bit-field = Bitfeld
qualifier-to-the-meter = zum Zähler
qualifier-from-the-meter = vom Zähler

## Records

decode-function-maximum = Maximum
decode-function-minimum = Minimum
decode-function-error = im Fehlerzustand
decode-storage = Speicher { $number }
decode-tariff = Tarif { $number }
decode-profile = { $count ->
    [one] 1 Wert
   *[other] { $count } Werte
}
decode-profile-undated = Werte: { $count }. Ihre Zeitpunkte sind unbekannt, denn dem Telegramm fehlt ein eindeutiges Bezugsdatum
decode-profile-no-base = Werte: { $count }. Sie sind nicht gesetzt, oder dem Telegramm fehlt ein eindeutiger Bezugsstand
decode-profile-element = { $what }, Wert { $number }
decode-profile-unknown = nicht bekannt
decode-on-date = { $what } am { $date }
decode-subunit = Untereinheit { $number }
decode-months = { $number } Monat(e)
decode-years = { $number } Jahr(e)
decode-empty = (leer)
decode-no-data = keine Daten
decode-error-digits = Fehlerziffern statt einer Zahl: { $digits }
decode-not-a-number = unendlich, undefiniert oder zu groß
decode-not-set = nicht gesetzt
decode-flagged = { $value } ({ $flag })
decode-invalid-date = nicht gestellt oder kein gültiges Datum
decode-yearly = jedes Jahr am { $day }.{ $month }.
decode-too-many-extensions = mehr als zehn DIFEs oder VIFEs
decode-mismatch = Datentyp oder Einheit passt nicht zur Größe
decode-record-truncated = das Telegramm endet mitten in einem Datensatz
decode-reserved-length = der Längencode { $code } ist reserviert, daher ist der Rest nicht lesbar
decode-record-error = der Zähler meldet: { $code ->
    [1] zu viele DIFEs
    [2] Speichernummer nicht unterstützt
    [3] Untereinheit nicht unterstützt
    [4] Tarif nicht unterstützt
    [5] Funktion nicht unterstützt
    [6] Datenklasse nicht unterstützt
    [7] Datenlänge nicht unterstützt
    [11] zu viele VIFEs
    [12] unzulässige VIF-Gruppe
    [13] unzulässiger VIF-Exponent
    [14] VIF und DIF passen nicht zusammen
    [15] Aktion nicht unterstützt
    [21] keine Daten verfügbar
    [22] Überlauf
    [23] Unterlauf
    [24] Datenfehler
    [28] Datensatz endet zu früh
   *[other] Datensatzfehler { $hex }
}

## The pulse adapters' own records

decode-select-port = Port { $port } wählen
decode-protect = Schreibschutz einschalten
decode-change-nothing = nichts ändern, optische Diode einschalten
decode-unchanged = unverändert
decode-next-due-date = nächster Stichtag { $date }
decode-raw-pulses = { $count } Pulse vor der Bewertung, Einheit { $unit }
decode-tail-pulse-value = Pulswertigkeit
decode-tail-numerator = Multiplikator { $number }
decode-tail-denominator = Divisor { $number }
decode-tail-tariff = Tarifbetrieb für Port { $first } und { $second }
decode-tail-port = Port { $port }, { $long ->
    [1] lange Abtastung
   *[other] kurze Abtastung
}
decode-tail-contact = Kontakt { $port } { $closed ->
    [1] geschlossen
   *[other] offen
}

## Status

decode-status-fine = kein Fehler
decode-status-busy = beschäftigt
decode-status-application-error = Anwendungsfehler
decode-status-alarm = Alarm
decode-status-power-low = Versorgung schwach
decode-status-permanent-error = dauerhafter Fehler
decode-status-temporary-error = vorübergehender Fehler
decode-status-makers = Herstellerbits { $bits }
decode-status-second-input = Eingang 2
decode-status-protected = schreibgeschützt

## Telegrams in one line

decode-ack = Bestätigung
decode-request = An { $whom }: { $what }
decode-answer = Von { $whom }: { $what }
decode-address = Adresse { $address }
decode-address-selected = Adresse 253 (selektiertes Gerät)
decode-address-any = Adresse 254 (jedes Gerät)
decode-address-broadcast = Adresse 255 (alle, ohne Antwort)
decode-id = ID { $id }
decode-version = Version { $version }
decode-select = Selektion von { $device }
decode-deselect = Selektion aufheben
decode-initialize = initialisieren
decode-read = Daten anfordern
decode-read-alarms = Alarme anfordern
decode-application-reset = Anwendungsreset
decode-application-reset-with = Anwendungsreset mit Subcode { $code }: { $meaning }
decode-field-subcode = Subcode
decode-subcode-telegram = Telegramm { $number }
decode-subcode = { $kind ->
    [0] alle Daten
    [1] Nutzerdaten
    [2] einfache Abrechnung (PadPuls: kurze Antwort)
    [3] erweiterte Abrechnung (PadPuls: lange Antwort)
    [4] Abrechnung mit mehreren Tarifen
    [5] Momentanwerte
    [6] Lastmanagement
    [8] Installation und Inbetriebnahme (PadPuls: Monatswerte löschen)
    [9] Prüfung
    [10] Kalibrierung
    [11] Fertigung
    [12] Entwicklung
    [13] Selbsttest
   *[other] reserviert
}
decode-freeze = Zählerstände einfrieren
decode-set-baud = auf { $baud } Baud umschalten
decode-write = { $count ->
    [0] nichts schreiben
   *[other] schreibe { $changes }
}
decode-records = { $count ->
    [one] 1 Datensatz
   *[other] { $count } Datensätze
}
decode-more-follows = ein weiteres Telegramm folgt
decode-alarm = Alarmbits { $flags }
decode-unknown-ci = CI { $ci } mit { $count } Byte, nicht dekodiert
decode-unknown-function = unbekannte Funktion
decode-wake-up = Optische Wecksequenz: { $count } Byte { $byte }
decode-encrypted = verschlüsselte Daten (Sicherheitsmodus { $mode })
decode-short-header = das Telegramm endet mitten im Kopf
decode-application-error = Anwendungsfehler: { $code ->
    [0] ohne nähere Angabe
    [1] CI-Feld nicht unterstützt
    [2] Puffer zu lang, abgeschnitten
    [3] zu viele Datensätze
    [4] Datensatz endet zu früh
    [5] mehr als zehn DIFEs
    [6] mehr als zehn VIFEs
    [8] zu beschäftigt für eine Auslesung
    [9] zu viele Auslesungen
   *[other] Code { $hex }
}

## Broken frames and text

decode-noise = Störung: mit { $found } beginnt kein Telegramm
decode-broken = Fehlerhaftes Telegramm: { $reason }
decode-frame-truncated = es bricht nach { $have } von { $need } Byte ab
decode-frame-lengths = die beiden Längenbytes sind verschieden, { $first } und { $second }
decode-frame-too-short = die Länge { $length } lässt keinen Platz für C-, A- und CI-Feld
decode-frame-second-start = das vierte Byte ist { $found } statt 68
decode-frame-checksum = die Prüfsumme ist { $found }, die Bytes ergeben aber { $expected }
decode-frame-stop = wo laut Länge das Stoppbyte 16 stehen müsste, steht { $found }
decode-frame-trailing = nach dem Ende folgen noch { $count } Byte
decode-frame-too-long = { $count } Datenbytes sind mehr als die möglichen 252
decode-not-hex = „{ $word }“ ist nicht hexadezimal. Schreiben Sie jedes Byte mit zwei Ziffern 0–9 oder A–F.
decode-no-hex = Es sind keine Bytes angegeben. Geben Sie sie hexadezimal ein, etwa 10 5B FE 59 16.
decode-cannot-complete = Diese Bytes lassen sich nicht ergänzen. Geben Sie C- und A-Feld ein, etwa 5B FE, und für einen Langsatz danach CI-Feld und Daten.
decode-newer-log = Dieses Protokoll hat das Format { $format } und braucht ein neueres Pulseconf.

## The log

decode-log-opened = { $port } geöffnet
decode-log-lost = Die Verbindung wurde unterbrochen
decode-log-baud = Jetzt mit { $baud } Baud
decode-log-wake-up = Optische Wecksequenz aus { $byte }
decode-log-no-answer = Keine Antwort
decode-log-cancelled = Abgebrochen, während diese Bytes eintrafen
decode-log-echo = Echo der Anfrage
decode-log-noise = Störung
decode-log-collision = Mehr als ein Gerät antwortet

## Byte by byte

decode-field-single = Einzelzeichen
decode-field-start = Start
decode-field-length = Länge
decode-field-control = C-Feld
decode-field-address = A-Feld
decode-field-ci = CI-Feld
decode-field-id = ID
decode-field-manufacturer = Hersteller
decode-field-version = Version
decode-field-medium = Medium
decode-field-medium-and-units = Medium und Einheiten
decode-field-access = Zugriffszähler
decode-field-status = Status
decode-field-signature = Signatur
decode-field-data = Daten
decode-field-filler = Füllbytes
decode-field-checksum = Prüfsumme
decode-field-stop = Stopp
decode-field-no-frame = Kein Telegramm
decode-field-dif = { $count ->
    [1] DIF
   *[other] DIF, DIFE
}
decode-field-vif = { $count ->
    [1] VIF
   *[other] VIF, VIFE
}
decode-long-frame = Langsatz
decode-short-frame = Kurzsatz
decode-length = { $count } Byte ab dem C-Feld, zweimal gesendet
decode-repeated = wiederholt
decode-checksum-right = stimmt
decode-end = Ende des Telegramms
decode-untrusted = Teil eines fehlerhaften Telegramms, nicht dekodiert
decode-not-decoded = nicht dekodiert
decode-send = Daten senden
decode-response = Antwort mit Daten
decode-frame-count-bit = Telegrammfolgebit { $bit }
decode-alarm-waiting = ein Alarm liegt an
decode-buffer-full = nimmt keine Daten mehr an
decode-any = beliebig
decode-pattern = { $id }, wobei F für jede Ziffer steht
decode-not-encrypted = nicht verschlüsselt
decode-needs-key = verschlüsselt, ohne Schlüssel nicht lesbar
decode-filler = ohne Bedeutung
decode-step = in Schritten von { $amount }
decode-fixed-status = { $format ->
    [0] aktuelle Werte in BCD
    [1] aktuelle Werte, binär
    [2] gespeicherte Werte in BCD
   *[other] gespeicherte Werte, binär
}
decode-special-dif = { $dif ->
    [x0F] Herstellerdaten bis zum Ende
    [x1F] Herstellerdaten bis zum Ende; ein weiteres Telegramm folgt
   *[other] Anforderung aller Daten
}
decode-coding = { $code ->
    [0] keine Daten
    [1] Ganzzahl, 8 Bit
    [2] Ganzzahl, 16 Bit
    [3] Ganzzahl, 24 Bit
    [4] Ganzzahl, 32 Bit
    [5] Gleitkommazahl, 32 Bit
    [6] Ganzzahl, 48 Bit
    [7] Ganzzahl, 64 Bit
    [8] Auswahl zur Auslesung
    [9] 2 BCD-Ziffern
    [10] 4 BCD-Ziffern
    [11] 6 BCD-Ziffern
    [12] 8 BCD-Ziffern
    [14] 12 BCD-Ziffern
   *[other] variable Länge
}
decode-ci = { $ci ->
    [x50] Anwendungsreset
    [x51] Datensätze für das Gerät
    [x52] Selektion über die Sekundäradresse
    [x54] Zählerstände einfrieren
    [x55] Datensätze für das Gerät, höchstes Byte zuerst
    [x5A] Datensätze für das Gerät, kurzer Kopf
    [x5B] Datensätze für das Gerät, langer Kopf
    [x6E] Anwendungsfehler, kurzer Kopf
    [x6F] Anwendungsfehler, langer Kopf
    [x70] Anwendungsfehler
    [x71] Alarm
    [x72] variable Datenstruktur
    [x73] feste Datenstruktur
    [x74] Alarm, kurzer Kopf
    [x75] Alarm, langer Kopf
    [x76] variable Datenstruktur, höchstes Byte zuerst
    [x77] feste Datenstruktur, höchstes Byte zuerst
    [x78] Datensätze ohne Kopf
    [x7A] Datensätze, kurzer Kopf
   *[other] reserviert oder ein anderes Protokoll
}
