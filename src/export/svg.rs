//! A sheet as SVG. Its text is text, in fonts that the file carries.

use kurbo::{BezPath, PathEl, Point};

use super::letters::{self, Run};
use super::web_fonts::{WebFonts, families};
use crate::scene::{Colour, Figure, Ink, Label, Sheet, Theme};
use crate::source::printable;

pub fn escaped(text: &str) -> String {
    (printable(text).replace(['\n', '\t', '\u{fffe}', '\u{ffff}'], "\u{fffd}"))
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub fn colour(theme: Theme, ink: Ink) -> String {
    let Colour([red, green, blue]) = theme.colour(ink);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn rounded(number: f64) -> f64 {
    // Adding zero makes a negative zero plain.
    (number * 100.0).round() / 100.0 + 0.0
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

/// Writes figures as elements, and notes the characters that they use.
pub struct Figures<'a> {
    pub theme: Theme,
    pub fonts: &'a mut WebFonts,
}

impl Figures<'_> {
    /// What a viewer's own fonts might get wrong is drawn, over a clear copy of itself.
    fn text(&mut self, label: &Label) -> String {
        let (runs, colour) = (letters::runs(label), colour(self.theme, label.ink));
        runs.iter().for_each(|run| self.fonts.include(run));
        let Some(first) = runs.first() else { return String::new() };
        let is_drawn = |run: &Run| run.common_face().is_none();
        let spans = runs.iter().enumerate().map(|(index, run)| {
            let words = escaped(&run.text);
            match (index, is_drawn(run), rounded(run.origin.x)) {
                (0, false, _) => words,
                (_, false, x) => format!(r#"<tspan x="{x}">{words}</tspan>"#),
                (_, true, x) => format!(r#"<tspan x="{x}" fill-opacity="0">{words}</tspan>"#),
            }
        });
        let (family, others, weight) = families(label.font.face);
        let [x, y, size] = [first.origin.x, first.origin.y, label.font.size].map(rounded);
        let mut text = format!(
            r#"<text x="{x}" y="{y}" font-family="'{family}', {others}" font-weight="{weight}" font-size="{size}" fill="{colour}" xml:space="preserve">{}</text>"#,
            spans.collect::<String>()
        );
        let drawn: String =
            runs.iter().filter(|run| is_drawn(run)).map(|run| path_data(&run.outline())).collect();
        text.extend((!drawn.is_empty()).then(|| format!(r#"<path d="{drawn}" fill="{colour}"/>"#)));
        text
    }

    pub fn element(&mut self, figure: &Figure) -> String {
        let theme = self.theme;
        let line = |path, width: f64, ink, more: &str| {
            let (path, colour, width) = (path_data(path), colour(theme, ink), rounded(width));
            format!(
                r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{more}/>"#
            )
        };
        match figure {
            Figure::Fill { outline, ink } => {
                format!(r#"<path d="{}" fill="{}"/>"#, path_data(outline), colour(theme, *ink))
            }
            Figure::Stroke { path, width, ink } => line(path, *width, *ink, ""),
            Figure::Glow { path, width, ink, opacity } => {
                line(path, *width, *ink, &format!(r#" stroke-opacity="{}""#, rounded(*opacity)))
            }
            Figure::Text(label) => self.text(label),
        }
    }
}

pub fn write(sheet: &Sheet, theme: Theme) -> String {
    let (mut fonts, mut lines) = (WebFonts::default(), Vec::new());
    let mut writer = Figures { theme, fonts: &mut fonts };
    for (figures, place) in sheet.layers.iter().filter(|(figures, _)| !figures.is_empty()) {
        let (x, y) = (rounded(place.translation.x), rounded(place.translation.y));
        lines.push(format!(r#"<g transform="translate({x} {y}) scale({})">"#, place.scale as f32));
        lines.extend(figures.iter().map(|figure| writer.element(figure)));
        lines.push("</g>".to_owned());
    }
    let (width, height) = sheet.size.into();
    let opening = [
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" stroke-linejoin="round">"#
        ),
        format!("<title>{}</title>", escaped(&sheet.description)),
        format!("<style>\n{}</style>", fonts.style()),
        format!(
            r#"<rect width="{width}" height="{height}" fill="{}"/>"#,
            colour(theme, Ink::Stage)
        ),
    ];
    format!("{}\n{}\n</svg>\n", opening.join("\n"), lines.join("\n"))
}
