//! The XML inside an XLSX or ODS file.

use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::str::FromStr;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use crate::files::encoding;
use crate::text;
use crate::text::Text;

/// The XML of the longest plan takes less than half of this.
const MAX_UNPACKED: u64 = 50_000_000;

pub(super) fn damaged(cause: impl Display) -> Text {
    text!("workbook-damaged", cause = cause.to_string())
}

pub(super) fn too_large() -> Text {
    text!("workbook-too-large")
}

pub(super) struct Archive<'a>(zip::ZipArchive<Cursor<&'a [u8]>>);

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

impl<'a> Archive<'a> {
    /// First unpacks everything into nothing: the sizes that an archive declares need not be true.
    pub fn open(bytes: &'a [u8]) -> Result<Self, Text> {
        let (mut archive, mut left) =
            (zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, MAX_UNPACKED);
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(damaged)?;
            if part.size() > left {
                return Err(too_large());
            }
            let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?;
            left = left.checked_sub(size).ok_or_else(too_large)?;
        }
        Ok(Self(archive))
    }

    pub fn has(&self, part: &str) -> bool {
        self.0.index_for_name(part).is_some()
    }

    /// Shows `visit` all that is in `part`.
    pub fn walk(
        &mut self,
        part: &str,
        mut visit: impl FnMut(Node<'_>) -> Result<(), Text>,
    ) -> Result<(), Text> {
        let mut bytes = Vec::new();
        let mut file = self.0.by_name(part).map_err(|cause| damaged(format!("{part}: {cause}")))?;
        file.read_to_end(&mut bytes).map_err(damaged)?;
        let xml = String::from_utf8(bytes).unwrap_or_else(|other| encoding::decode(other.as_bytes()));
        let (mut reader, mut depth) = (quick_xml::Reader::from_str(&xml), 0usize);
        reader.config_mut().expand_empty_elements = true;
        loop {
            match reader.read_event().map_err(damaged)? {
                Event::Start(start) => {
                    depth += 1;
                    visit(Node::Open(start.local_name().into_inner(), &Element(&start)))?;
                }
                Event::End(end) => {
                    depth = depth.saturating_sub(1);
                    visit(Node::Close(end.local_name().into_inner()))?;
                }
                Event::Text(text) => visit(Node::Text(&text))?,
                Event::CData(text) => visit(Node::Text(&text))?,
                Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                    Some(character) => visit(Node::Text(character.encode_utf8(&mut [0; 4])))?,
                    None => visit(Node::Text(resolve_xml_entity(&name).unwrap_or("\u{FFFD}")))?,
                },
                Event::Eof if depth == 0 => return Ok(()),
                Event::Eof => return Err(damaged(part)),
                _ => {}
            }
        }
    }
}
