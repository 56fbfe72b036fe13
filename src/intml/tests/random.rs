//! Random well-typed terms, made from a list of random numbers so that failures shrink.

use proptest::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Unit,
    Sum(Box<[Data; 2]>),
    Pair(Box<[Data; 2]>),
}

#[derive(Clone, Debug, PartialEq)]
enum Upper {
    Box(Data),
    Pair(Box<[Upper; 2]>),
    Function(Box<[Upper; 2]>),
}

/// Of either class. Variables go by number.
#[derive(Clone, Debug)]
pub enum Term {
    Variable(u32),
    Unit,
    Min(Data),
    Succ(Data, Box<Term>),
    Equal(Box<[Term; 2]>),
    Inject(usize, Data, Box<Term>),
    Pair(Box<[Term; 2]>),
    Fun(u32, Box<Term>),
    Apply(Box<[Term; 2]>),
    Case(u32, Box<[Term; 3]>),
    LetPair([u32; 2], Box<[Term; 2]>),
    /// Prints the number, and gives the term.
    Print(u32, Box<Term>),
    Box(Box<Term>),
    LetBox(u32, Box<[Term; 2]>),
    Copy([u32; 2], Box<[Term; 2]>),
    /// The library's `fold`, over both values of `2`. The number names a type variable.
    Fold(u32, Box<[Term; 2]>),
}

struct Generator {
    choices: std::vec::IntoIter<u8>,
    names: u32,
    working: Vec<(u32, Data)>,
    /// Those not used yet.
    upper: Vec<(u32, Upper)>,
}

pub fn program() -> impl Strategy<Value = Term> {
    prop::collection::vec(any::<u8>(), 300).prop_map(|choices| {
        let mut generator = Generator {
            choices: choices.into_iter(),
            names: 0,
            working: Vec::new(),
            upper: Vec::new(),
        };
        let result = Upper::Box(generator.data());
        generator.upper(&result, 5)
    })
}

fn two() -> Data {
    Data::Sum(Box::new([Data::Unit, Data::Unit]))
}

impl Generator {
    fn choose(&mut self, among: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % among
    }

    fn name(&mut self) -> u32 {
        self.names += 1;
        self.names
    }

    fn data(&mut self) -> Data {
        match self.choose(4) {
            0 | 1 => two(),
            2 => Data::Sum(Box::new([Data::Unit, two()])),
            _ => Data::Pair(Box::new([two(), Data::Sum(Box::new([two(), Data::Unit]))])),
        }
    }

    fn upper_type(&mut self, depth: u32) -> Upper {
        match self.choose(if depth == 0 { 1 } else { 5 }) {
            0 | 1 => Upper::Box(self.data()),
            2 => Upper::Pair(Box::new([self.upper_type(depth - 1), self.upper_type(depth - 1)])),
            _ => {
                Upper::Function(Box::new([self.upper_type(depth - 1), self.upper_type(depth - 1)]))
            }
        }
    }

    fn knowing(&mut self, names: &[(u32, Data)], make: impl FnOnce(&mut Self) -> Term) -> Term {
        self.working.extend_from_slice(names);
        let term = make(self);
        self.working.truncate(self.working.len() - names.len());
        term
    }

    fn owning(&mut self, names: &[(u32, Upper)], ty: &Upper, depth: u32) -> Term {
        self.upper.extend_from_slice(names);
        let term = self.upper(ty, depth);
        self.upper.retain(|(unused, _)| names.iter().all(|(name, _)| name != unused));
        term
    }

    fn working(&mut self, ty: &Data, depth: u32) -> Term {
        let known: Vec<_> =
            self.working.iter().filter(|(_, own)| own == ty).map(|(name, _)| *name).collect();
        let less = depth.saturating_sub(1);
        match (self.choose(if depth == 0 { 3 } else { 9 }), ty) {
            (0..=3, _) if !known.is_empty() => Term::Variable(known[self.choose(known.len())]),
            (0, _) => Term::Min(ty.clone()),
            (4, _) => Term::Succ(ty.clone(), Box::new(self.working(ty, less))),
            (5, _) if *ty == two() => {
                let compared = self.data();
                Term::Equal(Box::new([
                    self.working(&compared, less),
                    self.working(&compared, less),
                ]))
            }
            (6, _) => {
                let (name, held) = (self.name(), self.data());
                let function = Term::Fun(
                    name,
                    Box::new(self.knowing(&[(name, held.clone())], |g| g.working(ty, less))),
                );
                Term::Apply(Box::new([function, self.working(&held, less)]))
            }
            (7, _) => {
                let (name, halves) = (self.name(), [Data::Unit, two()]);
                let sum = self.working(&Data::Sum(Box::new(halves.clone())), less);
                let [left, right] =
                    halves.map(|half| self.knowing(&[(name, half)], |g| g.working(ty, less)));
                Term::Case(name, Box::new([sum, left, right]))
            }
            (_, Data::Unit) => Term::Unit,
            (_, Data::Sum(halves)) => {
                let side = self.choose(2);
                Term::Inject(side, ty.clone(), Box::new(self.working(&halves[side], less)))
            }
            (_, Data::Pair(halves)) => {
                Term::Pair(Box::new([0, 1].map(|half| self.working(&halves[half], less))))
            }
        }
    }

    /// Uses up a variable whose type can lead to `ty`, if there is one.
    fn variable(&mut self, ty: &Upper, depth: u32) -> Option<Term> {
        let position = self.choose(self.upper.len().max(1));
        let (name, own) = self.upper.get(position)?.clone();
        self.upper.remove(position);
        let (variable, less, inner) =
            (Term::Variable(name), depth.saturating_sub(1), [self.name(), self.name()]);
        Some(match (&own, ty) {
            _ if own == *ty && (depth == 0 || self.choose(3) == 0) => variable,
            _ if depth > 0 && self.choose(3) == 0 => Term::Copy(
                inner,
                Box::new([
                    variable,
                    self.owning(&inner.map(|name| (name, own.clone())), ty, depth),
                ]),
            ),
            (Upper::Box(held), Upper::Box(_)) => Term::LetBox(
                inner[0],
                Box::new([
                    variable,
                    self.knowing(&[(inner[0], held.clone())], |g| g.upper(ty, depth)),
                ]),
            ),
            (Upper::Pair(halves), _) => Term::LetPair(
                inner,
                Box::new([
                    variable,
                    self.owning(&[0, 1].map(|half| (inner[half], halves[half].clone())), ty, depth),
                ]),
            ),
            (Upper::Function(ends), _) => {
                let result = Term::Apply(Box::new([variable, self.upper(&ends[0], less)]));
                let rest = Term::Fun(
                    inner[0],
                    Box::new(self.owning(&[(inner[0], ends[1].clone())], ty, depth)),
                );
                Term::Apply(Box::new([rest, result]))
            }
            _ => {
                self.upper.push((name, own));
                return None;
            }
        })
    }

    fn upper(&mut self, ty: &Upper, depth: u32) -> Term {
        if self.choose(3) > 0
            && let Some(term) = self.variable(ty, depth)
        {
            return term;
        }
        let (less, name) = (depth.saturating_sub(1), self.name());
        match (self.choose(if depth == 0 { 1 } else { 7 }), ty) {
            (1..=3, _) => {
                let from = self.upper_type(2);
                let function =
                    Term::Fun(name, Box::new(self.owning(&[(name, from.clone())], ty, less)));
                Term::Apply(Box::new([function, self.upper(&from, less)]))
            }
            (4, _) => {
                let (halves, before) = ([Data::Unit, two()], self.upper.clone());
                let sum = self.working(&Data::Sum(Box::new(halves.clone())), 2);
                let mut unused = before.clone();
                let [left, right] = halves.map(|half| {
                    self.upper.clone_from(&before);
                    let branch = self.knowing(&[(name, half)], |g| g.upper(ty, less));
                    unused.retain(|variable| self.upper.contains(variable));
                    branch
                });
                self.upper = unused;
                Term::Case(name, Box::new([sum, left, right]))
            }
            (5, Upper::Box(_)) => {
                let (counter, to) = (two(), |from: &Upper, to: Upper| {
                    Upper::Function(Box::new([from.clone(), to]))
                });
                let step = self.upper(&to(&Upper::Box(counter), to(ty, ty.clone())), less);
                Term::Fold(name, Box::new([step, self.upper(ty, less)]))
            }
            (_, Upper::Box(content)) => {
                Term::Box(Box::new(Term::Print(name, Box::new(self.working(content, 2)))))
            }
            (_, Upper::Pair(halves)) => {
                Term::Pair(Box::new([0, 1].map(|half| self.upper(&halves[half], less))))
            }
            (_, Upper::Function(ends)) => {
                Term::Fun(name, Box::new(self.owning(&[(name, ends[0].clone())], &ends[1], less)))
            }
        }
    }
}

impl std::fmt::Display for Data {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Unit => write!(out, "1"),
            Self::Sum(halves) => write!(out, "({} + {})", halves[0], halves[1]),
            Self::Pair(halves) => write!(out, "({} * {})", halves[0], halves[1]),
        }
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Variable(x) => write!(out, "x{x}"),
            Self::Unit => write!(out, "<>"),
            Self::Min(ty) => write!(out, "(min : {ty})"),
            Self::Succ(ty, t) => write!(out, "(succ {t} : {ty})"),
            Self::Equal(t) => write!(out, "({} = {})", t[0], t[1]),
            Self::Inject(side, ty, t) => write!(out, "({}({t}) : {ty})", ["inl", "inr"][*side]),
            Self::Pair(t) => write!(out, "<{}, {}>", t[0], t[1]),
            Self::Fun(x, t) => write!(out, "(fun x{x} -> {t})"),
            Self::Apply(t) => write!(out, "({} {})", t[0], t[1]),
            Self::Case(x, t) => {
                write!(out, "(case {} of inl(x{x}) -> {} | inr(x{x}) -> {})", t[0], t[1], t[2])
            }
            Self::LetPair([x, y], t) => write!(out, "(let <x{x}, x{y}> = {} in\n{})", t[0], t[1]),
            Self::Print(n, t) => write!(out, "print \"{n} \"; {t}"),
            Self::Box(t) => write!(out, "[{t}]"),
            Self::LetBox(x, t) => write!(out, "(let [x{x}] = {} in\n{})", t[0], t[1]),
            Self::Copy([x, y], t) => write!(out, "(copy {} as x{x}, x{y} in\n{})", t[0], t[1]),
            Self::Fold(x, t) => write!(out, "(fold ({} : [2] --> 'x{x}) {})", t[0], t[1]),
        }
    }
}
