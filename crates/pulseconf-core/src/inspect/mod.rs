//! Says what telegrams mean: as values, in one line, or byte by byte. Also finds them in text.

mod explain;
mod family;
mod find;
pub(crate) mod frame;
mod hex;
mod log;
mod maker;
mod phrase;
pub(crate) mod profile;
mod record;
mod summary;
mod telegram;
mod words;

pub use explain::{Field, explain};
pub use find::{Found, find_telegrams};
pub use hex::{complete, parse_hex};
pub(crate) use log::TITLE as LOG_TITLE;
pub use log::{entry_meaning, log_line, write_log};
pub use maker::maker;
pub use record::RecordView;
pub use summary::summary;
pub use telegram::Telegram;
pub use words::status;

pub use crate::values::medium::name as medium;
