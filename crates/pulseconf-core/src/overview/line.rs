//! One row of the site's table.

use mbus_proto::{Address, Id};

use crate::bus::{Listed, Listing};
use crate::device::finding::{Finding, FindingKind};
use crate::readout::Readout;
use crate::readout::billing::Reading;
use crate::site::{Point, Site};
use crate::text;
use crate::text::Text;
use crate::values::settings::Settings;

/// An input or a register.
#[derive(Clone, Debug, Default)]
pub struct Line {
    /// The input, if it has answered.
    pub listed: Option<Listed>,
    /// Its row of the billing sheet, once it has been read.
    pub reading: Option<Reading>,
    /// What is wrong with it.
    pub findings: Vec<Finding>,
    /// What was wrong with it.
    pub mended: Vec<FindingKind>,
    /// What the scan says of it.
    pub remark: Option<Text>,
    /// Its ID, if that is known.
    pub id: Option<Id>,
    address: Option<Address>,
    row: Option<usize>,
}

impl Line {
    pub(super) fn of_listed(listed: Listed) -> Self {
        Self { id: listed.id, address: Some(listed.address), listed: Some(listed), ..Self::default() }
    }

    /// Without the notes, which take the whole site and its journal.
    pub(super) fn of_point(point: &Point) -> Vec<Self> {
        let site = Site { points: vec![point.clone()], ..Site::default() };
        let mut lines = Self::all(&Readout::of_site(&site, None, None, None), None, &[], &[]);
        let readings = lines.iter_mut().filter_map(|line| line.reading.as_mut());
        readings.filter(|reading| reading.value.is_some()).for_each(|reading| reading.note = None);
        lines
    }

    pub(super) fn all(
        readout: &Readout,
        scan: Option<&Listing>,
        open: &[Finding],
        mended: &[Finding],
    ) -> Vec<Self> {
        let line = |reading: Reading| {
            let visit = readout.visits.get(reading.key.0)?;
            let input = visit
                .device
                .iter()
                .flat_map(|device| &device.inputs)
                .find(|it| Some(it.number) == reading.input);
            let own = input.map_or_else(|| visit.listed.clone(), |input| visit.listed.for_input(input));
            let found =
                scan.and_then(|scan| scan.devices.iter().find(|it| (it.id, it.input) == (own.id, own.input)));
            Some(Self {
                id: reading.id,
                address: Some(own.address),
                row: visit.place.as_ref().map(|place| place.row),
                remark: scan.zip(found).and_then(|(scan, found)| scan.remark(found)),
                listed: visit.device.is_some().then_some(own),
                reading: Some(reading),
                ..Self::default()
            })
        };
        let mut lines: Vec<Self> = readout.readings().into_iter().filter_map(line).collect();
        for finding in open {
            match lines
                .iter_mut()
                .filter(|line| line.has(finding))
                .min_by_key(|it| it.address != Some(finding.address))
            {
                Some(line) => line.findings.push(finding.clone()),
                None => lines.push(Self {
                    id: finding.id,
                    address: Some(finding.address),
                    findings: vec![finding.clone()],
                    ..Self::default()
                }),
            }
        }
        for finding in mended {
            lines
                .iter_mut()
                .find(|line| line.has(finding))
                .into_iter()
                .for_each(|it| it.mended.push(finding.kind));
        }
        lines
    }

    pub(super) fn has(&self, finding: &Finding) -> bool {
        match &self.listed {
            _ if self.row != finding.row => false,
            Some(listed) => {
                finding.id.is_none_or(|id| self.id == Some(id))
                    && (self.row.is_some() || self.id == finding.id)
                    && listed.input.zip(finding.input).is_none_or(|(own, other)| own == other)
            }
            None => self.row.is_some() || self.address == Some(finding.address),
        }
    }

    /// Whether `later` is what has since been read of the same input or register.
    pub fn is_replaced_by(&self, later: &Self) -> bool {
        let input =
            |line: &Self| line.listed.as_ref().map(|listed| (listed.id, listed.input, listed.primary));
        let register = |line: &Self| line.reading.as_ref().and_then(|reading| reading.register.clone());
        self.listed.is_some()
            && self.row.is_none()
            && input(self) == input(later)
            && (self.reading.is_none() || register(self) == register(later))
    }

    /// Whether something is, or was, wrong with it.
    pub fn is_notable(&self) -> bool {
        !self.mended.is_empty() || !self.words().is_empty()
    }

    /// Its ID, or else where it was asked.
    pub fn name(&self) -> Text {
        self.id.map(Text::from).or(self.address.map(Text::from)).unwrap_or_else(|| "".into())
    }

    /// Its present count, as the billing sheet has it.
    pub fn count(&self) -> Option<Text> {
        match &self.reading {
            Some(reading) => Some(reading.amount(reading.value.as_ref()?)),
            None => self.listed.as_ref()?.settings.reading(),
        }
    }

    /// The values that would mend the first of its findings for which they are known.
    pub fn remedy(&self) -> Option<Settings> {
        self.findings.iter().map(|finding| finding.remedy).find(|remedy| !remedy.is_empty())
    }

    /// All that there is to say of it: each finding, then the billing note as far as that says more.
    pub fn words(&self) -> Vec<Text> {
        let finding = |finding: &Finding| Text::join([finding.kind.label(), finding.message.clone()], ": ");
        let note = self.reading.as_ref().and_then(|reading| reading.note.clone());
        let is_said = |note: &Text| {
            let rest = self
                .findings
                .iter()
                .fold(note.to_string(), |rest, it| rest.replace(&it.message.to_string(), ""));
            rest.trim().is_empty() || self.findings.iter().any(|it| it.kind == FindingKind::Missing)
        };
        let remark =
            self.remark.clone().filter(|_| self.findings.iter().all(|it| it.kind != FindingKind::Address));
        let remark = remark.map(|remark| text!("bus-remark", remark = remark));
        self.findings.iter().map(finding).chain(note.filter(|note| !is_said(note))).chain(remark).collect()
    }
}
