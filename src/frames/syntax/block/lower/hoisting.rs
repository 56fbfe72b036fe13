//! JavaScript gives a `var` to its whole function, and Block gives it to its block. A use that can
//! tell the two apart gets a warning.

use super::super::tree::TypeId;
use super::loops::Frame;
use super::{Bound, Lowerer};
use crate::source::{Diagnostic, Span};

/// A name, the place of its function's heading, and the block of any variable of that function that
/// it hides. JavaScript has one variable for the two.
pub type Hoisting<'a> = (&'a str, Option<u32>, Option<u32>);

/// A `var` of an inner block.
#[derive(Clone, Copy)]
pub struct Hoisted {
    declaration: Span,
    is_in_loop: bool,
}

impl<'a> Lowerer<'_, 'a> {
    /// For a `var` that is about to be bound.
    pub(super) fn note_hoisted(&mut self, name: &'a str, declaration: Span) {
        let around = self.enclosing.last();
        if self.blocks == around.map_or(0, |own| own.block) {
            return;
        }
        let is_same = |own: &&Bound| {
            own.functions == self.enclosing.len()
                && own.block < self.blocks
                && own.meaning.type_id() == TypeId::UNKNOWN
        };
        let mut frames = self.frames.iter().rev().take_while(|own| !matches!(own, Frame::Function));
        let hoisted =
            Hoisted { declaration, is_in_loop: frames.any(|own| matches!(own, Frame::Loop(..))) };
        let function = around.map(|own| own.heading.span.start);
        for hides in [None, self.bound(name).filter(is_same).map(|own| own.block)] {
            self.found.hoisted.entry((name, function, hides)).or_insert(hoisted);
        }
    }

    /// Warns once for each `var`, at the first use that JavaScript would take for it.
    pub(super) fn check_hoisting(&mut self, name: &'a str, used: Span) {
        if self.known.hoisted.is_empty() {
            return;
        }
        let (bound, innermost) = (self.bound(name), self.enclosing.len());
        let meant = (bound.map_or(0, |own| own.functions)..=innermost).rev().find_map(|depth| {
            let function = self.enclosing[..depth].last().map(|own| own.heading.span.start);
            let hides = bound.filter(|own| own.functions == depth).map(|own| own.block);
            let own = *self.known.hoisted.get(&(name, function, hides))?;
            // Until the inner one is set, the one that it hides has the same value in both.
            let is_too_early = hides.is_some()
                && depth == innermost
                && used.start < own.declaration.start
                && !own.is_in_loop;
            (!is_too_early).then_some(own)
        });
        if let Some(own) = meant.filter(|own| self.warned_of.insert(own.declaration.start)) {
            let message = format!(
                "in JavaScript this `{name}` would be the `var` of an inner block; here a `var` \
                 ends with its block"
            );
            let warning = Diagnostic::warning(used, message);
            self.diagnostics.push(warning.with_related(own.declaration, "declared here"));
        }
    }
}
