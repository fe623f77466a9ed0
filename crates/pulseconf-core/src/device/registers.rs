//! The counts of a meter that is no pulse adapter, each as its dial shows it.

use mbus_proto::record::{Count, Direction, Function, Reading, Value};
use mbus_proto::{Date, Decimal, Medium};

use super::Device;
use super::assistant::figure::Figure;
use super::assistant::number::distance;
use super::stored::{Sent, date_of};
use crate::inspect::Telegram;
use crate::text;
use crate::text::Text;
use crate::values::register::RegisterName;
use crate::values::units;

/// The storage number of the due-date values.
const DUE: u64 = 1;
/// Two counts that are equal in so many digits are one.
const BEYOND_CHANCE: usize = 5;
/// Of these, the first that a meter sends is its total.
const TOTALS: [Direction; 4] =
    [Direction::Both, Direction::Corrected, Direction::Forward, Direction::Uncorrected];

/// What a meter counts, and where: subunit, tariff, direction and quantity.
type Key = (u16, u32, Direction, Count);

/// A number with a decimal point, and its unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shown {
    pub number: String,
    pub unit: String,
    /// What its last digit is worth, in that unit.
    step: Decimal,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Register {
    pub name: RegisterName,
    key: Key,
    /// The present count, or why there is none.
    pub value: Result<Shown, Text>,
    /// The count on the last due date, and that day if it is known.
    pub due: Option<(Shown, Option<Date>)>,
    /// What whoever bills it has to know.
    pub notes: Vec<Text>,
    /// It only repeats a heat meter's own volume.
    is_copy: bool,
}

impl Shown {
    fn of(reading: &Reading<'_>, number: Decimal) -> Option<Self> {
        Self::new(number, &reading.unit.to_string(), reading.step)
    }

    /// A step of 100 kWh or 1 MJ shows that the dial is in MWh or GJ.
    pub(super) fn new(number: Decimal, base: &str, resolution: Decimal) -> Option<Self> {
        let step = resolution.to_integer().unwrap_or(0);
        let (unit, shift) = match base {
            "Wh" if step >= 100_000 => ("MWh", 6),
            "Wh" => ("kWh", 3),
            "varh" => ("kvarh", 3),
            "VAh" => ("kVAh", 3),
            "J" if step >= 1_000_000 => ("GJ", 9),
            "J" => ("MJ", 6),
            "cal" => ("Gcal", 9),
            "kg" if step >= 100 => ("t", 3),
            "" => ("HCA", 0),
            unit => (unit, 0),
        };
        let shifted = |number: Decimal| number.checked_mul(Decimal::new(1, -shift));
        let step = shifted(resolution)?;
        let number = units::with_places_of(&shifted(number)?.to_string(), &step.to_string());
        Some(Self { number, unit: unit.to_owned(), step })
    }

    /// Whether both can be one count, shown with other digits.
    fn agrees(&self, other: &Self) -> bool {
        let close = |([ours, step], [theirs, other_step]): ([Figure; 2], [Figure; 2])| {
            ours.dimension == theirs.dimension
                && distance(&ours.value, &theirs.value) < step.value.max(other_step.value)
        };
        self == other || self.figures().zip(other.figures()).is_some_and(close)
    }

    pub fn text(&self) -> Text {
        Text::join([Text::decimal(&self.number), Text::from(&self.unit)], " ")
    }

    /// The count and its step, if a dial can be typed in that unit.
    pub fn figures(&self) -> Option<[Figure; 2]> {
        let figure = |number: &dyn ToString| Figure::parse(&format!("{} {}", number.to_string(), self.unit));
        Some([figure(&self.number)?, figure(&self.step)?])
    }
}

impl Register {
    /// Whether `reading` is this count, now or stored.
    pub fn has(&self, reading: &Reading<'_>) -> bool {
        key(reading) == Some(self.key)
    }

    pub fn is_called(&self, name: &RegisterName) -> bool {
        let (subunit, tariff, direction, count) = self.key;
        (name.subunit, name.tariff) == (subunit, tariff)
            && [self.name.direction, direction].contains(&name.direction)
            && [self.name.count, Some(count)].contains(&name.count)
    }
}

fn key(reading: &Reading<'_>) -> Option<Key> {
    let (count, direction) =
        reading.count().filter(|_| matches!(reading.function, Function::Instantaneous | Function::Error))?;
    Some((reading.subunit, reading.tariff, direction, count))
}

fn is_heat(sent: &[Sent<'_>]) -> bool {
    let medium = sent.first().and_then(|first| first.medium).and_then(Medium::name);
    matches!(medium, Some("heat" | "heat-inlet" | "cooling" | "cooling-inlet" | "heat-and-cooling"))
}

/// The record that has the count `wanted` in `storage`. Where it comes twice, an integer goes before a real, and an
/// earlier telegram before a later one. Two in one telegram have to agree.
fn only<'a>(sent: &'a [Sent<'a>], wanted: Key, storage: u64) -> Option<Result<(&'a Sent<'a>, Shown), Text>> {
    let is_it = |it: &&Sent<'_>| key(&it.reading) == Some(wanted) && it.reading.storage == storage;
    let rank = |it: &&Sent<'_>| (it.reading.function == Function::Error, it.reading.is_real(), it.telegram);
    let first = sent.iter().filter(is_it).min_by_key(rank)?;
    let (Ok(Value::Number(number)), None, Function::Instantaneous) =
        (first.reading.value, first.reading.flag(), first.reading.function)
    else {
        return Some(Err(text!("billing-register-faulty")));
    };
    let shown = Shown::of(&first.reading, number);
    let contradicts = |other: &Sent<'_>| {
        let theirs = if let Ok(Value::Number(it)) = other.reading.value {
            Shown::of(&other.reading, it)
        } else {
            None
        };
        rank(&other) == rank(&first)
            && shown.as_ref().zip(theirs).is_none_or(|(ours, theirs)| !ours.agrees(&theirs))
    };
    let shown = shown.clone().filter(|_| !sent.iter().filter(is_it).any(contradicts));
    Some(shown.map(|shown| (first, shown)).ok_or_else(|| text!("billing-register-twice")))
}

impl Device {
    /// Its total first, then tariffs, the backward direction and subunits. A pulse adapter has none.
    pub(crate) fn all_registers(&self) -> Vec<Register> {
        let sent = if self.model.inputs == 0 { self.sent() } else { Vec::new() };
        let medium = sent.first().and_then(|first| first.medium).and_then(Medium::name);
        let is_heat = is_heat(&sent);
        let billed = match medium {
            Some(medium) if matches!(medium, "gas" | "oil") || medium.ends_with("water") => Count::Volume,
            Some(medium) if medium.ends_with("allocator") => Count::Allocation,
            _ => Count::Energy,
        };
        let is_own_volume = |(subunit, _, _, count): &Key| {
            is_heat && *subunit == 0 && matches!(count, Count::Volume | Count::Mass)
        };
        let keys_in = |storage: u64| -> Vec<Key> {
            let stored = sent.iter().filter(|it| it.reading.storage == storage);
            stored.filter_map(|it| key(&it.reading)).filter(|key| !is_own_volume(key)).collect()
        };
        // Of some inputs a meter sends nothing but what it has stored.
        let (mut keys, stored) = (keys_in(0), keys_in(DUE));
        let present: Vec<u16> = keys.iter().map(|key| key.0).collect();
        keys.extend(stored.into_iter().filter(|key| !present.contains(&key.0)));
        if is_heat && !keys.is_empty() && keys.iter().all(|key| key.0 > 0) {
            keys.push((0, 0, Direction::Both, Count::Energy));
        }
        keys.sort_by_key(|&(subunit, tariff, direction, count)| {
            (subunit, tariff, direction, count != billed, count)
        });
        keys.dedup();

        let direction = |&(subunit, tariff, direction, count): &Key| {
            let total = TOTALS.into_iter().find(|total| keys.contains(&(subunit, tariff, *total, count)));
            if total == Some(direction) { Direction::Both } else { direction }
        };
        let own_volume =
            only(&sent, (0, 0, Direction::Both, Count::Volume), 0).and_then(Result::ok).filter(|_| is_heat);
        let register = |key: &Key| {
            let (subunit, tariff, _, count) = *key;
            let is_beside =
                |other: &&Key| (other.0, other.1, direction(other)) == (subunit, tariff, direction(key));
            let is_usual = |other: &&Key| !matches!(other.3, Count::ReactiveEnergy | Count::ApparentEnergy);
            let first = keys
                .iter()
                .filter(is_beside)
                .filter(is_usual)
                .min_by_key(|other| (other.3 != billed, other.3));
            let value =
                only(&sent, *key, 0).unwrap_or_else(|| Err(text!("billing-unclear"))).map(|(_, shown)| shown);
            let plain = || only(&sent, (subunit, tariff, Direction::Both, count), DUE);
            let due =
                only(&sent, *key, DUE).or_else(|| plain().filter(|_| direction(key) == Direction::Both));
            let is_due_faulty = matches!(due, Some(Err(_)));
            let due = due.and_then(Result::ok).map(|(it, shown)| (shown, date_of(it, &sent)));
            let figure = |shown: &Shown| shown.figures().map(|[count, _]| count);
            let [now, then] = [value.as_ref().ok(), due.as_ref().map(|(due, _)| due)].map(|it| figure(it?));
            let is_dated = due.as_ref().is_some_and(|(_, date)| date.is_some());
            let notes = [
                (value.as_ref().is_ok_and(|it| it.number.starts_with('-')), "billing-negative"),
                (is_due_faulty, "billing-due-unreadable"),
                (due.is_some() && !is_dated, "billing-stored-undated"),
                // An allocator starts again at 0 on its due date.
                (
                    count != Count::Allocation && now.zip(then).is_some_and(|(now, then)| now < then),
                    "billing-below-due",
                ),
                (
                    medium == Some("electricity") && subunit > 0 && count == Count::Energy,
                    "billing-subunit-energy",
                ),
            ];
            Register {
                name: RegisterName {
                    subunit,
                    tariff,
                    direction: direction(key),
                    count: (first != Some(key)).then_some(count),
                },
                key: *key,
                notes: notes.into_iter().filter(|(holds, _)| *holds).map(|(_, id)| Text::new(id)).collect(),
                is_copy: own_volume.as_ref().is_some_and(|(_, own)| {
                    let digits = own.number.trim_start_matches(['0', '.']).replace('.', "");
                    value.as_ref() == Ok(own) && digits.len() >= BEYOND_CHANCE
                }),
                due: due.map(|(shown, date)| (shown, date.map(|(day, _)| day))),
                value,
            }
        };
        let mut registers: Vec<Register> = keys.iter().map(register).collect();
        registers
            .sort_by_key(|Register { name, .. }| (name.subunit, name.direction, name.tariff, name.count));
        registers
    }

    /// The same without a count that comes twice.
    pub(crate) fn registers(&self) -> Vec<Register> {
        self.all_registers().into_iter().filter(|register| !register.is_copy).collect()
    }

    /// That the meter may have counts which are none of its registers.
    pub(crate) fn further_counts(&self) -> Option<Text> {
        if self.cut_off || self.telegrams.iter().any(|frame| Telegram::new(frame).problem().is_some()) {
            return Some(text!("billing-counts-missing"));
        }
        let sent = self.sent();
        let keys = Vec::from_iter(sent.iter().filter_map(|it| key(&it.reading)));
        let is_unexplained = |Sent { reading, .. }: &Sent<'_>| {
            let is_like_count = |other: &Sent<'_>| {
                key(&other.reading).is_some() && other.reading.quantity == reading.quantity
            };
            // Some heat meters send their pulse inputs as tariffs.
            let is_stray_volume = |(subunit, tariff, _, count): Key| {
                (subunit, count) == (0, Count::Volume)
                    && tariff > 0
                    && keys.iter().all(|other| (other.0, other.1, other.3) != (0, tariff, Count::Energy))
            };
            let is_count = (reading.is_makers_count() && (keys.is_empty() || sent.iter().any(is_like_count)))
                || (reading.is_bare_count() && (keys.is_empty() || reading.subunit > 0))
                || (is_heat(&sent) && key(reading).is_some_and(is_stray_volume));
            is_count
                && (reading.storage, reading.function) == (0, Function::Instantaneous)
                && matches!(reading.value, Ok(Value::Number(number)) if number.to_integer() != Some(0))
        };
        sent.iter().any(is_unexplained).then(|| text!("billing-counts-unexplained"))
    }

    /// Whether it is a meter with a count, rather than a pulse adapter.
    pub fn has_registers(&self) -> bool {
        !self.registers().is_empty()
    }

    /// The one that a list calls `name`, or what it has instead.
    pub(crate) fn register(&self, name: &RegisterName) -> Result<Register, Text> {
        let found = self.all_registers().into_iter().find(|register| register.is_called(name));
        found.ok_or_else(|| {
            let names: Vec<Text> = self.registers().iter().map(|register| register.name.text()).collect();
            let text = if names.is_empty() {
                text!("register-none")
            } else {
                text!("register-absent", names = Text::join(names, "; "))
            };
            text.with("name", name.text())
        })
    }
}
