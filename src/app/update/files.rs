//! Opening and saving, with the questions that keep edits from being lost.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::App;
use crate::app::action::{Action, Actions};
use crate::app::model::comparison::{Comparison, Side};
use crate::app::model::dialog::{Dialog, Intent, Purpose};
use crate::app::model::document::Document;
use crate::app::model::workspace::Workspace;
use crate::app::platform::file_dialog::{Answer, Picker};
use crate::app::platform::files::{cannot_open, check_is_file, read};
use crate::app::platform::watcher::Watcher;
use crate::language::{Extra, Language};
use crate::launch::Start;
use crate::lesson::{Lesson, LessonError};
use crate::source::{is_same_file, read_data};

fn start_of(document: &Document) -> Start {
    document.stored().map(|content| content.start(document.language)).unwrap_or_default()
}

impl App {
    pub fn poll_files(&mut self, ctx: &egui::Context, actions: &mut Actions) {
        let dropped =
            ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        let takes_facts = self
            .model
            .visible_workspace()
            .is_some_and(|workspace| workspace.document.language.profile().extra == Extra::Facts);
        actions.extend(dropped.map(|path| {
            let is_facts =
                takes_facts && Language::named_by(&path).is_none() && !Lesson::is_named_by(&path);
            Action::Picked(if is_facts { Purpose::AddFacts(None) } else { Purpose::Open }, path)
        }));
        if self.platform.watcher.as_mut().is_some_and(|watcher| watcher.has_changed(ctx)) {
            actions.push(Action::FileChanged);
        }
        let Some(answer) = self.platform.picker.as_ref().and_then(|picker| picker.answer()) else {
            return;
        };
        let Some(Picker { purpose, .. }) = self.platform.picker.take() else { return };
        match (answer, purpose) {
            // The system's dialog has already asked about replacing a file.
            (Answer::Chosen(path), purpose)
                if purpose.writes() && purpose.extension(&path).is_none() =>
            {
                actions.push(Action::Write(purpose, path))
            }
            (Answer::Chosen(path), purpose) => actions.push(Action::Picked(purpose, path)),
            (Answer::Cancelled, purpose) => self.model.unanswered = Some(purpose),
            (Answer::NoDialog, purpose) => {
                self.platform.has_system_dialog = false;
                actions.push(Action::Pick(purpose));
            }
        }
    }

    fn suggested_path(&self, purpose: &Purpose) -> PathBuf {
        let document = self.model.workspace.as_ref().map(|workspace| &workspace.document);
        let mut suggested = document.map(Document::suggested_path).unwrap_or_default();
        if let Some(extension) = purpose.extension(&suggested) {
            suggested.set_extension(extension);
        }
        suggested
    }

    pub fn ask_for_typed_path(&mut self, purpose: Purpose) {
        let suggested = purpose.writes().then(|| self.suggested_path(&purpose));
        let typed = suggested.unwrap_or_default().to_string_lossy().into_owned();
        (self.model.dialog, self.model.unanswered) =
            (Some(Dialog::Path { purpose, typed, error: None }), None);
    }

    pub fn pick(&mut self, purpose: Purpose) {
        (self.model.dialog, self.model.unanswered) = (None, None);
        if !self.platform.has_system_dialog {
            self.ask_for_typed_path(purpose);
        } else if self.platform.picker.is_none() {
            let suggested = self.suggested_path(&purpose);
            let (dialog, wake) = (self.platform.blank_dialog.clone(), Arc::clone(&self.wake));
            self.platform.picker = Some(Picker::open(dialog, purpose, suggested, wake));
        }
    }

    pub fn use_typed_path(&mut self, purpose: Purpose, mut path: PathBuf, ctx: &egui::Context) {
        if let Some(extension) = purpose.extension(&path) {
            path.add_extension(extension);
        }
        let own_path =
            self.model.workspace.as_ref().and_then(|workspace| workspace.document.save_path());
        let is_own = std::path::absolute(&path).ok().as_deref() == own_path;
        match purpose {
            Purpose::Open => self.leave(Intent::File(path), ctx),
            Purpose::SaveAs { then } | Purpose::SaveLesson { then } if is_own => {
                self.save_document(then, ctx)
            }
            _ if purpose.writes() && path.is_file() => {
                self.model.dialog = Some(Dialog::Replace { path, purpose })
            }
            _ if purpose.writes() => self.write(purpose, path, ctx),
            Purpose::AddFacts(side) => self.add_facts(&path, side),
            _ => match read(&path) {
                Ok(document) => self.compare_with(document),
                Err(message) => self.complain(message),
            },
        }
    }

    fn add_facts(&mut self, path: &Path, side: Option<Side>) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let read = check_is_file(path)
            .and_then(|()| read_data(path, &name).map_err(|error| cannot_open(path, error)));
        match read {
            Ok((facts, assumption)) => {
                (self.model.dialog, self.model.notice) =
                    (None, assumption.map(|said| said.with_place(&facts)));
                self.change_options(side, |options| options.facts.push(facts));
            }
            Err(message) => self.complain(message),
        }
    }

    fn compare_with(&mut self, document: Document) {
        self.model.dialog = None;
        let start = start_of(&document);
        self.model.comparison =
            self.model.workspace.as_ref().map(|left| Comparison::new(left, document, start));
    }

    pub fn write(&mut self, purpose: Purpose, path: PathBuf, ctx: &egui::Context) {
        let own_path =
            self.model.workspace.as_ref().and_then(|workspace| workspace.document.path());
        match purpose {
            Purpose::Export(_) | Purpose::ExportGrowth
                if own_path.is_some_and(|own| is_same_file(own, &path)) =>
            {
                self.complain(format!("Cannot export to {}: that is the program.", path.display()))
            }
            Purpose::SaveAs { then } | Purpose::SaveLesson { then } => {
                self.save_to(&path, then, ctx)
            }
            Purpose::Export(form) => self.export(Some(&form), path),
            Purpose::ExportGrowth => self.export(None, path),
            Purpose::Open | Purpose::Compare | Purpose::AddFacts(_) => {}
        }
    }

    /// Into the dialog that asked for the path, so that it can be corrected there.
    fn complain(&mut self, message: String) {
        match &mut self.model.dialog {
            Some(Dialog::Path { error, .. }) => *error = Some(message),
            _ => (self.model.dialog, self.model.notice) = (None, Some(message)),
        }
    }

    pub fn leave(&mut self, intent: Intent, ctx: &egui::Context) {
        let Some(edited) =
            self.model.workspace.as_ref().map(|w| &w.document).filter(|d| d.is_edited())
        else {
            return self.carry_out(intent, ctx);
        };
        let name = edited.name().to_owned();
        // Nobody should give up edits for a file that then fails to open.
        if let Intent::File(path) = &intent
            && let Err(message) = read(path)
        {
            return self.complain(message);
        }
        self.model.dialog = Some(Dialog::Unsaved { name, then: intent });
    }

    pub fn carry_out(&mut self, intent: Intent, ctx: &egui::Context) {
        let document = match intent {
            Intent::New(language) => Document::blank(language),
            Intent::Sample(sample) => Document::from_sample(sample),
            Intent::File(path) => match read(&path) {
                Ok(document) => document,
                Err(message) => return self.complain(message),
            },
            Intent::Draft => return self.recover_draft(),
            Intent::Quit => {
                (self.may_close, self.model.dialog) = (true, None);
                return ctx.send_viewport_cmd(egui::ViewportCommand::Close);
            }
        };
        (self.model.dialog, self.model.notice) = (None, None);
        let start = start_of(&document);
        self.show(document, start);
    }

    pub fn save_document(&mut self, then: Option<Intent>, ctx: &egui::Context) {
        let Some(workspace) = &mut self.model.workspace else { return };
        // A change on disk may not have been noticed yet.
        let reloaded = workspace.document.reload();
        if matches!(reloaded, Ok(true)) {
            workspace.take_in_file();
        }
        let Workspace { document, .. } = workspace;
        let holds_another =
            |path: &Path| document.has_conflict() || (reloaded.is_err() && path.is_file());
        match document.save_path().map(Path::to_owned) {
            Some(path) if holds_another(&path) => {
                self.model.dialog =
                    Some(Dialog::Replace { path, purpose: Purpose::SaveAs { then } })
            }
            Some(path) => self.save_to(&path, then, ctx),
            None if document.is_lesson() || document.has_unsaved_bookmarks() => {
                self.pick(Purpose::SaveLesson { then })
            }
            None => self.pick(Purpose::SaveAs { then }),
        }
    }

    fn save_to(&mut self, path: &Path, then: Option<Intent>, ctx: &egui::Context) {
        let lesson = Lesson::is_named_by(path).then(|| self.model.lesson()).flatten();
        let Some(workspace) = &mut self.model.workspace else { return };
        let saved = match lesson {
            Some(lesson) => workspace.document.save_lesson(path, lesson),
            None => workspace.document.save_text(path).map_err(LessonError::from),
        };
        if let Err(error) = saved {
            return self.complain(format!(
                "Cannot save {}: {error}. Your text is still here.",
                path.display()
            ));
        }
        // A program's file has no place for bookmarks.
        let leaves_bookmarks = workspace.document.has_unsaved_bookmarks();
        self.model.dialog = None;
        self.model.notice = leaves_bookmarks.then(|| {
            "The program is saved. To keep its bookmarks, save it as a lesson.".to_owned()
        });
        self.follow_document();
        match then {
            Some(_) if leaves_bookmarks => self.pick(Purpose::SaveLesson { then }),
            Some(intent) => self.carry_out(intent, ctx),
            None => {}
        }
    }

    /// Remembers the document's file and watches it.
    pub fn follow_document(&mut self) {
        let path = self.model.workspace.as_ref().and_then(|workspace| workspace.document.path());
        self.platform.watcher = path.map(|path| Watcher::new(path, Arc::clone(&self.wake)));
        if let Some(path) = path {
            self.model.preferences.remember(path);
        }
    }

    pub fn reload(&mut self) {
        let Some(workspace) = &mut self.model.workspace else { return };
        match workspace.document.reload() {
            Ok(true) => workspace.take_in_file(),
            Ok(false) => {}
            Err(error) => {
                let name = workspace.document.name();
                self.model.notice =
                    Some(format!("{name} can no longer be read: {error}. Its text is still here."));
            }
        }
    }
}
