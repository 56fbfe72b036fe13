//! C's `#define`. The tokens of a macro take the place in the text of its use.

use std::collections::{HashMap, HashSet};

use super::super::lexer::{Kind, Token};
use super::super::parser::{MOST_TOKENS, Parsed, too_long};
use crate::source::{Diagnostic, counted};

/// How deep macros may use macros.
const DEEPEST: usize = 200;

struct Macro<'a> {
    /// `None` for one without brackets.
    parameters: Option<Vec<&'a str>>,
    body: Vec<Token<'a>>,
}

#[derive(Default)]
struct Expander<'a> {
    macros: HashMap<&'a str, Macro<'a>>,
    /// Those that are being expanded, and so stand for themselves.
    open: Vec<&'a str>,
    depth: usize,
    work: usize,
}

/// Also drops each `std::`, and frees the keywords that C does not have if they are declared as names.
pub fn expanded<'a>(text: &'a str, mut tokens: Vec<Token<'a>>) -> Parsed<Vec<Token<'a>>> {
    let is_type = |before: &[Token]| match before {
        [.., tag, _] if tag.is("struct enum") => true,
        [.., last] => last.is("int char float double long short unsigned , *"),
        [] => false,
    };
    let is_declared = |&at: &usize| {
        let (before, next) = (&tokens[..at], &tokens[at + 1]);
        tokens[at].is("type mod new then function procedure")
            && is_type(before)
            && (next.is("; , = )") || (next.is("(") && tokens[at - 1].name().is_some()))
    };
    let freed: HashSet<_> =
        (0..tokens.len() - 1).filter(is_declared).filter_map(|at| tokens[at].mark()).collect();
    for token in
        tokens.iter_mut().filter(|token| token.mark().is_some_and(|mark| freed.contains(mark)))
    {
        token.kind = Kind::Name(&text[token.span.range()]);
    }
    if !tokens.iter().any(|token| token.is("#define ::")) {
        return Ok(tokens);
    }
    let mut out = Vec::new();
    Expander::default().expand(&tokens, &mut out).map(|()| out)
}

impl<'a> Expander<'a> {
    fn expand(&mut self, mut rest: &[Token<'a>], out: &mut Vec<Token<'a>>) -> Parsed<()> {
        while let Some(token) = rest.split_off_first() {
            self.work += 1;
            let used = token
                .name()
                .filter(|name| !self.open.contains(name))
                .and_then(|name| Some((name, self.macros.get(name)?)));
            match used {
                _ if self.work > 2 * MOST_TOKENS => return Err(too_long(token.span)),
                _ if token.is("#define") => self.define(token, &mut rest)?,
                _ if token.is("std") && rest.first().is_some_and(|next| next.is("::")) => {
                    rest = &rest[1..]
                }
                Some((name, own))
                    if own.parameters.is_none()
                        || rest.first().is_some_and(|next| next.is("(")) =>
                {
                    if self.depth == DEEPEST {
                        return Err(Diagnostic::error(
                            token.span,
                            format!("macros nest deeper than the limit of {DEEPEST} levels"),
                        ));
                    }
                    self.depth += 1;
                    self.replace(name, token, &mut rest, out)?;
                    self.depth -= 1;
                }
                Some(_) | None => out.push(token.clone()),
            }
        }
        Ok(())
    }

    fn define(&mut self, directive: &Token, rest: &mut &[Token<'a>]) -> Parsed<()> {
        let (mut line, later) =
            rest.split_at(rest.iter().take_while(|token| !token.starts_line).count());
        *rest = later;
        let (name, end) = line
            .split_off_first()
            .and_then(|own| Some((own.name()?, own.span.end)))
            .ok_or_else(|| Diagnostic::error(directive.span, "expected the macro's name"))?;
        let parameters =
            line.first().is_some_and(|next| next.is("(") && next.span.start == end).then(|| {
                let (inside, body) = line.split_at(
                    line.iter()
                        .position(|token| token.is(")"))
                        .map_or(line.len(), |closing| closing + 1),
                );
                line = body;
                inside.iter().filter_map(Token::name).collect()
            });
        if let Some(sign) = line.iter().find(|token| token.is("#")) {
            return Err(Diagnostic::error(sign.span, "Block has no `#` or `##` in macros"));
        }
        self.macros.insert(name, Macro { parameters, body: line.to_vec() });
        Ok(())
    }

    fn replace(
        &mut self,
        name: &'a str,
        used: &Token<'a>,
        rest: &mut &[Token<'a>],
        out: &mut Vec<Token<'a>>,
    ) -> Parsed<()> {
        let (mut span, mut arguments, parameters) =
            (used.span, Vec::new(), self.macros[name].parameters.clone());
        if let Some(parameters) = &parameters {
            let (mut depth, mut start, all) = (0, 1, *rest);
            for (at, token) in all.iter().enumerate() {
                depth += i32::from(token.is("(")) - i32::from(token.is(")"));
                if depth == 0 || (depth == 1 && token.is(",")) {
                    let mut argument = Vec::new();
                    self.expand(&all[start..at], &mut argument)?;
                    arguments.extend(
                        (!argument.is_empty() || !parameters.is_empty()).then_some(argument),
                    );
                    start = at + 1;
                }
                if depth == 0 {
                    (span, *rest) = (span.to(token.span), &all[at + 1..]);
                    break;
                }
            }
            if depth > 0 || arguments.len() != parameters.len() {
                return Err(Diagnostic::error(
                    span,
                    format!(
                        "the macro `{name}` takes {}",
                        counted(parameters.len() as u64, "argument")
                    ),
                ));
            }
        }
        let mut body = Vec::new();
        for token in &self.macros[name].body {
            let position = parameters.iter().flatten().position(|&own| token.name() == Some(own));
            let tokens =
                position.map_or(std::slice::from_ref(token), |position| &arguments[position]);
            body.extend(tokens.iter().map(|own| Token {
                kind: own.kind.clone(),
                span,
                starts_line: false,
            }));
            if body.len() > MOST_TOKENS {
                return Err(too_long(span));
            }
        }
        body.iter_mut().take(1).for_each(|first| first.starts_line = used.starts_line);
        self.open.push(name);
        self.expand(&body, out)?;
        self.open.pop();
        Ok(())
    }
}
