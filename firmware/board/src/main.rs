//! The pulse adapter on an nRF51822, wired as on a BBC micro:bit v1, behind a TSS721 transceiver.
//!
//! `PULSECONF_MODEL` and `PULSECONF_MAKER` choose the personality when this is compiled.
#![no_std]
#![no_main]

mod flash;
mod pins;
mod serial;
mod time;

use core::cell::RefCell;

use cortex_m::interrupt::{Mutex, free};
use cortex_m::peripheral::NVIC;
use mbus_proto::{Id, Manufacturer};
use nrf51_pac::{CorePeripherals, FICR, Interrupt, Peripherals, interrupt};
use pulseconf_firmware::device::{BaudDetector, Board, Device, Micros, Received, Sampler, Signals};
use pulseconf_firmware::{Adapter, Model};

use crate::flash::Flash;
use crate::serial::Serial;

const MODEL: Model = model_named(env!("PULSECONF_MODEL"), Model::ALL);
const MAKER: Option<Manufacturer> = Manufacturer::from_code(env!("PULSECONF_MAKER"));
/// The second of the four interrupt priorities. Edges on the receive pin keep the first.
const SAMPLING_PRIORITY: u8 = 0x40;

/// What an interrupt shares with the main loop.
type Shared<T> = Mutex<RefCell<T>>;

static SAMPLER: Shared<Sampler> =
    Mutex::new(RefCell::new(Sampler::new(MODEL).expect("this model does not run on the board")));
static SERIAL: Shared<Serial> = Mutex::new(RefCell::new(Serial::new(BaudDetector::new(MODEL))));

const fn model_named(name: &str, models: &[Model]) -> Model {
    match models {
        [model, ..] if model.name().eq_ignore_ascii_case(name) => *model,
        [_, others @ ..] => model_named(name, others),
        [] => panic!("PULSECONF_MODEL names no model"),
    }
}

fn with<T, R>(shared: &Shared<T>, action: impl FnOnce(&mut T) -> R) -> R {
    free(|section| action(&mut shared.borrow(section).borrow_mut()))
}

fn peripherals() -> Peripherals {
    // SAFETY: each peripheral is driven by one module, and `SERIAL` guards those that two contexts use.
    unsafe { Peripherals::steal() }
}

struct Microbit;

impl Board for Microbit {
    fn now(&mut self) -> Micros {
        time::now()
    }

    fn signals(&mut self) -> Signals {
        with(&SAMPLER, Sampler::take)
    }

    fn receive(&mut self) -> Option<Received> {
        with(&SERIAL, Serial::receive)
    }

    fn transmit(&mut self, byte: u8) -> bool {
        with(&SERIAL, |serial| serial.transmit(byte))
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    time::start_watchdog();
    pins::configure();
    time::start(with(&SAMPLER, |sampler| sampler.period()));
    // SAFETY: the handlers reach shared state only inside critical sections, which mask all priorities.
    unsafe {
        CorePeripherals::steal().NVIC.set_priority(Interrupt::TIMER1, SAMPLING_PRIORITY);
        NVIC::unmask(Interrupt::TIMER1);
        NVIC::unmask(Interrupt::GPIOTE);
    }

    let adapter = Adapter::new(MODEL, serial_number(&peripherals().FICR));
    let adapter = if let Some(maker) = MAKER { adapter.with_manufacturer(maker) } else { adapter };
    // A static, so that the limit on static RAM covers all that the device keeps.
    let Some(device) = cortex_m::singleton!(: Device<Flash> = Device::start(adapter, Flash, time::now()))
    else {
        halt()
    };

    serial::start();
    loop {
        device.poll(&mut Microbit);
        time::feed_watchdog();
        if !device.is_sending() {
            cortex_m::asm::wfi();
        }
    }
}

/// The factory ID: seven decimal digits of the chip's random number, then a 0 for the first input.
/// Version 42 has six digits, then 01.
fn serial_number(ficr: &FICR) -> Id {
    let [random, _] = &ficr.deviceid;
    let number = match MODEL {
        Model::PadPulsM2V42 => random.read().bits() % 1_000_000 * 100 + 1,
        _ => random.read().bits() % 10_000_000 * 10,
    };
    Id::from_decimal(number).unwrap_or_default()
}

#[interrupt]
fn TIMER1() {
    time::acknowledge_tick();
    let (now, pins) = (time::now(), pins::read());
    with(&SAMPLER, |sampler| sampler.sample(now, pins));
}

#[interrupt]
fn GPIOTE() {
    with(&SERIAL, |serial| serial.edge(time::now()));
}

/// Waits for the watchdog.
fn halt() -> ! {
    loop {
        cortex_m::asm::wfi();
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    halt()
}
