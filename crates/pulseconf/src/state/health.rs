//! What is wrong with the open device.

use pulseconf_core::check::Check;
use pulseconf_core::internal::Folder;
use pulseconf_core::{Device, Finding, FindingKind, Text, text};

use super::State;
use crate::theme::Tone;

/// The findings on a device, as of the moment when it was read.
pub struct Health {
    pub findings: Vec<Finding>,
    needs_journal: bool,
}

impl Health {
    pub(super) fn of(device: &Device) -> Self {
        let mut findings = Check::as_read(device, None);
        // A counter that was set would seem to race, until the journal has said so.
        findings.retain(|finding| finding.kind != FindingKind::RollOver);
        Self { findings, needs_journal: true }
    }

    /// All findings, a line for each, or `None` for a sound device.
    pub(super) fn text(&self, device: &Device) -> Option<Text> {
        let line = |finding: &Finding| {
            let is_common = device.inputs.iter().all(|input| device.concerns(finding, input.number));
            let words = match finding.input.filter(|_| !is_common) {
                Some(number) => text!("health-at-port", number = number, text = finding.message.clone()),
                None => finding.message.clone(),
            };
            Text::join([Tone::Warning.sign().into(), words], "")
        };
        let findings = &self.findings;
        let heading = text!("health-before-protect", count = findings.len());
        (!findings.is_empty())
            .then(|| Text::join([heading].into_iter().chain(findings.iter().map(line)), "\n"))
    }
}

impl State {
    /// Completes the findings on a device that was just read with what the journal knows of it.
    pub(super) fn consult_journal(&mut self) {
        let Some(opened) = self.device.opened.as_mut().filter(|opened| opened.health.needs_journal) else {
            return;
        };
        opened.health.needs_journal = false;
        let (device, port, journal) = (opened.device.clone(), opened.port.clone(), self.journal.clone());
        let list = self.list_path();
        let work = move || {
            let folder = list
                .as_deref()
                .and_then(Folder::around)
                .map(|path| Folder::open(path, &journal))
                .transpose()?;
            let journal = folder.as_ref().map_or(&journal, Folder::journal);
            Ok((Check::as_read(&device, Some((journal, &port))), device))
        };
        self.in_background(work, |state, (findings, device)| {
            if let Some(opened) = state.device.opened.as_mut().filter(|opened| opened.device == device) {
                opened.health.findings = findings;
            }
        });
    }
}
