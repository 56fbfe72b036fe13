//! A sheet as SVG. Its text is text, in fonts that the file carries.

use base64::Engine;
use kurbo::{BezPath, PathEl, Point};
use skera::{Plan, SubsetFlags};
use write_fonts::read::FontRef;
use write_fonts::read::collections::IntSet;
use write_fonts::types::{NameId, Tag};

use crate::scene::{Colour, Face, Figure, Ink, Label, Letter, Sheet, Theme};

fn escaped(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_forbidden, "\u{fffd}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

fn path_data(path: &BezPath) -> String {
    let command = |letter: char, points: &[Point]| {
        let pairs = points.iter().map(|point| format!("{},{}", rounded(point.x), rounded(point.y)));
        format!("{letter}{}", pairs.collect::<Vec<_>>().join(" "))
    };
    let commands = path.iter().map(|element| match element {
        PathEl::MoveTo(to) => command('M', &[to]),
        PathEl::LineTo(to) => command('L', &[to]),
        PathEl::QuadTo(by, to) => command('Q', &[by, to]),
        PathEl::CurveTo(first, second, to) => command('C', &[first, second, to]),
        PathEl::ClosePath => command('Z', &[]),
    });
    commands.collect()
}

/// Some viewers ignore the fonts in a file. After ours come those nearest to them in width.
fn families(face: Face) -> (&'static str, &'static str, &'static str) {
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

fn font_face(face: Face, sheet: &Sheet) -> Option<String> {
    let letters = sheet.labels().flat_map(Label::letters);
    let own = letters.filter(|letter| letter.font.face == face && letter.glyph.is_some());
    let used: IntSet<u32> = own.map(|letter| letter.character.into()).collect();
    used.first()?;
    let data = subset(face, &used).unwrap_or_else(|| face.data().to_vec());
    let ((family, _, weight), data) =
        (families(face), base64::prelude::BASE64_STANDARD.encode(data));
    Some(format!(
        "@font-face {{ font-family: '{family}'; font-weight: {weight}; src: url(data:font/ttf;base64,{data}) }}\n"
    ))
}

/// A symbol may be missing from a stand-in font, so it is drawn, over a clear copy of itself.
fn is_drawn(letter: &Letter) -> bool {
    letter.glyph.is_some() && letter.character > 'ÿ' && !"…–—‘’“”".contains(letter.character)
}

fn text(label: &Label, colour: &str) -> String {
    let letters: Vec<_> = label.letters().collect();
    let Some(first) = letters.first() else { return String::new() };
    let spans =
        letters.chunk_by(|a, b| is_drawn(a) == is_drawn(b)).enumerate().map(|(index, run)| {
            let words = escaped(&run.iter().map(|letter| letter.character).collect::<String>());
            match (index, is_drawn(&run[0]), rounded(run[0].origin.x)) {
                (0, false, _) => words,
                (_, false, x) => format!(r#"<tspan x="{x}">{words}</tspan>"#),
                (_, true, x) => format!(r#"<tspan x="{x}" fill-opacity="0">{words}</tspan>"#),
            }
        });
    let (family, others, weight) = families(label.font.face);
    let (x, y, size) = (rounded(first.origin.x), rounded(first.origin.y), label.font.size);
    let mut text = format!(
        r#"<text x="{x}" y="{y}" font-family="'{family}', {others}" font-weight="{weight}" font-size="{size}" fill="{colour}" xml:space="preserve">{}</text>"#,
        spans.collect::<String>()
    );
    let symbols: String = letters
        .iter()
        .filter(|letter| is_drawn(letter))
        .map(|letter| path_data(&letter.outline()))
        .collect();
    text.extend((!symbols.is_empty()).then(|| format!(r#"<path d="{symbols}" fill="{colour}"/>"#)));
    text
}

pub fn write(sheet: &Sheet, theme: Theme) -> String {
    let colour = |ink: Ink| {
        let Colour([red, green, blue]) = theme.colour(ink);
        format!("#{red:02x}{green:02x}{blue:02x}")
    };
    let line = |path, width: f64, ink, more: &str| {
        format!(
            r#"<path d="{}" fill="none" stroke="{}" stroke-width="{width}"{more}/>"#,
            path_data(path),
            colour(ink)
        )
    };
    let (width, height) = sheet.size.into();
    let fonts: String = Face::ALL.into_iter().filter_map(|face| font_face(face, sheet)).collect();
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" stroke-linejoin="round">"#
        ),
        format!("<title>{}</title>", escaped(&sheet.description)),
        format!(
            "<style>\n{fonts}text {{ font-kerning: none; font-variant-ligatures: none; text-rendering: geometricPrecision }}\n</style>"
        ),
        format!(r#"<rect width="{width}" height="{height}" fill="{}"/>"#, colour(Ink::Stage)),
    ];
    for (figures, place) in sheet.layers.iter().filter(|(figures, _)| !figures.is_empty()) {
        let (x, y) = (rounded(place.translation.x), rounded(place.translation.y));
        lines.push(format!(r#"<g transform="translate({x} {y}) scale({})">"#, place.scale as f32));
        lines.extend(figures.iter().map(|figure| match figure {
            Figure::Fill { outline, ink } => {
                format!(r#"<path d="{}" fill="{}"/>"#, path_data(outline), colour(*ink))
            }
            Figure::Stroke { path, width, ink } => line(path, *width, *ink, ""),
            Figure::Glow { path, width, ink, opacity } => {
                line(path, *width, *ink, &format!(r#" stroke-opacity="{}""#, rounded(*opacity)))
            }
            Figure::Text(label) => text(label, &colour(label.ink)),
        }));
        lines.push("</g>".to_owned());
    }
    lines.join("\n") + "\n</svg>\n"
}
