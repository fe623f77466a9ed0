//! `site.ron`, which makes a folder a site's. It holds what the list does not say about the building.

use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::path::Path;
use std::time::SystemTime;

use chrono::{DateTime, FixedOffset};
use ron::extensions::Extensions;
use serde::{Deserialize, Serialize};

use crate::files::folders;
use crate::text;
use crate::text::error::{Error, Result};

pub(crate) const NAME: &str = "site.ron";
const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SiteFile {
    format: u32,
    /// Tells this site from all others, wherever its folder is copied to.
    pub key: String,
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub customer: String,
    /// The last day of the billing year, as `12-31`.
    #[serde(default)]
    pub billing_day: Option<String>,
    #[serde(default)]
    pub buses: Vec<SiteBus>,
    /// What the user has said of the list: its sheet, and each header with what its column holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<(String, String)>,
    /// The cells of the column `written` that the list came with. The office's next list will lack them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub written: Vec<String>,
    /// What could not be read of the journal that the history was taken from.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lost: Vec<LostLines>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LostLines {
    pub first: usize,
    pub last: usize,
    /// All that they held is older.
    pub until: DateTime<FixedOffset>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SiteBus {
    #[serde(default)]
    pub port: Option<String>,
    /// `None` if the rate is to be probed.
    #[serde(default)]
    pub baud: Option<u32>,
}

/// 16 hex digits that no other computer will choose.
pub(crate) fn random_name() -> String {
    format!("{:016x}", RandomState::new().hash_one((SystemTime::now(), std::process::id())))
}

fn syntax() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

impl SiteFile {
    pub fn new(name: &str, buses: Vec<SiteBus>) -> Self {
        let (key, name) = (random_name(), name.to_owned());
        let (customer, billing_day, sheet, columns, written, lost) = Default::default();
        Self { format: FORMAT, key, name, customer, billing_day, buses, sheet, columns, written, lost }
    }

    pub fn load(folder: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        #[serde(rename = "SiteFile")]
        struct Version {
            format: u32,
        }

        let path = folder.join(NAME);
        if !path.exists() {
            return Err(Error::invalid(text!("folder-no-site", path = folder)));
        }
        let bytes = folders::load(&path, 1)?;
        // Notepad puts a byte order mark before what it saves.
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let malformed = |cause: ron::error::SpannedError| {
            Error::invalid(text!("folder-malformed", path = path.as_path(), cause = cause.to_string()))
        };
        let Version { format } = syntax().from_bytes(bytes).map_err(malformed)?;
        if format != FORMAT {
            return Err(Error::invalid(text!("folder-newer", path = path.as_path(), format = format)));
        }
        syntax().from_bytes(bytes).map_err(malformed)
    }

    /// Fails if `folder` has one already.
    pub fn create(&self, folder: &Path) -> Result<()> {
        let path = folder.join(NAME);
        let text = syntax().to_string_pretty(self, ron::ser::PrettyConfig::new());
        let text = text.map_err(|cause| Error::writing(&path, cause))?;
        let written = std::fs::File::create_new(&path)
            .and_then(|mut file| writeln!(file, "{text}").and_then(|()| file.sync_all()));
        written.map_err(|cause| Error::writing(&path, cause))
    }

    /// What the journal calls the site's list, on every computer.
    pub fn list_name(&self) -> String {
        format!("site:{}", self.key)
    }

    pub fn port(&self) -> Option<&str> {
        self.buses.first()?.port.as_deref()
    }
}

/// The folder of the file `list`, if that is a site's.
pub(crate) fn folder_of(list: &Path) -> Option<&Path> {
    let folder = list.parent()?;
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    folder.join(NAME).is_file().then_some(folder)
}
