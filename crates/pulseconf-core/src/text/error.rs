//! Failures in words: the cause, then what to try.

use std::any::Any;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use mbus_link::PortErrorKind;

use crate::text;
use crate::text::Text;

/// The result of an operation of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of a failure, for code that has to react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value or request is not valid. Nothing was written.
    Invalid,
    /// Nothing answered.
    Silence,
    /// Bytes came, but no telegram.
    Noise,
    /// More than one device answered.
    Collision,
    /// The port cannot be opened, or is gone.
    Port,
    /// The user cancelled.
    Cancelled,
    /// The device is write-protected. Nothing was written.
    Protected,
    /// The device is not the one that was read before, or was changed since. Nothing was written.
    OtherDevice,
    /// The device does not hold what was written.
    NotHeld,
    /// A file cannot be read or written.
    File,
    /// A check has found something wrong.
    Findings,
    /// The line loses so many requests that a job which writes has ended early.
    BadLine,
}

/// Why an operation failed.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    text: Text,
    attachment: Option<Arc<dyn Attachment>>,
    /// It says no more than that the link has met silence or noise.
    is_of_the_line: bool,
}

/// A value from a higher floor, such as the device that a failed write has read.
trait Attachment: Any + fmt::Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Any + fmt::Debug + PartialEq + Send + Sync> Attachment for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl PartialEq for dyn Attachment {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other)
    }
}

impl Error {
    /// An error that says `text`.
    pub fn new(kind: ErrorKind, text: Text) -> Self {
        Self { kind, text, attachment: None, is_of_the_line: false }
    }

    /// An error of kind [`ErrorKind::Invalid`].
    pub fn invalid(text: Text) -> Self {
        Self::new(ErrorKind::Invalid, text)
    }

    /// A file that cannot be read.
    pub fn reading(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::File, text!("error-file-read", path = path, cause = cause.to_string()))
    }

    /// A file that cannot be written.
    pub fn writing(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::File, text!("error-file-write", path = path, cause = cause.to_string()))
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Cause and remedy.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// Whether the line gave no usable answer, so that the port itself is still good.
    pub fn is_no_answer(&self) -> bool {
        matches!(self.kind, ErrorKind::Silence | ErrorKind::Noise | ErrorKind::Collision)
    }

    /// Whether a job of many devices has to end here, because the next one would fare no better: the user
    /// has cancelled, the port is gone, the line is too bad, or the journal cannot be written.
    pub fn ends_job(&self) -> bool {
        matches!(self.kind, ErrorKind::Cancelled | ErrorKind::Port | ErrorKind::BadLine | ErrorKind::File)
    }

    pub(crate) fn attach(self, value: impl Any + fmt::Debug + PartialEq + Send + Sync) -> Self {
        Self { attachment: Some(Arc::new(value)), ..self }
    }

    pub(crate) fn attached<T: Any>(&self) -> Option<&T> {
        (self.attachment.as_deref()? as &dyn Any).downcast_ref()
    }

    /// Silence or noise, as the link has reported it.
    pub(crate) fn of_the_line(kind: ErrorKind, text: Text) -> Self {
        Self { is_of_the_line: true, ..Self::new(kind, text) }
    }

    pub(crate) fn is_of_the_line(&self) -> bool {
        self.is_of_the_line
    }

    /// The same failure, met after a telegram that may have changed the device.
    pub(crate) fn after_sending(self) -> Self {
        Self { text: text!("error-unconfirmed", cause = self.text), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<mbus_link::Error> for Error {
    fn from(error: mbus_link::Error) -> Self {
        match error {
            mbus_link::Error::Port(port) => {
                let message = match port.kind {
                    PortErrorKind::Missing => text!("error-port-missing"),
                    PortErrorKind::Busy if mbus_link::is_gateway(&port.port) => text!("error-gateway-busy"),
                    PortErrorKind::Busy => text!("error-port-busy"),
                    PortErrorKind::NotPermitted => text!("error-port-not-permitted"),
                    PortErrorKind::Lost => text!("error-port-lost"),
                    PortErrorKind::BadName => text!("error-port-bad-name"),
                    PortErrorKind::Unreachable => text!("error-port-unreachable"),
                    _ => text!("error-port-other"),
                };
                Self::new(ErrorKind::Port, message.with("port", port.port).with("detail", port.detail))
            }
            mbus_link::Error::Silence => Self::of_the_line(ErrorKind::Silence, text!("error-silence")),
            mbus_link::Error::Collision => Self::new(ErrorKind::Collision, text!("error-collision")),
            mbus_link::Error::Cancelled => Self::new(ErrorKind::Cancelled, text!("error-cancelled")),
            _ => Self::of_the_line(ErrorKind::Noise, text!("error-noise")),
        }
    }
}
