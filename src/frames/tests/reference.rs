//! A plain recursive evaluator with environments as lists. It shares no code with the machine.

use std::rc::Rc;

use super::random::Term;
use crate::frames::settings::Scope;
use crate::source::nesting::descend;

const FUEL: u32 = 5000;

#[derive(Clone)]
enum Value<'a> {
    Int(i64),
    Bool(bool),
    Text(String),
    Unbound(&'a str),
    Function(Closure<'a>),
}

#[derive(Clone)]
struct Closure<'a> {
    code: &'a Term,
    environment: Environment<'a>,
    /// The name that `let rec` gave it.
    recursive: Option<&'a str>,
    arguments: Vec<Value<'a>>,
}

#[derive(Clone, Default)]
struct Environment<'a>(Option<Rc<(&'a str, Value<'a>, Environment<'a>)>>);

impl<'a> Environment<'a> {
    fn with(&self, name: &'a str, value: Value<'a>) -> Self {
        Self(Some(Rc::new((name, value, self.clone()))))
    }

    fn get(&self, name: &'a str) -> Value<'a> {
        let mut bindings =
            std::iter::successors(self.0.as_deref(), |binding| binding.2.0.as_deref());
        bindings
            .find(|binding| binding.0 == name)
            .map_or(Value::Unbound(name), |binding| binding.1.clone())
    }
}

/// The name of a fault, or `None` for running out of fuel.
type Outcome<'a> = Result<Value<'a>, Option<String>>;

/// The printed value or the fault, and the number of calls. `None` where it takes too long.
pub fn evaluate(term: &Term, scope: Scope) -> Option<(String, u64)> {
    let mut evaluator = Evaluator { scope, fuel: FUEL, calls: 0 };
    let printed = match evaluator.evaluate(term, &Environment::default()) {
        Ok(Value::Int(n)) if n < 0 => format!("Int ({n})"),
        Ok(Value::Int(n)) => format!("Int {n}"),
        Ok(Value::Bool(b)) => format!("Bool {b}"),
        Ok(Value::Text(s)) => format!("String {s:?}"),
        Ok(Value::Unbound(_)) => "Unbound".to_owned(),
        Ok(Value::Function(_)) => "<fun>".to_owned(),
        Err(fault) => fault?,
    };
    Some((printed, evaluator.calls))
}

fn misuse<'a>(values: &[Value]) -> Outcome<'a> {
    let unbound = values.iter().find_map(|value| match value {
        Value::Unbound(name) => Some(format!("unbound {name}")),
        _ => None,
    });
    Err(unbound.or(Some("Mismatch".to_owned())))
}

fn operate<'a>(symbol: &str, values: &[Value]) -> Outcome<'a> {
    use Value::{Bool, Int, Text};
    let exact = |wide: i128| wide.try_into().map(Int).map_err(|_| Some("Overflow".to_owned()));
    let wide = |n: &i64| i128::from(*n);
    match (symbol, values) {
        ("+", [Int(a), Int(b)]) => exact(wide(a) + wide(b)),
        ("-", [Int(a), Int(b)]) => exact(wide(a) - wide(b)),
        ("*", [Int(a), Int(b)]) => exact(wide(a) * wide(b)),
        ("/" | "mod", [Int(_), Int(0)]) => Err(Some("DivisionByZero".to_owned())),
        ("/", [Int(a), Int(b)]) => exact(wide(a) / wide(b)),
        ("mod", [Int(a), Int(b)]) => exact(wide(a) % wide(b)),
        ("~-", [Int(a)]) => exact(-wide(a)),
        ("=", [Int(a), Int(b)]) => Ok(Bool(a == b)),
        ("=", [Bool(a), Bool(b)]) => Ok(Bool(a == b)),
        ("=", [Text(a), Text(b)]) => Ok(Bool(a == b)),
        ("<", [Int(a), Int(b)]) => Ok(Bool(a < b)),
        ("<", [Text(a), Text(b)]) => Ok(Bool(a < b)),
        (">", [Int(a), Int(b)]) => Ok(Bool(a > b)),
        ("<=", [Int(a), Int(b)]) => Ok(Bool(a <= b)),
        ("^", [Text(a), Text(b)]) => Ok(Text(format!("{a}{b}"))),
        ("not", [Bool(a)]) => Ok(Bool(!a)),
        ("And" | "&&", [Bool(a), Bool(b)]) => Ok(Bool(*a && *b)),
        ("Or" | "||", [Bool(a), Bool(b)]) => Ok(Bool(*a || *b)),
        _ => misuse(values),
    }
}

struct Evaluator {
    scope: Scope,
    fuel: u32,
    calls: u64,
}

impl Evaluator {
    fn all<'a>(
        &mut self,
        terms: &'a [Term],
        here: &Environment<'a>,
    ) -> Result<Vec<Value<'a>>, Option<String>> {
        terms.iter().map(|term| self.evaluate(term, here)).collect()
    }

    fn evaluate<'a>(&mut self, term: &'a Term, here: &Environment<'a>) -> Outcome<'a> {
        self.fuel = self.fuel.checked_sub(1).ok_or(None)?;
        let close = |code, recursive| {
            Value::Function(Closure {
                code,
                environment: here.clone(),
                recursive,
                arguments: Vec::new(),
            })
        };
        descend(|| match term {
            Term::Int(n) => Ok(Value::Int(*n)),
            Term::Bool(b) => Ok(Value::Bool(*b)),
            Term::Text(s) => Ok(Value::Text((*s).to_owned())),
            Term::Name(name) => Ok(here.get(name)),
            Term::Operator(symbol @ ("if" | "&&" | "||"), parts) => {
                match (*symbol, self.evaluate(&parts[0], here)?) {
                    ("if", Value::Bool(b)) => self.evaluate(&parts[if b { 1 } else { 2 }], here),
                    (_, Value::Bool(b)) if b == (*symbol == "||") => Ok(Value::Bool(b)),
                    (_, left @ Value::Bool(_)) => {
                        operate(symbol, &[left, self.evaluate(&parts[1], here)?])
                    }
                    (_, other) => misuse(&[other]),
                }
            }
            Term::Operator(symbol, operands) => operate(symbol, &self.all(operands, here)?),
            Term::Let(name, parts) => {
                let value = self.evaluate(&parts[0], here)?;
                self.evaluate(&parts[1], &here.with(name, value))
            }
            Term::LetRec(name, parts) => {
                self.evaluate(&parts[1], &here.with(name, close(&parts[0], Some(name))))
            }
            Term::Fun { .. } => Ok(close(term, None)),
            Term::Call(parts) => {
                let mut values = self.all(parts, here)?.into_iter();
                let callee = values.next().unwrap();
                values.try_fold(callee, |function, argument| self.apply(function, argument, here))
            }
        })
    }

    fn apply<'a>(
        &mut self,
        function: Value<'a>,
        argument: Value<'a>,
        here: &Environment<'a>,
    ) -> Outcome<'a> {
        let Value::Function(mut closure) = function else { return misuse(&[function]) };
        let Term::Fun { itself, parameters, body } = closure.code else { unreachable!() };
        closure.arguments.push(argument);
        if closure.arguments.len() < parameters.len() {
            return Ok(Value::Function(closure));
        }
        self.calls += 1;
        let arguments = std::mem::take(&mut closure.arguments);
        let (mut inside, own_name) = match self.scope {
            Scope::Static => (closure.environment.clone(), itself.or(closure.recursive)),
            Scope::Dynamic => (here.clone(), *itself),
        };
        if let Some(name) = own_name {
            inside = inside.with(name, Value::Function(closure));
        }
        let inside = parameters
            .iter()
            .zip(arguments)
            .fold(inside, |inside, (name, value)| inside.with(name, value));
        self.evaluate(body, &inside)
    }
}
