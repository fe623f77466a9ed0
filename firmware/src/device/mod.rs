//! The adapter on a microcontroller.
//!
//! A board feeds a [`Sampler`] from a timer interrupt and a [`BaudDetector`] from a pin interrupt, and
//! calls [`Device::poll`] in its main loop. So nothing that the main loop does delays a sample.

mod autobaud;
mod image;
mod link;
mod record;
mod sampler;
mod storage;

use core::time::Duration;

use embedded_storage::nor_flash::NorFlash;
use mbus_proto::Baud;

use crate::{Adapter, Interface};
pub use autobaud::BaudDetector;
use link::Link;
pub use sampler::{Pins, Sampler, Signals};
use storage::Storage;

/// A time in microseconds, which starts again at 0 every 71 minutes.
pub type Micros = u32;

/// The most inputs that a device has.
const INPUTS: usize = 2;
const SECOND: Micros = 1_000_000;
const SECONDS_A_DAY: u32 = 86_400;
/// A shorter signal from the button is interference.
const SHORTEST_PRESS: Micros = 20_000;
/// A power failure causes a save only if the bus had power for this long before it. Otherwise a loose wire
/// would wear out the flash.
const POWER_SETTLED: Micros = SECOND;

/// What comes from the serial port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Received {
    /// A character.
    Byte(u8),
    /// A character with a parity or framing error, or a lost one.
    Damaged,
    /// The first character of a frame at a new rate, to which the port has been switched.
    Retuned(Baud, u8),
}

/// The hardware, apart from its flash. No method may wait.
pub trait Board {
    /// The time.
    fn now(&mut self) -> Micros;
    /// [`Sampler::take`].
    fn signals(&mut self) -> Signals;
    /// The oldest character that has not been fetched yet. The port starts at 2400 baud, 8E1.
    fn receive(&mut self) -> Option<Received>;
    /// Starts to send a character; `false` while the last one is still going out.
    fn transmit(&mut self, byte: u8) -> bool;
}

/// An [`Adapter`] with its serial line and its storage.
pub struct Device<F> {
    adapter: Adapter,
    link: Link,
    storage: Storage<F>,
    last_second: Micros,
    seconds_unsaved: u32,
    button_down_at: Option<Micros>,
    /// When the bus was last seen without power, unless that is long ago.
    unpowered_at: Option<Micros>,
}

impl<F: NorFlash> Device<F> {
    /// Starts with what `flash` holds, else as `adapter` is. The model is one that [`Sampler::new`]
    /// takes, and `flash` has at least four pages.
    ///
    /// This erases every page that is no longer needed, so that counting is not halted for it later.
    pub fn start(mut adapter: Adapter, flash: F, now: Micros) -> Self {
        let storage = Storage::open(flash, &mut adapter);
        Self {
            adapter,
            link: Link::default(),
            storage,
            last_second: now,
            seconds_unsaved: 0,
            button_down_at: None,
            unpowered_at: None,
        }
    }

    /// Does what is due. Call it every few milliseconds, and without a pause while [`Self::is_sending`].
    pub fn poll(&mut self, board: &mut impl Board) {
        let (now, signals) = (board.now(), board.signals());
        self.count(&signals);
        // Every one of these has to run, whether or not an earlier one wants a save.
        let mut save =
            self.keep_time(now) | self.watch_button(now, &signals) | self.watch_power(now, &signals);
        self.link.transmit(now, board);
        self.link.receive(board, |frame| {
            let before = self.adapter.state.clone();
            let reply = self.adapter.handle(frame, Interface::Bus);
            save |= self.adapter.state != before;
            reply
        });
        // A reply starts in a later poll, so whatever has been acknowledged is in the flash.
        if save {
            self.storage.save(&mut self.adapter);
            self.seconds_unsaved = 0;
        }
    }

    /// Whether a reply is going out. If not, the processor can sleep until the next sample.
    pub fn is_sending(&self) -> bool {
        self.link.is_sending()
    }

    /// The adapter's state.
    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    fn count(&mut self, signals: &Signals) {
        let ([first, second], [tariff_mode, _]) = (signals.closed, self.adapter.tariff());
        self.adapter.set_contact(0, first);
        self.adapter.set_contact(1, if tariff_mode { signals.tariff } else { second });
        for (index, pulses) in signals.pulses.into_iter().enumerate() {
            (0..pulses).for_each(|_| self.adapter.pulse(index));
        }
    }

    /// Runs the clock; `true` after a due date, a month's start, or a day without a save.
    fn keep_time(&mut self, now: Micros) -> bool {
        if now.wrapping_sub(self.last_second) < SECOND {
            return false;
        }
        self.last_second = self.last_second.wrapping_add(SECOND);
        self.seconds_unsaved += 1;
        let archives = self.adapter.state.archives.clone();
        self.adapter.advance(Duration::from_secs(1));
        self.adapter.state.archives != archives || self.seconds_unsaved >= SECONDS_A_DAY
    }

    /// `true` if the button has just lifted the write protection.
    fn watch_button(&mut self, now: Micros, signals: &Signals) -> bool {
        self.button_down_at = signals.button.then(|| self.button_down_at.unwrap_or(now));
        let held = self.button_down_at.map_or(0, |since| now.wrapping_sub(since));
        if held < SHORTEST_PRESS || !self.adapter.is_protected() {
            return false;
        }
        self.adapter.press_button(Duration::from_micros(held.into()));
        !self.adapter.is_protected()
    }

    /// `true` if the bus has just lost its power.
    fn watch_power(&mut self, now: Micros, signals: &Signals) -> bool {
        let recently = self.unpowered_at.filter(|&at| now.wrapping_sub(at) < POWER_SETTLED);
        self.unpowered_at = if signals.power_fail { Some(now) } else { recently };
        signals.power_fail && recently.is_none()
    }
}
