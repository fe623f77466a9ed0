//! `write`.

use pulseconf_core::assistant::{Exchange, behind_transformer};
use pulseconf_core::{Device, Error, Field, Input, Order, Remark, Result, Settings, Text, Verify, text};
use serde_json::json;

use crate::context::Context;
use crate::show;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// The input, from 1; needed when the address reaches several and a field belongs to one
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    input: Option<u8>,
    /// The new primary address, 0 to 250
    #[arg(long, value_name = "N")]
    primary: Option<String>,
    /// The new ID, 8 digits
    #[arg(long)]
    id: Option<String>,
    /// A name such as water, or a code such as 0x07
    #[arg(long)]
    medium: Option<String>,
    /// Such as "10 l", kWh or 0x14; a new unit needs --counter too
    #[arg(long)]
    unit: Option<String>,
    /// One pulse adds numerator ÷ denominator units
    #[arg(long, value_name = "N")]
    numerator: Option<String>,
    /// See --numerator
    #[arg(long, value_name = "N")]
    denominator: Option<String>,
    /// The count in that unit, as the device is to show it
    #[arg(long, value_name = "N")]
    counter: Option<String>,
    /// What the meter's label says, such as "10 l" or "64 imp/kWh"; alone, it keeps the reading
    #[arg(long, value_name = "TEXT")]
    pulse_value: Option<String>,
    /// A current transformer's ratio, such as "200/5 A" or 40. It multiplies pulse value and readings
    #[arg(long, value_name = "TEXT", requires = "pulse_value")]
    ratio: Option<String>,
    /// What the meter's dial says, such as "45.120 m³"
    #[arg(long, value_name = "TEXT")]
    reading: Option<String>,
    /// For a meter exchange: the old meter's dial. The counter is set only while the input still shows it
    #[arg(long, value_name = "TEXT")]
    old_reading: Option<String>,
    /// The old meter's number, for the journal
    #[arg(long, value_name = "TEXT", requires = "old_reading")]
    old_meter_number: Option<String>,
    /// The new meter's number, for the journal
    #[arg(long, value_name = "TEXT", requires = "old_reading")]
    meter_number: Option<String>,
    /// Make the exchange although the input does not show the old meter's dial
    #[arg(long, requires = "old_reading")]
    set_counters: bool,
    /// now, or a time such as 2027-03-14T09:30. For another maker's meter, now is without summer time
    #[arg(long, value_name = "TIME")]
    clock: Option<String>,
    /// The next due date, such as 2028-01-01
    #[arg(long, value_name = "DATE")]
    due_date: Option<String>,
    /// Whether the second port switches the tariff of the first
    #[arg(long, value_name = "on|off")]
    tariff: Option<String>,
    /// long suits long cables and S0 outputs, short saves the battery
    #[arg(long, value_name = "short|long")]
    sampling: Option<String>,
    /// long adds the monthly values, on a PadPuls M2 from generation 0x42
    #[arg(long, value_name = "short|long")]
    answer: Option<String>,
    /// Read the device and show the telegram, but do not send it
    #[arg(long)]
    dry_run: bool,
    /// Do not read back; the result is "sent, not verified"
    #[arg(long)]
    no_verify: bool,
}

impl Args {
    fn describes_meter(&self) -> bool {
        self.pulse_value.is_some() || self.reading.is_some() || self.old_reading.is_some()
    }

    /// The order for `input`, with the values that were `given` one by one.
    fn order(&self, device: &Device, input: &Input, given: Settings) -> Result<Order, Text> {
        let typed = [&self.pulse_value, &self.reading, &self.old_meter_number, &self.meter_number];
        if typed[..2].iter().any(|text| text.as_ref().is_some_and(|text| text.trim().is_empty())) {
            return Err(text!("cli-empty-meter-value"));
        }
        let [pulse_value, reading, old_meter, new_meter] =
            typed.map(|text| text.as_deref().unwrap_or_default());
        let pulse_value = &behind_transformer(pulse_value, self.ratio.as_deref().unwrap_or_default())?;
        let mut order = Order::for_meter(device.model, &input.settings, given, pulse_value, reading)?;
        order.exchange = self
            .old_reading
            .as_deref()
            .map(|old| Exchange::new(old, old_meter, new_meter)?.beside(pulse_value))
            .transpose()?;
        order.is_forced = self.set_counters;
        Ok(order.with_clock_as(self.clock.as_deref().unwrap_or_default()))
    }

    fn settings(&self) -> Result<Settings> {
        let typed = [
            (Field::Primary, &self.primary),
            (Field::Id, &self.id),
            (Field::Medium, &self.medium),
            (Field::Unit, &self.unit),
            (Field::Numerator, &self.numerator),
            (Field::Denominator, &self.denominator),
            (Field::Counter, &self.counter),
            (Field::Clock, &self.clock),
            (Field::NextDueDate, &self.due_date),
            (Field::Tariff, &self.tariff),
            (Field::LongSampling, &self.sampling),
            (Field::LongAnswer, &self.answer),
        ];
        let (mut settings, mut problems) = (Settings::default(), Vec::new());
        for (field, typed) in typed {
            match typed.as_deref().map(|typed| field.parse(typed)) {
                Some(Ok(value)) => settings.set(value),
                Some(Err(problem)) => problems.push(Remark::new(field, problem)),
                None => {}
            }
        }
        match (problems.is_empty(), settings.is_empty() && !self.describes_meter()) {
            (false, _) => Err(problems.into()),
            (true, true) => Err(Error::invalid(text!("cli-nothing-to-write"))),
            (true, false) => Ok(settings),
        }
    }
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let wanted = args.settings()?;
    let (mut session, device) = context.connect()?;
    let input = match args.input {
        None if args.describes_meter() => device.only_input(Field::Counter.label())?,
        named => device.input_for(named, &wanted)?,
    };
    let order = args.order(&device, input, wanted).map_err(Error::invalid)?;
    if order.settings.counter.is_some() && order.doubt(&input.settings).is_some() {
        context.tell(&text!("cli-exchange-force"));
    }
    let prepared = session.preview(&device, input.number, &order)?;
    let warnings: Vec<Text> = prepared.warnings.iter().map(Remark::labelled).collect();
    warnings.iter().for_each(|warning| context.tell(&text!("cli-warning", warning = warning.clone())));

    if args.dry_run {
        show::input_change(context, input, &prepared.change);
        prepared.target.meaning().iter().for_each(|meaning| context.print(meaning));
        prepared.telegrams.iter().for_each(|telegram| context.print(&Text::verbatim(telegram)));
        if device.is_protected() {
            context.tell(&text!("error-protected"));
        }
        context.tell(&text!("cli-dry-run"));
        context.json(&json!({
            "model": device.model.name,
            "input": input.number,
            "dry_run": true,
            "before": input,
            "after": prepared.target,
            "telegrams": prepared.telegrams.iter().map(|telegram| pulseconf_core::inspect::Telegram::new(telegram)).collect::<Vec<_>>(),
            "warnings": warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        }));
        return Ok(());
    }

    if prepared.question().is_some() {
        context.ask_if_possible(&text!("confirm-shared-address"))?;
    }
    let verify = if args.no_verify { Verify::IfUnacknowledged } else { Verify::Always };
    let done = session.fulfil(&device, input.number, &order, verify)?;
    show::input_change(context, done.before.input(input.number)?, &done.change);
    done.device.input(input.number)?.settings.meaning().iter().for_each(|meaning| context.print(meaning));
    show::table(context, done.exchange.iter().flat_map(|exchange| exchange.rows()));
    show::done(context, &done);
    Ok(())
}
