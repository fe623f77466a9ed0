//! The fields of a sheet, as the model describes them.

use std::time::Duration;

use eframe::egui::{Align, Label, Layout, Rect, RichText, TextStyle, Ui, UiBuilder, vec2};
use mbus_proto::{Medium, Unit};
use pulseconf_core::{Device, Field, Input, Review, Scope, Sheet, Text, Value, Wiring, text, units};

use crate::language::{self, say};
use crate::theme::Tone;
use crate::widgets::{self, Control};

const FIELD_WIDTH: f32 = 122.0;
const FACT_HEIGHT: f32 = 17.0;

struct Group {
    title: &'static str,
    /// The least that its labels, in any language, and its fields need.
    width: f32,
    fields: &'static [(Field, &'static str)],
    /// Draws what belongs below the fields.
    rest: fn(&mut Form<'_>, &mut Ui),
}

const GROUPS: [Group; 4] = [
    Group {
        title: "group-identity",
        width: 244.0,
        fields: &[
            (Field::Primary, "sheet-primary"),
            (Field::Id, "sheet-id"),
            (Field::Medium, "sheet-medium"),
        ],
        rest: |form, ui| form.hardware(ui),
    },
    Group {
        title: "group-counter",
        width: 222.0,
        fields: &[
            (Field::Unit, "sheet-unit"),
            (Field::Numerator, "sheet-numerator"),
            (Field::Denominator, "sheet-denominator"),
            (Field::Counter, "sheet-counter"),
        ],
        rest: |form, ui| form.wants_assistant = under_fields(ui, "sheet-assistant"),
    },
    Group {
        title: "group-clock",
        width: 258.0,
        fields: &[(Field::Clock, "sheet-clock"), (Field::NextDueDate, "sheet-next-due-date")],
        rest: |form, ui| form.due_values(ui),
    },
    Group {
        title: "group-state",
        width: 240.0,
        fields: &[
            (Field::Tariff, "sheet-tariff"),
            (Field::LongSampling, "sheet-long-sampling"),
            (Field::LongAnswer, "sheet-long-answer"),
        ],
        rest: |form, ui| form.flags(ui),
    },
];

pub struct Form<'a> {
    pub device: &'a Device,
    pub input: &'a Input,
    pub review: &'a Review,
    pub sheet: &'a mut Sheet,
    /// The count that keeps the reading, while none is typed. The write works it out anew.
    pub carried: Option<u64>,
    pub wants_assistant: bool,
}

impl Form<'_> {
    pub fn ui(&mut self, ui: &mut Ui) {
        let model = self.device.model;
        let is_used = |group: &&Group| {
            group.fields.iter().any(|(field, _)| model.has(*field))
                || (group.title == "group-state" && model.can_protect())
        };
        let groups: Vec<&Group> = GROUPS.iter().filter(is_used).collect();
        ui.set_max_width(ui.available_width().min(groups.len() as f32 * 360.0));
        let widths: Vec<f32> = groups.iter().map(|group| group.width).collect();
        widgets::columns(ui, &widths, |ui, index| {
            let group = groups[index];
            let title = match group.title {
                "group-clock" if !model.can_freeze() => Field::Clock.label(),
                title => Text::new(title),
            };
            widgets::card(ui, &say(&title), |ui| {
                for (field, id) in group.fields.iter().filter(|(field, _)| model.has(*field)) {
                    let unit = self.field(ui, *field, &Control::new(id));
                    self.remarks(ui, *field, unit);
                }
                (group.rest)(self, ui);
            });
        });
    }

    /// Returns the unit of a count if there is no room for it in the field.
    fn field(&mut self, ui: &mut Ui, field: Field, control: &Control) -> Option<String> {
        let unit = self.review.change.unit.or(self.input.settings.unit);
        let mut unit = unit.filter(|_| field == Field::Counter).map(times);
        let language = language::current();
        let mut text = self.sheet.text(self.input, field, language);
        let value = self.review.change.get(field).or(self.input.settings.get(field));
        let list = |values: &mut dyn Iterator<Item = Value>| {
            values.map(|value| (Some(value), say(&value.text()))).collect::<Vec<_>>()
        };
        let options = match field {
            Field::Medium => list(&mut Medium::all().map(Value::Medium)),
            Field::Unit => list(&mut self.device.model.units().map(Value::Unit)),
            _ => Vec::new(),
        };
        ui.horizontal(|ui| match value {
            Some(Value::Tariff(mut on) | Value::LongSampling(mut on) | Value::LongAnswer(mut on)) => {
                if control.checkbox(ui, &mut on) {
                    self.sheet.edit(field, if on { tr!("value-on") } else { tr!("value-off") });
                }
            }
            _ if !options.is_empty() => {
                let width = caption(ui, control);
                let shown = say(&value.map_or_else(|| self.input.shown(field), Value::text));
                if let Some(Some(chosen)) = control.choice(ui, width, &value, &shown, &options) {
                    self.sheet.set(chosen, language);
                }
            }
            _ => {
                let hint = if field == Field::Clock {
                    tr!("sheet-clock-unset")
                } else if let Some(count) = self.carried.filter(|_| field == Field::Counter) {
                    text.clear();
                    count.to_string()
                } else {
                    say(&self.input.shown(field))
                };
                let width = caption(ui, control);
                let response = control.text_field(ui, &mut text, width, &hint);
                widgets::entered(ui, &response, &text);
                unit.take_if(|unit| {
                    suffix(ui, response.rect, if text.is_empty() { &hint } else { &text }, unit)
                });
                if response.changed() {
                    self.sheet.edit(field, text);
                }
            }
        });
        if field == Field::Clock {
            if under_fields(ui, "sheet-take-clock") {
                self.sheet.edit(field, tr!("sheet-now"));
            }
            if self.sheet.text(self.input, field, language) == tr!("sheet-now") {
                ui.ctx().request_repaint_after(Duration::from_secs(1));
            }
        }
        unit
    }

    /// The mark of an edit with the old value, and what is wrong or risky about the new one.
    fn remarks(&mut self, ui: &mut Ui, field: Field, unit: Option<String>) {
        let mut notes = Vec::new();
        if field == Field::Counter && self.carried.is_some() {
            notes.extend(self.review.write.is_ok().then(|| (Tone::Edited, text!("sheet-carried"))));
        } else if self.review.is_edited(field) {
            let old = self.input.shown(field);
            let shared = self.device.model.scope(field) != Some(Scope::Input);
            notes.push((
                Tone::Edited,
                if shared { text!("sheet-was-shared") } else { text!("sheet-was") }.with("old", old),
            ));
        } else if self.input.is_unreadable(field) {
            notes.push((Tone::Warning, text!("sheet-unreadable")));
        }
        let (tone, remarks) = match &self.review.write {
            Ok(prepared) => (Tone::Warning, &prepared.warnings),
            Err(problems) => (Tone::Bad, problems),
        };
        notes.extend(
            remarks.iter().filter(|remark| remark.field == field).map(|remark| (tone, remark.text.clone())),
        );
        ui.push_id(field, |ui| {
            ui.style_mut().override_text_style = Some(TextStyle::Small);
            if let Some(unit) = unit {
                let size = vec2(ui.available_width(), 0.0);
                ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Min), |ui| ui.weak(unit));
            }
            notes.iter().for_each(|(tone, text)| widgets::note(ui, *tone, &say(text)));
        });
    }

    fn hardware(&self, ui: &mut Ui) {
        if let Some(number) = self.input.meter_number {
            fact(ui, "state-meter-number", Tone::Plain, &number.to_string());
        }
        let number = self.input.number;
        let ours = |wiring: &Wiring| [Wiring::Contact(number), Wiring::CurrentLoop(number)].contains(wiring);
        let terminals = self.device.model.terminals.iter().filter(|(wiring, _)| ours(wiring));
        // Terminals that are marked only with their signs go by the name of the port.
        let name = |marking: &str| match marking.trim_end_matches(['+', '-']) {
            "" => tr!("sheet-port-terminals", number = number),
            name => name.to_owned(),
        };
        let names: Vec<String> = terminals.map(|(_, [marking, _])| name(marking)).collect();
        if !names.is_empty() {
            fact(ui, "sheet-terminals", Tone::Plain, &names.join(&format!(" {} ", tr!("sheet-or"))));
        }
        if let Some(number) = self.input.fabrication_number() {
            fact(ui, "sheet-fabrication-number", Tone::Plain, &number.to_string());
        }
        if let Some(version) = self.input.firmware() {
            fact(ui, "state-firmware", Tone::Plain, &version);
        }
    }

    fn due_values(&self, ui: &mut Ui) {
        if !self.device.model.can_freeze() {
            return;
        }
        fact(
            ui,
            "state-due-date",
            Tone::Plain,
            &self.input.due_date.map_or_else(|| tr!("value-none"), |date| say(&date.into())),
        );
        match self.input.due_counter {
            Some(count) => {
                let unit = self.input.settings.unit.map(times).unwrap_or_default();
                fact(ui, "state-due-counter", Tone::Plain, format!("{count} {unit}").trim_end())
            }
            None => fact(ui, "state-due-counter", Tone::Warning, &tr!("value-unreadable")),
        }
    }

    fn flags(&self, ui: &mut Ui) {
        for number in 1..=self.device.model.inputs {
            if let Some(closed) = self.input.contact_closed(number) {
                let state = if closed {
                    format!("● {}", tr!("state-contact-closed"))
                } else {
                    format!("○ {}", tr!("state-contact-open"))
                };
                row(
                    ui,
                    &tr!("state-contact", input = number),
                    &tr!("state-contact-tip"),
                    Tone::Plain,
                    &state,
                );
            }
        }
        let flags = [
            ("state-protected", self.input.write_protected, Tone::Warning),
            ("state-storage-error", self.input.storage_error, Tone::Bad),
        ];
        for (id, flag, tone) in flags {
            match flag {
                Some(true) => fact(ui, id, tone, &tr!("value-yes")),
                Some(false) => fact(ui, id, Tone::Plain, &tr!("value-no")),
                None => {}
            }
        }
        match self.input.error_flags() {
            Some(0) => fact(ui, "state-error-flags", Tone::Plain, &tr!("sheet-no-flags")),
            Some(bits) => fact(ui, "state-error-flags", Tone::Bad, &format!("0x{bits:02X}")),
            None => {}
        }
    }
}

/// What follows a count: `× 10 l`.
fn times(unit: Unit) -> String {
    format!("× {}", units::name(unit))
}

/// Puts `unit` at the right end of the `field` that shows `text`. Returns false if both do not fit.
fn suffix(ui: &mut Ui, field: Rect, text: &str, unit: &str) -> bool {
    let width = |text: &str, style: TextStyle| {
        ui.painter()
            .layout_no_wrap(text.into(), style.resolve(ui.style()), ui.visuals().text_color())
            .size()
            .x
    };
    let inside = field.shrink2(vec2(5.0, 0.0));
    let fits = width(text, TextStyle::Body) + 4.0 + width(unit, TextStyle::Small) <= inside.width();
    if fits {
        let place = UiBuilder::new().max_rect(inside).layout(Layout::right_to_left(Align::Center));
        ui.new_child(place).add(Label::new(RichText::new(unit).small().weak()).selectable(false));
    }
    fits
}

fn field_width(ui: &Ui) -> f32 {
    FIELD_WIDTH.max(ui.max_rect().width() * 0.5)
}

/// A button in the column of the fields.
fn under_fields(ui: &mut Ui, id: &'static str) -> bool {
    let row = ui.horizontal(|ui| {
        ui.add_space(ui.available_width() - field_width(ui));
        Control::new(id).button(ui)
    });
    row.inner
}

/// Draws the label of a field, and returns the width left for the field.
fn caption(ui: &mut Ui, control: &Control) -> f32 {
    control.caption(ui, ui.available_width() - field_width(ui) - ui.spacing().item_spacing.x);
    ui.available_width()
}

/// A value that can only be read, named by the message `id`.
fn fact(ui: &mut Ui, id: &'static str, tone: Tone, value: &str) {
    row(ui, &say(&Text::new(id)), &say(&Text::new(format!("{id}-tip"))), tone, value);
}

fn row(ui: &mut Ui, name: &str, tip: &str, tone: Tone, value: &str) {
    let layout = Layout::left_to_right(Align::Center);
    ui.allocate_ui_with_layout([ui.available_width(), FACT_HEIGHT].into(), layout, |ui| {
        let values_at = ui.max_rect().right() - field_width(ui) + 5.0;
        ui.weak(name).on_hover_text(tip);
        ui.add_space((values_at - ui.cursor().left()).max(0.0));
        ui.add(
            Label::new(RichText::new(format!("{}{value}", tone.sign())).color(tone.colour(ui.visuals())))
                .wrap(),
        )
        .on_hover_text(tip);
    });
}
