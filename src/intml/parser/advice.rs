//! What a syntax error probably comes from: a habit of another language, or of the other spelling.

use super::{Kind, Mark, Parser, Spelling, class_letter};
use crate::source::Diagnostic;

const NEEDS_BRACKETS: &str = "a function's type needs brackets here, as in `fun f : (A -> B) -> …`";
const UPPER_ARROW: &str = "the arrow between upper-class types is `-->`";

impl Parser<'_> {
    fn behind(&self, count: usize) -> Option<&Kind> {
        self.position.checked_sub(count).map(|index| &self.tokens[index].kind)
    }

    fn is_word_behind(&self, count: usize, word: &str) -> bool {
        matches!(self.behind(count), Some(Kind::Name(name)) if name == word)
    }

    fn is_mark_behind(&self, count: usize, mark: Mark) -> bool {
        self.behind(count) == Some(&Kind::Mark(mark))
    }

    /// The nearest bracket before here that is still open.
    fn open_bracket(&self) -> Option<Mark> {
        let mut open = Vec::new();
        for token in &self.tokens[..self.position] {
            match token.kind {
                Kind::Mark(mark @ (Mark::OpenParen | Mark::OpenAngle | Mark::OpenBracket)) => {
                    open.push(mark)
                }
                Kind::Mark(Mark::CloseParen | Mark::CloseAngle | Mark::CloseBracket) => {
                    _ = open.pop()
                }
                _ => {}
            }
        }
        open.pop()
    }

    /// After the name of a declaration, where another name is a parameter.
    pub(super) fn expected_after_name(&self, what: &str) -> Diagnostic {
        let mut error = self.expected(what);
        if matches!(self.peek(), Kind::Name(_)) && self.advice().is_none() {
            error.message += ": a parameter is written on the right, as `fun x -> …`";
        }
        error
    }

    /// For an error at the next token.
    pub(super) fn advice(&self) -> Option<&'static str> {
        use Mark::{
            Arrow, Bar, CloseAngle, CloseBracket, CloseParen, Comma, Equal, Inl, Inr, LetU, LetW,
            OpenAngle, OpenParen, Plus, Star, Then,
        };
        let is_thesis = self.spelling == Spelling::Thesis;
        let is_mark = |ahead, mark| *self.peek_at(ahead) == Kind::Mark(mark);
        let is_heading =
            |ahead| is_mark(ahead, Equal) && class_letter(self.peek_at(ahead + 1)).is_some();
        Some(match self.peek() {
            Kind::Name(_) if self.is_word_behind(1, "rec") => {
                "IntML has no recursion, so iterate instead"
            }
            Kind::Mark(LetW | LetU) if is_thesis => {
                "this file began with `=W` or `=U`, and must keep to that spelling"
            }
            Kind::Name(_) if !is_thesis && is_heading(1) => {
                "this file began with `letw` or `letu`, and must keep to that spelling"
            }
            Kind::Name(word) if !is_thesis && word == "be" => {
                "with `letw` and `letu`, write `let [c] = t in` or `let <x,y> = t in`"
            }
            Kind::Mark(Arrow) if !is_thesis && self.is_word_behind(2, "iter") => {
                "with `letw` and `letu`, an iteration is `let k = start loop …`"
            }
            // In `fun f : A -> B -> t` the first arrow ends the type, and `B` is read as a term.
            Kind::Numeral(_) if is_mark(1, Arrow) && self.is_mark_behind(1, Arrow) => {
                NEEDS_BRACKETS
            }
            Kind::Mark(Arrow) if self.is_mark_behind(2, Arrow) => NEEDS_BRACKETS,
            Kind::Numeral(_) if is_mark(1, CloseBracket) && is_mark(2, Arrow) => UPPER_ARROW,
            Kind::Mark(Arrow)
                if self.is_mark_behind(1, CloseBracket) && self.is_mark_behind(4, Arrow) =>
            {
                UPPER_ARROW
            }
            Kind::Numeral(_) => "a numeral is a type, so count from `min` with `succ`",
            Kind::Mark(Plus | Star) => {
                "`+` and `*` make types, so count with `succ`, `pred` or `plus`"
            }
            Kind::Mark(Equal) if self.is_mark_behind(1, Equal) => "a single `=` compares",
            Kind::Mark(Comma) if self.open_bracket() == Some(OpenParen) => {
                "a pair is written `<a, b>`"
            }
            Kind::Mark(Then) if self.open_bracket() == Some(OpenAngle) => {
                "`<` begins a pair, so compare with `less a b`"
            }
            Kind::Mark(CloseAngle) if self.open_bracket() != Some(OpenAngle) => {
                "`>` ends a pair, and none has begun; to compare, write `less b a`"
            }
            Kind::Mark(CloseParen | CloseBracket) if self.open_bracket().is_none() => {
                "no bracket is open here"
            }
            Kind::Mark(Bar) if is_mark(1, Inl) || is_mark(1, Inr) => {
                "a `case` has exactly two branches"
            }
            _ => return None,
        })
    }
}
