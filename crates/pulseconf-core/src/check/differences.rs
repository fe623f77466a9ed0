//! All that `apply` would write to an input, leave or refuse, in words.

use super::Seen;
use crate::device::assistant::figure::Figure;
use crate::device::finding::{Finding, FindingKind};
use crate::plan::row::Row;
use crate::site::Doubt;
use crate::site::ledger::Record;
use crate::site::rule::{Reason, Ruling, Verdict};
use crate::text;
use crate::text::Text;
use crate::values::field::{Field, Value};
use crate::values::settings::Settings;
use crate::values::typed;

#[derive(Default)]
pub(super) struct Differences {
    /// What writing the row would mend, and the values for that which may be written without its reading.
    lines: Vec<Text>,
    lacking: Settings,
    /// What has to be settled first. Each has its own remedy.
    doubts: Vec<Text>,
    /// Why the meter is left, which a dial that disagrees says better.
    left: Option<Text>,
    /// The row's reading, if the input may have counted on from it.
    pub reading: Option<Figure>,
    pub verdict: Option<Verdict>,
}

pub(super) fn of(seen: &Seen<'_>, row: &Row, record: &Record) -> Differences {
    let (Seen { point, device, input }, mut all) = (*seen, Differences::default());
    let (model, held) = (device.model, input.settings);
    all.lines.extend(row.other_model(model));
    all.doubts.extend(row.register.and_then(|name| device.register(&name).err()));
    all.doubts.extend(row.request.and_then(|request| device.refuses(request)));
    all.doubts.extend(row.model_problem().map(|(_, text)| text));
    let verdict = row
        .input_of(device, point.input)
        .and_then(|_| Verdict::of(point, row, (model, input), record, typed::today()));
    let verdict = match verdict {
        Ok(verdict) => verdict,
        Err((_, refusal)) => {
            all.doubts.push(refusal);
            return all;
        }
    };
    let target = held.with(verdict.order.settings);
    let is_lacking = |value: &Value| {
        !matches!(value.field(), Field::Counter | Field::Clock) && held.get(value.field()) != Some(*value)
    };
    let line = |field: Text, found: Text, wanted: Text| {
        text!("finding-value", field = field, found = found, wanted = wanted)
    };
    let granted = match verdict.is(Ruling::Write) {
        true => verdict.order.settings.filter(is_lacking),
        false => verdict.without_meter(row, model, &held).settings.filter(is_lacking),
    };
    let typed = row.settings.filter(|value| {
        granted.get(value.field()).is_some() || (value.field() == Field::Id && is_lacking(value))
    });
    all.lines.extend(
        typed.values().map(|value| line(value.field().label(), input.shown(value.field()), value.text())),
    );
    let [pulse, wanted] = [held, target].map(|settings| Figure::pulse(&settings));
    if let Some(wanted) = wanted.filter(|wanted| pulse.as_ref() != Some(wanted) && typed.scale().is_empty()) {
        let found = pulse.map_or_else(|| text!("value-unreadable"), |pulse| pulse.text);
        let wanted = row.meter.pulse.as_ref().map_or(wanted, Figure::from);
        all.lines.push(line(text!("report-pulse"), found, wanted.text));
    }
    all.lacking =
        if verdict.ruling.is_some() { Settings { id: None, ..granted.without_scale() } } else { granted };
    all.doubts.extend(verdict.doubt.clone().into_iter().chain(verdict.other_meter_to_settle()));
    if let Some(Doubt::Swapped(doubt)) = &point.doubt {
        all.doubts.push(doubt.clone());
    }
    all.reading = Figure::count(&target).filter(|_| verdict.ruling.is_some());
    match verdict.ruling {
        Some((Ruling::Write, _)) => {
            let (found, wanted) =
                (held.reading().unwrap_or_else(|| text!("value-unreadable")), target.reading());
            all.lines.extend(
                wanted.map(|wanted| text!("finding-reading-unwritten", found = found, wanted = wanted)),
            );
            all.reading = None;
        }
        // An input that other software has set up is sound, for all that is known.
        Some((_, Reason::Unknown)) => {}
        _ => all.left = verdict.explanation.clone(),
    }
    all.verdict = Some(verdict);
    all
}

impl Differences {
    pub fn finding(&self, seen: &Seen<'_>, has_dial_finding: bool) -> Option<Finding> {
        let doubts = self.doubts.iter().chain(self.left.iter().filter(|_| !has_dial_finding)).cloned();
        let (lines, doubts) = (Text::join(self.lines.clone(), " "), Vec::from_iter(doubts));
        let message = match (self.lines.is_empty(), doubts.is_empty()) {
            (true, true) => return None,
            (true, false) => Text::join(doubts, " "),
            (false, true) => text!("finding-differs", differences = lines),
            (false, false) => Text::join([lines].into_iter().chain(doubts), " "),
        };
        Some(seen.finding(FindingKind::Differs, message, self.lacking))
    }
}
