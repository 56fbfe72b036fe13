//! Everything that the user can ask for, and the one place where it is carried out.

use std::path::PathBuf;

use super::dialogs::Dialog;
use super::files::Purpose;
use super::presentation::{Aid, Presentation};
use super::workspace::Control;
use super::{App, style};
use crate::language::{Header, Language, Settings};
use crate::samples::Sample;
use crate::scene::Theme;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Run(Control),
    Gallery(bool),
    /// Enters or leaves presentation mode.
    Present,
    Aid(Aid),
    /// Asks first if there are unsaved edits.
    Leave(Intent),
    Discard(Intent),
    /// Asks for a path, through the system's dialog where there is one.
    Pick(Purpose),
    Picked(Purpose, PathBuf),
    Save {
        then: Option<Intent>,
    },
    Overwrite {
        path: PathBuf,
        then: Option<Intent>,
    },
    FileChanged,
    RemoveFacts(usize),
    Header(Header),
    Settings(Settings),
    Resolve {
        take_theirs: bool,
    },
    Dialog(Option<Dialog>),
    AskForStep,
    DismissNotice,
    Theme(Theme),
    /// By so many notches; 0 resets.
    Zoom(i8),
}

/// Something that replaces the open document.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    New(Language),
    Sample(&'static Sample),
    File(PathBuf),
    Quit,
}

pub type Actions = Vec<Action>;

impl App {
    pub(super) fn apply(&mut self, action: Action, ctx: &egui::Context) {
        match action {
            Action::Run(control) => {
                if let Some(workspace) = &mut self.workspace
                    && !self
                        .presentation
                        .as_mut()
                        .is_some_and(|shown| shown.intercepts(&control, workspace))
                {
                    workspace.control(control);
                }
            }
            Action::Present => {
                let enters = self.presentation.is_none() && self.visible_workspace().is_some();
                self.presentation = enters.then(Presentation::default);
                ctx.memory_mut(|memory| memory.stop_text_input());
                ctx.send_viewport_cmd(egui::ViewportCommand::Fullscreen(enters));
            }
            Action::Aid(aid) => self.presentation.iter_mut().for_each(|shown| shown.toggle(aid)),
            Action::Gallery(shown) => self.in_gallery = shown || self.workspace.is_none(),
            Action::Leave(intent) => self.leave(intent, ctx),
            Action::Discard(intent) => self.carry_out(intent, ctx),
            Action::Pick(purpose) => self.pick(purpose),
            Action::Picked(purpose, path) => self.use_typed_path(purpose, path, ctx),
            Action::Save { then } => self.save_document(then, ctx),
            Action::Overwrite { path, then } => self.save_to(&path, then, ctx),
            Action::RemoveFacts(index) => {
                self.change_options(|options| _ = options.facts.remove(index))
            }
            Action::Settings(settings) => {
                self.workspace.iter_mut().for_each(|workspace| workspace.choose(settings.clone()))
            }
            Action::Header(header) => self.change_options(|options| options.header = header),
            Action::FileChanged => self.reload(),
            Action::Resolve { take_theirs } => {
                if let Some(workspace) = &mut self.workspace {
                    workspace.document.resolve_conflict(take_theirs);
                    workspace.control(Control::Edited);
                }
            }
            Action::Dialog(dialog) => self.dialog = dialog,
            Action::AskForStep => self.dialog = Some(Dialog::GoToStep(String::new())),
            Action::DismissNotice => self.notice = None,
            Action::Theme(theme) => {
                self.preferences.theme = theme;
                style::apply(ctx, &self.preferences);
            }
            Action::Zoom(notches) => {
                self.preferences.change_zoom(notches);
                style::apply(ctx, &self.preferences);
            }
        }
    }
}
