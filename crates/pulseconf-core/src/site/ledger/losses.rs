//! What was dropped from a count, and which dials were used. A loss stays until a dial agrees or is written.

use chrono::{DateTime, FixedOffset};

use crate::device::assistant::figure::Figure;
use crate::plan::written::{Dated, Effect, Loss, Setting, Written};
use crate::session::journal::{CountSource, Entry};

#[derive(Default)]
pub(super) struct Losses {
    dials: Vec<Dated<Figure>>,
    open: Vec<Dated<Loss>>,
    /// When the count was last known to be the dial's.
    right_at: Option<DateTime<FixedOffset>>,
}

impl Losses {
    /// Takes the next `entry`, with the `setting` that it made and the one that was `last` before it.
    pub fn add(&mut self, entry: &Entry, setting: Option<&Setting>, last: Option<&Setting>) {
        let effect = setting.map(|setting| setting.effect);
        if effect == Some(Effect::Untaken) {
            return;
        }
        let stamp = entry.row.as_ref();
        let dial = stamp.and_then(|stamp| Figure::parse(stamp.dial.as_deref()?));
        let is_set = effect == Some(Effect::Set) && !entry.telegrams.is_empty();
        let is_by_hand = stamp.is_none() && entry.source != Some(CountSource::Backup);
        let made = last.and_then(|last| last.exchange.as_ref());
        let is_new_meter = entry.exchange.as_ref().is_some_and(|new| made.is_none_or(|made| !made.is(new)));
        if (dial.is_some() && effect != Some(Effect::Unsure)) || (is_set && (is_by_hand || is_new_meter)) {
            self.open.clear();
            self.right_at = Some(entry.time);
            self.dials.extend(dial.map(|dial| (entry.time, dial)));
        }
        let dropped = stamp.and_then(|stamp| Loss::parse(stamp.dropped.as_deref()?));
        let mended = setting.filter(|setting| mends_pulse(setting, last)).map(|_| Loss::Unknown);
        self.open.extend(dropped.or(mended).map(|loss| (entry.time, loss)));
    }

    /// The dials and the open losses, together with those of a plan's cell, which another computer may have written.
    pub fn with(mut self, written: Option<&Written>) -> (Vec<Dated<Figure>>, Vec<Dated<Loss>>) {
        if let Some(written) = written {
            let saved =
                written.setting.iter().map(|it| it.time).chain(written.dial.iter().map(|it| it.0)).max();
            self.open.retain(|loss| Some(loss.0) >= saved && !written.losses.contains(loss));
            self.open.extend(written.losses.iter().filter(|(time, _)| Some(*time) >= self.right_at).cloned());
            self.open.sort_by_key(|(time, _)| *time);
            self.dials.extend(written.dial.clone());
            self.dials.sort_by_key(|(time, _)| *time);
        }
        // Without an amount, the later says all that the earlier does.
        let unknown = self.open.iter().rfind(|(_, loss)| *loss == Loss::Unknown).cloned();
        self.open.retain(|loss| loss.1 != Loss::Unknown || Some(loss) == unknown.as_ref());
        (self.dials, self.open)
    }
}

/// Whether `setting` has changed what a pulse is worth, and has kept a count that was made with the other worth.
fn mends_pulse(setting: &Setting, last: Option<&Setting>) -> bool {
    let Some(before) = setting.before.filter(|_| setting.effect == Effect::Converted) else { return false };
    let has_counted = before.counter > Some(0)
        && last.is_none_or(|last| Figure::count(&before).as_ref() != Some(&last.reading));
    let was_stopped = before.numerator == Some(0);
    Figure::pulse(&before) != setting.pulse && (has_counted || was_stopped)
}
