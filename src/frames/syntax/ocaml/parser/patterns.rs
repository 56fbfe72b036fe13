//! Patterns.

use super::{Parsed, Parser, unsupported};
use crate::frames::syntax::ocaml::lexer::{Kind, Token};
use crate::frames::syntax::ocaml::tree::{Pattern, PatternForm};
use crate::frames::term::Literal;
use crate::source::Span;

impl Parser<'_> {
    fn made(&self, form: PatternForm, start: Span) -> Pattern {
        Pattern { form, span: self.since(start) }
    }

    pub(super) fn sees_pattern(&self) -> bool {
        use Kind as K;
        matches!(
            self.peek().kind,
            K::Name | K::Capitalised | K::Integer | K::Float | K::Character | K::Text
        ) || self.sees_any(&["_", "(", "[", "[|", "{", "true", "false", "-"])
    }

    pub(super) fn typed_pattern(&mut self) -> Parsed<Pattern> {
        let (start, pattern) = (self.peek().span, self.pattern()?);
        if !self.eat(":") {
            return Ok(pattern);
        }
        let written = self.any_type()?;
        Ok(self.made(PatternForm::Typed(pattern.into(), written), start))
    }

    /// An `as` takes all that is before it, and yet more may follow.
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        self.shallow(|parser| {
            let (start, first) = (parser.peek().span, parser.constructed_pattern()?);
            let mut left = parser.tuple_pattern_from(first)?;
            loop {
                left = if parser.eat("as") {
                    let form = PatternForm::Alias(left.into(), parser.value_name()?);
                    parser.tuple_pattern_from(parser.made(form, start))?
                } else if parser.eat("|") {
                    let first = parser.constructed_pattern()?;
                    let right = parser.tuple_pattern_from(first)?;
                    parser.made(PatternForm::Or([left, right].into()), start)
                } else {
                    return Ok(left);
                };
                parser.add_level()?;
            }
        })
    }

    fn tuple_pattern_from(&mut self, first: Pattern) -> Parsed<Pattern> {
        let (start, mut parts) = (first.span, vec![self.cons_pattern_from(first)?]);
        while self.eat(",") {
            let first = self.constructed_pattern()?;
            parts.push(self.cons_pattern_from(first)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            self.made(PatternForm::Tuple(parts), start)
        })
    }

    fn cons_pattern_from(&mut self, first: Pattern) -> Parsed<Pattern> {
        if !self.eat("::") {
            return Ok(first);
        }
        let (start, rest) = (
            first.span,
            self.shallow(|parser| {
                parser.constructed_pattern().and_then(|next| parser.cons_pattern_from(next))
            })?,
        );
        Ok(self.made(PatternForm::Cons([first, rest].into()), start))
    }

    fn constructed_pattern(&mut self) -> Parsed<Pattern> {
        let (start, is_capitalised) = (self.peek().span, self.peek().kind == Kind::Capitalised);
        if self.sees("lazy") {
            return Err(unsupported(start, "`lazy` patterns"));
        } else if self.eat("exception") {
            let inner = self.shallow(Self::constructed_pattern)?;
            return Ok(self.made(PatternForm::Exception(inner.into()), start));
        }
        match self.simple_pattern()? {
            Pattern { form: PatternForm::Constructor(path, None), .. }
                if is_capitalised && self.sees_pattern() =>
            {
                // A bracket counts the level itself.
                let argument = if self.sees_any(&["(", "[", "[|", "{"]) {
                    self.constructed_pattern()?
                } else {
                    self.shallow(Self::constructed_pattern)?
                };
                Ok(self.made(PatternForm::Constructor(path, Some(argument.into())), start))
            }
            simple => Ok(simple),
        }
    }

    pub(super) fn simple_pattern(&mut self) -> Parsed<Pattern> {
        let opener = self.peek();
        let form = if opener.kind == Kind::Name || self.sees_bracketed_operator() {
            PatternForm::Name(self.value_name()?)
        } else if opener.kind == Kind::Capitalised {
            PatternForm::Constructor(self.path(Kind::Capitalised, "a constructor")?, None)
        } else if self.eat("_") {
            PatternForm::Any
        } else if self.eat("(") {
            self.bracketed_pattern(opener)?
        } else if self.eat("[") {
            // Each element lies a level deeper than the last.
            PatternForm::List(self.with_levels(|parser| {
                parser.elements("]", opener, |parser| {
                    parser.pattern().and_then(|own| parser.add_level().map(|()| own))
                })
            })?)
        } else if self.eat("[|") {
            PatternForm::Array(self.elements("|]", opener, Self::pattern)?)
        } else if self.eat("{") {
            self.record_pattern(opener)?
        } else {
            self.constant_pattern()?
        };
        Ok(self.made(form, opener.span))
    }

    fn bracketed_pattern(&mut self, opener: Token) -> Parsed<PatternForm> {
        if self.sees_any(&["type", "module"]) {
            return Err(unsupported(
                self.peek().span,
                "locally abstract types or first-class modules",
            ));
        }
        let form = if self.sees(")") {
            PatternForm::Literal(Literal::Unit)
        } else {
            self.typed_pattern()?.form
        };
        self.close(")", opener).map(|()| form)
    }

    fn constant_pattern(&mut self) -> Parsed<PatternForm> {
        let is_negative =
            matches!(self.peek_at(1).kind, Kind::Integer | Kind::Float) && self.eat("-");
        match self
            .literal(if is_negative { "-" } else { "" })?
            .ok_or_else(|| self.expected("a pattern"))?
        {
            Literal::Character(first) if self.eat("..") => match self.literal("")? {
                Some(Literal::Character(last)) => {
                    Ok(PatternForm::Range(first.min(last), first.max(last)))
                }
                _ => Err(self.expected("a character")),
            },
            literal => Ok(PatternForm::Literal(literal)),
        }
    }

    fn record_pattern(&mut self, opener: Token) -> Parsed<PatternForm> {
        if self.sees_any(&["}", "_"]) {
            return Err(self.expected("the name of a field"));
        }
        let fields = self.elements("}", opener, |parser| {
            if parser.eat("_") {
                return Ok(None);
            }
            let label = parser.path(Kind::Name, "the name of a field")?;
            let pattern = if parser.eat("=") {
                parser.pattern()?
            } else {
                parser.made(PatternForm::Name(label.name.clone()), label.span)
            };
            Ok(Some((label, pattern)))
        })?;
        Ok(PatternForm::Record(fields.into_iter().flatten().collect()))
    }
}
