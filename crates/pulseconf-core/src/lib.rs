//! The technician's work, without a user interface: reading devices, checking and writing sheets,
//! plans and exports. The window and the command line are thin layers over this crate.
//!
//! A [`Session`] reads a [`Device`], whose [`Model`] says which [`Field`]s it has. [`Device::prepare`]
//! turns wanted [`Settings`] into telegrams, and [`Session::write`] sends and verifies them.
//!
//! Each folder is a floor, and imports only from those below it. From the top: the jobs (`apply`, `check`, `readout`,
//! `backup`, `report`, `line_test`), `site`, `plan` and `bus`, `session`, `device`, `inspect`, `values`, `files` and `text`. The paths here are for
//! other crates; inside, a module is imported by its own path.

mod apply;
pub mod backup;
pub mod bus;
pub mod check;
mod compat;
mod device;
mod files;
pub mod inspect;
#[doc(hidden)]
pub mod internal;
pub mod line_test;
mod overview;
pub mod plan;
mod readout;
mod recognise;
pub mod report;
mod session;
mod site;
mod text;
mod values;

pub use device::finding::{Finding, FindingKind};
pub use device::input::Input;
pub use device::model::{Model, PulseLimits, Scope, Wiring};
pub use device::prepare::Prepared;
pub use device::records::Record;
pub use device::sheet::{Review, Sheet};
pub use device::{Device, assistant};
pub use files::{encoding, folders, output, spreadsheet};
pub use session::diagnosis::{Diagnosis, NextStep};
pub use session::order::Order;
pub use session::{Done, Session, Subcode, Verify, journal};
pub use text::error::{Error, ErrorKind, Result};
pub use text::{Language, Text};
pub use values::exchanged::Exchanged;
pub use values::field::{Field, Value};
pub use values::month::Month;
pub use values::parse::parse_address;
pub use values::remark::Remark;
pub use values::settings::Settings;
pub use values::units;
