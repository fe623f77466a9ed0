//! Words for people, in English or German.
//!
//! A [`Text`] names a Fluent message of `assets/locales` and carries its arguments. It is put into a
//! language only when it is shown, so work done on another thread, or before the language was
//! switched, still reads right. Files and JSON use [`Language::English`].

pub(crate) mod error;

use std::borrow::Cow;
use std::fmt;
use std::sync::LazyLock;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use mbus_proto::{Address, Baud, Date, DateTime, Id, Manufacturer, PrimaryAddress};
use serde::{Deserialize, Serialize};

/// Builds a [`Text`]: `text!("state-contact", input = 2)`.
#[macro_export]
macro_rules! text {
    ($id:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::Text::new($id)$(.with(stringify!($name), $value))*
    };
}

macro_rules! catalogue {
    ($language:literal) => {
        catalogue!($language: "bus", "bus-window", "check", "cli", "decode", "device", "files", "grid", "line", "readout", "site", "site-window", "window", "wire")
    };
    ($language:literal: $($file:literal),*) => {
        concat!($(include_str!(concat!("../../../../assets/locales/", $language, "/", $file, ".ftl")), "\n"),*)
    };
}

/// A language of the user interface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Language {
    /// With ISO dates and a decimal point.
    #[default]
    English,
    /// With `31.12.2027` and a decimal comma.
    German,
}

impl Language {
    /// Every language.
    pub const ALL: [Self; 2] = [Self::English, Self::German];

    /// The first of the system's languages that is one of ours, else English.
    pub fn system() -> Self {
        let ours =
            |locale: String| Self::ALL.into_iter().find(|language| locale.starts_with(language.code()));
        sys_locale::get_locales().find_map(ours).unwrap_or_default()
    }

    /// `en` or `de`.
    pub fn code(self) -> &'static str {
        match self {
            Self::English => "en",
            Self::German => "de",
        }
    }

    /// A number written with a decimal point, as this language writes it.
    pub fn decimal(self, number: &str) -> String {
        match self {
            Self::English => number.to_owned(),
            Self::German => number.replace('.', ","),
        }
    }

    /// A date as this language writes it.
    pub fn date(self, date: Date) -> String {
        match self {
            Self::English => date.to_string(),
            Self::German => format!("{:02}.{:02}.{:04}", date.day(), date.month(), date.year()),
        }
    }

    /// A date and time as this language writes it.
    pub(crate) fn date_time(self, time: DateTime) -> String {
        format!("{} {:02}:{:02}", self.date(time.date()), time.hour(), time.minute())
    }

    fn bundle(self) -> &'static FluentBundle<FluentResource> {
        static ENGLISH: LazyLock<FluentBundle<FluentResource>> =
            LazyLock::new(|| Language::English.load(catalogue!("en")));
        static GERMAN: LazyLock<FluentBundle<FluentResource>> =
            LazyLock::new(|| Language::German.load(catalogue!("de")));
        match self {
            Self::English => &ENGLISH,
            Self::German => &GERMAN,
        }
    }

    /// A message with a syntax error is left out, which the test of the catalogues reports.
    fn load(self, source: &str) -> FluentBundle<FluentResource> {
        let mut bundle = FluentBundle::new_concurrent(vec![self.code().parse().unwrap_or_default()]);
        bundle.set_use_isolating(false);
        bundle.add_resource_overriding(
            FluentResource::try_new(source.to_owned()).unwrap_or_else(|(rest, _)| rest),
        );
        bundle
    }
}

/// Something to say. Displays in English.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text(Kind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Message(Cow<'static, str>, Vec<(&'static str, Text)>),
    Verbatim(String),
    Integer(i128),
    Decimal(String),
    Date(Date),
    DateTime(DateTime),
    Joined(Vec<Text>, &'static str),
    Spelt(Vec<(Language, &'static str)>),
}

impl Text {
    /// The message with this id. Use [`text!`](crate::text!) unless the id is computed.
    pub fn new(id: impl Into<Cow<'static, str>>) -> Self {
        Self(Kind::Message(id.into(), Vec::new()))
    }

    /// Words that are the same in every language: names, hex, a device's or user's own text.
    pub fn verbatim(words: impl fmt::Display) -> Self {
        Self(Kind::Verbatim(words.to_string()))
    }

    /// A word that each language has its own way to spell, and that is not in the catalogues.
    pub(crate) fn spelt(spelling: impl Fn(Language) -> &'static str) -> Self {
        Self(Kind::Spelt(Language::ALL.map(|language| (language, spelling(language))).into()))
    }

    /// A number that displays with a decimal point, to be shown with the language's own mark.
    pub fn decimal(number: impl fmt::Display) -> Self {
        Self(Kind::Decimal(number.to_string()))
    }

    /// The parts, with `separator` between them.
    pub fn join(parts: impl IntoIterator<Item = Self>, separator: &'static str) -> Self {
        Self(Kind::Joined(parts.into_iter().collect(), separator))
    }

    /// Gives a message one more argument.
    #[must_use]
    pub fn with(mut self, name: &'static str, value: impl Into<Self>) -> Self {
        if let Kind::Message(_, arguments) = &mut self.0 {
            arguments.push((name, value.into()));
        }
        self
    }

    /// The words in `language`. A message that the catalogue lacks comes out as its id, and fails tests.
    pub fn render(&self, language: Language) -> String {
        match &self.0 {
            Kind::Message(id, arguments) => {
                let bundle = language.bundle();
                let Some(pattern) = bundle.get_message(id).and_then(|message| message.value()) else {
                    debug_assert!(false, "{id} is not in the {language:?} catalogue");
                    return id.to_string();
                };
                let arguments: FluentArgs<'_> =
                    arguments.iter().map(|(name, value)| (*name, value.argument(language))).collect();
                bundle.format_pattern(pattern, Some(&arguments), &mut Vec::new()).into_owned()
            }
            Kind::Verbatim(words) => words.clone(),
            Kind::Integer(number) => number.to_string(),
            Kind::Decimal(number) => language.decimal(number),
            Kind::Date(date) => language.date(*date),
            Kind::DateTime(time) => language.date_time(*time),
            Kind::Spelt(spellings) => {
                spellings.iter().filter(|(of, _)| *of == language).map(|(_, word)| *word).collect()
            }
            Kind::Joined(parts, separator) => {
                parts.iter().map(|part| part.render(language)).collect::<Vec<_>>().join(separator)
            }
        }
    }

    /// Fluent keeps numbers as floats, so only small ones, which choose a plural, are passed as such.
    fn argument(&self, language: Language) -> FluentValue<'static> {
        match self.0 {
            Kind::Integer(number) if let Ok(small) = i32::try_from(number) => small.into(),
            _ => self.render(language).into(),
        }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.render(Language::English))
    }
}

macro_rules! into_text {
    ($($type:ty),* => |$value:ident| $kind:expr) => {$(
        impl From<$type> for Text {
            fn from($value: $type) -> Self {
                Self($kind)
            }
        }
    )*};
}

into_text!(u8, u16, u32, u64, usize, i32, i64 => |number| Kind::Integer(number as i128));
into_text!(&str, &String, Address, Baud, Id, Manufacturer, PrimaryAddress => |words| Kind::Verbatim(words.to_string()));
into_text!(String => |words| Kind::Verbatim(words));
into_text!(&std::path::Path => |path| Kind::Verbatim(path.display().to_string()));
into_text!(Date => |date| Kind::Date(date));
into_text!(DateTime => |time| Kind::DateTime(time));
