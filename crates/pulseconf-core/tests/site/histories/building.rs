//! The true meters of a building, and what the firmware of their adapters holds.

use mbus_proto::{Date, Id, Medium, Unit};
use mbus_sim::{Adapter, Bus, Model, Pace};

use super::NewMeter;
use crate::{adapter, adapter_at};

pub const METERS: usize = 6;
const MODELS: [Model; 4] = [Model::PadPulsM2V42, Model::PadPulsM1, Model::HydroPort, Model::Hri];
/// The slave and the input that each meter is wired to.
pub const WIRING: [(usize, usize); METERS] = [(0, 0), (0, 1), (1, 0), (2, 0), (2, 1), (3, 0)];
/// The litres at which each dial starts again: before its adapter does, after it, or with it.
const DIAL_ENDS: [u64; METERS] = [10_000_000, 10_000_000, u64::MAX, 10_000_000, 10_000_000, 1_000_000];
/// The count at which a PadPuls starts again.
const COUNTER_END: u64 = 100_000_000;

/// Volumes are in litres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meter {
    pub number: u32,
    pub dial: u64,
    pub pulse: u64,
}

/// An input. It has no count or pulse unless it counts a volume.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Held {
    pub primary: u8,
    pub id: Id,
    pub medium: u8,
    pub count: Option<u64>,
    pub pulse: Option<u64>,
}

pub struct Building {
    pub bus: Bus,
    pub meters: [Meter; METERS],
    /// The last dial of the meter before, until the input is set for the new one.
    pub old_dials: [Option<u64>; METERS],
    /// How often each count has come apart from its meter, or been set.
    pub breaks: [usize; METERS],
}

pub fn is_hri(meter: usize) -> bool {
    MODELS[WIRING[meter].0] == Model::Hri
}

/// Its two inputs have one primary address, and count raw pulses.
pub fn is_hydro(meter: usize) -> bool {
    MODELS[WIRING[meter].0] == Model::HydroPort
}

fn with_due_date(mut adapter: Adapter) -> Adapter {
    adapter.set_next_due_date(Date::new(2079, 1, 1).unwrap());
    adapter
}

impl Building {
    /// All buildings have the same primary addresses.
    pub fn new(number: u32) -> Self {
        let primaries: [&[u8]; 4] = [&[11, 12], &[13], &[14], &[15]];
        let adapter =
            |at: usize| adapter_at(MODELS[at], 10_000 * number + 1000 * at as u32 + 1001, primaries[at]);
        let meter = |at: usize| Meter {
            number: 10 * number + at as u32,
            dial: [45_120, 300, 0, 777_000, 1_200, 90_000][at] + 700 * u64::from(number),
            pulse: if is_hri(at) { 1 } else { 10 },
        };
        Self {
            bus: (0..MODELS.len()).map(adapter).map(with_due_date).fold(Bus::new(Pace::Virtual), Bus::with),
            meters: std::array::from_fn(meter),
            old_dials: Default::default(),
            breaks: Default::default(),
        }
    }

    fn with<T>(&self, meter: usize, action: impl FnOnce(&mut Adapter, usize) -> T) -> T {
        self.bus.with_adapter(WIRING[meter].0, |adapter| action(adapter, WIRING[meter].1)).unwrap()
    }

    /// The litres in a unit of the input.
    fn unit(&self, meter: usize) -> Option<u64> {
        let vif = self.with(meter, |adapter, index| adapter.inputs()[index].unit.vif());
        (0x13..=0x17).contains(&vif).then(|| 10u64.pow(u32::from(vif) - 0x13))
    }

    pub fn held(&self, meter: usize) -> Held {
        let unit = self.unit(meter);
        self.with(meter, |adapter, index| {
            let input = adapter.inputs()[index];
            Held {
                primary: input.primary.get(),
                id: input.id,
                medium: input.medium.0,
                count: unit.map(|unit| unit * adapter.shown(&input)),
                pulse: unit.map(|unit| unit * u64::from(input.numerator) / u64::from(input.denominator)),
            }
        })
    }

    pub fn all_held(&self) -> [Held; METERS] {
        std::array::from_fn(|meter| self.held(meter))
    }

    /// Whether an interrupted circle of moves has left another input at the meter's address.
    pub fn is_crowded(&self, meter: usize) -> bool {
        let held = self.all_held();
        !is_hydro(meter)
            && (0..METERS).any(|other| other != meter && held[other].primary == held[meter].primary)
    }

    /// A count may go on where the dial has started again.
    pub fn shows(&self, meter: usize, litres: u64) -> bool {
        litres % DIAL_ENDS[meter] == self.meters[meter].dial
    }

    pub fn is_right(&self, meter: usize) -> bool {
        let Held { count, pulse, .. } = self.held(meter);
        pulse == Some(self.meters[meter].pulse) && count.is_some_and(|count| self.shows(meter, count))
    }

    /// Whether the dial has gone beyond what its input can count, so that only a new meter helps.
    pub fn is_outgrown(&self, meter: usize) -> bool {
        self.meters[meter].dial >= COUNTER_END
    }

    /// The meter runs on while no adapter counts.
    pub fn miss(&mut self, meter: usize, pulses: u64) {
        let Meter { dial, pulse, .. } = &mut self.meters[meter];
        *dial = (*dial + pulses * *pulse) % DIAL_ENDS[meter];
    }

    pub fn pulse(&mut self, meter: usize, pulses: u64) {
        self.with(meter, |adapter, index| (0..pulses).for_each(|_| adapter.pulse(index)));
        self.miss(meter, pulses);
    }

    pub fn roll_over(&mut self, meter: usize) {
        let (Some(unit), pulse) = (self.unit(meter), self.meters[meter].pulse) else { return };
        let last = DIAL_ENDS[meter].min(COUNTER_END * unit) - pulse;
        if self.is_right(meter) && self.held(meter).count <= Some(last) {
            let counter = last / if is_hydro(meter) { pulse } else { unit };
            self.with(meter, |adapter, index| adapter.preset(index, |input| input.counter = counter))
                .unwrap();
            self.meters[meter].dial = last;
            self.pulse(meter, 8);
            self.breaks[meter] += 1;
        }
    }

    /// In tenths of a pulse, where the model can.
    pub fn set_up_elsewhere(&mut self, meter: usize) {
        let Meter { dial, pulse, .. } = self.meters[meter];
        let unit = (pulse / 10).max(1);
        if self.is_outgrown(meter) {
            return;
        }
        self.with(meter, |adapter, index| {
            adapter.preset(index, |input| {
                (input.medium, input.unit) =
                    (Medium::WATER, Unit::from_vif(0x13 + unit.ilog10() as u8).unwrap());
                (input.numerator, input.denominator) = ((pulse / unit) as u16, 1);
                input.counter = dial / if is_hydro(meter) { pulse } else { unit };
            })
        })
        .unwrap();
        self.breaks[meter] += 1;
    }

    /// The plumber's part.
    pub fn exchange(&mut self, meter: usize, new: NewMeter, number: u32) {
        self.old_dials[meter] = Some(self.meters[meter].dial);
        let pulse = if is_hri(meter) { 1 } else { new.pulse };
        self.meters[meter] = Meter { number, dial: 100 * new.hectolitres, pulse };
        self.breaks[meter] += 1;
    }

    /// Puts a new adapter in the place of the meter's.
    pub fn fit_spare(&mut self, meter: usize, id: u32) {
        self.bus.swap(WIRING[meter].0, with_due_date(adapter(MODELS[WIRING[meter].0], id))).unwrap();
    }
}
