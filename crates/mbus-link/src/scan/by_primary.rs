//! The search by primary address: one REQ_UD2 to each.

use std::time::Duration;

use mbus_proto::{Address, FrameBuf, PrimaryAddress};

use super::scanner::{SOUGHT, Scanner, read_request, sender};
use super::{Found, Problem, ProblemKind, ScanEvent, Span, by_id};
use crate::heard::Heard;
use crate::line::Until;
use crate::link::POLL;
use crate::link::weigh::is_from;
use crate::tally::likeness::{Likeness, likeness};
use crate::{Error, Habit, Result};

pub(super) fn scan(scanner: &mut Scanner<'_>, span: Span) -> Result<()> {
    let selections_work = scanner.greet()?;
    let mut search = Search {
        scanner,
        doubtful: Vec::new(),
        silent: Vec::new(),
        garbled: Vec::new(),
        rested_at: Duration::ZERO,
        selections_work,
    };
    let outcome = search.run(&span);
    for found in search.doubtful {
        scanner.add(found);
    }
    outcome.map(|()| scanner.done(&span))
}

struct Search<'a, 'b> {
    scanner: &'a mut Scanner<'b>,
    /// Finds that did not answer to their secondary address.
    doubtful: Vec<Found>,
    /// Where nobody answered.
    silent: Vec<Address>,
    /// Where a garbled or belated answer did not come again, so that a slave may be resting. With the garbage.
    garbled: Vec<(Address, Option<Vec<u8>>)>,
    /// When the slaves of both kinds can hear again.
    rested_at: Duration,
    /// Whether any slave on this bus can be selected.
    selections_work: bool,
}

impl Search<'_, '_> {
    fn run(&mut self, span: &Span) -> Result<()> {
        let addresses: Vec<_> = (0..=u8::MAX).map_while(PrimaryAddress::new).map(Address::Primary).collect();
        let (mut last_empty, mut belated, mut unsure) = (None, Vec::new(), Vec::new());
        self.scanner.link.calm()?;
        for (&address, part) in addresses.iter().zip(span.part(0.0..0.9).parts(addresses.len())) {
            let (is_last, is_early) = (address.field() == PrimaryAddress::MAX, self.scanner.link.is_early());
            let answered =
                self.visit(address, if is_last { Until::WindowEnds } else { Until::WireIsFree })?;
            if std::mem::take(&mut self.scanner.unexplained) {
                belated.extend(last_empty);
            } else if !answered && self.silent.last() != Some(&address) {
                // The trouble here may have covered a last-moment answer from the address before.
                unsure.extend(last_empty.filter(|before| self.silent.contains(before)));
            } else if !answered && is_early {
                // It may be the next port of a device that pauses.
                unsure.push(address);
            }
            last_empty = (!answered).then_some(address);
            self.scanner.done(&part);
        }
        // A slave that just misses the window seems absent, and disturbs the next address.
        if !belated.is_empty() {
            self.scanner.wait_longer();
        }
        self.visit_again(&[&belated[..], &unsure].concat())?;
        for address in belated.into_iter().filter(|address| self.silent.contains(address)) {
            self.garbled.push((address, None));
            self.rested_at = self.scanner.link.now() + Habit::Rest.longest();
        }
        let is_empty = self.silent.len() == addresses.len();
        let is_there = !is_empty || self.selections_work || self.is_answered(Address::Any)?;
        if is_there || self.scanner.thorough {
            self.cross_check()?;
        }
        self.settle()?;
        if is_there && self.scanner.scan == Default::default() {
            self.scanner.problem(ProblemKind::Unreadable, Address::Any);
        }
        Ok(())
    }

    fn is_answered(&mut self, address: Address) -> Result<bool> {
        self.scanner.begin(address);
        Ok(!self.scanner.read(address.field())?.verdict().is_next_to_nothing())
    }

    /// Whether one slave answers at `address`.
    fn visit(&mut self, address: Address, until: Until) -> Result<bool> {
        let Some(frame) = self.read(address, until)? else {
            self.silent.extend((!self.has_problem_at(address)).then_some(address));
            return Ok(false);
        };
        let heard = self.scanner.heard(&frame, address);
        if !self.selections_work || heard.secondary.is_none() {
            self.scanner.add(Found { is_confirmed: true, ..heard });
        } else if let Some(found) = self.scanner.confirm(&heard)? {
            self.scanner.add(found);
        } else {
            let away = if self.scanner.link.is_tireless(&frame) { SOUGHT } else { Habit::Rest.longest() };
            self.rested_at = self.rested_at.max(self.scanner.link.now() + away);
            self.doubtful.retain(|known| known.address != address);
            self.doubtful.push(heard);
        }
        Ok(true)
    }

    fn visit_again(&mut self, addresses: &[Address]) -> Result<()> {
        self.silent.retain(|address| !addresses.contains(address));
        addresses.iter().try_for_each(|address| self.visit(*address, Until::WindowEnds).map(drop))
    }

    /// Asks the silent addresses again, as often as the line needs.
    ///
    /// A request in the row is a reading too. If its answer cannot be placed, the slave may be resting from it.
    fn cross_check(&mut self) -> Result<()> {
        let (mut checks, mut since) = (0, self.scanner.link.now());
        while checks == 0 || self.scanner.checks_again(checks, since) {
            let request = |address: Address| read_request(address.field());
            let (parts, silent) =
                (self.scanner.recheck(&self.silent, request, Duration::ZERO)?, self.silent.len());
            let rested_at = self.scanner.link.now() + Habit::Rest.longest();
            for part in parts {
                if !self.finds_among(&part.places)? && part.is_certain {
                    self.seek_among(&part.places, rested_at)?;
                }
            }
            checks += 1;
            if self.silent.len() < silent {
                (checks, since) = (1, self.scanner.link.now());
            }
            if self.silent.is_empty() || self.has_problem_at(Address::Any) {
                break;
            }
        }
        Ok(())
    }

    /// Visits those of `addresses` that are still silent, and says whether any of them is not, now.
    fn finds_among(&mut self, addresses: &[Address]) -> Result<bool> {
        self.visit_again(&Vec::from_iter(addresses.iter().copied().filter(|at| self.silent.contains(at))))?;
        Ok(!addresses.iter().all(|address| self.silent.contains(address)))
    }

    /// Looks for a slave that has answered at one of `addresses`: for as long as a loose terminal may keep it away, and
    /// again when it has rested.
    fn seek_among(&mut self, addresses: &[Address], rested_at: Duration) -> Result<()> {
        for start in [self.scanner.link.now(), rested_at] {
            self.scanner.wait_until(Habit::Rest, start)?;
            while self.scanner.link.now() < start + SOUGHT {
                if self.finds_among(addresses)? {
                    return Ok(());
                }
            }
        }
        // An address whose answer was garbled is settled later.
        if !self.garbled.iter().any(|(address, _)| addresses.contains(address)) {
            self.scanner.problem(ProblemKind::Unreadable, Address::Any);
        }
        Ok(())
    }

    fn has_problem_at(&self, address: Address) -> bool {
        let is_here = |problem: &Problem| (problem.at, problem.baud) == (address, self.scanner.baud);
        self.scanner.scan.problems.iter().any(is_here)
    }

    /// Whether `garbage` from `address` was a damaged answer of the slave that has since been found there.
    fn is_damage(&self, address: Address, garbage: &[u8]) -> bool {
        let line = self.scanner.link.caution();
        let mut finds = self.scanner.scan.devices.iter().chain(&self.doubtful);
        finds.any(|found| {
            found.primary == address.field() && likeness(garbage, &found.frame, &line) != Likeness::Other
        })
    }

    /// Decides on what is in doubt. A frame whose sender cannot be selected is from a meter that rests, from an
    /// old one, or the sum of colliding frames. It is a collision if a search by ID finds another slave at that
    /// primary address.
    fn settle(&mut self) -> Result<()> {
        let mut awake = Vec::new();
        // The ports of one device rest together, so each that wakes may bring another.
        while self.await_doubtful(&mut awake)? {
            let devices = &self.scanner.scan.devices;
            let is_next = |at: &Address| devices.iter().any(|found| at.field().abs_diff(found.primary) == 1);
            self.visit_again(&self.silent.iter().copied().filter(is_next).collect::<Vec<_>>())?;
        }
        let (mut garbled, mut unreported) = (std::mem::take(&mut self.garbled), |_: ScanEvent<'_>| ());
        garbled.retain(|(address, garbage)| !garbage.as_ref().is_some_and(|it| self.is_damage(*address, it)));
        if !garbled.is_empty() {
            self.scanner.wait_until(Habit::Rest, self.rested_at)?;
        }
        let mut by_id = Scanner::new(self.scanner.link, false, &mut unreported);
        if !self.doubtful.is_empty() || !garbled.is_empty() {
            let outcome = by_id::scan(&mut by_id, Span(0.0..1.0));
            self.scanner.scan.ran_out_of_time |= by_id.scan.ran_out_of_time;
            self.scanner.scan.gave_up |= by_id.scan.gave_up;
            outcome?;
        }
        let selectable = by_id.scan.devices;
        for (address, garbage) in garbled {
            let there: Vec<&Found> =
                selectable.iter().filter(|found| found.primary == address.field()).collect();
            match there[..] {
                [] => {
                    self.visit_again(&[address])?;
                    if garbage.is_some() && self.silent.contains(&address) {
                        self.scanner.problem(ProblemKind::Unreadable, address);
                    }
                }
                [one] => self.scanner.add(one.clone()),
                // The inputs of some adapters share their address without colliding.
                _ => {
                    self.scanner.link.await_rested()?;
                    match self.scanner.link.request(address.field()) {
                        Ok(frame) => self
                            .scanner
                            .add(Found { is_confirmed: true, ..self.scanner.heard(&frame, address) }),
                        Err(error @ (Error::Port(_) | Error::Cancelled)) => return Err(error),
                        Err(_) => self.scanner.problem(ProblemKind::Collision, address),
                    }
                }
            }
        }
        while let Some(found) = self.doubtful.last().cloned() {
            if selectable
                .iter()
                .any(|other| other.primary == found.primary && other.secondary != found.secondary)
            {
                self.scanner.problem(ProblemKind::Collision, found.address);
            } else {
                let is_confirmed = awake.contains(&found.address) || self.is_answered(found.address)?;
                self.scanner.add(Found { is_confirmed, ..found });
            }
            self.doubtful.pop();
        }
        Ok(())
    }

    /// Waits for the doubtful finds to answer to their secondary address, unless they are `awake` and do not. Says
    /// whether any has.
    fn await_doubtful(&mut self, awake: &mut Vec<Address>) -> Result<bool> {
        let (known, mut is_first) = (self.scanner.scan.devices.len(), true);
        loop {
            let is_last = self.scanner.link.now() >= self.rested_at;
            for heard in self
                .doubtful
                .clone()
                .into_iter()
                .filter(|heard| !awake.contains(&heard.address))
                .collect::<Vec<_>>()
            {
                if let Some(found) = self.scanner.confirm(&heard)? {
                    self.doubtful.retain(|other| *other != heard);
                    self.scanner.add(found);
                } else if is_first && !is_last {
                    let again = match self.scanner.read(heard.primary)?.verdict() {
                        Heard::Garbled(_) => self.scanner.link.request(heard.primary),
                        Heard::Data(roll) => Ok(roll.first),
                        Heard::Several => Err(Error::Collision),
                        _ => Err(Error::Silence),
                    };
                    match again {
                        Err(error @ (Error::Port(_) | Error::Cancelled)) => return Err(error),
                        Err(Error::Silence | Error::Noise) => {}
                        // It is an old meter if it answers again at once.
                        Ok(again) if sender(&again) == heard.secondary => {
                            match self.is_answered(heard.address)? {
                                true => awake.push(heard.address),
                                false => self.rested_at = self.scanner.link.now() + Habit::Rest.longest(),
                            }
                        }
                        _ => {
                            self.doubtful.retain(|other| *other != heard);
                            self.scanner.problem(ProblemKind::Collision, heard.address);
                        }
                    }
                }
            }
            if is_last || self.doubtful.iter().all(|heard| awake.contains(&heard.address)) {
                return Ok(self.scanner.scan.devices.len() > known);
            }
            if std::mem::take(&mut is_first) {
                let may_rest = |heard: &Found| !self.scanner.link.is_tireless(&heard.frame);
                if self.doubtful.iter().any(may_rest) {
                    self.scanner.announce_wait(Habit::Rest, self.rested_at);
                }
            }
            self.scanner.link.pause(POLL)?;
        }
    }

    /// The telegram of the one slave at `address`. The request is repeated only if something came back.
    fn read(&mut self, address: Address, until: Until) -> Result<Option<FrameBuf>> {
        let scanner = &mut *self.scanner;
        scanner.begin(address);
        let reception = scanner.exchange(&read_request(address.field()), until)?;
        scanner.unexplained |= reception.after_leftovers;
        let kind = match reception.verdict() {
            heard if heard.is_next_to_nothing() => return Ok(None),
            Heard::Data(roll) if is_from(&roll.first, address.field()) => return Ok(Some(roll.first)),
            heard => match scanner.link.request(address.field()) {
                Err(Error::Collision) => ProblemKind::Collision,
                Err(Error::Noise) if !scanner.link.is_noisy()? => ProblemKind::Unreadable,
                outcome @ (Ok(_) | Err(Error::Silence)) => {
                    if let (Heard::Garbled(garbage), Ok(frame)) = (&heard, &outcome)
                        && likeness(garbage, frame, &scanner.link.caution()) != Likeness::Other
                    {
                        return Ok(outcome.ok());
                    }
                    // The answer of the address before may have been in it.
                    scanner.unexplained = true;
                    if !heard.is_answer() {
                        let garbage = if let Heard::Garbled(bytes) = heard { Some(bytes) } else { None };
                        self.garbled.push((address, garbage));
                        self.rested_at = scanner.link.now() + Habit::Rest.longest();
                    }
                    return Ok(outcome.ok());
                }
                Err(error) => return Err(error),
            },
        };
        scanner.problem(kind, address);
        Ok(None)
    }
}
