//! Checking a site, and the way from a finding to its remedy.

use mbus_link::{Link, ScanOptions};
use mbus_proto::{Address, Baud};
use pulseconf_core::check::Check;
use pulseconf_core::plan::Plan;
use pulseconf_core::report::Item;
use pulseconf_core::{
    Device, Done, ErrorKind, Field, Finding, FindingKind, Result, Session, Text, Value, text,
};

use super::State;
use super::device::{Opened, hidden_input, read_again};
use super::dialog::Question;
use super::findings::{Findings, Scope, Written};
use super::post::Post;
use super::tab::Tab;
use crate::theme::Tone;

/// Checks `device` alone, by the same plan and dials as its findings.
fn check_device(
    session: &mut Session,
    device: &Device,
    plan: Option<&Plan>,
    dials: &[(Item, String)],
) -> Result<Check> {
    let mut check = Check::device(session, device, None, plan)?;
    for (number, dial) in Findings::dials_on(dials, device) {
        let is_its =
            |finding: &Finding| finding.kind == FindingKind::Reading && finding.input == Some(number);
        check.findings.retain(|finding| !is_its(finding));
        let with_dial = Check::device(session, device, Some((number, &dial)), plan)?;
        check.findings.extend(with_dial.findings.into_iter().filter(is_its));
    }
    Ok(check)
}

/// Whether at most one device answers at each of `addresses`.
fn are_unshared(session: &mut Session, addresses: &[Address], baud: Baud) -> Result<bool> {
    for address in addresses {
        match session.read(*address, Some(baud)) {
            Err(error) if error.ends_job() => return Err(error),
            Err(error) if error.kind() != ErrorKind::Silence => return Ok(false),
            _ => {}
        }
    }
    Ok(true)
}

impl State {
    /// A scan by ID at the rate of the top bar.
    pub fn usual_scan(&self) -> ScanOptions {
        ScanOptions { bauds: vec![self.preferences.baud().unwrap_or(Link::PROBED[0])], ..Default::default() }
    }

    /// Checks the site on the port of the top bar. A plan that is still open is taken as it is now.
    pub fn check_site(&mut self, scope: Scope) {
        if scope.plan.is_some() && scope.plan == self.site.as_ref().map(|site| site.id) {
            return self.with_plan(|state, plan| {
                state.go_on_if_sound(plan, |state, plan| state.check_with(scope, Some(plan)));
            });
        }
        let plan = scope.plan.and_then(|_| self.findings.as_ref()?.plan.clone());
        self.check_with(scope, plan);
    }

    fn check_with(&mut self, scope: Scope, plan: Option<Plan>) {
        let (port, baud) = (self.preferences.port.clone(), self.preferences.baud());
        let checked = port.clone();
        let work = move |session: &mut Session, post: &Post| {
            let progress = |fraction| post.progress(fraction);
            let check = Check::site(session, plan.as_ref(), scope.scan.as_ref(), baud, progress)?;
            Ok(Findings::new(checked, scope, plan, check))
        };
        self.run(&port, text!("busy-check"), work, |state, result| match result {
            Ok(findings) => {
                state.status = vec![findings.verdict()];
                (state.findings, state.tab) = (Some(findings), Tab::Findings);
            }
            Err(error) => state.fail(&error),
        });
    }

    /// Opens the sheet of the finding at `index`, with its remedy. The user's own edits are asked about first.
    pub fn open_finding(&mut self, index: usize) {
        if !self.opened.as_ref().is_some_and(Opened::has_own_edits) {
            return self.show_finding(index);
        }
        let question = Question::new(text!("edits-title"), text!("edits-lost"));
        self.ask(question.answer("edits-discard", move |state| state.show_finding(index)));
    }

    /// The device is checked anew, so that no remedy is offered for what has been mended meanwhile.
    fn show_finding(&mut self, index: usize) {
        let Some(findings) = &self.findings else { return };
        let Some(finding) = findings.lines.get(index).map(|line| line.finding.clone()) else { return };
        let (port, plan, dials) = (findings.port.clone(), findings.plan.clone(), findings.dials());
        let (busy, number) = (text!("busy-read", address = finding.address), finding.input.unwrap_or(1));
        let work = move |session: &mut Session, _: &Post| {
            let device = session.open(&finding)?;
            let fresh = check_device(session, &device, plan.as_ref(), &dials)?;
            Ok((hidden_input(session, &device)?, device, fresh))
        };
        self.run(&port.clone(), busy, work, move |state, result| {
            let (hidden, device, fresh) = match result {
                Ok(read) => read,
                Err(error) => return state.fail(&error),
            };
            let Some(findings) = &mut state.findings else { return };
            findings.judge(&device, &fresh);
            findings.shown = Some(index);
            let line = &findings.lines[index];
            let remedy = Some(line.finding.remedy).filter(|remedy| !line.is_mended && !remedy.is_empty());
            state.preferences.port.clone_from(&port);
            state.take(port, device, hidden, false);
            state.tab = Tab::Sheet(number);
            remedy.into_iter().for_each(|remedy| state.propose(number, remedy));
        });
    }

    /// The findings, if they are about the bus on `port`.
    pub(super) fn findings_on(&mut self, port: &str) -> Option<&mut Findings> {
        self.findings.as_mut().filter(|findings| findings.port == port)
    }

    /// Call before many devices on `port` are written.
    pub(super) fn outdate_findings(&mut self, port: &str) {
        self.findings_on(port).into_iter().for_each(|findings| findings.is_outdated = true);
    }

    /// Reads what a write has mended, or made wrong. The write's own result stays in the status line.
    pub(super) fn check_written(&mut self) {
        let Some(findings) = self.findings.as_mut().filter(|_| self.busy.is_none()) else { return };
        let Some(Written { before, after, shared }) = findings.written.pop() else { return };
        let (port, plan, dials) = (findings.port.clone(), findings.plan.clone(), findings.dials());
        let work = move |session: &mut Session, _: &Post| {
            let device = read_again(session, &after)?;
            let mut mended = Vec::new();
            for (index, addresses) in shared {
                mended.extend(are_unshared(session, &addresses, device.baud)?.then_some(index));
            }
            Ok((check_device(session, &device, plan.as_ref(), &dials)?, device, mended))
        };
        let status = std::mem::take(&mut self.status);
        self.run(&port, text!("busy-check-written"), work, move |state, result| {
            state.status = status;
            match (result, &mut state.findings) {
                (Ok((fresh, device, mended)), Some(findings)) => {
                    mended.into_iter().for_each(|index| findings.mend(index));
                    findings.judge(&device, &fresh);
                    let known = findings.open().to_vec();
                    findings.add_new(&before, &device, &fresh);
                    let new = findings.open().iter().filter(|finding| !known.contains(finding));
                    state.status.extend(new.map(|finding| (Tone::Warning, finding.message.clone())));
                }
                (result, _) => state.status.extend(result.err().map(|error| {
                    (Tone::Warning, text!("findings-not-rechecked", cause = error.text().clone()))
                })),
            }
        });
    }

    pub fn confirm_clocks(&mut self) {
        let Some(findings) = &self.findings else { return };
        let time = Field::Clock.parse("now").map_or_else(|problem| problem, Value::text);
        let reason = text!("clocks-question", count = findings.wrong_clocks(), time = time);
        self.ask(Question::new(text!("clocks-title"), reason).answer("confirm-write", Self::set_clocks));
    }

    fn set_clocks(&mut self) {
        let Some(findings) = &self.findings else { return };
        let (port, mut check, total) =
            (findings.port.clone(), findings.check.clone(), findings.wrong_clocks());
        self.drop_survey();
        let work = move |session: &mut Session, post: &Post| {
            let results = check.set_clocks(session, |fraction| post.progress(fraction));
            // A lost port has to reach the worker as a failure, so that it is opened anew.
            let mut failures = results.iter().filter_map(|(_, result)| result.as_ref().err());
            let lost = failures.find(|error| error.kind() == ErrorKind::Port).cloned();
            post.send(move |state| state.take_clocks(results, total));
            lost.map_or(Ok(()), Err)
        };
        self.run(&port, text!("busy-write"), work, |state, result| {
            result.err().filter(|_| state.status.is_empty()).iter().for_each(|error| state.fail(error));
        });
    }

    fn take_clocks(&mut self, results: Vec<(Finding, Result<Done>)>, total: usize) {
        let Some(findings) = &mut self.findings else { return };
        let (mut set, mut failures) = (0_usize, Vec::new());
        for (finding, result) in results {
            match result {
                Ok(done) => {
                    set += 1;
                    let index = findings.lines.iter().position(|line| line.finding == finding);
                    index.into_iter().for_each(|index| findings.mend(index));
                    findings.follow(&done.before, &done.device);
                    let is_open = |opened: &&mut Opened| {
                        (&opened.port, opened.device.address) == (&findings.port, done.device.address)
                            && opened.device.is_same(&done.device)
                    };
                    if let Some(opened) = self.opened.as_mut().filter(is_open) {
                        opened.drop_proposal();
                        opened.refresh(done.device);
                    }
                }
                Err(error) => {
                    failures.push((Tone::Bad, Text::join([finding.name(), error.text().clone()], ": ")));
                }
            }
        }
        let tone = if set == total { Tone::Good } else { Tone::Warning };
        self.tell(tone, text!("clocks-set", count = set, total = total));
        self.status.extend(failures);
    }
}
