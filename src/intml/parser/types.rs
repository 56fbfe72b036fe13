//! The grammar of types.

use super::{Kind, Mark, Parsed, Parser};
use crate::intml::syntax::{Written, WrittenId, WrittenIndex};
use crate::source::Span;

impl Parser<'_> {
    fn add_type(&mut self, written: Written, start: Span) -> WrittenId {
        self.syntax.written.push((written, self.since(start)));
        WrittenId(self.syntax.written.len() as u32 - 1)
    }

    /// In `fun x : A -> t` the arrow belongs to the `fun`, so it may have to end the type.
    pub(super) fn written_type(&mut self, takes_arrow: bool) -> Parsed<WrittenId> {
        self.nested(|parser| {
            let start = parser.here();
            let mut given = None;
            if parser.eat(Mark::OpenBrace) {
                given = Some(WrittenIndex::Given(parser.written_type(true)?));
                parser.expect(Mark::CloseBrace, start)?;
            }
            let from = parser.chain(Mark::Plus)?;
            let index = match parser.peek() {
                Kind::Mark(Mark::Lolli) => Some(given.unwrap_or(WrittenIndex::One)),
                Kind::Mark(Mark::InferredLolli) => Some(given.unwrap_or(WrittenIndex::Inferred)),
                _ if given.is_some() => {
                    return Err(parser.expected("`--o`").with_related(start, "for this index"));
                }
                Kind::Mark(Mark::Arrow) if takes_arrow => None,
                _ => return Ok(from),
            };
            parser.position += 1;
            let to = parser.written_type(takes_arrow)?;
            let arrow = index.map_or(Written::Function(from, to), |index| Written::Lolli {
                index,
                from,
                to,
            });
            Ok(parser.add_type(arrow, start))
        })
    }

    /// Sums of products, both grouped to the left.
    fn chain(&mut self, operator: Mark) -> Parsed<WrittenId> {
        let is_sum = operator == Mark::Plus;
        let operand =
            |parser: &mut Self| if is_sum { parser.chain(Mark::Star) } else { parser.type_atom() };
        let start = self.here();
        let mut left = operand(self)?;
        while self.eat(operator) {
            self.deepen()?;
            let right = operand(self)?;
            left = self.add_type(
                if is_sum { Written::Sum(left, right) } else { Written::Product(left, right) },
                start,
            );
        }
        Ok(left)
    }

    fn type_atom(&mut self) -> Parsed<WrittenId> {
        let start = self.here();
        let written = match self.peek().clone() {
            Kind::TypeVariable(name) => Written::Variable(name),
            Kind::Name(name) => Written::Named(name),
            Kind::Numeral(count) => Written::Numeral(count),
            Kind::Mark(opener @ (Mark::OpenParen | Mark::OpenBracket)) => {
                self.position += 1;
                let inner = self.written_type(true)?;
                let is_box = opener == Mark::OpenBracket;
                self.expect(if is_box { Mark::CloseBracket } else { Mark::CloseParen }, start)?;
                return Ok(if is_box { self.add_type(Written::Box(inner), start) } else { inner });
            }
            _ => return Err(self.expected("a type")),
        };
        self.position += 1;
        Ok(self.add_type(written, start))
    }
}
