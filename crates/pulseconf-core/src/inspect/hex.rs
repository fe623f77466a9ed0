//! Hex as people type it, and frames with the tedious bytes left out.

use mbus_proto::{Control, Frame, FrameBuf};

use super::words;
use crate::text;
use crate::text::Text;

/// What stands between words, besides white space.
const BETWEEN_WORDS: &str = ",;|\"'`=()[]{}<>‘’“”„\u{FEFF}\u{200B}\u{1A}\0";
/// What may stand between the bytes of one word.
const BETWEEN_BYTES: [char; 8] = [':', '-', '.', '/', '_', '\\', '–', '‑'];

/// The bytes that `text` spells in hex, in any case, with any usual separators and prefixes.
pub fn parse_hex(text: &str) -> Result<Vec<u8>, Text> {
    let mut all = Vec::new();
    for word in lines(text).map(before_comment).flat_map(words) {
        all.extend(bytes(word).ok_or_else(|| not_hex(word))?);
    }
    if all.is_empty() { Err(text!("decode-no-hex")) } else { Ok(all) }
}

/// The frame for `C A` or `C A CI data…`. In a whole frame, lengths, checksum and stop are put right.
pub fn complete(bytes: &[u8]) -> Result<FrameBuf, Text> {
    let body = match bytes {
        [0xE5] => return Ok(FrameBuf::ack()),
        [0x10, rest @ ..] if matches!(rest.len(), 2..=4) => &rest[..2],
        [0x68, length, _, 0x68, rest @ ..] => match (rest, rest.len().checked_sub((*length).into())) {
            (_, Some(0)) => rest,
            ([body @ .., _, 0x16], _) | ([body @ .., _, _], Some(2)) | ([body @ .., _], Some(1)) => body,
            _ => rest,
        },
        [0x10 | 0x68, ..] => &[],
        _ => bytes,
    };
    let frame = match *body {
        [control, address] => Frame::Short { control: Control(control), address },
        [control, address, ci, ref data @ ..] => Frame::Long { control: Control(control), address, ci, data },
        _ => return Err(text!("decode-cannot-complete")),
    };
    frame.emit().map_err(words::frame_error)
}

/// The lines of `text`, whichever way they end.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r'))
}

fn before_comment(line: &str) -> &str {
    let end = ["#", "//", "/*"].iter().filter_map(|mark| line.find(mark)).min().unwrap_or(line.len());
    if line.trim_start().starts_with("; ") { "" } else { &line[..end] }
}

/// The words of a line. Punctuation on its own is no word.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    let words = line.split(|c: char| c.is_whitespace() || BETWEEN_WORDS.contains(c));
    words.flat_map(label_and_rest).filter(|word| word.contains(char::is_alphanumeric))
}

/// Parts `RX:68` behind its colon.
fn label_and_rest(word: &str) -> [&str; 2] {
    let is_label = |label: &str| label.chars().all(char::is_alphabetic) && bytes(label).is_none();
    word.split_once(':').filter(|(label, _)| is_label(label)).map_or([word, ""], Into::into)
}

/// The bytes of a word such as `68`, `0x68`, `$68`, `68h`, `\x68\x1F`, `68-1F` or `681F`.
pub(super) fn bytes(word: &str) -> Option<Vec<u8>> {
    let word = word.to_ascii_lowercase().replace("0x", "$").replace("\\x", "$").replace("&h", "$");
    let groups =
        word.split(BETWEEN_BYTES).flat_map(|part| part.split('$')).flat_map(|part| part.split_inclusive('h'));
    let groups: Vec<_> = groups.map(|group| group.strip_suffix('h').unwrap_or(group)).collect();
    // Groups of different lengths are a date or a version.
    let width = groups.first()?.len().max(2);
    let mut all = Vec::new();
    for group in groups {
        if group.is_empty() || group.len().max(2) != width || width % 2 == 1 {
            return None;
        }
        for pair in group.as_bytes().chunks(2) {
            let append = |byte: u8, &digit: &u8| Some(byte << 4 | char::from(digit).to_digit(16)? as u8);
            all.push(pair.iter().try_fold(0, append)?);
        }
    }
    Some(all)
}

pub(super) fn not_hex(word: &str) -> Text {
    const SHOWN: usize = 24;
    let start: String = word.chars().take(SHOWN).collect();
    let ellipsis = if start.len() < word.len() { "…" } else { "" };
    text!("decode-not-hex", word = words::printable(&start) + ellipsis)
}
