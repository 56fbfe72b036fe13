//! Printing and reading.

use super::super::tree::{Expression, ExpressionId, Type, TypeId};
use super::{Lowered, Lowerer, Typed, lacks};
use crate::frames::term::format::{self, Piece, Size};
use crate::frames::term::{Item, Literal, Primitive, Standard, Style, Term, TermId, Transfer};
use crate::source::{Diagnostic, Span, counted};

impl Lowerer<'_, '_> {
    fn in_turn(&mut self, mut steps: Vec<TermId>, span: Span) -> Lowered<Typed> {
        let term =
            if steps.len() == 1 { steps.remove(0) } else { self.add(Term::Sequence(steps), span)? };
        Ok(Typed { term, of: TypeId::UNKNOWN })
    }

    /// Outside C, the constant of an enumeration is printed by its name.
    pub(super) fn printable(&mut self, id: ExpressionId) -> Lowered {
        let (own, span) = (self.expression(id)?, self.tree.span(id));
        let (Type::Enumeration(names), true) = (self.kind(own.of), self.tree.notation.is_of_algol)
        else {
            return Ok(own.term);
        };
        let spelled = |name: &&str| {
            if self.tree.notation.style == Style::Ada {
                name.to_uppercase()
            } else {
                (*name).to_owned()
            }
        };
        let texts: Vec<_> =
            names.iter().map(spelled).map(|name| Literal::Text(name.into())).collect();
        let all =
            [Literal::Int(names.len() as i64)].into_iter().chain(texts).chain([Literal::Int(0)]);
        let operands = all.map(|literal| self.literal(literal, span)).collect::<Lowered<_>>()?;
        let array = self.primitive(Primitive::Array, operands, span)?;
        self.add(Term::Element { array, index: own.term }, span)
    }

    /// What is before a call is printed before that call runs, since it may print too.
    pub(super) fn print(
        &mut self,
        items: &[ExpressionId],
        style: Style,
        ends_line: bool,
        span: Span,
    ) -> Lowered<Typed> {
        let (mut steps, mut operands) = (Vec::new(), Vec::new());
        self.note_effect();
        if style == Style::Ada && items.len() > 1 {
            // The others are a width and a number of decimals.
            let parts = self.terms_of(&items[..items.len().min(3)])?;
            operands.push(self.primitive(Transfer::Pad(style), parts, span)?);
        }
        for &item in items.iter().filter(|_| style != Style::Ada || items.len() == 1) {
            let own = self.printable(item)?;
            if self.has_effects(own) && !operands.is_empty() {
                steps.push(self.primitive(
                    Transfer::Print { style, ends_line: false },
                    std::mem::take(&mut operands),
                    span,
                )?);
            }
            operands.push(own);
        }
        steps.push(self.primitive(Transfer::Print { style, ends_line }, operands, span)?);
        self.in_turn(steps, span)
    }

    pub(super) fn put_character(&mut self, code: ExpressionId, span: Span) -> Lowered {
        let character = self.value_for(code, TypeId::CHARACTER)?;
        self.primitive(
            Transfer::Print { style: Style::Plain, ends_line: false },
            vec![character],
            span,
        )
    }

    fn format_of(&self, arguments: &[ExpressionId], span: Span) -> Lowered<Vec<Piece>> {
        let Some(Expression::Literal(Literal::Text(format))) =
            arguments.first().map(|&first| &self.tree[first])
        else {
            return Err(Diagnostic::error(
                span,
                "this needs a format in quotes as its first argument",
            ));
        };
        let unknown = |letter: Option<u8>| {
            lacks(
                span,
                &format!(
                    "conversion `%{}`",
                    letter.map(char::from).map(String::from).unwrap_or_default()
                ),
            )
        };
        let pieces = format::pieces_of_c(format).map_err(unknown)?;
        let conversions = pieces
            .iter()
            .filter_map(|piece| if let Piece::Conversion(own) = piece { Some(own) } else { None });
        match conversions.clone().count() {
            _ if conversions
                .flat_map(|own| [own.width, own.precision])
                .any(|size| size == Some(Size::Argument)) =>
            {
                Err(lacks(span, "`*` in a format"))
            }
            count if count + 1 == arguments.len() => Ok(pieces),
            count => Err(Diagnostic::error(
                span,
                format!("this format needs {} after it", counted(count as u64, "value")),
            )),
        }
    }

    /// The text grows by a step for each value, and by one for the text after that.
    pub(super) fn printf(
        &mut self,
        arguments: &[ExpressionId],
        wanted: TypeId,
        span: Span,
    ) -> Lowered {
        let mut pieces = self.format_of(arguments, span)?;
        let ends_line = pieces.pop_if(|last| *last == Piece::Byte(b'\n')).is_some();
        let mut texts = pieces.split(|piece| matches!(piece, Piece::Conversion(_))).map(|run| {
            Literal::Text(
                run.iter()
                    .filter_map(
                        |piece| if let Piece::Byte(byte) = piece { Some(*byte) } else { None },
                    )
                    .collect(),
            )
        });
        let mut line = self.literal(texts.next().unwrap_or(Literal::Unit), span)?;
        let conversions = pieces
            .iter()
            .filter_map(|piece| if let Piece::Conversion(own) = piece { Some(*own) } else { None });
        let values = (arguments[1..].iter())
            .map(|&id| Ok(self.operand(id)?.term))
            .collect::<Lowered<Vec<_>>>()?;
        self.note_effect();
        self.check_order(&values, span);
        for ((conversion, value), text) in conversions.zip(values).zip(texts) {
            let (fill, operands) =
                (Transfer::Fill(self.terms.conversions.len() as u32), vec![line, value]);
            self.terms.conversions.push(conversion);
            let operands = vec![self.primitive(fill, operands, span)?, self.literal(text, span)?];
            line = self.primitive(Transfer::Continue, operands, span)?;
        }
        let print = if wanted == TypeId::VOID {
            Transfer::Print { style: Style::Plain, ends_line }
        } else {
            Transfer::PrintAndCount { ends_line }
        };
        self.primitive(print, vec![line], span)
    }

    fn item_for(&self, of: TypeId) -> Item {
        match self.resolved(of) {
            TypeId::CHARACTER if self.tree.notation.is_of_algol => Item::AnyCharacter,
            TypeId::CHARACTER | TypeId::UNSIGNED_CHARACTER => Item::Character,
            TypeId::TEXT if self.tree.notation.is_of_algol => Item::Line,
            TypeId::TEXT => Item::Word,
            _ if self.holds_characters(of) => Item::Word,
            _ if self.is_integer(of) => Item::Integer,
            _ => Item::Number,
        }
    }

    fn read_into(&mut self, target: Typed, item: Item, span: Span) -> Lowered {
        let term = self.primitive(Transfer::Read(item), Vec::new(), span)?;
        if self.holds_characters(target.of) {
            return self.primitive(Standard::CopyText, vec![target.term, term], span);
        }
        let of = if item == Item::Number { TypeId::UNKNOWN } else { target.of };
        Ok(self.store(target, Typed { term, of }, span)?.term)
    }

    fn read_all(&mut self, targets: &[ExpressionId], span: Span) -> Lowered<Vec<TermId>> {
        targets
            .iter()
            .map(|&own| {
                self.target(own)
                    .and_then(|target| self.read_into(target, self.item_for(target.of), span))
            })
            .collect()
    }

    pub(super) fn read(
        &mut self,
        targets: &[ExpressionId],
        skips_line: bool,
        wanted: TypeId,
        span: Span,
    ) -> Lowered<Typed> {
        if targets.is_empty() && !skips_line {
            return Ok(Typed {
                term: self.primitive(Transfer::Read(self.item_for(wanted)), Vec::new(), span)?,
                of: TypeId::UNKNOWN,
            });
        }
        let mut steps = self.read_all(targets, span)?;
        if skips_line {
            steps.push(self.primitive(Transfer::SkipLine, Vec::new(), span)?);
        }
        self.in_turn(steps, span)
    }

    /// As a value, it tells whether there was anything to read.
    fn with_outcome(
        &mut self,
        mut steps: Vec<TermId>,
        [success, failure]: [Literal; 2],
        wanted: TypeId,
        span: Span,
    ) -> Lowered<Typed> {
        if wanted == TypeId::VOID {
            return self.in_turn(steps, span);
        }
        steps.push(self.literal(success, span)?);
        let (condition, then) = (
            self.primitive(Transfer::HasInput, Vec::new(), span)?,
            self.in_turn(steps, span)?.term,
        );
        let test = Term::If { condition, then, otherwise: self.literal(failure, span)? };
        Ok(Typed { term: self.add(test, span)?, of: TypeId::UNKNOWN })
    }

    pub(super) fn read_while_possible(
        &mut self,
        targets: &[ExpressionId],
        success: Literal,
        failure: Literal,
        wanted: TypeId,
        span: Span,
    ) -> Lowered<Typed> {
        self.read_all(targets, span)
            .and_then(|steps| self.with_outcome(steps, [success, failure], wanted, span))
    }

    pub(super) fn scanf(
        &mut self,
        arguments: &[ExpressionId],
        wanted: TypeId,
        span: Span,
    ) -> Lowered<Typed> {
        let (pieces, mut pointers, mut steps) =
            (self.format_of(arguments, span)?, arguments.iter().skip(1), Vec::new());
        for (position, piece) in pieces.iter().enumerate() {
            let letter = match *piece {
                Piece::Conversion(own) => own.letter,
                Piece::Byte(byte) if byte.is_ascii_whitespace() || byte == b',' => continue,
                Piece::Byte(_) => {
                    return Err(lacks(span, "text to be matched in the format of `scanf`"));
                }
            };
            let item = match letter {
                b'c' if pieces[..position].last() == Some(&Piece::Byte(b' ')) => Item::Character,
                b'c' => Item::AnyCharacter,
                b's' => Item::Word,
                b'd' | b'i' | b'u' => Item::Integer,
                b'f' | b'g' | b'e' => Item::Number,
                _ => return Err(lacks(span, &format!("`%{}` in `scanf`", char::from(letter)))),
            };
            let Some(&pointer) = pointers.next() else { break };
            let target = if let Expression::AddressOf(target) = self.tree[pointer] {
                self.target(target)?
            } else {
                self.pointee(pointer, item)?
            };
            steps.push(self.read_into(target, item, span)?);
        }
        let count = Literal::Int(steps.len() as i64);
        self.with_outcome(steps, [count, Literal::Int(-1)], wanted, span)
    }

    fn pointee(&mut self, pointer: ExpressionId, item: Item) -> Lowered<Typed> {
        let own = self.expression(pointer)?;
        if item == Item::Word {
            return Ok(own);
        }
        let of = self.target_of(own.of).unwrap_or(TypeId::UNKNOWN);
        Ok(Typed { term: self.add(Term::Dereference(own.term), self.tree.span(pointer))?, of })
    }
}
