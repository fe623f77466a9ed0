//! The records, numbers and strings that an XLS file is made of, as Microsoft's MS-XLS describes them.

pub(super) const BOF: usize = 0x0809;
const EOF: usize = 0x000A;

/// A record's kind and data.
pub(super) type Record<'a> = (usize, &'a [u8]);

/// The records of the workbook or sheet that starts here, without those of its charts. `None` if it has no end.
pub(super) fn records(mut stream: &[u8]) -> Option<Vec<Record<'_>>> {
    let (mut records, mut depth) = (Vec::new(), 0usize);
    loop {
        let kind = word(stream, 0);
        let (data, rest) = stream.get(4..)?.split_at_checked(word(stream, 2))?;
        stream = rest;
        match kind {
            BOF => depth += 1,
            EOF if depth == 1 => return Some(records),
            _ if depth == 0 => return None,
            EOF => depth -= 1,
            _ => {}
        }
        records.extend((depth == 1).then_some((kind, data)));
    }
}

/// The 16 bits at `at`; 0 beyond the end.
pub(super) fn word(data: &[u8], at: usize) -> usize {
    bytes(data, at).map_or(0, |bytes| u16::from_le_bytes(bytes).into())
}

pub(super) fn long(data: &[u8], at: usize) -> usize {
    word(data, at) | word(data, at + 2) << 16
}

pub(super) fn bytes<const N: usize>(data: &[u8], at: usize) -> Option<[u8; N]> {
    data.get(at..)?.first_chunk().copied()
}

/// An RkNumber: a whole number or the upper bits of a float, perhaps in hundredths.
pub(super) fn rk(bytes: [u8; 4]) -> f64 {
    let bits = u32::from_le_bytes(bytes);
    let number = match bits & 2 {
        0 => f64::from_bits(u64::from(bits & !3) << 32),
        _ => f64::from(bits.cast_signed() >> 2),
    };
    if bits & 1 == 0 { number } else { number / 100.0 }
}

/// Reads strings from a record and from those that continue it.
pub(super) struct Strings<'a, I> {
    pub data: &'a [u8],
    pub continued: I,
}

impl<'a, I: Iterator<Item = &'a [u8]>> Strings<'a, I> {
    fn byte(&mut self) -> Option<u8> {
        while self.data.is_empty() {
            self.data = self.continued.next()?;
        }
        self.data.split_off_first().copied()
    }

    fn number(&mut self, bytes: usize) -> Option<usize> {
        (0..bytes).try_fold(0, |number, at| Some(number | usize::from(self.byte()?) << (8 * at)))
    }

    /// The next string, whose length takes `length_bytes`.
    pub fn read(&mut self, length_bytes: usize) -> Option<String> {
        let (length, mut flags) = (self.number(length_bytes)?, self.byte()?);
        let runs = if flags & 0x08 == 0 { 0 } else { self.number(2)? };
        let phonetics = if flags & 0x04 == 0 { 0 } else { self.number(4)? };
        let mut units = Vec::new();
        for _ in 0..length {
            // Each record says anew whether a character takes two bytes.
            if self.data.is_empty() {
                flags = self.byte()?;
            }
            units.push(self.number(1 + usize::from(flags & 1))? as u16);
        }
        (0..phonetics.saturating_add(4 * runs)).try_for_each(|_| self.byte().map(drop))?;
        Some(String::from_utf16_lossy(&units))
    }
}

/// The string at `at` of a single record.
pub(super) fn string(data: &[u8], at: usize, length_bytes: usize) -> Option<String> {
    Strings { data: data.get(at..)?, continued: std::iter::empty() }.read(length_bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_goes_on_in_the_next_record_at_another_width() {
        let continued = [&b"\x01\xAC\x20RUNS\x01\x00\x00b"[..]].into_iter();
        let mut strings = Strings { data: b"\x03\x00\x08\x01\x003 ", continued };
        assert_eq!([(); 3].map(|()| strings.read(2)), [Some("3 €".into()), Some("b".into()), None]);
    }
}
