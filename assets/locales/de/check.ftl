finding-kind-missing = Fehlt
finding-kind-stranger = Nicht gelistet
finding-kind-differs = Weicht vom Plan ab
finding-kind-address = Adresse
finding-kind-unit = Einheit
finding-kind-stopped = Zählt nicht
finding-kind-tariff = Tarif
finding-kind-clock = Uhr
finding-kind-due-date = Stichtag
finding-kind-error = Fehler
finding-kind-roll-over = Überlauf
finding-kind-reading = Stand
finding-missing = Unter { $address } antwortet nichts. Prüfen Sie die Leitung zu diesem Adapter; wurde er getauscht oder umadressiert, durchsuchen Sie den Bus und berichtigen Sie die Zeile.
finding-unread = Der Eingang ließ sich nicht lesen. { $cause }
list-other-device = Unter { $address } antwortet { $device }, nicht der gelistete Eingang. Ersetzt er diesen, berichtigen Sie die Zeile.
finding-stranger = { $model } mit der Primäradresse { $primary } steht nicht im Plan. Ergänzen Sie eine Zeile oder nehmen Sie das Gerät vom Bus.
finding-differs = { $differences } Schreiben Sie die Werte der Zeile oder berichtigen Sie den Plan.
finding-value = { $field } ist { $found }, nicht { $wanted }.
finding-other-model = Es ist ein { $found }, kein { $wanted }.
finding-reading-unwritten = Er zeigt { $found }; der Stand { $wanted } scheint also nicht geschrieben zu sein.
finding-shared-primary = Die Primäradresse { $address } ist mehrfach vergeben, { $who }. Geben Sie jedem Gerät eine eigene oder nummerieren Sie den Bus neu.
finding-shared-id = Die ID { $address } ist mehrfach vergeben, { $who }. Sprechen Sie ein Gerät über seine Primäradresse an und geben Sie ihm eine andere ID.
finding-shared-by = an { $ids }
finding-shared-unlisted = auch an ein nicht gelesenes Gerät
finding-crowded = Unter { $address } antworten mehrere Geräte. Durchsuchen Sie den Bus oder schließen Sie sie einzeln an, und geben Sie jedem eine eigene Adresse.
finding-factory-unit = Die Einheit ist noch die ab Werk, { $unit }. Geben Sie Pulswertigkeit und Stand des Zählers ein, sofern der Eingang nicht frei ist.
finding-unit-medium = Die Einheit { $unit } passt nicht zum Medium { $medium }. Berichtigen Sie, was falsch ist.
finding-stopped = Der Multiplikator ist 0, daher wird nichts gezählt. Geben Sie die Pulswertigkeit und den heutigen Stand ein.
finding-tariff = Im Tarifbetrieb speist ein Zähler beide Eingänge, doch ein Puls ist hier { $ours } und an Eingang { $input } { $theirs }. Geben Sie beiden die Pulswertigkeit des Zählers oder schalten Sie den Tarifbetrieb aus.
finding-clock-unset = Die Uhr ist nicht gestellt, daher wird kein Stichtag erreicht. Stellen Sie sie.
finding-clock-off = Die Uhr zeigt { $clock }, daher werden Stände zur falschen Zeit gespeichert. Stellen Sie sie.
finding-no-due-date = Es gibt keinen Stichtag, daher wird kein Abrechnungswert gespeichert. Geben Sie den nächsten ein.
finding-due-date-past = Der nächste Stichtag, { $date }, ist vorbei. Geben Sie den kommenden ein, etwa { $next }.
finding-storage-error = Das Gerät meldet einen Speicherfehler. Vergleichen Sie alle Werte mit dem Zähler und schreiben Sie sie neu.
finding-stored-values = Das Gerät meldet fehlerhafte Stichtags- oder Monatswerte ({ $flags }). Rechnen Sie nicht ungeprüft damit ab und tauschen Sie das Gerät, wenn es wieder auftritt.
finding-error = Das Gerät meldet: { $error }. Schlagen Sie das in seinem Handbuch nach.
finding-roll-over = Der Zähler steht auf { $reading }. Bei gleichem Verbrauch beginnt er in etwa { $days } Tagen wieder bei 0, nach { $end }. Wählen Sie eine größere Einheit.
finding-near-end = Der Zähler steht auf { $reading } und beginnt nach { $end } wieder bei 0. Sein Verbrauch ist nicht bekannt. Wählen Sie eine größere Einheit.
finding-dial = Das Zählwerk zeigt { $dial }, der Adapter { $count }.
finding-dial-other-quantity = Das lässt sich nicht vergleichen. Prüfen Sie, ob es der richtige Eingang ist, und setzen Sie dann Pulswertigkeit und Stand.
finding-dial-no-start = Sie liegen { $gap } auseinander. Der einst gesetzte Stand ist nicht bekannt, die Ursache daher auch nicht: Prüfen Sie mit dem Plan der Liegenschaft oder vergleichen Sie die Pulswertigkeit mit dem Typenschild. Setzen Sie dann den Stand.
finding-dial-below-start = Das Zählwerk steht unter den einst gesetzten { $start }. Es gehört zu einem anderen Zähler, oder der Zähler wurde gewechselt; erfassen Sie dann den Wechsel.
finding-dial-factor = Seit { $start } hat der Zähler { $flowed } gezählt und der Adapter { $counted }, das ist der Faktor { $factor }. Die Pulswertigkeit müsste { $right } sein, nicht { $pulse }. Prüfen Sie das Typenschild und setzen Sie dann Pulswertigkeit und Stand.
finding-dial-no-pulses = Seit { $start } gesetzt wurde, kam kein Puls an. Prüfen Sie Leitung und Pulsgeber und setzen Sie dann den Stand.
finding-dial-no-register = Die Anzeige zeigt { $dial }, und der Zähler sendet keinen Stand dieser Größe. Prüfen Sie, ob es der richtige Zähler ist, und sehen Sie seine Datensätze an.
finding-dial-lost = Seit { $start } gingen etwa { $pulses } Pulse ({ $gap }) verloren; kein üblicher Faktor erklärt das. Prüfen Sie Kontakt, Kabel, Abtastung und Batteriebrücke und setzen Sie dann den Stand.
finding-dial-extra = Seit { $start } wurden etwa { $pulses } Pulse ({ $gap }) zu viel gezählt; kein üblicher Faktor erklärt das. Suchen Sie nach Kontaktprellen, Störungen oder Rückfluss und setzen Sie dann den Stand.
finding-dial-register = Die Anzeige zeigt { $dial }, und der Zähler sendet { $counts }. Prüfen Sie, ob es der richtige Zähler und die richtige Anzeige ist.
check-no-counter = Dieses Gerät ({ $model }) sendet keinen Stand, mit dem sich eine Ablesung vergleichen ließe.
check-sound = { $inputs ->
    [one] 1 Eingang
   *[other] { $inputs } Eingänge
    } geprüft: ohne Befund.
check-incomplete = Das Geprüfte ({ $inputs }) ist ohne Befund, doch nicht jedes Gerät ließ sich lesen.
check-findings = { $inputs ->
    [one] 1 Eingang
   *[other] { $inputs } Eingänge
    } geprüft: { $count ->
    [one] 1 Befund
   *[other] { $count } Befunde
    }.
report-check-title = Prüfprotokoll
report-checked = gelesen
report-findings = Befunde
report-warnings = Warnungen
report-finding-count = { $count ->
    [one] 1 Befund
   *[other] { $count } Befunde
    }
report-warning-count = { $count ->
    [one] 1 Warnung
   *[other] { $count } Warnungen
    }
finding-tariff-meters = Im Tarifbetrieb zählt dieser Eingang Pulse des Zählers an Eingang { $input }, aber die beiden Zeilen nennen verschiedene Zähler. Schalten Sie den Tarifbetrieb aus oder geben Sie beiden Zeilen dieselbe Zählernummer.
