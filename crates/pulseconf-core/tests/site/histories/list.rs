//! A building's list, and what a laptop or an as-built file has seen of its inputs.

use mbus_proto::Id;

use super::Visit;
use super::building::{Building, Held, Meter, WIRING, is_hri};

pub const MEDIA: [(&str, u8); 3] = [("water", 0x07), ("warm water", 0x06), ("cold water", 0x16)];
const HEADER: &str =
    "address,input,primary,id,pulse_value,old_reading,reading,check_reading,medium,location,meter_number";
pub const WRITTEN_COLUMN: usize = 11;

/// What has been seen of the settings of one input.
#[derive(Clone, Debug, Default)]
pub struct Seen {
    /// All the rest is lost once the input has got another ID unseen.
    pub id: Option<Id>,
    /// The highest count before or after one of them.
    pub highest: Option<u64>,
    /// The number of the last among the input's [breaks](Building::breaks).
    pub last_break: usize,
    /// The old dials of the exchanges among them.
    pub old_dials: Vec<u64>,
}

impl Seen {
    pub fn of(&self, held: &Held) -> Self {
        if self.id == Some(held.id) { self.clone() } else { Self { id: Some(held.id), ..Self::default() } }
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            id: self.id,
            highest: self.highest.max(other.highest),
            last_break: self.last_break.max(other.last_break),
            old_dials: [self.old_dials, other.old_dials].concat(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub meter: usize,
    /// Where the input was when the row was typed.
    pub from: Held,
    pub is_by_id: bool,
    pub primary: Option<u8>,
    pub id: Option<Id>,
    pub old_dial: Option<u64>,
    /// The meter as it was read.
    pub read: Meter,
    pub is_mistyped: bool,
    /// For each laptop: whether its journal has the row in the list as it was typed, and in the as-built file.
    pub is_tied: [[bool; 2]; 3],
    /// Its cell in the as-built file.
    pub written: String,
    /// Its address there, once the file has been saved.
    pub built_address: Option<String>,
    pub seen: Seen,
}

#[derive(Clone, Debug)]
pub struct List {
    pub name: String,
    pub rows: Vec<Row>,
    pub medium: usize,
    pub is_bare: bool,
}

impl Row {
    pub fn is_tied(&self, visit: Visit) -> bool {
        self.is_tied[visit.laptop][usize::from(visit.as_built)]
            || (visit.as_built && !self.written.is_empty())
    }
}

impl List {
    pub fn file(&self, as_built: bool) -> String {
        format!("{}{}.csv", self.name, if as_built { "-as-built" } else { "" })
    }

    pub fn text(&self, visit: Visit, building: &Building) -> String {
        let line = |row: &Row| {
            let litres = |litres: Option<u64>| litres.map(|litres| format!("{litres} l"));
            let (is_adapter, is_named) = (!is_hri(row.meter), !self.is_bare);
            let typed = if row.is_by_id { row.from.id.to_string() } else { row.from.primary.to_string() };
            let cells = [
                row.built_address.clone().filter(|_| visit.as_built).or(Some(typed)),
                Some((WIRING[row.meter].1 + 1).to_string()),
                row.primary.map(|primary| primary.to_string()),
                row.id.map(|id| id.to_string()),
                litres(is_adapter.then_some(row.read.pulse)),
                litres(row.old_dial),
                litres(Some(row.read.dial)),
                litres(visit.has_dials.then_some(building.meters[row.meter].dial)),
                is_adapter.then(|| MEDIA[self.medium].0.to_owned()),
                is_named.then(|| format!("Flat {}", row.meter)),
                is_named.then(|| format!("W-{}", row.read.number)),
            ];
            let written = visit.as_built.then(|| format!(",\"{}\"", row.written));
            cells.map(Option::unwrap_or_default).join(",") + &written.unwrap_or_default() + "\n"
        };
        let lines: String = self.rows.iter().map(line).collect();
        format!("{HEADER}{}\n{lines}", if visit.as_built { ",written" } else { "" })
    }
}
