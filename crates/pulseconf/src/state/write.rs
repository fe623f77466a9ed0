//! The writes to the open device. Each is checked on the bus first, and asks about what that finds.

use pulseconf_core::backup::Restore;
use pulseconf_core::{Done, Order, Prepared, Remark, Session, Text, Verify, text};

use super::State;
use super::device::Opened;
use super::dialog::Question;
use super::post::Post;
use crate::theme::Tone;

/// A write to one input.
struct Request {
    number: u8,
    order: Order,
    /// The write as the user has seen it, with its warnings.
    shown: Prepared,
    /// What the user was asked, and has agreed to.
    agreed: Option<Text>,
    /// Makes the request anew once the user agrees, so that a clock is not set to the time of the question.
    again: fn(&mut State, u8, Option<Text>),
}

enum Reply {
    Written(Box<Done>),
    Asks(Text),
}

impl State {
    /// Writes the edits of one sheet. They stay on it unless that succeeds.
    pub fn write(&mut self, number: u8) {
        self.write_sheet(number, None);
    }

    fn write_sheet(&mut self, number: u8, agreed: Option<Text>) {
        let Some(opened) = &self.device.opened else { return };
        let Ok(input) = opened.device.input(number) else { return };
        let (review, order, sent) = (opened.review(input), opened.order(input), opened.sheet(number));
        let shown = match review.write {
            Err(problems) => return self.fail(&problems.into()),
            Ok(_) if review.change.is_empty() => return self.tell(Tone::Plain, text!("status-no-edits")),
            Ok(prepared) => prepared,
        };
        self.request(Request { number, order, shown, agreed, again: Self::write_sheet }, move |opened| {
            opened.forget(number, &sent);
        });
    }

    /// Writes the exchange that is typed for input `number`. It stays unless that succeeds.
    pub fn exchange(&mut self, number: u8) {
        self.write_exchange(number, None);
    }

    fn write_exchange(&mut self, number: u8, agreed: Option<Text>) {
        let Some(opened) = &self.device.opened else { return };
        let (Ok(input), Some(form)) = (opened.device.input(number), opened.exchanges.get(&number)) else {
            return;
        };
        match form.review(opened, input) {
            Ok((order, shown)) => self.request(
                Request { number, order, shown, agreed, again: Self::write_exchange },
                move |opened| drop(opened.exchanges.remove(&number)),
            ),
            Err(problem) => self.tell(Tone::Bad, problem),
        }
    }

    /// Checks and writes, and calls `written` if that succeeds.
    fn request(&mut self, request: Request, written: impl FnOnce(&mut Opened) + Send + 'static) {
        let Some(opened) = &self.device.opened else { return };
        let Request { number, order, shown, agreed, again } = request;
        let verify =
            if self.preferences.automatic_readout { Verify::Always } else { Verify::IfUnacknowledged };
        let (port, device) = (opened.port.clone(), opened.device.clone());
        let work = move |session: &mut Session, _: &Post| {
            let prepared = session.preview(&device, number, &order)?;
            let found = prepared.warnings.iter().filter(|warning| !shown.warnings.contains(warning));
            match objection(prepared.question(), found.map(Remark::labelled)) {
                Some(reason) if agreed.as_ref() != Some(&reason) => Ok(Reply::Asks(reason)),
                _ => Ok(Reply::Written(Box::new(session.fulfil(&device, number, &order, verify)?))),
            }
        };
        self.run(&port, text!("busy-write"), work, move |state, result| match result {
            Ok(Reply::Asks(reason)) => {
                state.ask_before_writing(reason.clone(), move |state| again(state, number, Some(reason)));
            }
            Ok(Reply::Written(done)) => {
                if let Some(opened) = &mut state.device.opened {
                    written(opened);
                }
                let figures = done.exchange.iter().flat_map(|exchange| exchange.rows());
                let figures: Vec<Text> = figures.map(|row| Text::join(row, ": ")).collect();
                state.conclude(Some(number), Ok(*done));
                state.status.extend((!figures.is_empty()).then(|| (Tone::Plain, Text::join(figures, "; "))));
            }
            Err(error) => state.conclude(Some(number), Err(error)),
        });
    }

    /// Checks and writes a restore whose preview the user has seen.
    pub fn restore(&mut self, mut restore: Restore) {
        let Some(port) = self.device.opened.as_ref().map(|opened| opened.port.clone()) else { return };
        let work = move |session: &mut Session, _: &Post| {
            let shown = restore.items.clone();
            let question = restore.check(session)?;
            let found = restore.items.iter().zip(&shown).flat_map(|(item, shown)| {
                item.notes.iter().filter(|note| !shown.notes.contains(note)).cloned()
            });
            Ok((objection(question, found), restore))
        };
        self.run(&port, text!("busy-write"), work, |state, result| match result {
            Ok((Some(reason), restore)) => state.ask_before_writing(reason, |state| state.carry_out(restore)),
            Ok((None, restore)) => state.carry_out(restore),
            Err(error) => state.fail(&error),
        });
    }

    fn carry_out(&mut self, restore: Restore) {
        let Some(port) = self.device.opened.as_ref().map(|opened| opened.port.clone()) else { return };
        let work = move |session: &mut Session, post: &Post| {
            let writes = restore.carry_out(session);
            let failure = writes.iter().find_map(|(_, result)| result.as_ref().err()).cloned();
            post.send(|state| {
                writes.into_iter().for_each(|(input, result)| state.conclude(Some(input), result))
            });
            failure.map_or(Ok(()), Err)
        };
        self.run(&port, text!("busy-write"), work, |state, result| {
            result.err().iter().for_each(|error| state.fail(error))
        });
    }

    fn ask_before_writing(&mut self, reason: Text, write: impl FnOnce(&mut Self) + 'static) {
        self.tell(Tone::Plain, text!("nothing-written"));
        self.ask(Question::new(text!("checks-title"), reason).answer("checks-write", write));
    }
}

/// What the user has to see before a write: the checks' `question`, and the warnings that only they `found`.
fn objection(question: Option<Text>, found: impl Iterator<Item = Text>) -> Option<Text> {
    let asked = question.as_ref().map(Text::to_string).unwrap_or_default();
    let question = question.map(|question| Text::join([question, text!("confirm-shared-address")], "\n"));
    let found = found.filter(|warning| !asked.contains(&warning.to_string()));
    let reasons: Vec<Text> = question.into_iter().chain(found).collect();
    (!reasons.is_empty()).then(|| Text::join(reasons, "\n\n"))
}
