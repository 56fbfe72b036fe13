//! Fun's constructors in all their spellings, and the core terms that they build.

use super::meaning::{Constant, Foreign};
use super::{Item, Meaning, Reader, Refusal};
use crate::frames::term::{Binary, Binding, Function, Group, Literal, Name, Term, TermId, Unary};
use crate::source::{Diagnostic, Span, shortened};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Constructor {
    Int,
    Bool,
    Text,
    Truth(bool),
    Name,
    Unary(Unary),
    Binary(Binary),
    If,
    Fun,
    Call,
    Let,
    LetRec,
    RecFun,
}

impl Constructor {
    /// Students mix the families of names, so case does not matter.
    fn named(name: &str) -> Option<Self> {
        Some(match name.to_lowercase().as_str() {
            "eint" | "cstint" => Self::Int,
            "ebool" | "cstbool" => Self::Bool,
            "csttrue" | "true" => Self::Truth(true),
            "cstfalse" | "false" => Self::Truth(false),
            "estring" | "cststring" => Self::Text,
            "den" | "var" => Self::Name,
            "sum" | "plus" => Self::Binary(Binary::Add),
            "diff" | "sub" => Self::Binary(Binary::Subtract),
            "prod" | "times" | "mul" => Self::Binary(Binary::Multiply),
            "div" => Self::Binary(Binary::Divide),
            "mod" => Self::Binary(Binary::Remainder),
            "minus" | "neg" => Self::Unary(Unary::Negate),
            "iszero" => Self::Unary(Unary::IsZero),
            "eq" | "equal" => Self::Binary(Binary::Equal),
            "lessthan" => Self::Binary(Binary::Less),
            "greaterthan" => Self::Binary(Binary::Greater),
            "leq" => Self::Binary(Binary::LessOrEqual),
            "and" => Self::Binary(Binary::And),
            "or" => Self::Binary(Binary::Or),
            "not" => Self::Unary(Unary::Not),
            "ifthenelse" | "if" => Self::If,
            "fun" => Self::Fun,
            "funcall" | "apply" | "appl" => Self::Call,
            "let" => Self::Let,
            "letrec" => Self::LetRec,
            "recfun" | "rec" => Self::RecFun,
            _ => return None,
        })
    }

    fn takes(self) -> &'static str {
        match self {
            Self::Int => "an integer, written out or named",
            Self::Bool => "`true` or `false`",
            Self::Text => "a string",
            Self::Truth(_) => "nothing",
            Self::Name => "a name in double quotes",
            Self::Unary(_) => "one term",
            Self::Binary(_) => "two terms",
            Self::If => "three terms",
            Self::Fun => "a quoted name or a list of them, and a term",
            Self::Call => "a term, and a term or a list of them",
            Self::Let => "a quoted name and two terms",
            Self::LetRec => "a quoted name, a `Fun` (or a parameter and a body), and a term",
            Self::RecFun => "a quoted name, and a `Fun` (or a parameter and a body)",
        }
    }
}

pub fn takes_no_argument(name: &str) -> bool {
    matches!(Constructor::named(name), Some(Constructor::Truth(_)))
        || name.eq_ignore_ascii_case("unbound")
}

pub fn builds_compound_term(name: &str) -> bool {
    use Constructor::{Binary, Call, If, Int, Let, Name};
    matches!(Constructor::named(name), Some(Int | Name | Binary(_) | If | Call | Let))
}

/// Why a constructor built no term.
enum Failure {
    /// Its own arguments are of the wrong number or kind.
    Misfit,
    Refused(Refusal),
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl Reader<'_> {
    pub(super) fn construct(
        &mut self,
        name: &str,
        at: Span,
        argument: Option<&Item>,
        span: Span,
    ) -> Meaning {
        if let Some(Meaning::Broken(error)) =
            argument.map(|item| Meaning::unknown(std::slice::from_ref(item)))
        {
            return Meaning::Term(Err(Refusal::Stated(error)));
        }
        let Some(constructor) = Constructor::named(name) else {
            return Meaning::Foreign(foreign(name, at, argument));
        };
        let mut unknown = Vec::new();
        if let Some(item) = argument {
            item.meaning.gather_foreign(&mut unknown);
        }
        if !unknown.is_empty() {
            return Meaning::Term(Err(Refusal::Constructors(unknown)));
        }
        let built = self.build(constructor, argument.map_or(&[], Item::parts), span);
        Meaning::Term(built.map_err(|failure| match failure {
            Failure::Refused(refusal) => refusal,
            Failure::Misfit => Refusal::Misfit(Diagnostic::error(
                at,
                format!("`{name}` takes {}", constructor.takes()),
            )),
        }))
    }

    pub(super) fn term_of(&self, item: &Item) -> Result<TermId, Refusal> {
        let written =
            || shortened(self.text[item.span.range()].lines().next().unwrap_or_default(), 40);
        match &item.meaning {
            Meaning::Term(term) => term.clone(),
            Meaning::Foreign(foreign) => Err(Refusal::Constructors(foreign.constructors.clone())),
            Meaning::Broken(error) => Err(Refusal::Stated(error.clone())),
            Meaning::Undefined => Err(Refusal::Misfit(Diagnostic::error(
                item.span,
                format!("a term is expected, but `{}` is not defined in this file", written()),
            ))),
            _ => Err(Refusal::Misfit(Diagnostic::error(
                item.span,
                format!("a term is expected, but `{}` is not written with constructors", written()),
            ))),
        }
    }

    fn operand_term(&self, item: &Item) -> Result<TermId, Failure> {
        match item.meaning {
            Meaning::Literal(_) | Meaning::List(_) | Meaning::Tuple(_) => Err(Failure::Misfit),
            _ => Ok(self.term_of(item)?),
        }
    }

    fn quoted_name(&mut self, item: &Item) -> Result<Name, Failure> {
        item.text().map(|text| self.program.terms.name(&text)).ok_or(Failure::Misfit)
    }

    pub(super) fn add(&mut self, term: Term, span: Span) -> Result<TermId, Refusal> {
        self.program.terms.add(term, span).map_err(Refusal::Stated)
    }

    fn build(
        &mut self,
        constructor: Constructor,
        parts: &[Item],
        span: Span,
    ) -> Result<TermId, Failure> {
        use Constructor as C;
        let term = match (constructor, parts) {
            (C::Truth(truth), []) => Term::Literal(Literal::Bool(truth)),
            (C::Int | C::Bool | C::Text, [Item { meaning: Meaning::Literal(literal), .. }]) => {
                match (constructor, literal) {
                    (C::Int, Literal::Int(_))
                    | (C::Bool, Literal::Bool(_))
                    | (C::Text, Literal::Text(_)) => Term::Literal(literal.clone()),
                    _ => return Err(Failure::Misfit),
                }
            }
            (C::Name, [name]) => Term::Name(self.quoted_name(name)?),
            (C::Unary(operator), [operand]) => Term::Unary(operator, self.operand_term(operand)?),
            (C::Unary(Unary::Negate), [_, _]) => {
                return self.build(C::Binary(Binary::Subtract), parts, span);
            }
            (C::Binary(operator), [left, right]) => {
                Term::Binary(operator, self.operand_term(left)?, self.operand_term(right)?)
            }
            (C::If, [condition, then, otherwise]) => Term::If {
                condition: self.operand_term(condition)?,
                then: self.operand_term(then)?,
                otherwise: self.operand_term(otherwise)?,
            },
            (C::Fun, [_, _]) => Term::Function(self.function(parts)?.into()),
            (C::Call, [callee, arguments]) => Term::Call {
                callee: self.operand_term(callee)?,
                arguments: one_or_list(arguments)
                    .iter()
                    .map(|a| self.operand_term(a))
                    .collect::<Result<_, _>>()?,
            },
            (C::Let, [name, value, body]) => {
                let value = self.operand_term(value)?;
                self.block(name, value, false, body)?
            }
            (C::LetRec, [name, definition @ .., body]) => {
                let function = self.function(definition)?;
                let written_at = definition[0].span.to(definition[definition.len() - 1].span);
                let value = self.add(Term::Function(function.into()), written_at)?;
                self.block(name, value, true, body)?
            }
            (C::RecFun, [name, definition @ ..]) => {
                let own_name = Some(self.quoted_name(name)?);
                Term::Function(Function { own_name, ..self.function(definition)? }.into())
            }
            _ => return Err(Failure::Misfit),
        };
        Ok(self.add(term, span)?)
    }

    fn block(
        &mut self,
        name: &Item,
        value: TermId,
        recursive: bool,
        body: &Item,
    ) -> Result<Term, Failure> {
        let binding = Binding { name: self.quoted_name(name)?, span: name.span, value };
        Ok(Term::Let(Group::single(binding, recursive), self.operand_term(body)?))
    }

    /// From a `Fun`, or from its parameters and body.
    fn function(&mut self, parts: &[Item]) -> Result<Function, Failure> {
        match parts {
            [parameters, body] => {
                let names = one_or_list(parameters).iter().map(|name| self.quoted_name(name));
                let parameters = names.collect::<Result<_, _>>()?;
                Ok(Function::new(parameters, self.operand_term(body)?))
            }
            [whole] => match &self.program.terms[self.operand_term(whole)?] {
                Term::Function(function) if function.own_name.is_none() => {
                    Ok(Function::clone(function))
                }
                Term::Function(_) => Err(Failure::Misfit),
                _ => {
                    let message = "expected a `Fun`: only a function can be defined recursively";
                    Err(Refusal::Stated(Diagnostic::error(whole.span, message)).into())
                }
            },
            _ => Err(Failure::Misfit),
        }
    }
}

fn one_or_list(item: &Item) -> &[Item] {
    match &item.meaning {
        Meaning::List(list) => &list.items,
        _ => std::slice::from_ref(item),
    }
}

fn foreign(name: &str, at: Span, argument: Option<&Item>) -> Foreign {
    let meaning = argument.map(|item| &item.meaning);
    let mut constructors = vec![(name.to_owned(), at)];
    if let Some(inner) = meaning {
        inner.gather_foreign(&mut constructors);
    }
    let value = match (name.to_lowercase().as_str(), meaning) {
        ("unbound", None) => Some(Constant::Unbound),
        ("int", Some(Meaning::Literal(literal @ Literal::Int(_))))
        | ("bool", Some(Meaning::Literal(literal @ Literal::Bool(_))))
        | ("string" | "str", Some(Meaning::Literal(literal @ Literal::Text(_)))) => {
            Some(Constant::Literal(literal.clone()))
        }
        _ => None,
    };
    Foreign { constructors, holds_term: meaning.is_some_and(Meaning::holds_term), value }
}
