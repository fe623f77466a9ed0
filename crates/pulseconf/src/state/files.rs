//! Asking for a file, and saving one, without holding up the window.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use pulseconf_core::internal::OverwritePolicy;
use pulseconf_core::output::{Format, Output};
use pulseconf_core::{Text, folders, inspect, text};

use super::State;
use super::dialog::{Dialog, PathForm, Question, WithPath};
use crate::language::say;
use crate::theme::Tone;

/// `rfd` reports a missing dialog as a cancelled one, but nobody cancels as fast as this.
const TOO_FAST_FOR_A_PERSON: Duration = Duration::from_millis(400);

#[derive(Clone)]
pub struct FileKind {
    pub title: Text,
    pub extensions: &'static [&'static str],
}

/// A file that is to be written.
#[derive(Clone)]
pub struct NewFile {
    pub output: Output,
    pub kind: FileKind,
    /// How the suggested name starts.
    pub stem: &'static str,
}

impl NewFile {
    pub fn new(output: Output, title: Text, stem: &'static str) -> Self {
        Self { output, kind: FileKind { title, extensions: output.endings() }, stem }
    }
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

    /// Asks where to save, until the name can be used and may replace what is there.
    pub fn choose_new_file(&mut self, file: NewFile, then: WithPath) {
        let (kind, extension) = (file.kind.clone(), file.kind.extensions.first().unwrap_or(&"txt"));
        let new_name =
            Some(format!("{}-{}.{extension}", file.stem, chrono::Local::now().format("%Y-%m-%d-%H%M")));
        let then: WithPath = Box::new(move |state, path| state.check_new_file(file, path, then));
        self.ask_for_file(FileRequest { kind, new_name, then });
    }

    fn check_new_file(&mut self, file: NewFile, path: PathBuf, then: WithPath) {
        let plan = Vec::from_iter(
            self.plan.open.as_ref().and_then(|open_plan| Some(open_plan.grid().path()?.to_owned())),
        );
        let policy = OverwritePolicy::new(&self.journal, &self.desktop.settings);
        let (kind, checked) = (file.output, path.clone());
        let check = move || Ok(policy.check(&plan, &[(kind, &checked)]));
        self.in_background(check, move |state, checked| {
            let title = file.kind.title.clone();
            match checked.map(|in_the_way| in_the_way.question()) {
                Err(error) => state.ask(
                    Question::new(title, error.text().clone())
                        .default_answer("output-rename", move |state| state.choose_new_file(file, then)),
                ),
                // Not every desktop's dialog asks by itself.
                Ok(Some(question)) => state.ask(
                    Question::new(title, question).answer("output-replace", move |state| then(state, path)),
                ),
                Ok(None) => then(state, path),
            }
        });
    }

    /// Asks where, then lets `write` fill the file on another thread, in the format that its name asks for.
    pub fn save_file(
        &mut self,
        file: NewFile,
        write: impl FnOnce(Option<Format>, &mut dyn Write) -> io::Result<()> + Send + 'static,
    ) {
        let save = |state: &mut Self, path: PathBuf| {
            let saved = text!("status-saved", path = path.as_path());
            state.in_background(
                move || folders::save(&path, |out| write(Format::of(&path), out)),
                |state, ()| state.tell(Tone::Good, saved),
            );
        };
        self.choose_new_file(file, Box::new(save));
    }

    pub fn export_log(&mut self) {
        let (log, language) = (self.log.clone(), self.language());
        self.save_file(NewFile::new(Output::Log, text!("file-log"), "pulseconf-log"), move |_, out| {
            inspect::write_log(&log, 0..log.len(), language, out)
        });
    }

    fn ask_for_file(&mut self, request: FileRequest) {
        if !self.desktop.has_dialogs {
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
