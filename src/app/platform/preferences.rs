//! The file that holds the preferences.

use std::path::Path;

use crate::app::model::preferences::{Preferences, ZOOMS};
use crate::source::{FileError, write_file};

const FILE: &str = "preferences.json";
/// Where a file that cannot be read is put, rather than being written over.
const SET_ASIDE_FILE: &str = "preferences.damaged";

impl Preferences {
    /// With a message for the user where the stored ones cannot be read.
    pub fn load(folder: &Path) -> (Self, Option<String>) {
        let (path, aside) = (folder.join(FILE), folder.join(SET_ASIDE_FILE));
        let read = std::fs::read(&path).map_err(|error| FileError::from(error).to_string());
        match read.and_then(|bytes| {
            serde_json::from_slice::<Self>(&bytes).map_err(|error| error.to_string())
        }) {
            Ok(mut read) => {
                read.zoom = read.zoom.clamp(ZOOMS[0], ZOOMS[ZOOMS.len() - 1]);
                (read, None)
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::model::preferences::Preferences;
    use crate::scene::Theme;

    fn holding(text: &str) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(FILE), text).unwrap();
        folder
    }

    #[test]
    fn format_1_opens_whole() {
        let folder = holding(include_str!("../../../tests/stored/preferences-1.json"));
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
