//! What each event does to the buildings, the lists and the laptops.

use std::path::PathBuf;
use std::time::Duration;

use mbus_proto::{Baud, Id, PrimaryAddress};
use pulseconf_core::assistant::Exchange;
use pulseconf_core::backup::{Backup, Choice};
use pulseconf_core::journal::Journal;
use pulseconf_core::plan::{Grid, Plan};
use pulseconf_core::report::Item;
use pulseconf_core::{Device, ErrorKind, Order, Session, Settings, Verify, parse_address};
use tempfile::TempDir;

use super::building::{Building, Held, METERS, WIRING, is_hri, is_hydro};
use super::list::{List, Row, Seen, WRITTEN_COLUMN};
use super::{Draft, Event, Moves, NewMeter, Run, Visit};
use crate::Site;

pub struct World {
    pub buildings: [Building; 2],
    pub lists: [Vec<List>; 2],
    /// The third is new whenever it is used, and only ever gets as-built files.
    laptops: [TempDir; 3],
    /// By laptop, building and meter.
    seen: [[[Seen; METERS]; 2]; 3],
    /// The last number that was used for an address, an ID or a meter.
    serial: u8,
    dial_visits: u64,
    /// The history so far, for the message of a failure.
    pub story: String,
    pub tally: Vec<&'static str>,
}

fn laptop() -> TempDir {
    Site::new([]).laptop
}

fn has(bits: u8, meter: usize) -> bool {
    bits >> meter & 1 == 1
}

fn input(meter: usize) -> u8 {
    WIRING[meter].1 as u8 + 1
}

impl World {
    /// The meters with a bit in `set_up` have been set up by other software.
    pub fn new(set_up: [u8; 2]) -> Self {
        let mut buildings = [0, 1].map(Building::new);
        for (building, bits) in buildings.iter_mut().zip(set_up) {
            (0..METERS).filter(|meter| has(bits, *meter)).for_each(|meter| building.set_up_elsewhere(meter));
        }
        let (lists, seen, story, tally) = Default::default();
        Self {
            buildings,
            lists,
            laptops: [(); 3].map(|()| laptop()),
            seen,
            serial: 20,
            dial_visits: 0,
            story,
            tally,
        }
    }

    pub fn session(&self, visit: Visit) -> Session {
        let journal = Journal::in_folder(self.laptops[visit.laptop].path());
        Session::new(self.buildings[visit.building].bus.link(), "demo", journal)
    }

    /// Puts the list's file on the laptop, and returns that.
    fn file(&self, visit: Visit, list: &List) -> PathBuf {
        let path = self.laptops[visit.laptop].path().join(list.file(visit.as_built));
        std::fs::write(&path, list.text(visit, &self.buildings[visit.building])).unwrap();
        path
    }

    pub fn plan(&self, visit: Visit, list: &List) -> Plan {
        Plan::load(&self.file(visit, list)).unwrap()
    }

    fn position(&self, visit: Visit) -> Option<usize> {
        let count = self.lists[visit.building].len();
        Some(count.checked_sub(1)? - visit.list % count)
    }

    pub fn list(&self, visit: Visit) -> Option<List> {
        Some(self.lists[visit.building][self.position(visit)?].clone())
    }

    fn list_mut(&mut self, visit: Visit) -> Option<&mut List> {
        self.position(visit).map(|at| &mut self.lists[visit.building][at])
    }

    /// What the laptop and the file at hand have seen of the row's input.
    pub fn seen(&self, visit: Visit, row: &Row) -> Seen {
        let held = self.buildings[visit.building].held(row.meter);
        let file = if visit.as_built { row.seen.of(&held) } else { Seen::default() };
        self.seen[visit.laptop][visit.building][row.meter].of(&held).and(file)
    }

    /// The laptop has written to an input that held `before`.
    fn witness(&mut self, visit: Visit, meter: usize, before: Held, sets_count: bool, old_dial: Option<u64>) {
        let (building, seen) =
            (&mut self.buildings[visit.building], &mut self.seen[visit.laptop][visit.building][meter]);
        let now = building.held(meter);
        *seen = Seen { id: Some(now.id), ..seen.of(&before) };
        if sets_count {
            building.breaks[meter] += 1;
            (seen.highest, seen.last_break) =
                (seen.highest.max(before.count).max(now.count), building.breaks[meter]);
            seen.old_dials.extend(old_dial);
        }
    }

    fn next(&mut self) -> u8 {
        self.serial += 1;
        self.serial
    }

    fn next_id(&mut self) -> u32 {
        700_001 + 100 * u32::from(self.next())
    }

    fn read(&self, visit: Visit, meter: usize) -> Device {
        let id = self.buildings[visit.building].held(meter).id;
        self.session(visit).read(parse_address(&id.to_string()).unwrap(), Some(Baud::B2400)).unwrap()
    }

    fn by_hand(&mut self, visit: Visit, meter: usize, order: &Order, old_dial: Option<u64>) {
        let (before, device) = (self.buildings[visit.building].held(meter), self.read(visit, meter));
        self.session(visit).fulfil(&device, input(meter), order, Verify::Always).unwrap();
        self.witness(visit, meter, before, order.settings.counter.is_some(), old_dial);
    }

    /// The building is judged with what is at hand `afterwards`.
    pub fn play(&mut self, visit: Visit, event: &Event, afterwards: Visit) {
        self.story += &format!("\n{visit:?}\n  {event:?}\n");
        if visit.has_dials {
            self.move_dials(visit.building);
        }
        let building = &mut self.buildings[visit.building];
        match *event {
            // A meter whose input is not set up mostly has its valve shut.
            Event::Pulses { meter, count } if building.is_right(meter) || count % 4 == 0 => {
                building.pulse(meter, count)
            }
            Event::Pulses { .. } => {}
            Event::RollOver { meter } => building.roll_over(meter),
            Event::SetUpElsewhere { meter } => building.set_up_elsewhere(meter),
            Event::ExchangeByHand { meter, new, names_old } => {
                self.exchange_by_hand(visit, meter, new, names_old)
            }
            Event::MoveByHand { meter, is_id } => {
                let mut settings = Settings::default();
                match is_id {
                    true => settings.id = Id::from_decimal(self.next_id()),
                    false => settings.primary = PrimaryAddress::new(self.next()),
                }
                self.by_hand(visit, meter, &settings.into(), None);
            }
            Event::Replace { meter, with_counters, missed } => {
                self.replace(visit, meter, with_counters, missed)
            }
            Event::Plan(ref draft, ref run) => {
                self.draft(visit.building, draft);
                self.run(Visit { list: 0, has_dials: false, ..visit }, run);
            }
            Event::Again { medium, ref run } => {
                self.list_mut(visit).into_iter().for_each(|list| list.medium = medium.unwrap_or(list.medium));
                self.run(visit, run);
            }
            Event::ExchangeInList { row, new, ref run } => {
                let Some(list) = self.list(visit) else { return };
                let at = row % list.rows.len();
                let row = self.with_meter(visit.building, list.rows[at].clone(), Some(new));
                self.list_mut(visit).unwrap().rows[at] = row;
                self.run(visit, run);
            }
            Event::Typo { row, is_up, ref runs } => {
                let Some(list) = self.list(visit) else { return };
                let at = row % list.rows.len();
                let dial = list.rows[at].read.dial;
                let slipped = if is_up { 10 * dial } else { dial / 1000 * 100 };
                for (reading, run) in [slipped, dial].into_iter().zip(runs) {
                    let row = &mut self.list_mut(visit).unwrap().rows[at];
                    (row.read.dial, row.is_mistyped) = (reading, reading != dial);
                    self.run(visit, run);
                }
            }
            Event::Astray => self.judge_astray(visit),
        }
        for building in &mut self.buildings {
            for meter in 0..METERS {
                building.old_dials[meter] = building.old_dials[meter].filter(|_| !building.is_right(meter));
            }
        }
        if afterwards.has_dials {
            self.move_dials(visit.building);
        }
        self.judge(Visit { building: visit.building, ..afterwards }, false);
    }

    /// A dial is used once, so the meters run on before each visit that brings dials.
    fn move_dials(&mut self, building: usize) {
        self.dial_visits += 1;
        self.story += &format!("\nAll meters run for {} pulses\n", 10 + self.dial_visits);
        (0..METERS).for_each(|meter| self.buildings[building].pulse(meter, 10 + self.dial_visits));
    }

    fn exchange_by_hand(&mut self, visit: Visit, meter: usize, new: NewMeter, names_old: bool) {
        let (number, device) = (self.next().into(), self.read(visit, meter));
        let mut given = Settings::default();
        given.id = Id::from_decimal(self.next_id()).filter(|_| new.has_id);
        let building = &mut self.buildings[visit.building];
        building.exchange(meter, new, number);
        let (new, old_dial) = (building.meters[meter], building.old_dials[meter].filter(|_| names_old));
        let pulse = if is_hri(meter) { String::new() } else { format!("{} l", new.pulse) };
        let held = device.input(input(meter)).unwrap().settings;
        let mut order =
            Order::for_meter(device.model, &held, given, &pulse, &format!("{} l", new.dial)).unwrap();
        order.exchange = old_dial.map(|old| Exchange::new(&format!("{old} l"), "", "").unwrap());
        order.is_forced = true;
        if !building.is_right(meter) {
            self.by_hand(visit, meter, &order, old_dial);
        }
    }

    fn replace(&mut self, visit: Visit, meter: usize, with_counters: bool, missed: u64) {
        let meters = (0..METERS).filter(|other| WIRING[*other].0 == WIRING[meter].0);
        let backups: Vec<_> =
            meters.map(|meter| (meter, Backup::of(&self.read(visit, meter)).unwrap())).collect();
        let (id, before) = (self.next_id(), self.buildings[visit.building].all_held());
        self.buildings[visit.building].fit_spare(meter, id);
        self.buildings[visit.building].miss(meter, missed);
        for (meter, backup) in backups {
            let mut choice = Choice::default();
            (choice.counters, choice.only) = (with_counters, Some((input(meter), input(meter))));
            let restore = backup.restore_to(&self.read(visit, meter), choice).unwrap();
            let writes = restore.carry_out(&mut self.session(visit));
            assert!(writes.iter().all(|(_, result)| result.is_ok()), "{writes:?}{}", self.story);
            // Only the ID of an input that the laptop has set shows that this is not a new one being set up.
            let is_known =
                self.seen[visit.laptop][visit.building][meter].of(&before[meter]).highest.is_some();
            match is_known {
                true => self.witness(visit, meter, Held { count: None, ..before[meter] }, true, None),
                false => self.buildings[visit.building].breaks[meter] += 1,
            }
        }
    }

    /// The row with its meter as it is today, after an exchange for `new`.
    fn with_meter(&mut self, building: usize, mut row: Row, new: Option<NewMeter>) -> Row {
        let outgrown = NewMeter { hectolitres: 1, pulse: 10, has_id: false };
        let new = new.or(self.buildings[building].is_outgrown(row.meter).then_some(outgrown));
        if let Some(new) = new {
            let number = self.next().into();
            row.id = if new.has_id { Id::from_decimal(self.next_id()) } else { row.id };
            self.buildings[building].exchange(row.meter, new, number);
        }
        let building = &self.buildings[building];
        Row { read: building.meters[row.meter], old_dial: building.old_dials[row.meter], ..row }
    }

    fn draft(&mut self, building: usize, draft: &Draft) {
        let mut rows = Vec::new();
        for meter in (0..METERS).filter(|meter| has(draft.meters, *meter)) {
            let (from, read) = (self.buildings[building].held(meter), self.buildings[building].meters[meter]);
            let (primary, id, old_dial, is_mistyped, is_tied, written, seen) = Default::default();
            let is_by_id = has(draft.by_id, meter) || self.buildings[building].is_crowded(meter);
            let row = Row {
                meter,
                from,
                is_by_id,
                primary,
                id,
                old_dial,
                read,
                is_mistyped,
                is_tied,
                written,
                built_address: None,
                seen,
            };
            let is_exchanged = has(draft.exchanged, meter) && self.buildings[building].is_right(meter);
            rows.push(self.with_meter(building, row, is_exchanged.then_some(draft.new)));
        }
        let is_crowded = rows.iter().any(|row| self.buildings[building].is_crowded(row.meter));
        let moves = if is_crowded { Moves::Apart } else { draft.moves };
        let mut movers: Vec<&mut Row> =
            rows.iter_mut().filter(|row| has(draft.moved, row.meter) && !is_hydro(row.meter)).collect();
        let mut vacant = movers.first().map(|row| row.from.primary).filter(|_| moves == Moves::Circle);
        for row in movers.iter_mut().rev() {
            row.primary = vacant.or_else(|| Some(self.next()));
            vacant = (moves != Moves::Apart).then_some(row.from.primary);
        }
        let name = format!("{building}-{}", self.lists[building].len());
        self.lists[building].push(List { name, rows, medium: 0, is_bare: draft.is_bare });
    }

    /// Applies the list, unless that is left out. Returns whether all of it is settled.
    fn run(&mut self, visit: Visit, run: &Run) -> bool {
        let Some(list) = self.list(visit) else { return false };
        if self.misplaces(visit, &list) || list.rows.iter().any(|row| self.seems_waiting(visit, row)) {
            self.tally.push("not applied");
            return false;
        }
        let (building, mut session) = (&self.buildings[visit.building], self.session(visit));
        let (path, before) = (self.file(visit, &list), building.all_held());
        run.fault.iter().for_each(|fault| building.bus.inject(fault.clone()));
        let survey = Plan::load(&path).unwrap().survey(&mut session, Some(Baud::B2400), |_, _| {});
        let result = survey.and_then(|mut survey| {
            for (at, row) in list.rows.iter().enumerate() {
                survey.set_consent(
                    at,
                    run.consent && (row.is_mistyped || row.read == building.meters[row.meter]),
                );
            }
            survey.apply(&mut session, |_, _, _| {})
        });
        building.bus.heal();
        building.bus.advance(Duration::from_secs(5));

        let state = |item: &Item| item.failure().map_or(item.state.name().to_owned(), ToString::to_string);
        let outcome = result.as_ref().map(|items| Vec::from_iter(items.iter().map(state)));
        self.story += &format!("{}{:?}\n", list.text(visit, building), outcome.map_err(ToString::to_string));
        let items = result.unwrap_or_default();
        let is_failed = |item: &Item| {
            item.model.is_some() && item.failure().is_some_and(|error| error.kind() != ErrorKind::Silence)
        };
        assert!(
            run.fault.is_some() || !items.iter().any(is_failed),
            "a write fails on a sound bus{}",
            self.story
        );
        self.tally.extend(items.iter().map(|item| item.state.name()).chain(["applied"]));
        self.note_run(visit, &list, &items, before);
        self.judge_run(visit, &list, &items, before);
        for (row, item) in list.rows.iter().zip(&items) {
            // A wrong count that has passed at exactly its reading is on record as right from now on.
            let building = &mut self.buildings[visit.building];
            let has_passed = item.state.name() != "written-earlier"
                && item.state.is_settled()
                && !row.is_mistyped
                && !building.is_right(row.meter);
            building.breaks[row.meter] += usize::from(has_passed);
        }
        if run.saves_as_built && !items.is_empty() {
            self.save_as_built(visit, path, &items);
        }
        let is_settled = !items.is_empty() && items.iter().all(|item| item.state.is_settled());
        if is_settled && run.saves_as_built && !visit.has_dials {
            self.laptops[2] = laptop();
            let is_right = list.rows.iter().all(|row| self.buildings[visit.building].is_right(row.meter));
            self.judge(Visit { laptop: 2, as_built: true, ..visit }, is_right);
        }
        is_settled
    }

    fn note_run(&mut self, visit: Visit, list: &List, items: &[Item], before: [Held; METERS]) {
        for (at, (row, item)) in list.rows.iter().zip(items).enumerate() {
            let (before, now) = (before[row.meter], self.buildings[visit.building].held(row.meter));
            let is_met = item.state.is_settled() && now.primary == row.from.primary && now.id == row.from.id;
            let sets_count = (now.count, now.pulse) != (before.count, before.pulse);
            let is_written = now != before && !item.change.is_empty();
            if is_met || is_written {
                self.witness(visit, row.meter, before, sets_count, row.old_dial);
                // A row that its own cell shows as done leaves nothing in the journal.
                self.list_mut(visit).unwrap().rows[at].is_tied[visit.laptop][usize::from(visit.as_built)] |=
                    is_written || !visit.as_built || row.written.is_empty();
            }
        }
    }

    fn save_as_built(&mut self, visit: Visit, path: PathBuf, items: &[Item]) {
        let (mut list, mut grid) = (self.list(visit).unwrap(), Grid::load(&path).unwrap());
        let path = path.with_file_name(list.file(true));
        grid.record(items).unwrap();
        grid.save(&path, self.session(visit).journal()).unwrap();
        let saved = Grid::load(&path).unwrap();
        for (at, (row, item)) in list.rows.iter_mut().zip(items).enumerate() {
            row.built_address = Some(saved.text(at, 0).into_owned());
            row.written = saved.text(at, WRITTEN_COLUMN).into_owned();
            match item.model.is_some() && item.failure().is_none() && !row.written.is_empty() {
                true => row.seen = self.seen(visit, row),
                false if visit.as_built => {}
                false => row.seen = Seen::default(),
            }
            row.seen.old_dials.retain(|old| row.written.contains(&format!("old dial {old} l")));
        }
        *self.list_mut(visit).unwrap() = list;
    }

    /// Whatever went before, a list of today's dials with consent finishes a building, and it stays so.
    pub fn finish(&mut self) {
        for building in 0..self.buildings.len() {
            if self.lists[building].is_empty() {
                continue;
            }
            let visit = Visit { building, ..Visit::default() };
            let crowded = (0..METERS).filter(|meter| self.buildings[building].is_crowded(*meter));
            let moved = crowded.map(|meter| 1 << meter).sum();
            let new = NewMeter { hectolitres: 0, pulse: 10, has_id: false };
            let draft = Draft {
                meters: !0,
                exchanged: 0,
                moved,
                by_id: !0,
                new,
                moves: Moves::Apart,
                is_bare: false,
            };
            self.move_dials(building);
            self.draft(building, &draft);
            self.story += "\nThe last visit\n";
            assert!(
                self.run(
                    Visit { has_dials: true, ..visit },
                    &Run { consent: true, fault: None, saves_as_built: true }
                ),
                "{}",
                self.story
            );
            (0..METERS).for_each(|meter| self.buildings[building].pulse(meter, 17));
            self.laptops[2] = laptop();
            self.judge_finished(visit);
            self.judge_finished(Visit { laptop: 2, as_built: true, ..visit });
        }
    }
}
