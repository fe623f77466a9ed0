//! The commissioning report: one HTML page that needs no other file, and prints on A4.
//!
//! ```
//! # use pulseconf_core::{Session, journal::Journal};
//! use mbus_proto::Address;
//! use pulseconf_core::report::{Item, Report};
//! use pulseconf_core::{Language, Settings, Value, Verify};
//!
//! # let (bus, folder) = (mbus_sim::demo("demo", mbus_sim::Pace::Virtual)?, tempfile::tempdir()?);
//! # let mut session = Session::new(bus.link(), "demo", Journal::in_folder(folder.path()));
//! let device = session.connect(Address::Any, None)?;
//! let done = session.write(&device, 1, &Settings::from_iter([Value::Numerator(5)]), Verify::Always)?;
//!
//! let mut report = Report::new(session.port(), Item::of_device(&done.device.clone(), &[(1, Ok(done))]));
//! report.site = "Mill Lane 4".into();
//! let mut page = Vec::new();
//! report.write(session.link().log().iter(), Language::English, &mut page)?;
//! assert!(String::from_utf8(page)?.contains("2 inputs: 1 verified, 1 unchanged"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::io::{self, Write};

use chrono::{DateTime, FixedOffset, Local};
use mbus_link::Entry;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment};
use serde_json::{Value as Json, json};

use crate::device::finding::Finding;
pub use crate::site::item::{Item, State};
use crate::text::{Language, Text};
use crate::values::exchanged::Exchanged;
use crate::values::field::Field;
use crate::values::settings::Settings;
use crate::values::typed;
use crate::{inspect, text};

const TEMPLATE: &str = include_str!("../../../../assets/report.html");

/// What a report says.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The building or customer. Left empty, it is a line to fill in by hand.
    pub site: String,
    /// Who did the work; likewise.
    pub technician: String,
    /// The port that the bus was reached through.
    pub port: String,
    /// When the work ended.
    pub time: DateTime<FixedOffset>,
    /// The inputs, from [`Survey::apply`](crate::plan::Survey::apply) or [`Item::of_device`].
    pub items: Vec<Item>,
    /// What is wrong with the site: at first what the items were found with, or else the result of a check.
    pub findings: Vec<Finding>,
    /// Why a check may not have found everything.
    pub problems: Vec<Text>,
}

impl Report {
    /// A report on `items`, dated now.
    pub fn new(port: &str, items: Vec<Item>) -> Self {
        let (site, technician, problems) = Default::default();
        let of_item = |item: &Item| {
            let findings = item.findings.iter().filter(|_| item.state != State::Pending);
            findings
                .map(|finding| Finding { row: item.row, location: item.location.clone(), ..finding.clone() })
                .collect::<Vec<_>>()
        };
        let findings = items.iter().flat_map(of_item).collect();
        Self {
            site,
            technician,
            port: port.to_owned(),
            time: Local::now().fixed_offset(),
            items,
            findings,
            problems,
        }
    }

    /// Writes the page, with `log` as its appendix.
    pub fn write(
        &self,
        log: impl IntoIterator<Item = Entry>,
        language: Language,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let is_open = self.items.iter().any(|item| !item.state.is_settled())
            || !self.findings.is_empty()
            || !self.problems.is_empty();
        let warnings = self.warnings(language);
        let counts = [
            (!self.findings.is_empty()).then(|| text!("report-finding-count", count = self.findings.len())),
            (!warnings.is_empty()).then(|| text!("report-warning-count", count = warnings.len())),
        ];
        let finding = |finding: &Finding| {
            [finding.name(), finding.kind.label(), finding.message.clone()].map(|cell| cell.render(language))
        };
        let is_check = self.items.iter().any(|item| item.state == State::Checked);
        let page = json!({
            "language": language.code(),
            "version": env!("CARGO_PKG_VERSION"),
            "site": self.site,
            "technician": self.technician,
            "port": self.port,
            "time": time(self.time, language),
            "title": if is_check { text!("report-check-title") } else { text!("report-title") }.render(language),
            "summary": Text::join([summary(&self.items)].into_iter().chain(counts.into_iter().flatten()), "; ").render(language),
            "findings": self.findings.iter().map(finding).collect::<Vec<_>>(),
            "warnings": warnings,
            "open": is_open,
            "items": self.items.iter().map(|item| section(item, &self.findings, language)).collect::<Vec<_>>(),
            "log": log.into_iter().map(|entry| inspect::log_line(&entry, language)).collect::<Vec<_>>(),
        });
        let mut engine = Environment::new();
        engine.set_auto_escape_callback(|_| AutoEscape::Html);
        engine.add_function("words", move |id: String| Text::new(id).render(language));
        out.write_all(engine.render_str(TEMPLATE, Serde(page)).map_err(io::Error::other)?.as_bytes())
    }

    /// Each warning once, with the numbers of the items that it is about. A problem is about none.
    fn warnings(&self, language: Language) -> Vec<(Vec<usize>, String)> {
        let mut warnings = Vec::from_iter(self.problems.iter().map(|it| (Vec::new(), it.render(language))));
        for (item, number) in self.items.iter().zip(1..) {
            let failure = item
                .failure()
                .map(|error| error.text())
                .filter(|_| item.model.is_some() || self.findings.is_empty());
            for warning in failure
                .into_iter()
                .chain(&item.doubt)
                .chain(&item.in_use)
                .chain(&item.warnings)
                .map(|warning| warning.render(language))
            {
                match warnings.iter_mut().find(|(_, known)| *known == warning) {
                    Some((numbers, _)) => numbers.push(number),
                    None => warnings.push((vec![number], warning)),
                }
            }
        }
        warnings
    }
}

/// How many items are in each state: "12 inputs: 11 verified, 1 failed".
pub fn summary(items: &[Item]) -> Text {
    let mut counts: Vec<(&State, usize)> = Vec::new();
    for item in items {
        match counts.iter_mut().find(|(state, _)| state.name() == item.state.name()) {
            Some((_, count)) => *count += 1,
            None => counts.push((&item.state, 1)),
        }
    }
    counts.sort_by_key(|(state, _)| !state.is_settled());
    let states = counts.into_iter().map(|(state, count)| Text::join([count.into(), state.label()], " "));
    text!("report-summary", count = items.len(), states = Text::join(states, ", "))
}

fn time(time: DateTime<FixedOffset>, language: Language) -> String {
    let date = typed::date(&time.date_naive().to_string()).map(|date| language.date(date));
    format!("{} {}", date.unwrap_or_default(), time.format("%H:%M (UTC%:z)"))
}

fn section(item: &Item, findings: &[Finding], language: Language) -> Json {
    // What a pending item is to hold is no part of a proof.
    let after = if item.state == State::Pending { Settings::default() } else { item.after };
    let words = |text: Option<Text>| text.map(|text| text.render(language));
    let value = |field: &Field| {
        let [old, new] = [item.before, after].map(|settings| settings.get(*field));
        let is_changed =
            new.is_some() && old != new && (*field != Field::Clock || item.change.clock.is_some());
        old.or(new).map(|_| {
            json!({
            "name": field.label().render(language),
                "before": words(old.map(|old| old.text())),
                "after": words(new.map(|new| new.text())),
                "changed": is_changed,
            })
        })
    };
    let is_own = |finding: &&Finding| {
        finding.id.is_some() && (finding.id, finding.input) == (item.after.id, item.input)
    };
    let kinds: Vec<Text> = findings.iter().filter(is_own).map(|finding| finding.kind.label()).collect();
    let is_settled = item.state.is_settled() && kinds.is_empty();
    let state = Text::join([item.state.label()].into_iter().chain(kinds), "; ");
    let exchange = item.exchange.iter().filter(|_| item.state != State::Pending);
    let earlier = match item.state {
        State::WrittenEarlier(at) => Some(text!("report-written-at", time = time(at, language))),
        _ => None,
    };
    json!({
        "row": item.row,
        "location": item.location,
        "name": item.name().render(language),
        "state": state.render(language),
        "settled": is_settled,
        "primary": after.primary.map(|primary| primary.to_string()),
        "id": after.id.map(|id| id.to_string()),
        "pulse": words(after.pulse()),
        "reading": words(after.reading()),
        "values": Field::ALL.iter().filter_map(value).collect::<Vec<_>>(),
        "meter_number": item.meter_number,
        "exchange": exchange.flat_map(Exchanged::rows).map(|row| row.map(|cell| cell.render(language))).collect::<Vec<_>>(),
        "failure": words(item.failure().map(|error| error.text().clone())),
        "notes": earlier.iter().chain(&item.in_use).chain(&item.notes).map(|note| note.render(language)).collect::<Vec<_>>(),
    })
}
