//! Explains pasted hex or a dropped log, and sends typed telegrams.

use std::sync::Arc;

use eframe::egui::{TextEdit, Ui};
use pulseconf_core::{Language, Text, inspect};

use crate::language::{self, say};
use crate::state::State;
use crate::state::dropped::LogFile;
use crate::theme::Tone;
use crate::widgets::{self, Control, Inspector};

#[derive(Default)]
pub struct Console {
    typed: String,
    complete: bool,
    /// Which of the telegrams in view is explained.
    shown: usize,
    parsed: Option<Parsed>,
    inspector: Inspector,
}

impl Console {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let hex = Control::new("console-hex");
        hex.caption(ui, 0.0);
        let field =
            eframe::egui::ScrollArea::vertical().max_height(52.0).min_scrolled_height(36.0).show(ui, |ui| {
                let edit = TextEdit::multiline(&mut self.typed).font(eframe::egui::TextStyle::Monospace);
                ui.add(edit.desired_rows(2).desired_width(f32::INFINITY).hint_text("10 5B FE 59 16"))
            });
        hex.finish(ui, &field.inner);
        if field.inner.changed() {
            (state.console.answer, state.console.log_file) = (None, None);
            self.shown = 0;
        }

        let file = state.console.log_file.clone();
        if self.parsed.as_ref().is_some_and(|parsed| parsed.view.3 != file) {
            self.shown = 0;
        }
        let view = (self.complete, language::current(), state.console.answer.clone(), file.clone());
        self.parsed.take_if(|parsed| field.inner.changed() || parsed.view != view);
        let Parsed { to_send, names, telegrams, view: (complete, ..) } =
            &*self.parsed.get_or_insert_with(|| Parsed::new(&self.typed, view));

        ui.horizontal(|ui| {
            let ready = state.is_idle() && !self.typed.trim().is_empty();
            if Control::new("console-send").enabled(ready).main_button(ui) {
                self.shown = 0;
                match to_send {
                    Ok(bytes) => state.send_raw(bytes.clone()),
                    Err(problem) => state.tell(Tone::Bad, problem.clone()),
                }
            }
            Control::new("console-complete").checkbox(ui, &mut self.complete);
            if telegrams.len() > 1 || file.is_some() {
                Control::new("console-telegram").caption(ui, 0.0).select(
                    ui,
                    ui.available_width().min(380.0),
                    &mut self.shown,
                    names,
                );
            }
        });
        if let Some(file) = &file {
            let (path, count, shown) = (file.path.as_path(), file.total, file.telegrams.len());
            ui.weak(match count == shown {
                true => tr!("console-file", path = path, count = count),
                false => tr!("console-file-end", path = path, count = count, shown = shown),
            });
        }
        match (telegrams.get(self.shown).or(telegrams.first()), to_send) {
            (Some(bytes), _) if file.is_some() => self.inspector.ui(ui, bytes),
            _ if self.typed.trim().is_empty() => drop(ui.weak(tr!("console-intro"))),
            (Some(bytes), Ok(_)) => self.inspector.ui(ui, bytes),
            (Some(bytes), Err(_)) if !complete => self.inspector.ui(ui, bytes),
            (_, problem) => {
                problem.as_ref().err().iter().for_each(|problem| widgets::note(ui, Tone::Bad, &say(problem)))
            }
        }
    }
}

/// What the text gives. It is kept until the text or the view changes, since a paste may be a whole log.
struct Parsed {
    view: View,
    to_send: Result<Vec<u8>, Text>,
    names: Vec<(usize, String)>,
    telegrams: Vec<Vec<u8>>,
}

/// Whether frames are completed, the language, the answer to what was sent, and the log that was dropped.
type View = (bool, Language, Option<Vec<u8>>, Option<Arc<LogFile>>);

impl Parsed {
    fn new(typed: &str, view: View) -> Self {
        let (complete, _, answer, file) = &view;
        let to_send = inspect::parse_hex(typed).and_then(|bytes| {
            if *complete { inspect::complete(&bytes).map(|frame| frame.to_vec()) } else { Ok(bytes) }
        });
        let mut all: Vec<_> = answer.iter().map(|answer| (tr!("console-answer"), answer.clone())).collect();
        let named = |found: inspect::Found| {
            let meaning = found.problem.unwrap_or_else(|| inspect::summary(&found.bytes));
            (tr!("cli-line", line = found.line, text = meaning), found.bytes)
        };
        match (file, &to_send) {
            (Some(file), _) => all = file.telegrams.iter().cloned().map(named).collect(),
            (_, Ok(bytes)) if *complete => all.push((tr!("console-completed"), bytes.clone())),
            _ => all.extend(inspect::find_telegrams(typed).into_iter().map(named)),
        }
        let (names, telegrams) =
            all.into_iter().enumerate().map(|(at, (name, bytes))| ((at, name), bytes)).unzip();
        Self { view, to_send, names, telegrams }
    }
}
