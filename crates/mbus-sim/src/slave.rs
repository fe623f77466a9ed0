//! A device on the bus, with its timing, its habits and the pulses that reach it.

use std::time::Duration;

use mbus_link::Optical;
use mbus_proto::{Address, Baud, Frame, FrameBuf, Request, Response};
use pulseconf_firmware::{Adapter, Interface, Reply};

use crate::Meter;
use crate::head::{Eye, Light};

/// The most telegrams that a meter sends unasked.
const MOST_UNASKED: usize = 60;

#[derive(Clone, Debug)]
enum Device {
    Adapter(Box<Adapter>),
    Meter(Meter),
}

/// The times in which a slave is off the bus.
#[derive(Clone, Copy, Debug)]
struct Dropouts {
    first: Duration,
    length: Duration,
    period: Duration,
}

impl Dropouts {
    fn cover(self, time: Duration) -> bool {
        let since =
            time.checked_sub(self.first).map(|since| since.as_nanos() % self.period.as_nanos().max(1));
        since.is_some_and(|since| since < self.length.as_nanos())
    }
}

/// An [`Adapter`] or a [`Meter`], and how it behaves on the wire. By default it answers after 20 ms.
#[derive(Clone, Debug)]
pub struct Slave {
    device: Device,
    delay: Duration,
    /// How far apart the answers of an adapter's ports start.
    skew: Duration,
    /// `None` detects the model's rates by itself.
    baud: Option<Baud>,
    /// Inputs, and the time between their pulses.
    pulses: Vec<(usize, Duration)>,
    eye: Option<Eye>,
    /// The gap before each telegram that it sends unasked.
    rolls: Option<Duration>,
    /// How many in a hundred of its answers are lost.
    pub(crate) loses: u8,
    dropouts: Option<Dropouts>,
    deaf_for: usize,
    ignores_initialize: bool,
    /// How long it hears nothing after its E5, after a reading and after SND_NKE.
    pause: Duration,
    rest: Duration,
    busy: Duration,
    deaf_until: Duration,
    /// How many telegrams with data it has sent.
    pub(crate) readings: usize,
    /// The time up to which its clock and pulses have been run.
    pub(crate) time: Duration,
}

impl From<Adapter> for Slave {
    fn from(adapter: Adapter) -> Self {
        Self::new(Device::Adapter(Box::new(adapter)), None)
    }
}

impl From<Meter> for Slave {
    fn from(meter: Meter) -> Self {
        Self::new(Device::Meter(meter), Some(Baud::B2400))
    }
}

impl Slave {
    fn new(device: Device, baud: Option<Baud>) -> Self {
        Self {
            device,
            delay: Duration::from_millis(20),
            skew: Duration::from_micros(1400),
            baud,
            pulses: Vec::new(),
            eye: None,
            rolls: None,
            loses: 0,
            dropouts: None,
            deaf_for: 0,
            ignores_initialize: false,
            pause: Duration::ZERO,
            rest: Duration::ZERO,
            busy: Duration::ZERO,
            deaf_until: Duration::ZERO,
            readings: 0,
            time: Duration::ZERO,
        }
    }

    /// Answers this long after a request's last bit, but no sooner than eleven bit times.
    /// Slaves with the same delay collide bit for bit.
    #[must_use]
    pub fn delay(self, delay: Duration) -> Self {
        Self { delay, ..self }
    }

    /// Ports of this adapter that answer together do so bit for bit.
    #[must_use]
    pub fn aligned(self) -> Self {
        Self { skew: Duration::ZERO, ..self }
    }

    /// Listens at this rate alone, until told another.
    #[must_use]
    pub fn baud(self, baud: Baud) -> Self {
        Self { baud: Some(baud), ..self }
    }

    /// A pulse arrives at `input` once in every `interval`. The contact is closed for the first half of it.
    #[must_use]
    pub fn pulses(mut self, input: usize, interval: Duration) -> Self {
        self.pulses.push((input, interval.max(Duration::from_millis(1))));
        self
    }

    /// Sits behind an optical head, and stays silent without what `mode` sends.
    #[must_use]
    pub fn optical(self, mode: Optical) -> Self {
        Self { eye: Some(Eye::new(mode)), ..self }
    }

    /// Behind its [head](Self::optical), it needs a wake-up of at least `length`. One of 55 has to be followed by a
    /// pause of about 350 ms.
    #[must_use]
    pub fn slow_to_wake(mut self, length: Duration) -> Self {
        if let Some(eye) = &mut self.eye {
            eye.needs = Some(length);
        }
        self
    }

    /// Follows a telegram that announces another with all further ones, unasked and `gap` apart.
    #[must_use]
    pub fn rolling(self, gap: Duration) -> Self {
        Self { rolls: Some(gap), ..self }
    }

    /// So many in a hundred of its answers do not reach the master, as through a loose terminal.
    #[must_use]
    pub fn losing(self, percent: u8) -> Self {
        Self { loses: percent, ..self }
    }

    /// Is off the bus for `length`, at the bus time `first` and then once in every `period`.
    #[must_use]
    pub fn dropping_out(self, first: Duration, length: Duration, period: Duration) -> Self {
        Self { dropouts: Some(Dropouts { first, length, period }), ..self }
    }

    /// Misses the first `count` requests that it should answer.
    #[must_use]
    pub fn deaf_for(self, count: usize) -> Self {
        Self { deaf_for: count, ..self }
    }

    /// Neither obeys nor acknowledges SND_NKE.
    #[must_use]
    pub fn ignoring_initialize(self) -> Self {
        Self { ignores_initialize: true, ..self }
    }

    /// Hears nothing for `pause` after the end of its own E5. As in all its deaf times, it stays selected.
    #[must_use]
    pub fn pausing(self, pause: Duration) -> Self {
        Self { pause, ..self }
    }

    /// Hears nothing for `rest` after the last telegram of a reading, whether or not that has collided.
    #[must_use]
    pub fn resting(self, rest: Duration) -> Self {
        Self { rest, ..self }
    }

    /// Hears nothing for `busy` after SND_NKE, its own or a broadcast.
    #[must_use]
    pub fn busy_after_initialize(self, busy: Duration) -> Self {
        Self { busy, ..self }
    }

    pub(crate) fn without_pulses(self) -> Self {
        Self { pulses: Vec::new(), ..self }
    }

    pub(crate) fn adapter(&mut self) -> Option<&mut Adapter> {
        match &mut self.device {
            Device::Adapter(adapter) => Some(adapter),
            Device::Meter(_) => None,
        }
    }

    /// Runs the clock and the pulses up to `now`.
    pub(crate) fn live_until(&mut self, now: Duration) {
        let adapter = match &mut self.device {
            _ if now <= self.time => return,
            Device::Adapter(adapter) => adapter,
            Device::Meter(meter) => return meter.advance(now - std::mem::replace(&mut self.time, now)),
        };
        for &(input, interval) in &self.pulses {
            let halves = |time: Duration| time.as_nanos() * 2 / interval.as_nanos();
            (halves(self.time) / 2..halves(now) / 2).for_each(|_| adapter.pulse(input));
            adapter.set_contact(input, halves(now) % 2 == 0);
        }
        adapter.advance(now - self.time);
        self.time = now;
    }

    /// Acts on a frame that ended at `now`. The `light` before it may be a wake-up.
    /// Returns the answers, each with the delay before it starts.
    pub(crate) fn hear(
        &mut self,
        frame: &Frame<'_>,
        baud: Baud,
        now: Duration,
        light: Option<Light>,
    ) -> Vec<(Duration, Vec<u8>)> {
        let request = Request::parse(frame);
        let ignored = self.ignores_initialize && request == Some(Request::Initialize);
        let length = |bytes: usize| baud.bits(11 * bytes as u32);
        let is_deaf = now < self.deaf_until + length(frame.emit().map_or(0, |frame| frame.len()));
        if (is_deaf && !self.deaf_until.is_zero())
            || !self.understands(baud)
            || self.dropouts.is_some_and(|dropouts| dropouts.cover(now))
            || self.eye.as_mut().is_some_and(|eye| !eye.hears(now, baud, light))
            || ignored
        {
            return Vec::new();
        }
        if self.deaf_for > 0 {
            self.deaf_for -= usize::from(!self.clone().answers(frame).is_empty());
            return Vec::new();
        }
        let answers = self.answers(frame);
        if let (Some(Request::SetBaud(new)), Some(own), [_, ..]) = (request, &mut self.baud, &*answers) {
            *own = new;
        }
        let delay = self.delay.max(baud.bits(11));
        let is_broadcast = matches!(frame.control_and_address(), Some((_, Address::BROADCAST)));
        let is_reset = request == Some(Request::Initialize) && (is_broadcast || !answers.is_empty());
        let deaf = match answers.first().map(|answer| Frame::parse(answer)) {
            Some(Ok(answer @ Frame::Long { .. })) => {
                self.readings += 1;
                let has_more = Response::parse(&answer).is_some_and(|response| response.more_follows());
                if has_more { Duration::ZERO } else { self.rest }
            }
            Some(_) => self.pause,
            None => Duration::ZERO,
        };
        let deaf = deaf.max(if is_reset { self.busy } else { Duration::ZERO });
        if !deaf.is_zero() {
            self.deaf_until = now + delay + length(answers.first().map_or(0, Vec::len)) + deaf;
        }
        let mut answers: Vec<_> = (0..).map(|port| delay + self.skew * port).zip(answers).collect();
        if let (Some(gap), Device::Meter(meter)) = (self.rolls, &mut self.device) {
            while let Some((start, last)) = answers.last().filter(|_| answers.len() < MOST_UNASKED)
                && Frame::parse(last)
                    .is_ok_and(|last| Response::parse(&last).is_some_and(|it| it.more_follows()))
                && let Some(next) = meter.next_unasked()
            {
                answers.push((*start + length(last.len()) + gap, next.to_vec()));
            }
        }
        answers
    }

    fn understands(&self, baud: Baud) -> bool {
        match (&self.device, self.baud) {
            (Device::Adapter(adapter), None) => adapter.model().bauds().contains(&baud),
            (_, own) => own == Some(baud),
        }
    }

    fn answers(&mut self, frame: &Frame<'_>) -> Vec<Vec<u8>> {
        let interface = if self.eye.is_some() { Interface::Optical } else { Interface::Bus };
        let reply = match &mut self.device {
            Device::Adapter(adapter) => adapter.handle(frame, interface),
            Device::Meter(meter) => meter.handle(frame).into_iter().collect(),
        };
        match reply {
            Reply::Silence => Vec::new(),
            Reply::Frame(frame) => vec![frame.to_vec()],
            Reply::Collision(frames) => frames.iter().map(|frame| frame.to_vec()).collect(),
            Reply::DoubleAck => vec![FrameBuf::ack().repeat(2)],
        }
    }
}
