//! Random histories of two buildings and two laptops, held against a record of the true meters.
//!
//! `building` has the meters, `list` the plans, `world` plays the events, and `judge` holds `apply`, `check` and the
//! billing readings against the meters after each of them. `HISTORIES=1500` plays more than usual, and `SEED=1` others.
//!
//! Three things are left out, since they look exactly like a sound site to any program. Each needs a laptop that
//! has seen nothing of it, neither in its journal nor in the column `written`:
//!
//! - Another input has come to the address of a row that was never tied. That list is not used.
//! - A row's reading is out of date, and the input looks as if it were still waiting for it. That list is checked
//!   and billed, but not applied.
//! - A count is wrong, and looks as if it had counted on from the row's reading. That row may pass for right,
//!   and so may, on any laptop, one whose input stands at exactly its reading or within three pulses of a listed dial.
//!
//! The column `written` shows the last setting, the highest count and the row's own exchange, but no other exchange.
//!
//! With today's dials in the list, `check` and what `apply` writes are excused only the first. A readout cannot know
//! that the dials are today's, so it has to notice only a count below them.

mod building;
mod found;
mod judge;
mod list;
mod world;

use mbus_sim::Fault;
use proptest::bool::weighted;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use building::METERS;
use world::World;

#[derive(Clone, Debug)]
enum Event {
    Pulses {
        meter: usize,
        count: u64,
    },
    /// The meter runs until its dial or its adapter's counter has started again.
    RollOver {
        meter: usize,
    },
    /// Other software sets the input up for its meter, with another unit and ratio than ours.
    SetUpElsewhere {
        meter: usize,
    },
    /// With the old dial, or as a plain new reading.
    ExchangeByHand {
        meter: usize,
        new: NewMeter,
        names_old: bool,
    },
    MoveByHand {
        meter: usize,
        is_id: bool,
    },
    /// A spare gets the backup of the meter's adapter, after `missed` pulses.
    Replace {
        meter: usize,
        with_counters: bool,
        missed: u64,
    },
    /// A new list with today's readings.
    Plan(Draft, Run),
    /// An earlier list again, perhaps with another medium in its rows.
    Again {
        medium: Option<usize>,
        run: Run,
    },
    /// An exchange is typed into a row of an earlier list.
    ExchangeInList {
        row: usize,
        new: NewMeter,
        run: Run,
    },
    /// A reading is applied with its point slipped, and then as it was.
    Typo {
        row: usize,
        is_up: bool,
        runs: [Run; 2],
    },
    /// A list is taken to the other building.
    Astray,
}

#[derive(Clone, Copy, Debug)]
struct NewMeter {
    hectolitres: u64,
    pulse: u64,
    has_id: bool,
}

/// A bit for each meter.
#[derive(Clone, Debug)]
struct Draft {
    meters: u8,
    exchanged: u8,
    moved: u8,
    by_id: u8,
    new: NewMeter,
    moves: Moves,
    /// Without locations and meter numbers.
    is_bare: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Moves {
    Apart,
    /// Each to the address of the next.
    Chain,
    Circle,
}

#[derive(Clone, Debug, Default)]
struct Run {
    /// To the rows whose reading is still their meter's.
    consent: bool,
    fault: Option<Fault>,
    saves_as_built: bool,
}

/// Where an event happens, and what the technician has at hand.
#[derive(Clone, Copy, Debug, Default)]
struct Visit {
    building: usize,
    laptop: usize,
    /// Counted back from the building's latest.
    list: usize,
    as_built: bool,
    has_dials: bool,
}

fn event() -> impl Strategy<Value = Event> {
    let meter = || 0..METERS;
    let run = || {
        let kinds: [fn(usize) -> Fault; 4] =
            [Fault::VanishAfter, Fault::LoseRequestAfter, Fault::LoseAnswerAfter, Fault::DamageAnswerAfter];
        let fault = (0..kinds.len(), 1..50usize).prop_map(move |(kind, telegram)| kinds[kind](telegram));
        (weighted(0.3), proptest::option::weighted(0.4, fault), weighted(0.7))
            .prop_map(|(consent, fault, saves_as_built)| Run { consent, fault, saves_as_built })
    };
    let new = || {
        let pulse = prop_oneof![3 => Just(10), 1 => Just(1), 1 => Just(100)];
        (prop_oneof![0..3u64, 0..900u64], pulse, weighted(0.3))
            .prop_map(|(hectolitres, pulse, has_id)| NewMeter { hectolitres, pulse, has_id })
    };
    let moves = prop_oneof![2 => Just(Moves::Apart), 3 => Just(Moves::Chain), 1 => Just(Moves::Circle)];
    let draft = (1..1u8 << METERS, any::<[u8; 3]>(), new(), moves, weighted(0.3)).prop_map(
        |(meters, [exchanged, moved, by_id], new, moves, is_bare)| Draft {
            meters,
            exchanged,
            moved,
            by_id,
            new,
            moves,
            is_bare,
        },
    );
    prop_oneof![
        8 => (meter(), 1..600u64).prop_map(|(meter, count)| Event::Pulses { meter, count }),
        1 => meter().prop_map(|meter| Event::RollOver { meter }),
        1 => meter().prop_map(|meter| Event::SetUpElsewhere { meter }),
        2 => (meter(), new(), any::<bool>()).prop_map(|(meter, new, names_old)| Event::ExchangeByHand { meter, new, names_old }),
        1 => (meter(), any::<bool>()).prop_map(|(meter, is_id)| Event::MoveByHand { meter, is_id }),
        2 => (meter(), any::<bool>(), prop_oneof![Just(0), 1..600u64])
            .prop_map(|(meter, with_counters, missed)| Event::Replace { meter, with_counters, missed }),
        4 => (draft, run()).prop_map(|(draft, run)| Event::Plan(draft, run)),
        10 => (proptest::option::of(0..list::MEDIA.len()), run()).prop_map(|(medium, run)| Event::Again { medium, run }),
        2 => (meter(), new(), run()).prop_map(|(row, new, run)| Event::ExchangeInList { row, new, run }),
        2 => (meter(), weighted(0.7), run(), run()).prop_map(|(row, is_up, one, other)| Event::Typo { row, is_up, runs: [one, other] }),
        1 => Just(Event::Astray),
    ]
}

fn visit() -> impl Strategy<Value = Visit> {
    let list = prop_oneof![Just(0), 0..6usize];
    (weighted(0.15), weighted(0.3), list, weighted(0.5), weighted(0.15)).prop_map(
        |(building, laptop, list, as_built, has_dials)| Visit {
            building: building.into(),
            laptop: laptop.into(),
            list,
            as_built,
            has_dials,
        },
    )
}

#[test]
fn apply_check_and_billing_are_true_to_the_meters_or_say_why_not() {
    let number = |name, usual: u32| std::env::var(name).map_or(usual, |number| number.parse().unwrap());
    let config = Config {
        cases: number("HISTORIES", 14),
        rng_seed: RngSeed::Fixed(number("SEED", 4512).into()),
        failure_persistence: None,
        max_shrink_iters: number("SHRINK", 200),
        ..Config::default()
    };
    let tally = std::cell::RefCell::new(std::collections::BTreeMap::<&str, usize>::new());
    let history = (any::<[u8; 2]>(), proptest::collection::vec((visit(), event(), visit()), 1..36));
    let outcome = TestRunner::new(config).run(&history, |(set_up, steps)| {
        let mut world = World::new(set_up);
        steps.iter().for_each(|(visit, event, afterwards)| world.play(*visit, event, *afterwards));
        world.finish();
        world.tally.iter().for_each(|what| *tally.borrow_mut().entry(what).or_default() += 1);
        Ok(())
    });
    if let Err(error) = outcome {
        // The message has the history in words.
        panic!("{}", error.to_string().split("minimal failing input").next().unwrap());
    }
    // A program that always gave up would pass much of the rest, and so would histories that left out too much.
    let tally = tally.into_inner();
    println!("{tally:#?}");
    let count = |what| tally.get(what).copied().unwrap_or(0);
    assert!(count("verified") + count("written-earlier") > count("counter-left") + count("failed"));
    assert!(count("counter-left") > 0 && count("failed") > 0 && count("billed wrong, with a note") > 0);
    assert!(count("applied") > 5 * count("not applied"));
}
