//! Takes off what a terminal, a web page or a programming language has put between the bytes.

use std::borrow::Cow;

use super::work;
use crate::inspect::hex;

/// A tag that is longer than this is taken for text.
const LONGEST_TAG: usize = 400;

/// `text` without colours, and with a space for each tag, entity, escape and `/* comment */`.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    let (mut plain, mut done) = (String::new(), 0);
    for (at, first) in text.bytes().enumerate() {
        if matches!(first, 0x1B | b'<' | b'&' | b'\\' | b'%' | b'/')
            && at >= done
            && let Some(len) = markup(&text[at..])
        {
            plain.push_str(&text[done..at]);
            plain.extend((first != 0x1B).then_some(' '));
            done = at + len;
        }
    }
    if done == 0 { text.into() } else { (plain + &text[done..]).into() }
}

/// The length of the markup that `text` starts with. It never spans lines.
fn markup(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let line = || bytes.iter().take(LONGEST_TAG).take_while(|byte| !matches!(byte, b'\n' | b'\r'));
    match bytes {
        [0x1B, b'[', rest @ ..] => {
            let code = rest.iter().take_while(|byte| byte.is_ascii_digit() || **byte == b';').count();
            Some(2 + code + usize::from(rest.get(code).is_some_and(u8::is_ascii_alphabetic)))
        }
        // libmbus prints the values of a frame, which may be hex, behind the frame itself.
        _ if text.starts_with("<Value>") => {
            let len = text[1..].find(['<', '\n', '\r'])? + 1;
            Some(if text["<Value>".len()..].starts_with("68") { "<Value>".len() } else { len })
        }
        [b'<', b'/' | b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let len = line().position(|&byte| byte == b'>')? + 1;
            let may_be_frame = |part: &str| {
                part.len() >= 10 && part.contains("16") && (part.contains("68") || part.contains("10"))
            };
            let inside = &text[1..len - 1];
            // Neither `<E5>` nor `<Buffer e5>` is a tag.
            let is_tag = match inside.len() {
                2 if inside != "dd" => !inside.bytes().all(|byte| byte.is_ascii_hexdigit()),
                _ => !inside.contains(' ') || inside.contains('=') || inside.ends_with('/'),
            };
            (is_tag && !inside.split(['"', '\'']).any(may_be_frame)).then_some(len)
        }
        [b'&', b'#' | b'a'..=b'z', rest @ ..] => {
            let name = rest.iter().take(8).take_while(|byte| byte.is_ascii_alphanumeric()).count();
            (rest.get(name) == Some(&b';') && bytes[1] != b'h').then_some(name + 3)
        }
        [b'\\', b'n' | b'r' | b't', ..] => Some(2),
        [b'%', b'2', b'0', next, ..] if next.is_ascii_hexdigit() => Some(3),
        [b'/', b'*', ..] => {
            line().zip(line().skip(1)).skip(2).position(|pair| pair == (&b'*', &b'/')).map(|at| at + 4)
        }
        _ => None,
    }
}

/// `line` up to its comment. A mark starts one at the line's start, behind bytes, or in our log's notes.
/// Elsewhere it is part of a prefix, as in `frame #1` or `tcp://`.
pub(super) fn before_comment(line: &str) -> &str {
    if line.trim_start().starts_with("; ") {
        return "";
    }
    let is_byte = |word: &str| {
        hex::bytes(word)
            .is_some_and(|bytes| bytes.len() == 1 && word.len() > 1 || bytes.last() == Some(&0x16))
    };
    // No byte has a mark in it, so there is no need to look behind the last one.
    let mut from = 0;
    for at in
        (0..line.len()).filter(|&at| matches!(line.as_bytes()[at..], [b'#', ..] | [b'/', b'/' | b'*', ..]))
    {
        let before = line[from..at].trim_end();
        work::add(before.len());
        let last = before.rsplit(char::is_whitespace).next().and_then(|word| hex::words(word).last());
        if before.is_empty() || before.ends_with("--") || last.is_some_and(is_byte) {
            return &line[..at];
        }
        from = at;
    }
    line
}
