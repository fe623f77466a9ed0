## Media, as people type them in a plan

medium-other = Other
medium-oil = Oil
medium-electricity = Electricity
medium-gas = Gas
medium-heat = Heat
medium-steam = Steam
medium-warm-water = Warm water
medium-water = Water
medium-heat-cost-allocator = Heat cost allocator
medium-compressed-air = Compressed air
medium-cooling = Cooling
medium-cooling-inlet = Cooling (inlet)
medium-heat-inlet = Heat (inlet)
medium-heat-and-cooling = Heat and cooling
medium-bus-component = Bus component
medium-unknown = Unknown
medium-calorific-value = Calorific value
medium-hot-water = Hot water
medium-cold-water = Cold water
medium-dual-water = Dual water
medium-pressure = Pressure
medium-ad-converter = A/D converter
medium-smoke-detector = Smoke detector
medium-room-sensor = Room sensor
medium-gas-detector = Gas detector
medium-breaker = Breaker
medium-valve = Valve
medium-display = Display
medium-waste-water = Waste water
medium-garbage = Garbage
medium-communication-controller = Communication controller
medium-unidirectional-repeater = Unidirectional repeater
medium-bidirectional-repeater = Bidirectional repeater
medium-radio-converter-system = Radio converter (system)
medium-radio-converter-meter = Radio converter (meter)

## Quantities

quantity-energy = Energy
quantity-volume = Volume
quantity-mass = Mass
quantity-on-time = On time
quantity-operating-time = Operating time
quantity-power = Power
quantity-volume-flow = Volume flow
quantity-mass-flow = Mass flow
quantity-temperature = Temperature
quantity-flow-temperature = Flow temperature
quantity-return-temperature = Return temperature
quantity-temperature-difference = Temperature difference
quantity-external-temperature = External temperature
quantity-pressure = Pressure
quantity-date = Date
quantity-date-and-time = Date and time
quantity-heat-cost-allocation = Heat cost allocator units
quantity-averaging-duration = Averaging duration
quantity-actuality-duration = Age of the value
quantity-fabrication-number = Fabrication number
quantity-identification = Identification
quantity-bus-address = Primary address
quantity-plain-text = Value “{ $text }”
quantity-any = Any quantity
quantity-manufacturer-specific = Manufacturer-specific value
quantity-manufacturer-data = Manufacturer data
quantity-reserved = Value with a reserved code
quantity-unreadable = Unreadable rest
quantity-reactive-energy = Reactive energy
quantity-apparent-energy = Apparent energy
quantity-coefficient-of-performance = Coefficient of performance
quantity-reactive-power = Reactive power
quantity-relative-humidity = Relative humidity
quantity-phase-voltage-to-voltage = Phase angle between voltages
quantity-phase-voltage-to-current = Phase angle of voltage to current
quantity-frequency = Frequency
quantity-apparent-power = Apparent power
quantity-unscaled-rating-factor = Rating factor (unscaled)
quantity-temperature-limit = Cold/warm temperature limit
quantity-cumulated-maximum-power = Cumulated maximum power
quantity-credit = Credit
quantity-debit = Debit
quantity-access-number = Access number
quantity-medium = Medium
quantity-manufacturer = Manufacturer
quantity-parameter-set = Parameter set
quantity-model-version = Model or version
quantity-hardware-version = Hardware version
quantity-firmware-version = Firmware version
quantity-software-version = Software version
quantity-customer-location = Customer location
quantity-customer = Customer
quantity-user-access-code = User's access code
quantity-operator-access-code = Operator's access code
quantity-system-operator-access-code = System operator's access code
quantity-developer-access-code = Developer's access code
quantity-password = Password
quantity-error-flags = Error flags
quantity-error-mask = Error mask
quantity-security-key = Security key
quantity-digital-output = Digital output
quantity-digital-input = Digital input
quantity-baud-rate = Baud rate
quantity-response-delay = Response delay in bit times
quantity-retries = Retries
quantity-remote-control = Remote control
quantity-first-cyclic-storage = First cyclic storage number
quantity-last-cyclic-storage = Last cyclic storage number
quantity-storage-block-size = Size of the storage block
quantity-tariff-and-subunit-descriptor = Tariff and subunit descriptor
quantity-storage-interval = Storage interval
quantity-operator-data = Operator data
quantity-second-of-the-minute = Second of the minute
quantity-duration-since-readout = Time since the last readout
quantity-tariff-start = Start of the tariff
quantity-tariff-duration = Duration of the tariff
quantity-tariff-period = Period of the tariff
quantity-dimensionless = Dimensionless value
quantity-wireless-container = Wireless M-Bus telegram
quantity-transmission-period = Transmission period
quantity-voltage = Voltage
quantity-current = Current
quantity-reset-counter = Reset counter
quantity-cumulation-counter = Cumulation counter
quantity-control-signal = Control signal
quantity-day-of-week = Day of the week
quantity-week-number = Week number
quantity-day-change = Time of the day change
quantity-parameter-activation = State of parameter activation
quantity-supplier-information = Supplier information
quantity-duration-since-cumulation = Time since the last cumulation
quantity-battery-operating-time = Battery operating time
quantity-battery-change = Battery change
quantity-radio-level = Radio level
quantity-daylight-saving = Daylight saving rule
quantity-listening-window = Listening window
quantity-remaining-battery-life = Remaining battery life
quantity-meter-stops = Number of meter stops
quantity-manufacturer-container = Manufacturer's protocol data
quantity-selected-application = Selected application

## What changes a quantity's meaning

qualifier-add = add
qualifier-subtract = subtract
qualifier-set-bits = set bits
qualifier-mask-bits = mask bits
qualifier-toggle-bits = toggle bits
qualifier-clear-bits = clear bits
qualifier-clear = clear
qualifier-add-entry = add entry
qualifier-delete-entry = delete entry
qualifier-delayed = delayed
qualifier-freeze = freeze
qualifier-add-to-readout = add to the readout
qualifier-remove-from-readout = remove from the readout
qualifier-average = average
qualifier-inverse-compact-profile = inverse compact profile
qualifier-relative-deviation = relative deviation
qualifier-compact-profile-with-registers = compact profile with register numbers
qualifier-compact-profile = compact profile
qualifier-per-second = per second
qualifier-per-minute = per minute
qualifier-per-hour = per hour
qualifier-per-day = per day
qualifier-per-week = per week
qualifier-per-month = per month
qualifier-per-year = per year
qualifier-per-revolution = per revolution or measurement
qualifier-per-input-pulse = per input pulse
qualifier-per-input-pulse-on-channel-1 = per input pulse on channel 1
qualifier-per-output-pulse = per output pulse
qualifier-per-output-pulse-on-channel-1 = per output pulse on channel 1
qualifier-per-volume = per volume
qualifier-per-mass = per mass
qualifier-per-kelvin = per kelvin
qualifier-per-energy = per energy
qualifier-per-power = per power
qualifier-per-kelvin-and-volume = per kelvin and volume
qualifier-per-volt = per volt
qualifier-per-ampere = per ampere
qualifier-times-seconds = times seconds
qualifier-times-seconds-per-volt = times seconds per volt
qualifier-times-seconds-per-ampere = times seconds per ampere
qualifier-start-date = start date
qualifier-end-date = end date
qualifier-uncorrected = uncorrected
qualifier-forward-only = forward only
qualifier-backward-only = backward only
qualifier-at-base-conditions = at base conditions
qualifier-non-metric = non-metric
qualifier-obis-code = OBIS code
qualifier-lower-limit = lower limit
qualifier-upper-limit = upper limit
qualifier-times-below-limit = times below the limit
qualifier-times-above-limit = times above the limit
qualifier-begin-of-first = begin of the first occurrence
qualifier-begin-of-first-time-below-limit = begin of the first time below the limit
qualifier-begin-of-first-time-above-limit = begin of the first time above the limit
qualifier-begin-of-last = begin of the last occurrence
qualifier-begin-of-last-time-below-limit = begin of the last time below the limit
qualifier-begin-of-last-time-above-limit = begin of the last time above the limit
qualifier-end-of-first = end of the first occurrence
qualifier-end-of-first-time-below-limit = end of the first time below the limit
qualifier-end-of-first-time-above-limit = end of the first time above the limit
qualifier-end-of-last = end of the last occurrence
qualifier-end-of-last-time-below-limit = end of the last time below the limit
qualifier-end-of-last-time-above-limit = end of the last time above the limit
qualifier-duration-of-first = duration of the first occurrence
qualifier-duration-of-first-time-below-limit = duration of the first time below the limit
qualifier-duration-of-first-time-above-limit = duration of the first time above the limit
qualifier-duration-of-last = duration of the last occurrence
qualifier-duration-of-last-time-below-limit = duration of the last time below the limit
qualifier-duration-of-last-time-above-limit = duration of the last time above the limit
qualifier-while-below-limit = while below the limit
qualifier-while-above-limit = while above the limit
qualifier-leakage = leakage
qualifier-overflow = overflow
qualifier-additive-correction = additive correction
qualifier-future = future
qualifier-manufacturer-specific = manufacturer-specific
qualifier-reserved = with a reserved extension
qualifier-phase-l1 = phase L1
qualifier-phase-l2 = phase L2
qualifier-phase-l3 = phase L3
qualifier-neutral = neutral
qualifier-l1-to-l2 = L1 to L2
qualifier-l2-to-l3 = L2 to L3
qualifier-l3-to-l1 = L3 to L1
qualifier-quadrant-1 = quadrant 1
qualifier-quadrant-2 = quadrant 2
qualifier-quadrant-3 = quadrant 3
qualifier-quadrant-4 = quadrant 4
qualifier-import-minus-export = import minus export
qualifier-second-sensor = second sensor
qualifier-higher-resolution = higher resolution
qualifier-both-directions = both directions
qualifier-unsigned = unsigned
qualifier-bit-field = bit field
qualifier-to-the-meter = to the meter
qualifier-from-the-meter = from the meter

## Records

decode-function-maximum = maximum
decode-function-minimum = minimum
decode-function-error = during an error
decode-storage = storage { $number }
decode-tariff = tariff { $number }
decode-profile = { $count ->
    [one] 1 value
   *[other] { $count } values
}
decode-profile-undated = Values: { $count }. Their dates are unknown, since the telegram has no clear date to count from
decode-profile-no-base = Values: { $count }. They are not set, or the telegram has no clear reading to count from
decode-profile-element = { $what }, value { $number }
decode-profile-unknown = not known
decode-on-date = { $what } on { $date }
decode-subunit = subunit { $number }
decode-months = { $number } month(s)
decode-years = { $number } year(s)
decode-empty = (empty)
decode-no-data = no data
decode-error-digits = error digits instead of a number: { $digits }
decode-not-a-number = infinite, undefined or too large
decode-not-set = not set
decode-flagged = { $value } ({ $flag })
decode-invalid-date = not set, or not a valid date
decode-yearly = every year on { $month }-{ $day }
decode-too-many-extensions = more than ten DIFEs or VIFEs
decode-mismatch = the data's type or unit does not fit the quantity
decode-record-truncated = the telegram ends inside a record
decode-reserved-length = the length code { $code } is reserved, so the rest cannot be read
decode-record-error = the meter reports: { $code ->
    [1] too many DIFEs
    [2] storage number not implemented
    [3] subunit not implemented
    [4] tariff not implemented
    [5] function not implemented
    [6] data class not implemented
    [7] data size not implemented
    [11] too many VIFEs
    [12] illegal VIF group
    [13] illegal VIF exponent
    [14] VIF and DIF do not match
    [15] action not implemented
    [21] no data available
    [22] data overflow
    [23] data underflow
    [24] data error
    [28] premature end of record
   *[other] record error { $hex }
}

## The pulse adapters' own records

decode-select-port = select port { $port }
decode-protect = turn on write protection
decode-change-nothing = change nothing, turn on the optical diode
decode-unchanged = unchanged
decode-next-due-date = next due date { $date }
decode-raw-pulses = { $count } pulses before scaling, unit { $unit }
decode-tail-pulse-value = pulse value
decode-tail-numerator = multiplier { $number }
decode-tail-denominator = divisor { $number }
decode-tail-tariff = tariff mode for ports { $first } and { $second }
decode-tail-port = port { $port }, { $long ->
    [1] long sampling
   *[other] short sampling
}
decode-tail-contact = contact { $port } { $closed ->
    [1] closed
   *[other] open
}

## Status

decode-status-fine = no error
decode-status-busy = busy
decode-status-application-error = application error
decode-status-alarm = alarm
decode-status-power-low = power low
decode-status-permanent-error = permanent error
decode-status-temporary-error = temporary error
decode-status-makers = manufacturer's bits { $bits }
decode-status-second-input = input 2
decode-status-protected = write-protected

## Telegrams in one line

decode-ack = Acknowledgement
decode-request = To { $whom }: { $what }
decode-answer = From { $whom }: { $what }
decode-address = address { $address }
decode-address-selected = address 253 (selected device)
decode-address-any = address 254 (any device)
decode-address-broadcast = address 255 (all, unanswered)
decode-id = ID { $id }
decode-version = version { $version }
decode-select = Select { $device }
decode-deselect = End the selection
decode-initialize = initialise
decode-read = request data
decode-read-alarms = request alarms
decode-application-reset = application reset
decode-application-reset-with = application reset with subcode { $code }: { $meaning }
decode-field-subcode = Subcode
decode-subcode-telegram = telegram { $number }
decode-subcode = { $kind ->
    [0] all data
    [1] user data
    [2] simple billing (PadPuls: short answer)
    [3] enhanced billing (PadPuls: long answer)
    [4] billing with several tariffs
    [5] present values
    [6] load management
    [8] installation and start-up (PadPuls: erase the monthly values)
    [9] testing
    [10] calibration
    [11] manufacturing
    [12] development
    [13] self-test
   *[other] reserved
}
decode-freeze = freeze the counters
decode-set-baud = switch to { $baud } baud
decode-write = { $count ->
    [0] write nothing
   *[other] write { $changes }
}
decode-records = { $count ->
    [one] 1 record
   *[other] { $count } records
}
decode-more-follows = another telegram follows
decode-alarm = alarm flags { $flags }
decode-unknown-ci = CI { $ci } with { $count } byte(s), not decoded
decode-unknown-function = unknown function
decode-wake-up = Optical wake-up: { $count } bytes of { $byte }
decode-encrypted = encrypted data (security mode { $mode })
decode-short-header = the frame ends inside its header
decode-application-error = application error: { $code ->
    [0] unspecified
    [1] CI field not implemented
    [2] buffer too long, truncated
    [3] too many records
    [4] premature end of record
    [5] more than ten DIFEs
    [6] more than ten VIFEs
    [8] too busy for a readout
    [9] too many readouts
   *[other] code { $hex }
}

## Broken frames and text

decode-noise = Noise: { $found } does not start a frame
decode-broken = Broken frame: { $reason }
decode-frame-truncated = it is cut off after { $have } of { $need } bytes
decode-frame-lengths = the two length bytes differ, { $first } and { $second }
decode-frame-too-short = length { $length } leaves no room for the C, A and CI fields
decode-frame-second-start = the fourth byte is { $found }, not 68
decode-frame-checksum = the checksum is { $found }, but the bytes add up to { $expected }
decode-frame-stop = the length puts the stop byte 16 where { $found } stands
decode-frame-trailing = { $count } more byte(s) follow its end
decode-frame-too-long = { $count } data bytes are more than the 252 that fit
decode-not-hex = “{ $word }” is not hex. Write each byte as two digits 0–9 or A–F.
decode-no-hex = There are no bytes. Type them in hex, such as 10 5B FE 59 16.
decode-cannot-complete = These bytes cannot be completed. Type the C and A fields, such as 5B FE, and for a long frame the CI field and data after them.
decode-newer-log = This log has format { $format }, which needs a newer Pulseconf.

## The log

decode-log-opened = Opened { $port }
decode-log-lost = The connection was lost
decode-log-baud = Now at { $baud } baud
decode-log-wake-up = Optical wake-up with a run of { $byte }
decode-log-no-answer = No answer
decode-log-cancelled = Cancelled while these bytes were coming
decode-log-echo = Echo of the request
decode-log-noise = Noise
decode-log-collision = More than one device answers

## Byte by byte

decode-field-single = Single character
decode-field-start = Start
decode-field-length = Length
decode-field-control = C field
decode-field-address = A field
decode-field-ci = CI field
decode-field-id = ID
decode-field-manufacturer = Manufacturer
decode-field-version = Version
decode-field-medium = Medium
decode-field-medium-and-units = Medium and units
decode-field-access = Access number
decode-field-status = Status
decode-field-signature = Signature
decode-field-data = Data
decode-field-filler = Filler
decode-field-checksum = Checksum
decode-field-stop = Stop
decode-field-no-frame = Not a frame
decode-field-dif = { $count ->
    [1] DIF
   *[other] DIF, DIFE
}
decode-field-vif = { $count ->
    [1] VIF
   *[other] VIF, VIFE
}
decode-long-frame = long frame
decode-short-frame = short frame
decode-length = { $count } bytes from the C field on, sent twice
decode-repeated = repeated
decode-checksum-right = correct
decode-end = end of the frame
decode-untrusted = part of a broken frame, not decoded
decode-not-decoded = not decoded
decode-send = send data
decode-response = answer with data
decode-frame-count-bit = frame count bit { $bit }
decode-alarm-waiting = an alarm is waiting
decode-buffer-full = takes no more data
decode-any = any
decode-pattern = { $id }, where F matches any digit
decode-not-encrypted = not encrypted
decode-needs-key = encrypted, not readable without the key
decode-filler = no meaning
decode-step = in steps of { $amount }
decode-fixed-status = { $format ->
    [0] present values in BCD
    [1] present values, binary
    [2] stored values in BCD
   *[other] stored values, binary
}
decode-special-dif = { $dif ->
    [x0F] manufacturer data up to the end
    [x1F] manufacturer data up to the end; another telegram follows
   *[other] request for all data
}
decode-coding = { $code ->
    [0] no data
    [1] 8-bit integer
    [2] 16-bit integer
    [3] 24-bit integer
    [4] 32-bit integer
    [5] 32-bit real
    [6] 48-bit integer
    [7] 64-bit integer
    [8] selection for readout
    [9] 2 BCD digits
    [10] 4 BCD digits
    [11] 6 BCD digits
    [12] 8 BCD digits
    [14] 12 BCD digits
   *[other] variable length
}
decode-ci = { $ci ->
    [x50] application reset
    [x51] records for the device
    [x52] selection by secondary address
    [x54] freeze the counters
    [x55] records for the device, high byte first
    [x5A] records for the device, short header
    [x5B] records for the device, long header
    [x6E] application error, short header
    [x6F] application error, long header
    [x70] application error
    [x71] alarm
    [x72] variable data structure
    [x73] fixed data structure
    [x74] alarm, short header
    [x75] alarm, long header
    [x76] variable data structure, high byte first
    [x77] fixed data structure, high byte first
    [x78] records without a header
    [x7A] records, short header
   *[other] reserved, or another protocol
}
