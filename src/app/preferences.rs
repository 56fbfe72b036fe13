//! What is remembered from one start to the next. Every later version must still read it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::scene::Theme;

const KEY: &str = "preferences";
/// Where a stored text that cannot be read is put, rather than being written over.
const SET_ASIDE_KEY: &str = "unreadable-preferences";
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
    #[serde(skip)]
    unreadable: Option<String>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            format: FORMAT,
            theme: Theme::default(),
            zoom: 1.0,
            recent: Vec::new(),
            unknown: serde_json::Map::new(),
            unreadable: None,
        }
    }
}

impl Preferences {
    /// With a message for the user where the stored ones cannot be read.
    pub fn load(storage: Option<&dyn eframe::Storage>) -> (Self, Option<String>) {
        let Some(text) = storage.and_then(|storage| storage.get_string(KEY)) else {
            return (Self::default(), None);
        };
        match serde_json::from_str::<Self>(&text) {
            Ok(read) => {
                (Self { zoom: read.zoom.clamp(ZOOMS[0], ZOOMS[ZOOMS.len() - 1]), ..read }, None)
            }
            Err(error) => (
                Self { unreadable: Some(text), ..Self::default() },
                Some(format!(
                    "The saved settings cannot be read ({error}), so the defaults are in use."
                )),
            ),
        }
    }

    pub fn store(&self, storage: &mut dyn eframe::Storage) {
        if let Some(text) = &self.unreadable {
            storage.set_string(SET_ASIDE_KEY, text.clone());
        }
        if let Ok(text) = serde_json::to_string(self) {
            storage.set_string(KEY, text);
        }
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
    use std::collections::HashMap;

    use super::*;

    struct Memory(HashMap<String, String>);

    impl eframe::Storage for Memory {
        fn get_string(&self, key: &str) -> Option<String> {
            self.0.get(key).cloned()
        }
        fn set_string(&mut self, key: &str, value: String) {
            self.0.insert(key.to_owned(), value);
        }
        fn remove_string(&mut self, key: &str) {
            self.0.remove(key);
        }
        fn flush(&mut self) {}
    }

    fn holding(text: &str) -> Memory {
        Memory(HashMap::from([("preferences".to_owned(), text.to_owned())]))
    }

    #[test]
    fn format_1_opens_whole() {
        let storage = holding(include_str!("../../tests/stored/preferences-1.json"));
        let (preferences, complaint) = Preferences::load(Some(&storage));
        assert_eq!(complaint, None);
        assert_eq!((preferences.theme, preferences.zoom), (Theme::HighContrast, 1.25));
        assert_eq!(
            preferences.recent,
            [Path::new("/course/scope.fun"), Path::new("/course/project.ml")]
        );
    }

    #[test]
    fn fields_of_a_later_version_are_written_back() {
        let mut storage = holding(r#"{"format": 7, "theme": "dark", "pointer": "laser"}"#);
        Preferences::load(Some(&storage)).0.store(&mut storage);
        assert!(
            storage.0[KEY].contains(r#""pointer":"laser""#)
                && storage.0[KEY].contains(r#""format":7"#)
        );
    }

    #[test]
    fn damaged_settings_are_reported_and_set_aside() {
        let mut storage = holding("{\"theme\": ");
        let (preferences, complaint) = Preferences::load(Some(&storage));
        assert!(complaint.unwrap().contains("cannot be read"));
        preferences.store(&mut storage);
        assert_eq!(storage.0[SET_ASIDE_KEY], "{\"theme\": ");
    }
}
