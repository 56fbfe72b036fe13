//! The free choices for one predicate, as `subset`.

use super::helpers::{Case, sole_source};
use super::{MOST_COMPARED, Member, Translator, either_way, iterate, overlap};
use crate::sky::datalog::rules::{constraint, distinct, holds, lacks, rule, variables_of};
use crate::sky::syntax::{Atom, Expr, Source, Strategy};

fn case_of((choice, element): &Member) -> Case {
    let arguments = element.atom.arguments.clone();
    Case { arguments, body: choice.support(element), span: choice.span }
}

impl Translator<'_> {
    /// For an element whose atoms nothing else makes true, and whose arguments are not computed.
    fn subset_alone(&mut self, (choice, element): Member) {
        let (head, support, span) = (&element.atom, choice.support(element), choice.span);
        let (variables, key) = (distinct(variables_of(&head.arguments)), choice.key([element]));
        let locals: Vec<_> = variables.iter().filter(|own| !key.contains(own)).cloned().collect();
        let origin = sole_source(&element.condition, &locals)
            .filter(|_| !locals.is_empty() && !self.depends_on(&element.condition, head));
        let body = if let Some(origin) = origin {
            [&choice.body[..], &[iterate(Strategy::Subset, key, origin.clone())]].concat()
        } else if variables.is_empty() || self.depends_on(&support, head) {
            [support, vec![either_way(&variables)]].concat()
        } else {
            let case = Case { arguments: variables.clone(), body: support, span };
            let origin = self.relation(&format!("may_{}", head.name), &variables, vec![case]);
            vec![iterate(Strategy::Subset, Vec::new(), origin)]
        };
        self.rules.push(rule(head.clone(), body, span));
    }

    pub(super) fn subset(&mut self, members: &[Member]) {
        let (first, span) = (&members[0].1.atom, members[0].0.span);
        let meets = |(_, ranged): &&Member| {
            members.len() > MOST_COMPARED
                || members.iter().any(|(_, element)| overlap(&element.atom, &ranged.atom))
        };
        let ranged = self.ranged.get(&first.signature()).into_iter().flatten().filter(meets);
        // Where a `range` decides an atom, there is nothing left to choose, if that is known in time.
        let (late, decided): (Vec<_>, Vec<_>) =
            ranged.map(case_of).partition(|case| self.depends_on(&case.body, first));
        let is_shared =
            !late.is_empty() || members.iter().any(|(_, element)| self.is_derivable(&element.atom));
        if let [member] = members
            && !is_shared
            && decided.is_empty()
            && first.arguments.iter().all(Expr::is_operand)
        {
            return self.subset_alone(*member);
        }

        let (name, variables) = (&first.name, self.fresh_variables(first.arguments.len()));
        let mut cases: Vec<_> = members.iter().map(case_of).collect();
        let grows = cases.iter().any(|case| self.depends_on(&case.body, first));
        if !decided.is_empty() {
            let decided = self.helper(&format!("decided_{name}"), &variables, decided).name;
            for Case { arguments, body, .. } in &mut cases {
                body.push(lacks(Atom::new(&decided, arguments.clone())));
            }
        }
        let allowed = self.helper(&format!("may_{name}"), &variables, cases);
        let body = if grows || variables.is_empty() {
            vec![holds(allowed.clone()), either_way(&variables)]
        } else {
            vec![iterate(Strategy::Subset, Vec::new(), Source::Atom(allowed.clone()))]
        };
        let head = Atom::new(name, variables.clone());
        if !is_shared {
            return self.rules.push(rule(head, body, span));
        }
        // An atom that is true anyway must be picked, or its model would be found twice.
        let case = Case { arguments: variables.clone(), body, span };
        let picked = self.helper(&format!("picked_{name}"), &variables, vec![case]);
        self.rules.push(rule(head.clone(), vec![holds(picked.clone())], span));
        self.rules.push(constraint(vec![holds(head), holds(allowed), lacks(picked)], span));
    }
}
