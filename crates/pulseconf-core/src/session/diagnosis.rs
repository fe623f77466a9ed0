//! Why connecting has failed: what was observed, and the likeliest next step.
//!
//! This is data, so that the command line can word it as an option and the window as a button.

use mbus_link::{Cause, Optical, Tally};
use mbus_proto::{Address, Baud};
use serde::{Serialize, Serializer};
use serde_json::json;

use super::line::describe;
use crate::text;
use crate::text::Text;
use crate::text::error::Error;

/// What a failed [`Session::connect`](super::Session::connect) has tried and observed. Serialises as `diagnosis` in the
/// JSON of the command line's error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Where the device was looked for.
    pub address: Address,
    /// The rates that were tried.
    pub bauds: Vec<Baud>,
    /// The modes of the optical head that were tried; none on a cable.
    pub wake_ups: Vec<Optical>,
    /// Whether the port is a gateway, which sets the bus's rate itself.
    pub is_gateway: bool,
    /// What came back.
    pub tally: Tally,
}

/// What to do about a failed connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NextStep {
    /// Another master is using the bus.
    StopOtherMaster,
    /// Bytes come, but no sound answer.
    CheckForNoise,
    /// The head hears its own light, and the meter sleeps.
    PressButtonAndTurnHead,
    /// The head does not even hear its own light.
    CheckHead,
    /// The requests come back, as they do from an optical head.
    TryOpticalHead,
    /// The device may have another address.
    TryAnyAddress,
    /// The gateway is reached, and its bus is silent.
    CheckGateway,
    /// The device may have another rate.
    TryAllRates,
    /// Nothing at all comes back.
    CheckPowerAndWires,
}

impl NextStep {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::StopOtherMaster => "stop-other-master",
            Self::CheckForNoise => "check-for-noise",
            Self::PressButtonAndTurnHead => "press-button-and-turn-head",
            Self::CheckHead => "check-head",
            Self::TryOpticalHead => "try-optical-head",
            Self::TryAnyAddress => "try-any-address",
            Self::CheckGateway => "check-gateway",
            Self::TryAllRates => "try-all-rates",
            Self::CheckPowerAndWires => "check-power-and-wires",
        }
    }

    /// The step in words that name no option and no button.
    pub fn text(self) -> Text {
        Text::new(format!("next-step-{}", self.name()))
    }
}

impl Diagnosis {
    /// The likeliest step, by the first of these observations that holds.
    pub fn next_step(&self) -> NextStep {
        let (causes, has_echo) = (self.tally.causes(), self.tally.echoes > 0);
        // Many converters make up a byte with each request, which keeps no device from answering.
        let may_be_misaddressed =
            self.address != Address::Any && self.tally.stray_bytes <= self.tally.requests;
        if causes.contains(&Cause::OtherMaster) {
            NextStep::StopOtherMaster
        } else if !self.wake_ups.is_empty() {
            let hears_light = has_echo || self.tally.answered + self.tally.stray_bytes > 0;
            if hears_light { NextStep::PressButtonAndTurnHead } else { NextStep::CheckHead }
        } else if (causes.contains(&Cause::Noise) && !may_be_misaddressed) || self.tally.answered > 0 {
            NextStep::CheckForNoise
        } else if has_echo && !self.is_gateway {
            NextStep::TryOpticalHead
        } else if self.address != Address::Any {
            NextStep::TryAnyAddress
        } else if self.is_gateway {
            NextStep::CheckGateway
        } else if self.bauds.len() == 1 {
            NextStep::TryAllRates
        } else {
            NextStep::CheckPowerAndWires
        }
    }

    /// One line for what was tried, and one for each thing that was observed.
    pub fn observed(&self) -> Vec<Text> {
        let (tally, bauds) = (&self.tally, Text::join(self.bauds.iter().map(|baud| Text::from(*baud)), ", "));
        let tried = match self.wake_ups.is_empty() {
            true => text!("observed-requests"),
            false => {
                let modes = Text::join(self.wake_ups.iter().map(Text::verbatim), ", ");
                text!("observed-requests-optical", modes = modes)
            }
        };
        let mut lines =
            vec![tried.with("count", tally.requests).with("address", self.address).with("bauds", bauds)];
        lines.extend((tally.echoes > 0).then(|| text!("observed-echo", count = tally.echoes)));
        lines.extend((tally.answered > 0).then(|| text!("observed-answers", count = tally.answered)));
        lines.extend(
            (tally.stray_bytes > 0).then(|| text!("observed-stray-bytes", count = tally.stray_bytes)),
        );
        lines.extend(
            (tally.foreign_requests > 0).then(|| text!("observed-foreign", count = tally.foreign_requests)),
        );
        if lines.len() == 1 {
            lines.push(text!("observed-nothing"));
        }
        lines
    }

    /// A headline, the observations and the next step.
    pub fn text(&self) -> Text {
        let headline = match self.next_step() {
            NextStep::StopOtherMaster => text!("line-other-master-short"),
            NextStep::CheckForNoise if self.tally.answered == 0 => text!("observed-headline-noise"),
            _ if self.tally.answered > 0 => text!("observed-headline-unclear"),
            _ => text!("observed-headline-silence"),
        };
        let causes = self.tally.causes();
        let of_devices =
            causes.iter().filter(|cause| matches!(cause, Cause::BadContact(_) | Cause::Damage(_)));
        let step = of_devices.filter_map(|cause| describe(cause, &self.tally)).next();
        let step = step.filter(|_| self.wake_ups.is_empty()).unwrap_or_else(|| self.next_step().text());
        Text::join([headline, Text::join(self.observed(), " "), step], "\n")
    }
}

impl Serialize for Diagnosis {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({
            "next_step": self.next_step().name(),
            "bauds": Vec::from_iter(self.bauds.iter().map(|baud| baud.rate())),
            "optical": Vec::from_iter(self.wake_ups.iter().map(Optical::to_string)),
            "requests": self.tally.requests,
            "echoes": self.tally.echoes,
            "answers": self.tally.answered,
            "stray_bytes": self.tally.stray_bytes,
            "foreign_requests": self.tally.foreign_requests,
        })
        .serialize(serializer)
    }
}

impl Error {
    /// What was observed, if this is why connecting has failed.
    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        self.attached()
    }
}
