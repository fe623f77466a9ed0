//! Controls that have a label, a tooltip, an accessible name and an Alt letter.

use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{
    self, Align, Button, Color32, ComboBox, Event, EventFilter, Key, Modifiers, Popup, Response, Stroke,
    StrokeKind, TextEdit, TextStyle, Ui, vec2,
};
use pulseconf_core::{Device, Text};

use crate::language::say;
use crate::theme::ACCENT;

/// On macOS, Option with a letter types a character.
pub fn has_mnemonics(ctx: &egui::Context) -> bool {
    !ctx.os().is_mac()
}

pub struct Control {
    id: &'static str,
    label: String,
    /// Where in `label` the Alt letter is.
    mnemonic: Option<usize>,
    enabled: bool,
}

impl Control {
    pub fn new(id: &'static str) -> Self {
        Self::labelled(id, &say(&Text::new(id)))
    }

    /// A control whose label has arguments, or comes from elsewhere.
    pub fn labelled(id: &'static str, label: &str) -> Self {
        Self { id, label: label.replacen('&', "", 1), mnemonic: label.find('&'), enabled: true }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn button(&self, ui: &mut Ui) -> bool {
        self.press(ui, Button::new(self.text(ui, Color32::PLACEHOLDER)))
    }

    /// The button that a screen is about.
    pub fn main_button(&self, ui: &mut Ui) -> bool {
        if !self.enabled {
            return self.button(ui);
        }
        self.press(ui, Button::new(self.text(ui, Color32::WHITE)).fill(ACCENT))
    }

    /// A button, which is the main one if it `is_next`.
    pub fn lead(&self, ui: &mut Ui, is_next: bool) -> bool {
        if is_next { self.main_button(ui) } else { self.button(ui) }
    }

    /// Buttons by their ids, each with whether it is enabled and what it stands for. `next` is the main one.
    pub fn row<T>(
        ui: &mut Ui,
        buttons: impl IntoIterator<Item = (&'static str, bool, T)>,
        next: &str,
    ) -> Option<T> {
        let pressed = |(id, enabled, it)| Self::new(id).enabled(enabled).lead(ui, id == next).then_some(it);
        buttons.into_iter().filter_map(pressed).last()
    }

    /// A button that opens a menu. The Alt letters of its `items` also work while it is closed.
    pub fn menu<T>(&self, ui: &mut Ui, items: Vec<(Self, T)>) -> Option<T> {
        let button = ui.add(Button::new(self.text(ui, Color32::PLACEHOLDER)).right_text("↓"));
        if self.finish(ui, &button) {
            Popup::toggle_id(ui.ctx(), Popup::default_response_id(&button));
        }
        let shown = Popup::menu(&button).show(|ui| {
            let mut chosen = None;
            for (index, (control, _)) in items.iter().enumerate() {
                let item =
                    Button::new(control.text(ui, Color32::PLACEHOLDER)).wrap_mode(egui::TextWrapMode::Extend);
                let item = ui.add_enabled(control.enabled, item);
                if button.has_focus() && item.enabled() && !ui.is_sizing_pass() {
                    item.request_focus();
                }
                if control.finish(ui, &item) || item.clicked() {
                    chosen = Some(index);
                    ui.close();
                }
            }
            chosen
        });
        let chosen = shown
            .map_or_else(|| items.iter().position(|(control, _)| control.key_pressed(ui)), |it| it.inner)?;
        button.request_focus();
        items.into_iter().nth(chosen).map(|(_, it)| it)
    }

    /// One of several, of which one is chosen.
    pub fn tab(&self, ui: &mut Ui, selected: bool) -> bool {
        self.press(ui, Button::selectable(selected, self.text(ui, Color32::PLACEHOLDER)))
    }

    /// Returns whether it was changed.
    pub fn checkbox(&self, ui: &mut Ui, checked: &mut bool) -> bool {
        let response =
            ui.add_enabled(self.enabled, egui::Checkbox::new(checked, self.text(ui, Color32::PLACEHOLDER)));
        let by_key = self.finish(ui, &response);
        *checked ^= by_key;
        response.changed() || by_key
    }

    /// The label of a field. With a `width`, the fields of several rows line up.
    pub fn caption(&self, ui: &mut Ui, width: f32) -> &Self {
        let layout = egui::Layout::left_to_right(Align::Center);
        ui.allocate_ui_with_layout(vec2(width, ui.spacing().interact_size.y), layout, |ui| {
            ui.set_min_width(width);
            ui.add(egui::Label::new(self.text(ui, Color32::PLACEHOLDER)).selectable(false).extend());
        });
        self
    }

    /// A line of text. Reached by keyboard, all of it is selected, so that typing replaces it.
    pub fn text_field(&self, ui: &mut Ui, text: &mut String, width: f32, hint: &str) -> Response {
        let id = ui.make_persistent_id(self.id);
        let by_key = self.key_pressed(ui);
        if by_key {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let by_tab = ui.memory(|memory| memory.has_focus(id) && !memory.had_focus_last_frame(id));
        if by_key || by_tab {
            select_all(ui, id, text);
        }
        let edit = TextEdit::singleline(text)
            .id(id)
            .desired_width(width)
            .margin(vec2(5.0, 3.5))
            .hint_text(hint.to_owned());
        let response = ui.add_enabled(self.enabled, edit);
        let by_pointer = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
        if response.gained_focus() && !response.changed() && !by_pointer {
            select_all(ui, id, text);
        }
        self.describe(&response);
        response
    }

    /// A list to choose from, which shows `shown`. Arrow keys and first letters choose without opening it.
    pub fn choice<T: PartialEq + Clone>(
        &self,
        ui: &mut Ui,
        width: f32,
        current: &T,
        shown: &str,
        options: &[(T, String)],
    ) -> Option<T> {
        let at = options.iter().position(|(value, _)| value == current);
        let mut chosen = None;
        let list = |ui: &mut Ui| {
            let moved = ui.input(|input| !input.keys_down.is_empty()) || ui.is_sizing_pass();
            for (index, (_, name)) in options.iter().enumerate() {
                let item = ui.selectable_label(at == Some(index), name);
                if item.clicked() {
                    chosen = Some(index);
                    ui.close();
                } else if moved && at == Some(index) {
                    item.scroll_to_me(None);
                }
            }
        };
        let combo = ComboBox::from_id_salt(self.id).width(width).truncate().selected_text(shown);
        let response = ui.add_enabled_ui(self.enabled, |ui| {
            ui.set_max_width(width);
            combo.show_ui(ui, list).response
        });
        let response = response.inner;
        self.finish(ui, &response);
        if chosen.is_some() {
            response.request_focus();
        } else if response.has_focus() {
            let arrows = EventFilter { vertical_arrows: true, ..Default::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
            chosen =
                ui.input(|input| input.events.iter().fold(at, |at, event| step(options, at, event).or(at)));
        }
        chosen
            .filter(|index| Some(*index) != at)
            .and_then(|index| options.get(index))
            .map(|(value, _)| value.clone())
    }

    /// A list that changes `value` itself.
    pub fn select<T: PartialEq + Clone>(
        &self,
        ui: &mut Ui,
        width: f32,
        value: &mut T,
        options: &[(T, String)],
    ) {
        let shown = options.iter().find(|(option, _)| option == value).map_or("", |(_, name)| name);
        if let Some(chosen) = self.choice(ui, width, value, shown, options) {
            *value = chosen;
        }
    }

    /// A list of the inputs of `device`. A `number` that is none of them becomes the first.
    pub fn select_input(&self, ui: &mut Ui, device: &Device, number: &mut u8) {
        let inputs: Vec<_> =
            device.inputs.iter().map(|input| (input.number, input.number.to_string())).collect();
        if device.input(*number).is_err() {
            *number = inputs.first().map_or(1, |(first, _)| *first);
        }
        self.select(ui, 50.0, number, &inputs);
    }

    /// Gives any widget this control's name, tooltip and Alt letter. Returns whether that was pressed.
    pub fn finish(&self, ui: &Ui, response: &Response) -> bool {
        self.describe(response);
        let by_key = self.key_pressed(ui);
        if by_key {
            response.request_focus();
            response.scroll_to_me(None);
        }
        by_key
    }

    fn press(&self, ui: &mut Ui, button: Button<'_>) -> bool {
        let response = ui.add_enabled(self.enabled, button.wrap_mode(egui::TextWrapMode::Extend));
        self.finish(ui, &response) || response.clicked()
    }

    fn describe(&self, response: &Response) {
        let tip = say(&Text::new(format!("{}-tip", self.id)));
        response.clone().accessible_name(&self.label).on_hover_text(&tip).on_disabled_hover_text(&tip);
        response.ctx.accesskit_node_builder(response.id, |node| {
            node.set_description(tip);
            self.letter().into_iter().for_each(|letter| node.set_access_key(letter));
        });
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
    }

    fn letter(&self) -> Option<String> {
        self.mnemonic.and_then(|at| self.label.get(at..=at)).map(str::to_uppercase)
    }

    fn key_pressed(&self, ui: &Ui) -> bool {
        let key = self.letter().and_then(|letter| Key::from_name(&letter));
        let reachable =
            self.enabled && ui.is_enabled() && ui.memory(|memory| memory.is_above_modal_layer(ui.layer_id()));
        key.is_some_and(|key| {
            reachable
                && has_mnemonics(ui.ctx())
                && ui.input_mut(|input| input.consume_key(Modifiers::ALT, key))
        })
    }

    fn text(&self, ui: &Ui, colour: Color32) -> LayoutJob {
        let plain = TextFormat::simple(TextStyle::Button.resolve(ui.style()), colour);
        let parts =
            |at: usize| Some([self.label.get(..at)?, self.label.get(at..=at)?, self.label.get(at + 1..)?]);
        let [before, letter, after] = self
            .mnemonic
            .filter(|_| has_mnemonics(ui.ctx()))
            .and_then(parts)
            .unwrap_or([&self.label, "", ""]);
        let line = Stroke::new(
            1.0,
            if colour == Color32::PLACEHOLDER { ui.visuals().weak_text_color() } else { colour },
        );
        let mut job = LayoutJob::default();
        job.append(before, 0.0, plain.clone());
        job.append(letter, 0.0, TextFormat { underline: line, ..plain.clone() });
        job.append(after, 0.0, plain);
        job
    }
}

/// Whether Enter was pressed in the `field` that holds `text`. It keeps the focus with its text selected, so that
/// Tab goes on from there and a scanner's next code replaces the last.
pub fn entered(ui: &Ui, field: &Response, text: &str) -> bool {
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if is_entered {
        field.request_focus();
        select_all(ui, field.id, text);
    }
    is_entered
}

fn select_all(ui: &Ui, id: egui::Id, text: &str) {
    let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    let all = egui::text::CCursorRange::two(
        egui::text::CCursor::new(0),
        egui::text::CCursor::new(text.chars().count()),
    );
    state.cursor.set_char_range(Some(all));
    TextEdit::store_state(ui.ctx(), id, state);
}

/// The option that a key moves to from `at`.
fn step<T>(options: &[(T, String)], at: Option<usize>, event: &Event) -> Option<usize> {
    let (last, next) = (options.len().checked_sub(1)?, at.map_or(0, |at| at + 1));
    match event {
        Event::Key { key, pressed: true, modifiers, .. } if modifiers.is_none() => match key {
            Key::ArrowDown => Some(next.min(last)),
            Key::ArrowUp => Some(at.unwrap_or(0).saturating_sub(1)),
            Key::Home => Some(0),
            Key::End => Some(last),
            _ => None,
        },
        Event::Text(typed) if typed != " " => {
            let starts = |index: &usize| options[*index].1.to_lowercase().starts_with(&typed.to_lowercase());
            let from = at.filter(starts).map_or(0, |_| next);
            (from..=last).chain(0..from).find(starts)
        }
        _ => None,
    }
}

/// Draws a ring around whatever has the keyboard focus. Call last.
pub fn focus_ring(ctx: &egui::Context) {
    if let Some(focused) = ctx.memory(|memory| memory.focused()).and_then(|id| ctx.read_response(id)) {
        let stroke = Stroke::new(2.0, ctx.global_style().visuals.hyperlink_color);
        let painter = ctx.layer_painter(focused.layer_id).with_clip_rect(focused.interact_rect.expand(3.0));
        painter.rect_stroke(focused.rect, 4, stroke, StrokeKind::Outside);
    }
}
