//! A meter that replays given telegrams.

use std::time::Duration;

use mbus_proto::family::standard::{ClockForm, Command};
use mbus_proto::{Address, Control, DateTime, Frame, FrameBuf, Header, Request, Response, SecondaryAddress};

/// The DIF that announces another telegram.
const MORE_FOLLOWS: u8 = 0x1F;
/// The bytes between the CI field and the records.
const HEADER: usize = 12;
const MINUTE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug)]
struct Clock {
    /// The index of the telegram that holds it.
    telegram: usize,
    form: ClockForm,
    time: DateTime,
    /// How much of the minute has passed.
    seconds: Duration,
}

/// Answers with its telegrams in turn, moving on when the frame count bit changes and starting again only
/// after SND_NKE. It takes the standard's commands for a new primary address and ID.
#[derive(Clone, Debug)]
pub struct Meter {
    telegrams: Vec<FrameBuf>,
    primary: u8,
    secondary: Option<SecondaryAddress>,
    selectable: bool,
    endless: bool,
    selected: bool,
    /// The frame count bit of the last request, and the number of the telegram that answered it.
    last: Option<(bool, usize)>,
    clock: Option<Clock>,
    locked: bool,
    /// Whether it has had SND_NKE, and no reading or data since.
    initialized: bool,
    wanted: Option<Wanted>,
}

/// A request, and the telegram that it brings.
#[derive(Clone, Debug)]
struct Wanted {
    /// The CI field and what follows it.
    request: Vec<u8>,
    records: Vec<u8>,
    /// The telegram is the answer to the request itself.
    is_direct: bool,
    /// The request was the last thing that reached the meter.
    is_pending: bool,
}

impl Meter {
    /// Replays these RSP_UD, at the addresses of the first.
    pub fn replaying(telegrams: impl IntoIterator<Item = FrameBuf>) -> Self {
        let telegrams: Vec<_> = telegrams.into_iter().collect();
        let first = telegrams.first().map(FrameBuf::frame);
        let primary = first.and_then(|frame| frame.control_and_address()).map_or(0, |(_, address)| address);
        let secondary = first.as_ref().and_then(Response::parse).map(|response| response.header.secondary);
        Self {
            telegrams,
            primary,
            secondary,
            selectable: true,
            endless: false,
            selected: false,
            last: None,
            clock: None,
            locked: false,
            initialized: false,
            wanted: None,
        }
    }

    /// One telegram for each run of records that fits a frame; all but the last announce another.
    pub fn new(primary: u8, secondary: SecondaryAddress, telegrams: &[&[u8]]) -> Self {
        Self::replaying(telegrams.iter().enumerate().filter_map(|(index, records)| {
            let header = Header { primary, secondary, access: index as u8, status: 0, signature: 0 };
            let more = (index + 1 < telegrams.len()).then_some(MORE_FOLLOWS);
            Response { header, data: &[records, more.as_slice()].concat() }.emit()
        }))
    }

    /// Ends every telegram with its running number and the promise of another.
    #[must_use]
    pub fn endless(self) -> Self {
        Self { endless: true, ..self }
    }

    /// Knows no secondary addressing, like meters from before 1997.
    #[must_use]
    pub fn primary_only(self) -> Self {
        Self { selectable: false, ..self }
    }

    /// Sends a running clock as the first record of the telegram with this index. It is set in `form` alone,
    /// and in ABB's only right after SND_NKE.
    #[doc(hidden)]
    #[must_use]
    pub fn with_clock(self, telegram: usize, form: ClockForm, time: DateTime) -> Self {
        Self { clock: Some(Clock { telegram, form, time, seconds: Duration::ZERO }), ..self }
    }

    /// Acknowledges every setting, and takes none.
    #[must_use]
    pub fn locked(self) -> Self {
        Self { locked: true, ..self }
    }

    pub(crate) fn advance(&mut self, elapsed: Duration) {
        let Some(clock) = &mut self.clock else { return };
        clock.seconds += elapsed;
        while clock.seconds >= MINUTE {
            (clock.time, clock.seconds) = (clock.time.next_minute(), clock.seconds - MINUTE);
        }
    }

    /// Answers one reading with `records`, if the frame before it was a SND_UD with exactly `request` from its CI
    /// field on. Anything in between, even SND_NKE or a selection, makes it forget that.
    #[must_use]
    pub fn wanting(self, request: &[u8], records: &[u8]) -> Self {
        let (request, records) = (request.to_vec(), records.to_vec());
        Self { wanted: Some(Wanted { request, records, is_direct: false, is_pending: false }), ..self }
    }

    /// Sends what it was [wanting](Self::wanting) a request for in place of that request's E5.
    #[must_use]
    pub fn answering_the_request(self) -> Self {
        Self { wanted: self.wanted.map(|wanted| Wanted { is_direct: true, ..wanted }), ..self }
    }

    /// The answer to `frame`, if that is the wanted request or the reading after it.
    fn as_wanted(&mut self, frame: &Frame<'_>) -> Option<FrameBuf> {
        let (wanted, (control, address)) = (self.wanted.as_mut()?, frame.control_and_address()?);
        let was_pending = std::mem::take(&mut wanted.is_pending);
        let is_selected = self.selected && address == Address::SELECTED;
        if !is_selected && ![self.primary, Address::ANY].contains(&address) {
            return None;
        }
        let is_request = control.is(Control::SND_UD)
            && matches!(*frame, Frame::Long { ci, data, .. } if wanted.request.split_first() == Some((&ci, data)));
        if is_request && !wanted.is_direct {
            wanted.is_pending = true;
            return Some(FrameBuf::ack());
        }
        let header =
            Header { primary: self.primary, secondary: self.secondary?, access: 0, status: 0, signature: 0 };
        let is_due = is_request || (was_pending && control.is(Control::REQ_UD2));
        Response { header, data: &wanted.records }.emit().filter(|_| is_due)
    }

    pub(crate) fn handle(&mut self, frame: &Frame<'_>) -> Option<FrameBuf> {
        if let Some(answer) = self.as_wanted(frame) {
            return Some(answer);
        }
        let ((control, address), request) = (frame.control_and_address()?, Request::parse(frame)?);
        if let (Request::Select(selection), Address::SELECTED) = (request, address) {
            self.selected = self.selectable && self.secondary.is_some_and(|own| selection.matches(&own));
        }
        let reached = match address {
            Address::SELECTED => self.selected,
            Address::ANY | Address::BROADCAST => true,
            _ => address == self.primary,
        };
        match request {
            _ if !reached => return None,
            Request::Read if address != Address::BROADCAST => return self.answer(control.frame_count_bit()?),
            Request::Initialize => {
                (self.last, self.initialized) = (None, true);
                self.selected &= address != Address::SELECTED;
            }
            Request::ApplicationReset | Request::ApplicationResetWith(_) => self.last = None,
            Request::Data(payload) if !self.locked => self.obey(payload.bytes()),
            _ => {}
        }
        (address != Address::BROADCAST).then(FrameBuf::ack)
    }

    fn obey(&mut self, data: &[u8]) {
        match (Command::parse(data), &mut self.secondary) {
            (Some(Command::SetPrimary(primary)), _) => self.primary = primary.get(),
            (Some(Command::SetId(id)), Some(secondary)) => secondary.id = id,
            _ => {}
        }
        if let Some(clock) = &mut self.clock
            && let Some(time) = clock.form.parse(data)
            && (self.initialized || clock.form != ClockForm::Bcd)
        {
            (clock.time, clock.seconds) = (time, Duration::ZERO);
        }
        self.initialized = false;
    }

    /// The telegram after the last one sent. When all are out, the next request brings the first again.
    pub(crate) fn next_unasked(&mut self) -> Option<FrameBuf> {
        let (bit, number) = self.last?;
        let next = self.answer(!bit);
        self.last = self.last.filter(|_| number + 2 < self.telegrams.len());
        next
    }

    fn answer(&mut self, bit: bool) -> Option<FrameBuf> {
        let number = self.last.map_or(0, |(last_bit, number)| number + usize::from(bit != last_bit));
        (self.last, self.initialized) = (Some((bit, number)), false);
        let index = number.checked_rem(self.telegrams.len())?;
        let telegram = self.telegrams.get(index)?.frame();
        let Frame::Long { control, ci, data, .. } = telegram else { return telegram.emit().ok() };
        let mut data = data.to_vec();
        if let (Some(secondary), Some(_)) = (self.secondary, Response::parse(&telegram)) {
            data.splice(..8, secondary.emit());
            // It sends its clock in the record that sets it.
            if let Some(clock) = self.clock.filter(|clock| clock.telegram == index)
                && let Frame::Long { data: record, .. } = clock.form.emit(clock.time, 0).frame()
            {
                data.splice(HEADER..HEADER, record.iter().copied());
            }
        }
        if self.endless {
            data.push(MORE_FOLLOWS);
            data.extend(number.to_le_bytes());
        }
        Frame::Long { control, address: self.primary, ci, data: &data }.emit().ok()
    }
}
