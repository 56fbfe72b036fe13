//! A sheet as PNG.

use kurbo::BezPath;
use tiny_skia::{Color, FillRule, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};

use super::ExportError;
use super::letters::{self, Run};
use super::paths::rebuilt;
use crate::scene::{Colour, Figure, Ink, Sheet, Theme};

/// Pixels to a unit, unless that would pass one of the limits.
const DENSITY: f64 = 2.0;
const MOST_PIXELS: f64 = 48e6;
const LONGEST_SIDE: f64 = 16_000.0;

pub fn write(sheet: &Sheet, theme: Theme) -> Result<Vec<u8>, ExportError> {
    let density = DENSITY
        .min((MOST_PIXELS / sheet.size.area()).sqrt())
        .min(LONGEST_SIDE / sheet.size.max_side());
    let size = (sheet.size * density).ceil();
    let mut pixmap = Pixmap::new(size.width as u32, size.height as u32)
        .ok_or_else(|| ExportError::Format("the picture is empty".to_owned()))?;
    let colour = |ink, opacity: f64| {
        let Colour([red, green, blue]) = theme.colour(ink);
        Color::from_rgba8(red, green, blue, (opacity * 255.0) as u8)
    };
    pixmap.fill(colour(Ink::Stage, 1.0));
    for (figures, place) in &sheet.layers {
        let [scale, x, y] = [place.scale, place.translation.x, place.translation.y]
            .map(|number| (number * density) as f32);
        let transform = Transform::from_row(scale, 0.0, 0.0, scale, x, y);
        let mut draw = |outline: &BezPath, width: Option<f64>, ink, opacity| {
            let Some(path) = rebuilt!(outline, PathBuilder::new()) else { return };
            let mut paint = Paint::default();
            paint.set_color(colour(ink, opacity));
            match width.map(|width| Stroke {
                width: width as f32,
                line_join: LineJoin::Round,
                ..Stroke::default()
            }) {
                Some(stroke) => pixmap.stroke_path(&path, &paint, &stroke, transform, None),
                None => pixmap.fill_path(&path, &paint, FillRule::Winding, transform, None),
            }
        };
        for figure in figures {
            match figure {
                Figure::Fill { outline, ink } => draw(outline, None, *ink, 1.0),
                Figure::Stroke { path, width, ink } => draw(path, Some(*width), *ink, 1.0),
                Figure::Glow { path, width, ink, opacity } => {
                    draw(path, Some(*width), *ink, *opacity)
                }
                Figure::Text(label) => draw(
                    &letters::runs(label).iter().flat_map(Run::outline).collect(),
                    None,
                    label.ink,
                    1.0,
                ),
            }
        }
    }
    pixmap.encode_png().map_err(|error| ExportError::Format(error.to_string()))
}
