//! The paths under which released programs know items that live on a higher floor.

pub(crate) mod plan {
    pub use crate::apply::Survey;
    pub use crate::apply::advisor::{Advisor, Hints};
    pub use crate::readout::rounds::{Clock, Rounds, RoundsFile};
    pub use crate::readout::source::Roster;
    pub use crate::site::Reached;
}

pub(crate) mod bus {
    pub use crate::readout::billing::Reading;
    pub use crate::readout::{Readout, Visit};
}
