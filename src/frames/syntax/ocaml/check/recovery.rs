//! Going on after a phrase that cannot be read or typed. It spoils only itself and what uses it.

use std::collections::BTreeSet;

use super::{Answer, Checked, Checker};
use crate::frames::syntax::ocaml::lexer::{Kind, Token};
use crate::frames::syntax::ocaml::parser::significant_tokens;
use crate::frames::syntax::ocaml::scope::{
    CONSTRUCTORS, FIELDS, MODULES, Meaning, Module, Namespace, SIGNATURES, Spoiled, TYPES, Table,
    VALUES,
};
use crate::frames::syntax::ocaml::tree::{Item, ItemForm, Path};
use crate::frames::term::program::OtherText;
use crate::source::{Diagnostic, Span};

/// What one binding of a `let` seems to define.
struct Heading<'a> {
    names: Vec<&'a str>,
    is_plain: bool,
    is_function: bool,
}

fn heading<'a>(tokens: &[Token<'a>]) -> Heading<'a> {
    // In `( = )`, it is the name.
    let end = (1..tokens.len())
        .find(|&at| tokens[at].is("=") && !tokens[at - 1].is("("))
        .unwrap_or(tokens.len());
    let (left, value) = (&tokens[..end], tokens.get(end + 1));
    let (name, rest) = match left {
        [opening, operator, closing, rest @ ..]
            if opening.is("(") && operator.kind == Kind::Operator && closing.is(")") =>
        {
            (Some(operator.text), rest)
        }
        [name, rest @ ..]
            if name.kind == Kind::Name
                && !rest.first().is_some_and(|own| own.is(",") || own.is("::")) =>
        {
            (Some(name.text), rest)
        }
        _ => (None, left),
    };
    let has_parameters = rest.first().is_some_and(|own| !own.is(":"));
    Heading {
        names: name.map_or_else(
            || rest.iter().filter(|own| own.kind == Kind::Name).map(|own| own.text).collect(),
            |name| vec![name],
        ),
        is_plain: name.is_some(),
        is_function: name.is_some()
            && (has_parameters || value.is_some_and(|own| own.is("fun") || own.is("function"))),
    }
}

/// Those of the outermost `let`. `None` where it has an `in`, and so is an expression.
fn headings<'a>(tokens: &[Token<'a>]) -> Option<Vec<Heading<'a>>> {
    let (mut open, mut all) = (0, Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        let binds = token.is_binding_operator("let")
            && !tokens.get(index + 1).is_some_and(|next| next.is(")"));
        open += i32::from(token.is("let") || binds) - i32::from(token.is("in"));
        if open <= 0 {
            return None;
        } else if index == 0 || (open == 1 && token.is("and")) {
            let rest = &tokens[index + 1..];
            all.push(heading(if rest.first().is_some_and(|own| own.is("rec")) {
                &rest[1..]
            } else {
                rest
            }));
        }
    }
    Some(all)
}

impl Checker {
    /// Where the item is refused, all is as it was before it.
    fn attempt(&mut self, item: &Item) -> Checked<Module> {
        let (counts, level) = (
            [self.program.phrases.len(), self.answers.len(), self.declarations.len()],
            self.types.level,
        );
        self.item(item).inspect_err(|_| {
            self.program.phrases.truncate(counts[0]);
            self.states.truncate(counts[0]);
            self.answers.truncate(counts[1]);
            self.declarations.truncate(counts[2]);
            self.being_defined.clear();
            self.types.level = level;
        })
    }

    /// Gives what the item defines, or else its names as spoiled; and whether it has an error.
    pub(super) fn recovering(&mut self, item: &Item) -> (Module, bool) {
        self.types.begin_phrase();
        self.attempt(item).map_or_else(
            |refusal| {
                self.types.undo_phrase();
                let is_error = refusal.is_error();
                (self.spoil(item, refusal), is_error)
            },
            |definitions| (definitions, false),
        )
    }

    /// One that is unsupported spoils only its own names.
    pub(super) fn item_of_module(&mut self, item: &Item) -> Checked<Module> {
        self.attempt(item).or_else(|refusal| {
            if refusal.is_error() { Err(refusal) } else { Ok(self.spoil(item, refusal)) }
        })
    }

    /// The names that an unsupported module may have, and so may hide when it is opened.
    fn hidden_by(&self, module: &str) -> Vec<String> {
        let numeric = [
            "abs", "succ", "pred", "max_int", "min_int", "compare", "min", "max", "sqrt", "exp",
            "log",
        ];
        match (
            module,
            module.strip_suffix("Labels").and_then(|plain| self.scope.get(&MODULES, plain)),
        ) {
            (_, Some(Ok(plain))) => plain.values.keys().cloned().collect(),
            ("Random", _) => vec!["float".to_owned()],
            ("Int32" | "Int64" | "Nativeint" | "Complex", _) => numeric.map(str::to_owned).into(),
            // One of the program's own may have any name at all.
            _ if self.scope.get(&MODULES, module).is_some() => self
                .declarations
                .iter()
                .map(|(name, _)| name.clone())
                .chain(numeric.map(str::to_owned))
                .collect(),
            _ => Vec::new(),
        }
    }

    fn spoil(&mut self, item: &Item, mut refusal: Diagnostic) -> Module {
        let OtherText { base, source } = self.file.text.clone();
        let tokens = significant_tokens(
            source.slice(Span { start: item.span.start - base, end: item.span.end - base }),
            0,
        );
        refusal.related.retain(|(span, _)| span.start < OtherText::FIRST_BASE);
        let refusal = self.program.located(refusal);
        let mentions =
            if refusal.is_error() { Vec::new() } else { self.mentioned_phrases(&tokens) };
        let spoiled = Spoiled {
            span: Span { end: item.span.start + tokens[0].span.end, ..item.span },
            is_unsupported: !refusal.is_error(),
            mentions: mentions.into(),
        };
        let is_declaration =
            ["type", "exception", "module", "open", "include", "external", "class", "#"]
                .iter()
                .any(|word| tokens[0].is(word));
        let headings = headings(&tokens)
            .filter(|_| tokens[0].is("let") && !matches!(item.form, ItemForm::Expression(_)));
        let entries: Vec<_> = match &headings {
            Some(all) => all
                .iter()
                .filter(|own| !own.is_function)
                .map(|own| own.is_plain.then(|| own.names[0].to_owned()))
                .collect(),
            None => Vec::from_iter((!is_declaration).then_some(None)),
        };
        if !entries.is_empty() || tokens[0].is("module") {
            self.doubt(&spoiled);
        }
        if entries.is_empty() || !self.file.is_listed {
            self.program.diagnostics.push(refusal.clone());
        }
        let answer = |name| Answer {
            name,
            span: item.span,
            content: Err(refusal.clone()),
            is_function: false,
            value: item.span,
        };
        self.answers.extend(entries.into_iter().filter(|_| self.file.is_listed).map(answer));
        // After a type error the toplevel goes on with the older definitions, so those stay.
        let keeps_older = refusal.is_error() && !matches!(item.form, ItemForm::Unreadable(_));
        let mut names =
            self.spoiled_names(&tokens, &headings.unwrap_or_default(), &spoiled, keeps_older);
        if spoiled.is_unsupported && (tokens[0].is("open") || tokens[0].is("include")) {
            let module =
                tokens.iter().find(|own| own.kind == Kind::Capitalised).map_or("", |own| own.text);
            names.values.extend(
                self.hidden_by(module).into_iter().map(|name| (name, Err(spoiled.clone()))),
            );
        }
        names
    }

    fn spoiled_names(
        &self,
        tokens: &[Token],
        headings: &[Heading],
        spoiled: &Spoiled,
        keeps_older: bool,
    ) -> Module {
        fn table<'a, T>(
            checker: &Checker,
            namespace: &Namespace<T>,
            names: impl Iterator<Item = &'a str>,
            (spoiled, keeps_older): (&Spoiled, bool),
        ) -> Table<T> {
            names
                .filter(|name| !keeps_older || checker.scope.get(namespace, name).is_none())
                .map(|name| (name.to_owned(), Err(spoiled.clone())))
                .collect()
        }
        let cause = (spoiled, keeps_older);
        let after = |first: &'static [&str], words: &'static [&str], kind| {
            let is_such = first.iter().any(|word| tokens[0].is(word));
            tokens
                .windows(2)
                .filter(move |pair| {
                    is_such && words.iter().any(|word| pair[0].is(word)) && pair[1].kind == kind
                })
                .map(|pair| pair[1].text)
        };
        let before = |word| {
            tokens
                .windows(2)
                .filter(move |pair| {
                    tokens[0].is("type") && pair[0].kind == Kind::Name && pair[1].is(word)
                })
                .map(|pair| pair[0].text)
        };
        let is_signature = tokens.get(1).is_some_and(|own| own.is("type"));
        let module = || after(&["module"], &["module", "rec", "type"], Kind::Capitalised).take(1);
        let values = headings.iter().flat_map(|own| own.names.iter().copied()).chain(after(
            &["external"],
            &["external"],
            Kind::Name,
        ));
        Module {
            values: table(self, &VALUES, values, cause),
            types: table(
                self,
                &TYPES,
                before("=").chain(after(&["class"], &["class"], Kind::Name)),
                cause,
            ),
            constructors: table(
                self,
                &CONSTRUCTORS,
                after(&["type", "exception"], &["=", "|", "+=", "exception"], Kind::Capitalised),
                cause,
            ),
            exceptions: table(
                self,
                &CONSTRUCTORS,
                after(&["exception"], &["exception"], Kind::Capitalised),
                cause,
            ),
            fields: table(self, &FIELDS, before(":"), cause),
            modules: table(self, &MODULES, module().filter(|_| !is_signature), cause),
            signatures: table(self, &SIGNATURES, module().filter(|_| is_signature), cause),
            is_library: false,
        }
    }

    fn mentioned_phrases(&self, tokens: &[Token]) -> Vec<usize> {
        let mut found = BTreeSet::new();
        for (index, token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, own)| matches!(own.kind, Kind::Name | Kind::Operator | Kind::Capitalised))
        {
            let module = index
                .checked_sub(2)
                .filter(|&at| tokens[at].kind == Kind::Capitalised && tokens[at + 1].is("."));
            let path = Path {
                modules: Vec::from_iter(module.map(|at| tokens[at].text.to_owned())),
                ..Path::plain(token.text, token.span)
            };
            let value = if module.is_some() {
                self.scope.find(&VALUES, &path).ok().map(Ok)
            } else {
                self.scope.get(&VALUES, token.text).map(Result::as_ref)
            };
            match (value, self.scope.get(&MODULES, token.text)) {
                (Some(Ok(value)), _) if let Meaning::Global(phrase, _) = value.meaning => {
                    _ = found.insert(phrase)
                }
                (Some(Err(spoiled)), _) | (_, Some(Err(spoiled))) => {
                    found.extend(spoiled.mentions.iter())
                }
                _ => {}
            }
        }
        found.into_iter().collect()
    }

    /// OCaml would have run the unsupported phrase. So what it could have changed is no longer known.
    fn doubt(&mut self, unsupported: &Spoiled) {
        let reached = self.program.needed_by(unsupported.mentions.iter().copied());
        let is_changeable = |&&index: &&usize| {
            self.states[index].may_own
                && self.program.phrases[index].span.start < OtherText::LIBRARY_BASE
        };
        let Some(&first) = reached.iter().find(is_changeable) else { return };
        for index in first..self.states.len() {
            let rests_on_doubt = self.program.phrases[index]
                .uses
                .iter()
                .any(|&(used, _)| self.states[used].doubt.is_some());
            let state = &mut self.states[index];
            if (state.may_own && reached.contains(&index)) || (state.may_reach && rests_on_doubt) {
                state.doubt.get_or_insert(unsupported.span);
            }
        }
    }
}
