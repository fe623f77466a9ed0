//! Words about one field.

use crate::text;
use crate::text::Text;
use crate::text::error::Error;
use crate::values::field::Field;

/// What is wrong with, or worth knowing about, one field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// The field.
    pub field: Field,
    /// The words, without the field's name.
    pub text: Text,
}

impl Remark {
    /// A remark on `field`.
    pub fn new(field: Field, text: Text) -> Self {
        Self { field, text }
    }

    /// The words with the field's name before them.
    pub fn labelled(&self) -> Text {
        Text::join([self.field.label(), self.text.clone()], ": ")
    }
}

impl From<Vec<Remark>> for Error {
    fn from(problems: Vec<Remark>) -> Self {
        let lines = problems.iter().map(Remark::labelled).chain([text!("nothing-written")]);
        Self::invalid(Text::join(lines, "\n"))
    }
}
