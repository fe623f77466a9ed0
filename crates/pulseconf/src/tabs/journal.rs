//! The journal, newest first, and the way back to earlier values.

use eframe::egui::{Ui, vec2};
use pulseconf_core::journal::{Entry, Operation, Outcome, Snapshot};
use pulseconf_core::{Field, Model, Text, Value, text, units};

use crate::language::{self, say};
use crate::state::State;
use crate::state::command::Command;
use crate::state::tab::Tab;
use crate::theme::{self, Tone};
use crate::widgets::{self, Control, Line, List};

const COLUMNS: [(&str, f32); 4] =
    [("journal-time", 3.2), ("journal-operation", 2.6), ("journal-device", 4.0), ("journal-result", 3.0)];

#[derive(Default)]
pub struct JournalTab {
    /// How many jobs had ended when the file was read.
    read_after: Option<u64>,
    /// Newest first. The journal only grows, by entries and by their ends.
    list: List<(usize, usize)>,
    /// The index of an entry.
    selected: Option<usize>,
    with_counter: bool,
}

impl JournalTab {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        if self.read_after.replace(state.work.done) != Some(state.work.done) {
            let journal = state.journal.clone();
            state.in_background(move || journal.read(), |state, contents| state.history = contents);
        }
        let entries = &state.history.entries;
        if !state.history.unreadable.is_empty() {
            widgets::note(
                ui,
                Tone::Warning,
                &tr!(
                    "journal-unreadable",
                    lines = state.history.unreadable.len(),
                    path = state.journal.path()
                ),
            );
        }
        if entries.is_empty() {
            ui.weak(tr!("journal-empty", path = state.journal.path()));
            return;
        }
        let ended = entries.iter().filter(|entry| entry.end.is_some()).count();
        self.list.update((entries.len(), ended), &COLUMNS, || entries.iter().rev().map(line).collect());
        // Turns the index of a line into that of its entry, and back.
        let newest = entries.len() - 1;
        let mirrored = |index: usize| newest.saturating_sub(index);
        if let Some(copied) = ui.horizontal(|ui| self.list.tools(ui)).inner {
            state.tell(Tone::Good, copied);
        }
        let shown = || self.list.shown().iter().copied().map(mirrored);
        let selected = shown().find(|index| Some(*index) == self.selected).or_else(|| shown().next());
        let entry = selected.map(|index| state.history.entries[index].clone());

        let size = ui.available_size();
        ui.horizontal_top(|ui| {
            ui.allocate_ui(vec2(size.x * 0.62, size.y), |ui| {
                ui.vertical(|ui| {
                    self.list.show(ui, "entries", |row, index, line| {
                        let time = Control::labelled("journal-entry", &line.cells[0]);
                        if row.cell(|ui| time.tab(ui, Some(mirrored(index)) == selected)) {
                            self.selected = Some(mirrored(index));
                        }
                        line.draw(row, 1);
                    })
                })
            });
            if let Some(entry) = entry {
                ui.vertical(|ui| widgets::scroll(ui, "entry", |ui| self.details(ui, state, &entry)));
            }
        });
    }

    fn details(&mut self, ui: &mut Ui, state: &mut State, entry: &Entry) {
        widgets::card(ui, &say(&title(entry)), |ui| {
            let change = entry.change.filter(|_| !is_note(entry)).unwrap_or_default();
            let changes = change.values().map(|new| {
                let old = subject(entry).map_or_else(|| text!("value-unset"), |then| held(then, new.field()));
                [new.field().label(), Text::join([old, new.text()], " → ")]
            });
            let input = entry.input.map(|input| [text!("journal-input"), input.into()]);
            let exchange = entry.exchange.iter().flat_map(|exchange| exchange.rows());
            widgets::facts(
                ui,
                "change",
                [[text!("journal-port"), (&entry.port).into()]]
                    .into_iter()
                    .chain(input)
                    .chain(exchange)
                    .chain(changes),
            );
            if is_note(entry) {
                return widgets::note(ui, Tone::Plain, &tr!("journal-note-reason"));
            }
            if let Some(message) = entry.end.as_ref().and_then(|end| end.message.as_ref()) {
                widgets::note(ui, Tone::Bad, message);
            }
            if entry.model_by_user {
                widgets::note(ui, Tone::Plain, &tr!("alias-journal"));
            }
            entry.telegrams.iter().for_each(|telegram| drop(ui.monospace(telegram)));
            subjects(entry).for_each(|snapshot| overwritten(ui, entry.operation, snapshot));

            if let (Some(snapshot), Some(_)) = (subject(entry), entry.change) {
                ui.separator();
                let target = state
                    .device
                    .opened
                    .as_ref()
                    .and_then(|opened| entry.input_on(&opened.device))
                    .map(|input| input.number);
                Control::new("journal-with-counter")
                    .enabled(target.is_some())
                    .checkbox(ui, &mut self.with_counter);
                if Control::new("journal-put-back").enabled(target.is_some()).button(ui)
                    && let (Some(number), Some(opened)) = (target, &mut state.device.opened)
                {
                    opened.fill(number, snapshot.restorable(self.with_counter), language::current());
                    state.obey(Command::Show(Tab::Sheet(number)));
                    state.tell(Tone::Edited, text!("journal-put-back-done"));
                    self.with_counter = false;
                }
                if target.is_none() {
                    ui.weak(tr!("journal-connect-first"));
                }
            }
        });
    }
}

fn line(entry: &Entry) -> Line {
    let time = entry.time.format(&tr!("journal-time-format")).to_string();
    let model = entry.model.as_deref().and_then(Model::named).map(Model::label);
    let id = subject(entry).and_then(|snapshot| snapshot.settings.id).map(Text::from);
    let (device, (tone, outcome)) = (Text::join(id.into_iter().chain(model), ", "), outcome(entry));
    Line { cells: vec![time, say(&title(entry)), say(&device), say(&outcome)], tone }
}

/// Whether the entry only notes a row of a plan, for which nothing was sent.
fn is_note(entry: &Entry) -> bool {
    entry.operation == Operation::Write && entry.telegrams.is_empty()
}

fn title(entry: &Entry) -> Text {
    match entry.exchange {
        _ if is_note(entry) => text!("journal-note"),
        Some(_) => text!("journal-exchange"),
        None => entry.operation.label(),
    }
}

/// The inputs that the entry is about, as they were before.
fn subjects(entry: &Entry) -> impl Iterator<Item = &Snapshot> {
    let kept_its_months = |before: &Snapshot| {
        let verified = entry.end.iter().filter(|end| end.outcome == Outcome::Verified);
        verified
            .flat_map(|end| &end.after)
            .any(|after| (after.input, &after.months) == (before.input, &before.months))
    };
    entry.before.iter().filter(move |snapshot| match entry.operation {
        Operation::EraseMonths => snapshot.months.is_some() && !kept_its_months(snapshot),
        _ => entry.input.is_none_or(|input| input == snapshot.input),
    })
}

fn subject(entry: &Entry) -> Option<&Snapshot> {
    subjects(entry).next()
}

fn held(snapshot: &Snapshot, field: Field) -> Text {
    match snapshot.unreadable.iter().any(|name| name == field.name()) {
        true => text!("value-unreadable"),
        false => Value::text_or_unset(snapshot.settings.get(field)),
    }
}

/// The billing values that a freeze or an erase took from one input.
fn overwritten(ui: &mut Ui, operation: Operation, snapshot: &Snapshot) {
    let reading = |count: Option<u64>| match (count, snapshot.settings.unit) {
        (Some(count), Some(unit)) => units::reading(count, unit),
        (Some(count), None) => count.into(),
        (None, _) => text!("value-unreadable"),
    };
    let rows = match (operation, &snapshot.months) {
        (Operation::Freeze, _) => {
            let date = snapshot.due_date.as_ref().and_then(|date| Field::NextDueDate.parse(date).ok());
            vec![
                [text!("state-due-date"), date.map_or_else(|| text!("value-none"), Value::text)],
                [text!("state-due-counter"), reading(snapshot.due_counter)],
            ]
        }
        (Operation::EraseMonths, Some(months)) => (months.iter())
            .map(|month| {
                let count = if month.counter == Some(0) {
                    text!("months-not-stored")
                } else {
                    reading(month.counter)
                };
                [month.date.map_or_else(|| text!("value-unset"), Text::from), count]
            })
            .collect(),
        _ => return,
    };
    ui.separator();
    ui.label(theme::bold(tr!("journal-before", input = snapshot.input, id = held(snapshot, Field::Id))));
    ui.push_id(snapshot.input, |ui| widgets::facts(ui, "overwritten", rows));
}

fn outcome(entry: &Entry) -> (Tone, Text) {
    match entry.end.as_ref().map(|end| end.outcome) {
        _ if is_note(entry) => (Tone::Plain, text!("journal-nothing-sent")),
        Some(outcome @ Outcome::Verified) => (Tone::Good, outcome.label()),
        Some(outcome @ Outcome::Failed) => (Tone::Bad, outcome.label()),
        Some(outcome) => (Tone::Warning, outcome.label()),
        None => (Tone::Warning, text!("journal-interrupted")),
    }
}
