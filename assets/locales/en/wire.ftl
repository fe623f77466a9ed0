# The wire: late answers, the baud rate, and what a reading leaves out.

note-late-answer = An answer came late. On this port, each answer is now given { $wait } ms more.
bus-no-primary = none
telegram-not-decoded = Telegram { $number } is not decoded: { $what }

confirm-baud = After the switch, { $device } may answer only at { $baud } baud. If the converter or the cable cannot carry that rate, the device is out of reach, and cannot be switched back from here.
confirm-baud-gateway = The bus’s rate is set in the gateway, and stays as it is. After the switch, { $device } may answer only once the gateway is set to { $baud } baud, and never again if the gateway lacks that rate. The result cannot be verified.
confirm-baud-yes = &Switch the rate
confirm-baud-yes-tip = Tells the device the new rate.
done-baud-sent = The switch to { $baud } baud was sent, not verified. Set the gateway to that rate, and read the device.
error-baud-unacknowledged = The switch to { $baud } baud was sent, not verified, and the device did not acknowledge it. If it no longer answers, set the gateway to that rate.
error-baud-stranded = The switch was sent, and the device now answers neither at { $new } baud nor at { $old }. Try a converter that has { $new } baud, on a short cable.
note-habit-pause = A meter hears nothing for a moment after its acknowledgement. On this port, each is now followed by a pause.
note-habit-busy = A meter hears nothing for some seconds after a reset. On this port, that is now waited out.
note-habit-rest = A meter rests after each reading. On this port, that is now waited out, for up to two minutes.
note-habit-waiting = A meter has fallen silent, and may be resting. Waiting for it, { $seconds } s at most.
note-habit-waiting-busy = A meter is silent after its reset, and may be busy. Waiting for it, { $seconds } s at most.
