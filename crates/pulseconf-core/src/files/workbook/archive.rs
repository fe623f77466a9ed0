//! The XML inside an XLSX or ODS file.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::str::FromStr;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use crate::files::encoding;
use crate::text;
use crate::text::Text;

/// How much XML is gone through. A million rows of formatted empty cells take a third of this.
const MAX_UNPACKED: u64 = 1_000_000_000;
/// How much of it is held at once, as one tag or text, or as a part in UTF-16.
const MAX_HELD: u64 = 50_000_000;
/// How much text a part may have between its tags.
const MAX_TEXT: usize = 200_000_000;
const MAX_DEPTH: usize = 1000;
/// A part up to this size is unpacked as a whole, and may then be in any encoding.
const SMALL_PART: u64 = 4_000_000;

pub(super) fn damaged(cause: impl Display) -> Text {
    text!("workbook-damaged", cause = cause.to_string())
}

pub(super) fn too_large() -> Text {
    text!("workbook-too-large")
}

pub(super) struct Archive<'a> {
    zip: zip::ZipArchive<Cursor<&'a [u8]>>,
    /// The index of each part, by its [`part_name`].
    parts: HashMap<String, usize>,
    /// How much more may be unpacked. The sizes that an archive declares need not be true.
    left: u64,
}

/// A step through XML. Names are without their prefixes.
pub(super) enum Node<'a> {
    Open(&'a str, &'a Element<'a>),
    Close(&'a str),
    Text(&'a str),
}

pub(super) struct Element<'a>(&'a BytesStart<'a>);

impl Element<'_> {
    /// The attribute `name`, if it is there and is a `T`.
    pub fn get<T: FromStr>(&self, name: &str) -> Option<T> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        let attribute = attributes
            .map_while(Result::ok)
            .find(|attribute| attribute.key.local_name().into_inner() == name)?;
        attribute.normalized_value(XmlVersion::Implicit1_0).ok()?.parse().ok()
    }

    /// Whether the attribute `name` has one of `values`.
    pub fn is(&self, name: &str, values: &[&str]) -> bool {
        self.get::<String>(name).is_some_and(|value| values.contains(&value.as_str()))
    }
}

/// The one spelling of the part that `target` names, seen from `folder`.
pub(super) fn part_name(folder: &str, target: &str) -> String {
    let target = percent_encoding::percent_decode_str(target).decode_utf8_lossy().to_lowercase();
    let folder = if target.starts_with(['/', '\\']) { "" } else { folder };
    let mut steps = Vec::new();
    for step in folder.split('/').chain(target.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            step => steps.push(step),
        }
    }
    steps.join("/")
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Text> {
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut parts = HashMap::new();
        for index in 0..zip.len() {
            let part = zip.by_index_raw(index).map_err(damaged)?;
            parts.insert(part_name("", &String::from_utf8_lossy(part.name_raw())), index);
        }
        Ok(Self { zip, parts, left: MAX_UNPACKED })
    }

    /// Here and below, `part` is a [`part_name`].
    pub fn has(&self, part: &str) -> bool {
        self.parts.contains_key(part)
    }

    /// Shows `visit` all that is in `part`.
    pub fn walk(
        &mut self,
        part: &str,
        mut visit: impl FnMut(Node<'_>) -> Result<(), Text>,
    ) -> Result<(), Text> {
        self.walk_while(part, |node| visit(node).map(|()| true))
    }

    /// The same until `visit` says `false`. The rest is not unpacked.
    pub fn walk_while(
        &mut self,
        part: &str,
        mut visit: impl FnMut(Node<'_>) -> Result<bool, Text>,
    ) -> Result<(), Text> {
        let index = *self.parts.get(part).ok_or_else(|| damaged(part))?;
        let file = self.zip.by_index(index).map_err(damaged)?;
        let is_small = file.size() <= SMALL_PART;
        let mut file = BufReader::new(file);
        let is_wide = matches!(file.fill_buf().map_err(damaged)?, [0 | 0xFE | 0xFF, ..] | [_, 0, ..]);
        if !is_small && !is_wide {
            return walk(&mut file, &mut self.left, &mut visit);
        }
        let mut bytes = Vec::new();
        let size = file.take(MAX_HELD).read_to_end(&mut bytes).map_err(damaged)? as u64;
        self.left = self.left.checked_sub(size).filter(|_| size < MAX_HELD).ok_or_else(too_large)?;
        walk_bytes(&bytes, visit)
    }
}

/// Shows `visit` the XML in `bytes`, whatever its encoding, until it says `false`.
pub(super) fn walk_bytes(
    bytes: &[u8],
    mut visit: impl FnMut(Node<'_>) -> Result<bool, Text>,
) -> Result<(), Text> {
    let (xml, mut left) = (encoding::decode(bytes), MAX_UNPACKED);
    // What it declares of its encoding is no longer true.
    let body =
        xml.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")).map_or(&*xml, |(_, body)| body);
    walk(&mut body.as_bytes(), &mut left, &mut visit)
}

fn walk(
    xml: &mut dyn BufRead,
    left: &mut u64,
    visit: &mut dyn FnMut(Node<'_>) -> Result<bool, Text>,
) -> Result<(), Text> {
    let mut reader = quick_xml::Reader::from_reader(xml.take(MAX_HELD));
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth, mut texts) = (Vec::new(), 0usize, 0);
    loop {
        buffer.clear();
        reader.get_mut().set_limit(MAX_HELD);
        let event = reader.read_event_into(&mut buffer);
        let size = MAX_HELD - reader.get_ref().limit();
        let fits = size < MAX_HELD && depth < MAX_DEPTH && texts < MAX_TEXT;
        *left = left.checked_sub(size).filter(|_| fits).ok_or_else(too_large)?;
        let mut text = |text: &str| {
            texts += text.len();
            visit(Node::Text(text))
        };
        let goes_on = match event.map_err(damaged)? {
            Event::Start(start) => {
                depth += 1;
                visit(Node::Open(start.local_name().into_inner(), &Element(&start)))?
            }
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                visit(Node::Close(end.local_name().into_inner()))?
            }
            Event::Text(words) => text(&words)?,
            Event::CData(words) => text(&words)?,
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                Some(character) => text(character.encode_utf8(&mut [0; 4]))?,
                None => text(resolve_xml_entity(&name).unwrap_or("\u{FFFD}"))?,
            },
            Event::Eof if depth == 0 => false,
            Event::Eof => return Err(damaged("XML")),
            _ => true,
        };
        if !goes_on {
            return Ok(());
        }
    }
}
