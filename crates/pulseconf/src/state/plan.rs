//! A site plan: checking it, the consent to its counters, and writing it.

use std::collections::BTreeMap;

use pulseconf_core::internal::Awake;
use pulseconf_core::internal::Run;
use pulseconf_core::plan::{Advisor, Draft, Editor, Grid, Hints, Plan, Problem, Survey};
use pulseconf_core::report::{self, Item};
use pulseconf_core::{Session, Text, text};

use super::State;
use super::cells::{self, Parsed, PlacedProblems};
use super::columns::Columns;
use super::dialog::Question;
use super::post::Post;
use crate::theme::Tone;

/// How many rows of one kind the confirmation names.
const MAX_NAMED: usize = 3;

/// What a tick would do to a counter that cannot be decided.
pub struct Offer {
    pub doubt: Text,
    pub count: Text,
    pub target: Text,
    pub is_lower: bool,
}

/// The offers of `survey`, by the index of their items.
fn offers(survey: &Survey) -> BTreeMap<usize, Offer> {
    let mut consented = survey.clone();
    let offer = |(index, item): (usize, &Item)| {
        survey.consent(index)?;
        consented.set_consent(index, true);
        let set = &consented.items()[index];
        let [count, target] = [set.before, set.after]
            .map(|settings| settings.reading().unwrap_or_else(|| text!("value-unreadable")));
        let doubt = item.doubt.clone().or(item.warnings.first().cloned())?;
        Some((index, Offer { doubt, count, target, is_lower: set.lowers_count() }))
    };
    survey.items().iter().enumerate().filter_map(offer).collect()
}

/// What the tab shows of a plan.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Cells,
    Changes,
}

/// The open plan, and how far it has got.
pub struct OpenPlan {
    /// Tells it from the plans that were open before.
    pub id: u64,
    pub editor: Editor,
    pub has_edits: bool,
    pub(super) draft: Draft,
    /// Whether the user has agreed to lose the edits.
    pub(super) is_given_up: bool,
    pub(super) is_saving: bool,
    /// While it is written, it cannot be edited.
    pub is_writing: bool,
    pub view: View,
    /// How often the cursor was to go to the first problem.
    pub problem_calls: u64,
    pub rows: usize,
    pub columns: Columns,
    /// The longest cell and the longest present value of each column, in characters.
    pub lengths: Vec<(usize, usize)>,
    /// Whether the choices above the columns are open.
    pub shows_columns: bool,
    /// About hidden rows and totals.
    pub row_notes: Vec<Text>,
    pub other_notes: Vec<Text>,
    /// Which column is read as what.
    summary: Option<Text>,
    pub(super) advisor: Advisor,
    pub hints: Hints,
    /// Those of the cells alone.
    problems: Vec<Problem>,
    /// Those that the last check found on the bus, and the cells that it checked.
    found: (Vec<Problem>, Grid),
    is_edited_since_check: bool,
    /// The problems of all kinds.
    pub marks: PlacedProblems,
    /// The port that it was checked on.
    pub port: String,
    /// The checked plan with the consents given to it, until it is written or out of date.
    pub survey: Option<Survey>,
    /// Its rows that can be ticked, by index.
    pub offers: BTreeMap<usize, Offer>,
    /// The table of changes, and later of results.
    pub items: Vec<Item>,
    /// How often `items` or `offers` have changed.
    pub item_changes: u64,
}

impl OpenPlan {
    pub(super) fn new(
        id: u64,
        editor: Editor,
        draft: Draft,
        advisor: Advisor,
        parsed: Parsed,
    ) -> (Self, Plan) {
        let mut open_plan = Self {
            id,
            has_edits: editor.has_edits(),
            editor,
            draft,
            is_given_up: false,
            is_saving: false,
            is_writing: false,
            view: View::Cells,
            problem_calls: 0,
            rows: 0,
            columns: Columns::default(),
            lengths: Vec::new(),
            shows_columns: parsed.columns.need_a_look(parsed.plan.problems()),
            row_notes: Vec::new(),
            other_notes: Vec::new(),
            summary: None,
            advisor,
            hints: Hints::default(),
            problems: Vec::new(),
            found: Default::default(),
            is_edited_since_check: false,
            marks: PlacedProblems::new(),
            port: String::new(),
            survey: None,
            offers: BTreeMap::new(),
            items: Vec::new(),
            item_changes: 0,
        };
        let plan = open_plan.take(parsed);
        (open_plan, plan)
    }

    pub fn grid(&self) -> &Grid {
        self.editor.grid()
    }

    /// What the input of `row` held for `column` when it was last read.
    pub fn present(&self, row: usize, column: usize) -> Option<Text> {
        self.hints.present(self.grid().number(row), self.columns.name(column)?)
    }

    /// Whether no file holds it as it is.
    pub fn is_unsaved(&self) -> bool {
        self.has_edits || self.grid().path().is_none()
    }

    pub fn name(&self) -> Text {
        let name = self.grid().path().and_then(|path| path.file_name());
        name.map_or_else(|| text!("grid-untitled"), |name| Text::verbatim(name.display()))
    }

    /// Takes in what its present cells come to.
    pub(super) fn take(&mut self, Parsed { grid, columns, plan, hints, lengths }: Parsed) -> Plan {
        self.editor.take_choices(&grid);
        (self.rows, self.columns, self.hints, self.lengths) = (plan.row_count(), columns, hints, lengths);
        (self.row_notes, self.problems) = (plan.row_notes().to_vec(), plan.problems().to_vec());
        self.summary = Some(plan.summary().clone());
        self.other_notes =
            plan.notes().iter().filter(|note| !self.row_notes.contains(note)).cloned().collect();
        self.mark();
        plan
    }

    /// What the bus had against a row stays in view while other rows are mended.
    fn mark(&mut self) {
        let ((found, checked), is_old) = (&self.found, self.is_edited_since_check);
        let found = found.iter().filter(|problem| !is_old || checked.shares_row(self.grid(), problem.row));
        let problems = (self.problems.iter().map(|problem| (Tone::Bad, problem)))
            .chain(found.map(|problem| (if is_old { Tone::Warning } else { Tone::Bad }, problem)))
            .chain(self.hints.problems.iter().map(|problem| (Tone::Warning, problem)));
        self.marks = cells::marks(&self.columns.headings, problems);
    }

    pub(super) fn show_problems(&mut self) {
        (self.view, self.problem_calls) = (View::Cells, self.problem_calls + 1);
    }

    /// Forgets the checked steps, their ticks and their results, as the cells no longer say the same.
    pub(super) fn outdate(&mut self) {
        (self.survey, self.view, self.is_edited_since_check) = (None, View::Cells, true);
        self.offers.clear();
        self.set_items(Vec::new());
    }

    fn set_items(&mut self, items: Vec<Item>) {
        self.items = items;
        self.item_changes += 1;
    }

    fn take_survey(&mut self, port: String, survey: Survey) {
        self.outdate();
        self.advisor.learn(survey.items());
        (self.port, self.found) = (port, (survey.problems().to_vec(), self.grid().clone()));
        self.is_edited_since_check = false;
        self.hints.problems.clear();
        self.mark();
        self.set_items(survey.items().to_vec());
        if !survey.problems().is_empty() {
            self.show_problems();
        } else if !self.items.is_empty() {
            (self.offers, self.survey, self.view) = (offers(&survey), Some(survey), View::Changes);
        }
    }

    pub fn has_consent(&self, index: usize) -> bool {
        self.survey.as_ref().is_some_and(|survey| survey.consent(index) == Some(true))
    }

    /// What writing the checked plan does, with all that needs a second look.
    fn confirmation(&self) -> Option<Text> {
        let writes = match self.survey.as_ref()?.pending() {
            0 => text!("plan-confirm-nothing"),
            count => text!("plan-confirm", count = count),
        };
        let ticked = |is_lower: bool| {
            let offers = self.offers.iter();
            offers.filter(move |(index, offer)| offer.is_lower == is_lower && self.has_consent(**index)).map(
                |(index, offer)| {
                    (&self.items[*index], Text::join([offer.count.clone(), offer.target.clone()], " → "))
                },
            )
        };
        let in_use = self.items.iter().filter_map(|item| Some((item, item.in_use.clone()?)));
        let rows =
            self.row_notes.iter().map(|note| Text::join([Tone::Warning.sign().into(), note.clone()], ""));
        let parts = [
            Some(writes),
            listed(text!("plan-confirm-lowered"), ticked(true)),
            listed(text!("plan-confirm-set"), ticked(false)),
            listed(text!("plan-in-use-heading"), in_use),
            undecided(&self.items),
            self.summary.clone(),
            self.columns.in_force(),
            (!self.row_notes.is_empty()).then(|| Text::join(rows, "\n")),
        ];
        Some(Text::join(parts.into_iter().flatten(), "\n\n"))
    }
}

impl State {
    pub(super) fn survey(&mut self, plan: Plan) {
        let (port, baud) = (self.preferences.port.clone(), self.preferences.baud());
        let work = move |session: &mut Session, post: &Post| {
            let run = Run { has_person: true, ..Run::default() };
            plan.survey_for(&run, session, baud, |done, total| {
                post.progress(done as f32 / total.max(1) as f32)
            })
        };
        let revision = self.plan.revision;
        self.run(&port.clone(), text!("plan-reading-devices"), work, move |state, result| {
            match (result, &mut state.plan.open) {
                (Ok(survey), Some(open_plan)) if revision == state.plan.revision => {
                    open_plan.take_survey(port, survey);
                    state.tell_checked();
                    state.parse_cells();
                }
                (Ok(_), _) => state.tell(Tone::Warning, text!("grid-edited-meanwhile")),
                (Err(error), _) => state.fail(&error),
            }
        });
    }

    fn tell_checked(&mut self) {
        let Some(OpenPlan { items, found: (problems, _), .. }) = &self.plan.open else { return };
        let is_open = |item: &Item| item.failure().is_some() || item.doubt.is_some() || item.in_use.is_some();
        let summary = report::summary(items);
        match problems.len() {
            0 if items.iter().any(is_open) => {
                let lines = [summary].into_iter().chain(undecided(items));
                self.status = lines.map(|line| (Tone::Warning, line)).collect();
            }
            0 => self.tell(Tone::Good, text!("plan-checked", summary = summary)),
            count => self.tell(Tone::Bad, text!("plan-has-problems", count = count)),
        }
    }

    /// Gives or withdraws the consent to set the counter of the item at `index`.
    pub fn set_consent(&mut self, index: usize, is_given: bool) {
        let Some(OpenPlan { survey: Some(survey), items, item_changes, .. }) = &mut self.plan.open else {
            return;
        };
        survey.set_consent(index, is_given);
        (*items, *item_changes) = (survey.items().to_vec(), *item_changes + 1);
        self.tell_checked();
    }

    /// Ends the survey and its consents, which hold only for the counts that it saw.
    pub(super) fn drop_survey(&mut self) {
        let Some(open_plan) = &mut self.plan.open else { return };
        let Some(mut survey) = open_plan.survey.take() else { return };
        std::mem::take(&mut open_plan.offers).into_keys().for_each(|index| survey.set_consent(index, false));
        open_plan.set_items(survey.items().to_vec());
    }

    pub fn confirm_plan(&mut self) {
        if let Some(reason) = self.plan.open.as_ref().and_then(OpenPlan::confirmation) {
            self.ask(Question::new(text!("tab-plan"), reason).answer("confirm-write", Self::apply_plan));
        }
    }

    fn apply_plan(&mut self) {
        let Some(open_plan) = self.plan.open.as_mut().filter(|_| self.work.busy.is_none()) else { return };
        let (port, Some(survey)) = (open_plan.port.clone(), open_plan.survey.take()) else { return };
        open_plan.offers.clear();
        (open_plan.is_writing, open_plan.view, open_plan.item_changes) =
            (true, View::Changes, open_plan.item_changes + 1);
        if survey.pending() > 0 && self.site.port == port {
            self.site.overview.outdate();
        }
        let work = move |session: &mut Session, post: &Post| {
            let _awake = Awake::keep();
            let items = survey.apply(session, |done, total, item| {
                let item = item.clone();
                post.send(move |state| {
                    let Some(open_plan) = &mut state.plan.open else { return };
                    let shown = open_plan.items.iter_mut().find(|shown| shown.row == item.row);
                    shown.into_iter().for_each(|shown| *shown = item.clone());
                    open_plan.item_changes += 1;
                });
                post.progress(done as f32 / total.max(1) as f32);
            })?;
            // A lost port has to reach the worker as a failure, so that it is opened anew.
            let lost = items
                .iter()
                .filter_map(Item::failure)
                .find(|error| error.kind() == pulseconf_core::ErrorKind::Port)
                .cloned();
            post.send(move |state| {
                state.plan.open.iter_mut().for_each(|open_plan| open_plan.set_items(items.clone()))
            });
            lost.map_or(Ok(()), Err)
        };
        self.run(&port, text!("busy-write"), work, |state, result| {
            if let Some(open_plan) = &mut state.plan.open {
                open_plan.is_writing = false;
                open_plan.advisor.learn(&open_plan.items);
                // This is no edit that outdates the results. A plan that is too wide for the column stays without it.
                drop(open_plan.editor.change(|grid| grid.record(&open_plan.items)));
            }
            state.keep_draft();
            state.parse_cells();
            let items = state.plan.open.as_ref().map_or(&[][..], |open_plan| &open_plan.items);
            let (summary, undecided) = (report::summary(items), undecided(items));
            let settled =
                result.is_ok() && undecided.is_none() && items.iter().all(|item| item.state.is_settled());
            state.tell(if settled { Tone::Good } else { Tone::Bad }, summary);
            state.status.extend(result.err().map(|error| (Tone::Bad, error.text().clone())));
            state.status.extend(undecided.map(|text| (Tone::Warning, text)));
            let is_unsaved = state.plan.open.as_ref().is_some_and(|open_plan| open_plan.has_edits);
            state.status.extend(is_unsaved.then(|| (Tone::Edited, text!("plan-save-as-built"))));
            state.status.extend((!settled).then(|| (Tone::Plain, text!("plan-check-again"))));
        });
    }
}

/// How many of `items` are undecided, if any.
fn undecided(items: &[Item]) -> Option<Text> {
    let count = items.iter().filter(|item| item.doubt.is_some()).count();
    (count > 0).then(|| text!("plan-undecided", count = count))
}

/// `heading` with the number of `rows`, and the first of them with what is said about each.
fn listed<'a>(heading: Text, rows: impl Iterator<Item = (&'a Item, Text)>) -> Option<Text> {
    let line = |(item, words): (&Item, Text)| {
        let location = (!item.location.is_empty()).then(|| Text::from(&item.location));
        let name = Text::join(location.into_iter().chain([item.name()]), ", ");
        text!("plan-at-row", row = item.row.unwrap_or_default(), text = Text::join([name, words], ": "))
    };
    let mut lines: Vec<Text> = rows.map(line).collect();
    let count = lines.len();
    if count > MAX_NAMED {
        lines.truncate(MAX_NAMED);
        lines.push(text!("plan-more-problems", count = count - MAX_NAMED));
    }
    let heading = Text::join([Tone::Warning.sign().into(), heading.with("count", count)], "");
    (count > 0).then(|| Text::join([heading].into_iter().chain(lines), "\n"))
}
