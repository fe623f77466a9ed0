//! The adapter's state, and everything but telegrams that changes it: pulses, time and the button.

use core::time::Duration;

use mbus_proto::family::{Damage, hydro};
use mbus_proto::{Date, DateTime, Id, Manufacturer, SecondaryAddress};

use crate::calendar::{Archive, Calendar};
use crate::model::Family;
use crate::slave::{Session, damage};
use crate::{Input, Model};

/// The most inputs that a model has.
pub(crate) const MAX_INPUTS: usize = 4;

const MINUTE: Duration = Duration::from_secs(60);

/// The model has no such input, or cannot hold such a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the model has no such input, or cannot hold such a value")]
pub struct OutOfRange;

/// What has to survive a power cut.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub inputs: heapless::Vec<Input, MAX_INPUTS>,
    /// One for each input.
    pub archives: heapless::Vec<Archive, MAX_INPUTS>,
    pub calendar: Calendar,
    pub tariff: [bool; 2],
    pub long_sampling: bool,
    pub protected: bool,
    pub storage_error: bool,
}

/// A pulse adapter. Inputs are numbered from 0; a signal on one that the model lacks goes nowhere.
///
/// ```
/// use mbus_proto::{Id, Request};
/// use pulseconf_firmware::{Adapter, Interface, Model, Reply};
///
/// let mut adapter = Adapter::new(Model::PadPulsM2, Id(0x1234_5678));
/// adapter.preset(1, |input| input.numerator = 10)?;
/// adapter.pulse(1);
/// assert_eq!(adapter.inputs()[1].counter, 10);
///
/// // Both ports leave the factory on address 0.
/// let reply = adapter.handle(&Request::Read.emit(0).frame(), Interface::Bus);
/// assert!(matches!(reply, Reply::Collision(_)));
/// # Ok::<(), pulseconf_firmware::OutOfRange>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adapter {
    pub(crate) model: Model,
    manufacturer: Manufacturer,
    /// The first ID at the factory, which gives an HRI's meter number and an M2's fabrication number.
    pub(crate) serial: Id,
    pub(crate) state: State,
    pub(crate) session: Session,
    pub(crate) contacts: [bool; MAX_INPUTS],
    pub(crate) damage: [Damage; MAX_INPUTS],
    into_minute: Duration,
}

impl Adapter {
    /// An adapter in factory state. Its inputs have consecutive IDs.
    ///
    /// A real version 42 has a first ID that ends in 01. The six digits before are its fabrication number.
    pub fn new(model: Model, first_id: Id) -> Self {
        // Version 42 comes with a running clock. These are the dates of a captured one.
        let factory_date = |year, month, day| Date::new(year, month, day).filter(|_| model.is_version_42());
        let now = factory_date(2023, 7, 5).and_then(|day| DateTime::new(day, 0, 0));
        let archive = Archive { next_due_date: factory_date(2024, 1, 1), ..Archive::default() };
        Self {
            model,
            manufacturer: model.manufacturer(),
            serial: first_id,
            state: State {
                inputs: (0..model.inputs()).map(|index| Input::new(model, first_id, index)).collect(),
                archives: (0..model.inputs()).map(|_| archive).collect(),
                calendar: Calendar { now, interrupted: false },
                tariff: [false; 2],
                long_sampling: true,
                protected: false,
                storage_error: false,
            },
            session: Session::default(),
            contacts: [false; MAX_INPUTS],
            damage: Default::default(),
            into_minute: Duration::ZERO,
        }
    }

    /// The same adapter under another maker's code.
    #[must_use]
    pub fn with_manufacturer(self, manufacturer: Manufacturer) -> Self {
        Self { manufacturer, ..self }
    }

    /// Changes an input directly, whether the adapter is protected or not. On an error nothing changes.
    pub fn preset(&mut self, index: usize, change: impl FnOnce(&mut Input)) -> Result<(), OutOfRange> {
        let input = self.state.inputs.get_mut(index).ok_or(OutOfRange)?;
        let mut new = *input;
        change(&mut new);
        if !self.model.holds(&new) {
            return Err(OutOfRange);
        }
        input.replace(new);
        if self.model.family() == Family::Hydro {
            self.state.inputs.iter_mut().for_each(|input| input.primary = new.primary);
        }
        Ok(())
    }

    /// Sets the clock to the start of this minute.
    pub fn set_clock(&mut self, now: DateTime) {
        self.state.calendar = Calendar { now: Some(now), interrupted: false };
        self.into_minute = Duration::ZERO;
    }

    /// Sets the day at whose start the counters of all inputs are stored next.
    pub fn set_next_due_date(&mut self, date: Date) {
        self.state.archives.iter_mut().for_each(|archive| archive.next_due_date = Some(date));
    }

    /// Raises the EEPROM error flag, which stays until the adapter is configured again.
    pub fn flag_storage_error(&mut self) {
        self.state.storage_error = true;
    }

    /// Makes an input answer with out-of-range bytes in the fields that `damage` names. A field stays
    /// damaged until a write supplies it, or, for the due-date counter, until that is stored again. This is
    /// for tests and demos, and is not saved.
    ///
    /// It is an error to name a field that the model lacks, or in which every byte is in range: an M2's
    /// denominator and an M1's numerator.
    pub fn damage(&mut self, index: usize, damage: Damage) -> Result<(), OutOfRange> {
        let possible = index < self.model.inputs() && damage::is_possible(damage, self.model.family());
        *self.damage.get_mut(index).filter(|_| possible).ok_or(OutOfRange)? = damage;
        Ok(())
    }

    /// Counts a pulse. In tariff mode the first input of a pair counts for the port that the contact of
    /// the second one chooses, and the second one counts nothing.
    pub fn pulse(&mut self, index: usize) {
        let port = match self.state.tariff.get(index / 2) {
            Some(true) if index % 2 == 1 => return,
            Some(true) if self.contacts.get(index + 1) == Some(&true) => index + 1,
            _ => index,
        };
        if let Some(input) = self.state.inputs.get_mut(port) {
            input.count(self.model);
        }
    }

    /// Sets the level of a contact, which an M2 or M4 reports and takes as the tariff signal.
    /// This counts nothing.
    pub fn set_contact(&mut self, index: usize, closed: bool) {
        if let Some(contact) = self.contacts.get_mut(index).filter(|_| index < self.model.inputs()) {
            *contact = closed;
        }
    }

    /// Lets time pass: the clock runs, and a due date or a month's start stores the counters.
    pub fn advance(&mut self, elapsed: Duration) {
        self.into_minute = self.into_minute.saturating_add(elapsed);
        while let Some(rest) = self.into_minute.checked_sub(MINUTE) {
            self.into_minute = rest;
            if let Some(today) = self.state.calendar.next_minute() {
                self.start_day(today);
            }
        }
    }

    /// The unprotect button has been down for this long. An M2 or M4 wants 4 s.
    pub fn press_button(&mut self, held: Duration) {
        self.state.protected &= held < self.model.unprotect_time();
    }

    /// Which device this is.
    pub fn model(&self) -> Model {
        self.model
    }

    /// The inputs.
    pub fn inputs(&self) -> &[Input] {
        &self.state.inputs
    }

    /// The counter as an answer shows it. Only on a HYDRO-PORT or IZAR does it differ from the register.
    pub fn shown(&self, input: &Input) -> u64 {
        match hydro::PulseValue::new(input.numerator, input.denominator) {
            Some(value) if self.model.family() == Family::Hydro => {
                hydro::Counter::wrapping(hydro::shown(hydro::Counter::wrapping(input.counter), value)).get()
            }
            _ => input.counter,
        }
    }

    /// The secondary address of one of the inputs.
    pub fn secondary(&self, input: &Input) -> SecondaryAddress {
        let (manufacturer, version) = (self.manufacturer, self.model.version());
        SecondaryAddress { id: input.id, manufacturer, version, medium: input.medium }
    }

    /// `None` while the clock is not set, and after a power cut.
    pub fn clock(&self) -> Option<DateTime> {
        self.state.calendar.now.filter(|_| !self.state.calendar.interrupted)
    }

    /// The day on which the first input's due-date counter was stored.
    pub fn due_date(&self) -> Option<Date> {
        self.state.archives.first()?.due_date
    }

    /// The day on which it is stored next.
    pub fn next_due_date(&self) -> Option<Date> {
        self.state.archives.first()?.next_due_date
    }

    /// Tariff mode for ports 1 and 2, and for ports 3 and 4.
    pub fn tariff(&self) -> [bool; 2] {
        self.state.tariff
    }

    /// Whether an M2 or M4 is set to long sampling.
    pub fn long_sampling(&self) -> bool {
        self.state.long_sampling
    }

    /// Whether configurations are acknowledged and ignored.
    pub fn is_protected(&self) -> bool {
        self.state.protected
    }

    /// Whether the EEPROM error flag is raised.
    pub fn has_storage_error(&self) -> bool {
        self.state.storage_error
    }

    /// Stores all counters as due-date values.
    pub(crate) fn freeze(&mut self) {
        self.store_due_counters(|_| true);
    }

    fn start_day(&mut self, today: Date) {
        self.store_due_counters(|archive| archive.falls_due(today));
        if self.model.is_version_42() && today.day() == 1 {
            for (archive, input) in self.state.archives.iter_mut().zip(&self.state.inputs) {
                archive.store_month(today, input.counter as u32);
            }
        }
    }

    fn store_due_counters(&mut self, mut is_due: impl FnMut(&mut Archive) -> bool) {
        let State { inputs, archives, calendar, .. } = &mut self.state;
        for ((input, archive), damage) in inputs.iter_mut().zip(archives).zip(&mut self.damage) {
            if is_due(archive) {
                archive.due_date = calendar.now.map(DateTime::date);
                (input.due_counter, damage.due_counter) = (input.counter, damage.counter);
            }
        }
    }
}
