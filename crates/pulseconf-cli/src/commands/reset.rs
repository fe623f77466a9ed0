//! `reset` and `erase-months`, which are one telegram with different subcodes.

use pulseconf_core::{Device, Result, Session, Settings, Subcode, Verify, text};

use crate::context::Context;
use crate::show;

#[derive(clap::Args)]
#[command(after_help = SUBCODES)]
pub struct Args {
    /// Two hex digits: the kind of data, then the number of the telegram or 0 for all
    #[arg(long, value_name = "HH", value_parser = subcode)]
    subcode: Option<u8>,
    /// The input of a PadPuls that the subcode is for, when the address reaches several
    #[arg(long, value_name = "N", requires = "subcode")]
    input: Option<u8>,
}

const SUBCODES: &str = "\
Subcodes:
  00 all             10 user data        20 simple billing    30 enhanced billing
  40 multi-tariff    50 present values   60 load management   80 installation
On a PadPuls M2 from generation 0x42, 20 is the short answer, 30 the long one, and 80 is erase-months.";

fn subcode(typed: &str) -> Result<u8, &'static str> {
    let digits = ["0x", "0X", "$"].iter().find_map(|prefix| typed.strip_prefix(prefix)).unwrap_or(typed);
    let is_byte = digits.len() == 2 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u8::from_str_radix(digits, 16).ok().filter(|_| is_byte).ok_or("use two hex digits, such as 30")
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let (mut session, device) = context.connect()?;
    let Some(subcode) = args.subcode else {
        return session.reset(&device).map(|done| show::done(context, &done));
    };
    let done = match device.subcode(subcode) {
        Subcode::ErasesMonths => return erase(context, &mut session, &device, args.input),
        Subcode::Sets(value) => {
            let wanted = Settings::from_iter([value]);
            let number = device.input_for(args.input, &wanted)?.number;
            session.write(&device, number, &wanted, Verify::Always)?
        }
        _ => session.reset_with(&device, subcode)?,
    };
    show::done(context, &done);
    if !context.wants_json() {
        show::device(context, &done.device);
    }
    Ok(())
}

pub fn erase_months(context: &Context, input: Option<u8>) -> Result<()> {
    let (mut session, device) = context.connect()?;
    erase(context, &mut session, &device, input)
}

fn erase(context: &Context, session: &mut Session, device: &Device, input: Option<u8>) -> Result<()> {
    let number = match input {
        Some(number) => number,
        None => device.only_input(text!("months-title"))?.number,
    };
    context.confirm(&device.erase_question(number)?)?;
    session.erase_months(device, number).map(|done| show::done(context, &done))
}
