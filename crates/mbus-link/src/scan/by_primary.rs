//! The search by primary address: one REQ_UD2 to each.

use mbus_proto::{Address, FrameBuf, PrimaryAddress, Selection};

use super::{Found, Problem, ProblemKind, ScanEvent, Scanner, Span, by_id, read_request, sender};
use crate::heard::Heard;
use crate::line::Until;
use crate::link::is_from;
use crate::{Error, Result};

/// The rest between two requests of the cross-check. An answer to REQ_UD2 outlasts several of them.
const GAP_BITS: u32 = 11;

pub(super) fn scan(scanner: &mut Scanner<'_>, span: Span) -> Result<()> {
    // A slave may sleep through its first request. Asking every address twice would take too long, so one
    // request to 254 wakes them all.
    scanner.begin(Address::Any);
    let everybody = scanner.read(Address::ANY)?.verdict();
    scanner.link.reset_all()?;

    let addresses: Vec<_> = (0..=u8::MAX).map_while(PrimaryAddress::new).map(Address::Primary).collect();
    let mut search = Search { scanner, doubtful: Vec::new(), silent: Vec::new(), selections_work: true };
    let (mut last_empty, mut belated, mut drowned) = (None, Vec::new(), Vec::new());
    for (&address, part) in addresses.iter().zip(span.part(0.0..0.9).parts(addresses.len())) {
        let is_last = address.field() == PrimaryAddress::MAX;
        let answered = search.visit(address, if is_last { Until::WindowEnds } else { Until::WireIsFree })?;
        if std::mem::take(&mut search.scanner.unexplained) {
            belated.extend(last_empty);
        } else if !answered && search.silent.last() != Some(&address) {
            // The trouble here may have covered a last-moment answer from the address before.
            drowned.extend(last_empty.filter(|before| search.silent.contains(before)));
        }
        last_empty = (!answered).then_some(address);
        search.scanner.done(&part);
    }
    // A slave that just misses the window seems absent, and disturbs the next address.
    if !belated.is_empty() {
        search.scanner.wait_longer();
    }
    search.visit_again(&[belated, drowned].concat())?;
    search.cross_check(&everybody)?;
    search.settle()?;
    if everybody.is_answer() && scanner.scan == Default::default() {
        scanner.problem(ProblemKind::Unreadable, Address::Any);
    }
    scanner.done(&span);
    Ok(())
}

struct Search<'a, 'b> {
    scanner: &'a mut Scanner<'b>,
    /// Finds that did not answer to their secondary address.
    doubtful: Vec<Found>,
    /// Where nobody answered.
    silent: Vec<Address>,
    /// Until it turns out that no slave on this bus can be selected.
    selections_work: bool,
}

impl Search<'_, '_> {
    /// Whether one slave answers at `address`.
    fn visit(&mut self, address: Address, until: Until) -> Result<bool> {
        let scanner = &mut *self.scanner;
        let Some(frame) = read(scanner, address, until)? else {
            let is_taken = |problem: &Problem| {
                (problem.at, problem.baud) == (address, scanner.baud) && problem.kind != ProblemKind::Noise
            };
            self.silent.extend((!scanner.scan.problems.iter().any(is_taken)).then_some(address));
            return Ok(false);
        };
        if self.selections_work && sender(&frame).is_some() {
            if let Some(found) = scanner.confirm(&frame)? {
                scanner.add(found);
                return Ok(true);
            }
            self.selections_work = scanner.select(Selection::ALL)? != Heard::Silence
                || scanner.select(Selection::ALL)? != Heard::Silence;
            if self.selections_work {
                // Every slave has just been selected. Wait out their acknowledgements with a read whose
                // result is not used.
                scanner.read(Address::SELECTED)?;
                self.doubtful.push(scanner.found(&frame, address));
                return Ok(true);
            }
        }
        scanner.add(scanner.found(&frame, address));
        Ok(true)
    }

    fn visit_again(&mut self, addresses: &[Address]) -> Result<()> {
        self.silent.retain(|address| !addresses.contains(address));
        addresses.iter().try_for_each(|address| self.visit(*address, Until::WindowEnds).map(drop))
    }

    /// Asks the silent addresses again, unless what `everybody` answered at 254 is already explained.
    fn cross_check(&mut self, everybody: &Heard) -> Result<()> {
        let taken = usize::from(PrimaryAddress::MAX) + 1 - self.silent.len();
        let is_explained = match everybody {
            Heard::Silence => taken == 0,
            Heard::Data(frame) => taken == 1 && !self.silent.iter().any(|at| is_from(frame, at.field())),
            _ => false,
        };
        if is_explained && !self.scanner.thorough {
            return Ok(());
        }
        let gap = self.scanner.link.baud().bits(GAP_BITS);
        let suspects = self.scanner.recheck(&self.silent, |address| read_request(address.field()), gap)?;
        self.visit_again(&suspects)
    }

    /// Decides on the doubtful finds. A frame whose sender cannot be selected is either from an old meter,
    /// or the sum of colliding frames. It is a collision if a search by ID finds another slave at that
    /// primary address.
    fn settle(self) -> Result<()> {
        let mut unreported = |_: ScanEvent<'_>| ();
        let mut by_id = Scanner::new(self.scanner.link, false, &mut unreported);
        if !self.doubtful.is_empty() {
            by_id::scan(&mut by_id, Span(0.0..1.0))?;
        }
        let selectable = by_id.scan.devices;
        for found in self.doubtful {
            if selectable
                .iter()
                .any(|other| other.primary == found.primary && other.secondary != found.secondary)
            {
                self.scanner.problem(ProblemKind::Collision, found.address);
            } else {
                self.scanner.add(found);
            }
        }
        Ok(())
    }
}

/// The telegram of the one slave at `address`. The request is repeated only if something came back.
fn read(scanner: &mut Scanner<'_>, address: Address, until: Until) -> Result<Option<FrameBuf>> {
    scanner.begin(address);
    let reception = scanner.exchange(&read_request(address.field()), until)?;
    scanner.unexplained |= reception.after_leftovers;
    let kind = match reception.verdict() {
        Heard::Silence => return Ok(None),
        Heard::Data(frame) if is_from(&frame, address.field()) => return Ok(Some(*frame)),
        Heard::Stray => ProblemKind::Noise,
        heard => match scanner.link.request(address.field()) {
            Err(Error::Collision) => ProblemKind::Collision,
            Err(Error::Noise) if !scanner.link.is_noisy()? => ProblemKind::Unreadable,
            Err(Error::Silence) if !heard.is_answer() => {
                scanner.unexplained = true;
                ProblemKind::Noise
            }
            outcome @ (Ok(_) | Err(Error::Silence)) => {
                scanner.unexplained = true;
                return Ok(outcome.ok());
            }
            Err(error) => return Err(error),
        },
    };
    scanner.problem(kind, address);
    Ok(None)
}
