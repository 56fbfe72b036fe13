//! The `const` parameters through which a program assigns elements.
//!
//! A constant shares its array, which is safe only while nothing is written through it.

use std::collections::BTreeMap;

use crate::frames::passes::resolve::VariableId;
use crate::frames::passes::standalone::Standalone;
use crate::frames::settings::Mode;
use crate::frames::term::{Primitive, Term, TermId};
use crate::source::Span;

pub struct WrittenConstant {
    pub function: TermId,
    pub position: usize,
    pub variable: VariableId,
    /// Where an element is assigned.
    pub span: Span,
}

impl Standalone {
    /// The variable that a term is, or is a part of.
    fn whole_of(&self, mut id: TermId) -> Option<VariableId> {
        loop {
            id = if let Term::Element { array, .. } = self.terms[id] {
                array
            } else if let Term::Primitive(Primitive::Select | Primitive::Rest, operands) =
                &self.terms[id]
            {
                operands[0]
            } else {
                return self.resolution.uses.get(&id).copied();
            };
        }
    }

    /// Each variable whose elements are assigned: directly, or through another that got its array
    /// by a declaration, an assignment or a call of a known function.
    fn assigned_elements(&self) -> BTreeMap<VariableId, Span> {
        let (terms, resolution) = (&self.terms, &self.resolution);
        let is_element = |id| matches!(terms[id], Term::Element { .. });
        let (mut pending, mut sources) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        let mut share = |receiver, value| {
            sources.entry(receiver).or_default().extend(self.whole_of(value));
        };
        for id in terms.descendants(self.root) {
            if let Term::Assign { target, .. } = terms[id]
                && is_element(target)
            {
                pending.extend(self.whole_of(target).map(|whole| (whole, terms.span(id))));
            } else if let Term::Assign { target, value, .. } = terms[id]
                && let Some(whole) = self.whole_of(target)
            {
                share(whole, value);
            } else if let Term::Declare { value, .. } = terms[id] {
                share(resolution.declared[&id][0], value);
            } else if let Term::Call { callee, ref arguments } = terms[id]
                && let Some(function) = resolution.used_by(callee).and_then(|v| v.function)
            {
                for (&parameter, &argument) in resolution.declared[&function].iter().zip(arguments)
                {
                    let (mode, changed_at) = {
                        let variable = resolution.variable(parameter);
                        (variable.mode, variable.changed_at)
                    };
                    let assigns = mode.copies_back() || (!mode.is_plain() && changed_at.is_some());
                    if assigns && is_element(argument) {
                        let span = terms.span(argument);
                        pending.extend(self.whole_of(argument).map(|whole| (whole, span)));
                    }
                    if matches!(
                        mode,
                        Mode::Value | Mode::Reference | Mode::Name | Mode::Need | Mode::Macro
                    ) {
                        share(parameter, argument);
                    }
                }
            }
        }
        let mut assigned = BTreeMap::new();
        while let Some((variable, span)) = pending.pop() {
            assigned.entry(variable).or_insert(span);
            pending
                .extend(sources.remove(&variable).into_iter().flatten().map(|from| (from, span)));
        }
        assigned
    }

    pub fn written_constants(&self) -> Vec<WrittenConstant> {
        let written = self.assigned_elements().into_iter().filter_map(|(variable, span)| {
            let found = self.resolution.variable(variable);
            let function = found.owner.filter(|_| found.mode == Mode::Const)?;
            let position =
                self.resolution.declared[&function].iter().position(|&v| v == variable)?;
            Some(WrittenConstant { function, position, variable, span })
        });
        written.collect()
    }

    /// Gives each such parameter a copy, so that the caller's array stays as it was.
    pub fn copy_written_constants(&mut self) {
        for WrittenConstant { function, position, .. } in self.written_constants() {
            self.terms.copy_constant(function, position);
        }
    }
}
