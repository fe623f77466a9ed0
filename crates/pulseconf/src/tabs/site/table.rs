//! The site's table, and below it all that there is to say of one row.

use eframe::egui::{Ui, vec2};
use pulseconf_core::bus::Listed;
use pulseconf_core::{Text, inspect, text};

use super::rounds;
use crate::language::say;
use crate::state::State;
use crate::state::command::Command;
use crate::state::site::Site;
use crate::theme::Tone;
use crate::widgets::{self, Control, Line, List};

/// Each with its share of the width, alone and beside the plot. Without a share it is left out.
const COLUMNS: [(&str, [f32; 2]); 10] = [
    ("report-location", [2.5, 2.6]),
    ("site-meter-number", [1.6, 0.0]),
    ("setting-id", [1.8, 2.0]),
    ("bus-address", [1.35, 0.0]),
    ("bus-model", [3.5, 0.0]),
    ("site-pulse", [1.4, 0.0]),
    ("report-reading", [2.3, 2.6]),
    ("readout-used", [0.0, 2.2]),
    ("site-time", [1.45, 0.0]),
    ("site-state", [4.1, 3.0]),
];
/// The table's share of the width beside the plot.
const TABLE_SHARE: f32 = 0.64;
/// Two lines of words.
const WORDS_HEIGHT: f32 = 38.0;

#[derive(Default)]
pub struct SiteTable {
    pub list: List<(u64, bool, bool)>,
    only_findings: bool,
    has_plot: bool,
    id_column: usize,
    /// The site's line for each of the list's.
    lines: Vec<usize>,
    /// The line that was last pointed at, and the one that is plotted.
    pointed: Option<usize>,
    plotted: usize,
    /// The line whose move was last brought into view.
    sought: Option<usize>,
}

impl SiteTable {
    pub fn update(&mut self, site: &Site, has_plot: bool) {
        let is_narrow = self.only_findings && site.is_whole();
        let is_shown = |at: &usize| !is_narrow || site.lines()[*at].is_notable();
        (self.lines, self.has_plot) = ((0..site.lines().len()).filter(is_shown).collect(), has_plot);
        let mut shares = COLUMNS.map(|(id, shares)| (id, shares[usize::from(has_plot)]));
        let mut readings = site.lines().iter().filter_map(|line| line.reading.as_ref());
        let has_numbers = !has_plot && readings.any(|reading| !reading.meter_number.is_empty());
        if !has_numbers {
            (shares[0].1, shares[1].1) = (shares[0].1 + shares[1].1 / 2.0, 0.0);
        }
        self.id_column = 1 + usize::from(has_numbers);
        let line = |at: &usize| {
            let (cells, tone) = cells(site, *at);
            let kept = cells.into_iter().zip(shares).filter(|(_, (_, share))| *share > 0.0);
            Line { cells: kept.map(|(cell, _)| cell.as_ref().map(say).unwrap_or_default()).collect(), tone }
        };
        let columns = Vec::from_iter(shares.into_iter().filter(|(_, share)| *share > 0.0));
        self.list
            .update((site.revision, is_narrow, has_plot), &columns, || self.lines.iter().map(line).collect());
    }

    /// The site's lines that pass both filters, in the order of the table.
    pub fn shown(&self) -> Vec<usize> {
        self.list.shown().iter().filter_map(|at| self.lines.get(*at).copied()).collect()
    }

    pub fn tools(&mut self, ui: &mut Ui, site: &Site) -> Option<Command> {
        ui.separator();
        Control::new("site-findings").enabled(site.is_whole()).checkbox(ui, &mut self.only_findings);
        self.list.filter(ui).map(Command::Tell)
    }

    pub fn ui(&mut self, ui: &mut Ui, state: &State) -> Option<Command> {
        let site = &state.site;
        if std::mem::replace(&mut self.sought, site.identify.latest) != site.identify.latest {
            let at = self.lines.iter().position(|line| Some(*line) == self.sought);
            at.into_iter().for_each(|at| self.list.scroll_to(at));
        }
        let has_words = |at: &usize| site.lines().get(*at).is_some_and(|line| !line.words().is_empty());
        let first = self.shown().into_iter().find(has_words).filter(|_| !self.has_plot);
        let size = ui.available_size() - vec2(0.0, first.map_or(0.0, |_| WORDS_HEIGHT));
        let mut opened = None;
        ui.horizontal_top(|ui| {
            let size = vec2(size.x * if self.has_plot { TABLE_SHARE } else { 1.0 }, size.y);
            ui.allocate_ui(size, |ui| {
                ui.set_min_size(size);
                ui.vertical(|ui| opened = self.rows(ui, state));
            });
            if self.has_plot {
                ui.vertical(|ui| rounds::plot(ui, state, self.plotted));
            }
        });
        if let Some(line) =
            first.and_then(|first| site.lines().get(self.pointed.filter(has_words).unwrap_or(first)))
        {
            let words = format!("{}: {}", say(&line.name()), say(&Text::join(line.words(), " ")));
            widgets::scroll_beyond(ui, "words", WORDS_HEIGHT - 4.0, |ui| {
                widgets::note(ui, Tone::Warning, &words)
            });
        }
        opened
            .map(|first| Command::OpenLines(self.shown().into_iter().skip_while(|at| *at != first).collect()))
    }

    /// Returns the line whose sheet is asked for.
    fn rows(&mut self, ui: &mut Ui, state: &State) -> Option<usize> {
        let (site, mut opened) = (&state.site, None);
        let (id, used) = (self.id_column, if self.has_plot { 3 } else { usize::MAX });
        self.list.show(ui, "site", |row, index, line| {
            let Some(&at) = self.lines.get(index) else { return };
            if site.identify.of(at).is_some_and(|watch| watch.moved.is_some()) {
                row.light_up();
            }
            self.pointed = row.is_pointed_at().then_some(at).or(self.pointed);
            for (column, cell) in line.cells.iter().enumerate().take(line.cells.len() - 1) {
                if column == id && site.listed(at).is_some() {
                    let control = Control::labelled("site-open", cell).enabled(state.is_idle());
                    opened = row.cell(|ui| control.button(ui)).then_some(at).or(opened);
                } else if column == used && !cell.is_empty() {
                    let control = Control::labelled("readout-plot", cell);
                    self.plotted =
                        if row.cell(|ui| control.tab(ui, self.plotted == at)) { at } else { self.plotted };
                } else {
                    row.text(cell);
                }
            }
            line.draw(row, line.cells.len() - 1);
        });
        opened
    }
}

/// The cells of the line `at`, and the tone of the last.
fn cells(site: &Site, at: usize) -> ([Option<Text>; COLUMNS.len()], Tone) {
    let (line, watch) = (&site.lines()[at], site.identify.of(at));
    let (listed, reading) = (line.listed.as_ref(), line.reading.as_ref());
    let moved =
        watch.and_then(|watch| watch.moved.clone()).map(|moved| text!("identify-moved", moved = moved));
    let mended = line.mended.iter().map(|kind| text!("findings-mended", kind = kind.label()));
    let (tone, words) = match (moved, watch.and_then(|watch| watch.problem.clone()), line.words()) {
        (Some(moved), problem, _) => (Tone::Edited, [moved].into_iter().chain(problem).collect()),
        (None, Some(problem), _) => (Tone::Warning, vec![problem]),
        (.., words) if !words.is_empty() => (if listed.is_some() { Tone::Warning } else { Tone::Bad }, words),
        _ if !line.mended.is_empty() => (Tone::Good, mended.collect()),
        // A meter's findings stand with its first register.
        _ if site.lines()[..at].iter().any(|it| it.listed == line.listed && !it.findings.is_empty()) => {
            (Tone::Warning, vec![text!("site-as-above")])
        }
        _ if site.is_whole() => (Tone::Good, vec![text!("site-sound")]),
        _ => (Tone::Plain, Vec::new()),
    };
    let cells = [
        reading.map(|reading| reading.place()),
        reading.map(|reading| Text::from(&reading.meter_number)),
        (listed.is_some() || line.id.is_some()).then(|| line.name()),
        listed.map(Listed::primary_text).or(line.id.is_none().then(|| line.name())),
        listed.map(model),
        listed.and_then(|listed| listed.settings.pulse()),
        watch.and_then(|watch| watch.settings?.reading()).or(line.count()),
        site.rounds.curve(line).map(|curve| curve.first.amount(curve.used)),
        reading.filter(|_| listed.is_some()).map(|reading| Text::verbatim(reading.time.format("%H:%M:%S"))),
        Some(Text::join(words, " ")),
    ];
    (cells, tone)
}

/// The model and its input, or else the maker; then the medium, and a rate that is not the usual one.
fn model(listed: &Listed) -> Text {
    let maker = listed.manufacturer.filter(|_| listed.model.inputs == 0).map(Text::from);
    let baud = (listed.baud != mbus_link::Link::PROBED[0]).then(|| text!("top-baud", baud = listed.baud));
    let parts = [maker.or(Some(listed.name())), listed.medium.map(inspect::medium), baud];
    Text::join(parts.into_iter().flatten(), ", ")
}
