//! What a check of the site has found, and which of that has been mended since.

use mbus_link::ScanOptions;
use mbus_proto::{Address, Selection};
use pulseconf_core::check::Check;
use pulseconf_core::plan::Plan;
use pulseconf_core::report::{Item, Report};
use pulseconf_core::{Device, Finding, FindingKind, Input, Settings, Text};

use crate::theme::Tone;

/// What is checked: the inputs that a plan lists, those that a scan finds, or both.
#[derive(Clone)]
pub struct Scope {
    /// By its id.
    pub plan: Option<u64>,
    pub scan: Option<ScanOptions>,
}

pub struct Line {
    pub finding: Finding,
    pub is_mended: bool,
    /// Its input among the check's items, if that answered.
    item: Option<usize>,
    /// The dial that was typed on the sheet, if that is what found it.
    dial: Option<String>,
}

impl Line {
    pub fn has_sheet(&self) -> bool {
        self.item.is_some()
    }
}

/// A write whose effect on the findings is still to be read from the bus.
pub(super) struct Written {
    pub before: Device,
    pub after: Device,
    /// The lines about an address that the write has left, each with the addresses that must not be shared now.
    pub shared: Vec<(usize, Vec<Address>)>,
}

pub struct Findings {
    pub port: String,
    pub scope: Scope,
    /// They keep their places, mended or not.
    pub lines: Vec<Line>,
    /// The line that was last opened.
    pub shown: Option<usize>,
    /// Whether many devices have been written since, so that only another check can tell what is left.
    pub is_outdated: bool,
    pub(super) plan: Option<Plan>,
    /// The check, with only the findings that are open.
    pub(super) check: Check,
    pub(super) written: Vec<Written>,
}

fn is_of(item: &Item, input: &Input) -> bool {
    (item.input, item.after.id, item.after.primary)
        == (Some(input.number), input.settings.id, input.settings.primary)
}

/// The addresses that should reach an input alone.
fn addresses(settings: &Settings) -> impl Iterator<Item = Address> + use<> {
    let primary = settings.primary.filter(|primary| primary.get() != 0).map(Address::Primary);
    primary.into_iter().chain(settings.id.map(|id| Address::Secondary(Selection::by_id(id))))
}

impl Findings {
    pub(super) fn new(port: String, scope: Scope, plan: Option<Plan>, check: Check) -> Self {
        let line = |finding: &Finding| {
            let is_its = |item: &Item| {
                (item.address, item.input, item.after.id, item.row)
                    == (finding.address, finding.input, finding.id, finding.row)
            };
            let item = finding.baud.and_then(|_| check.items.iter().position(is_its));
            Line { finding: finding.clone(), is_mended: false, item, dial: None }
        };
        let lines = check.findings.iter().map(line).collect();
        Self { port, scope, lines, shown: None, is_outdated: false, plan, check, written: Vec::new() }
    }

    /// How many findings are open, or that none is.
    pub fn verdict(&self) -> (Tone, Text) {
        match self.check.verdict() {
            Ok(sound) => (Tone::Good, sound),
            Err(error) => (Tone::Warning, error.text().clone()),
        }
    }

    pub fn problems(&self) -> &[Text] {
        &self.check.problems
    }

    pub fn open(&self) -> &[Finding] {
        &self.check.findings
    }

    pub fn wrong_clocks(&self) -> usize {
        self.open().iter().filter(|finding| finding.kind == FindingKind::Clock).count()
    }

    pub fn report(&self) -> Report {
        let mut report = Report::new(&self.port, self.check.items.clone());
        report.findings = self.open().to_vec();
        report
    }

    /// The line that was last opened, if it is about `input`.
    pub fn shown_on(&self, input: &Input) -> Option<&Line> {
        self.lines.get(self.shown?).filter(|line| self.is_about(line, input))
    }

    fn is_about(&self, line: &Line, input: &Input) -> bool {
        line.item.is_some_and(|item| is_of(&self.check.items[item], input))
    }

    fn open_lines(&self) -> impl Iterator<Item = (usize, &Line)> {
        self.lines.iter().enumerate().filter(|(_, line)| !line.is_mended)
    }

    fn find(&self, input: &Input, kind: FindingKind) -> Option<usize> {
        self.lines.iter().position(|line| line.finding.kind == kind && self.is_about(line, input))
    }

    /// The typed dials that the open findings rest on.
    pub(super) fn dials(&self) -> Vec<(Item, String)> {
        let dial =
            |(_, line): (usize, &Line)| Some((self.check.items[line.item?].clone(), line.dial.clone()?));
        self.open_lines().filter_map(dial).collect()
    }

    /// Those of `dials` that belong to inputs of `device`, each with its input's number.
    pub(super) fn dials_on(dials: &[(Item, String)], device: &Device) -> Vec<(u8, String)> {
        let dial = |input: &Input| {
            dials.iter().find(|(item, _)| is_of(item, input)).map(|(_, dial)| (input.number, dial.clone()))
        };
        device.inputs.iter().filter_map(dial).collect()
    }

    /// Takes in that the device read as `before` is now as `after`, and notes it for another look.
    pub(super) fn note_write(&mut self, before: &Device, after: &Device) {
        let all = |device: &Device| -> Vec<Address> {
            device.inputs.iter().flat_map(|input| addresses(&input.settings)).collect()
        };
        let (old, new) = (all(before), all(after));
        let is_left = |address: Address| old.contains(&address) && !new.contains(&address);
        let shared = |(index, line): (usize, &Line)| {
            let held = self.check.items[line.item?].after;
            (line.finding.kind == FindingKind::Address && addresses(&held).any(is_left))
                .then(|| (index, addresses(&held).chain(new.iter().copied()).collect()))
        };
        let shared = self.open_lines().filter_map(shared).collect();
        if self.follow(before, after) {
            self.written.push(Written { before: before.clone(), after: after.clone(), shared });
        }
    }

    /// Gives the items and lines of `before` the values of `after`. Returns whether it has any item.
    pub(super) fn follow(&mut self, before: &Device, after: &Device) -> bool {
        let mut is_known = false;
        for (index, item) in self.check.items.iter_mut().enumerate() {
            let old = before.inputs.iter().find(|input| is_of(item, input));
            let Some(new) = old.and_then(|old| after.input(old.number).ok()) else { continue };
            (item.after, is_known) = (new.settings, true);
            for Line { finding, .. } in self.lines.iter_mut().filter(|line| line.item == Some(index)) {
                (finding.id, finding.baud) = (new.settings.id, Some(after.baud));
                // It may have moved, and "any device" is no address to come back to.
                finding.address =
                    if after.address == Address::Any { new.header.secondary.into() } else { after.address };
            }
        }
        self.recount();
        is_known
    }

    /// Holds the open lines about `device` against a `fresh` check of it alone.
    pub(super) fn judge(&mut self, device: &Device, fresh: &Check) {
        for input in &device.inputs {
            let has_row = fresh.items.iter().any(|item| is_of(item, input) && item.row.is_some());
            let is_judged = |(_, line): &(usize, &Line)| {
                self.is_about(line, input)
                    && match line.finding.kind {
                        // It takes the whole bus to tell.
                        FindingKind::Stranger | FindingKind::Address => false,
                        FindingKind::Differs | FindingKind::Reading => has_row || line.dial.is_some(),
                        _ => true,
                    }
            };
            let judged: Vec<usize> = self.open_lines().filter(is_judged).map(|(index, _)| index).collect();
            for index in judged {
                let Line { finding, is_mended, .. } = &mut self.lines[index];
                match fresh.findings.iter().find(|new| (new.kind, new.input) == (finding.kind, finding.input))
                {
                    Some(new) => (finding.message, finding.remedy) = (new.message.clone(), new.remedy),
                    None => *is_mended = true,
                }
            }
        }
        self.recount();
    }

    /// Lists what the write to `before` has made wrong, as a `fresh` check of `device` shows.
    pub(super) fn add_new(&mut self, before: &Device, device: &Device, fresh: &Check) {
        // A fault that was there before may be listed on another input of the device.
        let known = before.findings();
        for finding in &fresh.findings {
            let is_old = known.iter().any(|old| (old.kind, old.input) == (finding.kind, finding.input));
            // A dial that agreed at the time of the check has moved on since.
            if !is_old && ![FindingKind::Reading, FindingKind::Address].contains(&finding.kind) {
                let input = device.inputs.iter().find(|input| Some(input.number) == finding.input);
                input.into_iter().for_each(|input| self.add(input, finding, None));
            }
        }
    }

    /// Takes in what today's `dial` has shown of `input`.
    pub(super) fn note_dial(&mut self, input: &Input, dial: String, finding: Option<&Finding>) {
        match finding {
            Some(finding) => self.add(input, finding, Some(dial)),
            None => self.find(input, FindingKind::Reading).into_iter().for_each(|index| self.mend(index)),
        }
    }

    /// Lists `finding`, in place of an earlier one of its kind on `input`.
    fn add(&mut self, input: &Input, finding: &Finding, dial: Option<String>) {
        let Some(at) = self.check.items.iter().position(|item| is_of(item, input)) else { return };
        let (item, mut finding) = (&self.check.items[at], finding.clone());
        (finding.row, finding.location) = (item.row, item.location.clone());
        let earlier = self.find(input, finding.kind);
        let line = Line { finding, is_mended: false, item: Some(at), dial };
        match earlier {
            Some(index) => self.lines[index] = line,
            None => self.lines.push(line),
        }
        self.recount();
    }

    pub(super) fn mend(&mut self, index: usize) {
        self.lines[index].is_mended = true;
        self.recount();
    }

    fn recount(&mut self) {
        self.check.findings = self.open_lines().map(|(_, line)| line.finding.clone()).collect();
    }
}
