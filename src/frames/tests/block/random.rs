//! Random programs. Few names are reused all over, so that scope, binding and modes matter.

use std::fmt::{self, Display};

use proptest::prelude::*;
use proptest::sample::select;

use crate::frames::settings::{Mode, spelled};

pub type Name = &'static str;

#[derive(Clone, Debug)]
pub enum Expression {
    Int(i64),
    Name(Name),
    /// Of `A` or `B`, which may be one array.
    Element(Name, Box<Self>),
    /// What the one pointer, `p`, points to.
    Pointee,
    /// The one field of the structure `S` or `T`.
    Field(Name),
    /// 1 if `A` and `B` hold the same numbers, and else 0.
    ArraysAreEqual,
    Binary(Box<Self>, &'static str, Box<Self>),
    Call(Name, Vec<Self>),
    Lambda(Box<Function>),
}

#[derive(Clone, Debug)]
pub struct Function {
    /// One called `k` is a function.
    pub parameters: Vec<(Option<Mode>, Name)>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Declare(Name, Expression),
    Function(Name, Function),
    Assign(Expression, Expression),
    Write(Expression),
    /// On whether the expression is even.
    If(Expression, Vec<Self>, Vec<Self>),
    Twice(Vec<Self>),
    Return(Expression),
    /// Makes an array variable hold another's array, or else a new one.
    Share(Name, Option<Name>),
    /// Makes `p` point to this.
    Point(Expression),
    /// As `Twice`, but it breaks off after the first part if the expression is even.
    Break(Vec<Self>, Expression, Vec<Self>),
    /// Throws the expression if it is even.
    Throw(Expression),
    Try(Vec<Self>, Name, Vec<Self>),
    Static(Name, i64),
    /// Assigns the other structure to this one.
    Copy(Name),
    /// Throws `Wide`, or `Narrow` which extends that, if the variable is even.
    Raise(Name, Name),
    /// Its handler is for one kind, and its `finally` writes a variable.
    Guard(Vec<Self>, Name, Name),
}

pub fn written(statements: &[Statement]) -> String {
    statements.iter().map(|statement| format!("{statement}\n")).collect()
}

impl Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Int(number) => write!(out, "{number}"),
            Self::Name(name) => write!(out, "{name}"),
            Self::Element(array, index) => write!(out, "{array}[({index} % 3 + 3) % 3]"),
            Self::Field(whole) => write!(out, "{whole}.n"),
            Self::Pointee => write!(out, "(*p)"),
            Self::ArraysAreEqual => write!(out, "(A == B ? 1 : 0)"),
            Self::Binary(left, operator, right) => write!(out, "({left} {operator} {right})"),
            Self::Call(name, arguments) => write!(
                out,
                "{name}({})",
                arguments.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
            ),
            Self::Lambda(function) => write!(out, "#{function}"),
        }
    }
}

impl Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parameter = |&(mode, name): &(Option<Mode>, Name)| match name {
            "k" => "int k(int)".to_owned(),
            _ => format!("{} int {name}", mode.as_ref().map(spelled).unwrap_or_default()),
        };
        write!(
            out,
            "({}) {{\n{}}}",
            self.parameters.iter().map(parameter).collect::<Vec<_>>().join(", "),
            written(&self.body)
        )
    }
}

impl Display for Statement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Declare(name, value) => write!(out, "var {name} = {value};"),
            Self::Function(name, function) => write!(out, "int {name}{function}"),
            Self::Assign(target, value) => write!(out, "{target} = {value};"),
            Self::Write(value) => write!(out, "write({value});"),
            Self::If(value, even, odd) => write!(
                out,
                "if ({value} % 2 == 0) {{\n{}}} else {{\n{}}}",
                written(even),
                written(odd)
            ),
            Self::Twice(body) => write!(out, "for (int i = 0; i < 2; i++) {{\n{}}}", written(body)),
            Self::Return(value) => write!(out, "return {value};"),
            Self::Share(name, Some(other)) => write!(out, "{name} = {other};"),
            Self::Share(name, None) => write!(out, "{{ int fresh[3]; {name} = fresh; }}"),
            Self::Static(name, first) => write!(out, "static int {name} = {first};"),
            Self::Copy(target) => {
                write!(out, "{target} = {};", if *target == "S" { "T" } else { "S" })
            }
            Self::Raise(kind, name) => write!(out, "if ({name} % 2 == 0) throw new {kind}();"),
            Self::Guard(body, kind, name) => write!(
                out,
                "try {{\n{}}} catch ({kind} e) {{ write(-1); }} finally {{ write({name}); }}",
                written(body)
            ),
            Self::Point(place) => write!(out, "p = &{place};"),
            Self::Break(first, value, second) => write!(
                out,
                "for (int i = 0; i < 2; i++) {{\n{{\n{}}} if ({value} % 2 == 0) break; {{\n{}}}}}",
                written(first),
                written(second)
            ),
            Self::Throw(value) => {
                write!(out, "{{ var thrown = {value}; if (thrown % 2 == 0) throw thrown; }}")
            }
            Self::Try(body, caught, handler) => write!(
                out,
                "try {{\n{}}} catch (int {caught}) {{\n{}}}",
                written(body),
                written(handler)
            ),
        }
    }
}

fn variable() -> impl Strategy<Value = Name> {
    select(&["a", "b", "c"][..])
}

fn array() -> impl Strategy<Value = Name> {
    select(&["A", "B"][..])
}

fn kind() -> impl Strategy<Value = Name> {
    select(&["Wide", "Narrow"][..])
}

fn parameter() -> impl Strategy<Value = (Option<Mode>, Name)> {
    let modes =
        [Mode::Value, Mode::Reference, Mode::Name, Mode::Need, Mode::Result, Mode::ValueResult];
    (prop::option::weighted(0.25, select(modes.to_vec())), variable())
}

/// `f` and `g` take an integer, `z` nothing, `h` a function and an integer; `m` gives a function.
fn function_value() -> BoxedStrategy<Expression> {
    let lambda = (parameter(), variable(), variable()).prop_map(|(parameter, left, right)| {
        let sum =
            Expression::Binary(Expression::Name(left).into(), "+", Expression::Name(right).into());
        Expression::Lambda(
            Function { parameters: vec![parameter], body: vec![Statement::Return(sum)] }.into(),
        )
    });
    let made = variable().prop_map(|name| Expression::Call("m", vec![Expression::Name(name)]));
    prop_oneof![4 => select(&["f", "g", "k", "v"][..]).prop_map(Expression::Name), 1 => lambda, 1 => made].boxed()
}

fn integer() -> BoxedStrategy<Expression> {
    let leaf = prop_oneof![1 => (0..9_i64).prop_map(Expression::Int), 3 => variable().prop_map(Expression::Name)];
    leaf.prop_recursive(2, 6, 2, |inner| {
        prop_oneof![
            2 => (inner.clone(), select(&["+", "-"][..]), inner.clone()).prop_map(|(left, operator, right)| Expression::Binary(left.into(), operator, right.into())),
            1 => (array(), inner.clone()).prop_map(|(array, index)| Expression::Element(array, index.into())),
            1 => select(vec![Expression::Pointee, Expression::ArraysAreEqual, Expression::Field("S")]),
            3 => (select(&["f", "g", "k", "v"][..]), inner.clone()).prop_map(|(name, argument)| Expression::Call(name, vec![argument])),
            2 => (function_value(), inner).prop_map(|(function, argument)| Expression::Call("h", vec![function, argument])),
            1 => Just(Expression::Call("z", Vec::new())),
        ]
    })
    .boxed()
}

fn statement() -> BoxedStrategy<Statement> {
    let element =
        || (array(), integer()).prop_map(|(array, index)| Expression::Element(array, index.into()));
    let place = prop_oneof![4 => variable().prop_map(Expression::Name), 2 => element(), 1 => select(vec![Expression::Pointee, Expression::Field("S"), Expression::Field("T")])];
    let simple = prop_oneof![
        3 => (variable(), integer()).prop_map(|(name, value)| Statement::Declare(name, value)),
        3 => (place, integer()).prop_map(|(target, value)| Statement::Assign(target, value)),
        3 => integer().prop_map(Statement::Write),
        1 => (array(), prop::option::of(array())).prop_map(|(name, other)| Statement::Share(name, other)),
        1 => prop_oneof![element(), Just(Expression::Field("S")), variable().prop_map(Expression::Name)].prop_map(Statement::Point),
        1 => integer().prop_map(Statement::Throw),
        1 => prop_oneof![
            (variable(), 0..9_i64).prop_map(|(name, first)| Statement::Static(name, first)),
            select(&["S", "T"][..]).prop_map(Statement::Copy),
            (kind(), variable()).prop_map(|(kind, name)| Statement::Raise(kind, name)),
        ],
        1 => function_value().prop_map(|value| Statement::Declare("v", value)),
        1 => function_value().prop_map(|value| Statement::Assign(Expression::Name("v"), value)),
    ];
    let nested = simple.prop_recursive(3, 16, 3, |inner| {
        let body = || prop::collection::vec(inner.clone(), 0..4);
        let function = (select(&["f", "g", "h", "m", "z"][..]), parameter(), body(), integer(), function_value());
        prop_oneof![
            4 => function.prop_map(|(name, parameter, mut body, number, function)| {
                body.push(Statement::Return(if name == "m" { function } else { number }));
                let parameters = match name {
                    "h" => vec![(Some(Mode::Value), "k"), parameter],
                    "z" => Vec::new(),
                    _ => vec![parameter],
                };
                Statement::Function(name, Function { parameters, body })
            }),
            1 => (integer(), body(), body()).prop_map(|(value, even, odd)| Statement::If(value, even, odd)),
            1 => body().prop_map(Statement::Twice),
            1 => (body(), kind(), variable()).prop_map(|(body, kind, name)| Statement::Guard(body, kind, name)),
            1 => (body(), integer(), body()).prop_map(|(first, value, second)| Statement::Break(first, value, second)),
            2 => (body(), variable(), body()).prop_map(|(body, caught, handler)| Statement::Try(body, caught, handler)),
        ]
    });
    nested.boxed()
}

/// It starts by declaring every name, so that few runs end in an error.
pub fn program() -> impl Strategy<Value = Vec<Statement>> {
    use Expression::{Call, Int};
    let name = Expression::Name;
    let sum = move |left, right| Expression::Binary(name(left).into(), "+", name(right).into());
    let function = |name, parameters: &[Name], body| {
        let parameters =
            parameters.iter().map(|&name| ((name == "k").then_some(Mode::Value), name)).collect();
        Statement::Function(name, Function { parameters, body })
    };
    let opening = vec![
        Statement::Declare("a", Int(1)),
        Statement::Declare("b", Int(20)),
        Statement::Declare("c", Int(300)),
        function("f", &["a"], vec![Statement::Return(sum("a", "b"))]),
        function(
            "g",
            &["b"],
            vec![Statement::Assign(name("b"), sum("b", "c")), Statement::Return(name("a"))],
        ),
        function("k", &["c"], vec![Statement::Return(sum("a", "c"))]),
        function("z", &[], vec![Statement::Return(name("c"))]),
        function("h", &["k", "b"], vec![Statement::Return(Call("k", vec![name("b")]))]),
        function(
            "m",
            &["b"],
            vec![
                function("g", &["a"], vec![Statement::Return(sum("a", "b"))]),
                Statement::Return(name("g")),
            ],
        ),
        Statement::Declare("v", name("f")),
    ];
    (prop::collection::vec(statement(), 1..6), prop::collection::vec(integer(), 1..4)).prop_map(
        move |(middle, last)| {
            let ending = last.into_iter().chain(["a", "b", "c"].map(name)).map(Statement::Write);
            opening.iter().cloned().chain(middle).chain(ending).collect()
        },
    )
}

pub fn text(program: &[Statement]) -> String {
    let own = written(program);
    let structures = if own.contains(['S', 'T']) { "struct one { int n; } S, T;" } else { "" };
    format!("class Narrow extends Wide {{}} {structures} int A[3], B[3]; int *p = &A[0];\n{own}")
}
