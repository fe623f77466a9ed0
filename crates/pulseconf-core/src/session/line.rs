//! The line's causes in words, and what a job does about them.
//!
//! The link's tally has decided what is wrong. Nothing here judges the evidence again. A failed request names the cause
//! in a few words, and the evidence and the next step are told once, when the job has ended.

use std::time::Duration;

use mbus_link::{Cause, DeviceTally, Habit, Habits, Tally};
use mbus_proto::Address;

use super::Session;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};

/// A failure is blamed on what the line has shown in this time.
const JUST_NOW: Duration = Duration::from_secs(120);
/// A job that writes ends after so much time on a line that loses its requests.
const LONGEST_ON_A_BAD_LINE: Duration = Duration::from_secs(40);
/// So many devices are named in a message.
const NAMED: usize = 4;

/// What the port has shown since this was last asked: for each cause a headline, the evidence and the next step.
pub fn line_notes(habits: &Habits) -> Vec<Text> {
    let (tally, causes) = habits.take_report();
    causes.iter().filter_map(|cause| describe(cause, &tally)).collect()
}

pub(crate) fn describe(cause: &Cause, tally: &Tally) -> Option<Text> {
    let figures = |text: Text, addresses: &[Address], count: fn(&DeviceTally) -> usize| {
        let devices = || tally.devices.iter().filter(|device| addresses.contains(&device.address));
        let mut names: Vec<Text> = addresses.iter().take(NAMED).map(|address| name(*address)).collect();
        names
            .extend((addresses.len() > NAMED).then(|| text!("line-others", count = addresses.len() - NAMED)));
        text.with("devices", Text::join(names, ", "))
            .with("count", devices().map(count).sum::<usize>())
            .with("requests", devices().map(|device| device.requests).sum::<usize>())
    };
    Some(match cause {
        Cause::OtherMaster => text!("line-other-master", count = tally.foreign_requests),
        Cause::Noise => text!("line-noise", count = tally.stray_bytes),
        Cause::BadContact(at) => figures(text!("line-bad-contact"), at, |it| it.requests - it.answers),
        Cause::Damage(at) => figures(text!("line-damage"), at, |device| device.damaged),
        Cause::Late(wait) => text!("note-late-answer", wait = Text::verbatim(wait.as_millis())),
        Cause::Habit(Address::Any, Habit::Pause) => text!("note-habit-pause"),
        Cause::Habit(at, Habit::Pause) => text!("line-habit-pause", device = name(*at)),
        Cause::Habit(at, Habit::Busy) => text!("line-habit-busy", device = name(*at)),
        Cause::Habit(at, Habit::Rest) => text!("line-habit-rest", device = name(*at)),
        _ => return None,
    })
}

/// The cause in a few words, if it is a fault.
fn headline(cause: &Cause) -> Option<Text> {
    Some(match cause {
        Cause::OtherMaster => text!("line-other-master-short"),
        Cause::Noise => text!("line-noise-short"),
        Cause::BadContact(_) => text!("line-bad-contact-short"),
        Cause::Damage(_) => text!("line-damage-short"),
        _ => return None,
    })
}

/// A device's ID, or its primary address.
fn name(address: Address) -> Text {
    match address {
        Address::Secondary(selection) => selection.0.id.into(),
        _ => text!("line-at-address", address = address),
    }
}

impl Session {
    /// The fault that the line has just shown, in a few words.
    pub(super) fn line_fault(&self) -> Option<Text> {
        let tally = self.link.habits().tally_since(self.link.now().saturating_sub(JUST_NOW));
        tally.causes().iter().find_map(headline)
    }

    /// A failure of the link in words. Where the line has a fault, that stands in place of the general advice.
    pub(super) fn explain(&self, failure: mbus_link::Error) -> Error {
        let error = Error::from(failure);
        match error.kind() {
            ErrorKind::Silence if let Some(fault) = self.line_fault() => {
                Error::of_the_line(error.kind(), text!("line-no-answer", cause = fault))
            }
            ErrorKind::Noise if let Some(fault) = self.line_fault() => {
                Error::of_the_line(error.kind(), text!("line-no-clear-answer", cause = fault))
            }
            _ => error,
        }
    }

    /// Fails if a job that writes should end. It has used the bus for the time `spent`, first at `began` on the link's
    /// clock. A write is sent only once, so on such a line more and more rows would fail.
    pub(crate) fn ensure_line_holds(&self, began: Duration, spent: Duration) -> Result<()> {
        if spent < LONGEST_ON_A_BAD_LINE || !self.link.has_fault() {
            return Ok(());
        }
        let tally = self.link.habits().tally_since(began);
        match tally.causes().iter().find(|cause| matches!(cause, Cause::OtherMaster | Cause::BadContact(_))) {
            Some(cause) if tally.loses_requests() => Err(Error::new(
                ErrorKind::BadLine,
                text!("line-job-ended", cause = Text::join(headline(cause), "")),
            )),
            _ => Ok(()),
        }
    }
}
