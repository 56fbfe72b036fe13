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
use super::watcher::Watcher;
use super::workspace::Workspace;
use crate::export::Format;
use crate::language::{Extra, Language};
use crate::launch::{Content, Opened, Start};
use crate::lesson::{self, Lesson, LessonError};
use crate::samples;
use crate::source::Source;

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

fn read(path: &Path) -> Result<Document, String> {
    let cannot =
        |cause: &dyn std::fmt::Display| format!("Cannot open {}: {cause}.", path.display());
    // Reading a pipe or a device could block the window for ever.
    if path.exists() && !path.is_file() {
        return Err(cannot(&"it is not a file"));
    }
    let content = Content::open(path).map_err(|error| cannot(&error))?;
    // The editor shows best what is wrong with a text that no language recognises.
    let language = content.language(path).unwrap_or(Language::Fun);
    Ok(Document::from_file(Opened { path: Some(path.to_owned()), content, language }))
}

fn start_of(document: &Document) -> Start {
    document.stored().map(Content::start).unwrap_or_default()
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
            (Answer::Cancelled, _) => {}
            (Answer::NoDialog, purpose) => {
                self.has_system_dialog = false;
                actions.push(Action::Pick(purpose));
            }
        }
    }

    pub(super) fn pick(&mut self, purpose: Purpose) {
        let document = self.workspace.as_ref().map(|workspace| &workspace.document);
        let mut suggested = document.map(Document::suggested_path).unwrap_or_default();
        purpose.extension(&suggested).inspect(|extension| _ = suggested.set_extension(extension));
        let saving = purpose.writes();
        self.dialog = None;
        if !self.has_system_dialog {
            let typed =
                if saving { suggested.to_string_lossy().into_owned() } else { String::new() };
            self.dialog = Some(Dialog::Path { purpose, typed, error: None });
        } else if self.picker.is_none() {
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
            _ => match read(&path) {
                Ok(document) => self.add(&purpose, document),
                Err(message) => self.complain(message),
            },
        }
    }

    /// Takes a second file, as facts or as a program to compare with.
    fn add(&mut self, purpose: &Purpose, document: Document) {
        self.dialog = None;
        if let Purpose::AddFacts(side) = *purpose {
            return self.change_options(side, |options| {
                options.facts.push(Arc::new(Source::new(document.name(), &document.text)))
            });
        }
        let start = start_of(&document);
        self.comparison =
            self.workspace.as_ref().map(|left| Comparison::new(left, document, start));
    }

    pub(super) fn write(&mut self, purpose: Purpose, path: PathBuf, ctx: &egui::Context) {
        match purpose {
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
        let mut start = start_of(&document);
        if !document.is_lesson() {
            start.options.frames = samples::settings_of(&document.text);
        }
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
        self.watcher = path.and_then(|path| Watcher::new(path, Arc::clone(&self.wake)));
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
