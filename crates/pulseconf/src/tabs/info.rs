//! The first tab: how to begin or what the device can be told, and the supported devices.

use eframe::egui::Ui;
use mbus_proto::{Address, Baud};
use pulseconf_core::report::{Item, Report};
use pulseconf_core::{Device, Field, Model, Text, text};

use super::terminals;
use crate::language::say;
use crate::state::State;
use crate::state::dialog::{Dialog, ReplaceForm, ResetForm};
use crate::widgets::{self, Control};

/// Tells the entries of the list of models apart: the name, and whether it has the long answer.
type Version = (&'static str, bool);

#[derive(Default)]
pub struct Info {
    /// The model that the user looked up, and the one that was connected then.
    model: Option<(Version, Option<Version>)>,
    new_baud: Option<Baud>,
}

impl Info {
    pub fn ui(&mut self, ui: &mut Ui, state: &mut State) {
        let device = state.device.opened.as_ref().map(|opened| opened.device.clone());
        widgets::scroll(ui, "info", |ui| {
            widgets::columns(ui, &[380.0, 460.0], |ui, column| match (column, &device) {
                (0, None) => widgets::card(ui, &tr!("start-title"), |ui| start(ui, state)),
                (0, Some(device)) => {
                    widgets::card(ui, &say(&device.name()), |ui| self.device(ui, state, device))
                }
                _ => widgets::card(ui, &tr!("info-supported"), |ui| self.supported(ui, device.as_ref())),
            });
        });
    }

    fn device(&mut self, ui: &mut Ui, state: &mut State, device: &Device) {
        let identity = device.inputs.first().into_iter().flat_map(|input| input.identity());
        let reached =
            [text!("info-reached"), text!("info-reached-at", address = device.address, baud = device.baud)];
        widgets::facts(ui, "device", identity.chain([reached]));
        ui.separator();
        let idle = state.is_idle();
        ui.horizontal_wrapped(|ui| {
            let rates: Vec<_> = device.model.bauds.iter().map(|baud| (*baud, baud.to_string())).collect();
            let mut baud =
                self.new_baud.filter(|baud| device.model.bauds.contains(baud)).unwrap_or(device.baud);
            Control::new("new-baud").caption(ui, 0.0).select(ui, 80.0, &mut baud, &rates);
            self.new_baud = Some(baud);
            // Behind a gateway the rate that the device has now is not known.
            let gateway =
                state.device.opened.as_ref().is_some_and(|opened| mbus_link::is_gateway(&opened.port));
            if Control::new("set-baud").enabled(idle && (gateway || baud != device.baud)).button(ui) {
                state.set_baud(baud);
            }
            if Control::new("reset").enabled(idle).button(ui) {
                state.show(Dialog::Reset(ResetForm::default()));
            }
        });
        ui.separator();
        ui.horizontal_wrapped(|ui| {
            if Control::new("back-up").enabled(idle).button(ui) {
                state.back_up();
            }
            if Control::new("restore").enabled(idle).button(ui) {
                state.choose_backup();
            }
            if Control::new("replace").enabled(idle && device.model.inputs > 0).button(ui) {
                state.show(Dialog::Replace(ReplaceForm::new(device.model)));
            }
            if Control::new("report").enabled(idle).button(ui)
                && let Some(opened) = &state.device.opened
            {
                state
                    .show(Dialog::Report(Report::new(&opened.port, Item::of_device(device, &opened.writes))));
            }
        });
    }

    fn supported(&mut self, ui: &mut Ui, device: Option<&Device>) {
        let models = listed_models(device);
        let names: Vec<_> = models.iter().map(|model| (version(model), name(model))).collect();
        let connected = device.map(|device| device.model).filter(|model| model.inputs > 0).map(version);
        let looked_up = self.model.filter(|(_, then)| *then == connected).map(|(chosen, _)| chosen);
        let Some(mut chosen) = looked_up.or(connected).or(names.first().map(|(first, _)| *first)) else {
            return;
        };
        ui.horizontal(|ui| {
            Control::new("info-model").caption(ui, 0.0).select(ui, 260.0, &mut chosen, &names)
        });
        self.model = Some((chosen, connected));
        let Some(model) = models.into_iter().find(|model| version(model) == chosen) else { return };

        terminals::ui(ui, model);
        let span = |min: u64, max: u64| text!("info-range", min = min, max = max);
        let factors = model.pulse_limits.iter().flat_map(|limits| {
            [
                (text!("setting-numerator"), &limits.numerators),
                (text!("setting-denominator"), &limits.denominators),
            ]
            .map(|(name, range)| [name, span((*range.start()).into(), (*range.end()).into())])
            .into_iter()
            .chain([[text!("info-frequency"), text!("info-hertz", hertz = model.max_frequency)]])
        });
        let others = [
            [text!("setting-counter"), span(0, model.max_counter)],
            [text!("info-bauds"), Text::join(model.bauds.iter().map(|baud| Text::from(*baud)), ", ")],
        ];
        let lists = [factors.collect(), Vec::from(others)];
        ui.horizontal_top(|ui| {
            for (id, list) in
                ["factors", "limits"].into_iter().zip(lists).filter(|(_, list)| !list.is_empty())
            {
                ui.allocate_ui([260.0, 0.0].into(), |ui| widgets::facts(ui, id, list));
                ui.add_space(24.0);
            }
        });
        ui.weak(tr!("info-other-meters"));
    }
}

fn version(model: &Model) -> Version {
    (model.name, model.has(Field::LongAnswer))
}

fn name(model: &Model) -> String {
    if model.has(Field::LongAnswer) {
        tr!("info-model-42", model = model.label())
    } else {
        say(&model.label())
    }
}

/// The adapters, with that of `device` in its own version.
fn listed_models(device: Option<&Device>) -> Vec<&'static Model> {
    let with_later = |model: &'static Model| {
        Model::versions()
            .filter(move |later| *later == model && version(later) != version(model))
            .chain([model])
    };
    let own = |model: &'static Model| {
        device.map(|device| device.model).filter(|own| version(own) == version(model)).unwrap_or(model)
    };
    Model::all().filter(|model| model.inputs > 0).flat_map(with_later).map(own).collect()
}

fn start(ui: &mut Ui, state: &mut State) {
    for (number, step) in (1..).zip([tr!("start-plug"), tr!("start-wire"), tr!("start-connect")]) {
        ui.horizontal_top(|ui| {
            ui.spacing_mut().interact_size.y = 0.0;
            ui.monospace(format!("{number}."));
            ui.vertical(|ui| ui.label(step));
        });
    }
    ui.separator();
    ui.label(tr!("start-demo-intro"));
    if Control::new("start-demo").enabled(state.is_idle()).button(ui) {
        state.preferences.port = "demo".into();
        state.connect_to("demo".into(), Address::Any, None);
    }
}
