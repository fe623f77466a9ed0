//! What a telegram means, in one line.

use mbus_proto::record::{Function, Reading, Value};
use mbus_proto::{Address, Content, Frame, Request, UserData};

use super::family::{Family, Gloss};
use super::frame::user_data;
use super::record::RecordView;
use super::words;
use crate::text;
use crate::text::Text;

/// A run of 55 or 00 that is shorter than this is noise.
const SHORTEST_WAKE_UP: usize = 16;

/// One line that says what `bytes` are: a request, an answer, a wake-up, noise or a broken frame.
pub fn summary(bytes: &[u8]) -> Text {
    let frame = match Frame::parse(bytes) {
        Ok(frame) => frame,
        Err(error) => return wake_up(bytes).unwrap_or_else(|| words::frame_error(error)),
    };
    let Some((control, address)) = frame.control_and_address() else { return text!("decode-ack") };
    let whom = words::address(address);
    let request = match Request::parse(&frame) {
        Some(Request::Initialize) if address == Address::SELECTED => return text!("decode-deselect"),
        Some(Request::Select(selection)) => {
            return text!("decode-select", device = words::secondary(selection.0));
        }
        Some(Request::Initialize) => text!("decode-initialize"),
        Some(Request::ReadAlarms) => text!("decode-read-alarms"),
        Some(Request::Read) => text!("decode-read"),
        Some(Request::ApplicationReset) => text!("decode-application-reset"),
        Some(Request::ApplicationResetWith(code)) => {
            text!("decode-application-reset-with", code = words::byte(code), meaning = subcode(code))
        }
        Some(Request::Freeze) => text!("decode-freeze"),
        Some(Request::SetBaud(baud)) => text!("decode-set-baud", baud = baud),
        _ if control.is_request() => {
            user_data(&frame).map_or_else(|problem| problem, |user| written(&frame, &user))
        }
        _ => {
            let what = user_data(&frame).map_or_else(|problem| problem, |user| answered(&frame, &user));
            return text!("decode-answer", whom = whom, what = what);
        }
    };
    text!("decode-request", whom = whom, what = request)
}

/// The meaning of `bytes`, if they are the run that wakes an optical interface.
pub(super) fn wake_up(bytes: &[u8]) -> Option<Text> {
    let first @ (0x00 | 0x55) = *bytes.first()? else { return None };
    (bytes.len() >= SHORTEST_WAKE_UP && bytes.iter().all(|&byte| byte == first))
        .then(|| text!("decode-wake-up", count = bytes.len(), byte = words::byte(first)))
}

/// Every record that changes something.
fn written(frame: &Frame<'_>, user: &UserData<'_>) -> Text {
    let family = Family::of(frame);
    let change = |reading| match family.as_ref().and_then(|family| family.gloss(&reading)) {
        Some(Gloss::Unchanged) => None,
        gloss @ Some(Gloss::Bytes(_) | Gloss::Words(_)) => Some(RecordView::new(&reading, gloss).reading()),
        gloss => Some(RecordView::new(&reading, gloss).phrase()),
    };
    let what = family.as_ref().and_then(Family::command).or_else(|| words::obstacle(user));
    what.unwrap_or_else(|| match user.content {
        Content::Records => {
            let changes: Vec<_> = user.readings().filter_map(change).collect();
            text!("decode-write", count = changes.len(), changes = Text::join(changes, "; "))
        }
        _ => unknown(frame),
    })
}

/// Who answers, and its reading.
fn answered(frame: &Frame<'_>, user: &UserData<'_>) -> Text {
    let who =
        user.secondary().map(words::secondary).or_else(|| user.id.map(|id| text!("decode-id", id = id)));
    let measured = headline(user);
    let what = words::obstacle(user).unwrap_or_else(|| match user.content {
        Content::Records | Content::Counters => text!("decode-records", count = user.readings().count()),
        Content::Alarm => alarm(user.data),
        _ => unknown(frame),
    });
    let more =
        user.records().flatten().any(|record| record.more_follows()).then(|| text!("decode-more-follows"));
    let parts = [who, measured.map(|reading| RecordView::new(&reading, None).phrase()), Some(what), more];
    Text::join(parts.into_iter().flatten(), "; ")
}

/// The record that people mean by a meter's reading: what it has counted, else its first measured value.
fn headline<'a>(user: &UserData<'a>) -> Option<Reading<'a>> {
    let is_count = |reading: &Reading<'_>| {
        matches!(reading.quantity, "energy" | "volume" | "mass" | "heat-cost-allocation")
            && !reading.qualifiers().any(|name| name.starts_with("per-") || name.contains("limit"))
    };
    let is_present =
        |reading: &Reading<'_>| reading.storage == 0 && reading.function == Function::Instantaneous;
    let amounts = || user.readings().filter(|reading| matches!(reading.value, Ok(Value::Number(_)) | Err(_)));
    (amounts().find(|reading| is_count(reading) && is_present(reading)))
        .or_else(|| amounts().find(is_count))
        .or_else(|| amounts().find(|reading| !reading.unit.to_string().is_empty()))
}

/// What the subcode of an application reset asks for.
pub(super) fn subcode(code: u8) -> Text {
    let kind = text!("decode-subcode", kind = code >> 4);
    let telegram = (code & 0x0F != 0).then(|| text!("decode-subcode-telegram", number = code & 0x0F));
    Text::join([kind].into_iter().chain(telegram), ", ")
}

pub(super) fn alarm(data: &[u8]) -> Text {
    text!("decode-alarm", flags = words::byte(data.first().copied().unwrap_or_default()))
}

fn unknown(frame: &Frame<'_>) -> Text {
    match *frame {
        Frame::Long { ci, data, .. } => text!("decode-unknown-ci", ci = words::byte(ci), count = data.len()),
        _ => text!("decode-unknown-function"),
    }
}
