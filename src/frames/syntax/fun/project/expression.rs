//! A walk over any OCaml expression that understands applications, tuples, lists and `let`.

use super::constructors::takes_no_argument;
use super::entries::{Origin, is_evaluator};
use super::{Item, Meaning, Reader, Refusal};
use crate::frames::syntax::fun::token::{Kind, Token, Word, integer};
use crate::frames::term::{Literal, Term};
use crate::source::{Diagnostic, Span, nesting, shortened};

const LONGEST_PATTERN: usize = 64;

/// What stands between two operands, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    Semicolon,
    Comma,
    Other,
    Cons,
}

/// Operands, each with the loosest joint before it.
type JoinedItems = Vec<(Option<Joint>, Item)>;

/// One `name = value` of a `let`.
struct Bound<'a> {
    name: Option<&'a str>,
    pattern: &'a [Token],
    value: Item,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Option<&'a Token> {
        self.rest.first()
    }

    fn bump(&mut self) {
        if let Some((token, rest)) = self.rest.split_first() {
            (self.last, self.rest) = (token.span, rest);
        }
    }

    fn eat(&mut self, word: Word) -> bool {
        let found = self.peek().is_some_and(|token| token.is(word));
        if found {
            self.bump();
        }
        found
    }

    fn here(&self) -> Span {
        self.peek().map_or(Span { start: self.last.end, end: self.last.end }, |token| token.span)
    }

    fn item(&self, meaning: Meaning, start: Span) -> Item {
        Item { meaning, span: Span { start: start.start, end: self.last.end.max(start.start) } }
    }

    pub(super) fn unexpected(&self, wanted: &str, found: Span, opener: Option<Span>) -> Refusal {
        let written = match shortened(&self.text[found.range()], 30) {
            nothing if nothing.is_empty() => "the end of the phrase".to_owned(),
            written => format!("`{written}`"),
        };
        let mut error = Diagnostic::error(found, format!("expected {wanted}, found {written}"));
        error.related.extend(opener.map(|span| (span, "for this bracket".to_owned())));
        Refusal::Stated(error)
    }

    /// Reads up to a closing bracket, `in`, `and` or the end of the phrase.
    pub(super) fn expression(&mut self) -> Item {
        let start = self.here();
        let run = self.run();
        let meaning = self.join(&run, Joint::Semicolon);
        self.item(meaning, start)
    }

    fn run(&mut self) -> JoinedItems {
        let (mut run, mut joint, mark) = (JoinedItems::new(), None, self.scope.mark());
        let mut has_patterns = false;
        while let Some(token) = self.peek() {
            let between = match token.word() {
                Some(word) if word.is_closer() || matches!(word, Word::In | Word::And) => break,
                Some(Word::Colon) if !self.rest.get(1).is_some_and(|next| next.is(Word::Equal)) => {
                    self.skip_type();
                    continue;
                }
                Some(Word::Semicolon) => Joint::Semicolon,
                Some(Word::Comma) => Joint::Comma,
                Some(Word::Cons) => Joint::Cons,
                Some(Word::Pipe)
                    if joint.is_none()
                        && let Some((before, piped)) = run.pop() =>
                {
                    self.bump();
                    run.push((before, self.nested(|reader| reader.application_to(Some(piped)))));
                    continue;
                }
                Some(Word::With | Word::Bar) if !self.in_function => {
                    let pattern = self
                        .rest
                        .iter()
                        .take(LONGEST_PATTERN)
                        .position(|token| token.is(Word::Arrow));
                    self.scope.bind_pattern(&self.rest[..pattern.unwrap_or(0)]);
                    has_patterns = true;
                    Joint::Other
                }
                word => {
                    let operand_due = run.is_empty() || joint.is_some();
                    let opens = matches!(word, Some(Word::Let | Word::Fun | Word::Function));
                    if opens || self.at_atom() || (operand_due && self.at_negative_number()) {
                        run.push((joint.take(), self.nested(Self::operand)));
                        continue;
                    }
                    Joint::Other
                }
            };
            self.bump();
            joint = Some(
                joint.map_or(between, |earlier: Joint| earlier.max(between).min(Joint::Other)),
            );
        }
        if has_patterns {
            self.scope.unwind(mark);
        }
        if joint.is_some_and(|dangling| dangling != Joint::Semicolon) {
            run.push((Some(Joint::Other), self.item(Meaning::unknown(&[]), self.here())));
        }
        run
    }

    /// Counts one level of nesting, and gives up on the phrase where there are too many.
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Item) -> Item {
        let start = self.here();
        if self.depth == nesting::DEEPEST {
            self.rest = &[];
            return Item { meaning: Meaning::Broken(nesting::too_deep(start)), span: start };
        }
        self.depth += 1;
        let item = nesting::descend(|| read(self));
        self.depth -= 1;
        item
    }

    fn cut(&mut self, run: &[(Option<Joint>, Item)], at: Joint) -> Vec<Item> {
        let tighter = if at == Joint::Semicolon { Joint::Comma } else { Joint::Other };
        let pieces = run.chunk_by(|_, (joint, _)| *joint != Some(at));
        let span = |piece: &[(_, Item)]| piece[0].1.span.to(piece[piece.len() - 1].1.span);
        pieces.map(|piece| Item { meaning: self.join(piece, tighter), span: span(piece) }).collect()
    }

    /// The meaning of a run in which nothing looser than `loosest` stands between operands.
    fn join(&mut self, run: &[(Option<Joint>, Item)], loosest: Joint) -> Meaning {
        if loosest < Joint::Other {
            return match self.cut(run, loosest) {
                mut only if only.len() == 1 => only.remove(0).meaning,
                parts if loosest == Joint::Comma => Meaning::collection(parts, Meaning::Tuple),
                parts => Meaning::unknown(&parts),
            };
        }
        let items: Vec<_> = run.iter().map(|(_, item)| item.clone()).collect();
        let prefixed = run.first().is_some_and(|(joint, _)| *joint >= Some(Joint::Other));
        match &items[..] {
            [only] if !prefixed => only.meaning.clone(),
            [pairs @ .., base]
                if !prefixed && run[1..].iter().all(|(j, _)| *j == Some(Joint::Cons)) =>
            {
                let base = self.environment_of(base);
                Meaning::Environment(self.bind_pairs(base, pairs))
            }
            _ => Meaning::unknown(&items),
        }
    }

    fn skip_type(&mut self) {
        self.bump();
        let mut open = 0_u32;
        while let Some(token) = self.peek() {
            match token.word() {
                Some(Word::OpenParen) => open += 1,
                Some(Word::CloseParen) if open > 0 => open -= 1,
                None | Some(Word::Arrow | Word::Star | Word::Dot) => {}
                Some(_) if open > 0 => {}
                Some(_) => return,
            }
            self.bump();
        }
    }

    fn at_atom(&self) -> bool {
        self.peek().is_some_and(|token| match token.kind {
            Kind::Word(word) => {
                word.closer().is_some() || matches!(word, Word::True | Word::False | Word::Bang)
            }
            Kind::ForeignSymbol | Kind::Unclosed(_) => false,
            _ => true,
        })
    }

    fn at_negative_number(&self) -> bool {
        matches!(self.rest, [sign, Token { kind: Kind::Int(_), .. }, ..]
            if sign.is(Word::Minus) || sign.is(Word::Negate))
    }

    fn operand(&mut self) -> Item {
        let start = self.here();
        if self.eat(Word::Let) {
            let meaning = self.definitions();
            return self.item(meaning, start);
        }
        if self.eat(Word::Fun) || self.eat(Word::Function) {
            return self.function_body();
        }
        self.application_to(None)
    }

    /// `piped` is what stands before `|>`, and so the last argument.
    fn application_to(&mut self, piped: Option<Item>) -> Item {
        let start = piped.as_ref().map_or(self.here(), |piped| piped.span);
        let name = self.module_path().1.first().and_then(|token| match &token.kind {
            Kind::Name(name) => Some(name.as_str()),
            _ => None,
        });
        let head = self.atom();
        let mut arguments = Vec::new();
        while self.at_atom() {
            arguments.push(self.atom());
        }
        if self.eat(Word::ApplyTo) {
            arguments.push(self.nested(Self::operand));
        }
        arguments.extend(piped);
        let span = start.to(self.last);
        if !arguments.is_empty() && !name.is_some_and(is_evaluator) {
            self.warn_of_indirect_evaluation(&head, &arguments);
        }
        let meaning = match name {
            _ if arguments.is_empty() => head.meaning,
            Some(name) if is_evaluator(name) => self.evaluation(&arguments, span),
            Some(name) => self.application(name, &arguments, span),
            None => match &head.meaning {
                // Nothing can follow a complete term: a comma is missing.
                Meaning::Term(Ok(_)) => {
                    Meaning::Term(Err(self.unexpected("`,` or `)`", arguments[0].span, None)))
                }
                Meaning::Term(_) | Meaning::Foreign(_) => head.meaning,
                _ => Meaning::unknown(&[&[head], &arguments[..]].concat()),
            },
        };
        Item { meaning, span }
    }

    fn function_body(&mut self) -> Item {
        let (start, before) = (self.here(), self.rest);
        let was_in_function = std::mem::replace(&mut self.in_function, true);
        self.run();
        self.in_function = was_in_function;
        // Only a function outside any other is ever asked, which keeps this scan linear.
        let body = if was_in_function { &[] } else { &before[..before.len() - self.rest.len()] };
        let mentions_text = body.iter().any(|token| matches!(token.kind, Kind::Text(_)));
        let evaluates =
            body.iter().any(|token| matches!(&token.kind, Kind::Name(name) if is_evaluator(name)));
        self.item(Meaning::Function { mentions_text, evaluates }, start)
    }

    /// The last module of a path such as `A.B.`, and the tokens after the path.
    fn module_path(&self) -> (Option<&'a str>, &'a [Token]) {
        let (mut module, mut rest) = (None, self.rest);
        while let [Token { kind: Kind::Constructor(name), .. }, dot, _, ..] = rest
            && dot.is(Word::Dot)
        {
            (module, rest) = (Some(name.as_str()), &rest[2..]);
        }
        (module, rest)
    }

    fn atom(&mut self) -> Item {
        let module;
        (module, self.rest) = self.module_path();
        let negative = self.at_negative_number();
        let start = self.here();
        if negative {
            self.bump();
        }
        let Some(token) = self.peek() else { return self.item(Meaning::unknown(&[]), start) };
        self.bump();
        let meaning = match &token.kind {
            Kind::Int(magnitude) => match integer(*magnitude, negative, start.to(token.span)) {
                Ok(number) => Meaning::Literal(Literal::Int(number)),
                Err(error) => Meaning::Broken(error),
            },
            Kind::Text(text) => Meaning::Literal(Literal::Text(text.clone())),
            Kind::Name(name) => self.scope.get(module, name).cloned().unwrap_or(Meaning::Undefined),
            Kind::Constructor(name) => {
                // The slides write `eval Let(…) env` and `Not Ebool true` without brackets.
                let has_argument =
                    !takes_no_argument(name) && (self.at_atom() || self.at_negative_number());
                let argument = has_argument.then(|| self.nested(Self::atom));
                self.construct(name, token.span, argument.as_ref(), start.to(self.last))
            }
            Kind::Word(word @ (Word::True | Word::False)) => {
                Meaning::Literal(Literal::Bool(*word == Word::True))
            }
            // What a reference holds depends on the assignments that have run.
            Kind::Word(Word::Bang) if self.at_atom() => {
                Meaning::unknown(&[self.nested(Self::atom)])
            }
            Kind::Word(word) => self.bracketed(*word, token.span),
            _ => Meaning::unknown(&[]),
        };
        self.item(meaning, start)
    }

    fn bracketed(&mut self, opener: Word, opened_at: Span) -> Meaning {
        let Some(closer) = opener.closer() else { return Meaning::unknown(&[]) };
        let run = self.run();
        let meaning = if opener == Word::OpenBracket {
            Meaning::collection(self.cut(&run, Joint::Semicolon), Meaning::List)
        } else {
            self.join(&run, Joint::Semicolon)
        };
        if self.eat(closer) {
            return meaning;
        }
        let wanted = format!("`{}`", closer.spelling());
        let refusal = self.unexpected(&wanted, self.here(), Some(opened_at));
        // An earlier fault inside the brackets is the one to report.
        match Meaning::unknown(&[Item { meaning, span: opened_at }]) {
            broken @ Meaning::Broken(_) => broken,
            _ => Meaning::Broken(refusal.into_diagnostic(false)),
        }
    }

    /// What follows `let`: local definitions and their body, or top-level definitions.
    fn definitions(&mut self) -> Meaning {
        self.eat(Word::Rec);
        let mut group = vec![self.definition()];
        while self.eat(Word::And) {
            group.push(self.definition());
        }
        let is_local = self.eat(Word::In) || self.depth > 1;
        let mark = self.scope.mark();
        for Bound { name, pattern, mut value } in group {
            if !is_local {
                self.finish_top_level(name, &mut value);
            }
            match name {
                Some(name) => self.scope.bind(name, value.meaning),
                None => self.scope.bind_pattern(pattern),
            }
        }
        if !is_local {
            return Meaning::unknown(&[]);
        }
        let body = self.expression();
        self.scope.unwind(mark);
        body.meaning
    }

    fn finish_top_level(&mut self, name: Option<&str>, value: &mut Item) {
        if let (Some(stray), Meaning::Term(Ok(_))) = (self.peek(), &value.meaning) {
            value.meaning =
                Meaning::Term(Err(self.unexpected("the end of the phrase", stray.span, None)));
        }
        match &mut value.meaning {
            Meaning::Literal(literal) => {
                if let Some(replacement) = name.and_then(|name| self.overrides.claim(name)) {
                    *literal = replacement;
                }
            }
            Meaning::Term(Ok(term)) if matches!(self.program.terms[*term], Term::Literal(_)) => {
                if let Some(replacement) = name.and_then(|name| self.overrides.claim(name)) {
                    *term = self
                        .program
                        .terms
                        .add(Term::Literal(replacement), value.span)
                        .unwrap_or(*term);
                }
            }
            Meaning::Broken(error) => {
                self.program.diagnostics.push(Diagnostic::warning(error.span, &error.message))
            }
            _ => {}
        }
        if self.is_term(&value.meaning) {
            self.add_term(name, value, if name.is_some() { Origin::Named } else { Origin::Bare });
        }
    }

    fn definition(&mut self) -> Bound<'a> {
        let (start, pattern) = (self.here(), self.rest);
        let mut atoms = 0;
        let mut has_comma = false;
        let was_in_function = std::mem::replace(&mut self.in_function, true);
        loop {
            if self.at_atom() {
                self.nested(Self::atom);
                atoms += 1;
            } else if self.eat(Word::Comma) {
                has_comma = true;
            } else if self.peek().is_some_and(|token| token.kind == Kind::ForeignSymbol) {
                self.bump();
            } else if self.peek().is_some_and(|token| token.is(Word::Colon)) {
                self.skip_type();
            } else {
                break;
            }
        }
        self.in_function = was_in_function;
        let pattern = &pattern[..pattern.len() - self.rest.len()];
        self.eat(Word::Equal);
        let name = match pattern {
            [Token { kind: Kind::Name(name), .. }, ..] if !has_comma => Some(name.as_str()),
            [open, Token { kind: Kind::Name(name), .. }, after, ..]
                if open.is(Word::OpenParen) && !after.is(Word::Comma) =>
            {
                Some(name.as_str())
            }
            _ => None,
        };
        let name = name.filter(|name| *name != "_");
        let first_candidate = self.candidates.len();
        let mut value =
            if atoms > 1 && !has_comma { self.function_body() } else { self.expression() };
        if let ([only], Some(name)) = (&mut self.candidates[first_candidate..], name) {
            only.bound_to.get_or_insert_with(|| name.to_owned());
        }
        value.span = start.to(value.span);
        Bound { name, pattern, value }
    }
}
