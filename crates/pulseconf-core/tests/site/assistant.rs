//! The pulse assistant.

use mbus_proto::{Dimension, Medium};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pulseconf_core::assistant::{Advice, advise, advise_reading};
use pulseconf_core::{Language, Model, Text, Verify, units};

use crate::{Site, adapter};

fn advice(model: &str, pulse_value: &str, reading: &str) -> Result<Advice, Text> {
    advise(Model::named(model).unwrap(), None, pulse_value, reading)
}

fn proposals(model: &str, pulse_value: &str, reading: &str) -> Vec<String> {
    let advice = advice(model, pulse_value, reading).unwrap();
    let line = |settings: pulseconf_core::Settings| {
        let (unit, (up, down)) = (units::name(settings.unit.unwrap()), settings.pulse_value().unwrap());
        format!("{unit} {up}/{down} {}", settings.counter.unwrap())
    };
    advice
        .proposals
        .iter()
        .filter(|proposal| proposal.is_exact)
        .map(|proposal| line(proposal.settings))
        .collect()
}

#[test]
fn the_examples_of_the_manuals_are_among_the_exact_proposals() {
    assert_eq!(proposals("padpuls-m2", "1 Pulse = 10 l", "45120 l"), ["10 l 1/1 4512", "1 l 10/1 45120"]);
    assert_eq!(
        proposals("padpuls-m2", "64 pulses / kWh", "78346 kWh"),
        ["10 Wh 25/16 7834600", "100 Wh 5/32 783460", "1 kWh 1/64 78346"]
    );
    assert_eq!(proposals("padpuls-m1", "64 pulses / kWh", "78346 kWh")[0], "1 Wh 125/8 78346000");
    for model in ["padpuls-m2", "padpuls-m1"] {
        assert_eq!(proposals(model, "1000 pulses / kWh", "112,345 kWh")[0], "1 Wh 1/1 112345");
    }
    assert_eq!(proposals("hydro-port", "1.5 pulses / litre", "10 l")[0], "10 ml 200/3 1000");
}

#[test]
fn room_to_grow_comes_before_resolution() {
    assert_eq!(proposals("padpuls-m2", "64 imp/kWh", "783460 kWh")[0], "100 Wh 5/32 7834600");
    assert_eq!(proposals("padpuls-m2", "10000 imp/kWh", "12 kWh")[0], "1 Wh 1/10 12000");
}

#[test]
fn labels_are_read_in_their_usual_spellings() {
    for (meant, spellings) in [
        (
            "10 l",
            &["10L", "0,01 m³/Imp", "1 imp = 10 l", "10 Liter pro Impuls", "100 Imp./m3", "Iw 0,01 m3"][..],
        ),
        ("10 l", &["1 Imp ≙ 0.010 m^3", "1 pulse/10 litres", "10 l = 1 imp", "K = 10 dm³", ".01 cbm"]),
        ("1 Wh", &["1000 Impulse/kWh", "1 000 imp per kwh", "RL: 1000 i/kWh", "0,001 kWh", "1/1000 kWh"]),
    ] {
        let expected = advice("padpuls-m2", meant, "").unwrap().proposals;
        for spelling in spellings {
            assert_eq!(
                advice("padpuls-m2", spelling, "").map(|advice| advice.proposals).as_ref(),
                Ok(&expected),
                "{spelling}"
            );
        }
    }
    for (reading, litres) in [
        ("45,120 m³", 45_120),
        ("45.120m3", 45_120),
        ("00045,12 m³", 45_120),
        ("45 120 l", 45_120),
        ("1.234,5 m³", 1_234_500),
        ("1,234.500 m³", 1_234_500),
        ("1.234.567 l", 1_234_567),
    ] {
        assert_eq!(proposals("padpuls-m1", "1 l", reading)[0], format!("1 l 1/1 {litres}"), "{reading}");
    }
}

#[test]
fn labels_are_read_as_meters_print_them() {
    for (label, meant) in [
        ("500 Imp./kW·h", "2 Wh"),
        ("S0 1000 imp/kWh", "1 Wh"),
        ("S0: 1000 Imp/kW h", "1 Wh"),
        ("1000 imp/kWh (S0)", "1 Wh"),
        ("1 imp ^= 0,01 m3", "10 l"),
        ("1 Imp ≜ 10 l", "10 l"),
        ("1 Nm³/imp", "1 m³"),
        ("10000 imp/kWh 200/5 A", "4 Wh"),
        ("200/5 A 10000 imp/kWh", "4 Wh"),
        ("200/5A, 10000 imp/kWh", "4 Wh"),
    ] {
        let pulse = advice("padpuls-m2", label, "")
            .map(|advice| advice.proposals[0].settings.pulse().unwrap().to_string());
        assert_eq!(pulse.as_deref(), Ok(meant), "{label}");
    }
    for (label, cause) in [
        ("1 ML/imp", "M is mega"),
        ("10 G", "gallons"),
        ("K=10", "does not say of what"),
        ("10 gal/pulse", "3.785411784 l"),
        ("1 imp = 10 ft³", "cubic feet"),
    ] {
        assert!(advice("padpuls-m2", label, "").unwrap_err().to_string().contains(cause), "{label}");
    }
}

#[test]
fn what_could_be_off_by_a_thousand_is_refused_or_spelt_out() {
    for (pulse_value, reading) in
        [("1.000 imp/kWh", ""), ("10,000 imp/kWh", ""), ("2,500 l", ""), ("1 l", "45.120 l")]
    {
        assert!(advice("padpuls-m2", pulse_value, reading).unwrap_err().to_string().contains("ambiguous"));
    }
    let understood = Text::join(advice("padpuls-m2", "64 imp/kWh", "78.346 kWh").unwrap().understood, " ");
    assert_eq!(
        understood.render(Language::German),
        "Ein Puls ist 0,015625 kWh: 64 Pulse je kWh. Der Zähler steht auf 78,346 kWh: \
         Das Zeichen gilt als Dezimalzeichen, es sind also nicht 78346 kWh."
    );
}

#[test]
fn what_is_no_pulse_value_or_reading_is_refused() {
    for pulse_value in [
        "10",
        "l",
        "imp/kWh",
        "0 l",
        "0 imp/kWh",
        "1/0 l",
        "-1 l",
        "1e3 l",
        "1,2,3 l",
        "10 l 5",
        "1 mwh",
        "1 ml/5000 imp",
    ] {
        assert!(advice("padpuls-m2", pulse_value, "").is_err(), "{pulse_value}");
    }
    for reading in ["45120", "45 kWh", "12 34 l", "99999999999999999999999999 m³"] {
        assert!(advice("padpuls-m2", "1 l", reading).is_err(), "{reading}");
    }
    assert!(advice("hri", "1 l", "").is_err());
}

#[test]
fn nothing_is_rounded_silently() {
    let inexact = advice("padpuls-m2", "1013 imp/kWh", "5 kWh").unwrap();
    assert_eq!(inexact.notes[0].to_string(), "Nothing represents these values exactly on this model.");
    assert!(inexact.proposals.iter().all(|proposal| !proposal.is_exact));
    assert_eq!(inexact.proposals[0].settings.pulse_value(), Some((77, 78)));
    assert_eq!(
        inexact.proposals[0].errors[0].to_string(),
        "Counts ≈0.0000126560 kWh too much per 1000 pulses (≈0.00128205 %)."
    );

    // Its register holds whole pulses.
    let between_pulses = &advice("hydro-port", "10 l", "45.123 m³").unwrap().proposals[0];
    assert!(between_pulses.errors[0].to_string().starts_with("Starts with 0.003 m³ too little"));
    assert_eq!(proposals("padpuls-m2", "10 l", "45.123 m³"), ["1 l 10/1 45123"]);
}

#[test]
fn a_reading_alone_never_changes_what_a_pulse_is_worth() {
    assert_eq!(advice("padpuls-m2", "", "45.12 m³").unwrap().proposals, []);
    let device = Site::new([adapter(mbus_sim::Model::PadPulsM1, 1)]).read("254");
    let held = device.inputs[0].settings;
    let proposed = advise_reading(device.model, &held, "45.12 m³").unwrap().proposals[0].settings;
    assert_eq!(
        (proposed.unit, proposed.pulse_value(), proposed.counter),
        (held.unit, Some((1, 1)), Some(45_120))
    );
    assert!(advise_reading(device.model, &held, "45 kWh").is_err());

    let misfit = advise(device.model, Some(Medium::WATER), "1 kWh", "").unwrap();
    assert_eq!(misfit.notes[0].to_string(), "1 kWh does not fit the medium Water.");
}

/// The simulator's models on which a pulse value can be set.
fn with_pulse_value() -> Vec<mbus_sim::Model> {
    let can =
        |model: &mbus_sim::Model| Site::new([adapter(*model, 1)]).read("254").model.pulse_limits.is_some();
    mbus_sim::Model::ALL.iter().copied().filter(can).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    /// `litres` per `pulses`, from a dial at `start` ml.
    #[test]
    fn what_is_called_exact_counts_exactly_in_the_firmware(
        model in prop::sample::select(with_pulse_value()),
        litres in prop::sample::select(&[1u128, 2, 3, 5, 10, 25, 99, 100, 250, 1000][..]),
        pulses in prop::sample::select(&[1u128, 2, 3, 4, 7, 10, 64, 127, 256, 1000][..]),
        start in (0..5000u128, 0..7u32).prop_map(|(digits, zeros)| digits * 10u128.pow(zeros)),
    ) {
        let known = Site::new([adapter(model, 1)]).read("254").model;
        let Ok(advice) = advise(known, None, &format!("{pulses} imp = {litres} l"), &format!("{start} ml")) else {
            return Err(TestCaseError::reject("beyond the model"));
        };
        for proposal in advice.proposals {
            let site = Site::new([adapter(model, 1)]);
            site.session().write(&site.read("254"), 1, &proposal.settings, Verify::Always).unwrap();
            prop_assert_eq!(proposal.is_exact, proposal.errors.is_empty());
            let Some((Dimension::Volume, 1, exponent)) = proposal.settings.unit.unwrap().size() else { panic!() };
            let (unit, mut firmware) = (10u128.pow((exponent + 6) as u32), site.adapters().next().unwrap());
            let range = u128::from(known.max_counter) + 1;
            for counted in (0..600).filter(|_| proposal.is_exact) {
                let expected = (start * pulses + counted * litres * 1000) / (pulses * unit) % range;
                prop_assert_eq!(u128::from(firmware.shown(&firmware.inputs()[0])), expected);
                firmware.pulse(0);
            }
        }
    }

    #[test]
    fn no_text_panics(pulse_value in "([0-9]{1,45}|[.,/= ³’ä]|imp|m3|kWh|l){0,6}", reading in "[0-9.,' ]{0,45}(m³|GWh|\\PC)?") {
        for model in Model::all() {
            let proposals = advise(model, None, &pulse_value, &reading).unwrap_or_default().proposals;
            prop_assert!(proposals.iter().flat_map(|proposal| proposal.settings.values()).all(|value| model.check(value).is_ok()));
        }
    }
}
