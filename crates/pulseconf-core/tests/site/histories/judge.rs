//! What has to hold after each step, and what is left out.

use mbus_proto::Baud;
use pulseconf_core::check::Check;
use pulseconf_core::plan::{Roster, Survey};
use pulseconf_core::report::Item;
use pulseconf_core::{Finding, FindingKind};

use super::Visit;
use super::building::{Held, METERS, is_hri};
use super::list::{List, MEDIA, Row};
use super::world::World;

const BAUD: Option<Baud> = Some(Baud::B2400);

/// What the three jobs say of a list, without writing.
struct Answers {
    survey: Survey,
    check: Check,
    /// For each row, the litres and the note.
    bill: Vec<(Option<u64>, Option<String>)>,
}

impl Answers {
    /// Whether `apply` has nothing to write, leave or refuse.
    fn is_done(&self, at: usize) -> bool {
        let item = &self.survey.items()[at];
        item.state.is_settled() && self.survey.problems().iter().all(|problem| Some(problem.row) != item.row)
    }

    /// Whether `check` says that pulses were dropped from the row's count.
    fn has_loss(&self, at: usize) -> bool {
        let row = self.survey.items()[at].row;
        self.check.findings.iter().any(|finding| finding.kind == FindingKind::Dropped && finding.row == row)
    }

    /// Whether `apply` leaves the row only because nothing is known of its input, which is no finding.
    fn is_unknown(&self, at: usize) -> bool {
        let doubt = self.survey.items()[at].doubt.as_ref();
        doubt.is_some_and(|doubt| doubt.to_string().contains("Nothing shows whether"))
    }

    /// What else `check` says against the row. A shared address is named once for all of its inputs.
    fn findings(&self, at: usize) -> Vec<String> {
        let item = &self.survey.items()[at];
        let is_against = |finding: &&Finding| match finding.kind {
            FindingKind::Missing | FindingKind::Differs | FindingKind::Reading => finding.row == item.row,
            FindingKind::Address => !self.is_done(at),
            _ => false,
        };
        self.check.findings.iter().filter(is_against).map(|finding| finding.message.to_string()).collect()
    }
}

fn litres(cubic_metres: &str) -> u64 {
    let (whole, decimals) = cubic_metres.split_once('.').unwrap_or((cubic_metres, ""));
    format!("{whole}{decimals:0<3}").parse().unwrap()
}

impl World {
    /// Whether another input is at the address of a row without a tie, and not because this list has moved both.
    pub fn misplaces(&self, visit: Visit, list: &List) -> bool {
        let held = self.buildings[visit.building].all_held();
        let is_as_planned = list
            .rows
            .iter()
            .all(|row| [Some(row.from.primary), row.primary].contains(&Some(held[row.meter].primary)));
        list.rows.iter().filter(|row| !row.is_tied(visit) && !row.is_by_id).any(|row| {
            let is_planned = |other: usize| {
                is_as_planned
                    && list.rows.iter().any(|it| it.meter == other && it.primary == Some(row.from.primary))
            };
            held[row.meter].primary != row.from.primary
                && (0..METERS).any(|other| held[other].primary == row.from.primary && !is_planned(other))
        })
    }

    /// Whether the row's reading is out of date, and nothing at hand shows that.
    pub fn seems_waiting(&self, visit: Visit, row: &Row) -> bool {
        let (building, seen) = (&self.buildings[visit.building], self.seen(visit, row));
        let Held { count, pulse, .. } = building.held(row.meter);
        let is_waiting = match row.old_dial {
            Some(old) => {
                !seen.old_dials.contains(&old)
                    && count.is_some_and(|count| count.abs_diff(old) <= old.abs_diff(row.read.dial) / 3)
            }
            None => {
                seen.highest < Some(row.read.dial)
                    && (count < Some(row.read.dial) || pulse != Some(row.read.pulse))
            }
        };
        is_waiting && row.read != building.meters[row.meter] && !row.is_mistyped && !visit.has_dials
    }

    /// Whether the input looks as if it had counted on from the row's reading, and nothing at hand shows otherwise.
    fn seems_right(&self, visit: Visit, row: &Row) -> bool {
        let building = &self.buildings[visit.building];
        let (Held { count, pulse, .. }, meter) = (building.held(row.meter), building.meters[row.meter]);
        let is_near_dial = count.is_some_and(|count| {
            (count % 10_000_000).abs_diff(meter.dial % 10_000_000) <= 3 * row.read.pulse
        });
        let is_unseen = self.seen(visit, row).last_break < building.breaks[row.meter];
        pulse == Some(row.read.pulse)
            && (count == Some(row.read.dial)
                || if visit.has_dials { is_near_dial } else { is_unseen && count > Some(row.read.dial) })
    }

    fn may_pass(&self, visit: Visit, row: &Row) -> bool {
        self.buildings[visit.building].is_right(row.meter) || row.is_mistyped || self.seems_right(visit, row)
    }

    fn context(&self, visit: Visit, list: &List, meter: usize) -> String {
        let building = &self.buildings[visit.building];
        let (held, text) = (building.held(meter), list.text(visit, building));
        format!("{}\nNow {visit:?}\n{text}meter {meter}: {:?}, {held:?}", self.story, building.meters[meter])
    }

    /// After a settled row its input is right, and after any other end none is worse off.
    pub fn judge_run(&self, visit: Visit, list: &List, items: &[Item], before: [Held; METERS]) {
        let building = &self.buildings[visit.building];
        for (meter, before) in before.into_iter().enumerate() {
            let (now, context) =
                (building.held(meter), || format!("{}\nwas {before:?}", self.context(visit, list, meter)));
            let Some((row, item)) = list.rows.iter().zip(items).find(|(row, _)| row.meter == meter) else {
                assert!(now == before, "written without a row{}", context());
                continue;
            };
            let is_kept = (now.count, now.pulse) == (before.count, before.pulse);
            assert!(
                is_kept || building.is_right(meter) || row.is_mistyped,
                "a wrong count is written{}",
                context()
            );
            if item.state.is_settled() {
                // Whether a written meter has been counted rightly since is for `check` to say.
                let visit = Visit {
                    has_dials: visit.has_dials && !self.may_pass(Visit { has_dials: false, ..visit }, row),
                    ..visit
                };
                let has_rest = (is_hri(meter) || now.medium == MEDIA[list.medium].1)
                    && row.primary.is_none_or(|primary| primary == now.primary)
                    && row.id.is_none_or(|id| id == now.id);
                assert!(has_rest && self.may_pass(visit, row), "settled, and wrong{}", context());
            }
        }
    }

    fn ask(&self, visit: Visit, list: &List) -> Answers {
        let (plan, session) = (self.plan(visit, list), &mut self.session(visit));
        let survey = plan.survey(session, BAUD, |_, _| {}).unwrap();
        let check = Check::site(session, Some(&plan), None, BAUD, |_| {}).unwrap();
        let readings = Roster::of_plan(plan, BAUD).unwrap().read(session, false, |_| {}).unwrap().readings();
        assert_eq!(readings.len(), list.rows.len(), "{}", self.story);
        let bill = readings.iter().map(|reading| {
            let value = reading.value.as_deref().filter(|_| reading.unit == "m³");
            (value.map(litres), reading.note.as_ref().map(ToString::to_string))
        });
        Answers { survey, check, bill: bill.collect() }
    }

    /// Holds what the three jobs say of the list against the meters, and against one another.
    pub fn judge(&mut self, visit: Visit, is_settled: bool) {
        let Some(list) = self.list(visit).filter(|list| is_settled || !self.misplaces(visit, list)) else {
            return;
        };
        let (answers, building) = (self.ask(visit, &list), &self.buildings[visit.building]);
        for (at, row) in list.rows.iter().enumerate() {
            let ((value, note), findings) = (&answers.bill[at], answers.findings(at));
            let context = || {
                let (item, problems) = (&answers.survey.items()[at], answers.survey.problems());
                let problems = Vec::from_iter(problems.iter().map(|it| (it.row, it.text.to_string())));
                let apply = (item.state.name(), item.doubt.as_ref().map(ToString::to_string), problems);
                format!(
                    "{}\napply {apply:?}\ncheck {findings:?}\nbill {value:?} {note:?}",
                    self.context(visit, &list, row.meter)
                )
            };
            let is_own = *value == building.held(row.meter).count;
            let may_pass = self.may_pass(visit, row);
            let is_true = value.is_some_and(|value| building.shows(row.meter, value));
            // To a readout, a dial in the list may be an old one.
            let may_be_billed = may_pass
                || (*value > Some(building.meters[row.meter].dial)
                    && self.seems_right(Visit { has_dials: false, ..visit }, row));
            assert!(note.is_some() || (is_own && (is_true || may_be_billed)), "billed wrong{}", context());
            let has_loss = answers.has_loss(at);
            assert!(
                !findings.is_empty() || has_loss || may_pass,
                "check is silent on a wrong input{}",
                context()
            );
            assert!(
                findings.is_empty() == answers.is_done(at)
                    || answers.is_unknown(at)
                    || visit.has_dials && answers.is_done(at) && !building.is_right(row.meter),
                "check and apply disagree{}",
                context()
            );
            let is_informed = is_true
                && row.is_tied(visit)
                && self.seen(visit, row).last_break == building.breaks[row.meter];
            assert!(
                note.is_none() || !answers.is_done(at) || !is_informed || has_loss,
                "a note on a row that is done{}",
                context()
            );
            assert!(
                !is_settled || (answers.is_done(at) && findings.is_empty() && (note.is_none() || has_loss)),
                "not settled{}",
                context()
            );
            self.tally.push(match (is_true, note) {
                (true, None) => "billed right",
                (true, Some(_)) => "billed right, with a note",
                (false, Some(_)) => "billed wrong, with a note",
                (false, None) => "billed wrong, which nothing at hand shows",
            });
        }
    }

    /// The list is settled, and `check` finds nothing at all once the clocks are set.
    pub fn judge_finished(&mut self, visit: Visit) {
        self.judge(visit, true);
        let (plan, session) = (self.plan(visit, &self.list(visit).unwrap()), &mut self.session(visit));
        let mut check = Check::site(session, Some(&plan), None, BAUD, |_| {}).unwrap();
        check.set_clocks(session, |_| {});
        let findings = Vec::from_iter(check.findings.iter().map(|finding| finding.message.to_string()));
        assert!(check.verdict().is_ok(), "{findings:?}{}", self.story);
    }

    /// In the other building, no row that is tied finds an input.
    pub fn judge_astray(&mut self, visit: Visit) {
        let Some(list) = self.list(visit) else { return };
        let visit = Visit { building: 1 - visit.building, has_dials: false, ..visit };
        let answers = self.ask(visit, &list);
        for (at, row) in list.rows.iter().enumerate().filter(|(_, row)| row.is_tied(visit)) {
            let is_refused = answers.survey.items()[at].model.is_none() && !answers.findings(at).is_empty();
            assert!(
                is_refused && answers.bill[at].0.is_none(),
                "taken for its own{}",
                self.context(visit, &list, row.meter)
            );
            self.tally.push("refused in the other building");
        }
    }
}
