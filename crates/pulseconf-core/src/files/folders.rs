//! Where Pulseconf keeps a user's files, and how it replaces one.

use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use directories::ProjectDirs;

use crate::text;
use crate::text::error::{Error, Result};

fn folder(of: fn(&ProjectDirs) -> &Path) -> PathBuf {
    let chosen = std::env::var_os("PULSECONF_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    let usual = || ProjectDirs::from("", "", "Pulseconf").map(|folders| of(&folders).to_owned());
    chosen.or_else(usual).unwrap_or_else(|| "pulseconf-data".into())
}

/// The folder of the journal: `PULSECONF_HOME`, or else the user's data folder.
pub fn data() -> PathBuf {
    folder(ProjectDirs::data_dir)
}

/// The folder of the settings: `PULSECONF_HOME`, or else the user's configuration folder.
pub fn config() -> PathBuf {
    folder(ProjectDirs::config_dir)
}

/// Fails if [`save`] plainly would, so that long work is not begun for a file that cannot be made.
pub fn check_writable(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opening a pipe, only to close it, would end its reader.
    if path.metadata().is_ok_and(|existing| !existing.is_file() && !existing.is_dir()) {
        return Ok(());
    }
    let attempt = if path.exists() {
        std::fs::OpenOptions::new().append(true).open(path)
    } else {
        tempfile::tempfile_in(folder)
    };
    attempt.map(drop).map_err(|cause| Error::writing(path, cause))
}

/// Writes a file so that a failure on the way leaves an earlier file of that name whole. Its permissions stay.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    save_like(path, path, write)
}

/// The same with the permissions of the file `model`, if there is one.
pub(super) fn save_like(
    path: &Path,
    model: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let replace = || {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        // A pipe or a terminal, such as /dev/stdout, is written to and not replaced.
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            let mut bytes = Vec::new();
            write(&mut bytes)?;
            return match std::fs::OpenOptions::new().write(true).open(path)?.write_all(&bytes) {
                Err(failure) if failure.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                written => written,
            };
        }
        let create = |path: &Path| create_like(path, model);
        let mut file = tempfile::Builder::new().make_in(target.parent().unwrap_or(Path::new("")), create)?;
        let mut out = BufWriter::new(file.as_file_mut());
        write(&mut out).and_then(|()| out.flush())?;
        drop(out);
        file.as_file().sync_all()?;
        file.persist(target).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|cause| Error::writing(path, cause))
}

#[cfg(unix)]
fn create_like(path: &Path, model: &Path) -> io::Result<std::fs::File> {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};

    let Ok(model) = model.metadata() else { return std::fs::File::create_new(path) };
    let file = std::fs::OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)?;
    // Only root may give a file away, and a memory stick knows neither owners nor permissions.
    drop(fchown(&file, Some(model.uid()), None));
    let mode = match fchown(&file, None, Some(model.gid())) {
        Ok(()) => model.mode() & 0o777,
        // Another group may do what everybody may.
        Err(_) => model.mode() & 0o707 | (model.mode() & 0o007) << 3,
    };
    drop(file.set_permissions(std::fs::Permissions::from_mode(mode)));
    Ok(file)
}

/// The folder hands down who may use a file.
#[cfg(not(unix))]
fn create_like(path: &Path, _model: &Path) -> io::Result<std::fs::File> {
    std::fs::File::create_new(path)
}

/// Reads a user's file, and refuses one of more than `megabytes` without reading on.
pub fn load(path: &Path, megabytes: u64) -> Result<Vec<u8>> {
    load_from(std::fs::File::open(path).map_err(|cause| Error::reading(path, cause))?, path, megabytes)
}

/// The same from any `source`, such as standard input, which messages call `name`.
pub fn load_from(source: impl Read, name: &Path, megabytes: u64) -> Result<Vec<u8>> {
    let (limit, mut bytes) = (megabytes.saturating_mul(1_000_000), Vec::new());
    let read = source.take(limit.saturating_add(1)).read_to_end(&mut bytes);
    if read.map_err(|cause| Error::reading(name, cause))? as u64 > limit {
        return Err(Error::invalid(text!("file-too-large", path = name, megabytes = megabytes)));
    }
    Ok(bytes)
}
