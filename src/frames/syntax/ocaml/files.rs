//! The files beside a program that it asks for.

use std::collections::HashSet;

use super::lexer::Kind;
use super::parser::significant_tokens;
use super::scope::{MISSING_MODULES, MODULES};
use crate::source::Span;

/// Each module that a text uses and that neither it nor the library defines, with the name that its file would have.
pub fn modules_named(text: &str) -> Vec<(String, String, Span)> {
    let tokens = significant_tokens(text, 0);
    let mut known: HashSet<_> = tokens
        .windows(2)
        .filter(|pair| pair[0].is("module"))
        .map(|pair| pair[1].text)
        .chain(MISSING_MODULES)
        .collect();
    let is_module = |at: usize| {
        tokens[at].kind == Kind::Capitalised
            && (tokens[at + 1].is(".") || (at > 0 && tokens[at - 1].is("open")))
    };
    let named = (0..tokens.len())
        .filter(|&at| is_module(at) && known.insert(tokens[at].text))
        .map(|at| tokens[at]);
    let named = named.filter(|token| super::library().scope.get(&MODULES, token.text).is_none());
    named
        .map(|token| {
            (
                token.text.to_owned(),
                format!("{}{}.ml", token.text[..1].to_lowercase(), &token.text[1..]),
                token.span,
            )
        })
        .collect()
}

/// Those of `#use`, and those of modules, each with the place that names it.
pub fn files_named(text: &str) -> Vec<(String, Span)> {
    let tokens = significant_tokens(text, 0);
    let used = tokens
        .windows(3)
        .filter(|own| own[0].is("#") && own[1].text == "use" && own[2].kind == Kind::Text);
    let used = used.map(|own| (String::from_utf8_lossy(&own[2].bytes()).into_owned(), own[2].span));
    used.chain(modules_named(text).into_iter().map(|(_, file, span)| (file, span))).collect()
}
