//! What to draw and where, for any machine and any surface.

#[cfg(test)]
mod audit;
mod chart;
mod diagram;
mod drawing;
mod font;
mod glyph;
mod graph;
mod motion;
mod network;
mod paint;
mod panel;
mod prose;
mod reference;
mod table;
mod theme;
mod token;

use std::sync::Arc;

pub use chart::{Chart, Curve, CurveStyle, tick_text, ticks};
pub use diagram::{Diagram, Folding};
pub use drawing::{Drawing, Sheet};
pub use font::{Face, Font};
pub use glyph::Glyph;
pub use graph::{
    Emphasis, Handle, Key, Label, Legend, Link, LinkKind, Node, NodeKind, Patch, PatchKind, Scene,
    Segment, Switch, Token, TokenKind,
};
pub use motion::Journey;
pub use network::{Network, Places};
pub use paint::{Figure, Marks, fill, legend_figures, stroke};
pub use panel::{PanelChoice, PanelId, Placement};
pub(crate) use prose::say;
pub use prose::{Phrase, Prose};
pub use reference::{Anchor, Mention, Placed, Reference, Tone};
pub use table::{Row, RowState, Table};
pub use theme::{Colour, Ink, Theme};

use crate::source::{Source, Span, TokenClass};

/// Everything that is shown of one step.
#[derive(Clone, Debug)]
pub struct Picture {
    pub scene: Diagram,
    pub story: Story,
    pub tables: Vec<Table>,
    /// The panels that are made only when asked for, each with the key that toggles it.
    pub on_demand: Vec<(PanelId, Key)>,
    /// Who holds the space, if that was asked.
    pub holders: Vec<Table>,
}

impl Picture {
    pub fn new(scene: impl Into<Diagram>, story: Story, tables: Vec<Table>) -> Self {
        Self { scene: scene.into(), story, tables, on_demand: Vec::new(), holders: Vec::new() }
    }
}

/// One step in words.
#[derive(Clone, Debug, Default)]
pub struct Story {
    pub sentence: Prose,
    /// The part of the program that the step carried out.
    pub span: Option<Span>,
    /// The function or entry that it is in.
    pub around: Option<Span>,
    /// For a step inside the library. The sentence then refers to that text.
    pub library: Option<LibraryCode>,
    /// Whether the step is the error that ended the run.
    pub failed: bool,
}

#[derive(Clone, Debug)]
pub struct LibraryCode {
    pub source: Arc<Source>,
    pub tokens: Vec<(Span, TokenClass)>,
    /// What the step carried out.
    pub span: Span,
}

impl Story {
    pub fn ink(&self) -> Ink {
        if self.failed { Ink::Error } else { Ink::Text }
    }

    /// The source that the sentence names, or else all that the step carried out. The place of
    /// an error is always marked.
    pub fn marked_source(&self) -> impl Iterator<Item = (Span, Tone)> {
        let named = || {
            self.sentence.mentions().filter_map(|mention| match mention.reference {
                Reference::Source(span) => Some((span, mention.tone)),
                _ => None,
            })
        };
        let own = self.library.as_ref().map(|library| library.span).or(self.span);
        let tone = if self.failed { Tone::Contrast } else { Tone::Action };
        let is_told = |own: &Span| {
            named().any(|(span, _)| !self.failed || (span.start < own.end && own.start < span.end))
        };
        named().chain(own.filter(|own| !is_told(own)).map(|span| (span, tone)))
    }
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
