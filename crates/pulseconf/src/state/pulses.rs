//! The pulse check: one input, read over and over.

use std::collections::VecDeque;
use std::time::Duration;

use pulseconf_core::{ErrorKind, Input, Result, Session, text};

use super::State;
use super::post::Post;
use crate::theme::Tone;

/// About an hour of readings.
const MAX_SAMPLES: usize = 7200;
const PAUSE: Duration = Duration::from_millis(100);
/// So many reads in a row may fail, as a hand on the terminals causes, before the check gives up.
const MAX_MISSES: u32 = 3;

/// The readings of one run.
pub struct Trace {
    pub first: Input,
    /// Each with the time since the first.
    pub samples: VecDeque<(Duration, Input)>,
}

impl State {
    pub fn is_checking_pulses(&self) -> bool {
        self.work.busy.as_ref().is_some_and(|busy| busy.text == text!("busy-pulses"))
    }

    /// Polls input `number` until the work is cancelled.
    pub fn check_pulses(&mut self, number: u8) {
        let Some(opened) = &self.device.opened else { return };
        let (port, device) = (opened.port.clone(), opened.device.clone());
        self.device.trace = None;
        let work = move |session: &mut Session, post: &Post| -> Result<()> {
            let (start, mut misses) = (session.link().now(), 0);
            loop {
                match session.poll(&device, number) {
                    Ok(input) => {
                        misses = 0;
                        let time = session.link().now() - start;
                        post.send(move |state| state.add_sample(time, input));
                    }
                    Err(error) if error.is_no_answer() && misses < MAX_MISSES => misses += 1,
                    Err(error) => return Err(error),
                }
                session.link().pause(PAUSE)?;
            }
        };
        self.run(&port, text!("busy-pulses"), work, |state, result| match result {
            Err(error) if error.kind() != ErrorKind::Cancelled => state.fail(&error),
            _ => state.tell(Tone::Plain, text!("pulses-stopped")),
        });
    }

    fn add_sample(&mut self, time: Duration, input: Input) {
        let trace = self.device.trace.get_or_insert_with(|| Trace { first: input, samples: VecDeque::new() });
        if trace.samples.len() == MAX_SAMPLES {
            trace.samples.pop_front();
        }
        trace.samples.push_back((time, input));
    }
}
