//! The traffic log: every byte in both directions, for as long as the program runs.

pub(crate) mod clock;
mod notable;
mod store;

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chrono::{DateTime, Local};
use mbus_proto::Baud;

use notable::Notable;
pub(crate) use notable::is_write;
use store::{BLOCK, Store};

/// One line of the log.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// When the first byte was sent or received.
    pub time: DateTime<Local>,
    /// What kind of line this is.
    pub direction: Direction,
    /// The bytes; most notes have none.
    pub bytes: Vec<u8>,
}

impl Entry {
    /// A line with the present time.
    pub fn now(direction: Direction, bytes: &[u8]) -> Self {
        Self { time: clock::now(), direction, bytes: bytes.to_vec() }
    }
}

/// What kind of line an entry is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the master.
    Sent,
    /// From the bus: one valid frame, or all of a damaged answer.
    Received,
    /// Not a telegram.
    Note(Note),
}

/// What happened beside the telegrams.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// The port of this name was opened, or the gateway connected to again.
    Opened(String),
    /// The port or the connection went away.
    Lost,
    /// The master changed its rate.
    Baud(Baud),
    /// An optical wake-up was sent, made of this byte.
    WakeUp(u8),
    /// The answer window passed in silence. With bytes: the wait was cancelled while these were coming.
    NoAnswer,
    /// The entry's bytes are the request, come back.
    Echo,
    /// The entry's bytes belong to no answer.
    Noise,
    /// What was received came from more than one slave.
    Collision,
}

type Listener = Arc<dyn Fn() + Send + Sync>;

#[derive(Default)]
struct Shared {
    store: Store,
    notable: Notable,
    in_search: bool,
    listener: Option<Listener>,
}

/// A handle to a log. Its clones share the lines, of which all but the newest live in a temporary file.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Shared>>);

impl Log {
    /// Appends a line.
    pub fn push(&self, entry: Entry) {
        self.change(|shared| {
            shared.notable.push(shared.store.len(), &entry, shared.in_search);
            shared.store.push(entry);
        });
    }

    /// Forgets all lines.
    pub fn clear(&self) {
        self.change(|shared| (shared.store, shared.notable) = Default::default());
    }

    /// The number of lines.
    pub fn len(&self) -> usize {
        self.lock().store.len()
    }

    /// Whether there is no line.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Those lines of `range` that exist.
    pub fn range(&self, range: Range<usize>) -> Vec<Entry> {
        self.lock().store.range(range)
    }

    /// The number of lines that are writes or problems, with their requests and answers. The silences and
    /// collisions of a scan are no problems.
    pub fn notable_len(&self) -> usize {
        self.lock().notable.len()
    }

    /// The `range` of those lines, each with its number among all.
    pub fn notable(&self, range: Range<usize>) -> Vec<(usize, Entry)> {
        let shared = self.lock();
        shared.store.pick(shared.notable.lines(range.start).take(range.len()))
    }

    /// Says whether the following lines are a scan's.
    pub(crate) fn set_in_search(&self, in_search: bool) {
        self.lock().in_search = in_search;
    }

    /// The lines there are now, fetched a few at a time, while recording goes on.
    pub fn iter(&self) -> impl Iterator<Item = Entry> + use<> {
        let (log, len) = (self.clone(), self.len());
        (0..len).step_by(BLOCK).flat_map(move |start| log.range(start..len.min(start + BLOCK)))
    }

    /// Calls `listener` after each change, on the thread that made it. Replaces the previous listener.
    pub fn on_change(&self, listener: impl Fn() + Send + Sync + 'static) {
        self.lock().listener = Some(Arc::new(listener));
    }

    fn change(&self, change: impl FnOnce(&mut Shared)) {
        let mut shared = self.lock();
        change(&mut shared);
        let listener = shared.listener.clone();
        drop(shared);
        if let Some(listener) = listener {
            listener();
        }
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl std::fmt::Debug for Log {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Log").field("len", &self.len()).finish()
    }
}
