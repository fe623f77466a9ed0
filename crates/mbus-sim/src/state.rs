//! What happens on the bus when the master sends, and what reaches the master when.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use mbus_link::Parity;
use mbus_proto::family::{hydro, m2};
use mbus_proto::{Baud, Deframer, Frame, FrameBuf, Piece, Request};

use crate::cable::{Cable, Event};
use crate::fault::{Faults, argument};
use crate::head::Light;
use crate::wire::Wire;
use crate::{Fault, Pace, Slave};

/// The pause after which slaves give up on an unfinished frame.
const IDLE: Duration = Duration::from_millis(100);

/// One character repeated without a gap, which may be an optical wake-up.
#[derive(Clone, Copy)]
struct Run {
    byte: u8,
    parity: Parity,
    start: Duration,
    end: Duration,
}

/// What a slave sends, and how long after the request.
struct Answer {
    slave: usize,
    delay: Duration,
    bytes: Vec<u8>,
}

pub(crate) struct State {
    pub(crate) pace: Pace,
    pub(crate) slaves: Vec<Slave>,
    pub(crate) faults: Faults,
    pub(crate) cable: Cable,
    pub(crate) sent: Vec<FrameBuf>,
    /// For each frame in `sent`, the slaves whose answers were not lost.
    pub(crate) answerers: Vec<Vec<usize>>,
    format: (Baud, Parity),
    /// Counts the times the port vanished, which ends all connections made before.
    pub(crate) generation: usize,
    /// Bus time that nobody waited for.
    pub(crate) skipped: Duration,
    started: Instant,
    /// When the master's last character ends.
    sending_until: Duration,
    deframer: Deframer,
    run: Option<Run>,
    wire: Wire,
    /// Bytes for the master that no slave sent, such as an echo or noise. Sorted by their time of arrival.
    made_up: VecDeque<(Duration, u8)>,
    /// When the last byte for the master left the cable.
    delivered: Duration,
    /// That byte and its time of arrival, until the master has taken it.
    in_flight: Option<(Duration, u8)>,
    /// How long bytes take from the cable to the master.
    path_delay: Duration,
}

impl State {
    pub(crate) fn new(pace: Pace) -> Self {
        Self {
            pace,
            slaves: Vec::new(),
            faults: Faults::default(),
            cable: Cable::new(0),
            sent: Vec::new(),
            answerers: Vec::new(),
            format: (Baud::B2400, Parity::Even),
            generation: 0,
            skipped: Duration::ZERO,
            started: Instant::now(),
            sending_until: Duration::ZERO,
            deframer: Deframer::default(),
            run: None,
            wire: Wire::default(),
            made_up: VecDeque::new(),
            delivered: Duration::ZERO,
            in_flight: None,
            path_delay: Duration::ZERO,
        }
    }

    pub(crate) fn now(&self) -> Duration {
        self.skipped + if self.pace == Pace::Virtual { Duration::ZERO } else { self.started.elapsed() }
    }

    /// The time that the devices' clocks and pulses follow.
    pub(crate) fn device_time(&self) -> Duration {
        if self.pace == Pace::Instant { self.started.elapsed() } else { self.now() }
    }

    pub(crate) fn configure(&mut self, format: (Baud, Parity)) {
        if format != self.format {
            // Changing the format spoils what is still being sent, and a wake-up that allows no change.
            self.run = self.run.filter(|run| run.end <= self.now() && run.parity == Parity::None);
            self.deframer.clear();
            self.format = format;
        }
    }

    /// Forgets all that is on its way to the master.
    pub(crate) fn discard(&mut self) {
        (self.wire, self.made_up, self.delivered) = (Wire::default(), VecDeque::new(), self.now());
        self.in_flight = None;
    }

    pub(crate) fn vanish_if_due(&mut self) {
        if self.faults.take(&Fault::VanishAfter(0)) {
            self.generation += 1;
        }
    }

    /// Puts the master's bytes on the bus. Slaves act at once, and their answers wait for their time.
    pub(crate) fn transmit(&mut self, bytes: &[u8]) {
        self.catch_up();
        let (baud, parity) = self.format;
        let character = baud.bits(parity.character_bits());
        if self.now() > self.sending_until + IDLE {
            self.deframer.clear();
        }
        self.sending_until = self.sending_until.max(self.now());
        let all_sent = self.sending_until + character * bytes.len() as u32;
        for &byte in bytes {
            let (start, end) = (self.sending_until, self.sending_until + character);
            self.sending_until = end;
            if self.faults.has(&Fault::Echo) {
                self.make_up(all_sent, byte);
            } else if self.faults.has(&Fault::EchoInPieces) {
                self.make_up(end, byte);
            }
            if parity == Parity::None || (byte == 0x00 && self.deframer.is_empty()) {
                let run = self
                    .run
                    .filter(|run| (run.byte, run.parity) == (byte, parity) && start < run.end + character);
                self.run = Some(Run { byte, parity, start: run.map_or(start, |run| run.start), end });
                continue;
            }
            self.deframer.push(byte);
            while let Some(piece) = self.deframer.pop() {
                if let (Piece::Frame(..), Ok(frame)) = (piece, FrameBuf::parse(piece.bytes())) {
                    self.deliver(frame, end);
                }
            }
        }
    }

    /// Lets all happen that the cable has done by itself until now.
    fn catch_up(&mut self) {
        let (baud, now) = (self.format.0, self.now());
        while let Some((time, event)) = self.cable.take(&self.faults, now, baud) {
            match event {
                Event::StrayByte(byte) => self.wire.send(time, baud, vec![byte]),
                Event::Request { frame, is_jammed } => {
                    let end = time + baud.bits(11 * frame.len() as u32);
                    self.wire.send(time, baud, frame.to_vec());
                    for answer in if is_jammed { Vec::new() } else { self.ask_slaves(&frame, end) } {
                        self.wire.send(end + answer.delay, baud, answer.bytes);
                    }
                }
            }
        }
    }

    fn deliver(&mut self, frame: FrameBuf, end: Duration) {
        let baud = self.format.0;
        self.faults.count_telegram();
        self.path_delay = self.cable.delay(&self.faults);
        let start = end.saturating_sub(baud.bits(11 * frame.len() as u32));
        let is_jammed = self.cable.jams(start..end);
        let lost =
            self.faults.take(&Fault::LoseRequestAfter(0)) || is_jammed || self.cable.loses(&self.faults);
        let mut answers = if lost { Vec::new() } else { self.ask_slaves(&frame, end) };
        self.spoil(&mut answers);
        if let Some(&byte) = argument!(self.faults, Fault::AfterRequest) {
            self.make_up(end + baud.bits(5), byte);
        }
        let first = answers.iter().map(|answer| end + answer.delay).min();
        if let (Some(&byte), Some(first)) = (argument!(self.faults, Fault::BeforeAnswer), first) {
            self.make_up(first, byte);
        }
        self.answerers.push(answers.iter().map(|answer| answer.slave).collect());
        for answer in answers {
            self.wire.send(end + answer.delay, baud, answer.bytes);
        }
        self.sent.push(frame);
        self.vanish_if_due();
    }

    fn ask_slaves(&mut self, frame: &FrameBuf, end: Duration) -> Vec<Answer> {
        let (baud, device_time) = (self.format.0, self.device_time());
        let light = self.run.take().map(|run| Light {
            byte: run.byte,
            parity: run.parity,
            length: run.end - run.start,
            pause: end.saturating_sub(run.end + baud.bits(11 * frame.len() as u32)),
        });
        let frame = frame.frame();
        let write = is_write(&frame);
        if write && self.faults.take(&Fault::LoseNextWrite) {
            return Vec::new();
        }
        let mut answers = Vec::new();
        for (index, slave) in self.slaves.iter_mut().enumerate() {
            slave.live_until(device_time);
            let slave =
                if write && self.faults.has(&Fault::IgnoreWrites) { &mut slave.clone() } else { slave };
            for (delay, bytes) in slave.hear(&frame, baud, end, light) {
                if !self.cable.happens(slave.loses) {
                    answers.push(Answer { slave: index, delay, bytes });
                }
            }
        }
        if write && self.faults.take(&Fault::LoseNextWriteAck) { Vec::new() } else { answers }
    }

    fn spoil(&mut self, answers: &mut Vec<Answer>) {
        if let (Some(phantom), [first, _, ..]) = (argument!(self.faults, Fault::Phantom), &**answers)
            && first.bytes.len() > 2
        {
            *answers = vec![Answer { bytes: phantom.to_vec(), ..*first }];
        }
        let damaged = self.faults.take(&Fault::DamageAnswerAfter(0));
        if self.faults.take(&Fault::LoseAnswerAfter(0)) {
            answers.clear();
        }
        if let Some(Answer { bytes, .. }) = answers.first_mut() {
            let middle = bytes.len() / 2;
            bytes[middle] ^= u8::from(self.faults.take(&Fault::DamageNextAnswer) || damaged);
            if self.faults.take(&Fault::LoseNextAnswer) {
                answers.clear();
            }
        }
        for answer in answers.iter_mut() {
            if self.cable.loses(&self.faults) {
                self.cable.spoil(&mut answer.bytes);
            }
        }
        answers.retain(|answer| !answer.bytes.is_empty());
    }

    fn make_up(&mut self, time: Duration, byte: u8) {
        self.made_up.insert(self.made_up.partition_point(|(other, _)| *other <= time), (time, byte));
    }

    /// The next byte for the master if it is there by now; otherwise when it will be, if ever.
    pub(crate) fn receive(&mut self) -> Result<u8, Option<Duration>> {
        self.catch_up();
        let (arrival, byte) = match self.in_flight {
            Some(in_flight) => in_flight,
            None => {
                let (time, byte) = self.take_from_cable()?;
                let batch = argument!(self.faults, Fault::Batches).map_or(1, |it| it.as_nanos().max(1));
                let arrival = (time + self.path_delay).as_nanos().next_multiple_of(batch);
                (Duration::from_nanos(arrival as u64), byte)
            }
        };
        self.in_flight = (arrival > self.now()).then_some((arrival, byte));
        if self.in_flight.is_some() { Err(Some(arrival)) } else { Ok(byte) }
    }

    /// The next byte on the cable and its time, if that has come; otherwise when to look again.
    fn take_from_cable(&mut self) -> Result<(Duration, u8), Option<Duration>> {
        let baud = self.format.0;
        if let (Some(&byte), true) = (argument!(self.faults, Fault::Babble), self.made_up.is_empty()) {
            self.make_up(self.delivered.max(self.now().saturating_sub(IDLE)) + baud.bits(11), byte);
        }
        let made_up = self.made_up.front().copied();
        let character = self.wire.peek(baud).filter(|next| made_up.is_none_or(|(time, _)| next.end < time));
        let zero = self.faults.has(&Fault::DamageReadsAsZero);
        let read =
            character.as_ref().map(|next| (next.end, if zero && next.damaged { 0 } else { next.byte }));
        let (time, byte) = match read.or(made_up) {
            Some((time, byte)) if time <= self.now() => (time, byte),
            next => return Err(next.map(|(time, _)| time).into_iter().chain(self.cable.next_time()).min()),
        };
        match character {
            Some(character) => self.wire.take(&character),
            None => drop(self.made_up.pop_front()),
        }
        self.delivered = time;
        Ok((time, byte))
    }
}

fn is_write(frame: &Frame<'_>) -> bool {
    match Request::parse(frame) {
        Some(Request::Data(data)) => {
            let command = m2::Command::parse(data.bytes());
            !matches!(command, Some(m2::Command::SelectPort(_) | m2::Command::SelectPortOld(_)))
                && hydro::Config::parse(data.bytes()) != Some(hydro::Config::UNCHANGED)
        }
        Some(
            Request::ApplicationReset
            | Request::ApplicationResetWith(_)
            | Request::Freeze
            | Request::SetBaud(_),
        ) => true,
        _ => false,
    }
}
