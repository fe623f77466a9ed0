//! `assist`.

use pulseconf_core::assistant::{self, Proposal};
use pulseconf_core::{Error, Field, Result, Settings, Text, text};
use serde_json::json;

use crate::context::Context;

#[derive(clap::Args)]
pub struct Args {
    /// What the meter's label says, such as "10 l" or "64 imp/kWh"
    #[arg(long, value_name = "TEXT", required_unless_present = "reading")]
    pulse_value: Option<String>,
    /// What its dial says, such as "45.120 m³"
    #[arg(long, value_name = "TEXT")]
    reading: Option<String>,
    /// A current transformer's ratio, such as "200/5 A" or 40. It multiplies pulse value and reading
    #[arg(long, value_name = "TEXT", requires = "pulse_value")]
    ratio: Option<String>,
    /// Warn if the unit does not fit this medium
    #[arg(long)]
    medium: Option<String>,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let medium = args.medium.as_deref().map(|typed| Field::Medium.parse(typed)).transpose();
    let medium = Settings::from_iter(medium.map_err(Error::invalid)?).medium;
    let model = match context.model() {
        Some(model) => model,
        None => context.connect()?.1.model,
    };
    let [pulse_value, reading] =
        [&args.pulse_value, &args.reading].map(|text| text.as_deref().unwrap_or_default());
    let pulse_value = assistant::behind_transformer(pulse_value, args.ratio.as_deref().unwrap_or_default())
        .map_err(Error::invalid)?;
    let advice = assistant::advise(model, medium, &pulse_value, reading).map_err(Error::invalid)?;
    if advice.proposals.is_empty() {
        return Err(Error::invalid(text!("assistant-needs-pulse-value")));
    }

    advice.understood.iter().chain(&advice.notes).for_each(|line| context.print(line));
    for (number, proposal) in (1u32..).zip(&advice.proposals) {
        let verdict = if proposal.is_exact { text!("assistant-exact") } else { text!("assistant-inexact") };
        let title = text!(
            "assistant-proposal",
            number = number,
            summary = proposal.summary.clone(),
            verdict = verdict
        );
        let lines = [title, proposal.range.clone()].into_iter().chain(proposal.errors.iter().cloned());
        context.print(&Text::join(["".into(), Text::join(lines, "\n   ")], "\n"));
    }
    let english = |texts: &[Text]| texts.iter().map(Text::to_string).collect::<Vec<_>>();
    let proposal = |proposal: &Proposal| {
        json!({
            "vif": proposal.settings.unit.map(|unit| unit.vif()),
            "unit": proposal.settings.unit.map(pulseconf_core::units::name),
            "numerator": proposal.settings.numerator,
            "denominator": proposal.settings.denominator,
            "counter": proposal.settings.counter,
            "exact": proposal.is_exact,
            "has_room": proposal.has_room,
            "errors": english(&proposal.errors),
        })
    };
    context.json(&json!({
        "model": model.name,
        "understood": english(&advice.understood),
        "proposals": advice.proposals.iter().map(proposal).collect::<Vec<_>>(),
        "notes": english(&advice.notes),
    }));
    Ok(())
}
