//! One pulse input: its addresses, its scale and its counters.

use mbus_proto::{Bcd, Id, Medium, PrimaryAddress, SecondaryAddress, Unit};

use crate::model::{Family, Model};

/// What an adapter holds for one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The primary address. Both inputs of a HYDRO-PORT or IZAR have the same.
    pub primary: PrimaryAddress,
    /// The identification number.
    pub id: Id,
    /// What the meter measures.
    pub medium: Medium,
    /// The unit of both counters.
    pub unit: Unit,
    /// The register. A HYDRO-PORT or IZAR holds raw pulses here: see [`crate::Adapter::shown`].
    pub counter: u64,
    /// The count on the last due date.
    pub due_counter: u64,
    /// A pulse is worth `numerator ÷ denominator` units.
    pub numerator: u16,
    /// See `numerator`.
    pub denominator: u16,
    /// What has been counted beyond `counter`, in units of `1 ÷ denominator`.
    pub(crate) remainder: u16,
}

impl Input {
    /// Input `index` as it leaves the factory. IDs count up from `first_id`.
    pub(crate) fn new(model: Model, first_id: Id, index: usize) -> Self {
        let id = match Bcd::parse(first_id.0.to_le_bytes()) {
            Some(number) => u32::from_le_bytes(Bcd::wrapping(number.get() + index as u64).emit()),
            None => first_id.0.wrapping_add(index as u32),
        };
        let (primary, medium, unit) = match (model.family(), index) {
            (Family::Hydro, 0) => (1, Medium::ELECTRICITY, Unit::KILOWATT_HOUR),
            (Family::Hydro, _) => (1, Medium::WATER, Unit::CUBIC_METRE),
            _ if model.is_version_42() => (0, Medium(0), Unit::from_vif(0).unwrap_or(Unit::LITRE)),
            _ => (0, Medium::WATER, Unit::LITRE),
        };
        Self {
            primary: PrimaryAddress::new(primary).unwrap_or_default(),
            id: Id(id),
            medium,
            unit,
            counter: 0,
            due_counter: 0,
            numerator: 1,
            denominator: 1,
            remainder: 0,
        }
    }

    /// Takes ID and medium. Maker and version are not the master's to set.
    pub(crate) fn identify_as(&mut self, address: SecondaryAddress) {
        (self.id, self.medium) = (address.id, address.medium);
    }

    /// Takes new values. The fraction of a unit counted so far survives unless the reading was replaced.
    pub(crate) fn replace(&mut self, new: Self) {
        let same_reading = (new.counter, new.unit) == (self.counter, self.unit);
        let parts = if same_reading { u32::from(self.remainder) * u32::from(new.denominator) } else { 0 };
        *self = Self { remainder: parts.checked_div(self.denominator.into()).unwrap_or(0) as u16, ..new };
    }

    /// Counts one pulse.
    pub(crate) fn count(&mut self, model: Model) {
        let mut units = 1;
        if model.family() != Family::Hydro {
            let parts = self.remainder + self.numerator;
            units = parts.checked_div(self.denominator).unwrap_or(0);
            self.remainder = parts - units * self.denominator;
        }
        let sum = self.counter + u64::from(units);
        self.counter = sum.checked_sub(model.max_counter() + 1).unwrap_or(sum);
    }
}
