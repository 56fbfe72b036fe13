//! An entry as working-class text: each circuit becomes one loop over wire and token.
//!
//! The text is a program in the plain `letw` spelling that gives the same value and output. A loop's
//! state is a sum with one case for each wire and direction, and each case holds `<stack, message>`.

use std::collections::HashMap;

use super::circuit::{Evaluation, Executable, Kind, Node, Port, RootId, WireId};
use super::embedding::Embedding;
use super::program::{Builtin, Referent};
use super::specialise::{At, Instances};
use super::syntax::{BinderId, Class, Side, Term};
use super::types::{Flow, Shape, Ty, Types};
use crate::source::nesting::descend;
use crate::source::quoted;

/// In nodes.
const LARGEST_WRITTEN_TYPE: u32 = 400;

/// Helpers are named after the number `entry`, so that several entries can share a file.
pub fn lower(executable: &Executable, name: &str, entry: usize) -> String {
    let mut lowering = Lowering {
        executable,
        entry,
        declared: 0,
        types: executable.types.clone(),
        instances: executable.instances.clone(),
        witnesses: HashMap::new(),
        helpers: HashMap::new(),
        declarations: String::new(),
    };
    let (at, definition) = (executable.at, executable.definition());
    let value = match definition.class {
        Class::Working => lowering.term(at),
        Class::Upper => {
            let (circuit, message) = (
                lowering.circuit(at),
                definition.message.map(|message| lowering.term(at.with(message))),
            );
            let is_box = executable.program.use_of(definition) == super::program::Use::Value;
            if is_box {
                format!("{circuit} {}", message.as_deref().unwrap_or("<>"))
            } else {
                circuit
            }
        }
    };
    // An entry that hid a built-in name would change the entries after it.
    let name = plain_name(name);
    let name =
        if ["min", "succ", "eq", "loop", "print"].contains(&&*name) { "result" } else { &name };
    format!("{}letw {name} = {value}\n", lowering.declarations)
}

/// One that begins with a letter.
fn plain_name(name: &str) -> String {
    let start = if name.starts_with(char::is_alphabetic) { "" } else { "v" };
    format!("{start}{}", name.replace(' ', "_"))
}

struct Lowering<'a> {
    executable: &'a Executable,
    entry: usize,
    declared: usize,
    types: Types,
    instances: Instances,
    witnesses: HashMap<Ty, String>,
    helpers: HashMap<At, String>,
    declarations: String,
}

/// The states of one circuit's loop, numbered by position.
struct States {
    order: Vec<(WireId, Flow)>,
    positions: HashMap<(WireId, Flow), usize>,
}

impl States {
    /// Goes on with `<stack, message>` in that state. The sum is balanced, so tags are few.
    fn go(&self, state: (WireId, Flow), stack: &str, message: &str) -> String {
        format!("inr({})", self.tagged(state, stack, message))
    }

    fn tagged(&self, state: (WireId, Flow), stack: &str, message: &str) -> String {
        let (position, mut range, mut tags) =
            (self.positions[&state], 0..self.order.len(), Vec::new());
        while range.len() > 1 {
            let middle = range.start + range.len() / 2;
            tags.push(if position < middle { Side::Left } else { Side::Right });
            range = if position < middle { range.start..middle } else { middle..range.end };
        }
        injected(&tags, &format!("<{stack}, {message}>"))
    }
}

fn injected(tags: &[Side], content: &str) -> String {
    let opening: String = tags.iter().flat_map(|side| [side.tag(), "("]).collect();
    format!("{opening}{content}{}", ")".repeat(tags.len()))
}

fn cases(scrutinee: &str, name: &str, [left, right]: [String; 2]) -> String {
    format!("case {scrutinee} of inl({name}) -> ({left}) | inr({name}) -> ({right})")
}

impl Lowering<'_> {
    fn variable(&self, binder: BinderId) -> String {
        let name = self.executable.program.syntax[binder].name.as_deref();
        format!("{}_{}", plain_name(name.unwrap_or("unused")), binder.0)
    }

    /// Declares a helper. A variable's name ends in `_` and digits, so none can hide it.
    fn declare(&mut self, name: &str, body: &str) -> String {
        let name = format!("{}_{}h{}", plain_name(name), self.entry, self.declared);
        self.declarations += &format!("letw {name} = {body}\n");
        self.declared += 1;
        name
    }

    /// In brackets, unless it is a numeral.
    fn written_type(&self, ty: Ty) -> String {
        let symbol = match (self.types[ty].shape, self.types[ty].ranks) {
            (_, Some(count)) if ty <= Ty::TWO || self.types.numerals.contains(&ty) => {
                return count.to_string();
            }
            (Shape::Sum(..), _) => "+",
            (Shape::Product(..), _) => "*",
            _ => "->",
        };
        let [left, right] = self.types.halves(ty).map(|half| descend(|| self.written_type(half)));
        format!("({left} {symbol} {right})")
    }

    /// Fixes the type of a term. This spelling has no names for types, and one that doubles at each
    /// level cannot be written out, so a large one is given by a branch that is never taken.
    fn typed(&mut self, term: &str, ty: Ty) -> String {
        if self.types[ty].size <= LARGEST_WRITTEN_TYPE {
            return format!("({term} : {})", self.written_type(ty));
        }
        format!("(if inl(<>) then {term} else {})", self.witness(ty))
    }

    /// A term of this type, not to be evaluated.
    fn witness(&mut self, ty: Ty) -> String {
        if self.types[ty].size <= LARGEST_WRITTEN_TYPE {
            return self.least(ty);
        }
        if !self.witnesses.contains_key(&ty) {
            let [left, right] = self.types.halves(ty).map(|half| descend(|| self.witness(half)));
            let body = match self.types[ty].shape {
                Shape::Sum(..) => format!("if inl(<>) then inl({left}) else inr({right})"),
                Shape::Product(..) => format!("<{left}, {right}>"),
                _ => format!("fun x -> let y = (if inl(<>) then x else {left}) in {right}"),
            };
            let name = self.declare("shape", &format!("fun unused -> {body}"));
            self.witnesses.insert(ty, name);
        }
        format!("({} <>)", self.witnesses[&ty])
    }

    fn least(&mut self, ty: Ty) -> String {
        self.typed("min", ty)
    }

    fn helper(&mut self, at: At, name: &str, body: impl FnOnce(&mut Self) -> String) -> String {
        if let Some(name) = self.helpers.get(&at) {
            return name.clone();
        }
        let body = descend(|| body(self));
        let name = self.declare(name, &body);
        self.helpers.insert(at, name.clone());
        name
    }

    /// Always an atom or bracketed.
    fn term(&mut self, at: At) -> String {
        let program = &*self.executable.program;
        let node = &program.syntax[at.term].term;
        let ty = self.instances.ground(&mut self.types, at.instance, program.term_types[&at.term]);
        let mut parts = Vec::new();
        for (position, child) in node.children().into_iter().enumerate() {
            let is_circuit = position == 0 && matches!(node, Term::LetBox { .. });
            parts.push(descend(|| {
                if is_circuit { self.circuit(at.with(child)) } else { self.term(at.with(child)) }
            }));
        }
        let name = |binder| self.variable(binder);
        match (node, &parts[..]) {
            (Term::Name(written), _) => match &program.referents[&at.term] {
                Referent::Local(binder) => name(*binder),
                Referent::Builtin(Builtin::Eq) => "eq".to_owned(),
                Referent::Builtin(_) => self.typed(written, ty),
                Referent::Global(id, arguments) => {
                    // A helper is a function, so that it is evaluated at each use and is no entry.
                    let body = self.instances.body(
                        program,
                        &mut self.types,
                        Some(at.instance),
                        *id,
                        arguments,
                    );
                    format!(
                        "({} <>)",
                        self.helper(body, written, |lowering| format!(
                            "fun unused -> {}",
                            lowering.term(body)
                        ))
                    )
                }
            },
            (Term::Print(text), _) => format!("(print {})", quoted(text)),
            (Term::Pair(_), [left, right]) => format!("<{left}, {right}>"),
            (Term::Inject(side, _), [content]) => injected(&[*side], content),
            (&Term::Fun { binder, .. }, [body]) => format!("(fun {} -> {body})", name(binder)),
            (Term::Apply(..), [function, argument]) => format!("({function} {argument})"),
            (Term::Equal(_), [left, right]) => format!("({left} = {right})"),
            (&Term::Case { branches: [(a, _), (b, _)], .. }, [sum, left, right]) => {
                format!("(case {sum} of inl({}) -> {left} | inr({}) -> {right})", name(a), name(b))
            }
            (&Term::Let { binder, .. }, [value, body]) => {
                format!("(let {} = {value} in {body})", name(binder))
            }
            (&Term::LetBox { binder, .. }, [circuit, body]) => {
                format!("(let {} = {circuit} <> in {body})", name(binder))
            }
            (&Term::LetPair { binders: [a, b], .. }, [pair, body]) => {
                format!("(let <{}, {}> = {pair} in {body})", name(a), name(b))
            }
            (&Term::Iterate { binder, .. }, [start, body]) => {
                format!("(let {} = {start} loop {body})", name(binder))
            }
            (Term::Annotated(..), [inner]) => inner.clone(),
            _ => "<>".to_owned(),
        }
    }

    /// The name of a function from a circuit's question to its answer.
    fn circuit(&mut self, at: At) -> String {
        let roots = &self.executable.circuit.roots;
        let root = roots
            .iter()
            .position(|root| root.at == at)
            .expect("building has wired every closed term");
        self.helper(at, "circuit", |lowering| lowering.circuit_loop(RootId(root as u32)))
    }

    fn circuit_loop(&mut self, root: RootId) -> String {
        let circuit = &self.executable.circuit;
        let entrance = circuit.roots[root.0 as usize].wire;
        let order: Vec<_> = circuit
            .wires(root)
            .into_iter()
            .flat_map(|wire| Flow::BOTH.map(|flow| (wire, flow)))
            .collect();
        let positions = order.iter().copied().zip(0..).collect();
        let states = States { order, positions };
        let (dispatch, ty) = self.dispatch(&states, &states.order, 1);
        let start = self.typed(&states.tagged((entrance, Flow::Question), "<>", "question"), ty);
        format!("fun question ->\n let at = {start} loop\n{dispatch}")
    }

    /// The code for some of the states, and the type of their sum.
    fn dispatch(&mut self, states: &States, some: &[(WireId, Flow)], depth: usize) -> (String, Ty) {
        let (indent, circuit) = (" ".repeat(depth), &self.executable.circuit);
        if let &[(wire, flow)] = some {
            let layers: Vec<_> = circuit.stack(circuit.graph[wire].stack).collect();
            let stack =
                layers.iter().rfold(Ty::ONE, |below, layer| self.types.product(below, layer.ty));
            let ty = self.types.product(stack, circuit.graph[wire].messages[flow as usize]);
            let (way, rule) =
                (["question", "answer"][flow as usize], self.rule(states, wire, flow));
            return (
                format!("{indent}(* {way} on wire {} *) (let <s, m> = at in {rule})", wire.index()),
                ty,
            );
        }
        let (left, right) = some.split_at(some.len() / 2);
        let [(left, a), (right, b)] =
            [left, right].map(|half| self.dispatch(states, half, depth + 1));
        (
            format!("{indent}case at of inl(at) ->\n{left}\n{indent}| inr(at) ->\n{right}"),
            self.types.sum(a, b),
        )
    }

    /// A node's term, with its variables taken from the stack `s`.
    fn evaluation(&mut self, evaluation: &Evaluation, wire: WireId) -> String {
        let circuit = &self.executable.circuit;
        let lowest = evaluation.reads.iter().map(|&(_, height)| height).min().unwrap_or(u32::MAX);
        let layers =
            circuit.stack(circuit.graph[wire].stack).take_while(|layer| layer.height >= lowest);
        let unpacking: String = layers
            .map(|layer| {
                format!(
                    "let <s, {}> = s in ",
                    layer.binder.map_or("unused".to_owned(), |b| self.variable(b))
                )
            })
            .collect();
        format!("({unpacking}{})", self.term(evaluation.at))
    }

    /// What the node at the end of a wire does with `s` and `m`.
    fn rule(&mut self, states: &States, wire: WireId, flow: Flow) -> String {
        let graph = &self.executable.circuit.graph;
        let (node, port) = graph[wire].ends[flow as usize];
        let node: &Node = &graph[node];
        // Where the machine would stop with an error, the text stops with one too.
        let send = |port, stack: &str, message: &str| {
            node.leaving(port).map_or(
                "(case (min : 0 + 0) of inl(v) -> inr(min) | inr(v) -> inr(min))".to_owned(),
                |state| states.go(state, stack, message),
            )
        };
        let indexed = |rest: String| format!("let <i, m> = m in {rest}");
        let popped = |rest: String| format!("let <s, v> = s in {rest}");
        if let Some((tagged, plain)) = node.kind.tensor() {
            return match port == tagged {
                true => cases("m", "m", plain.map(|port| send(port, "s", "m"))),
                false => send(tagged, "s", if port == plain[0] { "inl(m)" } else { "inr(m)" }),
            };
        }
        let variables = |message| Side::BOTH.map(|side| send(Port::Variable(side), "s", message));
        match (&node.kind, port) {
            (Kind::Terminal, _) => "inl(m)".to_owned(),
            (Kind::Constant(term), _) => send(Port::Out, "s", &self.evaluation(term, wire)),
            (Kind::Hack(term), _) => {
                send(Port::Out, "s", &format!("{} m", self.evaluation(term, wire)))
            }
            (Kind::Case(term), Port::Out) | (Kind::Rejoin(term), Port::Variable(_)) => cases(
                &self.evaluation(term, wire),
                "v",
                Side::BOTH.map(|side| send(Port::Part(side), "<s, v>", "m")),
            ),
            (Kind::Use(_), Port::Out) => send(Port::VARIABLE, "s", "<<>, m>"),
            (Kind::Use(_), _) => indexed(send(Port::Out, "s", "m")),
            (Kind::LetBox(_), Port::Out) => send(Port::FIRST, "s", "m"),
            (Kind::LetBox(_), Port::FIRST) => send(Port::SECOND, "<s, m>", "<>"),
            (Kind::LetBox(_) | Kind::Case(_), _) => popped(send(Port::Out, "s", "m")),
            (Kind::Rejoin(_), _) => popped(send(Port::VARIABLE, "s", "m")),
            (Kind::Copy(_) | Kind::Unpair(_), Port::Out) => send(Port::SECOND, "s", "m"),
            (Kind::Copy(_) | Kind::Unpair(_), Port::SECOND) => send(Port::Out, "s", "m"),
            (Kind::Copy(_), Port::Variable(side)) => {
                indexed(send(Port::FIRST, "s", &format!("<{}(i), m>", side.tag())))
            }
            (Kind::Unpair(_), Port::Variable(side)) => {
                indexed(send(Port::FIRST, "s", &format!("<i, {}(m)>", side.tag())))
            }
            (Kind::Copy(_), _) => indexed(cases("i", "i", variables("<i, m>"))),
            (Kind::Unpair(_), _) => indexed(cases("m", "m", variables("<i, m>"))),
            (Kind::Door, Port::Out) => indexed(send(Port::FIRST, "<s, i>", "m")),
            (Kind::Door, _) => popped(send(Port::Out, "s", "<v, m>")),
            (Kind::Exit, Port::Out) => indexed(popped(send(Port::VARIABLE, "s", "<<v, i>, m>"))),
            (Kind::Exit, _) => {
                indexed(format!("let <v, i> = i in {}", send(Port::Out, "<s, v>", "<i, m>")))
            }
            (Kind::Embed(how), _) => {
                let ends = [Port::Out, Port::VARIABLE].map(|port| {
                    node.wire(port).and_then(|wire| graph[wire].index).unwrap_or(Ty::ONE)
                });
                let onward = if port == Port::Out { Port::VARIABLE } else { Port::Out };
                indexed(send(
                    onward,
                    "s",
                    &format!("<{}, m>", self.moved(how, ends, port == Port::Out)),
                ))
            }
            (Kind::Fun(_) | Kind::Apply | Kind::Pair, _) => unreachable!("these are tensors"),
        }
    }

    /// Embeds the index `i`, or projects it.
    fn moved(&mut self, how: &Embedding, [small, large]: [Ty; 2], embeds: bool) -> String {
        match how {
            Embedding::Summand(tags) if embeds => injected(tags, "i"),
            Embedding::Summand(tags) => tags.iter().rfold("i".to_owned(), |inner, &side| {
                let stray = self.least(small);
                format!(
                    "({})",
                    cases(
                        "i",
                        "i",
                        if side == Side::Left { [inner, stray] } else { [stray, inner] }
                    )
                )
            }),
            Embedding::Rank => {
                let [from, to] =
                    if embeds { [small, large] } else { [large, small] }.map(|ty| self.least(ty));
                format!(
                    "(let both = <{from}, {to}> loop let <a, b> = both in \
                     if a = i then inl(b) else if succ b = b then inl({to}) else inr(<succ a, succ b>))"
                )
            }
            Embedding::Pairwise(parts) => {
                let (smalls, larges) = (self.types.halves(small), self.types.halves(large));
                let [left, right] = [0, 1]
                    .map(|half| self.moved(&parts[half], [smalls[half], larges[half]], embeds));
                format!("(let <i, j> = i in <{left}, let i = j in {right}>)")
            }
            Embedding::Half(side, inner) => {
                let halves = self.types.halves(large);
                let moved = self.moved(inner, [small, halves[*side as usize]], embeds);
                match (embeds, side) {
                    (true, Side::Left) => format!("<{moved}, {}>", self.least(halves[1])),
                    (true, Side::Right) => format!("<{}, {moved}>", self.least(halves[0])),
                    (false, Side::Left) => format!("(let <i, unused> = i in {moved})"),
                    (false, Side::Right) => format!("(let <unused, i> = i in {moved})"),
                }
            }
        }
    }
}
