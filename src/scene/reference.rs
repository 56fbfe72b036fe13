//! What a sentence can refer to, and where on a screen such a thing has been drawn.

use kurbo::{Rect, TranslateScale};

use super::{Ink, Key, PanelId};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reference {
    /// A record, a box of a circuit or a node of a tree.
    Node(Key),
    /// By its position in its record.
    Cell(Key, u32),
    /// By its position among those of the whole stack.
    Temporary(usize),
    /// What a record has just worked out, or what it ended with.
    Outcome(Key),
    /// A tuple of a relation, or the place where one is missing.
    Tuple(Key),
    /// Those that the step followed or made.
    Links,
    /// The rows of a panel that the step marked.
    Panel(PanelId),
    Source(Span),
}

/// The colour that a mention shares with its thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    /// What the step found, made or changed.
    Action,
    /// Where the step happened.
    Here,
    /// Another place that it reached.
    There,
    /// What it might have been taken for: a hidden name, a record passed by.
    Contrast,
}

impl Tone {
    /// For lines, and for the ground behind text.
    pub fn inks(self) -> (Ink, Ink) {
        match self {
            Self::Action => (Ink::Mark, Ink::MarkTint),
            Self::Here => (Ink::Blue, Ink::PrimaryTint),
            Self::There => (Ink::Purple, Ink::PurpleTint),
            Self::Contrast => (Ink::Error, Ink::ErrorTint),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    pub reference: Reference,
    pub tone: Tone,
}

impl Mention {
    pub fn of(reference: Reference) -> Self {
        let tone = if matches!(reference, Reference::Node(_)) { Tone::Here } else { Tone::Action };
        Self { reference, tone }
    }
}

/// The area that a thing takes in a drawing. One thing may have several.
#[derive(Clone, Debug)]
pub struct Anchor {
    pub reference: Reference,
    pub area: Rect,
    /// Of its smallest text, if it has any.
    pub text_size: Option<f64>,
}

impl Anchor {
    pub fn new(reference: Reference, area: Rect, text_size: f64) -> Self {
        Self { reference, area, text_size: Some(text_size) }
    }

    pub fn moved(&self, by: TranslateScale) -> Self {
        let text_size = self.text_size.map(|size| size * by.scale);
        Self { reference: self.reference.clone(), area: by * self.area, text_size }
    }
}

/// An anchor on a screen or a page, with the area that it was cut to there.
#[derive(Clone, Debug)]
pub struct Placed {
    pub anchor: Anchor,
    pub clip: Rect,
}
