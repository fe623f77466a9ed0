//! The search by primary address: one REQ_UD2 to each.

use mbus_proto::{Address, FrameBuf, PrimaryAddress, Selection};

use super::{Found, ProblemKind, ScanEvent, Scanner, Span, by_id, sender};
use crate::heard::Heard;
use crate::link::is_from;
use crate::{Error, Result};

pub(super) fn scan(scanner: &mut Scanner<'_>, span: Span) -> Result<()> {
    // A slave may sleep through its first request. Asking every address twice would take too long, so one
    // request to 254 wakes them all.
    scanner.begin(Address::Any);
    let anybody = scanner.read(Address::ANY)?.verdict().is_answer();
    scanner.link.reset_all()?;

    let addresses: Vec<_> = (0..=u8::MAX).map_while(PrimaryAddress::new).map(Address::Primary).collect();
    let mut search = Search { scanner, doubtful: Vec::new(), selections_work: true };
    let (mut last_empty, mut belated) = (None, Vec::new());
    for (&address, part) in addresses.iter().zip(span.part(0.0..0.99).parts(addresses.len())) {
        let answered = search.visit(address)?;
        if std::mem::take(&mut search.scanner.unexplained) {
            belated.extend(last_empty);
        }
        last_empty = (!answered).then_some(address);
        search.scanner.done(&part);
    }
    // A slave that just misses the window seems absent, and disturbs the next address.
    if !belated.is_empty() {
        search.scanner.wait_longer();
    }
    belated.into_iter().try_for_each(|address| search.visit(address).map(drop))?;
    search.settle()?;
    if anybody && scanner.scan == Default::default() {
        scanner.problem(ProblemKind::Unreadable, Address::Any);
    }
    scanner.done(&span);
    Ok(())
}

struct Search<'a, 'b> {
    scanner: &'a mut Scanner<'b>,
    /// Finds that did not answer to their secondary address.
    doubtful: Vec<Found>,
    /// Until it turns out that no slave on this bus can be selected.
    selections_work: bool,
}

impl Search<'_, '_> {
    /// Whether one slave answers at `address`.
    fn visit(&mut self, address: Address) -> Result<bool> {
        let scanner = &mut *self.scanner;
        let Some(frame) = read(scanner, address)? else { return Ok(false) };
        if self.selections_work && sender(&frame).is_some() {
            if let Some(found) = scanner.confirm(&frame)? {
                scanner.add(found);
                return Ok(true);
            }
            self.selections_work = scanner.select(Selection::ALL)? != Heard::Silence;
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

    /// Decides on the doubtful finds. A frame whose sender cannot be selected is either from an old meter,
    /// or the sum of colliding frames. It is a collision if a search by ID finds another slave at that
    /// primary address.
    fn settle(self) -> Result<()> {
        let mut unreported = |_: ScanEvent<'_>| ();
        let mut by_id = Scanner::new(self.scanner.link, &mut unreported);
        if !self.doubtful.is_empty() {
            by_id::scan(&mut by_id, false, Span(0.0..1.0))?;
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
fn read(scanner: &mut Scanner<'_>, address: Address) -> Result<Option<FrameBuf>> {
    scanner.begin(address);
    let reception = scanner.read(address.field())?;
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
