//! How to reach a device, and what answered.

use eframe::egui::{Align, Layout, Ui};
use mbus_proto::Baud;
use pulseconf_core::Text;

use crate::language::say;
use crate::preferences::FIND_WAKE_UP;
use crate::state::State;
use crate::state::dialog::Dialog;
use crate::theme::{self, Tone};
use crate::widgets::{self, Control};

pub fn ui(ui: &mut Ui, state: &mut State) {
    ui.add_space(4.0);
    ui.horizontal_wrapped(|ui| connection(ui, state));
    ui.horizontal(|ui| {
        let help = (Control::new("settings"), Control::new("help"));
        let layout = Layout::left_to_right(Align::Center).with_main_wrap(true);
        let width = ui.available_width() - 170.0;
        ui.allocate_ui_with_layout([width, ui.spacing().interact_size.y].into(), layout, |ui| {
            ui.set_min_width(width);
            device(ui, state);
        });
        if help.0.tab(ui, false) {
            state.show(Dialog::Options);
        }
        if help.1.tab(ui, false) {
            state.show(Dialog::Help);
        }
    });
}

fn connection(ui: &mut Ui, state: &mut State) {
    let preferences = &mut state.preferences;

    let port = Control::new("port");
    let field = port.caption(ui, 0.0).text_field(ui, &mut preferences.port, 150.0, &tr!("port-hint"));
    let mut connect = widgets::entered(ui, &field, &preferences.port);
    let named = |name: &str, description: Option<String>| {
        (
            name.to_owned(),
            description.map_or_else(|| name.to_owned(), |description| format!("{name} – {description}")),
        )
    };
    let real = state.ports.iter().map(|port| named(&port.name, port.description.clone()));
    let is_listed =
        |name: &str| mbus_sim::DEMOS.contains(&name) || state.ports.iter().any(|port| port.name == name);
    let recent = preferences.recent_ports.iter().filter(|name| !is_listed(name));
    let recent = recent.map(|name| named(name, Some(tr!("port-recent"))));
    let demos = mbus_sim::DEMOS.iter().map(|name| named(name, Some(tr!("cli-demo-port"))));
    let ports: Vec<_> = real.chain(recent).chain(demos).collect();
    ui.add_space(-6.0);
    if let Some(port) = Control::new("port-list").choice(ui, 20.0, &preferences.port, "", &ports) {
        preferences.port = port;
    }

    let rates = Baud::ALL.map(|baud| (Some(baud.rate()), baud.to_string()));
    let rates = [&[(None, tr!("baud-auto"))][..], &rates].concat();
    Control::new("baud").caption(ui, 0.0).select(ui, 75.0, &mut preferences.baud, &rates);

    let field = Control::new("address").caption(ui, 0.0).text_field(ui, &mut state.device.address, 140.0, "");
    connect |= widgets::entered(ui, &field, &state.device.address);

    let modes = [
        (None, tr!("value-off")),
        (Some(FIND_WAKE_UP), tr!("optical-auto")),
        (Some("zvei"), "ZVEI".into()),
        (Some("nul"), tr!("optical-nul")),
        (Some("hydro-port"), "HYDRO-PORT".into()),
    ];
    let modes = modes.map(|(mode, name)| (mode.map(String::from), name));
    Control::new("optical").caption(ui, 0.0).select(ui, 120.0, &mut preferences.optical, &modes);

    let button = Control::new("connect").enabled(state.is_idle());
    let is_next = state.tab().is_of_device() && state.device.opened.is_none();
    if button.lead(ui, is_next) || connect {
        state.connect();
    }
    if Control::new("disconnect").enabled(state.is_idle() && state.work.done > 0).button(ui) {
        state.disconnect();
    }
}

fn device(ui: &mut Ui, state: &State) {
    let has_site = !state.site.lines().is_empty() || state.plan.open.is_some();
    let opened = state.device.opened.as_ref().filter(|_| state.tab().is_of_device() || !has_site);
    let Some(opened) = opened else { return site(ui, state) };
    ui.label(theme::bold(say(&opened.device.model.label())));
    for [name, value] in opened.device.inputs.first().iter().flat_map(|input| input.identity()) {
        ui.add_space(6.0);
        ui.weak(say(&name));
        ui.label(say(&value));
    }
    ui.add_space(6.0);
    ui.weak(tr!("top-baud", baud = opened.device.baud));
    if !opened.health.findings.is_empty() {
        widgets::note(ui, Tone::Warning, &tr!("health-count", count = opened.health.findings.len()));
    }
    if opened.unverified {
        widgets::note(ui, Tone::Warning, &tr!("outcome-unverified"));
    }
}

/// The port, the site's name or list, and how many inputs and findings it has.
fn site(ui: &mut Ui, state: &State) {
    let (site, plan) = (&state.site, state.plan.open.as_ref());
    // The findings are those of the list that was read, whatever plan is open now.
    let list = if site.lines().is_empty() { plan.map(|plan| plan.name()) } else { site.list.clone() };
    if site.lines().is_empty() && list.is_none() {
        return drop(ui.weak(tr!("top-nothing")));
    }
    let port = if site.lines().is_empty() { &state.preferences.port } else { &site.port };
    ui.label(theme::bold(say(&Text::join([port.into()].into_iter().chain(list), " · "))));
    let inputs = if site.is_whole() { site.overview.inputs() } else { site.lines().len() };
    let inputs = Some(inputs).filter(|count| *count > 0).or(plan.map(|plan| plan.rows));
    ui.label(tr!("top-inputs", count = inputs.unwrap_or_default()));
    let (open, mended) = (site.overview.findings().len(), site.overview.mended());
    let is_complete = site.overview.is_current() && (open > 0 || site.overview.verdict().is_ok());
    match (site.is_whole(), is_complete) {
        (true, true) if open == 0 => widgets::note(ui, Tone::Good, &tr!("top-findings", count = open)),
        (true, true) => widgets::note(ui, Tone::Warning, &tr!("top-findings", count = open)),
        (true, false) => widgets::note(ui, Tone::Warning, &tr!("top-incomplete")),
        (false, _) => {}
    }
    if site.is_whole() && mended > 0 {
        ui.weak(tr!("findings-mended-count", count = mended));
    }
}
