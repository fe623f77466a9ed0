//! What each byte of a telegram means.

use std::ops::Range;

use mbus_proto::record::{Profile, Reading, Record};
use mbus_proto::{Content, Control, Frame, FrameError, Request, SecondaryAddress, UserData};

use super::family::{Family, Gloss};
use super::find::stretches;
use super::frame::user_data;
use super::record::{self, RecordView};
use super::{phrase, summary, words};
use crate::text;
use crate::text::Text;
use crate::values::medium;

/// Bytes that mean one thing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Where they are.
    pub range: Range<usize>,
    /// What they are called.
    pub name: Text,
    /// What they say.
    pub meaning: Text,
}

/// The fields of `bytes`, in order and without gaps, whether they are frames, a broken one or noise.
pub fn explain(bytes: &[u8]) -> Vec<Field> {
    let mut fields = Fields::default();
    for stretch in stretches(bytes, |_| None) {
        let bytes = &bytes[stretch];
        match Frame::parse(bytes) {
            Ok(frame) => fields.frame(&frame),
            Err(error) => fields.broken(bytes, error),
        }
    }
    fields.0
}

#[derive(Default)]
struct Fields(Vec<Field>);

impl Fields {
    fn end(&self) -> usize {
        self.0.last().map_or(0, |field| field.range.end)
    }

    /// Explains the next `len` bytes.
    fn add(&mut self, len: usize, name: Text, meaning: impl Into<Text>) {
        let start = self.end();
        if len > 0 {
            self.0.push(Field { range: start..start + len, name, meaning: meaning.into() });
        }
    }

    /// Points at the faulty byte, where there is one.
    fn broken(&mut self, bytes: &[u8], error: FrameError) {
        let (before, len, name) = match error {
            FrameError::Lengths(..) => (1, 2, text!("decode-field-length")),
            FrameError::TooShort(_) => (1, 1, text!("decode-field-length")),
            FrameError::SecondStart(_) => (3, 1, text!("decode-field-start")),
            FrameError::Checksum { .. } => (bytes.len() - 2, 1, text!("decode-field-checksum")),
            _ => return self.add(bytes.len(), text!("decode-field-no-frame"), summary(bytes)),
        };
        self.add(before, text!("decode-field-no-frame"), text!("decode-untrusted"));
        self.add(len, name, words::frame_error(error));
        self.add(bytes.len() - before - len, text!("decode-field-no-frame"), text!("decode-untrusted"));
    }

    fn frame(&mut self, frame: &Frame<'_>) {
        let Some((control, address)) = frame.control_and_address() else {
            return self.add(1, text!("decode-field-single"), text!("decode-ack"));
        };
        if let Frame::Long { data, .. } = frame {
            self.add(1, text!("decode-field-start"), text!("decode-long-frame"));
            self.add(2, text!("decode-field-length"), text!("decode-length", count = data.len() + 3));
            self.add(1, text!("decode-field-start"), text!("decode-repeated"));
        } else {
            self.add(1, text!("decode-field-start"), text!("decode-short-frame"));
        }
        self.add(1, text!("decode-field-control"), function(control));
        self.add(1, text!("decode-field-address"), words::address(address));
        if let Frame::Long { ci, data, .. } = *frame {
            self.application(frame, ci, data);
        }
        self.add(1, text!("decode-field-checksum"), text!("decode-checksum-right"));
        self.add(1, text!("decode-field-stop"), text!("decode-end"));
    }

    fn application(&mut self, frame: &Frame<'_>, ci: u8, data: &[u8]) {
        let request = Request::parse(frame);
        let kind = match request {
            Some(Request::SetBaud(baud)) => text!("decode-set-baud", baud = baud),
            _ => text!("decode-ci", ci = format!("x{ci:02X}")),
        };
        self.add(1, text!("decode-field-ci"), kind);
        let end = self.end() + data.len();
        match (request, user_data(frame)) {
            (Some(Request::Select(selection)), _) => self.secondary(selection.0, true),
            (Some(Request::ApplicationResetWith(code)), _) => {
                self.add(1, text!("decode-field-subcode"), summary::subcode(code));
            }
            (_, Ok(user)) => self.user_data(&user, Family::of(frame).as_ref()),
            (_, Err(problem)) => self.add(data.len(), text!("decode-field-data"), problem),
        }
        self.add(end - self.end(), text!("decode-field-data"), text!("decode-not-decoded"));
    }

    fn secondary(&mut self, address: SecondaryAddress, wildcards: bool) {
        let SecondaryAddress { id, manufacturer, version, medium } = address;
        let unless = |any: bool, words: Text| if any && wildcards { text!("decode-any") } else { words };
        let pattern = wildcards && id.to_string().contains('F');
        self.add(
            4,
            text!("decode-field-id"),
            if pattern { text!("decode-pattern", id = id) } else { id.into() },
        );
        let maker = unless(manufacturer.0 == 0xFFFF, words::manufacturer(manufacturer));
        self.add(2, text!("decode-field-manufacturer"), maker);
        self.add(1, text!("decode-field-version"), unless(version == 0xFF, version.into()));
        self.add(1, text!("decode-field-medium"), unless(medium.0 == 0xFF, medium::name(medium)));
    }

    fn user_data(&mut self, user: &UserData<'_>, family: Option<&Family>) {
        self.header(user);
        match (user.content, user.counters().zip(user.medium)) {
            (_, Some((counters, medium))) => {
                self.add(2, text!("decode-field-medium-and-units"), medium::name(medium));
                for view in counters.map(|counter| RecordView::new(&counter, None)) {
                    self.add(4, view.name(), view.reading());
                }
            }
            (Content::Records, _) => self.records(user, family),
            (Content::Error, _) => {
                self.add(
                    user.data.len().min(1),
                    text!("decode-field-data"),
                    words::application_error(user.data),
                );
            }
            (Content::Alarm, _) => {
                self.add(user.data.len().min(1), text!("decode-field-data"), summary::alarm(user.data))
            }
            _ => {}
        }
    }

    fn header(&mut self, user: &UserData<'_>) {
        match (user.secondary(), user.id) {
            (Some(address), _) => self.secondary(address, false),
            (_, Some(id)) => self.add(4, text!("decode-field-id"), id),
            _ => {}
        }
        let Some((access, status)) = user.access.zip(user.status) else { return };
        self.add(1, text!("decode-field-access"), access);
        if user.content == Content::Counters {
            let format = text!("decode-fixed-status", format = status & 3);
            return self.add(
                1,
                text!("decode-field-status"),
                Text::join([format, words::status_of(status & !3, None)], ", "),
            );
        }
        self.add(1, text!("decode-field-status"), words::status_of(status, user.secondary()));
        let encrypted = user.encryption().map(|mode| text!("decode-encrypted", mode = mode));
        self.add(
            2,
            text!("decode-field-signature"),
            encrypted.unwrap_or_else(|| text!("decode-not-encrypted")),
        );
        self.add(user.encrypted.len(), text!("decode-field-data"), text!("decode-needs-key"));
    }

    fn records(&mut self, user: &UserData<'_>, family: Option<&Family>) {
        let (start, mut records) = (self.end(), user.records());
        loop {
            let rest = &user.data[self.end() - start..];
            let fillers = rest.iter().take_while(|&&byte| byte == Record::FILLER).count();
            self.add(fillers, text!("decode-field-filler"), text!("decode-filler"));
            match records.next() {
                Some(Ok(record)) => {
                    let reading = record.read(user.dialect);
                    let gloss = family.and_then(|family| family.gloss(&reading));
                    self.record(&record, &reading, gloss, Profile::read(&record, user));
                }
                Some(Err(error)) => {
                    let view = RecordView::new(&error.into(), None);
                    self.add(rest.len() - fillers, view.name(), view.reading());
                }
                None => return,
            }
        }
    }

    fn record(
        &mut self,
        record: &Record<'_>,
        reading: &Reading<'_>,
        gloss: Option<Gloss>,
        profile: Option<Profile<'_>>,
    ) {
        let (dib, data) = (record.dib(), record.data());
        let dif = dib.first().copied().unwrap_or_default();
        let coding = match dif & 0x0F {
            0x0F => text!("decode-special-dif", dif = format!("x{dif:02X}")),
            code => text!("decode-coding", code = code),
        };
        let dif_words = Text::join([coding].into_iter().chain(record::place(reading)), ", ");
        self.add(dib.len(), text!("decode-field-dif", count = dib.len()), dif_words);
        let vib = record.key().len() - dib.len();
        let scale = profile.as_ref().map_or(reading, Profile::meaning);
        let unit = scale.unit.to_string();
        let step =
            (!unit.is_empty()).then(|| text!("decode-step", amount = phrase::amount(scale.step, &unit)));
        let vif_words = Text::join([record::quantity_words(reading)].into_iter().chain(step), ", ");
        self.add(vib, text!("decode-field-vif", count = vib), vif_words);
        match gloss {
            Some(Gloss::Bytes(parts)) if parts.len() == data.len() => {
                parts.into_iter().for_each(|part| self.add(1, record::quantity_words(reading), part));
            }
            gloss => {
                let view = RecordView::new(reading, gloss).with_profile(profile);
                let (width, rows) = (profile.map_or(0, |it| it.width()), Vec::from_iter(view.profile_rows()));
                self.add(data.len() - width * rows.len(), view.name(), view.reading());
                rows.into_iter().for_each(|[name, value]| self.add(width, name, value));
            }
        }
    }
}

/// The C field.
fn function(control: Control) -> Text {
    let known = [
        (Control::SND_NKE, "SND_NKE", "decode-initialize"),
        (Control::SND_UD, "SND_UD", "decode-send"),
        (Control::REQ_UD1, "REQ_UD1", "decode-read-alarms"),
        (Control::REQ_UD2, "REQ_UD2", "decode-read"),
        (Control::RSP_UD, "RSP_UD", "decode-response"),
    ];
    let name = known.into_iter().find(|(function, ..)| control.is(*function));
    let name = name.map_or(text!("decode-unknown-function"), |(_, code, id)| {
        Text::join([code.into(), Text::new(id)], ": ")
    });
    let answer_bit = |bit: u8, id| (!control.is_request() && control.0 & bit != 0).then(|| Text::new(id));
    let flags = [
        control.frame_count_bit().map(|set| text!("decode-frame-count-bit", bit = u8::from(set))),
        answer_bit(0x20, "decode-alarm-waiting"),
        answer_bit(0x10, "decode-buffer-full"),
    ];
    Text::join([name].into_iter().chain(flags.into_iter().flatten()), ", ")
}
