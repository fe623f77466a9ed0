//! The user data in a frame.

use mbus_proto::{Frame, FrameBuf, ShortHeader, UserData};

use crate::text;
use crate::text::Text;

/// What is behind the CI field; nothing for a frame that has none.
pub(super) fn user_data<'a>(frame: &Frame<'a>) -> Result<UserData<'a>, Text> {
    let Frame::Long { ci, data, .. } = *frame else { return Ok(UserData::default()) };
    UserData::parse(ci, data).map_err(|ShortHeader| text!("decode-short-header"))
}

/// The header fields of any answer; all `None` if it has no header.
pub(crate) fn header_fields(frame: &FrameBuf) -> UserData<'_> {
    user_data(&frame.frame()).unwrap_or_default()
}
