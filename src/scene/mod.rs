//! What to draw and where, for any machine and any surface.

#[cfg(test)]
mod audit;
mod font;
mod glyph;
mod graph;
mod paint;
mod prose;
mod table;
mod theme;
mod token;

pub use font::{Face, Font};
pub use glyph::Glyph;
pub use graph::{
    Emphasis, Handle, Key, Label, Legend, Link, LinkKind, Node, NodeKind, Patch, PatchKind, Scene,
    Segment, Switch, Token, TokenKind,
};
pub use paint::{Figure, Marks, legend_figures};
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
    pub parts: [&'static str; 3],
    /// What no step can pass, where that is known before the run.
    pub bound: Option<u64>,
}
