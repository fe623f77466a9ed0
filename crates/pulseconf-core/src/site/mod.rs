//! The one picture of a site: each row's input, what was last heard from it, and what its record says of the
//! row's meter. A list or a scan fills it, and every job reads it.
//!
//! `reads` asks each address once, `tie` knows which input a row was written to, `locate` finds it, `ledger`
//! has its settings, and `rule` says whether the row's meter is done, to be written, doubtful or left. `folder` is a
//! building's folder, `take_over` fills its history from the journal, and `events` lists that history.

pub(crate) mod events;
pub(crate) mod folder;
pub(crate) mod item;
pub(crate) mod ledger;
mod locate;
pub(crate) mod reads;
mod registers;
pub(crate) mod rule;
mod take_over;
pub(crate) mod tie;

use chrono::{DateTime, Local};
use mbus_proto::{Address, Baud};

use crate::bus::{Listed, Listing};
use crate::device::Device;
use crate::device::input::Input;
use crate::plan::Plan;
use crate::plan::column::Column;
use crate::plan::row::Row;
use crate::session::Session;
use crate::session::glance::Dated;
use crate::site::reads::{Answers, Reads};
use crate::site::tie::History;
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::request::ReadRequest;

/// Why an input that was found for a row may not be the row's, and what would settle that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// It is only at the row's new address, where a stranger may always have been.
    Unconfirmed(Text),
    /// Rows swap addresses, and the bus looks the same before and after.
    Swapped(Text),
}

/// A row of the list or a find of the scan, and what answered for it.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub row: Option<Row>,
    pub listed: Option<Listed>,
    /// Where it should be once the plan is applied.
    pub address: Address,
    pub time: DateTime<Local>,
    /// An error that names a [`Column`](crate::plan::column::Column) is one that the plan has to mend.
    pub device: Result<Device>,
    /// `None` for all that the address reaches.
    pub input: Option<u8>,
    pub doubt: Option<Doubt>,
}

impl Point {
    pub fn new(address: Address, read: Result<Dated>) -> Self {
        let time = read.as_ref().map_or_else(|_| Local::now(), |(_, time)| *time);
        let device = read.map(|(device, _)| device);
        Self { row: None, listed: None, address, time, device, input: None, doubt: None }
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        let inputs = self.device.iter().flat_map(|device| &device.inputs);
        inputs.filter(|input| self.input.is_none_or(|number| number == input.number))
    }
}

/// A cancel or a lost port does not fail it: the points that were not read by then have that as their error.
#[derive(Clone, Debug, Default)]
pub(crate) struct Site {
    pub points: Vec<Point>,
    pub history: History,
}

impl Site {
    /// A point for each row, in order. `progress` gets the rows done, and the latest.
    pub fn of_plan(plan: &Plan, reads: &mut Reads<'_>, progress: impl FnMut(usize, &Point)) -> Result<Self> {
        let history = history_of(plan, reads.session)?;
        let mut site = Self { points: locate::rows(&plan.rows, &history, reads, progress), history };
        site.recall().map(|()| site)
    }

    /// The same for only those rows that have a bearing on whose `device` is.
    pub fn around(plan: &Plan, device: &Device, session: &mut Session) -> Result<Self> {
        let history = history_of(plan, session)?;
        let mut reads = Reads::new(session, Some(device.baud)).knowing(vec![(device.clone(), Local::now())]);
        let rows = locate::bearing_on(device, &plan.rows, &history);
        let mut site = Self { points: locate::rows(&rows, &history, &mut reads, |_, _| {}), history };
        site.recall().map(|()| site)
    }

    /// Has the history take in the past of all that answered.
    fn recall(&mut self) -> Result<()> {
        self.history.add_devices(self.points.iter().flat_map(|point| &point.device))
    }

    /// Puts all that answered into the history, if `session` works in a site's folder.
    pub fn record_readings(&self, session: &Session) {
        session.journal().add_readings(session.port(), &self.devices());
    }

    /// A point for each row of `plan`, then for each device of `scan`. What was `heard` before is not asked again.
    pub fn of_both(
        plan: Option<&Plan>,
        scan: Option<&Listing>,
        session: &mut Session,
        baud: Option<Baud>,
        heard: &mut Answers,
        mut progress: impl FnMut(f32, &Point),
    ) -> Result<Self> {
        let (devices, rows) =
            (scan.map_or(&[][..], |scan| &scan.devices), plan.map_or(0, |plan| plan.rows.len()));
        let mut step =
            |done: usize, point: &Point| progress(done as f32 / (devices.len() + rows) as f32, point);
        // Without its journal, a scan is still worth reading.
        let mut site = Self { history: History::of(None, session).unwrap_or_default(), ..Self::default() };
        let mut reads = Reads::new(session, baud);
        reads.heard = std::mem::take(heard);
        for (listed, done) in devices.iter().zip(1..) {
            let read = reads.once(listed.address, listed.baud);
            let point = Point { listed: Some(listed.clone()), ..Point::new(listed.address, read) };
            step(done, &point);
            site.points.push(point);
        }
        if let Some(plan) = plan {
            reads.heard.know(site.devices());
            site =
                Self::of_plan(plan, &mut reads, |done, point| step(devices.len() + done, point))?.with(site);
        }
        *heard = reads.heard;
        drop(site.recall());
        Ok(site)
    }

    /// Drops each find of the scan that a row has too.
    pub fn drop_repeats(&mut self) {
        let rows: Vec<Point> = self.points.iter().filter(|point| point.row.is_some()).cloned().collect();
        let is_listed = |input: &Input| rows.iter().flat_map(Point::inputs).any(|other| other.is(input));
        self.points
            .retain(|it| it.row.is_some() || it.inputs().next().is_none() || !it.inputs().all(is_listed));
    }

    /// One point, for a device that has been read.
    pub fn of_device(device: &Device, mut history: History) -> Self {
        // The journal was read a moment ago. Should it fail now, the stored counts decide.
        drop(history.add_devices([device]));
        Self { points: vec![Point::new(device.address, Ok((device.clone(), Local::now())))], history }
    }

    /// Reads each meter again after its request: its row's, else that of another row for it, else `usual`.
    pub fn after_requests(self, session: &mut Session, usual: Option<ReadRequest>) -> Self {
        self.after_requests_since(session, usual, DateTime::UNIX_EPOCH.into())
    }

    /// The same for those that were read after `start`. The others have had theirs.
    pub fn after_requests_since(
        mut self,
        session: &mut Session,
        usual: Option<ReadRequest>,
        start: DateTime<Local>,
    ) -> Self {
        let named = |point: &Point| Some((point.device.clone().ok()?, point.row.as_ref()?.request?));
        let named: Vec<(Device, ReadRequest)> = self.points.iter().filter_map(named).collect();
        let (mut done, mut end) = (Vec::<(Device, ReadRequest, Result<Dated>)>::new(), self.interruption());
        // What may be a stranger is sent nothing.
        let is_doubtful = |point: &&Point| {
            let id = point.row.as_ref().filter(|row| !row.is_by_its_id()).and_then(|row| row.settings.id);
            point.doubt.is_some()
                || id.is_some_and(|id| point.inputs().all(|input| input.settings.id != Some(id)))
        };
        let strangers: Vec<Device> =
            self.points.iter().filter(is_doubtful).flat_map(|it| it.device.clone()).collect();
        for point in self.points.iter_mut().filter(|point| point.time >= start) {
            let is_own = |device: &Device| !strangers.iter().any(|other| other.is_same(device));
            let Some(device) = point.device.clone().ok().filter(is_own) else { continue };
            let own = point.row.as_ref().and_then(|row| row.request);
            let peers = named.iter().find(|(other, _)| other.is_same(&device)).map(|(_, request)| *request);
            let Some(request) = own.or(peers).or(usual).filter(|it| device.refuses(*it).is_none()) else {
                continue;
            };
            let earlier = done.iter().find(|(other, sent, _)| other.is_same(&device) && *sent == request);
            let read = match (earlier, &end) {
                (Some((.., read)), _) => read.clone(),
                (None, Some(end)) => Err(end.clone()),
                (None, None) => session.read_after(&device, request).map(|device| (device, Local::now())),
            };
            end = end.or(read.as_ref().err().filter(|error| error.ends_job()).cloned());
            let Point { time, device: fresh, .. } = Point::new(point.address, read.clone());
            (point.time, point.device) = (time, fresh);
            done.push((device, request, read));
        }
        registers::refuse_unclear(&mut self.points);
        self
    }

    /// With the points of `other` after its own.
    pub fn with(mut self, other: Self) -> Self {
        self.points.extend(other.points);
        drop(self.recall());
        self
    }

    /// All that answered.
    pub fn devices(&self) -> Vec<Dated> {
        self.points.iter().filter_map(|point| Some((point.device.clone().ok()?, point.time))).collect()
    }

    /// What ended the reading early, if anything did.
    pub fn interruption(&self) -> Option<Error> {
        self.points
            .iter()
            .filter_map(|point| point.device.as_ref().err())
            .find(|error| error.ends_job())
            .cloned()
    }

    /// That `input` is the second of a tariff pair, and its row names another meter than the first one's.
    pub fn second_meter(&self, point: &Point, device: &Device, input: &Input) -> Option<Text> {
        // Lists tell the tariffs apart as "4711 HT" or "4711-1", so the longest run of digits is the number.
        let number = |point: &Point| {
            let runs = point.row.as_ref()?.meter_number.split(|it: char| !it.is_ascii_digit()).rev();
            runs.max_by_key(|run| run.len())?.parse::<u128>().ok()
        };
        let own = number(point)
            .filter(|_| input.settings.tariff == Some(true) && input.number.is_multiple_of(2))?;
        let all = self.inputs();
        let firsts = all.iter().filter(|(_, theirs, first)| {
            theirs.model == device.model
                && first.number + 1 == input.number
                && first.settings.tariff == Some(true)
        });
        let partner = firsts.clone().find(|(_, theirs, first)| device.is_sibling(input, (theirs, first)));
        // Where a meter's number has become the ID, nothing shows which input is the partner.
        let is_renamed = |point: &Point, input: &Input| {
            input
                .settings
                .id
                .and_then(|id| id.to_string().parse().ok())
                .is_some_and(|id| number(point) == Some(id))
        };
        let possible =
            firsts.filter(|(theirs, _, first)| is_renamed(point, input) || is_renamed(theirs, first));
        let partners = partner.map_or_else(|| Vec::from_iter(possible), |partner| vec![partner]);
        let numbers: Vec<_> = partners.into_iter().map(|(point, ..)| number(point)).collect::<Option<_>>()?;
        (!numbers.is_empty() && !numbers.contains(&own))
            .then(|| text!("finding-tariff-meters", input = input.number - 1))
    }

    /// The site, unless its reading ended early.
    pub fn whole(self) -> Result<Self> {
        self.interruption().map_or(Ok(self), Err)
    }

    /// Each input that answered, once: with its row if it has one, and rather with a row that names it.
    pub fn inputs(&self) -> Vec<(&Point, &Device, &Input)> {
        let mut points: Vec<&Point> = self.points.iter().collect();
        points.sort_by_key(|point| {
            (point.row.as_ref().is_none_or(Row::is_passive), point.row.is_none(), point.input.is_none())
        });
        let mut inputs = Vec::<(&Point, &Device, &Input)>::new();
        for (point, device) in
            points.into_iter().filter_map(|point| Some((point, point.device.as_ref().ok()?)))
        {
            for input in point.inputs() {
                if inputs.iter().all(|(.., known)| !known.is(input)) {
                    inputs.push((point, device, input));
                }
            }
        }
        inputs.sort_by_key(|(point, ..)| point.row.as_ref().map_or(usize::MAX, |row| row.number));
        inputs
    }
}

/// The history as `plan` sees it. A site first takes over what the computer's journal knows of the plan's inputs.
fn history_of(plan: &Plan, session: &Session) -> Result<History> {
    if let Err(error) = take_over::run(session.journal(), Some(plan), None) {
        session.journal().warn(&error);
    }
    History::of(Some(plan), session)
}

/// A failure that only an edit of `column` can mend.
fn refusal(column: Column, text: Text) -> Error {
    Error::new(ErrorKind::OtherDevice, text).attach(column)
}
