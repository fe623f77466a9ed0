//! Which dialog is open, and what has been entered in it.

use std::path::PathBuf;

use mbus_proto::Medium;
use pulseconf_core::backup::{Backup, Choice, Restore};
use pulseconf_core::bus::Move;
use pulseconf_core::internal::Replacement;
use pulseconf_core::report::Report;
use pulseconf_core::{Model, Result, Settings, Text};

use super::State;

type Action = Box<dyn FnOnce(&mut State)>;
pub type WithPath = Box<dyn FnOnce(&mut State, PathBuf) + Send>;
type WithSheet = Box<dyn FnOnce(&mut State, Option<String>)>;

pub enum Dialog {
    Assistant(AssistantForm),
    /// For this input. What is typed stays with the open device.
    Exchange(u8),
    Guide,
    Help,
    Options,
    Path(PathForm),
    Question(Question),
    Renumber(Vec<Move>),
    Replace(ReplaceForm),
    Report(Report),
    Reset(ResetForm),
    Restore(Backup, Choice),
    Sheet(SheetForm),
}

impl Dialog {
    /// Whether it is there to be read before something is done.
    pub fn asks_consent(&self) -> bool {
        matches!(self, Self::Question(_) | Self::Renumber(_) | Self::Replace(_) | Self::Restore(..))
    }
}

/// Whether the meter on an input that holds `held` may be behind a current transformer.
pub fn takes_ratio(model: &Model, held: &Settings) -> bool {
    let may_be_electric =
        |medium: Medium| matches!(medium.name(), None | Some("electricity" | "other" | "unknown"));
    model.pulse_limits.is_some() && held.medium.is_none_or(may_be_electric)
}

/// What has been typed about a replacement, and what came of it.
pub struct ReplaceForm {
    pub typed: Replacement,
    pub preview: Option<Result<Restore>>,
}

impl ReplaceForm {
    /// With an empty dial for each input of `model`.
    pub fn new(model: &Model) -> Self {
        let dials = (1..=model.inputs).map(|number| (number, String::new())).collect();
        Self { typed: Replacement { dials, ..Replacement::default() }, preview: None }
    }

    /// What was typed, without the dials that were left empty.
    pub fn asked(&self) -> Replacement {
        let mut asked = self.typed.clone();
        asked.dials.retain(|(_, dial)| !dial.trim().is_empty());
        asked
    }
}

/// What a meter's label and dial say, as typed.
pub struct AssistantForm {
    pub input: u8,
    pub pulse_value: String,
    pub reading: String,
    pub ratio: String,
    /// The medium that the user has picked from those on offer.
    pub medium: Option<Medium>,
}

impl AssistantForm {
    pub fn new(input: u8) -> Self {
        Self { input, pulse_value: String::new(), reading: String::new(), ratio: String::new(), medium: None }
    }
}

/// A file's path, as typed.
pub struct PathForm {
    pub title: Text,
    pub path: String,
    /// Whether the file is to be written, not read.
    pub saves: bool,
    /// What is done with the path; `None` once it is done.
    pub then: Option<WithPath>,
}

/// The sheets of a workbook that would each do as the plan.
pub struct SheetForm {
    pub names: Vec<String>,
    /// What is done with the chosen one; `None` once it is done.
    pub then: Option<WithSheet>,
}

pub struct Question {
    pub title: Text,
    pub reason: Text,
    /// The id of each button's message, and what the button does.
    pub answers: Vec<(&'static str, Action)>,
    /// The answer that Enter gives; without one, Enter cancels.
    pub default: Option<&'static str>,
}

impl Question {
    /// A question that can only be cancelled, until it is given answers.
    pub fn new(title: Text, reason: Text) -> Self {
        Self { title, reason, answers: Vec::new(), default: None }
    }

    pub fn answer(mut self, label: &'static str, action: impl FnOnce(&mut State) + 'static) -> Self {
        self.answers.push((label, Box::new(action)));
        self
    }

    /// An answer that loses and overwrites nothing, and so may be given by Enter.
    pub fn default_answer(self, label: &'static str, action: impl FnOnce(&mut State) + 'static) -> Self {
        Self { default: Some(label), ..self.answer(label, action) }
    }
}

/// The choices for an application reset.
#[derive(Default)]
pub struct ResetForm {
    /// The subcode's high digit; `None` sends no subcode.
    pub kind: Option<u8>,
    /// Its low digit.
    pub telegram: u8,
    pub input: u8,
}

impl State {
    /// Opens `dialog`, in place of any that is open.
    pub fn show(&mut self, dialog: Dialog) {
        self.dialog = Some(dialog);
    }

    pub fn ask(&mut self, question: Question) {
        self.show(Dialog::Question(question));
    }
}
