//! From a line of the site to its sheet, and the writes that mend many lines at once.

use pulseconf_core::bus::Move;
use pulseconf_core::internal::{Line, Overview};
use pulseconf_core::{Device, Field, FindingKind, Input, Session, Value, text};

use super::State;
use super::device::{Opened, hidden_input};
use super::dialog::Question;
use super::post::Post;
use super::tab::Tab;
use crate::theme::Tone;

impl State {
    /// The site's line for `input` of the open device.
    pub fn line_of(&self, input: &Input) -> Option<&Line> {
        self.device.opened.as_ref().filter(|opened| opened.port == self.site.port && self.site.is_whole())?;
        self.site.lines().iter().find(|line| line.listed.as_ref().is_some_and(|listed| listed.is(input)))
    }

    /// Opens the sheet of the first of `lines`, with its remedy. The user's own edits are asked about first.
    pub(super) fn open_lines(&mut self, lines: Vec<usize>) {
        if !self.device.opened.as_ref().is_some_and(|opened| opened.has_own_edits()) {
            return self.show_lines(&lines);
        }
        let question = Question::new(text!("edits-title"), text!("edits-lost"));
        self.ask(question.answer("edits-discard", move |state| state.show_lines(&lines)));
    }

    /// The device is judged anew, so that no remedy is offered for what has been mended meanwhile.
    fn show_lines(&mut self, lines: &[usize]) {
        let Some(listed) = lines.first().and_then(|first| self.site.listed(*first)).cloned() else { return };
        // A meter's registers have one sheet.
        let is_other = |line: &usize| self.site.listed(*line).is_some_and(|other| *other != listed);
        self.site.next = lines.iter().copied().filter(is_other).collect();
        let (busy, number) = (text!("busy-read", address = listed.address), listed.input.unwrap_or(1));
        let work = move |overview: &mut Overview, session: &mut Session, _: &Post| {
            let device = overview.open(session, &listed)?;
            Ok((hidden_input(session, &device)?, device))
        };
        self.on_site(busy, work, move |state, result| {
            let (hidden, device) = match result {
                Ok(read) => read,
                Err(error) => return state.fail(&error),
            };
            let input = device.input(number).copied();
            state.preferences.port.clone_from(&state.site.port);
            state.take(state.site.port.clone(), device, hidden, false);
            let Ok(input) = input else { return };
            state.tab = Tab::Sheet(number);
            state
                .line_of(&input)
                .and_then(Line::remedy)
                .into_iter()
                .for_each(|remedy| state.propose(number, remedy));
        });
    }

    /// Reads what a write has mended, or made wrong. The write's own result stays in the status line.
    pub(super) fn follow_writes(&mut self) {
        if !self.is_idle() || self.site.written.is_empty() {
            return;
        }
        let (writes, status) = (std::mem::take(&mut self.site.written), std::mem::take(&mut self.status));
        let work =
            move |overview: &mut Overview, session: &mut Session, _: &Post| overview.follow(session, &writes);
        self.on_site(text!("busy-check-written"), work, |state, result| {
            state.status = status;
            let lines = match result {
                Ok(new) => new.into_iter().map(|finding| finding.message).collect(),
                Err(error) => vec![text!("findings-not-rechecked", cause = error.text().clone())],
            };
            state.status.extend(lines.into_iter().map(|line| (Tone::Warning, line)));
        });
    }

    pub fn wrong_clocks(&self) -> usize {
        self.site.overview.findings().iter().filter(|finding| finding.kind == FindingKind::Clock).count()
    }

    pub(super) fn confirm_clocks(&mut self) {
        let time = Field::Clock.parse("now").map_or_else(|problem| problem, Value::text);
        let reason = text!("clocks-question", count = self.wrong_clocks(), time = time);
        self.ask(Question::new(text!("clocks-title"), reason).answer("confirm-write", Self::set_clocks));
    }

    fn set_clocks(&mut self) {
        self.mend_site(|overview, session, post| overview.set_clocks(session, |part| post.progress(part)));
    }

    pub fn renumber(&mut self, moves: Vec<Move>) {
        self.mend_site(move |overview, session, post| {
            overview.renumber(session, &moves, |part| post.progress(part))
        });
    }

    /// Its sheet would show its earlier values.
    fn show_written(&mut self, device: Device) {
        let is_it = |opened: &&mut Opened| opened.port == self.site.port && opened.is(&device);
        let Some(opened) = self.device.opened.as_mut().filter(is_it) else { return };
        if device.inputs.len() >= opened.device.inputs.len() {
            opened.drop_proposal();
            opened.refresh(device);
            self.show_address();
        } else if !opened.has_own_edits() && opened.exchanges.is_empty() {
            self.device.opened = None;
        }
    }

    fn mend_site(
        &mut self,
        work: impl FnOnce(&mut Overview, &mut Session, &Post) -> pulseconf_core::Result<pulseconf_core::Text>
        + Send
        + 'static,
    ) {
        self.drop_survey();
        let earlier = self.site.overview.devices();
        self.on_site(text!("busy-write"), work, move |state, result| {
            let written =
                state.site.overview.devices().into_iter().filter(|device| !earlier.contains(device));
            written.for_each(|device| state.show_written(device));
            match result {
                Ok(summary) => state.tell(Tone::Good, summary),
                Err(error) => state.fail(&error),
            }
        });
    }
}
