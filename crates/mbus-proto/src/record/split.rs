//! Cuts the data of a telegram into records, without interpreting them.

use super::EXTENSION;

const PLAIN_TEXT: u8 = 0x7C;
const MORE_FOLLOWS: u8 = 0x1F;

/// Why the rest of a telegram cannot be cut into records.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SplitError {
    /// The telegram ends inside a record.
    #[error("the telegram ends inside a record")]
    Truncated,
    /// This DIF or LVAR is reserved, so the record's length is unknown.
    #[error("the length code {0:02X} is reserved")]
    Reserved(u8),
}

/// One record's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'a> {
    key: &'a [u8],
    data: &'a [u8],
    vif_at: usize,
    /// Where the length of a plain-text unit stands.
    text_at: Option<usize>,
}

impl<'a> Record<'a> {
    /// The DIF that starts manufacturer data, which runs to the end of the telegram.
    pub(crate) const MANUFACTURER: u8 = 0x0F;
    /// The DIF with which a master asks for everything.
    pub(super) const GLOBAL_READOUT: u8 = 0x7F;
    /// The DIF that pads the data between records.
    pub const FILLER: u8 = 0x2F;

    /// Everything before the data: DIF, DIFEs, VIF, a plain-text unit and VIFEs.
    pub fn key(&self) -> &'a [u8] {
        self.key
    }

    /// The start of the key: DIF and DIFEs.
    pub fn dib(&self) -> &'a [u8] {
        self.key.get(..self.vif_at).unwrap_or_default()
    }

    /// The data field.
    pub fn data(&self) -> &'a [u8] {
        self.data
    }

    /// Whether this is the DIF 1F that announces another telegram.
    pub fn more_follows(&self) -> bool {
        self.key == [MORE_FOLLOWS]
    }

    /// The number of bytes in key and data.
    pub(crate) fn len(&self) -> usize {
        self.key.len() + self.data.len()
    }

    /// The data field as an array, if it has that length.
    pub(crate) fn array<const N: usize>(&self) -> Option<[u8; N]> {
        self.data.try_into().ok()
    }

    /// The VIF, its VIFEs and its plain text; `None` behind a DIF that takes no VIF.
    pub(super) fn vib(&self) -> Option<(u8, &'a [u8], &'a [u8])> {
        let (&vif, rest) = self.key.get(self.vif_at..)?.split_first()?;
        let Some(at) = self.text_at else { return Some((vif, rest, &[])) };
        let (before, text) = (self.key.get(self.vif_at + 1..at)?, text(self.key, at)?);
        let after = self.key.get(at + 1 + text.len()..)?;
        Some((vif, if before.is_empty() { after } else { before }, text))
    }

    /// The record that `bytes` starts with.
    fn first(bytes: &'a [u8]) -> Result<Self, SplitError> {
        let byte = |at: usize| bytes.get(at).copied().ok_or(SplitError::Truncated);
        let after_chain = |mut at: usize, mut last: u8| {
            while last & EXTENSION != 0 {
                last = byte(at)?;
                at += 1;
            }
            Ok(at)
        };
        let cut = |key: usize, data: usize, vif_at, text_at| {
            let (key, rest) = bytes.split_at_checked(key).ok_or(SplitError::Truncated)?;
            Ok(Self { key, data: rest.get(..data).ok_or(SplitError::Truncated)?, vif_at, text_at })
        };
        let dif = byte(0)?;
        match dif {
            Self::MANUFACTURER | MORE_FOLLOWS => return cut(1, bytes.len() - 1, 1, None),
            Self::GLOBAL_READOUT => return cut(1, 0, 1, None),
            _ if dif & 0x0F == 0x0F => return Err(SplitError::Reserved(dif)),
            _ => {}
        }
        let vif_at = after_chain(1, dif)?;
        let (vif, next) = (byte(vif_at)?, vif_at + 1);
        let (key, text_at) = if vif & !EXTENSION == PLAIN_TEXT {
            // Meters put the unit's text before the VIFEs, while the standard puts it behind them. The
            // standard's order is taken only if it gives printable text and the other does not.
            match after_chain(next, vif) {
                Ok(at) if !is_text(bytes, next) && is_text(bytes, at) => {
                    (at + 1 + usize::from(byte(at)?), Some(at))
                }
                _ => (after_chain(next + 1 + usize::from(byte(next)?), vif)?, Some(next)),
            }
        } else {
            (after_chain(next, vif)?, None)
        };
        let data = match dif & 0x0F {
            0x5 => 4,
            0x7 => 8,
            0xD => 1 + variable_length(byte(key)?)?,
            coding => coding & 7,
        };
        cut(key, data.into(), vif_at, text_at)
    }
}

/// The characters whose count stands at `at`.
fn text(bytes: &[u8], at: usize) -> Option<&[u8]> {
    let (&length, rest) = bytes.get(at..)?.split_first()?;
    rest.get(..length.into())
}

fn is_text(bytes: &[u8], at: usize) -> bool {
    text(bytes, at).is_some_and(|text| !text.is_empty() && !text.iter().any(u8::is_ascii_control))
}

fn variable_length(lvar: u8) -> Result<u8, SplitError> {
    match lvar {
        0x00..=0xBF => Ok(lvar),
        0xC0..=0xEF => Ok(lvar & 0x0F),
        0xF0..=0xF4 => Ok(4 * (lvar - 0xEC)),
        0xF5 => Ok(48),
        0xF6 => Ok(64),
        _ => Err(SplitError::Reserved(lvar)),
    }
}

/// The records in the data of a telegram. Filler bytes are passed over; an error is the last item.
#[derive(Clone, Debug)]
pub struct Records<'a> {
    rest: &'a [u8],
}

impl<'a> Records<'a> {
    /// The records in `data`.
    pub fn new(data: &'a [u8]) -> Self {
        Self { rest: data }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, SplitError>;

    fn next(&mut self) -> Option<Self::Item> {
        while let [Record::FILLER, rest @ ..] = self.rest {
            self.rest = rest;
        }
        if self.rest.is_empty() {
            return None;
        }
        let record = Record::first(self.rest);
        let rest = record.ok().and_then(|record| self.rest.get(record.len()..));
        self.rest = rest.unwrap_or_default();
        Some(record)
    }
}
