//! The technician's pages and their pictures, built into the program so that Help needs no network.

mod markdown;

use std::sync::LazyLock;

use pulseconf_core::Language;

pub use markdown::{Block, Section, Span, Style};

/// Each file's path below `docs`, and its contents.
macro_rules! built_in {
    ($include:ident: $($path:expr),* $(,)?) => {
        &[$(($path, $include!(concat!("../../../../docs/", $path)))),*]
    };
}

macro_rules! pictures {
    ($($name:literal),*) => {
        built_in!(include_bytes: $(concat!("images/", $name, ".png"), concat!("images/de/", $name, ".png")),*)
    };
}

/// The guides come first, in the order of [`Language::ALL`].
const SOURCES: &[(&str, &str)] = built_in!(include_str:
    "technician/guide.md",
    "technician/de/anleitung.md",
    "technician/check.md",
    "technician/cli.md",
    "technician/counters.md",
    "technician/devices/hri.md",
    "technician/devices/hydro-port.md",
    "technician/devices/other-meters.md",
    "technician/devices/padpuls-m1.md",
    "technician/devices/padpuls-m2.md",
    "technician/folder.md",
    "technician/formats.md",
    "technician/install.md",
    "technician/line.md",
    "technician/migrating.md",
    "technician/plans.md",
    "technician/readout.md",
    "technician/site.md",
    "technician/troubleshooting.md",
);

const PICTURES: &[(&str, &[u8])] = pictures!(
    "assistant",
    "bus",
    "findings",
    "grid",
    "inspector",
    "months",
    "plan",
    "pulse-check",
    "sheet",
    "start"
);

static PAGES: LazyLock<Vec<Vec<Section>>> =
    LazyLock::new(|| SOURCES.iter().map(|(path, source)| markdown::sections(path, source)).collect());

/// A section of a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    page: usize,
    pub section: usize,
}

impl Place {
    /// The start of the guide in `language`.
    pub fn guide(language: Language) -> Self {
        Self { page: Language::ALL.iter().position(|one| *one == language).unwrap_or(0), section: 0 }
    }

    /// Where `target` leads, such as `technician/site.md#backups`; `None` if that page is not built in.
    pub fn of(target: &str) -> Option<Self> {
        let (path, anchor) = target.split_once('#').unwrap_or((target, ""));
        let page = SOURCES.iter().position(|(own, _)| *own == path)?;
        let has_anchor = |section: &Section| section.anchors.iter().any(|own| own == anchor);
        Some(Self { page, section: PAGES.get(page)?.iter().position(has_anchor).unwrap_or(0) })
    }

    /// All sections of its page.
    pub fn sections(self) -> &'static [Section] {
        PAGES.get(self.page).map_or(&[], Vec::as_slice)
    }

    pub fn with_section(self, section: usize) -> Self {
        Self { section, ..self }
    }
}

/// The PNG file at `path`.
pub fn picture(path: &str) -> Option<&'static [u8]> {
    PICTURES.iter().find(|(own, _)| *own == path).map(|(_, bytes)| *bytes)
}
