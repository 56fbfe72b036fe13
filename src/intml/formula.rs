//! The token's bound as a formula in the file's named sizes.
//!
//! Types are compared by their shape, so `n` cannot be told from an `8` that the file also writes.
//! The program is therefore checked once more, with a large power of two of its own for each size.
//! The bits of each wire's type are then summed with those types left as symbols.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::bound::{self, Measure};
use super::circuit::{Executable, StackShape, WireId};
use super::program::Program;
use super::syntax::Origin;
use super::types::{Flow, Shape, Ty};
use crate::source::grouped;
use crate::source::nesting::descend;

/// Of the numeral that stands in for each size.
const EXPONENTS: [u32; 4] = [30, 39, 48, 57];
/// How often a program may halve a size, by taking its values apart.
const MOST_HALVINGS: i64 = 4;
/// A longer formula would tell nothing.
const MOST_ALTERNATIVES: usize = 12;

/// The program with stand-ins for some of its sizes.
#[derive(Debug)]
pub struct Resized {
    program: Arc<Program>,
    /// By their positions among the program's sizes.
    sizes: Vec<usize>,
}

/// A constant, and a multiple of the bits of each size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Linear {
    factors: [i64; EXPONENTS.len()],
    constant: i64,
}

type Widths = [i64; EXPONENTS.len()];

impl Linear {
    fn plus(self, other: Self) -> Self {
        Self {
            factors: std::array::from_fn(|at| self.factors[at].saturating_add(other.factors[at])),
            constant: self.constant.saturating_add(other.constant),
        }
    }

    fn at(self, widths: Widths) -> i64 {
        let terms = self.factors.iter().zip(widths).map(|(own, width)| own.saturating_mul(width));
        terms.fold(self.constant, i64::saturating_add)
    }

    /// Whether it is never less than `other`, from these widths up.
    fn covers(self, other: Self, least: Widths) -> bool {
        self.at(least) >= other.at(least)
            && self.factors.iter().zip(other.factors).all(|(own, other)| *own >= other)
    }
}

/// The greatest of its alternatives. `None` if they grew too many.
#[derive(Clone, Debug)]
struct Greatest(Option<Vec<Linear>>);

impl Default for Greatest {
    fn default() -> Self {
        Self::of(Linear::default())
    }
}

impl Greatest {
    fn of(only: Linear) -> Self {
        Self(Some(vec![only]))
    }

    fn among(candidates: impl Iterator<Item = Linear>, least: Widths) -> Self {
        let mut kept = Vec::<Linear>::new();
        for candidate in candidates {
            if !kept.iter().any(|own| own.covers(candidate, least)) {
                kept.retain(|&own| !candidate.covers(own, least));
                kept.push(candidate);
            }
        }
        Self((kept.len() <= MOST_ALTERNATIVES).then_some(kept))
    }
}

struct Symbolic<'a> {
    executable: &'a Executable,
    least: Widths,
    types: HashMap<Ty, Greatest>,
    stacks: HashMap<StackShape, Greatest>,
}

impl Symbolic<'_> {
    fn bits(&mut self, ty: Ty) -> Greatest {
        if let Some(known) = self.types.get(&ty) {
            return known.clone();
        }
        let types = &self.executable.types;
        let bits = descend(|| match types[ty].shape {
            Shape::Product(left, right) => {
                let (left, right) = (self.bits(left), self.bits(right));
                self.sum(left, right)
            }
            Shape::Sum(left, right) if !types[ty].is_empty => {
                let mut content = Greatest::default();
                for half in [left, right].into_iter().filter(|&half| !types[half].is_empty) {
                    let half = self.bits(half);
                    content = self.greater(content, half);
                }
                self.sum(content, Greatest::of(Linear { constant: 1, ..Linear::default() }))
            }
            _ => Greatest::default(),
        });
        self.types.insert(ty, bits.clone());
        bits
    }

    fn stack(&mut self, shape: StackShape) -> Greatest {
        let Some(top) = self.executable.circuit.stack(shape).next() else {
            return Greatest::default();
        };
        if let Some(known) = self.stacks.get(&shape) {
            return known.clone();
        }
        let (own, below) = (self.bits(top.ty), descend(|| self.stack(top.below)));
        let bits = self.sum(own, below);
        self.stacks.insert(shape, bits.clone());
        bits
    }
}

impl Measure for Symbolic<'_> {
    type Size = Greatest;

    fn token(&mut self, wire: WireId, flow: Flow) -> Greatest {
        let wire = &self.executable.circuit.graph[wire];
        let (stack, message) = (self.stack(wire.stack), self.bits(wire.messages[flow as usize]));
        self.sum(stack, message)
    }

    fn sum(&self, one: Greatest, other: Greatest) -> Greatest {
        let Some((one, other)) = one.0.zip(other.0) else { return Greatest(None) };
        let sums = one.iter().flat_map(|left| other.iter().map(|&right| left.plus(right)));
        Greatest::among(sums, self.least)
    }

    fn greater(&self, one: Greatest, other: Greatest) -> Greatest {
        let Some((one, other)) = one.0.zip(other.0) else { return Greatest(None) };
        Greatest::among(one.into_iter().chain(other), self.least)
    }
}

#[derive(Clone, Debug)]
pub struct Formula {
    alternatives: Vec<Linear>,
    /// How the bits of each size are written.
    symbols: Vec<String>,
    /// The bound is less where two index types happen to be one at the sizes in force.
    pub is_exact: bool,
}

impl Formula {
    /// With the sign that stands between the bound's number and it.
    pub fn related(&self) -> String {
        format!("{} {self}", if self.is_exact { '=' } else { '≤' })
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let written = |linear: &Linear| {
            let terms = linear.factors.iter().zip(&self.symbols).filter(|term| *term.0 > 0);
            let terms = terms.map(|(&factor, symbol)| match factor {
                1 => symbol.clone(),
                _ => format!("{factor}·{symbol}"),
            });
            let (sum, constant) =
                (terms.collect::<Vec<_>>().join(" + "), grouped(linear.constant.unsigned_abs()));
            match linear.constant {
                _ if sum.is_empty() => constant,
                0 => sum,
                1.. => format!("{sum} + {constant}"),
                _ => format!("{sum} − {constant}"),
            }
        };
        match &self.alternatives.iter().map(written).collect::<Vec<_>>()[..] {
            [only] => out.write_str(only),
            several => write!(out, "max({})", several.join(", ")),
        }
    }
}

impl Program {
    /// For all sizes at once, and then for each alone, since a program may fix some by their shape.
    fn resized(&self) -> &[Resized] {
        self.resized.get_or_init(|| {
            let all: Vec<_> = (0..self.sizes.len().min(EXPONENTS.len())).collect();
            let alone = all.iter().filter(|_| all.len() > 1).map(|&size| vec![size]);
            let choices = [all.clone()].into_iter().chain(alone).filter(|sizes| !sizes.is_empty());
            let resize = |sizes: Vec<usize>| {
                let (given, prompt) = &self.given;
                let stand_ins = sizes.iter().zip(EXPONENTS).map(|(&size, exponent)| {
                    (self.sizes[size].0.clone(), (1_u64 << exponent).to_string())
                });
                let set: Vec<_> = given.iter().cloned().chain(stand_ins).collect();
                let (mut program, _) = Self::read(self.source(Origin::File), &set, prompt.as_ref());
                program.is_resized = true;
                Resized { program: Arc::new(program), sizes }
            };
            choices.map(resize).collect()
        })
    }
}

impl Executable {
    /// `None` if the bound depends on no named size, or the program fixes them all.
    pub fn formula(&self) -> Option<Formula> {
        let bound = i64::try_from(self.bound().filter(|&bits| bits > 0)?).ok()?;
        self.program.resized().iter().find_map(|resized| self.formula_by(resized, bound))
    }

    fn formula_by(&self, Resized { program, sizes }: &Resized, bound: i64) -> Option<Formula> {
        program.definitions.get(self.entry.0)?;
        let general = Self::build(program, self.entry).ok().filter(|own| own.bound().is_some())?;
        let (mut widths, mut symbols, mut types) = (Widths::default(), Vec::new(), HashMap::new());
        for (position, &size) in sizes.iter().enumerate() {
            let (name, ty) = &self.program.sizes[size];
            widths[position] = self.types[*ty].bits.1 as i64;
            symbols.push(match self.types[*ty].ranks.is_some_and(u64::is_power_of_two) {
                true => format!("log₂ {name}"),
                false => format!("bits({name})"),
            });
            let mut stand_in = program.sizes.iter().find(|own| own.0 == *name)?.1;
            for halvings in 0..=MOST_HALVINGS {
                let factors = std::array::from_fn(|at| i64::from(at == position));
                types.insert(stand_in, Greatest::of(Linear { factors, constant: -halvings }));
                stand_in = general.types.halves(stand_in)[0];
            }
        }
        // An alternative that wins only below 4 values is left out, unless that is the case in hand.
        let least = widths.map(|width| width.min(2));
        let measure = Symbolic { executable: &general, least, types, stacks: HashMap::new() };
        let mut alternatives = bound::of_tokens(&general.circuit, &general.code, measure).0?;
        alternatives.sort_unstable_by(|one, other| other.cmp(one));
        let here = alternatives.iter().map(|own| own.at(widths)).max()?;
        let varies = alternatives.iter().any(|own| own.factors != Widths::default());
        (varies && here >= bound).then_some(Formula {
            alternatives,
            symbols,
            is_exact: here == bound,
        })
    }
}
