bus-scan = &Scan
bus-scan-tip = Searches the bus, and reads and checks what it finds. With a list, it also names strangers. Nothing is written.
bus-method = Scan b&y
bus-method-tip = By ID is faster, and tells apart devices that share a primary address. By primary address also finds older meters.
bus-all-bauds = All baud ra&tes
bus-all-bauds-tip = Searches at 2400, 300 and 9600 baud. That takes much longer.
bus-thorough = Thorou&gh
bus-thorough-tip = Tries the ID digits A to E even where nothing hints at them, and checks every answer and silence again.
bus-renumber = Fix &duplicate addresses…
bus-renumber-tip = Gives free primary addresses to the devices that share one, after a preview.
bus-address = Address
busy-scan = Scanning…
busy-readout = Reading all devices…
renumber-title = Fix duplicate addresses
renumber-list-incomplete = The scan reported problems, so the list may lack devices. Each new address is tried before it is given.
confirm-write = &Write
confirm-write-tip = Writes each change, then reads it back and compares.
file-readout = Readout

identify = &Identify
identify-tip = Finds the input of a meter: open a tap, and the row whose counter moves lights up. Reads the pulse inputs that the table shows, over and over, and writes nothing.
identify-stop = Stop &identifying
identify-stop-tip = Ends the reading (Esc). The rows stay lit.
identify-moved = moved { $moved }
identify-no-inputs = The table shows no pulse input. Other meters are not watched.
identify-none = No counter moved. Where a pulse is worth less than one count, it takes several pulses.
identify-done = { $count ->
    [one] One counter moved: { $moved }
   *[other] { $count } counters moved: { $moved }
}
busy-identify-first = Noting each counter. Wait with the tap…
busy-identify = Open the tap now. { $inputs ->
    [one] One input is
   *[other] { $inputs } inputs are
} read about every { $seconds } s.

table-filter = Filter
table-filter-hint = { $mac ->
    [1] Filter (Cmd+F)
   *[0] Filter (Ctrl+F)
}
table-filter-tip = Shows only the rows that have all these words. Enter goes on to the column titles.
table-shown = { $shown } of { $all }
table-no-match = No row has all these words.
table-sort = Sort by { $title }
table-sort-tip = Sorts by this column: upwards, downwards, then as it was.
table-copy = Copy tabl&e
table-copy-tip = Copies the titles and the rows that are shown, for a spreadsheet program (Ctrl+C in the table).
table-copied = { $rows ->
    [one] One row was copied.
   *[other] { $rows } rows were copied.
}
records-input = Input

log-notable = Only writes and problems
log-notable-tip = Hides the reads that went well, and the silences and collisions that belong to a scan.
log-notable-count = { $lines } shown. Export saves all lines.
log-notable-none = No writes and no problems so far.
