//! What the notations share: the parser's state and moves, and the forms that several of them have.

mod c_types;
mod expressions;
mod headings;
mod operands;
mod parameters;
mod statements;
mod types;

use std::collections::{HashMap, HashSet};

use super::lexer::{self, Kind, Token};
use super::notations::Notation;
use super::tree::{
    Body, Expression, ExpressionId, Heading, Statement, StatementId, Tree, Type, TypeId,
};
use crate::frames::term::{LARGEST_TERM, Literal};
use crate::source::{Diagnostic, Span, grouped, nesting, shortened};

pub type Parsed<T = ExpressionId> = Result<T, Diagnostic>;

/// A program with more would also have too many terms.
pub const MOST_TOKENS: usize = LARGEST_TERM as usize;

pub struct Parser<'a> {
    pub tree: Tree<'a>,
    pub tokens: Vec<Token<'a>>,
    pub position: usize,
    depth: u32,
    /// For each opening bracket, the position after its closing one, unless a brace is between.
    closings: HashMap<usize, usize>,
    /// Those in scope.
    pub types: HashMap<&'a str, TypeId>,
    /// Each type that was declared, with what it hides.
    hidden_types: Vec<(&'a str, Option<TypeId>)>,
    /// The functions that have a body so far.
    pub defined: HashSet<&'a str>,
    /// The headings that came before their bodies.
    pub forward: HashMap<&'a str, Heading<'a>>,
    /// The constants of an enumeration, until the declaration that it is in has ended.
    pub constants: Vec<StatementId>,
    /// Whether `=` is a comparison here.
    pub equals_compares: bool,
    pub slash_is_real: bool,
    /// For each function around this place, whether it is declared to give no value.
    pub functions: Vec<bool>,
    /// The names that follow a `new` anywhere.
    created: HashSet<&'a str>,
    /// The marks that the program has anywhere.
    marks: HashSet<&'static str>,
}

pub fn parse<'a>(text: &'a str, notation: &'static Notation) -> Parsed<Tree<'a>> {
    let tokens: Vec<_> = lexer::tokens(text, &notation.lexis).take(MOST_TOKENS + 1).collect();
    if let Some(beyond) = tokens.get(MOST_TOKENS) {
        return Err(too_long(beyond.span));
    }
    let (tokens, warnings) = without_dots((notation.prepare)(text, tokens)?);
    // A first reading finds out which names the program declares, even after their first use.
    let survey = Parser::new(text, notation, tokens.clone(), HashSet::new()).program()?.declared;
    let mut tree = Parser::new(text, notation, tokens, survey).program()?;
    tree.diagnostics.extend(warnings);
    Ok(tree)
}

pub fn too_long(span: Span) -> Diagnostic {
    Diagnostic::error(
        span,
        format!("this program is larger than the limit of {} tokens", grouped(MOST_TOKENS as u64)),
    )
}

/// Skips each `...`, unless it is what a handler catches or the value of a variable.
fn without_dots(all: Vec<Token>) -> (Vec<Token>, Vec<Diagnostic>) {
    let (mut kept, mut warnings, mut all) =
        (Vec::<Token>::new(), Vec::new(), all.into_iter().peekable());
    while let Some(token) = all.next() {
        if token.mark() != Some("...")
            || matches!(&kept[..], [.., word, bracket] if word.is("catch") && bracket.is("("))
        {
            kept.push(token);
        } else if kept.last().is_some_and(|sign| sign.is("= :="))
            && all.peek().is_some_and(|next| next.is("; , }") || next.starts_line)
        {
            warnings.push(Diagnostic::warning(
                token.span,
                "`...` stands for a value that is left out, and is taken as 0",
            ));
            kept.push(Token { kind: Kind::Int(Some(0)), ..token });
        } else {
            warnings.push(Diagnostic::warning(
                token.span,
                "`...` stands for code that is left out, and is skipped",
            ));
        }
    }
    (kept, warnings)
}

fn closings(tokens: &[Token]) -> HashMap<usize, usize> {
    let (mut open, mut closings) = (Vec::new(), HashMap::new());
    for (position, token) in tokens.iter().enumerate() {
        match token.mark() {
            Some("(" | "[") => open.push(position),
            Some(")" | "]") => closings.extend(open.pop().map(|opening| (opening, position + 1))),
            Some("{" | "}") => open.clear(),
            _ => {}
        }
    }
    closings
}

impl<'a> Parser<'a> {
    fn new(
        text: &'a str,
        notation: &'static Notation,
        tokens: Vec<Token<'a>>,
        declared: HashSet<&'a str>,
    ) -> Self {
        let is_jump = |word: &Token| {
            word.mark().or(word.name()).is_some_and(|word| word.eq_ignore_ascii_case("goto"))
        };
        let jumps = tokens.windows(2).filter(|pair| is_jump(&pair[0]));
        let strings = tokens
            .iter()
            .filter(|token| matches!(token.kind, Kind::Text(_)) && !notation.lexis.ignores_case);
        let tree = Tree {
            text,
            notation,
            expressions: Vec::new(),
            statements: Vec::new(),
            types: Type::BASIC.into(),
            named_types: HashMap::new(),
            kinds: HashMap::new(),
            top: Body { statements: Vec::new(), first: tokens[0].span, last: tokens[0].span },
            main: None,
            declared,
            jump_targets: jumps
                .map(|pair| pair[1].name().unwrap_or(&text[pair[1].span.range()]))
                .collect(),
            is_c: false,
            overflow: None,
            has_pointers: false,
            declares_variables: false,
            is_read_differently: false,
            strings: strings
                .map(|token| token.span)
                .filter(|span| text[span.range()].starts_with(['"', '“']))
                .collect(),
            diagnostics: Vec::new(),
        };
        Self {
            tree,
            closings: closings(&tokens),
            created: tokens
                .windows(2)
                .filter(|pair| pair[0].is("new"))
                .filter_map(|pair| pair[1].name())
                .collect(),
            marks: tokens.iter().filter_map(Token::mark).collect(),
            tokens,
            position: 0,
            depth: 0,
            types: HashMap::new(),
            hidden_types: Vec::new(),
            defined: HashSet::new(),
            forward: HashMap::new(),
            constants: Vec::new(),
            equals_compares: notation.is_of_algol,
            slash_is_real: false,
            functions: Vec::new(),
        }
    }

    fn program(mut self) -> Parsed<Tree<'a>> {
        self.tree.top.statements = (self.tree.notation.program)(&mut self)?;
        self.tree.top.last = self.previous();
        self.tree.main = self.tree.main.or_else(|| self.entry_point());
        Ok(self.tree)
    }

    /// A `main` that nothing else starts, or else the last procedure of a program that only declares.
    fn entry_point(&mut self) -> Option<&'a str> {
        let (tree, top) = (&self.tree, &self.tree.top.statements);
        let only_declares = top.iter().all(|&id| tree[id].is_declaration());
        let mut headings = top.iter().rev().filter_map(|&id| {
            if let Statement::Routine(own) = &tree[id] { Some(&own.heading) } else { None }
        });
        let is_mentioned =
            |name| tree.expressions.iter().any(|(own, _)| own.as_name() == Some(name));
        if let Some(main) = headings.clone().find(|own| own.name.eq_ignore_ascii_case("main")) {
            return Some(main.name).filter(|name| only_declares || !is_mentioned(name));
        }
        let is_of_algol = tree.notation.is_of_algol;
        let &Heading { name, span, .. } = headings.next().filter(|last| {
            only_declares && last.parameters.is_empty() && (is_of_algol || !is_mentioned(last.name))
        })?;
        if !is_of_algol {
            self.note(span, format!("nothing calls `{name}`, so it is run as the main program"));
        }
        Some(name)
    }

    pub fn token(&self) -> &Token<'a> {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> &Token<'a> {
        self.token_at(self.position + distance)
    }

    pub fn token_at(&self, position: usize) -> &Token<'a> {
        &self.tokens[position.min(self.tokens.len() - 1)]
    }

    pub fn name_at(&self, position: usize) -> Option<&'a str> {
        self.token_at(position).name()
    }

    /// Whether one of these marks or words stands there. They have spaces between.
    pub fn is_at(&self, position: usize, any: &str) -> bool {
        match self.name_at(position).filter(|_| self.tree.notation.lexis.ignores_case) {
            Some(name) => lexer::is_among(name, any, true),
            None => self.token_at(position).is(any),
        }
    }

    /// As [`Self::is_at`], but a word that the program declares is its own.
    pub fn is_keyword_at(&self, position: usize, any: &str) -> bool {
        self.is_at(position, any)
            && self.name_at(position).is_none_or(|name| !self.tree.declared.contains(name))
    }

    pub fn sees(&self, any: &str) -> bool {
        self.is_keyword_at(self.position, any)
    }

    pub fn sees_next(&self, any: &str) -> bool {
        self.is_at(self.position + 1, any)
    }

    pub fn is_at_end(&self) -> bool {
        self.token().kind == Kind::End
    }

    pub fn eat(&mut self, any: &str) -> bool {
        let found = self.sees(any);
        self.position += usize::from(found);
        found
    }

    pub fn has_mark(&self, mark: &str) -> bool {
        self.marks.contains(mark)
    }

    pub fn previous(&self) -> Span {
        self.token_at(self.position.saturating_sub(1)).span
    }

    pub fn written(&self, span: Span) -> &'a str {
        &self.tree.text[span.range()]
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let token = self.token();
        let message = if let Kind::Invalid(reason) = token.kind {
            reason.to_owned()
        } else if self.is_at_end() {
            format!("expected {what}, but the program ends here")
        } else if token.span.len() == 0 {
            format!("expected {what}, but the line ends here")
        } else {
            format!("expected {what}, found `{}`", shortened(self.written(token.span), 30))
        };
        Diagnostic::error(token.span, message)
    }

    /// `feature` follows "Block has no".
    pub fn lacks(&self, feature: &str) -> Diagnostic {
        Diagnostic::error(self.token().span, format!("Block has no {feature}"))
    }

    /// The first of them is named in the error.
    pub fn expect(&mut self, any: &str) -> Parsed<()> {
        let first = any.split(' ').next().unwrap_or_default();
        if self.eat(any) { Ok(()) } else { Err(self.expected(&format!("`{first}`"))) }
    }

    pub fn close(&mut self, mark: &str, opening: Span) -> Parsed<()> {
        self.expect(mark).map_err(|error| error.with_related(opening, "to close this"))
    }

    pub fn name(&mut self, what: &str) -> Parsed<&'a str> {
        let name = self.token().name().ok_or_else(|| self.expected(what))?;
        self.position += 1;
        Ok(name)
    }

    /// Reads a name that the program gives to something of its own.
    pub fn new_name(&mut self) -> Parsed<&'a str> {
        self.name("a name").inspect(|name| _ = self.tree.declared.insert(name))
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.tree.diagnostics.push(Diagnostic::warning(span, message));
    }

    /// Says which of two readings was taken.
    pub fn note(&mut self, span: Span, message: impl Into<String>) {
        let note = Diagnostic::warning(span, message).into_note();
        if self.tree.diagnostics.last().is_none_or(|last| last.message != note.message) {
            self.tree.diagnostics.push(note);
        }
    }

    /// An expression that began at `start` and ends with the last token read.
    pub fn add(&mut self, expression: Expression<'a>, start: Span) -> ExpressionId {
        self.tree.expressions.push((expression, start.to(self.previous())));
        ExpressionId(self.tree.expressions.len() - 1)
    }

    pub fn literal(&mut self, literal: Literal) -> ExpressionId {
        self.add(Expression::Literal(literal), self.previous())
    }

    pub fn add_statement(&mut self, statement: Statement<'a>, start: Span) -> StatementId {
        self.tree.statements.push((statement, start.to(self.previous())));
        StatementId(self.tree.statements.len() - 1)
    }

    pub fn add_type(&mut self, own: Type<'a>) -> TypeId {
        self.tree.has_pointers |= matches!(own, Type::Pointer(_));
        self.tree.types.push(own);
        TypeId(self.tree.types.len() - 1)
    }

    pub fn body(&self, statements: Vec<StatementId>, first: Span) -> Body {
        Body { statements, first, last: self.previous() }
    }

    pub fn name_type(&mut self, name: &'a str, mut own: TypeId) {
        match &mut self.tree.types[own.0] {
            // `typedef struct node node`, before the structure itself.
            Type::Named(same) if *same == name => return,
            Type::Record { name: unnamed @ "", .. } => *unnamed = name,
            &mut Type::Named(other) => own = self.types.get(other).copied().unwrap_or(own),
            Type::Unknown
            | Type::Void
            | Type::Integer(_)
            | Type::Boolean
            | Type::Character
            | Type::Real
            | Type::Single
            | Type::Text
            | Type::Collection
            | Type::Function { .. }
            | Type::Pointer(_)
            | Type::Array { .. }
            | Type::Record { .. }
            | Type::Enumeration(_)
            | Type::Range(..) => {}
        }
        // Pseudocode that makes a structure with `new`, and has no pointers, means a reference to one.
        let is_reference = self.created.contains(name)
            && !self.tree.is_c
            && !self.tree.notation.is_of_algol
            && !self.tree.has_pointers;
        if let (Type::Record { is_class, .. }, true) = (&mut self.tree.types[own.0], is_reference) {
            *is_class = true;
        }
        self.tree.named_types.insert(name, own);
        self.hidden_types.push((name, self.types.insert(name, own)));
    }

    /// Reads a function's body, whose types go out of scope with it.
    pub fn within_function<T>(
        &mut self,
        is_procedure: bool,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer_types = self.hidden_types.len();
        self.functions.push(is_procedure);
        let body = self.comparing(self.tree.notation.is_of_algol, parse)?;
        self.functions.pop();
        for (name, hidden) in self.hidden_types.drain(outer_types..).rev() {
            self.types.remove(name);
            self.types.extend(hidden.map(|hidden| (name, hidden)));
        }
        Ok(body)
    }

    /// Reads with `=` as a comparison, or as an assignment.
    pub fn comparing<T>(&mut self, compares: bool, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outside = std::mem::replace(&mut self.equals_compares, compares);
        let parsed = parse(self);
        self.equals_compares = outside;
        parsed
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
        self.closings.get(&position).copied()
    }

    /// The positions of these marks in a range of tokens, outside any brackets.
    pub fn outside_brackets(&self, range: std::ops::Range<usize>, any: &str) -> Vec<usize> {
        let positions = std::iter::successors(Some(range.start), |&at| {
            Some(self.after_brackets(at).unwrap_or(at + 1))
        });
        positions.take_while(|&at| at < range.end).filter(|&at| self.is_at(at, any)).collect()
    }

    /// One or more, with this mark between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn skip_through(&mut self, mark: &str) {
        while !self.is_at_end() && !self.eat(mark) {
            self.position += 1;
        }
    }
}
