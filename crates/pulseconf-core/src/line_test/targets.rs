//! Which devices a line test asks, and how it can ask each with the least cost to a battery.

use mbus_link::{Link, ScanOptions};
use mbus_proto::{Address, Baud, Id, Selection};

use super::Tested;
use crate::device::Device;
use crate::plan::Plan;
use crate::plan::row::Row;
use crate::session::Session;
use crate::site::Site;
use crate::site::reads::Reads;
use crate::text::Text;
use crate::text::error::{Error, Result};

/// The devices that a scan finds, and what the scan has left open.
pub(super) fn of_scan(session: &mut Session, options: &ScanOptions) -> Result<(Vec<Tested>, Vec<Text>)> {
    let listing = session.scan(options, |_| {});
    if let Some(failure) = listing.failure.clone().filter(Error::ends_job) {
        return Err(failure);
    }
    let mut devices = Vec::new();
    for listed in &listing.devices {
        session.link().set_baud(listed.baud)?;
        await_rested(session.link(), listed.address)?;
        let is_adapter = listed.model.inputs > 0;
        devices.push(Tested { id: listed.id, is_adapter, ..Tested::at(listed.address, listed.baud) });
    }
    Ok((devices, listing.doubt().map_or(Vec::new(), |_| listing.problems)))
}

/// The device of each row, once. One that a row names by its ID is read only if the row shows it to be an adapter.
pub(super) fn of_list(session: &mut Session, list: &Plan, baud: Option<Baud>) -> Result<Vec<Tested>> {
    let is_by_id = |row: &Row| matches!(row.address, Address::Secondary(_)) && row.destination().is_none();
    let mut others = list.clone();
    others.rows.retain(|row| !is_by_id(row));
    let site = Site::of_plan(&others, &mut Reads::new(session, baud), |_, _| {})?.whole()?;
    let (mut points, mut devices) = (site.points.iter(), Vec::<Tested>::new());
    for row in &list.rows {
        let point = if is_by_id(row) { None } else { points.next() };
        let tested = match point.map(|point| (point, &point.device)) {
            Some((point, Ok(device))) => {
                let id = point.inputs().next().map(|input| input.header.secondary.id);
                Tested { id, is_adapter: device.model.inputs > 0, ..spare(session.link(), device, id)? }
            }
            Some((point, Err(_))) => Tested::at(point.address, baud.unwrap_or(Baud::B2400)),
            None if devices.iter().any(|known| known.address == row.address) => continue,
            None => Tested {
                is_adapter: row.has_pulse() || row.model.is_some_and(|model| model.inputs > 0),
                ..Tested::at(row.address, find_rate(session.link(), row.address, baud)?)
            },
        };
        if devices.iter().all(|known| known.address != tested.address) {
            devices.push(Tested { location: row.location.clone(), ..tested });
        }
    }
    Ok(devices)
}

/// `device`, which has just been read, by its `id` if it can be selected.
fn spare(link: &mut Link, device: &Device, id: Option<Id>) -> Result<Tested> {
    link.set_baud(device.baud)?;
    // Under an optical head there is one meter, and many ignore a selection there.
    let id = id.filter(|_| link.options().optical.is_none());
    let Some(by_id) = id.map(|id| Address::Secondary(Selection::by_id(id))) else {
        return Ok(Tested::at(device.address, device.baud));
    };
    // A meter that ignores the selection but answers a reading is too old for it. One that does neither is resting.
    let is_old = !link.ping(by_id, false)?.is_answered && link.ping(device.address, false)?.is_answered;
    if is_old && !link.ping(by_id, false)?.is_answered {
        return Ok(Tested::at(device.address, device.baud));
    }
    await_rested(link, by_id)?;
    Ok(Tested::at(by_id, device.baud))
}

/// Waits for a meter that rests from the reading by which it was found. That is no fault of the line.
fn await_rested(link: &mut Link, address: Address) -> Result<()> {
    let Address::Secondary(_) = address else { return Ok(()) };
    match link.open_without_reset(address).map_err(Error::from) {
        Err(error) if error.ends_job() => Err(error),
        _ => Ok(()),
    }
}

/// The rate at which `address` acknowledges its selection: `baud`, or else the first that works. This also wakes a
/// meter that sleeps through its first request, and notices one that answers late.
fn find_rate(link: &mut Link, address: Address, baud: Option<Baud>) -> Result<Baud> {
    let rates = baud.map_or(Link::PROBED.to_vec(), |baud| vec![baud]);
    for rate in &rates {
        link.set_baud(*rate)?;
        if link.ping(address, false)?.is_answered
            || (*rate == rates[0] && link.try_patiently(address, &[*rate])?)
        {
            return Ok(*rate);
        }
    }
    Ok(rates[0])
}
