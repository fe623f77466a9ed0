# Die Leitung: was ihre Statistik zeigt, eine fehlgeschlagene Verbindung und der Leitungstest.

line-other-master = Ein anderer Master benutzt diesen Bus. { $count ->
    [one] 1 Anfrage kam
   *[other] { $count } Anfragen kamen
} nicht von uns. Halten Sie den Datenlogger an oder klemmen Sie ihn ab, und versuchen Sie es erneut.
line-other-master-short = Ein anderer Master benutzt diesen Bus.
line-noise = Auf der Leitung sind Störungen: { $count } Störbytes kamen von keinem Gerät. Halten Sie das Kabel von Starkstrom und Antrieben fern, prüfen Sie die Versorgung des Pegelwandlers und testen Sie die Leitung abschnittsweise.
line-noise-short = Auf der Leitung sind Störungen.
line-bad-contact = Wackelkontakt bei { $devices }: { $count } von { $requests } Anfragen bekamen keine saubere Antwort. Prüfen Sie dort die Klemmen und beobachten Sie sie mit dem Leitungstest.
line-bad-contact-short = Die Leitung hat einen Wackelkontakt und verliert Telegramme.
line-damage = Antworten von { $devices } kommen beschädigt an: { $count } von { $requests }. Prüfen Sie die Kabellänge und die Last am Pegelwandler, oder nehmen Sie eine niedrigere Baudrate.
line-damage-short = Auf dieser Leitung kommen Antworten beschädigt an.
line-habit-pause = { $device } hört nach seiner Quittung einen Moment lang nichts. Es bekommt eine Pause.
line-habit-busy = { $device } hört nach einem Reset einige Sekunden lang nichts. Das wird abgewartet.
line-habit-rest = { $device } ruht nach jeder Auslesung. Das wird abgewartet, bis zu zwei Minuten lang.
line-others = { $count } weiteren
line-at-address = Adresse { $address }
line-no-answer = Keine Antwort. { $cause }
line-no-clear-answer = Keine klare Antwort. { $cause }
line-job-ended = Der Auftrag wurde vorzeitig beendet. { $cause } Beheben Sie das und starten Sie ihn erneut: Er macht dort weiter, wo er aufgehört hat.
error-gateway-busy = Das Gateway { $port } ist belegt ({ $detail }). Schließen Sie das andere Programm oder halten Sie den Datenlogger an, der damit verbunden ist.
scan-lost = Bei { $at } ({ $baud } Baud) hat ein Gerät geantwortet und war danach nicht mehr erreichbar. Bringen Sie die Leitung in Ordnung und suchen Sie erneut.

trying-rate = Versuch mit { $baud } Baud …
trying-patiently = Versuch mit { $baud } Baud und langem Warten auf eine späte Antwort …
trying-wake-up = Wecken mit { $mode } bei { $baud } Baud, Versuch { $number } …
wake-up-found = Der Zähler antwortet nach dem Wecken mit { $mode }, bei { $baud } Baud.

observed-headline-silence = Keine Antwort.
observed-headline-noise = Es kamen nur Störungen zurück.
observed-headline-unclear = Keine klare Antwort.
observed-requests = { $count } Anfragen gingen an Adresse { $address }, mit { $bauds } Baud.
observed-requests-optical = { $count } Anfragen gingen an Adresse { $address }, mit { $bauds } Baud und dem Optokopf-Modus { $modes }.
observed-nothing = Kein einziges Byte kam zurück.
observed-echo = { $count } kamen als Echo zurück.
observed-answers = { $count } wurden beantwortet, aber nicht sauber oder nicht noch einmal.
observed-stray-bytes = { $count ->
    [one] 1 Störbyte kam
   *[other] { $count } Störbytes kamen
} von keinem Gerät.
observed-foreign = { $count ->
    [one] 1 Anfrage kam
   *[other] { $count } Anfragen kamen
} nicht von uns.
next-step-stop-other-master = Halten Sie den Datenlogger an oder klemmen Sie ihn ab, und versuchen Sie es erneut.
next-step-check-for-noise = Suchen Sie nach einem Kurzschluss, einer losen Klemme oder mehr Geräten, als der Pegelwandler speisen kann. Versuchen Sie es dann mit dem Gerät allein an einem kurzen Kabel.
next-step-press-button-and-turn-head = Drücken Sie die Taste am Zähler und versuchen Sie es sofort erneut. Hilft das nicht, ändern Sie die Lage des Kopfes: mittig aufsetzen, um ein Viertel drehen und abschatten. Ein Echo zeigt nur, dass der Kopf arbeitet.
next-step-check-head = Die meisten Köpfe hören ihr eigenes Licht; prüfen Sie also, ob dies die Schnittstelle des Kopfes ist. Drücken Sie dann die Taste am Zähler und ändern Sie die Lage des Kopfes: mittig aufsetzen und um ein Viertel drehen.
next-step-try-optical-head = Ein Echo ohne Antwort spricht für einen Optokopf: Lassen Sie Pulseconf die Weckfolge suchen. Ist dies ein Pegelwandler, prüfen Sie die zwei Adern zum Gerät.
next-step-try-any-address = Das Gerät hat vielleicht eine andere Adresse. Versuchen Sie 254 mit dem Gerät allein am Kabel, oder durchsuchen Sie den Bus.
next-step-check-gateway = Das Gateway ist erreichbar, aber sein Bus schweigt. Prüfen Sie, ob es auf die Baudrate der Geräte mit gerader Parität eingestellt ist, und dann die Adern des Busses.
next-step-try-all-rates = Das Gerät nutzt vielleicht eine andere Baudrate. Lassen Sie Pulseconf jede versuchen.
next-step-check-power-and-wires = Prüfen Sie, ob der Pegelwandler Strom hat, ob dies seine Schnittstelle ist und ob an den zwei Klemmen des Geräts etwa 36 V anliegen.

finding-kind-contact = Kontakt
finding-contact = Es hat nur { $answers } von { $requests } Anfragen sauber beantwortet. Prüfen Sie seine Klemmen und beobachten Sie es mit dem Leitungstest.

line-test-listening = Horchen auf andere Master und Störungen …
line-test-searching = Die Geräte werden gesucht …
line-test-round = Durchgang { $round } von { $rounds }
line-test-heard = Störbytes: { $strays }. Anfragen eines anderen Masters: { $foreign }.
line-test-location = Einbauort
line-test-answers = Antworten
line-test-repeats = Wiederholungen
line-test-damaged = Beschädigt
line-test-delay = Antwortzeit
line-test-verdict = Ergebnis
line-test-out-of = { $answers } von { $tries }
line-test-only-selected = { $count ->
    [one] 1 Gerät wurde nur selektiert, um seine Batterie zu schonen. Ob seine langen Antworten heil ankommen, zeigt eine Auslesung.
   *[other] { $count } Geräte wurden nur selektiert, um ihre Batterien zu schonen. Ob ihre langen Antworten heil ankommen, zeigt eine Auslesung.
}
line-test-sound = { $devices ->
    [one] Die Leitung und ihr Gerät sind in Ordnung.
   *[other] Die Leitung und ihre { $devices } Geräte sind in Ordnung.
}
line-test-unsound = { $count } von { $devices } Geräten { $count ->
    [one] ist
   *[other] sind
} nicht in Ordnung.
line-test-line-unsound = Die Leitung ist nicht in Ordnung, obwohl jedes gefragte Gerät geantwortet hat.
line-test-nobody = Es wurde kein Gerät zum Testen gefunden.
line-verdict-sound = in Ordnung
line-verdict-silent = keine Antwort
line-verdict-shared = mehrere Geräte
line-verdict-bad-contact = Wackelkontakt
line-verdict-damaged = beschädigte Antworten
line-verdict-late = antwortet zu spät
line-verdict-disturbed = von anderem Master gestört
