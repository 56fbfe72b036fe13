//! `X % 2`, which is `X` and then a comment.

use std::collections::HashSet;

use crate::sky::lexer::{Kind, Token, scan};
use crate::sky::syntax::Comparison;
use crate::source::Diagnostic;

/// Whether a comment reads as an operand and then as the rest of a rule, which prose does not.
fn reads_as_code(comment: &str, names: &HashSet<&str>) -> bool {
    let mut kinds =
        scan(comment).map(|token| token.kind).skip_while(|kind| *kind == Kind::Mark('('));
    let is_operand = match kinds.next() {
        Some(Kind::Integer(_)) => true,
        Some(Kind::Name(name)) => name == "count" || names.contains(name.as_str()),
        _ => false,
    };
    is_operand
        && match kinds.next() {
            None | Some(Kind::Mark('.' | ',' | ')' | '}') | Kind::Comment) => true,
            Some(other) => matches!(other, Kind::Operator(_) | Kind::Comparison(_) | Kind::Through),
        }
}

pub fn remainders(text: &str) -> Vec<Diagnostic> {
    let tokens: Vec<_> = scan(text).collect();
    // Those of variables, constants and symbols.
    let names: HashSet<_> = (tokens.windows(2))
        .filter_map(|pair| match &pair[0].kind {
            Kind::Name(name) if pair[1].kind != Kind::Mark('(') => Some(name.as_str()),
            _ => None,
        })
        .collect();
    let (mut found, mut opens_atom, mut follows_operand) = (Vec::new(), Vec::new(), false);
    let mut previous = &Kind::End;
    for Token { kind, span, starts_line } in &tokens {
        if *kind == Kind::Comment
            && follows_operand
            && !starts_line
            && reads_as_code(&text[span.range()][1..], &names)
        {
            let message = "`%` starts a comment, so the rest of this line is ignored: write `mod` for a remainder";
            found.push(Diagnostic::warning(*span, message));
        }
        if *kind == Kind::Mark('(') {
            opens_atom.push(matches!(
                previous,
                Kind::Name(_) | Kind::Mark(')' | ']' | '}') | Kind::Comparison(Comparison::Greater)
            ));
        }
        follows_operand = match kind {
            Kind::Mark(')') => opens_atom.pop() == Some(false),
            Kind::Name(_) | Kind::Integer(_) | Kind::Comparison(Comparison::Greater) => true,
            _ => false,
        };
        previous = kind;
    }
    found
}
