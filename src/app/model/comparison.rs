//! A second run beside the first. One of them leads each move, and the other follows.

use crate::language::Language;
use crate::language::Search;
use std::sync::Arc;

use crate::app::model::document::Document;
use crate::app::model::workspace::Workspace;
use crate::language::{Extra, Scope};
use crate::launch::{Content, Start};
use crate::lesson::{OtherProgram, OtherRun};
use crate::scene::Prose;
use crate::timeline::Monitor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

pub struct Comparison {
    /// The left side is the app's own workspace.
    pub right: Workspace,
    /// Whether it has the left side's text, and follows that text's changes.
    pub is_twin: bool,
    pub leader: Side,
    /// The steps of the left and the right that go together.
    pub anchors: [u64; 2],
    /// Where the follower was last sent.
    pub sent: Option<u64>,
    /// Of the search for the first difference, while it runs.
    pub search: Option<Monitor>,
    pub verdict: Option<Prose>,
    /// Of the runs that the search and the verdict are about.
    pub generations: [u64; 2],
    /// The magnification that both stages have.
    pub magnification: f64,
}

impl Comparison {
    pub fn new(left: &Workspace, document: Document, start: Start) -> Self {
        let right = Workspace::new(document, start, left.limits, Arc::clone(&left.wake));
        Self {
            right,
            is_twin: false,
            leader: Side::Left,
            anchors: [0; 2],
            sent: None,
            search: None,
            verdict: None,
            generations: [0; 2],
            magnification: 0.0,
        }
    }

    /// The same program again, under the other scope, with or without tail calls, or with the other search where it has one.
    pub fn twin(left: &Workspace) -> Self {
        let mut start = left.as_start();
        if left.document.language == Language::OCaml {
            let settings = &mut start.options.frames;
            (settings.tail_calls, settings.no_tail_calls) = (false, !settings.no_tail_calls);
        } else if left.document.language.profile().extra == Extra::Settings {
            let other = if start.options.frames.scope == Scope::Static {
                Scope::Dynamic
            } else {
                Scope::Static
            };
            start.options.frames = start.options.frames.with_scope(other);
        }
        start.options.search = left.loaded.search().map(Search::other);
        Self::twin_at(left, start)
    }

    pub fn twin_at(left: &Workspace, start: Start) -> Self {
        let mut comparison =
            Self { is_twin: true, ..Self::new(left, left.document.clone(), start) };
        comparison.right.document.bookmarks.0.clear();
        comparison
    }

    pub fn stored(&self, left: &Workspace) -> OtherRun {
        let (right, document) = (&self.right, &self.right.document);
        let program = || OtherProgram {
            name: document.name().to_owned(),
            language: document.language,
            text: document.text.clone(),
        };
        OtherRun::new((!self.is_twin).then(program), right.spot(), [&left.options, &right.options])
    }

    /// `step` is the left side's, which goes with the stored one.
    pub fn restored(left: &Workspace, step: u64, stored: &OtherRun) -> Self {
        let document = match &stored.program {
            Some(own) => {
                Document::holding(own.name.clone(), Content::of_text(&own.text), own.language)
            }
            None => Document { bookmarks: Default::default(), ..left.document.clone() },
        };
        let fresh = Self::new(left, document, Start::at(&stored.at, stored.options(&left.options)));
        Self {
            is_twin: stored.program.is_none(),
            anchors: [step, stored.at.step],
            generations: [left.generation, fresh.right.generation],
            ..fresh
        }
    }

    pub fn side<'a>(&'a mut self, left: &'a mut Workspace, side: Side) -> &'a mut Workspace {
        if side == Side::Left { left } else { &mut self.right }
    }

    /// The side that has more steps to go, unless one is playing.
    pub fn longer(&self, left: &Workspace) -> Side {
        if left.is_playing() || self.right.is_playing() {
            return self.leader;
        }
        if self.right.length() + self.anchors[0] > left.length() + self.anchors[1] {
            Side::Right
        } else {
            Side::Left
        }
    }
}
