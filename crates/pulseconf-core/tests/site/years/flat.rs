//! One flat's adapter and list, and the two laptops that visit it.

use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mbus_proto::Baud;
use mbus_sim::{Bus, Model, Pace};
use pulseconf_core::check::Check;
use pulseconf_core::internal::{Folder, NewList, NewSite, Run};
use pulseconf_core::journal::Journal;
use pulseconf_core::plan::{Grid, Plan, Roster};
use pulseconf_core::report::Item;
use pulseconf_core::{Device, Session, Value, Verify, parse_address};
use tempfile::TempDir;

use crate::{Site, adapter_at};

const HEADER: &str = "address,pulse_value,reading,meter_number,Kontrollstand,old_reading,old_meter_number,Wechseldatum,location,id";
pub const ADDRESS: usize = 0;
pub const PULSE: usize = 1;
pub const READING: usize = 2;
pub const NUMBER: usize = 3;
pub const DIAL: usize = 4;
pub const OLD_DIAL: usize = 5;
pub const OLD_NUMBER: usize = 6;
pub const DATE: usize = 7;
pub const LOCATION: usize = 8;
const BAUD: Option<Baud> = Some(Baud::B2400);

/// How what is known of a flat gets from one job to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keeping {
    /// A plain list, always on the same laptop.
    Journal,
    /// An as-built file, on two laptops in turn.
    AsBuilt,
    /// The same on a laptop that has never seen the flat.
    AsBuiltAlone,
    /// A site's folder, copied between two laptops.
    Folder,
}

impl Keeping {
    pub const ALL: [Self; 4] = [Self::Journal, Self::AsBuilt, Self::AsBuiltAlone, Self::Folder];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum By {
    Script,
    Person,
    Consent,
}

pub type Laptops = [Rc<TempDir>; 2];

pub fn laptops() -> Laptops {
    [(); 2].map(|()| Rc::new(Site::new([]).laptop))
}

pub struct Flat {
    pub bus: Bus,
    pub list: String,
    pub keeping: Keeping,
    /// The first is the one at hand.
    laptops: Laptops,
    name: String,
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for file in fs::read_dir(from).unwrap().flatten() {
        match file.path().is_dir() {
            true => copy(&file.path(), &to.join(file.file_name())),
            false => drop(fs::copy(file.path(), to.join(file.file_name())).unwrap()),
        }
    }
}

impl Flat {
    /// A flat whose adapter has the factory's `id`, and is given `new_id` unless that is empty.
    pub fn new(keeping: Keeping, laptops: Laptops, (id, new_id): (u32, &str), start: &str) -> Self {
        let bus = Bus::new(Pace::Virtual).with(adapter_at(Model::PadPulsM2, id, &[5, 6]));
        let list = format!("{HEADER}\n{id},10 l,{start},W-17,,,,,House {id},{new_id}\n");
        let mut flat = Self { bus, list, keeping, laptops, name: format!("house-{id}") };
        if keeping == Keeping::Folder {
            let path = flat.place().with_extension("csv");
            fs::write(&path, &flat.list).unwrap();
            let list = NewList::File(&path, &Plan::load(&path).unwrap());
            let new = NewSite { name: None, port: Some("COM3"), baud: None, list };
            Folder::create(&flat.place(), &new, &Journal::in_folder(flat.laptops[0].path())).unwrap();
        }
        assert!(flat.apply(By::Script).state.is_settled());
        flat
    }

    /// In each way of keeping, a flat that was started at `start` and has counted so many `pulses` of 10 l.
    pub fn each(start: &str, pulses: usize) -> [Self; 4] {
        Keeping::ALL.map(|keeping| {
            let flat = Self::new(keeping, laptops(), (1001, ""), start);
            flat.pulse(pulses);
            flat
        })
    }

    pub fn pulse(&self, pulses: usize) {
        self.bus.with_adapter(0, |adapter| (0..pulses).for_each(|_| adapter.pulse(0))).unwrap();
    }

    /// No cell before `written` has a comma.
    pub fn edit(&mut self, cells: &[(usize, &str)]) {
        let (header, row) = self.list.trim_end().split_once('\n').unwrap();
        let mut row: Vec<&str> = row.split(',').collect();
        cells.iter().for_each(|(at, cell)| row[*at] = cell);
        self.list = format!("{header}\n{}\n", row.join(","));
    }

    fn place(&self) -> PathBuf {
        self.laptops[0].path().join(&self.name)
    }

    /// Hands the flat's papers to the next laptop.
    fn pass_on(&mut self) {
        let from = self.place();
        match self.keeping {
            Keeping::Journal => {}
            Keeping::AsBuiltAlone => self.laptops = laptops(),
            Keeping::AsBuilt | Keeping::Folder => self.laptops.swap(0, 1),
        }
        if self.keeping == Keeping::Folder {
            copy(&from, &self.place());
        }
    }

    pub fn session(&self) -> Session {
        let mut journal = Journal::in_folder(self.laptops[0].path());
        if self.keeping == Keeping::Folder {
            journal = Folder::open(&self.place(), &journal).unwrap().journal().clone();
        }
        Session::new(self.bus.link(), "COM3", journal)
    }

    fn plan(&self) -> (Plan, PathBuf) {
        let path = self.place().join("list.csv");
        fs::create_dir_all(self.place()).unwrap();
        fs::write(&path, &self.list).unwrap();
        (Plan::load(&path).unwrap(), path)
    }

    /// Applies the list on the laptop at hand, and passes it on.
    pub fn apply(&mut self, by: By) -> Item {
        let ((plan, path), mut session) = (self.plan(), self.session());
        let run = Run { has_person: by == By::Person, ..Run::default() };
        let mut survey = plan.survey_for(&run, &mut session, BAUD, |_, _| {}).unwrap();
        survey.set_consent(0, by == By::Consent);
        let mut items = survey.apply(&mut session, |_, _, _| {}).unwrap();
        if matches!(self.keeping, Keeping::AsBuilt | Keeping::AsBuiltAlone) {
            let mut grid = Grid::load(&path).unwrap();
            grid.record(&items).unwrap();
            grid.save(&path, session.journal()).unwrap();
            self.list = fs::read_to_string(path).unwrap();
        }
        self.pass_on();
        items.remove(0)
    }

    /// In units of 10 l.
    pub fn count(&self) -> u64 {
        self.bus.with_adapter(0, |adapter| adapter.inputs()[0].counter).unwrap()
    }

    /// The findings about the count, and the billing note.
    pub fn complaints(&self) -> Vec<String> {
        let ((plan, _), mut session) = (self.plan(), self.session());
        let check = Check::site(&mut session, Some(&plan), None, BAUD, |_| {}).unwrap();
        let findings = check.findings.iter().filter(|it| !["clock", "due-date"].contains(&it.kind.name()));
        let readings =
            Roster::of_plan(plan, BAUD).unwrap().read(&mut session, false, |_| {}).unwrap().readings();
        let note = readings[0].note.iter().map(ToString::to_string);
        findings.map(|finding| finding.message.to_string()).chain(note).collect()
    }

    /// The row is done at `count`, and stays so while the meter runs on.
    #[track_caller]
    pub fn assert_in_order(&mut self, count: u64) {
        for pulses in [0, 627] {
            self.pulse(pulses);
            let item = self.apply(By::Consent);
            assert!(
                item.state.is_settled() && item.warnings.is_empty(),
                "{:?} {item:?}\n{}",
                self.keeping,
                self.list
            );
            let found = (self.count(), self.complaints());
            assert_eq!(found, (count + pulses as u64, vec![]), "{:?}\n{}", self.keeping, self.list);
        }
    }

    #[track_caller]
    pub fn assert_doubtful(&mut self, evidence: &str) {
        let by = if self.keeping == Keeping::Folder { By::Script } else { By::Person };
        let (count, item) = (self.count(), self.apply(by));
        let doubt = item.doubt.unwrap().to_string();
        assert!(item.is_doubtful && doubt.contains(evidence) && doubt.contains("Kontrollstand"), "{doubt}");
        assert_eq!(self.count(), count);
    }

    /// Writes one value by hand, on the laptop at hand.
    pub fn write(&self, value: Value) -> Device {
        let (mut session, id) = (self.session(), self.bus.with_adapter(0, |it| it.inputs()[0].id).unwrap());
        let device = session.read(parse_address(&id.to_string()).unwrap(), BAUD).unwrap();
        session.write(&device, 1, &[value].into_iter().collect(), Verify::Always).unwrap().device
    }

    /// Sets the multiplier to 0, as other software might, and then mends it by hand.
    pub fn stop_and_mend(&self) {
        self.bus.with_adapter(0, |it| it.preset(0, |input| input.numerator = 0)).unwrap().unwrap();
        self.write(Value::Numerator(1));
    }
}
