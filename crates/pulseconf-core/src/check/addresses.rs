//! Primary addresses and IDs that are shared.

use std::collections::BTreeMap;

use mbus_proto::{Address, Id, PrimaryAddress, SecondaryAddress, Selection};

use super::Seen;
use crate::device::finding::{Finding, FindingKind};
use crate::session::Session;
use crate::session::checks::any_address;
use crate::text;
use crate::text::Text;
use crate::text::error::{ErrorKind, Result};
use crate::values::field::Field;
use crate::values::settings::Settings;

/// One finding for each address that several of the inputs have, or at which several devices were `crowded`.
/// Primary addresses count only on a site that `uses_primaries`.
pub(super) fn shared(all: &[Seen<'_>], crowded: &[Address], uses_primaries: bool) -> Vec<Finding> {
    let is_free = |primary: &PrimaryAddress| {
        all.iter().all(|seen| seen.input.settings.primary != Some(*primary))
            && !crowded.contains(&Address::Primary(*primary))
    };
    let mut free = (1..=PrimaryAddress::MAX).filter_map(PrimaryAddress::new).filter(is_free);
    let (mut findings, mut unexplained) = (Vec::new(), crowded.to_vec());
    for field in [Field::Primary, Field::Id].into_iter().filter(|field| uses_primaries || *field == Field::Id)
    {
        let mut holders = BTreeMap::<String, (Address, Vec<&Seen<'_>>)>::new();
        for (address, seen) in
            all.iter().filter_map(|seen| Some((any_address(&seen.input.settings, field)?, seen)))
        {
            holders.entry(address.to_string()).or_insert((address, Vec::new())).1.push(seen);
        }
        for (address, holders) in holders.into_values() {
            // The inputs of a HYDRO-PORT have one primary address, so there it takes two with the same number.
            let clash = |one: &Seen<'_>, other: &Seen<'_>| {
                one.device.model != other.device.model
                    || one.input.number == other.input.number
                    || !one.device.model.shares(field, one.input.number, other.input.number)
            };
            let later = holders
                .iter()
                .enumerate()
                .find(|(at, seen)| holders[..*at].iter().any(|earlier| clash(earlier, seen)));
            let (seen, message) = match later {
                Some((_, seen)) => {
                    let ids = holders.iter().map(|seen| seen.input.header.secondary.id.into());
                    (*seen, text!("finding-shared-by", ids = Text::join(ids, ", ")))
                }
                None if crowded.contains(&address) => (holders[0], text!("finding-shared-unlisted")),
                None => continue,
            };
            unexplained.retain(|other| *other != address);
            let (message, remedy) = match field {
                Field::Primary => (
                    text!("finding-shared-primary", who = message),
                    Settings { primary: free.next(), ..Settings::default() },
                ),
                _ => (text!("finding-shared-id", who = message), Settings::default()),
            };
            findings.push(seen.finding(FindingKind::Address, message.with("address", address), remedy));
        }
    }
    while let Some(address) = unexplained.pop() {
        unexplained.retain(|other| by_id_alone(*other) != by_id_alone(address));
        findings.push(Finding::at(
            address,
            FindingKind::Address,
            text!("finding-crowded", address = address),
        ));
    }
    findings
}

/// An ID is one address, whether or not the maker, version and medium are given with it.
fn by_id_alone(address: Address) -> Address {
    match address {
        Address::Secondary(selection) => Address::Secondary(Selection::by_id(selection.0.id)),
        _ => address,
    }
}

/// The ID behind a selection with wildcards at which a scan could not tell devices apart, as far as they agree.
pub(super) fn narrowed(session: &mut Session, address: Address) -> Result<Address> {
    let Address::Secondary(Selection(SecondaryAddress { mut id, .. })) = address else { return Ok(address) };
    let baud = session.link().baud();
    for shift in (0..8).map(|position| 4 * position) {
        for digit in (0..=9).filter(move |_| id.0 >> shift & 0xF == 0xF) {
            let narrower = Id(id.0 & !(0xF << shift) | digit << shift);
            match session.reach(Address::Secondary(Selection::by_id(narrower)), Some(baud)) {
                Err(error) if error.kind() == ErrorKind::Silence => continue,
                Err(error) if error.ends_job() => return Err(error),
                _ => id = narrower,
            }
            break;
        }
    }
    Ok(Address::Secondary(Selection::by_id(id)))
}
