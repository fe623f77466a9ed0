//! The window's frame: which panel goes where, and what happens on closing.

use eframe::egui::{self, CentralPanel, Panel, ThemePreference, Ui, ViewportCommand};
use pulseconf_core::text;

use crate::panels::log::LogPanel;
use crate::panels::side::SidePanel;
use crate::panels::{status, top_bar};
use crate::preferences::Look;
use crate::state::dialog::{Dialog, Question};
use crate::state::{Environment, State};
use crate::tabs::Tabs;
use crate::window_size::SizeWatch;
use crate::{dialogs, input, language, shortcuts, theme, widgets};

pub struct App {
    pub state: State,
    tabs: Tabs,
    log: LogPanel,
    side: SidePanel,
    size: SizeWatch,
}

impl App {
    pub fn new(ctx: &egui::Context, environment: Environment) -> Self {
        theme::install(ctx);
        input::install(ctx);
        let (tabs, log, side, size) = Default::default();
        Self { state: State::new(ctx, environment), tabs, log, side, size }
    }

    /// Holds a close back until edits are given up and work on the bus or on a file has ended.
    fn guard_closing(&mut self, ctx: &egui::Context) {
        let state = &mut self.state;
        let requested = ctx.input(|input| input.viewport().close_requested());
        let at_rest = state.is_idle() && state.work.beside == 0;
        let has_edits = state.has_edits() || state.has_unkept_plan();
        if state.work.is_closing {
            state.cancel();
            state.stop_rounds();
            if at_rest && state.site.rounds.series.is_none() && !requested {
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
        } else if requested && (!at_rest || has_edits || state.site.rounds.series.is_some()) {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            let (title, reason) = match at_rest {
                true if state.has_unkept_plan() => (text!("edits-title"), text!("grid-unkept")),
                true if !has_edits => {
                    let parts = [text!("rounds-closing")].into_iter().chain(state.site.rounds.note.clone());
                    (text!("close-title"), pulseconf_core::Text::join(parts, " "))
                }
                true => (text!("edits-title"), text!("edits-lost")),
                false => (text!("close-title"), text!("close-busy")),
            };
            state.ask(
                Question::new(title, reason).answer("close-anyway", |state| state.work.is_closing = true),
            );
        }
    }
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        language::set(self.state.language());
        self.state.receive();
        self.guard_closing(ctx);
        if !ctx.text_edit_focused() {
            self.state.save_preferences();
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let state = &mut self.state;
        ui.ctx().set_theme(match state.preferences.look {
            Look::System => ThemePreference::System,
            Look::Light => ThemePreference::Light,
            Look::Dark => ThemePreference::Dark,
        });
        shortcuts::handle(ui.ctx(), state);
        let dropped: Vec<_> =
            ui.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if !dropped.is_empty() {
            state.open_dropped(dropped);
        }

        Panel::top("top").show(ui, |ui| top_bar::ui(ui, state));
        // Tab follows the order of drawing, so the space of the lower panels is taken first and filled last.
        let (width, height) = ui.available_size().into();
        let side = self.log.inspected().is_some().then(|| {
            widgets::reserve(
                ui,
                Panel::right("inspector").default_size(400.0).size_range(280.0..=width * 0.55),
            )
        });
        let log = widgets::reserve(
            ui,
            Panel::bottom("log").resizable(true).default_size(height * 0.25).size_range(70.0..=height * 0.7),
        );
        Panel::bottom("status").show(ui, |ui| status::ui(ui, state));
        CentralPanel::default().show(ui, |ui| self.tabs.ui(ui, state));
        widgets::fill(ui, "log", log, |ui| self.log.ui(ui, state));
        if let Some(rect) = side {
            widgets::fill(ui, "inspector", rect, |ui| self.side.ui(ui, &mut self.log));
        }

        dialogs::show(ui.ctx(), state);
        widgets::focus_ring(ui.ctx());
        let situation = input::Situation {
            is_working: state.is_working(),
            is_asking: state.dialog.as_ref().is_some_and(Dialog::asks_consent),
        };
        input::report(ui.ctx(), situation);
        if self.size.observe(ui.ctx(), &mut state.preferences) {
            state.save_preferences();
        }
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.size.store(&mut self.state.preferences);
        self.state.save_preferences();
    }
}
