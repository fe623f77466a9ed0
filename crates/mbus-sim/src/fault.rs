//! What can go wrong between the master and the slaves.

use std::time::Duration;

use mbus_proto::FrameBuf;

/// A fault of the converter, the cable or all slaves. A single slave's habits are set on [`crate::Slave`].
///
/// A write is any SND_UD that changes a device: not a selection, a choice of port or the diode command.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// Each request comes back in one piece.
    Echo,
    /// Each request comes back byte by byte.
    EchoInPieces,
    /// This byte precedes every answer.
    BeforeAnswer(u8),
    /// This byte follows every request, answered or not.
    AfterRequest(u8),
    /// This byte arrives without end.
    Babble(u8),
    /// Bytes are handed over only at this interval, as by a USB adapter.
    Batches(Duration),
    /// A character with a parity or framing error reads as 00, as on Linux.
    DamageReadsAsZero,
    /// Colliding data happen to form this frame.
    Phantom(Box<FrameBuf>),
    /// The next answer has a wrong bit.
    DamageNextAnswer,
    /// The next answer is lost.
    LoseNextAnswer,
    /// The next write is obeyed, but its acknowledgement is lost.
    LoseNextWriteAck,
    /// The next write does not arrive.
    LoseNextWrite,
    /// Writes are acknowledged and ignored.
    IgnoreWrites,
    /// The port vanishes once this many more telegrams have reached the slaves; the last one's answer is lost.
    VanishAfter(usize),
    /// The answer to this telegram from now, counted from 1, is lost. If it has none, nothing happens.
    LoseAnswerAfter(usize),
    /// The answer to this telegram from now, counted from 1, has a wrong bit. If it has none, nothing happens.
    DamageAnswerAfter(usize),
    /// This telegram from now, counted from 1, does not arrive.
    LoseRequestAfter(usize),
    /// So many in a hundred of all frames, in both directions, are lost or damaged.
    Loss(u8),
    /// A stray byte comes at random times, on average once in this time. It damages an answer that it falls into.
    StrayBytes(Duration),
    /// A second master sends these requests in turn, one at each interval, whatever else is on the bus.
    Logger(Duration, Vec<FrameBuf>),
    /// What follows each request reaches the master with a delay between these two, as through a busy network.
    VaryingDelay(Duration, Duration),
}

/// The faults in force.
#[derive(Default)]
pub(crate) struct Faults(pub(crate) Vec<Fault>);

impl Faults {
    pub(crate) fn has(&self, fault: &Fault) -> bool {
        self.0.contains(fault)
    }

    /// Uses up a fault that happens once.
    pub(crate) fn take(&mut self, fault: &Fault) -> bool {
        self.0.iter().position(|held| held == fault).map(|at| self.0.remove(at)).is_some()
    }

    /// Counts a telegram towards the faults that wait for a certain one.
    pub(crate) fn count_telegram(&mut self) {
        for fault in &mut self.0 {
            if let Fault::VanishAfter(left)
            | Fault::LoseAnswerAfter(left)
            | Fault::DamageAnswerAfter(left)
            | Fault::LoseRequestAfter(left) = fault
            {
                *left = left.saturating_sub(1);
            }
        }
    }
}

/// The argument of the first fault of one kind.
macro_rules! argument {
    ($faults:expr, $kind:path) => {
        $faults.0.iter().find_map(|fault| if let $kind(argument) = fault { Some(argument) } else { None })
    };
}
pub(crate) use argument;
