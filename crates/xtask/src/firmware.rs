//! Builds the board's image for each model, and holds it to its size limits.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ihex::Record;
use object::LittleEndian as Le;
use object::elf::PT_LOAD;
use object::read::elf::{ElfFile32, ProgramHeader};

use crate::{cross, root, run};

const TARGET: &str = "thumbv6m-none-eabi";
const MODELS: [&str; 5] = ["padpuls-m2", "padpuls-m2-42", "padpuls-m1", "hydro-port", "izar-port"];
const FLASH_LIMIT: usize = 32 * 1024;
const RAM_LIMIT: u32 = 2 * 1024;
const RAM_START: u32 = 0x2000_0000;
/// The data bytes in a line of Intel HEX.
const HEX_LINE: usize = 16;

#[derive(clap::Args)]
pub struct Options {
    /// The models to build
    #[arg(value_parser = MODELS, default_values = MODELS)]
    models: Vec<String>,
    /// Three capital letters that replace the original maker's code
    #[arg(long, value_parser = maker_code)]
    maker: Option<String>,
    /// Run clippy on the board's code instead of building
    #[arg(long)]
    lint: bool,
}

fn maker_code(code: &str) -> Result<String> {
    mbus_proto::Manufacturer::from_code(code)
        .map(|_| code.to_owned())
        .context("three capital letters are needed")
}

pub fn build(options: &Options) -> Result<()> {
    if options.lint {
        return run(cargo("clippy")?.args(["--", "-D", "warnings"]));
    }
    let out = Path::new("target/firmware");
    fs::create_dir_all(out)?;
    for model in &options.models {
        let maker = options.maker.as_deref().unwrap_or_default();
        run(cargo("build")?.env("PULSECONF_MODEL", model).env("PULSECONF_MAKER", maker))?;
        let elf = fs::read(format!("target/board/{TARGET}/release/pulseconf-board"))?;
        let (flash, ram) = load(&elf)?;
        println!(
            "{model}: {} of {FLASH_LIMIT} bytes of flash, {ram} of {RAM_LIMIT} of static RAM",
            flash.len()
        );
        ensure!(flash.len() <= FLASH_LIMIT && ram <= RAM_LIMIT, "the {model} image is too large");
        fs::write(out.join(format!("{model}.elf")), elf)?;
        fs::write(out.join(format!("{model}.hex")), intel_hex(&flash)?)?;
    }
    Ok(())
}

fn cargo(subcommand: &str) -> Result<Command> {
    let mut command = cross::cargo(subcommand, TARGET, "core")?;
    command.current_dir("firmware/board").args(["--release", "--locked", "--target-dir"]);
    command.arg(root().join("target/board"));
    Ok(command)
}

/// The content of the flash, from address 0, and the size of the static variables.
fn load(elf: &[u8]) -> Result<(Vec<u8>, u32)> {
    let (mut flash, mut ram) = (Vec::new(), 0);
    for segment in ElfFile32::<Le>::parse(elf)?.elf_program_headers() {
        if segment.p_type(Le) != PT_LOAD {
            continue;
        }
        if segment.p_vaddr(Le) >= RAM_START {
            ram += segment.p_memsz(Le);
        }
        let data = segment.data(Le, elf).ok().context("a segment lies outside the file")?;
        if !data.is_empty() {
            ensure!(flash.len() <= segment.p_paddr(Le) as usize, "the segments are out of order");
            flash.resize(segment.p_paddr(Le) as usize, 0xFF);
            flash.extend(data);
        }
    }
    Ok((flash, ram))
}

/// The flash limit keeps every address within 16 bits.
fn intel_hex(flash: &[u8]) -> Result<String> {
    let line = |(index, bytes): (usize, &[u8])| Record::Data {
        offset: (index * HEX_LINE) as u16,
        value: bytes.into(),
    };
    let records: Vec<_> = flash.chunks(HEX_LINE).enumerate().map(line).chain([Record::EndOfFile]).collect();
    Ok(ihex::create_object_file_representation(&records)?)
}
