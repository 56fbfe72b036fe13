//! The forms that only Block has. Read back, they give the same terms, apart from the types.

use super::Part::{self, Child, Line};
use super::Precedence::{self, Application, Atom, Open, Or, Product};
use crate::frames::core::{Binary, Function, Literal, Primitive, Term, TermId, Terms, Update};
use crate::frames::settings::{Mode, spelled};

fn text(text: &str) -> Part {
    Part::Text(text.to_owned())
}

pub fn list(opening: &str, items: usize, closing: &str) -> Vec<Part> {
    let items = (0..items).flat_map(|index| [text(if index > 0 { ", " } else { "" }), Child(Open)]);
    [text(opening)].into_iter().chain(items).chain([text(closing)]).collect()
}

impl Primitive {
    pub fn form(self, operands: usize) -> Vec<Part> {
        match Self::NAMED.iter().find(|named| named.1 == self) {
            Some((name, ..)) => list(&format!("{name}("), operands, ")"),
            None if self == Self::Join => {
                vec![text("("), Child(Product), text(" + "), Child(Product), text(")")]
            }
            None if self == Self::Collection => list("[", operands, "]"),
            None => {
                let items = (operands > 2).then(|| list(" {", operands - 2, "}"));
                list("new int[", 1, "]").into_iter().chain(items.into_iter().flatten()).collect()
            }
        }
    }
}

impl Terms {
    /// Whether it is written in braces.
    pub fn is_braced(&self, id: TermId) -> bool {
        matches!(self[id], Term::Sequence(_) | Term::Block(_))
    }

    pub(super) fn block_form(&self, term: &Term) -> (Precedence, Vec<Part>) {
        let parts = match *term {
            Term::Call { ref arguments, .. } => {
                return (Application, self.call_form(arguments.len()));
            }
            Term::Element { .. } => {
                return (Application, vec![Child(Application), text("["), Child(Open), text("]")]);
            }
            Term::Primitive(primitive, ref operands) => {
                let mut form = primitive.form(operands.len());
                let fills_with_false =
                    |&last: &TermId| self[last] == Term::Literal(Literal::Bool(false));
                if primitive == Primitive::Array && operands.last().is_some_and(fills_with_false) {
                    form[0] = text("new bool[");
                }
                return (Atom, form);
            }
            Term::Assign { update: Update::CombineAfter(operator), .. } => {
                return (
                    Application,
                    vec![
                        Child(Application),
                        text(if operator == Binary::Add { "++" } else { "--" }),
                    ],
                );
            }
            Term::Assign { update: Update::Combine(operator), .. } => {
                vec![Child(Or), text(&format!(" {}= ", operator.symbol(self.dialect))), Child(Open)]
            }
            Term::Assign { .. } => vec![Child(Or), text(" = "), Child(Open)],
            Term::If { then, otherwise, .. } if self.is_braced(then) => {
                let has_else = self[otherwise] != Term::Sequence(Vec::new());
                let mut parts = vec![text("if ("), Child(Open), text(") "), Child(Open)];
                parts.extend(has_else.then(|| [text(" else "), Child(Open)]).into_iter().flatten());
                parts
            }
            Term::If { .. } => vec![Child(Or), text(" ? "), Child(Open), text(" : "), Child(Open)],
            Term::While { .. } => vec![text("while ("), Child(Open), text(") "), Child(Open)],
            Term::Return(_) => vec![text("return "), Child(Open)],
            Term::Declare { name, is_constant, .. } => {
                let keyword = if is_constant { "const" } else { "var" };
                vec![text(&format!("{keyword} {} = ", self.spelling(name))), Child(Open)]
            }
            Term::Function(ref function) => {
                vec![text("#"), text(&self.signature(function)), Child(Open)]
            }
            Term::Functions(ref group) => {
                let declaration = |(name, value): (_, TermId)| {
                    let ending = if self.is_braced(self[value].children()[0]) { "" } else { ";" };
                    [
                        Line(0),
                        text(&format!("function {}", self.spelling(name))),
                        Part::Definition,
                        text(ending),
                    ]
                };
                group.names().zip(group.values()).flat_map(declaration).skip(1).collect()
            }
            Term::Sequence(ref statements) => self.sequence_form(statements),
            _ => vec![Child(Open)],
        };
        (Open, parts)
    }

    fn signature(&self, function: &Function) -> String {
        let parameter = |(index, &name)| match function.modes.get(index).copied().flatten() {
            None | Some(Mode::Unit | Mode::Value) => self.spelling(name).to_owned(),
            Some(Mode::Copy) => format!("value {}", self.spelling(name)),
            Some(Mode::Shared | Mode::Reference) => format!("ref {}", self.spelling(name)),
            Some(mode) => format!("{} {}", spelled(&mode), self.spelling(name)),
        };
        format!(
            "({}) ",
            function.parameters.iter().enumerate().map(parameter).collect::<Vec<_>>().join(", ")
        )
    }

    fn sequence_form(&self, statements: &[TermId]) -> Vec<Part> {
        let mut parts = vec![text("{")];
        for (index, &statement) in statements.iter().enumerate() {
            let ends_itself = match self[statement] {
                Term::If { then, .. } => self.is_braced(then),
                Term::While { .. } | Term::Functions(_) => true,
                _ => self.is_braced(statement),
            };
            parts.extend([
                Line(isize::from(index == 0)),
                Child(Open),
                text(if ends_itself { "" } else { ";" }),
            ]);
        }
        parts.extend((!statements.is_empty()).then_some(Line(-1)));
        parts.push(text("}"));
        parts
    }
}
