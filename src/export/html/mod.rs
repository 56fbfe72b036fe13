//! Steps as one web page that needs nothing else. It holds drawings, and a script that shows them.

mod drawings;
mod markup;
mod steps;

use std::io::Write;

use base64::Engine;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

use super::excerpt::PicturedExcerpt;
use super::svg::{colour, escaped};
use super::{Aspect, ExportError};
use crate::scene::{Ink, Prose, Theme};
use crate::source::grouped;
use crate::timeline::Monitor;

/// The page may load nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; font-src data:";

const COLOURS: [(&str, Ink); 9] = [
    ("stage", Ink::Stage),
    ("panel", Ink::Panel),
    ("card", Ink::Card),
    ("border", Ink::Border),
    ("text", Ink::Text),
    ("faint", Ink::Faint),
    ("mark", Ink::Mark),
    ("mark-tint", Ink::MarkTint),
    ("selection", Ink::Selection),
];

/// As JSON, compressed, in characters that cannot end the element that holds them.
fn packed(data: &impl Serialize) -> std::io::Result<String> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::best());
    packer.write_all(&serde_json::to_vec(data)?)?;
    Ok(base64::prelude::BASE64_STANDARD.encode(packer.finish()?))
}

fn bookmark_list(excerpts: &[PicturedExcerpt], theme: Theme) -> String {
    let items = excerpts.iter().filter(|excerpt| excerpt.run.is_some()).map(|excerpt| {
        let step = grouped(excerpt.sides[0].anchor);
        let note = markup::prose(&Prose::new(&excerpt.note), Ink::Text, theme);
        format!(
            r#"<li><button><small>step {step}</small> <span dir="auto">{note}</span></button></li>"#
        )
    });
    items.collect::<Vec<_>>().join("\n")
}

pub fn write(
    excerpts: &[PicturedExcerpt],
    aspect: &Aspect,
    theme: Theme,
    monitor: &Monitor,
) -> Result<Vec<u8>, ExportError> {
    let first = excerpts.first().and_then(|excerpt| excerpt.sides.first());
    let title = escaped(first.ok_or(ExportError::NoBookmarks)?.listing.source.file_name());
    let (lesson, fonts) = steps::Lesson::of(excerpts, aspect, theme, monitor);
    let lesson = packed(&lesson).map_err(|error| ExportError::Format(error.to_string()))?;
    let colours = COLOURS.map(|(name, ink)| format!("--{name}: {};", colour(theme, ink))).join(" ");
    let scheme = if theme == Theme::Light { "light" } else { "dark" };
    let page = format!(
        include_str!("page.html"),
        policy = POLICY,
        version = env!("CARGO_PKG_VERSION"),
        title = title,
        fonts = fonts.style(),
        colours = format_args!(":root {{ color-scheme: {scheme}; {colours} }}"),
        style = include_str!("page.css"),
        bookmarks = bookmark_list(excerpts, theme),
        lesson = lesson,
        script = include_str!("page.js"),
    );
    Ok(page.into_bytes())
}
