//! Turns the bytes of a user's file into text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file, without its byte-order mark.
///
/// A mark decides between UTF-8, UTF-16 and UTF-32. Without one, the zero bytes of Latin text give
/// UTF-16 away. Anything else is UTF-8 or Windows-1252, whichever its letters beyond ASCII speak for; a
/// stray byte in UTF-8 is read as Windows-1252 by itself.
pub fn decode(bytes: &[u8]) -> String {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        _ => match Encoding::for_bom(bytes).map_or_else(|| guess(bytes), |(encoding, _)| encoding) {
            encoding if encoding == UTF_8 => utf8(bytes),
            encoding => encoding.decode(bytes).0.into_owned(),
        },
    }
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let (pairs, _) = bytes.as_chunks::<2>();
    let mostly_zero = |at: usize| 2 * pairs.iter().filter(|pair| pair[at] == 0).count() > pairs.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if is_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Windows-1252 forms a character of UTF-8 only by chance, as in `ß“`, and then hardly one of the Latin
/// letters and signs that are counted on here.
fn is_utf8(bytes: &[u8]) -> bool {
    let is_latin = |character: &char| matches!(character, '\u{A0}'..='\u{17F}' | '\u{2010}'..='\u{20AC}');
    let (mut wide, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars().filter(|character| !character.is_ascii()) {
            if is_latin(&character) {
                return true;
            }
            wide += 1;
        }
        stray += chunk.invalid().len();
    }
    stray == 0 || wide > stray
}

fn utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    let character = |unit: &[u8]| char::from_u32(number(unit.try_into().ok()?));
    bytes.chunks(4).map(|unit| character(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "Zähler;45,120 m³;3 €\r\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in [TEXT.to_owned(), format!("\u{FEFF}{TEXT}")] {
            assert_eq!(decode(text.as_bytes()), TEXT);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(decode(&text.encode_utf16().flat_map(order).collect::<Vec<_>>()), TEXT);
            }
        }
        for order in [u32::to_le_bytes, u32::to_be_bytes] {
            let bytes: Vec<_> = format!("\u{FEFF}{TEXT}").chars().map(u32::from).flat_map(order).collect();
            assert_eq!(decode(&bytes), TEXT);
        }
        assert_eq!(decode(b"Z\xE4hler;45,120 m\xB3;3 \x80\r\n"), TEXT);
        assert_eq!(decode(b""), "");
    }

    #[test]
    fn a_stray_byte_spoils_nothing_else() {
        assert_eq!(decode(b"Z\xE4hler;45,120 m\xC2\xB3;3 \x80\r\n"), TEXT);
        assert_eq!(decode(b"\xEF\xBB\xBFK\xFCche"), "Küche");
        assert_eq!(decode(b"\x84Gro\xDF\x93"), "„Groß“");
    }
}
