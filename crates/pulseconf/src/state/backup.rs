//! Backups, replacements and reports.

use pulseconf_core::backup::{Backup, Choice};
use pulseconf_core::internal::Replacement;
use pulseconf_core::output::Output;
use pulseconf_core::report::Report;
use pulseconf_core::{Session, text};

use super::State;
use super::dialog::{Dialog, ReplaceForm};
use super::files::{FileKind, NewFile};
use super::post::Post;
use crate::theme::Tone;

impl State {
    pub fn back_up(&mut self) {
        let Some(opened) = &self.device.opened else { return };
        let (port, device) = (opened.port.clone(), opened.device.clone());
        // A backup holds what the device has now, not what it had when the sheets were filled.
        let work = move |session: &mut Session, _: &Post| {
            Backup::of(&session.read(device.address, Some(device.baud))?)
        };
        self.run(&port, text!("busy-command"), work, |state, result| match result {
            Ok(backup) => state.choose_new_file(
                NewFile::new(Output::Backup, text!("file-backup"), "backup"),
                Box::new(|state, path| {
                    let saved = text!("backup-saved", backup = backup.name(), path = path.as_path());
                    state
                        .in_background(move || backup.save(&path), |state, ()| state.tell(Tone::Good, saved));
                }),
            ),
            Err(error) => state.fail(&error),
        });
    }

    pub fn choose_backup(&mut self) {
        self.open_file(FileKind { title: text!("file-backup"), extensions: &["ron"] }, |state, path| {
            state.in_background(
                move || Backup::load(&path),
                |state, backup| state.show(Dialog::Restore(backup, Choice::default())),
            );
        });
    }

    /// Asks for the old adapter's backup, and returns to the form with what was `typed`.
    pub fn choose_backup_to_replace(&mut self, typed: Replacement) {
        self.open_file(FileKind { title: text!("file-backup"), extensions: &["ron"] }, |state, path| {
            state.in_background(
                move || Ok(Backup::load(&path)),
                |state, loaded| {
                    let form = match loaded {
                        Ok(backup) => ReplaceForm {
                            typed: Replacement { backup: Some(backup), ..typed },
                            preview: None,
                        },
                        Err(error) => ReplaceForm { typed, preview: Some(Err(error)) },
                    };
                    state.show(Dialog::Replace(form));
                },
            );
        });
    }

    /// Works out `replacement` for the open device, and puts the result into its dialog.
    pub fn preview_replacement(&mut self, replacement: Replacement) {
        let Some(opened) = &self.device.opened else { return };
        let (port, device) = (opened.port.clone(), opened.device.clone());
        let work = move |session: &mut Session, _: &Post| replacement.prepare(session, &device);
        self.run(&port, text!("busy-command"), work, |state, result| {
            if let Some(Dialog::Replace(form)) = &mut state.dialog {
                form.preview = Some(result);
            }
        });
    }

    pub fn save_report(&mut self, mut report: Report) {
        (report.site, report.technician) =
            (self.preferences.site.clone(), self.preferences.technician.clone());
        let (log, language) = (self.log.iter(), self.language());
        let file = NewFile::new(Output::Report, text!("report-title"), "report");
        self.save_file(file, move |_, out| report.write(log, language, out));
    }
}
