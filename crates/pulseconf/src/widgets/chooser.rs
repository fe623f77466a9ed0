//! The choice of what a file's column holds.

use eframe::egui::{Align, Label, Layout, RichText, ScrollArea, Ui, vec2};
use pulseconf_core::plan::{self, Heading};

use super::control::Control;
use crate::language::{self, say};
use crate::preferences::Meaning;
use crate::theme::{self, Tone};

const WIDTHS: std::ops::RangeInclusive<f32> = 132.0..=220.0;
/// What a meter list usually holds comes first, and so needs no scrolling.
const USUAL: [&str; 9] =
    ["address", "input", "reading", "pulse_value", "medium", "location", "meter_number", "id", "note"];

/// One column of a file, and what the user has said of it.
pub struct Chooser<'a> {
    pub heading: &'a Heading,
    pub chosen: Option<&'a Meaning>,
}

impl Chooser<'_> {
    /// The columns side by side, each with its first cells. Returns the one that was changed, by its index.
    pub fn row(ui: &mut Ui, columns: &[Self]) -> Option<(usize, Meaning)> {
        let share = ui.available_width() / columns.len().max(1) as f32 - ui.spacing().item_spacing.x;
        let (width, mut changed) = (share.clamp(*WIDTHS.start(), *WIDTHS.end()), None);
        let mut column = |ui: &mut Ui, index: usize, chooser: &Self| {
            ui.set_width(width);
            if let Some(meaning) = ui.push_id(index, |ui| chooser.lists(ui, width)).inner {
                changed = Some((index, meaning));
            }
            chooser.cells(ui);
        };
        ScrollArea::horizontal().id_salt("columns").show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for (index, chooser) in columns.iter().enumerate() {
                    let layout = Layout::top_down(Align::Min);
                    ui.allocate_ui_with_layout(vec2(width, 0.0), layout, |ui| column(ui, index, chooser));
                }
            })
        });
        changed
    }

    /// What the column is read as and, for amounts, the unit of its bare numbers. Returns a new choice.
    pub fn lists(&self, ui: &mut Ui, width: f32) -> Option<Meaning> {
        let name = self.chosen.map(|meaning| &*meaning.name).or(self.heading.name).unwrap_or_default();
        let others =
            plan::columns(language::current()).map(|(name, _)| name).filter(|name| !USUAL.contains(name));
        let names: Vec<_> =
            USUAL.into_iter().chain(others).map(|name| (name, say(&Meaning::label(name)))).collect();
        let shown = if name.is_empty() { tr!("columns-unknown") } else { say(&Meaning::label(name)) };
        let label = tr!("columns-name", header = self.title());
        let new_name = Control::labelled("columns-name", &label.replace('&', "+"))
            .choice(ui, width, &name, &shown, &names)
            .map(|name| Meaning { name: name.into(), unit: None });
        if Meaning::units(name).is_empty() {
            ui.allocate_space(vec2(width, ui.spacing().interact_size.y));
            return new_name;
        }
        let units = Meaning::units(name).iter().map(|unit| (Some(*unit), (*unit).to_owned()));
        let units: Vec<_> = [(None, tr!("columns-unit-own"))].into_iter().chain(units).collect();
        let unit = self.chosen.and_then(|meaning| meaning.unit.as_deref());
        let shown = unit.or(self.heading.unit.as_deref()).unwrap_or(&units[0].1);
        let label = tr!("columns-unit", header = self.title());
        let new_unit = Control::labelled("columns-unit", &label.replace('&', "+"))
            .choice(ui, width, &unit, shown, &units)
            .map(|unit| Meaning { name: name.into(), unit: unit.map(String::from) });
        new_name.or(new_unit)
    }

    fn title(&self) -> String {
        match self.heading.header.as_str() {
            "" => format!("#{}", self.heading.position + 1),
            header => header.replace('\n', " "),
        }
    }

    fn cells(&self, ui: &mut Ui) {
        let tone = match (self.heading.name, self.chosen) {
            (None, _) => Tone::Warning,
            (_, Some(_)) => Tone::Edited,
            _ => Tone::Plain,
        };
        ui.spacing_mut().item_spacing.y = 1.0;
        let title = theme::bold(format!("{}{}", tone.sign(), self.title())).color(tone.colour(ui.visuals()));
        let samples = self.heading.samples.iter().map(|cell| RichText::new(cell.replace('\n', " ")).weak());
        [title].into_iter().chain(samples).for_each(|text| drop(ui.add(Label::new(text).truncate())));
    }
}
