//! A device whose maker and version are no known adapter's: what it may be, and what to tell the user of it.

use mbus_proto::FrameBuf;

use super::Device;
use crate::device::driver::{identify, identify_as, resembled};
use crate::device::input::Input;
use crate::device::model::Model;
use crate::text;
use crate::text::Text;

impl Device {
    /// Whether only the user says that it is its model.
    #[doc(hidden)]
    pub fn is_model_by_user(&self) -> bool {
        self.model.inputs > 0 && self.is_foreign()
    }

    /// The models whose records a `generic` device sends exactly.
    #[doc(hidden)]
    pub fn fits(&self) -> Vec<&'static Model> {
        Model::all().filter(|model| self.model.inputs == 0 && self.can_be(model)).collect()
    }

    /// That its model is the user's word, that it could be, or that a request may bring its total.
    #[doc(hidden)]
    pub fn hint(&self) -> Option<Text> {
        let (fits, unclear) = (self.fits(), Err(text!("billing-unclear")));
        let name = |model: &&Model| text!("alias-name", model = model.label(), name = model.name);
        if self.model.inputs > 0 || self.inputs.is_empty() {
            self.users_word()
        } else if !fits.is_empty() {
            Some(text!("alias-fits", models = Text::join(fits.iter().map(name), ", ")))
        } else {
            self.registers()
                .iter()
                .all(|register| register.value == unclear)
                .then(|| text!("request-may-help"))
        }
    }

    pub(crate) fn users_word(&self) -> Option<Text> {
        let own = self.inputs.first().filter(|_| self.is_model_by_user())?.header.secondary;
        let (maker, version) = (own.manufacturer.to_string(), format!("0x{:02X}", own.version));
        Some(text!("alias-by-user", model = self.model.label(), maker = maker, version = version))
    }

    /// Whether it has a name that no adapter has.
    pub(crate) fn is_foreign(&self) -> bool {
        self.telegrams.first().is_some_and(|frame| identify(frame).0.inputs == 0)
    }

    /// Whether it is foreign, and all that it has sent fits the adapter `model`.
    pub(crate) fn can_be(&self, model: &Model) -> bool {
        let fits = |frame: &FrameBuf| identify_as(frame, Some(model)).0 == model;
        model.inputs > 0 && self.is_foreign() && self.telegrams.iter().all(fits)
    }

    /// Why it is not taken for a `model`.
    pub(crate) fn misfit(&self, model: &Model) -> Text {
        let text = match self.is_foreign() {
            true if self.can_be(model) => text!("alias-taken", other = self.model.label()),
            true => text!("alias-misfit"),
            false => text!("alias-known"),
        };
        text.with("device", self.name()).with("model", model.label())
    }

    /// The adapter that it is or may be.
    pub(crate) fn possible_adapter(&self) -> Option<&'static Model> {
        Some(self.model)
            .filter(|model| model.inputs > 0)
            .or_else(|| self.telegrams.iter().find_map(resembled))
    }

    /// The model of one of its telegrams, and the inputs in that.
    pub(crate) fn identify(&self, frame: &FrameBuf) -> (&'static Model, Vec<Input>) {
        identify_as(frame, Some(self.model))
    }
}
