//! Whether a program's steps may differ from those that lessons of format 1 counted.
//!
//! Then, only collections of integers and booleans could be compared, the memo table knew strings
//! and collections by their address, and a parameter's copy was one level deep.

use crate::frames::passes::standalone::Standalone;
use crate::frames::settings::{Mode, Settings};
use crate::frames::term::program::Program;
use crate::frames::term::{Binary, Literal, Primitive, Term, TermId, Terms};

pub fn is_corrected(program: &Program, settings: &Settings) -> bool {
    let terms = &program.terms;
    let copies =
        || terms.modes_or(settings.pass).any(|mode| mode == Mode::Copy || mode.copies_back());
    let copies_constant = || {
        let entries = program.entries.iter().filter_map(|entry| entry.content.clone().ok());
        let mut entries = entries.filter_map(|entry| Standalone::of(program, entry, settings).ok());
        entries.any(|entry| !entry.written_constants().is_empty())
    };
    let has_arrays = makes(terms, Primitive::Array);
    program.is_read_differently
        || (!settings.memo.is_empty()
            && (makes(terms, Primitive::Collection) || keeps_strings(program)))
        || (terms.features.has_assignment
            && (((has_arrays || may_nest(terms)) && may_compare_structures(terms))
                || (has_arrays && ((copies() && may_nest(terms)) || copies_constant()))))
}

fn makes(terms: &Terms, primitive: Primitive) -> bool {
    terms.all().any(|term| matches!(term, Term::Primitive(made, _) if *made == primitive))
}

/// Whether some string is more than written out at once.
fn keeps_strings(program: &Program) -> bool {
    let terms = &program.terms;
    let is_string = |id| {
        matches!(terms[id], Term::Literal(Literal::Text(_)) | Term::Primitive(Primitive::Join, _))
    };
    let users = terms
        .all()
        .filter(|term| !matches!(term, Term::Primitive(Primitive::Write | Primitive::Join, _)));
    users
        .flat_map(Term::children)
        .chain(program.bindings().map(|binding| binding.value))
        .any(is_string)
}

fn is_integer_or_boolean(term: &Term) -> bool {
    matches!(
        term,
        Term::Literal(Literal::Int(_) | Literal::Bool(_))
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::Primitive(Primitive::Size, _)
    )
}

/// Whether an array or a collection may get an element that is no integer or boolean.
fn may_nest(terms: &Terms) -> bool {
    // The first such element cannot come out of another array or collection.
    let is_other = |&id: &TermId| {
        !is_integer_or_boolean(&terms[id])
            && !matches!(terms[id], Term::Element { .. } | Term::Primitive(Primitive::Select, _))
    };
    let is_element = |&id: &TermId| matches!(terms[id], Term::Element { .. });
    let has_references = terms.all().any(
        |term| matches!(term, Term::Call { arguments, .. } if arguments.iter().any(is_element)),
    );
    terms.all().any(|term| {
matches!(term, Term::Primitive(Primitive::Collection, items) if items.iter().any(is_other))
|| matches!(term, Term::Primitive(Primitive::Array, operands) if operands[1..].iter().any(is_other))
|| matches!(term, Term::Primitive(Primitive::Add, operands) if is_other(&operands[0]))
|| matches!(term, Term::Assign { target, value, .. } if (has_references || is_element(target)) && is_other(value))
})
}

fn may_compare_structures(terms: &Terms) -> bool {
    let is_nested = may_nest(terms);
    let may_be_structure = |id| {
        let term = &terms[id];
        if matches!(term, Term::Element { .. } | Term::Primitive(Primitive::Select, _)) {
            is_nested
        } else {
            !matches!(term, Term::Literal(_)) && !is_integer_or_boolean(term)
        }
    };
    terms.all().any(|term| {
        matches!(*term, Term::Binary(Binary::Equal | Binary::NotEqual, left, right)
            if may_be_structure(left) && may_be_structure(right))
    })
}
