//! Telling the library's code from the program's.
//!
//! Block's library is no part of the file, so all its terms have the span of the program's first
//! mention of it. That place must never be shown as theirs. OCaml's is an [`OtherText`].

use crate::frames::code::{Address, Code, Op, ShapeId, ShapeKind};
use crate::frames::term::program::{FILTER, OtherText};
use crate::frames::term::{Term, TermId, Terms};
use crate::source::Span;

impl Terms {
    pub fn is_library_function(&self, id: TermId) -> bool {
        matches!(self[id], Term::Function(_))
            && (self.library_span == Some(self.span(id))
                || self.span(id).start >= OtherText::LIBRARY_BASE)
    }
}

impl Code {
    /// `None` also where a setting has rewritten the library's function.
    fn span_in_library(&self, term: TermId) -> Option<Span> {
        if let Some((_, span)) = self.program.elsewhere(self.terms().span(term)) {
            return Some(span);
        }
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
        let elsewhere = || Some(self.program.elsewhere(self.site(address).span)?.1);
        self.span_of_instruction(address).or_else(elsewhere).or_else(|| {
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

    /// Whether an instruction is in OCaml's library.
    pub fn is_in_library(&self, address: Address) -> bool {
        self.site(address).span.start >= OtherText::LIBRARY_BASE
    }

    /// How many of the top level's first cells are that library's.
    pub fn library_cells(&self) -> u32 {
        let of_library = self.phrases.iter().take_while(|own| self.is_in_library(own.halt));
        of_library.last().map_or(0, |last| last.declared)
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
        let is_library = span.start >= OtherText::FIRST_BASE
            || self.declares_library(shape)
            || (self.terms().library_span == Some(span) && self.is_within_library(shape));
        (shape != ShapeId::TOP_LEVEL && !is_library).then_some(span)
    }

    /// Where the program has this instruction; `None` for one of the library.
    pub fn span_of_instruction(&self, address: Address) -> Option<Span> {
        let site = self.site(address);
        let is_library = self.terms().library_span == Some(site.span)
            && (matches!(self.ops[address as usize], Op::DeclareFunctions(_))
                || self.is_within_library(site.surroundings.shape));
        (!is_library && site.span.start < OtherText::FIRST_BASE).then_some(site.span)
    }
}
