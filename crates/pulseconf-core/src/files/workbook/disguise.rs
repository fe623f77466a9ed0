//! Text that is no CSV, although its name may end in `.xls` or `.csv`.

use crate::files::encoding;
use crate::text;
use crate::text::Text;

/// How many bytes tell what a file is.
const START: usize = 16_384;

pub(super) enum Markup {
    FlatOds,
    /// What it is, and how to get a workbook from it.
    Other(Text),
}

pub(super) fn markup(bytes: &[u8]) -> Option<Markup> {
    let start = encoding::decode(bytes.get(..START).unwrap_or(bytes)).to_lowercase();
    let start = start.trim_start();
    let has = |marks: &[&str]| start.starts_with('<') && marks.iter().any(|mark| start.contains(mark));
    let is_mime = |mark: &str| start.lines().take(20).any(|line| line.starts_with(mark));
    Some(Markup::Other(if is_mime("mime-version:") && start.contains("multipart/related") {
        text!("workbook-is-web-archive")
    } else if has(&["<office:document "]) || has(&["<office:document\n", "<office:document\r"]) {
        return Some(Markup::FlatOds);
    } else if start.starts_with("{\\rtf") || has(&["<w:worddocument xmlns", "progid=\"word.document\""]) {
        text!("workbook-is-word")
    } else if has(&["<workbook", "<ss:workbook"]) && !has(&["<html"]) {
        text!("workbook-is-excel-xml")
    } else if has(&["<!doctype html", "<html", "<table", "<body", "<meta ", "<style"]) {
        text!("workbook-is-web-page")
    } else if has(&["<?xml"]) {
        text!("workbook-is-xml")
    } else {
        return None;
    }))
}
