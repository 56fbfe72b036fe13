//! Declarations whose type comes first: `int *p, A[3]`, and the arrows of lecture notes.

use std::ops::Range;

use super::super::built_ins::BuiltIn;
use super::super::tree::{
    Expression, Extent, Statement, StatementId, Storage, Type, TypeId, Variable,
};
use super::{Parsed, Parser};
use crate::frames::term::Literal;
use crate::source::Span;

/// The words that may stand before a type.
const QUALIFIERS: &str = "const final auto global local static own extern register volatile inline public private protected constexpr";
const SIZES: &str = "unsigned signed long short";
const TAGS: &str = "struct enum union";

/// A name with what its declarator makes of the type before it.
pub struct Declarator<'a> {
    pub name: &'a str,
    pub of: TypeId,
    pub is_reference: bool,
}

impl<'a> Parser<'a> {
    pub fn after_qualifiers(&self) -> usize {
        let is_qualifier = |at: usize| {
            self.is_keyword_at(at, QUALIFIERS)
                && (self.name_at(at + 1).is_some() || self.is_at(at + 1, "function procedure"))
        };
        (self.position..).find(|&at| !is_qualifier(at)).unwrap_or(self.position)
    }

    /// The position after a type that has no `*` for a pointer, such as `C(t) × int → bool`.
    pub fn after_type(&self, mut position: usize) -> Option<usize> {
        loop {
            let is_named = self.name_at(position).is_some();
            position += usize::from(is_named);
            if self.is_at(position, "(") {
                position = self.after_brackets(position)?;
            } else if !is_named {
                return None;
            }
            while self.is_at(position, "[") {
                position = self.after_brackets(position)?;
            }
            // The ASCII form of `×` is `*` or `x`.
            let is_product = self.is_at(position, "x") && self.is_at(position + 1, "int bool void");
            if !is_product && !self.is_at(position, "* ->") {
                return Some(position);
            }
            position += 1;
        }
    }

    /// The position of the name, if such a type and a name stand at `start`.
    fn declared_name(&self, start: usize) -> Option<usize> {
        let name = self.after_type(start).filter(|&name| self.name_at(name).is_some())?;
        let is_call = || {
            self.name_at(start)
                .and_then(|first| self.built_in(first))
                .is_some_and(|own| !matches!(own, BuiltIn::Cast(_)))
        };
        let is_operator = self.is_keyword_at(name, "div in to");
        (self.is_type_at(start) || !(self.token_at(name).starts_line || is_call() || is_operator))
            .then_some(name)
    }

    /// Whether a type starts here, with a declarator after it.
    pub fn sees_typed_name(&self) -> bool {
        let first = self.after_qualifiers();
        let has_declarator = self.is_at(first + 1, "* ** & &&")
            || (self.is_at(first + 1, "(") && self.is_at(first + 2, "*"));
        first > self.position
            || (self.is_keyword_at(first, TAGS) && !self.is_at(first + 1, "= ("))
            || (self.is_type_at(first) && has_declarator)
            || self.declared_name(first).is_some()
    }

    pub fn has_arrow(&self, tokens: Range<usize>) -> bool {
        let is_function =
            |at| self.name_at(at).and_then(|name| self.types.get(name)) == Some(&TypeId::FUNCTION);
        tokens.into_iter().any(|at| self.is_at(at, "->") || is_function(at))
    }

    /// The whole type before the first declarator, after any qualifiers.
    pub fn leading_type(&mut self) -> Parsed<TypeId> {
        let start = self.position;
        let is_untyped = self.name_at(start).is_some()
            && !self.is_type_at(start)
            && self.declared_name(start).is_none()
            && !self.sees(TAGS)
            && !self.sees_next("* &");
        if is_untyped {
            return Ok(TypeId::UNKNOWN);
        }
        let is_compound = |&name: &usize| {
            name > start + 1 && !self.is_at(start + 1, "[") || self.has_arrow(start + 1..name)
        };
        if let Some(name) = self
            .declared_name(start)
            .filter(is_compound)
            .filter(|&name| !self.is_at(name - 1, "const"))
        {
            self.check_type();
            self.position = name;
            return Ok(match () {
                () if self.has_arrow(start..name) => TypeId::FUNCTION,
                () if self.is_at(start, "C") && !self.is_at(name - 1, "]") => TypeId::COLLECTION,
                () if self.is_at(name - 1, "]") => return self.dimensions_before(name, start),
                () => TypeId::UNKNOWN,
            });
        }
        self.check_type();
        let base = self.specifier()?;
        self.dimensions(base)
    }

    /// For a type such as `C(int)[3]`.
    fn dimensions_before(&mut self, name: usize, start: usize) -> Parsed<TypeId> {
        self.position = self.outside_brackets(start..name, "[").first().copied().unwrap_or(name);
        let of = self.dimensions(TypeId::UNKNOWN)?;
        self.position = name;
        Ok(of)
    }

    /// Any word can start a declaration, so a misspelt keyword would pass in silence. A single
    /// letter is a type variable.
    fn check_type(&mut self) {
        let is_known = |word: &&str| {
            word.chars().count() == 1
                || self.known_type(word).is_some()
                || self.sees(TAGS)
                || self.tree.kinds.contains_key(word)
        };
        if let Some(word) = self.token().name().filter(|word| !is_known(word)) {
            self.warn(
                self.token().span,
                format!("`{word}` is no keyword and no known type; this is read as a declaration"),
            );
        }
    }

    /// `unsigned long`, `struct node { … }`, or one word.
    pub fn specifier(&mut self) -> Parsed<TypeId> {
        let start = self.position;
        while self.eat(SIZES) {}
        let of = if self.position > start {
            self.eat("int char double");
            self.sized_type(&Vec::from_iter(start..self.position)).unwrap_or(TypeId::INTEGER)
        } else if self.sees("union") {
            return Err(self.lacks("unions"));
        } else if self.sees(TAGS) {
            self.tagged_type()?
        } else {
            let word = self.name("a type")?;
            self.type_named(word)
        };
        self.eat("const");
        Ok(of)
    }

    /// What the words at these positions name, if one is such as `long` or `unsigned`.
    pub(super) fn sized_type(&mut self, words: &[usize]) -> Option<TypeId> {
        let first = words.iter().copied().find(|&at| self.is_at(at, SIZES))?;
        let has = |word| words.iter().any(|&at| self.is_at(at, word));
        let [with_sign, without] = match () {
            () if has("double") => [TypeId::REAL; 2],
            () if has("char") => [TypeId::CHARACTER, TypeId::UNSIGNED_CHARACTER],
            () if has("short") => [TypeId::SHORT, TypeId::UNSIGNED_SHORT],
            () if has("long") => [TypeId::LONG; 2],
            () => [TypeId::INTEGER, TypeId::UNSIGNED],
        };
        if !has("unsigned") {
            return Some(with_sign);
        } else if without == TypeId::LONG {
            let message = "this is read as a `long`, which has a sign and does not wrap round";
            self.note(self.token_at(first).span, message);
        }
        Some(without)
    }

    fn tagged_type(&mut self) -> Parsed<TypeId> {
        let is_enumeration = self.sees("enum");
        self.position += 1;
        let name = if self.sees("{") { "" } else { self.name("a name")? };
        let opening = self.token().span;
        if !self.eat("{") {
            return Ok(self.type_named(name));
        }
        let own = if is_enumeration {
            self.enumeration("}")?
        } else {
            self.nested(|parser| parser.structure(name, false))?
        };
        self.close("}", opening)?;
        self.name_type(name, own);
        Ok(own)
    }

    /// Its fields, up to the closing brace.
    pub fn structure(&mut self, name: &'a str, is_class: bool) -> Parsed<TypeId> {
        let (own, mut fields) = (self.add_type(Type::Unknown), Vec::new());
        self.name_type(name, own);
        while !self.sees("}") {
            if self.eat(";") || (self.sees_next(":") && self.eat("public private") && self.eat(":"))
            {
                continue;
            } else if self.sees_heading()
                || self.sees_next("(") && !self.is_at(self.position + 2, "*")
                || self.sees("virtual ~")
            {
                return Err(self.lacks("classes with methods or constructors"));
            }
            fields.extend(self.fields(|parser| {
                if parser.sees_names_and_type() {
                    parser.names_and_type()
                } else {
                    parser.typed_variables()
                }
            })?);
        }
        self.tree.types[own.0] = Type::Record { name, fields: fields.into(), is_class };
        Ok(own)
    }

    /// `[3][4]`, if any stand here.
    pub fn dimensions(&mut self, element: TypeId) -> Parsed<TypeId> {
        let mut extents = Vec::new();
        while self.eat("[") {
            let opening = self.previous();
            extents.extend(if self.sees("]") {
                vec![Extent::Open]
            } else {
                self.separated(",", Self::extent)?
            });
            self.close("]", opening)?;
        }
        Ok(self.array_of(extents, element))
    }

    pub fn declarator(&mut self, mut of: TypeId) -> Parsed<Declarator<'a>> {
        while self.eat("*") {
            of = self.add_type(Type::Pointer(of));
            self.eat("const");
        }
        let (is_reference, opening) = (self.eat("& &&"), self.token().span);
        if !self.eat("(") {
            return Ok(Declarator {
                name: self.name("a name")?,
                of: self.dimensions(of)?,
                is_reference,
            });
        }
        // As in `int (*f[2])(int)`: what follows the brackets belongs to the inmost type.
        self.expect("*")?;
        let pointer = self.add_type(Type::Unknown);
        let inner = self.nested(|parser| parser.declarator(pointer))?;
        self.close(")", opening)?;
        self.tree.types[pointer.0] = if self.sees("(") {
            self.parameters().map(|_| Type::Function { result: of })?
        } else {
            Type::Pointer(self.dimensions(of)?)
        };
        Ok(inner)
    }

    /// `static const int a = 1, *b`, without the `;`.
    pub fn typed_variables(&mut self) -> Parsed<Vec<Variable<'a>>> {
        let (mut start, qualifiers) = (self.token().span, self.position..self.after_qualifiers());
        let has = |words| qualifiers.clone().any(|at| self.is_at(at, words));
        let (is_constant, is_static, is_extern) = (
            has("const final constexpr"),
            has("static own") && !self.functions.is_empty(),
            has("extern"),
        );
        self.position = qualifiers.end;
        let has_var = self.sees("var") && !self.tree.is_c && !self.tree.notation.is_of_algol;
        let (base, mut variables) = (self.leading_type()?, Vec::new());
        while !(variables.is_empty() && self.sees(";")) {
            let Declarator { name, mut of, is_reference } = self.declarator(base)?;
            if self.eat(":") {
                of = self.written_type()?;
            }
            let value = if self.eat("= :=") { Some(self.expression()?) } else { None };
            let storage = if is_reference {
                Storage::Alias
            } else if is_static {
                Storage::Static
            } else {
                Storage::Automatic
            };
            // In `const char *s`, it is the characters that are constant.
            let is_constant = is_constant && !matches!(self.tree.types[of.0], Type::Pointer(_));
            variables.push(Variable {
                is_constant,
                is_var: has_var && of == TypeId::UNKNOWN,
                storage,
                ..Variable::new(name, start.to(self.previous()), of, value)
            });
            if !self.eat(",") {
                break;
            }
            start = self.token().span;
        }
        for variable in variables.iter_mut().filter(|own| is_extern && own.value.is_none()) {
            let global = self.add(Expression::Global(variable.name), variable.span);
            (variable.value, variable.storage) = (Some(global), Storage::Alias);
        }
        // Outside a function, `extern` only announces a variable.
        variables.retain(|own| {
            !is_extern || own.storage != Storage::Alias || !self.functions.is_empty()
        });
        Ok(variables)
    }

    /// As statements, after the constants of any enumeration among their types.
    pub fn declare(&mut self, variables: Vec<Variable<'a>>) -> Vec<StatementId> {
        let mut statements = std::mem::take(&mut self.constants);
        for variable in variables {
            self.tree.declared.insert(variable.name);
            self.tree.declares_variables = true;
            self.tree.statements.push((Statement::Variable(variable), variable.span));
            statements.push(StatementId(self.tree.statements.len() - 1));
        }
        statements
    }

    /// Reads the type of a cast or of `sizeof`, if one stands here.
    pub(super) fn bracketed_type(&mut self) -> Parsed<Option<TypeId>> {
        let (first, opening) =
            (self.position + 1 + usize::from(self.sees_next("const")), self.token().span);
        let end = self.after_brackets(self.position).map_or(0, |after| after - 1);
        let is_type = (self.is_type_at(first) || self.is_keyword_at(first, TAGS))
            && !self.tree.notation.is_of_algol;
        if !self.sees("(")
            || !is_type
            || !(first..end).all(|at| self.name_at(at).is_some() || self.is_at(at, "*"))
        {
            return Ok(None);
        }
        self.position = first;
        let mut of = self.specifier()?;
        while self.eat("*") {
            of = self.add_type(Type::Pointer(of));
        }
        self.close(")", opening).map(|()| Some(of))
    }

    /// Its constants, up to `closing`.
    pub(super) fn enumeration(&mut self, closing: &str) -> Parsed<TypeId> {
        let (own, mut names, mut next) = (self.add_type(Type::Unknown), Vec::new(), 0_i64);
        while !self.sees(closing) && (names.is_empty() || self.eat(",")) && !self.sees(closing) {
            let (span, name): (Span, _) = (self.token().span, self.new_name()?);
            if self.eat("=") {
                let given = self.expression()?;
                let Expression::Literal(Literal::Int(number)) = self.tree[given] else {
                    return Err(self.lacks("enumerations whose values are computed"));
                };
                next = number;
            }
            let constant = Variable {
                is_constant: true,
                ..Variable::new(name, span, own, Some(self.literal(Literal::Int(next))))
            };
            self.constants = self.declare(vec![constant]);
            names.push(name);
            next = next.wrapping_add(1);
        }
        self.tree.types[own.0] = Type::Enumeration(names.into());
        Ok(own)
    }
}
