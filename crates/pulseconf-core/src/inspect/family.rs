//! What the pulse adapters mean by records that the standard alone would misread or leave as hex.

use mbus_proto::family::{hydro, m1, m2};
use mbus_proto::record::{Reading, Value};
use mbus_proto::{Decimal, Frame, Request, Response, Unit};

use crate::text;
use crate::text::Text;

/// A family's own meaning of one record.
pub(super) enum Gloss {
    /// The meaning of each byte of manufacturer data.
    Bytes(Vec<Text>),
    /// Better words for the standard's value.
    Words(Text),
    /// Words, and the value in the base unit, where the standard's value would be wrong.
    Instead(Text, Option<String>),
    /// A marker that leaves the setting as it is.
    Unchanged,
}

/// A telegram that one of the families' modules can read.
pub(super) enum Family {
    M1Answer(m1::Answer),
    M1Config(m1::Config),
    M2Answer(m2::Answer),
    M2Command(m2::Command),
    HydroAnswer(hydro::Answer),
    HydroConfig(hydro::Config),
}

impl Family {
    pub(super) fn of(frame: &Frame<'_>) -> Option<Self> {
        if let Some(response) = Response::parse(frame) {
            return (m2::Answer::parse(&response).map(Self::M2Answer))
                .or_else(|| m1::Answer::parse(&response).map(Self::M1Answer))
                .or_else(|| hydro::Answer::parse(&response).map(Self::HydroAnswer));
        }
        let Request::Data(payload) = Request::parse(frame)? else { return None };
        let data = payload.bytes();
        match m1::Command::parse(data) {
            Some(m1::Command::Configure(config)) => Some(Self::M1Config(config)),
            _ => (m2::Command::parse(data).map(Self::M2Command))
                .or_else(|| hydro::Config::parse(data).map(Self::HydroConfig)),
        }
    }

    /// What the telegram does, if that is one thing.
    pub(super) fn command(&self) -> Option<Text> {
        match self {
            Self::M2Command(m2::Command::SelectPort(port) | m2::Command::SelectPortOld(port)) => {
                Some(select_port(*port))
            }
            Self::M2Command(m2::Command::Protect) => Some(text!("decode-protect")),
            Self::HydroConfig(hydro::Config::UNCHANGED) => Some(text!("decode-change-nothing")),
            _ => None,
        }
    }

    pub(super) fn gloss(&self, reading: &Reading<'_>) -> Option<Gloss> {
        let is_ratio = reading.qualifiers().next().is_some();
        let input = usize::from(reading.subunit);
        match (self, reading.quantity, reading.value) {
            (_, _, Ok(Value::Bytes(_))) => {
                self.tail().filter(|_| reading.quantity == "manufacturer-data").map(Gloss::Bytes)
            }
            (Self::M2Command(m2::Command::Configure(config)), "manufacturer-specific", _) => {
                config.select.map(select_port).map(Gloss::Words)
            }
            (Self::M2Command(_), _, Ok(Value::Date(date))) => {
                Some(Gloss::Words(text!("decode-next-due-date", date = date)))
            }
            (Self::M2Command(_), ..) => self.command().map(Gloss::Words),
            (Self::HydroAnswer(answer), ..) if is_ratio => {
                let shown = if input == 0 { answer.first } else { answer.second?.1 };
                Some(ratio(shown.pulse_value, shown.unit))
            }
            (Self::HydroConfig(config), "bus-address", _) => {
                config.primary.is_none().then_some(Gloss::Unchanged)
            }
            (Self::HydroConfig(config), quantity, _) => {
                let input = (*config.inputs.get(input)?)?;
                let raw = |raw: hydro::Counter| {
                    Gloss::Instead(
                        text!("decode-raw-pulses", count = raw.get(), unit = label(input.unit)),
                        None,
                    )
                };
                match quantity {
                    "identification" => input.secondary.is_none().then_some(Gloss::Unchanged),
                    _ if is_ratio => {
                        Some(input.pulse_value.map_or(Gloss::Unchanged, |it| ratio(it, input.unit)))
                    }
                    _ => Some(input.raw.map_or(Gloss::Unchanged, raw)),
                }
            }
            _ => None,
        }
    }

    /// The meaning of each byte of a PadPuls's manufacturer data.
    fn tail(&self) -> Option<Vec<Text>> {
        let (first, numerator, denominator) = match self {
            Self::M1Answer(m1::Answer { pulse_value: value, .. })
            | Self::M1Config(m1::Config { pulse_value: Some(value), .. }) => {
                (text!("decode-tail-pulse-value"), value.numerator(), value.denominator())
            }
            Self::M2Answer(m2::Answer { tail, .. })
            | Self::M2Command(m2::Command::Configure(m2::Config { tail, .. })) => {
                (options(tail), tail.pulse_value.numerator(), tail.pulse_value.denominator())
            }
            _ => return self.command().map(|command| vec![command]),
        };
        let mut bytes = vec![
            first,
            text!("decode-tail-numerator", number = numerator),
            text!("decode-tail-denominator", number = denominator),
        ];
        if let Self::M2Answer(answer) = self {
            let ports = 0..m2::Answer::ports(answer.header.secondary.version);
            let contact = |port: u8| {
                text!("decode-tail-contact", port = port + 1, closed = answer.contacts >> port & 1)
            };
            bytes.push(Text::join(ports.map(contact), ", "));
        }
        Some(bytes)
    }
}

fn select_port(port: u8) -> Text {
    text!("decode-select-port", port = u16::from(port) + 1)
}

fn options(tail: &m2::Tail) -> Text {
    let parts = [
        Some(text!("decode-tail-port", port = tail.port + 1, long = u8::from(tail.long_sampling))),
        tail.tariff[0].then(|| text!("decode-tail-tariff", first = 1, second = 2)),
        tail.tariff[1].then(|| text!("decode-tail-tariff", first = 3, second = 4)),
    ];
    Text::join(parts.into_iter().flatten(), ", ")
}

fn label(unit: Unit) -> String {
    unit.label()
        .map_or_else(|| format!("VIF {:02X}", unit.vif()), |(count, symbol)| format!("{count} {symbol}"))
}

/// The two bytes are a fraction, not the 16-bit number that the DIF announces.
fn ratio(value: hydro::PulseValue, unit: Unit) -> Gloss {
    let (numerator, denominator) = (value.numerator(), value.denominator());
    let exact = unit.size().map(|(_, factor, exponent)| {
        let above = Decimal::new(i128::from(numerator) * i128::from(factor), exponent.into());
        above
            .checked_div(denominator.into())
            .map_or_else(|| format!("{above}/{denominator}"), |it| it.to_string())
    });
    Gloss::Instead(Text::verbatim(format_args!("{numerator}/{denominator} × {}", label(unit))), exact)
}
