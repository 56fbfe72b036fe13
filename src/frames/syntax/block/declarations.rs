//! Variables, functions and their parameters. Types are read only far enough to be skipped.

use std::ops::Range;

use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::frames::code::library::FILTER;
use crate::frames::settings::Mode;
use crate::frames::term::{Binding, Function, Group, Literal, Name, Primitive, Term, TermId};
use crate::source::Diagnostic;

const BASIC_TYPES: [&str; 3] = ["int", "bool", "void"];
const OTHER_TYPES: [&str; 8] =
    ["var", "const", "string", "String", "char", "long", "integer", "boolean"];

fn mode_named(word: &str) -> Option<Mode> {
    Some(match &*word.to_lowercase() {
        "value" | "val" | "in" => Mode::Copy,
        "const" | "constant" => Mode::Const,
        "ref" | "reference" | "var" => Mode::Reference,
        "name" => Mode::Name,
        "need" => Mode::Need,
        "result" | "out" => Mode::Result,
        "valueresult" | "value_result" | "inout" => Mode::ValueResult,
        _ => return None,
    })
}

impl Parser<'_> {
    fn after_type(&self, mut position: usize) -> Option<usize> {
        loop {
            let is_named = self.name_at(position).is_some();
            position += usize::from(is_named);
            if self.mark_at(position) == Some("(") {
                position = self.after_brackets(position)?;
            } else if !is_named {
                return None;
            }
            while self.mark_at(position) == Some("[") {
                position = self.after_brackets(position)?;
            }
            // The ASCII form of `×` is `*` or `x`.
            let is_product = self.name_at(position) == Some("x")
                && self.name_at(position + 1).is_some_and(|next| BASIC_TYPES.contains(&next));
            if let Some(name) = self.after_stars(position) {
                return Some(name);
            } else if !is_product && !matches!(self.mark_at(position), Some("*" | "->")) {
                return Some(position);
            }
            position += 1;
        }
    }

    /// The position of the name in `int *p`. After any other word, a `*` is a product.
    fn after_stars(&self, position: usize) -> Option<usize> {
        let is_type = |word: &str| {
            BASIC_TYPES.contains(&word)
                || (OTHER_TYPES.contains(&word) && !self.declared.contains(word))
        };
        self.name_at(position.checked_sub(1)?).filter(|word| is_type(word))?;
        let name =
            (position..).find(|&at| self.mark_at(at) != Some("*")).filter(|&at| at > position)?;
        let ends_declarator = matches!(self.mark_at(name + 1), Some("=" | ";" | "," | "(" | "["));
        // `int * int; …` ends a type, and `int * C(t) -> int f` goes on with one.
        let is_part_of_type = self
            .name_at(name)
            .is_none_or(|word| is_type(word) || self.aliases.contains_key(word))
            || self.is_in_alias
            || (matches!(self.mark_at(name + 1), Some("(" | "["))
                && self.after_brackets(name + 1).is_some_and(|after| {
                    matches!(self.mark_at(after), Some("*" | "->")) || self.name_at(after).is_some()
                }));
        (ends_declarator && !is_part_of_type).then_some(name)
    }

    /// The position of the name, if a type and a name stand at `start`.
    fn declared_name(&self, start: usize) -> Option<usize> {
        let name = self.after_type(start).filter(|&name| self.name_at(name).is_some())?;
        let first = self.name_at(start).unwrap_or_default();
        let is_output = Primitive::NAMED.iter().any(|named| named.0 == first);
        (BASIC_TYPES.contains(&first) || !(self.token_at(name).starts_line || is_output))
            .then_some(name)
    }

    fn is_function_type(&self, tokens: Range<usize>) -> bool {
        tokens.into_iter().any(|position| {
            self.mark_at(position) == Some("->")
                || self.name_at(position).is_some_and(|name| self.aliases.get(name) == Some(&true))
        })
    }

    /// Skips `type T = …`, and `U = … → …` after one. Tells whether one stood here.
    pub fn type_declaration(&mut self) -> Parsed<bool> {
        if !self.eat("type") {
            return Ok(false);
        }
        self.is_in_alias = true;
        loop {
            let name = self
                .name_at(self.position)
                .ok_or_else(|| self.expected("the name of a type"))?
                .to_owned();
            self.position = self.after_type(self.position).unwrap_or(self.position);
            self.expect("=")?;
            let end = self.after_type(self.position).unwrap_or(self.position);
            self.aliases.insert(name, self.is_function_type(self.position..end));
            self.position = end;
            while self.eat(";") {}
            let right =
                self.after_type(self.position).filter(|&equals| self.mark_at(equals) == Some("="));
            let right = right.and_then(|equals| Some(equals..self.after_type(equals + 1)?));
            if !right
                .is_some_and(|mut right| right.any(|position| self.mark_at(position) == Some("->")))
            {
                self.is_in_alias = false;
                return Ok(true);
            }
        }
    }

    /// Any word can start a declaration, so a misspelt keyword would pass in silence. A single
    /// letter is a type variable.
    fn check_type(&mut self, position: usize) {
        let is_known = |word: &&str| {
            word.chars().count() == 1
                || BASIC_TYPES.contains(word)
                || OTHER_TYPES.contains(word)
                || self.aliases.contains_key(*word)
        };
        if let Some(word) = self.name_at(position).filter(|word| !is_known(word)) {
            let message =
                format!("`{word}` is no keyword and no known type; this is read as a declaration");
            self.warnings.push(Diagnostic::warning(self.token_at(position).span, message));
        }
    }

    fn after_const(&self) -> usize {
        self.position + usize::from(self.name_at(self.position) == Some("const"))
    }

    pub fn sees_variables(&self) -> bool {
        self.declared_name(self.after_const()).or(self.declared_name(self.position)).is_some()
    }

    pub fn variables(&mut self) -> Parsed<Vec<TermId>> {
        let (mut start, is_constant) = (self.token().span, self.after_const() > self.position);
        let first_name = self
            .declared_name(self.after_const())
            .or(self.declared_name(self.position))
            .unwrap_or(self.position);
        let written_type = self.after_const()..first_name;
        let bracket = written_type.clone().find(|&position| self.mark_at(position) == Some("["));
        let mut declarations = Vec::new();
        self.check_type(self.position);
        self.position = first_name;
        loop {
            while self.eat("*") {}
            let is_pointer = self.mark_at(self.position - 1) == Some("*");
            let spelling =
                self.name_at(self.position).ok_or_else(|| self.expected("a name"))?.to_owned();
            self.position += 1;
            let mut length = None;
            if self.sees("[") {
                length = Some(self.array_length()?);
            } else if let Some(bracket) = bracket {
                let resume = std::mem::replace(&mut self.position, bracket);
                length = Some(self.array_length()?);
                self.position = resume;
            }
            let mut value = match is_pointer && length.is_none() && !self.sees("=") {
                true => self.literal(Literal::Null)?,
                false => self.initial_value(written_type.clone(), length)?,
            };
            if self.functions.is_empty()
                && let Some(literal) = self.overrides.claim(&spelling)
            {
                value = self.literal(literal)?;
            }
            let name = self.declare(&spelling);
            declarations.push(self.add(Term::Declare { name, value, is_constant }, start)?);
            if !self.eat(",") {
                return Ok(declarations);
            }
            start = self.token().span;
        }
    }

    /// `None` for `[]`.
    pub fn array_length(&mut self) -> Parsed<Option<TermId>> {
        let opening = self.token().span;
        self.expect("[")?;
        let length = if self.sees("]") { None } else { Some(self.expression()?) };
        self.close("]", opening)?;
        if self.sees("[") {
            return Err(Diagnostic::error(
                self.token().span,
                "an array has one dimension; its elements may be arrays",
            ));
        }
        Ok(length)
    }

    /// `length` is there for an array.
    fn initial_value(
        &mut self,
        written_type: Range<usize>,
        length: Option<Option<TermId>>,
    ) -> Parsed {
        let first = self
            .name_at(written_type.start)
            .filter(|_| !self.is_function_type(written_type.clone()));
        let (is_boolean, is_collection) = (first == Some("bool"), first == Some("C"));
        let is_given = self.eat("=");
        let has_items = is_given && (self.sees("{") || self.sees("["));
        match length {
            Some(length) if has_items || !is_given => self.array(length, is_boolean, has_items),
            _ if is_given => self.expression(),
            _ if is_collection => {
                self.add(Term::Primitive(Primitive::Collection, Vec::new()), self.previous())
            }
            _ => self.zero(is_boolean),
        }
    }

    fn zero(&mut self, is_boolean: bool) -> Parsed {
        self.literal(if is_boolean { Literal::Bool(false) } else { Literal::Int(0) })
    }

    pub fn array(&mut self, length: Option<TermId>, is_boolean: bool, has_items: bool) -> Parsed {
        let (start, mut operands) = (self.previous(), Vec::new());
        if has_items {
            let (opening, closing) = (self.token().span, if self.sees("{") { "}" } else { "]" });
            self.position += 1;
            operands = self.list(closing)?;
            self.close(closing, opening)?;
        }
        let length = match length {
            Some(length) => length,
            None => self.literal(Literal::Int(operands.len() as i64))?,
        };
        operands.insert(0, length);
        operands.push(self.zero(is_boolean)?);
        self.add(Term::Primitive(Primitive::Array, operands), start)
    }

    pub fn sees_function(&self) -> bool {
        self.sees("function")
            || self.sees("procedure")
            || self
                .declared_name(self.position)
                .is_some_and(|name| self.mark_at(name + 1) == Some("("))
    }

    /// `None` for a prototype, and for a built-in function whose body is left out.
    pub fn function_declaration(&mut self) -> Parsed<Option<Binding>> {
        let (start, is_procedure) = (self.token().span, self.eat("procedure"));
        self.eat("function");
        let is_function = |&name: &usize| self.mark_at(name + 1) == Some("(");
        let at = self.declared_name(self.position).filter(is_function).unwrap_or(self.position);
        let is_void = is_procedure
            || (at == self.position + 1 && self.name_at(self.position) == Some("void"));
        if at > self.position {
            self.check_type(self.position);
        }
        self.position = at;
        let spelling =
            self.name_at(at).ok_or_else(|| self.expected("the function's name"))?.to_owned();
        let span = self.token().span;
        self.position += 1;
        let parameters = self.parameters()?;
        if self.eat(";") {
            return Ok(None);
        }
        let is_built_in =
            spelling == FILTER || Primitive::NAMED.iter().any(|named| named.0 == spelling);
        if is_built_in && self.sees("{") && self.mark_at(self.position + 1) == Some("}") {
            self.position += 2;
            return Ok(None);
        }
        self.eat("=");
        let function = self.function_body(parameters, is_void)?;
        let value = self.add(Term::Function(function), start)?;
        Ok(Some(Binding { name: self.declare(&spelling), span, value }))
    }

    pub fn function_group(&mut self, bindings: Vec<Binding>) -> Parsed<Option<TermId>> {
        let Some((first, last)) = bindings.first().zip(bindings.last()) else { return Ok(None) };
        let span = self.terms.span(first.value).to(self.terms.span(last.value));
        self.terms.add(Term::Functions(Group { bindings, recursive: true }), span).map(Some)
    }

    pub fn function_body(
        &mut self,
        parameters: Vec<(Name, Option<Mode>)>,
        is_void: bool,
    ) -> Parsed<Function> {
        self.functions.push(is_void);
        self.loops.push(None);
        let body = if self.sees("{") {
            let statements = self.braced_statements()?;
            let body = self.terms.add(Term::Sequence(statements), self.previous())?;
            if is_void { self.without_result(body)? } else { body }
        } else {
            self.expression()?
        };
        self.functions.pop();
        self.loops.pop();
        let (parameters, modes) = parameters.into_iter().unzip();
        Ok(Function { modes, is_procedure: is_void, ..Function::new(parameters, body) })
    }

    pub fn parameters(&mut self) -> Parsed<Vec<(Name, Option<Mode>)>> {
        let (opening, mut parameters) = (self.token().span, Vec::new());
        self.expect("(")?;
        while !self.sees(")") && (parameters.is_empty() || self.eat(",")) {
            parameters.push(self.parameter()?);
        }
        self.close(")", opening)?;
        if let [(_, Some(Mode::Unit))] = parameters[..] {
            parameters.clear();
        }
        Ok(parameters)
    }

    /// The last word outside brackets is the name. Those before it are its mode and type.
    fn parameter(&mut self) -> Parsed<(Name, Option<Mode>)> {
        let (start, mut words, mut mode) = (self.position, Vec::new(), None);
        loop {
            match &self.token().kind {
                Kind::Name(word) => words.push((word.clone(), self.position)),
                Kind::Mark("(" | "[") => {
                    self.position = self
                        .after_brackets(self.position)
                        .ok_or_else(|| self.expected("a parameter"))?;
                    continue;
                }
                Kind::Mark("&") => mode = Some(Mode::Reference),
                Kind::Mark("*" | "->" | "-" | "/" | "function" | "procedure") => {}
                _ => break,
            }
            self.position += 1;
        }
        let (spelling, at) = words.pop().ok_or_else(|| self.expected("a parameter"))?;
        let is_type = |word: &str| mode_named(word).is_none() && word != "x";
        if let Some([(word, at), _]) = words
            .windows(2)
            .find(|pair| pair[0].1 + 1 == pair[1].1 && is_type(&pair[0].0) && is_type(&pair[1].0))
        {
            let message = format!(
                "`{word}` is no mode: expected `value`, `const`, `ref`, `name`, `need`, `result` or `value-result`"
            );
            return Err(Diagnostic::error(self.token_at(*at).span, message));
        }
        let modes: Vec<_> = words.iter().filter_map(|(word, _)| mode_named(word)).collect();
        let mode = match modes[..] {
            _ if spelling == "void" => Some(Mode::Unit),
            [Mode::Copy, Mode::Result] => Some(Mode::ValueResult),
            [declared, ..] => Some(declared),
            // A function is no variable: the binding says how it travels, and not the usual mode.
            [] if self.mark_at(at + 1) == Some("(") || self.is_function_type(start..at) => {
                mode.or(Some(Mode::Value))
            }
            [] => mode,
        };
        Ok((self.declare(&spelling), mode))
    }
}
