//! One slot of the flash: 64 bytes that hold an [`Image`], or a part of one. Lowest byte first.
//!
//! | Bytes | Content |
//! |---|---|
//! | 0–3 | sequence number |
//! | 4 | format version |
//! | 5–54 | 50 bytes of the image |
//! | 55 | which part of the image they are, from 0 |
//! | 56–59 | CRC-32 of bytes 0–55 |
//! | 60–63 | zeros, written once the rest has been read back |
//!
//! Bytes 0–4 and 56–63 keep their meaning in every format version. The parts of an image have
//! consecutive sequence numbers.
//!
//! [`Image`]: super::image::Image

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};

const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);
const ERASED: u8 = 0xFF;

/// What an intact record holds.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub sequence: u32,
    pub format: u8,
    pub bytes: [u8; Self::LEN],
    pub index: u8,
}

impl Part {
    pub const LEN: usize = 50;
}

/// The content of one slot, whatever has happened to it.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Record(pub [u8; Self::LEN]);

impl Record {
    pub const LEN: usize = 64;
    /// Where the seal starts.
    pub const SEAL: usize = 60;
    pub const BLANK: Self = Self([ERASED; Self::LEN]);
    pub const ZEROS: Self = Self([0; Self::LEN]);

    pub fn new(part: &Part) -> Self {
        let mut record = Self::ZEROS;
        let [content @ .., w, x, y, z, _, _, _, _] = &mut record.0;
        let [a, b, c, d, format, bytes @ .., index] = content;
        [*a, *b, *c, *d] = part.sequence.to_le_bytes();
        (*format, *bytes, *index) = (part.format, part.bytes, part.index);
        [*w, *x, *y, *z] = CRC.checksum(content).to_le_bytes();
        record
    }

    /// `None` unless the checksum is right.
    pub fn part(&self) -> Option<Part> {
        let [content @ .., w, x, y, z, _, _, _, _] = self.0;
        let intact = *self != Self::BLANK && CRC.checksum(&content).to_le_bytes() == [w, x, y, z];
        let [a, b, c, d, format, bytes @ .., index] = content;
        intact.then_some(Part { sequence: u32::from_le_bytes([a, b, c, d]), format, bytes, index })
    }

    /// Whether this was once written whole, which tells damage from a write that the power cut short.
    pub fn is_sealed(&self) -> bool {
        !self.0.ends_with(&[ERASED; Self::LEN - Self::SEAL])
    }
}
