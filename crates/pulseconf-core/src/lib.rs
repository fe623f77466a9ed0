//! The technician's work, without a user interface: reading devices, checking and writing sheets,
//! plans and exports. The window and the command line are thin layers over this crate.
//!
//! A [`Session`] reads a [`Device`], whose [`Model`] says which [`Field`]s it has. [`Device::prepare`]
//! turns wanted [`Settings`] into telegrams, and [`Session::write`] sends and verifies them.

pub mod assistant;
pub mod backup;
pub mod bus;
mod compare;
mod device;
mod driver;
pub mod encoding;
mod error;
mod field;
pub mod folders;
pub mod inspect;
pub mod journal;
mod model;
mod months;
mod parse;
pub mod plan;
mod prepare;
pub mod report;
mod session;
mod settings;
mod sheet;
pub mod spreadsheet;
mod text;
pub mod units;

pub use device::{Device, Input};
pub use error::{Error, ErrorKind, Remark, Result};
pub use field::{Field, Value};
pub use model::{Model, PulseLimits, Scope, Wiring};
pub use months::Month;
pub use parse::parse_address;
pub use prepare::Prepared;
pub use session::{Done, Session, Subcode, Verify};
pub use settings::Settings;
pub use sheet::{Review, Sheet};
pub use text::{Language, Text};
