//! Type errors, in words that say what to do.

use super::{Checked, Checker};
use crate::frames::syntax::ocaml::types::{Clash, DeclarationId, Node, TypeId};
use crate::source::{Diagnostic, Span, shortened};

const LONGEST_TYPE: usize = 160;

impl Checker {
    pub(super) fn expect(&mut self, found: TypeId, expected: TypeId, span: Span) -> Checked<()> {
        self.types
            .unify(found, expected)
            .map_err(|clash| self.mismatch([found, expected], clash, span, false))
    }

    pub(super) fn expect_of_pattern(
        &mut self,
        found: TypeId,
        expected: TypeId,
        span: Span,
    ) -> Checked<()> {
        self.types
            .unify(found, expected)
            .map_err(|clash| self.mismatch([found, expected], clash, span, true))
    }

    fn mismatch(
        &self,
        both: [TypeId; 2],
        clash: Clash,
        span: Span,
        is_pattern: bool,
    ) -> Diagnostic {
        let mut printer = self.printer(&both);
        let [found, expected] = both.map(|own| shortened(&printer.print(own), LONGEST_TYPE));
        let statement = match is_pattern {
            true => format!(
                "this pattern is for the type `{found}`, but the value has the type `{expected}`"
            ),
            false => format!("this has the type `{found}`, but `{expected}` is needed here"),
        };
        let advice =
            self.advice(clash, is_pattern).map(|advice| format!("; {advice}")).unwrap_or_default();
        Diagnostic::error(span, statement + &advice)
    }

    fn advice(&self, clash: Clash, is_pattern: bool) -> Option<&'static str> {
        use DeclarationId as D;
        let Clash::Differ(parts) = clash else {
            return Some(
                "no type can contain itself, so check for `::` in the place of `@`, or a missing argument",
            );
        };
        let [is_function, needs_function] =
            parts.map(|own| matches!(self.types.node(own), Node::Arrow(_)));
        let is_reference = |own: D| self.types[own].name == "ref";
        Some(match parts.map(|own| self.types.declaration_of(own)) {
            [Some(a), Some(b)] if self.types[a].name == self.types[b].name => {
                "these are two types of one name, and what was defined before the second still has the first"
            }
            _ if is_pattern => return None,
            [Some(D::INT), Some(D::FLOAT)] => "write `2.0` for `2`, or use `float_of_int`",
            [Some(D::FLOAT), Some(D::INT)] => {
                "floats have operators of their own, such as `+.` and `*.`"
            }
            [Some(D::INT), Some(D::STRING)] => "`string_of_int` converts it",
            [Some(D::STRING), Some(D::CHAR)] | [Some(D::CHAR), Some(D::STRING)] => {
                "a character has single quotes, and a string double ones"
            }
            [Some(own), _] if is_reference(own) => "`!` reads a reference",
            _ if is_function && !needs_function => "an argument may be missing",
            [None, _] if matches!(self.types.node(parts[0]), Node::Tuple(_)) => {
                "a comma makes a tuple: arguments are separated by spaces, and the elements of a list by `;`"
            }
            _ => return None,
        })
    }

    /// `given` arguments are one too many for a callee of this type.
    pub(super) fn not_a_function(
        &self,
        callee: TypeId,
        given: usize,
        span: Span,
        argument: Span,
    ) -> Diagnostic {
        let written = shortened(&self.print(callee), LONGEST_TYPE);
        let message = match given {
            1 => format!(
                "this has the type `{written}`, so it is no function and takes no argument; is a `;` or `;;` missing?"
            ),
            _ => format!(
                "this function has the type `{written}`, and is given too many arguments; are brackets, a `;` or `;;` missing?"
            ),
        };
        Diagnostic::error(span, message).with_related(argument, "this is read as an argument")
    }
}
