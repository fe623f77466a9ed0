//! The portable zip for Windows.

use anyhow::{Context, Result, ensure};
use object::read::pe::{ImageNtHeaders, ImageOptionalHeader, PeFile64};
use object::{LittleEndian as Le, pe};

use super::{CLI, Job, VERSION, WINDOW, copy, read, template, write, zip};

/// The libraries that come with every Windows 10, as far as we use them. API sets are known by their prefix.
const SYSTEM_LIBRARIES: &str = "advapi32 bcryptprimitives cfgmgr32 combase dwmapi dxgi gdi32 imm32 kernel32 \
    msvcrt ntdll ole32 oleaut32 opengl32 propsys rpcrt4 setupapi shell32 uiautomationcore user32 userenv \
    uxtheme ws2_32";

/// Leaves the zip in the stage, and returns its name.
pub fn pack(job: &Job) -> Result<String> {
    let stem = format!("pulseconf-{VERSION}-windows-x64");
    let folder = job.stage.join(&stem);
    for program in [WINDOW, CLI] {
        let name = format!("{program}.exe");
        let image = read(job.programs.join(&name))?;
        check(&image, program == WINDOW).with_context(|| format!("{name} cannot be shipped"))?;
        write(folder.join(name), image)?;
    }
    for (name, text) in [("README.txt", &template("windows/README.txt")?), ("LICENSE.txt", &job.licences)] {
        write(folder.join(name), text.replace('\n', "\r\n"))?;
    }
    copy("docs", folder.join("docs"))?;
    let name = format!("{stem}.zip");
    zip(job, &stem, &name).map(|()| name)
}

fn check(image: &[u8], is_window: bool) -> Result<()> {
    let file = PeFile64::parse(image)?;
    let imports = file.import_table()?.context("it has no import table")?;
    let mut descriptors = imports.descriptors()?;
    while let Some(descriptor) = descriptors.next()? {
        let library = String::from_utf8_lossy(imports.name(descriptor.name.get(Le))?).to_lowercase();
        ensure!(comes_with_windows(&library), "it needs {library}, which is not known to come with Windows");
    }

    let has_console = file.nt_headers().optional_header().subsystem() == pe::IMAGE_SUBSYSTEM_WINDOWS_CUI;
    if is_window {
        ensure!(!has_console, "it opens a console window");
        ensure!(has_icon(&file)?, "it has no icon");
    } else {
        ensure!(has_console, "it has no console to print to");
    }
    Ok(())
}

fn comes_with_windows(library: &str) -> bool {
    let stem = library.trim_end_matches(".dll");
    stem.starts_with("api-ms-win-") || SYSTEM_LIBRARIES.split(' ').any(|known| known == stem)
}

fn has_icon(file: &PeFile64<'_>) -> Result<bool> {
    let Some(resources) = file.data_directories().resource_directory(file.data(), &file.section_table())?
    else {
        return Ok(false);
    };
    Ok(resources.root()?.entries.iter().any(|kind| kind.name_or_id().id() == Some(pe::RT_GROUP_ICON)))
}
