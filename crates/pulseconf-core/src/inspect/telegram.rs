//! A whole telegram as values.

use mbus_proto::record::{Problem, Profile};
use mbus_proto::{Content, Frame, Hex, UserData};
use serde::{Serialize, Serializer};

use super::family::Family;
use super::frame::user_data;
use super::record::RecordView;
use super::summary::summary;
use super::words;
use crate::text;
use crate::text::Text;

/// Any bytes, decoded as far as they go. Its JSON is the same in every language.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Telegram {
    hex: String,
    meaning: String,
    id: Option<String>,
    manufacturer: Option<String>,
    version: Option<u8>,
    medium: Option<u8>,
    access: Option<u8>,
    status: Option<u8>,
    encrypted: bool,
    more_follows: bool,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "in_english")]
    problem: Option<Text>,
    records: Vec<RecordView>,
    #[serde(skip)]
    undecoded: Option<Text>,
}

impl Telegram {
    /// Decodes `bytes`. What is not one sound frame gets a [`Self::problem`].
    pub fn new(bytes: &[u8]) -> Self {
        let frame = Frame::parse(bytes);
        let user = frame.map_err(words::frame_error).and_then(|frame| user_data(&frame));
        let (user, broken) =
            user.map_or_else(|problem| (UserData::default(), Some(problem)), |user| (user, None));
        let family = frame.ok().and_then(|frame| Family::of(&frame));
        let mut profiles = user.records().map(|record| Profile::read(&record.ok()?, &user));
        let view = |reading| {
            RecordView::new(&reading, family.as_ref().and_then(|family| family.gloss(&reading)))
                .with_profile(profiles.next().flatten())
        };
        let unreadable = || user.records().find_map(Result::err).map(Problem::Split).map(words::problem);
        Self {
            hex: Hex(bytes).to_string(),
            meaning: summary(bytes).to_string(),
            id: user.id.map(|id| id.to_string()),
            manufacturer: user.manufacturer.map(|code| code.to_string()),
            version: user.version,
            medium: user.medium.map(|medium| medium.0),
            access: user.access,
            status: user.status,
            encrypted: user.encryption().is_some(),
            more_follows: user.records().flatten().any(|record| record.more_follows()),
            problem: broken.or_else(|| words::obstacle(&user)).or_else(unreadable),
            records: user.readings().map(view).collect(),
            undecoded: (!matches!(user.content, Content::Records | Content::Counters))
                .then(|| summary(bytes)),
        }
    }

    /// The records that are not encrypted, with manufacturer data last.
    pub fn records(&self) -> &[RecordView] {
        &self.records
    }

    /// Why values are missing: a broken frame, encryption, an application error or a cut-off record.
    pub fn problem(&self) -> Option<Text> {
        self.problem.clone()
    }

    /// A line on a reading's telegram `number` if it has a [`Self::problem`], or a structure that is not decoded.
    pub fn remark(&self, number: usize) -> Option<Text> {
        let undecoded =
            || Some(text!("telegram-not-decoded", number = number, what = self.undecoded.clone()?));
        self.problem()
            .map(|problem| text!("records-problem", number = number, problem = problem))
            .or_else(undecoded)
    }
}

fn in_english<S: Serializer>(text: &Option<Text>, serializer: S) -> Result<S::Ok, S::Error> {
    text.as_ref().map(Text::to_string).serialize(serializer)
}
