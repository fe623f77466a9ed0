//! What a meter counts, as opposed to what it measures.

/// A quantity that only grows, and is billed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it")]
pub enum Count {
    Energy,
    Volume,
    Mass,
    /// The units of a heat cost allocator.
    Allocation,
    ReactiveEnergy,
    ApparentEnergy,
}

/// Which part of the flow a [`Count`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// The record does not say.
    Both,
    /// At base conditions (VIFE 3E).
    Corrected,
    /// VIFE 3B.
    Forward,
    /// At the conditions in the meter (VIFE 3A).
    Uncorrected,
    /// VIFE 3C.
    Backward,
}
