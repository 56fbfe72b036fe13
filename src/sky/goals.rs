//! A rule as goals over numbered registers, and which goal can bind what.

use std::collections::BTreeSet;

use super::syntax::{Atom, Comparison, Constant, Expr, Literal, Operator, Rule, Source};
use super::value::{Symbols, Value};

pub type Register = u32;

/// `None` is any value.
pub type Pattern = Vec<Option<Register>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Register(Register),
    /// By position in [`Goals::atoms`].
    Count(usize, Pattern),
    Binary(Operator, Box<[Formula; 2]>),
}

/// An atom goes by its position in [`Goals::atoms`].
#[derive(Clone, Debug)]
pub enum Goal {
    Holds(usize, Vec<Register>),
    Lacks(usize, Pattern),
    Interval {
        ends: [Formula; 2],
        member: Register,
        holds: bool,
    },
    Compare(Comparison, [Formula; 2]),
    /// The current value of the iterator for `split`, of the literal at that position.
    Choice {
        literal: usize,
        split: Vec<Register>,
        members: Vec<Register>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Constant(Constant),
    Variable(String),
    Unnamed,
}

#[derive(Clone, Debug, Default)]
pub struct Goals {
    pub head: Vec<Register>,
    pub body: Vec<Goal>,
    pub registers: Vec<Content>,
    pub atoms: Vec<Atom>,
}

pub type Known = BTreeSet<Register>;

impl Formula {
    fn registers(&self) -> Vec<Register> {
        match self {
            Self::Register(register) => vec![*register],
            Self::Count(_, pattern) => pattern.iter().flatten().copied().collect(),
            Self::Binary(_, operands) => operands.iter().flat_map(Self::registers).collect(),
        }
    }

    pub fn is_known(&self, known: &Known) -> bool {
        match self {
            Self::Register(register) => known.contains(register),
            Self::Count(_, pattern) => {
                pattern.iter().flatten().all(|register| known.contains(register))
            }
            Self::Binary(_, operands) => operands.iter().all(|operand| operand.is_known(known)),
        }
    }

    /// Solves `self = value` for its one unknown register.
    fn solved(&self, value: Self, known: &Known) -> Option<(Register, Self)> {
        let binary = |operator, left, right| Self::Binary(operator, Box::new([left, right]));
        let (operator, [left, right]) = match self {
            Self::Register(register) => return Some((*register, value)),
            Self::Count(..) => return None,
            Self::Binary(operator, operands) => (*operator, (**operands).clone()),
        };
        let (unknown, other, is_left) =
            if right.is_known(known) { (left, right, true) } else { (right, left, false) };
        let value = match (operator, is_left) {
            _ if !other.is_known(known) => return None,
            (Operator::Add, _) => binary(Operator::Subtract, value, other),
            (Operator::Subtract, true) => binary(Operator::Add, value, other),
            (Operator::Subtract, false) => binary(Operator::Subtract, other, value),
            // With a factor or a quotient of 0 there would be no single solution.
            _ => return None,
        };
        unknown.solved(value, known)
    }
}

impl Goal {
    /// Each as often as it occurs.
    pub fn registers(&self) -> Vec<Register> {
        match self {
            Self::Holds(_, registers) => registers.clone(),
            Self::Lacks(_, pattern) => pattern.iter().flatten().copied().collect(),
            Self::Interval { ends, member, .. } => {
                ends.iter().flat_map(Formula::registers).chain([*member]).collect()
            }
            Self::Compare(_, sides) => sides.iter().flat_map(Formula::registers).collect(),
            Self::Choice { split, members, .. } => [&split[..], members].concat(),
        }
    }

    /// The register that an equation gives a value to, and that value.
    pub fn assignment(&self, known: &Known) -> Option<(Register, Formula)> {
        let Self::Compare(Comparison::Equal, [left, right]) = self else { return None };
        match (left.is_known(known), right.is_known(known)) {
            (true, false) => right.solved(left.clone(), known),
            (false, true) => left.solved(right.clone(), known),
            _ => None,
        }
    }

    /// What it would bind, if it can be carried out with what is known.
    pub fn binds(&self, known: &Known) -> Option<Vec<Register>> {
        let all_known =
            |formulas: &[Formula]| formulas.iter().all(|formula| formula.is_known(known));
        let bound = match self {
            Self::Holds(_, registers) => registers.clone(),
            Self::Lacks(_, pattern)
                if pattern.iter().flatten().all(|register| known.contains(register)) =>
            {
                Vec::new()
            }
            Self::Interval { ends, member, holds }
                if all_known(ends) && (*holds || known.contains(member)) =>
            {
                vec![*member]
            }
            Self::Compare(_, sides) if all_known(sides) => Vec::new(),
            Self::Choice { split, members, .. }
                if split.iter().all(|register| known.contains(register)) =>
            {
                members.clone()
            }
            _ => vec![self.assignment(known)?.0],
        };
        Some(bound.into_iter().filter(|register| !known.contains(register)).collect())
    }
}

impl Goals {
    /// `is_guessed` tells the `CO*` literals that need a choice.
    pub fn of(rule: &Rule, is_guessed: impl Fn(&Atom) -> bool) -> Self {
        let mut goals = Self::default();
        for (position, literal) in rule.body.iter().enumerate() {
            goals.add(position, literal, &is_guessed);
        }
        goals.head = goals.registers_for(&rule.head.arguments);
        goals
    }

    fn register(&mut self, content: Content) -> Register {
        let earlier = self
            .registers
            .iter()
            .position(|other| *other == content && content != Content::Unnamed);
        earlier.unwrap_or_else(|| {
            self.registers.push(content);
            self.registers.len() - 1
        }) as Register
    }

    fn atom(&mut self, atom: &Atom) -> usize {
        self.atoms.push(atom.clone());
        self.atoms.len() - 1
    }

    pub fn formula(&mut self, expr: &Expr) -> Formula {
        match expr {
            Expr::Constant(constant) => {
                Formula::Register(self.register(Content::Constant(constant.clone())))
            }
            Expr::Variable(name) | Expr::Name(name) => {
                Formula::Register(self.register(Content::Variable(name.clone())))
            }
            Expr::Anonymous | Expr::Dropped => Formula::Register(self.register(Content::Unnamed)),
            Expr::Count(atom) => Formula::Count(self.atom(atom), self.pattern(&atom.arguments)),
            Expr::Binary(operator, operands) => Formula::Binary(
                *operator,
                Box::new([self.formula(&operands[0]), self.formula(&operands[1])]),
            ),
        }
    }

    /// An argument that is an expression gets a register of its own, and an equation.
    fn register_for(&mut self, expr: &Expr) -> Register {
        let formula = self.formula(expr);
        if let Formula::Register(register) = formula {
            return register;
        }
        let equated = self.body.iter().find_map(|goal| match goal {
            Goal::Compare(Comparison::Equal, [Formula::Register(register), same])
                if *same == formula =>
            {
                Some(*register)
            }
            _ => None,
        });
        equated.unwrap_or_else(|| {
            let register = self.register(Content::Unnamed);
            self.body
                .push(Goal::Compare(Comparison::Equal, [Formula::Register(register), formula]));
            register
        })
    }

    fn registers_for(&mut self, exprs: &[Expr]) -> Vec<Register> {
        exprs.iter().map(|expr| self.register_for(expr)).collect()
    }

    fn pattern(&mut self, exprs: &[Expr]) -> Pattern {
        exprs
            .iter()
            .map(|expr| (*expr != Expr::Anonymous).then(|| self.register_for(expr)))
            .collect()
    }

    fn add(&mut self, position: usize, literal: &Literal, is_guessed: impl Fn(&Atom) -> bool) {
        let goal = match literal {
            Literal::Holds(Source::Atom(atom)) => {
                Goal::Holds(self.atom(atom), self.registers_for(&atom.arguments))
            }
            Literal::Lacks { source: Source::Atom(atom), guessed: true } if is_guessed(atom) => {
                Goal::Choice {
                    literal: position,
                    split: self.registers_for(&atom.arguments),
                    members: Vec::new(),
                }
            }
            Literal::Lacks { source: Source::Atom(atom), .. } => {
                Goal::Lacks(self.atom(atom), self.pattern(&atom.arguments))
            }
            Literal::Holds(Source::Interval { ends, member })
            | Literal::Lacks { source: Source::Interval { ends, member }, .. } => {
                let ends = [self.formula(&ends[0]), self.formula(&ends[1])];
                Goal::Interval {
                    ends,
                    member: self.register_for(member),
                    holds: matches!(literal, Literal::Holds(_)),
                }
            }
            Literal::Compare(comparison, [left, right]) => {
                Goal::Compare(*comparison, [self.formula(left), self.formula(right)])
            }
            Literal::Iterate { split, origin, tag, .. } => {
                let (split, before) = (self.registers_for(split), self.body.len());
                let members = origin
                    .arguments()
                    .iter()
                    .chain(tag)
                    .map(|member| self.register_for(member))
                    .collect();
                // What its members must equal comes after it, and so does not limit its creation.
                return self
                    .body
                    .insert(before, Goal::Choice { literal: position, split, members });
            }
            Literal::Holds(_) | Literal::Lacks { .. } => {
                unreachable!("templates have been expanded")
            }
        };
        self.body.push(goal);
    }

    pub fn constants(&self) -> Known {
        (0..)
            .zip(&self.registers)
            .filter(|(_, content)| matches!(content, Content::Constant(_)))
            .map(|(register, _)| register)
            .collect()
    }

    pub fn constant_values(&self, symbols: &Symbols) -> Vec<(Register, Value)> {
        let with_value = |(register, content): (_, &Content)| match content {
            Content::Constant(constant) => Some((register, symbols.value(constant))),
            _ => None,
        };
        (0..).zip(&self.registers).filter_map(with_value).collect()
    }

    /// Everything that these goals can bind, in whatever order.
    pub fn known_after(&self, goals: &[Goal]) -> Known {
        let mut known = self.constants();
        while let Some(more) =
            goals.iter().find_map(|goal| goal.binds(&known).filter(|more| !more.is_empty()))
        {
            known.extend(more);
        }
        known
    }

    pub fn unknown_names(&self, known: &Known) -> Vec<String> {
        let unknown = (0..).zip(&self.registers).filter(|(register, _)| !known.contains(register));
        unknown
            .filter_map(|(_, content)| {
                if let Content::Variable(name) = content { Some(name.clone()) } else { None }
            })
            .collect()
    }
}

/// The variables of a rule that nothing in it binds.
pub fn unbound_in(rule: &Rule) -> Vec<String> {
    let goals = Goals::of(rule, |_| false);
    goals.unknown_names(&goals.known_after(&goals.body))
}
