//! The grammar of terms.

use std::collections::HashMap;

use super::{Kind, Mark, Parsed, Parser, Spelling};
use crate::intml::syntax::{Binder, BinderId, Node, Side, Term, TermId};
use crate::source::{Diagnostic, Span};

/// The argument of an `iter` that is not applied where it stands. No program can spell this name.
const START: &str = "the start";
const NO_PLAIN_LET: &str =
    ": with `=W` and `=U`, `let` only opens a box or a pair, so name a value by `(fun x -> …) t`";

impl Parser<'_> {
    pub(super) fn add(&mut self, term: Term, start: Span) -> TermId {
        self.syntax.terms.push(Node { term, span: self.since(start), origin: self.origin });
        TermId(self.syntax.terms.len() as u32 - 1)
    }

    fn add_binder(&mut self, name: Option<String>, span: Span) -> BinderId {
        self.syntax.binders.push(Binder { name, span, origin: self.origin });
        BinderId(self.syntax.binders.len() as u32 - 1)
    }

    fn binder(&mut self) -> Parsed<BinderId> {
        let (name, span) = self.name("a name")?;
        Ok(self.add_binder(Some(name).filter(|name| name != "_"), span))
    }

    fn two_binders(&mut self, opener: Span) -> Parsed<[BinderId; 2]> {
        let first = self.binder()?;
        self.expect(Mark::Comma, opener)?;
        let (binders, mut named) = ([first, self.binder()?], HashMap::new());
        binders.into_iter().for_each(|binder| self.warn_if_repeated(binder, &mut named));
        Ok(binders)
    }

    /// `named` has the binders before this one in the same construct.
    fn warn_if_repeated(&mut self, binder: BinderId, named: &mut HashMap<String, Span>) {
        if let Binder { name: Some(name), span, .. } = &self.syntax[binder]
            && let Some(first) = named.insert(name.clone(), *span)
        {
            let message = format!(
                "`{name}` is bound twice here, and the second hides the first: rename one, or write `_`"
            );
            self.warnings
                .push(Diagnostic::warning(*span, message).with_related(first, "the first"));
        }
    }

    /// A term that something encloses, and that may therefore end in `: type`.
    pub(super) fn annotated_term(&mut self) -> Parsed<TermId> {
        let (start, before_loop) = (self.here(), std::mem::take(&mut self.before_loop));
        let mut term = self.term()?;
        self.before_loop = before_loop;
        if self.eat(Mark::Colon) {
            let annotation = self.written_type(true)?;
            term = self.add(Term::Annotated(term, annotation), start);
        }
        Ok(term)
    }

    fn term(&mut self) -> Parsed<TermId> {
        self.nested(|parser| {
            let start = parser.here();
            let construct = match parser.peek() {
                Kind::Mark(Mark::Fun) => Self::function,
                Kind::Mark(Mark::Let) => Self::binding,
                Kind::Mark(Mark::If) => Self::conditional,
                Kind::Mark(Mark::Case) => Self::case,
                Kind::Mark(Mark::Copy) => Self::copy,
                Kind::Mark(Mark::Hack) => Self::hack,
                _ if parser.spelling == Spelling::Thesis && parser.at_word("iter") => {
                    Self::iterator
                }
                _ => return parser.sequence(),
            };
            parser.position += 1;
            let term = construct(parser, start)?;
            let term = parser.add(term, start);
            parser.sequence_after(term)
        })
    }

    fn sequence(&mut self) -> Parsed<TermId> {
        let start = self.here();
        let mut term = self.application()?;
        if self.at(Mark::Equal) {
            self.position += 1;
            let right = if self.at_atom() { self.application()? } else { self.term()? };
            term = self.add(Term::Equal([term, right]), start);
        }
        self.sequence_after(term)
    }

    fn sequence_after(&mut self, value: TermId) -> Parsed<TermId> {
        let ends_declaration = matches!(
            self.peek_at(1),
            Kind::End | Kind::Mark(Mark::LetW | Mark::LetU | Mark::Semicolon)
        );
        if self.spelling == Spelling::Thesis
            || ends_declaration
            || !self.eat(Mark::Semicolon)
            || self.at_declaration()
        {
            return Ok(value);
        }
        let start = self.syntax[value].span;
        let (binder, body) = (self.add_binder(None, start), self.term()?);
        Ok(self.add(Term::Let { binder, value, body }, start))
    }

    fn function(&mut self, start: Span) -> Parsed<Term> {
        self.parameters(start, &mut HashMap::new())
    }

    fn parameters(&mut self, start: Span, named: &mut HashMap<String, Span>) -> Parsed<Term> {
        let opener = self.here();
        let bracketed = self.eat(Mark::OpenParen);
        let binder = self.binder()?;
        self.warn_if_repeated(binder, named);
        let annotation = self.eat(Mark::Colon).then(|| self.written_type(bracketed)).transpose()?;
        if bracketed {
            self.expect(Mark::CloseParen, opener)?;
        }
        let body = if matches!(self.peek(), Kind::Name(_) | Kind::Mark(Mark::OpenParen)) {
            let next = self.here();
            let inner = self.nested(|parser| parser.parameters(start, named))?;
            self.add(inner, next)
        } else {
            self.expect(Mark::Arrow, start)?;
            self.term()?
        };
        Ok(Term::Fun { binder, annotation, body })
    }

    fn iterator(&mut self, start: Span) -> Parsed<Term> {
        let binder = self.binder()?;
        self.expect(Mark::Arrow, start)?;
        let body = self.term()?;
        let argument = self.add(Term::Name(START.to_owned()), start);
        let body = self.add(Term::Iterate { binder, start: argument, body }, start);
        Ok(Term::Fun {
            binder: self.add_binder(Some(START.to_owned()), start),
            annotation: None,
            body,
        })
    }

    fn binding(&mut self, start: Span) -> Parsed<Term> {
        let mut value = None;
        if self.spelling == Spelling::Thesis {
            let is_plain =
                matches!((self.peek(), self.peek_at(1)), (Kind::Name(_), Kind::Mark(Mark::Equal)));
            value = Some(self.annotated_term()?);
            if !self.at_word("be") {
                let mut error =
                    self.expected("`be`, as in `let t be [c] in` or `let t be <x,y> in`");
                if is_plain && self.at(Mark::In) {
                    error.message += NO_PLAIN_LET;
                }
                return Err(error.with_related(start, "for this `let`"));
            }
            self.position += 1;
        }
        let opener = self.here();
        let (binders, is_box) = if self.eat(Mark::OpenAngle) {
            let binders = self.two_binders(opener)?;
            self.expect(Mark::CloseAngle, opener)?;
            (binders.to_vec(), false)
        } else if self.eat(Mark::OpenBracket) {
            let binder = self.binder()?;
            self.expect(Mark::CloseBracket, opener)?;
            (vec![binder], true)
        } else if value.is_some() {
            let mut error = self.expected("`[c]` or `<x,y>`");
            if matches!(self.peek(), Kind::Name(_)) {
                error.message += NO_PLAIN_LET;
            }
            return Err(error);
        } else {
            (vec![self.binder()?], false)
        };
        let may_loop = binders.len() == 1 && !is_box;
        let value = match value {
            Some(value) => value,
            None => {
                self.expect(Mark::Equal, start)?;
                let outer = std::mem::replace(&mut self.before_loop, may_loop);
                let value = self.term()?;
                self.before_loop = outer;
                value
            }
        };
        let binder = binders[0];
        if may_loop && self.at_word("loop") {
            self.position += 1;
            return Ok(Term::Iterate { binder, start: value, body: self.term()? });
        }
        self.expect(Mark::In, start)?;
        let body = self.term()?;
        Ok(match binders[..] {
            [first, second] => Term::LetPair { binders: [first, second], value, body },
            _ if is_box => Term::LetBox { binder, value, body },
            _ => Term::Let { binder, value, body },
        })
    }

    fn conditional(&mut self, start: Span) -> Parsed<Term> {
        let scrutinee = self.annotated_term()?;
        self.expect(Mark::Then, start)?;
        let then = (self.add_binder(None, start), self.annotated_term()?);
        self.expect(Mark::Else, start)?;
        Ok(Term::Case { scrutinee, branches: [then, (self.add_binder(None, start), self.term()?)] })
    }

    fn case(&mut self, start: Span) -> Parsed<Term> {
        let scrutinee = self.annotated_term()?;
        self.expect(Mark::Of, start)?;
        self.eat(Mark::Bar);
        let right_first = self.at(Mark::Inr);
        let tags = if right_first { [Mark::Inr, Mark::Inl] } else { [Mark::Inl, Mark::Inr] };
        let first = self.branch(tags[0], start)?;
        self.expect(Mark::Bar, start)?;
        let second = self.branch(tags[1], start)?;
        Ok(Term::Case {
            scrutinee,
            branches: if right_first { [second, first] } else { [first, second] },
        })
    }

    fn branch(&mut self, tag: Mark, case: Span) -> Parsed<(BinderId, TermId)> {
        self.expect(tag, case)?;
        let opener = self.here();
        let bracketed = self.eat(Mark::OpenParen);
        let binder = if self.eat(Mark::OpenAngle) {
            self.expect(Mark::CloseAngle, opener)?;
            self.add_binder(None, opener)
        } else {
            self.binder()?
        };
        if bracketed {
            self.expect(Mark::CloseParen, opener)?;
        }
        self.expect(Mark::Arrow, case)?;
        Ok((binder, self.term()?))
    }

    fn copy(&mut self, start: Span) -> Parsed<Term> {
        let value = self.annotated_term()?;
        self.expect(Mark::As, start)?;
        let binders = self.two_binders(start)?;
        self.expect(Mark::In, start)?;
        Ok(Term::Copy { binders, value, body: self.term()? })
    }

    fn hack(&mut self, start: Span) -> Parsed<Term> {
        let function = self.annotated_term()?;
        self.expect(Mark::As, start)?;
        Ok(Term::Hack { function, annotation: self.written_type(false)? })
    }

    fn at_atom(&self) -> bool {
        use Mark::{Inl, Inr, OpenAngle, OpenBracket, OpenParen};
        match self.peek() {
            Kind::Name(_) => {
                let ends_value = self.spelling == Spelling::Thesis && self.at_word("be");
                !self.at_declaration() && !ends_value
            }
            other => matches!(other, Kind::Mark(Inl | Inr | OpenParen | OpenAngle | OpenBracket)),
        }
    }

    fn application(&mut self) -> Parsed<TermId> {
        let start = self.here();
        let mut term = self.atom()?;
        while self.at_atom() && !(self.before_loop && self.at_word("loop")) {
            self.deepen()?;
            let argument = self.atom()?;
            let applied = match self.syntax[term].term {
                Term::Fun { binder, body, .. }
                    if self.syntax.name(binder) == START
                        && let Term::Iterate { binder, body, .. } = self.syntax[body].term =>
                {
                    Term::Iterate { binder, start: argument, body }
                }
                _ => Term::Apply(term, argument),
            };
            term = self.add(applied, start);
        }
        Ok(term)
    }

    fn atom(&mut self) -> Parsed<TermId> {
        if !self.at_atom() {
            return Err(self.expected("a term"));
        }
        let (start, first) = (self.here(), self.peek().clone());
        self.position += 1;
        let term = match (first, self.peek().clone()) {
            (Kind::Name(name), Kind::Text(text)) if name == "print" => {
                self.position += 1;
                Term::Print(text)
            }
            (Kind::Name(name), Kind::Mark(Mark::Colon))
                if name == "min" && self.spelling == Spelling::Thesis =>
            {
                let least = self.add(Term::Name(name), start);
                self.position += 1;
                Term::Annotated(least, self.written_type(false)?)
            }
            (Kind::Name(name), _) => Term::Name(name),
            (Kind::Mark(Mark::Inl), _) => Term::Inject(Side::Left, self.nested(Self::atom)?),
            (Kind::Mark(Mark::Inr), _) => Term::Inject(Side::Right, self.nested(Self::atom)?),
            (Kind::Mark(Mark::OpenAngle), Kind::Mark(Mark::CloseAngle)) => {
                self.position += 1;
                Term::Unit
            }
            (Kind::Mark(Mark::OpenAngle), _) => {
                let left = self.annotated_term()?;
                self.expect(Mark::Comma, start)?;
                let right = self.annotated_term()?;
                self.expect(Mark::CloseAngle, start)?;
                Term::Pair([left, right])
            }
            (Kind::Mark(Mark::OpenBracket), _) => {
                let inner = self.annotated_term()?;
                self.expect(Mark::CloseBracket, start)?;
                Term::Box(inner)
            }
            _ => {
                let inner = self.annotated_term()?;
                self.expect(Mark::CloseParen, start)?;
                return Ok(inner);
            }
        };
        Ok(self.add(term, start))
    }
}
