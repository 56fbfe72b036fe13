//! Whether a function's result depends on its arguments alone.

use std::collections::BTreeSet;

use crate::frames::passes::resolve::{Resolution, Variable};
use crate::frames::settings::Settings;
use crate::frames::term::{Name, Term, TermId, Terms};
use crate::source::Span;

/// What a function does, worded to follow "it", and where.
pub struct Impurity {
    pub deed: String,
    pub span: Span,
}

struct Inspector<'a> {
    terms: &'a Terms,
    resolution: &'a Resolution,
    /// The functions still to inspect.
    pending: Vec<TermId>,
    calls_unknown: bool,
}

/// It errs on the side of refusing: a call of an unknown function counts as one of every function
/// that the program passes around.
pub fn check(
    terms: &Terms,
    resolution: &Resolution,
    function: TermId,
    settings: &Settings,
) -> Result<(), Impurity> {
    let mut inspector =
        Inspector { terms, resolution, pending: vec![function], calls_unknown: false };
    let (mut seen, counts) = (BTreeSet::new(), resolution.declarations_by_name());
    while let Some(next) = inspector.pending.pop() {
        if !seen.insert(next) {
            continue;
        }
        inspector.body(next)?;
        for (&id, &span) in &resolution.free[&next] {
            let variable = resolution.variable(id);
            let has_one_meaning = counts[&variable.name] == 1 && variable.owner.is_none();
            match variable.function {
                _ if !settings.is_lexical() && !has_one_meaning => {
                    return Err(inspector.impurity(
                        "uses",
                        variable.name,
                        ", whose meaning depends on the caller",
                        span,
                    ));
                }
                Some(named) => inspector.pending.push(named),
                None if inspector.changes(variable) => {
                    return Err(inspector.impurity(
                        "reads",
                        variable.name,
                        ", which changes",
                        span,
                    ));
                }
                None => {}
            }
        }
    }
    let is_reached =
        |span: Span| seen.iter().any(|&reached| terms.span(reached).contains(span.start as usize));
    let mut unbound = resolution.unbound.iter().filter(|_| !settings.is_lexical());
    match unbound.find(|&&(name, span)| counts[&name] > 1 && is_reached(span)) {
        Some(&(name, span)) => {
            Err(inspector.impurity("uses", name, ", whose meaning depends on the caller", span))
        }
        None => Ok(()),
    }
}

impl Inspector<'_> {
    fn impurity(&self, verb: &str, name: Name, remark: &str, span: Span) -> Impurity {
        Impurity { deed: format!("{verb} `{}`{remark}", self.terms.spelling(name)), span }
    }

    fn changes(&self, variable: &Variable) -> bool {
        self.terms.features.has_assignment
            && (variable.changed_at.is_some() || !variable.mode.is_plain())
    }

    fn body(&mut self, function: TermId) -> Result<(), Impurity> {
        let (terms, resolution) = (self.terms, self.resolution);
        let is_outside = |name: TermId| {
            resolution.uses.get(&name).is_none_or(|id| resolution.free[&function].contains_key(id))
        };
        let mut pending = terms[function].children();
        while let Some(id) = pending.pop() {
            let span = terms.span(id);
            match terms[id] {
                Term::Primitive(primitive, _) if primitive.has_effect() => {
                    let deed = if primitive.prints() {
                        "writes output"
                    } else {
                        "uses the input or memory that can change"
                    };
                    return Err(Impurity { deed: deed.to_owned(), span });
                }
                Term::Assign { target, .. } if let Term::Name(name) = terms[target] => {
                    let is_alias = resolution
                        .used_by(target)
                        .is_some_and(|variable| !variable.mode.is_plain());
                    if is_outside(target) || is_alias {
                        return Err(self.impurity("assigns", name, ", which is not its own", span));
                    }
                }
                Term::Element { array, .. } if resolution.assigns_elements => {
                    let is_own = resolution
                        .used_by(array)
                        .is_some_and(|v| v.is_array && v.changed_at.is_none());
                    if !is_own || is_outside(array) {
                        let written =
                            terms.print(array, crate::frames::term::notation::Precedence::Open, 30);
                        return Err(Impurity {
                            deed: format!("uses the array `{written}`, which may change"),
                            span,
                        });
                    }
                }
                Term::Call { callee, .. }
                    if resolution.used_by(callee).is_none_or(|v| v.function.is_none()) =>
                {
                    self.unknown_call()
                }
                Term::Builtin(builtin, _)
                    if builtin.prints() || builtin.assigns() || builtin.reads_what_changes() =>
                {
                    let deed = if builtin.prints() {
                        "writes output"
                    } else {
                        "uses something that can change"
                    };
                    return Err(Impurity { deed: deed.to_owned(), span });
                }
                Term::Dereference(_) | Term::Member { .. } => {
                    return Err(Impurity {
                        deed: "follows a pointer or uses a field".to_owned(),
                        span,
                    });
                }
                // An exception or a jump leaves no result to remember.
                Term::Raise(_) | Term::Goto(_) => {}
                Term::Literal(_)
                | Term::Name(_)
                | Term::Unary(..)
                | Term::Binary(..)
                | Term::If { .. }
                | Term::Let(..)
                | Term::Function(_)
                | Term::Call { .. }
                | Term::Sequence(_)
                | Term::Block(_)
                | Term::Declare { .. }
                | Term::Functions(_)
                | Term::Assign { .. }
                | Term::Element { .. }
                | Term::While { .. }
                | Term::Return(_)
                | Term::AddressOf(_)
                | Term::Try { .. }
                | Term::Label(_)
                | Term::Builtin(..)
                | Term::Match(_)
                | Term::For { .. }
                | Term::Primitive(..) => {}
            }
            pending.extend(terms[id].children().into_iter().rev());
        }
        Ok(())
    }

    fn unknown_call(&mut self) {
        if !std::mem::replace(&mut self.calls_unknown, true) {
            let only_called = self.resolution.variables.iter().filter(|variable| !variable.escapes);
            let only_called: BTreeSet<_> =
                only_called.filter_map(|variable| variable.function).collect();
            self.pending.extend(
                self.resolution.free.keys().filter(|function| !only_called.contains(function)),
            );
        }
    }
}
