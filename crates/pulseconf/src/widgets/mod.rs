//! The controls and layouts that all screens are built from.
//!
//! A control is made from the id of a message. The message is its label and accessible name, with `&`
//! before its Alt letter, and the message `<id>-tip` is its tooltip.

mod chooser;
mod control;
pub mod filter;
mod inspector;
pub mod item;
mod layout;
mod list;
pub mod order;
mod plot;
mod table;

pub use chooser::Chooser;
pub use control::{Control, entered, focus_ring, has_mnemonics};
pub use inspector::Inspector;
pub use layout::{card, claim_page_keys, columns, facts, fill, note, reserve, scroll, scroll_beyond};
pub use list::{Line, List};
pub use plot::{marks, plot, up_to};
pub use table::Table;
