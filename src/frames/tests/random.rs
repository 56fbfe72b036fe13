//! Random Fun programs. A name's type goes with its spelling, so most are well typed under either
//! scope, and few spellings make for much hiding.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::LazyJust;

#[derive(Clone, Debug)]
pub enum Term {
    Int(i64),
    Bool(bool),
    Text(&'static str),
    Name(&'static str),
    /// By its ML spelling, or its constructor where it has none.
    Operator(&'static str, Vec<Term>),
    Let(&'static str, Box<[Term; 2]>),
    LetRec(&'static str, Box<[Term; 2]>),
    Fun {
        itself: Option<&'static str>,
        parameters: Vec<&'static str>,
        body: Box<Term>,
    },
    Call(Vec<Term>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Ml,
    Constructors,
}

const NUMBERS: &[&str] = &["x", "y", "z"];
/// Of type `int -> int`.
const FUNCTIONS: &[&str] = &["f", "g"];

fn fun(parameters: &[&'static str], body: Term) -> Term {
    Term::Fun { itself: None, parameters: parameters.to_vec(), body: Box::new(body) }
}

fn bind(name: &'static str, value: Term, body: Term) -> Term {
    Term::Let(name, Box::new([value, body]))
}

/// A body that calls `name` on ever smaller numbers.
fn countdown(name: &'static str, base: Term, step: Term) -> Term {
    let operator = Term::Operator;
    let smaller =
        Term::Call(vec![Term::Name(name), operator("-", vec![Term::Name("x"), Term::Int(1)])]);
    operator(
        "if",
        vec![
            operator("<", vec![Term::Name("x"), Term::Int(1)]),
            base,
            operator("+", vec![smaller, step]),
        ],
    )
}

/// Strategies for terms of type `int` and `int -> int`, one level deeper than the given ones.
fn deeper(number: BoxedStrategy<Term>, function: BoxedStrategy<Term>) -> [BoxedStrategy<Term>; 2] {
    let (n, f) = (|| number.clone(), || function.clone());
    let apply = |symbols: &'static [&'static str], operand: BoxedStrategy<Term>, count: usize| {
        (select(symbols), prop::collection::vec(operand, count))
            .prop_map(|(s, operands)| Term::Operator(s, operands))
    };
    let text =
        select(&["", "a", "a string of more than one piece"][..]).prop_map(Term::Text).boxed();
    let comparison = prop_oneof![
        6 => apply(&["=", "<", ">", "<="], n(), 2),
        1 => any::<bool>().prop_map(Term::Bool),
        1 => apply(&["=", "<"], prop_oneof![text.clone(), apply(&["^"], text, 2)].boxed(), 2),
    ]
    .boxed();
    let truth = prop_oneof![
        6 => comparison.clone(),
        1 => apply(&["not"], comparison.clone(), 1),
        1 => apply(&["&&", "||", "And", "Or"], comparison, 2),
    ]
    .boxed();
    let choice = |of: BoxedStrategy<Term>| {
        (truth.clone(), of.clone(), of).prop_map(|(c, a, b)| Term::Operator("if", vec![c, a, b]))
    };
    let blocks = |body: BoxedStrategy<Term>| {
        prop_oneof![
            2 => (select(NUMBERS), n(), body.clone()).prop_map(|(x, value, body)| bind(x, value, body)),
            2 => (select(FUNCTIONS), f(), body.clone()).prop_map(|(g, value, body)| bind(g, value, body)),
            1 => (select(FUNCTIONS), n(), n(), body).prop_map(|(g, base, step, body)| {
                Term::LetRec(g, Box::new([fun(&["x"], countdown(g, base, step)), body]))
            }),
        ]
    };
    let of_two = (select(NUMBERS), select(NUMBERS), n(), any::<bool>())
        .prop_map(
            |(a, b, body, curried)| {
                if curried { fun(&[a], fun(&[b], body)) } else { fun(&[a, b], body) }
            },
        )
        .boxed();
    let number = prop_oneof![
        2 => n(),
        6 => apply(&["+", "-", "*", "+", "-", "*", "/", "mod"], n(), 2),
        1 => apply(&["~-"], n(), 1),
        3 => choice(n()),
        8 => blocks(n()),
        8 => (f(), n()).prop_map(|(g, x)| Term::Call(vec![g, x])),
        2 => (of_two.clone(), n(), n()).prop_map(|(h, x, y)| Term::Call(vec![h, x, y])),
        2 => (select(FUNCTIONS), n(), f()).prop_map(|(g, body, passed)| Term::Call(vec![fun(&[g], body), passed])),
    ];
    let function = prop_oneof![
        3 => f(),
        4 => (select(NUMBERS), n()).prop_map(|(x, body)| fun(&[x], body)),
        3 => blocks(f()),
        1 => choice(f()),
        2 => (of_two, n()).prop_map(|(h, x)| Term::Call(vec![h, x])),
        1 => (select(FUNCTIONS), n(), n()).prop_map(|(g, base, step)| {
            Term::Fun { itself: Some(g), parameters: vec!["x"], body: Box::new(countdown(g, base, step)) }
        }),
    ];
    [number.boxed(), function.boxed()]
}

pub fn program() -> impl Strategy<Value = Term> {
    let faulty = select(vec![
        Term::Name("nowhere"),
        Term::Bool(true),
        Term::Int(i64::MAX),
        Term::Int(i64::MIN),
    ]);
    let number = prop_oneof![30 => (-3..6_i64).prop_map(Term::Int), 50 => select(NUMBERS).prop_map(Term::Name), 1 => faulty];
    let function = prop_oneof![60 => select(FUNCTIONS).prop_map(Term::Name), 1 => LazyJust::new(|| Term::Int(0))];
    let [number, _] = (0..4).fold([number.boxed(), function.boxed()], |[n, f], _| deeper(n, f));
    number.prop_map(|body| {
        let sum = |a, b| Term::Operator("+", vec![Term::Name(a), Term::Name(b)]);
        let prelude = [
            ("x", Term::Int(1)),
            ("y", Term::Int(2)),
            ("z", Term::Int(3)),
            ("f", fun(&["x"], sum("x", "y"))),
            ("g", fun(&["y"], sum("y", "z"))),
        ];
        prelude.into_iter().rfold(body, |body, (name, value)| bind(name, value, body))
    })
}

fn constructor(symbol: &str) -> Option<&str> {
    let table = [
        ("+", "Sum"),
        ("-", "Diff"),
        ("*", "Times"),
        ("/", "Div"),
        ("mod", "Mod"),
        ("~-", "Minus"),
        ("=", "Eq"),
        ("<", "LessThan"),
        (">", "GreaterThan"),
        ("<=", "Leq"),
        ("not", "Not"),
        ("And", "And"),
        ("Or", "Or"),
        ("if", "IfThenElse"),
    ];
    table.into_iter().find(|(ml, _)| *ml == symbol).map(|(_, name)| name)
}

impl Term {
    /// In whichever syntax can say it, and else a stand-in that retains a record.
    pub fn written_somehow(&self) -> String {
        let text = self.written(Syntax::Ml).or_else(|| self.written(Syntax::Constructors));
        text.unwrap_or_else(|| "(fun a -> fun b -> a) 1 2".to_owned())
    }

    /// `None` where the syntax lacks one of the term's constructs.
    pub fn written(&self, syntax: Syntax) -> Option<String> {
        let all = |terms: &[Self]| {
            terms.iter().map(|term| term.written(syntax)).collect::<Option<Vec<_>>>()
        };
        let is_ml = syntax == Syntax::Ml;
        Some(match self {
            Self::Int(n) => format!("{}({n})", if is_ml { "" } else { "Eint " }),
            Self::Bool(b) => format!("{}{b}", if is_ml { "" } else { "Ebool " }),
            Self::Text(s) => format!("{}{s:?}", if is_ml { "" } else { "Estring " }),
            Self::Name(x) if is_ml => (*x).to_owned(),
            Self::Name(x) => format!("Den {x:?}"),
            Self::Operator(symbol, operands) if is_ml => match (*symbol, &all(operands)?[..]) {
                ("And" | "Or", _) => return None,
                (_, [a]) => format!("({symbol} {a})"),
                (_, [a, b]) => format!("({a} {symbol} {b})"),
                (_, parts) => format!("(if {} then {} else {})", parts[0], parts[1], parts[2]),
            },
            Self::Operator(symbol, operands) => {
                format!("{}({})", constructor(symbol)?, all(operands)?.join(", "))
            }
            Self::Let(x, parts) | Self::LetRec(x, parts) => {
                let (parts, recursive) = (all(&parts[..])?, matches!(self, Self::LetRec(..)));
                match is_ml {
                    true => format!(
                        "(let {}{x} = {} in\n{})",
                        if recursive { "rec " } else { "" },
                        parts[0],
                        parts[1]
                    ),
                    false => format!(
                        "Let{}({x:?}, {},\n{})",
                        if recursive { "rec" } else { "" },
                        parts[0],
                        parts[1]
                    ),
                }
            }
            Self::Fun { itself, parameters, body } => {
                let (body, quoted) =
                    (body.written(syntax)?, format!("{parameters:?}").replace(',', ";"));
                match (is_ml, itself) {
                    (true, None) => format!("(fun {} -> {body})", parameters.join(" ")),
                    (true, Some(_)) => return None,
                    (false, None) => format!("Fun({quoted}, {body})"),
                    (false, Some(name)) => format!("RecFun({name:?}, {quoted}, {body})"),
                }
            }
            Self::Call(parts) if is_ml => format!("({})", all(parts)?.join(" ")),
            Self::Call(parts) => {
                format!("Apply({}, [{}])", parts[0].written(syntax)?, all(&parts[1..])?.join("; "))
            }
        })
    }
}
