//! What part of a scene the stage shows. The scale holds through a run, and the view moves only
//! when the action would leave it.

use kurbo::{Point, Rect, Size, TranslateScale, Vec2};

const MARGIN: f64 = 14.0;
const LARGEST_SCALE: f64 = 1.6;
/// A tall scene is scrolled rather than shrunk below this.
const READABLE_SCALE: f64 = 0.92;
/// How much of such a scene a large stage shows at once.
const SCROLLED_HEIGHT: f64 = 620.0;
const SMALLEST_SCALE: f64 = 0.6;
/// Each distinct scale fills the glyph cache anew, so resizing goes by notches.
const SCALE_NOTCH: f64 = 1.0 / 32.0;
/// The share of the remaining way that a move covers in a second, as an exponent.
const EAGERNESS: f64 = 16.0;

#[derive(Default)]
pub struct Camera {
    /// Everything that this run is known to need room for.
    extent: Option<Rect>,
    /// The point of the scene at the stage's top left corner, now and once the move is over.
    corner: Option<Point>,
    goal: Point,
    moved_by_hand: bool,
}

/// The start of a view of `length` along one axis: as near `start` as showing `wanted` allows.
fn showing(start: f64, length: f64, (low, high): (f64, f64)) -> f64 {
    start.max(high - length).min(low)
}

impl Camera {
    pub fn expect(&mut self, bounds: Rect) {
        *self = Self { extent: Some(bounds), ..Self::default() };
    }

    pub fn follow(&mut self) {
        self.moved_by_hand = false;
    }

    /// In units of the scene.
    pub fn drag(&mut self, by: Vec2) {
        self.goal -= by;
        self.corner = Some(self.goal);
        self.moved_by_hand = true;
    }

    pub fn is_moving(&self) -> bool {
        self.corner != Some(self.goal)
    }

    /// From the scene to the screen. `zoom` is undone when fitting, or the fit would cancel it.
    pub fn aim(
        &mut self,
        bounds: Rect,
        focus: &[Rect],
        stage: Rect,
        zoom: f64,
        seconds: f64,
    ) -> TranslateScale {
        let extent = *self.extent.insert(self.extent.map_or(bounds, |known| known.union(bounds)));
        let extent = extent.inflate(MARGIN, MARGIN);
        let room = stage.size() * zoom;
        let tall = match room.height / extent.height() {
            whole if whole >= READABLE_SCALE => whole,
            _ => READABLE_SCALE.max(room.height / SCROLLED_HEIGHT),
        };
        let fit = tall.min(room.width / extent.width());
        let scale = (fit.clamp(SMALLEST_SCALE, LARGEST_SCALE) / SCALE_NOTCH).floor() * SCALE_NOTCH;
        let view = stage.size() / scale;
        self.goal = self.goal_for(extent, bounds.inflate(MARGIN, MARGIN), focus, view);
        let corner =
            self.corner.unwrap_or(self.goal).lerp(self.goal, 1.0 - (-EAGERNESS * seconds).exp());
        let corner = if corner.distance(self.goal) < 0.5 { self.goal } else { corner };
        self.corner = Some(corner);
        TranslateScale::new(stage.origin().to_vec2() - corner.to_vec2() * scale, scale)
    }

    fn goal_for(&self, extent: Rect, bounds: Rect, focus: &[Rect], view: Size) -> Point {
        let Point { mut x, mut y } = self.goal;
        if !self.moved_by_hand {
            // The least important first, so that the most important has the last word.
            for area in focus.iter().rev() {
                x = showing(x, view.width, (area.x0 - 3.0 * MARGIN, area.x1 + 3.0 * MARGIN));
                y = showing(y, view.height, (area.y0 - MARGIN, area.y1 + MARGIN));
            }
        }
        let spare = view.width - extent.width();
        let lowest = focus.iter().fold(bounds.y1, |lowest, area| lowest.max(area.y1 + MARGIN));
        Point {
            x: if spare >= 0.0 {
                extent.x0 - spare / 2.0
            } else {
                x.clamp(extent.x0, extent.x0 - spare)
            },
            y: if view.height >= extent.height() {
                extent.y0
            } else {
                y.min(lowest - view.height).max(extent.y0)
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STAGE: Rect = Rect::new(100.0, 50.0, 900.0, 650.0);

    fn column(height: f64) -> (Rect, [Rect; 1]) {
        (Rect::new(0.0, 0.0, 400.0, height), [Rect::new(0.0, height - 100.0, 400.0, height)])
    }

    #[test]
    fn a_run_that_fits_is_watched_without_any_move() {
        let mut camera = Camera::default();
        camera.expect(column(500.0).0);
        let views = [100.0, 500.0, 200.0]
            .map(column)
            .map(|(bounds, focus)| camera.aim(bounds, &focus, STAGE, 1.0, 9.0));
        assert!(
            views.iter().all(
                |view| (view.scale, view.translation) == (views[0].scale, views[0].translation)
            )
        );
    }

    #[test]
    fn the_action_of_a_tall_scene_stays_in_view_at_a_readable_size() {
        let mut camera = Camera::default();
        for (bounds, focus) in [300.0, 5000.0, 900.0, 100.0].map(column) {
            let view = camera.aim(bounds, &focus, STAGE, 1.0, 9.0);
            assert!(STAGE.contains_rect(view * focus[0]) && view.scale > 0.9, "{bounds:?}");
        }
    }
}
