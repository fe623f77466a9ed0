//! The pins, by their number in port 0. All inputs are active low, and all but PF are pulled up.

use pulseconf_firmware::device::Pins;

use crate::peripherals;

/// Rings 0 and 1.
const CONTACTS: [usize; 2] = [3, 2];
/// Ring 2, from the transceiver's PF. That drives high by itself, and is specified low only up to 5 µA: against
/// the chip's pull-up of 13 kΩ, which draws 250 µA, a power failure might never show.
const POWER_FAIL: usize = 1;
/// Button A.
const BUTTON: usize = 17;
/// Edge pin 8, from the transceiver's TX.
pub const RECEIVE: usize = 18;
/// Edge pin 16, to the transceiver's RX.
pub const TRANSMIT: usize = 16;

pub fn configure() {
    let gpio = peripherals().GPIO;
    // High before it becomes an output: a low level would be a start bit on the bus.
    // SAFETY: every bit of this register stands for a pin.
    gpio.outset.write(|w| unsafe { w.bits(1 << TRANSMIT) });
    gpio.pin_cnf[TRANSMIT].write(|w| w.dir().output());
    let inputs = CONTACTS.into_iter().chain([BUTTON, RECEIVE]);
    for pin in inputs.filter_map(|pin| gpio.pin_cnf.get(pin)) {
        pin.write(|w| w.dir().input().input().connect().pull().pullup());
    }
    gpio.pin_cnf[POWER_FAIL].write(|w| w.dir().input().input().connect().pull().disabled());
}

pub fn read() -> Pins {
    Pins { closed: CONTACTS.map(is_low), button: is_low(BUTTON), power_fail: is_low(POWER_FAIL) }
}

pub fn is_low(pin: usize) -> bool {
    peripherals().GPIO.in_.read().bits() >> pin & 1 == 0
}
