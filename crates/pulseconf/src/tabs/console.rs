//! Explains pasted hex, and sends typed telegrams.

use eframe::egui::{TextEdit, Ui};
use pulseconf_core::{Text, inspect};

use crate::language::say;
use crate::state::State;
use crate::theme::Tone;
use crate::widgets::{self, Control, Inspector};

#[derive(Default)]
pub struct Console {
    typed: String,
    complete: bool,
    /// Which of the telegrams in view is explained.
    shown: usize,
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
            state.raw_answer = None;
            self.shown = 0;
        }

        let to_send = self.to_send();
        let mut telegrams: Vec<(String, Vec<u8>)> = match &to_send {
            Ok(bytes) if self.complete => vec![(tr!("console-completed"), bytes.clone())],
            _ => {
                let found = inspect::find_telegrams(&self.typed).into_iter();
                found
                    .map(|found| {
                        (
                            tr!("cli-line", line = found.line, text = inspect::summary(&found.bytes)),
                            found.bytes,
                        )
                    })
                    .collect()
            }
        };
        if let Some(answer) = &state.raw_answer {
            telegrams.insert(0, (tr!("console-answer"), answer.clone()));
        }

        ui.horizontal(|ui| {
            let ready = state.is_idle() && !self.typed.trim().is_empty();
            if Control::new("console-send").enabled(ready).main_button(ui) {
                self.shown = 0;
                match &to_send {
                    Ok(bytes) => state.send_raw(bytes.clone()),
                    Err(problem) => state.tell(Tone::Bad, problem.clone()),
                }
            }
            Control::new("console-complete").checkbox(ui, &mut self.complete);
            if telegrams.len() > 1 {
                let names: Vec<_> = telegrams.iter().map(|(name, _)| name.clone()).enumerate().collect();
                Control::new("console-telegram").caption(ui, 0.0).select(
                    ui,
                    ui.available_width().min(380.0),
                    &mut self.shown,
                    &names,
                );
            }
        });
        match (telegrams.get(self.shown).or(telegrams.first()), to_send) {
            _ if self.typed.trim().is_empty() => drop(ui.weak(tr!("console-intro"))),
            (Some((_, bytes)), Ok(_)) => self.inspector.ui(ui, bytes),
            (Some((_, bytes)), Err(_)) if !self.complete => self.inspector.ui(ui, bytes),
            (_, problem) => {
                problem.err().iter().for_each(|problem| widgets::note(ui, Tone::Bad, &say(problem)))
            }
        }
    }

    fn to_send(&self) -> Result<Vec<u8>, Text> {
        let bytes = inspect::parse_hex(&self.typed)?;
        if self.complete { inspect::complete(&bytes).map(|frame| frame.to_vec()) } else { Ok(bytes) }
    }
}
