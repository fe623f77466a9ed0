//! `decode`.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::{iter, thread};

use mbus_proto::Hex;
use pulseconf_core::inspect::{self, Found, Telegram};
use pulseconf_core::{Error, Language, Result, Text, encoding, folders, text};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::context::Context;

/// Above this a file is no log that anyone means to read, and may be a device that never ends.
const MAX_MEGABYTES: u64 = 270;
/// How many telegrams a thread puts into words at a time, and the most threads.
const BATCH: usize = 256;
const THREADS: usize = 8;
/// Longer fields go on in further lines, to keep the columns narrow.
const BYTES_PER_LINE: usize = 8;

#[derive(clap::Args)]
pub struct Args {
    /// The file, - for standard input, or the hex itself
    #[arg(required = true, value_name = "FILE|HEX")]
    source: Vec<PathBuf>,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let found = find(&args.source)?;
    let (whole, broken): (Vec<&Found>, Vec<&Found>) = found.iter().partition(|found| found.problem.is_none());
    if context.wants_json() {
        context.json(&Document { telegrams: &whole, problems: &broken });
    } else {
        context.output(|out| write_text(&whole, context.language, out));
    }
    let problems = broken.iter().filter_map(|found| Some(at_line(found, found.problem.clone()?)));
    if broken.iter().any(|found| !found.recorded) {
        return Err(Error::invalid(Text::join(problems, "\n")));
    }
    problems.for_each(|problem| context.tell(&problem));
    Ok(())
}

/// The telegrams in the file that `source` names. If there is no such file, it may be hex.
fn find(source: &[PathBuf]) -> Result<Vec<Found>> {
    let typed = source.iter().map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let text = match source {
        [path] if typed == "-" => encoding::decode(&folders::load_from(io::stdin(), path, MAX_MEGABYTES)?),
        [path] if path.exists() || inspect::find_telegrams(&typed).is_empty() => {
            encoding::decode(&folders::load(path, MAX_MEGABYTES)?)
        }
        _ => typed.clone(),
    };
    let found = inspect::find_telegrams(&text);
    if found.is_empty() {
        return Err(Error::invalid(text!("cli-decode-empty", path = Path::new(&typed))));
    }
    Ok(found)
}

/// Each telegram is decoded only when it is written.
#[derive(Serialize)]
struct Document<'a> {
    #[serde(serialize_with = "telegrams")]
    telegrams: &'a [&'a Found],
    #[serde(serialize_with = "problems")]
    problems: &'a [&'a Found],
}

fn telegrams<S: Serializer>(all: &[&Found], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(all.iter().map(|found| Telegram::new(&found.bytes)))
}

fn problems<S: Serializer>(all: &[&Found], serializer: S) -> Result<S::Ok, S::Error> {
    let problem = |found: &&Found| json!({ "line": found.line, "problem": found.problem.as_ref().map(Text::to_string) });
    serializer.collect_seq(all.iter().map(problem))
}

/// Wording takes most of the time, so the cores share it.
fn write_text(all: &[&Found], language: Language, out: &mut dyn Write) -> io::Result<()> {
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(THREADS);
    let word = |batch: &[&Found]| batch.iter().map(|found| explained(found, language)).collect::<String>();
    all.chunks(BATCH * threads).try_for_each(|round| {
        thread::scope(|scope| {
            let start = |batch| (batch, thread::Builder::new().spawn_scoped(scope, move || word(batch)));
            let workers: Vec<_> = round.chunks(BATCH).map(start).collect();
            workers.into_iter().try_for_each(|(batch, worker)| {
                let text = worker.ok().and_then(|worker| worker.join().ok()).unwrap_or_else(|| word(batch));
                out.write_all(text.as_bytes())
            })
        })
    })
}

/// The summary, and a table of the fields.
fn explained(found: &Found, language: Language) -> String {
    let mut rows = Vec::new();
    for field in inspect::explain(&found.bytes) {
        let mut words = [field.name, field.meaning].map(|text| text.render(language));
        for chunk in found.bytes.get(field.range).unwrap_or_default().chunks(BYTES_PER_LINE) {
            let [name, meaning] = std::mem::take(&mut words);
            rows.push([Hex(chunk).to_string(), name, meaning]);
        }
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths = [width(0), width(1), 0];
    let mut text = at_line(found, inspect::summary(&found.bytes)).render(language) + "\n";
    for row in &rows {
        for (cell, width) in row.iter().zip(widths) {
            text.extend(["  ", cell]);
            text.extend(iter::repeat_n(' ', width.saturating_sub(cell.chars().count())));
        }
        text.truncate(text.trim_end().len());
        text.push('\n');
    }
    text + "\n"
}

fn at_line(found: &Found, text: Text) -> Text {
    text!("cli-line", line = found.line, text = text)
}
