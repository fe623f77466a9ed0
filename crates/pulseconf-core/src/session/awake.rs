//! Keeps the computer from going to sleep in the middle of long work.

use crate::text;
use crate::text::Text;

/// Holds as long as it lives. Windows ties it to the thread that has made it.
#[must_use]
pub struct Awake(Result<keepawake::KeepAwake, String>);

impl Awake {
    /// The screen may still go dark, and closing the lid still has its effect.
    pub fn keep() -> Self {
        let mut request = keepawake::Builder::default();
        request.idle(true).reason("Pulseconf is at work on an M-Bus").app_name("Pulseconf");
        Self(request.create().map_err(|cause| cause.to_string()))
    }

    /// That the system has not taken the request.
    pub fn warning(&self) -> Option<Text> {
        self.0.as_ref().err().map(|cause| text!("rounds-may-sleep", cause = cause))
    }
}
