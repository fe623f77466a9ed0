//! Keeps an overview true after a write, by reading only what that may have changed.

use chrono::{DateTime, Local};
use mbus_proto::{Address, Baud, Id};

use super::Overview;
use crate::bus::{Listed, Move};
use crate::check::Dial;
use crate::device::Device;
use crate::device::finding::{Finding, FindingKind};
use crate::device::input::Input;
use crate::device::kinship::Port;
use crate::session::{Done, Session};
use crate::site::Site;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};

/// A device before and after it was sent something.
pub struct Write {
    /// As it was.
    pub before: Device,
    /// As it was read back, or is assumed to be.
    pub after: Device,
    /// Whether a count, or what a pulse is worth, may have been set.
    pub sets_count: bool,
}

fn is_same(one: &Finding, other: &Finding) -> bool {
    (one.kind, one.row, one.id, one.input) == (other.kind, other.row, other.id, other.input)
}

impl Overview {
    /// Reads the device of a line, and fails if another has taken its place.
    pub fn open(&mut self, session: &mut Session, listed: &Listed) -> Result<Device> {
        let device = session.reopen(listed.address, Some(listed.baud), listed.id, listed.id_or_address())?;
        self.look_at(session, &device, None)?;
        Ok(device)
    }

    /// Takes in a `device` that was just read, and today's dial if one was typed for an input of it.
    pub fn look_at(
        &mut self,
        session: &mut Session,
        device: &Device,
        dial: Option<(u8, &str)>,
    ) -> Result<()> {
        if let Some(dial) = dial.map(|(number, typed)| Dial::typed(device, number, typed)).transpose()? {
            self.dials.retain(|other| !other.input.is(&dial.input));
            self.dials.push(dial);
        }
        self.answers.forget(|at, heard| at != device.address && heard.is_some_and(|it| overlaps(it, device)));
        let start = Local::now();
        // "Any device" is no address to come back to.
        if device.address != Address::Any {
            self.answers.note((device.clone(), start));
        }
        let dialled =
            Vec::from_iter(dial.and_then(|(number, _)| Some(device.input(number).ok()?.settings.id)));
        self.update(session, device.baud, start, &dialled).map(drop)
    }

    /// Takes in that each device is no longer as it was, and reads it: what was sent may not have been verified.
    /// Returns the findings that are new.
    pub fn follow(&mut self, session: &mut Session, writes: &[Write]) -> Result<Vec<Finding>> {
        let Some(baud) = writes.first().map(|write| write.after.baud) else { return Ok(Vec::new()) };
        for Write { before, after, .. } in writes {
            self.scan.iter_mut().for_each(|scan| _ = scan.update(before, after));
            let pairs = || before.inputs.iter().filter_map(|old| Some((old, after.input(old.number).ok()?)));
            for (old, new) in pairs() {
                let dials = self.dials.iter_mut().filter(|dial| dial.input.is(old));
                dials.for_each(|dial| dial.input = *new);
                let findings = self.check.findings.iter_mut().chain(&mut self.mended);
                let is_its = |it: &&mut Finding| (it.id, it.input) == (old.settings.id, Some(old.number));
                findings.filter(is_its).for_each(|finding| finding.id = new.settings.id);
            }
            // The other ports of its adapter share a clock and more.
            let is_kin = |other: &Device| {
                // Only the IDs are compared, since the other answer may be too old for its values to agree.
                let port = |device: &Device, it: &Input| Port::named(device.model, it.number, it.settings.id);
                let is_sibling = |it: &Input| {
                    before.inputs.iter().any(|own| port(before, own).is_sibling(&port(other, it)))
                };
                overlaps(other, before) || other.inputs.iter().any(is_sibling)
            };
            let is_touched = |at: Address| [before, after].iter().any(|device| device.at(at).is_some());
            self.answers.forget(|at, heard| is_touched(at) || heard.is_some_and(is_kin));
        }
        let set = writes.iter().filter(|write| write.sets_count).flat_map(|write| &write.after.inputs);
        let set: Vec<_> = set.map(|input| input.settings.id).collect();
        self.update(session, baud, Local::now(), &set).inspect_err(|_| self.outdate())
    }

    /// Judges the whole site again. Clocks and counters have moved on, so only a device that was read after `start`
    /// can have a new finding about time, and only the inputs `dialled` one about their dials.
    fn update(
        &mut self,
        session: &mut Session,
        baud: Baud,
        start: DateTime<Local>,
        dialled: &[Option<Id>],
    ) -> Result<Vec<Finding>> {
        if self.readout.is_none() {
            return Ok(Vec::new());
        }
        let mut next = self.clone();
        let (list, scan) = (self.list.as_ref(), self.scan.as_ref());
        let site = Site::of_both(list, scan, session, Some(baud), &mut next.answers, |_, _| {})?;
        let site = site.after_requests_since(session, self.request, start);
        // What an earlier cancel has left unread stays so.
        let site =
            if self.is_partial { next.answers.end.take().map_or(Ok(site), Err)? } else { site.whole()? };
        site.devices().into_iter().rev().for_each(|dated| next.answers.note(dated));
        let read = site.points.iter().filter(|point| point.time >= start).flat_map(|point| point.inputs());
        let read: Vec<_> = read.map(|input| input.settings.id).collect();
        next.judge(session, site)?;
        next.answers.end = None;

        let is_new = |finding: &Finding| !self.findings().iter().any(|old| is_same(old, finding));
        next.check.findings.retain(|finding| match finding.kind {
            _ if !is_new(finding) || self.mended.iter().any(|old| is_same(old, finding)) => true,
            FindingKind::Clock | FindingKind::DueDate | FindingKind::RollOver => read.contains(&finding.id),
            FindingKind::Reading => dialled.contains(&finding.id),
            _ => true,
        });
        next.mended.extend(self.findings().iter().cloned());
        next.mended.retain(|old| !next.check.findings.iter().any(|open| is_same(old, open)));
        next.is_outdated = self.is_outdated;
        next.make_lines();
        // What no longer answers for its row is not mended.
        next.mended.retain(|old| next.lines.iter().any(|line| line.listed.is_some() && line.has(old)));
        let new = next.findings().iter().filter(|finding| is_new(finding)).cloned().collect();
        *self = next;
        Ok(new)
    }

    /// As [`Check::set_clocks`](crate::check::Check::set_clocks). Fails unless all are set.
    pub fn set_clocks(&mut self, session: &mut Session, progress: impl FnMut(f32)) -> Result<Text> {
        let total = self.findings().iter().filter(|finding| finding.kind == FindingKind::Clock).count();
        let results = self.check.clone().set_clocks(session, progress);
        let done: Vec<Done> = results.iter().flat_map(|(_, result)| result.clone()).collect();
        let (summary, followed) =
            (text!("clocks-set", count = done.len(), total = total), self.follow_all(session, &done));
        let failures =
            || results.iter().filter_map(|(finding, result)| Some((finding, result.as_ref().err()?)));
        let Some((_, first)) = failures().min_by_key(|(_, error)| !error.ends_job()) else {
            return followed.map(|()| summary);
        };
        let lines =
            failures().map(|(finding, error)| Text::join([finding.name(), error.text().clone()], ": "));
        Err(Error::new(first.kind(), Text::join([summary].into_iter().chain(lines), "\n")))
    }

    /// As [`Session::renumber`]. Fails unless every address is now used once.
    pub fn renumber(
        &mut self,
        session: &mut Session,
        moves: &[Move],
        progress: impl FnMut(f32),
    ) -> Result<Text> {
        let listing = self.scan.get_or_insert_default();
        let results = session.renumber(listing, moves, progress);
        let summary = listing.renumbered(moves, &results);
        let followed = self.follow_all(session, &Vec::from_iter(results.into_iter().flatten()));
        summary.and_then(|summary| followed.map(|()| summary))
    }

    fn follow_all(&mut self, session: &mut Session, done: &[Done]) -> Result<()> {
        let write = |done: &Done| Write {
            before: done.before.clone(),
            after: done.device.clone(),
            sets_count: false,
        };
        let writes: Vec<Write> = done.iter().map(write).collect();
        self.follow(session, &writes).map(drop)
    }
}

pub(super) fn overlaps(one: &Device, other: &Device) -> bool {
    one.is_same(other) || one.inputs.iter().any(|input| other.inputs.iter().any(|it| it.is(input)))
}
