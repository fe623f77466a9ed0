//! The buses behind the port names that start with `demo`.

mod meters;
mod mistakes;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::time::Duration;

use chrono::{Datelike, Local, Timelike};
use mbus_link::{PortErrorKind, Result, Transport};
use mbus_proto::family::m2;
use mbus_proto::{Date, DateTime, Id, Manufacturer, Medium, PrimaryAddress, SecondaryAddress, Unit};
use pulseconf_firmware::{Adapter, Model};

use crate::port::Port;
use crate::{Bus, Meter, Pace, Slave};

/// The port names of the demo buses.
pub const DEMOS: &[&str] = &[
    "demo",
    "demo:padpuls-m2-42",
    "demo:padpuls-m1",
    "demo:padpuls-m4",
    "demo:hydro-port",
    "demo:izar-port",
    "demo:hri",
    "demo:meter",
    "demo:bus",
    "demo:site",
    "demo:full",
    "demo:mistakes",
    "demo:tap",
    "demo:habits",
    "demo:meters",
];

/// Opens any port name. A demo bus keeps its state from one opening to the next.
#[derive(Clone, Default)]
pub struct Ports {
    pace: Pace,
    demos: HashMap<String, Bus>,
}

impl Ports {
    /// With demo buses at this pace; the default is real time.
    pub fn new(pace: Pace) -> Self {
        Self { pace, demos: HashMap::new() }
    }

    /// Lets the demo name `name` open `bus`.
    pub fn insert(&mut self, name: &str, bus: Bus) {
        self.demos.insert(name.to_owned(), bus);
    }

    /// Opens a demo bus, or what [`mbus_link::open`] takes.
    pub fn open(&mut self, name: &str) -> Result<Box<dyn Transport>> {
        let name = name.trim();
        let bus = match self.demos.entry(name.to_owned()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) if name.split(':').next() == Some("demo") => {
                new.insert(demo(name, self.pace)?)
            }
            Entry::Vacant(_) => return mbus_link::open(name),
        };
        Ok(Box::new(Port::open(bus, name)))
    }
}

/// A new bus for one of the names in [`DEMOS`].
pub fn demo(name: &str, pace: Pace) -> Result<Bus> {
    let kind = if name == "demo" { Some(Model::PadPulsM2.name()) } else { name.strip_prefix("demo:") };
    let slaves = match (kind, Model::ALL.iter().find(|model| Some(model.name()) == kind)) {
        (_, Some(Model::PadPulsM2V42)) => vec![installed(Model::PadPulsM2V42, 12_345_601, 1)],
        (_, Some(model)) => vec![installed(*model, 12_345_678, 1)],
        (Some("meter"), _) => vec![heat_meter(66_104_217, 1)],
        (Some("bus"), _) => building(),
        (Some("tap"), _) => one_tap_open(),
        (Some("site"), _) => site(),
        (Some("full"), _) => full(),
        (Some("habits"), _) => habits(),
        (Some("meters"), _) => meters::site().unwrap_or_default(),
        (Some("mistakes"), _) => mistakes::site(),
        _ => return Err(PortErrorKind::BadName.at(name, format!("the demo buses are {}", DEMOS.join(", ")))),
    };
    // No two real devices answer at the same instant.
    let delays = (0..).map(|index| Duration::from_micros(20_000 + index * 1_730 % 15_000));
    Ok(slaves
        .into_iter()
        .zip(delays)
        .fold(Bus::new(pace), |bus, (slave, delay)| bus.with(slave.delay(delay))))
}

fn id(number: u32) -> Id {
    Id::from_decimal(number).unwrap_or_default()
}

/// An adapter in service: set up, with its clock running and pulses arriving.
fn installed(model: Model, first_id: u32, first_primary: u8) -> Slave {
    let mut adapter = Adapter::new(model, id(first_id));
    set_calendar(&mut adapter);
    let shares_address = matches!(model, Model::HydroPort | Model::IzarPort);
    for index in 0..model.inputs() {
        let primary = first_primary + if shares_address { 0 } else { index as u8 };
        let preset = adapter.preset(index, |input| {
            input.primary = PrimaryAddress::new(primary).unwrap_or_default();
            input.counter = 45_120 + 33_226 * index as u64 + 1_370 * u64::from(first_primary - 1);
            input.due_counter = input.counter / 8 * 7;
            match (model, index % 2) {
                (Model::HydroPort | Model::IzarPort | Model::Hri, _) => {}
                (_, 0) => (input.medium, input.unit, input.numerator) = (Medium::WATER, Unit::LITRE, 10),
                _ => {
                    (input.medium, input.unit, input.denominator) =
                        (Medium::ELECTRICITY, Unit::KILOWATT_HOUR, 64)
                }
            }
        });
        debug_assert!(preset.is_ok());
    }
    if model == Model::PadPulsM2V42 {
        live_through_months(&mut adapter);
    }
    let intervals = [2000, 700, 3100, 1300].map(Duration::from_millis);
    (0..model.inputs())
        .zip(intervals)
        .fold(adapter.into(), |slave: Slave, (at, every)| slave.pulses(at, every))
}

fn now() -> Option<DateTime> {
    let now = Local::now();
    let today = Date::new(now.year().try_into().ok()?, now.month() as u8, now.day() as u8)?;
    DateTime::new(today, now.hour() as u8, now.minute() as u8)
}

/// Takes the adapter through the last New Year as its due date, and sets its clock to the present.
fn set_calendar(adapter: &mut Adapter) -> Option<()> {
    let now = now()?;
    let year = now.date().year();
    adapter.set_clock(DateTime::new(Date::new(year - 1, 12, 31)?, 23, 59)?);
    adapter.set_next_due_date(Date::new(year, 1, 1)?);
    adapter.advance(Duration::from_secs(60));
    adapter.set_clock(now);
    Some(())
}

/// Fills the monthly values by running the clock over the start of each past month, with the counters as
/// they would have been then. Afterwards clock and counters are back at their present values.
fn live_through_months(adapter: &mut Adapter) -> Option<()> {
    // What each port counts in a month, from January: water in litres, and electricity in kWh.
    const USE: [[u64; 12]; 2] = [
        [2310, 2080, 2440, 2590, 3020, 3480, 3910, 1760, 2870, 2520, 2260, 2650],
        [468, 412, 389, 331, 296, 262, 274, 158, 305, 362, 427, 503],
    ];
    let (now, present) = (adapter.clock()?, adapter.inputs().to_vec());
    let this_month = now.date().year() * 12 + u16::from(now.date().month()) - 1;
    adapter.set_next_due_date(Date::new(now.date().year(), 1, 1)?);
    for month in this_month + 1 - m2::MONTHS as u16..=this_month {
        for (index, (input, used)) in present.iter().zip(USE).enumerate() {
            let in_month = |month: u16| used[usize::from(month % 12)];
            let so_far = in_month(this_month) * u64::from(now.date().day()) / 31;
            let since = (month..this_month).map(in_month).sum::<u64>() + so_far;
            let since = since.next_multiple_of(input.numerator.into());
            adapter.preset(index, |then| then.counter = input.counter.saturating_sub(since)).ok()?;
        }
        let eve =
            (28..=31).rev().find_map(|day| Date::new((month - 1) / 12, ((month - 1) % 12) as u8 + 1, day))?;
        adapter.set_clock(DateTime::new(eve, 23, 59)?);
        adapter.advance(Duration::from_secs(60));
    }
    adapter.set_clock(now);
    (present.iter().enumerate())
        .try_for_each(|(index, input)| adapter.preset(index, |it| it.counter = input.counter).ok())
}

/// An adapter beside meters that pause, rest and are busy, and two of different makers that have one ID.
fn habits() -> Vec<Slave> {
    let water_meter = |maker: &str, primary: u8| {
        let manufacturer = Manufacturer::from_code(maker).unwrap_or(Manufacturer::SPX);
        let secondary =
            SecondaryAddress { id: id(40_001_150), manufacturer, version: 1, medium: Medium::WATER };
        Slave::from(Meter::new(primary, secondary, &[&[0x04, 0x13, primary, 0x30, 0x00, 0x00]]))
    };
    vec![
        installed(Model::PadPulsM2, 12_345_678, 1),
        heat_meter(66_104_217, 3).pausing(Duration::from_millis(250)),
        heat_meter(66_104_325, 4).resting(Duration::from_secs(10)),
        heat_meter(66_104_433, 5).busy_after_initialize(Duration::from_secs(12)),
        water_meter("SEN", 6),
        water_meter("ZRI", 7),
    ]
}

/// A heat meter of no real make, with three telegrams.
fn heat_meter(number: u32, primary: u8) -> Slave {
    let present: [&[u8]; 7] = [
        &[0x04, 0x06, 0x5D, 0x48, 0x00, 0x00], // 18 525 kWh
        &[0x04, 0x14, 0x9A, 0x25, 0x01, 0x00], // 751.62 m³
        &[0x02, 0x2D, 0x2A, 0x00],             // 4.2 kW
        &[0x02, 0x3B, 0xAA, 0x00],             // 170 l/h
        &[0x02, 0x5A, 0xAC, 0x02],             // flow at 68.4 °C
        &[0x02, 0x5E, 0xD7, 0x01],             // return at 47.1 °C
        &[0x02, 0x61, 0x52, 0x08],             // 21.30 K apart
    ];
    let stored: [&[u8]; 3] = [
        &[0x42, 0x6C, 0x3F, 0x3C],             // on 2025-12-31
        &[0x44, 0x06, 0x12, 0x2F, 0x00, 0x00], // 12 050 kWh
        &[0x44, 0x14, 0xE8, 0xBE, 0x00, 0x00], // 488.72 m³
    ];
    let service: [&[u8]; 3] = [
        &[0x12, 0x2D, 0x76, 0x00],       // at most 11.8 kW
        &[0x02, 0x22, 0x38, 0x5E],       // on for 24 120 h
        &[0x02, 0xFD, 0x17, 0x00, 0x00], // no error
    ];
    let manufacturer = Manufacturer::from_code("SIM").unwrap_or(Manufacturer::REL);
    let address = SecondaryAddress { id: id(number), manufacturer, version: 1, medium: Medium(0x04) };
    Meter::new(primary, address, &[&present.concat(), &stored.concat(), &service.concat()]).into()
}

/// Twelve devices, of which one is still on address 0 and two were both given address 12.
fn building() -> Vec<Slave> {
    vec![
        installed(Model::PadPulsM2, 12_345_678, 1),
        installed(Model::PadPulsM2, 12_345_680, 3),
        installed(Model::PadPulsM4, 20_417_301, 5),
        installed(Model::PadPulsM1, 30_551_912, 9),
        installed(Model::HydroPort, 17_999_954, 10),
        installed(Model::IzarPort, 41_208_866, 11),
        installed(Model::Hri, 55_443_322, 12),
        installed(Model::PadPulsM1, 30_551_913, 12),
        installed(Model::Hri, 55_443_323, 13),
        heat_meter(66_104_217, 20),
        heat_meter(66_104_218, 21),
        Adapter::new(Model::PadPulsM2, id(12_345_690)).into(),
    ]
}

/// The same building at rest, but for the water meter at the PadPuls M1 30551913.
fn one_tap_open() -> Vec<Slave> {
    const RUNNING: usize = 7;
    let slaves = building().into_iter().enumerate();
    slaves.map(|(index, slave)| if index == RUNNING { slave } else { slave.without_pulses() }).collect()
}

/// 100 inputs as they leave the factory.
fn site() -> Vec<Slave> {
    let deliveries = [
        (Model::PadPulsM2, 10_000_001, 20),
        (Model::PadPulsM4, 20_000_001, 5),
        (Model::PadPulsM1, 30_000_001, 10),
        (Model::HydroPort, 40_000_001, 5),
        (Model::IzarPort, 50_000_001, 5),
        (Model::Hri, 60_000_001, 10),
    ];
    let delivery = |(model, first, count): (Model, u32, u32)| {
        (0..count).map(move |index| Adapter::new(model, id(first + index * model.inputs() as u32)).into())
    };
    deliveries.into_iter().flat_map(delivery).collect()
}

/// One device on each address from 1 to 250.
fn full() -> Vec<Slave> {
    let device = |primary: u8| match primary {
        ..=120 => installed(Model::PadPulsM1, 30_551_000 + u32::from(primary), primary),
        121..=200 => installed(Model::Hri, 55_443_000 + u32::from(primary), primary),
        _ => heat_meter(66_104_000 + u32::from(primary), primary),
    };
    (1..=PrimaryAddress::MAX).map(device).collect()
}

#[cfg(test)]
mod tests {
    use mbus_proto::{Request, Response};
    use pulseconf_firmware::{Interface, Reply};

    use super::*;

    #[test]
    fn the_version_42_has_rising_months_that_agree_with_its_due_date() {
        let mut slave = installed(Model::PadPulsM2V42, 12_345_601, 1);
        let adapter = slave.adapter().unwrap();
        for address in [1, 2] {
            let mut ask =
                |request: Request<'_>| adapter.handle(&request.emit(address).frame(), Interface::Bus);
            ask(Request::ApplicationResetWith(m2::LONG_ANSWER));
            let Reply::Frame(frame) = ask(Request::Read) else { panic!() };
            let response = Response::parse(&frame.frame()).unwrap();
            let (answer, long) = (m2::Answer::parse(&response).unwrap(), m2::Long::parse(&response).unwrap());
            let (today, months) = (answer.clock.unwrap().date(), long.months.map(|it| it.unwrap().get()));
            assert_eq!(long.newest, Date::new(today.year(), today.month(), 1));
            assert!(months[0] > 0 && months.is_sorted_by(|a, b| a < b) && months[14] < answer.counter.get());
            assert_eq!(months[m2::MONTHS - usize::from(today.month())], answer.due_counter.get());
        }
    }
}
