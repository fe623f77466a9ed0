//! The column `written`: the input that a row is tied to and the last setting of its count, in words.
//!
//! ```text
//! ID 00001001 | address 5 | pulse 10 l | reading 45.12 m³ | set 2026-12-20 10:14:03.120 +01:00 | meter W-17
//! ```

use chrono::{DateTime, FixedOffset};
use mbus_proto::{Address, Date, Id, Unit};

use crate::device::assistant::figure::Figure;
use crate::text;
use crate::text::{Language, Text};
use crate::values::exchanged::{Exchanged, may_be_one_meter};
use crate::values::parse::parse_address;
use crate::values::settings::Settings;
use crate::values::{typed, units};

const TIME: &str = "%Y-%m-%d %H:%M:%S%.3f %:z";
const SEPARATOR: &str = " | ";
/// Stands between a value and its time.
const AT: &str = " @ ";

/// What begins each item, in English and German. They are part of the format, so not in the catalogues.
type Key = [&'static str; 2];
const ID: Key = ["ID", "ID"];
const ADDRESS: Key = ["address", "Adresse"];
const FIRST_ID: Key = ["first ID", "erste ID"];
const PULSE: Key = ["pulse", "Puls"];
const READING: Key = ["reading", "Stand"];
const OLD_DIAL: Key = ["old dial", "Ausbaustand"];
const OLD_COUNT: Key = ["old count", "alter Stand"];
const HIGHEST: Key = ["highest", "Höchststand"];
const DUE_DATE: Key = ["due date", "Stichtag"];
const DUE_COUNT: Key = ["due count", "Stichtagswert"];
const KEPT_COUNT: Key = ["kept due count", "eigener Stichtagswert"];
const START: Key = ["start", "Anfangsstand"];
const DIAL: Key = ["dial", "Kontrollstand"];
const DROPPED: Key = ["dropped", "verworfen"];
const SET: Key = ["set", "gesetzt"];
const SET_OTHERWISE: Key = ["otherwise set", "anders gesetzt"];
const REPLACED: Key = ["replaced", "ersetzt"];
/// It comes last, since the number may hold anything.
const METER: Key = ["meter", "Zähler"];

/// What is known of a write to a counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// The input got this count.
    Set,
    /// It got another unit or pulse value, and kept its reading.
    Converted,
    /// It may have got the count.
    Unsure,
    /// It has not.
    Untaken,
    /// It is another adapter, which has taken over the ID.
    Replaced,
}

pub(crate) type Dated<T> = (DateTime<FixedOffset>, T);

/// What a write has dropped from a count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    Counted(Figure),
    /// Whatever the meter has counted while the input did not, or did with a wrong pulse value.
    Unknown,
}

impl Loss {
    /// As the journal and the cell have it.
    pub fn text(&self) -> Text {
        match self {
            Self::Counted(amount) => amount.text.clone(),
            Self::Unknown => "?".into(),
        }
    }

    pub fn parse(written: &str) -> Option<Self> {
        if written == "?" { Some(Self::Unknown) } else { Figure::parse(written).map(Self::Counted) }
    }
}

pub(crate) fn day_of(time: DateTime<FixedOffset>) -> Text {
    let day = time.date_naive().to_string();
    typed::date(&day).map_or_else(|| day.as_str().into(), Text::from)
}

/// The due-date value that an input held when it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stored {
    pub date: Option<Date>,
    pub count: u64,
    pub unit: Unit,
    /// Whether the write kept the reading, so that this is still a value of the same meter.
    pub is_kept: bool,
}

/// One setting of an input's count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Setting {
    pub time: DateTime<FixedOffset>,
    pub effect: Effect,
    /// Whether the row in question made it.
    pub is_own: bool,
    /// The ID that the input was to have afterwards.
    pub id: Option<Id>,
    pub pulse: Option<Figure>,
    pub reading: Figure,
    /// The rows' readings that its meter is known to have shown before.
    pub shown: Vec<Figure>,
    /// Whether the count is what the meter on the input showed that day, rather than a start or a backup's.
    pub continues: bool,
    /// The count before. In a plan, it is the highest before any setting.
    pub highest: Option<Figure>,
    pub exchange: Option<Exchanged>,
    pub meter_number: String,
    pub stored: Option<Stored>,
    /// All that the input held before, which only the journal has.
    pub before: Option<Settings>,
}

impl Setting {
    pub fn may_be_for(&self, meter_number: &str) -> bool {
        may_be_one_meter(&self.meter_number, meter_number)
    }

    /// The lowest reading that its meter is known to have shown.
    pub fn start(&self) -> &Figure {
        self.shown.iter().fold(&self.reading, |lowest, shown| if shown < lowest { shown } else { lowest })
    }

    pub fn has_shown(&self, reading: &Figure) -> bool {
        self.reading == *reading || self.shown.contains(reading)
    }

    pub fn day(&self) -> Text {
        day_of(self.time)
    }

    #[cfg(test)]
    pub fn own_for_tests(reading: Figure) -> Self {
        let (time, id, pulse, shown, highest, exchange, meter_number, stored, before) = Default::default();
        let (effect, is_own, continues) = (Effect::Set, true, false);
        Self {
            time,
            effect,
            is_own,
            id,
            pulse,
            reading,
            shown,
            continues,
            highest,
            exchange,
            meter_number,
            stored,
            before,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Written {
    pub id: Id,
    /// The ID that the input had before the row gave it this one.
    pub first_id: Option<Id>,
    /// The row's address at the time.
    pub address: Address,
    pub setting: Option<Setting>,
    /// The last dial that was written or has agreed.
    pub dial: Option<Dated<Figure>>,
    /// What was dropped since.
    pub losses: Vec<Dated<Loss>>,
}

impl Written {
    /// `None` for a cell that Pulseconf has not written, such as an office's "yes".
    pub fn parse(cell: &str) -> Result<Option<Self>, Text> {
        if !cell.starts_with("ID ") {
            return Ok(None);
        }
        Self::of_items(cell).map(Some).ok_or_else(|| text!("plan-written-damaged"))
    }

    fn of_items(cell: &str) -> Option<Self> {
        let split = |key: &str| cell.split_once(&format!("{SEPARATOR}{key} "));
        let (cell, meter_number) = METER.into_iter().find_map(split).unwrap_or((cell, ""));
        let mut items: Vec<&str> = cell.split(SEPARATOR).collect();
        let mut take = |key: Key| {
            let value = |item: &'_ str| {
                key.iter().find_map(|key| item.strip_prefix(key)?.strip_prefix(' ')).map(str::to_owned)
            };
            let at = items.iter().position(|item| value(item).is_some())?;
            value(items.remove(at))
        };
        /// An item may be missing, but not wrong.
        fn optional<T>(item: Option<String>, parse: impl Fn(&str) -> Option<T>) -> Option<Option<T>> {
            item.map_or(Some(None), |item| parse(&item).map(Some))
        }
        let (id, address) = (take(ID)?.parse().ok()?, parse_address(&take(ADDRESS)?).ok()?);
        fn dated<T>(item: &str, parse: impl Fn(&str) -> Option<T>) -> Option<Dated<T>> {
            let (value, time) = item.split_once(AT)?;
            DateTime::parse_from_str(time, TIME).ok().zip(parse(value))
        }
        let first_id = optional(take(FIRST_ID), |id| id.parse().ok())?;
        let dial = optional(take(DIAL), |item| dated(item, Figure::parse))?;
        let losses = std::iter::from_fn(|| take(DROPPED)).map(|item| dated(&item, Loss::parse));
        let losses = losses.collect::<Option<_>>()?;
        let Some(reading) = optional(take(READING), Figure::parse)? else {
            return items.is_empty().then_some(Self { id, first_id, address, setting: None, dial, losses });
        };
        let (own_time, replaced) = (take(SET), take(REPLACED));
        let apart = |figure: &str| {
            let (number, unit) = Figure::parse(figure).and(figure.split_once(' '))?;
            Some((number.replace(',', "."), unit.to_owned()))
        };
        let old_count = optional(take(OLD_COUNT), apart)?;
        let exchange = optional(take(OLD_DIAL), apart)?.map(|(old_reading, unit)| Exchanged {
            adapter_reading: old_count.filter(|(_, of)| *of == unit).map(|(count, _)| count),
            unit,
            old_reading,
            difference: None,
            old_meter: String::new(),
            new_meter: meter_number.to_owned(),
        });
        let date = optional(take(DUE_DATE), typed::date)?;
        let kept = take(KEPT_COUNT);
        let is_kept = kept.is_some();
        let stored = optional(kept.or_else(|| take(DUE_COUNT)), |stored| {
            let (count, unit) = stored.split_once(" × ")?;
            let unit = (0..=0x7F).filter_map(Unit::from_vif).find(|known| units::name(*known) == unit)?;
            Some(Stored { date, count: count.parse().ok()?, unit, is_kept })
        })?;
        let setting = Setting {
            is_own: own_time.is_some(),
            effect: if replaced.is_some() { Effect::Replaced } else { Effect::Set },
            time: DateTime::parse_from_str(&own_time.or(replaced).or_else(|| take(SET_OTHERWISE))?, TIME)
                .ok()?,
            id: Some(id),
            pulse: optional(take(PULSE), Figure::parse)?,
            reading,
            shown: Vec::from_iter(optional(take(START), Figure::parse)?),
            continues: false,
            highest: optional(take(HIGHEST), Figure::parse)?,
            exchange,
            meter_number: meter_number.to_owned(),
            stored,
            before: None,
        };
        items.is_empty().then_some(Self { id, first_id, address, setting: Some(setting), dial, losses })
    }

    pub fn cell(&self, language: Language) -> String {
        let mut items = vec![(ID, Some(self.id.to_string())), (ADDRESS, Some(self.address.to_string()))];
        let dated = |time: &DateTime<FixedOffset>, value: Text| {
            Some(format!("{}{AT}{}", value.render(language), time.format(TIME)))
        };
        items.push((FIRST_ID, self.first_id.map(|id| id.to_string())));
        items.extend(self.dial.iter().map(|(time, dial)| (DIAL, dated(time, dial.text.clone()))));
        items.extend(self.losses.iter().map(|(time, loss)| (DROPPED, dated(time, loss.text()))));
        if let Some(setting) = &self.setting {
            let Setting { exchange, stored, meter_number, .. } = setting;
            let figure = |figure: Option<&Figure>| figure.map(|figure| figure.text.render(language));
            let old = |number: fn(&Exchanged) -> Option<&String>| {
                let exchange = exchange.as_ref()?;
                Some(format!("{} {}", language.decimal(number(exchange)?), exchange.unit))
            };
            let how = match setting.effect {
                Effect::Replaced => REPLACED,
                _ if setting.is_own => SET,
                _ => SET_OTHERWISE,
            };
            items.extend([
                (PULSE, figure(setting.pulse.as_ref())),
                (READING, figure(Some(&setting.reading))),
                (START, figure(setting.shown.first())),
                (OLD_DIAL, old(|exchange| Some(&exchange.old_reading))),
                (OLD_COUNT, old(|exchange| exchange.adapter_reading.as_ref())),
                (HIGHEST, figure(setting.highest.as_ref())),
                (DUE_DATE, stored.and_then(|stored| Some(language.date(stored.date?)))),
                (
                    if stored.is_some_and(|stored| stored.is_kept) { KEPT_COUNT } else { DUE_COUNT },
                    stored.map(|stored| format!("{} × {}", stored.count, units::name(stored.unit))),
                ),
                (how, Some(setting.time.format(TIME).to_string())),
                (METER, Some(meter_number.clone()).filter(|number| !number.is_empty())),
            ]);
        }
        let word = |key: Key| key[usize::from(language == Language::German)];
        let items = items.into_iter().filter_map(|(key, value)| Some(format!("{} {}", word(key), value?)));
        items.collect::<Vec<_>>().join(SEPARATOR)
    }
}
