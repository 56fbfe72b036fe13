//! A record's temporaries, shown in their places in the expression that waits for them.

use crate::frames::code::{Context, Op, Pending, ShapeKind};
use crate::frames::machine::{Machine, Phase};
use crate::frames::term::notation::{Part, Precedence, precedence_of_value};
use crate::frames::term::{Matcher, Term};

/// The characters of a part that is still to be evaluated.
const LONGEST_CODE: usize = 80;
const MOST_LEVELS: usize = 12;
const MOST_PARTS: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Code(String),
    Temporary {
        index: usize,
        text: String,
    },
    /// The place for the result of the record with this number.
    Hole(u64),
}

#[derive(Clone)]
struct Phrase {
    pieces: Vec<Piece>,
    precedence: Precedence,
}

/// The work of the record at `depth`: first its innermost construct, then ever more around it.
pub fn widening_views(machine: &Machine, depth: usize) -> Vec<Vec<Piece>> {
    let code = machine.code();
    let mut writer = Writer { machine, unplaced: machine.store.temporaries_at(depth).end };
    let callee = machine.stack().records().get(depth + 1).map(|&id| &machine.store[id]);
    if let Some(views) = writer.during_tail_call(depth) {
        return views;
    }
    if machine.unwinding().is_some() && callee.is_none() {
        return vec![writer.take(1).remove(0).pieces];
    }
    let address = callee.map_or(machine.next_address(), |callee| callee.return_point);
    let context = code.context(code.site(address).context);
    let mut phrase = match (callee, machine.next_op()) {
        (Some(callee), _) => {
            let hole =
                Phrase { pieces: vec![Piece::Hole(callee.number)], precedence: Precedence::Atom };
            match callee.leftover_arguments as usize {
                0 => hole,
                leftover => writer.call(Some(hole), leftover),
            }
        }
        (None, Op::Call(call)) => writer.call(None, call.arguments as usize),
        (None, _) => writer.construct(context, None),
    };
    let outers = std::iter::successors(context.outer, |&inner| code.context(inner).outer);
    let mut views = vec![phrase.pieces.clone()];
    let shape = machine.store[machine.stack().records()[depth]].shape;
    let outers = outers
        .map(|outer| code.context(outer))
        .take_while(|outer| outer.pending != Pending::Argument(shape));
    for outer in outers.take(MOST_LEVELS) {
        phrase = writer.construct(outer, Some(phrase));
        views.push(phrase.pieces.clone());
    }
    views
}

struct Writer<'a> {
    machine: &'a Machine,
    /// The temporaries before this index belong to constructs further out.
    unplaced: usize,
}

impl Writer<'_> {
    fn take(&mut self, count: usize) -> Vec<Phrase> {
        self.unplaced -= count;
        let temporary = |index| {
            let text = self.machine.brief(self.machine.stack().values()[index]);
            Phrase {
                precedence: precedence_of_value(&text),
                pieces: vec![Piece::Temporary { index, text }],
            }
        };
        (self.unplaced..self.unplaced + count).take(MOST_PARTS).map(temporary).collect()
    }

    /// The work of the two newest records while one is replacing the other.
    fn during_tail_call(&mut self, depth: usize) -> Option<Vec<Vec<Piece>>> {
        let (call, code) = (self.machine.tail_call()?, self.machine.code());
        let routine = code.routine(call.function);
        let pieces = match (call.phase, self.machine.stack().records().len() - 1 - depth) {
            (Phase::Evaluated, 0) | (Phase::Created, 1) => {
                self.call(None, routine.arity as usize).pieces
            }
            (Phase::Created | Phase::Transmitted, 0) => vec![Piece::Code("not started".to_owned())],
            (Phase::Transmitted, 1) => vec![Piece::Code("nothing more".to_owned())],
            _ => return None,
        };
        Some(vec![pieces])
    }

    fn call(&mut self, callee: Option<Phrase>, arguments: usize) -> Phrase {
        let mut operands = self.take(arguments + usize::from(callee.is_none()));
        operands.splice(0..0, callee);
        fill(
            Precedence::Application,
            self.machine.code().terms().call_form(arguments),
            operands,
            |_, _| "…".to_owned(),
        )
    }

    fn construct(&mut self, context: Context, inner: Option<Phrase>) -> Phrase {
        let (code, terms) = (self.machine.code(), self.machine.code().terms());
        let mut known = self.take(context.evaluated as usize);
        if let Pending::Block(_) = context.pending {
            // A function must not go by the name that this very `let` has yet to give it.
            for piece in known.iter_mut().flat_map(|phrase| &mut phrase.pieces) {
                if let Piece::Temporary { index, text } = piece {
                    *text = self.machine.in_full(self.machine.stack().values()[*index], 24);
                }
            }
        }
        known.extend(inner);
        match context.pending {
            Pending::Result | Pending::Argument(_) => known.remove(0),
            Pending::Guard(_) => fill(
                Precedence::Open,
                vec![Part::Text("when ".to_owned()), Part::Child(Precedence::Open)],
                known,
                |_, _| "…".to_owned(),
            ),
            Pending::Block(_) if code.features().has_statements => Phrase {
                pieces: vec![Piece::Code("{ … }".to_owned())],
                precedence: Precedence::Open,
            },
            Pending::Block(shape) => {
                let shape = code.shape(shape);
                let recursive = matches!(shape.kind, ShapeKind::Recursive(_));
                let form = terms.let_form(shape.names.iter().copied(), recursive);
                fill(Precedence::Open, form, known, |_, _| "…".to_owned())
            }
            Pending::Term(id) => {
                let (precedence, mut form) = terms.form(&terms[id]);
                let children = terms[id].children();
                if let Term::If { .. } = terms[id]
                    && !code.features().writes_braces()
                {
                    // The branches are in the source, and would crowd out the condition.
                    form.splice(2.., [Part::Text(" then …".to_owned())]);
                }
                if let Term::Match(own) = &terms[id]
                    && own.matcher != Matcher::Binding
                {
                    form.splice(2.., [Part::Text(" with …".to_owned())]);
                }
                // What goes from right to left fills the last gaps.
                let mut backwards = known.split_off(known.len().min(context.forwards as usize));
                backwards.reverse();
                let skipped = if backwards.is_empty() {
                    0
                } else {
                    children.len().saturating_sub(known.len() + backwards.len())
                };
                let unevaluated = |&child: &_| Phrase {
                    pieces: vec![Piece::Code(terms.print(child, Precedence::Atom, LONGEST_CODE))],
                    precedence: Precedence::Atom,
                };
                let waiting: Vec<_> = children
                    .iter()
                    .skip(known.len())
                    .take(skipped.min(MOST_PARTS))
                    .map(unevaluated)
                    .collect();
                known.extend(waiting.into_iter().chain(backwards));
                fill(precedence, form, known, |index, needed| {
                    terms.print(children[index], needed, LONGEST_CODE)
                })
            }
        }
    }
}

/// Puts `known` in the first gaps of `form`, and unevaluated code in the others.
fn fill(
    precedence: Precedence,
    form: Vec<Part>,
    known: Vec<Phrase>,
    unevaluated: impl Fn(usize, Precedence) -> String,
) -> Phrase {
    let (mut pieces, mut known, mut gap) = (Vec::new(), known.into_iter(), 0);
    let code = |text: &str| Piece::Code(text.to_owned());
    for part in form.into_iter().take(MOST_PARTS) {
        let needed = match part {
            Part::Text(text) => {
                pieces.push(Piece::Code(text));
                continue;
            }
            Part::Line(_) => {
                pieces.push(code(" "));
                continue;
            }
            Part::Definition => {
                pieces.push(code("(…)"));
                continue;
            }
            Part::Child(needed) => needed,
        };
        match known.next() {
            // A lone value is boxed, which brackets it already.
            Some(phrase)
                if phrase.precedence >= needed
                    || matches!(phrase.pieces[..], [Piece::Temporary { .. }]) =>
            {
                pieces.extend(phrase.pieces);
            }
            Some(phrase) => {
                pieces.extend([code("(")].into_iter().chain(phrase.pieces).chain([code(")")]))
            }
            None => pieces.push(Piece::Code(unevaluated(gap, needed))),
        }
        gap += 1;
    }
    Phrase { pieces, precedence }
}
