//! Keeps the window's size in the preferences.

use std::time::Duration;

use eframe::egui::Context;

use crate::preferences::{Preferences, WindowSize};

/// How long a size has to last before it is stored, so that dragging an edge does not write the file at each step.
const REST: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct SizeWatch {
    seen: Option<WindowSize>,
    /// When it changed, until it is stored.
    changed_at: Option<f64>,
}

impl SizeWatch {
    /// Returns whether a new size was stored.
    pub fn observe(&mut self, ctx: &Context, preferences: &mut Preferences) -> bool {
        let size = (ctx.viewport_rect().size() * ctx.zoom_factor()).round();
        let (now, is_maximized) = ctx.input(|input| {
            (input.time, [input.viewport().maximized, input.viewport().fullscreen].contains(&Some(true)))
        });
        let seen = WindowSize { width: size.x as u16, height: size.y as u16, is_maximized };
        if self.seen.replace(seen).is_some_and(|before| before != seen) {
            self.changed_at = Some(now);
        }
        let Some(changed_at) = self.changed_at else { return false };
        let left = REST.as_secs_f64() - (now - changed_at);
        if left > 0.0 {
            ctx.request_repaint_after_secs(left as f32);
        } else {
            self.store(preferences);
        }
        left <= 0.0
    }

    pub fn store(&mut self, preferences: &mut Preferences) {
        let Some(seen) = self.changed_at.take().and(self.seen) else { return };
        // A maximised window keeps the size that it goes back to.
        preferences.window =
            if seen.is_maximized { WindowSize { is_maximized: true, ..preferences.window } } else { seen };
    }
}
