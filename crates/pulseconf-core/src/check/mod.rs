//! The return visit: is everything there, and is it right? A check never writes.

mod addresses;
mod as_read;
mod dial;
mod differences;

use mbus_link::ScanOptions;
use mbus_proto::{Address, Baud, Selection};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::bus::{Listing, Progress};
use crate::check::differences::{Audit, Verdict};
use crate::device::Device;
use crate::device::assistant::label::{self, Amount};
use crate::device::finding::{Finding, FindingKind};
use crate::device::health::LastSet;
use crate::device::input::{Input, serial};
use crate::plan::Plan;
use crate::session::journal::Entry;
use crate::session::{Done, Session, Verify, input_history};
use crate::site::Reached;
use crate::site::item::{Item, State};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, ErrorKind, Result};
use crate::values::field::Field;
use crate::values::settings::Settings;
use crate::values::typed;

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
struct Seen {
    device: Device,
    input: Input,
    row: Option<usize>,
    location: String,
    verdict: Verdict,
}

impl Seen {
    fn new(device: &Device, input: &Input) -> Self {
        Self {
            device: device.clone(),
            input: *input,
            row: None,
            location: String::new(),
            verdict: Verdict::default(),
        }
    }

    fn finding(&self, kind: FindingKind, message: Text, remedy: Settings) -> Finding {
        self.placed(Finding { remedy, ..Finding::on(&self.device, &self.input, kind, message) })
    }

    fn placed(&self, finding: Finding) -> Finding {
        Finding { row: self.row, location: self.location.clone(), ..finding }
    }

    fn is(&self, input: &Input) -> bool {
        let identity = |input: &Input| (input.number, input.header.secondary, input.header.primary);
        identity(&self.input) == identity(input)
    }

    /// Whether both are inputs of one device, as far as their answers or consecutive IDs show.
    fn is_sibling(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(|seen| serial(seen.input.settings.id, seen.input.number));
        self.device.model == other.device.model
            && self.input.number != other.input.number
            && (self.device.inputs.iter().any(|input| other.is(input)) || (ours.is_some() && ours == theirs))
    }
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
        let journal = Plan::writes(plan, session)?;
        let (mut check, mut seen, mut crowded) = (Self::default(), Vec::new(), Vec::new());
        let share = match (plan, scan) {
            (Some(_), Some(_)) => 0.4,
            _ => f32::from(plan.is_some()),
        };
        if let Some(plan) = plan {
            if !plan.problems().is_empty() {
                return Err(plan.problems().into());
            }
            let audit = Audit::new(plan, &journal);
            let step = |done: usize, rows: usize| progress(share * done as f32 / rows.max(1) as f32);
            for reached in plan.visit_with(session, baud, Session::read, step)? {
                check.add_listed(&reached, &audit, &mut seen);
                crowded.extend(reached.crowded);
            }
        }
        if let Some(options) = scan {
            let mut step = |fraction: f32| progress(share + (1.0 - share) * fraction);
            let listing = session.scan(options, |news| {
                if let Progress::Fraction(fraction) = news {
                    step(0.7 * fraction);
                }
            });
            if let Some(failure) = listing
                .failure
                .clone()
                .filter(|failure| plan.is_none() || failure.kind() != ErrorKind::Silence)
            {
                return Err(failure);
            }
            check.add_scanned(session, &listing, plan.is_some(), &mut seen, |fraction| {
                step(0.7 + 0.3 * fraction)
            })?;
            for address in listing.crowded {
                crowded.push(addresses::narrowed(session, address)?);
            }
        }
        check.findings.extend(addresses::shared(&seen, &crowded));
        check.examine(session, &seen, &journal)?;
        Ok(check)
    }

    /// Checks one device that was just read, and holds input `number` against today's `dial` if that is given.
    /// The reading that was once set comes from the journal, or else from the input's row in `plan`.
    pub fn device(
        session: &mut Session,
        device: &Device,
        dial: Option<(u8, &str)>,
        plan: Option<&Plan>,
    ) -> Result<Self> {
        let journal = Plan::writes(plan, session)?;
        let mut seen: Vec<Seen> = device.inputs.iter().map(|input| Seen::new(device, input)).collect();
        if let Some(plan) = plan {
            let audit = Audit::new(plan, &journal);
            for reached in plan.rows_of(device, &journal) {
                for seen in seen.iter_mut().filter(|seen| reached.inputs().any(|input| seen.is(input))) {
                    (seen.row, seen.location) = (Some(reached.row), reached.location.clone());
                    seen.verdict = audit.verdict(&reached, device, &seen.input);
                }
            }
        }
        if let Some((number, typed)) = dial {
            let (input, dial) =
                (device.input(number)?, label::reading(typed.trim()).map_err(Error::invalid)?);
            if !device.model.has(Field::Counter) {
                return Err(Error::invalid(text!("check-no-counter", model = device.model.label())));
            }
            seen.iter_mut()
                .filter(|seen| seen.is(input))
                .for_each(|seen| seen.verdict.todays_dial = Some(Amount::clone(&dial)));
        }
        let mut check = Self { findings: addresses::shared(&seen, &[]), ..Self::default() };
        check.examine(session, &seen, &journal)?;
        Ok(check)
    }

    fn add_listed(&mut self, reached: &Reached, audit: &Audit<'_>, seen: &mut Vec<Seen>) {
        let (row, location) = (Some(reached.row), reached.location.clone());
        let error = match &reached.device {
            Ok(device) => {
                let listed = |input: &Input| Seen {
                    row,
                    location: location.clone(),
                    verdict: audit.verdict(reached, device, input),
                    ..Seen::new(device, input)
                };
                return seen.extend(reached.inputs().map(listed));
            }
            Err(error) => error,
        };
        let message = match error.kind() {
            // That the address is shared is the finding.
            ErrorKind::Collision => None,
            ErrorKind::Silence => Some(text!("finding-missing", address = reached.address)),
            _ => Some(text!("finding-unread", cause = error.text().clone())),
        };
        let missing = |message| Finding {
            row,
            location: location.clone(),
            input: reached.input,
            ..Finding::at(reached.address, FindingKind::Missing, message)
        };
        self.findings.extend(message.map(missing));
        self.items.push(Item {
            row,
            location,
            input: reached.input,
            state: State::Failed(error.clone()),
            ..Item::at(reached.address)
        });
    }

    fn add_scanned(
        &mut self,
        session: &mut Session,
        listing: &Listing,
        has_plan: bool,
        seen: &mut Vec<Seen>,
        progress: impl FnMut(f32),
    ) -> Result<()> {
        let mut unlisted = listing.clone();
        unlisted.devices.retain(|listed| {
            !seen.iter().any(|seen| {
                (seen.input.settings.id, seen.input.header.primary, seen.device.model)
                    == (listed.id, listed.primary, listed.model)
            })
        });
        for visit in session.readout(&unlisted, false, progress)?.visits {
            let Some(device) = visit.device else {
                let failure = visit
                    .failure
                    .map(|failure| if failure.ends_job() { Err(failure) } else { Ok(failure) })
                    .transpose()?;
                self.problems.extend(
                    failure.map(|failure| {
                        Text::join([visit.listed.address.into(), failure.text().clone()], ": ")
                    }),
                );
                continue;
            };
            for input in &device.inputs {
                if seen.iter().all(|known| !known.is(input)) {
                    let new = Seen::new(&device, input);
                    let message = text!(
                        "finding-stranger",
                        model = device.model.label(),
                        primary = visit.listed.primary_text()
                    );
                    self.findings.extend(
                        has_plan.then(|| new.finding(FindingKind::Stranger, message, Settings::default())),
                    );
                    seen.push(new);
                }
            }
        }
        // Devices that cannot be told apart are a finding, and noise hides none.
        self.problems.extend(
            listing.problems.iter().filter(|_| listing.has_unlisted && listing.crowded.is_empty()).cloned(),
        );
        Ok(())
    }

    /// Adds what each input shows by itself, against its row, and against today's dial.
    fn examine(&mut self, session: &mut Session, all: &[Seen], journal: &[Entry]) -> Result<()> {
        let mut found: Vec<(&Seen, Finding)> = Vec::new();
        for seen in all {
            let Seen { device, input, verdict, .. } = seen;
            let set = last_set(journal, seen);
            let mut findings = with_partner(session, seen, all)?.findings_of(input, day_set(set));
            if !verdict.differences.is_empty() {
                let message =
                    text!("finding-differs", differences = Text::join(verdict.differences.clone(), " "));
                findings.push(seen.finding(FindingKind::Differs, message, verdict.lacking));
            }
            let start = set.map(|(_, settings)| settings).or(verdict.reading);
            let disagreement = verdict
                .todays_dial
                .as_ref()
                .and_then(|dial| dial::compare(device.model, &input.settings, dial, start));
            findings.extend(
                disagreement.map(|(message, remedy)| seen.finding(FindingKind::Reading, message, remedy)),
            );

            findings.retain(|finding| {
                !found.iter().any(|(other, earlier)| {
                    seen.is_sibling(other) && device.model.is_one_fault(earlier, finding)
                })
            });
            found.extend(findings.into_iter().map(|finding| (seen, seen.placed(finding))));
            let item = Item {
                row: seen.row,
                location: seen.location.clone(),
                state: State::Checked,
                findings: Vec::new(),
                ..Item::of_input(device, input)
            };
            self.items.push(item);
        }
        self.findings.extend(found.into_iter().map(|(_, finding)| finding));
        self.findings.sort_by_key(|finding| (finding.row.unwrap_or(usize::MAX), finding.id, finding.kind));
        self.items.sort_by_key(|item| item.row.unwrap_or(usize::MAX));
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
                let now = Settings { clock: typed::now(), ..Settings::default() };
                session.write(&device, finding.input.unwrap_or(1), &now, Verify::Always)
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
        let device = match (self.read(finding.address, finding.baud), finding.id) {
            (Err(error), Some(id)) if error.is_no_answer() => {
                self.read(Address::Secondary(Selection::by_id(id)), finding.baud)
            }
            (read, _) => read,
        }?;
        match finding.id.is_none_or(|id| device.inputs.iter().any(|input| input.settings.id == Some(id))) {
            true => Ok(device),
            false => Err(Error::new(
                ErrorKind::OtherDevice,
                text!("error-other-device", found = device.name(), known = finding.name()),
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

/// The last write that gave the input its count or its scale, and what the input held after it.
fn last_set<'a>(journal: &'a [Entry], seen: &Seen) -> Option<(&'a Entry, Settings)> {
    let sets = |entry: &&Entry| {
        input_history::is_verified(entry)
            && entry.change.is_some_and(|change| change.counter.is_some() || !change.scale().is_empty())
    };
    let entry = input_history::writes_to(journal, seen.device.model, &seen.input).into_iter().rfind(sets)?;
    let then = input_history::before(entry).with(entry.change?);
    // With another scale, the input has been set up since on another computer.
    (then.scale() == seen.input.settings.scale()).then_some((entry, then))
}

/// The day and the count of a [`last_set`].
fn day_set(set: Option<(&Entry, Settings)>) -> LastSet {
    let (entry, settings) = set?;
    typed::date(&entry.time.date_naive().to_string()).zip(settings.counter)
}

/// The device of `seen`, with the first input of its tariff pair if it is the second.
fn with_partner(session: &mut Session, seen: &Seen, all: &[Seen]) -> Result<Device> {
    let Seen { device, input, .. } = seen;
    if input.settings.tariff != Some(true) || input.number % 2 == 1 || device.input(input.number - 1).is_ok()
    {
        return Ok(device.clone());
    }
    let partner = all.iter().find(|other| other.input.number + 1 == input.number && seen.is_sibling(other));
    Ok(device.joined(
        &partner.map_or_else(|| session.siblings(device), |partner| Ok(vec![partner.device.clone()]))?,
    ))
}
