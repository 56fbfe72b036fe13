//! Declarations in either spelling, and the tools that the grammars of terms and types share.

mod advice;
mod terms;
mod types;

use std::collections::HashMap;

use super::lexer::{self, Kind, Mark, Token};
use super::syntax::{Class, Declaration, Declared, Origin, Syntax, Term, TermId, WrittenId};
use crate::source::{Diagnostic, Span, nesting, shortened};

type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// `f =W t;`
    Thesis,
    /// `letw f = t`
    Keywords,
}

impl Spelling {
    pub fn declaring(self, class: Class) -> &'static str {
        [["=W", "=U"], ["letw", "letu"]][self as usize][class as usize]
    }

    pub fn opening(self, term: &str, pattern: &str) -> String {
        match self {
            Self::Thesis => format!("let {term} be {pattern} in"),
            Self::Keywords => format!("let {pattern} = {term} in"),
        }
    }

    pub fn iteration(self) -> &'static str {
        ["(iter k -> …) start", "let k = start loop …"][self as usize]
    }
}

pub struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    position: usize,
    syntax: &'a mut Syntax,
    origin: Origin,
    pub spelling: Spelling,
    pub warnings: Vec<Diagnostic>,
    depth: u32,
    /// Within the `g` of `let c = g loop f`, where `loop` is no argument.
    before_loop: bool,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, origin: Origin, syntax: &'a mut Syntax) -> Self {
        let tokens = lexer::tokens(text);
        let first_sign = tokens.windows(2).find_map(|pair| match (&pair[0].kind, &pair[1].kind) {
            (Kind::Mark(Mark::LetW | Mark::LetU), _) => Some(Spelling::Keywords),
            (Kind::Mark(Mark::Equal), next) => class_letter(next).map(|_| Spelling::Thesis),
            _ => None,
        });
        let spelling = first_sign.unwrap_or(Spelling::Thesis);
        Self {
            text,
            tokens,
            position: 0,
            syntax,
            origin,
            spelling,
            warnings: Vec::new(),
            depth: 0,
            before_loop: false,
        }
    }

    pub fn declarations(&mut self) -> Parsed<Vec<Declaration>> {
        let (mut declarations, mut types) = (Vec::new(), HashMap::new());
        while *self.peek() != Kind::End {
            let declaration = self.declaration()?;
            if let Declaration { name, span, declared: Declared::Type(_) } = &declaration
                && let Some(earlier) = types.insert(name.clone(), *span)
            {
                let message = format!(
                    "the type `{name}` is declared again: `--set` and a sweep change only the first"
                );
                self.warnings.push(
                    Diagnostic::warning(*span, message).with_related(earlier, "declared here"),
                );
            }
            declarations.push(declaration);
        }
        Ok(declarations)
    }

    /// A text that is one term.
    pub fn whole_term(&mut self) -> Parsed<TermId> {
        let term = self.annotated_term()?;
        self.eat(Mark::Semicolon);
        self.finished(term)
    }

    pub fn whole_type(&mut self) -> Parsed<WrittenId> {
        let written = self.written_type(true)?;
        self.finished(written)
    }

    fn finished<T>(&self, parsed: T) -> Parsed<T> {
        if *self.peek() == Kind::End { Ok(parsed) } else { Err(self.expected("nothing more")) }
    }

    fn declaration(&mut self) -> Parsed<Declaration> {
        if self.at_type_declaration() {
            self.position += 1;
            let (name, span) = self.name("the name of a type")?;
            self.position += 1;
            let declared = Declared::Type(self.written_type(true)?);
            self.eat(Mark::Semicolon);
            return Ok(Declaration { name, span, declared });
        }
        if self.spelling == Spelling::Keywords {
            return self.keyword_declaration();
        }
        let (name, span) =
            self.name("a declaration, such as `name =W term;` or `name =U term;`")?;
        let class = class_letter(self.peek_at(1)).filter(|_| self.at(Mark::Equal));
        let class = class.ok_or_else(|| self.expected_after_name("`=W` or `=U`"))?;
        self.position += 2;
        let term = self.annotated_term()?;
        if !self.eat(Mark::Semicolon) && *self.peek() != Kind::End {
            return Err(self.expected("`;`").with_related(span, "to end this declaration"));
        }
        Ok(Declaration { name, span, declared: Declared::Term(class, term) })
    }

    fn keyword_declaration(&mut self) -> Parsed<Declaration> {
        let class = match self.peek() {
            Kind::Mark(Mark::LetW) => Class::Working,
            Kind::Mark(Mark::LetU) => Class::Upper,
            _ => return Err(self.expected("`letw` or `letu`")),
        };
        self.position += 1;
        let (name, span) = self.name("a name")?;
        let annotation = self.eat(Mark::Colon).then(|| self.written_type(true)).transpose()?;
        if !self.eat(Mark::Equal) {
            return Err(self.expected_after_name("`=`"));
        }
        let mut term = self.annotated_term()?;
        if let Some(annotation) = annotation {
            term = self.add(Term::Annotated(term, annotation), self.syntax[term].span);
        }
        while self.eat(Mark::Semicolon) {}
        Ok(Declaration { name, span, declared: Declared::Term(class, term) })
    }

    fn at_type_declaration(&self) -> bool {
        self.at_word("type")
            && matches!(
                (self.peek_at(1), self.peek_at(2)),
                (Kind::Name(_), Kind::Mark(Mark::Equal))
            )
    }

    /// Where a forgotten `;` would otherwise let a term swallow the next declaration's name.
    fn at_declaration(&self) -> bool {
        let is_thesis_heading = matches!(self.peek_at(1), Kind::Mark(Mark::Equal))
            && class_letter(self.peek_at(2)).is_some()
            && self.span_at(1).end == self.span_at(2).start;
        is_thesis_heading || self.at_type_declaration()
    }

    fn token_at(&self, ahead: usize) -> &Token {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn peek_at(&self, ahead: usize) -> &Kind {
        &self.token_at(ahead).kind
    }

    fn span_at(&self, ahead: usize) -> Span {
        self.token_at(ahead).span
    }

    fn peek(&self) -> &Kind {
        self.peek_at(0)
    }

    fn here(&self) -> Span {
        self.span_at(0)
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position - 1].span)
    }

    fn at(&self, mark: Mark) -> bool {
        *self.peek() == Kind::Mark(mark)
    }

    fn at_word(&self, word: &str) -> bool {
        matches!(self.peek(), Kind::Name(name) if name == word)
    }

    fn eat(&mut self, mark: Mark) -> bool {
        let found = self.at(mark);
        self.position += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let mut message = match self.peek() {
            Kind::Invalid(message) => (*message).to_owned(),
            Kind::End => format!("expected {what}, found the end of the text"),
            _ => format!(
                "expected {what}, found `{}`",
                shortened(&self.text[self.here().range()], 30)
            ),
        };
        if let Some(advice) = self.advice() {
            message = format!("{message}: {advice}");
        }
        Diagnostic::error(self.here(), message)
    }

    fn expect(&mut self, mark: Mark, opener: Span) -> Parsed<()> {
        if self.eat(mark) {
            return Ok(());
        }
        let label = format!("for this `{}`", &self.text[opener.range()]);
        Err(self.expected(&format!("`{}`", mark.spelling())).with_related(opener, label))
    }

    fn name(&mut self, what: &str) -> Parsed<(String, Span)> {
        let Kind::Name(name) = self.peek() else { return Err(self.expected(what)) };
        let named = (name.clone(), self.here());
        self.position += 1;
        Ok(named)
    }

    /// Counts a level of the tree that is built by a loop or by recursion.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > nesting::DEEPEST { Err(nesting::too_deep(self.here())) } else { Ok(()) }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        self.deepen()?;
        let parsed = nesting::descend(|| parse(self));
        self.depth = depth;
        parsed
    }
}

fn class_letter(kind: &Kind) -> Option<Class> {
    match kind {
        Kind::Name(letter) if letter == "W" => Some(Class::Working),
        Kind::Name(letter) if letter == "U" => Some(Class::Upper),
        _ => None,
    }
}
