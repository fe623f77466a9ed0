//! Everything behind the CI field, in any of the standard's structures.

use crate::family::hydro;
use crate::record::{Bytes, Dialect, Reading, Record, Records, fixed};
use crate::{Id, Manufacturer, Medium, SecondaryAddress};

/// The frame ends inside the header that its CI field announces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the frame ends inside its header")]
pub struct ShortHeader;

/// What the data behind the header is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Data records.
    Records,
    /// The fixed structure: two bytes of medium and units, and two counters of four.
    Counters,
    /// The code of an application error, which may be left out.
    Error,
    /// A byte of alarm flags.
    Alarm,
    /// Something that holds no values, or another protocol.
    #[default]
    Other,
}

/// The header and data of a long frame. A field that its structure lacks is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UserData<'a> {
    /// The identification number.
    pub id: Option<Id>,
    /// The maker.
    pub manufacturer: Option<Manufacturer>,
    /// The maker's version.
    pub version: Option<u8>,
    /// What is measured.
    pub medium: Option<Medium>,
    /// Counts the slave's answers.
    pub access: Option<u8>,
    /// Error flags; the top three bits are the maker's.
    pub status: Option<u8>,
    /// The encryption mode in newer meters, anything in older ones.
    pub signature: Option<u16>,
    /// The encrypted bytes, which come first.
    pub encrypted: &'a [u8],
    /// The bytes behind those.
    pub data: &'a [u8],
    /// What `data` is.
    pub content: Content,
    /// How to read the records in `data`.
    pub dialect: Dialect,
}

impl<'a> UserData<'a> {
    /// Parses the `data` behind the CI field `ci`.
    pub fn parse(ci: u8, data: &'a [u8]) -> Result<Self, ShortHeader> {
        let content = match ci {
            0x51 | 0x55 | 0x5A | 0x5B | 0x72 | 0x76 | 0x78 | 0x7A => Content::Records,
            0x73 | 0x77 => Content::Counters,
            0x6E..=0x70 => Content::Error,
            0x71 | 0x74 | 0x75 => Content::Alarm,
            _ => Content::Other,
        };
        let dialect = Dialect {
            high_first: matches!(ci, 0x55 | 0x76 | 0x77),
            from_master: ci < 0x60,
            in_profile: false,
        };
        let mut this = Self { data, content, dialect, ..Self::default() };
        match ci {
            0x5B | 0x6F | 0x72 | 0x75 | 0x76 => this.take_address().and_then(|()| this.take_state()),
            0x5A | 0x6E | 0x74 | 0x7A => this.take_state(),
            0x73 | 0x77 => this.take_fixed_header(),
            _ => Ok(()),
        }?;
        Ok(this)
    }

    /// The whole secondary address, which only the long header has.
    pub fn secondary(&self) -> Option<SecondaryAddress> {
        let (id, manufacturer) = (self.id?, self.manufacturer?);
        Some(SecondaryAddress { id, manufacturer, version: self.version?, medium: self.medium? })
    }

    /// The security mode of EN 13757-7, if any of the data is encrypted.
    pub fn encryption(&self) -> Option<u8> {
        self.signature.filter(|_| !self.encrypted.is_empty()).map(security_mode)
    }

    /// The records, undecoded; none unless the content is [`Content::Records`].
    pub fn records(&self) -> Records<'a> {
        Records::new(if self.content == Content::Records { self.data } else { &[] })
    }

    /// The two values of [`Content::Counters`].
    pub fn counters(&self) -> Option<[Reading<'a>; 2]> {
        let (&units, rest) = self.data.split_first_chunk().filter(|_| self.content == Content::Counters)?;
        let counters = [rest.get(..4)?, rest.get(4..8)?].map(|sent| self.bytes(sent));
        Some(fixed::read(self.status?, units, counters))
    }

    /// Every value that is not encrypted. Bytes that cannot be cut into records are the last one.
    pub fn readings(&self) -> impl Iterator<Item = Reading<'a>> + use<'a> {
        let dialect = self.dialect;
        let read =
            move |record: Result<Record<'a>, _>| record.map_or_else(Reading::from, |it| it.read(dialect));
        self.counters().into_iter().flatten().chain(self.records().map(read))
    }

    fn bytes(&self, sent: &'a [u8]) -> Bytes<'a> {
        Bytes { sent, high_first: self.dialect.high_first }
    }

    /// Takes the next field off the data, least significant byte first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], ShortHeader> {
        let field = self.data.split_off(..N).ok_or(ShortHeader)?;
        self.bytes(field).array().ok_or(ShortHeader)
    }

    fn take_address(&mut self) -> Result<(), ShortHeader> {
        self.id = Some(Id(u32::from_le_bytes(self.take()?)));
        self.manufacturer = Some(Manufacturer(u16::from_le_bytes(self.take()?)));
        let ([version], [medium]) = (self.take()?, self.take()?);
        (self.version, self.medium) = (Some(version), Some(Medium(medium)));
        Ok(())
    }

    fn take_state(&mut self) -> Result<(), ShortHeader> {
        let ([access], [status], signature) = (self.take()?, self.take()?, u16::from_le_bytes(self.take()?));
        (self.access, self.status, self.signature) = (Some(access), Some(status), Some(signature));
        let length = self.encrypted_length(signature).min(self.data.len());
        self.encrypted = self.data.split_off(..length).unwrap_or_default();
        Ok(())
    }

    fn take_fixed_header(&mut self) -> Result<(), ShortHeader> {
        let &[_, _, _, _, access, status, low, high, ..] =
            self.data.first_chunk::<16>().ok_or(ShortHeader)?;
        let medium = low >> 6 | high >> 6 << 2;
        // The codes A to E stand for gas, heat, warm water, water and heat cost allocators. They also say
        // that the meter sends the high byte first (mode 2), whatever its CI field says.
        let mode_2 =
            medium.checked_sub(0xA).and_then(|index| [3, 4, 6, 7, 8].get(usize::from(index)).copied());
        self.dialect.high_first |= mode_2.is_some();
        self.id = Some(Id(u32::from_le_bytes(self.take()?)));
        (self.access, self.status, self.medium) =
            (Some(access), Some(status), Some(Medium(mode_2.unwrap_or(medium))));
        self.take::<2>().map(drop)
    }

    /// How much of the data is encrypted.
    ///
    /// Older meters put anything in the signature, so it counts only if its mode names a cipher. The data
    /// behind the encrypted part must then decode without a fault; otherwise all of it is taken as
    /// encrypted.
    fn encrypted_length(&self, signature: u16) -> usize {
        let low = usize::from(signature & 0xFF);
        let declared = match security_mode(signature) {
            // The IZAR keeps a trim value here.
            _ if (self.manufacturer, self.version) == (Some(Manufacturer::HYD), Some(hydro::VERSION)) => {
                return 0;
            }
            2 | 3 if low % 8 == 0 => low,
            2 | 3 => 0,
            4 | 5 | 15 => low & 0xF0,
            7..=10 | 13 => self.data.len(),
            _ => return 0,
        };
        let sound_from = |at: usize| {
            self.data.get(at..).is_some_and(|data| Self { data, ..*self }.readings().all(|it| it.is_sound()))
        };
        match self.data {
            // Decrypted data starts with two fillers. So a gateway has decrypted this, and left the
            // signature as it was.
            [Record::FILLER, Record::FILLER, ..] => 0,
            _ if sound_from(declared) => declared,
            all => all.len(),
        }
    }
}

fn security_mode(signature: u16) -> u8 {
    (signature >> 8) as u8 & 0x1F
}
