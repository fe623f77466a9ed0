//! What all charts have in common.

use eframe::egui::Visuals;
use egui_plot::Plot;

/// A chart that shows all of its data, and cannot be moved or zoomed.
pub fn plot<'a>(visuals: &Visuals, id: &'static str) -> Plot<'a> {
    Plot::new(id)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .grid_color(visuals.widgets.inactive.bg_stroke.color)
        .show_x(false)
        .show_y(false)
}
