//! Fits the window to its screen, and keeps its size in the preferences.

use std::time::Duration;

use eframe::egui::{Context, Vec2, ViewportCommand, vec2};

use crate::preferences::{Preferences, WindowSize};

/// How long a size has to last before it is stored, so that dragging an edge does not write the file at each step.
const REST: Duration = Duration::from_millis(400);

/// What a frame, a title bar and a task bar may take of a screen.
const MARGIN: Vec2 = vec2(16.0, 90.0);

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
        let screen =
            ctx.input(|input| input.viewport().monitor_size).filter(|_| self.seen.is_none() && !is_maximized);
        // A size that the user has chosen is left alone, unless it was for a larger screen.
        let margin = if preferences.window == WindowSize::default() { MARGIN } else { Vec2::splat(1.0) };
        if let Some(screen) = screen.filter(|screen| size.min(*screen - margin) != size) {
            ctx.send_viewport_cmd(ViewportCommand::InnerSize(size.min(screen - MARGIN)));
            // Only the desktop knows exactly what its bars leave.
            ctx.send_viewport_cmd(ViewportCommand::Maximized(true));
        }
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
