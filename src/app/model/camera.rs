//! What part of a scene the stage shows. The view moves only when the action would leave it, and
//! the scale holds through a run, but for a step that reaches too far.

use kurbo::{Point, Rect, Size, TranslateScale, Vec2};

use crate::layout::stage::SCALE_NOTCH;
use crate::scene::Scene;

const MARGIN: f64 = 14.0;
const LARGEST_SCALE: f64 = 1.6;
/// A tall scene is scrolled rather than shrunk below this.
const READABLE_SCALE: f64 = 0.92;
const PRESENTED_SCALE: f64 = 1.05;
/// How much of such a scene a large stage shows at once.
const SCROLLED_HEIGHT: f64 = 620.0;
/// A scene is shrunk this far to spare it from being scrolled sideways.
const NARROWEST_SCALE: f64 = 0.75;
/// Of the usual scale: how far it gives way to a step that must be seen at once.
const SMALLEST_SHARE: f64 = 0.65;
const MAGNIFICATIONS: (f64, f64) = (0.1, 4.0);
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
    /// What the user has asked to see, until the next step.
    wanted: Option<Rect>,
    /// As a power of e, so that none is the default.
    magnification: f64,
    /// However small that makes it.
    pub shows_all: bool,
    /// How much larger than usual a presentation's type is.
    pub enlargement: Option<f64>,
}

/// The start of a view of `length` along one axis: as near `start` as showing `wanted` allows.
fn showing(start: f64, length: f64, (low, high): (f64, f64)) -> f64 {
    start.max(high - length).min(low)
}

impl Camera {
    pub fn expect(&mut self, bounds: Rect) {
        *self = Self { extent: Some(bounds), corner: None, moved_by_hand: false, ..*self };
    }

    pub fn follow(&mut self) {
        (self.moved_by_hand, self.wanted) = (false, None);
    }

    pub fn look_at(&mut self, area: Rect) {
        (self.moved_by_hand, self.wanted) = (false, Some(area));
    }

    /// In units of the scene.
    pub fn drag(&mut self, by: Vec2) {
        self.goal -= by;
        self.corner = Some(self.goal);
        self.moved_by_hand = true;
    }

    pub fn magnify(&mut self, factor: f64) {
        self.magnification =
            (self.magnification + factor.ln()).clamp(MAGNIFICATIONS.0.ln(), MAGNIFICATIONS.1.ln());
        self.shows_all = false;
    }

    pub fn toggle_fit(&mut self) {
        let shows_all = !self.shows_all && self.magnification == 0.0;
        (self.shows_all, self.magnification, self.corner) = (shows_all, 0.0, None);
    }

    /// What the scene covers at any step so far.
    pub fn extent(&self, scene: &Scene) -> Rect {
        self.extent.map_or(scene.bounds(), |known| known.union(scene.bounds()))
    }

    /// Whether the user has left the view to the program, so that a picture may be folded to fit.
    pub fn is_left_alone(&self) -> bool {
        !self.shows_all && !self.moved_by_hand && self.wanted.is_none() && self.magnification == 0.0
    }

    /// Gives two cameras one scale. `shared` is the magnification that they last had in common.
    pub fn couple(&mut self, other: &mut Self, shared: &mut f64) {
        let leader = if self.magnification == *shared { &*other } else { &*self };
        let (magnification, shows_all) = (leader.magnification, leader.shows_all);
        let extent = self.extent.into_iter().chain(other.extent).reduce(|a, b| a.union(b));
        for camera in [self, other] {
            (camera.magnification, camera.shows_all, camera.extent) =
                (magnification, shows_all, extent);
        }
        *shared = magnification;
    }

    pub fn is_moving(&self) -> bool {
        self.corner != Some(self.goal)
    }

    /// From the scene to the screen. `zoom` is undone when fitting, or the fit would cancel it.
    pub fn aim(&mut self, scene: &Scene, stage: Rect, zoom: f64, seconds: f64) -> TranslateScale {
        let extent = *self.extent.insert(self.extent(scene));
        let extent = extent.inflate(MARGIN, MARGIN);
        let usual = self.scale(extent.size(), stage.size(), zoom);
        let fitting = |area: Rect| stage.height() / (area.height() + 2.0 * MARGIN);
        let is_possible =
            |&area: &Rect| fitting(area) >= usual * SMALLEST_SHARE && self.magnification <= 0.0;
        let together = scene.together.filter(is_possible);
        let scale = together.map_or(usual, |area| {
            usual
                .min((fitting(area) / SCALE_NOTCH).floor() * SCALE_NOTCH)
                .max(usual * SMALLEST_SHARE)
        });
        self.goal = self.goal_for(extent, scene, together, stage.size() / scale);
        let corner =
            self.corner.unwrap_or(self.goal).lerp(self.goal, 1.0 - (-EAGERNESS * seconds).exp());
        let corner = if corner.distance(self.goal) < 0.5 { self.goal } else { corner };
        self.corner = Some(corner);
        TranslateScale::new(stage.origin().to_vec2() - corner.to_vec2() * scale, scale)
    }

    fn scale(&self, extent: Size, stage: Size, zoom: f64) -> f64 {
        let (wide, tall) = (stage.width / extent.width, stage.height / extent.height);
        let (readable, largest) = self.enlargement.map_or((READABLE_SCALE, LARGEST_SCALE), |by| {
            (PRESENTED_SCALE * by, LARGEST_SCALE * by)
        });
        if self.shows_all {
            return wide.min(tall).clamp(1e-3, largest);
        }
        let (wide, tall, scrolled) =
            (wide * zoom, tall * zoom, readable.max(stage.height * zoom / SCROLLED_HEIGHT));
        let fit = if tall >= readable { tall } else { scrolled }
            .min(if wide >= NARROWEST_SCALE * readable / READABLE_SCALE { wide } else { readable });
        (fit.min(largest) * self.magnification.exp() / SCALE_NOTCH).floor().max(1.0) * SCALE_NOTCH
    }

    fn goal_for(&self, extent: Rect, scene: &Scene, together: Option<Rect>, view: Size) -> Point {
        let Point { mut x, mut y } = self.goal;
        if !self.moved_by_hand {
            // The least important first, so that the most important has the last word.
            for area in scene.focus.iter().rev() {
                x = showing(x, view.width, (area.x0 - 3.0 * MARGIN, area.x1 + 3.0 * MARGIN));
                y = showing(y, view.height, (area.y0 - MARGIN, area.y1 + MARGIN));
            }
            y = together
                .map_or(y, |area| showing(y, view.height, (area.y0 - MARGIN, area.y1 + MARGIN)));
        }
        if let Some(area) =
            self.wanted.filter(|_| !self.moved_by_hand).map(|area| area.inflate(MARGIN, MARGIN))
        {
            (x, y) = (
                showing(x, view.width, (area.x0, area.x1)),
                showing(y, view.height, (area.y0, area.y1)),
            );
        }
        let spare = view - extent.size();
        let lowest =
            scene.focus.iter().fold(scene.bounds().y1, |lowest, area| lowest.max(area.y1)) + MARGIN;
        Point {
            x: if spare.width >= 0.0 {
                extent.x0 - spare.width / 2.0
            } else {
                x.clamp(extent.x0, extent.x0 - spare.width)
            },
            y: match spare.height {
                ..0.0 => y.min(lowest - view.height).max(extent.y0),
                spare if scene.is_centred => extent.y0 - spare / 2.0,
                _ => extent.y0,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Key, Node, NodeKind};

    const STAGE: Rect = Rect::new(100.0, 50.0, 900.0, 650.0);

    fn column(height: f64) -> Scene {
        let mut scene = Scene {
            focus: vec![Rect::new(0.0, height - 100.0, 400.0, height)],
            ..Scene::default()
        };
        scene.graph.add_node(Node::new(Key(0), NodeKind::Card, Rect::new(0.0, 0.0, 400.0, height)));
        scene
    }

    #[test]
    fn a_run_that_fits_is_watched_without_any_move() {
        let mut camera = Camera::default();
        camera.expect(column(500.0).bounds());
        let views =
            [100.0, 500.0, 200.0].map(|height| camera.aim(&column(height), STAGE, 1.0, 9.0));
        assert!(
            views.iter().all(
                |view| (view.scale, view.translation) == (views[0].scale, views[0].translation)
            )
        );
    }

    #[test]
    fn the_action_of_a_tall_scene_stays_in_view_at_a_readable_size() {
        let mut camera = Camera::default();
        for scene in [300.0, 5000.0, 900.0, 100.0].map(column) {
            let view = camera.aim(&scene, STAGE, 1.0, 9.0);
            assert!(STAGE.contains_rect(view * scene.focus[0]) && view.scale > 0.9);
        }
    }

    #[test]
    fn both_ends_of_a_long_look_up_are_shown() {
        let together = Rect::new(0.0, 1300.0, 400.0, 2000.0);
        let scene = Scene { together: Some(together), ..column(2000.0) };
        assert!(STAGE.contains_rect(Camera::default().aim(&scene, STAGE, 1.0, 9.0) * together));
    }

    #[test]
    fn fitting_shows_all_of_a_tall_scene() {
        let (mut camera, scene) = (Camera::default(), column(5000.0));
        camera.toggle_fit();
        assert!(STAGE.contains_rect(camera.aim(&scene, STAGE, 1.5, 9.0) * scene.bounds()));
    }
}
