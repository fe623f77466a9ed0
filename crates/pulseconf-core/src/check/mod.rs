//! The return visit: is everything there, and is it right? A check never writes to a device. It only
//! journals a dial that agrees, since that settles what was dropped, and is used once.
//!
//! ```
//! use mbus_sim::{Pace, demo};
//! use pulseconf_core::check::Check;
//! use pulseconf_core::plan::Plan;
//! use pulseconf_core::{FindingKind, Session, journal::Journal};
//!
//! # let folder = tempfile::tempdir()?;
//! # let bus = demo("demo:mistakes", Pace::Virtual)?;
//! let mut session = Session::new(bus.link(), "demo", Journal::in_folder(folder.path()));
//! let plan = Plan::parse(b"address,pulse_value\n70000013,100 l\n70000016,10 l")?;
//! let check = Check::site(&mut session, Some(&plan), None, None, |_| {})?;
//! let kinds: Vec<FindingKind> = check.findings.iter().map(|finding| finding.kind).collect();
//! assert_eq!(kinds, [FindingKind::Differs, FindingKind::Missing]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapters;
mod addresses;
mod contact;
mod dial;
mod differences;

use mbus_link::ScanOptions;
use mbus_proto::{Address, Baud, Id, Selection};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::bus::{Listing, Progress};
use crate::device::Device;
use crate::device::assistant::figure::Figure;
use crate::device::assistant::fitting::dial_agrees;
use crate::device::finding::{Finding, FindingKind};
use crate::device::input::Input;
use crate::plan::Plan;
use crate::plan::row::Row;
use crate::plan::written::day_of;
use crate::session::journal::Journal;
use crate::session::order::Order;
use crate::session::{Done, Session, Verify};
use crate::site::item::{Item, State};
use crate::site::ledger::Record;
use crate::site::reads::Answers;
use crate::site::rule::loss_text;
use crate::site::tie::History;
use crate::site::{Point, Site};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::Field;
use crate::values::settings::Settings;
use crate::values::typed;

pub(crate) use dial::Dial;

/// The share of a scan in its job, the rest being the reading.
pub(crate) const SCAN_SHARE: f32 = 0.85;

/// The result of a check. Serialises as the JSON of `pulseconf-cli check`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// What is wrong, in the order of the inputs. A sound site has none.
    pub findings: Vec<Finding>,
    /// Every input that was read or listed, for a report.
    pub items: Vec<Item>,
    /// Why the check may not have seen everything.
    pub problems: Vec<Text>,
}

/// An input that answered.
#[derive(Clone, Copy)]
struct Seen<'a> {
    point: &'a Point,
    device: &'a Device,
    input: &'a Input,
}

impl Seen<'_> {
    fn all(site: &Site) -> Vec<Seen<'_>> {
        site.inputs().into_iter().map(|(point, device, input)| Seen { point, device, input }).collect()
    }

    fn finding(&self, kind: FindingKind, message: Text, remedy: Settings) -> Finding {
        placed(self.point, Finding { remedy, ..Finding::on(self.device, self.input, kind, message) })
    }
}

fn placed(point: &Point, finding: Finding) -> Finding {
    let Some(row) = &point.row else { return finding };
    Finding { row: Some(row.number), location: row.location.clone(), ..finding }
}

impl Check {
    /// Checks the inputs that `plan` lists, at `baud` or else at the rates they answer at. With a `scan` it
    /// also checks all others, which are strangers if there is a plan. `progress` goes from 0 to 1.
    ///
    /// Fails if the plan has problems, if the port fails, on cancel, and if a scan alone finds nothing.
    pub fn site(
        session: &mut Session,
        plan: Option<&Plan>,
        scan: Option<&ScanOptions>,
        baud: Option<Baud>,
        mut progress: impl FnMut(f32),
    ) -> Result<Self> {
        if let Some(problems) = plan.map(Plan::problems).filter(|problems| !problems.is_empty()) {
            return Err(problems.into());
        }
        let began = session.link().now();
        let (mut listing, mut crowded, mut heard) = (None, Vec::new(), Answers::default());
        if let Some(options) = scan {
            let found = session.scan(options, |news| {
                if let Progress::Fraction(fraction) = news {
                    progress(SCAN_SHARE * fraction);
                }
            });
            let is_fatal = |failure: &Error| plan.is_none() || failure.kind() != ErrorKind::Silence;
            found.failure.clone().filter(is_fatal).map_or(Ok(()), Err)?;
            heard = Answers::of(session.take_scanned());
            crowded = Self::crowded(session, listing.insert(found))?;
        }
        let start = if scan.is_some() { SCAN_SHARE } else { 0.0 };
        let step = |part: f32, _: &Point| progress(start + (1.0 - start) * part);
        let site = Site::of_both(plan, listing.as_ref(), session, baud, &mut heard, step)?;
        let site = site.after_requests(session, None).whole()?;
        site.record_readings(session);
        progress(1.0);
        crowded.extend(heard.crowded());
        let check = Self::of_site(Some(session), &site, plan, listing.as_ref(), &crowded, &[])?;
        Ok(check.with_contacts(&site, &session.link().habits().tally_since(began)))
    }

    /// The addresses at which `scan` could not tell several devices apart, as closely as they can be named.
    pub(crate) fn crowded(session: &mut Session, scan: &Listing) -> Result<Vec<Address>> {
        scan.crowded.iter().map(|address| addresses::narrowed(session, *address)).collect()
    }

    /// Judges what has been read. The `session` is only asked for the other half of a tariff pair.
    pub(crate) fn of_site(
        session: Option<&mut Session>,
        site: &Site,
        plan: Option<&Plan>,
        scan: Option<&Listing>,
        crowded: &[Address],
        dials: &[Dial],
    ) -> Result<Self> {
        let mut check = Self::default();
        // Devices that cannot be told apart are a finding, and noise hides none.
        let unsure = scan.filter(|scan| scan.has_unlisted && scan.crowded.is_empty());
        check.problems.extend(unsure.into_iter().flat_map(|scan| scan.problems.clone()));
        site.points.iter().for_each(|point| check.add_unread(point));

        let all = Seen::all(site);
        let (spare, mut used) = adapters::spare_and_used(&all, &site.history.entries);
        for seen in used.iter().filter(|seen| plan.is_some() && seen.point.row.is_none()) {
            let primary =
                seen.point.listed.as_ref().map_or_else(|| "".into(), |listed| listed.primary_text());
            let message = text!("finding-stranger", model = seen.device.model.label(), primary = primary);
            check.findings.push(seen.finding(FindingKind::Stranger, message, Settings::default()));
        }
        check.examine(session, &used, &all, &site.history, dials)?;
        check.examine_registers(site, &all);
        for seen in &used {
            let finding = |message| seen.finding(FindingKind::Tariff, message, Settings::default());
            check.findings.extend(site.second_meter(seen.point, seen.device, seen.input).map(finding));
        }
        check.items.extend(spare.iter().map(item));
        used.extend(spare.into_iter().filter(|seen| seen.input.header.primary != 0));
        let is_by_primary =
            |row: &Row| matches!(row.address, Address::Primary(_)) || row.settings.primary.is_some();
        let uses_primaries = plan.is_none_or(|plan| plan.rows.iter().any(is_by_primary));
        check.findings.extend(addresses::shared(&used, crowded, uses_primaries));
        Ok(check.sorted())
    }

    /// Checks one device that was just read, and holds input `number` against today's `dial` if that is given.
    /// The reading that was once set comes from the input's record, or else from its row in `plan`.
    pub fn device(
        session: &mut Session,
        device: &Device,
        dial: Option<(u8, &str)>,
        plan: Option<&Plan>,
    ) -> Result<Self> {
        let dial = dial.map(|(number, typed)| Dial::typed(device, number, typed));
        let (dial, mut check) = (dial.transpose()?, Self::default());
        let mut site = Site::of_device(device, History::of(None, session)?);
        if let Some(plan) = plan {
            site = Site::around(plan, device, session)?.after_requests(session, None).whole()?.with(site);
        }
        let mut all = Seen::all(&site);
        all.retain(|seen| device.inputs.iter().any(|input| input.is(seen.input)));
        check.findings = addresses::shared(&all, &[], true);
        check.examine(Some(session), &all, &all, &site.history, dial.as_slice())?;
        Ok(check.sorted())
    }

    /// What is wrong with `device` as it was read, without a further telegram. The `journal`, with the device's
    /// port, tells a counter that was set from one that runs fast; if it cannot be read, the stored counts decide.
    pub fn as_read(device: &Device, journal: Option<(&Journal, &str)>) -> Vec<Finding> {
        let writes =
            journal.and_then(|(journal, port)| journal.writes_near(port, device).ok()).unwrap_or_default();
        let site = Site::of_device(device, History::of_entries(writes));
        let all = Seen::all(&site);
        let mut check = Self { findings: addresses::shared(&all, &[], true), ..Self::default() };
        // Only the bus and a dial can fail it.
        drop(check.examine(None, &all, &all, &site.history, &[]));
        check.findings.sort_by_key(|finding| (finding.input, finding.kind));
        check.findings
    }

    /// The rows that name a further register of a meter which has been examined.
    fn examine_registers(&mut self, site: &Site, examined: &[Seen<'_>]) {
        for point in
            site.points.iter().filter(|point| !examined.iter().any(|seen| std::ptr::eq(seen.point, *point)))
        {
            let (Some(row), Ok(device), Some(input)) = (&point.row, &point.device, point.inputs().next())
            else {
                continue;
            };
            let (Some(name), seen) = (&row.register, Seen { point, device, input }) else { continue };
            let finding = match device.register(name) {
                Err(absent) => Some((FindingKind::Differs, absent)),
                Ok(_) => (row
                    .check_reading
                    .as_ref()
                    .and_then(|dial| dial::compare_register(device, Some(name), dial)))
                .map(|message| (FindingKind::Reading, message)),
            };
            self.findings
                .extend(finding.map(|(kind, message)| seen.finding(kind, message, Settings::default())));
            self.items.push(item(&seen));
        }
    }

    fn sorted(mut self) -> Self {
        self.findings.sort_by_key(|finding| (finding.row.unwrap_or(usize::MAX), finding.id, finding.kind));
        self.items.sort_by_key(|item| item.row.unwrap_or(usize::MAX));
        self
    }

    fn add_unread(&mut self, point: &Point) {
        let Err(error) = &point.device else { return };
        if point.row.is_none() || error.ends_job() {
            self.items.push(Item::of_point(point));
            return self.problems.push(Text::join([point.address.into(), error.text().clone()], ": "));
        }
        let message = match error.kind() {
            // That the address is shared is the finding.
            ErrorKind::Collision => None,
            ErrorKind::Silence => Some(text!("finding-missing", address = point.address)),
            ErrorKind::OtherDevice => Some(error.text().clone()),
            _ => Some(text!("finding-unread", cause = error.text().clone())),
        };
        let missing = |message| Finding {
            input: point.input,
            ..Finding::at(point.address, FindingKind::Missing, message)
        };
        self.findings.extend(message.map(|message| placed(point, missing(message))));
        self.items.push(Item::of_point(point));
    }

    /// Adds what each of `inputs` shows by itself, against its row, and against today's dial.
    fn examine(
        &mut self,
        mut session: Option<&mut Session>,
        inputs: &[Seen<'_>],
        all: &[Seen<'_>],
        history: &History,
        dials: &[Dial],
    ) -> Result<()> {
        let adapters = adapters::Adapters::of(all, &history.entries);
        let mut found: Vec<(&Seen<'_>, Finding)> = Vec::new();
        for seen in inputs {
            let (Seen { point, device, input }, mut row) = (*seen, seen.point.row.clone());
            let mut dial = row.as_ref().and_then(|row| row.check_reading.clone());
            let mut record = Record::of(history, row.as_ref(), device.model, input);
            // A dial that was used can still show that a count has fallen, but no longer that it is right.
            dial.take_if(|dial| {
                record.is_spent(dial, &input.settings)
                    || (record.has_used(dial) && dial_agrees(&input.settings, dial, None))
            });
            if let Some(Dial { shown: typed, .. }) = dials.iter().find(|dial| dial.input.is(input)) {
                // What is typed now is today's, even if the meter has stood still since the last dial.
                record.dials.clear();
                let (ratio, dial) =
                    (row.as_ref().and_then(|row| row.ratio.as_ref()), dial.insert(typed.clone()));
                ratio.map_or(Ok(()), |ratio| ratio.apply(dial)).map_err(Error::invalid)?;
                row.iter_mut().for_each(|row| row.check_reading = Some(dial.clone()));
            }
            let start = record.start(&input.settings);
            let last_set = start.and_then(|start| {
                typed::date(&start.time.date_naive().to_string())
                    .zip(start.reading.counted_in(&input.settings))
            });
            let mut findings =
                with_partner(session.as_deref_mut(), seen, all, &adapters)?.findings_of(input, last_set);

            let differences = row.as_ref().map(|row| differences::of(seen, row, &record)).unwrap_or_default();
            let start: Option<&Figure> = start.map(|start| &start.reading).or(differences.reading.as_ref());
            let register = row.as_ref().and_then(|row| row.register);
            let disagreement = dial.clone().and_then(|dial| match device.model.has(Field::Counter) {
                // A count that was restored may have more digits than the dial, but the row's reading has not.
                true if differences
                    .reading
                    .as_ref()
                    .is_some_and(|it| dial_agrees(&input.settings, &dial, Some(it))) =>
                {
                    None
                }
                true => dial::compare(device.model, &input.settings, &dial, start),
                false => dial::compare_register(device, register.as_ref(), &dial)
                    .map(|text| (text, Settings::default())),
            });
            match dial.filter(|_| disagreement.is_none() && device.model.has(Field::Counter)) {
                Some(dial) => {
                    let verdict = differences.verdict.as_ref();
                    let failure =
                        session.as_deref().and_then(|it| dial::note(it, seen, history, verdict, &dial).err());
                    // Only a loss that would be found again is worth an incomplete check.
                    self.problems
                        .extend(failure.filter(|_| !record.losses.is_empty()).map(|it| it.text().clone()));
                }
                // A dial that disagrees says more.
                None if disagreement.is_some() => {}
                None => findings.extend(record.losses.iter().map(|(time, loss)| {
                    let message = loss_text(loss, day_of(*time), row.as_ref());
                    seen.finding(FindingKind::Dropped, message, Settings::default())
                })),
            }
            findings.extend(differences.finding(seen, disagreement.is_some()));
            findings.extend(
                disagreement.map(|(message, remedy)| seen.finding(FindingKind::Reading, message, remedy)),
            );
            findings.retain(|finding| {
                !found.iter().any(|(other, earlier)| {
                    device.model.is_one_fault(earlier, finding) && adapters.are_siblings(seen, other)
                })
            });
            found.extend(findings.into_iter().map(|finding| (seen, placed(point, finding))));
            self.items.push(item(seen));
        }
        self.findings.extend(found.into_iter().map(|(_, finding)| finding));
        Ok(())
    }

    /// Says that the site is sound. Fails with the number of findings, or with why it is not known to be.
    pub fn verdict(&self) -> Result<Text> {
        let inputs = self.items.len();
        match (self.findings.len(), self.problems.is_empty()) {
            (0, true) => Ok(text!("check-sound", inputs = inputs)),
            (0, false) => Err(Error::new(ErrorKind::Noise, text!("check-incomplete", inputs = inputs))),
            (count, _) => {
                Err(Error::new(ErrorKind::Findings, text!("check-findings", count = count, inputs = inputs)))
            }
        }
    }

    /// Sets every clock that was found wrong to this computer's time, each verified, and drops its finding.
    /// Returns a result per clock that was tried: a cancel or a lost port ends the work.
    pub fn set_clocks(
        &mut self,
        session: &mut Session,
        mut progress: impl FnMut(f32),
    ) -> Vec<(Finding, Result<Done>)> {
        let wrong: Vec<Finding> =
            self.findings.iter().filter(|finding| finding.kind == FindingKind::Clock).cloned().collect();
        let mut results = Vec::new();
        for finding in &wrong {
            let result = session.open(finding).and_then(|device| {
                session.fulfil(&device, finding.input.unwrap_or(1), &Order::for_clock(), Verify::Always)
            });
            let is_fatal = result.as_ref().is_err_and(Error::ends_job);
            self.findings.retain(|other| other != finding || result.is_err());
            results.push((finding.clone(), result));
            progress(results.len() as f32 / wrong.len() as f32);
            if is_fatal {
                break;
            }
        }
        results
    }
}

impl Session {
    /// Reads the device that `finding` is about, and fails if another has taken its place.
    pub fn open(&mut self, finding: &Finding) -> Result<Device> {
        self.reopen(finding.address, finding.baud, finding.id, finding.name())
    }

    /// Reads the input with the ID `id`, which was at `address` and is called `name`.
    pub(crate) fn reopen(
        &mut self,
        address: Address,
        baud: Option<Baud>,
        id: Option<Id>,
        name: Text,
    ) -> Result<Device> {
        let device = match (self.read(address, baud), id) {
            (Err(error), Some(id)) if error.is_no_answer() => {
                self.read(Address::Secondary(Selection::by_id(id)), baud)
            }
            (read, _) => read,
        }?;
        match id.is_none_or(|id| device.inputs.iter().any(|input| input.settings.id == Some(id))) {
            true => Ok(device),
            false => Err(Error::new(
                ErrorKind::OtherDevice,
                text!("error-other-device", found = device.name(), known = name),
            )),
        }
    }
}

impl Serialize for Check {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let problems: Vec<String> = self.problems.iter().map(Text::to_string).collect();
        json!({ "findings": self.findings, "checked": self.items.len(), "problems": problems })
            .serialize(serializer)
    }
}

fn item(seen: &Seen<'_>) -> Item {
    Item { state: State::Checked, findings: Vec::new(), ..Item::of_input(seen.device, seen.input) }
        .in_row(seen.point)
}

/// The device of `seen`, with the first input of its tariff pair if it is the second.
fn with_partner(
    session: Option<&mut Session>,
    seen: &Seen<'_>,
    all: &[Seen<'_>],
    adapters: &adapters::Adapters,
) -> Result<Device> {
    let Seen { device, input, .. } = *seen;
    let is_second = input.settings.tariff == Some(true) && input.number % 2 == 0;
    let partner =
        all.iter().find(|other| other.input.number + 1 == input.number && adapters.are_siblings(seen, other));
    Ok(device.joined(&match (partner, session) {
        _ if !is_second || device.input(input.number - 1).is_ok() => Vec::new(),
        (Some(partner), _) => vec![partner.device.clone()],
        (None, session) => session.map_or(Ok(Vec::new()), |session| session.siblings(device))?,
    }))
}
