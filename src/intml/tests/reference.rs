//! A plain evaluator: call by name in the upper class, by value in the working class.

use std::rc::Rc;

use super::random::{Data, Term};

#[derive(Clone)]
enum Value<'a> {
    Unit,
    Inject(usize, Rc<Value<'a>>),
    Pair(Rc<[Value<'a>; 2]>),
    Closure(u32, &'a Term, Environment<'a>),
    /// An upper-class term that is evaluated again at each use.
    Thunk(&'a Term, Environment<'a>),
    Component(usize, Rc<Value<'a>>),
}

#[derive(Clone, Default)]
struct Environment<'a>(Option<Rc<(u32, Value<'a>, Environment<'a>)>>);

impl<'a> Environment<'a> {
    fn with(&self, name: u32, value: Value<'a>) -> Self {
        Self(Some(Rc::new((name, value, self.clone()))))
    }

    fn get(&self, name: u32) -> Value<'a> {
        let mut bindings =
            std::iter::successors(self.0.as_deref(), |binding| binding.2.0.as_deref());
        bindings.find(|binding| binding.0 == name).unwrap().1.clone()
    }
}

fn written(value: &Value) -> String {
    match value {
        Value::Inject(side, content) => format!("{}({})", ["inl", "inr"][*side], written(content)),
        Value::Pair(halves) => format!("<{}, {}>", written(&halves[0]), written(&halves[1])),
        _ => "<>".to_owned(),
    }
}

/// In order.
fn values<'a>(ty: &Data) -> Vec<Value<'a>> {
    match ty {
        Data::Unit => vec![Value::Unit],
        Data::Sum(halves) => (0..2)
            .flat_map(|side| {
                values(&halves[side]).into_iter().map(move |v| Value::Inject(side, Rc::new(v)))
            })
            .collect(),
        Data::Pair(halves) => (values(&halves[0]).into_iter())
            .flat_map(|left| {
                values(&halves[1])
                    .into_iter()
                    .map(move |right| Value::Pair(Rc::new([left.clone(), right])))
            })
            .collect(),
    }
}

/// The value of a term of a box type, and what it prints.
pub fn evaluate(term: &Term) -> (String, String) {
    let mut evaluator = Evaluator { output: String::new() };
    let value = evaluator.upper(term, &Environment::default());
    (written(&value), evaluator.output)
}

struct Evaluator {
    output: String,
}

impl Evaluator {
    fn force<'a>(&mut self, value: Value<'a>) -> Value<'a> {
        match value {
            Value::Thunk(term, here) => self.upper(term, &here),
            Value::Component(half, whole) => {
                let Value::Pair(halves) = self.force((*whole).clone()) else { unreachable!() };
                self.force(halves[half].clone())
            }
            ready => ready,
        }
    }

    fn call<'a>(&mut self, function: Value<'a>, argument: Value<'a>) -> Value<'a> {
        let Value::Closure(name, body, inside) = function else { unreachable!() };
        self.upper(body, &inside.with(name, argument))
    }

    fn upper<'a>(&mut self, term: &'a Term, here: &Environment<'a>) -> Value<'a> {
        let delay = |term| Value::Thunk(term, here.clone());
        match term {
            Term::Variable(name) => self.force(here.get(*name)),
            Term::Box(content) => self.working(content, here),
            Term::Pair(t) => Value::Pair(Rc::new([delay(&t[0]), delay(&t[1])])),
            Term::Fun(name, body) => Value::Closure(*name, body, here.clone()),
            Term::Apply(t) => {
                let function = self.upper(&t[0], here);
                self.call(function, delay(&t[1]))
            }
            Term::LetBox(name, t) => {
                let value = self.upper(&t[0], here);
                self.upper(&t[1], &here.with(*name, value))
            }
            Term::Copy([x, y], t) => {
                self.upper(&t[1], &here.with(*x, delay(&t[0])).with(*y, delay(&t[0])))
            }
            Term::LetPair([x, y], t) => {
                let [left, right] =
                    [0, 1].map(|half| Value::Component(half, Rc::new(delay(&t[0]))));
                self.upper(&t[1], &here.with(*x, left).with(*y, right))
            }
            Term::Case(name, t) => {
                let Value::Inject(side, content) = self.working(&t[0], here) else {
                    unreachable!()
                };
                self.upper(&t[1 + side], &here.with(*name, (*content).clone()))
            }
            Term::Fold(_, t) => (0..2).fold(self.upper(&t[1], here), |state, side| {
                let step = self.upper(&t[0], here);
                let step = self.call(step, Value::Inject(side, Rc::new(Value::Unit)));
                self.call(step, state)
            }),
            _ => unreachable!(),
        }
    }

    fn working<'a>(&mut self, term: &'a Term, here: &Environment<'a>) -> Value<'a> {
        match term {
            Term::Variable(name) => here.get(*name),
            Term::Unit => Value::Unit,
            Term::Min(ty) => values(ty).remove(0),
            Term::Succ(ty, t) => {
                let value = self.working(t, here);
                values(ty)
                    .into_iter()
                    .skip_while(|other| written(other) != written(&value))
                    .nth(1)
                    .unwrap_or(value)
            }
            Term::Equal(t) => {
                let differ =
                    written(&self.working(&t[0], here)) != written(&self.working(&t[1], here));
                Value::Inject(differ.into(), Rc::new(Value::Unit))
            }
            Term::Inject(side, _, t) => Value::Inject(*side, Rc::new(self.working(t, here))),
            Term::Pair(t) => {
                Value::Pair(Rc::new([self.working(&t[0], here), self.working(&t[1], here)]))
            }
            Term::Apply(t) => {
                let (Term::Fun(name, body), argument) = (&t[0], self.working(&t[1], here)) else {
                    unreachable!()
                };
                self.working(body, &here.with(*name, argument))
            }
            Term::Case(name, t) => {
                let Value::Inject(side, content) = self.working(&t[0], here) else {
                    unreachable!()
                };
                self.working(&t[1 + side], &here.with(*name, (*content).clone()))
            }
            Term::Print(number, t) => {
                self.output += &format!("{number} ");
                self.working(t, here)
            }
            _ => unreachable!(),
        }
    }
}
