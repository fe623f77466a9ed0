//! Asks for a file's path on a desktop that has no file dialog.

use std::path::PathBuf;

use eframe::egui::{Key, Ui};

use super::{Dialog, Flow};
use crate::language::say;
use crate::state::State;
use crate::state::files::FileRequest;
use crate::theme::Tone;
use crate::widgets::{self, Control};

pub struct PathPrompt {
    title: String,
    path: String,
    request: Option<FileRequest>,
}

impl PathPrompt {
    pub fn new(request: FileRequest) -> Self {
        let path =
            std::env::home_dir().unwrap_or_default().join(request.new_name.as_deref().unwrap_or_default());
        Self { title: say(&request.kind.title), path: path.display().to_string(), request: Some(request) }
    }
}

impl Dialog for PathPrompt {
    fn title(&self) -> String {
        self.title.clone()
    }

    fn ui(&mut self, ui: &mut Ui, state: &mut State) -> Flow {
        let field = Control::new("path").caption(ui, 0.0).text_field(ui, &mut self.path, f32::INFINITY, "");
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        super::focus_if_free(ui, field.id);
        let path = PathBuf::from(self.path.trim());
        let saves = self.request.as_ref().is_some_and(|request| request.new_name.is_some());
        if saves && path.is_file() {
            widgets::note(ui, Tone::Warning, &tr!("path-exists"));
        }
        super::buttons(ui, "cancel", |ui| {
            let confirmed =
                Control::new(if saves { "path-save" } else { "path-open" }).main_button(ui) || entered;
            let Some(request) = self.request.take_if(|_| confirmed) else { return Flow::Stay };
            (request.then)(state, path);
            Flow::Close
        })
    }
}
