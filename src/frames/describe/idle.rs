//! Settings that were asked for, but have nothing in the program to act on.

use std::collections::HashSet;
use std::sync::Arc;

use crate::frames::code::Op;
use crate::frames::code::prepare;
use crate::frames::settings::{Access, Lifetime, Mode, Scope, Settings, spelled};
use crate::frames::term::program::Program;
use crate::frames::term::{Function, Name, Primitive, Term, TermId};
use crate::source::{Diagnostic, Span};

const NO_FUNCTION: &str = "the program has no function";

/// A warning for each. It errs on the side of silence, and never judges by the result: that two
/// settings give the same answer may be the very point of an exercise.
pub fn idle_settings(program: &Arc<Program>, settings: &Settings) -> Vec<Diagnostic> {
    let (terms, mut warnings) = (&program.terms, Vec::new());
    let mut warn = |flag: String, reason: &str, span: Option<Span>| {
        let message = format!("`{flag}` has no effect: {reason}");
        warnings.push(Diagnostic::warning(span.unwrap_or_default(), message));
    };
    if functions(program).next().is_none() {
        let given = [
            (settings.scope == Scope::Dynamic, "--scope dynamic"),
            (settings.lifetime == Lifetime::Pop, "--frames pop"),
            (settings.lift, "--lift"),
        ];
        for (_, flag) in given.into_iter().filter(|(is_given, _)| *is_given) {
            warn(flag.to_owned(), NO_FUNCTION, None);
        }
    }
    if let Some((reason, span)) = idle_mode(program, settings.pass) {
        warn(format!("--pass {}", spelled(&settings.pass)), reason, span);
    }
    if let Some(binding) = settings.binding
        && settings.runs_at() != (Settings { binding: None, ..settings.clone() }).runs_at()
        && !may_pass_function(program)
    {
        let flag = format!("--binding {}", spelled(&binding));
        warn(flag, "no function is passed as an argument", None);
    }
    let names = || terms.all().filter_map(Term::as_name);
    if settings.access != Access::Chain && names().next().is_none() {
        warn(format!("--env {}", spelled(&settings.access)), "no name is looked up", None);
    }
    if settings.tail_calls && !may_make_tail_call(program, settings) {
        let reason = "no call is in tail position, in a function that has no result left to copy back or memoise";
        warn("--tail-calls".to_owned(), reason, None);
    }
    for memoised in &settings.memo {
        if !names().any(|name| terms.spelling(name) == memoised) {
            warn(format!("--memo {memoised}"), "that function is never called", None);
        }
    }
    warnings
}

fn functions(program: &Program) -> impl Iterator<Item = (TermId, &Function)> {
    program.terms.ids().filter_map(|id| Some((id, program.terms[id].as_function()?)))
}

fn arguments(program: &Program) -> impl Iterator<Item = &Term> {
    let lists = program.terms.all().filter_map(|term| {
        if let Term::Call { arguments, .. } = term { Some(arguments) } else { None }
    });
    lists.flatten().map(|&argument| &program.terms[argument])
}

/// Whether some parameter that is used takes its mode from the settings.
pub fn has_usual_modes(program: &Program) -> bool {
    idle_mode(program, Mode::Name).is_none()
}

fn idle_mode(program: &Program, mode: Mode) -> Option<(&'static str, Option<Span>)> {
    let terms = &program.terms;
    let has_arrays =
        || terms.all().any(|term| matches!(term, Term::Primitive(Primitive::Array, _)));
    let passes_only_cells =
        || mode == Mode::Reference || (mode == Mode::ValueResult && !has_arrays());
    let with_parameters = || {
        functions(program).filter(|&(id, function)| {
            !function.parameters.is_empty() && !terms.is_library_function(id)
        })
    };
    if mode == Mode::Value {
        return None;
    }
    let Some((first, _)) = with_parameters().next() else {
        return Some(("no function of the program has a parameter", None));
    };
    // Only a function that is never mentioned is sure not to be called.
    let mentioned: HashSet<_> = terms.all().filter_map(Term::as_name).collect();
    let unused = program.bindings().filter(|binding| !mentioned.contains(&binding.name));
    let unused: HashSet<_> =
        unused.filter(|_| terms.features.has_statements).map(|binding| binding.value).collect();
    let undeclared: Vec<_> = with_parameters()
        .filter(|(_, function)| function.declared_modes().any(|mode| mode.is_none()))
        .collect();
    if undeclared.is_empty() {
        let reason = "it is for parameters that declare no mode, and each one here declares its own or is a function";
        Some((reason, Some(terms.span(first))))
    } else if undeclared.iter().all(|(id, _)| unused.contains(id)) {
        let reason =
            "it is for parameters that declare no mode, and no function that has one is called";
        Some((reason, Some(terms.span(undeclared[0].0))))
    } else if !terms.features.has_assignment && mode == Mode::Const {
        Some(("Fun has no assignment, so every parameter is a constant already", None))
    } else if passes_only_cells() && !arguments(program).any(Term::is_place) {
        Some(("no argument is a variable or an element of an array", None))
    } else {
        None
    }
}

/// A function can reach a call as an argument only if one is used other than as a callee.
pub fn may_pass_function(program: &Program) -> bool {
    let terms = &program.terms;
    let (mut named, mut waiting) = (HashSet::new(), HashSet::new());
    let own_names = functions(program).filter_map(|(id, function)| Some((function.own_name?, id)));
    for (name, value) in program.bindings().map(|b| (b.name, b.value)).chain(own_names) {
        if let Term::Function(function) = &terms[value] {
            named.insert(name);
            waiting.extend((!function.parameters.is_empty()).then_some(name));
        }
    }
    let is_among =
        |names: &HashSet<Name>, id| terms[id].as_name().is_some_and(|n| names.contains(&n));
    let is_function = |id| matches!(terms[id], Term::Function(_)) || is_among(&named, id);
    let lets_one_out = |term: &Term| {
        if let Term::Call { callee, arguments } = term {
            // `f()` is `f` itself, if that has parameters.
            let may_wait = is_among(&waiting, *callee) || terms[*callee].as_function().is_some();
            (arguments.is_empty() && may_wait) || arguments.iter().any(|&own| is_function(own))
        } else if let Term::Let(_, body) = term {
            is_function(*body)
        } else {
            !matches!(term, Term::Functions(_)) && term.children().into_iter().any(is_function)
        }
    };
    let is_data =
        |term: &Term| matches!(term, Term::Literal(_) | Term::Unary(..) | Term::Binary(..));
    !arguments(program).all(is_data)
        && (terms.all().any(lets_one_out) || program.bindings().any(|b| is_among(&named, b.value)))
}

fn may_make_tail_call(program: &Arc<Program>, settings: &Settings) -> bool {
    let mut entries = program.entries.iter().filter_map(|entry| entry.content.clone().ok());
    // An entry that is refused has its own message.
    entries.any(|entry| {
        prepare(program, entry, settings).map_or(true, |code| {
            code.ops.iter().any(|op| matches!(op, Op::Call(call) if call.is_tail))
        })
    })
}
