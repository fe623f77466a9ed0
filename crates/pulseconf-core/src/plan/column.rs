//! The columns of a plan, and the headers that people give them.

use crate::values::field::Field;
use crate::values::typed::fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Column {
    Address,
    Input,
    Field(Field),
    PulseValue,
    Reading,
    OldReading,
    MeterNumber,
    OldMeterNumber,
    Model,
    Location,
    /// For people only; there may be several.
    Note,
    Format,
}

/// Each column's name, then its other headers as [`fold`] leaves them.
const HEADERS: &[(Column, &[&str])] = &[
    (Column::Address, &["address", "adresse"]),
    (Column::Input, &["input", "eingang", "port"]),
    (Column::Field(Field::Primary), &["primary", "primaryaddress", "primaer", "primaeradresse"]),
    (Column::Field(Field::Id), &["id", "secondaryaddress", "sekundaeradresse", "identnummer"]),
    (Column::Field(Field::Medium), &["medium"]),
    (Column::Field(Field::Unit), &["unit", "einheit"]),
    (Column::Field(Field::Numerator), &["numerator", "multiplier", "multiplikator"]),
    (Column::Field(Field::Denominator), &["denominator", "divisor", "nenner", "teiler"]),
    (Column::Field(Field::Counter), &["counter", "zaehlerstand"]),
    (Column::Field(Field::NextDueDate), &["due_date", "nextduedate", "stichtag", "naechsterstichtag"]),
    (Column::Field(Field::Clock), &["clock", "uhr"]),
    (Column::Field(Field::Tariff), &["tariff", "tariffmode", "tarifbetrieb"]),
    (Column::Field(Field::LongSampling), &["sampling", "longsampling", "abtastung", "langeabtastung"]),
    (Column::Field(Field::LongAnswer), &["answer", "longanswer", "antwort", "langeantwort"]),
    (Column::PulseValue, &["pulse_value", "pulswertigkeit", "impulswertigkeit", "pulswert", "impulswert"]),
    (
        Column::Reading,
        &[
            "reading",
            "meterreading",
            "ablesung",
            "ablesewert",
            "anzeige",
            "anfangsstand",
            "einbaustand",
            "newreading",
        ],
    ),
    (Column::OldReading, &["old_reading", "ausbaustand"]),
    (
        Column::MeterNumber,
        &["meter_number", "zaehlernummer", "newmeternumber", "zaehlernummerneu", "neuezaehlernummer"],
    ),
    (Column::OldMeterNumber, &["old_meter_number", "zaehlernummeralt", "altezaehlernummer"]),
    (Column::Model, &["model", "modell"]),
    (Column::Location, &["location", "ort", "einbauort", "standort", "lage"]),
    (Column::Note, &["note", "notes", "comment", "notiz", "bemerkung", "kommentar"]),
    (Column::Format, &["format"]),
];

impl Column {
    /// The header in the files that we write.
    pub fn name(self) -> &'static str {
        HEADERS.iter().find(|(column, _)| *column == self).map_or("", |(_, names)| names[0])
    }

    pub fn headed(header: &str) -> Option<Self> {
        let header = fold(header);
        Self::find(|name| name == header)
    }

    /// The column with values that `header` may be meant for: it is a slip of the keys away, or adds
    /// something in brackets.
    pub fn resembling(header: &str) -> Option<Self> {
        let header = fold(header.split(['(', '[']).next()?);
        let column = Self::find(|name| {
            strsim::osa_distance(name, &header) <= (name.len() / 4).min(2) && name.len() > 4 || name == header
        });
        // "Zähler" is German for a numerator as well as for a meter.
        let column = column.or((header == "zaehler").then_some(Self::Field(Field::Numerator)));
        column.filter(|column| {
            !matches!(
                column,
                Self::MeterNumber
                    | Self::OldMeterNumber
                    | Self::Model
                    | Self::Location
                    | Self::Note
                    | Self::Format
            )
        })
    }

    fn find(matches: impl Fn(&str) -> bool) -> Option<Self> {
        let mut headers = HEADERS.iter();
        headers
            .find(|(_, names)| names.iter().any(|name| matches(&name.replace('_', ""))))
            .map(|(column, _)| *column)
    }
}
