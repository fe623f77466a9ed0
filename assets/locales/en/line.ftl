# The line: what its tally shows, a failed connection, and the line test.

line-other-master = Another master is using this bus. { $count ->
    [one] 1 request was
   *[other] { $count } requests were
} not ours. Stop or disconnect the data logger, and try again.
line-other-master-short = Another master is using this bus.
line-noise = There is noise on the line: { $count } stray bytes came from no device. Keep the cable away from power lines and drives, check the converter’s supply, and test the line in parts.
line-noise-short = There is noise on the line.
line-bad-contact = Bad contact at { $devices }: { $count } of { $requests } requests got no clean answer. Check the terminals there, and watch them with the line test.
line-bad-contact-short = The line has a bad contact, and loses telegrams.
line-damage = Answers come damaged from { $devices }: { $count } of { $requests }. Check the cable’s length and the converter’s load, or use a lower baud rate.
line-damage-short = Answers come damaged on this line.
line-habit-pause = { $device } hears nothing for a moment after its acknowledgement. It is given a pause.
line-habit-busy = { $device } hears nothing for some seconds after a reset. That is waited out.
line-habit-rest = { $device } rests after each reading. That is waited out, for up to two minutes.
line-others = { $count } more
line-at-address = address { $address }
line-no-answer = No answer. { $cause }
line-no-clear-answer = No clear answer. { $cause }
line-job-ended = The job was ended early. { $cause } Mend that, and run it again: it goes on where it stopped.
error-gateway-busy = The gateway { $port } is in use ({ $detail }). Close the other program, or stop the data logger that is connected to it.
scan-lost = A device answered at { $at } ({ $baud } baud), and could not be reached again. Mend the line, and scan again.

trying-rate = Trying { $baud } baud …
trying-patiently = Trying { $baud } baud, with a long wait for a late answer …
trying-wake-up = Trying the wake-up { $mode } at { $baud } baud, try { $number } …
wake-up-found = The meter answers after the wake-up { $mode }, at { $baud } baud.

observed-headline-silence = No answer.
observed-headline-noise = Only noise came back.
observed-headline-unclear = No clear answer.
observed-requests = { $count } requests went to address { $address }, at { $bauds } baud.
observed-requests-optical = { $count } requests went to address { $address }, at { $bauds } baud, with the optical mode { $modes }.
observed-nothing = Not one byte came back.
observed-echo = { $count } came back as an echo.
observed-answers = { $count } were answered, but not soundly or not again.
observed-stray-bytes = { $count ->
    [one] 1 stray byte
   *[other] { $count } stray bytes
} came from no device.
observed-foreign = { $count ->
    [one] 1 request was
   *[other] { $count } requests were
} not ours.
next-step-stop-other-master = Stop or disconnect the data logger, and try again.
next-step-check-for-noise = Look for a short circuit, a loose terminal, or more devices than the converter can feed. Then try the device alone, on a short cable.
next-step-press-button-and-turn-head = Press the meter’s button, and try again at once. If that does not help, change the head’s position: centre it, turn it by a quarter, and shade it. An echo only shows that the head works.
next-step-check-head = Most heads hear their own light, so check that this is the head’s port. Then press the meter’s button, and change the head’s position: centre it, and turn it by a quarter.
next-step-try-optical-head = An echo without an answer suggests an optical head: let Pulseconf find its wake-up. If this is a level converter, check the two wires to the device.
next-step-try-any-address = The device may have another address. Try 254 with the device alone on the cable, or scan the bus.
next-step-check-gateway = The gateway is reached, but its bus is silent. Check that it is set to the devices’ baud rate with even parity, and then the bus’s wires.
next-step-try-all-rates = The device may use another baud rate. Let Pulseconf try each.
next-step-check-power-and-wires = Check that the converter has power, that this is its port, and that about 36 V are on the device’s two terminals.

finding-kind-contact = Contact
finding-contact = It answered only { $answers } of { $requests } requests cleanly. Check its terminals, and watch it with the line test.

line-test-listening = Listening for other masters and noise …
line-test-searching = Looking for the devices …
line-test-round = Round { $round } of { $rounds }
line-test-heard = Stray bytes: { $strays }. Requests of another master: { $foreign }.
line-test-location = Location
line-test-answers = Answers
line-test-repeats = Repeats
line-test-damaged = Damaged
line-test-delay = Delay
line-test-verdict = Verdict
line-test-out-of = { $answers } of { $tries }
line-test-only-selected = { $count ->
    [one] 1 device was only selected, to spare its battery. A readout shows whether its long answers arrive whole.
   *[other] { $count } devices were only selected, to spare their batteries. A readout shows whether their long answers arrive whole.
}
line-test-sound = { $devices ->
    [one] The line and its device are sound.
   *[other] The line and its { $devices } devices are sound.
}
line-test-unsound = { $count } of { $devices } devices { $count ->
    [one] is
   *[other] are
} not sound.
line-test-line-unsound = The line is not sound, although each device that was asked has answered.
line-test-nobody = No device was found to test.
line-verdict-sound = sound
line-verdict-silent = no answer
line-verdict-shared = several devices
line-verdict-bad-contact = bad contact
line-verdict-damaged = damaged answers
line-verdict-late = answers late
line-verdict-disturbed = disturbed by another master
