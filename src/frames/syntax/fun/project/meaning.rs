//! What an OCaml expression is to the reader, and why one may be of no use.

use std::rc::Rc;

use super::environment::Environment;
use crate::frames::term::escapes::quoted;
use crate::frames::term::program::Runnable;
use crate::frames::term::{Literal, TermId};
use crate::source::{Diagnostic, Span};

/// Terms use lists in tuples and no more. Forgetting deeper ones keeps dropping them shallow.
const DEEPEST_COLLECTION: u8 = 3;
const MOST_NAMED_CONSTRUCTORS: usize = 6;

#[derive(Clone)]
pub struct Item {
    pub meaning: Meaning,
    pub span: Span,
}

#[derive(Clone)]
pub enum Meaning {
    /// An OCaml constant.
    Literal(Literal),
    Term(Result<TermId, Refusal>),
    /// Built by a constructor that is not Fun's.
    Foreign(Foreign),
    /// The result of an `eval`.
    Evaluated(Result<Runnable, Refusal>),
    Environment(Environment),
    Tuple(Collection),
    List(Collection),
    /// An OCaml function. One that mentions no string cannot be an environment that binds a name.
    Function {
        mentions_text: bool,
        evaluates: bool,
    },
    Undefined,
    Broken(Diagnostic),
    Unknown {
        holds_term: bool,
    },
}

#[derive(Clone)]
pub struct Collection {
    pub items: Rc<[Item]>,
    height: u8,
    holds_term: bool,
}

#[derive(Clone)]
pub struct Foreign {
    /// Outermost first; never empty.
    pub constructors: Vec<(String, Span)>,
    pub holds_term: bool,
    /// What it stands for in an environment, as `Int 5` does.
    pub value: Option<Constant>,
}

#[derive(Clone)]
pub enum Constant {
    Literal(Literal),
    Unbound,
}

#[derive(Clone)]
pub enum Refusal {
    Constructors(Vec<(String, Span)>),
    /// One of Fun's constructors with other arguments. A project may have given it its own.
    Misfit(Diagnostic),
    /// A warning where Fun cannot follow the OCaml, or an error where that is wrong.
    Stated(Diagnostic),
}

impl Meaning {
    pub fn collection(items: Vec<Item>, kind: fn(Collection) -> Self) -> Self {
        if let Some(broken) = first_broken(&items) {
            return broken;
        }
        let holds_term = items.iter().any(|item| item.meaning.holds_term());
        let heights = items.iter().map(|item| match &item.meaning {
            Self::Tuple(inner) | Self::List(inner) => inner.height,
            _ => 0,
        });
        match heights.max().unwrap_or(0) + 1 {
            height if height > DEEPEST_COLLECTION => Self::Unknown { holds_term },
            height => kind(Collection { items: items.into(), height, holds_term }),
        }
    }

    /// Something made of these parts in a way that the reader does not follow.
    pub fn unknown(parts: &[Item]) -> Self {
        let holds_term = parts.iter().any(|part| part.meaning.holds_term());
        first_broken(parts).unwrap_or(Self::Unknown { holds_term })
    }

    pub fn holds_term(&self) -> bool {
        match self {
            Self::Term(_) => true,
            Self::Foreign(Foreign { holds_term, .. })
            | Self::Tuple(Collection { holds_term, .. })
            | Self::List(Collection { holds_term, .. })
            | Self::Unknown { holds_term } => *holds_term,
            _ => false,
        }
    }

    /// Adds the foreign constructors in it to `found`, each once.
    pub fn gather_foreign(&self, found: &mut Vec<(String, Span)>) {
        match self {
            Self::Foreign(Foreign { constructors, .. })
            | Self::Term(Err(Refusal::Constructors(constructors))) => {
                for constructor in constructors {
                    let is_new = found.iter().all(|(name, _)| *name != constructor.0);
                    if is_new && found.len() < MOST_NAMED_CONSTRUCTORS {
                        found.push(constructor.clone());
                    }
                }
            }
            Self::Tuple(parts) | Self::List(parts) => {
                parts.items.iter().for_each(|part| part.meaning.gather_foreign(found));
            }
            _ => {}
        }
    }
}

fn first_broken(items: &[Item]) -> Option<Meaning> {
    items.iter().find_map(|item| match &item.meaning {
        Meaning::Broken(error) => Some(Meaning::Broken(error.clone())),
        Meaning::Term(Err(Refusal::Stated(error))) if error.is_error() => {
            Some(Meaning::Broken(error.clone()))
        }
        _ => None,
    })
}

impl Item {
    /// The parts of a tuple; anything else is its own only part.
    pub fn parts(&self) -> &[Self] {
        match &self.meaning {
            Meaning::Tuple(tuple) => &tuple.items,
            _ => std::slice::from_ref(self),
        }
    }

    /// A string as a name. One that is not UTF-8 is spelt with its escapes.
    pub fn text(&self) -> Option<String> {
        match &self.meaning {
            Meaning::Literal(Literal::Text(text)) => {
                Some(String::from_utf8(text.clone()).unwrap_or_else(|_| quoted(text)))
            }
            _ => None,
        }
    }
}

impl Refusal {
    pub fn unsupported(span: Span, reason: &str) -> Self {
        Self::Stated(Diagnostic::warning(span, format!("unsupported: {reason}")))
    }

    pub fn into_diagnostic(self, in_project: bool) -> Diagnostic {
        match self {
            Self::Stated(diagnostic) => diagnostic,
            Self::Misfit(error) if in_project => {
                Diagnostic::warning(error.span, format!("unsupported: in Fun, {}", error.message))
            }
            Self::Misfit(error) => error,
            Self::Constructors(constructors) => {
                let names: Vec<_> =
                    constructors.iter().map(|(name, _)| format!("`{name}`")).collect();
                let noun = if names.len() == 1 { "constructor" } else { "constructors" };
                let message = format!("unsupported: Fun has no {noun} {}", names.join(", "));
                Diagnostic::warning(constructors[0].1, message)
            }
        }
    }
}
