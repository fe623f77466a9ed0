//! Any valid sheet → telegram → firmware → answer → the same sheet, for each family up to its limits.

use std::ops::RangeInclusive;

use mbus_proto::{Date, DateTime, Id, Medium, PrimaryAddress};
use mbus_sim::Model as Firmware;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use pulseconf_core::{Field, Language, Model, Settings, Sheet, Value, Verify};

use crate::{Bench, writes};

/// A number in `range`, and as often one of its ends.
fn up_to_limits(range: RangeInclusive<u64>) -> impl Strategy<Value = u64> {
    prop_oneof![Just(*range.start()), Just(*range.end()), range.clone(), range]
}

fn value(model: &'static Model, field: Field) -> BoxedStrategy<Value> {
    let factor = |range: &RangeInclusive<u16>| {
        up_to_limits((*range.start()).into()..=(*range.end()).into()).prop_map(|n| n as u16)
    };
    let date = || {
        (Date::YEARS, 1..=12u8, 1..=31u8)
            .prop_filter_map("no such day", |(year, month, day)| Date::new(year, month, day))
    };
    match field {
        Field::Primary => {
            up_to_limits(0..=250).prop_map(|n| Value::Primary(PrimaryAddress::new(n as u8).unwrap())).boxed()
        }
        Field::Id => {
            up_to_limits(0..=99_999_999).prop_map(|n| Value::Id(Id::from_decimal(n as u32).unwrap())).boxed()
        }
        Field::Medium => (0..=254u8).prop_map(|code| Value::Medium(Medium(code))).boxed(),
        Field::Unit => select(model.units().collect::<Vec<_>>()).prop_map(Value::Unit).boxed(),
        Field::Numerator => {
            factor(&model.pulse_limits.as_ref().unwrap().numerators).prop_map(Value::Numerator).boxed()
        }
        Field::Denominator => {
            factor(&model.pulse_limits.as_ref().unwrap().denominators).prop_map(Value::Denominator).boxed()
        }
        Field::Counter => up_to_limits(0..=model.max_counter).prop_map(Value::Counter).boxed(),
        Field::Clock => (date(), 0..24u8, 0..60u8)
            .prop_map(|(date, hour, minute)| Value::Clock(DateTime::new(date, hour, minute).unwrap()))
            .boxed(),
        Field::NextDueDate => date().prop_map(Value::NextDueDate).boxed(),
        Field::Tariff => any::<bool>().prop_map(Value::Tariff).boxed(),
        Field::LongAnswer => any::<bool>().prop_map(Value::LongAnswer).boxed(),
        _ => any::<bool>().prop_map(Value::LongSampling).boxed(),
    }
}

/// The next lower count that a device which scales raw pulses can show.
fn showable(mut wanted: Settings, model: &Model) -> Settings {
    if model.pulse_limits.as_ref().is_some_and(|limits| limits.scales_on_reading) {
        let (up, down) = wanted.pulse_value().map(|(up, down)| (u64::from(up), u64::from(down))).unwrap();
        let raw = (wanted.counter.unwrap() * down / up).min(model.max_counter);
        wanted.counter = Some(raw * up / down);
    }
    wanted
}

#[test]
fn every_valid_sheet_reads_back_as_it_was_typed() {
    for &firmware in Firmware::ALL {
        let model = Bench::with(firmware).read("254").model;
        let values: Vec<_> = model.fields.iter().map(|(field, _)| value(model, *field)).collect();
        let config = Config {
            cases: 96,
            rng_seed: RngSeed::Fixed(1434),
            failure_persistence: None,
            ..Config::default()
        };
        let cases = (values, 1..=model.inputs, select(&Language::ALL[..]));
        let outcome = TestRunner::new(config).run(&cases, |(values, number, language)| {
            let wanted = showable(values.into_iter().collect(), model);
            let mut bench = Bench::with(firmware);
            let device = bench.read("254");
            let mut sheet = Sheet::default();
            wanted.values().for_each(|value| sheet.set(value, language));
            let review = sheet.review(&device, device.input(number).unwrap());
            let previewed = writes(&review.write.unwrap().telegrams);
            bench.session.write(&device, number, &review.change, Verify::Always).unwrap();
            prop_assert_eq!(bench.writes(), previewed);

            let after = bench.read("254");
            let input = after.input(number).unwrap();
            prop_assert_eq!(input.settings.filter(|value| model.has(value.field())), wanted);
            prop_assert!(!sheet.review(&after, input).has_edits());
            Ok(())
        });
        outcome.unwrap();
    }
}
