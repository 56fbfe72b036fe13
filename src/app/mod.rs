//! The window. Each of its folders uses only those before it: `model`, `action`, `platform`, `ui`,
//! `update`.

mod action;
#[cfg(feature = "benchmarks")]
pub mod benchmarks;
mod model;
mod platform;
mod startup;
#[cfg(test)]
mod tests;
mod ui;
mod update;

use action::Action;
use model::dialog::Intent;
pub use startup::open_window;
use update::App;

impl eframe::App for App {
    /// Also runs while the window is hidden, when it can still be asked to close.
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        if ctx.input(|input| input.viewport().close_requested())
            && self.model.has_unsaved_edits()
            && !self.may_close
        {
            ctx.send_viewport_cmd(egui::ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(egui::ViewportCommand::Focus);
            self.apply(Action::Leave(Intent::Quit), ctx);
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let (ctx, mut actions) = (ui.ctx().clone(), Vec::new());
        self.poll(&ctx, &mut actions);
        ui::show(ui, &mut self.model, &mut actions);
        if !actions.is_empty() {
            ctx.request_repaint();
        }
        for action in actions {
            self.apply(action, &ctx);
        }
        self.store(&ctx);
        self.update_title(&ctx);
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}
