## The pulse assistant

assistant-no-pulse-value = “{ $typed }” is no pulse value. Write it as on the label, with its unit: 10 l, 0.01 m³/imp or 64 imp/kWh.
assistant-no-reading = “{ $typed }” is no reading. Write the dial’s number and its unit, such as 45.120 m³ or 78346 kWh.
assistant-no-unit = “{ $typed }” does not say of what. On water meters K is usually the litres per pulse; if the data sheet agrees, add the unit, as in 10 l.
assistant-doubtful-unit = “{ $symbol }” in “{ $typed }” can be read in more than one way: M is mega and m is milli, and G may be gallons. Write it in l, m³, kWh, MJ or kg.
assistant-foreign-unit = “{ $typed }” is in gallons or cubic feet, which no adapter can count exactly. Convert it to litres: a US gallon is 3.785411784 l, an imperial one 4.54609 l, a cubic foot 28.316846592 l.
assistant-no-ratio = “{ $typed }” is no transformer ratio. Write both currents, as in 200/5 A, or the factor, as in 40.
assistant-two-ratios = The pulse value names a transformer ratio too. Give it only once.
assistant-ratio-not-electric = A transformer ratio applies only to an electricity meter. Leave it out.
assistant-ratio = With the transformer ratio of { $ratio } that is { $result }.
assistant-ambiguous = “{ $typed }” is ambiguous: the mark may separate thousands or decimals. Write { $large } or { $small }.
assistant-two-quantities = Pulse value and reading are of different quantities. Give both in the unit of the dial.
assistant-other-unit = The input counts in { $unit }, which is another quantity. Give the pulse value too.
assistant-out-of-range = { $model } has no unit that comes near these values. Check their units and zeros.
assistant-pulse = One pulse is { $pulse }.
assistant-pulse-rate = One pulse is { $pulse }: { $count } pulses per { $symbol }.
assistant-reading = The meter reads { $reading }.
assistant-reading-decimals = The meter reads { $reading }: the mark is taken as a decimal mark, so this is not { $large }.
assistant-needs-pulse-value = Enter the pulse value too. It decides which units are possible.
assistant-nothing-exact = Nothing represents these values exactly on this model.
assistant-range = Shows steps of { $unit }, and runs to { $highest }.
assistant-range-short = Shows steps of { $unit }, but starts again at 0 after only { $highest }.
assistant-pulse-error = Counts { $error } { $direction } per 1000 pulses ({ $percent } %).
assistant-reading-error = Starts with { $error } { $direction }, as it cannot hold the reading exactly.
assistant-too-much = too much
assistant-too-little = too little
assistant-proposal = { $number }. { $summary } ({ $verdict })
assistant-exact = exact
assistant-inexact = not exact
exchange-title = Exchange
exchange-old-meter = Old meter
exchange-new-meter = New meter
exchange-old-reading = Old dial
exchange-adapter-reading = Adapter’s count
exchange-difference = Difference
exchange-needs-reading = An exchange needs the new meter’s reading too.
exchange-not-old = The input shows { $count }, not the old meter’s { $old }. The exchange may have been written already, or belong to another input.

## Files

file-too-large = { $path } is too large: the limit is { $megabytes } MB. Check that it is the right file, or split it.
file-newer = The file has format { $format }, from a newer Pulseconf; this one reads format { $known }. Update Pulseconf.

## Backups

backup-name = { $model } { $ids }, saved on { $day }
backup-unreadable = { $path } cannot be used as a backup. { $cause }
backup-malformed = Line { $line }: { $cause }. Mend that line, or choose a file that Pulseconf has saved as a backup.
backup-unknown-model = The model “{ $model }” is not known. It may need a newer Pulseconf.
backup-inputs = It must list inputs from 1 to { $max }, each once and in order.
backup-at-input = Input { $input }, { $text }
backup-no-such-input = The backup has no input { $input }.
backup-input-left = Input { $input } of the backup is not restored: this address reaches no such input.
backup-field-left = { $field } ({ $value }) is not restored: this model cannot set it.
backup-field-shared = { $field } ({ $value }) is not restored: this model has one for several inputs, and takes the first.
backup-takes-ids = The device takes over the saved IDs. The device that they were saved from must not stay on the same bus.
backup-set-counter = Set the counter afterwards.
backup-counters-kept = The saved counters are not restored.
backup-counters-restored = The saved counters are restored. They lack all that was counted since the backup.
backup-saved = The backup is in { $path }: { $backup }.
backup-partial = This address reaches only some inputs of the device. Use 254 for a backup of all.
backup-confirm = This writes the backup of { $backup } to { $device }.

## Plans: the file

plan-at-row = Row { $row }: { $text }
plan-at-cell = Row { $row }, column { $column }: { $text }
plan-cell-present = { $cell } (at present { $value })
plan-too-large = The plan is too large: the limits are { $megabytes } MB and { $rows } rows. Split it.
plan-no-header = No header was found. One of the first rows must name the columns, “address” among them, separated by commas, semicolons or tabs.
plan-no-rows = The plan has no rows below its header.
plan-open-quote = Row { $row }: a quotation mark is never closed, and swallows the rows below. Close or remove it.
plan-too-many-cells = It has more cells than the header. Put values that hold the separator, such as a decimal comma, in quotation marks.
plan-column-twice = There is already a column for “{ $name }”. Leave one unused: choose “note” above it in the window, or add --column "#{ $position }=note".
plan-column-misspelt = This header is not known, but close to “{ $name }”. Say what it is, above the column in the window or with --column "{ $header }={ $name }"; “note” leaves it unused.
plan-column-unused = The column “{ $header }” is not known, and is not used.
plan-column-doubtful = This header is not known, but close to “{ $name }”, and may say more about its numbers. Say what they are and in which unit, above the column in the window or as in --column "{ $header }=reading ({ $unit })"; “note” leaves it unused.
plan-column-hidden = The column “{ $header }” is hidden, and is used all the same.
plan-no-address-column = No header says where each input is, such as “address”, “Secondary address” or “M-Bus address”. Say which column does, above it in the window or with --column "HEADER=address".
plan-nothing-used = None of the file’s values would be written, since these columns are not known: { $headers }. Say what they are, above each in the window or with --column "HEADER=name".
plan-choice-no-header = The file has no column “{ $header }”. Its headers are: { $headers }.
plan-choice-no-name = “{ $name }” is no column of a plan. Use one of: { $names }.
plan-rows-struck = { $count ->
    [one] Row { $rows } is struck out, or a cell of it is, and is used all the same. Delete what is not meant.
   *[other] The rows { $rows } are struck out, or cells of them are, and are used all the same. Delete what is not meant.
    }
plan-rows-hidden = { $count ->
    [one] Row { $rows } is hidden, and is used all the same. Delete it if it is not meant.
   *[other] The rows { $rows } are hidden, and are used all the same. Delete those that are not meant.
    }
plan-totals-written = Row { $row } looks like a row of totals, but names an input, and is used. Delete it if it is no meter.
plan-totals-either = It is labelled like a total, and names an input. Delete it if it is a total. If it is a meter, name its medium or give it another label.
plan-column-headless = Cells without a header are not used, such as “{ $cell }” in row { $row }.
plan-column-uncertain = In a list that Pulseconf did not make, this header need not mean “{ $meaning }”, and nothing is written on a guess. If it does, say so above the column in the window, or with --column "{ $header }={ $name }". To leave it unused, say --column "{ $header }=note".

## Plans: the cells

plan-no-address = The address is empty, or only a word. Enter the input’s present primary address or ID.
plan-reserved-address = “{ $typed }” is no primary address of a device. If it is an ID, write it as { $id }.
plan-rounded = “{ $typed }” is a number that the spreadsheet has shortened. Format the column as text, and type it again.
plan-no-input = “{ $typed }” is no input. Use 1 to 4.
plan-no-model = “{ $typed }” is no model. Use one of { $names }, or empty the cell.
plan-no-sheet = The workbook has no visible sheet “{ $sheet }”. Use one of: { $sheets }.
plan-no-inputs = No row below the header names an input. Fill in each one’s primary address or ID.
plan-no-sheets = This is a text file, which has no sheets. Leave out --sheet.
plan-which-input = The address reaches several inputs of { $device }. Say which one.
plan-ambiguous-date = “{ $typed }” is ambiguous: the order of day, month and year depends on the country. Write it like 2027-12-31 or 31.12.2027.
plan-clock = “{ $typed }” would be out of date when it is written. Use “now”.
plan-two-readings = The counter column holds a reading too. Keep one of them.
plan-counter-needs-unit = Beside a pulse value, the unit of this count is open. Fill in the unit, or write the reading with its unit, such as 45.120 m³.
plan-two-units = The header says { $header }, and the row’s unit says { $cell }. Write the unit into the cell itself.
plan-ratio-needs-units = A transformer ratio multiplies a pulse value and a reading that have their units, not a bare count, multiplier or divisor. Write them as on the meter, such as 10000 imp/kWh and 123.4 kWh.
plan-bare-unit = As the adapter’s unit, this would change what a pulse is worth from { $from } to { $to }, and the row names no pulse value. If it is the dial’s unit, write it after the reading instead. If the change is meant, add the pulse value, or write { $unit }.
plan-inexact = { $model } cannot represent this exactly. The nearest is: { $nearest }. { $errors } To accept that, enter these values in place of pulse value and reading.
plan-disagrees = { $value } does not agree with the row’s pulse value and reading, which give: { $derived }. Empty one or the other.

## Plans: rows against each other and the bus

plan-same-input = Row { $other } is for the same input. Keep one row per input.
plan-used-twice = { $value } is used twice: the input of row { $other } gets or keeps it too.
plan-contradiction = { $value } contradicts { $theirs } in row { $other }. Both inputs are on one device, which has one value for them.
plan-id-circle = This row and row { $other } pass IDs round in a circle, so two inputs would have the same for a while. Move one to a free ID first.
plan-swap-unknown = The rows swap primary addresses, and neither the devices nor this computer’s journal show whether that was done before. If { $id } is the input that this row means, put that ID in the address column.
plan-choose-another = Choose another.
plan-unconfirmed = The row’s input is not at { $old }. At { $new } is { $device }, but nothing shows that an earlier run moved it there, so nothing is sent to it. If it is the right one, put its ID { $id } in the address column.
plan-other-device = This row was written to the input with the ID { $known }, but now { $found } answers. Check that this is the plan’s site. If the adapter was replaced, put its ID { $id } in the address column, and today’s dial under check_reading; for another site, use a folder or a plan with its own file name and locations.
plan-other-meter = On { $day } the input was set for the meter { $set }, and the row names { $listed }.
plan-in-use = Already in use for something else: { $model }, { $medium }, at { $reading }.
plan-in-use-heading = { $count ->
    [one] 1 input is
   *[other] { $count } inputs are
    } in use for another medium or model. Check that this is the plan of this site.

## Plans: the run

plan-counter-kept = The reading { $target } was written before. The counter is now at { $count }, and is left as it is.
plan-counter-left = The count stays at { $count }, and nothing of the row’s meter is written.
plan-counter-checked = The row has a dial under { $column }, so its reading is an earlier one.
plan-exchange-left = Check both dials. If they are right, put the new meter’s dial of today under { $column }, and use --set-counters or tick the row.
plan-exchange-made = An exchange with this old dial has been written, and the input has not simply counted on from { $target }.
plan-exchange-renamed = The input has the new meter’s ID already, so the exchange may have been written.
plan-counter-unknown = Nothing shows whether it was set to { $target } and has counted on.
plan-counter-lowered = The counter goes down, from { $count } to { $target }.
plan-counter-passed = The input has been at { $highest } before, so { $target } may be an old reading. It was last set to { $last }, on { $day }.
plan-counter-fallen = It was set to { $target } on { $day }, and is now below that: the adapter was reset or replaced, or has rolled over.
plan-counter-replaced = This adapter took over the ID of another on { $day }, and { $target } was that one’s reading.
plan-counter-settle = Put today’s dial under { $column }, and use --set-counters or tick the row: the dial is written unless it agrees. For a new meter, enter the old one’s last dial under old_reading.
plan-counter-overtaken = The input was set on { $day } by other work than this row, whose pulse value or ID may be the old meter’s. They are not written. Correct or empty them; if they are meant, use --set-counters or tick the row.
plan-address-not-freed = Not written: row { $other } failed, and its input still has this row’s new address.
plan-not-siblings = Not written: row { $other } gave this primary address to another device.
plan-overwritten = “{ $field }” was overwritten by another row: its input is on the same device, which has one value for both. Make the rows agree.
plan-reading-devices = Reading the devices
plan-confirm = { $count ->
    [one] This writes 1 row.
   *[other] This writes { $count } rows.
    }
plan-needs-yes = A plan writes to every device that it lists.
plan-needs-unit = “{ $typed }” has no unit. Write it in the cell or the header, or say it as in --column "{ $header }=reading (m³)". If it is a bare count of the adapter’s units, say --column "{ $header }=counter".
plan-run-again = Apply the plan again to carry on. Finished rows are left as they are.
report-saved = The report is in { $path }.

## The report

report-title = Commissioning report
report-site = Site
report-technician = Technician
report-time = Time
report-port = Port
report-program = Program
report-summary = { $count ->
    [one] 1 input: { $states }
   *[other] { $count } inputs: { $states }
    }
report-overview = Overview
report-number = No.
report-row = plan row
report-location = Location
report-pulse = One pulse
report-reading = Reading
report-state = Result
report-details = Values before and after
report-before = before
report-after = after
report-legend = Changed values are bold; a dash is a value that is not set or was not read. “Verified” means that the input was read back after writing, and held the values.
report-log = Appendix: telegram log
report-sign-technician = Date, signature of the technician
report-sign-customer = Date, signature of the customer
report-address = Address { $address }
report-input = { $device }, input { $input }
report-pending = not yet written
report-written-earlier = written earlier, verified
report-counter-left = counter to be checked
report-unconfirmed = device to be checked
report-written-at = Written on { $time }.
plan-written-damaged = This cell is no longer as Pulseconf wrote it. Take it from a copy of the plan, or empty it; the row then forgets what was written.
plan-written-elsewhere = This row was written to the input with the ID { $known }, but now names another. If that input is meant, put its ID in the address column. If the row was copied for another one, empty this cell.
plan-empty-written = For another meter, also empty the row’s cell under “written”.
plan-left-over = { $errors } That is less than one pulse.
plan-as-built-saved = The plan as it was written is in { $path }. Pass that file on.
plan-either-device = This row was written to the input with the ID { $known }, which has moved, and now { $found } answers at the row’s address. Put the ID of the one that is meant in the address column.
plan-several-sheets = Several sheets would do as the plan: { $sheets }. Say which, as in --sheet "{ $first }".
plan-columns-read = The columns are read as: { $columns }.
plan-is-readout = This is a readout, whose values are not meant to be written. It serves as the list for another readout. To write or check, start a plan from a scan.
plan-rows-left-out = { $count ->
    [one] Row { $rows } is no input, and is left out.
   *[other] { $count } rows are no inputs, and are left out: { $rows }.
}
plan-second-header = It gives a column another unit or name than the header does, and a list has only one header. Write the units into the cells below it and delete this row, or make two lists.
plan-second-table = It heads a second table with other columns, and a list has only one header. Give both tables the same columns and delete this row, or make two lists.
plan-sheet-taken = The sheet “{ $sheet }” is read. These are not: { $others }.
plan-other-meter-settle = Correct the row’s meter number. If it is right, put today’s dial under both reading and check_reading, and apply the plan.
plan-counter-settle-pulse = The input also has another pulse value than the row. If the input’s is right, correct the row. Otherwise put today’s dial under reading and under { $column }, and use --set-counters or tick the row. For a new meter, enter the old one’s last dial under old_reading.
plan-column-second-address = Another column already says where each input is. If the list has two inputs side by side, put each in a row of its own. If this is no other input, say above it in the window, or as in --column "#{ $position }=note", what it is: “note” leaves it unused, and “id” or “primary” writes it as the new address.
plan-numbering-either = Its cells count 1, 2, 3, and may only number the columns. If they do, delete the row. If it is a meter, move it below another row or give it a location in words.
plan-numbering-read = Row { $row } may only number the columns, but names an input, and is used. Delete it if it is no meter.
plan-column-may-find = If it is the ID that finds the input, say --column "{ $header }=address".
plan-column-doubtful-pulse = This header is close to “{ $name }”, but does not say for certain what its numbers are. Say which way round they are, above the column in the window or as in --column "{ $header }={ $name } ({ $unit }/imp)" or "{ $header }={ $name } (imp/{ $unit })"; “note” leaves it unused.
plan-pulse-either-way = This may be { $typed } { $unit } a pulse, or { $typed } pulses per { $unit }. Write the unit as { $unit }/imp or imp/{ $unit } in the row, or for all rows say --column "{ $header }=pulse_value ({ $unit }/imp)" or "{ $header }=pulse_value (imp/{ $unit })".
plan-counter-set-lower = It was last set to { $last }, on { $day }, and nothing shows that it was set to { $target } since.
plan-counter-bare = The row’s count has no unit, and other work has set the input on { $day }. In today’s unit it is { $target }, which need not be what was meant.
plan-exchange-other-meter = The exchange may belong to another input.
plan-counter-doubtful = Doubtful: the row would set the count from { $count } to { $target }.
plan-counter-drops = The input was started at { $start }, and the { $counted } that it has counted since would be dropped.
plan-counter-old-start = The row was written to another adapter before, with this same reading, and the meter may have run on since.
plan-counter-stopped = The input’s multiplier is 0, so it has missed whatever the meter has counted.
plan-counter-damaged = The history does not say for sure what the input counts. { $damage }
plan-counter-after-loss = It may lack pulses, and the dial under { $column } does not show that it is right.
plan-counter-write-dial = If the dial under { $column } is today’s, use --set-counters or tick the row to write it.
plan-counter-unfit-dial = The dial under { $column } cannot follow the row’s reading of { $target }. Correct the one that is out of date, or empty it. If the meter was exchanged, enter the old one’s last dial under old_reading.
plan-counter-spare-settle = Put today’s dial under { $column }, and apply the plan.
plan-counter-from-dial = Today’s dial, { $dial }, is written in place of the row’s reading.
plan-exchange-ahead = The date of the exchange is still to come.
plan-exchange-ahead-settle = Apply the plan once the meter is exchanged, or correct the date.
plan-exchange-carried = The exchange was made before today, so the pulses beyond the old dial are added to the new meter’s reading.
plan-no-exchange-date = “{ $typed }” is not used as the date of the exchange. Write it as 2026-05-31 or 31.05.2026.
plan-no-such-row = The plan has no input in row { $row }. Rows are numbered as in the spreadsheet, with the header’s row.
plan-no-row-at = No row that is asked for has its input at the address { $address }. Name the row with --row, or leave --address out.
plan-ask-doubtful = Answer yes only if the row’s reading is what the dial shows today.
plan-lowered-heading = These counts go down:
loss-counted = The count may lack the { $amount } that the input had counted: they were dropped when it was set on { $day }.
loss-unknown = The count may be wrong: on { $day } it was set to an old reading, or its pulse value was changed, without today’s dial.
loss-settle-row = Put today’s dial under { $column }, and apply the plan. If the dial disagrees, use --set-counters or tick the row to write it.
loss-settle = Check the input against today’s dial, and write that if it disagrees.
finding-kind-dropped = Pulses dropped
plan-counter-no-old-dial = The row names an old meter without its last dial, so the exchange may not have been made.
plan-counter-used-dial = The dial under { $column } has been used before. Put today’s there, and use --set-counters or tick the row.
plan-counter-behind = The count is behind the dial of { $dial }. To write that, use --set-counters or tick the row.
