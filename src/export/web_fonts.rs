//! The built-in faces for a style sheet, cut down to the characters that a file uses.

use base64::Engine;
use skera::{Plan, SubsetFlags};
use write_fonts::read::FontRef;
use write_fonts::read::collections::IntSet;
use write_fonts::types::{NameId, Tag};

use super::letters::Run;
use crate::scene::Face;

#[derive(Default)]
pub struct WebFonts {
    used: [IntSet<u32>; Face::ALL.len()],
}

/// Its family, those nearest to it in width for viewers that ignore a file's fonts, and its weight.
pub fn families(face: Face) -> (&'static str, &'static str, &'static str) {
    let weight = if matches!(face, Face::SansBold | Face::MonoBold) { "bold" } else { "normal" };
    match face {
        Face::Sans | Face::SansBold => ("DejaVu Sans", "Verdana, sans-serif", weight),
        Face::Mono | Face::MonoBold => {
            ("DejaVu Sans Mono", "Menlo, 'Courier New', monospace", weight)
        }
    }
}

/// The face with these characters only, and with its name and copyright.
fn subset(face: Face, characters: &IntSet<u32>) -> Option<Vec<u8>> {
    let (font, none) = (FontRef::new(face.data()).ok()?, IntSet::empty());
    let unused =
        [b"GDEF", b"GPOS", b"GSUB", b"MATH", b"FFTM", b"kern"].into_iter().map(Tag::new).collect();
    let names = (0..=6).map(NameId::new).collect();
    let flags = SubsetFlags::SUBSET_FLAGS_NO_HINTING | SubsetFlags::SUBSET_FLAGS_NOTDEF_OUTLINE;
    let plan = Plan::new(
        &IntSet::empty(),
        characters,
        &font,
        flags,
        &unused,
        &none,
        &none,
        &names,
        &IntSet::all(),
    );
    skera::subset_font(&font, &plan).ok()
}

impl WebFonts {
    pub fn include(&mut self, run: &Run) {
        if let Some(face) = run.common_face() {
            self.used[face as usize].extend(run.text.chars().map(u32::from));
        }
    }

    /// The fonts, and the rule that keeps text as wide as it was measured.
    pub fn style(&self) -> String {
        let in_use = Face::ALL.into_iter().zip(&self.used).filter(|(_, used)| !used.is_empty());
        let rules = in_use.map(|(face, used)| {
            let data = subset(face, used).unwrap_or_else(|| face.data().to_vec());
            let ((family, _, weight), data) =
                (families(face), base64::prelude::BASE64_STANDARD.encode(data));
            format!(
                "@font-face {{ font-family: '{family}'; font-weight: {weight}; src: url(data:font/ttf;base64,{data}) }}\n"
            )
        });
        rules.collect::<String>()
            + "text { font-kerning: none; font-variant-ligatures: none; text-rendering: geometricPrecision }\n"
    }
}
