//! What only the window and the command line use. It is no part of the released API, and may change at any time.

pub use crate::apply::scope::Run;
pub use crate::backup::replace::Replacement;
pub use crate::device::months::MonthTable;
pub use crate::files::overwrite::{InTheWay, OverwritePolicy};
pub use crate::overview::{Line, News, Overview, Write};
pub use crate::readout::rounds::Stopwatch;
pub use crate::readout::rounds_file::RoundsKeeper;
pub use crate::session::awake::Awake;
pub use crate::session::edits::Edits;
pub use crate::session::exchange_form::ExchangeForm;
pub use crate::session::line::line_notes;
pub use crate::site::events::{Event, Events};
pub use crate::site::folder::{Folder, NewList, NewSite};
pub use crate::values::request::ReadRequest;
