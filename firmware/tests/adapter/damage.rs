//! Inputs that answer with values out of range.

use mbus_proto::family::m2::Command;
use mbus_proto::family::{Damage, hri, hydro, m1, m2 as relay};
use pulseconf_firmware::OutOfRange;

use super::*;

fn damage([unit, counter, due_counter, numerator, denominator]: [bool; 5]) -> Damage {
    let mut damage = Damage::default();
    (damage.unit, damage.counter, damage.due_counter) = (unit, counter, due_counter);
    (damage.numerator, damage.denominator) = (numerator, denominator);
    damage
}

/// What a master finds in the last input.
fn found(adapter: &mut Adapter) -> Damage {
    let last = adapter.inputs().len() as u8 - 1;
    tell(adapter, &Command::SelectPort(last).emit(254));
    let response = read(adapter, 254);
    (relay::Answer::salvage(&response).map(|(_, damage)| damage))
        .or_else(|| Some(m1::Answer::salvage(&response)?.1))
        .or_else(|| Some(hri::Answer::salvage(&response)?.1))
        .or_else(|| {
            hydro::Answer::salvage(&response).filter(|(_, [first, _])| !first.any()).map(|it| it.1[1])
        })
        .unwrap()
}

#[test]
fn a_master_finds_just_the_fields_that_were_damaged() {
    let possible = Model::ALL.iter().map(|&model| {
        let fields = (0..5).map(|field| damage(std::array::from_fn(|index| index == field)));
        let shows = |damage: &Damage| {
            let mut adapter = new(model);
            let taken = adapter.damage(model.inputs() - 1, *damage).is_ok();
            assert_eq!(found(&mut adapter), if taken { *damage } else { Damage::default() }, "{model:?}");
            taken
        };
        fields.filter(shows).count()
    });
    assert_eq!(possible.collect::<Vec<_>>(), [4, 4, 3, 4, 4, 2, 4]);
    assert_eq!(new(Model::PadPulsM2).damage(2, Damage::default()), Err(OutOfRange));
}

#[test]
fn an_m2_is_repaired_field_by_field() {
    let mut adapter = new(Model::PadPulsM2V42);
    adapter.damage(1, damage([true, true, true, true, false])).unwrap();
    tell(&mut adapter, &snd_ud(0x51, "01 7F 01 0F 41 01 01"));
    tell(&mut adapter, &snd_ud(0x50, "30"));
    assert_eq!(found(&mut adapter), damage([true, true, true, false, false]));
    assert_eq!(relay::Long::parse(&read(&mut adapter, 254)).unwrap().error_flags, Some(1));
    let counter = "01 7F 01 01 7A 06 07 79 78 56 34 12 AC 48 42 07 0C 13 07 00 00 00 0F 41 25 00";
    tell(&mut adapter, &snd_ud(0x51, counter));
    assert_eq!(found(&mut adapter), damage([false, false, true, false, false]));
    tell(&mut adapter, &Request::Freeze.emit(254));
    assert_eq!(found(&mut adapter), Damage::default());
}

#[test]
fn a_marker_repairs_nothing() {
    let mut port = new(Model::HydroPort);
    port.damage(1, damage([false, true, false, true, true])).unwrap();
    let mut config = hydro::Config::UNCHANGED;
    config.inputs[1].as_mut().unwrap().raw = hydro::Counter::new(3);
    tell(&mut port, &config.emit(254));
    assert_eq!(found(&mut port), damage([false, false, false, true, true]));
    config.inputs[1].as_mut().unwrap().pulse_value = Some(hydro::PulseValue::ONE);
    tell(&mut port, &config.emit(254));
    assert_eq!(found(&mut port), Damage::default());
}

#[test]
fn a_whole_configuration_repairs_an_m1() {
    let mut adapter = new(Model::PadPulsM1);
    adapter.damage(0, damage([true, true, false, false, true])).unwrap();
    tell(&mut adapter, &frame(single::M1_CONFIG));
    assert_eq!(found(&mut adapter), Damage::default());
}
