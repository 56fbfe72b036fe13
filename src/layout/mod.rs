//! One layout for the window, the presentation and the slide: how a step's parts share a screen,
//! and each part as a drawing.
//!
//! Lengths are in units in which no text is smaller than [`SMALLEST_TEXT`]. The window draws a unit
//! as a point, and a presentation or a slide as [`presented_scale`] pixels.

mod areas;
#[cfg(test)]
pub mod audit;
pub mod chart;
mod listing;
pub mod panels;
pub mod plot;
pub mod slide;
pub mod stage;
pub mod table;
pub mod text;

pub use areas::{Areas, Needs, Shares};
use kurbo::Size;
pub use listing::Listing;

pub const SMALLEST_TEXT: f64 = 15.0;
/// A presented screen is at least this large, in units. At 1024×768 that makes the smallest text 18 px.
const PRESENTED: Size = Size::new(1024.0 / 1.2, 768.0 / 1.2);

pub fn presented_scale(screen: Size) -> f64 {
    (screen.width / PRESENTED.width).min(screen.height / PRESENTED.height)
}
