//! Pseudocode that closes its statements with words, as in `if … then … fi` and `while … do … od`.
//! It is read as if it had braces.

use super::super::lexer::{self, Kind, Token};
use super::super::parser::{self, MOST_TOKENS, Parsed};
use super::Notation;
use super::braces::BRACES;

pub const CLOSED: Notation = Notation { recognises, prepare: with_braces, ..BRACES };

const OF_BRANCHES: &str = "fi endif";
const OF_LOOPS: &str = "od endwhile endfor done";

/// Whether each `if` has a `then` and a closing word, and whether each `do` has a closing word.
fn closed_kinds(tokens: &[Token]) -> [bool; 2] {
    let count = |words| tokens.iter().filter(|token| token.is(words)).count();
    let is_closed = |opened: usize, closers| opened > 0 && opened == count(closers);
    let has_thens = count("then") == count("if elif elsif elseif");
    let is_alone =
        |pair: &[Token]| !pair[0].is(OF_LOOPS) || !pair[1].is("= := ( ) [ , && || == != ++ --");
    [
        has_thens && is_closed(count("if"), OF_BRANCHES),
        is_closed(count("do"), OF_LOOPS) && tokens.windows(2).all(is_alone),
    ]
}

fn recognises(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric());
    let parses = |notation| parser::parse(text, notation).is_ok();
    words.any(|word| [OF_BRANCHES, OF_LOOPS].iter().any(|all| lexer::is_among(word, all, false)))
        && closed_kinds(&lexer::tokens(text, &BRACES.lexis).take(MOST_TOKENS).collect::<Vec<_>>())
            .contains(&true)
        // The counts can agree by chance where such a word is a name, as in `int done;`.
        && (parses(&CLOSED) || !parses(&BRACES))
}

fn with_braces<'a>(text: &'a str, tokens: Vec<Token<'a>>) -> Parsed<Vec<Token<'a>>> {
    let ([branches, loops], mut out) = (closed_kinds(&tokens), Vec::new());
    for token in tokens {
        let brace = |mark| Token { kind: Kind::Mark(mark), span: token.span, starts_line: false };
        let is = |of_branches, of_loops| {
            (branches && token.is(of_branches)) || (loops && token.is(of_loops))
        };
        if is(OF_BRANCHES, OF_LOOPS) {
            out.push(brace("}"));
            continue;
        }
        out.extend((branches && token.is("else elif elsif elseif")).then(|| brace("}")));
        let opening = is("then else", "do").then(|| brace("{"));
        out.extend([token].into_iter().chain(opening));
    }
    (BRACES.prepare)(text, out)
}
