//! Delivers input in order, so that a burst of events does what it does when typed slowly.
//!
//! egui takes all events of a frame at once: it moves the focus first, and then gives all text to one field. So
//! events wait in a queue here, and a frame gets one action or one run of typing.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use eframe::egui::{Context, Event, Id, Key, LayerId, Plugin, Popup, Pos2, RawInput, Ui};

/// The frames that an action takes to show: the focus moves a frame late, and a new dialog is measured first.
const SETTLING_FRAMES: u8 = 2;
/// How long the rest of a burst waits for work that the burst has started. Some work never ends by itself.
const PATIENCE: Duration = Duration::from_secs(10);
/// Nobody has read a question sooner than this many seconds after it appears.
const READING_TIME: f64 = 0.5;
/// How far a key that is held down may get ahead of the window.
const MAX_REPEATS: usize = 4;

/// What the window is doing.
#[derive(Clone, Copy, Default)]
pub struct Situation {
    pub is_working: bool,
    /// Whether a dialog asks for consent.
    pub is_asking: bool,
}

pub fn install(ctx: &Context) {
    ctx.add_plugin(Queue::default());
}

/// Call after drawing.
pub fn report(ctx: &Context, situation: Situation) {
    ctx.with_plugin(|queue: &mut Queue| queue.situation = situation);
}

#[cfg(test)]
pub fn is_delivered(ctx: &Context) -> bool {
    ctx.with_plugin(|queue: &mut Queue| queue.waiting.is_empty()) == Some(true)
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Changes nothing that later events depend on.
    Passive,
    /// Goes into the text field that has the focus.
    Typing,
    /// An arrow or page key.
    Step(Key),
    Click(Pos2),
    Action,
}

impl Kind {
    fn of(event: &Event, is_editing: bool) -> Self {
        let typing = if is_editing { Self::Typing } else { Self::Action };
        match event {
            Event::Key { key, pressed: true, modifiers, .. } => match key {
                _ if is_modifier(*key) => Self::Passive,
                _ if modifiers.alt || modifiers.ctrl || modifiers.command => Self::Action,
                _ if is_step(*key) => Self::Step(*key),
                _ if is_character(*key) => typing,
                Key::Backspace | Key::Delete => typing,
                _ => Self::Action,
            },
            Event::Text(_) => typing,
            Event::Ime(_) => Self::Typing,
            Event::PointerButton { pos, .. } => Self::Click(*pos),
            Event::Copy
            | Event::Cut
            | Event::Paste(_)
            | Event::MiddleClickPaste { .. }
            | Event::AccessKitActionRequest(_) => Self::Action,
            _ => Self::Passive,
        }
    }
}

fn is_modifier(key: Key) -> bool {
    use Key::{AltLeft, AltRight, ControlLeft, ControlRight, ShiftLeft, ShiftRight, SuperLeft, SuperRight};
    [ShiftLeft, ShiftRight, ControlLeft, ControlRight, AltLeft, AltRight, SuperLeft, SuperRight]
        .contains(&key)
}

fn is_step(key: Key) -> bool {
    use Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, PageDown, PageUp};
    [ArrowUp, ArrowDown, ArrowLeft, ArrowRight, PageUp, PageDown].contains(&key)
}

fn is_character(key: Key) -> bool {
    key == Key::Space || (!is_step(key) && key.symbol_or_name().chars().count() == 1)
}

fn pressed(event: &Event) -> Option<Key> {
    if let Event::Key { key, pressed: true, .. } = event { Some(*key) } else { None }
}

/// Where keys go: the focused control, the dialog, and whether a list is open.
type Target = (Option<Id>, Option<LayerId>, bool);

#[derive(Default)]
struct Queue {
    /// Each with the time of its arrival.
    waiting: VecDeque<(f64, Event)>,
    /// How many frames are still to pass before the next event that is not passive.
    settling: u8,
    /// What was delivered last, while the target is the same. More of it need not wait.
    run: Option<Kind>,
    target: Target,
    situation: Situation,
    was_asking: bool,
    /// The frame that started the work under way: its time, and the wall clock's.
    work: Option<(f64, Instant)>,
    /// From when on the open question can have been read.
    read_at: f64,
}

impl Queue {
    /// Takes note of what the frame at `time` has brought about.
    fn observe(&mut self, ctx: &Context, time: f64) {
        let (focused, dialog) = ctx.memory(|memory| (memory.focused(), memory.top_modal_layer()));
        let target = (focused, dialog, Popup::is_any_open(ctx));
        let Situation { is_working, is_asking } = self.situation;
        if is_asking && (!self.was_asking || dialog != self.target.1) {
            self.read_at = time + READING_TIME;
            // What was typed ahead of work was not meant for a question that the work has raised.
            if self.work.is_some() {
                self.waiting
                    .retain(|(_, event)| Kind::of(event, false) == Kind::Passive || is_release(event));
            }
        }
        if target != self.target || (self.work.is_some() && !is_working) {
            (self.settling, self.run) = (self.settling.max(1), None);
        }
        (self.target, self.was_asking) = (target, is_asking);
        self.work = is_working.then(|| self.work.unwrap_or_else(|| (time, Instant::now())));
    }

    fn push(&mut self, time: f64, event: Event) {
        let repeats = self.waiting.iter().rev().take_while(|(_, earlier)| *earlier == event);
        if !pressed(&event).is_some_and(is_step) || repeats.take(MAX_REPEATS).count() < MAX_REPEATS {
            self.waiting.push_back((time, event));
        }
    }

    /// Whether an event that arrived at `time` waits for the work under way. Esc and a new click end the wait.
    fn awaits_work(&self, time: f64) -> bool {
        let Some((begun, since)) = self.work else { return false };
        let interrupts = |(time, event): &(f64, Event)| {
            pressed(event) == Some(Key::Escape)
                || (*time > begun && matches!(event, Event::PointerButton { pressed: true, .. }))
        };
        time <= begun && since.elapsed() < PATIENCE && !self.waiting.iter().any(interrupts)
    }

    /// Whether the event would press a button of a question that nobody had read when it arrived.
    fn is_blind(&self, time: f64, event: &Event) -> bool {
        self.situation.is_asking
            && time < self.read_at
            && matches!(pressed(event), Some(Key::Enter | Key::Space))
    }

    fn take_if(&mut self, is_wanted: impl Fn(&Event) -> bool) -> Option<Event> {
        self.waiting.front().filter(|(_, event)| is_wanted(event))?;
        self.waiting.pop_front().map(|(_, event)| event)
    }

    /// Moves the events for one frame to `events`.
    fn deliver(&mut self, is_editing: bool, events: &mut Vec<Event>) {
        let is_settled = self.settling == 0;
        self.settling = self.settling.saturating_sub(1);
        let mut has_typed = false;
        while let Some((time, event)) = self.waiting.front() {
            if self.is_blind(*time, event) {
                self.waiting.pop_front();
                continue;
            }
            let (kind, key) = (Kind::of(event, is_editing), pressed(event));
            let is_due = match kind {
                Kind::Passive => true,
                _ if has_typed => kind == Kind::Typing,
                // A button that is let go late makes no click, and a drag has to move before it ends.
                _ if is_release(event) => !events.iter().any(|event| matches!(event, Event::PointerMoved(_))),
                _ if self.awaits_work(*time) => false,
                _ => is_settled || (kind != Kind::Action && self.run == Some(kind)),
            };
            let Some(event) = self.take_if(|_| is_due) else { return };
            events.push(event);
            if kind == Kind::Passive {
                continue;
            }
            (self.settling, self.run) = (SETTLING_FRAMES, Some(kind));
            has_typed = kind == Kind::Typing;
            if !has_typed {
                // A key comes with the character that it types, and need not take another frame to come up.
                let is_one = |event: &Event| matches!(event, Event::Text(text) if text.chars().count() == 1);
                events.extend(self.take_if(|event| key.is_some_and(is_character) && is_one(event)));
                events.extend(self.take_if(|event| matches!(event, Event::Key { pressed: false, .. })));
                return;
            }
        }
    }
}

fn is_release(event: &Event) -> bool {
    matches!(event, Event::PointerButton { pressed: false, .. })
}

impl Plugin for Queue {
    fn debug_name(&self) -> &'static str {
        "input in order"
    }

    fn input_hook(&mut self, ctx: &Context, input: &mut RawInput) {
        if ctx.current_pass_index() > 0 {
            return;
        }
        let before = ctx.input(|input| input.time);
        self.observe(ctx, before);
        let now = input.time.unwrap_or(before + f64::from(input.predicted_dt));
        input.events.drain(..).for_each(|event| self.push(now, event));
        self.deliver(ctx.text_edit_focused(), &mut input.events);
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if !self.waiting.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}
