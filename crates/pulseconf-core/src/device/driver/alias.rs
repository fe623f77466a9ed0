//! Reading an answer as a model's, although its maker and version are not that model's.

use mbus_proto::{FrameBuf, Response};

use crate::device::input::Input;
use crate::device::model::Model;

/// The versions of `model` that read `response` under their own name, each with the answer so renamed. The device's
/// own version byte goes first, as a copy of a later version may have kept it.
fn readers<'a>(response: Response<'a>, model: &Model) -> Vec<(&'static Model, Response<'a>)> {
    let Some((maker, first)) = model.driver.identity() else { return Vec::new() };
    let reader = |version: u8| {
        let mut renamed = response;
        (renamed.header.secondary.manufacturer, renamed.header.secondary.version) = (maker, version);
        let reader = Model::versions().find(|it| *it == model && it.driver.read(&renamed).is_some())?;
        Some((reader, renamed))
    };
    [response.header.secondary.version, first].into_iter().filter_map(reader).collect()
}

/// The key and length of each record, in any order; `None` if one is broken.
fn layout(response: &Response<'_>) -> Option<Vec<(Vec<u8>, usize)>> {
    let records = response.records().map(|record| record.ok().map(|it| (it.key().to_vec(), it.data().len())));
    let mut layout: Vec<_> = records.collect::<Option<_>>()?;
    layout.sort();
    Some(layout)
}

/// The version of `model` and the inputs, if `frame` has that model's records, no others, and every value in range.
pub(super) fn fit(frame: &FrameBuf, model: &Model) -> Option<(&'static Model, Vec<Input>)> {
    let response = Response::parse(&frame.frame())?;
    let (model, renamed) = *readers(response, model).first()?;
    let rebuilt = model.driver.rebuild(&renamed)?;
    if layout(&response)? != layout(&Response::parse(&rebuilt.frame())?)? {
        return None;
    }
    let mut inputs = model.driver.read(&renamed)?;
    inputs.first_mut()?.header = response.header;
    Some((model, inputs))
}

/// An adapter that may have sent `frame`: by its records, even if they are damaged or among others, or, where a
/// subcode would erase values, by its name alone.
pub(crate) fn resembled(frame: &FrameBuf) -> Option<&'static Model> {
    let response = Response::parse(&frame.frame())?;
    let own = response.header.secondary;
    // The low digit of a version is the revision.
    let is_named = |model: &Model| {
        let name = model.driver.erase_subcode().and(model.driver.identity());
        name == Some((own.manufacturer, own.version & 0xF0))
    };
    Model::all().find(|model| is_named(model) || !readers(response, model).is_empty())
}
