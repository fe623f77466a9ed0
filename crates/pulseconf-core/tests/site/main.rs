//! The assistant, backups, plans and the report, against the firmware on a simulated bus.
#![cfg(test)]

mod adapters;
mod assistant;
mod backup;
mod check;
mod checks;
mod counters;
mod doubts;
mod files;
mod folder;
mod foreign;
mod glance;
mod grid;
mod histories;
mod kinds;
mod life;
mod lists;
mod office;
mod other_meters;
mod overwrite;
mod plan;
mod readout;
mod registers;
mod report;
mod resume;
mod workbooks;
mod years;

use mbus_proto::{Baud, Id, PrimaryAddress};
use mbus_sim::{Adapter, Bus, Model, Pace};
use pulseconf_core::journal::Journal;
use pulseconf_core::plan::{Plan, Survey};
use pulseconf_core::report::Item;
use pulseconf_core::{Device, Session, Value, Verify, parse_address};
use tempfile::TempDir;

/// The example as it was first released.
const EXAMPLE: &str = include_str!("../samples/plan-1.csv");

/// A new adapter whose IDs start at `id`.
fn adapter(model: Model, id: u32) -> Adapter {
    Adapter::new(model, Id::from_decimal(id).unwrap())
}

/// The same with its inputs on these primary addresses.
fn adapter_at(model: Model, id: u32, primaries: &[u8]) -> Adapter {
    let mut adapter = adapter(model, id);
    for (index, primary) in primaries.iter().enumerate() {
        adapter.preset(index, |input| input.primary = PrimaryAddress::new(*primary).unwrap()).unwrap();
    }
    adapter
}

/// A bus, and a laptop with its journal.
struct Site {
    bus: Bus,
    laptop: TempDir,
}

impl Site {
    fn new(adapters: impl IntoIterator<Item = Adapter>) -> Self {
        Self::on(adapters.into_iter().fold(Bus::new(Pace::Virtual), Bus::with))
    }

    fn on(bus: Bus) -> Self {
        // The journal waits for the disk at each line, which memory spares the tests.
        Self { bus, laptop: TempDir::new_in("/dev/shm").or_else(|_| TempDir::new()).unwrap() }
    }

    fn on_another_laptop(&self) -> Self {
        Self::on(self.bus.clone())
    }

    fn session(&self) -> Session {
        Session::new(self.bus.link(), "demo", Journal::in_folder(self.laptop.path()))
    }

    fn read(&self, address: &str) -> Device {
        self.session().read(parse_address(address).unwrap(), None).unwrap()
    }

    fn survey(&self, plan: &str) -> Survey {
        Plan::parse(plan.as_bytes()).unwrap().survey(&mut self.session(), None, |_, _| {}).unwrap()
    }

    fn try_apply(&self, plan: &str) -> pulseconf_core::Result<Vec<Item>> {
        let mut session = self.session();
        let survey = Plan::parse(plan.as_bytes())?.survey(&mut session, Some(Baud::B2400), |_, _| {})?;
        survey.apply(&mut session, |_, _, _| {})
    }

    /// Saves `plan` under `name` and applies it, with or without consent to every undecided counter.
    fn run(&self, name: &str, plan: &str, consent: bool) -> pulseconf_core::Result<Vec<Item>> {
        let (mut session, path) = (self.session(), self.laptop.path().join(name));
        std::fs::write(&path, plan).unwrap();
        let mut survey = Plan::load(&path)?.survey(&mut session, Some(Baud::B2400), |_, _| {})?;
        (0..survey.items().len()).for_each(|index| survey.set_consent(index, consent));
        survey.apply(&mut session, |_, _, _| {})
    }

    /// Writes one value by hand to the only input at `address`.
    fn write(&self, address: &str, value: Value) {
        let device = self.read(address);
        self.session()
            .write(&device, device.inputs[0].number, &[value].into_iter().collect(), Verify::Always)
            .unwrap();
    }

    /// The state of each row after a run.
    fn apply(&self, plan: &str) -> Vec<&'static str> {
        self.try_apply(plan).unwrap().iter().map(|item| item.state.name()).collect()
    }

    fn adapters(&self) -> impl Iterator<Item = Adapter> {
        (0..).map_while(|index| self.bus.with_adapter(index, |adapter| adapter.clone()))
    }

    /// Each input in the firmware as "primary ID VIF numerator/denominator counter".
    fn inputs(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for adapter in self.adapters() {
            lines.extend(adapter.inputs().iter().map(|input| {
                let (vif, count) = (input.unit.vif(), adapter.shown(input));
                format!(
                    "{} {} {vif:02X} {}/{} {count}",
                    input.primary, input.id, input.numerator, input.denominator
                )
            }));
        }
        lines
    }

    fn pulse(&self, slave: usize, input: usize, count: usize) {
        self.bus.with_adapter(slave, |adapter| (0..count).for_each(|_| adapter.pulse(input))).unwrap();
    }
}
