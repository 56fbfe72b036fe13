//! Types, and their declarations.

use super::{Parsed, Parser, unsupported};
use crate::frames::syntax::ocaml::lexer::Kind;
use crate::frames::syntax::ocaml::tree::{Constructor, Field, Type, TypeBody, TypeDeclaration};

impl Parser<'_> {
    pub(super) fn any_type(&mut self) -> Parsed<Type> {
        let variables =
            (0..).take_while(|&ahead| self.peek_at(ahead).kind == Kind::TypeVariable).count();
        if self.sees("type") || (variables > 0 && self.peek_at(variables).is(".")) {
            return Err(unsupported(self.peek().span, "GADTs or explicitly polymorphic types"));
        } else if self.peek().kind == Kind::Name && self.peek_at(1).is(":") {
            return Err(unsupported(self.peek().span, "labelled or optional arguments"));
        }
        self.shallow(|parser| {
            let mut parts = parser.separated("*", Self::applied_type)?;
            let left = if parts.len() == 1 { parts.remove(0) } else { Type::Tuple(parts) };
            Ok(if parser.eat("->") { Type::Arrow([left, parser.any_type()?].into()) } else { left })
        })
    }

    fn sees_type_name(&self) -> bool {
        self.peek().kind == Kind::Name
            || (self.peek().kind == Kind::Capitalised && self.peek_at(1).is("."))
    }

    pub(super) fn applied_type(&mut self) -> Parsed<Type> {
        let opener = self.peek();
        let mut arguments = if opener.kind == Kind::TypeVariable {
            vec![Type::Variable(self.bump().text.to_owned(), opener.span)]
        } else if self.eat("_") {
            vec![Type::Any]
        } else if self.eat("(") {
            let all = self.separated(",", Self::any_type)?;
            self.close(")", opener).map(|()| all)?
        } else if self.sees_any(&["[", "<"]) {
            return Err(unsupported(opener.span, "polymorphic variants or objects"));
        } else {
            Vec::new()
        };
        self.with_levels(|parser| {
            while arguments.len() != 1 || parser.sees_type_name() {
                if !arguments.is_empty() {
                    parser.add_level()?;
                }
                arguments = vec![Type::Named(parser.path(Kind::Name, "a type")?, arguments)];
            }
            Ok(arguments.remove(0))
        })
    }

    pub(super) fn constructor(&mut self) -> Parsed<Constructor> {
        if self.sees_any(&["[", "(", "true", "false"]) {
            return Err(unsupported(
                self.peek().span,
                "new meanings for `[]`, `::`, `()`, `true` or `false`",
            ));
        }
        let name =
            self.word_of(Kind::Capitalised, "a constructor, which starts with a capital letter")?;
        if self.sees(":") {
            return Err(unsupported(self.peek().span, "GADTs"));
        } else if self.sees("of") && self.peek_at(1).is("{") {
            self.bump();
            let span = self.peek().span;
            return Ok(Constructor { name, arguments: vec![Type::Record(self.fields()?, span)] });
        }
        let arguments =
            if self.eat("of") { self.separated("*", Self::applied_type)? } else { Vec::new() };
        Ok(Constructor { name, arguments })
    }

    fn type_parameter(&mut self) -> Parsed<String> {
        _ = self.eat("+") || self.eat("-");
        if self.eat("_") {
            Ok("_".to_owned())
        } else {
            self.word_of(Kind::TypeVariable, "a type variable such as `'a`")
        }
    }

    pub(super) fn type_declaration(&mut self) -> Parsed<TypeDeclaration> {
        let declaration = self.type_equation()?;
        if self.sees("=") {
            return Err(unsupported(self.peek().span, "types that repeat another's definition"));
        }
        Ok(declaration)
    }

    /// Also that of a `with type`, where the `=` of its module may follow.
    pub(super) fn type_equation(&mut self) -> Parsed<TypeDeclaration> {
        let opener = self.peek();
        let parameters = if self.eat("(") {
            let all = self.separated(",", Self::type_parameter)?;
            self.close(")", opener).map(|()| all)?
        } else if opener.kind == Kind::TypeVariable || self.sees_any(&["+", "-", "_"]) {
            vec![self.type_parameter()?]
        } else {
            Vec::new()
        };
        let (span, name) = (
            self.peek().span,
            self.word_of(Kind::Name, "the name of a type, which starts with a small letter")?,
        );
        let body = if self.eat("=") { self.type_body()? } else { TypeBody::Abstract };
        Ok(TypeDeclaration { name, parameters, body, span })
    }

    /// From `{` on.
    fn fields(&mut self) -> Parsed<Vec<Field>> {
        let opener = self.bump();
        let fields = self.elements("}", opener, |parser| {
            let (is_mutable, name) =
                (parser.eat("mutable"), parser.word_of(Kind::Name, "the name of a field")?);
            parser.expect(":")?;
            Ok(Field { name, is_mutable, content: parser.any_type()? })
        })?;
        if fields.is_empty() { Err(self.expected("a record with a field")) } else { Ok(fields) }
    }

    fn type_body(&mut self) -> Parsed<TypeBody> {
        let opener = self.peek();
        if self.sees("{") {
            return self.fields().map(TypeBody::Record);
        }
        let is_variant = self.eat("|")
            || (opener.kind == Kind::Capitalised && !self.sees_type_name())
            || self.sees_any(&["true", "false"]);
        Ok(if is_variant {
            TypeBody::Variant(self.separated("|", Self::constructor)?)
        } else {
            TypeBody::Abbreviation(self.any_type()?)
        })
    }
}
