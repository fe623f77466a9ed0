//! The site: one table of all its inputs, and the jobs that are done on it.

mod rounds;
mod table;

use eframe::egui::Ui;
use mbus_link::{Link, ScanMethod, ScanOptions};

use crate::language::say;
use crate::state::State;
use crate::state::command::Command;
use crate::state::site::Pass;
use crate::theme::Tone;
use crate::widgets::{self, Control};
use rounds::RoundsForm;
use table::SiteTable;

/// What the menu has put below the buttons.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Extra {
    #[default]
    None,
    Options,
    Rounds,
}

enum Choice {
    Command(Command),
    Show(Extra),
    Copy,
}

#[derive(Default)]
pub struct SiteTab {
    extra: Extra,
    method: ScanMethod,
    all_bauds: bool,
    thorough: bool,
    request: String,
    rounds: RoundsForm,
    table: SiteTable,
}

impl SiteTab {
    pub fn ui(&mut self, ui: &mut Ui, state: &State) -> Option<Command> {
        let site = &state.site;
        if site.rounds.series.is_some() {
            self.extra = Extra::Rounds;
        }
        self.table.update(site, self.extra == Extra::Rounds);
        let pressed = ui.horizontal_wrapped(|ui| self.buttons(ui, state)).inner;
        let extra = match self.extra {
            Extra::None => None,
            Extra::Options => {
                ui.horizontal_wrapped(|ui| self.options(ui));
                None
            }
            Extra::Rounds => self.rounds.ui(ui, state, self.pass()),
        };
        let warnings: Vec<String> = site.overview.problems().iter().map(say).collect();
        if !warnings.is_empty() && state.is_idle() {
            widgets::scroll_beyond(ui, "problems", 40.0, |ui| {
                warnings.iter().for_each(|warning| widgets::note(ui, Tone::Warning, warning));
            });
        }
        if site.lines().is_empty() && state.is_idle() {
            ui.label(tr!("site-intro"));
        }
        let opened = (!site.lines().is_empty()).then(|| self.table.ui(ui, state)).flatten();
        pressed.or(extra).or(opened)
    }

    fn pass(&self) -> Pass {
        Pass { request: self.request.clone(), ..Pass::default() }
    }

    fn buttons(&mut self, ui: &mut Ui, state: &State) -> Option<Command> {
        let (site, idle, list) =
            (&state.site, state.is_idle(), state.plan.open.as_ref().map(|plan| plan.name()));
        let (is_free, is_current) =
            (idle && site.rounds.series.is_none(), site.is_whole() && site.overview.is_current());
        let bauds = if self.all_bauds { Link::PROBED.into() } else { state.usual_scan().bauds };
        let scan = Pass {
            scan: Some(ScanOptions { method: self.method, bauds, thorough: self.thorough }),
            ..self.pass()
        };
        let next = match (is_current, &list) {
            (false, None) => "bus-scan",
            (true, None) => "site-plan",
            (true, Some(_)) if list == site.list => "readout-save",
            (_, Some(_)) => "readout-once",
        };
        let buttons = [
            ("bus-scan", is_free, Command::Pass(scan)),
            ("site-list", is_free, Command::OpenList),
            ("readout-once", is_free && state.knows_inputs(), Command::Pass(self.pass())),
            ("site-plan", idle && is_current, Command::StartPlan),
            ("readout-save", site.is_whole() && site.overview.readout().is_some(), Command::SaveReadout),
        ];
        let mut pressed = Control::row(ui, buttons, if self.extra == Extra::Rounds { "" } else { next });
        match Control::new("site-more").menu(ui, self.menu(state, is_free, idle && is_current)) {
            Some(Choice::Command(command)) => pressed = Some(command),
            Some(Choice::Show(extra)) => self.extra = if self.extra == extra { Extra::None } else { extra },
            Some(Choice::Copy) => pressed = Some(Command::Tell(self.table.list.copy(ui))),
            None => {}
        }
        if site.identify.is_running && Control::new("identify-stop").main_button(ui) {
            pressed = Some(Command::Cancel);
        }
        pressed.or((!site.lines().is_empty()).then(|| self.table.tools(ui, site)).flatten())
    }

    fn menu(&self, state: &State, is_free: bool, is_current: bool) -> Vec<(Control, Choice)> {
        let shown = self.table.shown();
        let scan = state.site.overview.listing();
        let has_twins = scan.is_some_and(|scan| scan.devices.iter().any(|listed| scan.is_duplicate(listed)));
        let job =
            |id, is_possible, command| (Control::new(id).enabled(is_possible), Choice::Command(command));
        let can_choose = state.site.rounds.series.is_none();
        let copy =
            Control::labelled("table-copy", &tr!("table-copy").replace('&', "")).enabled(!shown.is_empty());
        vec![
            job("report", is_current, Command::SiteReport),
            job("clocks", is_current && state.wrong_clocks() > 0, Command::SetClocks),
            job("bus-renumber", is_current && has_twins, Command::Renumber),
            job("identify", state.is_idle() && state.site.is_whole(), Command::Identify(shown)),
            job("readout-freeze", is_free && state.knows_inputs(), Command::Freeze(self.pass())),
            (Control::new("site-rounds").enabled(can_choose), Choice::Show(Extra::Rounds)),
            (Control::new("site-options").enabled(can_choose), Choice::Show(Extra::Options)),
            (copy, Choice::Copy),
        ]
    }

    fn options(&mut self, ui: &mut Ui) {
        let methods =
            [(ScanMethod::ById, tr!("setting-id")), (ScanMethod::ByPrimary, tr!("setting-primary"))];
        Control::new("bus-method").caption(ui, 0.0).select(ui, 140.0, &mut self.method, &methods);
        Control::new("bus-all-bauds").checkbox(ui, &mut self.all_bauds);
        Control::new("bus-thorough")
            .enabled(self.method == ScanMethod::ById)
            .checkbox(ui, &mut self.thorough);
        ui.separator();
        Control::new("site-request").caption(ui, 0.0).text_field(ui, &mut self.request, 70.0, "");
    }
}
