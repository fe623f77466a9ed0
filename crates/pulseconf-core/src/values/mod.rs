//! Fields, settings, units and media, and how people type them.

pub(crate) mod clock;
pub(crate) mod exchanged;
pub(crate) mod field;
pub(crate) mod medium;
pub(crate) mod month;
pub(crate) mod parse;
pub(crate) mod register;
pub(crate) mod remark;
pub(crate) mod request;
pub(crate) mod settings;
pub(crate) mod typed;
pub mod units;
