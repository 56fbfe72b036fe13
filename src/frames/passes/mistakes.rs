//! What can be said of a program without running it.

use crate::frames::passes::standalone::Standalone;
use crate::frames::settings::Settings;
use crate::frames::term::{Term, TermId};
use crate::source::{Diagnostic, counted};

/// For static scope. A run that reaches one stops with an error of its own.
pub fn unbound_names(program: &Standalone) -> Vec<Diagnostic> {
    let warn = |&(name, span)| {
        let name = program.terms.spelling(name);
        Diagnostic::warning(
            span,
            format!("`{name}` is unbound: nothing before this place declares it"),
        )
    };
    program.resolution.unbound.iter().map(warn).collect()
}

/// The mistakes that a run would go past.
pub fn silent_mistakes(program: &Standalone, settings: &Settings) -> Vec<Diagnostic> {
    let constants = program.written_constants().into_iter().map(|written| {
        let name = program.terms.spelling(program.resolution.variable(written.variable).name);
        let message = format!(
            "this assigns an element of the constant parameter `{name}`, which therefore gets a copy: the caller's array does not change"
        );
        Diagnostic::warning(written.span, message)
    });
    unfinished_calls(program, settings).into_iter().chain(constants).collect()
}

/// The expressions that stand as statements, so that nothing uses their value.
fn discarded(program: &Standalone) -> Vec<TermId> {
    let (mut pending, mut found) = (vec![(program.root, true)], Vec::new());
    while let Some((id, is_discarded)) = pending.pop() {
        match program.terms[id] {
            Term::Sequence(ref statements) => {
                let from_last = statements.iter().rev().enumerate();
                pending.extend(from_last.map(|(nth, &id)| (id, is_discarded || nth > 0)));
            }
            Term::Block(body) => pending.push((body, is_discarded)),
            Term::If { condition, then, otherwise } => {
                pending.extend([
                    (condition, false),
                    (then, is_discarded),
                    (otherwise, is_discarded),
                ]);
            }
            Term::While { condition, body } => pending.extend([(condition, false), (body, true)]),
            Term::Function(ref function) => pending.push((function.body, function.is_procedure)),
            Term::Try { body, handler, .. } => {
                pending.extend([(body, is_discarded), (handler, is_discarded)])
            }
            Term::Literal(_)
            | Term::Name(_)
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::Let(..)
            | Term::Call { .. }
            | Term::Declare { .. }
            | Term::Functions(_)
            | Term::Assign { .. }
            | Term::Element { .. }
            | Term::Return(_)
            | Term::Primitive(..)
            | Term::AddressOf(_)
            | Term::Dereference(_)
            | Term::Member { .. }
            | Term::Raise(_)
            | Term::Label(_)
            | Term::Goto(_)
            | Term::Builtin(..)
            | Term::Match(_)
            | Term::For { .. } => {
                found.extend(is_discarded.then_some(id));
                pending
                    .extend(program.terms[id].children().into_iter().map(|child| (child, false)));
            }
        }
    }
    found
}

fn unfinished_calls(program: &Standalone, settings: &Settings) -> Vec<Diagnostic> {
    let Standalone { terms, resolution, .. } = program;
    let declarations = resolution.declarations_by_name();
    let known = |callee| {
        if let Term::Function(_) = terms[callee] {
            Some(("this function".to_owned(), callee))
        } else {
            let variable = resolution.used_by(callee)?;
            let is_certain = settings.is_lexical() || declarations[&variable.name] == 1;
            Some((
                format!("`{}`", terms.spelling(variable.name)),
                variable.function.filter(|_| is_certain)?,
            ))
        }
    };
    let warn = |statement| {
        let (mut callee, mut given) = (statement, 0);
        while let Term::Call { callee: inner, arguments } = &terms[callee] {
            (callee, given) = (*inner, given + arguments.len());
        }
        let (name, function) = known(callee)?;
        let wanted = resolution.declared[&function].len();
        let message = if callee == statement {
            format!("{name} is not called here, so this does nothing: a call needs brackets")
        } else if given < wanted {
            format!(
                "{name} takes {}, so this call does nothing",
                counted(wanted as u64, "argument")
            )
        } else {
            return None;
        };
        Some(Diagnostic::warning(terms.span(statement), message))
    };
    discarded(program).into_iter().filter_map(warn).collect()
}
