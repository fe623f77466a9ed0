# A control's label has & before its Alt letter. Its tooltip is the message of the same id with -tip.

## Top bar

port = P&ort
port-tip = The serial port of the level converter or optical head, or a gateway as tcp://host:port or udp://host:port.
port-hint = COM3, tcp://…
port-list = Known ports
port-list-tip = The ports of this computer, those used before, and the simulated buses.
port-recent = used before
baud = &Baud
baud-tip = The rate to talk at. Auto tries 2400, 300 and 9600.
baud-auto = auto
address = &Address
address-tip = 254 for the only device on the cable, a primary address from 0 to 250, or an ID of 8 digits.
optical = Optical &head
optical-tip = How a device behind an optical head is woken. Off on a cable.
optical-auto = Find out
optical-nul = Run of 00
connect = &Connect
connect-tip = Finds the device at this address and opens its sheets (Ctrl+O).
disconnect = Disconnect
disconnect-tip = Closes the sheets and frees the port for other programs.
settings = Settings
settings-tip = Language, look, waiting times and repeats.
help = Help
help-tip = The guide, the keys, and about Pulseconf (F1).
top-baud = { $baud } baud

## Status

status-ready = Ready.
status-no-port = No port is chosen. Choose the converter’s port at the top, or try the demo bus.
status-read = Read { $device }.
status-other-device = Another device answers: { $found } instead of { $known }. Your edits are kept. Connect the right device again, or discard them.
status-no-edits = Nothing is edited on this sheet.
drop-several = Nothing was opened. Drop one file at a time.
drop-unknown = { $path } is no site plan, backup or log. Drop a table of meters (XLSX, ODS, CSV), a backup made by Pulseconf, or a text with telegrams in hex.
drop-later = { $path } was not opened. Close the dialog or let the work end, then drop it again.
drop-no-device = { $path } is a backup. Connect the device that is to get it, then drop it again.
status-saved = Saved as { $path }.
status-disconnected = Disconnected. The port is free.
busy-read = Reading address { $address }…
busy-write = Writing…
busy-command = Sending…
busy-siblings = Looking for the device’s other ports…
busy-pulses = Checking pulses…
cancel-work = Cancel
cancel-work-tip = Stops waiting (Esc). A telegram that has already left may still take effect.

## Tabs

tab-info = Info
tab-info-tip = The device as a whole, and the supported devices with their terminals.
tab-sheet = Port &{ $number }
tab-addresses = Addresses (&1)
tab-sheet-tip = The settings of this input. A dot marks unwritten edits.
tab-months = Monthly values
tab-months-tip = The counts stored in past months, and what was used in each.
tab-records = Records
tab-records-tip = Every value that the device sent.
tab-pulse-check = Pulse check
tab-pulse-check-tip = Watch one input to see whether pulses arrive.
tab-journal = Journal
tab-journal-tip = Everything that was written from this computer, with the values before.
tab-console = Console
tab-console-tip = Explain pasted hex, or send a telegram of your own.

## Info

start-title = Connect a device
start-plug = Plug in the M-Bus level converter or the optical head, and choose its port at the top.
start-wire = Wire the adapter’s M-Bus terminals to the converter. Polarity does not matter.
start-connect = With one device on the cable, leave the address at 254 and press Connect. On an installed bus, find the devices on the Site tab.
start-demo-intro = No hardware at hand? The demo bus holds a simulated PadPuls M2 with pulses arriving.
start-demo = Try the &demo bus
start-demo-tip = Connects to a simulated device. Further ones are in the list of ports.
start-no-opengl = Pulseconf needs OpenGL 2.0 to draw its window, and this computer does not offer it ({ $cause }). Install the graphics driver, or start Pulseconf outside a remote desktop session. The command line, pulseconf-cli, works without it.
start-no-direct3d = Pulseconf draws its window with OpenGL 2.0 or else Direct3D 12, and Direct3D has failed too ({ $cause }). Install the graphics driver and the updates of Windows. The command line, pulseconf-cli, works without either.
start-no-window = Pulseconf cannot open its window ({ $cause }). Start it from a desktop. The command line, pulseconf-cli, works without one.
info-reached = Reached at
info-reached-at = address { $address }, { $baud } baud
new-baud = &New device baud rate
new-baud-tip = The rate that the device is to answer at. Most adapters find the rate by themselves.
set-baud = &Switch
set-baud-tip = Tells the device the new rate, and reads it there.
reset = Application &reset…
reset-tip = Tells a meter to answer with its usual telegram again, or with the data that you choose.
reset-intro = A subcode tells many meters which data to answer with from now on. The meter’s manual says which it knows.
reset-subcode = S&ubcode
reset-subcode-tip = The kind of data that the meter is to send.
reset-no-subcode = none: the usual answer
reset-telegram = &Telegram
reset-telegram-tip = The subcode’s second digit: one telegram of that kind, or all.
reset-all = all
reset-input = &Input
reset-input-tip = On this device the subcode acts on one input.
reset-send = &Send
reset-send-tip = Sends the reset, and reads the device again. Asks first if that erases values.
info-supported = Supported devices
info-model = &Model
info-model-tip = Shows this model’s terminals and limits.
info-model-42 = { $model }, from generation 0x42
info-range = { $min } to { $max }
info-frequency = Pulses
info-hertz = up to { $hertz } Hz
info-bauds = Baud rates
info-other-meters = The diagram is schematic: go by the markings on the device. Any other M-Bus meter can be read, and given an address, ID and baud rate.
terminal-bus = M-Bus
terminal-contact =
    Contact
    input { $input }
terminal-loop =
    S0 loop
    input { $input }
terminal-supply =
    24 V
    for S0

## Sheet

group-identity = Identity
group-counter = Pulse value and counter
group-clock = Clock and due date
group-state = State
sheet-primary = &Primary address
sheet-primary-tip = 0 to 250. Each device on a bus needs its own; 0 means “not yet set”.
sheet-id = &ID
sheet-id-tip = The 8 digits of the secondary address, usually the number of the connected meter.
sheet-medium = &Medium
sheet-medium-tip = What the connected meter measures.
sheet-unit = &Unit
sheet-unit-tip = The unit of the counter and of the pulse value.
sheet-numerator = Mu&ltiplier
sheet-numerator-tip = One pulse adds multiplier ÷ divisor units.
sheet-denominator = Di&visor
sheet-denominator-tip = One pulse adds multiplier ÷ divisor units: 64 for a meter with 64 pulses per unit.
sheet-counter = Cou&nter
sheet-counter-tip = The meter’s reading as a whole number of units. If you leave it alone, the device goes on counting.
sheet-clock = Cloc&k
sheet-clock-tip = The device’s date and time, for all inputs: 2027-12-31 09:30, or “now”.
sheet-clock-unset = clock not set
sheet-take-clock = Take from PC
sheet-take-clock-tip = Sets the clock to this computer’s time at the moment of writing.
sheet-now = now
sheet-next-due-date = Ne&xt due date
sheet-next-due-date-tip = At 00:00 on this day the counter is stored, and the date moves on a year.
sheet-tariff = &Tariff mode
sheet-tariff-tip = The first port of a pair takes the pulses. They count on the second port while its contact is closed.
sheet-long-sampling = Lon&g sampling
sheet-long-sampling-tip = For long cables and S0 outputs, on all inputs. Short sampling makes the battery last 10 to 15 % longer.
sheet-long-answer = Long answer (monthl&y values)
sheet-long-answer-tip = This input also sends its monthly values, fabrication number, firmware version and error flags, to every master that reads it.
sheet-fabrication-number = Fabrication no.
sheet-fabrication-number-tip = The adapter’s serial number. The factory’s IDs are its last six digits and the number of the port.
sheet-no-flags = none
sheet-port-terminals = Port{ $number }
sheet-terminals = Terminals
sheet-terminals-tip = Where this input’s meter is wired. The Info tab has the diagram.
sheet-or = or
state-meter-number-tip = The number of the meter under the pick-up. It cannot be changed here.
state-due-date-tip = The day on which the due-date counter was stored.
state-due-counter-tip = The count on the last due date, or at the last freeze.
state-contact-tip = The state of the contact when the device was read.
state-protected-tip = A protected device ignores writes until the button inside its housing is pressed.
state-storage-error-tip = The device found its memory damaged. Check all values and write them again.
state-firmware-tip = The version of the adapter’s firmware.
state-error-flags-tip = Bits for EEPROM errors in the due-date and monthly values. If one is set, do not bill by those values.
sheet-unreadable = Unreadable. Enter the right value.
sheet-damaged = This input is damaged. Enter its unreadable values and write, to repair it.
sheet-was = was { $old }
sheet-was-shared = was { $old }; shared with other inputs
sheet-carried = The reading is kept, as it is at the moment of writing.
sheet-invalid = Nothing can be sent until the fields marked ✗ are corrected.
sheet-locked = The device is write-protected. To write, open the housing and hold the unprotect button for 4 seconds.
sheet-no-edits = No edits. The bytes that Write will send appear here as you type.
health-count = { $count ->
    [one] 1 finding
   *[other] { $count } findings
}
health-at-port = Port { $number }: { $text }
health-elsewhere = More on other sheets. { $ports }.
health-before-protect = { $count ->
    [one] This finding
   *[other] These { $count } findings
} cannot be mended under write protection:
assistant-medium = Set the &medium to { $medium }
assistant-medium-or = or { $medium }
assistant-medium-tip = The sheet’s medium does not go with this unit, or says nothing. It changes only if you tick one here.
sheet-sends = Write sends
read = &Read
read-tip = Reads the device again. Your edits stay (Ctrl+R).
write = &Write
write-tip = Sends this sheet’s edits, then reads back and compares (Ctrl+S).
discard = &Discard edits
discard-tip = Shows the device’s values again.
freeze = &Freeze…
freeze-tip = Stores the present counts of all inputs as their due-date values.
protect = Write prot&ect…
protect-tip = Locks all inputs against changes. Do this last.
automatic-readout = Automatic readout
automatic-readout-tip = Reads back and compares after each write. Without it, a write is only “sent, not verified”.

## Monthly values

months-input = &Input
months-input-tip = The input whose monthly values are shown.
months-erase = &Erase monthly values…
months-erase-tip = Erases this input’s monthly values, as after a change of meter. The journal keeps them.
months-locked = The device is write-protected.
months-flagged = The device reports memory errors ({ $flags }) in its due-date or monthly values. Check them before you bill by them.
months-short = This input gives the short answer. It stores monthly values all the same, but sends them only in the long answer. Switch here, or with “Long answer” on its sheet.
months-switch = &Switch to the long answer
months-switch-tip = Writes only this setting. Every master then gets the long answer, until you switch it off on the sheet.
months-empty = No monthly value is stored. The next is stored when a month begins on the device’s clock.
months-no-consumption = A month’s consumption shows once the counts at its start and its end are stored.

## Records

records-count = { $telegrams ->
    [one] 1 telegram
   *[other] { $telegrams } telegrams
}
records-problem = Telegram { $number }: { $problem }
records-telegram = Telegram
records-quantity = Quantity
records-value = Value

## Pulse check

pulses-input = &Input
pulses-input-tip = The input to watch.
pulses-start = &Start
pulses-start-tip = Reads this input about twice a second.
pulses-stop = &Stop
pulses-stop-tip = Ends the pulse check (Esc).
pulses-intro = Start, then open a tap or switch on a load.
pulses-none = The counter has not moved in { $seconds } s. It reads { $reading }.
pulses-none-fraction = The counter has not moved in { $seconds } s; it takes several pulses for one step. It reads { $reading }.
pulses-arriving = Pulses arrive: { $moved } in { $seconds } s. The counter reads { $reading }.
pulses-counted = Counted since the start, in units of { $unit }
pulses-stopped = The pulse check has ended.

## Journal

journal-empty = Nothing has been written yet. Each write is recorded in { $path }.
journal-unreadable = { $lines } lines of { $path } are damaged, or from a newer Pulseconf. They are left as they are.
journal-time = Time
journal-time-format = %Y-%m-%d %H:%M:%S
journal-operation = Operation
journal-device = Device
journal-result = Result
journal-port = Port
journal-input = Input
journal-before = Input { $input }, ID { $id }, held before
journal-interrupted = interrupted
journal-exchange = Meter exchange
journal-note = Plan row noted
journal-nothing-sent = nothing sent
journal-note-reason = Nothing was sent. The entry tells later runs of the plan how this row’s input was found.
journal-entry-tip = Shows this entry.
journal-with-counter = &With the counter
journal-with-counter-tip = Also puts the earlier count on the sheet. Writing it drops all that was counted since.
journal-put-back = &Put earlier values on the sheet
journal-put-back-tip = Fills the sheet with the values from before this write. Nothing is sent until you press Write.
journal-put-back-done = The earlier values are on the sheet. Check them, then press Write.
journal-connect-first = Connect this device to put its earlier values back.

## Console

console-hex = He&x
console-hex-tip = One telegram to send, or any number to explain, in any usual spelling.
console-intro = Type or paste hex to see every byte explained. Send puts it on the bus as it is, without the checks of a sheet.
console-send = &Send
console-send-tip = Sends the bytes once, on the port chosen at the top. They go into the journal.
console-complete = &Fill in length and checksum
console-complete-tip = Type only C, A, CI and data: 5B FE becomes 10 5B FE 59 16.
console-telegram = &Explain
console-telegram-tip = Which telegram is explained below.
console-completed = To send
console-file = { $path } holds { $count ->
    [one] 1 telegram
   *[other] { $count } telegrams
}. Choose one under Explain.
console-file-end = { $path } holds { $count } telegrams. Explain lists the last { $shown }; “pulseconf-cli decode” explains them all.
console-answer = The answer
console-silence = Sent at { $baud } baud. No answer came.

## Log and inspector

log = Log
log-count = { $lines ->
    [one] 1 line
   *[other] { $lines } lines
}
log-empty = Every telegram appears here. Select a line to see it explained byte by byte.
log-copy = Copy
log-copy-tip = Copies the selected lines, or all (Ctrl+C in the log).
log-copied = { $lines ->
    [one] 1 line copied.
   *[other] { $lines } lines copied.
}
log-too-long = The clipboard takes up to { $max } lines. Select fewer, or export the log.
log-clear = Clear…
log-clear-tip = Empties the log.
log-clear-title = Clear the log
log-clear-reason = The lines are gone unless you have exported them. The journal of writes is kept.
log-clear-yes = C&lear
log-clear-yes-tip = Empties the log.
log-export = Export…
log-export-tip = Saves the whole log as a text file (Ctrl+E).
inspector = Telegram
inspector-close = Close
inspector-close-tip = Closes this explanation (Esc).
inspector-no-bytes = This line has no bytes.

## Dialogs

cancel = Cancel
cancel-tip = Leaves everything as it is (Esc).
close = Close
close-tip = Closes this window (Esc).
checks-title = Before writing
checks-write = &Write anyway
checks-write-tip = Writes in spite of this.
edits-title = Unwritten edits
edits-connect = The sheets have edits that are not written. They can be kept only if the same device answers.
edits-lost = The sheets have edits that are not written. They will be lost.
edits-protect = The sheets have edits that are not written. They cannot be written afterwards.
edits-keep = &Keep edits
edits-keep-tip = Connects, and leaves the edits on the sheets.
edits-discard = &Discard edits
edits-discard-tip = Drops the edits, and goes on.
close-title = Work is under way
close-busy = Pulseconf is still busy. Closing cancels that; a write that has begun is then not verified, and unwritten edits are lost.
close-anyway = &Quit anyway
close-anyway-tip = Closes Pulseconf.
confirm-freeze-yes = &Freeze
confirm-freeze-yes-tip = Overwrites the due-date values.
confirm-erase-yes = &Erase
confirm-erase-yes-tip = Erases the monthly values, once the journal has them.
confirm-protect-yes = &Protect
confirm-protect-yes-tip = Turns on write protection.
path = &File
path-tip = The file’s full path.
path-exists = This file exists, and will be replaced.
path-save = &Save
path-save-tip = Saves to this file.
path-open = &Open
path-open-tip = Opens this file.
file-log = Hex log
language = &Language
language-tip = The language of the window, the log and the report.
look = Loo&k
look-tip = Light or dark colours.
follow-system = As the system
look-light = Light
look-dark = Dark
extra-wait = Extra &wait for answers
extra-wait-tip = Added to the standard’s answer window, for slow gateways and meters.
retries = &Repeats
retries-tip = How often an unanswered request is repeated. A write is never repeated.
settings-damaged = The settings file could not be used ({ $cause }). It is kept as { $path }, and Pulseconf starts with its defaults.
settings-newer = it is from a newer Pulseconf
key-ctrl = Ctrl
key-page-down = Page Down
key-page-up = Page Up
key-connect = Connect
key-read = Read
key-write = Write this sheet, or save the plan
key-export = Export the log
key-next-tab = Next tab
key-previous-tab = Previous tab
key-settings = Settings
key-help = This help
key-log = Go to the log; there, arrows and Shift select, Ctrl+A selects all, Ctrl+C copies
key-filter = Filter a table; its column titles sort it
key-escape = Cancel the wait, or close a dialog
key-tab = Next control; with Shift, the previous one. Space presses it
key-alt = Alt+letter
key-mnemonic = The control with that letter underlined; Alt+1 to 4 for the sheets
key-arrows = Choose in a list, as does typing a first letter
key-zoom = Larger or smaller
about =
    Pulseconf { $version }, under the MIT licence. It has been tested against simulated devices and recorded telegrams, not against physical hardware.
    The journal is { $journal }.
guide = Technician’s &guide…
guide-tip = A job from connecting to the report, with pictures. It needs no network.
guide-back = &Back
guide-back-tip = Returns to where you followed a link.
guide-previous = &Previous section
guide-previous-tip = Shows the section before this one.
guide-next = &Next section
guide-next-tip = Shows the section after this one.
