//! Today's dial on a sheet, held against the adapter.

use pulseconf_core::check::Check;
use pulseconf_core::{Field, FindingKind, Session, Settings, text};

use super::State;
use super::device::{Opened, Verdict, hidden_input, read_again};
use super::post::Post;
use crate::theme::Tone;

impl State {
    /// Reads the device, and compares input `number` with the dial that is typed for it. Edits stay.
    pub fn compare_dial(&mut self, number: u8) {
        let Some(opened) = &self.device.opened else { return };
        let Some(dial) = opened.dials.get(&number).map(|dial| dial.typed.clone()) else { return };
        let (port, known, typed) = (opened.port.clone(), opened.device.clone(), dial.clone());
        // A plan knows the reading that was set with another computer.
        let is_sites = self.site.port == port && self.site.is_whole();
        let plan = self
            .plan
            .open
            .as_ref()
            .filter(|plan| plan.port == port || (is_sites && self.site.list.is_some()));
        let grid = plan.map(|plan| plan.grid().clone());
        let mut overview = is_sites.then(|| self.site.overview.clone());
        let busy = text!("busy-read", address = known.address);
        let work = move |session: &mut Session, _: &Post| {
            let plan = grid.map(|grid| grid.plan()).filter(|plan| plan.problems().is_empty());
            let device = read_again(session, &known)?;
            let check = Check::device(session, &device, Some((number, &typed)), plan.as_ref())?;
            let mut findings = check.findings.into_iter();
            let finding =
                findings.find(|found| found.kind == FindingKind::Reading && found.input == Some(number));
            overview
                .iter_mut()
                .try_for_each(|site| site.look_at(session, &device, Some((number, &typed))))?;
            Ok((hidden_input(session, &device)?, device, finding, overview))
        };
        self.run(&port.clone(), busy, work, move |state, result| {
            let (hidden, device, finding, overview) = match result {
                Ok(read) => read,
                Err(error) => return state.fail(&error),
            };
            let Ok(&input) = device.input(number) else { return };
            if let Some(overview) = overview {
                (state.site.overview, state.site.revision) = (overview, state.site.revision + 1);
            }
            // A count that an earlier dial has led to is out of date.
            let sets_count = |opened: &&mut Opened| opened.review(&input).is_edited(Field::Counter);
            state.device.opened.iter_mut().filter(sets_count).for_each(|opened| opened.drop_proposal());
            state.take(port, device, hidden, true);
            let verdict = match finding {
                Some(finding) => {
                    Verdict { tone: Tone::Warning, text: finding.message, remedy: finding.remedy }
                }
                None => {
                    let text = match input.settings.reading() {
                        Some(count) => text!("dial-agrees", count = count),
                        None => text!("dial-agrees-register"),
                    };
                    Verdict { tone: Tone::Good, text, remedy: Settings::default() }
                }
            };
            let shown = state.device.opened.as_mut().and_then(|opened| opened.dials.get_mut(&number));
            if let Some(shown) = shown.filter(|shown| shown.typed == dial) {
                shown.verdict = Some(verdict);
            }
        });
    }

    /// Puts a finding's `remedy` on the sheet of input `number`, and says that it is not written.
    pub fn propose(&mut self, number: u8, remedy: Settings) {
        let language = self.language();
        self.device.opened.iter_mut().for_each(|opened| opened.propose(number, remedy, language));
        self.tell(Tone::Edited, text!("remedy-filled"));
    }
}
