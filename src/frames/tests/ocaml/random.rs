//! Random expressions in which order, sharing and exceptions all show, and a plain evaluator of them.

use std::fmt::{self, Display};

use proptest::prelude::*;

pub const PRELUDE: &str = "exception E of int let r = ref 0 let x = 1 let y = 2 let l = [3; 4]
    let say n = print_int n; print_char ' '; n;;";

#[derive(Clone, Debug)]
pub enum Number {
    Constant(i64),
    /// `x` or `y`.
    Name(usize),
    Read,
    Say(Box<Self>),
    Raise(Box<Self>),
    Operator(char, Box<[Self; 2]>),
    Assign(Box<[Self; 2]>),
    Let(Box<[Self; 2]>),
    Apply(Box<[Self; 3]>),
    Try(Box<[Self; 2]>),
    Loop(Box<Self>),
    Match(Box<List>, Box<[Self; 4]>),
    MatchBoth(Box<[List; 2]>, Box<[Self; 2]>),
    Fold(Box<[Self; 2]>, Box<List>),
}

#[derive(Clone, Debug)]
pub enum List {
    Name,
    Of(Vec<Number>),
    Cons(Number, Box<Self>),
    Append(Box<[Self; 2]>),
    Map(Number, Box<Self>),
}

impl Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Constant(number) => write!(out, "({number})"),
            Self::Name(index) => write!(out, "{}", ["x", "y"][*index]),
            Self::Read => write!(out, "!r"),
            Self::Say(a) => write!(out, "(say {a})"),
            Self::Raise(a) => write!(out, "(raise (E {a}))"),
            Self::Operator(operator, a) => write!(out, "({} {operator} {})", a[0], a[1]),
            Self::Assign(a) => write!(out, "(r := {}; {})", a[0], a[1]),
            Self::Let(a) => write!(out, "(let x = {} in {})", a[0], a[1]),
            Self::Apply(a) => write!(out, "((fun x y -> {}) {} {})", a[0], a[1], a[2]),
            Self::Try(a) => write!(out, "(try {} with E y -> {})", a[0], a[1]),
            Self::Loop(a) => write!(out, "(for y = 2 downto 1 do r := {a} done; !r)"),
            Self::Match(list, a) => write!(
                out,
                "(match {list} with [] -> {} | x :: l when x < {} -> {} | [y] | _ :: y :: _ -> {})",
                a[0], a[1], a[2], a[3]
            ),
            Self::MatchBoth(lists, a) => write!(
                out,
                "(match {}, {} with x :: _, y :: l -> {} | _ -> {})",
                lists[0], lists[1], a[0], a[1]
            ),
            Self::Fold(a, list) => {
                write!(out, "(List.fold_left (fun x y -> {}) {} {list})", a[0], a[1])
            }
        }
    }
}

impl Display for List {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Name => write!(out, "l"),
            Self::Of(all) => write!(
                out,
                "[{}]",
                all.iter().map(Number::to_string).collect::<Vec<_>>().join("; ")
            ),
            Self::Cons(first, rest) => write!(out, "({first} :: {rest})"),
            Self::Append(both) => write!(out, "({} @ {})", both[0], both[1]),
            Self::Map(body, list) => write!(out, "(List.map (fun x -> {body}) {list})"),
        }
    }
}

fn list(number: BoxedStrategy<Number>) -> BoxedStrategy<List> {
    let leaf = prop_oneof![
        Just(List::Name),
        prop::collection::vec(number.clone(), 0..3).prop_map(List::Of)
    ];
    let deeper = move |inner: BoxedStrategy<List>| {
        prop_oneof![
            (number.clone(), inner.clone())
                .prop_map(|(first, rest)| List::Cons(first, rest.into())),
            (number.clone(), inner.clone()).prop_map(|(body, list)| List::Map(body, list.into())),
            [inner.clone(), inner].prop_map(|both| List::Append(both.into())),
        ]
    };
    leaf.prop_recursive(2, 4, 2, deeper).boxed()
}

pub fn number() -> BoxedStrategy<Number> {
    let leaf = prop_oneof![4 => (-2..9_i64).prop_map(Number::Constant), 1 => Just(Number::Constant((1 << 62) - 1)), 5 => (0..2_usize).prop_map(Number::Name), 2 => Just(Number::Read)];
    let deeper = |inner: BoxedStrategy<Number>| {
        let (one, list) = (|| inner.clone(), || list(inner.clone()));
        prop_oneof![
            4 => one().prop_map(|a| Number::Say(a.into())),
            1 => one().prop_map(|a| Number::Raise(a.into())),
            4 => (prop::sample::select(vec!['+', '-', '*', '/']), [one(), one()]).prop_map(|(operator, a)| Number::Operator(operator, a.into())),
            2 => [one(), one()].prop_map(|a| Number::Assign(a.into())),
            1 => [one(), one()].prop_map(|a| Number::Let(a.into())),
            2 => [one(), one(), one()].prop_map(|a| Number::Apply(a.into())),
            2 => [one(), one()].prop_map(|a| Number::Try(a.into())),
            1 => one().prop_map(|a| Number::Loop(a.into())),
            2 => (list(), [one(), one(), one(), one()]).prop_map(|(list, a)| Number::Match(list.into(), a.into())),
            1 => ([list(), list()], [one(), one()]).prop_map(|(lists, a)| Number::MatchBoth(lists.into(), a.into())),
            1 => ([one(), one()], list()).prop_map(|(a, list)| Number::Fold(a.into(), list.into())),
        ].boxed()
    };
    (0..3)
        .fold(leaf.boxed(), |inner, _| prop_oneof![1 => inner.clone(), 3 => deeper(inner)].boxed())
}

#[derive(Clone)]
struct Names {
    numbers: [i64; 2],
    list: Vec<i64>,
}

impl Names {
    fn with(&self, index: usize, number: i64) -> Self {
        let mut names = self.clone();
        names.numbers[index] = number;
        names
    }
}

/// `None` is `Division_by_zero`.
type Outcome<T = i64> = Result<T, Option<i64>>;

#[derive(Default)]
pub struct Evaluator {
    reference: i64,
    pub output: String,
}

impl Evaluator {
    /// As the toplevel writes it. The reference keeps its value for the next.
    pub fn phrase(&mut self, number: &Number) -> String {
        match self.number(number, &Names { numbers: [1, 2], list: vec![3, 4] }) {
            Ok(value) => value.to_string(),
            Err(None) => "Exception: Division_by_zero.".to_owned(),
            Err(Some(value)) if value < 0 => format!("Exception: E ({value})."),
            Err(Some(value)) => format!("Exception: E {value}."),
        }
    }

    fn number(&mut self, number: &Number, names: &Names) -> Outcome {
        Ok(match number {
            Number::Constant(value) => *value,
            Number::Name(index) => names.numbers[*index],
            Number::Read => self.reference,
            Number::Say(a) => {
                self.number(a, names).inspect(|value| self.output += &format!("{value} "))?
            }
            Number::Raise(a) => return Err(Some(self.number(a, names)?)),
            Number::Operator(operator, a) => {
                let (right, left) = (self.number(&a[1], names)?, self.number(&a[0], names)?);
                let result = match operator {
                    '+' => left + right,
                    '-' => left - right,
                    '*' => left.wrapping_mul(right),
                    _ => left.checked_div(right).ok_or(None)?,
                };
                result.wrapping_shl(1) >> 1
            }
            Number::Assign(a) => {
                self.reference = self.number(&a[0], names)?;
                self.number(&a[1], names)?
            }
            Number::Let(a) => {
                self.number(&a[0], names).and_then(|x| self.number(&a[1], &names.with(0, x)))?
            }
            Number::Apply(a) => {
                let (y, x) = (self.number(&a[2], names)?, self.number(&a[1], names)?);
                self.number(&a[0], &names.with(0, x).with(1, y))?
            }
            Number::Try(a) => match self.number(&a[0], names) {
                Err(Some(y)) => self.number(&a[1], &names.with(1, y))?,
                other => other?,
            },
            Number::Loop(a) => {
                for y in [2, 1] {
                    self.reference = self.number(a, &names.with(1, y))?;
                }
                self.reference
            }
            Number::Match(list, a) => {
                let all = self.list(list, names)?;
                let Some((&x, rest)) = all.split_first() else { return self.number(&a[0], names) };
                let inside = Names { list: rest.to_vec(), ..names.with(0, x) };
                match x < self.number(&a[1], &inside)? {
                    true => self.number(&a[2], &inside)?,
                    false => self.number(&a[3], &names.with(1, *rest.first().unwrap_or(&x)))?,
                }
            }
            Number::MatchBoth(lists, a) => {
                match (&self.list(&lists[0], names)?[..], &self.list(&lists[1], names)?[..]) {
                    (&[x, ..], &[y, ref rest @ ..]) => {
                        self.number(&a[0], &Names { numbers: [x, y], list: rest.to_vec() })?
                    }
                    _ => self.number(&a[1], names)?,
                }
            }
            Number::Fold(a, list) => {
                let (all, start) = (self.list(list, names)?, self.number(&a[1], names)?);
                all.into_iter()
                    .try_fold(start, |x, y| self.number(&a[0], &names.with(0, x).with(1, y)))?
            }
        })
    }

    fn list(&mut self, list: &List, names: &Names) -> Outcome<Vec<i64>> {
        Ok(match list {
            List::Name => names.list.clone(),
            List::Of(all) => all
                .iter()
                .rev()
                .map(|own| self.number(own, names))
                .collect::<Outcome<Vec<_>>>()?
                .into_iter()
                .rev()
                .collect(),
            List::Cons(first, rest) => self
                .list(rest, names)
                .and_then(|rest| Ok([vec![self.number(first, names)?], rest].concat()))?,
            List::Append(both) => self
                .list(&both[1], names)
                .and_then(|back| Ok([self.list(&both[0], names)?, back].concat()))?,
            List::Map(body, list) => self
                .list(list, names)?
                .into_iter()
                .map(|x| self.number(body, &names.with(0, x)))
                .collect::<Outcome<_>>()?,
        })
    }
}
