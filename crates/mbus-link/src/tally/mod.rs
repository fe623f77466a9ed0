//! The line's tally: what a port has shown, counted, and what that means.
//!
//! One odd reception proves nothing. A stray byte may be noise or two acknowledgements, and a silence may be an empty
//! address, a loose terminal or a meter that rests. So the link only records [`evidence`]. [`Tally::of`] counts it for
//! the port and for each [`device`], and [`Tally::causes`] is the one place that says what is wrong. How often the
//! link repeats, how long it waits and what the user is told all come from there.

mod cause;
mod device;
pub(crate) mod evidence;
mod lateness;
pub(crate) mod likeness;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashSet};
use std::time::Duration;

use mbus_proto::{Address, PrimaryAddress};

pub use cause::Cause;
pub(crate) use cause::Caution;
pub use device::DeviceTally;
use device::Timeline;
use evidence::{Answer, Observation, Sender, Step, Try, is_exact};
use lateness::Lateness;
pub(crate) use lateness::STEADY;

use crate::Link;

/// What a line that never goes quiet counts for, in times that noise was heard.
const BABBLE: usize = 3;
/// So many different bytes at empty places are not the same overlap each time.
const UNLIKE_SCRAPS: usize = 4;

/// What a port has shown in some stretch of time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The requests that were sent, outside a scan's rows.
    pub requests: usize,
    /// Those that came back as an echo.
    pub echoes: usize,
    /// Those that a slave answered, cleanly or not.
    pub answered: usize,
    /// The bytes that no slave has sent.
    pub stray_bytes: usize,
    /// The times that another master was heard.
    pub foreign_requests: usize,
    /// Each device that has answered.
    pub devices: Vec<DeviceTally>,
    /// In how many receptions the stray bytes came, and the first of each.
    noisy_times: usize,
    stray_values: BTreeSet<u8>,
    /// How often a slave was still selected after the selection of nobody, which it has not heard.
    stayed_selected: usize,
    lateness: Lateness,
    is_optical: bool,
}

impl Tally {
    /// Counts `observations`, which are in the order of time.
    pub(crate) fn of(observations: &[&Observation]) -> Self {
        let tries: Vec<&Try> = observations.iter().filter_map(|it| it.as_try()).collect();
        let foreign_requests =
            observations.iter().filter(|it| matches!(it, Observation::Foreign { .. })).count();
        let mut tally = Self { requests: tries.len(), foreign_requests, ..Self::default() };
        // How long to listen is settled first. What came in too short a window may belong to another request.
        walk(observations, &tries, |observation, earlier, next| {
            tally.lateness.count(observation, earlier, next)
        });
        let patience = tally.patience();
        walk(observations, &tries, |observation, earlier, next| match observation {
            Observation::Try(one) => tally.count_try(one, next, patience),
            Observation::Unasked { time, answer, loose_bytes } => {
                tally.count_unasked(*time, answer, *loose_bytes, earlier.last().copied(), patience);
            }
            Observation::Foreign { .. } => {}
        });
        tally.devices = devices(&tries, patience);
        tally.count_scraps(&tries, patience);
        tally
    }

    /// The device that answers at `place`, if any has.
    pub fn device(&self, place: Address) -> Option<&DeviceTally> {
        self.devices.iter().find(|device| is_at(device, place))
    }

    fn count_try(&mut self, one: &Try, next: Option<&Try>, patience: Duration) {
        self.echoes += usize::from(one.has_echo);
        self.answered += usize::from(one.is_answered() && one.place.is_some());
        self.is_optical |= one.is_optical;
        self.stayed_selected +=
            usize::from(one.place.is_none() && one.step == Step::Reset && one.is_answered());
        let repeat = next.filter(|next| next.is_like(one)).map(|next| &next.answer);
        let is_noise = match one.answer {
            Answer::Babble => true,
            _ if one.patience < patience => false,
            Answer::Data { .. } => true,
            // Beside the E5 of a group, the bytes may be what is left of another E5.
            Answer::Ack => one.place.is_some_and(is_exact),
            // A slave may have missed the selection of nobody, and a frame may break off after its first byte.
            Answer::Scrap if one.step == Step::Reset && one.place.is_none() => false,
            Answer::Scrap if one.first_loose_byte == Some(0x68) => false,
            Answer::Stray | Answer::Scrap if one.place.is_none() || one.step == Step::Read => true,
            // Overlapping acknowledgements would have come again.
            Answer::Stray => matches!(repeat, Some(Answer::Silence | Answer::Ack)),
            Answer::Garbled(_) => one.place.is_none(),
            _ => false,
        };
        if is_noise {
            self.stray_values.extend(one.first_loose_byte);
            self.count_noise(&one.answer, one.loose_bytes);
        }
    }

    fn count_unasked(
        &mut self,
        time: Duration,
        answer: &Answer,
        bytes: usize,
        last: Option<&Try>,
        patience: Duration,
    ) {
        let after = last.map_or(Duration::MAX, |last| time.saturating_sub(last.end));
        // The link may have stopped listening at the first of several answers.
        let may_be_asked = last.is_some_and(|last| {
            let had_one_answer =
                last.is_clean() && last.place.is_some_and(is_exact) && *answer == Answer::Stray;
            after <= last.window + last.patience.max(patience) && !had_one_answer
        });
        match answer {
            Answer::Babble => self.count_noise(answer, bytes),
            Answer::Stray | Answer::Scrap if !may_be_asked => self.count_noise(answer, bytes),
            // Some converters hear the slaves, but not another master.
            Answer::Data { .. } if after > 2 * Link::PATIENCE && !self.is_optical => {
                self.foreign_requests += 1
            }
            _ => {}
        }
    }

    /// A few odd bytes after a request for an E5 are noise if no device is there, and if they differ from place to place.
    /// The overlapping E5 of adapters that have dropped off the bus would be alike.
    fn count_scraps(&mut self, tries: &[&Try], patience: Duration) {
        let is_empty = |one: &Try| {
            one.place.is_some_and(|place| !self.devices.iter().any(|device| is_at(device, place)))
                && !tries.iter().any(|other| other.is_like(one) && other.is_answered())
        };
        let mut scraps = Vec::new();
        for pair in
            tries.windows(2).filter(|pair| pair[0].answer == Answer::Scrap && pair[0].step != Step::Read)
        {
            let (one, next) = (pair[0], pair[1]);
            if one.patience >= patience
                && !(next.is_like(one) && next.answer != Answer::Silence)
                && is_empty(one)
            {
                scraps.push(one);
            }
        }
        if scraps.iter().map(|one| one.first_loose_byte).collect::<HashSet<_>>().len() >= UNLIKE_SCRAPS {
            for one in scraps {
                self.count_noise(&one.answer, one.loose_bytes);
            }
        }
    }

    fn count_noise(&mut self, answer: &Answer, bytes: usize) {
        self.stray_bytes += bytes;
        self.noisy_times += if *answer == Answer::Babble { BABBLE } else { usize::from(bytes > 0) };
    }
}

/// Calls `visit` with each observation, the `tries` before it, and the try after it.
fn walk(
    observations: &[&Observation],
    tries: &[&Try],
    mut visit: impl FnMut(&Observation, &[&Try], Option<&Try>),
) {
    let mut asked = 0;
    for observation in observations {
        let own = usize::from(observation.as_try().is_some());
        visit(observation, &tries[..asked], tries.get(asked + own).copied());
        asked += own;
    }
}

/// The tally of each device. A silence only counts if the link has listened with the `patience` that the port needs.
fn devices(tries: &[&Try], patience: Duration) -> Vec<DeviceTally> {
    let mut timelines: Vec<Timeline> = Vec::new();
    for between_writes in tries.split_inclusive(|one| one.step == Step::Write) {
        add_devices(&mut timelines, between_writes);
        let answered: HashSet<_> = between_writes
            .iter()
            .filter(|it| it.is_answered())
            .map(|it| (it.place, it.step, it.baud.rate()))
            .collect();
        let rates: HashSet<_> = answered.iter().map(|(.., rate)| *rate).collect();
        for (at, one) in between_writes.iter().enumerate().filter(|(_, one)| rates.contains(&one.baud.rate()))
        {
            let Some(place) = one.place else { continue };
            let reached: Vec<usize> =
                (0..timelines.len()).filter(|at| is_at(&timelines[*at].tally, place)).collect();
            let was_due =
                answered.contains(&(one.place, one.step, one.baud.rate())) && one.patience >= patience;
            let own = owner(&timelines, &reached, one);
            for index in reached {
                match Some(index) == own {
                    true => timelines[index].count(one, between_writes.get(at + 1).copied(), was_due),
                    false => timelines[index].note_sent(one),
                }
            }
        }
    }
    timelines.into_iter().map(Timeline::finish).collect()
}

fn is_at(device: &DeviceTally, place: Address) -> bool {
    device.sender.map_or(device.address == place, |sender| sender.is_at(place))
}

/// Adds each sender of a telegram, and then each address that was acknowledged by none of them.
fn add_devices(timelines: &mut Vec<Timeline>, tries: &[&Try]) {
    for one in tries {
        let Answer::Data { sender, .. } = one.answer else { continue };
        match timelines.iter_mut().filter_map(|it| it.tally.sender.as_mut()).find(|known| known.is(&sender)) {
            Some(known) => *known = sender,
            None => timelines.extend(address_of(&sender).map(|address| Timeline::new(address, Some(sender)))),
        }
    }
    for one in tries.iter().filter(|one| one.is_answered()) {
        if let Some(place) = one.place.filter(|place| is_exact(*place))
            && !timelines.iter().any(|known| is_at(&known.tally, place))
        {
            timelines.push(Timeline::new(place, None));
        }
    }
}

fn address_of(sender: &Sender) -> Option<Address> {
    sender.secondary.map(Address::from).or(PrimaryAddress::new(sender.primary).map(Address::Primary))
}

/// Which of the devices that a try has `reached` it is counted for. Where several adapters have all been silent, the
/// first stands for them, as adapters have no habit that could excuse it.
fn owner(timelines: &[Timeline], reached: &[usize], one: &Try) -> Option<usize> {
    let sender = |at: &usize| timelines[*at].tally.sender;
    match (&one.answer, reached) {
        (Answer::Data { sender: actual, .. }, _) => {
            reached.iter().copied().find(|at| sender(at).is_some_and(|known| known.is(actual)))
        }
        // A group's answer may be that of a meter which is not known yet, while the known one rests.
        (_, [only]) if one.place.is_some_and(is_exact) || !matches!(one.answer, Answer::Ack) => Some(*only),
        _ if reached.iter().all(|at| sender(at).is_some_and(|known| known.is_tireless)) => {
            reached.first().copied()
        }
        _ => None,
    }
}
