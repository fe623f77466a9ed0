//! The combinable VIFEs, which scale a value or change its meaning.

use super::quantity::{MAKERS, RESERVED, SECONDS, Scale};
use super::table::Table;
use super::{Direction, EXTENSION};
use Effect::{Becomes, Error, Flag, Flows, Future, Makers, Names, NonMetric, Per, Ten, Unsigned};

/// What a VIFE does besides naming.
#[derive(Clone, Copy)]
pub(super) enum Effect {
    /// Nothing.
    Names,
    /// A count is of this part of the flow.
    Flows(Direction),
    /// The value is yet to come.
    Future,
    /// Adds this to the unit.
    Per(&'static str),
    /// Multiplies by this power of ten, and each further code by one more.
    Ten(i8),
    /// The data is no longer the quantity, but a date, duration or count that concerns it.
    Becomes(Scale),
    /// The unit is the VIF's American counterpart.
    NonMetric,
    /// The meter has no value, for the reason with this code.
    Error,
    /// The meter has a value, and doubts it for the reason with this code.
    Flag,
    /// An integer has no sign.
    Unsigned,
    /// The remaining VIFEs are the maker's.
    Makers,
}

const DATE: Effect = Becomes(Scale::Date);
const DURATION: Effect = Becomes(SECONDS);
/// The name of a VIFE that leaves the meaning as it is.
const SILENT: &str = "";

/// What codes 00 to 0F mean when the master sends them.
static ACTIONS: Table<Effect> = Table::new(&[
    (0x00, 0x00, SILENT, Names),
    (0x01, 0x01, "add", Names),
    (0x02, 0x02, "subtract", Names),
    (0x03, 0x03, "set-bits", Names),
    (0x04, 0x04, "mask-bits", Names),
    (0x05, 0x05, "toggle-bits", Names),
    (0x06, 0x06, "clear-bits", Names),
    (0x07, 0x07, "clear", Names),
    (0x08, 0x08, "add-entry", Names),
    (0x09, 0x09, "delete-entry", Names),
    (0x0A, 0x0A, "delayed", Names),
    (0x0B, 0x0B, "freeze", Names),
    (0x0C, 0x0C, "add-to-readout", Names),
    (0x0D, 0x0D, "remove-from-readout", Names),
]);

static COMBINABLE: Table<Effect> = Table::new(&[
    (0x00, 0x00, SILENT, Names),
    (0x01, 0x0F, SILENT, Error),
    (0x12, 0x12, "average", Names),
    (0x13, 0x13, "inverse-compact-profile", Becomes(Scale::Opaque)),
    (0x14, 0x14, "relative-deviation", Names),
    (0x15, 0x15, SILENT, Error),
    (0x16, 0x18, SILENT, Flag),
    (0x19, 0x1C, SILENT, Error),
    (0x1D, 0x1D, SILENT, Names),
    (0x1E, 0x1E, "compact-profile-with-registers", Becomes(Scale::Opaque)),
    (0x1F, 0x1F, "compact-profile", Becomes(Scale::Opaque)),
    (0x20, 0x20, "per-second", Per("/s")),
    (0x21, 0x21, "per-minute", Per("/min")),
    (0x22, 0x22, "per-hour", Per("/h")),
    (0x23, 0x23, "per-day", Per("/d")),
    (0x24, 0x24, "per-week", Per("/week")),
    (0x25, 0x25, "per-month", Per("/month")),
    (0x26, 0x26, "per-year", Per("/year")),
    (0x27, 0x27, "per-revolution", Names),
    (0x28, 0x28, "per-input-pulse", Names),
    (0x29, 0x29, "per-input-pulse-on-channel-1", Names),
    (0x2A, 0x2A, "per-output-pulse", Names),
    (0x2B, 0x2B, "per-output-pulse-on-channel-1", Names),
    (0x2C, 0x2C, "per-volume", Per("/l")),
    (0x2D, 0x2D, "per-volume", Per("/m³")),
    (0x2E, 0x2E, "per-mass", Per("/kg")),
    (0x2F, 0x2F, "per-kelvin", Per("/K")),
    (0x30, 0x30, "per-energy", Per("/kWh")),
    (0x31, 0x31, "per-energy", Per("/GJ")),
    (0x32, 0x32, "per-power", Per("/kW")),
    (0x33, 0x33, "per-kelvin-and-volume", Per("/(K·l)")),
    (0x34, 0x34, "per-volt", Per("/V")),
    (0x35, 0x35, "per-ampere", Per("/A")),
    (0x36, 0x36, "times-seconds", Per("·s")),
    (0x37, 0x37, "times-seconds-per-volt", Per("·s/V")),
    (0x38, 0x38, "times-seconds-per-ampere", Per("·s/A")),
    (0x39, 0x39, "start-date", DATE),
    (0x3A, 0x3A, "uncorrected", Flows(Direction::Uncorrected)),
    (0x3B, 0x3B, "forward-only", Flows(Direction::Forward)),
    (0x3C, 0x3C, "backward-only", Flows(Direction::Backward)),
    (0x3D, 0x3D, "non-metric", NonMetric),
    (0x3E, 0x3E, "at-base-conditions", Flows(Direction::Corrected)),
    (0x3F, 0x3F, "obis-code", Becomes(Scale::Opaque)),
    (0x40, 0x40, "lower-limit", Names),
    (0x41, 0x41, "times-below-limit", Becomes(Scale::Unsigned)),
    (0x42, 0x42, "begin-of-first-time-below-limit", DATE),
    (0x43, 0x43, "end-of-first-time-below-limit", DATE),
    (0x46, 0x46, "begin-of-last-time-below-limit", DATE),
    (0x47, 0x47, "end-of-last-time-below-limit", DATE),
    (0x48, 0x48, "upper-limit", Names),
    (0x49, 0x49, "times-above-limit", Becomes(Scale::Unsigned)),
    (0x4A, 0x4A, "begin-of-first-time-above-limit", DATE),
    (0x4B, 0x4B, "end-of-first-time-above-limit", DATE),
    (0x4E, 0x4E, "begin-of-last-time-above-limit", DATE),
    (0x4F, 0x4F, "end-of-last-time-above-limit", DATE),
    (0x50, 0x53, "duration-of-first-time-below-limit", DURATION),
    (0x54, 0x57, "duration-of-last-time-below-limit", DURATION),
    (0x58, 0x5B, "duration-of-first-time-above-limit", DURATION),
    (0x5C, 0x5F, "duration-of-last-time-above-limit", DURATION),
    (0x60, 0x63, "duration-of-first", DURATION),
    (0x64, 0x67, "duration-of-last", DURATION),
    (0x68, 0x68, "while-below-limit", Names),
    (0x69, 0x69, "leakage", Names),
    (0x6A, 0x6A, "begin-of-first", DATE),
    (0x6B, 0x6B, "end-of-first", DATE),
    (0x6C, 0x6C, "while-above-limit", Names),
    (0x6D, 0x6D, "overflow", Names),
    (0x6E, 0x6E, "begin-of-last", DATE),
    (0x6F, 0x6F, "end-of-last", DATE),
    (0x70, 0x77, SILENT, Ten(-6)),
    (0x78, 0x7B, "additive-correction", Ten(-3)),
    (0x7D, 0x7D, SILENT, Ten(3)),
    (0x7E, 0x7E, "future", Future),
    (0x7F, 0x7F, MAKERS, Makers),
]);

/// The codes that follow the VIFE FC.
static FURTHER: Table<Effect> = Table::new(&[
    (0x01, 0x01, "phase-l1", Names),
    (0x02, 0x02, "phase-l2", Names),
    (0x03, 0x03, "phase-l3", Names),
    (0x04, 0x04, "neutral", Names),
    (0x05, 0x05, "l1-to-l2", Names),
    (0x06, 0x06, "l2-to-l3", Names),
    (0x07, 0x07, "l3-to-l1", Names),
    (0x08, 0x08, "quadrant-1", Names),
    (0x09, 0x09, "quadrant-2", Names),
    (0x0A, 0x0A, "quadrant-3", Names),
    (0x0B, 0x0B, "quadrant-4", Names),
    (0x0C, 0x0C, "import-minus-export", Names),
    (0x0E, 0x0E, "second-sensor", Names),
    (0x0F, 0x0F, "higher-resolution", Names),
    (0x10, 0x10, "both-directions", Flows(Direction::Both)),
    (0x11, 0x11, "unsigned", Unsigned),
    (0x12, 0x12, "bit-field", Becomes(Scale::Unsigned)),
    (0x13, 0x13, "end-date", DATE),
    (0x14, 0x14, "to-the-meter", Names),
    (0x15, 0x15, "from-the-meter", Names),
]);

/// One VIFE, or FC with the one behind it.
pub(super) struct Extension {
    /// `None` if the meaning stays as it is.
    pub name: Option<&'static str>,
    pub effect: Effect,
    pub code: u8,
    /// The code minus the first code of its table row.
    pub step: u8,
}

/// A chain of combinable VIFEs, up to the one that hands over to the maker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Extensions<'a> {
    pub rest: &'a [u8],
    pub from_master: bool,
}

impl Iterator for Extensions<'_> {
    type Item = Extension;

    fn next(&mut self) -> Option<Extension> {
        let (table, code, rest) = match *self.rest {
            [] => return None,
            [0xFC, code, ref rest @ ..] => (&FURTHER, code, rest),
            [code @ (0x00..=0x0F | 0x80..=0x8F), ref rest @ ..] if self.from_master => (&ACTIONS, code, rest),
            [code, ref rest @ ..] => (&COMBINABLE, code, rest),
        };
        let (name, effect, step) = table.get(code).unwrap_or((RESERVED, Names, 0));
        self.rest = if matches!(effect, Makers) { &[] } else { rest };
        Some(Extension { name: (name != SILENT).then_some(name), effect, code: code & !EXTENSION, step })
    }
}
