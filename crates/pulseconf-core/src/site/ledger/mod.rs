//! The ledger of an input: each setting of its count by any job, the meter that is on it now, the dials that were used,
//! and what was dropped. It is folded from the history and from the plan's own column, and the rule reads only this.
//!
//! `lineage` says which entries are the input's, `writes` what each did, `meter` which settings are of one meter, and
//! `losses` what no dial has made good.

mod lineage;
mod losses;
mod meter;
mod writes;

use chrono::{DateTime, FixedOffset};
use mbus_proto::Id;

use super::tie::History;
use crate::device::Device;
use crate::device::assistant::figure::Figure;
use crate::device::assistant::fitting::dial_agrees;
use crate::device::assistant::label::Amount;
use crate::device::input::Input;
use crate::device::model::Model;
use crate::plan::row::Row;
use crate::plan::written::{Dated, Effect, Loss, Setting, Stored, Written};
use crate::session::Session;
use crate::session::input_history::{before, is_verified, new_id};
use crate::session::journal::damage::Damage;
use crate::session::journal::{Intent, Operation, Outcome, RowStamp};
use crate::text;
use crate::text::Text;
use crate::text::error::Result;
use crate::values::exchanged::Exchanged;
use crate::values::settings::Settings;
pub(crate) use lineage::Predecessor;
use losses::Losses;
use writes::{effect, is_still_untaken, setting, was_taken};

#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// Oldest first.
    pub settings: Vec<Setting>,
    /// When the row last sent the input anything, and what it held before.
    pub last_write: Option<(DateTime<FixedOffset>, Settings)>,
    /// Whether the journal has the row, and whether it or the plan does.
    pub is_journalled: bool,
    pub is_known: bool,
    /// Whether the input has counted for the row or, in a site's folder, for any of the site's lists.
    pub is_started: bool,
    /// The dials that were written or have agreed, oldest first.
    pub dials: Vec<Dated<Figure>>,
    /// What was dropped from the count since the last of them.
    pub losses: Vec<Dated<Loss>>,
    /// The ID that the input had before the row gave it one.
    pub first_id: Option<Id>,
    pub predecessor: Option<Predecessor>,
    /// What cannot be read of the history, unless the input has been set since.
    pub damage: Option<Damage>,
}

impl Record {
    /// The record of `input`, as its `row` sees it.
    pub fn of(history: &History, row: Option<&Row>, model: &Model, input: &Input) -> Self {
        let ours = row.map(|row| history.stamp(row));
        let past = lineage::entries(history, row, model, input);
        let had = |id| input.settings.id == Some(id) || past.iter().any(|entry| before(entry).id == Some(id));
        let written =
            row.and_then(|row| row.written.iter().chain(&history.first_cells).find(|it| had(it.id)));
        let mut record = Self {
            is_known: written.is_some(),
            first_id: written.and_then(|it| it.first_id),
            ..Self::default()
        };
        // The IDs that an input had, and that no write has taken from it.
        let mut in_use = Vec::new();
        let mut losses = Losses::default();
        for (at, entry) in past.iter().enumerate() {
            let is_row = ours
                .as_ref()
                .zip(entry.row.as_ref())
                .is_some_and(|(ours, theirs)| History::is_own(ours, theirs));
            (record.is_journalled, record.is_known) =
                (record.is_journalled || is_row, record.is_known || is_row);
            if is_row && !entry.telegrams.is_empty() {
                record.last_write = Some((entry.time, before(entry)));
                record.first_id = new_id(entry).and(before(entry).id).or(record.first_id);
            }
            let is_planned = |written: &Written| {
                Some(written.id) == new_id(entry)
                    && written.setting.as_ref().is_some_and(|it| it.time < entry.time)
            };
            let is_spare = in_use.contains(&new_id(entry)) || written.is_some_and(is_planned);
            in_use.retain(|id| *id != before(entry).id);
            in_use.extend(new_id(entry).filter(|_| is_verified(entry)).or(before(entry).id).map(Some));
            let next_seen = past.get(at + 1).map_or(input.settings, |next| before(next));
            let effect = match was_taken(model, entry, &next_seen) {
                Some(true) => effect(entry, is_spare),
                Some(false) if !is_row => None,
                Some(false) if is_still_untaken(model, entry, &input.settings) => Some(Effect::Untaken),
                _ => Some(Effect::Unsure),
            };
            // The first release stamped no rows, and only a bare 0 is a figure that comes again by chance.
            let is_unstamped = entry.run.is_none()
                && entry.change.is_some_and(|change| {
                    change.counter != Some(0)
                        || (!change.scale().is_empty() && row.is_some_and(Row::has_pulse))
                });
            let mut setting = effect.and_then(|effect| setting(entry, effect, is_row || is_unstamped));
            setting.iter_mut().filter(|setting| !meter::is_of(setting, row)).for_each(|it| it.shown.clear());
            losses.add(entry, setting.as_ref(), record.last());
            record.settings.extend(setting);
        }
        if let Some(setting) = written.and_then(|written| written.setting.clone()) {
            let at = record.settings.partition_point(|known| known.time <= setting.time);
            // The journal knows more of a setting that both have.
            let twin = record.settings[..at].last().filter(|known| known.time == setting.time);
            match twin.map(|known| (known.effect, known.before, known.exchange.clone())) {
                Some((Effect::Set, before, exchange)) => {
                    let shown =
                        twin.iter().flat_map(|known| &known.shown).chain(&setting.shown).cloned().collect();
                    let continues = twin.is_some_and(|known| known.continues);
                    // The cell may carry the row's earlier exchange, which another computer has made.
                    let is_rows = |made: &&Exchanged| row.is_some_and(|row| row.has_exchange(made));
                    let exchange =
                        exchange.iter().chain(&setting.exchange).find(is_rows).cloned().or(exchange);
                    record.settings.insert(at, Setting { before, exchange, shown, continues, ..setting })
                }
                Some((effect, ..)) => record.settings.insert(at, Setting { effect, ..setting }),
                None => record.settings.insert(at, setting),
            }
        }
        record.settings = meter::followed(record.settings, row);
        record.is_started = record.is_known || (history.is_of_site() && record.last().is_some());
        (record.dials, record.losses) = losses.with(written);
        record.predecessor = row.and_then(|row| lineage::predecessor(history, row, &past, written.is_some()));
        record.dials.splice(..0, record.predecessor.iter().flat_map(|it| it.dials.clone()));
        let concerns = |damage: &&Damage| match damage.only_id() {
            Some(id) => input.settings.id == Some(id),
            None => record.last().zip(damage.until).is_none_or(|(last, until)| last.time < until),
        };
        record.damage =
            history.damage.iter().filter(concerns).max_by_key(|it| it.only_id().is_some()).cloned();
        record
    }

    /// Whether `dial` has been written or has agreed before.
    pub fn has_used(&self, dial: &Amount) -> bool {
        self.dials.iter().any(|(_, used)| *used == dial.into())
    }

    /// Whether `dial` says nothing any more of an input that holds `held`: it was used, and the count has gone beyond it,
    /// or the meter was exchanged. Otherwise the meter may still stand there.
    pub fn is_spent(&self, dial: &Amount, held: &Settings) -> bool {
        let Some((time, _)) = self.dials.iter().rfind(|(_, used)| *used == dial.into()) else { return false };
        let is_new_meter =
            |setting: &Setting| setting.exchange.is_some() && !setting.continues && setting.time > *time;
        let is_beyond = Figure::count(held) > Some(dial.into());
        // A count that was set to some reading since has not got there by counting.
        let is_set_wrongly = self.losses.iter().any(|(lost, _)| lost > time);
        !dial_agrees(held, dial, None) && ((is_beyond && !is_set_wrongly) || self.taken().any(is_new_meter))
    }

    /// Those that the input has got, or may have.
    pub fn taken(&self) -> impl DoubleEndedIterator<Item = &Setting> {
        self.settings.iter().filter(|setting| setting.effect != Effect::Untaken)
    }

    /// The last of them that was not a mere conversion.
    pub fn last(&self) -> Option<&Setting> {
        self.taken().rfind(|setting| setting.effect != Effect::Converted)
    }

    /// That the count was last set for another meter than that of `row`, or than both of its exchange.
    pub fn other_meter(&self, row: &Row) -> Option<Text> {
        let listed = if row.old_reading.is_some() { &row.old_meter_number } else { &row.meter_number };
        let is_for_new = |last: &Setting| {
            row.old_reading.is_some()
                && (last.exchange.as_ref().is_some_and(|made| row.has_exchange(made))
                    || (!row.meter_number.is_empty() && last.may_be_for(&row.meter_number)))
        };
        let last = self.last().filter(|last| !last.may_be_for(listed) && !is_for_new(last))?;
        Some(text!("plan-other-meter", day = last.day(), set = &last.meter_number, listed = listed))
    }

    /// Where the count that `held` shows has started, unless another computer has changed its pulse value since.
    pub fn start(&self, held: &Settings) -> Option<&Setting> {
        let last = self.taken().next_back();
        last.filter(|last| {
            matches!(last.effect, Effect::Set | Effect::Converted) && last.pulse == Figure::pulse(held)
        })
    }

    /// The highest count of the same quantity as `like` that the input is known to have had.
    pub fn highest(&self, like: &Figure) -> Option<&Figure> {
        let figures = self.taken().flat_map(|setting| setting.highest.iter().chain([&setting.reading]));
        figures.filter(|figure| figure.dimension == like.dimension).max_by_key(|figure| &figure.value)
    }

    /// The due-date value of `input` in the unit that it was stored in, if the input has been written since.
    pub fn outdated_due(&self, input: &Input) -> Option<Stored> {
        let is_present =
            |stored: &Stored| (stored.date, Some(stored.count)) == (input.due_date, input.due_counter);
        let since = self.taken().filter_map(|setting| setting.stored.filter(is_present));
        since.reduce(|first, later| Stored { is_kept: first.is_kept && later.is_kept, ..first })
    }

    /// All that another computer needs of it, for the column `written` of `row`.
    pub fn written(&self, row: &Row, input: &Input) -> Option<Written> {
        // The cell has room for one setting, so that also holds what else would keep the row from being written again.
        let made = self.taken().filter_map(|it| it.exchange.as_ref()).rfind(|made| row.has_exchange(made));
        let reading = row
            .meter
            .reading
            .as_ref()
            .map(Figure::from)
            .or(Figure::count(&input.settings.with(row.settings)));
        let setting = self.last().or(self.taken().next_back()).map(|last| {
            let has_other_unit = |it: &Setting| {
                it.time > last.time && it.before.is_some_and(|held| held.unit != input.settings.unit)
            };
            let is_outdated = row.has_bare_count() && self.taken().any(has_other_unit);
            let highest = reading.as_ref().and_then(|it| self.highest(it)).or(self.highest(&last.reading));
            Setting {
                is_own: last.is_own && last.effect == Effect::Set && !is_outdated,
                highest: highest.filter(|highest| **highest != last.reading).cloned(),
                // Beside the row's own reading, its old dial would pass this setting off as the row's.
                exchange: made
                    .filter(|_| reading.as_ref() != Some(&last.reading))
                    .or(last.exchange.as_ref())
                    .cloned(),
                stored: self.outdated_due(input),
                shown: Vec::from_iter(reading.clone().filter(|it| {
                    last.shown.contains(it) && !(last.is_own && *it == last.reading) && !is_outdated
                })),
                ..last.clone()
            }
        });
        let id = input.settings.id.filter(|_| self.is_known || setting.is_some())?;
        let (dial, losses) = (self.dials.last().cloned(), self.losses.clone());
        Some(Written { id, first_id: self.first_id, address: row.address, setting, dial, losses })
    }
}

/// Journals input `number` of `device` under the `stamp` of its `row`, and the `change` that it is to get, without
/// sending anything.
pub(crate) fn note(
    session: &Session,
    (device, number): (&Device, u8),
    row: Option<&Row>,
    change: Settings,
    stamp: Option<RowStamp>,
) -> Result<()> {
    let is_found = stamp.as_ref().is_some_and(|stamp| stamp.found.is_some());
    let exchange = row.and_then(Row::exchange).filter(|_| is_found);
    let intent = Intent {
        exchange: exchange.map(|exchange| exchange.record(&Settings::default(), &Settings::default())),
        change: Some((number, change)),
        row: stamp,
        ..Intent::new(Operation::Write, Some(device), Vec::new())
    };
    let key = session.journal().begin(session.port(), &intent)?;
    session.journal().end(&key, Outcome::Unchanged, None, None)
}
