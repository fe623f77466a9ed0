//! A count that was stored at the start of a month.

use mbus_proto::Date;
use serde::{Deserialize, Serialize};

use crate::values::typed;

/// The count at the start of one month. Serialises as an element of an input's `months`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Stored", from = "Stored")]
#[non_exhaustive]
pub struct Month {
    /// `None` if the device gives no valid date.
    pub date: Option<Date>,
    /// 0 until the month has been stored; `None` if it is unreadable.
    pub counter: Option<u64>,
}

impl Month {
    /// What was counted from the start of this month to that of the `next`. `None` if this month was never
    /// stored, or if the counter went down, so that the difference is no consumption.
    pub fn consumption(&self, next: &Self) -> Option<u64> {
        next.counter?.checked_sub(self.counter.filter(|count| *count > 0)?)
    }
}

#[derive(Serialize, Deserialize)]
struct Stored {
    date: Option<String>,
    counter: Option<u64>,
}

impl From<Month> for Stored {
    fn from(month: Month) -> Self {
        Self { date: month.date.map(|date| date.to_string()), counter: month.counter }
    }
}

impl From<Stored> for Month {
    fn from(stored: Stored) -> Self {
        Self { date: stored.date.as_deref().and_then(typed::date), counter: stored.counter }
    }
}
