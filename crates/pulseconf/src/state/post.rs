//! The way back from any thread to the window.

use std::sync::mpsc::{self, Receiver, Sender};

use eframe::egui;

use super::State;

pub type Update = Box<dyn FnOnce(&mut State) + Send>;

/// Lets any thread change the state, before the next frame.
#[derive(Clone)]
pub struct Post {
    updates: Sender<Update>,
    ctx: egui::Context,
}

impl Post {
    pub fn new(ctx: &egui::Context) -> (Self, Receiver<Update>) {
        let (updates, inbox) = mpsc::channel();
        (Self { updates, ctx: ctx.clone() }, inbox)
    }

    /// Returns false once the window is gone.
    pub fn send(&self, update: impl FnOnce(&mut State) + Send + 'static) -> bool {
        let delivered = self.updates.send(Box::new(update)).is_ok();
        self.ctx.request_repaint();
        delivered
    }

    /// Shows how far the work on the bus has come, from 0 to 1.
    pub fn progress(&self, fraction: f32) {
        self.send(move |state| state.work.busy.iter_mut().for_each(|busy| busy.progress = Some(fraction)));
    }
}
