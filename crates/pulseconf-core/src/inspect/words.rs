//! The protocol's codes and faults in words.

use mbus_proto::family::{WRITE_PROTECTED, hydro, m1, m2};
use mbus_proto::record::{Problem, SplitError};
use mbus_proto::{Address, Content, FrameError, Header, Hex, Manufacturer, SecondaryAddress, UserData};

use super::maker::maker;
use crate::text;
use crate::text::Text;
use crate::values::medium;

/// The status byte in words, as this kind of device means it.
pub fn status(header: &Header) -> Text {
    status_of(header.status, Some(header.secondary))
}

pub(super) fn status_of(status: u8, device: Option<SecondaryAddress>) -> Text {
    let own = device.and_then(|device| match (device.manufacturer, device.version) {
        (Manufacturer::HYD, hydro::VERSION) => Some((hydro::SECOND_INPUT, "decode-status-second-input")),
        (Manufacturer::REL, version) if m1::VERSIONS.contains(&version) || m2::Answer::ports(version) > 0 => {
            Some((WRITE_PROTECTED, "decode-status-protected"))
        }
        _ => None,
    });
    let own = own.filter(|(bit, _)| status & bit != 0);
    let rest = status & !own.map_or(0, |(bit, _)| bit);
    let standard = [
        (0x03, 0x01, "decode-status-busy"),
        (0x03, 0x02, "decode-status-application-error"),
        (0x03, 0x03, "decode-status-alarm"),
        (0x04, 0x04, "decode-status-power-low"),
        (0x08, 0x08, "decode-status-permanent-error"),
        (0x10, 0x10, "decode-status-temporary-error"),
    ];
    let standard = standard.into_iter().filter(|(mask, bits, _)| rest & mask == *bits).map(|(.., id)| id);
    let makers = (rest & 0xE0 != 0).then(|| text!("decode-status-makers", bits = byte(rest & 0xE0)));
    let fine = (rest == 0).then_some("decode-status-fine");
    Text::join(standard.chain(fine).chain(own.map(|(_, id)| id)).map(Text::new).chain(makers), ", ")
}

/// The three letters, and the name if it is known.
pub(super) fn manufacturer(code: Manufacturer) -> Text {
    maker(code).map_or(code.into(), |name| format!("{code} ({name})").into())
}

/// A secondary address in which FF may stand for "any".
pub(super) fn secondary(address: SecondaryAddress) -> Text {
    let SecondaryAddress { id, manufacturer, version, medium: kind } = address;
    let parts = [
        Some(text!("decode-id", id = id)),
        (manufacturer.0 != 0xFFFF).then(|| manufacturer.into()),
        (version != 0xFF).then(|| text!("decode-version", version = version)),
        (kind.0 != 0xFF).then(|| medium::name(kind)),
    ];
    Text::join(parts.into_iter().flatten(), ", ")
}

/// Whom an A field reaches.
pub(super) fn address(field: u8) -> Text {
    match field {
        Address::SELECTED => text!("decode-address-selected"),
        Address::ANY => text!("decode-address-any"),
        Address::BROADCAST => text!("decode-address-broadcast"),
        _ => text!("decode-address", address = field),
    }
}

/// What keeps a well-formed frame from being read as values.
pub(super) fn obstacle(user: &UserData<'_>) -> Option<Text> {
    match (user.encryption(), user.content) {
        (Some(mode), _) => Some(text!("decode-encrypted", mode = mode)),
        (_, Content::Error) => Some(application_error(user.data)),
        _ => None,
    }
}

pub(super) fn application_error(data: &[u8]) -> Text {
    let code = data.first().copied().unwrap_or_default();
    text!("decode-application-error", code = code, hex = byte(code))
}

pub(super) fn frame_error(error: FrameError) -> Text {
    let reason = match error {
        FrameError::Start(found) => return text!("decode-noise", found = byte(found)),
        FrameError::Truncated { have, need } => text!("decode-frame-truncated", have = have, need = need),
        FrameError::Lengths(first, second) => {
            text!("decode-frame-lengths", first = byte(first), second = byte(second))
        }
        FrameError::TooShort(length) => text!("decode-frame-too-short", length = byte(length)),
        FrameError::SecondStart(found) => text!("decode-frame-second-start", found = byte(found)),
        FrameError::Checksum { found, expected } => {
            text!("decode-frame-checksum", found = byte(found), expected = byte(expected))
        }
        FrameError::Stop(found) => text!("decode-frame-stop", found = byte(found)),
        FrameError::Trailing(count) => text!("decode-frame-trailing", count = count),
        FrameError::TooLong(count) => text!("decode-frame-too-long", count = count),
        other => Text::verbatim(other),
    };
    text!("decode-broken", reason = reason)
}

pub(super) fn problem(problem: Problem<'_>) -> Text {
    match problem {
        Problem::NoData => text!("decode-no-data"),
        Problem::ErrorDigits(digits) => text!("decode-error-digits", digits = Text::verbatim(digits)),
        Problem::NotSet => text!("decode-not-set"),
        Problem::NotANumber => text!("decode-not-a-number"),
        Problem::InvalidDate => text!("decode-invalid-date"),
        Problem::Yearly { month, day } => {
            text!("decode-yearly", month = format!("{month:02}"), day = format!("{day:02}"))
        }
        Problem::Reported(code) => text!("decode-record-error", code = code, hex = byte(code)),
        Problem::TooManyExtensions => text!("decode-too-many-extensions"),
        Problem::Mismatch => text!("decode-mismatch"),
        Problem::Split(SplitError::Truncated) => text!("decode-record-truncated"),
        Problem::Split(SplitError::Reserved(code)) => text!("decode-reserved-length", code = byte(code)),
        other => Text::verbatim(other),
    }
}

pub(super) fn byte(byte: u8) -> Text {
    Text::verbatim(Hex(&[byte]))
}

/// Foreign text with its control characters spelled out, so that it stays on one line.
pub(super) fn printable(text: &str) -> String {
    let breaks = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    if !text.contains(breaks) {
        return text.to_owned();
    }
    text.chars().map(|c| if breaks(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}
