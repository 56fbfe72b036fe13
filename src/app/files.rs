//! Opening and saving, with the questions that keep edits from being lost.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use super::App;
use super::action::{Action, Actions, Intent};
use super::dialogs::Dialog;
use super::document::Document;
use super::watcher::Watcher;
use super::workspace::{Control, Workspace};
use crate::language::{Extra, Language, Options, Settings};
use crate::launch::Opened;
use crate::source::{Source, TextFile};

/// Where the system has no file dialog, asking for one is "cancelled" faster than a person could.
const FASTEST_CANCEL: Duration = Duration::from_millis(400);

#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    Open,
    AddFacts,
    SaveAs { then: Option<Intent> },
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
    let extensions: Vec<_> =
        Language::ALL.iter().flat_map(|language| language.profile().extensions).collect();
    let mut dialog = rfd::FileDialog::new();
    if let Some(folder) = suggested.parent().filter(|folder| folder.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    let asked = Instant::now();
    let chosen = if *purpose == Purpose::AddFacts {
        dialog.pick_file()
    } else if *purpose != Purpose::Open {
        dialog
            .set_file_name(suggested.file_name().unwrap_or_default().to_string_lossy())
            .save_file()
    } else {
        dialog.add_filter("Programs", &extensions).add_filter("All files", &["*"]).pick_file()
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
    let file = TextFile::open(path).map_err(|error| cannot(&error))?;
    // The editor shows best what is wrong with a text that no language recognises.
    let language = Language::recognise(path, &file.text).unwrap_or(Language::Fun);
    Ok(Document::from_file(Opened { path: Some(path.to_owned()), file, language }))
}

impl App {
    pub(super) fn poll_files(&mut self, ctx: &egui::Context, actions: &mut Actions) {
        let dropped =
            ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()));
        let takes_facts = self
            .visible_workspace()
            .is_some_and(|workspace| workspace.document.language.profile().extra == Extra::Facts);
        actions.extend(dropped.map(|path| {
            let is_facts = takes_facts && Language::named_by(&path).is_none();
            Action::Picked(if is_facts { Purpose::AddFacts } else { Purpose::Open }, path)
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
            (Answer::Chosen(path), Purpose::SaveAs { then }) => {
                actions.push(Action::Overwrite { path, then })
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
        let suggested = document.map(Document::suggested_path).unwrap_or_default();
        let saving = matches!(purpose, Purpose::SaveAs { .. });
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

    pub(super) fn use_typed_path(&mut self, purpose: Purpose, path: PathBuf, ctx: &egui::Context) {
        let own_path = self.workspace.as_ref().and_then(|workspace| workspace.document.save_path());
        let is_own = std::path::absolute(&path).ok().as_deref() == own_path;
        match purpose {
            Purpose::AddFacts => match read(&path) {
                Ok(document) => {
                    self.dialog = None;
                    self.change_options(|options| {
                        options.facts.push(Arc::new(Source::new(document.name(), &document.text)))
                    });
                }
                Err(message) => self.complain(message),
            },
            Purpose::Open => self.leave(Intent::File(path), ctx),
            Purpose::SaveAs { then } if path.is_file() && !is_own => {
                self.dialog = Some(Dialog::Replace { path, then });
            }
            Purpose::SaveAs { then } => self.save_to(&path, then, ctx),
        }
    }

    pub(super) fn change_options(&mut self, change: impl FnOnce(&mut Options)) {
        if let Some(workspace) = &mut self.workspace {
            change(&mut workspace.options);
            workspace.control(Control::Reload);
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
        let frames = if let Intent::Sample(sample) = intent {
            sample.settings()
        } else {
            Settings::default()
        };
        let document = match intent {
            Intent::New(language) => Document::blank(language),
            Intent::Sample(sample) => Document::from_sample(sample),
            Intent::File(path) => match read(&path) {
                Ok(document) => document,
                Err(message) => return self.complain(message),
            },
            Intent::Quit => {
                (self.may_close, self.dialog) = (true, None);
                return ctx.send_viewport_cmd(egui::ViewportCommand::Close);
            }
        };
        (self.dialog, self.notice) = (None, None);
        self.show(document, Options { frames, ..Options::default() }, None, 0);
    }

    pub(super) fn save_document(&mut self, then: Option<Intent>, ctx: &egui::Context) {
        let Some(Workspace { document, .. }) = &mut self.workspace else { return };
        // A change on disk may not have been noticed yet. If it cannot be read, saving will say why.
        if document.is_edited() {
            _ = document.reload();
        }
        match document.save_path().map(Path::to_owned) {
            Some(path) if document.has_conflict() => {
                self.dialog = Some(Dialog::Replace { path, then })
            }
            Some(path) => self.save_to(&path, then, ctx),
            None => self.pick(Purpose::SaveAs { then }),
        }
    }

    pub(super) fn save_to(&mut self, path: &Path, then: Option<Intent>, ctx: &egui::Context) {
        let Some(workspace) = &mut self.workspace else { return };
        if let Err(error) = workspace.document.save_to(path) {
            return self.complain(format!(
                "Cannot save {}: {error}. Your text is still here.",
                path.display()
            ));
        }
        (self.dialog, self.notice) = (None, None);
        self.follow_document();
        if let Some(intent) = then {
            self.carry_out(intent, ctx);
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
        if let Err(error) = workspace.document.reload() {
            let name = workspace.document.name();
            self.notice =
                Some(format!("{name} can no longer be read: {error}. Its text is still here."));
        }
        workspace.control(Control::Edited);
    }
}
