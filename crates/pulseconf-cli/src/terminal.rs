//! Keeps users' and devices' text from acting on a terminal.

use std::io::{self, Write};

/// Whether a terminal would obey `character` instead of showing it, or reorder the line for it.
fn acts(character: char) -> bool {
    let reorders = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    reorders || (character.is_control() && !matches!(character, '\n' | '\t'))
}

/// `text` with all such characters spelled out as `\u001b`, which inside JSON means the same as before.
pub fn spell_out(text: &str) -> String {
    let mut spelled = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        match acts(character) && !text[at..].starts_with("\r\n") {
            true => spelled.push_str(&format!("\\u{:04x}", u32::from(character))),
            false => spelled.push(character),
        }
    }
    spelled
}

/// Does so to all that passes through. Each write must be of whole characters.
pub struct Inert<W>(pub W);

impl<W: Write> Write for Inert<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // In UTF-8, each character that acts starts with one of these.
        match bytes.iter().any(|byte| matches!(byte, 0x00..=0x08 | 0x0B..=0x1F | 0x7F | 0xC2 | 0xE2)) {
            true => self.0.write_all(spell_out(&String::from_utf8_lossy(bytes)).as_bytes()),
            false => self.0.write_all(bytes),
        }
        .map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
