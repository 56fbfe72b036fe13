//! What to draw and where, for any machine and any surface.

#[cfg(test)]
mod audit;
mod chart;
mod font;
mod glyph;
mod graph;
mod paint;
mod prose;
mod table;
mod theme;
mod token;

pub use chart::{Chart, Curve, CurveStyle, tick_text, ticks};
pub use font::{Face, Font, Letter};
pub use glyph::Glyph;
pub use graph::{
    Emphasis, Handle, Key, Label, Legend, Link, LinkKind, Node, NodeKind, Patch, PatchKind, Scene,
    Segment, Switch, Token, TokenKind,
};
pub use paint::{Figure, Marks, fill, legend_figures, stroke};
pub use prose::Prose;
pub use table::{Row, RowState, Table};
pub use theme::{Colour, Ink, Theme};

use crate::source::Span;

/// Everything that is shown of one step.
#[derive(Clone, Debug)]
pub struct Picture {
    pub scene: Scene,
    pub story: Story,
    pub tables: Vec<Table>,
    /// Who holds the space, if that was asked.
    pub holders: Vec<Table>,
}

impl Picture {
    pub fn new(scene: Scene, story: Story, tables: Vec<Table>) -> Self {
        Self { scene, story, tables, holders: Vec::new() }
    }
}

/// One step in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Story {
    pub sentence: Prose,
    /// The source that the step carried out.
    pub span: Option<Span>,
    /// Whether the step is the error that ended the run.
    pub failed: bool,
}

/// How to read a machine's [`Space`](crate::timeline::Space).
#[derive(Clone, Copy, Debug)]
pub struct SpaceScale {
    /// In the singular.
    pub unit: &'static str,
    pub parts: [&'static str; 4],
    /// The part that is IntML's working memory. The others are then its token.
    pub working_part: Option<usize>,
    /// What the token cannot pass, where that is known before the run.
    pub bound: Option<u64>,
}

impl SpaceScale {
    pub const INKS: [Ink; 4] = [Ink::Blue, Ink::Purple, Ink::Brown, Ink::Green];
}
