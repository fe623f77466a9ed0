//! An adapter with a value out of range.

use mbus_proto::family::Damage;
use mbus_sim::Model;
use pulseconf_core::Field;
use serde_json::json;

use crate::{Bench, assert_says};

fn damaged(model: Model, field: Field) -> Bench {
    let mut damage = Damage::default();
    (damage.numerator, damage.counter) = (field == Field::Numerator, field == Field::Counter);
    let bench = Bench::with(model);
    bench.bus.with_adapter(0, |adapter| adapter.damage(0, damage).unwrap());
    bench
}

#[test]
fn it_keeps_its_sheet_and_is_repaired_by_a_write() {
    for (model, field, repair) in [
        (Model::PadPulsM2, Field::Numerator, "numerator=10"),
        (Model::PadPulsM2V42, Field::Counter, "counter=0"),
        (Model::PadPulsM4, Field::Counter, "counter=12"),
        (Model::PadPulsM1, Field::Counter, "counter=12"),
        (Model::HydroPort, Field::Counter, "counter=12"),
        (Model::IzarPort, Field::Counter, "counter=12"),
        (Model::HydroPort, Field::Numerator, "numerator=2, counter=12"),
    ] {
        let mut bench = damaged(model, field);
        let device = bench.read("254");
        let input = &device.inputs[0];
        assert_eq!(
            (device.pulse_inputs().len(), input.settings.get(field)),
            (model.inputs(), None),
            "{model:?}"
        );
        assert_eq!(
            (input.shown(field).to_string(), &json!(input)["unreadable"]),
            ("unreadable".into(), &json!([field.name()]))
        );
        assert_eq!(bench.write("254", 1, repair).unwrap().device.inputs[0].damage(), None, "{model:?}");
    }
}

#[test]
fn no_value_is_made_up_for_it() {
    for (model, field, values) in [
        (Model::PadPulsM2, Field::Numerator, "primary=5"),
        (Model::PadPulsM1, Field::Counter, "primary=5"),
        (Model::IzarPort, Field::Counter, "primary=5"),
        (Model::HydroPort, Field::Numerator, "numerator=2"),
    ] {
        let mut bench = damaged(model, field);
        assert_says(bench.write("254", 1, values).unwrap_err(), "unreadable");
        assert!(bench.writes().is_empty());
    }
}
