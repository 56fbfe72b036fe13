//! Carries actions out. This is the only place where the model and the platform meet.

mod comparison;
mod editing;
mod export;
mod files;
mod gallery;
mod growth;
mod panels;
mod polling;
mod presentation;
mod run;
mod storage;

use std::sync::Arc;

use crate::app::action::{Action, Actions, Control};
use crate::app::model::Model;
use crate::app::model::comparison::{Comparison, Side};
use crate::app::model::dialog::{Dialog, Intent, Purpose};
use crate::app::model::document::Document;
use crate::app::model::export_form::ExportForm;
use crate::app::model::preferences::Preferences;
use crate::app::model::presentation::Presentation;
use crate::app::model::workspace::Workspace;
use crate::app::platform::Platform;
use crate::app::platform::storage::Storage;
use crate::app::ui::style;
use crate::language::{Language, Options};
use crate::launch::{Content, Launch, Start};
use crate::lesson::Spot;
use crate::source::Source;
use crate::timeline::{Limits, Wake};

pub struct App {
    pub model: Model,
    pub platform: Platform,
    limits: Limits,
    wake: Wake,
    pub may_close: bool,
    /// As the system was last told it.
    title: String,
}

impl App {
    pub fn new(context: &eframe::CreationContext, launch: Launch) -> Self {
        let ctx = context.egui_ctx.clone();
        let (preferences, notice) =
            launch.data_folder.as_deref().map(Preferences::load).unwrap_or_default();
        style::install(&ctx);
        style::apply(&ctx, &preferences);
        let wake: Wake = Arc::new(move || ctx.request_repaint());
        let storage = (launch.data_folder)
            .map(|folder| Storage::new(folder, preferences.clone(), Arc::clone(&wake)));
        let mut app = Self {
            model: Model { preferences, notice, in_gallery: true, ..Model::default() },
            platform: Platform::new(storage, context),
            limits: launch.limits,
            wake,
            may_close: false,
            title: String::new(),
        };
        if let Some(opened) = launch.program {
            app.show(Document::from_file(opened), launch.start);
        }
        if launch.presents {
            app.toggle_presentation(&context.egui_ctx);
        }
        app
    }

    fn show(&mut self, document: Document, mut start: Start) {
        let model = &mut self.model;
        let remembered = model.preferences.panels.get(&document.language);
        if let Some(choice) =
            remembered.filter(|_| !document.is_lesson() && start.choice.panel.is_none())
        {
            start.folds =
                Spot { folds: start.folds, panel: choice.panel.clone(), ..Spot::default() }
                    .all_folds();
            start.choice = choice.clone();
        }
        let (step, compare) = (start.step, start.compare.take());
        if let Some(said) = document.stored().and_then(Content::assumption) {
            model.notice = Some(said.with_place(&Source::new(document.name(), &document.text)));
        }
        let left = model.workspace.insert(Workspace::new(
            document,
            start,
            self.limits,
            Arc::clone(&self.wake),
        ));
        (model.in_gallery, model.comparison) =
            (false, compare.map(|stored| Comparison::restored(left, step, &stored)));
        (self.platform.sweep, self.platform.difference) = (None, None);
        self.follow_document();
    }

    /// Collects whatever has happened outside the window since the last frame.
    pub fn poll(&mut self, ctx: &egui::Context, actions: &mut Actions) {
        self.poll_files(ctx, actions);
        if let Some(workspace) = &mut self.model.workspace {
            workspace.poll(ctx);
            match &mut self.model.comparison {
                Some(comparison) => comparison.poll(workspace, &mut self.platform.difference, ctx),
                None => self.platform.difference = None,
            }
        }
        self.poll_sweep(ctx);
        self.poll_export(ctx);
        self.poll_gallery(ctx);
        let offered = self.platform.storage.as_ref().and_then(Storage::offered);
        self.model.offered_draft = offered.map(|draft| draft.name.clone());
    }

    pub fn update_title(&mut self, ctx: &egui::Context) {
        let title = match &self.model.workspace {
            Some(workspace) => format!("{} – Lucido", workspace.document.title()),
            None => "Lucido".to_owned(),
        };
        if title != self.title {
            ctx.send_viewport_cmd(egui::ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    fn change_workspace(&mut self, side: Option<Side>, change: impl FnOnce(&mut Workspace)) {
        if let Some(workspace) = self.model.workspace_on(side) {
            change(workspace);
        }
    }

    fn change_options(&mut self, side: Option<Side>, change: impl FnOnce(&mut Options)) {
        self.change_workspace(side, |workspace| {
            change(&mut workspace.options);
            workspace.rerun();
        });
    }

    fn change_preferences(&mut self, ctx: &egui::Context, change: impl FnOnce(&mut Preferences)) {
        change(&mut self.model.preferences);
        style::apply(ctx, &self.model.preferences);
    }

    fn control(&mut self, control: Control, side: Option<Side>) {
        let Some(workspace) = &mut self.model.workspace else { return };
        let control = match &mut self.model.presentation {
            Some(presentation) => presentation.lets_through(control, workspace),
            None => Some(control),
        };
        match (control, &mut self.model.comparison) {
            (Some(control), Some(comparison)) => comparison.control(workspace, control, side),
            (Some(control), None) => workspace.control(control),
            (None, _) => {}
        }
        if matches!(control, Some(Control::ToBookmark(_) | Control::NextBookmark(_))) {
            self.follow_bookmark();
        }
    }

    pub fn apply(&mut self, action: Action, ctx: &egui::Context) {
        self.apply_on(None, action, ctx);
    }

    fn apply_on(&mut self, side: Option<Side>, action: Action, ctx: &egui::Context) {
        let model = &mut self.model;
        match action {
            Action::On(side, action) => self.apply_on(Some(side), *action, ctx),
            Action::Run(control) => self.control(control, side),

            Action::Settings(settings) => self.change_workspace(side, |own| own.choose(settings)),
            Action::ReadAs(language) => self.change_workspace(side, |workspace| {
                workspace.document.language = language;
                workspace.choose(Default::default());
            }),
            Action::Header(header) => self.change_options(side, |options| options.header = header),
            Action::Search(search) => {
                self.change_options(side, |options| options.search = Some(search))
            }
            Action::ToggleSigned => self.change_options(side, |options| options.is_signed ^= true),
            Action::Input(text) => self.change_options(side, |options| options.input = text),
            Action::RemoveFacts(index) => {
                self.change_options(side, |options| _ = options.facts.remove(index))
            }
            Action::SetConstant(name, size) => self.change_workspace(side, |workspace| {
                workspace.options.set(&name, size.to_string());
                workspace.set_constants(workspace.options.constants.clone());
            }),
            Action::StartSweep => self.start_sweep(),
            Action::CancelSweep => self.cancel_sweep(),

            Action::StartComparing => {
                model.comparison = model.workspace.as_ref().map(Comparison::twin)
            }
            Action::CompareWith(settings) => self.compare_under(settings),
            Action::StopComparing => model.comparison = None,
            Action::FindDifference => self.find_difference(),
            Action::CancelDifferenceSearch => self.cancel_difference_search(),

            Action::AskForNote => model.dialog = model.workspace.as_ref().map(Dialog::for_bookmark),
            Action::SetBookmark(note) => {
                let compare = model.other_run();
                self.change_workspace(None, |own| own.mark(Some(note), compare));
            }
            Action::RemoveBookmark => self.change_workspace(None, |own| own.mark(None, None)),
            Action::AskWhatToExport => {
                model.dialog =
                    model.workspace.as_ref().map(|own| Dialog::Export(ExportForm::new(own)))
            }
            Action::CancelExport => (self.platform.export, model.exporting) = (None, None),

            Action::TogglePresentation => self.toggle_presentation(ctx),
            Action::ToggleGuessing => self.change_presentation(Presentation::toggle_guessing),
            Action::ToggleSpotlight => self.change_presentation(|own| own.has_spotlight ^= true),
            Action::ToggleClicker => self.change_presentation(|own| own.clicks_by_steps ^= true),

            Action::Leave(intent) => self.leave(intent, ctx),
            Action::Discard(intent) => self.carry_out(intent, ctx),
            Action::Pick(Purpose::AddFacts(_)) if side.is_some() => {
                self.pick(Purpose::AddFacts(side))
            }
            Action::Pick(purpose) => self.pick(purpose),
            Action::TypePath(purpose) => self.ask_for_typed_path(purpose),
            Action::Picked(purpose, path) => self.use_typed_path(purpose, path, ctx),
            Action::Save { then } => self.save_document(then, ctx),
            Action::Write(purpose, path) => self.write(purpose, path, ctx),
            Action::FileChanged => self.reload(),
            Action::KeepOwnText => {
                self.change_workspace(None, |own| own.document.resolve_conflict(false))
            }
            Action::LoadChangedFile => self.change_workspace(None, |workspace| {
                workspace.document.resolve_conflict(true);
                workspace.take_in_file();
            }),
            Action::DiscardDraft => self.discard_draft(),

            Action::Edit(command) => self.change_workspace(None, |own| own.edit(command, ctx)),
            Action::NewProgram => {
                let language =
                    model.workspace.as_ref().map_or(Language::Fun, |own| own.document.language);
                self.leave(Intent::New(language), ctx);
            }

            Action::ChoosePanel(panel) => self.choose_panel(panel),
            Action::TogglePanel(panel) => self.toggle_panel(panel),
            Action::NextPanel(direction) => self.choose_next_panel(direction),
            Action::PlacePanel(panel, placement) => self.place_panel(panel, placement),
            Action::MoveRound(direction) => self.move_round(direction),
            Action::SetShares(shares) => model.preferences.shares = shares,
            Action::ResetLayout => self.reset_layout(),
            Action::ToggleMotion => model.preferences.has_motion ^= true,

            Action::OpenGallery => model.in_gallery = true,
            Action::CloseGallery => model.in_gallery = model.workspace.is_none(),
            Action::OpenDialog(dialog) => model.dialog = Some(dialog),
            Action::CloseDialog => model.dialog = None,
            Action::AskForStep => model.dialog = Some(Dialog::GoToStep(String::new())),
            Action::DismissNotice => (model.notice, model.unanswered) = (None, None),
            Action::Theme(theme) => self.change_preferences(ctx, |own| own.theme = theme),
            Action::ZoomIn => self.change_preferences(ctx, |own| own.change_zoom(1)),
            Action::ZoomOut => self.change_preferences(ctx, |own| own.change_zoom(-1)),
            Action::ResetZoom => self.change_preferences(ctx, |own| own.change_zoom(0)),
        }
    }
}
