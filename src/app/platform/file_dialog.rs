//! The system's file dialog.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use rfd::FileDialog;

use crate::app::model::dialog::Purpose;
use crate::language::Language;
use crate::lesson::{self};
use crate::timeline::Wake;

/// Where the system has no file dialog, asking for one is "cancelled" faster than a person could.
const FASTEST_CANCEL: Duration = Duration::from_millis(400);

pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

/// The system's file dialog, on a thread of its own.
pub struct Picker {
    pub purpose: Purpose,
    answer: Receiver<Answer>,
}

fn ask_system(mut dialog: FileDialog, purpose: &Purpose, suggested: &Path) -> Answer {
    let extensions: Vec<_> = Language::ALL
        .iter()
        .flat_map(|language| language.profile().extensions)
        .chain([&lesson::EXTENSION])
        .collect();
    if let Some(folder) = suggested.parent().filter(|folder| folder.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    let asked = Instant::now();
    let chosen = if purpose.writes() {
        dialog
            .set_file_name(suggested.file_name().unwrap_or_default().to_string_lossy())
            .save_file()
    } else if matches!(purpose, Purpose::AddFacts(_)) || cfg!(target_os = "macos") {
        // macOS joins all filters into one, in which `*` is no wildcard.
        dialog.pick_file()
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

impl Picker {
    pub fn open(dialog: FileDialog, purpose: Purpose, suggested: PathBuf, wake: Wake) -> Self {
        let ((sender, answer), asked_for) = (channel(), purpose.clone());
        std::thread::spawn(move || {
            _ = sender.send(ask_system(dialog, &asked_for, &suggested));
            wake();
        });
        Self { purpose, answer }
    }

    pub fn answer(&self) -> Option<Answer> {
        self.answer.try_recv().ok()
    }
}
