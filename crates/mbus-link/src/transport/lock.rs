//! One master at a time on a gateway. A second would move the first one's selection, and with it a write.
//!
//! The lock is the system's lock on an empty file, so it ends with the process.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, Weak};

/// The lock files that one open gateway holds.
#[derive(Default)]
pub(super) struct Lock(Mutex<BTreeMap<PathBuf, File>>);

impl Lock {
    /// Looks `host` up and locks each of its addresses, so that its spelling does not matter. Fails with
    /// [`ErrorKind::ResourceBusy`] if another master has one of them.
    ///
    /// The reference is weak, so that a slow look-up does not keep a closed gateway locked.
    pub(super) fn resolve(lock: &Weak<Self>, host: &str, port: u16) -> io::Result<Vec<SocketAddr>> {
        let addresses: Vec<_> = (host, port).to_socket_addrs()?.collect();
        let lock = lock.upgrade().ok_or(ErrorKind::NotConnected)?;
        let mut held = lock.0.lock().unwrap_or_else(PoisonError::into_inner);
        for path in addresses.iter().map(path) {
            if !held.contains_key(&path) {
                held.extend(take(&path)?.map(|file| (path, file)));
            }
        }
        Ok(addresses)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        for (path, file) in self.0.get_mut().unwrap_or_else(PoisonError::into_inner) {
            if cfg!(unix) {
                fs::remove_file(path).ok();
            }
            file.unlock().ok();
        }
    }
}

/// The same file for every user, and for TCP and UDP.
fn path(address: &SocketAddr) -> PathBuf {
    let host = match address.ip().to_canonical() {
        host if host.is_unspecified() || (host.is_loopback() && host.is_ipv6()) => {
            IpAddr::V4(Ipv4Addr::LOCALHOST)
        }
        host => host,
    };
    // The usual folder for temporary files is each user's own on Windows and macOS.
    let folder = match cfg!(windows) {
        true => std::env::var_os("ProgramData").map_or_else(std::env::temp_dir, PathBuf::from),
        false => PathBuf::from("/tmp"),
    };
    folder.join(format!("mbus-gateway-{}-{}.lock", host.to_string().replace(':', "."), address.port()))
}

/// `None` if this computer cannot lock the file, which is no reason to refuse the gateway.
fn take(path: &Path) -> io::Result<Option<File>> {
    // The last holder removes the file, perhaps just after it was opened here.
    for _ in 0..3 {
        let Some(file) = open(path) else { continue };
        match file.try_lock() {
            Ok(()) if is_at(&file, path) => return Ok(Some(file)),
            Err(TryLockError::WouldBlock) => {
                return Err(io::Error::new(ErrorKind::ResourceBusy, format!("{} is locked", path.display())));
            }
            _ => {}
        }
    }
    Ok(None)
}

/// Another user's file can only be read, which is enough to lock it.
fn open(path: &Path) -> Option<File> {
    let Ok(file) = File::create_new(path) else {
        return path
            .symlink_metadata()
            .ok()
            .filter(fs::Metadata::is_file)
            .and_then(|_| File::open(path).ok());
    };
    #[cfg(unix)]
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o644)).ok();
    Some(file)
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), path.metadata()), (Ok(held), Ok(named)) if held.ino() == named.ino())
}

/// Here the file is never removed.
#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> bool {
    true
}
