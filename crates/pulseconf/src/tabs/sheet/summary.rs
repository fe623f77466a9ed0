//! The middle of a sheet: what is wrong with the device, and what the sheet's numbers mean.

use eframe::egui::text::LayoutJob;
use eframe::egui::{Label, TextFormat, Ui};
use pulseconf_core::{Field, Finding, Input, Review, Text, text};

use crate::language::say;
use crate::state::device::Opened;
use crate::theme::{self, Tone};
use crate::widgets;

/// The sizes of the reading and the pulse's worth, and of the words around them.
const FIGURES: f32 = 26.0;
const WORDS: f32 = 15.0;

/// The findings on `input` but for the one that is `shown` already, and the kinds of those on other inputs.
pub fn findings(ui: &mut Ui, opened: &Opened, input: &Input, shown: Option<&Text>, height: f32) {
    let (own, others): (Vec<&Finding>, Vec<&Finding>) =
        opened.health.findings.iter().partition(|finding| opened.device.concerns(finding, input.number));
    let at_port = |other: &Input| {
        let there = others.iter().filter(|finding| finding.input == Some(other.number));
        let kinds: Vec<Text> = there.map(|finding| finding.kind.label()).collect();
        (!kinds.is_empty())
            .then(|| text!("health-at-port", number = other.number, text = Text::join(kinds, ", ")))
    };
    let ports: Vec<Text> = opened.device.inputs.iter().filter_map(at_port).collect();
    // Damage is marked at its fields.
    let damage = input.damage();
    let own = own.iter().map(|finding| finding.message.clone());
    let lines: Vec<Text> = own
        .filter(|message| ![shown, damage.as_ref()].contains(&Some(message)))
        .chain((!ports.is_empty()).then(|| text!("health-elsewhere", ports = Text::join(ports, "; "))))
        .collect();
    if !lines.is_empty() {
        widgets::scroll_beyond(ui, "findings", height, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            lines.iter().for_each(|line| widgets::note(ui, Tone::Warning, &say(line)));
        });
    }
}

/// What the sheet means, with its figures large enough to read from a ladder.
pub fn meaning(ui: &mut Ui, input: &Input, review: &Review) {
    let settings = review.write.as_ref().map_or(&input.settings, |prepared| &prepared.target);
    let stays_unreadable = |field: &Field| input.is_unreadable(*field) && settings.get(*field).is_none();
    if Field::ALL.iter().any(stays_unreadable) {
        ui.label(theme::bold(tr!("sheet-damaged")));
        return;
    }
    let Some(sentence) = settings.meaning().as_ref().map(say) else { return };
    let color = if review.write.is_ok() { ui.visuals().text_color() } else { ui.visuals().weak_text_color() };
    let mut job = LayoutJob::default();
    let mut append = |text: &str, size: f32| {
        job.append(text, 0.0, TextFormat::simple(theme::bold_font(size), color));
    };
    let mut rest = sentence.as_str();
    for figure in [settings.pulse(), settings.reading()].iter().flatten().map(say) {
        if let Some((before, after)) = rest.split_once(&figure) {
            append(before, WORDS);
            append(&figure, FIGURES);
            rest = after;
        }
    }
    append(rest, WORDS);
    ui.add(Label::new(job).extend());
}
