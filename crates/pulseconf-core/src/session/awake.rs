//! Keeps the computer from going to sleep in the middle of long work.

use crate::text;
use crate::text::Text;

/// Holds as long as it lives. Windows ties it to the thread that has made it.
#[must_use]
pub struct Awake(Result<keepawake::KeepAwake, String>);

impl Awake {
    /// The screen may still go dark, and closing the lid may still have its effect.
    pub fn keep() -> Self {
        let ask = |sleep| {
            let mut request = keepawake::Builder::default();
            request.idle(true).sleep(sleep).reason("Pulseconf is at work on an M-Bus").app_name("Pulseconf");
            request.create()
        };
        // A Linux desktop may suspend in spite of the idle lock, but not every user is granted the other.
        Self(ask(cfg!(target_os = "linux")).or_else(|_| ask(false)).map_err(|cause| cause.to_string()))
    }

    /// That the system has not taken the request.
    pub fn warning(&self) -> Option<Text> {
        self.0.as_ref().err().map(|cause| text!("rounds-may-sleep", cause = cause))
    }
}
