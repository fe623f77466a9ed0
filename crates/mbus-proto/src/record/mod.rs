//! Data records: where each one starts and ends, and what it means.

mod count;
mod extension;
pub(crate) mod fixed;
mod profile;
mod quantity;
mod reading;
mod split;
mod table;
mod value;

pub use count::{Count, Direction};
#[doc(hidden)]
pub use profile::{Point, Profile};
pub use reading::{Dialect, Function, Reading, Symbol};
pub use split::{Record, Records, SplitError};
pub use value::{Bytes, Problem, Value};

/// The bit of a DIF, VIF or extension that announces a further extension.
pub(crate) const EXTENSION: u8 = 0x80;
