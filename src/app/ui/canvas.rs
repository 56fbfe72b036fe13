//! Drawing a scene's figures with egui.

use egui::{Align2, Painter, Pos2, Sense, Shape, Stroke, Ui, vec2};
use kurbo::{BezPath, PathEl, Point, TranslateScale};

use crate::app::ui::style::{colour, font};
use crate::scene::{Face, Figure, Ink, Theme};

/// In points on the screen.
const FLATNESS: f64 = 0.15;
const SMALLEST_TEXT: f32 = 2.5;

pub fn position(point: Point) -> Pos2 {
    Pos2::new(point.x as f32, point.y as f32)
}

pub fn point(position: Pos2) -> Point {
    Point::new(position.x.into(), position.y.into())
}

pub fn rect(area: egui::Rect) -> kurbo::Rect {
    kurbo::Rect::from_points(point(area.min), point(area.max))
}

pub fn area(rect: kurbo::Rect) -> egui::Rect {
    egui::Rect::from_min_max(position(rect.origin()), position(Point::new(rect.x1, rect.y1)))
}

pub fn paint(painter: &Painter, figures: &[Figure], to_screen: TranslateScale, theme: Theme) {
    painter.extend(shapes(painter, figures, to_screen, theme));
}

/// Each piece of a path as corners on the screen, and whether it is closed.
fn polylines(path: &BezPath, to_screen: TranslateScale) -> Vec<(Vec<Pos2>, bool)> {
    let mut lines: Vec<(Vec<Pos2>, bool)> = Vec::new();
    kurbo::flatten(path, FLATNESS / to_screen.scale, |element| match (element, lines.last_mut()) {
        (PathEl::MoveTo(start), _) => lines.push((vec![position(to_screen * start)], false)),
        (PathEl::LineTo(next), Some((corners, _))) => corners.push(position(to_screen * next)),
        (PathEl::ClosePath, Some((_, closed))) => *closed = true,
        _ => {}
    });
    // egui draws spikes where two corners coincide.
    for (corners, closed) in &mut lines {
        corners.dedup_by(|a, b| a.distance(*b) < 0.05);
        if *closed && corners.len() > 1 && corners[0].distance(corners[corners.len() - 1]) < 0.05 {
            corners.pop();
        }
    }
    lines
}

/// Text is laid out at its size on the screen, so it is sharp at any scale.
pub fn shapes(
    painter: &Painter,
    figures: &[Figure],
    to_screen: TranslateScale,
    theme: Theme,
) -> Vec<Shape> {
    let scaled = |length: f64| (length * to_screen.scale) as f32;
    let strokes = |path, stroke: Stroke| {
        let line = move |(corners, closed)| {
            if closed { Shape::closed_line(corners, stroke) } else { Shape::line(corners, stroke) }
        };
        polylines(path, to_screen).into_iter().map(line)
    };
    let mut shapes = Vec::new();
    for figure in figures {
        match figure {
            Figure::Fill { outline, ink } => {
                let area = |(corners, _)| {
                    Shape::convex_polygon(corners, colour(theme, *ink), Stroke::NONE)
                };
                shapes.extend(polylines(outline, to_screen).into_iter().map(area));
            }
            Figure::Stroke { path, width, ink } => {
                shapes.extend(strokes(path, Stroke::new(scaled(*width), colour(theme, *ink))))
            }
            Figure::Glow { path, width, ink, opacity } => {
                shapes.extend(strokes(
                    path,
                    Stroke::new(
                        scaled(*width),
                        colour(theme, *ink).gamma_multiply(*opacity as f32),
                    ),
                ));
            }
            Figure::Text(label) if scaled(label.font.size) >= SMALLEST_TEXT => {
                let (font, ink) =
                    (font(label.font.face, scaled(label.font.size)), colour(theme, label.ink));
                let galley = painter.layout_no_wrap(label.text.clone(), font, ink);
                let anchor = position(to_screen * Point::new(label.area.x0, label.area.center().y));
                shapes.push(Shape::galley(
                    Align2::LEFT_CENTER.anchor_size(anchor, galley.size()).min,
                    galley,
                    ink,
                ));
            }
            Figure::Text(_) => {}
        }
    }
    shapes
}

/// A specimen of this width, and what it means.
pub fn legend_entry(
    ui: &mut Ui,
    meaning: &str,
    width: f32,
    theme: Theme,
    specimen: impl FnOnce(kurbo::Rect) -> Vec<Figure>,
) {
    let ink = colour(theme, Ink::Faint);
    let text = ui.painter().layout_no_wrap(meaning.to_owned(), font(Face::Sans, 13.0), ink);
    let (area, _) = ui.allocate_exact_size(vec2(width + 4.0 + text.size().x, 18.0), Sense::hover());
    let figures = specimen(rect(area.with_max_x(area.min.x + width).shrink(2.0)));
    ui.painter().extend(shapes(ui.painter(), &figures, TranslateScale::default(), theme));
    ui.painter().galley(
        Align2::RIGHT_CENTER.align_size_within_rect(text.size(), area).min,
        text,
        ink,
    );
}
