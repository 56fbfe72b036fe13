//! Cutting an OCaml file into its top-level phrases, with or without `;;`.

use super::entries::is_evaluator;
use crate::frames::fun::token::{Kind, Token, Word};

/// None of them is empty.
pub fn split(tokens: &[Token]) -> Vec<&[Token]> {
    let mut phrases = Vec::new();
    let mut start = 0;
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        // Unless `end` closes a `begin`, it closes a module, whose items are phrases like any.
        let ends_module = token.is(Word::End) && !open.contains(&Word::End);
        let separates = matches!(token.kind, Kind::EndOfFile | Kind::Word(Word::PhraseEnd));
        let starts = index > start && {
            let previous = &tokens[index - 1];
            let follows_bound = previous.is(Word::Struct)
                || previous.is(Word::Sig)
                || (previous.is(Word::End) && index == start + 1);
            ends_module || follows_bound || starts_phrase(previous, token, open.is_empty())
        };
        if separates || starts {
            phrases.push(&tokens[start..index]);
            start = index + usize::from(separates);
            open.clear();
        }
        match token.word() {
            Some(word) if word.is_closer() => _ = open.pop(),
            word => open.extend(word.and_then(Word::closer)),
        }
    }
    phrases.retain(|phrase| !phrase.is_empty());
    phrases
}

/// No expression goes on with `let` or `type` where it could have ended.
fn starts_phrase(previous: &Token, token: &Token, outside_brackets: bool) -> bool {
    let could_end = match previous.kind {
        Kind::Word(word) => {
            word.is_closer() || matches!(word, Word::True | Word::False | Word::Done)
        }
        Kind::ForeignSymbol => false,
        _ => true,
    };
    let at_margin = outside_brackets && token.indent == Some(0);
    could_end
        && match &token.kind {
            Kind::Word(Word::Let | Word::Type | Word::Exception | Word::Module | Word::Open) => {
                true
            }
            Kind::Name(name) => at_margin && is_evaluator(name),
            Kind::Constructor(_) => at_margin && previous.is(Word::CloseParen),
            _ => false,
        }
}
