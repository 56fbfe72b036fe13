//! Opening and saving, with the questions that keep edits from being lost.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use super::App;
use super::action::{Action, Actions, Intent};
use super::comparison::{Comparison, Side};
use super::dialogs::Dialog;
use super::document::Document;
use super::exporting::Form;
use super::storage::Storage;
use super::watcher::Watcher;
use super::workspace::Workspace;
use crate::export::Format;
use crate::language::{Extra, Language};
use crate::launch::{Content, Opened, Start};
use crate::lesson::{self, Lesson, LessonError};
use crate::source::{Diagnostic, Source, is_same_file, read_data};

/// Where the system has no file dialog, asking for one is "cancelled" faster than a person could.
const FASTEST_CANCEL: Duration = Duration::from_millis(400);

#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    Open,
    Compare,
    AddFacts(Option<Side>),
    SaveAs { then: Option<Intent> },
    SaveLesson { then: Option<Intent> },
    Export(Form),
    ExportGrowth,
}

impl Purpose {
    pub fn writes(&self) -> bool {
        !matches!(self, Self::Open | Self::Compare | Self::AddFacts(_))
    }

    /// The extension that a file written for it gets, unless its name tells the format already.
    fn extension(&self, path: &Path) -> Option<&'static str> {
        match self {
            Self::SaveLesson { .. } if !Lesson::is_named_by(path) => Some(lesson::EXTENSION),
            Self::Export(form) if Format::named_by(path).is_none() => Some(form.format.extension()),
            Self::ExportGrowth if Format::named_by(path).is_none() => Some(Format::Svg.extension()),
            _ => None,
        }
    }
}

enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

/// The system's file dialog, on a thread of its own.
pub struct Picker {
    purpose: Purpose,
    answer: Receiver<Answer>,
}

fn ask_system(purpose: &Purpose, suggested: &Path) -> Answer {
    let extensions: Vec<_> = Language::ALL
        .iter()
        .flat_map(|language| language.profile().extensions)
        .chain([&lesson::EXTENSION])
        .collect();
    let mut dialog = rfd::FileDialog::new();
    if let Some(folder) = suggested.parent().filter(|folder| folder.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    let asked = Instant::now();
    let chosen = if let Purpose::AddFacts(_) = purpose {
        dialog.pick_file()
    } else if purpose.writes() {
        dialog
            .set_file_name(suggested.file_name().unwrap_or_default().to_string_lossy())
            .save_file()
    } else {
        dialog
            .add_filter("Programs and lessons", &extensions)
            .add_filter("All files", &["*"])
            .pick_file()
    };
    match chosen {
        Some(path) => Answer::Chosen(path),
        None if asked.elapsed() < FASTEST_CANCEL => Answer::NoDialog,
        None => Answer::Cancelled,
    }
}

fn cannot_open(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("Cannot open {}: {cause}.", path.display())
}

/// Reading a pipe or a device could block the window for ever.
fn check_is_file(path: &Path) -> Result<(), String> {
    if path.exists() && !path.is_file() {
        Err(cannot_open(path, "it is not a file"))
    } else {
        Ok(())
    }
}

pub fn with_place(remark: &Diagnostic, file: &Source) -> String {
    let source = remark.source(file);
    format!("{}, line {}: {}.", source.name(), source.line(remark.span), remark.message)
}

fn read(path: &Path) -> Result<Document, String> {
    check_is_file(path)?;
    let content = Content::open(path).map_err(|error| cannot_open(path, error))?;
    // The editor shows best what is wrong with a text that no language recognises.
    let language = content.language(path).unwrap_or(Language::Fun);
    Ok(Document::from_file(Opened { path: Some(path.to_owned()), content, language }))
}

fn start_of(document: &Document) -> Start {
    document.stored().map(|content| content.start(document.language)).unwrap_or_default()
}

impl App {
    pub(super) fn poll_files(&mut self, ctx: &egui::Context, actions: &mut Actions) {
        let dropped =
            ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        let takes_facts = self
            .visible_workspace()
            .is_some_and(|workspace| workspace.document.language.profile().extra == Extra::Facts);
        actions.extend(dropped.map(|path| {
            let is_facts =
                takes_facts && Language::named_by(&path).is_none() && !Lesson::is_named_by(&path);
            Action::Picked(if is_facts { Purpose::AddFacts(None) } else { Purpose::Open }, path)
        }));
        if self.watcher.as_mut().is_some_and(|watcher| watcher.has_changed(ctx)) {
            actions.push(Action::FileChanged);
        }
        let Some(answer) = self.picker.as_ref().and_then(|picker| picker.answer.try_recv().ok())
        else {
            return;
        };
        let Some(Picker { purpose, .. }) = self.picker.take() else { return };
        match (answer, purpose) {
            // The system's dialog has already asked about replacing a file.
            (Answer::Chosen(path), purpose)
                if purpose.writes() && purpose.extension(&path).is_none() =>
            {
                actions.push(Action::Write(purpose, path))
            }
            (Answer::Chosen(path), purpose) => actions.push(Action::Picked(purpose, path)),
            (Answer::Cancelled, purpose) => self.unanswered = Some(purpose),
            (Answer::NoDialog, purpose) => {
                self.has_system_dialog = false;
                actions.push(Action::Pick(purpose));
            }
        }
    }

    fn suggested_path(&self, purpose: &Purpose) -> PathBuf {
        let document = self.workspace.as_ref().map(|workspace| &workspace.document);
        let mut suggested = document.map(Document::suggested_path).unwrap_or_default();
        if let Some(extension) = purpose.extension(&suggested) {
            suggested.set_extension(extension);
        }
        suggested
    }

    pub(super) fn ask_for_typed_path(&mut self, purpose: Purpose) {
        let suggested = purpose.writes().then(|| self.suggested_path(&purpose));
        let typed = suggested.unwrap_or_default().to_string_lossy().into_owned();
        (self.dialog, self.unanswered) = (Some(Dialog::Path { purpose, typed, error: None }), None);
    }

    pub(super) fn pick(&mut self, purpose: Purpose) {
        (self.dialog, self.unanswered) = (None, None);
        if !self.has_system_dialog {
            self.ask_for_typed_path(purpose);
        } else if self.picker.is_none() {
            let suggested = self.suggested_path(&purpose);
            let (sender, answer) = channel();
            let (wake, asked_for) = (Arc::clone(&self.wake), purpose.clone());
            std::thread::spawn(move || {
                _ = sender.send(ask_system(&asked_for, &suggested));
                wake();
            });
            self.picker = Some(Picker { purpose, answer });
        }
    }

    pub(super) fn use_typed_path(
        &mut self,
        purpose: Purpose,
        mut path: PathBuf,
        ctx: &egui::Context,
    ) {
        purpose.extension(&path).inspect(|extension| _ = path.add_extension(extension));
        let own_path = self.workspace.as_ref().and_then(|workspace| workspace.document.save_path());
        let is_own = std::path::absolute(&path).ok().as_deref() == own_path;
        match purpose {
            Purpose::Open => self.leave(Intent::File(path), ctx),
            Purpose::SaveAs { then } | Purpose::SaveLesson { then } if is_own => {
                self.save_document(then, ctx)
            }
            _ if purpose.writes() && path.is_file() => {
                self.dialog = Some(Dialog::Replace { path, purpose })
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
                (self.dialog, self.notice) =
                    (None, assumption.map(|said| with_place(&said, &facts)));
                self.change_options(side, |options| options.facts.push(facts));
            }
            Err(message) => self.complain(message),
        }
    }

    fn compare_with(&mut self, document: Document) {
        self.dialog = None;
        let start = start_of(&document);
        self.comparison =
            self.workspace.as_ref().map(|left| Comparison::new(left, document, start));
    }

    pub(super) fn write(&mut self, purpose: Purpose, path: PathBuf, ctx: &egui::Context) {
        let own_path = self.workspace.as_ref().and_then(|workspace| workspace.document.path());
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
        match &mut self.dialog {
            Some(Dialog::Path { error, .. }) => *error = Some(message),
            _ => (self.dialog, self.notice) = (None, Some(message)),
        }
    }

    pub(super) fn leave(&mut self, intent: Intent, ctx: &egui::Context) {
        let Some(edited) = self.workspace.as_ref().map(|w| &w.document).filter(|d| d.is_edited())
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
        self.dialog = Some(Dialog::Unsaved { name, then: intent });
    }

    pub(super) fn carry_out(&mut self, intent: Intent, ctx: &egui::Context) {
        let document = match intent {
            Intent::New(language) => Document::blank(language),
            Intent::Sample(sample) => Document::from_sample(sample),
            Intent::File(path) => match read(&path) {
                Ok(document) => document,
                Err(message) => return self.complain(message),
            },
            Intent::Draft => return self.recover_draft(),
            Intent::Quit => {
                (self.may_close, self.dialog) = (true, None);
                return ctx.send_viewport_cmd(egui::ViewportCommand::Close);
            }
        };
        (self.dialog, self.notice) = (None, None);
        let start = start_of(&document);
        self.show(document, start);
    }

    pub(super) fn save_document(&mut self, then: Option<Intent>, ctx: &egui::Context) {
        let Some(workspace) = &mut self.workspace else { return };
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
                self.dialog = Some(Dialog::Replace { path, purpose: Purpose::SaveAs { then } })
            }
            Some(path) => self.save_to(&path, then, ctx),
            None if document.is_lesson() || document.has_unsaved_bookmarks() => {
                self.pick(Purpose::SaveLesson { then })
            }
            None => self.pick(Purpose::SaveAs { then }),
        }
    }

    fn save_to(&mut self, path: &Path, then: Option<Intent>, ctx: &egui::Context) {
        let Some(workspace) = &mut self.workspace else { return };
        let saved = match Lesson::is_named_by(path).then(|| workspace.lesson()) {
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
        self.dialog = None;
        self.notice = leaves_bookmarks.then(|| {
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
    pub(super) fn follow_document(&mut self) {
        let path = self.workspace.as_ref().and_then(|workspace| workspace.document.path());
        self.watcher = path.map(|path| Watcher::new(path, Arc::clone(&self.wake)));
        path.inspect(|path| self.preferences.remember(path));
    }

    pub(super) fn reload(&mut self) {
        let Some(workspace) = &mut self.workspace else { return };
        match workspace.document.reload() {
            Ok(true) => workspace.take_in_file(),
            Ok(false) => {}
            Err(error) => {
                let name = workspace.document.name();
                self.notice =
                    Some(format!("{name} can no longer be read: {error}. Its text is still here."));
            }
        }
    }
}

impl App {
    pub(super) fn store(&mut self, ctx: &egui::Context) {
        let Some(storage) = &mut self.storage else { return };
        if let Some(delay) = storage.keep_draft(self.workspace.as_ref().filter(|_| !self.may_close))
        {
            ctx.request_repaint_after(delay);
        }
        storage.keep_preferences(&self.preferences);
        if let Some(complaint) = storage.complaint() {
            self.notice = Some(complaint);
        }
    }

    fn recover_draft(&mut self) {
        let Some(draft) = self.storage.as_mut().and_then(Storage::adopt_offered) else { return };
        let (document, language) = (Document::recovered(&draft), draft.lesson.language);
        self.dialog = None;
        self.show(document, Content::Lesson(Box::new(draft.lesson)).start(language));
    }
}
