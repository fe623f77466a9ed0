//! Site plans, backups and reports.

use std::path::PathBuf;

use pulseconf_core::backup::{Backup, Choice, Restore};
use pulseconf_core::plan::{Plan, Problem, Survey};
use pulseconf_core::report::{self, Item, Report};
use pulseconf_core::{Session, Text, text};

use super::State;
use super::dialog::Dialog;
use super::files::FileKind;
use super::post::Post;
use crate::theme::Tone;

/// A plan file, and how far it has got.
pub struct Site {
    pub path: PathBuf,
    pub rows: usize,
    pub notes: Vec<Text>,
    pub problems: Vec<Problem>,
    /// The port that it was checked on.
    pub port: String,
    /// The checked plan, until it is written.
    pub survey: Option<Survey>,
    /// The table of changes, and later of results.
    pub items: Vec<Item>,
}

impl Site {
    fn new(path: PathBuf, plan: &Plan) -> Self {
        let (notes, problems) = (plan.notes().to_vec(), plan.problems().to_vec());
        Self {
            path,
            rows: plan.row_count(),
            notes,
            problems,
            port: String::new(),
            survey: None,
            items: Vec::new(),
        }
    }
}

impl State {
    pub fn choose_plan(&mut self) {
        self.open_file(
            FileKind { title: text!("file-plan"), extensions: &["csv", "xlsx", "tsv", "txt"] },
            Self::check_plan,
        );
    }

    /// Reads the plan afresh, as it may have been corrected, and holds it against the bus.
    pub fn check_plan(&mut self, path: PathBuf) {
        let file = path.clone();
        self.in_background(
            move || Plan::load(&file),
            |state, plan| {
                state.site = Some(Site::new(path, &plan));
                match plan.problems().len() {
                    0 => state.survey(plan),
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
                    let (problems, pending) = (site.problems.len(), survey.pending());
                    site.survey = (problems == 0 && pending > 0).then_some(survey);
                    let summary = report::summary(&site.items);
                    match problems {
                        0 if site.items.iter().any(|item| item.failure().is_some()) => {
                            state.tell(Tone::Warning, summary)
                        }
                        0 => state.tell(Tone::Good, text!("plan-checked", summary = summary)),
                        count => state.tell(Tone::Bad, text!("plan-has-problems", count = count)),
                    }
                }
                (result, _) => result.err().iter().for_each(|error| state.fail(error)),
            }
        });
    }

    pub fn apply_plan(&mut self) {
        let Some((port, survey)) =
            self.site.as_mut().and_then(|site| Some((site.port.clone(), site.survey.take()?)))
        else {
            return;
        };
        self.bus = Default::default();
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
            let (summary, settled) =
                (report::summary(items), items.iter().all(|item| item.state.is_settled()));
            state.tell(if settled { Tone::Good } else { Tone::Bad }, summary);
            state.status.extend(result.err().map(|error| (Tone::Bad, error.text().clone())));
            state.status.extend((!settled).then(|| (Tone::Plain, text!("plan-check-again"))));
        });
    }

    pub fn back_up(&mut self) {
        let Some(opened) = &self.opened else { return };
        let (port, device) = (opened.port.clone(), opened.device.clone());
        // A backup holds what the device has now, not what it had when the sheets were filled.
        let work = move |session: &mut Session, _: &Post| {
            Backup::of(&session.read(device.address, Some(device.baud))?)
        };
        self.run(&port, text!("busy-command"), work, |state, result| match result {
            Ok(backup) => state.choose_new_file(
                FileKind { title: text!("file-backup"), extensions: &["ron"] },
                "backup",
                |state, path| {
                    let saved = text!("backup-saved", backup = backup.name(), path = path.as_path());
                    state
                        .in_background(move || backup.save(&path), |state, ()| state.tell(Tone::Good, saved));
                },
            ),
            Err(error) => state.fail(&error),
        });
    }

    pub fn choose_backup(&mut self) {
        self.open_file(FileKind { title: text!("file-backup"), extensions: &["ron"] }, |state, path| {
            state.in_background(
                move || Backup::load(&path),
                |state, backup| state.show(Dialog::Restore(backup, Choice::default())),
            );
        });
    }

    pub fn restore(&mut self, restore: Restore) {
        let Some(port) = self.opened.as_ref().map(|opened| opened.port.clone()) else { return };
        let work = move |session: &mut Session, post: &Post| {
            let writes = restore.carry_out(session);
            let failure = writes.iter().find_map(|(_, result)| result.as_ref().err()).cloned();
            post.send(|state| {
                writes.into_iter().for_each(|(input, result)| state.conclude(Some(input), result))
            });
            failure.map_or(Ok(()), Err)
        };
        self.run(&port, text!("busy-write"), work, |state, result| {
            result.err().iter().for_each(|error| state.fail(error))
        });
    }

    pub fn save_report(&mut self, mut report: Report) {
        (report.site, report.technician) =
            (self.preferences.site.clone(), self.preferences.technician.clone());
        let (log, language) = (self.log.iter(), self.language());
        let kind = FileKind { title: text!("report-title"), extensions: &["html"] };
        self.save_file(kind, "report", move |out| report.write(log, language, out));
    }
}
