//! What is remembered between starts, in `settings.ron`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fmt, fs, io};

use mbus_proto::Baud;
use pulseconf_core::{Error, Language, Result, Text, encoding, folders, plan, text};
use serde::{Deserialize, Serialize};

const FORMAT: u32 = 1;
/// For how many sets of headers the choices are kept.
const MAX_REMEMBERED: usize = 30;
/// The optical mode that has Connect find the wake-up, which then takes its place.
pub const FIND_WAKE_UP: &str = "auto";
/// How many ports, and how many plans, are remembered.
const MAX_RECENT: usize = 8;

/// What the user has said that a plan's column holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Meaning {
    /// One of [`plan::columns`].
    pub name: String,
    /// Of its bare numbers; `None` leaves that to the file.
    pub unit: Option<String>,
}

impl Meaning {
    /// The units on offer for the column `name`.
    pub fn units(name: &str) -> &'static [&'static str] {
        match name {
            "reading" | "old_reading" | "counter" => &["m³", "l", "kWh", "MWh", "Wh", "GJ", "MJ", "kg"],
            "pulse_value" => &["l", "m³", "Wh", "kWh", "MWh", "MJ", "GJ", "kg", "imp/l", "imp/m³", "imp/kWh"],
            _ => &[],
        }
    }

    /// What the window calls the column `name`.
    pub fn label(name: &str) -> Text {
        match plan::columns(Language::English).any(|(known, _)| known == name) {
            true => Text::new(format!("column-{}", name.replace('_', "-"))),
            false => Text::verbatim(name),
        }
    }

    pub fn text(&self) -> Text {
        let unit = self.unit.iter().map(|unit| Text::verbatim(format_args!("({unit})")));
        Text::join([Self::label(&self.name)].into_iter().chain(unit), " ")
    }
}

/// As a [`plan::Choice`] has it.
impl fmt::Display for Meaning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name)?;
        self.unit.iter().try_for_each(|unit| write!(out, " ({unit})"))
    }
}

/// The choices for every file that has just these headers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ColumnChoices {
    pub headers: BTreeSet<String>,
    /// By header.
    pub meanings: BTreeMap<String, Meaning>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Look {
    #[default]
    System,
    Light,
    Dark,
}

/// The inside of the window, in the desktop's logical pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct WindowSize {
    pub width: u16,
    pub height: u16,
    pub is_maximized: bool,
}

impl Default for WindowSize {
    fn default() -> Self {
        Self { width: 1180, height: 720, is_maximized: false }
    }
}

impl WindowSize {
    /// The size to start with. What is wrong with the file is left for [`Preferences::load`] to say.
    pub fn stored(path: &Path) -> Self {
        let text = encoding::decode(&fs::read(path).unwrap_or_default());
        ron::from_str::<Preferences>(&text).unwrap_or_default().window
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    format: u32,
    pub port: String,
    /// `None` for the probe.
    pub baud: Option<u32>,
    /// As the command line's `--optical`.
    pub optical: Option<String>,
    pub automatic_readout: bool,
    pub extra_wait_ms: u16,
    pub retries: u8,
    /// `None` follows the system.
    pub language: Option<Language>,
    pub look: Look,
    pub site: String,
    pub technician: String,
    /// The latest first.
    pub columns: Vec<ColumnChoices>,
    pub window: WindowSize,
    /// The latest first.
    pub recent_ports: Vec<String>,
    /// The latest first.
    pub recent_plans: Vec<PathBuf>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            format: FORMAT,
            port: String::new(),
            baud: None,
            optical: None,
            automatic_readout: true,
            extra_wait_ms: 0,
            retries: mbus_link::Options::default().retries,
            language: None,
            look: Look::System,
            site: String::new(),
            technician: String::new(),
            columns: Vec::new(),
            window: WindowSize::default(),
            recent_ports: Vec::new(),
            recent_plans: Vec::new(),
        }
    }
}

impl Preferences {
    pub fn path(folder: &Path) -> PathBuf {
        folder.join("settings.ron")
    }

    /// The stored preferences. A file that cannot be used is set aside, and the error says where.
    pub fn load(path: &Path) -> Result<Self, Text> {
        let bytes = match fs::read(path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            result => result.map_err(|cause| Error::reading(path, cause).text().clone())?,
        };
        let cause = match ron::from_str::<Self>(&encoding::decode(&bytes)) {
            Ok(stored) if stored.format <= FORMAT => return Ok(stored),
            Ok(_) => text!("settings-newer"),
            Err(cause) => Text::verbatim(cause),
        };
        let names = (1..).map(|number: u32| path.with_extension(format!("damaged-{number}.ron")));
        let aside = names.into_iter().find(|name| !name.exists()).unwrap_or_default();
        fs::rename(path, &aside).map_err(|cause| Error::writing(&aside, cause).text().clone())?;
        Err(text!("settings-damaged", cause = cause, path = aside.as_path()))
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|cause| Error::writing(path, cause))?;
        let ron = ron::ser::to_string_pretty(self, Default::default())
            .map_err(|cause| Error::writing(path, cause))?;
        folders::save(path, |out| writeln!(out, "{ron}"))
    }

    /// Keeps `choices` in place of any for the same headers.
    pub fn remember(&mut self, choices: &ColumnChoices) {
        self.columns.retain(|known| known.headers != choices.headers);
        if !choices.meanings.is_empty() {
            self.columns.insert(0, choices.clone());
        }
        self.columns.truncate(MAX_REMEMBERED);
    }

    /// Puts `port` first among the recent ones.
    pub fn note_port(&mut self, port: &str) {
        put_first(&mut self.recent_ports, port.to_owned());
    }

    /// Puts the plan at `path` first among the recent ones, unless the file could not hold its name.
    pub fn note_plan(&mut self, path: &Path) {
        if let Some(path) = std::path::absolute(path).ok().filter(|path| path.to_str().is_some()) {
            put_first(&mut self.recent_plans, path);
        }
    }

    pub fn baud(&self) -> Option<Baud> {
        self.baud.and_then(Baud::new)
    }

    pub fn link_options(&self) -> mbus_link::Options {
        mbus_link::Options {
            extra_wait: Duration::from_millis(self.extra_wait_ms.into()),
            retries: self.retries,
            optical: self.optical.as_deref().and_then(|mode| mode.parse().ok()),
        }
    }
}

fn put_first<T: PartialEq>(recent: &mut Vec<T>, latest: T) {
    recent.retain(|known| *known != latest);
    recent.insert(0, latest);
    recent.truncate(MAX_RECENT);
}
