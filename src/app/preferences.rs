//! What is remembered from one start to the next. Every later version must still read it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::scene::Theme;
use crate::source::{FileError, write_file};

const FILE: &str = "preferences.json";
/// Where a file that cannot be read is put, rather than being written over.
const SET_ASIDE_FILE: &str = "preferences.damaged";
const FORMAT: u32 = 1;
const MOST_RECENT: usize = 8;
const ZOOMS: [f32; 9] = [0.7, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    format: u32,
    pub theme: Theme,
    pub zoom: f32,
    /// Newest first.
    pub recent: Vec<PathBuf>,
    /// Fields of a later version, kept for it.
    #[serde(flatten)]
    unknown: serde_json::Map<String, serde_json::Value>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            format: FORMAT,
            theme: Theme::default(),
            zoom: 1.0,
            recent: Vec::new(),
            unknown: serde_json::Map::new(),
        }
    }
}

impl Preferences {
    /// With a message for the user where the stored ones cannot be read.
    pub fn load(folder: &Path) -> (Self, Option<String>) {
        let (path, aside) = (folder.join(FILE), folder.join(SET_ASIDE_FILE));
        let read = std::fs::read(&path).map_err(|error| FileError::from(error).to_string());
        match read.and_then(|bytes| {
            serde_json::from_slice::<Self>(&bytes).map_err(|error| error.to_string())
        }) {
            Ok(read) => {
                (Self { zoom: read.zoom.clamp(ZOOMS[0], ZOOMS[ZOOMS.len() - 1]), ..read }, None)
            }
            Err(_) if !path.exists() => (Self::default(), None),
            Err(cause) => {
                let kept = if std::fs::rename(&path, &aside).is_ok() { aside } else { path };
                let message = format!(
                    "The saved settings cannot be read ({cause}), so the defaults are in use. They are kept in {}.",
                    kept.display()
                );
                (Self::default(), Some(message))
            }
        }
    }

    pub fn store(&self, folder: &Path) -> Result<(), FileError> {
        std::fs::create_dir_all(folder)?;
        write_file(
            &folder.join(FILE),
            &serde_json::to_vec_pretty(self).map_err(std::io::Error::from)?,
        )
    }

    pub fn remember(&mut self, path: &Path) {
        // JSON cannot hold a path that is not Unicode, and one such would block all saving.
        if path.to_str().is_some() {
            self.recent.retain(|earlier| earlier != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(MOST_RECENT);
        }
    }

    pub fn change_zoom(&mut self, notches: i8) {
        let now = ZOOMS.partition_point(|&zoom| zoom < self.zoom);
        let next = now.saturating_add_signed(notches.into()).min(ZOOMS.len() - 1);
        self.zoom = if notches == 0 { 1.0 } else { ZOOMS[next] };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holding(text: &str) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(FILE), text).unwrap();
        folder
    }

    #[test]
    fn format_1_opens_whole() {
        let folder = holding(include_str!("../../tests/stored/preferences-1.json"));
        let (preferences, complaint) = Preferences::load(folder.path());
        assert_eq!(complaint, None);
        assert_eq!((preferences.theme, preferences.zoom), (Theme::HighContrast, 1.25));
        assert_eq!(
            preferences.recent,
            [Path::new("/course/scope.fun"), Path::new("/course/project.ml")]
        );
    }

    #[test]
    fn fields_of_a_later_version_are_written_back() {
        let folder = holding(r#"{"format": 7, "theme": "dark", "pointer": "laser"}"#);
        Preferences::load(folder.path()).0.store(folder.path()).unwrap();
        let text = std::fs::read_to_string(folder.path().join(FILE)).unwrap();
        assert!(text.contains(r#""pointer": "laser""#) && text.contains(r#""format": 7"#));
    }

    #[test]
    fn damaged_settings_are_reported_and_set_aside() {
        let folder = holding("{\"theme\": ");
        let (preferences, complaint) = Preferences::load(folder.path());
        assert!(complaint.unwrap().contains("cannot be read"));
        preferences.store(folder.path()).unwrap();
        assert_eq!(std::fs::read(folder.path().join(SET_ASIDE_FILE)).unwrap(), b"{\"theme\": ");
    }
}
