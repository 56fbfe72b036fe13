//! The heading of a function, in all its forms.

use super::super::tree::{Heading, RoutineBody, Type, TypeId};
use super::{Parsed, Parser};

/// These start a heading unless the program has them as names.
const OF_PROCEDURES: &str = "procedure program proc subroutine procedura";
const OF_FUNCTIONS: &str = "function def fun func fn sub funzione";

impl<'a> Parser<'a> {
    fn is_heading_word_at(&self, position: usize) -> bool {
        let is_word = self.is_keyword_at(position, OF_PROCEDURES) || self.is_keyword_at(position, OF_FUNCTIONS);
        let has_name = self.name_at(position + 1).is_some();
        is_word && has_name && (self.token_at(position).mark().is_some() || self.is_at(position + 2, "( { :"))
    }

    pub fn sees_heading(&mut self) -> bool {
        let first = self.after_qualifiers();
        if self.is_heading_word_at(first) || (self.is_type_at(first) && self.is_heading_word_at(first + 1) && !self.token_at(first + 1).starts_line) {
            return true;
        }
        if self.name_at(first).is_some() && self.is_at(first + 1, "(") && self.sees_untyped_definition(first) {
            return true;
        }
        if !self.sees_typed_name() {
            return false;
        }
        let plain = (first..).find(|&at| self.name_at(at).is_none() && !self.is_at(at, "* &")).unwrap_or(first);
        let is_plain = plain > first + 1 && self.name_at(plain - 1).is_some() && self.is_at(plain, "(") && !self.is_at(plain + 1, "*") && (self.is_type_at(first) || self.is_at(first, "struct enum"));
        let named = self.after_type(first).filter(|&name| self.name_at(name).is_some());
        match named {
            Some(name) if !self.is_at(first, "struct enum unsigned signed long short") => self.is_at(name + 1, "("),
            _ => is_plain,
        }
    }

    /// As in `main() {`. A call that lacks its `;` looks the same, if a block follows on the next line.
    fn sees_untyped_definition(&self, name: usize) -> bool {
        let Some(brace) = self.after_brackets(name + 1).filter(|&after| self.is_at(after, "{")) else { return false };
        let is_callable = |word| self.defined.contains(word) || self.built_in(word).is_some();
        !self.is_keyword_at(name, "switch catch try elif elsif elseif except") && !(self.token_at(brace).starts_line && self.name_at(name).is_some_and(is_callable))
    }

    pub fn heading(&mut self) -> Parsed<Heading<'a>> {
        self.position = self.after_qualifiers();
        let mut result = TypeId::UNKNOWN;
        if self.is_heading_word_at(self.position) {
            result = if self.sees(OF_PROCEDURES) { TypeId::VOID } else { result };
            self.position += 1;
        }
        let is_name = |parser: &Self| !parser.sees_typed_name() || parser.sees_next("is return returns") || parser.ahead(1).starts_line && !parser.is_type_at(parser.position);
        if self.is_heading_word_at(self.position + 1) && self.is_type_at(self.position) {
            result = self.specifier()?;
            self.position += 1;
        } else if !is_name(self) && !self.tree.notation.is_of_algol || self.is_type_at(self.position) && self.ahead(1).name().is_some() {
            result = self.leading_type()?;
        }
        while self.eat("*") {
            result = self.add_type(Type::Pointer(result));
        }
        let (returns_reference, span) = (self.eat("&"), self.token().span);
        let name = self.name("the function's name")?;
        let parameters = if self.sees("(") { self.parameters()? } else { Vec::new() };
        if self.sees(": -> returns return") && self.ahead(1).name().is_some() && !self.token().starts_line && (self.tree.notation.is_of_algol || !self.sees("return")) || self.sees(":") && self.sees_next("↑") {
            self.position += 1;
            result = self.written_type()?;
        }
        if self.eat("throws") {
            self.separated(",", |parser| parser.name("the name of an exception"))?;
        }
        if self.sees("throw") && self.sees_next("(") {
            self.position = self.after_brackets(self.position + 1).unwrap_or(self.position);
        }
        Ok(Heading { name, span, parameters: parameters.into(), result, returns_reference })
    }

    /// Declares a function's names, and reads its body.
    pub fn function_body<T>(&mut self, heading: &Heading<'a>, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.defined.insert(heading.name);
        self.tree.declared.extend(heading.parameters.iter().map(|parameter| parameter.name).chain([heading.name]));
        self.within_function(heading.result == TypeId::VOID, read)
    }

    /// Statements in braces, or one expression.
    pub fn braced_function_body(&mut self, heading: &Heading<'a>) -> Parsed<RoutineBody> {
        self.function_body(heading, |parser| match parser.sees("{") {
            true => (parser.tree.notation.block)(parser).map(RoutineBody::Statements),
            false => parser.expression().map(RoutineBody::Expression),
        })
    }
}
