//! The texts of an XLSX file, shared or in their cells.

use crate::files::workbook::archive::{Archive, Node, too_large};
use crate::text::Text;

const MAX_STRINGS: usize = 5_000_000;

/// Gathers a text from its runs, without the hints on how to pronounce it.
#[derive(Default)]
pub(super) struct Runs {
    text: String,
    is_in_text: bool,
    is_in_hint: bool,
}

impl Runs {
    pub fn visit(&mut self, node: &Node<'_>) {
        match node {
            Node::Open("t", _) => self.is_in_text = true,
            Node::Close("t") => self.is_in_text = false,
            // A figure that was struck out and corrected must not run into the new one.
            Node::Open("strike", strike) if !strike.is("val", &["0", "false"]) => {
                self.text.push('~');
            }
            Node::Open("rPh", _) => self.is_in_hint = true,
            Node::Close("rPh") => self.is_in_hint = false,
            Node::Text(text) if self.is_in_text && !self.is_in_hint => self.text.push_str(text),
            _ => {}
        }
    }

    pub fn take(&mut self) -> String {
        unescaped(&std::mem::take(self).text)
    }
}

/// `text` with a character for each escape such as `_x000D_`.
pub(super) fn unescaped(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, rest)) = text.split_once("_x") {
        let escape = rest.split_at_checked(4).and_then(|(digits, after)| {
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after.strip_prefix('_')?))
        });
        plain.push_str(before);
        match escape {
            Some((character, _)) => plain.push(character),
            None => plain.push_str("_x"),
        }
        text = escape.map_or(rest, |(_, after)| after);
    }
    plain + text
}

pub(super) fn read(archive: &mut Archive<'_>, part: &str) -> Result<Vec<String>, Text> {
    let (mut strings, mut runs) = (Vec::new(), Runs::default());
    archive.walk(part, |node| {
        match node {
            Node::Close("si") if strings.len() == MAX_STRINGS => return Err(too_large()),
            Node::Close("si") => strings.push(runs.take()),
            _ => runs.visit(&node),
        }
        Ok(())
    })?;
    Ok(strings)
}
