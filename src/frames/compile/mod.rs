//! Core terms to instructions.

mod functions;
mod statements;

use std::collections::VecDeque;
use std::sync::Arc;

use super::code::{
    Address, Code, Context, ContextId, Judgement, Op, Pending, Shape, ShapeId, ShapeKind, Site,
    Surroundings,
};
use super::core::{Binary, Group, Literal, Name, Term, TermId, Terms};
use super::machine::Value;
use super::program::{Program, Runnable};
use super::quick::{Callee, Quick};
use super::settings::{Access, Mode, RunsAt, Scope, Settings};
use crate::source::{Span, nesting};

const TOP_LEVEL: Surroundings = Surroundings { shape: ShapeId::TOP_LEVEL, visible: 0 };

impl Code {
    pub fn compile(program: &Arc<Program>, entry: Runnable, settings: &Settings) -> Self {
        let (terms, span) = (&program.terms, program.terms.span(entry.term));
        let modes = || terms.modes_or(settings.pass);
        let passes_names = modes().any(|mode| mode == Mode::Name);
        let code = Self {
            program: Arc::clone(program),
            settings: settings.clone(),
            entry,
            ops: Vec::new(),
            quick: Vec::new(),
            callees: Vec::new(),
            sites: Vec::new(),
            contexts: Vec::new(),
            judgements: Vec::new(),
            shapes: Vec::new(),
            groups: Vec::new(),
            coordinates: Vec::new(),
            follows_the_stack: settings.scope == Scope::Dynamic
                && settings.runs_at() == RunsAt::Call
                && !passes_names,
        };
        let mut compiler = Compiler {
            terms,
            code,
            bodies: VecDeque::new(),
            here: TOP_LEVEL,
            judgement: None,
            function: None,
            passes_names,
            passes_places: modes().any(|mode| !mode.is_plain()),
        };
        compiler.shape(ShapeKind::TopLevel, Vec::new(), span);
        let definitions: Vec<_> =
            program.chain(entry.environment).map(|id| &program.definitions[id.0]).collect();
        for definition in definitions.into_iter().rev() {
            compiler.enter(&definition.group, definition.span, None);
        }
        compiler.term(entry.term, Position::default());
        compiler.finish(Op::Halt, span);
        while let Some(shape) = compiler.bodies.pop_front() {
            compiler.function_body(shape);
        }
        compiler.finish(Op::Call { arguments: 0, is_tail: false }, span);
        compiler.finish(Op::Halt, span);
        if settings.is_lexical() && !passes_names {
            (compiler.code.quick, compiler.code.callees) =
                (Quick::all(&compiler.code), Callee::all(&compiler.code));
        }
        compiler.code
    }
}

/// What is to become of a term's value.
#[derive(Clone, Copy, Default)]
struct Position {
    /// The construct, in the same record, that waits for it.
    outer: Option<ContextId>,
    bound_to: Option<Name>,
    /// Whether it is the result of the function.
    is_tail: bool,
}

impl Position {
    fn within(context: ContextId) -> Self {
        Self { outer: Some(context), ..Self::default() }
    }
}

struct Compiler<'a> {
    terms: &'a Terms,
    code: Code,
    /// Functions whose bodies are still to be compiled.
    bodies: VecDeque<ShapeId>,
    here: Surroundings,
    judgement: Option<u32>,
    /// The one whose body is being compiled.
    function: Option<ShapeId>,
    passes_names: bool,
    passes_places: bool,
}

impl Compiler<'_> {
    fn address(&self) -> Address {
        self.code.ops.len() as Address
    }

    fn context(
        &mut self,
        pending: Pending,
        evaluated: usize,
        outer: Option<ContextId>,
    ) -> ContextId {
        self.code.contexts.push(Context { pending, evaluated: evaluated as u32, outer });
        ContextId(self.code.contexts.len() as u32 - 1)
    }

    fn emit(&mut self, op: Op, span: Span, context: ContextId) -> usize {
        if self.code.settings.access == Access::Indexed {
            self.code.coordinates.push(match op {
                Op::Load(name) | Op::Locate(name) => {
                    self.code.place_of(name, self.here, u32::MAX).map(|(pair, _)| pair)
                }
                _ => None,
            });
        }
        self.code.ops.push(op);
        self.code.sites.push(Site {
            span,
            surroundings: self.here,
            context,
            judgement: self.judgement,
        });
        self.code.ops.len() - 1
    }

    fn shape(&mut self, kind: ShapeKind, names: Vec<Name>, span: Span) -> ShapeId {
        self.code.shapes.push(Shape::new(kind, names, self.here, span));
        ShapeId(self.code.shapes.len() as u32 - 1)
    }

    fn shape_mut(&mut self, id: ShapeId) -> &mut Shape {
        &mut self.code.shapes[id.0 as usize]
    }

    /// Emits an instruction for which the record's one temporary is its result.
    fn finish(&mut self, op: Op, span: Span) {
        let context = self.context(Pending::Result, 1, None);
        self.emit(op, span, context);
    }

    /// Evaluates operands left to right, and gives the context in which all have values.
    fn operands(&mut self, of: TermId, operands: &[TermId], outer: Option<ContextId>) -> ContextId {
        for (index, &operand) in operands.iter().enumerate() {
            let context = self.context(Pending::Term(of), index, outer);
            self.term(operand, Position::within(context));
        }
        self.context(Pending::Term(of), operands.len(), outer)
    }

    fn term(&mut self, id: TermId, position: Position) {
        self.judged(id, |compiler| compiler.term_here(id, position));
    }

    fn judged(&mut self, term: TermId, compile: impl FnOnce(&mut Self)) {
        let conclusion = self.judgement.replace(self.code.judgements.len() as u32);
        let position = conclusion.map_or(0, |index| {
            let conclusion = &mut self.code.judgements[index as usize];
            conclusion.premises += 1;
            conclusion.premises - 1
        });
        // The functions of a `let rec` are not evaluated, so they are counted from the start.
        let premises = match &self.terms[term] {
            Term::Let(group, _) if group.recursive => group.bindings.len() as u32,
            _ => 0,
        };
        self.code.judgements.push(Judgement { term, conclusion, position, premises });
        nesting::descend(|| compile(self));
        self.judgement = conclusion;
    }

    fn term_here(&mut self, id: TermId, position: Position) {
        let (term, span, outer) = (&self.terms[id], self.terms.span(id), position.outer);
        let op = match *term {
            Term::Literal(ref literal) => push(literal, id),
            Term::Name(name) => Op::Load(name),
            Term::Function(ref function) => {
                let op = self.closure(id, function, position.bound_to);
                let context = self.context(Pending::Term(id), 0, outer);
                self.emit(op, span, context);
                return;
            }
            Term::Unary(operator, _) => Op::Unary(operator),
            Term::Binary(operator @ (Binary::AndAlso | Binary::OrElse), left, right) => {
                let context = self.operands(id, &[left], outer);
                let shortcut = self.emit(Op::Halt, span, context);
                self.term(right, Position::within(context));
                let context = self.context(Pending::Term(id), 2, outer);
                self.emit(Op::Binary(operator), span, context);
                self.code.ops[shortcut] = Op::Shortcut { operator, end: self.address() };
                return;
            }
            Term::Binary(operator, ..) => Op::Binary(operator),
            Term::Element { .. } => Op::Element { as_place: false },
            Term::Primitive(primitive, ref operands) => {
                Op::Primitive(primitive, operands.len() as u32)
            }
            Term::Call { callee, ref arguments } => {
                return self.call(id, callee, arguments, position);
            }
            Term::If { condition, then, otherwise } => {
                let position = Position { bound_to: None, ..position };
                let context = self.operands(id, &[condition], outer);
                let branch = self.emit(Op::Halt, self.terms.span(condition), context);
                self.term(then, position);
                let jump = self.emit(Op::Halt, span, context);
                self.code.ops[branch] = Op::Branch { otherwise: self.address() };
                self.term(otherwise, position);
                self.code.ops[jump] = Op::Jump(self.address());
                return;
            }
            Term::Let(ref group, body) => {
                let (heading, around) = (self.heading(group, span), self.here);
                self.enter(group, heading, outer);
                self.term(body, Position { is_tail: position.is_tail, ..Position::default() });
                self.here = around;
                return self.finish(Op::Leave, heading);
            }
            Term::Sequence(ref statements) => return self.sequence(id, statements, position),
            Term::Block(body) => return self.braces(body, span, position),
            Term::Declare { name, value, .. } => return self.declare(id, name, value),
            Term::Functions(ref group) => return self.declare_functions(id, group),
            Term::Assign { target, update, value } => {
                return self.assign(id, target, update, value, outer);
            }
            Term::While { condition, body } => return self.repeat(id, condition, body),
            Term::Return(value) => return self.early_return(value, span),
        };
        let context = self.operands(id, &term.children(), outer);
        self.emit(op, span, context);
    }

    /// A `let` up to its last value, without the body.
    fn heading(&self, group: &Group, whole: Span) -> Span {
        let ends = group.bindings.iter().flat_map(|b| [b.span.end, self.terms.span(b.value).end]);
        // A named term lies elsewhere in the file, outside the `let` that uses it.
        let end = ends.filter(|end| (whole.start..=whole.end).contains(end)).max();
        Span { start: whole.start, end: end.unwrap_or(whole.end) }
    }

    fn enter(&mut self, group: &Group, span: Span, outer: Option<ContextId>) {
        let shape = self.shape(ShapeKind::Block, group.names().collect(), span);
        let inside = Surroundings { shape, visible: group.bindings.len() as u32 };
        if group.recursive {
            self.here = inside;
            self.shape_mut(shape).kind = ShapeKind::Recursive(self.routines(group));
        } else {
            for (index, binding) in group.bindings.iter().enumerate() {
                let context = self.context(Pending::Block(shape), index, outer);
                self.term(
                    binding.value,
                    Position { bound_to: Some(binding.name), ..Position::within(context) },
                );
            }
        }
        let evaluated = if group.recursive { 0 } else { group.bindings.len() };
        let context = self.context(Pending::Block(shape), evaluated, outer);
        self.emit(Op::Enter(shape), span, context);
        self.here = inside;
    }
}

fn push(literal: &Literal, id: TermId) -> Op {
    match *literal {
        Literal::Int(number) => Op::Push(Value::Int(number)),
        Literal::Bool(truth) => Op::Push(Value::Bool(truth)),
        Literal::Unit => Op::Push(Value::Unit),
        Literal::Unbound(name) => Op::Push(Value::Unbound(name)),
        Literal::Text(_) => Op::PushText(id),
    }
}
