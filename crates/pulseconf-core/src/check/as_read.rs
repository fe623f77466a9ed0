//! The part of a check that needs no bus.

use super::{Check, Seen, addresses, day_set, last_set};
use crate::device::Device;
use crate::device::finding::Finding;
use crate::session::journal::Journal;

impl Check {
    /// What is wrong with `device` as it was read, without a further telegram. The `journal`, with the device's
    /// port, tells a counter that was set from one that runs fast; if it cannot be read, the stored counts decide.
    pub fn as_read(device: &Device, journal: Option<(&Journal, &str)>) -> Vec<Finding> {
        let writes = journal.and_then(|(journal, port)| journal.writes_on(port).ok()).unwrap_or_default();
        let all: Vec<Seen> = device.inputs.iter().map(|input| Seen::new(device, input)).collect();
        let mut findings = addresses::shared(&all, &[]);
        for seen in &all {
            for finding in device.findings_of(&seen.input, day_set(last_set(&writes, seen))) {
                if !findings.iter().any(|earlier| device.model.is_one_fault(earlier, &finding)) {
                    findings.push(finding);
                }
            }
        }
        findings.sort_by_key(|finding| (finding.input, finding.kind));
        findings
    }
}
