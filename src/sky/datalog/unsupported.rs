//! What other systems have and Lucido has not, each by its name.

use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsupported {
    Aggregate,
    BitOperation,
    ChoiceDomain,
    ClassicalNegation,
    Component,
    ConditionalLiteral,
    Cut,
    DisjunctiveHead,
    ExternalFunction,
    Fraction,
    FunctionTerm,
    IfThenElse,
    Inclusion,
    List,
    NegatedHead,
    Numeral,
    Optimisation,
    Record,
    ShownTerm,
    Subsumption,
    TheoryAtom,
    Tuple,
}

impl Unsupported {
    fn name_and_remedy(self) -> (&'static str, &'static str) {
        match self {
            Self::Aggregate => {
                ("aggregates", "only a choice in a head counts, as in `1 { p(X) : q(X) } 3`")
            }
            Self::BitOperation => ("bit operations", "arithmetic is on whole integers"),
            Self::ChoiceDomain => ("choice domains", "write a choice rule, `{ … } = 1`"),
            Self::ClassicalNegation => (
                "atoms with classical negation",
                "write `not p`, or give `-p` a name of its own and add `:- p, neg_p.`",
            ),
            Self::Component => ("components", "write their rules at the top level"),
            Self::ConditionalLiteral => (
                "conditional literals outside a choice",
                "derive the counterexamples in a rule of their own, and negate that",
            ),
            Self::Cut => ("cuts (`!`)", "every rule applies, so say with `\\+` when one must not"),
            Self::DisjunctiveHead => (
                "rules with disjunction in the head",
                "to take exactly one, write a choice such as `{ a; b } = 1`",
            ),
            Self::ExternalFunction => ("external functions", "give their values as facts"),
            Self::Fraction => ("floating-point numbers", "every number is an integer"),
            Self::FunctionTerm => (
                "function terms",
                "an argument is a constant, a variable or arithmetic, so give each part an argument of its own",
            ),
            Self::IfThenElse => ("if-then-else goals (`->`)", "write `(If, Then ; \\+ If, Else)`"),
            Self::Inclusion => ("included files", "paste the rules, and give facts with `--input`"),
            Self::List => ("lists", "give each member a fact of its own"),
            Self::NegatedHead => ("rules with negation in the head", "write a constraint, `:- …`"),
            Self::Numeral => ("numbers in this notation", "write only decimal digits"),
            Self::Optimisation => {
                ("optimisation statements and weak constraints", "`--all` prints every solution")
            }
            Self::Record => ("records and algebraic types", "give each field a column of its own"),
            Self::ShownTerm => {
                ("terms after `#show`", "derive them by a rule, and write `#show p/2.`")
            }
            Self::Subsumption => ("subsumption rules", "derive the beaten tuples, and negate them"),
            Self::TheoryAtom => ("theory atoms", "write comparisons of integers"),
            Self::Tuple => ("tuples as terms", "give each part an argument of its own"),
        }
    }

    pub fn at(self, span: Span) -> Diagnostic {
        let (name, remedy) = self.name_and_remedy();
        Diagnostic::error(span, format!("{name} are not supported: {remedy}"))
    }
}

pub fn directive(word: &str, span: Span) -> Diagnostic {
    let feature = match &word[1..] {
        "count" | "sum" | "min" | "max" | "times" | "avg" => Unsupported::Aggregate,
        "minimize" | "minimise" | "maximize" | "maximise" => Unsupported::Optimisation,
        "comp" | "init" | "override" => Unsupported::Component,
        "include" => Unsupported::Inclusion,
        "functor" | "script" => Unsupported::ExternalFunction,
        "theory" => Unsupported::TheoryAtom,
        _ => return Diagnostic::error(span, format!("`{word}` is not supported")),
    };
    feature.at(span)
}

#[rustfmt::skip]
const AGGREGATES: &[&str] = &[
    "findall", "bagof", "setof", "aggregate", "aggregate_all", "group_by", "count", "sum", "avg",
    "min", "max",
];

#[rustfmt::skip]
const BUILT_INS: &[(&str, usize)] = &[
    ("write", 1), ("writeln", 1), ("writeq", 1), ("print", 1), ("nl", 0), ("tab", 1), ("read", 1),
    ("format", 1), ("format", 2), ("halt", 0), ("halt", 1), ("repeat", 0), ("initialization", 1),
    ("initialization", 2), ("consult", 1), ("include", 1), ("ensure_loaded", 1), ("op", 3),
    ("assert", 1), ("asserta", 1), ("assertz", 1), ("retract", 1), ("retractall", 1), ("call", 1),
    ("call", 2), ("call", 3), ("once", 1), ("ignore", 1), ("forall", 2), ("catch", 3), ("var", 1),
    ("nonvar", 1), ("ground", 1), ("atom", 1), ("atomic", 1), ("number", 1), ("integer", 1),
    ("functor", 3), ("compare", 3), ("succ", 2), ("plus", 3), ("member", 2), ("append", 3),
    ("length", 2), ("sort", 2), ("atom_length", 2), ("atom_concat", 3), ("is_null", 1),
    ("is_not_null", 1), ("match", 2), ("contains", 2),
];

pub fn is_aggregate(name: &str) -> bool {
    AGGREGATES.contains(&name)
}

/// For a predicate that the program does not define, or whose arguments are goals or lists.
pub fn built_in(name: &str, arity: Option<usize>, span: Span) -> Option<Diagnostic> {
    if is_aggregate(name) && arity.is_none_or(|arity| arity > 2) {
        return Some(Unsupported::Aggregate.at(span));
    }
    let is_meant =
        |&(own, wanted): &(&str, usize)| own == name && arity.is_none_or(|n| n == wanted);
    BUILT_INS.iter().any(is_meant).then(|| {
        let message = format!(
            "the built-in predicate `{name}` is not supported: rules only derive facts, and a query such as `?- p(X).` prints them"
        );
        Diagnostic::error(span, message)
    })
}

/// Whether the arguments of this built-in predicate are goals.
pub fn takes_goals(name: &str) -> bool {
    is_aggregate(name)
        || name.starts_with("assert")
        || name.starts_with("retract")
        || ["forall", "call", "once", "ignore", "catch", "format", "initialization"].contains(&name)
}
