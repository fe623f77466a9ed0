//! What a view can ask for. It returns one of these, and changes nothing itself.

use std::path::PathBuf;

use pulseconf_core::Text;
use pulseconf_core::plan::Rounds;
use pulseconf_core::report::Report;

use super::State;
use super::columns::Columns;
use super::dialog::Dialog;
use super::plan::View;
use super::site::Pass;
use super::tab::Tab;
use crate::preferences::Meaning;
use crate::theme::Tone;

pub enum Command {
    Show(Tab),
    Cancel,
    /// Says that something has been done, such as a copy.
    Tell(Text),

    Pass(Pass),
    Freeze(Pass),
    OpenList,
    /// Opens the sheet of the first of these lines, from which the others are reached in turn.
    OpenLines(Vec<usize>),
    Identify(Vec<usize>),
    Renumber,
    SetClocks,
    StartRounds(Pass, Rounds),
    StopRounds,
    SaveReadout,
    SiteReport,

    StartPlan,
    /// Without a path, the user is asked for one.
    OpenPlan(Option<PathBuf>),
    SavePlan,
    SavePlanAs,
    ClosePlan,
    Preview,
    /// Gives or withdraws the consent to set the counter of this item.
    Consent(usize, bool),
    WritePlan,
    PlanReport,
    View(View),
    ShowColumns(bool),
    ChooseColumn(usize, Meaning),
    ForgetColumns,
}

impl State {
    pub fn obey(&mut self, command: Command) {
        match command {
            Command::Show(tab) => self.tab = tab,
            Command::Cancel => self.cancel(),
            Command::Tell(text) => self.tell(Tone::Good, text),

            Command::Pass(pass) => self.pass(pass, |_| {}),
            Command::Freeze(pass) => self.confirm_freeze(pass),
            Command::OpenList => self.choose_plan(Self::read_list),
            Command::OpenLines(lines) => self.open_lines(lines),
            Command::Identify(lines) => self.identify(&lines),
            Command::Renumber => {
                let moves = self.site.overview.listing().map(|listing| listing.renumbering());
                self.show(Dialog::Renumber(moves.unwrap_or_default()));
            }
            Command::SetClocks => self.confirm_clocks(),
            Command::StartRounds(pass, rounds) => self.start_rounds(&pass.request, rounds),
            Command::StopRounds => self.stop_rounds(),
            Command::SaveReadout => self.save_readout(),
            Command::SiteReport => self.show(Dialog::Report(self.site.overview.report(&self.site.port))),

            Command::StartPlan => self.plan_site(),
            Command::OpenPlan(None) => self.choose_plan(Self::preview),
            Command::OpenPlan(Some(path)) => self.open_plan(path, Self::preview),
            Command::SavePlan => self.save_plan(),
            Command::SavePlanAs => self.save_plan_as(),
            Command::ClosePlan => self.leave_plan(|state| {
                state.close_plan();
                state.status.clear();
            }),
            Command::Preview => self.preview_grid(),
            Command::Consent(index, is_given) => self.set_consent(index, is_given),
            Command::WritePlan => self.confirm_plan(),
            Command::PlanReport => {
                let report = self.plan.open.as_ref().map(|plan| Report::new(&plan.port, plan.items.clone()));
                self.dialog = report.map(Dialog::Report);
            }
            Command::View(view) => self.plan.open.iter_mut().for_each(|plan| {
                (plan.view, plan.shows_columns) = (view, plan.shows_columns && view != View::Cells);
            }),
            Command::ShowColumns(shown) => {
                self.plan.open.iter_mut().for_each(|plan| plan.shows_columns = shown)
            }
            Command::ChooseColumn(index, meaning) => {
                self.change_columns(|columns| columns.choose(index, meaning))
            }
            Command::ForgetColumns => {
                self.change_columns(Columns::forget);
                self.obey(Command::ShowColumns(true));
            }
        }
    }
}
