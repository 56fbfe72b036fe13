//! Soufflé's directives. None ends with a full stop.

use super::{Parsed, Parser};
use crate::sky::datalog::lexer::Kind;
use crate::sky::datalog::syntax::{Declaration, InputFile, Output};
use crate::sky::datalog::unsupported::Unsupported;
use crate::sky::syntax::{Comparison, unescaped};
use crate::source::{Diagnostic, Span};

#[rustfmt::skip]
const QUALIFIERS: &[&str] = &[
    "input", "output", "printsize", "eqrel", "btree", "btree_delete", "brie", "inline", "no_inline",
    "magic", "no_magic", "overridable",
];
const EQUALS: Kind = Kind::Comparison(Comparison::Equal);

/// `key=value`.
struct Parameter {
    key: String,
    value: String,
    span: Span,
}

impl InputFile {
    fn usual(predicate: String, span: Span) -> Self {
        let path = format!("{}.facts", unescaped(&predicate));
        Self { predicate, path, delimiter: None, has_header: false, has_quotes: false, span }
    }

    fn set(&mut self, Parameter { key, value, span }: &Parameter) -> Parsed<()> {
        match (key.as_str(), value.as_str()) {
            ("IO", "file") => {}
            ("filename", _) => self.path.clone_from(value),
            ("delimiter", _) if !value.is_empty() => self.delimiter = Some(value.clone()),
            ("headers", "true" | "false") => self.has_header = value == "true",
            ("rfc4180", "true" | "false") => self.has_quotes = value == "true",
            _ => {
                let message = "this parameter is not supported: `.input` takes `IO=file`, `filename`, `delimiter`, `headers` and `rfc4180`";
                return Err(Diagnostic::error(*span, message));
            }
        }
        Ok(())
    }
}

impl Parser<'_> {
    /// From what follows its word.
    pub(super) fn souffle_directive(&mut self, word: &str, start: Span) -> Parsed<()> {
        match word {
            ".decl" => self.declaration(start)?,
            ".type" => self.type_definition()?,
            ".symbol_type" | ".number_type" => {
                let name = self.name("the name of a type")?;
                self.document.types.push((name, word[1..].replace("_type", "")));
            }
            _ => {
                let (names, parameters) = (self.list(Self::predicate)?, self.parameters()?);
                for name in names {
                    self.transfer(&word[1..], name, &parameters, self.since(start))?;
                }
            }
        }
        self.eat(".");
        Ok(())
    }

    /// Notes an `input`, an `output` or a `printsize`. Output is printed wherever it is sent.
    fn transfer(
        &mut self,
        word: &str,
        name: String,
        parameters: &[Parameter],
        span: Span,
    ) -> Parsed<()> {
        if word == "input" {
            let mut file = InputFile::usual(name, span);
            parameters.iter().try_for_each(|parameter| file.set(parameter))?;
            self.document.inputs.push(file);
        } else {
            let output = Output { name, arity: None, is_size: word == "printsize", span };
            self.document.outputs.get_or_insert_default().push(output);
        }
        Ok(())
    }

    /// A list in brackets, which may be empty.
    fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let items = if self.has_sign(0, &[")"]) { Vec::new() } else { self.list(item)? };
        if self.eat(")") { Ok(items) } else { Err(self.expected("`,` or `)`")) }
    }

    fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        if !self.has_sign(0, &["("]) {
            return Ok(Vec::new());
        }
        self.bracketed(|parser| {
            let (start, key) = (parser.here(), parser.name("a parameter, such as `filename`")?);
            if *parser.peek() != EQUALS {
                return Err(parser.expected("`=`"));
            }
            parser.position += 1;
            let (Kind::Name(value) | Kind::Text(value)) = parser.peek().clone() else {
                return Err(parser.expected("a value in double quotes"));
            };
            parser.position += 1;
            Ok(Parameter { key, value, span: parser.since(start) })
        })
    }

    fn declaration(&mut self, start: Span) -> Parsed<()> {
        let names = self.list(Self::predicate)?;
        let columns = self.bracketed(|parser| {
            parser.name("a column, as in `from: number`")?;
            parser.expect(":")?;
            let span = parser.here();
            Ok((parser.name("a type")?, span))
        })?;
        let (span, mut is_equivalence) = (self.since(start), false);
        while self.has_word(0, QUALIFIERS) && !self.has_sign(1, &["("]) {
            let word = self.name("a qualifier")?;
            is_equivalence |= word == "eqrel";
            if ["input", "output", "printsize"].contains(&word.as_str()) {
                names.iter().try_for_each(|name| self.transfer(&word, name.clone(), &[], span))?;
            }
        }
        if self.has_word(0, &["choice"]) && self.has_sign(1, &["-"]) {
            return Err(Unsupported::ChoiceDomain.at(self.here()));
        } else if is_equivalence && columns.len() != 2 {
            return Err(Diagnostic::error(span, "an `eqrel` has two columns"));
        }
        let declare = |name| Declaration { name, columns: columns.clone(), is_equivalence, span };
        self.document.declarations.extend(names.into_iter().map(declare));
        Ok(())
    }

    /// The members of a union are all numbers or all symbols, so the first tells which.
    fn type_definition(&mut self) -> Parsed<()> {
        let (name, mut base) = (self.name("the name of a type")?, "symbol".to_owned());
        if *self.peek() == EQUALS || self.has_sign(0, &["<:"]) {
            self.position += 1;
            if self.has_sign(0, &["["]) || self.has_sign(1, &["{"]) {
                return Err(Unsupported::Record.at(self.here()));
            }
            base = self.name("a type")?;
            while self.eat("|") {
                self.name("a type")?;
            }
        }
        self.document.types.push((name, base));
        Ok(())
    }
}
