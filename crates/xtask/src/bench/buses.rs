//! The buses that the scan is measured on.

use std::time::Duration;

use anyhow::{Context, Result};
use mbus_proto::{Id, Manufacturer, Medium, PrimaryAddress, SecondaryAddress};
use mbus_sim::{Adapter, Bus, Meter, Model, Pace, Slave};

/// The makes on a mixed bus. Three of them have two inputs.
const MAKES: [(Model, &str); 5] = [
    (Model::PadPulsM2, "REL"),
    (Model::HydroPort, "HYD"),
    (Model::IzarPort, "DME"),
    (Model::Hri, "SPX"),
    (Model::PadPulsM1, "SIM"),
];

/// How the IDs on a bus are spread.
#[derive(Clone, Copy, Debug)]
pub enum Ids {
    /// One delivery of PadPuls M2.
    Consecutive,
    /// Five equal deliveries, one of each make.
    Mixed,
    /// Each from anywhere.
    Random,
}

impl Ids {
    /// A bus with `size` secondary addresses, on the primary addresses from 1, with random counters. All
    /// slaves answer in step, so that a collision shows only in their data.
    pub fn bus(self, size: usize, seed: u32, pace: Pace) -> Result<Bus> {
        let (bus, mut random) = (Bus::new(pace), fastrand::Rng::with_seed(seed.into()));
        let (delivery, makes) = match self {
            Self::Consecutive => (size, &MAKES[..1]),
            Self::Mixed => (size.div_ceil(MAKES.len()), &MAKES[..]),
            Self::Random => (1, &MAKES[3..]),
        };
        let (mut made, mut first_id) = (0, 0);
        while made < size {
            let (model, maker) = makes[made / delivery % makes.len()];
            let model = if made % delivery + model.inputs() > delivery { Model::PadPulsM1 } else { model };
            if made % delivery == 0 {
                first_id = random.u32(..99_999_000);
            }
            let id = Id::from_decimal(first_id + (made % delivery) as u32).context("the ID is too long")?;
            let maker = Manufacturer::from_code(maker).context("not a maker's code")?;
            let mut adapter = Adapter::new(model, id).with_manufacturer(maker);
            for index in 0..model.inputs() {
                made += 1;
                let primary = PrimaryAddress::new(made.try_into()?).context("the bus is too large")?;
                adapter.preset(index, |input| {
                    (input.primary, input.counter) = (primary, random.u64(..10_000_000))
                })?;
            }
            bus.add(adapter);
        }
        Ok(bus)
    }
}

/// What sets one meter apart.
#[derive(Clone, Copy, Debug)]
pub enum Oddity {
    Pause(Duration),
    Rest(Duration),
    Busy(Duration),
    /// A meter of another maker has its ID.
    Twin,
}

impl Oddity {
    pub const ALL: [Self; 5] = [
        Self::Pause(Duration::from_millis(250)),
        Self::Rest(Duration::from_secs(2)),
        Self::Rest(Duration::from_secs(120)),
        Self::Busy(Duration::from_secs(12)),
        Self::Twin,
    ];

    /// Such a meter beside so many consecutive `others`, and how many addresses that makes.
    pub fn bus(self, others: usize, pace: Pace) -> Result<(Bus, usize)> {
        let bus = Ids::Consecutive.bus(others, 0, pace)?;
        let meter = |manufacturer: Manufacturer, primary: u8| {
            let secondary =
                SecondaryAddress { id: Id(0x6610_4217), manufacturer, version: 1, medium: Medium::WATER };
            Slave::from(Meter::new(primary, secondary, &[&[0x04, 0x13, primary, 0x30, 0x00, 0x00]]))
        };
        let odd = meter(Manufacturer::SPX, 200);
        bus.add(match self {
            Self::Pause(time) => odd.pausing(time),
            Self::Rest(time) => odd.resting(time),
            Self::Busy(time) => odd.busy_after_initialize(time),
            Self::Twin => {
                bus.add(meter(Manufacturer::HYD, 201));
                odd
            }
        });
        Ok((bus, others + 1 + usize::from(matches!(self, Self::Twin))))
    }
}
