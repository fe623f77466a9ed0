bus-model = Model
bus-model-input = { $model }, input { $input }
bus-baud = Baud
bus-note = Note
bus-duplicate = address is shared
bus-unconfirmed = unconfirmed
bus-remark = Scan: { $remark }.
scan-found = { $count ->
    [one] 1 device found.
   *[other] { $count } devices found.
}
scan-nothing-by-id = No device was found. Check the wiring and the converter’s power. Then try all baud rates, or the scan by primary address: older meters cannot be found by ID.
scan-nothing-by-primary = No device was found. Check the wiring and the converter’s power. Then try all baud rates, or the scan by ID.
scan-nothing-listed = Something answers, but no device could be listed. Try the other kind of scan, or connect fewer devices.
scan-nothing-selectable = Something answers at 254, but the scan did not find it. Try the other kind of scan: older meters cannot be found by ID.
scan-not-thorough = IDs with the letters A to E are rare, and on a bus this large were sought only where something hinted at them. If a device is missing, scan thoroughly.
scan-noise = Noise came where no device is, first at { $at } ({ $baud } baud). It may hide a device: check the wiring and the converter.
scan-collision-primary = More than one device answers at address { $at } ({ $baud } baud). Scan by ID to list them.
scan-collision-id = More than one device answers to { $at } ({ $baud } baud), and they could not be told apart. Scan again, or disconnect a part of the bus.
scan-duplicate-id = More than one device has the ID { $at } ({ $baud } baud). Reach one by its primary address, or alone on the cable, and give it another ID.
scan-unreadable = Something answers at { $at } ({ $baud } baud), but cannot be read. Try an extra wait for answers, or the other kind of scan.
scan-inputs-unread = The adapter at address { $at } has further inputs that are not listed. Scan by ID to list them. { $cause }
scan-stopped = The scan is incomplete: it ended at { $at } ({ $baud } baud). { $cause }
scan-incomplete = The scan has heard devices that it could not list for certain.
scan-unconfirmed = { $id } answered once, and not again. It is listed as unconfirmed. It may ration its readings: read it later.
renumber-reason = These devices get free primary addresses, each reached by its ID. Anything that reads them at their present addresses has to be told the new ones.
renumber-taken = Address { $address } is not free after all: a device that the scan did not list answers there. Scan by primary address to see it.
renumber-done = { $count ->
    [0] No primary address is used twice.
    [one] 1 device has a new address, read back and verified.
   *[other] { $count } devices have new addresses, read back and verified.
}
renumber-incomplete = { $count } of { $moves } devices have a new address.
renumber-stuck = Some addresses are still used twice: those devices are write-protected, or no address is free.
renumber-still-shared = A device that the scan did not list still answers at address { $address }. Renumber again. If it stays, it cannot be reached by its ID: give it an address alone on the cable.
renumber-unchecked = Whether address { $address } is still used twice could not be checked. { $cause }
renumber-unsure = The scan had problems, so a device that it did not list may still share an address. Settle them, and scan again.
readout-done = { $devices ->
    [one] 1 device read.
   *[other] { $devices } devices read.
}
readout-incomplete = { $failed } of { $devices } devices have a problem; the others were read.
readout-freeze-unchecked = It was not read both before and after the freeze, so its due-date values are not verified.

watch-no-answer = no clear answer
watch-other-device = another device answers
watch-unreadable = counter unreadable
scan-noise-beside = Noise came where no device is, first at { $at } ({ $baud } baud). If a device is missing, scan thoroughly, or try another converter.
scan-out-of-time = It had taken far longer than this many devices need. Scan the bus in parts.
scan-drowned = From there on, something sent without being asked. Scan the bus in parts to find it.
scan-after-collision = Several devices were read at once just before this scan, and some meters hear nothing for two minutes after a reading. If one is missing, scan again then.

replace = Replace an adapter…
replace-tip = Gives this adapter the settings and addresses of an old one, with today’s dials as its counts.
replace-title = Replace an adapter
replace-intro = { $device } takes the place of an old adapter, which has to be off the bus.
replace-old-id = &ID of the old adapter
replace-old-id-tip = The ID of any of its inputs. Its settings come from the journal, unless you choose a backup.
replace-backup = Use a bac&kup…
replace-backup-tip = Takes the old adapter’s settings from a backup. Its counts are not used.
replace-dial = Today’s dial, input { $input }
replace-dial-tip = What the meter shows now, with its unit, such as 78.34 m³. Leave it empty for an unused input.
replace-preview = &Preview
replace-preview-tip = Shows what would be written, and writes nothing.
replace-back = &Back
replace-back-tip = Returns to the ID and the dials.
replace-confirm = This puts { $device } in the place of the adapter { $id }.
replace-source = The settings are those of { $backup }.
replace-at-input = Input { $input }: { $text }
replace-bad-id = “{ $typed }” is no ID. Give the eight digits of one input of the old adapter.
replace-no-adapter = { $device } is no pulse adapter. Connect to the new adapter.
replace-unknown = The journal knows no adapter whose last ID was { $id }. Check the ID, or give a backup of the old adapter. Without one, set the new adapter up like any other.
replace-other-backup = The backup has no input with the ID { $id }: it is of { $backup }. Check the ID, or choose the old adapter’s backup.
replace-still-answers = The old adapter still answers to { $id }. Take it off the bus first.
replace-is-old = The connected adapter has the ID { $id } already, so it is the old one or has replaced it. If it is the old one, take it off the bus and connect to the new one.
replace-needs-dial = Input { $input } was in use, and its old count is out of date. Give today’s dial for it (on the command line: --reading "{ $input }=78.34 m³"), or 0 if it has no meter.
replace-two-dials = Input { $input } has two dials. Give one.
replace-no-such-input = No settings are known for input { $input } of the old adapter. Leave its dial out and set it up afterwards, or give a backup that has it.
replace-input-unknown = Nothing is known of input { $input } of the old adapter. If it had a meter, set it up afterwards.
replace-not-reached = Input { $input } was in use, and was not found on { $device }. Use an adapter that has it, and connect to it alone, at address 254.
replace-nothing = { $device } has none of the old adapter’s inputs. Use an adapter of the same model.
replace-value-unknown = Input { $input }: “{ $field }” of the old adapter is not known. Give a backup that has it, or set the new adapter up like any other.
replace-dial-below = Input { $input }: the dial is below the { $count } that the old adapter had reached. Check that it is this meter’s dial.
replace-id-reused = More than one adapter has had the ID { $id }, and these are the settings that were written last. Compare the pulse values with the meters’ labels.
replace-unconfirmed = Input { $input }: the last write to the old adapter was not confirmed. Compare the pulse value with the meter’s label.
replace-backup-outdated = Input { $input }: the journal has another unit or pulse value, from after the backup. Compare it with the meter’s label, or leave the backup out.
replace-in-service = { $device } has been set up from a list, and loses those settings and counts. Check that it is the new adapter.
