//! The forms that only Block has. Read back, they give the same terms, apart from the types.

use super::Part::{self, Child, Line};
use super::Precedence::{self, Application, Open, Or, Product};
use crate::frames::settings::{Mode, spelled};
use crate::frames::term::{
    Binary, Function, Group, Jump, JumpKeyword, Literal, Primitive, Term, TermId, Terms, Update,
};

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

    pub(super) fn primitive_form(&self, primitive: Primitive, operands: &[TermId]) -> Vec<Part> {
        let mut form = primitive.form(operands.len());
        let fills_with_false = |&last: &TermId| self[last] == Term::Literal(Literal::Bool(false));
        if primitive == Primitive::Array && operands.last().is_some_and(fills_with_false) {
            form[0] = text("new bool[");
        }
        form
    }

    pub(super) fn assignment_form(&self, update: Update) -> (Precedence, Vec<Part>) {
        let sign = match update {
            Update::CombineAfter(operator) => {
                let sign = if operator == Binary::Add { "++" } else { "--" };
                return (Application, vec![Child(Application), text(sign)]);
            }
            Update::Combine(operator) => operator.symbol(self.features.notation),
            Update::Replace => "",
        };
        (Open, vec![Child(Or), text(&format!(" {sign}= ")), Child(Open)])
    }

    pub(super) fn conditional_form(&self, then: TermId, otherwise: TermId) -> Vec<Part> {
        if !self.is_braced(then) {
            return vec![Child(Or), text(" ? "), Child(Open), text(" : "), Child(Open)];
        }
        let has_else = self[otherwise] != Term::Sequence(Vec::new());
        let mut parts = vec![text("if ("), Child(Open), text(") "), Child(Open)];
        parts.extend(has_else.then(|| [text(" else "), Child(Open)]).into_iter().flatten());
        parts
    }

    pub(super) fn functions_form(&self, group: &Group) -> Vec<Part> {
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

    /// `term` is the label or the statement that goes to it.
    pub(super) fn jump_text(&self, term: &Term, jump: Jump) -> String {
        match (matches!(term, Term::Label(_)), jump.keyword) {
            (true, JumpKeyword::Goto) => format!("{}:", self.spelling(jump.label)),
            (true, JumpKeyword::Break | JumpKeyword::Continue) => String::new(),
            (false, JumpKeyword::Goto) => format!("goto {}", self.spelling(jump.label)),
            (false, JumpKeyword::Break) => "break".to_owned(),
            (false, JumpKeyword::Continue) => "continue".to_owned(),
        }
    }

    pub(super) fn signature(&self, function: &Function) -> String {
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

    pub(super) fn sequence_form(&self, statements: &[TermId]) -> Vec<Part> {
        let mut parts = vec![text("{")];
        for (index, &statement) in statements.iter().enumerate() {
            let term = &self[statement];
            let ends_itself = self.is_braced(statement)
                || matches!(term, Term::If { then, .. } if self.is_braced(*then))
                || matches!(
                    term,
                    Term::While { .. } | Term::Functions(_) | Term::Try { .. } | Term::Label(_)
                );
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
