//! A device's settings in a file, and the way back to it or to its replacement.
//!
//! ```
//! # use mbus_sim::Pace;
//! # use pulseconf_core::{Session, journal::Journal};
//! use mbus_proto::Address;
//! use pulseconf_core::backup::{Backup, Choice};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("cellar.ron");
//! # let open = |port| mbus_sim::demo(port, Pace::Virtual).map(|bus| Session::new(bus.link(), port, Journal::in_folder(folder.path())));
//! let old = open("demo:padpuls-m2-42")?.connect(Address::Any, None)?;
//! Backup::of(&old)?.save(&path)?;
//!
//! let mut session = open("demo")?;
//! let replacement = session.connect(Address::Any, None)?;
//! let mut restore = Backup::load(&path)?.restore_to(&replacement, Choice::default())?;
//! assert_eq!(restore.check(&mut session)?, None, "nothing that a person has to agree to");
//! let writes = restore.carry_out(&mut session);
//! assert_eq!(restore.results(&writes)[0].after.id, old.inputs[0].settings.id);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod recall;
pub(crate) mod replace;
mod restore;

use std::path::Path;

use chrono::{DateTime, FixedOffset, Local, SubsecRound};
use mbus_proto::{Id, Unit};
use ron::extensions::Extensions;
use serde::{Deserialize, Serialize};

use crate::device::Device;
use crate::device::input::Input;
use crate::device::model::Model;
use crate::files::{encoding, folders};
use crate::text;
use crate::text::Text;
use crate::text::error::{Error, Result};
use crate::values::field::{Field, Value};
use crate::values::remark::Remark;
use crate::values::settings::Settings;
use crate::values::typed;
pub use restore::{Choice, Restore};

const FORMAT: u32 = 1;
const MAX_MEGABYTES: u64 = 1;

/// What a device held at one time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backup {
    model: &'static Model,
    saved: DateTime<FixedOffset>,
    inputs: Vec<(u8, Settings)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Backup", deny_unknown_fields)]
struct File {
    format: u32,
    saved: DateTime<FixedOffset>,
    model: String,
    inputs: Vec<FileInput>,
}

/// An input with its values as they would be typed. There is no clock: a saved time is always wrong.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Input", deny_unknown_fields)]
struct FileInput {
    input: u8,
    primary: Option<u8>,
    id: Option<String>,
    medium: Option<String>,
    unit: Option<String>,
    numerator: Option<u16>,
    denominator: Option<u16>,
    counter: Option<u64>,
    next_due_date: Option<String>,
    tariff: Option<bool>,
    long_sampling: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    long_answer: Option<bool>,
}

impl FileInput {
    fn new(&(input, settings): &(u8, Settings)) -> Self {
        let words = |field| settings.get(field).map(|value| value.text().to_string());
        let [id, medium, unit, next_due_date] =
            [Field::Id, Field::Medium, Field::Unit, Field::NextDueDate].map(words);
        let Settings { numerator, denominator, counter, tariff, long_sampling, long_answer, .. } = settings;
        let primary = settings.primary.map(|primary| primary.get());
        Self {
            input,
            primary,
            id,
            medium,
            unit,
            numerator,
            denominator,
            counter,
            next_due_date,
            tariff,
            long_sampling,
            long_answer,
        }
    }

    fn read(self) -> Result<(u8, Settings), Text> {
        let Self { numerator, denominator, counter, tariff, long_sampling, long_answer, .. } = self;
        let mut settings = Settings {
            numerator,
            denominator,
            counter,
            tariff,
            long_sampling,
            long_answer,
            ..Settings::default()
        };
        let typed = [
            (Field::Primary, self.primary.map(|primary| primary.to_string())),
            (Field::Id, self.id),
            (Field::Medium, self.medium),
            (Field::Unit, self.unit),
            (Field::NextDueDate, self.next_due_date),
        ];
        for (field, typed) in typed.into_iter().filter_map(|(field, typed)| Some((field, typed?))) {
            // A device may hold what cannot be typed: an ID with letters, or a unit that counts nothing.
            let held = match field {
                Field::Id => typed.parse().ok().map(Value::Id),
                Field::Unit => typed::code(&typed).and_then(Unit::from_vif).map(Value::Unit),
                _ => None,
            };
            let value = held.map_or_else(|| field.parse(&typed), Ok);
            settings.set(value.map_err(|text| at_input(self.input, &Remark::new(field, text)))?);
        }
        Ok((self.input, settings))
    }
}

fn at_input(input: u8, remark: &Remark) -> Text {
    text!("backup-at-input", input = input, text = remark.labelled())
}

fn syntax() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

impl Backup {
    /// What `device` held when it was read. Fails if its answer holds nothing that could be restored.
    pub fn of(device: &Device) -> Result<Self> {
        device.input_for(None, &Settings::default())?;
        let saved = |input: &Input| (input.number, Settings { clock: None, ..input.settings });
        let inputs = device.inputs.iter().map(saved).collect();
        Ok(Self { model: device.model, saved: Local::now().trunc_subsecs(0).fixed_offset(), inputs })
    }

    /// Reads a file, in any encoding that an editor may have saved it in.
    pub fn load(path: &Path) -> Result<Self> {
        let text = encoding::decode(&folders::load(path, MAX_MEGABYTES)?);
        Self::parse(&text)
            .map_err(|cause| Error::invalid(text!("backup-unreadable", path = path, cause = cause)))
    }

    fn parse(text: &str) -> Result<Self, Text> {
        #[derive(Deserialize)]
        #[serde(rename = "Backup")]
        struct Version {
            format: u32,
        }
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let malformed = |error: ron::error::SpannedError| {
            text!("backup-malformed", line = error.span.start.line, cause = error.code.to_string())
        };
        let Version { format } = syntax().from_str(&text).map_err(malformed)?;
        if format > FORMAT {
            return Err(text!("file-newer", format = format, known = FORMAT));
        }
        let file: File = syntax().from_str(&text).map_err(malformed)?;
        let model = Model::named(&file.model)
            .ok_or_else(|| text!("backup-unknown-model", model = file.model.escape_debug().to_string()))?;
        let inputs = file.inputs.into_iter().map(FileInput::read).collect::<Result<Vec<_>, _>>()?;
        let is_known = |(number, _): &(u8, Settings)| (1..=model.inputs.max(1)).contains(number);
        match !inputs.is_empty()
            && inputs.iter().all(is_known)
            && inputs.is_sorted_by(|one, next| one.0 < next.0)
        {
            true => Ok(Self { model, saved: file.saved, inputs }),
            false => Err(text!("backup-inputs", max = model.inputs.max(1))),
        }
    }

    /// Writes the file.
    pub fn save(&self, path: &Path) -> Result<()> {
        let inputs = self.inputs.iter().map(FileInput::new).collect();
        let file = File { format: FORMAT, saved: self.saved, model: self.model.name.to_owned(), inputs };
        let layout = ron::ser::PrettyConfig::new()
            .struct_names(true)
            .new_line("\n")
            .extensions(Extensions::IMPLICIT_SOME);
        let text = ron::ser::to_string_pretty(&file, layout).map_err(|cause| Error::writing(path, cause))?;
        folders::save(path, |out| writeln!(out, "{text}"))
    }

    /// The model that it was taken from.
    pub fn model(&self) -> &'static Model {
        self.model
    }

    /// The saved inputs: their numbers and values.
    pub fn inputs(&self) -> &[(u8, Settings)] {
        &self.inputs
    }

    fn input(&self, number: u8) -> Option<Settings> {
        self.inputs.iter().find(|(own, _)| *own == number).map(|(_, settings)| *settings)
    }

    fn has_id(&self, id: Id) -> bool {
        self.inputs.iter().any(|(_, settings)| settings.id == Some(id))
    }

    /// Model, IDs and day: "PadPuls M2 12345678, 12345679, saved on 2026-03-14".
    pub fn name(&self) -> Text {
        let ids =
            Text::join(self.inputs.iter().filter_map(|(_, settings)| settings.id.map(Text::from)), ", ");
        let day = typed::date(&self.saved.date_naive().to_string()).map_or_else(|| "?".into(), Text::from);
        text!("backup-name", model = self.model.label(), ids = ids, day = day)
    }
}
