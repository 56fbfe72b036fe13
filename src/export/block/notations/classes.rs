//! What the notations in braces declare besides variables and functions: types, exceptions, and
//! the little of classes that exercises need.

use super::super::parser::{Parsed, Parser};
use super::super::tree::{Statement, StatementId, Type, TypeId};
use super::braces;

/// `None` if none starts here.
pub fn declaration(parser: &mut Parser) -> Parsed<Option<Vec<StatementId>>> {
    let (first, has_name) = (parser.after_qualifiers(), parser.ahead(1).name().is_some());
    let is_generic = parser.sees_next("<") && parser.is_type_at(parser.position + 2) || parser.sees("template") && parser.sees_next("<");
    if is_generic {
        return Err(parser.lacks("templates or generic types"));
    } else if parser.sees("namespace interface abstract") && has_name {
        return Err(parser.lacks("namespaces, interfaces or abstract classes"));
    } else if parser.sees("#") && parser.token().starts_line && has_name {
        return Err(parser.lacks("directives but `#include` and `#define`"));
    } else if parser.sees("using import package") && has_name {
        parser.skip_through(";");
    } else if parser.is_keyword_at(first, "class") && parser.name_at(first + 1).is_some() {
        parser.position = first + 1;
        return class(parser).map(Some);
    } else if parser.sees("exception Exception") && has_name && parser.is_at(parser.position + 2, "; , (") || parser.sees_next(":") && parser.is_at(parser.position + 2, "exception") {
        return exceptions(parser).map(Some);
    } else if parser.eat("typedef") {
        parser.position = parser.after_qualifiers();
        let base = parser.specifier()?;
        for declarator in parser.separated(",", |parser| parser.declarator(base))? {
            parser.name_type(declarator.name, declarator.of);
        }
    } else if parser.eat("type") {
        aliases(parser)?;
    } else {
        return Ok(None);
    }
    Ok(Some(parser.declare(Vec::new())))
}

/// `exception A, B`, or `A : exception`.
pub fn exceptions(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    parser.eat("exception Exception");
    let declared = parser.separated(",", |parser| {
        let (start, name) = (parser.token().span, parser.new_name()?);
        parser.position = parser.after_brackets(parser.position).unwrap_or(parser.position);
        Ok(parser.add_statement(Statement::Exception(name), start))
    })?;
    if parser.eat(":") {
        parser.expect("exception")?;
    }
    Ok(declared)
}

/// `T = …` after `type`, and any `U = … → …` after that.
fn aliases(parser: &mut Parser) -> Parsed<()> {
    loop {
        let name = parser.token().name().ok_or_else(|| parser.expected("the name of a type"))?;
        parser.position = parser.after_type(parser.position).unwrap_or(parser.position);
        parser.expect("=")?;
        let (start, end) = (parser.position, parser.after_type(parser.position).unwrap_or(parser.position));
        let own = if end == start || parser.sees("array record struct pointer") || (end == start + 1 && !parser.has_arrow(start..end)) {
            parser.written_type()?
        } else {
            parser.position = end;
            if parser.has_arrow(start..end) { TypeId::FUNCTION } else { TypeId::UNKNOWN }
        };
        parser.name_type(name, own);
        while parser.eat(";") {}
        let equals = parser.after_type(parser.position).filter(|&equals| parser.is_at(equals, "="));
        let right = equals.and_then(|equals| Some(equals..parser.after_type(equals + 1)?));
        let is_type = |at| parser.is_at(at, "->") && (parser.is_type_at(at + 1) || !parser.tree.has_pointers);
        if !right.is_some_and(|mut right| right.any(is_type)) {
            return Ok(());
        }
    }
}

/// A kind of exception, a holder of static members, or fields alone.
fn class(parser: &mut Parser) -> Parsed<Vec<StatementId>> {
    let name = parser.name("a name")?;
    let parent = if parser.eat("extends :") { Some((parser.eat("public"), parser.name("the name of a class")?).1) } else { None };
    let opening = parser.token().span;
    parser.expect("{")?;
    let (mut depth, mut members) = (1, Vec::new());
    for at in parser.position..parser.tokens.len() {
        depth -= usize::from(parser.is_at(at, "}"));
        match depth {
            0 => break,
            1 => members.push(at),
            _ => {}
        }
        depth += usize::from(parser.is_at(at, "{"));
    }
    let has = |words| members.iter().any(|&at| parser.is_at(at, words));
    let mut statements = Vec::new();
    if parent.is_some() || members.is_empty() {
        // A constructor can only pass its message on.
        let is_method = |&at: &usize| parser.is_at(at, "(") && parser.name_at(at - 1) != Some(name);
        if has(";") || members.iter().any(is_method) {
            return Err(parser.lacks("inheritance, but for exceptions that have no members"));
        }
        parser.position = members.last().map_or(parser.position, |last| last + 1);
        parser.tree.kinds.insert(name, parent.unwrap_or("Exception"));
    } else if has("static") || has("main") {
        statements = braces::statements(parser)?;
        // Every member sees all the others.
        let prototype = |&id: &StatementId| if let Statement::Routine(own) = &parser.tree[id] { Some(own.heading.name) } else { None };
        let names: Vec<_> = statements.iter().filter_map(prototype).collect();
        statements.splice(..0, names.into_iter().map(|name| parser.add_statement(Statement::Prototype(name), opening)));
    } else {
        let own = parser.structure(name, !parser.tree.is_c)?;
        parser.tree.has_pointers &= !matches!(parser.tree.types[own.0], Type::Record { is_class: true, .. });
    }
    parser.close("}", opening).map(|()| statements)
}
