//! Other makers' meters beside an adapter. They are of no real make, and have the habits of real ones.

use mbus_proto::family::standard::ClockForm;
use mbus_proto::{Date, DateTime, Manufacturer, Medium, SecondaryAddress};
use pulseconf_firmware::Model;

use super::{id, installed, now};
use crate::{Meter, Slave};

/// The heat used in each month from January, in kWh.
const HEAT: [u16; 12] = [1480, 1290, 1010, 620, 270, 110, 90, 95, 240, 640, 1050, 1390];
/// The heat meter's count at the start of this month, in kWh.
const HEAT_COUNT: u32 = 28_410;

pub(super) fn site() -> Option<Vec<Slave>> {
    let now = now()?;
    Some(vec![
        installed(Model::PadPulsM2, 12_345_678, 1),
        heat(now)?.into(),
        electricity(now).into(),
        water(now)?.into(),
    ])
}

fn meter(primary: u8, number: u32, medium: Medium, telegrams: &[&[Vec<u8>]]) -> Meter {
    let manufacturer = Manufacturer::from_code("SIM").unwrap_or(Manufacturer::REL);
    let telegrams: Vec<Vec<u8>> = telegrams.iter().map(|records| records.concat()).collect();
    let telegrams: Vec<&[u8]> = telegrams.iter().map(Vec::as_slice).collect();
    Meter::new(primary, SecondaryAddress { id: id(number), manufacturer, version: 1, medium }, &telegrams)
}

fn count(key: &[u8], count: u32) -> Vec<u8> {
    [key, &count.to_le_bytes()].concat()
}

fn date(key: &[u8], date: Date) -> Vec<u8> {
    [key, &date.emit()].concat()
}

/// With water meters on its two pulse inputs, the last New Year's Eve as its due date, and 14 months.
fn heat(now: DateTime) -> Option<Meter> {
    let today = now.date();
    let month = usize::from(today.month()) - 1;
    let this_year: u32 = HEAT[..month].iter().copied().map(u32::from).sum();
    let energy = HEAT_COUNT + u32::from(HEAT[month]) * u32::from(today.day()) / 32;
    let present = [
        count(&[0x04, 0x06], energy),            // in kWh
        count(&[0x04, 0x14], 115_162),           // its own volume, in 10 l
        count(&[0x84, 0x40, 0x14], 21_437),      // subunit 1
        count(&[0x84, 0x80, 0x40, 0x14], 8_652), // subunit 2
        vec![0x02, 0x5A, 0xAC, 0x02],            // flow at 68.4 °C
        vec![0x02, 0x5E, 0xD7, 0x01],            // return at 47.1 °C
        date(&[0x42, 0x6C], Date::new(today.year() - 1, 12, 31)?),
        count(&[0x44, 0x06], HEAT_COUNT - this_year),
        count(&[0x44, 0x14], 88_872),
        count(&[0xC4, 0x40, 0x14], 17_210),
        count(&[0xC4, 0x80, 0x40, 0x14], 6_980),
    ];
    let used = HEAT.iter().rev().cycle().skip(12 - month).take(13).flat_map(|used| used.to_le_bytes());
    let months = [
        date(&[0x82, 0x04, 0x6C], Date::new(today.year(), today.month(), 1)?),
        count(&[0x84, 0x04, 0x06], HEAT_COUNT),
        // An inverse profile of 13 increments of two bytes, a month apart.
        [0x8D, 0x04, 0x86, 0x13, 2 + 13 * 2, 0x72, 0xFE].into_iter().chain(used).collect(),
    ];
    Some(meter(3, 66_104_301, Medium(0x04), &[&present, &months]).with_clock(0, ClockForm::TypeF, now))
}

/// Two tariffs and no total, in 10 Wh, each with a copy in storage 2 that its user can reset.
fn electricity(now: DateTime) -> Meter {
    let counts = [
        count(&[0x84, 0x10, 0x04], 1_284_056),
        count(&[0x84, 0x11, 0x04], 31_207),
        count(&[0x84, 0x20, 0x04], 473_912),
        count(&[0x84, 0x21, 0x04], 11_480),
    ];
    let power = [count(&[0x04, 0x2B], 1_840)];
    meter(4, 77_200_402, Medium::ELECTRICITY, &[&counts, &power]).with_clock(1, ClockForm::Bcd, now)
}

/// Its clock is a year behind.
fn water(now: DateTime) -> Option<Meter> {
    let then = DateTime::new(Date::new(now.date().year() - 1, now.date().month(), 1)?, 9, 0)?;
    let volume = [count(&[0x04, 0x13], 312_480)];
    Some(meter(5, 88_300_503, Medium::WATER, &[&volume]).with_clock(0, ClockForm::TypeF, then))
}
