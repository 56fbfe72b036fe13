//! From tokens to a tree. A phrase that cannot be read spoils no other.

mod expressions;
mod items;
mod patterns;
mod types;

use super::lexer::{self, Kind, Token};
use super::tree::{Expression, ExpressionId, Item, ItemForm, Path, Tree};
use crate::frames::term::escapes::integer_literal;
use crate::frames::term::{DEEPEST_PATTERN, Literal};
use crate::source::{Diagnostic, Span, nesting, shortened};

type Parsed<T = ExpressionId> = Result<T, Diagnostic>;

/// Before the place of an error, so many lines are tried as the start of the next phrase.
const MOST_RESTARTS: usize = 8;

pub fn unsupported(span: Span, what: &str) -> Diagnostic {
    Diagnostic::warning(span, format!("Lucido's OCaml has no {what}"))
}

/// The spans of the tree start at `base`.
pub fn parse(text: &str, base: u32) -> Tree {
    let mut parser = Parser {
        tokens: significant_tokens(text, base),
        position: 0,
        depth: 0,
        shallow_depth: 0,
        tree: Tree::default(),
    };
    loop {
        while parser.eat(";;") {}
        if parser.peek().kind == Kind::End {
            return parser.tree;
        }
        let start = parser.position;
        let item = parser.item().and_then(|item| parser.end_of_item().map(|()| item));
        let item = item.unwrap_or_else(|error| parser.skip_phrase(start, error));
        parser.tree.items.push(item);
    }
}

/// Without comments and attributes, neither of which changes what a program does.
pub fn significant_tokens(text: &str, base: u32) -> Vec<Token<'_>> {
    let (mut tokens, mut open_brackets) = (lexer::tokens(text, base), 0);
    tokens.retain(|token| {
        if token.is(";;") || token.kind == Kind::End {
            open_brackets = 0;
        }
        let is_in_attribute = open_brackets > 0 || token.is("[@");
        if is_in_attribute {
            open_brackets += i32::from(token.is("[") || token.is("[@")) - i32::from(token.is("]"));
        }
        !is_in_attribute && token.kind != Kind::Comment
    });
    tokens
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    position: usize,
    /// Of expressions; and of patterns, types and modules, which may not go as deep.
    depth: u32,
    shallow_depth: u32,
    tree: Tree,
}

fn starts_definition(token: Token) -> bool {
    ["let", "type", "exception", "module", "open", "include", "external", "class", "#"]
        .iter()
        .any(|word| token.is(word))
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.peek_at(0)
    }

    fn peek_at(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn sees(&self, word: &str) -> bool {
        self.peek().is(word)
    }

    fn sees_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.sees(word))
    }

    fn bump(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    fn eat(&mut self, word: &str) -> bool {
        self.sees(word).then(|| self.bump()).is_some()
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    fn add(&mut self, expression: Expression, start: Span) -> ExpressionId {
        self.tree.expressions.push((expression, self.since(start)));
        ExpressionId(self.tree.expressions.len() - 1)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let token = self.peek();
        let lacking = match token.text {
            _ if !matches!(token.kind, Kind::Word | Kind::Operator) => None,
            "object" | "class" | "new" | "method" | "private"
                if what == "a name" || what == "`=`" =>
            {
                None
            }
            "object" | "class" | "new" | "method" | "#" | ":>" => Some("objects or classes"),
            "functor" => Some("functors"),
            "~" | "?" => Some("labelled or optional arguments"),
            "`" => Some("polymorphic variants"),
            "private" | "constraint" | "+=" => Some("private, constrained or extensible types"),
            _ => None,
        };
        let found = match token.kind {
            _ if let Some(what) = lacking => return unsupported(token.span, what),
            Kind::Unreadable(cause) => {
                return Diagnostic::error(
                    Span {
                        end: token.span.start
                            + token.text.chars().next().map_or(0, char::len_utf8) as u32,
                        ..token.span
                    },
                    cause,
                );
            }
            Kind::End => "the end of the file".to_owned(),
            Kind::Capitalised if what == "a name" => {
                format!("`{}`; the name of a value starts with a small letter", token.text)
            }
            Kind::Word
                if (what == "a name" || what == "`=`")
                    && token.text.starts_with(char::is_alphabetic) =>
            {
                format!("`{}`, which is a keyword", token.text)
            }
            _ => format!("`{}`", shortened(token.text, 30)),
        };
        let advice = match (token.text, what) {
            ("else", _) => {
                "; a `;` ends a branch, so put several statements between `begin` and `end`"
            }
            ("and", _) => "; for booleans, write `&&`",
            ("//" | "/*", _) => "; a comment stands between `(*` and `*)`",
            ("->", "`;;` or a new definition") => "; each case starts with `|`",
            ("|", "`;;` or a new definition") => {
                "; the constructors of a type start with a capital letter"
            }
            (">" | "<" | ">=" | "<=" | "=" | "<>" | "if", "`->`") => {
                "; a condition follows its pattern, as in `| n when n > 0 ->`"
            }
            (",", "`}`") => "; fields are separated by `;`",
            (",", "`;;` or a new definition") => "; in a type, parts are separated by `*`",
            _ => "",
        };
        Diagnostic::error(token.span, format!("expected {what}, found {found}{advice}"))
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// A word that belongs to an earlier one.
    fn close(&mut self, word: &str, opener: Token) -> Parsed<()> {
        self.expect(word)
            .map_err(|error| error.with_related(opener.span, format!("for this `{}`", opener.text)))
    }

    fn word_of(&mut self, kind: Kind, what: &str) -> Parsed<String> {
        if self.peek().kind == kind {
            Ok(self.bump().text.to_owned())
        } else {
            Err(self.expected(what))
        }
    }

    fn deeper<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= nesting::DEEPEST {
            return Err(nesting::too_deep(self.peek().span));
        }
        self.depth += 1;
        let result = nesting::descend(|| read(self));
        self.depth -= 1;
        result
    }

    /// Counts a level of a pattern, a type or a module, until the [`Self::with_levels`] around it ends.
    fn add_level(&mut self) -> Parsed<()> {
        self.shallow_depth += 1;
        let message = || {
            format!(
                "this pattern, type or module nests deeper than the limit of {DEEPEST_PATTERN} levels"
            )
        };
        // What is innermost has been counted too.
        if self.shallow_depth > DEEPEST_PATTERN + 1 {
            Err(Diagnostic::error(self.peek().span, message()))
        } else {
            Ok(())
        }
    }

    fn shallow<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.with_levels(|parser| parser.add_level().and_then(|()| read(parser)))
    }

    /// The levels that `read` adds end with it.
    fn with_levels<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.shallow_depth;
        let result = nesting::descend(|| read(self));
        self.shallow_depth = outer;
        result
    }

    fn separated<T>(
        &mut self,
        separator: &str,
        mut read: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut all = vec![read(self)?];
        while self.eat(separator) {
            all.push(read(self)?);
        }
        Ok(all)
    }

    /// Up to and with a closing bracket. The last may have a `;` after it too.
    fn elements<T>(
        &mut self,
        closing: &str,
        opener: Token,
        mut read: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut all = Vec::new();
        while !self.sees(closing) {
            all.push(read(self)?);
            if !self.eat(";") {
                break;
            }
        }
        self.close(closing, opener).map(|()| all)
    }

    fn modules(&mut self) -> Vec<String> {
        let mut modules = Vec::new();
        while self.peek().kind == Kind::Capitalised && self.peek_at(1).is(".") {
            modules.push(self.bump().text.to_owned());
            self.bump();
        }
        modules
    }

    fn path(&mut self, kind: Kind, what: &str) -> Parsed<Path> {
        let (start, modules) = (self.peek().span, self.modules());
        Ok(Path { modules, name: self.word_of(kind, what)?, span: self.since(start) })
    }

    fn sees_bracketed_operator(&self) -> bool {
        self.sees("(") && self.peek_at(1).kind == Kind::Operator && self.peek_at(2).is(")")
    }

    /// A name, or an operator in brackets.
    fn value_name(&mut self) -> Parsed<String> {
        if !self.sees_bracketed_operator() {
            return self.word_of(Kind::Name, "a name");
        }
        self.position += 3;
        Ok(self.tokens[self.position - 2].text.to_owned())
    }

    /// `sign` is what stood before it.
    fn literal(&mut self, sign: &str) -> Parsed<Option<Literal>> {
        let token = self.peek();
        let written = || format!("{sign}{}", token.text);
        let malformed = |cause: &str| {
            Diagnostic::error(token.span, format!("`{}` {cause}", shortened(token.text, 30)))
        };
        let literal = match token.kind {
            Kind::Integer if token.text.ends_with(['l', 'L', 'n']) => {
                return Err(unsupported(token.span, "integers of 32 or 64 bits"));
            }
            // As in OCaml, 2⁶² is let through, and wraps.
            Kind::Integer => Literal::Int(
                integer_literal(&written())
                    .or(integer_literal(&format!("-{}", token.text)))
                    .ok_or_else(|| malformed("is no integer of 63 bits"))?,
            ),
            Kind::Float => Literal::Float(
                written()
                    .replace('_', "")
                    .parse::<f64>()
                    .map_err(|_| malformed("is no number"))?
                    .to_bits(),
            ),
            Kind::Character => Literal::Character(token.bytes()[0]),
            Kind::Text => Literal::Text(token.bytes()),
            _ if self.sees_any(&["true", "false"]) => Literal::Bool(token.text == "true"),
            _ => return Ok(None),
        };
        self.bump();
        Ok(Some(literal))
    }

    fn end_of_item(&self) -> Parsed<()> {
        match self.peek() {
            token if token.is(";;") || token.kind == Kind::End || starts_definition(token) => {
                Ok(())
            }
            _ => Err(self.expected("`;;` or a new definition")),
        }
    }

    /// Whether a phrase can start here: `Some(true)` for a whole definition, and `Some(false)` for an expression.
    fn try_item(&mut self, position: usize) -> Option<bool> {
        self.position = position;
        let item = self.item().and_then(|item| self.end_of_item().map(|()| item)).ok()?;
        Some(!matches!(item.form, ItemForm::Expression(_)))
    }

    /// Whether a definition starts a line here, indented no more than the one at `start`.
    fn starts_sibling(&self, position: usize, start: usize) -> bool {
        let token = self.tokens[position];
        position > start
            && starts_definition(token)
            && !self.tokens[position - 1].is("|")
            && token.indent.is_some_and(|own| own <= self.tokens[start].indent.unwrap_or(0))
    }

    /// Goes on after the next `;;`, at the next definition, or at the `end` of the module around it.
    fn skip_phrase(&mut self, start: usize, mut error: Diagnostic) -> Item {
        let (failed_at, mut open, mut tries, mut position) = (self.position, 0, 0, start);
        let (is_in_module, is_module) = (
            self.shallow_depth > 0,
            self.tokens[start].is("module") || self.tokens[start].is("class"),
        );
        loop {
            let (token, is_outside) =
                (self.tokens[position], open <= 0 || !(is_module || is_in_module));
            if token.span.len() == 0
                || (is_outside && (token.is(";;") || (is_in_module && token.is("end"))))
            {
                break;
            }
            if is_outside && self.starts_sibling(position, start) {
                tries += 1;
                let follows_semicolon = self.tokens[position - 1].is(";");
                match (
                    position < failed_at,
                    (tries <= MOST_RESTARTS || position >= failed_at)
                        .then(|| self.try_item(position))
                        .flatten(),
                ) {
                    // A `let … in` belongs to the broken phrase.
                    (false, Some(false)) => position = self.position - 1,
                    (true, Some(false)) => {}
                    (true, None) if !follows_semicolon => {}
                    (true, _) if error.is_error() => {
                        error = unfinished(self.tokens[position - 1]);
                        break;
                    }
                    _ => break,
                }
            }
            open +=
                i32::from(["struct", "sig", "object", "begin"].iter().any(|word| token.is(word)))
                    - i32::from(token.is("end"));
            position += 1;
        }
        self.position = position.max(start + 1);
        Item { form: ItemForm::Unreadable(error), span: self.since(self.tokens[start].span) }
    }
}

/// For a definition that has swallowed the next one, which is whole by itself.
fn unfinished(last: Token) -> Diagnostic {
    let advice = if last.is(";") {
        "; a definition ends with `;;` or with nothing, and a list with `]`"
    } else {
        ""
    };
    Diagnostic::error(
        last.span,
        format!(
            "this definition is not finished: more must follow `{}`{advice}",
            shortened(last.text, 30)
        ),
    )
}
