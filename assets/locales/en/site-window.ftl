## The pulse assistant

sheet-assistant = Pul&se assistant…
sheet-assistant-tip = Works out unit, multiplier, divisor and counter from what the meter’s label and dial say.
assistant-title = Pulse assistant, input { $input }
assistant-intro = Type what is printed on the meter. The settings that represent it appear here, the best first.
assistant-label = &Pulse value on the label
assistant-label-tip = As it is printed, with its unit. Leave it empty to set only the counter.
assistant-label-hint = 10 l   or   64 imp/kWh   or   0.01 m³/imp
assistant-dial = &Reading on the dial
assistant-dial-tip = With its decimals and its unit.
assistant-dial-hint = e.g. 45.120 m³
assistant-ct = Trans&former ratio
assistant-ct-tip = For an electricity meter behind a current transformer. It multiplies the pulse value and every dial. Leave it empty if the meter has the ratio programmed.
assistant-ct-hint = none, or e.g. 200/5 A
assistant-ct-alone = The ratio also multiplies what a pulse is worth. Give the pulse value too.
assistant-take-best = &Take
assistant-take-best-tip = Puts the recommended values on the sheet. Nothing is sent until you press Write.
assistant-take = Take
assistant-take-tip = Puts these values on the sheet. Nothing is sent until you press Write.

## Backups and the report

back-up = Bac&k up…
back-up-tip = Reads the device, and saves its settings as a file.
restore = Res&tore…
restore-tip = Writes a backup to this device or its replacement, after a preview.
restore-title = Restore a backup
restore-inputs = &Inputs
restore-inputs-tip = Restore all inputs, or one to the input of your choice.
restore-all = All, each to its own number
restore-one = Backup’s input { $from } to input { $to }
restore-counters = Restore the &counters too
restore-counters-tip = The saved counters lack all that was counted since. Without this, each input keeps its reading.
report = Re&port…
report-tip = Saves the commissioning report as a page to print, with the log as its appendix.
form-site = S&ite
form-site-tip = The building or customer.
form-technician = &Technician
form-technician-tip = Who did the work.
form-location = Location of input &{ $input }
form-location-tip = Where this input’s meter is.
form-save = &Save…
form-save-tip = Asks where to save the report.
file-backup = Backup
file-plan = Site plan

## The site plan

tab-plan = Plan
tab-plan-tip = Set up many inputs from one table.
tab-site = Site
plan-intro = A site plan has one row per input. Start one from the devices on the bus and fill it in here, or open a CSV, XLSX, ODS or XLS file. The whole plan is checked, and its changes are shown, before anything is written.
plan-open = Op&en plan…
plan-open-tip = Opens a plan, and checks it against the bus on the port chosen at the top. Nothing is written yet.
plan-apply = &Write plan…
plan-apply-tip = Writes and verifies every row that has changes.
plan-file = { $name }, { $rows ->
    [one] 1 row
   *[other] { $rows } rows
}
plan-row = Row
plan-row-tip = Shows this row’s changes.
plan-has-problems = { $count ->
    [one] The plan has 1 problem.
   *[other] The plan has { $count } problems.
} Nothing was written. Correct the marked cells, then press Preview changes.
plan-more-problems = … and { $count } more.
plan-more-tip = Opens another plan, saves under another name, or closes.
plan-checked = Preview of { $summary }
plan-check-again = To carry on, press Preview changes and write again. Finished rows are left as they are.
plan-tick-title = Set the counter
plan-tick = set to { $target }
plan-tick-tip = Your consent to set this counter, although nothing shows that the row’s reading is new. It holds until the plan is edited or checked again.
plan-tick-loses = A tick replaces the count { $count } with { $target }.
plan-tick-withdrawn = Without the tick: { $doubt }
plan-row-in-use = in other use
plan-undecided = { $count ->
    [one] 1 row cannot be decided, and keeps its counter.
   *[other] { $count } rows cannot be decided, and keep their counters.
} Each says what would settle it.
plan-confirm-nothing = Nothing is sent. The journal notes the rows that are right already, so that their readings are not written later.
plan-confirm-lowered = { $count ->
    [one] 1 counter goes
   *[other] { $count } counters go
} down by your consent:
plan-confirm-set = { $count ->
    [one] 1 counter is
   *[other] { $count } counters are
} set by your consent:

## A plan's columns

columns = Co&lumns
columns-tip = Shows what each column of the file is read as, and lets you change it.
columns-name = Column { $header }
columns-name-tip = What this column holds. Your choice is remembered for files with the same headers.
columns-unknown = Not known
columns-unit = Unit of { $header }
columns-unit-tip = The unit of the numbers in this column that have none of their own.
columns-unit-own = Unit as in file
columns-in-force = Remembered choices for these headers are in force: { $choices }
columns-forget = &Forget choices
columns-forget-tip = Reads every column as its header says, now and in future.
columns-changed = When all columns are right, press Preview changes.
column-address = Present address
column-input = Input
column-primary = New primary address
column-id = New ID
column-medium = Medium
column-unit = Unit
column-numerator = Multiplier
column-denominator = Divisor
column-counter = Adapter’s count
column-due-date = Next due date
column-clock = Clock
column-tariff = Tariff mode
column-sampling = Sampling
column-answer = Answer
column-pulse-value = Pulse value
column-ratio = Transformer ratio
column-reading = Reading
column-exchange-date = Date of the exchange
column-old-reading = Old meter’s reading
column-check-reading = Today’s dial
column-meter-number = Meter number
column-old-meter-number = Old meter’s number
column-model = Adapter model
column-location = Location
column-note = Note (not used)
column-format = Plan format
column-written = What was written
column-register = Register of a meter
column-request = Request before a reading

## The check of a site

busy-check-written = Checking what is mended…
findings-mended = { $kind }: Mended.
findings-mended-count = { $count } mended
findings-outdated = Devices have been written since they were read. Press Read to see what is left.
findings-not-rechecked = The findings on this device are as they were, since it could not be checked again. { $cause }
remedy-filled = The remedy is filled in, but not written. Look it over, then press Write.
clocks = Set all cloc&ks…
clocks-tip = Sets every clock that was found wrong to this computer’s time, after a question.
clocks-title = Set all clocks
clocks-question = { $count ->
    [one] 1 clock is wrong, and is
   *[other] { $count } clocks are wrong, and are
} set to this computer’s time, which is now { $time }. Make sure that this is right: the clock decides when billing values are stored.
clocks-set = Clocks set and verified: { $count } of { $total }.
dial = Today’s dial
dial-tip = What the meter shows now, with its decimals and its unit. It is only compared, not written.
dial-hint = e.g. 65.12 m³
dial-compare = Compare
dial-compare-tip = Reads the adapter, and says whether it agrees with the dial and, if not, why.
dial-agrees = The dial agrees with the adapter’s { $count }.
dial-remedy = Fill in remedy
dial-remedy-tip = Puts the values that agree with the dial on the sheet. Nothing is sent until you press Write.

## A meter exchange

exchange = Meter exchange…
exchange-tip = Sets the counter for a new meter, and records the old one’s last reading.
exchange-heading = Meter exchange, input { $input }
exchange-intro = Type both dials with their decimals and unit. The counter is set only while the adapter still shows the old meter’s count.
exchange-old-dial = &Old meter’s dial
exchange-old-dial-tip = The last reading of the meter that was taken out, with its decimals and its unit.
exchange-old-number = O&ld meter’s number
exchange-old-number-tip = For the journal and the report. It may stay empty.
exchange-new-dial = &New meter’s dial
exchange-new-dial-tip = What the new meter shows now, with its decimals and its unit.
exchange-new-dial-hint = e.g. 0.250 m³
exchange-new-number = N&ew meter’s number
exchange-new-number-tip = For the journal and the report. It may stay empty.
exchange-pulse = New &pulse value
exchange-pulse-tip = As on the new meter’s label, such as 10 l. Leave it empty if it stays the same.
exchange-pulse-hint = as before
exchange-takes-id = The new number becomes the &ID
exchange-takes-id-tip = Also gives the input the new meter’s number as its ID, by which the billing system may know it.
exchange-figures = For the journal
exchange-edits-stay = The edits on the sheet are no part of the exchange, and stay unwritten.
exchange-force = Exchange &although the count differs
exchange-force-tip = Needed when the adapter’s count is not the old meter’s. That count is then only in the journal.
exchange-write = &Write exchange
exchange-write-tip = Reads the count once more, records it, and sets the counter to the new dial.
plan-save-as-built = Save the plan: it now holds what was written.
dial-agrees-register = The dial agrees with the count that the meter sends.
plan-choose-sheet = Several sheets of this workbook would do as the plan. Which one is it?
plan-choose-sheet-tip = Opens this sheet. The others are left alone.
plan-more = More
plan-preview = Preview cha&nges
tab-site-tip = All inputs on the bus or in a list, with their readings and what is wrong.
site-intro = Scan to see what is on the bus, or open the site’s list to see what is missing too. Either reads and checks every input, and writes nothing.
site-list = Open &list…
site-list-tip = Opens a plan or a list of addresses, and reads and checks its inputs. Nothing is written.
site-list-flawed = { $count ->
    [one] The plan has a problem, and is compared only as far as it can be read. See the Plan tab.
   *[other] The plan has { $count } problems, and is compared only as far as it can be read. See the Plan tab.
}
site-list-unused = The open plan does not say where each input is, so it was not used. See the Plan tab.
site-plan = Start pla&n
site-plan-tip = Makes a plan with a row for each input that has answered, without asking the bus again.
site-more = &More
site-more-tip = The report, clocks, addresses, Identify, freeze and rounds.
site-rounds = Rounds
site-rounds-tip = Shows or hides the rounds, which read the site at intervals, and their plot.
site-options = Scan options
site-options-tip = Shows or hides how the bus is searched, and the request that meters are sent.
site-request = Request
site-request-tip = reset, reset HH or B1: sent before each reading to every meter whose row names none, and never to an adapter.
site-findings = &Findings only
site-findings-tip = Shows only the rows with a finding or a note, and those that were mended.
site-open-tip = Opens this input’s sheet, with the remedy of a finding filled in. Nothing is written yet.
site-next = Next row
site-next-tip = Opens the sheet of the next row that the site’s table shows (F8).
site-meter-number = Meter no.
site-pulse = Pulse
site-time = Read at
site-sound = in order
site-state = State
site-partial = The reading ended early, so not everything is checked. Press Read.
status-busy = Other work is under way, so this was not begun. Wait for it to end, or cancel it.
top-nothing = Nothing is open yet.
top-inputs = { $count ->
    [one] 1 input
   *[other] { $count } inputs
}
top-findings = { $count ->
    [0] no findings
    [one] 1 finding
   *[other] { $count } findings
}
top-incomplete = not fully checked
plan-preview-tip = Reads the devices, and shows what Write plan would change. Without unsaved edits, a file that has changed is read again.
site-as-above = see its first row
findings-save-old = &Save the earlier values
findings-save-old-tip = Saves the values from before those writes.
