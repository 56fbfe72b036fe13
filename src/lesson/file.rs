//! A lesson as TOML text.

use std::path::Path;

use serde::Deserialize;

use super::{Fingerprint, Lesson};
use crate::source::{FileError, LARGEST_FILE, Source, Span, has_extension, read_text, write_file};

pub const EXTENSION: &str = "lucido";
pub const FORMAT: u32 = 2;

#[derive(Debug, thiserror::Error)]
pub enum LessonError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(
        "it is a lesson in format {0}, from a newer Lucido; this one reads up to format {FORMAT}"
    )]
    Newer(u64),
    #[error("it is damaged or no lesson: line {line}, column {column}: {cause}")]
    Damaged { line: u32, column: u32, cause: String },
    #[error("the settings `{flags}` have no meaning: {reason}")]
    Meaningless { flags: String, reason: &'static str },
    #[error(transparent)]
    Unwritable(#[from] toml::ser::Error),
}

/// Read first and alone, since a newer format may differ in everything else.
#[derive(Deserialize)]
struct Version {
    format: std::num::NonZeroU64,
}

impl Lesson {
    pub fn is_named_by(path: &Path) -> bool {
        has_extension(path, EXTENSION)
    }

    pub fn open(path: &Path) -> Result<Self, LessonError> {
        Self::read(&read_text(std::fs::File::open(path).map_err(FileError::from)?)?.0)
    }

    pub fn read(text: &str) -> Result<Self, LessonError> {
        let damaged = |error: toml::de::Error| {
            let start = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
            let place = Source::new("", text).position(Span::new(start, start));
            LessonError::Damaged {
                line: place.line,
                column: place.column,
                cause: error.message().trim().to_owned(),
            }
        };
        let format = toml::from_str::<Version>(text).map_err(damaged)?.format.get();
        if format > FORMAT.into() {
            return Err(LessonError::Newer(format));
        }
        let mut lesson: Self = toml::from_str(text).map_err(damaged)?;
        for spot in lesson.bookmarks.0.iter().map(|mark| &mark.at).chain([&lesson.view]) {
            let other = spot.compare.as_ref().map(|other| {
                (other.program.as_ref().map_or(lesson.language, |own| own.language), &other.at)
            });
            for (language, spot) in [(lesson.language, spot)].into_iter().chain(other) {
                if let Some(reason) = language.conflict(&spot.settings) {
                    return Err(LessonError::Meaningless { flags: spot.settings.flags(), reason });
                }
            }
        }
        let now = Fingerprint::of(&lesson.program, &lesson.options());
        lesson.bookmarks.0.iter_mut().for_each(|mark| _ = mark.fingerprint.get_or_insert(now));
        lesson.migrate();
        Ok(lesson)
    }

    pub fn text(&self) -> Result<String, LessonError> {
        Ok(toml::to_string(self)?)
    }

    pub fn save(&self, path: &Path) -> Result<(), LessonError> {
        let text = self.text()?;
        if text.len() > LARGEST_FILE {
            return Err(FileError::TooLarge(LARGEST_FILE).into());
        }
        Ok(write_file(path, text.as_bytes())?)
    }
}

/// Settings are stored as their flags, which every later version must accept anyway.
pub mod flags {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::language::{Settings, flag_error};

    pub fn serialize<S: Serializer>(settings: &Settings, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&settings.flags())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Settings, D::Error> {
        Settings::from_flags(&String::deserialize(deserializer)?)
            .map_err(|error| D::Error::custom(flag_error(&error)))
    }
}
