//! M-Bus telegrams to values and back (EN 13757-2 and -3).
//!
//! The master builds a telegram with the same code that the firmware parses it with. Nothing here
//! allocates, does I/O or panics, whatever bytes it is given.
#![cfg_attr(not(test), no_std)]
#![warn(clippy::indexing_slicing)]

mod address;
mod baud;
mod date;
mod decimal;
mod deframer;
pub mod family;
mod frame;
mod header;
mod maker;
mod medium;
mod number;
pub mod record;
mod request;
mod unit;
mod user_data;

pub use address::{Address, BadAddress, Id, Manufacturer, PrimaryAddress, SecondaryAddress, Selection};
pub use baud::Baud;
pub use date::{Date, DateTime, Time};
pub use decimal::Decimal;
pub use deframer::{Deframer, Piece, Pieces};
pub use frame::{Control, Frame, FrameBuf, FrameError, Hex, ci};
pub use header::{Header, Response};
pub use medium::Medium;
pub use number::{Bcd, Binary, PulseValue};
pub use request::{Payload, Request};
pub use unit::{Dimension, Unit};
pub use user_data::{Content, ShortHeader, UserData};

#[cfg(test)]
fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}
