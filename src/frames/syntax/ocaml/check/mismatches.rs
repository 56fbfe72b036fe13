//! Type errors, in words that say what to do.

use super::{Checked, Checker};
use crate::frames::syntax::ocaml::tree::{Expression, ExpressionId};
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
            _ if is_pattern => {
                return Some(
                    "if this case is meant for an outer `match`, put the inner one in brackets",
                );
            }
            [_, Some(own)] if is_reference(own) => "`!` reads a reference, and `:=` changes it",
            [Some(own), Some(D::LIST)] if own != D::LIST && !is_reference(own) => {
                "after `::` comes a list, and one element is the list `[x]`"
            }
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
            _ if parts.iter().any(|&own| matches!(self.types.node(own), Node::Tuple(_))) => {
                "a comma makes a tuple: arguments are separated by spaces, and the elements of a list by `;`"
            }
            _ => return None,
        })
    }

    /// Adds what the operator tells of a mismatch in this operand of it.
    pub(super) fn with_advice(
        &self,
        error: Diagnostic,
        callee: ExpressionId,
        operand: ExpressionId,
    ) -> Diagnostic {
        let Expression::Name(path) = &self.file.tree[callee] else { return error };
        let Some(rest) = error
            .message
            .strip_prefix("this has the type `")
            .filter(|_| error.span == self.file.tree.span(operand))
        else {
            return error;
        };
        let found = rest.split('`').next().unwrap_or_default();
        let advice = match path.name.as_str() {
            "+" if found == "string" => "strings are joined by `^`",
            "!" if found == "bool" => "`not` negates a boolean",
            "@" if !found.ends_with("list") => {
                "`@` joins two lists, and `::` puts one element in front"
            }
            "-" if found.contains("->") => "a negative argument needs brackets, as in `f (-2)`",
            "get" if found == "string" => "a character of a string is `s.[i]`",
            ":=" if !found.ends_with("ref") && rest.contains(" ref` is") => {
                "only a value made by `ref` can be assigned"
            }
            _ => return error,
        };
        Diagnostic {
            message: format!("{}; {advice}", error.message.split(';').next().unwrap_or_default()),
            ..error
        }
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
            1 if written.ends_with(" array") => {
                "an element of an array is written `a.(i)`".to_owned()
            }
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
