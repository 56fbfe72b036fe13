//! A choice of one atom, as `range`.

use std::collections::BTreeSet;

use super::bounds::Assured;
use super::helpers::Case;
use super::{Choice, Element, Group, MOST_COMPARED, Translator, either_way, iterate, overlap};
use crate::sky::datalog::rules::{
    constraint, distinct, holds, lacks, made_safe, positive, rule, variables_in, variables_of,
};
use crate::sky::syntax::{Atom, Constant, Expr, Literal, Source, Strategy};

/// The pattern, with these variables in its open places.
fn filled(pattern: &Atom, variables: &[Expr]) -> Atom {
    let mut atom = pattern.clone();
    let open = atom.arguments.iter_mut().filter(|place| **place == Expr::Anonymous);
    open.zip(variables).for_each(|(place, variable)| *place = variable.clone());
    atom
}

impl Translator<'_> {
    /// `None` if it must be left to `subset`.
    pub(super) fn range(&mut self, choice: &Choice, groups: &[Group]) -> Option<Assured> {
        // A second `range` over the same atoms would only multiply the search.
        let is_taken = |group: &Group| {
            self.ranged.get(&group.pattern.signature()).is_some_and(|earlier| {
                earlier.len() > MOST_COMPARED
                    || earlier.iter().any(|(_, element)| overlap(&element.atom, &group.pattern))
            })
        };
        let key = choice.key(&choice.elements);
        let upper = groups.iter().all(|group| group.is_told_by(&key));
        // To take none must mean that none is true, so nothing else may derive one.
        let takes_one = matches!((choice.sizes()?, upper), ((1, 1), _) | ((0, 1), true));
        if !takes_one || groups.iter().any(is_taken) {
            return None;
        }
        let origin = match groups {
            [] => return None,
            [group] => self.range_over_arguments(choice, group)?,
            _ => self.range_over_predicates(choice, groups, &key)?,
        };
        Some(Assured { lower: self.has_members(&origin), upper })
    }

    fn has_members(&self, origin: &Source) -> bool {
        match origin {
            Source::Atom(atom) => {
                self.facts.get(&atom.signature()).is_some_and(|own| !own.is_empty())
            }
            Source::Interval { ends, .. } => {
                matches!(&**ends, [Expr::Constant(low), Expr::Constant(high)] if low <= high)
            }
            _ => false,
        }
    }

    /// The choice's body, then whether to take an atom if it need not, and then which.
    fn picking(&self, choice: &Choice, key: &[Expr], origin: &Source) -> Vec<Literal> {
        let mut body = choice.body.clone();
        if let Some((0, _)) = choice.sizes() {
            // To take one of none would be a second way to take none.
            if !self.has_members(origin) {
                let mut has_any = Literal::Holds(origin.clone());
                has_any.walk(&mut |expr| {
                    if let Expr::Variable(_) = expr {
                        *expr = Expr::Anonymous;
                    }
                });
                body.push(has_any);
            }
            body.push(either_way(key));
        }
        body.push(iterate(Strategy::Range, key.to_vec(), origin.clone()));
        body
    }

    /// As in `{ red(X); blue(X) } = 1`. Gives the origin.
    fn range_over_predicates(
        &mut self,
        choice: &Choice,
        groups: &[Group],
        key: &[Expr],
    ) -> Option<Source> {
        let names: BTreeSet<_> = groups.iter().map(|group| &group.pattern.name).collect();
        let is_one_atom = |group: &Group| !group.pattern.arguments.contains(&Expr::Anonymous);
        if names.len() < choice.elements.len()
            || !groups.iter().all(is_one_atom)
            || choice.elements.iter().any(|element| !element.condition.is_empty())
        {
            return None;
        }
        let (span, option) = (choice.span, self.fresh_variables(1));
        let symbol = |name: &String| vec![Expr::Constant(Constant::Symbol(name.clone()))];
        let case = |name| Case { arguments: symbol(name), body: Vec::new(), span };
        let origin = self.relation("option", &option, names.into_iter().map(case).collect());
        let (arguments, body) = ([key, &option].concat(), self.picking(choice, key, &origin));
        let picked = self.helper("picked", &[], vec![Case { arguments, body, span }]).name;
        for Group { pattern, .. } in groups {
            let premise = Atom::new(&picked, [key, &symbol(&pattern.name)].concat());
            self.rules.push(rule(pattern.clone(), vec![holds(premise)], span));
        }
        Some(origin)
    }

    /// As in `{ colour(X, C) : paint(C) } = 1`. Gives the origin.
    fn range_over_arguments(&mut self, choice: &Choice, group: &Group) -> Option<Source> {
        let (Group { key, pattern, elements, .. }, span) = (group, choice.span);
        let open = group.open_arguments(elements[0]);
        let is_local = |own: &Expr| matches!(own, Expr::Variable(_)) && !key.contains(own);
        let is_named =
            elements.len() == 1 && open.iter().all(is_local) && distinct(open.clone()) == open;
        let mentioned: Vec<_> = (elements.iter())
            .flat_map(|own| {
                [variables_of(&group.open_arguments(own)), variables_in(&own.condition)]
            })
            .flatten()
            .collect();
        // The part of the key on which it depends which values are allowed.
        let deciding: Vec<_> = key.iter().filter(|own| mentioned.contains(own)).cloned().collect();
        let case = |element: &&Element| {
            let arguments = [deciding.clone(), group.open_arguments(element)].concat();
            let body = made_safe(&arguments, element.condition.clone(), &choice.body);
            Case { arguments, body, span }
        };
        let cases: Vec<_> = elements.iter().map(case).collect();
        if open.is_empty() || cases.iter().any(|case| self.depends_on(&case.body, pattern)) {
            return None;
        }
        let values = if is_named { open } else { self.fresh_variables(open.len()) };
        let (head, name) = (filled(pattern, &values), &pattern.name);
        if deciding.is_empty() {
            let origin = self.relation(&format!("option_{name}"), &values, cases);
            self.rules.push(rule(head, self.picking(choice, key, &origin), span));
            return Some(origin);
        }

        // An origin is the same for every key, so a value that this key does not allow fails.
        let both = [&deciding[..], &values].concat();
        let Source::Atom(allowed) = self.relation(&format!("may_{name}"), &both, cases) else {
            unreachable!("an interval has only one column")
        };
        let any_key = Case { arguments: values.clone(), body: vec![holds(allowed.clone())], span };
        let origin = self.relation(&format!("option_{name}"), &values, vec![any_key]);
        let (arguments, body) = ([&key[..], &values].concat(), self.picking(choice, key, &origin));
        let picked = if group.is_told_by(key) {
            self.rules.push(rule(head.clone(), body, span));
            head
        } else {
            let case = Case { arguments: arguments.clone(), body, span };
            let picked = self.helper(&format!("picked_{name}"), &arguments, vec![case]);
            self.rules.push(rule(head, vec![holds(picked.clone())], span));
            picked
        };
        let is_barred = if self.derived.contains(&allowed.signature()) {
            // A constraint that negates a derived predicate would wait for the end.
            let mut body = positive(&choice.body);
            body.extend([Literal::Holds(origin.clone()), lacks(allowed)]);
            let case = Case { arguments: both.clone(), body, span };
            holds(self.helper(&format!("barred_{name}"), &both, vec![case]))
        } else {
            lacks(allowed)
        };
        self.rules.push(constraint(vec![holds(picked), is_barred], span));
        Some(origin)
    }
}
