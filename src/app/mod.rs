//! The window. Its parts draw the state and emit [`Action`]s, which one place applies.

mod action;
#[cfg(feature = "benchmarks")]
pub mod benchmarks;
mod bookmarks;
mod camera;
mod canvas;
mod chart;
mod comparison;
mod dialogs;
mod document;
mod drafts;
mod editor;
mod exporting;
mod files;
mod gallery;
mod graph;
mod job;
mod keys;
mod layout;
mod lowered;
mod overview;
mod panels;
mod plot;
mod preferences;
mod presentation;
mod prompt;
mod settings;
mod sketch;
mod space;
mod stage;
mod startup;
mod storage;
mod style;
#[cfg(test)]
mod tests;
mod toolbar;
mod transport;
mod watcher;
mod workspace;

use std::sync::Arc;

use action::Action;
use comparison::Comparison;
use dialogs::Dialog;
use document::Document;
use files::{Picker, Purpose};
use job::Job;
use preferences::Preferences;
use presentation::Presentation;
pub use startup::open_window;
use storage::Storage;
use watcher::Watcher;
use workspace::Workspace;

use crate::launch::{Content, Launch, Start};
use crate::source::Source;
use crate::timeline::{Limits, Wake};

pub struct App {
    preferences: Preferences,
    storage: Option<Storage>,
    workspace: Option<Workspace>,
    comparison: Option<Comparison>,
    /// It ends with a message for the user.
    exporting: Option<Job<String>>,
    /// The gallery covers the workspace without closing it.
    in_gallery: bool,
    presentation: Option<Presentation>,
    dialog: Option<Dialog>,
    /// A message that stays until it is dismissed.
    notice: Option<String>,
    picker: Option<Picker>,
    /// What the system's dialog last gave no file for. It does not tell a failure from a cancel.
    unanswered: Option<Purpose>,
    /// Cleared where the system turns out to have no file dialog.
    has_system_dialog: bool,
    watcher: Option<Watcher>,
    limits: Limits,
    wake: Wake,
    title: String,
    may_close: bool,
}

impl App {
    pub fn new(context: &eframe::CreationContext, launch: Launch) -> Self {
        let ctx = context.egui_ctx.clone();
        let (preferences, notice) =
            launch.data_folder.as_deref().map(Preferences::load).unwrap_or_default();
        style::install(&ctx);
        style::apply(&ctx, &preferences);
        let wake: Wake = Arc::new(move || ctx.request_repaint());
        let mut app = Self {
            storage: launch
                .data_folder
                .map(|folder| Storage::new(folder, preferences.clone(), Arc::clone(&wake))),
            preferences,
            workspace: None,
            comparison: None,
            exporting: None,
            in_gallery: true,
            presentation: None,
            dialog: None,
            notice,
            picker: None,
            unanswered: None,
            has_system_dialog: true,
            watcher: None,
            limits: launch.limits,
            wake,
            title: String::new(),
            may_close: false,
        };
        if let Some(opened) = launch.program {
            app.show(Document::from_file(opened), launch.start);
        }
        if launch.presents {
            app.apply(Action::Present, &context.egui_ctx);
        }
        app
    }

    fn show(&mut self, document: Document, start: Start) {
        if let Some(said) = document.stored().and_then(Content::assumption) {
            let source = Source::new(document.name(), &document.text);
            self.notice = Some(files::with_place(&said, &source));
        }
        self.workspace = Some(Workspace::new(document, start, self.limits, Arc::clone(&self.wake)));
        (self.in_gallery, self.comparison) = (false, None);
        self.follow_document();
    }

    fn visible_workspace(&self) -> Option<&Workspace> {
        self.workspace.as_ref().filter(|_| !self.in_gallery)
    }

    fn has_unsaved_edits(&self) -> bool {
        self.workspace.as_ref().is_some_and(|workspace| workspace.document.is_edited())
    }

    fn update_title(&mut self, ctx: &egui::Context) {
        let title = match &self.workspace {
            Some(workspace) => format!("{} – Lucido", workspace.document.title()),
            None => "Lucido".to_owned(),
        };
        if title != self.title {
            ctx.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for App {
    /// Also runs while the window is hidden, when it can still be asked to close.
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        if ctx.input(|input| input.viewport().close_requested())
            && self.has_unsaved_edits()
            && !self.may_close
        {
            ctx.send_viewport_cmd(egui::ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(egui::ViewportCommand::Focus);
            self.apply(Action::Leave(action::Intent::Quit), ctx);
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        let mut actions = Vec::new();
        self.poll_files(&ctx, &mut actions);
        if let Some(workspace) = &mut self.workspace {
            workspace.poll(&ctx);
            workspace.space.growth.poll(&ctx);
            self.comparison.iter_mut().for_each(|comparison| comparison.poll(workspace, &ctx));
        }
        self.poll_export(&ctx);
        if self.dialog.is_none() {
            keys::read(
                &ctx,
                self.visible_workspace().is_some(),
                self.presentation.as_ref(),
                &mut actions,
            );
        }
        self.lay_out(ui, &mut actions);
        if let Some(dialog) = &mut self.dialog {
            dialog.show(&ctx, self.preferences.theme, &mut actions);
        }
        if !actions.is_empty() {
            ctx.request_repaint();
        }
        actions.into_iter().for_each(|action| self.apply(action, &ctx));
        self.store(&ctx);
        self.update_title(&ctx);
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}
