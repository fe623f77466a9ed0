//! The unit of a pulse counter: one VIF without extensions.

/// What a counter adds up, and so its base unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dimension {
    /// Energy in Wh.
    WattHours,
    /// Energy in J.
    Joules,
    /// Volume in m³.
    Volume,
    /// Mass in kg.
    Mass,
    /// Time in s.
    Time,
    /// Units of a heat cost allocator.
    Allocation,
}

/// A counter's VIF. A device may hold any; [`Unit::all`] are the ones that make sense.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit(u8);

/// One entry for each block of eight VIFs: the dimension, the power of ten of the block's first VIF, and
/// the symbols, each of which serves three VIFs (1, 10 and 100 of it).
const DECIMAL: [(Dimension, i8, [&str; 3]); 4] = [
    (Dimension::WattHours, -3, ["mWh", "Wh", "kWh"]),
    (Dimension::Joules, 0, ["J", "kJ", "MJ"]),
    (Dimension::Volume, -6, ["ml", "l", "m³"]),
    (Dimension::Mass, -3, ["g", "kg", "t"]),
];
const TIMES: [(u32, &str); 4] = [(1, "s"), (60, "min"), (3600, "h"), (86_400, "d")];
const ALLOCATION: u8 = 0x6E;

impl Unit {
    /// 1 kWh.
    pub const KILOWATT_HOUR: Self = Self(0x06);
    /// 1 l.
    pub const LITRE: Self = Self(0x13);
    /// 1 m³.
    pub const CUBIC_METRE: Self = Self(0x16);

    /// `None` for a VIF that is extended, or that marks a date, an address or another table.
    pub const fn from_vif(vif: u8) -> Option<Self> {
        match vif {
            0x6C | 0x6D | 0x78.. => None,
            _ => Some(Self(vif)),
        }
    }

    /// The VIF.
    pub const fn vif(self) -> u8 {
        self.0
    }

    /// Every unit that pulses can add up to: energy, volume, mass, on time, operating time, allocation.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..=ALLOCATION).map(Self).filter(|unit| unit.size().is_some())
    }

    /// One unit as `(dimension, factor, exponent)`: factor × 10^exponent base units.
    pub fn size(self) -> Option<(Dimension, u32, i8)> {
        self.describe().map(|(dimension, factor, exponent, ..)| (dimension, factor, exponent))
    }

    /// One unit as it is printed on a meter: `(10, "l")`.
    pub fn label(self) -> Option<(u8, &'static str)> {
        self.describe().map(|(.., count, symbol)| (count, symbol))
    }

    fn describe(self) -> Option<(Dimension, u32, i8, u8, &'static str)> {
        let step = self.0 & 7;
        match self.0 {
            0x20..=0x27 => {
                let (seconds, symbol) = TIMES.get(usize::from(step & 3))?;
                Some((Dimension::Time, *seconds, 0, 1, symbol))
            }
            ALLOCATION => Some((Dimension::Allocation, 1, 0, 1, "HCA")),
            vif => {
                let (dimension, exponent, symbols) = DECIMAL.get(usize::from(vif >> 3))?;
                let symbol = symbols.get(usize::from(step / 3))?;
                Some((*dimension, 1, exponent + step as i8, 10u8.pow(u32::from(step % 3)), symbol))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_and_sizes_follow_the_vif_table() {
        for (vif, label, size) in [
            (0x00, (1, "mWh"), (Dimension::WattHours, 1, -3)),
            (0x07, (10, "kWh"), (Dimension::WattHours, 1, 4)),
            (0x0E, (1, "MJ"), (Dimension::Joules, 1, 6)),
            (0x14, (10, "l"), (Dimension::Volume, 1, -2)),
            (0x16, (1, "m³"), (Dimension::Volume, 1, 0)),
            (0x1D, (100, "kg"), (Dimension::Mass, 1, 2)),
            (0x26, (1, "h"), (Dimension::Time, 3600, 0)),
        ] {
            assert_eq!((Unit(vif).label(), Unit(vif).size()), (Some(label), Some(size)));
        }
        assert_eq!(Unit::all().count(), 41);
    }
}
