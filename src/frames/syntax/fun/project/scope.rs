//! What each OCaml name stands for, within `let`s, patterns and modules.

use std::collections::HashMap;

use super::Meaning;
use crate::frames::syntax::fun::token::{Kind, Token, Word};

#[derive(Default)]
pub struct Scope<'a> {
    meanings: HashMap<&'a str, Meaning>,
    /// Every binding made, with what it hid.
    trail: Vec<(&'a str, Option<Meaning>)>,
    /// The modules being read, each with the length that the trail had before it.
    unfinished: Vec<(&'a str, usize)>,
    modules: HashMap<&'a str, HashMap<&'a str, Meaning>>,
}

impl<'a> Scope<'a> {
    pub fn get(&self, module: Option<&str>, name: &str) -> Option<&Meaning> {
        module.map_or(Some(&self.meanings), |module| self.modules.get(module))?.get(name)
    }

    pub fn bind(&mut self, name: &'a str, meaning: Meaning) {
        self.trail.push((name, self.meanings.insert(name, meaning)));
    }

    /// The names in a pattern hide earlier ones, with values that the reader does not know.
    pub fn bind_pattern(&mut self, pattern: &'a [Token]) {
        for token in pattern {
            if let Kind::Name(name) = &token.kind {
                self.bind(name, Meaning::unknown(&[]));
            }
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn unwind(&mut self, mark: usize) {
        for (name, hidden) in self.trail.drain(mark..).rev() {
            match hidden {
                Some(meaning) => self.meanings.insert(name, meaning),
                None => self.meanings.remove(name),
            };
        }
    }

    /// For a phrase that starts a module, ends one, or opens one.
    pub fn follow_module(&mut self, phrase: &'a [Token]) {
        let name = phrase.iter().find_map(|token| match &token.kind {
            Kind::Constructor(name) => Some(name.as_str()),
            _ => None,
        });
        if phrase.last().is_some_and(|last| last.is(Word::Struct) || last.is(Word::Sig)) {
            self.unfinished.push((name.unwrap_or_default(), self.mark()));
        } else if phrase[0].is(Word::Open) {
            let items = name.and_then(|name| self.modules.get(name)).cloned().unwrap_or_default();
            items.into_iter().for_each(|(name, meaning)| self.bind(name, meaning));
        } else if let Some((module, mark)) = self.unfinished.pop_if(|_| phrase[0].is(Word::End)) {
            let items =
                self.trail[mark..].iter().map(|&(name, _)| (name, self.meanings[name].clone()));
            self.modules.insert(module, items.collect());
            self.unwind(mark);
        }
    }
}
