//! The fonts of the user's system, for characters that the built-in ones lack.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use fontdb::{Database, Style, Weight};
use skrifa::{FontRef, MetadataProvider};

static INSTALLED: LazyLock<Database> = LazyLock::new(|| {
    let mut installed = Database::new();
    installed.load_system_fonts();
    installed
});

#[derive(Clone, Copy, PartialEq)]
pub struct SystemFont(fontdb::ID);

impl SystemFont {
    /// The plainest one that has an outline for this character.
    pub fn having(character: char) -> Option<Self> {
        static FOUND: LazyLock<Mutex<HashMap<char, Option<SystemFont>>>> =
            LazyLock::new(Mutex::default);
        let draws_it = |font: &FontRef| {
            let glyph = font.charmap().map(character)?;
            // The outline of a coloured glyph is blank.
            font.outline_glyphs()
                .get(glyph)
                .filter(|_| font.color_glyphs().get(glyph).is_none())?;
            Some(())
        };
        let search = || {
            let mut faces: Vec<_> = INSTALLED.faces().collect();
            faces.sort_by_key(|face| {
                let weight = face.weight.0.abs_diff(Weight::NORMAL.0);
                (face.style != Style::Normal, weight, &face.post_script_name)
            });
            let mut fonts = faces.into_iter().map(|face| Self(face.id));
            fonts.find(|font| font.read(draws_it).flatten().is_some())
        };
        *FOUND
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(character)
            .or_insert_with(search)
    }

    /// `None` if its file can no longer be read.
    pub fn read<T>(self, reader: impl FnOnce(&FontRef) -> T) -> Option<T> {
        INSTALLED.with_face_data(self.0, |data, index| {
            FontRef::from_index(data, index).ok().map(|font| reader(&font))
        })?
    }
}
