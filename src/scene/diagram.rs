//! A scene that can be laid out again for less room, by folding what a step is not about.

use std::fmt::Debug;
use std::ops::Deref;
use std::sync::Arc;

use kurbo::Size;

use super::Scene;

pub trait Folding: Debug + Send + Sync {
    /// Below this, its text would have to be cut too much.
    fn least_width(&self) -> f64;
    /// It is larger than `room` only where even the least that must be shown is.
    fn fit(&self, room: Size) -> Scene;
}

/// Reads as the whole scene.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub whole: Scene,
    pub folding: Option<Arc<dyn Folding>>,
}

impl From<Scene> for Diagram {
    fn from(whole: Scene) -> Self {
        Self { whole, folding: None }
    }
}

impl Deref for Diagram {
    type Target = Scene;

    fn deref(&self) -> &Scene {
        &self.whole
    }
}
