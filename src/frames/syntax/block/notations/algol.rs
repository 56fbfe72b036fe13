//! Algol 60, and the textbook pseudocode that declares its variables the same way.

use super::super::lexer::{Kind, Lexis, Token, closed_comment};
use super::super::parser::{Parsed, Parser};
use super::super::tree::{Extent, Heading, StatementId, Storage, Type, TypeId, Variable};
use super::{Notation, compound, pascal};
use crate::frames::settings::Mode;
use crate::frames::term::Style;
use crate::source::{Diagnostic, Scanner};

pub const ALGOL: Notation = Notation {
    recognises,
    lexis: LEXIS,
    program,
    built_ins: &[],
    style: Style::Plain,
    copies_arrays: false,
    is_algol_60: true,
    ..pascal::PASCAL
};

const LEXIS: Lexis =
    Lexis { marks: &[("**", "**"), ("^", "**"), ("↑", "**")], comment, ..pascal::LEXIS };

fn comment(scanner: &mut Scanner, before: &str) -> Option<Kind<'static>> {
    let is_word = scanner.rest().get(..8).is_some_and(|word| word.eq_ignore_ascii_case("comment "));
    if is_word && !before.ends_with(char::is_alphanumeric) {
        closed_comment(scanner, "", ";")
    } else {
        (pascal::LEXIS.comment)(scanner, before)
    }
}

/// A type stands before a name at the start of a statement, and never after a `:`.
fn recognises(text: &str) -> bool {
    let is_type = |token: &Token| {
        token.name().is_some_and(|name| {
            ["integer", "real", "boolean", "int", "own"].contains(&&*name.to_lowercase())
        })
    };
    compound::with_begin(text, &LEXIS).is_some_and(|tokens| {
        let declares = |pair: &[Token]| {
            is_type(&pair[0])
                && (pair[1].name().is_some() || pair[1].is("procedure"))
                && !pair[1].starts_line
        };
        tokens.windows(2).any(declares)
            && !tokens
                .windows(2)
                .any(|pair| pair[0].is(":") && is_type(&pair[1]) && !pair[1].is("int"))
    })
}

fn program(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    // `int` is no word of Algol's, and its users expect C's division.
    parser.slash_is_real = !parser.tokens.iter().any(|token| token.is("int"));
    if let Some(slash) =
        parser.tokens.iter().find(|token| token.is("/")).filter(|_| parser.slash_is_real)
    {
        parser.note(
            slash.span,
            "in Algol, `/` gives a real even for two integers; `div` gives an integer",
        );
    }
    if parser.sees("program") && parser.is_at(parser.position + 2, ";") {
        parser.skip_through(";");
    }
    compound::program(parser)
}

/// `own integer array A, B [1:3]` or `integer i, j`, if such a declaration starts here.
pub fn variables(parser: &mut Parser) -> Parsed<Option<Vec<StatementId>>> {
    let first = parser.after_qualifiers();
    let word = first + usize::from(parser.is_type_at(first));
    if parser.sees("switch") {
        return Err(parser.lacks("switches of labels"));
    } else if !parser.is_keyword_at(word, "array") || parser.name_at(word + 1).is_none() {
        let is_declaration =
            parser.sees_typed_name() && (parser.is_type_at(first) || parser.sees("global local"));
        let variables = if is_declaration { Some(parser.typed_variables()?) } else { None };
        return Ok(variables.map(|variables| parser.declare(variables)));
    }
    let (start, storage) = (
        parser.token().span,
        if first > parser.position { Storage::Static } else { Storage::Automatic },
    );
    let element =
        parser.name_at(first).and_then(|name| parser.known_type(name)).unwrap_or(TypeId::REAL);
    parser.position = word + 1;
    let groups = parser.separated(",", |parser| {
        let names = parser.separated(",", |parser| parser.name("a name"))?;
        let extents = if parser.sees("[ (") {
            parser.extents()?
        } else {
            return Err(parser.expected("the bounds of the array"));
        };
        let (of, span) = (parser.array_of(extents, element), start.to(parser.previous()));
        Ok(names
            .into_iter()
            .map(move |name| Variable { storage, ..Variable::new(name, span, of, None) }))
    })?;
    Ok(Some(parser.declare(groups.into_iter().flatten().collect())))
}

/// `value n; integer n, m;` after a heading.
pub fn specifications<'a>(parser: &mut Parser<'a>, heading: &mut Heading<'a>) -> Parsed<()> {
    let mut parameters = heading.parameters.to_vec();
    loop {
        let is_specifier =
            |at| parser.is_type_at(at) || parser.is_at(at, "value name array procedure label");
        let first_name = (parser.position..)
            .find(|&at| !is_specifier(at) || parser.is_at(at + 1, ", ;"))
            .unwrap_or(parser.position);
        let is_unspecified = |name| {
            parameters
                .iter()
                .any(|own| own.name == name && (own.of == TypeId::UNKNOWN || parser.sees("value")))
        };
        if first_name == parser.position
            || !parser.name_at(first_name).is_some_and(is_unspecified)
            || !parser.is_at(first_name + 1, ", ;")
        {
            heading.parameters = parameters.into();
            return Ok(());
        } else if parser.sees("label") {
            return Err(parser.lacks("labels as parameters"));
        }
        let (named, last) =
            (parser.token().name().and_then(|word| parser.known_type(word)), first_name - 1);
        let (of, mode) = match named.unwrap_or(TypeId::VOID) {
            _ if parser.is_at(last, "value name") => {
                (None, Some(if parser.is_at(last, "value") { Mode::Copy } else { Mode::Name }))
            }
            result if parser.is_at(last, "procedure") => {
                (Some(parser.add_type(Type::Function { result })), Some(Mode::Value))
            }
            _ if parser.is_at(last, "array") => {
                (Some(parser.array_of(vec![Extent::Open], named.unwrap_or(TypeId::REAL))), None)
            }
            _ => (named, None),
        };
        parser.position = first_name;
        parser.separated(",", |parser| {
            let (span, name) = (parser.token().span, parser.name("a parameter")?);
            let own = parameters.iter_mut().find(|own| own.name == name).ok_or_else(|| {
                Diagnostic::error(span, format!("`{name}` is no parameter of this procedure"))
            })?;
            (own.of, own.mode) = (of.unwrap_or(own.of), mode.or(own.mode));
            Ok(())
        })?;
        parser.expect(";")?;
    }
}
