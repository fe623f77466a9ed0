//! What all charts have in common.

use eframe::egui::Visuals;
use egui_plot::{GridInput, GridMark, Plot};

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

/// An axis with a label at each of `values`, which are about `step` apart.
pub fn marks(values: Vec<f64>, step: f64) -> impl Fn(GridInput) -> Vec<GridMark> {
    // A large step makes the plot label each mark.
    move |_| values.iter().map(|&value| GridMark { value, step_size: step * 10.0 }).collect()
}

/// Gives `plot` an axis from 0 to `top` or a little more, in up to three round steps of `least` or more.
pub fn up_to(plot: Plot<'_>, top: f64, least: f64) -> Plot<'_> {
    let top = if top > 0.0 { top } else { 1.0 };
    let power = 10f64.powf((top / 3.0).log10().floor());
    let fitting = [1.0, 2.0, 5.0].into_iter().map(|first| first * power).find(|step| 3.0 * step >= top);
    let step = fitting.unwrap_or(10.0 * power).max(least);
    let values: Vec<f64> = (0..=(top / step).ceil() as u8).map(|nth| f64::from(nth) * step).collect();
    let end = values.last().copied().unwrap_or(top);
    plot.include_y(-end * 0.06).include_y(end * 1.08).y_grid_spacer(marks(values, end))
}
