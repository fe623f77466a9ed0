//! The optical head: waking a meter before a request, and finding out which wake-up it wants.
//!
//! A sleeping meter often misses a wake-up, and makers differ in how long it has to be. So a request gets many more
//! tries than on a cable, and each failure moves on to the next of several lengths. The one that worked is kept.

use std::time::Duration;

use mbus_proto::family::hydro;
use mbus_proto::{Address, Baud, Frame, Request};

use super::{Attempt, Link, News};
use crate::line::{Reception, Until};
use crate::{Error, Optical, Options, Result};

/// Meters listen for about 4 s after a telegram. The link counts on less, and waits for more before another wake-up.
const SURELY_AWAKE: Duration = Duration::from_secs(3);
const SURELY_ASLEEP: Duration = Duration::from_millis(4500);
/// Well inside the 33 to 330 bit times that may follow a wake-up of 55.
const USUAL_PAUSE_BITS: u32 = 150;
/// Each wake-up of 55 in turn: its milliseconds, and the pause if that is not the usual one. Itron and Allmess meters
/// are known to answer after the long ones with 350 ms.
const FIVES: [(u64, Option<u64>); 5] =
    [(2200, None), (3000, Some(350)), (4400, None), (4400, Some(350)), (2200, None)];
/// The milliseconds of each wake-up of 00 in turn. 1100 are 240 characters at 2400 baud.
const ZEROS: [u64; 7] = [1100, 1100, 1100, 2200, 1100, 3300, 1100];
/// A meter that has missed its zeros is left alone for this long.
const AFTER_MISSED_ZEROS: Duration = Duration::from_secs(1);
/// How many tries stand for one retry on a cable.
const TRIES_PER_RETRY: u16 = 5;
/// The tries at a rate that optical interfaces seldom have.
pub(super) const BRIEF_TRIES: u16 = 2;
/// What [`Link::find_wake_up`] tries at the usual rate, and how often. Each gets a few tries first, since most meters
/// answer at once.
const SEARCH: [(Optical, u16); 4] =
    [(Optical::Zvei, 2), (Optical::Nul, 4), (Optical::Zvei, 5), (Optical::Nul, 11)];

#[derive(Default)]
pub(super) struct Head {
    mode: Option<Optical>,
    /// Until when the interface is known to answer.
    awake_until: Option<Duration>,
    /// The tries that have failed, which choose the next wake-up.
    failures: usize,
    has_just_failed: bool,
}

impl Head {
    pub fn new(mode: Option<Optical>) -> Self {
        Self { mode, ..Self::default() }
    }

    pub fn needs_wake_up(&self) -> bool {
        self.mode.and_then(Optical::wake_up_byte).is_some()
    }

    pub fn tries(&self, retries: u8) -> u16 {
        1 + u16::from(retries) * if self.needs_wake_up() { TRIES_PER_RETRY } else { 1 }
    }

    /// The meter may have missed its wake-up, or dozed off.
    pub fn note_failure(&mut self) {
        (self.awake_until, self.failures, self.has_just_failed) = (None, self.failures + 1, true);
    }

    /// Works out from a telegram and its answer how long the interface stays awake.
    pub fn track(&mut self, sent: &[u8], answer: Option<&Reception>) {
        if self.mode == Some(Optical::HydroPort) {
            let request = Frame::parse(sent).ok().and_then(|frame| Request::parse(&frame));
            let darkens = matches!(request, Some(Request::Initialize | Request::Select(_)));
            self.awake_until = (answer.is_some() && !darkens).then_some(Duration::MAX);
        } else if let Some(answer) = answer {
            // The meter's waking time is counted from the request, however late its answer came.
            self.awake_until = Some(answer.sent.end + SURELY_AWAKE);
        }
    }
}

impl Link {
    /// Goes through the wake-ups until `address` answers, at `baud` or else at the usual rates. The link keeps the mode
    /// and the rate that worked. If none does, it is left with the first mode, at the rate it had.
    ///
    /// [`Optical::HydroPort`] is not among them: its telegram is a write, which another model may take literally.
    pub fn find_wake_up(&mut self, address: Address, baud: Option<Baud>) -> Result<(Optical, Baud)> {
        let (before, usual) = (self.baud(), baud.unwrap_or(Baud::B2400));
        let mut turns = Vec::from(SEARCH.map(|(mode, tries)| (usual, mode, tries)));
        for rate in Self::PROBED.into_iter().filter(|rate| baud.is_none() && *rate != usual) {
            turns.extend([Optical::Zvei, Optical::Nul].map(|mode| (rate, mode, 1)));
        }
        let mut failure = Error::Silence;
        for (rate, mode, tries) in turns {
            // A meter that the 55 have woken would answer after the zeros too, and then fall asleep.
            if mode == Optical::Nul && rate == usual {
                self.pause(SURELY_ASLEEP - Duration::from_millis(ZEROS[0]))?;
            }
            self.set_options(Options { optical: Some(mode), ..self.options });
            self.set_baud(rate)?;
            match self.open_in(address, tries) {
                Err(Error::Silence) => {}
                Err(Error::Noise) if !self.babbles => failure = Error::Noise,
                outcome => return outcome.map(|()| (mode, rate)),
            }
        }
        self.set_options(Options { optical: Some(Optical::Zvei), ..self.options });
        self.set_baud(before)?;
        Err(failure)
    }

    /// Does what the head needs before the next request.
    pub(super) fn wake(&mut self) -> Result<()> {
        let (failures, has_just_failed) =
            (self.head.failures, std::mem::take(&mut self.head.has_just_failed));
        let is_awake = self.head.awake_until.is_some_and(|until| self.now() <= until);
        match self.head.mode {
            None => {}
            Some(Optical::Nul) => {
                if has_just_failed {
                    self.pause(AFTER_MISSED_ZEROS)?;
                }
                self.line.send_zeros_ahead(Duration::from_millis(ZEROS[failures % ZEROS.len()]));
            }
            Some(_) if is_awake => {}
            Some(Optical::Zvei) => {
                let (length, pause) = FIVES[failures % FIVES.len()];
                let pause = pause.map_or(self.baud().bits(USUAL_PAUSE_BITS), Duration::from_millis);
                self.line.wake_up(0x55, Duration::from_millis(length), pause)?;
                self.head.awake_until = Some(self.now() + SURELY_AWAKE);
            }
            Some(Optical::HydroPort) => {
                self.line.exchange(&hydro::Config::UNCHANGED.emit(Address::ANY), Until::FirstAnswer)?;
                self.head.awake_until = Some(self.now() + SURELY_AWAKE);
            }
        }
        Ok(())
    }

    /// Tells the listener that try number `number` at an address begins.
    pub(super) fn announce_try(&self, number: u16, is_patient: bool) {
        let attempt = Attempt { baud: self.baud(), optical: self.options.optical, number, is_patient };
        self.habits.tell(News::Trying(attempt));
    }
}
