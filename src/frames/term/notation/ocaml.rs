//! The forms that only OCaml has.

use super::Part::{self, Child};
use super::Precedence::{self, Application, Atom, Concatenation, Negation, Open, Or, Product, Sum};
use crate::frames::term::builtin::{Operation, TextOperation};
use crate::frames::term::format::character_literal;
use crate::frames::term::{
    Builtin, Case, LayoutId, LayoutKind, Literal, Match, Matcher, Name, Pattern, Terms,
};

type Form = (Precedence, Vec<Part>);

fn text(text: &str) -> Part {
    Part::Text(text.to_owned())
}

/// Gaps with these words before them, and a last word.
pub fn between(words: &[&str], needed: Precedence, last: &str) -> Vec<Part> {
    let parts = words.iter().flat_map(|word| [text(word), Child(needed)]).chain([text(last)]);
    parts.filter(|part| !matches!(part, Part::Text(own) if own.is_empty())).collect()
}

fn separated(opening: &str, separator: &str, count: usize, closing: &str) -> Vec<Part> {
    let mut words = vec![separator; count];
    words.iter_mut().take(1).for_each(|first| *first = "");
    [text(opening)].into_iter().chain(between(&words, Or, closing)).collect()
}

fn applied(name: &str, operands: usize) -> Form {
    let is_infix = operands == 2
        && (!name.starts_with(char::is_alphabetic)
            || ["land", "lor", "lxor", "lsl", "lsr", "asr"].contains(&name));
    match name {
        "~-." => (Negation, between(&["-. "], Application, "")),
        "+." | "-." => (Sum, vec![Child(Sum), text(&format!(" {name} ")), Child(Product)]),
        _ if is_infix => (Sum, between(&["", &format!(" {name} ")], Negation, "")),
        _ => (
            Application,
            [text(name)].into_iter().chain(between(&vec![" "; operands], Atom, "")).collect(),
        ),
    }
}

impl Terms {
    fn data_form(&self, id: LayoutId, count: usize) -> Form {
        let layout = self.layout(id);
        match &layout.kind {
            _ if id == LayoutId::REFERENCE => applied("ref", 1),
            LayoutKind::Tuple => (Atom, separated("(", ", ", count, ")")),
            LayoutKind::Record { labels } => {
                let words: Vec<_> = labels
                    .iter()
                    .enumerate()
                    .map(|(index, label)| {
                        format!("{}{label} = ", if index == 0 { "{" } else { "; " })
                    })
                    .collect();
                (Atom, between(&words.iter().map(String::as_str).collect::<Vec<_>>(), Or, "}"))
            }
            LayoutKind::Constructor { name, .. } | LayoutKind::Exception { name } => match count {
                1 => applied(name, 1),
                _ => (Application, separated(&format!("{name} ("), ", ", count, ")")),
            },
        }
    }

    pub fn builtin_form(&self, builtin: Builtin, count: usize) -> Form {
        let label = |layout, index: u32| &self.layout(layout).labels()[index as usize];
        let indexed =
            |opening, closing| vec![Child(Atom), text(opening), Child(Open), text(closing)];
        match builtin {
            Builtin::Construct { layout, .. } => self.data_form(layout, count),
            Builtin::Cons { .. } => {
                (Concatenation, vec![Child(Sum), text(" :: "), Child(Concatenation)])
            }
            Builtin::List { .. } => (Atom, separated("[", "; ", count, "]")),
            Builtin::Array => (Atom, separated("[|", "; ", count, "|]")),
            Builtin::Field { layout: LayoutId::REFERENCE, .. } => (Atom, between(&["!"], Atom, "")),
            Builtin::Field { layout: LayoutId::TUPLE, index, .. } => {
                applied(if index == 0 { "fst" } else { "snd" }, 1)
            }
            Builtin::Field { layout, index, .. } => {
                (Atom, between(&[""], Atom, &format!(".{}", label(layout, index))))
            }
            Builtin::SetField { layout: LayoutId::REFERENCE, .. } => {
                (Open, between(&["", " := "], Or, ""))
            }
            Builtin::SetField { layout, index } => (
                Open,
                vec![Child(Atom), text(&format!(".{} <- ", label(layout, index))), Child(Or)],
            ),
            Builtin::Placeholder { .. } => (Atom, vec![text("<to be filled>")]),
            Builtin::Fill => (Open, between(&["fill ", " with "], Atom, "")),
            Builtin::Format => applied("sprintf", count),
            Builtin::Text(TextOperation::Get) => (Atom, indexed(".[", "]")),
            Builtin::Other(Operation::Get) => (Atom, indexed(".(", ")")),
            Builtin::Other(Operation::Set) => {
                (Open, indexed(".(", ") <- ").into_iter().chain([Child(Or)]).collect())
            }
            Builtin::Arithmetic(own) => applied(own.name(), count),
            Builtin::Text(own) => applied(own.name(), count),
            Builtin::Other(own) => applied(own.name(), count),
        }
    }

    pub(super) fn match_form(&self, own: &Match) -> Vec<Part> {
        let pattern = |case: &Case| self.print_pattern(&case.pattern, &case.names, Open);
        if own.matcher == Matcher::Binding {
            return between(&[&format!("let {} = ", pattern(&own.cases[0])), " in "], Open, "");
        }
        let mut parts = between(&["match "], Open, " with ");
        for (index, case) in own.cases.iter().filter(|case| !case.is_implicit).enumerate() {
            parts.push(text(&format!("{}{}", if index > 0 { " | " } else { "" }, pattern(case))));
            parts.extend(case.guard.into_iter().flat_map(|_| [text(" when "), Child(Open)]));
            parts.extend([text(" -> "), Child(Or)]);
        }
        parts
    }

    pub fn print_pattern(&self, pattern: &Pattern, names: &[Name], needed: Precedence) -> String {
        let print = |part, needed| self.print_pattern(part, names, needed);
        let filled = |(own, form): Form, parts: &[&Pattern]| {
            let mut parts = parts.iter();
            let piece = |part| match part {
                Part::Text(text) => text,
                Part::Child(needed) => parts
                    .next()
                    .map(|part| self.print_pattern(part, names, needed))
                    .unwrap_or_default(),
                Part::Definition | Part::Line(_) => String::new(),
            };
            (own, form.into_iter().map(piece).collect())
        };
        let (own, written) = match pattern {
            Pattern::Any => (Atom, "_".to_owned()),
            Pattern::Name(index) => (Atom, self.spelling(names[*index as usize]).to_owned()),
            Pattern::Alias(inner, index) => (
                Open,
                format!("{} as {}", print(inner, Open), self.spelling(names[*index as usize])),
            ),
            Pattern::Literal(literal) => {
                let written = self.literal_text(literal);
                (super::precedence_of_value(&written), written)
            }
            Pattern::Range(first, last) => (
                Application,
                format!("{} .. {}", character_literal(*first), character_literal(*last)),
            ),
            Pattern::Cons(parts) => {
                let (mut elements, mut rest) = (Vec::new(), pattern);
                while let Pattern::Cons(parts) = rest {
                    elements.push(&parts[0]);
                    rest = &parts[1];
                }
                match rest == &Pattern::Literal(Literal::EmptyList) {
                    true => filled(
                        self.builtin_form(Builtin::List { is_literal: false }, elements.len()),
                        &elements,
                    ),
                    false => filled(
                        self.builtin_form(Builtin::Cons { is_literal: false }, 2),
                        &parts.each_ref(),
                    ),
                }
            }
            Pattern::Data(LayoutId::REFERENCE, parts) => {
                (Atom, format!("{{contents = {}}}", print(&parts[0], Open)))
            }
            Pattern::Data(layout, parts) => {
                filled(self.data_form(*layout, parts.len()), &Vec::from_iter(parts))
            }
            Pattern::Array(parts) => {
                filled(self.builtin_form(Builtin::Array, parts.len()), &Vec::from_iter(parts))
            }
            Pattern::Or(sides) => {
                (Open, format!("{} | {}", print(&sides[0], Open), print(&sides[1], Or)))
            }
        };
        if own < needed { format!("({written})") } else { written }
    }
}
