//! Random years of two buildings that give their adapters the same ID, kept on the same two laptops.
//!
//! The judge knows only the true meter. A wrong count has to be complained of, the remedy in the complaint has to settle
//! it, and a flat that is in order stays so while its meter runs. `YEARS=1500` plays more than usual.
//!
//! Two things are left out. Without a folder, nothing says in which of the two buildings a write by hand was made. And a
//! start that is changed to the very count looks exactly like today's dial, as one near the last old dial looks like
//! that exchange undone.

use mbus_sim::Model;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use pulseconf_core::Value;

use super::flat::*;
use crate::adapter;

/// A dial and a count may differ by so many pulses.
const SLACK: u64 = 3;

/// All amounts are in pulses of 10 l.
#[derive(Clone, Debug)]
enum Event {
    Pulses(u64),
    /// The contact has missed so many, and the count is set to the dial by hand.
    Correction(u64),
    /// The office finds that the start was too low by so much, or too high.
    StartCorrected(i64),
    /// The new meter has run so `late` many pulses before the list is applied.
    Exchange {
        start: u64,
        late: u64,
        has_date: bool,
        has_dial: bool,
    },
    /// The office enters an exchange that does not take place, and takes it back.
    Prefilled(u64),
    Spare {
        missed: u64,
        has_dial: bool,
    },
    NumberCorrected,
    /// The multiplier is 0 for so many pulses, and is then mended by hand.
    Stopped(u64),
}

/// A flat, and the truth about its meter.
struct Home {
    flat: Flat,
    start: u64,
    dial: u64,
    number: u32,
    old_dial: Option<u64>,
}

fn cubic_metres(pulses: u64) -> String {
    format!("{}.{:02} m³", pulses / 100, pulses % 100)
}

impl Home {
    fn run(&mut self, pulses: u64) {
        self.flat.pulse(pulses as usize);
        self.dial += pulses;
    }

    fn enter_dial(&mut self) {
        self.flat.edit(&[(DIAL, &cubic_metres(self.dial))]);
    }

    fn is_right(&self) -> bool {
        self.flat.count().abs_diff(self.dial) <= SLACK
    }

    fn is_near_old_dial(&self, count: u64) -> bool {
        self.old_dial.is_some_and(|old| old.abs_diff(count) <= old / 10)
    }

    /// Returns whether a careful firm may expect the flat to be in order without another step.
    fn play(&mut self, event: &Event, serial: u32, by: By) -> bool {
        match *event {
            Event::Pulses(pulses) => self.run(pulses),
            Event::Correction(missed) => {
                self.dial += missed;
                self.flat.write(Value::Counter(self.dial));
                // Near the old meter's dial, the count may have been put back on that meter.
                return !self.is_near_old_dial(self.dial);
            }
            Event::StartCorrected(by) => {
                let start = self.start.saturating_add_signed(by);
                if self.flat.count().abs_diff(start) <= SLACK {
                    return true;
                }
                (self.dial, self.start) = (self.dial - self.start + start, start);
                self.flat.edit(&[(READING, &cubic_metres(start))]);
                return false;
            }
            Event::Exchange { start, late, has_date, has_dial } => {
                let [old, new] = [self.number, serial].map(|number| format!("W-{number}"));
                self.flat.edit(&[(OLD_DIAL, &cubic_metres(self.dial)), (READING, &cubic_metres(start))]);
                self.flat.edit(&[
                    (OLD_NUMBER, &old),
                    (NUMBER, &new),
                    (DATE, if has_date { "2020-01-01" } else { "" }),
                ]);
                self.old_dial = Some(self.dial);
                (self.start, self.dial, self.number) = (start, start, serial);
                self.run(late);
                if has_dial {
                    self.enter_dial();
                }
                return false;
            }
            Event::Prefilled(start)
                if self.flat.count().abs_diff(start) <= SLACK || self.is_near_old_dial(start) => {}
            Event::Prefilled(start) => {
                let cells =
                    self.flat.list.lines().nth(1).unwrap().split(',').map(str::to_owned).collect::<Vec<_>>();
                self.flat.edit(&[
                    (READING, &cubic_metres(start)),
                    (NUMBER, "W-0815"),
                    (OLD_DIAL, ""),
                    (OLD_NUMBER, ""),
                ]);
                self.flat.apply(by);
                self.flat.edit(&[READING, NUMBER, OLD_DIAL, OLD_NUMBER].map(|at| (at, cells[at].as_str())));
                return false;
            }
            Event::Spare { missed, has_dial } => {
                self.flat.bus.swap(0, adapter(Model::PadPulsM2, 100 * serial + 1)).unwrap();
                self.flat.edit(&[(ADDRESS, &(100 * serial + 1).to_string())]);
                self.dial += missed;
                if has_dial {
                    self.enter_dial();
                }
                return false;
            }
            Event::NumberCorrected => {
                self.number = serial;
                self.flat.edit(&[(NUMBER, &format!("W-{serial}"))]);
                return false;
            }
            Event::Stopped(missed) => {
                self.dial += missed;
                self.flat.stop_and_mend();
                return false;
            }
        }
        true
    }

    /// What `apply`, `check` and the billing sheet say against the flat.
    fn objections(&mut self, by: By) -> Vec<String> {
        let item = self.flat.apply(by);
        let failure = item.failure().map(|error| error.text().clone());
        item.doubt
            .into_iter()
            .chain(failure)
            .map(|text| text.to_string())
            .chain(self.flat.complaints())
            .collect()
    }

    /// Returns whether a remedy had to be followed.
    fn judge(&mut self, by: By, is_routine: bool) -> Result<bool, String> {
        let objections = self.objections(by);
        let state =
            |home: &Self| format!("count {}, dial {}\n{}", home.flat.count(), home.dial, home.flat.list);
        if objections.is_empty() {
            return if self.is_right() {
                Ok(false)
            } else {
                Err(format!("wrong in silence: {}", state(self)))
            };
        }
        if is_routine || !objections.concat().contains("Kontrollstand") {
            return Err(format!("no need, or no remedy: {objections:#?}\n{}", state(self)));
        }
        let is_same_dial = self.flat.list.contains(&format!(",{},", cubic_metres(self.dial)));
        self.enter_dial();
        let mut left = self.objections(By::Consent);
        if is_same_dial && !left.is_empty() {
            // A dial that was used before may be an old one, so the row may have to wait for the next.
            self.run(SLACK + 2);
            self.enter_dial();
            left = self.objections(By::Consent);
        }
        match left.is_empty() && self.is_right() {
            true => Ok(true),
            false => Err(format!("not settled: {objections:#?}\nthen {left:#?}\n{}", state(self))),
        }
    }
}

fn event() -> impl Strategy<Value = Event> {
    let some = || prop_oneof![1 => Just(0), 3 => 10..2000u64];
    let start = || prop_oneof![Just(0), Just(3), 0..9000u64];
    prop_oneof![
        6 => (1..2000u64).prop_map(Event::Pulses),
        1 => (10..500u64).prop_map(Event::Correction),
        2 => prop_oneof![10..10_000i64, -4000..-10i64].prop_map(Event::StartCorrected),
        3 => (start(), some(), any::<[bool; 2]>())
            .prop_map(|(start, late, [has_date, has_dial])| Event::Exchange { start, late, has_date, has_dial }),
        1 => start().prop_map(Event::Prefilled),
        2 => (some(), any::<bool>()).prop_map(|(missed, has_dial)| Event::Spare { missed, has_dial }),
        1 => Just(Event::NumberCorrected),
        1 => (10..500u64).prop_map(Event::Stopped),
    ]
}

#[test]
fn a_wrong_count_is_never_silent_and_each_remedy_settles_its_row() {
    let number = |name, usual: u32| std::env::var(name).map_or(usual, |number| number.parse().unwrap());
    let config = Config {
        cases: number("YEARS", 24),
        rng_seed: RngSeed::Fixed(number("SEED", 3322).into()),
        failure_persistence: None,
        max_shrink_iters: number("SHRINK", 200),
        ..Config::default()
    };
    let steps = proptest::collection::vec((0..2usize, event(), any::<bool>()), 1..12);
    let remedies = std::cell::Cell::new(0);
    let outcome = TestRunner::new(config).run(
        &(0..Keeping::ALL.len(), any::<bool>(), steps),
        |(way, gives_id, steps)| {
            let (keeping, laptops) = (Keeping::ALL[way], laptops());
            let mut homes = [(1001, 4512), (2001, 3)].map(|(id, start)| {
                let ids = (id, if gives_id { "00000077" } else { "" });
                let flat = Flat::new(keeping, laptops.clone(), ids, &cubic_metres(start));
                Home { flat, start, dial: start, number: 17, old_dial: None }
            });
            for ((home, event, has_person), serial) in steps.iter().zip(30..) {
                let (home, by) = (&mut homes[*home], if *has_person { By::Person } else { By::Script });
                if gives_id
                    && keeping != Keeping::Folder
                    && matches!(event, Event::Correction(_) | Event::Stopped(_))
                {
                    continue;
                }
                let is_routine = home.play(event, serial, by);
                let has_remedy = home
                    .judge(by, is_routine)
                    .map_err(|why| TestCaseError::fail(format!("{keeping:?}: {why}")))?;
                remedies.set(remedies.get() + usize::from(has_remedy));
            }
            Ok(())
        },
    );
    outcome.unwrap_or_else(|error| panic!("{error}"));
    assert!(remedies.get() > 0);
}
