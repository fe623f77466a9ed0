//! Bad contacts, as far as the traffic of a check has shown them.

use mbus_link::{Cause, Tally};

use super::{Check, Seen};
use crate::device::finding::FindingKind;
use crate::site::Site;
use crate::text;
use crate::values::settings::Settings;

/// One lost or damaged telegram is no finding.
const TELLING_FAULTS: usize = 2;

impl Check {
    /// With a finding for each input of `site` at which `tally` has found a bad contact. Noise and another master are
    /// no fault of an input.
    pub(crate) fn with_contacts(mut self, site: &Site, tally: &Tally) -> Self {
        let causes = tally.causes();
        let concerned = causes.iter().flat_map(|cause| match cause {
            Cause::BadContact(addresses) | Cause::Damage(addresses) => &addresses[..],
            _ => &[],
        });
        let all = Seen::all(site);
        for device in concerned.filter_map(|address| tally.device(*address)) {
            let Some(seen) = all.iter().find(|seen| seen.input.answers_to(device.address)) else { continue };
            if device.faults() >= TELLING_FAULTS {
                let message = text!("finding-contact", answers = device.answers, requests = device.requests);
                self.findings.push(seen.finding(FindingKind::Contact, message, Settings::default()));
            }
        }
        self.sorted()
    }
}
