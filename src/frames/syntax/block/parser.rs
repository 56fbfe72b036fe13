//! The parser's state, its moves over tokens, and the program as a whole.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::jumps::LoopLabels;
use super::lexer::{self, Kind, Token};
use crate::frames::code::library::FILTER;
use crate::frames::syntax::overrides::Overrides;
use crate::frames::term::program::{Entry, Program, Runnable};
use crate::frames::term::{Features, Literal, Name, Term, TermId, Terms};
use crate::source::{Diagnostic, Span, nesting, shortened};

pub const LIBRARY: &str = include_str!("../../../../assets/library.blk");

pub type Parsed<T = TermId> = Result<T, Diagnostic>;

pub struct Parser<'a> {
    text: &'a str,
    pub tokens: Vec<Token>,
    pub position: usize,
    depth: u32,
    pub terms: Terms,
    pub warnings: Vec<Diagnostic>,
    pub declared: HashSet<String>,
    /// Each declared type, and whether it is one of functions.
    pub aliases: HashMap<String, bool>,
    /// Whether a type is being given a name.
    pub is_in_alias: bool,
    /// For each function around this place, whether it is declared to give no value.
    pub functions: Vec<bool>,
    /// The loops around this place, with `None` where a function starts.
    pub loops: Vec<Option<LoopLabels>>,
    /// The names that follow a `goto` anywhere.
    pub jump_targets: BTreeSet<String>,
    pub overrides: &'a mut Overrides,
}

fn without_comments(text: &str) -> impl Iterator<Item = Token> {
    lexer::tokens(text).into_iter().filter(|token| token.kind != Kind::Comment)
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, declared: HashSet<String>, overrides: &'a mut Overrides) -> Self {
        let (dots, tokens): (Vec<_>, Vec<_>) =
            without_comments(text).partition(|token| token.kind == Kind::Mark("..."));
        let skipped = |token: Token| {
            Diagnostic::warning(
                token.span,
                "`...` stands for code that is left out, and is skipped",
            )
        };
        let mut terms = Terms::default();
        terms.features = Features::BLOCK;
        let target = |pair: &[Token]| match [&pair[0].kind, &pair[1].kind] {
            [Kind::Name(word), Kind::Name(label)] if word == "goto" => Some(label.clone()),
            _ => None,
        };
        let jump_targets: BTreeSet<_> = tokens.windows(2).filter_map(target).collect();
        // The labels that are made up for loops must differ from these.
        jump_targets.iter().for_each(|label| _ = terms.name(label));
        Self {
            is_in_alias: false,
            loops: Vec::new(),
            jump_targets,
            text,
            tokens,
            position: 0,
            depth: 0,
            terms,
            warnings: dots.into_iter().map(skipped).collect(),
            declared,
            aliases: HashMap::new(),
            functions: Vec::new(),
            overrides,
        }
    }

    pub fn program(mut self) -> Parsed<Program> {
        let first = self.token().span;
        let strings = self.tokens.iter().filter(|token| matches!(token.kind, Kind::Text(_)));
        let strings: Vec<_> = strings.map(|token| token.span).collect();
        let mut statements = self.statements_to_end()?;
        let (last, mut entries) = (self.previous(), Vec::new());
        if !statements.is_empty() {
            statements.extend(self.call_of_main(&statements)?);
            let mut term = match statements[..] {
                [only] if self.terms.is_braced(only) => only,
                _ => self.scoped(statements, first, last)?,
            };
            self.check_jumps(term)?;
            if let Some(mut library) = self.library()? {
                library.push(term);
                term = self.scoped(library, first, last)?;
            }
            let content = Ok(Runnable { environment: None, term });
            entries.push(Entry { name: Some("main".to_owned()), span: first.to(last), content });
        }
        let mut program = Program {
            terms: self.terms,
            entries,
            diagnostics: self.warnings,
            ..Program::default()
        };
        program.check_strings(self.text, strings.into_iter());
        Ok(program)
    }

    /// A `main` that the program declares at its top, and never mentions, is called at its end.
    fn call_of_main(&mut self, statements: &[TermId]) -> Parsed<Option<TermId>> {
        let mentions = (0..self.tokens.len())
            .filter(|&position| self.name_at(position) == Some("main"))
            .count();
        let mut functions = statements
            .iter()
            .filter_map(|&statement| self.terms[statement].group())
            .flat_map(|group| &group.bindings);
        let main = functions.find(|binding| self.terms.spelling(binding.name) == "main").copied();
        let Some(main) = main.filter(|_| mentions == 1) else { return Ok(None) };
        let callee = self.terms.add(Term::Name(main.name), main.span)?;
        self.terms.add(Term::Call { callee, arguments: Vec::new() }, main.span).map(Some)
    }

    /// Its terms have the span of the program's first mention of it.
    fn library(&mut self) -> Parsed<Option<Vec<TermId>>> {
        let mention = self
            .tokens
            .iter()
            .find(|token| matches!(&token.kind, Kind::Name(name) if name == FILTER));
        let Some(span) =
            mention.map(|token| token.span).filter(|_| !self.declared.contains(FILTER))
        else {
            return Ok(None);
        };
        self.tokens = without_comments(LIBRARY).map(|token| Token { span, ..token }).collect();
        self.terms.library_span = Some(span);
        self.position = 0;
        self.declared.clear();
        self.statements_to_end().map(Some)
    }

    pub fn token(&self) -> &Token {
        self.token_at(self.position)
    }

    pub fn token_at(&self, position: usize) -> &Token {
        &self.tokens[position.min(self.tokens.len() - 1)]
    }

    pub fn mark_at(&self, position: usize) -> Option<&'static str> {
        match self.token_at(position).kind {
            Kind::Mark(mark) => Some(mark),
            _ => None,
        }
    }

    pub fn name_at(&self, position: usize) -> Option<&str> {
        match &self.token_at(position).kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn sees(&self, mark: &str) -> bool {
        self.mark_at(self.position) == Some(mark)
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        let found = self.sees(mark);
        self.position += usize::from(found);
        found
    }

    pub fn previous(&self) -> Span {
        self.token_at(self.position.saturating_sub(1)).span
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let token = self.token();
        let message = match token.kind {
            Kind::Invalid(reason) => reason.to_owned(),
            Kind::End => format!("expected {what}, but the program ends here"),
            _ => format!(
                "expected {what}, found `{}`",
                shortened(&self.text[token.span.range()], 30)
            ),
        };
        Diagnostic::error(token.span, message)
    }

    pub fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    pub fn close(&mut self, mark: &str, opening: Span) -> Parsed<()> {
        self.expect(mark).map_err(|error| error.with_related(opening, "to close this"))
    }

    pub fn declare(&mut self, spelling: &str) -> Name {
        self.declared.insert(spelling.to_owned());
        self.terms.name(spelling)
    }

    /// A term that began at `start` and ends with the last token read.
    pub fn add(&mut self, term: Term, start: Span) -> Parsed {
        self.terms.add(term, start.to(self.previous()))
    }

    pub fn literal(&mut self, literal: Literal) -> Parsed {
        self.terms.add(Term::Literal(literal), self.previous())
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= nesting::DEEPEST {
            return Err(nesting::too_deep(self.token().span));
        }
        self.depth += 1;
        let parsed = nesting::descend(|| parse(self));
        self.depth -= 1;
        parsed
    }

    /// The position after the bracket that closes the one at `position`.
    pub fn after_brackets(&self, position: usize) -> Option<usize> {
        let mut depth = 0_u32;
        for (index, token) in self.tokens.iter().enumerate().skip(position) {
            match token.kind {
                Kind::Mark("(" | "[") => depth += 1,
                Kind::Mark(")" | "]") if depth <= 1 => return Some(index + 1),
                Kind::Mark(")" | "]") => depth -= 1,
                Kind::Mark(";" | "{" | "}") => break,
                _ => {}
            }
        }
        None
    }
}
