# Die Leitung: späte Antworten, die Baudrate und was beim Auslesen fehlt.

note-late-answer = Eine Antwort kam verspätet. An dieser Schnittstelle wird nun auf jede Antwort { $wait } ms länger gewartet.
bus-no-primary = keine
telegram-not-decoded = Telegramm { $number } wird nicht dekodiert: { $what }

confirm-baud = Nach dem Umschalten antwortet { $device } womöglich nur noch mit { $baud } Baud. Schaffen Pegelwandler oder Kabel diese Rate nicht, ist das Gerät unerreichbar und lässt sich von hier nicht zurückschalten.
confirm-baud-gateway = Die Rate des Busses ist im Gateway eingestellt und bleibt, wie sie ist. Nach dem Umschalten antwortet { $device } womöglich erst wieder, wenn das Gateway auf { $baud } Baud steht, und nie mehr, wenn ihm diese Rate fehlt. Das Ergebnis lässt sich nicht prüfen.
confirm-baud-yes = Rate &umschalten
confirm-baud-yes-tip = Teilt dem Gerät die neue Rate mit.
done-baud-sent = Das Umschalten auf { $baud } Baud wurde gesendet, nicht geprüft. Stellen Sie das Gateway auf diese Rate und lesen Sie das Gerät.
error-baud-unacknowledged = Das Umschalten auf { $baud } Baud wurde gesendet, nicht geprüft, und das Gerät hat es nicht bestätigt. Antwortet es nicht mehr, stellen Sie das Gateway auf diese Rate.
error-baud-stranded = Das Umschalten wurde gesendet, und das Gerät antwortet nun weder mit { $new } noch mit { $old } Baud. Versuchen Sie es mit einem Pegelwandler für { $new } Baud an einem kurzen Kabel.
note-habit-pause = Ein Zähler hört nach seiner Quittung einen Moment lang nichts. An diesem Anschluss folgt jetzt auf jede eine Pause.
note-habit-busy = Ein Zähler hört nach einem Reset einige Sekunden lang nichts. An diesem Anschluss wird das jetzt abgewartet.
note-habit-rest = Ein Zähler ruht nach jeder Auslesung. An diesem Anschluss wird das jetzt abgewartet, bis zu zwei Minuten lang.
note-habit-waiting = Ein Zähler ist verstummt und ruht vielleicht. Es wird höchstens { $seconds } s auf ihn gewartet.
note-habit-waiting-busy = Ein Zähler schweigt nach einem Reset und ist vielleicht beschäftigt. Es wird höchstens { $seconds } s gewartet.
