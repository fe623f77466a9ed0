//! Devices, telegrams and results, laid out for a terminal.

use mbus_proto::Hex;
use pulseconf_core::internal::MonthTable;
use pulseconf_core::{Device, Done, Input, Settings, Text, Value, inspect, text};
use serde_json::{Value as Json, json};

use crate::context::Context;
use crate::terminal;

/// Prints rows with their columns aligned.
pub fn table<const N: usize>(context: &Context, rows: impl IntoIterator<Item = [Text; N]>) {
    for line in aligned(context, rows) {
        context.print(&line.into());
    }
}

/// The lines of such a table.
pub fn aligned<const N: usize>(context: &Context, rows: impl IntoIterator<Item = [Text; N]>) -> Vec<String> {
    let rows: Vec<[String; N]> = rows
        .into_iter()
        .map(|row| row.map(|cell| terminal::spell_out(&cell.render(context.language))))
        .collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| -> String {
        row.iter().zip(widths).map(|(cell, width)| format!("  {cell:width$}")).collect()
    };
    rows.iter().map(|row| line(row).trim_end().to_owned()).collect()
}

pub fn device(context: &Context, device: &Device) {
    context.print(&text!(
        "cli-device",
        model = device.model.label(),
        address = device.address,
        baud = device.baud
    ));
    if let Some(input) = device.inputs.first() {
        table(context, input.identity());
    }
    for input in &device.inputs {
        let title = input
            .settings
            .meaning()
            .map(|meaning| text!("cli-input", input = input.number, meaning = meaning));
        context.print(&Text::join(["".into()].into_iter().chain(title), "\n"));
        table(context, input_rows(device, input));
        MonthTable::of_input(input).iter().for_each(|stored| months(context, stored));
        input.damage().iter().for_each(|damage| context.tell(damage));
    }
    for (telegram, number) in device.decoded().iter().zip(1..) {
        if device.pulse_inputs().is_empty() {
            context.print(&"".into());
            let rows = telegram.records().iter().flat_map(|record| {
                [[record.name(), record.reading()]].into_iter().chain(record.profile_rows())
            });
            table(context, rows);
        }
        telegram.remark(number).iter().for_each(|remark| context.print(remark));
    }
    MonthTable::of_meter(device).iter().for_each(|stored| months(context, stored));
}

fn months(context: &Context, months: &MonthTable) {
    let title = Text::join([text!("months-title")].into_iter().chain(months.name.clone()), ": ");
    context.print(&Text::join(["".into(), title], "\n"));
    let titles = [text!("months-date"), text!("months-reading"), text!("months-consumption")];
    table(context, [titles].into_iter().chain(months.rows()));
}

fn input_rows(device: &Device, input: &Input) -> impl Iterator<Item = [Text; 2]> {
    let settings = device.model.fields.iter().map(|(field, _)| [field.label(), input.shown(*field)]);
    settings.chain(input.state(device.model))
}

/// Explains `bytes` field by field.
pub fn telegram(context: &Context, bytes: &[u8]) {
    /// Longer fields go on in further lines, to keep the columns narrow.
    const BYTES_PER_LINE: usize = 8;
    let rows = inspect::explain(bytes).into_iter().flat_map(|field| {
        let mut words = Some([field.name, field.meaning]);
        bytes.get(field.range).unwrap_or_default().chunks(BYTES_PER_LINE).map(move |chunk| {
            let [name, meaning] = words.take().unwrap_or_else(|| ["".into(), "".into()]);
            [Text::verbatim(Hex(chunk)), name, meaning]
        })
    });
    table(context, rows);
}

/// Prints each changed field with its old and new value.
pub fn change(context: &Context, before: &Settings, change: &Settings) {
    let rows = change.changes_from(before).into_iter();
    table(context, rows.map(|[field, old, new]| [field, old, "->".into(), new]));
}

/// The same for an input, whose old value may be unreadable.
pub fn input_change(context: &Context, input: &Input, change: &Settings) {
    let row = |value: Value| [value.field().label(), input.shown(value.field()), "->".into(), value.text()];
    table(context, change.values().map(row));
}

/// Reports an operation that did not fail. Its JSON is that of `read`, with what was done.
pub fn done(context: &Context, done: &Done) {
    context.print(&done.message);
    done.notes.iter().for_each(|note| context.tell(note));
    let mut document = json!(done.device);
    if let Json::Object(fields) = &mut document {
        let sent: Vec<String> = done.telegrams.iter().map(ToString::to_string).collect();
        let notes: Vec<String> = done.notes.iter().map(ToString::to_string).collect();
        fields.extend(
            [
                ("outcome", json!(done.outcome)),
                ("sent", json!(sent)),
                ("notes", json!(notes)),
                ("exchange", json!(done.exchange)),
            ]
            .map(|(key, value)| (key.into(), value)),
        );
    }
    context.json(&document);
}
