//! Asking for a file, and saving one, without holding up the window.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use pulseconf_core::{Text, folders, inspect, text};

use super::State;
use super::dialog::{Dialog, PathForm, WithPath};
use crate::language::say;
use crate::theme::Tone;

/// `rfd` reports a missing dialog as a cancelled one, but nobody cancels as fast as this.
const TOO_FAST_FOR_A_PERSON: Duration = Duration::from_millis(400);

pub struct FileKind {
    pub title: Text,
    pub extensions: &'static [&'static str],
}

struct FileRequest {
    kind: FileKind,
    /// The name to suggest for a new file; `None` to open one.
    new_name: Option<String>,
    then: WithPath,
}

impl FileRequest {
    /// The dialog that stands in where the desktop has none for files.
    fn into_prompt(self) -> Dialog {
        let path =
            std::env::home_dir().unwrap_or_default().join(self.new_name.as_deref().unwrap_or_default());
        Dialog::Path(PathForm {
            title: self.kind.title,
            path: path.display().to_string(),
            saves: self.new_name.is_some(),
            then: Some(self.then),
        })
    }
}

impl State {
    pub fn open_file(&mut self, kind: FileKind, then: impl FnOnce(&mut Self, PathBuf) + Send + 'static) {
        self.ask_for_file(FileRequest { kind, new_name: None, then: Box::new(then) });
    }

    /// Asks where to save, and suggests a name that starts with `stem`.
    pub fn choose_new_file(
        &mut self,
        kind: FileKind,
        stem: &str,
        then: impl FnOnce(&mut Self, PathBuf) + Send + 'static,
    ) {
        let extension = kind.extensions.first().unwrap_or(&"txt");
        let new_name = Some(format!("{stem}-{}.{extension}", chrono::Local::now().format("%Y-%m-%d-%H%M")));
        self.ask_for_file(FileRequest { kind, new_name, then: Box::new(then) });
    }

    /// Asks where, then lets `write` fill the file on another thread.
    pub fn save_file(
        &mut self,
        kind: FileKind,
        stem: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static,
    ) {
        self.choose_new_file(kind, stem, |state, path| {
            let saved = text!("status-saved", path = path.as_path());
            state.in_background(
                move || folders::save(&path, write),
                |state, ()| state.tell(Tone::Good, saved),
            );
        });
    }

    pub fn export_log(&mut self) {
        let (log, language) = (self.log.clone(), self.language());
        let kind = FileKind { title: text!("file-log"), extensions: &["txt"] };
        self.save_file(kind, "pulseconf-log", move |out| {
            inspect::write_log(&log, 0..log.len(), language, out)
        });
    }

    fn ask_for_file(&mut self, request: FileRequest) {
        if !self.native_dialogs {
            return self.show(request.into_prompt());
        }
        let title = say(&request.kind.title);
        let dialog =
            rfd::AsyncFileDialog::new().set_title(&title).add_filter(&title, request.kind.extensions);
        // The dialog has to be made on this thread; only the wait for it moves to another.
        let choice: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match &request.new_name {
            Some(name) => Box::pin(dialog.set_file_name(name).save_file()),
            None => Box::pin(dialog.pick_file()),
        };
        let asked = Instant::now();
        let wait =
            move || Ok((pollster::block_on(choice).map(|file| file.path().to_owned()), asked.elapsed()));
        self.in_background(wait, |state, (path, waited)| match path {
            Some(path) => (request.then)(state, path),
            None if waited < TOO_FAST_FOR_A_PERSON => state.show(request.into_prompt()),
            None => {}
        });
    }
}
