//! Random histories of a site, held against a record of its true meters.
//!
//! Two things are left out, since no program could get them right: a meter that runs between its reading and
//! the first write of that reading, and a row that events have overtaken on a laptop that never saw it written.

use mbus_proto::{Id, PrimaryAddress};
use mbus_sim::{Fault, Model};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use pulseconf_core::{Settings, Value, Verify};

use crate::{Site, adapter_at};

const MEDIA: [(&str, u8); 3] = [("water", 0x07), ("warm water", 0x06), ("cold water", 0x16)];
/// The slave and the input that each meter is wired to.
const WIRING: [(usize, usize); 6] = [(0, 0), (0, 1), (1, 0), (2, 0), (2, 1), (3, 0)];

#[derive(Clone, Debug)]
enum Event {
    Pulses {
        meter: usize,
        count: usize,
    },
    /// A plan with today's readings of some meters, of which some have just been exchanged.
    Plan {
        meters: u8,
        exchanged: u8,
        moved: u8,
        by_id: u8,
        run: Run,
    },
    /// An earlier plan again, perhaps with another medium in its rows.
    Again {
        plan: usize,
        medium: Option<usize>,
        run: Run,
    },
    /// A meter is exchanged, and the adapter set on the sheet.
    SetByHand {
        meter: usize,
        tens: u64,
        laptop: usize,
    },
    MoveByHand {
        meter: usize,
        is_id: bool,
        laptop: usize,
    },
}

#[derive(Clone, Debug)]
struct Run {
    laptop: usize,
    consent: bool,
    fault: Option<Fault>,
}

#[derive(Clone)]
struct Row {
    meter: usize,
    /// All cells but the medium.
    cells: String,
    /// The number of the reading among those of its meter.
    reading: usize,
    /// The laptops whose journal shows the row as written.
    written_on: [bool; 2],
}

#[derive(Clone, Copy, Default)]
struct Meter {
    litres: u64,
    /// Counts the readings, moves and exchanges, each of which overtakes the earlier rows.
    readings: usize,
}

struct World {
    laptops: [Site; 2],
    meters: [Meter; WIRING.len()],
    /// The new primary address that each meter's last row gives. The meter stands still until it has it.
    awaited: [Option<u8>; WIRING.len()],
    plans: Vec<(Vec<Row>, usize)>,
    free: u8,
    /// How many runs ended with 0, and how many did not.
    exits: [usize; 2],
}

impl World {
    fn new() -> Self {
        let site = Site::new([
            adapter_at(Model::PadPulsM2V42, 1001, &[1, 2]),
            adapter_at(Model::PadPulsM1, 2001, &[3]),
            adapter_at(Model::HydroPort, 3001, &[4]),
            adapter_at(Model::Hri, 4001, &[5]),
        ]);
        let meters = [4_512, 30, 0, 77_700, 120, 9_000].map(|tens| Meter { litres: 10 * tens, readings: 0 });
        Self {
            laptops: [site.on_another_laptop(), site],
            meters,
            awaited: Default::default(),
            plans: Vec::new(),
            free: 20,
            exits: [0; 2],
        }
    }

    /// Primary address, ID and medium of the meter's input, and its count and pulse in litres if it has a volume.
    fn held(&self, meter: usize) -> (u8, Id, u8, Option<(u64, u64)>) {
        let (slave, index) = WIRING[meter];
        let adapter = self.laptops[0].adapters().nth(slave).unwrap();
        let input = adapter.inputs()[index];
        let litres =
            (0x13..=0x17).contains(&input.unit.vif()).then(|| 10u64.pow(u32::from(input.unit.vif()) - 0x13));
        let pulse = |unit: u64| unit * u64::from(input.numerator) / u64::from(input.denominator);
        (
            input.primary.get(),
            input.id,
            input.medium.0,
            litres.map(|unit| (adapter.shown(&input) * unit, pulse(unit))),
        )
    }

    fn is_hri(meter: usize) -> bool {
        WIRING[meter].0 == 3
    }

    fn is_right(&self, meter: usize) -> bool {
        self.held(meter).3 == Some((self.meters[meter].litres, if Self::is_hri(meter) { 1 } else { 10 }))
    }

    fn by_hand(&self, meter: usize, laptop: usize, value: Value) {
        let (site, number) = (&self.laptops[laptop], WIRING[meter].1 as u8 + 1);
        let device = site.read(&self.held(meter).1.to_string());
        site.session().write(&device, number, &Settings::from_iter([value]), Verify::Always).unwrap();
    }

    fn play(&mut self, event: &Event) {
        match *event {
            Event::Pulses { meter, count }
                if self.is_right(meter)
                    && self.awaited[meter].is_none_or(|primary| primary == self.held(meter).0) =>
            {
                self.laptops[0].pulse(
                    WIRING[meter].0,
                    WIRING[meter].1,
                    count * if Self::is_hri(meter) { 10 } else { 1 },
                );
                self.meters[meter].litres += 10 * count as u64;
            }
            Event::SetByHand { meter, tens, laptop } if self.is_right(meter) => {
                self.meters[meter] = Meter { litres: 10 * tens, readings: self.meters[meter].readings + 1 };
                self.by_hand(
                    meter,
                    laptop,
                    Value::Counter(if Self::is_hri(meter) { 10 * tens } else { tens }),
                );
            }
            Event::MoveByHand { meter, is_id, laptop } => {
                self.free += 1;
                (0..WIRING.len())
                    .filter(|other| WIRING[*other].0 == WIRING[meter].0)
                    .for_each(|other| self.meters[other].readings += 1);
                let id = Value::Id(Id::from_decimal(7000 + 10 * u32::from(self.free)).unwrap());
                self.by_hand(
                    meter,
                    laptop,
                    if is_id { id } else { Value::Primary(PrimaryAddress::new(self.free).unwrap()) },
                );
            }
            Event::Plan { meters, exchanged, moved, by_id, ref run } => {
                let has = |bits: u8, meter: usize| bits >> meter & 1 == 1;
                let chosen = (0..WIRING.len()).filter(|meter| has(meters, *meter));
                let rows = chosen
                    .map(|meter| self.row(meter, [exchanged, moved, by_id].map(|bits| has(bits, meter))))
                    .collect();
                self.plans.push((rows, 0));
                self.run(self.plans.len() - 1, run);
            }
            Event::Again { plan, medium, ref run } if !self.plans.is_empty() => {
                let plan = plan % self.plans.len();
                self.plans[plan].1 = medium.unwrap_or(self.plans[plan].1);
                self.run(plan, run);
            }
            _ => {}
        }
    }

    fn row(&mut self, meter: usize, [is_exchanged, is_moved, is_by_id]: [bool; 3]) -> Row {
        let (primary, id, ..) = self.held(meter);
        let old = (is_exchanged && self.is_right(meter) && self.meters[meter].litres > 500)
            .then_some(self.meters[meter].litres);
        self.free += 1;
        // The inputs of the HYDRO-PORT have one address, which only a move by hand changes.
        let new_primary = (is_moved && WIRING[meter].0 != 2).then_some(self.free);
        self.meters[meter] = Meter {
            litres: old.map_or(self.meters[meter].litres, |_| 30),
            readings: self.meters[meter].readings + 1,
        };
        self.awaited[meter] = new_primary;
        let cells = [
            if is_by_id { id.to_string() } else { primary.to_string() },
            (WIRING[meter].1 + 1).to_string(),
            new_primary.map(|primary| primary.to_string()).unwrap_or_default(),
            if Self::is_hri(meter) { "" } else { "10 l" }.to_owned(),
            old.map(|litres| format!("{litres} l")).unwrap_or_default(),
            format!("{} l", self.meters[meter].litres),
        ];
        Row { meter, cells: cells.join(","), reading: self.meters[meter].readings, written_on: [false; 2] }
    }

    fn run(&mut self, plan: usize, run: &Run) {
        let (rows, medium) = self.plans[plan].clone();
        let is_known = |row: &Row| row.written_on[run.laptop];
        if rows.iter().any(|row| {
            row.reading < self.meters[row.meter].readings && !(is_known(row) && self.is_right(row.meter))
        }) {
            return;
        }
        // A technician consents only to a reading that is still the meter's.
        let is_current = |row: &Row| row.cells.ends_with(&format!(",{} l", self.meters[row.meter].litres));
        let consent = run.consent && rows.iter().all(|row| is_known(row) || is_current(row));
        let line = |row: &Row| {
            format!("{},{}\n", row.cells, if Self::is_hri(row.meter) { "" } else { MEDIA[medium].0 })
        };
        let text = "address,input,primary,pulse_value,old_reading,reading,medium\n".to_owned()
            + &rows.iter().map(line).collect::<String>();

        let before: Vec<_> = (0..WIRING.len()).map(|meter| self.held(meter)).collect();
        let site = &self.laptops[run.laptop];
        run.fault.iter().for_each(|fault| site.bus.inject(fault.clone()));
        let items = site.run(&format!("{plan}.csv"), &text, consent).unwrap_or_default();
        site.bus.heal();
        site.bus.advance(std::time::Duration::from_secs(5));

        let is_success = !items.is_empty() && items.iter().all(|item| item.state.is_settled());
        let states: Vec<_> = items.iter().map(|item| item.state.name()).collect();
        self.exits[usize::from(!is_success)] += 1;
        for (meter, before) in before.into_iter().enumerate() {
            let (now, context) =
                (self.held(meter), format!("meter {meter}, from {before:?}, after\n{text}{states:?}"));
            match rows.iter().any(|row| row.meter == meter) {
                false => assert_eq!(now, before, "{context}"),
                true if is_success => assert!(
                    self.is_right(meter) && (Self::is_hri(meter) || now.2 == MEDIA[medium].1),
                    "{context}"
                ),
                true => assert!(self.is_right(meter) || now.3 == before.3, "{context}"),
            }
        }
        for (row, item) in self.plans[plan].0.iter_mut().zip(&items) {
            row.written_on[run.laptop] |= item.state.name() == "verified" && item.doubt.is_none();
        }
    }
}

fn event() -> impl Strategy<Value = Event> {
    let (meter, laptop) = (|| 0..WIRING.len(), || prop_oneof![3 => Just(0), 1 => Just(1)]);
    let run = || {
        let kinds: [fn(usize) -> Fault; 4] =
            [Fault::VanishAfter, Fault::LoseRequestAfter, Fault::LoseAnswerAfter, Fault::DamageAnswerAfter];
        let fault = (0..kinds.len(), 1..70usize).prop_map(move |(kind, telegram)| kinds[kind](telegram));
        (laptop(), proptest::bool::weighted(0.3), proptest::option::weighted(0.5, fault))
            .prop_map(|(laptop, consent, fault)| Run { laptop, consent, fault })
    };
    prop_oneof![
        6 => (meter(), 1..600usize).prop_map(|(meter, count)| Event::Pulses { meter, count }),
        2 => (1..64u8, any::<[u8; 3]>(), run())
            .prop_map(|(meters, [exchanged, moved, by_id], run)| Event::Plan { meters, exchanged, moved, by_id, run }),
        6 => (0..8usize, proptest::option::of(0..MEDIA.len()), run()).prop_map(|(plan, medium, run)| Event::Again { plan, medium, run }),
        1 => (meter(), 0..9000u64, laptop()).prop_map(|(meter, tens, laptop)| Event::SetByHand { meter, tens, laptop }),
        1 => (meter(), any::<bool>(), laptop()).prop_map(|(meter, is_id, laptop)| Event::MoveByHand { meter, is_id, laptop }),
    ]
}

#[test]
fn after_success_every_device_is_right_and_after_any_other_end_none_is_worse_off() {
    let cases = std::env::var("HISTORIES").map_or(60, |cases| cases.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(4512),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let exits = std::cell::Cell::new([0; 2]);
    let outcome = TestRunner::new(config).run(&proptest::collection::vec(event(), 10..30), |events| {
        let mut world = World::new();
        events.iter().for_each(|event| world.play(event));
        exits.set([0, 1].map(|at| exits.get()[at] + world.exits[at]));
        Ok(())
    });
    outcome.unwrap();
    // A program that always gave up would pass the rest.
    assert!(exits.get()[0] > exits.get()[1] && exits.get()[1] > 0, "{:?}", exits.get());
}
