//! Everything that the user can ask for, and the one place where it is carried out.

use std::path::PathBuf;

use super::comparison::{Comparison, Side};
use super::dialogs::Dialog;
use super::exporting::Form;
use super::files::Purpose;
use super::presentation::{Aid, Presentation};
use super::space::Growth;
use super::workspace::{Control, Workspace};
use super::{App, style};
use crate::language::{Header, Language, Options, Settings};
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
    TypePath(Purpose),
    Picked(Purpose, PathBuf),
    Save {
        then: Option<Intent>,
    },
    /// Without asking whether to replace a file.
    Write(Purpose, PathBuf),
    /// From one side of a comparison.
    On(Side, Box<Action>),
    /// With the same program, or else no more.
    Compare(bool),
    /// These two start, or cancel.
    FindDifference(bool),
    Sweep(bool),
    SetConstant(String, i64),
    AskForNote,
    /// With its note; `None` removes the bookmark.
    Mark(Option<String>),
    AskWhatToExport,
    CancelExport,
    FileChanged,
    RemoveFacts(usize),
    Header(Header),
    Signed(bool),
    Settings(Settings),
    Resolve {
        take_theirs: bool,
    },
    Dialog(Option<Dialog>),
    AskForStep,
    DismissNotice,
    DiscardDraft,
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
    /// The unsaved edits that are on offer.
    Draft,
    Quit,
}

pub type Actions = Vec<Action>;

impl App {
    /// The side that is meant, or else the only one.
    fn workspace_on(&mut self, side: Option<Side>) -> Option<&mut Workspace> {
        match (side, &mut self.comparison) {
            (Some(Side::Right), Some(comparison)) => Some(&mut comparison.right),
            _ => self.workspace.as_mut(),
        }
    }

    pub(super) fn change_options(&mut self, side: Option<Side>, change: impl FnOnce(&mut Options)) {
        if let Some(workspace) = self.workspace_on(side) {
            change(&mut workspace.options);
            workspace.control(Control::Reload);
        }
    }

    fn control(&mut self, control: Control, side: Option<Side>) {
        let Some(workspace) = &mut self.workspace else { return };
        let control = match &mut self.presentation {
            Some(presentation) => presentation.lets_through(control, workspace),
            None => Some(control),
        };
        match (control, &mut self.comparison) {
            (Some(control), Some(comparison)) => comparison.control(workspace, control, side),
            (Some(control), None) => workspace.control(control),
            (None, _) => {}
        }
    }

    pub(super) fn apply(&mut self, action: Action, ctx: &egui::Context) {
        self.apply_on(None, action, ctx);
    }

    fn apply_on(&mut self, side: Option<Side>, action: Action, ctx: &egui::Context) {
        match action {
            Action::On(side, action) => self.apply_on(Some(side), *action, ctx),
            Action::Run(control) => self.control(control, side),
            Action::Compare(starts) => {
                self.comparison = self.workspace.as_ref().filter(|_| starts).map(Comparison::twin)
            }
            Action::FindDifference(starts) => match (&mut self.comparison, &self.workspace) {
                (Some(comparison), Some(left)) if starts => comparison.find_difference(left),
                (Some(comparison), _) => comparison.cancel_search(),
                (None, _) => {}
            },
            Action::Sweep(true) => self.workspace.iter_mut().for_each(Growth::start),
            Action::Sweep(false) => {
                self.workspace.iter_mut().for_each(|workspace| workspace.space.growth.cancel())
            }
            Action::SetConstant(name, size) => self.workspace.iter_mut().for_each(|workspace| {
                workspace.options.set(&name, size.to_string());
                workspace.set_constants(workspace.options.constants.clone());
            }),
            Action::AskForNote => self.dialog = self.workspace.as_ref().map(Dialog::for_bookmark),
            Action::Mark(note) => {
                self.workspace.iter_mut().for_each(|workspace| workspace.mark(note.clone()))
            }
            Action::AskWhatToExport if self.comparison.is_some() => {
                let refusal =
                    "A comparison cannot be exported: stop comparing to export the left run.";
                self.notice = Some(refusal.to_owned());
            }
            Action::AskWhatToExport => {
                self.dialog =
                    self.workspace.as_ref().map(|workspace| Dialog::Export(Form::new(workspace)))
            }
            Action::CancelExport => self.exporting = None,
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
            Action::Pick(Purpose::AddFacts(_)) if side.is_some() => {
                self.pick(Purpose::AddFacts(side))
            }
            Action::Pick(purpose) => self.pick(purpose),
            Action::Picked(purpose, path) => self.use_typed_path(purpose, path, ctx),
            Action::Save { then } => self.save_document(then, ctx),
            Action::Write(purpose, path) => self.write(purpose, path, ctx),
            Action::RemoveFacts(index) => {
                self.change_options(side, |options| _ = options.facts.remove(index))
            }
            Action::Settings(settings) => self
                .workspace_on(side)
                .into_iter()
                .for_each(|workspace| workspace.choose(settings.clone())),
            Action::Header(header) => self.change_options(side, |options| options.header = header),
            Action::FileChanged => self.reload(),
            Action::Resolve { take_theirs } => {
                if let Some(workspace) = &mut self.workspace {
                    workspace.document.resolve_conflict(take_theirs);
                    if take_theirs {
                        workspace.take_in_file();
                    }
                }
            }
            Action::Dialog(dialog) => self.dialog = dialog,
            Action::AskForStep => self.dialog = Some(Dialog::GoToStep(String::new())),
            Action::DiscardDraft => {
                if let Some(storage) = &mut self.storage {
                    storage.discard_offered();
                }
            }
            Action::TypePath(purpose) => self.ask_for_typed_path(purpose),
            Action::Signed(is_signed) => {
                self.change_options(side, |options| options.is_signed = is_signed)
            }
            Action::DismissNotice => (self.notice, self.unanswered) = (None, None),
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
