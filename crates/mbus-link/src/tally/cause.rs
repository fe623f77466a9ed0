//! From a tally to what is wrong with the line, and to how careful the link has to be. Both are pure.

use std::time::Duration;

use mbus_proto::Address;

use super::{DeviceTally, Tally};
use crate::{Habit, Link};

/// What has come so often did not come by chance.
const AGAIN: usize = 2;
/// A converter makes up a byte or two when it is plugged in or changes its rate.
const NOISY_TIMES: usize = 3;
/// A line that spoils this share of the requests, and so many in all, is too bad for a long job.
const HOPELESS_SHARE: f64 = 0.15;
const HOPELESS_FAULTS: usize = 5;
/// The same for a second master that was heard so often.
const HOPELESS_FOREIGN: usize = 3;
/// One that speaks less often than once in so many requests seldom meets a write.
const REQUESTS_PER_FOREIGN: usize = 25;
/// A device that misses everything for this long has dropped off the bus, and has not lost single telegrams.
const DROPOUT: Duration = Duration::from_millis(1500);
/// What is added to the window for answers that miss it by no more than the second.
const SLIGHT_PATIENCE: Duration = Duration::from_millis(500);
const SLIGHTLY_OVERDUE: Duration = Duration::from_millis(350);
/// A request is repeated until the chance that all tries were lost is below this.
const ACCEPTED_RISK: f64 = 1e-4;
const MOST_TRIES: u16 = 12;

/// Something that is wrong with a line, or that its user should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A second master sends requests.
    OtherMaster,
    /// Bytes come that no slave has sent.
    Noise,
    /// These devices miss requests now and then.
    BadContact(Vec<Address>),
    /// The answers of these devices come damaged, on a line that is otherwise quiet.
    Damage(Vec<Address>),
    /// Answers miss their window, which needs this much more.
    Late(Duration),
    /// The device has been deaf after the same step more than once. With [`Address::Any`] it is not known which.
    Habit(Address, Habit),
}

impl Cause {
    /// Whether it is a fault to be mended. The others only take time.
    pub fn is_fault(&self) -> bool {
        !matches!(self, Self::Late(_) | Self::Habit(..))
    }
}

/// What the link does about a line. This starts at less evidence than a [`Cause`], since it only costs time.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Caution {
    /// What to add to each answer window.
    pub patience: Duration,
    pub is_late: bool,
    /// How many silent tries in a row show that nobody is there.
    pub tries: u16,
    /// The share of its requests that the worst device has lost.
    pub loss: f64,
    /// Devices are off the bus for seconds at a time.
    pub has_dropouts: bool,
    pub is_noisy: bool,
    /// Garbage is as likely to be the line's doing as that of two slaves.
    pub damages: bool,
    /// Frames are hit so often that one may be wrong although its checksum is right.
    pub corrupts: bool,
    pub has_other_master: bool,
    /// There is a [fault](Cause::is_fault) to name.
    pub has_fault: bool,
}

impl Caution {
    /// Whether bytes may come although nobody has answered.
    pub fn makes_up_bytes(&self) -> bool {
        self.is_noisy || self.has_other_master
    }
}

impl Tally {
    /// What is wrong, the most important first. A cause that explains another's evidence stands for both.
    pub fn causes(&self) -> Vec<Cause> {
        // A second master makes requests get lost, frames overlap, and answers come unasked.
        if self.foreign_requests > 0 {
            return vec![Cause::OtherMaster];
        }
        let (missed, damaged) = (self.sum(|device| device.missed), self.sum(|device| device.damaged));
        let is_noisy = self.noisy_times >= NOISY_TIMES || (self.noisy_times >= AGAIN && damaged >= AGAIN);
        let mut causes = Vec::new();
        if is_noisy {
            causes.push(Cause::Noise);
        }
        // Under an optical head, silence is a meter that has dozed off.
        if !self.is_optical && self.has_bad_contact() {
            causes.push(Cause::BadContact(self.addresses(|device| device.missed > 0)));
        } else if !is_noisy && damaged >= AGAIN {
            causes.push(Cause::Damage(self.addresses(|device| device.damaged > 0)));
        }
        if self.is_late() {
            causes.push(Cause::Late(self.patience()));
        }
        // On a line that loses telegrams, chance can look like a habit.
        for device in self.devices.iter().filter(|device| missed < AGAIN && device.missed == 0) {
            let habits = Habit::ALL.into_iter().filter(|habit| device.deaf_times(*habit) >= AGAIN);
            causes.extend(habits.map(|habit| Cause::Habit(device.address, habit)));
        }
        let has_pause = causes.iter().any(|cause| matches!(cause, Cause::Habit(_, Habit::Pause)));
        if self.stayed_selected >= AGAIN && missed + damaged == 0 && !has_pause {
            causes.push(Cause::Habit(Address::Any, Habit::Pause));
        }
        causes
    }

    /// Whether the line is so bad that a long job should end, and say why.
    pub fn is_hopeless(&self) -> bool {
        self.foreign_requests >= HOPELESS_FOREIGN || self.is_share_hopeless(DeviceTally::faults)
    }

    /// Whether it is so bad in a way that keeps requests from arriving. Noise only spoils answers.
    pub fn loses_requests(&self) -> bool {
        let is_crowded = self.foreign_requests >= HOPELESS_FOREIGN.max(self.requests / REQUESTS_PER_FOREIGN);
        is_crowded
            || (self.noisy_times < NOISY_TIMES && self.is_share_hopeless(DeviceTally::faults))
            || self.is_share_hopeless(|device| device.missed)
    }

    /// The worst device is left out, unless it is alone: one loose terminal does not spoil the job for the others.
    fn is_share_hopeless(&self, faults: fn(&DeviceTally) -> usize) -> bool {
        let worst =
            self.devices.iter().max_by_key(|device| faults(device)).filter(|_| self.devices.len() > 1);
        let spoilt = self.sum(faults) - worst.map_or(0, faults);
        let requests = self.sum(|device| device.requests) - worst.map_or(0, |worst| worst.requests);
        !self.is_optical && spoilt >= HOPELESS_FAULTS && spoilt as f64 >= HOPELESS_SHARE * requests as f64
    }

    /// Many meters sleep through their first request, so one miss each says nothing until something else goes wrong.
    fn has_bad_contact(&self) -> bool {
        let missing = self.devices.iter().filter(|device| device.missed > 0).count();
        let is_damaging = self.noisy_times == 0 && self.sum(|device| device.damaged) > 0;
        self.devices.iter().any(|device| device.missed >= AGAIN)
            || (missing >= AGAIN && is_damaging)
            || self.sum(|device| device.missed_when_awake) >= AGAIN
    }

    fn is_late(&self) -> bool {
        self.foreign_requests == 0 && (self.lateness.timed > 0 || self.lateness.hints >= AGAIN)
    }

    /// What to add to each answer window.
    pub(super) fn patience(&self) -> Duration {
        let lateness = &self.lateness;
        if self.foreign_requests > 0 {
            Duration::ZERO
        } else if self.is_late() && lateness.overdue > SLIGHTLY_OVERDUE {
            Link::PATIENCE
        } else if lateness.timed + lateness.hints > 0 {
            SLIGHT_PATIENCE
        } else {
            let tenths = lateness.possible.as_millis().div_ceil(100) as u64;
            Duration::from_millis(100 * tenths).min(SLIGHT_PATIENCE)
        }
    }

    pub(crate) fn caution(&self) -> Caution {
        let (missed, damaged) = (self.sum(|device| device.missed), self.sum(|device| device.damaged));
        let share = |missed: usize, requests: usize| missed as f64 / (requests + 1) as f64;
        let of_port = share(missed + damaged.min(missed), self.sum(|device| device.requests));
        let of_devices =
            self.devices.iter().filter(|it| it.missed >= AGAIN).map(|it| share(it.missed, it.requests));
        let loss = of_devices.fold(of_port, f64::max);
        let is_lossy = self.has_bad_contact() && !self.is_optical;
        Caution {
            patience: self.patience(),
            is_late: self.is_late(),
            tries: if is_lossy {
                ((ACCEPTED_RISK.ln() / loss.ln()).ceil() as u16).min(MOST_TRIES)
            } else {
                0
            },
            loss,
            has_dropouts: is_lossy && self.devices.iter().any(|device| device.longest_dropout >= DROPOUT),
            is_noisy: self.noisy_times > 0,
            damages: self.noisy_times + damaged + self.foreign_requests > 0 || is_lossy,
            // A converter that makes up the same byte each time hits no frame.
            corrupts: damaged >= AGAIN
                || self.stray_values.len() >= AGAIN
                || (damaged > 0 && self.noisy_times > 0),
            has_other_master: self.foreign_requests > 0,
            has_fault: self.causes().iter().any(Cause::is_fault),
        }
    }

    fn sum(&self, count: impl Fn(&DeviceTally) -> usize) -> usize {
        self.devices.iter().map(count).sum()
    }

    /// The devices that are `concerned`, the worst first.
    fn addresses(&self, concerned: impl Fn(&DeviceTally) -> bool) -> Vec<Address> {
        let mut devices: Vec<&DeviceTally> = self.devices.iter().filter(|device| concerned(device)).collect();
        devices.sort_by_key(|device| std::cmp::Reverse(device.faults()));
        devices.into_iter().map(|device| device.address).collect()
    }
}
