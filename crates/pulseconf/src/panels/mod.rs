//! The parts of the window that surround the tabs.

pub mod log;
pub mod side;
pub mod status;
pub mod top_bar;
