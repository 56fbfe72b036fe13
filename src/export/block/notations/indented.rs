//! Pseudocode whose blocks are indented. It is read as if it had braces.

use super::super::lexer::{self, Kind, Token};
use super::super::parser::{MOST_TOKENS, Parsed};
use super::Notation;
use super::braces::BRACES;
use crate::source::{Diagnostic, Span};

pub const INDENTED: Notation = Notation { recognises, prepare: with_braces, ..BRACES };

const OF_FUNCTIONS: &str = "procedure function def proc sub program subroutine fun func void";
const OF_STATEMENTS: &str = "if else elif elsif elseif while for do repeat try catch except finally";
/// A line that starts so only repeats what the indentation says.
const CLOSERS: &str = "end endif endwhile endfor endproc endfunction fi od done";
const TAB: usize = 4;

/// The tokens of a statement's line, and of those that it goes on in.
struct Line<'t, 'a> {
    indent: usize,
    tokens: &'t [Token<'a>],
}

fn lines<'t, 'a>(text: &str, tokens: &'t [Token<'a>]) -> Vec<Line<'t, 'a>> {
    let (mut depth, mut lines, mut start) = (0, Vec::new(), 0);
    for (at, pair) in tokens.windows(2).enumerate() {
        depth += i32::from(pair[0].is("( [ {")) - i32::from(pair[0].is(") ] }"));
        let goes_on = depth > 0 || pair[0].is("+ - * / && || , = :=") || pair[1].is("&& || + /");
        if pair[1].kind == Kind::End || (pair[1].starts_line && !goes_on) {
            let before = &text[..tokens[start].span.range().start];
            let margin = before.rsplit('\n').next().unwrap_or_default();
            let indent = margin.chars().fold(0, |width, c| if c == '\t' { (width / TAB + 1) * TAB } else { width + 1 });
            lines.push(Line { indent, tokens: &tokens[start..=at] });
            start = at + 1;
        }
    }
    lines
}

impl Line<'_, '_> {
    fn last(&self) -> &Token<'_> {
        &self.tokens[self.tokens.len() - 1]
    }

    fn is_function(&self) -> bool {
        let is_typed = matches!(self.tokens, [first, name, bracket, ..] if first.is("int bool integer float double") && name.name().is_some() && bracket.is("("));
        let is_main = self.tokens[0].is("main");
        self.tokens[0].is(OF_FUNCTIONS) || ((is_typed || is_main) && self.last().is(") : main")) || self.tokens.get(1).is_some_and(|own| own.is("function procedure"))
    }

    fn is_closer(&self) -> bool {
        self.tokens[0].is(CLOSERS) && self.tokens.len() <= 3 && self.tokens[1..].iter().all(|token| token.name().is_some() || token.is("; if while for function procedure"))
    }
}

fn recognises(text: &str) -> bool {
    let mut tokens = Vec::<Token>::new();
    for token in lexer::tokens(text, &BRACES.lexis).take(MOST_TOKENS) {
        if token.is("{") && !tokens.last().is_some_and(|before| before.is("= := in , ( ] {")) {
            return false;
        }
        tokens.push(token);
    }
    let lines = lines(text, &tokens);
    let has_semicolons = lines.iter().any(|line| line.last().is(";"));
    let opens = |line: &Line| line.is_function() || (line.tokens[0].is(OF_STATEMENTS) && !has_semicolons);
    lines.windows(2).any(|pair| opens(&pair[0]) && pair[1].indent > pair[0].indent)
}

fn with_braces<'a>(text: &'a str, tokens: Vec<Token<'a>>) -> Parsed<Vec<Token<'a>>> {
    let (lines, mut out, mut open) = (lines(text, &tokens), Vec::<Token>::new(), Vec::new());
    // It has the place of the token before it, so that a step which ends a block has a line.
    let push = |out: &mut Vec<Token>, mark, is_seen: bool| {
        let before = out.last().map(|token| token.span).unwrap_or_default();
        out.push(Token { kind: Kind::Mark(mark), span: if is_seen { before } else { Span { start: before.end, ..before } }, starts_line: false });
    };
    let close = |out: &mut Vec<Token>| {
        let last = out.iter().rev().map(|token| token.span).find(|span| span.len() > 0).unwrap_or_default();
        out.push(Token { kind: Kind::Mark("}"), span: last, starts_line: false });
    };
    for (index, line) in lines.iter().enumerate() {
        while open.pop_if(|heading| line.indent <= *heading).is_some() {
            close(&mut out);
        }
        if line.is_closer() {
            continue;
        }
        let (next, is_function) = (lines.get(index + 1).filter(|next| next.indent > line.indent), line.is_function());
        let opens = next.is_some() && (is_function || line.tokens[0].is(OF_STATEMENTS) || line.last().is(":"));
        let kept = line.tokens.len() - usize::from(opens && is_function && line.last().is("; is"));
        out.extend_from_slice(&line.tokens[..kept]);
        if opens {
            open.push(line.indent);
            push(&mut out, "{", true);
        } else if let Some(next) = next.filter(|_| !line.last().is(";")) {
            return Err(Diagnostic::error(next.tokens[0].span, "this line is indented, but the one before it starts no block"));
        } else if line.tokens[0].is(OF_STATEMENTS) && line.last().is("then do else :") {
            return Err(Diagnostic::error(line.last().span, "expected an indented block after this"));
        } else if !line.last().is(";") {
            push(&mut out, ";", false);
        }
    }
    open.iter().for_each(|_| close(&mut out));
    out.extend(tokens.last().cloned());
    Ok(out)
}
