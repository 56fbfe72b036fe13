//! What is remembered from one start to the next. Every later version must still read it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::language::Language;
use crate::layout::Shares;
use crate::scene::{PanelChoice, Theme};

const FORMAT: u32 = 1;
const MOST_RECENT: usize = 8;
pub const ZOOMS: [f32; 9] = [0.7, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    format: u32,
    pub theme: Theme,
    pub zoom: f32,
    pub has_motion: bool,
    pub shares: Shares,
    /// The one that was last chosen for a program in each language.
    pub panels: BTreeMap<Language, PanelChoice>,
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
            has_motion: true,
            shares: Shares::default(),
            panels: BTreeMap::new(),
            recent: Vec::new(),
            unknown: serde_json::Map::new(),
        }
    }
}

impl Preferences {
    pub fn remember(&mut self, path: &Path) {
        // JSON cannot hold a path that is not Unicode, and one such would block all saving.
        if path.to_str().is_some() {
            self.recent.retain(|earlier| earlier != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(MOST_RECENT);
        }
    }

    pub fn remember_panel(&mut self, language: Language, choice: &PanelChoice) {
        self.panels.insert(language, choice.clone());
        self.panels.retain(|_, choice| choice.panel.is_some());
    }

    pub fn change_zoom(&mut self, notches: i8) {
        let now = ZOOMS.partition_point(|&zoom| zoom < self.zoom);
        let next = now.saturating_add_signed(notches.into()).min(ZOOMS.len() - 1);
        self.zoom = if notches == 0 { 1.0 } else { ZOOMS[next] };
    }
}
