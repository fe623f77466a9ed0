//! Which settings of an input are of one meter.
//!
//! A correction to today's dial continues the meter, so that the row which started it stays done. An exchange, a
//! restore, or a setting below the start ends what is known of it.

use crate::device::assistant::exchange::is_near_old_dial;
use crate::plan::row::Row;
use crate::plan::written::{Effect, Setting};
use crate::values::exchanged::Exchanged;

/// `settings`, each with all that is known of its meter from those before it.
pub(super) fn followed(settings: Vec<Setting>, row: Option<&Row>) -> Vec<Setting> {
    let mut followed = Vec::<Setting>::new();
    for mut setting in settings {
        let is_real = |earlier: &&mut Setting| !matches!(earlier.effect, Effect::Untaken | Effect::Converted);
        match followed.iter_mut().rfind(is_real) {
            Some(earlier) if only_renumbers(&setting, earlier) => {
                // With the later time, a plan's cell goes before another computer's older correction.
                (earlier.meter_number, earlier.time) = (setting.meter_number, setting.time);
                continue;
            }
            Some(earlier) if continues(&setting, earlier) => {
                let is_a_rows = is_of(earlier, row);
                setting
                    .shown
                    .extend(earlier.shown.iter().chain(is_a_rows.then_some(&earlier.reading)).cloned());
                setting.exchange = setting.exchange.or(earlier.exchange.clone());
                if setting.meter_number.is_empty() {
                    setting.meter_number.clone_from(&earlier.meter_number);
                }
            }
            _ => {}
        }
        followed.push(setting);
    }
    followed
}

/// Whether `row` has made `setting`, or has its exchange.
pub(super) fn is_of(setting: &Setting, row: Option<&Row>) -> bool {
    setting.is_own || setting.exchange.as_ref().zip(row).is_some_and(|(made, row)| row.has_exchange(made))
}

/// Whether `setting` sent nothing, and only gives the meter of the `earlier` one its right number.
fn only_renumbers(setting: &Setting, earlier: &Setting) -> bool {
    let is_found = setting.continues && setting.before.is_none() && setting.is_own;
    is_found
        && earlier.effect == Effect::Set
        && earlier.is_own
        && (&earlier.reading, &earlier.pulse, earlier.id) == (&setting.reading, &setting.pulse, setting.id)
        && !setting.meter_number.is_empty()
        && setting.meter_number != earlier.meter_number
        && setting
            .exchange
            .as_ref()
            .is_none_or(|new| earlier.exchange.as_ref().is_some_and(|old| old.is(new)))
}

fn continues(setting: &Setting, earlier: &Setting) -> bool {
    let is_above_start =
        earlier.shown.iter().chain([&earlier.reading]).any(|start| *start <= setting.reading);
    setting.continues
        && (setting.effect, earlier.effect) == (Effect::Set, Effect::Set)
        && setting.id == earlier.id
        && earlier.may_be_for(&setting.meter_number)
        && is_above_start
        && !earlier.exchange.as_ref().is_some_and(|made| undoes(setting, made))
}

/// Whether `setting` may put the input back on the old meter of the exchange that was `made`.
fn undoes(setting: &Setting, made: &Exchanged) -> bool {
    setting.exchange.is_none() && is_near_old_dial(made, &setting.reading)
}
