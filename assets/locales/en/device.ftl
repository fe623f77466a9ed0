## Fields and values

setting-primary = Primary address
setting-id = ID
setting-medium = Medium
setting-unit = Unit
setting-numerator = Multiplier
setting-denominator = Divisor
setting-counter = Counter
setting-clock = Clock
setting-next_due_date = Next due date
setting-tariff = Tariff mode
setting-long_sampling = Long sampling
setting-long_answer = Long answer
state-maker = Maker
state-generation = Generation
state-status = State
value-none = none
state-due-date = Last due date
state-due-counter = Due-date counter
state-meter-number = Meter number
state-protected = Write protection
state-storage-error = EEPROM error
state-error-flags = Error flags
state-fabrication-number = Fabrication number
state-firmware = Firmware
months-title = Monthly values
months-date = Date
months-reading = Reading
months-consumption = Consumption in the month
months-count = &Count
months-count-tip = The count whose monthly values are shown.
tab-addresses-and-clock = Addresses and clock (&1)
months-not-stored = 0 or not stored
state-contact = Contact { $input }
state-contact-open = open
state-contact-closed = closed
value-on = on
value-off = off
value-yes = yes
value-no = no
value-unset = not set
value-unreadable = unreadable
model-generic = M-Bus meter
meaning-pulse = 1 pulse = { $pulse }, meter reads { $reading }
meaning-reading = Meter reads { $reading }

## What cannot be typed

parse-address = “{ $typed }” is no address. Use 0 to 250, 254 for the only device on the cable, an ID of 8 digits, or all 16 digits.
parse-primary = “{ $typed }” is no primary address. Use 0 to 250.
parse-id = “{ $typed }” is no ID. Use exactly 8 digits from 0 to 9.
parse-medium = “{ $typed }” is no medium. Use a name such as water, gas or electricity, or a code such as 0x07.
parse-unit = “{ $typed }” is no unit of a counter. Use a power of ten from 1 mWh to 10 kWh, 1 J to 10 MJ, 1 ml to 10 m³ or 1 g to 10 t, or s, min, h, d, HCA, or a code such as 0x14.
parse-factor = “{ $typed }” is no whole number within the device’s range. Write 2.5 as multiplier 5 and divisor 2.
parse-counter = “{ $typed }” is no count. Use a whole number of units without separators: 45.120 m³ is 45120 with the unit 1 l.
parse-clock = “{ $typed }” is no date and time. Use 2027-12-31 09:30, 31.12.2027 09:30, or “now”.
parse-date = “{ $typed }” is no date. Use 2027-12-31 or 31.12.2027.
parse-switch = “{ $typed }” is neither on nor off.
parse-length = “{ $typed }” is neither short nor long.

## What a model does not take

limit-range = { $model } takes { $min } to { $max }, not { $value }.
limit-year = The year must be { $min } to { $max }.
limit-no-clock = This meter sends no clock, so a new time could not be verified. Leave the clock out.
limit-no-field = This cannot be set on this model ({ $model }). Leave it out.
limit-wildcard = 0xFF is the wildcard of a selection. Choose a medium.
limit-unit = { $model } takes these units: { $units }.
limit-unit-needs-counter = A new unit needs the counter too. Enter the meter’s reading in the new unit.
limit-twin = { $device } has the same primary address and the same ID, so neither could be reached alone afterwards. Take the other device off the bus first, or choose another address or ID.
reading-altered = The present reading cannot be kept with the new unit and pulse value: { $from } becomes { $to }.
reading-needed = Give the meter’s reading too.
limit-register = With this pulse value the device can show at most { $max }.
limit-not-shown = With this pulse value the device cannot show { $count }. The nearest counts are { $below } and { $above }.
limit-rescale = This pulse value would rescale the counter beyond its range. Enter a counter too.
limit-device-values = The device has no primary address, and this write has to carry one. Set a primary address too.
limit-unreadable = The device’s value is unreadable, and this write has to carry it. Enter it too.
limit-ratio-unreadable = The count was scaled by an unreadable pulse value, so it cannot be trusted. Enter the meter’s reading too.
nothing-written = Nothing was written.

## What is easily a mistake

warn-same-as-input = Input { $input } has this value too. The two would answer together.
warn-taken = { $value } is already used on the bus, by { $owner }.
several-devices = several devices
warn-tariff-takes-over = Tariff mode takes over both inputs: the pulses at input { $pulses } count on either, and the contact at input { $signal } chooses which. A meter at input { $signal } is no longer counted.
warn-tariff-unseen = In tariff mode one meter feeds this input and input { $input }. Make sure that both have the same unit and pulse value.
warn-unit-alone = A new unit alone changes what a pulse is worth, from { $from } to { $to }.
warn-unit-due-value = The stored due-date value is not converted: { $from } will read as { $to }. The journal keeps the old one.
warn-unit-months = The monthly values are not converted: the newest, { $from }, will read as { $to }. The journal keeps the old ones.
warn-unit-unseen-months = The monthly values are not converted, and will read in the new unit. Switch to the long answer first to keep them in the journal.
warn-due-date-clock-off = The clock says { $clock }, which is far off. Set it too, or the counter is stored on the wrong day.
warn-tariff-scale = In tariff mode one meter feeds this input and input { $input }, but their units or pulse values differ.
warn-unit-medium = { $unit } does not fit the medium { $medium }.
warn-no-counting = With multiplier 0 the input stops counting.
warn-other-unit-unreadable = This write also sets the unit of input { $input }, which is unreadable, to the factory’s. Repair that input first.
warn-rescaled = The new pulse value rescales all that was counted: { $from } becomes { $to }. To avoid that, enter the counter too.
warn-rescaled-range = The new pulse value rescales all that was counted: { $from } becomes { $low } to { $high }. To avoid that, enter the counter too.
warn-counter-rewritten = This model takes its counter with every write. It is read again just before; a pulse during the write itself is lost.
warn-fraction-lost = The pulses that have not yet added up to a whole unit cannot be read, and are lost too.
warn-due-date-past = This date is not after the device’s clock, so it will not be reached.
warn-due-date-no-clock = The clock is not set. Set it too, or the counter is stored on the wrong day.
warn-due-date-shared = All ports of this adapter have one due date, so the others’ moves from { $from } to { $to } too.

## Results

done-written = Written, read back and verified.
done-unverified = Sent, not verified. Read the device to see what it holds.
done-unchanged = The device already holds these values. Nothing was sent.
done-frozen = Frozen and verified: the present counts are now the due-date values.
done-frozen-all = Freeze sent to all devices, not verified: no device answers a broadcast.
done-protected = Write protection is on, and verified.
done-already-protected = The device is already write-protected. Nothing was sent.
done-reset = The device acknowledged the application reset, and answers again.
done-erased = The monthly values are erased, and that is verified. The journal has them.
done-no-months = No monthly value is stored, so none was erased.
done-baud = The device now answers at { $baud } baud.
note-acknowledgement-lost = The acknowledgement was lost, but the device holds the new values.
note-counter-moved = The counter was set to { $set } and has counted on to { $now }.
note-address-shared = More than one device now answers at { $address }. Give each an address of its own.
note-other-input-unchecked = The other input could not be checked, as the device does not answer alone at its primary address. Read it, and check its unit.
note-other-input-guessed = The other input could not be checked at the primary address, where the device does not answer alone. { $device } was taken for it by its ID, and is as it was.
note-damaged = Input { $input } is damaged. Unreadable: { $fields }. Write the right value to repair it.
note-freeze-unfound = Port { $input } of the same device was frozen too. It could not be found, so its earlier due-date value is in no journal.
note-freeze-not-sibling = { $device } was taken for a port of the same device, but does not show as frozen. The earlier due-date value of the real port may be in no journal.
note-cut-off = The reading was cut off: the meter announces more telegrams, but they did not come whole, or did not end.
outcome-verified = verified
outcome-unverified = sent, not verified
outcome-unchanged = unchanged
outcome-failed = failed
operation-write = Write
operation-freeze = Freeze
operation-protect = Write protect
operation-reset = Application reset
operation-set-baud = Baud rate
operation-raw = Raw telegram
operation-erase-months = Erase monthly values
confirm-freeze = Freezing stores today’s counts over the due-date values of { $device }. The values stored for billing on the last due date are then gone from the device.
confirm-freeze-sibling = That freezes all ports of the device: { $device }. The journal gets their present due-date values first.
confirm-freeze-unfound = Port { $input } of the same device is frozen too, but could not be found, so its due-date value will be in no journal. To keep it, read that port first, or connect the device alone.
confirm-erase-months = This erases the 15 monthly values of input { $input } of { $model } { $id }. They may be needed for billing, and are then only in this computer’s journal.
confirm-freeze-all = Freezing stores today’s counts over the due-date values of every device on the bus. The values stored for billing on the last due date are then gone from the devices.
confirm-protect = Write protection locks all inputs of { $device }. It can only be undone by opening the sealed housing and pressing the button inside.
confirm-shared-address = Two devices would then answer to one address.

## Failures

error-port-missing = The port { $port } does not exist. Plug in the level converter, and choose its port from the list.
error-port-busy = The port { $port } is in use. Close the other program that has it open.
error-port-not-permitted = You are not permitted to open { $port }. On Linux, join the group “dialout” and log in again.
error-port-lost = The port { $port } is gone. Plug the converter in again, then connect.
error-port-bad-name = “{ $port }” is no port. Use a name such as COM3, /dev/ttyUSB0, tcp://host:port, udp://host:port or demo.
error-port-unreachable = The gateway { $port } cannot be reached ({ $detail }). Check its address, its port number and the network.
error-port-other = The port { $port } does not work ({ $detail }). Check that it is the converter’s serial port.
error-silence = No answer. Check the wiring, the converter’s power, the address and the baud rate; with an optical head, also the optical mode.
error-noise = Only noise came back, no telegram. Check the baud rate, the wiring and the converter’s power.
error-collision = More than one device answers. Scan the bus by ID, and address one device by its ID. (Both ports of a new PadPuls have address 0: use 254 or their IDs.)
error-cancelled = Cancelled.
error-port-selection = The device does not switch to port { $input } at address 254. Reach that port by its own address or ID.
error-no-identity = This device’s answer does not say who it is, so a write could not be verified. The raw telegram console can still reach it.
error-no-such-input = Address { $address } does not reach input { $input }, only: { $inputs }. Use that input’s own address or ID, or 254.
error-which-input = This address reaches inputs { $inputs }, and “{ $field }” belongs to one of them. Name it with --input.
error-other-device = Another device answers: { $found } instead of { $known }. Connect the right device again, or read this one first.
error-changed = “{ $field }” was changed on the device since it was read. Nothing was written. Check the values, then write again.
error-other-unit-unknown = A write to { $device } also sets the unit of its other input, which cannot be told from those of other devices on the same primary address. Nothing was written. Connect the device alone, and give it an address of its own.
error-protected = The device is write-protected. Nothing was written. Open the housing and hold the unprotect button for 4 seconds.
error-not-held = The device acknowledged, but does not hold what was written:
error-not-held-unacknowledged = The device did not acknowledge, and does not hold what was written:
error-not-held-remedy = Write again. If it stays so, the device does not take this value.
error-not-held-diverted = The write went by ID. If another master uses this bus, it may have selected another device in between, which then got the values. Stop that master, and check the other devices.
error-counted-past = The input has meanwhile counted to { $count }, beyond the reading { $target }.
error-unconfirmed =
    The telegram may have reached the device, but the result is not verified. Read the device before you go on.
    { $cause }
mismatch = Input { $input }, { $field }: is { $found }, should be { $wanted }.
mismatch-undecided = Input { $input }, { $field }: is { $found } after writing { $wanted }. Pulses are arriving, and the old count could have got there too. Stop the flow first.
error-cannot-freeze = This model ({ $model }) has no due-date values to freeze.
error-cannot-protect = This model ({ $model }) has no write protection.
error-not-frozen = The due-date values are not the present counts: the device did not freeze. Try again.
error-not-protected = The device is still not write-protected. Try again.
error-reset-unacknowledged = The device answers, but did not acknowledge the application reset. It may not have one.
error-reset-erases = On a PadPuls this subcode erases the monthly values. Use the command for that, which records them first.
error-no-months = This { $model } shows no monthly values, so none are erased. A PadPuls M2 has them from generation 0x42.
error-not-erased = The monthly values are still there. Try again.
error-still-long = The input could not be switched back to the short answer:
error-baud = { $model } works at these baud rates: { $rates }.
error-baud-not-taken = The device does not answer at { $new } baud, and still does at { $old }. It or the converter may lack that rate.
error-journal = The journal { $path } cannot be written ({ $cause }), so nothing was sent. Free some space, or set PULSECONF_HOME to a folder that you may write to.
error-file-read = { $path } cannot be read ({ $cause }). Check the name and your permissions.
error-file-write = { $path } cannot be written ({ $cause }). Close it in other programs, or choose another place.
error-stored-value = The value of “{ $field }” is not valid.

# A request before a reading
request = Request
request-tip = Sent to this meter each time that you press Read: reset, reset with a subcode such as “reset 10”, or B1. Its manual says which it wants.
request-unknown = “{ $typed }” is no request. Use reset, reset with two hex digits such as “reset 10”, or B1.
request-may-help = The meter announces no present total. A request before the reading may bring it: reset, reset HH or B1, as its manual says. Give it in the field Request, with --request, or in a list’s column “request”.
request-adapter = “{ $request }” was not sent: { $device } is a pulse adapter, which needs no request and could lose values by one. Leave the request out.
request-like-adapter = “{ $request }” was not sent: { $device } may be a { $model }, which needs no request and could lose values by one. Leave the request out.
request-unidentified = “{ $request }” was not sent: the device does not say what it is, and a pulse adapter could lose values by it. Leave the request out.
request-unanswered = The meter answers a reading, but not the request “{ $request }”. Look up in its manual which one it wants.

# Adapters under another name
alias-name = { $model } ({ $name })
alias-fits = Its maker or version is unknown, but its records are exactly those of: { $models }. If you know that it is one, you can have it treated so: with the button, --model, or a plan’s column “model”.
alias-treat = Treat as { $model }
alias-treat-tip = Lets you set it up like that adapter. Pulseconf cannot check that it is one: this is your word, and the journal notes it.
alias-by-user = Treated as { $model } on your word: the device calls itself { $maker }, version { $version }.
alias-journal = The model is the user’s word: the device has another maker or version.
alias-misfit = { $device } cannot be treated as { $model }: its records are not exactly that model’s. Check the address, or leave the model out.
alias-known = { $device } says what it is, and cannot be treated as { $model }. Check the address, or leave the model out.
alias-taken = { $device } cannot be treated as { $model }: devices of its maker and version are already treated as { $other }. Put each model in a plan of its own, and disconnect in between.
alias-may-erase = Nothing was sent: the device may be a { $model }, whose monthly values this subcode erases. To erase them, have it treated as that model first.
alias-one-device = --model is for commands to one device. For several, use a plan’s column “model”.
