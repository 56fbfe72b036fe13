//! Finds `return` and `continue` where they give the verdict of an iteration.
//!
//! They are made for the library's `loop`, which stops on `inr`. An iteration stops on `inl`, so
//! there they do the opposite, and the types may well agree. This follows a term to the injections
//! that can be its value, by name and down both branches of each `case`.

use std::collections::{HashMap, HashSet};

use super::binders::Binding;
use super::program::{Program, Referent};
use super::syntax::{BinderId, Origin, Side, Term, TermId};
use crate::source::Diagnostic;

/// The paths through a term can be exponentially many: the visits from one term, and from all.
const MOST_VISITS: usize = 20_000;
const MOST_VISITS_IN_ALL: usize = 2_000_000;

/// The injection that the library gives a word of `loop`.
pub fn side_of(word: &str) -> Option<Side> {
    match word {
        "continue" => Some(Side::Left),
        "return" => Some(Side::Right),
        _ => None,
    }
}

/// The top of a stack that is kept in a vector and shared.
type Link = Option<usize>;

#[derive(Clone, Copy)]
struct Thunk {
    term: TermId,
    environment: Link,
}

/// What waits for the value.
#[derive(Clone, Copy)]
enum Task {
    Argument(Thunk),
    Part(Side),
    /// The iteration that has this body.
    Verdict(TermId),
}

#[derive(Clone, Copy)]
struct Path {
    at: Thunk,
    frames: Link,
    /// The last name passed within the term that the search began at.
    blamed: Option<TermId>,
    /// The `return` or `continue` that is being applied.
    word: Option<(TermId, Side)>,
}

struct Search<'a> {
    program: &'a Program,
    bindings: &'a HashMap<BinderId, Binding>,
    arguments: Vec<(BinderId, Thunk, Link)>,
    frames: Vec<(Task, Link)>,
    pending: Vec<Path>,
    /// Each body with each word that it has been warned of.
    told: HashSet<(TermId, TermId)>,
    warnings: Vec<Diagnostic>,
}

pub fn warnings(program: &Program, bindings: &HashMap<BinderId, Binding>) -> Vec<Diagnostic> {
    let own = |is_wanted: fn(&Term) -> bool| {
        let terms = (0..).map(TermId).zip(&program.syntax.terms);
        terms
            .filter(move |(_, node)| node.origin != Origin::Library && is_wanted(&node.term))
            .map(|(id, _)| id)
    };
    if own(|term| matches!(term, Term::Name(name) if side_of(name).is_some())).next().is_none() {
        return Vec::new();
    }
    let mut search = Search {
        program,
        bindings,
        arguments: Vec::new(),
        frames: Vec::new(),
        pending: Vec::new(),
        told: HashSet::new(),
        warnings: Vec::new(),
    };
    // An application may hand the body to a function that iterates it.
    let starts = own(|term| matches!(term, Term::Iterate { .. }))
        .chain(own(|term| matches!(term, Term::Apply(..))));
    let mut left = MOST_VISITS_IN_ALL;
    for start in starts {
        left -= search.explore(start, left.min(MOST_VISITS));
    }
    search.warnings
}

impl Search<'_> {
    /// Gives the number of visits made.
    fn explore(&mut self, start: TermId, most: usize) -> usize {
        self.arguments.clear();
        self.frames.clear();
        let at = Thunk { term: start, environment: None };
        self.pending = vec![Path { at, frames: None, blamed: None, word: None }];
        for visits in 0..most {
            let Some(path) = self.pending.pop() else { return visits };
            self.visit(start, path);
        }
        most
    }

    fn go(&mut self, path: Path, term: TermId) {
        self.pending.push(Path { at: Thunk { term, ..path.at }, ..path });
    }

    fn go_under(&mut self, path: Path, frame: Task, term: TermId) {
        self.frames.push((frame, path.frames));
        self.go(Path { frames: Some(self.frames.len() - 1), ..path }, term);
    }

    fn visit(&mut self, start: TermId, path: Path) {
        let (Thunk { term, environment }, syntax) = (path.at, &self.program.syntax);
        let top = path.frames.map(|index| self.frames[index]);
        let popped = Path { frames: top.and_then(|(_, below)| below), ..path };
        match (&syntax[term].term, top.map(|(frame, _)| frame)) {
            (Term::Name(name), frame) => {
                let (whole, own) = (&syntax[start], &syntax[term]);
                let is_inside =
                    whole.origin == own.origin && whole.span.contains(own.span.range().start);
                let is_applied = matches!(frame, Some(Task::Argument(_)));
                let word = side_of(name).filter(|_| is_applied).map(|side| (term, side));
                let blamed = if is_inside { Some(term) } else { path.blamed };
                self.look_up(Path { blamed, ..path }, word);
            }
            (&Term::Apply(function, argument), _) => {
                self.go_under(
                    path,
                    Task::Argument(Thunk { term: argument, environment }),
                    function,
                );
            }
            (&Term::Fun { binder, body, .. }, Some(Task::Argument(argument))) => {
                self.arguments.push((binder, argument, environment));
                let at = Thunk { term: body, environment: Some(self.arguments.len() - 1) };
                self.pending.push(Path { at, ..popped });
            }
            (&Term::Case { branches: [(_, left), (_, right)], .. }, _) => {
                self.go(path, right);
                self.go(path, left);
            }
            (&Term::Iterate { body, .. }, _) => {
                self.go_under(path, Task::Part(Side::Left), body);
                self.go_under(Path { word: None, ..path }, Task::Verdict(body), body);
            }
            (&Term::Pair(halves), Some(Task::Part(side))) => self.go(popped, halves[side as usize]),
            (&Term::Inject(side, content), Some(Task::Part(wanted))) if side == wanted => {
                self.go(Path { word: None, ..popped }, content);
            }
            (&Term::Inject(side, _), Some(Task::Verdict(body))) => {
                if let Some((word, _)) = path.word.filter(|&(_, own)| own == side)
                    && self.told.insert((body, word))
                {
                    self.warn(path.blamed.unwrap_or(start), word, side);
                }
            }
            (
                &(Term::Annotated(result, _)
                | Term::Box(result)
                | Term::Let { body: result, .. }
                | Term::LetPair { body: result, .. }
                | Term::LetBox { body: result, .. }
                | Term::Copy { body: result, .. }),
                _,
            ) => self.go(path, result),
            _ => {}
        }
    }

    fn look_up(&mut self, path: Path, word: Option<(TermId, Side)>) {
        match self.program.referents.get(&path.at.term) {
            Some(Referent::Global(id, _)) => {
                let at = Thunk { term: self.program.definitions[id.0].term, environment: None };
                self.pending.push(Path { at, word: word.or(path.word), ..path });
            }
            Some(Referent::Local(binder)) => {
                let path = Path { word, ..path };
                match self.bindings.get(binder) {
                    Some(&Binding::Whole(value)) => self.go(path, value),
                    Some(&Binding::Part(side, whole)) => {
                        self.go_under(path, Task::Part(side), whole)
                    }
                    Some(Binding::State(_)) => {}
                    None => {
                        let entry = |link: Link| link.map(|index| self.arguments[index]);
                        let mut outwards =
                            std::iter::successors(entry(path.at.environment), |inner| {
                                entry(inner.2)
                            });
                        if let Some((_, at, _)) = outwards.find(|entry| entry.0 == *binder) {
                            self.pending.push(Path { at, ..path });
                        }
                    }
                }
            }
            _ => {}
        }
    }

    fn warn(&mut self, blamed: TermId, word: TermId, side: Side) {
        let syntax = &self.program.syntax;
        let message = match side {
            Side::Left => {
                "`continue` ends this iteration, since it gives `inl`: it is meant for the library's \
                 `loop`. To go on here, write `inr(…)`"
            }
            Side::Right => {
                "`return` makes this iteration go on, since it gives `inr`: it is meant for the \
                 library's `loop`. To stop here, write `inl(…)`"
            }
        };
        let mut warning = self.program.warning(blamed, message);
        if word != blamed && syntax[word].origin == syntax[blamed].origin {
            warning = warning.with_related(syntax[word].span, "it comes from here");
        }
        self.warnings.push(warning);
    }
}
