//! The handle through which a bus is built, disturbed and inspected.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use mbus_link::{Cancel, Link, Log, Options, Transport};
use mbus_proto::FrameBuf;
use pulseconf_firmware::Adapter;

use crate::cable::Cable;
use crate::port::Port;
use crate::state::State;
use crate::{Fault, Slave};

/// How the bus's time relates to the world's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pace {
    /// Everything takes as long as on a cable.
    #[default]
    RealTime,
    /// Time passes only while the master waits, and costs nothing. Runs are repeatable.
    Virtual,
    /// Real time, but answers are there at once.
    Instant,
}

/// A handle to a bus. Its clones share the slaves, so a test keeps one while a link uses the bus.
/// Slaves are numbered from 0, in the order they were added.
#[derive(Clone)]
pub struct Bus(Arc<(Mutex<State>, Condvar)>);

impl Bus {
    /// A bus without slaves.
    pub fn new(pace: Pace) -> Self {
        Self(Arc::new((Mutex::new(State::new(pace)), Condvar::new())))
    }

    /// The bus with one more slave.
    #[must_use]
    pub fn with(self, slave: impl Into<Slave>) -> Self {
        self.add(slave);
        self
    }

    /// The bus with another seed for all faults that come by chance. The default is 0.
    #[must_use]
    pub fn seeded(self, seed: u64) -> Self {
        self.state().cable = Cable::new(seed);
        self
    }

    /// Connects a slave.
    pub fn add(&self, slave: impl Into<Slave>) {
        let slave = self.powered(slave.into());
        self.state().slaves.push(slave);
    }

    /// Puts another device in the place of slave `index`, and returns the old one.
    pub fn swap(&self, index: usize, slave: impl Into<Slave>) -> Option<Slave> {
        let slave = self.powered(slave.into());
        self.state().slaves.get_mut(index).map(|old| std::mem::replace(old, slave))
    }

    /// Disconnects slave `index`. Those behind it move up.
    pub fn remove(&self, index: usize) -> Option<Slave> {
        let slaves = &mut self.state().slaves;
        (index < slaves.len()).then(|| slaves.remove(index))
    }

    /// Lets every slave answer after `delay`.
    pub fn set_delay(&self, delay: Duration) {
        self.change_slaves(|_, slave| slave.delay(delay));
    }

    /// Replaces each slave by what `change` makes of it and its number.
    pub fn change_slaves(&self, change: impl Fn(usize, Slave) -> Slave) {
        let slaves = &mut self.state().slaves;
        *slaves = slaves.drain(..).enumerate().map(|(index, slave)| change(index, slave)).collect();
    }

    /// Reaches into the firmware of slave `index`; `None` if that is no adapter.
    pub fn with_adapter<T>(&self, index: usize, action: impl FnOnce(&mut Adapter) -> T) -> Option<T> {
        let mut state = self.state();
        let now = state.device_time();
        let slave = state.slaves.get_mut(index)?;
        slave.live_until(now);
        slave.adapter().map(action)
    }

    /// Adds a fault.
    pub fn inject(&self, fault: Fault) {
        let mut state = self.state();
        state.faults.0.push(fault);
        state.vanish_if_due();
    }

    /// Ends all faults.
    pub fn heal(&self) {
        self.state().faults.0.clear();
    }

    /// Makes the port vanish. Transports opened before stay dead; new ones work.
    pub fn unplug(&self) {
        self.inject(Fault::VanishAfter(0));
    }

    /// Every valid frame that the master has sent.
    pub fn sent(&self) -> Vec<FrameBuf> {
        self.state().sent.clone()
    }

    /// For each of those frames, the slaves that have answered it, unless the answer was lost.
    pub fn answerers(&self) -> Vec<Vec<usize>> {
        self.state().answerers.clone()
    }

    /// How many telegrams with data each slave has sent, which a battery pays for.
    pub fn readings(&self) -> Vec<usize> {
        self.state().slaves.iter().map(|slave| slave.readings).collect()
    }

    /// The bus time since it was made.
    pub fn now(&self) -> Duration {
        self.state().now()
    }

    /// Lets bus time pass without waiting.
    pub fn advance(&self, time: Duration) {
        self.state().skipped += time;
    }

    /// Opens the bus's port, under the name `demo`.
    pub fn connect(&self) -> Box<dyn Transport> {
        Box::new(Port::open(self, crate::DEMOS[0]))
    }

    /// A master on the bus's port, with the default options and a log of its own.
    pub fn link(&self) -> Link {
        Link::new(self.connect(), Options::default(), Log::default(), Cancel::default())
    }

    fn powered(&self, mut slave: Slave) -> Slave {
        slave.time = self.state().device_time();
        slave
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Tells a waiting reader that the master has sent.
    pub(crate) fn traffic(&self) -> &Condvar {
        &self.0.1
    }
}
