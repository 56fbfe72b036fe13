//! Fitting a machine's picture to the stage.

use kurbo::{Rect, Size, TranslateScale, Vec2};

use super::text::{self, LEGEND_LINE};
use crate::scene::{Diagram, Drawing, Folding, Picture, Scene};

const MARGIN: f64 = 7.0;
pub const LARGEST_SCALE: f64 = 1.5;
/// Each distinct scale fills a cache of glyphs anew.
pub const SCALE_NOTCH: f64 = 1.0 / 32.0;
/// A lower stage has no legend; one twice as high has two lines of it.
const ROOM_FOR_LEGEND: f64 = 300.0;

pub fn least_width(diagram: &Diagram) -> f64 {
    diagram.folding.as_ref().map_or(0.0, |folding| folding.least_width() + 2.0 * MARGIN)
}

/// The legend, which goes at the foot of `area`, and what it leaves to the scene.
pub fn legend(scene: &Scene, area: Rect) -> (Drawing, Rect) {
    let lines = ((area.height() / ROOM_FOR_LEGEND) as u32).min(2);
    let mut drawing = text::legend(&scene.legend, area.width() - 2.0 * MARGIN, lines);
    // Its room is the same whatever it lists, so that the scene keeps still.
    let height = f64::from(lines) * (LEGEND_LINE + 1.0);
    drawing.bounds.x0 = -MARGIN;
    (drawing, Rect { y1: area.y1 - height, ..area })
}

/// The scale for a run whose whole scene is at most `tallest`. It is above 1 only if all of it fits.
pub fn usual_scale(folding: &dyn Folding, tallest: f64, area: Rect) -> f64 {
    let room = area.inflate(-MARGIN, -MARGIN).size();
    let scale =
        (room.height / tallest).clamp(1.0, LARGEST_SCALE).min(room.width / folding.least_width());
    if scale >= 1.0 { (scale / SCALE_NOTCH).floor() * SCALE_NOTCH } else { scale.max(SCALE_NOTCH) }
}

/// Folded to fit at `scale`, and the way from it to `area`. It is shrunk only if folding is not enough.
pub fn folded(folding: &dyn Folding, area: Rect, scale: f64) -> (Scene, TranslateScale) {
    let area = area.inflate(-MARGIN, -MARGIN);
    let scene = folding.fit(Size::new(area.width() / scale, area.height() / scale));
    let extent = scene.extent.union(scene.bounds());
    let fit = (area.width() / extent.width()).min(area.height() / extent.height());
    let scale = if fit < scale - 1e-6 { fit.max(SCALE_NOTCH) } else { scale };
    let corner = area.origin() + Vec2::new((area.width() - extent.width() * scale) / 2.0, 0.0);
    (scene, TranslateScale::new(corner.to_vec2() - extent.origin().to_vec2() * scale, scale))
}

/// With its captions and its token, and the little that shadows and arrowheads reach beyond.
pub fn full_bounds(scene: &Scene) -> Rect {
    let captions = scene.graph.edge_weights().filter_map(|link| Some(link.caption.as_ref()?.area));
    let others = captions.chain(scene.token.as_ref().map(|token| token.bounds()));
    others.fold(scene.bounds(), |bounds, area| bounds.union(area)).inflate(9.0, 9.0)
}

/// What the scenes of all these pictures cover.
pub fn extent<'a>(pictures: impl Iterator<Item = &'a Picture>) -> Rect {
    let bounds = pictures.map(|picture| full_bounds(&picture.scene));
    bounds.reduce(|a, b| a.union(b)).unwrap_or_default()
}

/// The way from `bounds` to `area` that shows all of it.
pub fn whole(scene: &Scene, bounds: Rect, area: Rect) -> TranslateScale {
    let scale =
        (area.width() / bounds.width()).min(area.height() / bounds.height()).min(LARGEST_SCALE);
    let spare = area.size() - bounds.size() * scale;
    let corner = area.origin()
        + (spare.width / 2.0, if scene.is_centred { spare.height / 2.0 } else { 0.0 });
    TranslateScale::new(corner.to_vec2() - bounds.origin().to_vec2() * scale, scale)
}
