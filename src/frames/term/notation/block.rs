//! The forms that only Block has. Read back, they give the same terms, apart from the types.

use super::Part::{self, Child, Line};
use super::Precedence::{self, Application, Open, Or, Product};
use crate::frames::settings::{Mode, spelled};
use crate::frames::term::{
    Binary, Cast, Catches, Function, Group, Jump, JumpKeyword, Literal, Memory, Name, Owner,
    Primitive, Standard, Term, TermId, Terms, Transfer, Update,
};

fn text(text: &str) -> Part {
    Part::Text(text.to_owned())
}

pub fn list(opening: &str, items: usize, closing: &str) -> Vec<Part> {
    let items = (0..items).flat_map(|index| [text(if index > 0 { ", " } else { "" }), Child(Open)]);
    [text(opening)].into_iter().chain(items).chain([text(closing)]).collect()
}

/// The name by which a program writes it.
fn cast_name(cast: Cast) -> &'static str {
    match cast {
        Cast::Integer | Cast::Rounded | Cast::Checked(_) | Cast::SignedCharacter => "int",
        Cast::Wrapped(own) => own.name_in_c(),
        Cast::Truth => "bool",
        Cast::Character => "char",
        Cast::Real => "double",
        Cast::Single => "float",
        Cast::Pointer | Cast::Alias => "void *",
    }
}

fn infix(symbol: &str) -> Vec<Part> {
    vec![text("("), Child(Product), text(&format!(" {symbol} ")), Child(Product), text(")")]
}

/// An array's length or bounds, and any first elements.
fn array(opening: &str, bounds: usize, operands: usize) -> Vec<Part> {
    let first = operands.saturating_sub(bounds + 1);
    let mut parts = vec![text(opening), Child(Open)];
    parts.extend((bounds > 1).then(|| [text(".."), Child(Open)]).into_iter().flatten());
    parts.push(text("]"));
    parts.extend((first > 0).then(|| list(" {", first, "}")).into_iter().flatten());
    parts
}

impl Terms {
    /// Whether it is written in braces.
    pub fn is_braced(&self, id: TermId) -> bool {
        matches!(self[id], Term::Sequence(_) | Term::Block(_))
    }

    pub fn primitive_parts(&self, primitive: Primitive, operands: usize) -> Vec<Part> {
        let name = match primitive {
            Primitive::Write => "write",
            Primitive::Size => "Size",
            Primitive::Select => "Sel",
            Primitive::Rest => "Rest",
            Primitive::Add => "AddE",
            Primitive::Append => "Append",
            Primitive::Join | Primitive::Transfer(Transfer::Continue | Transfer::Fill(_)) => {
                return infix("+");
            }
            Primitive::Collection => return list("[", operands, "]"),
            Primitive::Array => return array("new int[", 1, operands),
            Primitive::Convert(_) => return vec![Child(Open)],
            Primitive::Memory(Memory::Bounded) => return array("new int[", 2, operands),
            Primitive::Memory(Memory::Structure(layout, owner)) => {
                let (layout, is_new) = (self.layout(layout), owner != Owner::Variable);
                let opening = format!(
                    "{}{}{}{{",
                    if is_new { "new " } else { "" },
                    layout.qualifier,
                    layout.name()
                );
                return list(&opening, operands, "}");
            }
            Primitive::Memory(Memory::Allocate { .. }) => return list("malloc(", 1, ")"),
            Primitive::Memory(Memory::Reallocate { .. }) => return list("realloc(", 2, ")"),
            Primitive::Transfer(Transfer::PrintAndCount { .. }) => "printf",
            Primitive::Memory(Memory::Free) => "free",
            Primitive::Memory(Memory::Copy) => "copy",
            Primitive::Memory(Memory::Overwrite) => {
                return vec![Child(Or), text(" = "), Child(Open)];
            }
            Primitive::Memory(Memory::Static(_, name)) => {
                return vec![text(&format!("static {}", self.spelling(name)))];
            }
            Primitive::Memory(Memory::HasStatic(_, name)) => {
                return vec![text(&format!("{} exists", self.spelling(name)))];
            }
            Primitive::Transfer(Transfer::Print { ends_line: true, .. }) => "put_line",
            Primitive::Transfer(Transfer::Print { .. }) => "put",
            Primitive::Transfer(Transfer::Pad(_)) => "as_text",
            Primitive::Transfer(Transfer::Read(_)) => "read",
            Primitive::Transfer(Transfer::ReadByte) => "getchar",
            Primitive::Transfer(Transfer::SkipLine) => "readln",
            Primitive::Transfer(Transfer::HasInput) => "has_input",
            Primitive::Standard(Standard::Cast(cast)) => {
                return vec![text(&format!("({}) ", cast_name(cast))), Child(Application)];
            }
            Primitive::Standard(Standard::BitNot) => return vec![text("~"), Child(Application)],
            Primitive::Standard(own) if let Some(symbol) = own.symbol() => return infix(symbol),
            Primitive::Standard(own) => Standard::NAMED
                .iter()
                .find(|named| named.1 == own)
                .and_then(|named| named.0.split(' ').next())
                .unwrap_or("round"),
        };
        list(&format!("{name}("), operands, ")")
    }

    pub(super) fn primitive_form(
        &self,
        primitive: Primitive,
        operands: &[TermId],
    ) -> (Precedence, Vec<Part>) {
        let mut form = self.primitive_parts(primitive, operands.len());
        let fills_with_false = |&last: &TermId| self[last] == Term::Literal(Literal::Bool(false));
        if primitive == Primitive::Array && operands.last().is_some_and(fills_with_false) {
            form[0] = text("new bool[");
        }
        let is_open =
            matches!(primitive, Primitive::Convert(_) | Primitive::Memory(Memory::Overwrite));
        (if is_open { Open } else { Precedence::Atom }, form)
    }

    /// What stands between `catch` and its block.
    pub(super) fn clause(&self, catches: Catches, caught: Name) -> String {
        let kind = if matches!(catches, Catches::Any | Catches::Finally) {
            "var"
        } else {
            self.caught(catches)
        };
        format!("({kind} {})", self.spelling(caught))
    }

    /// What a handler is for.
    pub fn caught(&self, catches: Catches) -> &str {
        match catches {
            Catches::Any => "any exception",
            Catches::Finally => "its finally",
            Catches::Kind(kind) => self.layout(kind).name(),
            Catches::Named(name) => self.spelling(name),
            Catches::Integer => "int",
            Catches::Real => "double",
            Catches::Text => "string",
            Catches::Character => "char",
            Catches::Truth => "bool",
        }
    }

    pub(super) fn assignment_form(&self, update: Update) -> (Precedence, Vec<Part>) {
        let sign = match update {
            Update::Combine { operator, gives_old_value: true, .. } => {
                let sign = if operator == Binary::Add { "++" } else { "--" };
                return (Application, vec![Child(Application), text(sign)]);
            }
            Update::Combine { operator, .. } => operator.symbol(self.features.notation),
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
            (true, _) => String::new(),
            (
                false,
                JumpKeyword::Goto | JumpKeyword::Case | JumpKeyword::Try | JumpKeyword::Finally,
            ) => format!("goto {}", self.spelling(jump.label)),
            (false, JumpKeyword::Break | JumpKeyword::Switch) => "break".to_owned(),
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
