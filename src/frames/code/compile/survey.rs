//! What the compiler must know of the whole program, so that a call or an assignment pays only for
//! what it may meet. It goes by spelling, and so holds under every scope.

use std::collections::{HashMap, HashSet};
use std::ops::BitOr;

use crate::frames::settings::Mode;
use crate::frames::term::{Name, Term, TermId, Terms};

/// What a callee may want of an argument, besides its value.
#[derive(Clone, Copy, Default)]
pub struct Wants {
    pub cells: bool,
    pub delays: bool,
}

impl Wants {
    pub fn of(modes: impl Iterator<Item = Mode>) -> Self {
        let each = modes.map(|mode| Self { cells: !mode.is_plain(), delays: mode.is_delayed() });
        each.fold(Self::default(), Self::bitor)
    }
}

impl BitOr for Wants {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { cells: self.cells || other.cells, delays: self.delays || other.delays }
    }
}

#[derive(Default)]
pub struct Survey {
    pub anywhere: Wants,
    /// Of the functions that are used as values, and so may turn up at any call.
    passed_around: Wants,
    /// Of the functions that are declared under each name.
    declared: HashMap<Name, Wants>,
    /// Their modes, where all those of one name have the same.
    modes: HashMap<Name, Option<Vec<Mode>>>,
    variables: HashSet<Name>,
    /// The names that may stand for a cell which cannot be assigned.
    fixed: HashSet<Name>,
}

impl Survey {
    pub fn of(terms: &Terms, usual: Mode) -> Self {
        let anywhere = Wants::of(terms.modes_or(usual));
        let mut survey = Self { anywhere, ..Self::default() };
        if terms.features.has_assignment {
            survey.note_names(terms, usual);
            survey.fixed.extend(&terms.aliases);
        }
        if anywhere.cells && terms.features.declares_modes {
            survey.note_functions(terms, usual);
        } else {
            survey.passed_around = anywhere;
        }
        survey
    }

    fn note_names(&mut self, terms: &Terms, usual: Mode) {
        for term in terms.all() {
            let children = term.children().len();
            self.variables.extend(term.binds_for(children.saturating_sub(1), children));
            for (name, is_fixed) in term.declarations() {
                self.fixed.extend(is_fixed.then_some(name));
                self.variables.extend(term.group().is_none().then_some(name));
            }
            if let Some(function) = term.as_function() {
                let parameters = function.parameters.iter().zip(function.modes_or(usual));
                let fixed =
                    parameters.filter(|(_, mode)| *mode == Mode::Const || mode.is_delayed());
                self.fixed.extend(fixed.map(|(&name, _)| name).chain(function.own_name));
            }
        }
    }

    fn note_functions(&mut self, terms: &Terms, usual: Mode) {
        let (mut named, mut arities) = (HashSet::new(), HashMap::new());
        for binding in terms.all().filter_map(Term::group).flat_map(|group| &group.bindings) {
            let Some(function) = terms[binding.value].as_function() else { continue };
            let wants = self.declared.entry(binding.name).or_default();
            *wants = *wants | Wants::of(function.modes_or(usual));
            let own = Some(function.modes_or(usual).collect());
            let modes = self.modes.entry(binding.name).or_insert_with(|| own.clone());
            modes.take_if(|modes| Some(&*modes) != own.as_ref());
            let arity = arities.entry(binding.name).or_default();
            *arity = function.parameters.len().max(*arity);
            named.insert(binding.value);
        }
        let fully_called = |term: &Term| {
            let Term::Call { callee, arguments } = term else { return None };
            (arguments.len() >= *arities.get(&terms[*callee].as_name()?)?).then_some(*callee)
        };
        named.extend(terms.all().filter_map(fully_called));
        let as_value = |id: TermId| match terms[id].as_function() {
            Some(function) => Some(Wants::of(function.modes_or(usual))),
            None => self.declared.get(&terms[id].as_name()?).copied(),
        };
        let values = terms.ids().filter(|id| !named.contains(id)).filter_map(as_value);
        self.passed_around = values.fold(Wants::default(), Wants::bitor);
    }

    pub fn wants_of(&self, callee: &Term) -> Wants {
        match callee.as_name().and_then(|name| Some((name, *self.declared.get(&name)?))) {
            Some((name, wants)) if self.variables.contains(&name) => wants | self.passed_around,
            Some((_, wants)) => wants,
            None => self.passed_around,
        }
    }

    /// That of an argument, where every callee that a call may have agrees on it.
    pub fn mode_of(&self, callee: &Term, index: usize) -> Option<Mode> {
        let name = callee.as_name().filter(|name| !self.variables.contains(name))?;
        self.modes.get(&name)?.as_ref()?.get(index).copied()
    }

    pub fn may_be_fixed(&self, target: &Term) -> bool {
        target
            .as_name()
            .map_or(!matches!(target, Term::Element { .. } | Term::Member { .. }), |name| {
                self.fixed.contains(&name)
            })
    }
}
