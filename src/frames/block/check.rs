//! What can be said of a program under static scope without running it.

use crate::frames::core::Term;
use crate::frames::prepare::Standalone;
use crate::source::{Diagnostic, counted};

pub fn check(program: &Standalone) -> Vec<Diagnostic> {
    let Standalone { terms, root, resolution } = program;
    let unbound = resolution.unbound.iter().map(|&(name, span)| {
        let message =
            format!("`{}` is unbound: nothing before this place declares it", terms.spelling(name));
        Diagnostic::warning(span, message)
    });
    let outermost = if let Term::Block(body) = terms[*root] { body } else { *root };
    // The last statement of a function may be a partial application that it returns.
    let discarded = terms.all().flat_map(|term| match term {
        Term::Sequence(statements) if *term == terms[outermost] => &statements[..],
        Term::Sequence(statements) => &statements[..statements.len().saturating_sub(1)],
        _ => &[],
    });
    let unfinished = discarded.filter_map(|&statement| {
        let Term::Call { callee, arguments } = &terms[statement] else { return None };
        let variable = resolution.used_by(*callee)?;
        let wanted = resolution.declared[&variable.function?].len();
        let message = format!(
            "`{}` takes {}, so this call does nothing",
            terms.spelling(variable.name),
            counted(wanted as u64, "argument")
        );
        (arguments.len() < wanted).then(|| Diagnostic::warning(terms.span(statement), message))
    });
    unbound.chain(unfinished).collect()
}
