//! Labels, the statements that go to them, and exceptions. None of their words is reserved: a
//! program that declares one has only its own.

use std::collections::HashSet;

use super::parser::{Parsed, Parser};
use crate::frames::term::{Jump, JumpKeyword, Name, Term, TermId};
use crate::source::{Diagnostic, Span};

/// The labels that the reader has made up for a loop, once its body asks for them.
#[derive(Clone, Copy, Default)]
pub struct LoopLabels {
    after: Option<Name>,
    next_round: Option<Name>,
}

impl Parser<'_> {
    fn sees_word(&self, word: &str) -> bool {
        self.name_at(self.position) == Some(word) && !self.declared.contains(word)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let found = self.sees_word(word);
        self.position += usize::from(found);
        found
    }

    /// Whether a statement starts with one of this file's words, which could be taken for a type.
    pub fn sees_jump(&self) -> bool {
        let next = self.mark_at(self.position + 1);
        let is_used_as_a_name =
            next.is_some_and(|mark| mark.ends_with('=') || ["[", "++", "--"].contains(&mark));
        ["break", "continue", "goto"].iter().any(|word| self.sees_word(word))
            || (self.sees_word("try") && next == Some("{"))
            || (self.sees_word("throw") && !is_used_as_a_name)
    }

    /// Reads `name:`. Before a block, a name that no `goto` uses is only the block's title.
    pub fn label(&mut self) -> Parsed<Option<Vec<TermId>>> {
        let Some(spelling) = self
            .name_at(self.position)
            .filter(|_| self.mark_at(self.position + 1) == Some(":"))
            .map(str::to_owned)
        else {
            return Ok(None);
        };
        let (start, is_target) = (self.token().span, self.jump_targets.contains(&spelling));
        if !is_target && self.mark_at(self.position + 2) != Some("{") {
            return Ok(None);
        }
        self.position += 2;
        if !is_target {
            return Ok(Some(Vec::new()));
        }
        let jump = Jump { label: self.terms.name(&spelling), keyword: JumpKeyword::Goto };
        Ok(Some(vec![self.add(Term::Label(jump), start)?]))
    }

    /// One of the statements that [`Self::sees_jump`] sees, without its `;`.
    pub fn jump(&mut self) -> Parsed {
        let start = self.token().span;
        let jump = if self.eat_word("throw") {
            let value = self.expression()?;
            return self.add(Term::Raise(value), start);
        } else if self.eat_word("goto") {
            let spelling =
                self.name_at(self.position).ok_or_else(|| self.expected("a label"))?.to_owned();
            self.position += 1;
            Jump { label: self.terms.name(&spelling), keyword: JumpKeyword::Goto }
        } else {
            self.jump_in_loop(start)?
        };
        self.add(Term::Goto(jump), start)
    }

    fn jump_in_loop(&mut self, start: Span) -> Parsed<Jump> {
        let is_break = self.sees_word("break");
        self.position += 1;
        let Some(Some(labels)) = self.loops.last_mut() else {
            let word = if is_break { "break" } else { "continue" };
            return Err(Diagnostic::error(
                start,
                format!("this `{word}` is in no loop of its own function"),
            ));
        };
        let (label, stem, keyword) = match is_break {
            true => (&mut labels.after, "after_loop", JumpKeyword::Break),
            false => (&mut labels.next_round, "next_round", JumpKeyword::Continue),
        };
        Ok(Jump { label: *label.get_or_insert_with(|| self.terms.fresh_name(stem)), keyword })
    }

    /// A loop's body, with the label that its `continue` goes to.
    pub fn loop_body(&mut self) -> Parsed<(TermId, LoopLabels)> {
        self.loops.push(Some(LoopLabels::default()));
        let body = self.part()?;
        let labels = self.loops.pop().flatten().unwrap_or_default();
        Ok((self.labelled(body, labels.next_round, JumpKeyword::Continue)?, labels))
    }

    /// A whole loop, with the label that its `break` goes to.
    pub fn breakable(&mut self, whole: TermId, labels: LoopLabels) -> Parsed {
        self.labelled(whole, labels.after, JumpKeyword::Break)
    }

    fn labelled(&mut self, term: TermId, label: Option<Name>, keyword: JumpKeyword) -> Parsed {
        let Some(label) = label else { return Ok(term) };
        let label = self.terms.add(Term::Label(Jump { label, keyword }), self.previous())?;
        self.terms.add(Term::Sequence(vec![term, label]), self.previous())
    }

    /// What follows `try`.
    pub fn guarded(&mut self, start: Span) -> Parsed {
        let body = self.part()?;
        if !self.eat_word("catch") {
            return Err(self.expected("`catch`"));
        }
        let opening = self.token().span;
        let [(caught, _)] = self.parameters()?[..] else {
            return Err(Diagnostic::error(
                opening,
                "a handler names the one value that it catches, as in `catch (int e)`",
            ));
        };
        let handler = self.part()?;
        if self.sees_word("catch") || self.sees_word("finally") {
            return Err(Diagnostic::error(
                self.token().span,
                "a `try` has one `catch`, which takes every exception, and no `finally`",
            ));
        }
        self.add(Term::Try { body, caught, handler }, start)
    }

    pub fn check_labels(&self, statements: &[TermId]) -> Parsed<()> {
        let mut seen = HashSet::new();
        let is_repeat = |&&id: &&TermId| matches!(self.terms[id], Term::Label(jump) if !seen.insert(jump.label));
        statements.iter().find(is_repeat).map_or(Ok(()), |&id| {
            Err(Diagnostic::error(self.terms.span(id), "this block has that label already"))
        })
    }

    pub fn check_jumps(&self, program: TermId) -> Parsed<()> {
        let jumps = if self.jump_targets.is_empty() {
            Vec::new()
        } else {
            self.terms.outward_jumps(program)
        };
        jumps.first().map_or(Ok(()), |&(label, span)| {
            let message = format!(
                "no block around this has the label `{}`; a jump cannot enter a block",
                self.terms.spelling(label)
            );
            Err(Diagnostic::error(span, message))
        })
    }
}
