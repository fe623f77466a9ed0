//! Adding rows to a CSV file: all of them or none, and only below the same header.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::spreadsheet::{self, BYTE_ORDER_MARK, Cell};
use crate::text;
use crate::text::Language;
use crate::text::error::{Error, Result};

/// Longer than any line that is written here.
const MAX_LINE: u64 = 1 << 16;

/// Adds `rows` to the file at `path`, which gets `header` if it is new. If that fails, the file has no part of
/// them. Returns whether the remains of an interrupted line had to be removed first.
pub(crate) fn append(path: &Path, header: &[Cell], rows: &[Vec<Cell>], language: Language) -> Result<bool> {
    let failed = |cause: io::Error| Error::writing(path, cause);
    let options = OpenOptions::new().read(true).write(true).create(true).truncate(false).clone();
    let mut file = options.open(path).map_err(failed)?;
    // Keeps the rounds of two programs apart, where the file system has locks.
    drop(file.lock());
    let length = file.metadata().map_err(failed)?.len();
    let (end, lead) = ending(&mut file, path, header, language)?;
    let bytes = [lead, spreadsheet::lines(rows.to_vec(), language).map_err(failed)?].concat();
    let mut add = || {
        file.set_len(end)?;
        file.seek(SeekFrom::Start(end))?;
        // A second write after a short one could end the program before it has taken the first back.
        if file.write(&bytes)? < bytes.len() {
            return Err(io::ErrorKind::StorageFull.into());
        }
        file.sync_all()
    };
    add().inspect_err(|_| drop(file.set_len(end))).map_err(failed)?;
    Ok(end < length)
}

/// Fails if [`append`] would refuse the file. Changes nothing.
pub(crate) fn check(path: &Path, header: &[Cell], language: Language) -> Result<()> {
    match path.metadata() {
        Err(_) => Ok(()),
        Ok(existing) if !existing.is_file() => Err(Error::invalid(text!("rounds-no-file", path = path))),
        Ok(_) => {
            let mut file = File::open(path).map_err(|cause| Error::reading(path, cause))?;
            ending(&mut file, path, header, language).map(drop)
        }
    }
}

/// How much of the file stays, and what has to come between that and new rows.
fn ending(file: &mut File, path: &Path, header: &[Cell], language: Language) -> Result<(u64, Vec<u8>)> {
    let failed = |cause: io::Error| Error::reading(path, cause);
    let length = file.metadata().map_err(failed)?.len();
    let mut part = |from: u64| -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(from))?;
        file.take(MAX_LINE).read_to_end(&mut bytes).map(|_| bytes)
    };
    let (head, tail) = (part(0).map_err(failed)?, part(length.saturating_sub(MAX_LINE)).map_err(failed)?);
    let line = |language| spreadsheet::lines([header.to_vec()], language).map_err(failed);
    let start = [BYTE_ORDER_MARK.as_bytes(), &line(language)?].concat();
    if head.len() < start.len() && start.starts_with(&head) {
        return Ok((0, start));
    }

    let unmarked = head.strip_prefix(BYTE_ORDER_MARK.as_bytes()).unwrap_or(&head);
    let first = unmarked.split(|byte| *byte == b'\n').next().unwrap_or_default().trim_ascii_end();
    let is_header = |language: &Language| line(*language).is_ok_and(|line| line.trim_ascii_end() == first);
    let last = tail.rsplit(|byte| *byte == b'\n').next().unwrap_or_default();
    match Language::ALL.into_iter().find(is_header).filter(|_| (last.len() as u64) < MAX_LINE) {
        None => Err(Error::invalid(text!("rounds-other-columns", path = path))),
        Some(other) if other != language => {
            Err(Error::invalid(text!("rounds-other-dialect", path = path, language = other.code())))
        }
        _ if !is_whole(last, header.len(), language) => Ok((length - last.len() as u64, Vec::new())),
        // An editor may leave the last line without its end.
        _ => Ok((length, Vec::from(if last.ends_with(b"\r") { "\n" } else { "\r\n" }))),
    }
}

/// Whether `line` has all of its `columns`, and ends in no open quote or broken character.
fn is_whole(line: &[u8], columns: usize, language: Language) -> bool {
    let outside_quotes = line.split(|byte| *byte == b'"').step_by(2).flatten();
    let separators = outside_quotes.filter(|byte| **byte == spreadsheet::separator(language)).count();
    let quotes = line.iter().filter(|byte| **byte == b'"').count();
    separators + 1 == columns
        && quotes.is_multiple_of(2)
        && !line.contains(&0)
        && str::from_utf8(line).is_ok()
}
