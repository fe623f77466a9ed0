//! Turns the bytes of a user's file into text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file, without its byte-order mark.
///
/// A mark decides between UTF-8, UTF-16 and UTF-32. Without one, the zero bytes of Latin text give
/// UTF-16 away. Anything else is UTF-8 or Windows-1252, whichever its letters beyond ASCII speak for; a
/// stray byte in UTF-8 is read as Windows-1252 by itself. Text from DOS is read in code page 850, which has the
/// letters of 437 in the same places.
pub fn decode(bytes: &[u8]) -> String {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        _ => match Encoding::for_bom(bytes).map_or_else(|| guess(bytes), |(encoding, _)| encoding) {
            encoding if encoding == UTF_8 => utf8(bytes),
            encoding if encoding == WINDOWS_1252 && is_dos(bytes) => dos(bytes),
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

/// Whether more bytes make sense where they stand in code page 850 than in Windows-1252.
fn is_dos(bytes: &[u8]) -> bool {
    let byte = |at: Option<usize>| at.and_then(|at| bytes.get(at)).copied().unwrap_or(b' ');
    let vote = |at: usize| -> i64 {
        let [before, this, after] = [at.checked_sub(1), Some(at), at.checked_add(1)].map(byte);
        let [ends, begins] = [before, after].map(|next| next.is_ascii_alphabetic());
        match this {
            // `ü`, and nothing in Windows.
            0x81 => 1,
            // `ä` and `ö`, or quotes inside a word.
            0x84 | 0x94 if ends && (begins || after == 0xE1) => 1,
            // `é`, or a low quote after a word.
            0x82 if ends => 1,
            // `Ö` and `Ü`, or `™` and `š` before a word.
            0x99 | 0x9A if !ends && begins => 1,
            // `ß`, or `á` after a vowel.
            0xE1 if b"aou\x81\x94".contains(&before) => 1,
            // `m³` and `m²`, or `mü` and `mý`.
            0xFC | 0xFD if before.eq_ignore_ascii_case(&b'm') && !begins && after.is_ascii() => 1,
            // Letters in both, or `°` and `µ`.
            0xE1 | 0xE6 | 0xF8 => 0,
            0x80 | 0xB0..=0xB4 | 0xC0.. => -1,
            _ => 0,
        }
    };
    (0..bytes.len()).filter(|at| !bytes[*at].is_ascii()).map(vote).sum::<i64>() > 0
}

fn dos(bytes: &[u8]) -> String {
    const UPPER_HALF: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
        └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}";
    let characters: Vec<char> = ('\0'..='\x7F').chain(UPPER_HALF.chars()).collect();
    // DOS ends a file with Ctrl+Z.
    let bytes = bytes.strip_suffix(b"\x1A").unwrap_or(bytes);
    bytes.iter().filter_map(|byte| characters.get(usize::from(*byte))).collect()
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
    fn dos_is_told_from_windows() {
        for (bytes, text) in [
            (&b"Z\x84hler;45 m\xFC\r\n\x1A"[..], "Zähler;45 m³\r\n"),
            (b"45 m\xFC;", "45 m³;"),
            (b"K\x81che, Stra\xE1e\xFF", "Küche, Straße\u{A0}"),
            (b"Gem\xFCse, M\xFCller", "Gemüse, Müller"),
            (b"\x84Bad\x94 Kov\xE1cs Milo\x9A", "„Bad” Kovács Miloš"),
        ] {
            assert_eq!(decode(bytes), text);
        }
    }

    #[test]
    fn a_stray_byte_spoils_nothing_else() {
        assert_eq!(decode(b"Z\xE4hler;45,120 m\xC2\xB3;3 \x80\r\n"), TEXT);
        assert_eq!(decode(b"\xEF\xBB\xBFK\xFCche"), "Küche");
        assert_eq!(decode(b"\x84Gro\xDF\x93"), "„Groß“");
    }
}
