//! Parameters and their modes, with the type before or after each name.

use std::ops::Range;

use super::super::lexer::Kind;
use super::super::tree::{Extent, Parameter, Type, TypeId};
use super::{Parsed, Parser};
use crate::frames::settings::{Mode, spelled};
use crate::source::Diagnostic;

fn mode_named(word: &str) -> Option<Mode> {
    Some(match &*word.to_lowercase() {
        "value" | "val" | "in" | "valore" => Mode::Copy,
        "const" | "constant" | "final" | "costante" => Mode::Const,
        "ref" | "reference" | "var" | "rif" | "riferimento" => Mode::Reference,
        "name" | "nome" => Mode::Name,
        "need" => Mode::Need,
        "result" | "out" | "risultato" => Mode::Result,
        "valueresult" | "value_result" | "inout" | "valres" | "valorerisultato" => {
            Mode::ValueResult
        }
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// A name, perhaps with a mode.
    Untyped,
    TypeFirst,
    TypeLast,
}

/// What stands between two separators.
#[derive(Clone, Copy)]
struct Item<'a> {
    parameter: Parameter<'a>,
    form: Form,
    /// The position of its name.
    at: usize,
    /// The mode that is given in words, which unlike `&` covers further names.
    worded_mode: Option<Mode>,
}

impl<'a> Parser<'a> {
    pub fn parameters(&mut self) -> Parsed<Vec<Parameter<'a>>> {
        let (opening, mut parameters) = (self.token().span, Vec::new());
        self.expect("(")?;
        while !self.sees(")") && (parameters.is_empty() || self.eat(";")) {
            let mut items = self.nested(|parser| parser.separated(",", Self::item))?;
            self.spread(&mut items);
            parameters.extend(items.into_iter().map(|item| item.parameter));
        }
        self.close(")", opening)?;
        if let [Parameter { mode: Some(Mode::Unit), .. }] = parameters[..] {
            parameters.clear();
        }
        Ok(parameters)
    }

    /// Gives each bare name the mode and type of the names that it is listed with.
    fn spread(&mut self, items: &mut [Item<'a>]) {
        let is_bare = |item: &Item| item.form == Form::Untyped && item.parameter.mode.is_none();
        for list in items.chunk_by_mut(|one, next| {
            one.form == Form::Untyped
                && next.form != Form::TypeFirst
                && (next.form == Form::TypeLast || is_bare(next))
        }) {
            let last = list[list.len() - 1];
            if last.form == Form::TypeLast {
                let first_mode = list[0].parameter.mode;
                for item in list {
                    let mode = item.parameter.mode.or(first_mode).or(last.parameter.mode);
                    (item.form, item.parameter.of, item.parameter.mode) =
                        (Form::TypeLast, last.parameter.of, mode);
                }
            }
        }
        for next in 1..items.len() {
            let (one, at) = (items[next - 1], items[next].at);
            let is_function = matches!(self.tree.types[one.parameter.of.0], Type::Function { .. });
            if one.form != Form::TypeFirst || is_function || !is_bare(&items[next]) {
                continue;
            }
            items[next] = Item {
                parameter: Parameter {
                    name: items[next].parameter.name,
                    mode: one.worded_mode,
                    ..one.parameter
                },
                at,
                ..one
            };
            if let Some(mode) = one.worded_mode {
                self.tree.is_read_differently = true;
                let (name, mode) = (
                    items[next].parameter.name,
                    if mode == Mode::Copy { Mode::Value } else { mode },
                );
                self.note(self.token_at(at).span, format!("`{name}` is passed by {} too: a mode and a type cover the names after them", spelled(&mode)));
            }
        }
    }

    fn mode_at(&self, position: usize) -> Option<Mode> {
        self.name_at(position).or(self.token_at(position).mark()).and_then(mode_named)
    }

    fn mode_of(&self, words: impl Iterator<Item = usize>) -> Option<Mode> {
        match words.filter_map(|at| self.mode_at(at)).collect::<Vec<_>>()[..] {
            [Mode::Copy, Mode::Result] => Some(Mode::ValueResult),
            [first, ..] => Some(first),
            [] => None,
        }
    }

    /// The positions of its words outside brackets.
    fn words_of_item(&mut self) -> Parsed<Vec<usize>> {
        let mut words = Vec::new();
        loop {
            match self.token().kind {
                Kind::Name(_)
                    if self.sees("by per") && self.mode_at(self.position + 1).is_some() => {}
                Kind::Name(_) | Kind::Mark("var" | "const") => words.push(self.position),
                Kind::Mark("(" | "[") => {
                    // As in `int (*f)(int)`.
                    let inner = self.position + 2;
                    words.extend(
                        (self.sees_next("* &") && self.name_at(inner).is_some()).then_some(inner),
                    );
                    self.position = self
                        .after_brackets(self.position)
                        .ok_or_else(|| self.expected("a parameter"))?;
                    continue;
                }
                Kind::Mark("&" | "*" | "->" | "-" | "/" | "function" | "procedure") => {}
                Kind::Mark("<" | "::") => return Err(self.lacks("templates or generic types")),
                Kind::Mark(_)
                | Kind::Int(_)
                | Kind::Real(_)
                | Kind::Character(_)
                | Kind::Text(_)
                | Kind::Comment
                | Kind::Invalid(_)
                | Kind::End => return Ok(words),
            }
            self.position += 1;
        }
    }

    /// The last word is the name, unless it is a mode after a type and a name.
    fn item(&mut self) -> Parsed<Item<'a>> {
        let (start, mut words) = (self.position, self.words_of_item()?);
        let others: Vec<_> =
            words.iter().copied().filter(|&at| self.mode_at(at).is_none()).collect();
        let is_mode_last = matches!(others[..], [.., before, name] if before + 1 == name && !self.is_at(before, "struct enum") && !self.is_type_at(name));
        let at = if is_mode_last { others.last().copied() } else { words.last().copied() };
        let (at, name) = at
            .and_then(|at| Some((at, self.name_at(at)?)))
            .ok_or_else(|| self.expected("a parameter"))?;
        words.retain(|&word| word != at);
        let (tokens, mut worded_mode) = (start..self.position, self.mode_of(words.iter().copied()));
        words.retain(|&word| self.mode_at(word).is_none());
        let is_function = self.is_at(at + 1, "(")
            || self.is_at(at + 2, "(")
            || self.has_arrow(start..at)
            || !self.outside_brackets(start..at, "function procedure").is_empty();
        let (mut of, mut form) = (
            self.type_among(&words, tokens.clone())?,
            if words.is_empty() { Form::Untyped } else { Form::TypeFirst },
        );
        if self.eat(":") {
            let modes = self.position;
            while self.mode_at(self.position).is_some() && !self.sees_next(", ; )")
                || self.eat("- /") && self.mode_at(self.position).is_some()
            {
                self.position += 1;
            }
            (worded_mode, of, form) = (
                worded_mode.or(self.mode_of(modes..self.position)),
                self.written_type()?,
                Form::TypeLast,
            );
        }
        if form == Form::TypeLast {
            let modes = self.position;
            while self.mode_at(self.position).is_some() || self.sees("by - /") {
                self.position += 1;
            }
            worded_mode = worded_mode.or(self.mode_of(modes..self.position));
        }
        if self.sees("= :=") {
            return Err(self.lacks("default values for parameters"));
        }
        if is_function {
            let result = if self.is_at(start, "procedure") { TypeId::VOID } else { of };
            (of, form) = (
                self.add_type(Type::Function { result }),
                if form == Form::Untyped { Form::TypeFirst } else { form },
            );
        }
        let own = &self.tree.types[of.0];
        // In `const char *s`, it is the characters that are constant.
        worded_mode.take_if(|mode| *mode == Mode::Const && matches!(own, Type::Pointer(_)));
        let mode = match worded_mode {
            _ if name == "void" && !self.is_at(at + 1, "*") => Some(Mode::Unit),
            Some(declared) => Some(declared),
            None if !self.outside_brackets(tokens, "&").is_empty() => Some(Mode::Reference),
            // A function is no variable: the binding says how it travels, and not the usual mode.
            None => matches!(own, Type::Function { .. }).then_some(Mode::Value),
        };
        Ok(Item { parameter: Parameter { name, mode, of }, form, at, worded_mode })
    }

    /// The type that these words name, with the stars and brackets among the tokens of their parameter.
    fn type_among(&mut self, words: &[usize], tokens: Range<usize>) -> Parsed<TypeId> {
        let is_misspelt = |pair: &&[usize]| {
            pair[0] + 1 == pair[1]
                && !self.is_at(pair[0], "x struct enum unsigned signed long short")
                && !self.is_at(pair[1], "x array")
        };
        if let Some(&[word, _]) = words.windows(2).find(is_misspelt) {
            let span = self.token_at(word).span;
            let message = format!(
                "`{}` is no mode: expected `value`, `const`, `ref`, `name`, `need`, `result` or `value-result`",
                self.written(span)
            );
            return Err(Diagnostic::error(span, message));
        }
        let naming = words.iter().copied().rfind(|&at| !self.is_at(at, "array"));
        let mut of = (self.sized_type(words))
            .or_else(|| Some(self.type_named(self.name_at(naming?)?)))
            .unwrap_or(TypeId::UNKNOWN);
        if self.has_arrow(tokens.clone()) {
            return Ok(TypeId::UNKNOWN);
        }
        for _ in self.outside_brackets(tokens.clone(), "*") {
            of = self.add_type(Type::Pointer(of));
        }
        let dimensions = self.outside_brackets(tokens, "[ array").len();
        Ok(self.array_of(vec![Extent::Open; dimensions], of))
    }
}
