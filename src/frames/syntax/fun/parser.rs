//! The ML syntax, read straight into core terms.

use super::token::{
    Kind, Token, Word, doubtful_argument, integer, missing_terminator, uses_terminators,
};
use crate::frames::term::notation::Precedence;
use crate::frames::term::program::{Entry, Environment, Program, Runnable};
use crate::frames::term::{Binary, Binding, Function, Group, Literal, Name, Term, TermId, Unary};
use crate::source::{Diagnostic, Span, nesting, shortened};

type Parsed<T> = Result<T, Diagnostic>;

pub fn parse(text: &str, tokens: &[Token]) -> Parsed<Program> {
    // Going by lines lets an expression follow a definition without `;;`. Where that misreads
    // the file, OCaml's own rule still holds; the reading that got further has the better error.
    Parser::new(text, tokens, true).file().or_else(|by_lines| {
        Parser::new(text, tokens, false).file().map_err(|strict| {
            if strict.span.start > by_lines.span.start { strict } else { by_lines }
        })
    })
}

fn operator(word: Word) -> Option<Binary> {
    Some(match word {
        Word::OrElse => Binary::OrElse,
        Word::AndAlso => Binary::AndAlso,
        Word::Equal | Word::Identical => Binary::Equal,
        Word::NotEqual | Word::NotIdentical => Binary::NotEqual,
        Word::Less => Binary::Less,
        Word::LessOrEqual => Binary::LessOrEqual,
        Word::Greater => Binary::Greater,
        Word::GreaterOrEqual => Binary::GreaterOrEqual,
        Word::Caret => Binary::Concatenate,
        Word::Plus => Binary::Add,
        Word::Minus => Binary::Subtract,
        Word::Star => Binary::Multiply,
        Word::Slash => Binary::Divide,
        Word::Mod => Binary::Remainder,
        _ => return None,
    })
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    position: usize,
    program: Program,
    depth: u32,
    by_lines: bool,
    uses_terminators: bool,
    /// A line indented no more than this starts a new phrase, unless the file uses `;;` and the
    /// phrase can go on. `None` while a closing word is due.
    margin: Option<u32>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, tokens: &'a [Token], by_lines: bool) -> Self {
        let program = Program::default();
        Self {
            text,
            tokens,
            position: 0,
            program,
            depth: 0,
            by_lines,
            uses_terminators: uses_terminators(tokens),
            margin: None,
        }
    }

    fn peek(&self) -> &'a Token {
        self.peek_at(0)
    }

    fn peek_at(&self, ahead: usize) -> &'a Token {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn eat(&mut self, word: Word) -> bool {
        let found = self.peek().is(word);
        self.position += usize::from(found);
        found
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position - 1].span)
    }

    fn add(&mut self, term: Term, start: Span) -> Parsed<TermId> {
        let span = self.since(start);
        self.program.terms.add(term, span)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let token = self.peek();
        let written = shortened(&self.text[token.span.range()], 30);
        let found = match &token.kind {
            Kind::EndOfFile => "the end of the file".to_owned(),
            Kind::Constructor(_) => format!("`{written}` (a name starts with a small letter)"),
            Kind::Word(Word::Match | Word::With) => format!("`{written}` (Fun has no patterns)"),
            Kind::Word(Word::OpenBracket | Word::Cons) => format!("`{written}` (Fun has no lists)"),
            Kind::Word(Word::Comma) => {
                "`,` (Fun has no tuples: call a function as `f x y`)".to_owned()
            }
            Kind::ForeignOperand => format!("`{written}` (Fun has integers, booleans and strings)"),
            _ => format!("`{written}`"),
        };
        (token.lexical_error()).unwrap_or_else(|| {
            Diagnostic::error(token.span, format!("expected {what}, found {found}"))
        })
    }

    fn expect(&mut self, word: Word, opener: &Token) -> Parsed<()> {
        if self.eat(word) {
            return Ok(());
        }
        let label = format!("for this `{}`", &self.text[opener.span.range()]);
        Err(self.expected(&format!("`{}`", word.spelling())).with_related(opener.span, label))
    }

    /// Parses something that a closing word must follow, where no new phrase can start.
    fn enclosed<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let margin = self.margin.take();
        let parsed = parse(self);
        self.margin = margin;
        parsed
    }

    fn at_margin(&self) -> bool {
        self.margin.zip(self.peek().indent).is_some_and(|(margin, indent)| indent <= margin)
    }

    fn file(mut self) -> Parsed<Program> {
        let mut environment = None;
        loop {
            while self.eat(Word::PhraseEnd) {}
            let first = self.peek();
            if first.kind == Kind::EndOfFile {
                break;
            }
            // Where OCaml itself allows an expression, a file that uses `;;` means it as OCaml does.
            let follows_terminator =
                self.position == 0 || self.tokens[self.position - 1].is(Word::PhraseEnd);
            let is_ocaml = follows_terminator && self.uses_terminators && !first.is(Word::Let);
            self.margin = (self.by_lines && !is_ocaml).then_some(first.indent.unwrap_or(0));
            environment = self.phrase(environment)?;
            let ends = matches!(
                self.peek().kind,
                Kind::EndOfFile | Kind::Word(Word::PhraseEnd | Word::Let)
            );
            if !ends && !self.at_margin() {
                return Err(self.expected("an operator or the end of the phrase"));
            }
            if !ends && self.uses_terminators {
                self.program.diagnostics.push(missing_terminator(self.peek()));
            }
        }
        if self.program.entries.is_empty() {
            self.make_entries_of_definitions();
        }
        Ok(self.program)
    }

    fn phrase(&mut self, environment: Environment) -> Parsed<Environment> {
        let start = self.peek().span;
        let term = if self.eat(Word::Let) {
            let group = self.group()?;
            match group.bindings[..] {
                _ if self.eat(Word::In) => {
                    let body = self.enclosed(Self::expression)?;
                    self.add(Term::Let(group, body), start)?
                }
                [only] if ["_", "()"].contains(&self.program.terms.spelling(only.name)) => {
                    only.value
                }
                _ => return Ok(self.program.define(group, self.since(start), environment)),
            }
        } else {
            self.expression()?
        };
        let content = Ok(Runnable { environment, term });
        self.program.entries.push(Entry { name: None, span: self.since(start), content });
        Ok(environment)
    }

    /// A file of definitions alone would have nothing to run, so its constants are its entries.
    fn make_entries_of_definitions(&mut self) {
        let Program { terms, definitions, entries, .. } = &mut self.program;
        for definition in definitions {
            for binding in &definition.group.bindings {
                if !matches!(terms[binding.value], Term::Function(_)) {
                    let name = Some(terms.spelling(binding.name).to_owned());
                    let content =
                        Ok(Runnable { environment: definition.previous, term: binding.value });
                    entries.push(Entry { name, span: definition.span, content });
                }
            }
        }
    }

    /// What follows `let`, up to `in`.
    fn group(&mut self) -> Parsed<Group> {
        let mut group = Group { recursive: self.eat(Word::Rec), bindings: Vec::new() };
        loop {
            let span = self.peek().span;
            let name = self.binder()?.ok_or_else(|| self.expected("a name"))?;
            let parameters = self.parameters()?;
            self.skip_annotation()?;
            if !self.eat(Word::Equal) {
                return Err(self.expected("a parameter or `=`"));
            }
            let mut value = self.expression()?;
            if !parameters.is_empty() {
                value = self.function(parameters, value, span)?;
            }
            if group.recursive && !matches!(self.program.terms[value], Term::Function(_)) {
                let message = "expected a function: `let rec` defines nothing else";
                return Err(Diagnostic::error(self.program.terms.span(value), message));
            }
            group.bindings.push(Binding { name, span, value });
            if !self.eat(Word::And) {
                return Ok(group);
            }
        }
    }

    fn function(&mut self, parameters: Vec<Name>, body: TermId, start: Span) -> Parsed<TermId> {
        self.add(Term::Function(Function::new(parameters, body).into()), start)
    }

    /// `x`, `()`, or `(x : type)`.
    fn binder(&mut self) -> Parsed<Option<Name>> {
        let opener = self.peek();
        let bracketed = self.eat(Word::OpenParen);
        let name = match &self.peek().kind {
            Kind::Name(name) => {
                self.position += 1;
                name
            }
            Kind::Word(Word::CloseParen) if bracketed => "()",
            _ if bracketed => return Err(self.expected("a name")),
            _ => return Ok(None),
        };
        if bracketed {
            self.skip_annotation()?;
            self.expect(Word::CloseParen, opener)?;
        }
        Ok(Some(self.program.terms.name(name)))
    }

    fn parameters(&mut self) -> Parsed<Vec<Name>> {
        std::iter::from_fn(|| self.binder().transpose()).collect()
    }

    /// Types are inferred, so written ones are passed over.
    fn skip_annotation(&mut self) -> Parsed<()> {
        if !self.eat(Word::Colon) {
            return Ok(());
        }
        let (start, mut open) = (self.position, 0);
        loop {
            match self.peek().kind {
                Kind::Name(_) | Kind::ForeignOperand | Kind::Word(Word::Arrow | Word::Star) => {}
                Kind::Word(Word::OpenParen) => open += 1,
                Kind::Word(Word::CloseParen) if open > 0 => open -= 1,
                _ if self.position == start || open > 0 => return Err(self.expected("a type")),
                _ => return Ok(()),
            }
            self.position += 1;
        }
    }

    fn expression(&mut self) -> Parsed<TermId> {
        self.operators(Precedence::Open)
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    fn operators(&mut self, loosest: Precedence) -> Parsed<TermId> {
        let start = self.peek().span;
        if self.depth == nesting::DEEPEST {
            return Err(nesting::too_deep(start));
        }
        self.depth += 1;
        let mut left = nesting::descend(|| self.operand())?;
        while let Some(operator) = self.peek().word().and_then(operator) {
            let [own, _, on_the_right] = operator.precedences();
            if own < loosest {
                break;
            }
            self.position += 1;
            let right = nesting::descend(|| self.operators(on_the_right))?;
            left = self.add(Term::Binary(operator, left, right), start)?;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<TermId> {
        let first = self.peek();
        self.position += 1;
        let term = match (first.word(), &self.peek().kind) {
            (Some(Word::Let), _) => {
                let group = self.enclosed(Self::group)?;
                self.expect(Word::In, first)?;
                Term::Let(group, self.expression()?)
            }
            (Some(word @ (Word::Fun | Word::Function)), _) => {
                _ = word == Word::Function && self.eat(Word::Bar);
                let parameters = self.parameters()?;
                if parameters.is_empty() {
                    return Err(self.expected("the name of a parameter"));
                }
                self.expect(Word::Arrow, first)?;
                let body = self.expression()?;
                return self.function(parameters, body, first.span);
            }
            (Some(Word::If), _) => {
                let condition = self.enclosed(Self::expression)?;
                self.expect(Word::Then, first)?;
                let then = self.enclosed(Self::expression)?;
                self.expect(Word::Else, first)?;
                Term::If { condition, then, otherwise: self.expression()? }
            }
            (Some(Word::Minus | Word::Negate), &Kind::Int(magnitude)) => {
                self.position += 1;
                Term::Literal(Literal::Int(integer(magnitude, true, self.since(first.span))?))
            }
            (Some(Word::Minus | Word::Negate), _) => {
                Term::Unary(Unary::Negate, self.operators(Precedence::Negation)?)
            }
            (Some(Word::Not), _) if self.at_atom() => {
                Term::Unary(Unary::Not, self.operators(Precedence::Application)?)
            }
            _ => {
                self.position -= 1;
                return self.application();
            }
        };
        self.add(term, first.span)
    }

    fn at_atom(&self) -> bool {
        use Word::{Begin, False, Not, OpenParen, True};
        matches!(
            self.peek().kind,
            Kind::Int(_)
                | Kind::Text(_)
                | Kind::Name(_)
                | Kind::Word(True | False | Not | OpenParen | Begin)
        )
    }

    /// How many arguments a function, or the name of a top-level one, is seen to take.
    fn parameters_of(&self, mut callee: TermId) -> usize {
        let Program { terms, binders, definitions, .. } = &self.program;
        if let Term::Name(name) = terms[callee]
            && let Some(&(id, position)) = binders.get(&name).and_then(|all| all.last())
        {
            callee = definitions[id.0].group.bindings[position].value;
        }
        let mut count = 0;
        while let Term::Function(function) = &terms[callee] {
            (callee, count) = (function.body, count + function.parameters.len());
        }
        count
    }

    fn application(&mut self) -> Parsed<TermId> {
        let start = self.peek().span;
        let callee = self.atom()?;
        let mut arguments = Vec::new();
        while self.at_atom() && (self.uses_terminators || !self.at_margin()) {
            if self.at_margin() {
                self.program.is_read_differently = true;
                if arguments.len() >= self.parameters_of(callee) {
                    self.program.diagnostics.push(doubtful_argument(self.peek()));
                }
            }
            arguments.push(self.atom()?);
        }
        if arguments.is_empty() {
            Ok(callee)
        } else {
            self.add(Term::Call { callee, arguments }, start)
        }
    }

    fn atom(&mut self) -> Parsed<TermId> {
        if !self.at_atom() {
            return Err(self.expected("an expression"));
        }
        let first = self.peek();
        self.position += 1;
        let term = match &first.kind {
            Kind::Int(magnitude) => {
                Term::Literal(Literal::Int(integer(*magnitude, false, first.span)?))
            }
            Kind::Text(text) => Term::Literal(Literal::Text(text.clone())),
            Kind::Name(name) => Term::Name(self.program.terms.name(name)),
            Kind::Word(word @ (Word::True | Word::False)) => {
                Term::Literal(Literal::Bool(*word == Word::True))
            }
            Kind::Word(Word::Not) => {
                return self.primitive(&["b"], first.span, |b| Term::Unary(Unary::Not, b[0]));
            }
            _ => return self.bracketed(first),
        };
        self.add(term, first.span)
    }

    fn bracketed(&mut self, opener: &Token) -> Parsed<TermId> {
        let closer = opener.word().and_then(Word::closer).unwrap_or(Word::CloseParen);
        if self.eat(closer) {
            return self.add(Term::Literal(Literal::Unit), opener.span);
        }
        if let Some(operator) =
            self.peek().word().and_then(operator).filter(|_| self.peek_at(1).is(closer))
        {
            self.position += 2;
            return self
                .primitive(&["a", "b"], opener.span, |v| Term::Binary(operator, v[0], v[1]));
        }
        let inner = self.enclosed(Self::expression)?;
        self.skip_annotation()?;
        self.expect(closer, opener)?;
        Ok(inner)
    }

    /// An operator used as a value, such as `(+)`, is a function that applies it.
    fn primitive(
        &mut self,
        names: &[&str],
        start: Span,
        body: impl Fn(&[TermId]) -> Term,
    ) -> Parsed<TermId> {
        let parameters: Vec<_> = names.iter().map(|name| self.program.terms.name(name)).collect();
        let operands = parameters.iter().map(|&name| self.add(Term::Name(name), start));
        let operands = operands.collect::<Parsed<Vec<_>>>()?;
        let body = self.add(body(&operands), start)?;
        self.function(parameters, body, start)
    }
}
