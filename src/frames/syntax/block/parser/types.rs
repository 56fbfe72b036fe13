//! The names of types, and declarations whose type comes last: `x, y : array [1..3] of integer`.

use super::super::lexer;
use super::super::tree::{Expression, Extent, Type, TypeId, Variable};
use super::expressions::SUM;
use super::{Parsed, Parser};

/// Each with its names, in any case.
const BASIC: [(&str, TypeId); 15] = [
    ("int integer natural positive intero signed", TypeId::INTEGER),
    ("longint int32_t", TypeId::INTEGER_32),
    ("short smallint int16_t", TypeId::SHORT),
    ("uint16_t", TypeId::UNSIGNED_SHORT),
    ("shortint int8_t byte", TypeId::SIGNED_BYTE),
    ("uint8_t", TypeId::UNSIGNED_BYTE),
    ("long int64 long_integer size_t int64_t", TypeId::LONG),
    ("unsigned uint32_t cardinal longword", TypeId::UNSIGNED),
    ("bool boolean", TypeId::BOOLEAN),
    ("char character", TypeId::CHARACTER),
    ("double real extended long_float", TypeId::REAL),
    ("float single", TypeId::SINGLE),
    ("string ansistring", TypeId::TEXT),
    ("void", TypeId::VOID),
    ("var let auto", TypeId::UNKNOWN),
];

/// Java's `byte` has a sign, and elsewhere `word` is a common name.
const OF_PASCAL: [(&str, TypeId); 2] =
    [("byte", TypeId::UNSIGNED_BYTE), ("word", TypeId::UNSIGNED_SHORT)];

impl<'a> Parser<'a> {
    pub fn known_type(&self, word: &str) -> Option<TypeId> {
        let own = if self.tree.notation.is_of_algol { &OF_PASCAL[..] } else { &[] };
        let is_named = |(names, _): &&(&str, _)| lexer::is_among(word, names, true);
        let basic = || own.iter().chain(&BASIC).find(is_named).map(|own| own.1);
        self.types.get(word).copied().or_else(basic)
    }

    /// Whether the name of a type stands there, which is not also that of a variable.
    pub fn is_type_at(&self, position: usize) -> bool {
        let is_type = |word| self.known_type(word).is_some() && !self.tree.declared.contains(word);
        self.is_at(position, "int bool void") || self.name_at(position).is_some_and(is_type)
    }

    pub fn type_named(&mut self, word: &'a str) -> TypeId {
        self.known_type(word).unwrap_or_else(|| {
            if word == "C" { TypeId::COLLECTION } else { self.add_type(Type::Named(word)) }
        })
    }

    /// Whether `a, b :` stands here.
    pub fn sees_names_and_type(&self) -> bool {
        let last = (self.position..)
            .step_by(2)
            .find(|&at| self.name_at(at).is_none() || !self.is_at(at + 1, ","));
        let is_label =
            self.token().name().is_some_and(|name| self.tree.jump_targets.contains(name));
        !is_label
            && last.is_some_and(|at| {
                self.name_at(at).is_some()
                    && self.is_at(at + 1, ":")
                    && !self.is_at(at + 2, "{ while for do loop begin declare")
            })
    }

    /// `a, b : integer := 1`, without the `;`.
    pub fn names_and_type(&mut self) -> Parsed<Vec<Variable<'a>>> {
        let names =
            self.separated(",", |parser| Ok((parser.token().span, parser.name("a name")?)))?;
        self.expect(":")?;
        self.eat("aliased");
        let is_constant = self.eat("constant const");
        let of = if self.sees(":=") { TypeId::UNKNOWN } else { self.written_type()? };
        let value = if self.eat(":= =") { Some(self.expression()?) } else { None };
        let variable = |(span, name)| Variable {
            is_constant,
            ..Variable::new(name, self.previous().to(span), of, value)
        };
        Ok(names.into_iter().map(variable).collect())
    }

    /// One declaration of them, with its `;`.
    pub(super) fn fields(
        &mut self,
        read: impl FnOnce(&mut Self) -> Parsed<Vec<Variable<'a>>>,
    ) -> Parsed<Vec<Variable<'a>>> {
        let fields = read(self)?;
        if !self.sees("} end") && !self.token().starts_line {
            self.expect(";")?;
        }
        self.eat(";");
        Ok(fields)
    }

    /// A type as it is written after `:`.
    pub fn written_type(&mut self) -> Parsed<TypeId> {
        self.nested(|parser| {
            let own = parser.simple_type()?;
            if !parser.eat("->") {
                return Ok(own);
            }
            let result = parser.written_type()?;
            Ok(parser.add_type(Type::Function { result }))
        })
    }

    fn simple_type(&mut self) -> Parsed<TypeId> {
        self.eat("packed new");
        let opening = self.token().span;
        if self.eat("↑ ^ access") || (self.sees_next("to") && self.eat("pointer") && self.eat("to"))
        {
            self.eat("all");
            let target = self.written_type()?;
            let is_function = matches!(self.tree.types[target.0], Type::Function { .. });
            Ok(if is_function { target } else { self.add_type(Type::Pointer(target)) })
        } else if self.eat("array") {
            self.array_type()
        } else if self.eat("record") {
            self.record_type()
        } else if self.sees("function procedure") {
            self.function_type()
        } else if self.sees("struct enum") {
            self.specifier()
        } else if self.eat("(") {
            let own = self.enumeration(")")?;
            self.close(")", opening).map(|()| own)
        } else if self.sees("set file class object interface tagged") {
            Err(self.lacks(&format!("`{}` types", self.written(opening))))
        } else if self.eat("range") || self.token().name().is_none() || self.sees_next(".. - +") {
            self.range()
        } else {
            self.constrained_type()
        }
    }

    fn range(&mut self) -> Parsed<TypeId> {
        if self.token().mark().is_some() && !self.sees("- + (") {
            return Err(self.expected("a type"));
        }
        let first = self.operation(SUM)?;
        let last = self.expect("..").and_then(|()| self.operation(SUM))?;
        Ok(self.add_type(Type::Range(first, last)))
    }

    /// A name, perhaps with a range or a length after it.
    fn constrained_type(&mut self) -> Parsed<TypeId> {
        let named = self.name("a type").map(|word| self.type_named(word))?;
        if self.eat("range") {
            return if self.eat("!=") { Ok(TypeId::UNKNOWN) } else { self.range() };
        }
        if named == TypeId::TEXT || named == TypeId::COLLECTION {
            self.position = self.after_brackets(self.position).unwrap_or(self.position);
        } else if let Type::Array { element, .. } = self.tree.types[named.0]
            && self.sees("(")
        {
            return self.extents().map(|extents| self.array_of(extents, element));
        }
        self.dimensions(named)
    }

    fn array_type(&mut self) -> Parsed<TypeId> {
        let extents = if self.sees("( [") { self.extents()? } else { vec![Extent::Open] };
        self.expect("of")?;
        self.written_type().map(|element| self.array_of(extents, element))
    }

    pub fn extents(&mut self) -> Parsed<Vec<Extent>> {
        let (opening, closing) = (self.token().span, if self.sees("(") { ")" } else { "]" });
        self.position += 1;
        let extents = self.separated(",", Self::extent)?;
        self.close(closing, opening).map(|()| extents)
    }

    /// `3`, `1..3`, `1:3`, or a type.
    pub(super) fn extent(&mut self) -> Parsed<Extent> {
        if self.is_type_at(self.position) && !self.sees_next("'") {
            let index = self.written_type()?;
            return Ok(if index == TypeId::UNKNOWN {
                Extent::Open
            } else {
                Extent::Indexed(index)
            });
        }
        let first = self.expression()?;
        let range = if self.eat(".. :") {
            Type::Range(first, self.expression()?)
        } else if let Expression::Among(_, choices) = &self.tree[first]
            && let [(first, Some(last))] = choices[..]
        {
            Type::Range(first, last)
        } else {
            return Ok(Extent::Length(first));
        };
        Ok(Extent::Indexed(self.add_type(range)))
    }

    pub fn array_of(&mut self, extents: Vec<Extent>, element: TypeId) -> TypeId {
        extents
            .into_iter()
            .rfold(element, |element, extent| self.add_type(Type::Array { extent, element }))
    }

    fn record_type(&mut self) -> Parsed<TypeId> {
        let (opening, mut fields) = (self.previous(), Vec::new());
        if self.eat("{") {
            let own = self.structure("", false)?;
            return self.close("}", opening).map(|()| own);
        }
        while !self.eat("end") {
            if self.sees("case") {
                return Err(self.lacks("variant records"));
            }
            fields.extend(self.fields(Self::names_and_type)?);
        }
        self.eat("record");
        Ok(self.add_type(Type::Record { name: "", fields: fields.into(), is_class: false }))
    }

    fn function_type(&mut self) -> Parsed<TypeId> {
        let is_procedure = self.sees("procedure");
        self.position += 1;
        if self.sees("(") {
            self.parameters()?;
        }
        let result = if self.eat(": return") { self.written_type()? } else { TypeId::UNKNOWN };
        Ok(if is_procedure { TypeId::PROCEDURE } else { self.add_type(Type::Function { result }) })
    }
}
