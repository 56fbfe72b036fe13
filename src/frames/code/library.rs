//! Telling the library's code from the program's.
//!
//! The library is no part of the file, so all its terms have the span of the program's first
//! mention of it. That place must never be shown as theirs.

use crate::frames::code::{Address, Code, Op, ShapeId, ShapeKind};
use crate::frames::term::{Term, TermId, Terms};
use crate::source::Span;

/// What the library declares.
pub const FILTER: &str = "Filter";

impl Terms {
    /// `root` and all within it, in an order that depends on its shape alone.
    pub fn subterms(&self, root: TermId) -> Vec<TermId> {
        let (mut all, mut done) = (vec![root], 0);
        while let Some(&next) = all.get(done) {
            all.extend(self[next].children());
            done += 1;
        }
        all
    }

    pub fn is_library_function(&self, id: TermId) -> bool {
        matches!(self[id], Term::Function(_)) && self.library_span == Some(self.span(id))
    }
}

impl Code {
    /// `None` also where a setting has rewritten the library's function.
    fn span_in_library(&self, term: TermId) -> Option<Span> {
        let mut functions = self.shapes.iter().filter_map(|shape| Some(shape.routine()?.term));
        let function = functions.find(|&own| self.terms().is_library_function(own))?;
        let (own, spans) =
            (self.terms().subterms(function), &crate::frames::syntax::block::library().1);
        own.iter()
            .position(|&id| id == term)
            .filter(|_| own.len() == spans.len())
            .map(|position| spans[position])
    }

    /// The place of an instruction in the program, or else in the library's own text.
    pub fn shown_span(&self, address: Address) -> Option<Span> {
        self.span_of_instruction(address).or_else(|| {
            let conclusion = |&inner: &u32| self.judgements[inner as usize].conclusion;
            let mut terms = std::iter::successors(self.site(address).judgement, conclusion);
            let own =
                terms.find_map(|index| self.span_in_library(self.judgements[index as usize].term));
            // Otherwise it declares the library's function, or returns from it.
            own.or_else(|| crate::frames::syntax::block::library().1.first().copied())
        })
    }

    /// As [`Self::shown_span`], for a term that is near that instruction.
    pub fn shown_span_of_term(&self, term: TermId, address: Address) -> Option<Span> {
        match self.span_of_instruction(address) {
            Some(_) => Some(self.terms().extent(term)).filter(|span| span.len() > 0),
            None => self.span_in_library(term),
        }
    }

    /// Whether no block of the program is around this one.
    pub fn is_outermost_block(&self, shape: ShapeId) -> bool {
        let around = self.shape(shape).parent.shape;
        around == ShapeId::TOP_LEVEL || self.declares_library(around)
    }

    fn is_within_library(&self, mut shape: ShapeId) -> bool {
        while shape != ShapeId::TOP_LEVEL {
            if let ShapeKind::Function(routine) = self.shape(shape).kind {
                return self.terms().is_library_function(routine.term);
            }
            shape = self.shape(shape).parent.shape;
        }
        false
    }

    fn declares_library(&self, shape: ShapeId) -> bool {
        self.terms().library_span.is_some()
            && matches!(self.shape(shape).names[..], [only] if self.terms().spelling(only) == FILTER)
    }

    /// Where the program has this block, function or argument, if it does.
    pub fn span_of_shape(&self, shape: ShapeId) -> Option<Span> {
        let span = self.shape(shape).span;
        let is_library = self.declares_library(shape)
            || (self.terms().library_span == Some(span) && self.is_within_library(shape));
        (shape != ShapeId::TOP_LEVEL && !is_library).then_some(span)
    }

    /// Where the program has this instruction; `None` for one of the library.
    pub fn span_of_instruction(&self, address: Address) -> Option<Span> {
        let site = self.site(address);
        let is_library = self.terms().library_span == Some(site.span)
            && (matches!(self.ops[address as usize], Op::DeclareFunctions(_))
                || self.is_within_library(site.surroundings.shape));
        (!is_library).then_some(site.span)
    }
}
