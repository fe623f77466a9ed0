readout-list-empty = The list names no input. Add a row for each, with its ID or primary address.
readout-freeze-unlisted = Devices that are not in the list are frozen too, and the journal does not get their earlier values.
billing-sheet = Billing
billing-due-date = Due date
billing-due-reading = Due-date reading
billing-time = Read at
billing-device = Device
billing-at = Address { $address }
billing-not-read = NOT READ. { $cause }
billing-unreadable = UNREADABLE. The counter or its unit is not valid: read the meter’s dial.
billing-due-unreadable = The due-date reading is unreadable.
billing-due-undated = The due-date reading has no date. Set the adapter’s clock.
billing-due-earlier = The due-date reading of { $stored } is from before the count was last set, and may be an earlier meter’s.
billing-due-converted = The due-date reading was stored in the earlier unit, { $unit }, and is converted. The adapter’s own record of it is off.
billing-due-clock = The device’s clock was not set, or is days off, so the due-date reading may be of any day.
billing-unclear = NO CLEAR READING. The meter announces no present total. A request before the reading may bring it: see its manual, and --request.
billing-unconfirmed = MAY BE ANOTHER’S. { $doubt }
output-way-rounds = Rounds can only be added to a CSV file: end its name in .csv.
rounds-bad-interval = “{ $typed }” is no interval. Give a whole number and its unit, such as 30s, 15m, 1h or 1d, up to a year.
rounds-bad-count = The number of rounds is a whole number from 1. Leave it empty to go on until you stop.
rounds-battery = Some battery meters ration their readings, for example to 96 a day. This interval makes { $readings } a day: see each meter’s data sheet.
rounds-need-file = With --json, the rounds need a file. Add --output and a name that ends in .csv.
rounds-no-file = Rounds cannot be added to { $path }, which is no regular file. Name a CSV file.
rounds-other-columns = { $path } has other columns than this readout, so nothing is added to it. Choose another name. The readouts of a list and of a scan cannot share a file.
rounds-other-dialect = { $path } has the separator and decimal mark of another language, so nothing is added to it. Choose another name, or set the language to “{ $language }”.
rounds-mended = { $path } ended in half a line from an interrupted round. That line was removed.
rounds-not-saved = { $cause } The readout has ended without its last round; the earlier ones are in the file.
rounds-round = Round { $round }: { $outcome }
rounds-no-port = { $cause } The next round opens the port again.
rounds-skipped = { $count ->
    [one] The round of { $from } is left out:
   *[other] { $count } rounds from { $from } to { $to } are left out:
} a round took too long, or the computer slept.
rounds-summary = { $rounds ->
    [one] 1 round
   *[other] { $rounds } rounds
}, { $incomplete ->
    [0] without a problem.
   *[other] { $incomplete } with a problem.
}
rounds-stopped = Stopped early: { $summary }

readout-once = &Read
readout-once-tip = Reads and checks the inputs of the open plan and of the last scan, without a new scan.
readout-freeze = Free&ze and read…
readout-freeze-tip = Has all devices store their counts at one moment, then reads the list.
readout-save = Sa&ve…
readout-save-tip = Saves the readings as XLSX, whose first sheet is for billing, or as CSV or JSON (Ctrl+S).
readout-used = Used
readout-plot-tip = Plots what this input has used.
readout-curve = Consumption: { $place }
readout-no-curve = From its second reading on, the consumption of an input is plotted here. Click a figure under Used to choose the input.
rounds-every = &Every
rounds-every-tip = The time from one round to the next, such as 30 s, 15 min, 1 h or 1 d.
rounds-count = Ro&unds
rounds-count-tip = How many rounds to make. Left empty, they go on until you stop them.
rounds-endless = no end
rounds-start = S&tart…
rounds-start-tip = Asks for a CSV file, and adds each round to it. What the file holds already is kept.
rounds-stop = S&top
rounds-stop-tip = Ends the rounds, and says if any are not in the file.
rounds-file = Add the rounds to
rounds-next = Next round at { $time }.
rounds-due = The next round waits for other work.
rounds-closing = Closing ends the rounds of the readout.
rounds-reading = A round is under way.
billing-exchange-unwritten = The exchange is not written yet: this is the old meter’s count. Apply the plan.
billing-meter-unwritten = The row’s reading is not written yet, so this is not the meter’s count. Apply the plan.
billing-meter-left = This may not be the count of the row’s meter. A check of the site says why.
billing-meter-unusable = The row’s dials cannot be held against the input, so its reading or exchange may not be written yet. A check of the site names the cell.
billing-other-id = MAY BE ANOTHER’S. The row gives the ID { $id }, which this input does not have. Apply the plan, or correct the row.
billing-other-pulse = The input counts { $pulse } a pulse, where the row says { $wanted }.
billing-below-setting = The count is below the { $reading } that it was set to: the adapter was reset or replaced, or has rolled over.
billing-below-due = The count is below its due-date reading: it was set or has rolled over since.
billing-register = Register
billing-register-faulty = NO CLEAR READING. The meter marks this count as faulty: see its records.
billing-register-twice = NO CLEAR READING. The meter sends two different values for this count: see its records.
billing-stored-undated = The meter gives no past date for the stored reading, so it may not be that of the due date.
billing-due-other-unit = The stored reading is { $due }, in another unit.
billing-negative = The count is negative. Compare it with the meter’s display.
register-unknown = “{ $typed }” is no register. Write it as the billing sheet does, such as total, tariff 1, subunit 2 or backward. If the column holds something else, leave it unused with --column "HEADER=note".
register-absent = The meter sends no register “{ $name }”. Use one of: { $names }.
register-none = This device has no register “{ $name }”. Empty the cell; an adapter’s inputs are named under input.
register-id = This would give the whole meter a new ID. Empty the cell; the number of the meter on its input belongs under meter_number.
register-moved = Row { $other } gives this address to a meter, so it names one meter before the run and another after. Give this row the same address as its meter’s row.
billing-all-named = Each of the meter’s counts has a row of its own.
billing-counts-missing = The meter’s answer is incomplete, so further counts may be missing.
billing-counts-unexplained = The meter sends further counts, whose meaning only its maker knows: see its records.
rounds-may-sleep = This computer cannot be kept awake ({ $cause }). Switch its sleep off.
rounds-left-out = Left out: { $count }.
rounds-left-over = { $path } has rounds that an earlier run could not add. Copy its lines into the file that they belong to, and delete it.
rounds-waiting = { $count ->
    [one] 1 round is
   *[other] { $count } rounds are
} kept in { $path }.
rounds-unkept = { $count ->
    [one] 1 round is
   *[other] { $count } rounds are
} in no file.
rounds-go-on = The rounds go on, and are added as soon as the file can be written.
rounds-caught-up = { $path } can be written again. Rounds that were waiting and are now in it: { $count }.
billing-subunit-energy = An electricity meter may send reactive or fed-in energy so: see its manual.
