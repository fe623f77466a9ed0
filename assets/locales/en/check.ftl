finding-kind-missing = Missing
finding-kind-stranger = Not listed
finding-kind-differs = Differs from plan
finding-kind-address = Address
finding-kind-unit = Unit
finding-kind-stopped = Stopped
finding-kind-tariff = Tariff
finding-kind-clock = Clock
finding-kind-due-date = Due date
finding-kind-error = Error
finding-kind-roll-over = Roll-over
finding-kind-reading = Reading
finding-missing = Nothing answers at { $address }. Check the wiring to this adapter; if it was replaced or renumbered, scan the bus and correct the row.
finding-unread = The input could not be read. { $cause }
list-other-device = At { $address } answers { $device }, which is not the listed input. If it has replaced that one, correct the row.
finding-stranger = { $model } on primary address { $primary } is not in the plan. Add a row for it, or take it off the bus.
finding-differs = { $differences } Write the row’s values, or correct the plan.
finding-value = { $field } is { $found }, not { $wanted }.
finding-other-model = It is a { $found }, not a { $wanted }.
finding-reading-unwritten = It shows { $found }, so the reading { $wanted } does not seem to have been written.
finding-shared-primary = The primary address { $address } is shared { $who }. Give each device one of its own, or renumber the bus.
finding-shared-id = The ID { $address } is shared { $who }. Reach one by its primary address, and give it another ID.
finding-shared-by = by { $ids }
finding-shared-unlisted = with a device that was not read
finding-crowded = Several devices answer at { $address }. Scan the bus to tell them apart, or connect them one at a time, and give each an address of its own.
finding-factory-unit = The unit is still the factory’s { $unit }. Enter the meter’s pulse value and reading, unless the input is spare.
finding-unit-medium = The unit { $unit } does not fit the medium { $medium }. Correct whichever is wrong.
finding-stopped = The multiplier is 0, so nothing is counted. Enter the meter’s pulse value and today’s reading.
finding-tariff = In tariff mode one meter feeds both inputs, but a pulse is { $ours } here and { $theirs } on input { $input }. Give both the meter’s pulse value, or turn tariff mode off.
finding-clock-unset = The clock is not set, so no due date is reached. Set it.
finding-clock-off = The clock says { $clock }, so counts are stored at the wrong time. Set it.
finding-no-due-date = There is no due date, so no billing value is stored. Enter the next one.
finding-due-date-past = The next due date, { $date }, has passed. Enter the next one, such as { $next }.
finding-storage-error = The device reports an error in its memory. Compare all its values with the meter, and write them again.
finding-stored-values = The device flags due-date or monthly values as faulty ({ $flags }). Do not bill from them unchecked, and replace the device if it recurs.
finding-error = The device reports: { $error }. Look that up in its manual.
finding-roll-over = The counter is at { $reading }. At its present rate it starts again at 0 in about { $days } days, after { $end }. Choose a larger unit.
finding-near-end = The counter is at { $reading }, and starts again at 0 after { $end }. Its rate is not known. Choose a larger unit.
finding-dial = The dial says { $dial }, the adapter { $count }.
finding-dial-other-quantity = These cannot be compared. Check that this is the right input, then set its pulse value and reading.
finding-dial-no-start = They are { $gap } apart. The reading that was once set is not known, so the cause is not either: check with the site’s plan, or compare the pulse value with the label. Then set the reading.
finding-dial-below-start = The dial is below the { $start } that was once set. This is another meter’s dial, or the meter was exchanged; then record the exchange.
finding-dial-factor = Since { $start } the meter has counted { $flowed } and the adapter { $counted }, which is a factor of { $factor }. The pulse value should be { $right }, not { $pulse }. Check the label, then set pulse value and reading.
finding-dial-no-pulses = No pulse has arrived since { $start } was set. Check the wiring and the pulse generator, then set the reading.
finding-dial-no-register = The dial says { $dial }, and the meter sends no count of that quantity. Check that this is the right meter, and see its records.
finding-dial-lost = Since { $start }, about { $pulses } pulses ({ $gap }) were lost; no usual factor explains it. Check contact, cable, sampling and battery jumper, then set the reading.
finding-dial-extra = Since { $start }, about { $pulses } pulses ({ $gap }) too many were counted; no usual factor explains it. Look for a bouncing contact, interference or backflow, then set the reading.
finding-dial-register = The dial says { $dial }, and the meter sends { $counts }. Check that this is the right meter, and the right one of its displays.
check-no-counter = This device ({ $model }) sends no count to compare a dial with.
check-sound = { $inputs ->
    [one] 1 input
   *[other] { $inputs } inputs
    } checked: nothing is wrong.
check-incomplete = Nothing is wrong with what was checked ({ $inputs }), but not every device could be read.
check-findings = { $inputs ->
    [one] 1 input
   *[other] { $inputs } inputs
    } checked: { $count ->
    [one] 1 finding
   *[other] { $count } findings
    }.
report-check-title = Site check
report-checked = read
report-findings = Findings
report-warnings = Warnings
report-finding-count = { $count ->
    [one] 1 finding
   *[other] { $count } findings
    }
report-warning-count = { $count ->
    [one] 1 warning
   *[other] { $count } warnings
    }
finding-tariff-meters = In tariff mode this input counts pulses of the meter at input { $input }, but the two rows name different meters. Turn tariff mode off, or give both rows one meter number.
