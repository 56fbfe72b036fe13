//! The window's only threads, and its only use of the file system.

pub mod drafts;
pub mod file_dialog;
pub mod files;
pub mod job;
mod preferences;
pub mod storage;
pub mod watcher;

use crate::app::platform::file_dialog::Picker;
use crate::app::platform::job::Job;
use crate::app::platform::storage::Storage;
use crate::app::platform::watcher::Watcher;
use crate::difference::Verdict;
use crate::scene::Scene;
use crate::sweep::Point;

pub struct Platform {
    pub storage: Option<Storage>,
    /// It has the window as its parent, so that it stays above it.
    pub blank_dialog: rfd::FileDialog,
    pub picker: Option<Picker>,
    /// Cleared where the system turns out to have no file dialog.
    pub has_system_dialog: bool,
    pub watcher: Option<Watcher>,
    /// It ends with a message for the user.
    pub export: Option<Job<String>>,
    pub sweep: Option<Job<Point>>,
    pub difference: Option<Job<Verdict>>,
    /// Each sample's file with its picture.
    pub gallery: Option<Job<(&'static str, Scene)>>,
}

impl Platform {
    pub fn new(storage: Option<Storage>, window: &eframe::CreationContext) -> Self {
        Self {
            storage,
            blank_dialog: rfd::FileDialog::new().set_parent(window),
            picker: None,
            has_system_dialog: true,
            watcher: None,
            export: None,
            sweep: None,
            difference: None,
            gallery: None,
        }
    }
}
