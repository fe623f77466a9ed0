//! A site plan: checking it, the consent to its counters, and writing it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pulseconf_core::plan::{Plan, Problem, Survey};
use pulseconf_core::report::{self, Item};
use pulseconf_core::{Session, Text, text};

use super::State;
use super::columns::Columns;
use super::dialog::Question;
use super::files::FileKind;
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
        let lowered = text!("plan-counter-lowered", count = count.clone(), target = target.clone());
        Some((
            index,
            Offer { doubt: item.doubt.clone()?, count, target, is_lower: set.notes.contains(&lowered) },
        ))
    };
    survey.items().iter().enumerate().filter_map(offer).collect()
}

/// A plan file, and how far it has got.
pub struct Site {
    pub path: PathBuf,
    pub rows: usize,
    pub columns: Columns,
    /// Whether the choices above the columns are open.
    pub shows_columns: bool,
    /// About hidden rows and totals.
    pub row_notes: Vec<Text>,
    pub other_notes: Vec<Text>,
    pub problems: Vec<Problem>,
    /// The port that it was checked on.
    pub port: String,
    /// The checked plan with the consents given to it, until it is written or out of date.
    pub survey: Option<Survey>,
    /// Its rows that can be ticked, by index.
    pub offers: BTreeMap<usize, Offer>,
    /// The table of changes, and later of results.
    pub items: Vec<Item>,
}

impl Site {
    fn new(path: PathBuf, plan: &Plan, columns: Columns) -> Self {
        let (row_notes, problems) = (plan.row_notes().to_vec(), plan.problems().to_vec());
        Self {
            path,
            rows: plan.row_count(),
            shows_columns: columns.need_a_look(&problems),
            columns,
            other_notes: plan.notes().iter().filter(|note| !row_notes.contains(note)).cloned().collect(),
            row_notes,
            problems,
            port: String::new(),
            survey: None,
            offers: BTreeMap::new(),
            items: Vec::new(),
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
            self.columns.in_force(),
            (!self.row_notes.is_empty()).then(|| Text::join(rows, "\n")),
        ];
        Some(Text::join(parts.into_iter().flatten(), "\n\n"))
    }
}

impl State {
    pub fn choose_plan(&mut self) {
        self.open_file(
            FileKind { title: text!("file-plan"), extensions: &["csv", "xlsx", "ods", "xls", "tsv", "txt"] },
            Self::check_plan,
        );
    }

    /// Reads the plan afresh, as it may have been corrected, and holds it against the bus.
    pub fn check_plan(&mut self, path: PathBuf) {
        self.load_plan(path, Self::survey);
    }

    /// Changes what the columns are read as. The bus is left alone, as more choices may follow.
    pub fn change_columns(&mut self, change: impl FnOnce(&mut Columns)) {
        let Some(site) = &mut self.site else { return };
        change(&mut site.columns);
        self.preferences.remember(site.columns.choices());
        let path = site.path.clone();
        self.load_plan(path, |state, _| state.tell(Tone::Plain, text!("columns-changed")));
    }

    /// Shows the file. `then` gets the plan if it has no problems.
    fn load_plan(&mut self, path: PathBuf, then: fn(&mut Self, Plan)) {
        self.drop_survey();
        self.plan_loads += 1;
        let (file, remembered, load) = (path.clone(), self.preferences.columns.clone(), self.plan_loads);
        self.in_background(
            move || Columns::load(&file, &remembered),
            move |state, (plan, columns)| {
                if load != state.plan_loads {
                    return;
                }
                state.preferences.remember(columns.choices());
                let mut site = Site::new(path, &plan, columns);
                site.shows_columns |=
                    state.site.as_ref().is_some_and(|old| old.shows_columns && old.path == site.path);
                state.site = Some(site);
                match plan.problems().len() {
                    0 => then(state, plan),
                    count => state.tell(Tone::Bad, text!("plan-has-problems", count = count)),
                }
            },
        );
    }

    fn survey(&mut self, plan: Plan) {
        let (port, baud) = (self.preferences.port.clone(), self.preferences.baud());
        let work = move |session: &mut Session, post: &Post| {
            plan.survey(session, baud, |done, total| post.progress(done as f32 / total.max(1) as f32))
        };
        self.run(&port.clone(), text!("plan-reading-devices"), work, |state, result| {
            match (result, &mut state.site) {
                (Ok(survey), Some(site)) => {
                    (site.port, site.items, site.problems) =
                        (port, survey.items().to_vec(), survey.problems().to_vec());
                    if site.problems.is_empty() {
                        (site.offers, site.survey) = (offers(&survey), Some(survey));
                    }
                    state.tell_checked();
                }
                (result, _) => result.err().iter().for_each(|error| state.fail(error)),
            }
        });
    }

    fn tell_checked(&mut self) {
        let Some(Site { items, problems, .. }) = &self.site else { return };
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
        let Some(Site { survey: Some(survey), items, .. }) = &mut self.site else { return };
        survey.set_consent(index, is_given);
        *items = survey.items().to_vec();
        self.tell_checked();
    }

    /// Ends the survey and its consents, which hold only for the counts that it saw.
    pub(super) fn drop_survey(&mut self) {
        let Some(site) = &mut self.site else { return };
        let Some(mut survey) = site.survey.take() else { return };
        std::mem::take(&mut site.offers).into_keys().for_each(|index| survey.set_consent(index, false));
        site.items = survey.items().to_vec();
    }

    pub fn confirm_plan(&mut self) {
        if let Some(reason) = self.site.as_ref().and_then(Site::confirmation) {
            self.ask(Question::new(text!("tab-plan"), reason).answer("confirm-write", Self::apply_plan));
        }
    }

    fn apply_plan(&mut self) {
        let Some(site) = &mut self.site else { return };
        let (port, Some(survey)) = (site.port.clone(), site.survey.take()) else { return };
        site.offers.clear();
        if survey.pending() > 0 {
            self.bus = Default::default();
            self.outdate_findings(&port);
        }
        let work = move |session: &mut Session, post: &Post| {
            let items = survey.apply(session, |done, total, item| {
                let item = item.clone();
                post.send(move |state| {
                    let shown = state
                        .site
                        .iter_mut()
                        .flat_map(|site| &mut site.items)
                        .find(|shown| shown.row == item.row);
                    shown.into_iter().for_each(|shown| *shown = item.clone());
                });
                post.progress(done as f32 / total.max(1) as f32);
            })?;
            // A lost port has to reach the worker as a failure, so that it is opened anew.
            let lost = items
                .iter()
                .filter_map(Item::failure)
                .find(|error| error.kind() == pulseconf_core::ErrorKind::Port)
                .cloned();
            post.send(move |state| state.site.iter_mut().for_each(|site| site.items.clone_from(&items)));
            lost.map_or(Ok(()), Err)
        };
        self.run(&port, text!("busy-write"), work, |state, result| {
            let items = state.site.as_ref().map_or(&[][..], |site| &site.items);
            let (summary, undecided) = (report::summary(items), undecided(items));
            let settled =
                result.is_ok() && undecided.is_none() && items.iter().all(|item| item.state.is_settled());
            state.tell(if settled { Tone::Good } else { Tone::Bad }, summary);
            state.status.extend(result.err().map(|error| (Tone::Bad, error.text().clone())));
            state.status.extend(undecided.map(|text| (Tone::Warning, text)));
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
