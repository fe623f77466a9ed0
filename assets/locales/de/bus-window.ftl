bus-scan = &Suchen
bus-scan-tip = Durchsucht den Bus, liest und prüft, was er findet. Mit einer Liste nennt es auch Fremde. Nichts wird geschrieben.
bus-method = Suche &nach
bus-method-tip = Die Suche nach ID ist schneller und trennt Geräte mit gleicher Primäradresse. Die nach Primäradresse findet auch ältere Zähler.
bus-all-bauds = Alle Baud&raten
bus-all-bauds-tip = Sucht mit 2400, 300 und 9600 Baud. Das dauert deutlich länger.
bus-thorough = &Gründlich
bus-thorough-tip = Probiert die ID-Ziffern A bis E auch dort, wo nichts auf sie hindeutet, und prüft jede Antwort und jede Stille erneut.
bus-renumber = &Doppelte Adressen beheben…
bus-renumber-tip = Gibt Geräten mit gleicher Primäradresse nach einer Vorschau freie Adressen.
bus-address = Adresse
busy-scan = Suche läuft…
busy-readout = Alle Geräte werden ausgelesen…
renumber-title = Doppelte Adressen beheben
renumber-list-incomplete = Die Suche hat Probleme gemeldet, daher können in der Liste Geräte fehlen. Jede neue Adresse wird vor der Vergabe geprüft.
confirm-write = &Schreiben
confirm-write-tip = Schreibt jede Änderung, liest sie zurück und vergleicht.
file-readout = Auslesung

identify = Identifi&zieren
identify-tip = Findet den Eingang eines Zählers: Öffnen Sie einen Hahn, und die Zeile, deren Stand sich bewegt, leuchtet auf. Liest immer wieder die Pulseingänge, die die Tabelle zeigt, und schreibt nichts.
identify-stop = Identifi&zieren beenden
identify-stop-tip = Beendet das Lesen (Esc). Die Zeilen bleiben markiert.
identify-moved = bewegt: { $moved }
identify-no-inputs = Die Tabelle zeigt keinen Pulseingang. Andere Zähler werden nicht beobachtet.
identify-none = Kein Zählerstand hat sich bewegt. Ist ein Puls weniger wert als ein Zählschritt, braucht es mehrere Pulse.
identify-done = { $count ->
    [one] Ein Zählerstand hat sich bewegt: { $moved }
   *[other] { $count } Zählerstände haben sich bewegt: { $moved }
}
busy-identify-first = Die Zählerstände werden notiert. Warten Sie noch mit dem Hahn…
busy-identify = Öffnen Sie jetzt den Hahn. { $inputs ->
    [one] Ein Eingang wird
   *[other] { $inputs } Eingänge werden
} etwa alle { $seconds } s gelesen.

table-filter = Filter
table-filter-hint = { $mac ->
    [1] Filter (Cmd+F)
   *[0] Filter (Strg+F)
}
table-filter-tip = Zeigt nur die Zeilen, die alle diese Wörter enthalten. Die Eingabetaste führt zu den Spaltentiteln.
table-shown = { $shown } von { $all }
table-no-match = Keine Zeile enthält alle diese Wörter.
table-sort = Nach { $title } sortieren
table-sort-tip = Sortiert nach dieser Spalte: aufsteigend, absteigend, dann wie zuvor.
table-copy = Tabelle kop&ieren
table-copy-tip = Kopiert die Titel und die gezeigten Zeilen für eine Tabellenkalkulation (Strg+C in der Tabelle).
table-copied = { $rows ->
    [one] Eine Zeile wurde kopiert.
   *[other] { $rows } Zeilen wurden kopiert.
}
records-input = Eingang

log-notable = Nur Schreibvorgänge und Probleme
log-notable-tip = Blendet gelungene Lesevorgänge aus, ebenso Stille und Kollisionen, die zu einer Suche gehören.
log-notable-count = { $lines } gezeigt. Der Export speichert alle Zeilen.
log-notable-none = Bisher keine Schreibvorgänge und keine Probleme.
