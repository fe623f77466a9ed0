//! Devices that were read, as a plan to fill in.

use std::io::{self, Write};

use mbus_proto::{Address, Selection};

use super::FORMAT;
use super::column::Column;
use crate::device::Device;
use crate::device::input::Input;
use crate::files::spreadsheet::{self, Cell};
use crate::text::{Language, Text};
use crate::values::field::{Field, Value};
use crate::values::register::RegisterName;

pub(crate) const COLUMNS: [Column; 20] = [
    Column::Address,
    Column::Input,
    Column::Field(Field::Primary),
    Column::Field(Field::Id),
    Column::Field(Field::Medium),
    Column::Field(Field::Unit),
    Column::Field(Field::Numerator),
    Column::Field(Field::Denominator),
    Column::Field(Field::Counter),
    Column::Field(Field::NextDueDate),
    Column::PulseValue,
    Column::Reading,
    Column::Location,
    Column::Note,
    Column::Format,
    Column::OldReading,
    Column::MeterNumber,
    Column::OldMeterNumber,
    Column::Model,
    Column::CheckReading,
];

/// Writes one row per input of `devices`, for a spreadsheet in `language`. Applied as it is, the plan
/// changes nothing.
///
/// Pulse value and count are only described in `note`, so that what is typed from the meter has nothing to
/// contradict. A primary address that is 0 or not the device's alone is left to be filled in.
pub fn template(devices: &[Device], language: Language, out: &mut dyn Write) -> io::Result<()> {
    spreadsheet::write(rows(devices), language, out)
}

pub(crate) fn rows(devices: &[Device]) -> Vec<Vec<Cell>> {
    let mut inputs: Vec<(&Device, &Input)> = Vec::new();
    for (device, input) in
        devices.iter().flat_map(|device| device.inputs.iter().map(move |input| (device, input)))
    {
        if !inputs.iter().any(|(_, listed)| listed.is(input)) {
            inputs.push((device, input));
        }
    }
    let row = |&(device, input): &(&Device, &Input)| {
        let others = || inputs.iter().filter(|(_, other)| *other != input);
        let selects_only =
            |selection: &Selection| others().all(|(_, other)| !selection.matches(&other.header.secondary));
        let selections = [Selection::by_id(input.header.secondary.id), Selection(input.header.secondary)];
        let address = selections.into_iter().find(selects_only).map_or(device.address, Address::Secondary);
        let has_own_primary = others().filter(|(_, other)| other.header.primary == input.header.primary).all(
            |(theirs, other)| {
                theirs.model == device.model
                    && other.number != input.number
                    && device.model.shares(Field::Primary, input.number, other.number)
            },
        );
        COLUMNS.map(|column| {
            match (column, input.settings.primary, input.settings.medium.map(Value::Medium)) {
                (Column::Address, ..) => Cell::Code(address.to_string()),
                (Column::Input, ..) => Cell::Number(input.number.to_string()),
                (Column::Field(Field::Primary), Some(primary), _)
                    if has_own_primary && primary.get() != 0 =>
                {
                    Cell::Number(primary.to_string())
                }
                (Column::Field(Field::Medium), _, Some(medium)) if device.model.check(medium).is_ok() => {
                    Cell::Text(medium.text().to_string().into())
                }
                (Column::Note, ..) => Cell::Text(Text::join(
                    [device.model.label()].into_iter().chain(input.settings.meaning()),
                    ": ",
                )),
                (Column::Model, ..) => Cell::Text(device.model.name.into()),
                (Column::Format, ..) => Cell::Number(FORMAT.to_string()),
                // In a workbook, what is typed into these keeps its leading zeros.
                (Column::Field(Field::Id) | Column::MeterNumber | Column::OldMeterNumber, ..) => {
                    Cell::Code(String::new())
                }
                _ => Cell::Empty,
            }
        })
    };
    // A meter with several counts has a row for each, of which the first sets it up.
    let further =
        |device: &Device| device.registers().into_iter().skip(1).map(|register| register.name.text());
    let has_registers = devices.iter().any(|device| further(device).next().is_some());
    let extra = |cell: Cell| has_registers.then_some(cell);
    let header = COLUMNS.map(|column| Cell::Text(column.name().into()));
    let mut rows =
        vec![Vec::from_iter(header.into_iter().chain(extra(Cell::Text(Column::Register.name().into()))))];
    for listed in &inputs {
        let (cells, first) = (row(listed), listed.0.registers().into_iter().next().map(|first| first.name));
        let first = first
            .filter(|first| *first != RegisterName::TOTAL)
            .map_or(Cell::Empty, |first| Cell::Text(first.text()));
        rows.push(cells.iter().cloned().chain(extra(first)).collect());
        let is_kept = |column: Column| {
            matches!(column, Column::Address | Column::Input | Column::Format | Column::MeterNumber)
        };
        let bare = COLUMNS
            .into_iter()
            .zip(cells)
            .map(|(column, cell)| if is_kept(column) { cell } else { Cell::Empty });
        rows.extend(further(listed.0).map(|name| bare.clone().chain([Cell::Text(name)]).collect()));
    }
    rows
}
