//! Where the input of each row is: by its tie, else at its address, or where the plan has moved it.

use mbus_proto::{Address, Id, Selection};

use super::reads::Reads;
use super::tie::{History, Tie};
use super::{Doubt, Point, refusal};
use crate::device::Device;
use crate::device::assistant::figure::Figure;
use crate::device::input::Input;
use crate::device::model::Scope;
use crate::plan::column::Column;
use crate::plan::registers::leader;
use crate::plan::row::Row;
use crate::session::glance::Dated;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::Field;
use crate::values::settings::Settings;

/// A row, with all that says where to look.
struct Sought<'a> {
    row: &'a Row,
    /// Where the plan moves its device. The inputs behind one primary address go together, whichever row says so.
    destination: Option<Address>,
    tie: Option<Tie>,
}

struct Locator<'a, 'b> {
    all: &'a [Sought<'a>],
    reads: &'a mut Reads<'b>,
    /// The inputs that rows have got so far, each with its row's number.
    taken: Vec<(Input, usize)>,
    /// The rows that move and have no tie, which can only be judged together.
    movers: Vec<&'a Sought<'a>>,
}

fn by_id(id: &Id) -> Address {
    Address::Secondary(Selection::by_id(*id))
}

fn sought<'a>(rows: &'a [Row], history: &History) -> Vec<Sought<'a>> {
    let sought = |row: &'a Row| {
        let along = || rows.iter().filter(|other| other.address == row.address).find_map(Row::destination);
        let destination = row.destination().or_else(along);
        Sought { row, destination, tie: history.tie(row, destination) }
    };
    rows.iter().map(sought).collect()
}

impl Sought<'_> {
    /// Primary addresses come first: they are the quickest to ask, and the answer's ID shows whose it is.
    fn places(&self) -> Vec<Address> {
        let Settings { primary, id, .. } = self.row.settings;
        let primary = primary.filter(|primary| primary.get() != 0 && self.row.address != Address::Any);
        let ids = self.tie.iter().flat_map(|tie| tie.ids.iter().chain(&id)).map(by_id);
        let own = primary.map(Address::Primary).into_iter().chain(self.destination).chain([self.row.address]);
        let mut places = Vec::new();
        for place in own.chain(ids).chain(self.row.new_meter_id().as_ref().map(by_id)) {
            if !places.contains(&place) {
                places.push(place);
            }
        }
        places
    }
}

/// The rows that may be for an input of `device`, and those that share an address with them, and so on.
pub(super) fn bearing_on(device: &Device, rows: &[Row], history: &History) -> Vec<Row> {
    let all: Vec<(&Row, Vec<Address>)> =
        sought(rows, history).iter().map(|it| (it.row, it.places())).collect();
    let (mut near, mut far): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|(_, places)| places.iter().any(|place| device.at(*place).is_some()));
    while let Some(at) = far.iter().position(|(_, places)| {
        near.iter().any(|(_, known)| known.iter().any(|place| places.contains(place)))
    }) {
        near.push(far.remove(at));
    }
    near.into_iter().map(|(row, _)| row.clone()).collect()
}

/// A point for each of `rows`. An unknown device that fits its row's `model` is taken for that.
pub(super) fn rows(
    rows: &[Row],
    history: &History,
    reads: &mut Reads<'_>,
    progress: impl FnMut(usize, &Point),
) -> Vec<Point> {
    let all = sought(rows, history);
    let mut points = locate(rows, &all, reads, progress);
    // Rows that were silent are given a second chance, on a bus where others answer.
    let is_missed = |point: &Point| point.device.as_ref().is_err_and(Error::is_no_answer);
    let missed: Vec<Address> = all
        .iter()
        .zip(&points)
        .filter(|(_, point)| is_missed(point))
        .flat_map(|(it, _)| it.places())
        .collect();
    if points.iter().any(|point| point.device.is_ok()) && reads.ask_again(&missed) {
        points = locate(rows, &all, reads, |_, _| {});
    }
    for sought in &all {
        let Some(model) = sought.row.model else { continue };
        if sought.places().into_iter().any(|place| reads.treat_as(place, model)) {
            points = locate(rows, &all, reads, |_, _| {});
        }
    }
    points
}

/// The better a row's evidence, the earlier it gets its input.
fn locate(
    rows: &[Row],
    all: &[Sought<'_>],
    reads: &mut Reads<'_>,
    mut progress: impl FnMut(usize, &Point),
) -> Vec<Point> {
    let mut locator = Locator { all, reads, taken: Vec::new(), movers: Vec::new() };
    let (mut points, mut done) = (vec![None; rows.len()], 0);
    let mut place = |at: usize, point: Result<Point>| {
        let (row, address) = (Some(rows[at].clone()), all[at].destination.unwrap_or(rows[at].address));
        let missed = |error| Point { input: rows[at].input, ..Point::new(address, Err(error)) };
        done += 1;
        progress(done, points[at].insert(Point { row, address, ..point.unwrap_or_else(missed) }));
    };
    let mut untied = Vec::new();
    // The rows for a meter's registers share what the first row at their address has found.
    let leaders: Vec<usize> = (0..rows.len()).map(|at| leader(rows, at)).collect();
    for (at, sought) in all.iter().enumerate().filter(|(at, _)| leaders[*at] == *at) {
        match sought
            .tie
            .as_ref()
            .and_then(|tie| locator.settle(sought, |it| it.by_tie(sought, tie)).transpose())
        {
            Some(point) => place(at, point),
            None => untied.push((at, sought)),
        }
    }
    locator.movers = untied.iter().map(|(_, it)| *it).filter(|it| it.destination.is_some()).collect();
    untied
        .sort_by_key(|(_, it)| (it.destination.is_some(), !matches!(it.row.address, Address::Secondary(_))));
    let (stayers, movers) = untied.split_at(untied.len() - locator.movers.len());
    for (at, sought) in stayers {
        locator
            .settle(sought, |it| it.in_place(sought).map(Some))
            .transpose()
            .into_iter()
            .for_each(|it| place(*at, it));
    }
    // Each is judged by the bus as it is, and not by what the others have taken.
    let found: Vec<_> =
        movers.iter().map(|(_, sought)| locator.patiently(sought, |it| it.on_its_way(sought))).collect();
    let mut found: Vec<_> = movers.iter().zip(found).collect();
    found.sort_by_key(|(_, point)| point.as_ref().is_ok_and(|point| point.doubt.is_some()));
    for ((at, sought), point) in found {
        place(*at, point.and_then(|point| locator.take(sought.row, point)));
    }
    let point =
        |(row, leader): (&Row, &usize)| Some(Point { row: Some(row.clone()), ..points[*leader].clone()? });
    let mut points: Vec<Point> = rows.iter().zip(&leaders).filter_map(point).collect();
    super::registers::refuse_unclear(&mut points);
    points
}

impl<'a> Locator<'a, '_> {
    fn settle(
        &mut self,
        sought: &Sought<'_>,
        search: impl Fn(&mut Self) -> Result<Option<Point>>,
    ) -> Result<Option<Point>> {
        self.patiently(sought, search)?.map(|point| self.take(sought.row, point)).transpose()
    }

    /// Other rates are only tried for an input that is nowhere at the usual one.
    fn patiently<T>(&mut self, sought: &Sought<'_>, search: impl Fn(&mut Self) -> Result<T>) -> Result<T> {
        match search(self) {
            Err(error) if error.kind() != ErrorKind::Collision && error.is_no_answer() => {
                self.reads.probe(&sought.places());
                search(self)
            }
            found => found,
        }
    }

    fn take(&mut self, row: &Row, point: Point) -> Result<Point> {
        if let (Ok(device), Some(number)) = (&point.device, row.input) {
            let own = Device { inputs: point.inputs().copied().collect(), ..device.clone() };
            let named = if own.inputs.is_empty() { device } else { &own };
            named.input(number).map_err(|error| refusal(Column::Input, error.text().clone()))?;
        }
        let Some(input) = point.inputs().next().copied().filter(|_| !row.is_passive()) else {
            return Ok(point);
        };
        match self.taken.iter().find(|(taken, _)| taken.is(&input)) {
            Some((_, other)) => Err(refusal(Column::Address, text!("plan-same-input", other = *other))),
            None => {
                self.taken.push((input, row.number));
                Ok(point)
            }
        }
    }

    /// The input that `is_it`, at the first of the row's places that has it.
    fn find(&mut self, sought: &Sought<'_>, is_it: impl Fn(&Input) -> bool) -> Result<Option<Point>> {
        let (row, mut places) = (sought.row, sought.places());
        if self.reads.is_for_writing && places.first() != Some(&row.address) {
            places.sort_by_key(|place| !matches!(place, Address::Secondary(_)));
        }
        for place in places {
            let Some(mut read) = self.reads.answer(place)? else { continue };
            let inputs = read.0.inputs.iter().filter(|input| is_it(input));
            let Some(input) = inputs.min_by_key(|input| Some(input.number) != row.input).copied() else {
                continue;
            };
            let is_for_all = row.input.is_none()
                && matches!(row.address, Address::Primary(_))
                && read.0.model.scope(Field::Primary) == Some(Scope::Device);
            if let Some(primary) = input.settings.primary.filter(|_| is_for_all && !self.reads.is_for_writing)
            {
                let whole = self.reads.answer(Address::Primary(primary))?;
                read = whole.filter(|(whole, _)| whole.is_same(&read.0)).unwrap_or(read);
            }
            return Ok(Some(Point {
                input: (!is_for_all).then_some(input.number),
                ..Point::new(place, Ok(read))
            }));
        }
        Ok(None)
    }

    /// `None` if the tie is loose and does not hold.
    fn by_tie(&mut self, sought: &Sought<'_>, tie: &Tie) -> Result<Option<Point>> {
        let row = sought.row;
        let has = |input: &Input, ids: &[Id]| input.settings.id.is_some_and(|id| ids.contains(&id));
        let is_tied =
            |input: &Input| has(input, &tie.ids) && tie.input.is_none_or(|number| number == input.number);
        let mut found = self.find(sought, is_tied)?;
        if found.is_none() && !tie.is_loose {
            // Another computer may have written the row's new ID, or a new meter has brought its own.
            found =
                self.find(sought, |input| has(input, row.settings.id.as_slice()) || row.is_new_meter(input))?;
        }
        let is_at =
            |place: Address| found.iter().flat_map(Point::inputs).any(|input| input.answers_to(place));
        let is_expected = sought.destination.is_some_and(is_at) || (found.is_some() && !tie.is_edited);
        let is_other_input =
            found.as_ref().is_some_and(|found| row.input.is_some() && found.input != row.input);
        let known = tie.ids.first().map_or_else(|| row.address.into(), |id| Text::from(*id));
        let elsewhere = || refusal(Column::Written, text!("plan-written-elsewhere", known = known.clone()));
        if is_other_input && row.written.is_some() {
            return Err(elsewhere());
        }
        if is_at(row.address) || (is_expected && !tie.is_loose) {
            return Ok(found);
        }
        let all = self.all;
        let is_anothers = |device: &Device| {
            let ties =
                || all.iter().filter(|other| other.row.number != row.number).filter_map(|it| it.tie.as_ref());
            device.inputs.iter().any(|input| ties().any(|tie| has(input, &tie.ids)))
        };
        // An edited row may mean its address as it is today, even if another row has moved an input there.
        let (is_in_doubt, mut stranger) = (found.is_some() && !is_expected && !tie.is_loose, None);
        for place in [row.address].into_iter().chain(sought.destination.filter(|_| found.is_none())) {
            let there = self.reads.answer(place)?.map(|(device, _)| device);
            stranger = stranger.or(there.filter(|device| is_in_doubt || !is_anothers(device)));
        }
        let is_by_id = matches!(row.address, Address::Secondary(_));
        match (found, stranger) {
            (found, stranger) if tie.is_loose => Ok(found.filter(|_| stranger.is_none())),
            // The adapter was replaced, and the row names the new one. The rule asks for today's dial.
            (None, Some(_)) if tie.is_readdressed && is_by_id && row.reading().is_some() => Ok(None),
            (Some(_), _) if tie.is_readdressed => Err(elsewhere()),
            (Some(found), None) => Ok(Some(found)),
            (found, Some(stranger)) => {
                let own = stranger.inputs.iter().min_by_key(|input| Some(input.number) != row.input);
                let id = own.map_or_else(|| stranger.address.into(), |it| Text::from(it.header.secondary.id));
                let text = if found.is_some() {
                    text!("plan-either-device")
                } else {
                    text!("plan-other-device", id = id)
                };
                let text = text.with("known", known).with("found", stranger.name());
                let also = row.written.as_ref().map(|_| text!("plan-empty-written"));
                Err(refusal(Column::Address, Text::join([text].into_iter().chain(also), " ")))
            }
            (None, None) => Err(self.absence(sought)),
        }
    }

    /// For a row that does not move its input.
    fn in_place(&mut self, sought: &Sought<'_>) -> Result<Point> {
        let row = sought.row;
        let Address::Secondary(_) = row.address else { return self.at(row, row.address) };
        if let Some(found) =
            self.find(sought, |input| input.answers_to(row.address) || row.is_new_meter(input))?
        {
            return Ok(found);
        }
        let primary = row.settings.primary.filter(|primary| primary.get() != 0 && !self.reads.is_for_writing);
        match (self.at(row, row.address), primary.map(Address::Primary)) {
            (Err(error), Some(at)) if error.kind() == ErrorKind::Silence => Err(match self.free_at(at)? {
                Some((other, _)) => Error::new(
                    ErrorKind::OtherDevice,
                    text!("list-other-device", address = at, device = other.name()),
                ),
                None => self.absence(sought),
            }),
            (found, _) => found,
        }
    }

    /// Whatever answers at `address`, as the row's.
    fn at(&mut self, row: &Row, address: Address) -> Result<Point> {
        let read = self.reads.at(address)?;
        let named = read
            .0
            .inputs
            .iter()
            .find(|input| row.settings.id.is_some() && input.settings.id == row.settings.id);
        Ok(Point { input: row.input.or(named.map(|input| input.number)), ..Point::new(address, Ok(read)) })
    }

    /// Why none of the row's places has its input.
    fn absence(&mut self, sought: &Sought<'_>) -> Error {
        let errors = sought.places().into_iter().filter_map(|place| self.reads.at(place).err());
        let worst = errors.min_by_key(|error| (!error.ends_job(), error.kind() == ErrorKind::Silence));
        worst.unwrap_or_else(|| mbus_link::Error::Silence.into())
    }

    /// What answers at `address`, unless all of it is known to be other rows'.
    fn free_at(&mut self, address: Address) -> Result<Option<Dated>> {
        let read = self.reads.answer(address)?;
        let is_free = |input: &Input| self.taken.iter().all(|(taken, _)| !taken.is(input));
        Ok(read.filter(|(device, _)| device.inputs.is_empty() || device.inputs.iter().any(is_free)))
    }

    /// For a row that moves its input, and may have done so on another computer.
    fn on_its_way(&mut self, sought: &'a Sought<'a>) -> Result<Point> {
        let (row, destination) = (sought.row, sought.destination.unwrap_or(sought.row.address));
        let circle = self.circle(sought)?;
        let arrived = self.fitting(&circle, |it| it.destination.unwrap_or(it.row.address))?;
        let has_moved = match circle.is_empty() {
            true => self.has_left(sought, 0)? && self.has_arrived(sought, 0)?,
            false => arrived == circle.len(),
        };
        // Once anything speaks for the swap, all rows have to fit one way and not the other.
        let is_unknown =
            arrived > 0 && has_moved == (self.fitting(&circle, |it| it.row.address)? == circle.len());
        let mut point = match self.at(row, if has_moved && !is_unknown { destination } else { row.address }) {
            Err(error) if error.kind() == ErrorKind::Silence => {
                let there =
                    self.reads.at(destination).err().filter(|there| there.kind() != ErrorKind::Silence);
                return Err(there.unwrap_or(error));
            }
            point => point?,
        };
        let (Ok(device), Some(id)) = (&point.device, point.inputs().next().map(|it| it.header.secondary.id))
        else {
            return Ok(point);
        };
        // A stranger will not have both the row's new primary address and its ID.
        let is_certain = match row.address {
            Address::Secondary(old) => old.0.id == id,
            _ => self
                .all
                .iter()
                .filter(|other| other.row.address == row.address)
                .any(|other| other.row.settings.id.is_some_and(|id| device.at(by_id(&id)).is_some())),
        };
        let unconfirmed =
            text!("plan-unconfirmed", old = row.address, new = destination, device = device.name(), id = id);
        point.doubt = match is_unknown {
            true => Some(Doubt::Swapped(text!("plan-swap-unknown", id = id))),
            false => {
                (has_moved && circle.is_empty() && !is_certain).then_some(Doubt::Unconfirmed(unconfirmed))
            }
        };
        Ok(point)
    }

    /// The row that moves a device away from where `sought` is to go.
    fn predecessor(&self, sought: &Sought<'_>) -> Option<&'a Sought<'a>> {
        self.movers.iter().copied().find(|other| Some(other.row.address) == sought.destination)
    }

    /// Whether the row's address is vacant, or given to a row that has left its own.
    fn has_left(&mut self, sought: &Sought<'_>, depth: usize) -> Result<bool> {
        let address = sought.row.address;
        if self.free_at(address)?.is_none() {
            return Ok(!self.reads.at(address).is_err_and(|error| error.kind() == ErrorKind::Collision));
        }
        let (all, is_open) =
            (self.all, |row: &Row| self.taken.iter().all(|(_, number)| *number != row.number));
        let successor = all
            .iter()
            .find(|other| other.row.address != address && other.row.gives(address) && is_open(other.row));
        successor.filter(|_| depth < all.len()).map_or(Ok(false), |other| self.has_left(other, depth + 1))
    }

    /// A row is written only after the one that frees its new address, so all along that chain must be occupied.
    fn has_arrived(&mut self, sought: &Sought<'_>, depth: usize) -> Result<bool> {
        if self.free_at(sought.destination.unwrap_or(sought.row.address))?.is_none() {
            return Ok(false);
        }
        let next = self.predecessor(sought).filter(|_| depth < self.movers.len());
        next.map_or(Ok(true), |next| self.has_arrived(next, depth + 1))
    }

    /// The rows with which `sought` swaps addresses, if all of those answer.
    fn circle(&mut self, sought: &'a Sought<'a>) -> Result<Vec<&'a Sought<'a>>> {
        let mut addresses = Vec::new();
        for next in
            std::iter::successors(Some(sought), |it| self.predecessor(it)).skip(1).take(self.movers.len())
        {
            addresses.push(next.row.address);
            if next.row.address == sought.row.address {
                break;
            }
        }
        let mut is_closed = addresses.last() == Some(&sought.row.address);
        for address in &addresses {
            is_closed = is_closed && self.free_at(*address)?.is_some();
        }
        Ok(self
            .movers
            .iter()
            .copied()
            .filter(|it| is_closed && addresses.contains(&it.row.address))
            .collect())
    }

    /// For how many rows the input at their `place` holds their values, and has reached their reading.
    fn fitting(&mut self, rows: &[&Sought<'_>], place: impl Fn(&Sought<'_>) -> Address) -> Result<usize> {
        let mut count = 0;
        for sought in rows {
            let Some((device, _)) = self.reads.answer(place(sought))? else { continue };
            let Ok(Input { settings: held, .. }) = sought.row.input_of(&device, None) else { continue };
            count += usize::from(sought.row.order(device.model, &held).is_ok_and(|order| {
                let target = held.with(order.settings);
                held.holds(&Settings { primary: None, ..order.settings.fixed().without_scale() })
                    && Figure::pulse(&held) == Figure::pulse(&target)
                    && (order.settings.counter.is_none() || Figure::count(&held) >= Figure::count(&target))
            }));
        }
        Ok(count)
    }
}
