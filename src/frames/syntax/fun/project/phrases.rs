//! Cutting an OCaml file into its top-level phrases, with or without `;;`.

use super::entries::is_evaluator;
use crate::frames::syntax::fun::token::{
    Kind, Token, Word, doubtful_argument, missing_terminator, uses_terminators,
};
use crate::frames::term::program::Program;

/// None of them is empty. The program gets the warnings.
pub fn split<'a>(tokens: &'a [Token], program: &mut Program) -> Vec<&'a [Token]> {
    let uses_terminators = uses_terminators(tokens);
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
            let is_at_margin = open.is_empty() && token.indent == Some(0);
            ends_module
                || follows_bound
                || (could_end(previous)
                    && (is_keyword_of_phrase(token)
                        || (is_at_margin
                            && looks_like_test(previous, token)
                            && (!uses_terminators
                                || must_start_phrase(
                                    &tokens[start..index],
                                    &tokens[index..],
                                    program,
                                )))))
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

fn could_end(previous: &Token) -> bool {
    match previous.kind {
        Kind::Word(word) => {
            word.is_closer() || matches!(word, Word::True | Word::False | Word::Done)
        }
        Kind::ForeignSymbol => false,
        _ => true,
    }
}

/// No expression goes on with `let` or `type` where it could have ended.
fn is_keyword_of_phrase(token: &Token) -> bool {
    matches!(
        token.word(),
        Some(Word::Let | Word::Type | Word::Exception | Word::Module | Word::Open)
    )
}

fn looks_like_test(previous: &Token, token: &Token) -> bool {
    match &token.kind {
        Kind::Name(name) => is_evaluator(name),
        Kind::Constructor(_) => previous.is(Word::CloseParen),
        _ => false,
    }
}

/// In a file that uses `;;`, a line goes on with its phrase unless it can be no argument there.
fn must_start_phrase(phrase: &[Token], line: &[Token], program: &mut Program) -> bool {
    let has_arguments = match &line[1].kind {
        Kind::Name(_) | Kind::Constructor(_) | Kind::Int(_) | Kind::Text(_) => true,
        _ => line[1].is(Word::OpenParen),
    };
    let starts = match line[0].kind {
        Kind::Constructor(_) => ends_with_whole_term(phrase),
        _ => has_arguments,
    };
    if starts {
        program.diagnostics.push(missing_terminator(&line[0]));
    } else {
        program.diagnostics.extend(has_arguments.then(|| doubtful_argument(&line[0])));
        program.is_read_differently = true;
    }
    starts
}

/// Whether the last brackets are those of a constructor that is itself no argument.
fn ends_with_whole_term(phrase: &[Token]) -> bool {
    let mut depth = 0;
    let opening = phrase.iter().rposition(|token| {
        depth += i32::from(token.is(Word::CloseParen)) - i32::from(token.is(Word::OpenParen));
        depth == 0
    });
    match &phrase[..opening.unwrap_or(0)] {
        [before @ .., Token { kind: Kind::Constructor(_), .. }] => {
            !before.last().is_some_and(could_end)
        }
        _ => false,
    }
}
