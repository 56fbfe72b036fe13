//! The constructor syntax, alone or inside a whole OCaml project.
//!
//! The reader walks each phrase as loosely as OCaml allows and works out a [`Meaning`] for every
//! expression: a term, an environment, a constant, or something that it need not understand.
//! Each `eval` that it meets outside a function becomes an entry.

mod constructors;
mod entries;
mod environment;
mod expression;
mod meaning;
mod phrases;
mod scope;

use std::collections::HashSet;

use entries::{Candidate, Origin};
use meaning::{Item, Meaning, Refusal};
use scope::Scope;

use super::token::{Kind, Token, Word};
use crate::frames::syntax::overrides::Overrides;
use crate::frames::term::program::Program;
use crate::source::Span;

/// `None` where the file shows no sign of the constructor syntax.
pub fn read(text: &str, tokens: &[Token], overrides: &mut Overrides) -> Option<Program> {
    // `True` among ML definitions is a slip for `true`, and the ML parser has the right words for it.
    let is_truth = |name: &str| name == "True" || name == "False";
    let tells = |token: &Token| match &token.kind {
        Kind::Constructor(name) => !is_truth(name),
        Kind::Name(name) => entries::is_evaluator(name),
        _ => false,
    };
    if !tokens.iter().any(tells) && tokens.iter().any(|token| token.is(Word::Let)) {
        return None;
    }
    let mut reader = Reader {
        text,
        overrides,
        program: Program::default(),
        rest: &[],
        last: Span::default(),
        depth: 0,
        in_function: false,
        scope: Scope::default(),
        own_constructors: HashSet::new(),
        other_constructors: HashSet::new(),
        candidates: Vec::new(),
    };
    phrases::split(tokens, &mut reader.program)
        .into_iter()
        .for_each(|phrase| reader.phrase(phrase));
    reader.program.diagnostics.extend(tokens.iter().filter_map(Token::lexical_error));
    reader.finish()
}

struct Reader<'a> {
    text: &'a str,
    overrides: &'a mut Overrides,
    program: Program,
    /// What is left of the current phrase.
    rest: &'a [Token],
    last: Span,
    depth: u32,
    in_function: bool,
    scope: Scope<'a>,
    /// The constructors of the file's type of terms, and those of its other types.
    own_constructors: HashSet<&'a str>,
    other_constructors: HashSet<&'a str>,
    candidates: Vec<Candidate>,
}

impl<'a> Reader<'a> {
    fn phrase(&mut self, tokens: &'a [Token]) {
        self.rest = tokens;
        if tokens.last().is_some_and(|last| last.is(Word::Struct)) {
            return self.scope.follow_module(tokens);
        }
        match tokens[0].word() {
            Some(Word::Type) => return self.declare_types(tokens),
            Some(Word::Exception) => return,
            Some(Word::Module | Word::Open | Word::End) => return self.scope.follow_module(tokens),
            _ => {}
        }
        let first_candidate = self.candidates.len();
        let item = self.expression();
        if self.is_term(&item.meaning) {
            self.add_term(None, &item, Origin::Bare);
        }
        if let Some(stray) = self.rest.first() {
            let refusal = self.unexpected("the end of the phrase", stray.span, None);
            self.refuse_since(first_candidate, &refusal);
        }
    }

    fn declare_types(&mut self, tokens: &'a [Token]) {
        for declaration in tokens.split(|token| token.is(Word::And)) {
            let constructors = declaration.iter().filter_map(|token| match &token.kind {
                Kind::Constructor(name) => Some(name.as_str()),
                _ => None,
            });
            // A type of values may well have `True` and `False`, but never these.
            if constructors.clone().any(constructors::builds_compound_term) {
                self.own_constructors.extend(constructors);
            } else {
                self.other_constructors.extend(constructors);
            }
        }
    }

    /// Whether something is a term, be it one that Fun cannot run.
    fn is_term(&self, meaning: &Meaning) -> bool {
        match meaning {
            Meaning::Term(_) => true,
            Meaning::Foreign(foreign) => {
                let head = foreign.constructors[0].0.as_str();
                let is_value = self.other_constructors.contains(head)
                    || head == "Some"
                    || head.to_lowercase().ends_with("val");
                self.own_constructors.contains(head) || (foreign.holds_term && !is_value)
            }
            _ => false,
        }
    }
}
