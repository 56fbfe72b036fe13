//! Core terms to instructions.

mod functions;
mod jumps;
mod matching;
mod phrases;
mod statements;
mod survey;
mod variables;

use std::collections::VecDeque;
use std::sync::Arc;

use jumps::LabelScope;
use survey::Survey;

use super::{
    Address, Call, Code, Constant, Context, ContextId, Judgement, Op, Pending, Shape, ShapeId,
    ShapeKind, Site, Surroundings, Variable,
};
use crate::frames::settings::{Mode, Order, RunsAt, Scope, Settings};
use crate::frames::term::program::{Program, Runnable};
use crate::frames::term::{Binary, Group, Literal, Name, Primitive, Term, TermId, Terms};
use crate::source::{Span, nesting};

const TOP_LEVEL: Surroundings = Surroundings { shape: ShapeId::TOP_LEVEL, visible: 0 };

impl Code {
    pub fn compile(program: &Arc<Program>, entry: Runnable, settings: &Settings) -> Self {
        let (terms, span) = (&program.terms, program.terms.span(entry.term));
        let survey = Survey::of(terms, settings.pass);
        let code = Self {
            program: Arc::clone(program),
            settings: settings.clone(),
            entry,
            ops: Vec::new(),
            sites: Vec::new(),
            contexts: Vec::new(),
            judgements: Vec::new(),
            shapes: Vec::new(),
            groups: Vec::new(),
            handlers: Vec::new(),
            labels: Vec::new(),
            cases: Vec::new(),
            phrases: Vec::new(),
            local_names: Vec::new(),
            has_needs: terms.modes_or(settings.pass).any(|mode| mode == Mode::Need),
            follows_the_stack: settings.scope == Scope::Dynamic
                && settings.runs_at() == RunsAt::Call
                && !survey.anywhere.delays,
        };
        let mut compiler = Compiler {
            terms,
            code,
            survey,
            bodies: VecDeque::new(),
            here: TOP_LEVEL,
            judgement: None,
            function: None,
            handler: None,
            is_guarded: false,
            label_scopes: Vec::new(),
            label_scope: None,
        };
        compiler.shape(ShapeKind::TopLevel, Vec::new(), span);
        let definitions: Vec<_> =
            program.chain(entry.environment).map(|id| &program.definitions[id.0]).collect();
        let last = Position { is_last: true, ..Position::default() };
        for definition in definitions.into_iter().rev() {
            compiler.enter(&definition.group, definition.span, last);
        }
        if program.phrases.is_empty() {
            compiler.term(entry.term, last);
            compiler.finish(Op::Halt, span);
        } else {
            compiler.phrases(program);
        }
        while let Some((shape, labels)) = compiler.bodies.pop_front() {
            compiler.label_scope = labels;
            compiler.function_body(shape);
        }
        let probe = Call { arguments: 0, is_tail: false, expects_all_arguments: false };
        [Op::Unwind, Op::Call(probe), Op::Halt]
            .into_iter()
            .for_each(|op| compiler.finish(op, span));
        let mut code = compiler.code;
        variables::resolve(&mut code);
        code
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
    /// Whether the current record has nothing else left to do, and no handler.
    ends_record: bool,
    /// Whether it is the result of the program.
    is_last: bool,
    /// Whether it is to leave none.
    is_discarded: bool,
}

impl Position {
    fn within(context: ContextId) -> Self {
        Self { outer: Some(context), ..Self::default() }
    }

    /// That of the body of a block which stands here.
    fn inside(self) -> Self {
        Self { is_tail: self.is_tail, is_last: self.is_last, ends_record: true, ..Self::default() }
    }
}

struct Compiler<'a> {
    terms: &'a Terms,
    code: Code,
    survey: Survey,
    /// Functions whose bodies are still to be compiled, each with the labels that it sees.
    bodies: VecDeque<(ShapeId, Option<usize>)>,
    here: Surroundings,
    judgement: Option<u32>,
    /// The one whose body is being compiled.
    function: Option<ShapeId>,
    /// The nearest one of the record that `here` stands for.
    handler: Option<u32>,
    /// Whether a handler or a label of this function must outlive the calls made here.
    is_guarded: bool,
    label_scopes: Vec<LabelScope>,
    label_scope: Option<usize>,
}

impl Compiler<'_> {
    fn address(&self) -> Address {
        self.code.ops.len() as Address
    }

    fn temporaries(&self, context: Option<ContextId>) -> u32 {
        context.map_or(0, |context| self.code.context(context).temporaries)
    }

    fn context(
        &mut self,
        pending: Pending,
        evaluated: usize,
        outer: Option<ContextId>,
    ) -> ContextId {
        self.context_in_order(pending, evaluated, u32::MAX, outer)
    }

    fn context_in_order(
        &mut self,
        pending: Pending,
        evaluated: usize,
        forwards: u32,
        outer: Option<ContextId>,
    ) -> ContextId {
        let evaluated = evaluated as u32;
        let temporaries = self.temporaries(outer) + evaluated;
        self.code.contexts.push(Context { pending, evaluated, forwards, temporaries, outer });
        ContextId(self.code.contexts.len() as u32 - 1)
    }

    fn emit(&mut self, op: Op, span: Span, context: ContextId) -> usize {
        self.code.ops.push(op);
        let (surroundings, judgement, handler) = (self.here, self.judgement, self.handler);
        self.code.sites.push(Site { span, surroundings, context, judgement, handler });
        self.code.ops.len() - 1
    }

    fn shape(&mut self, kind: ShapeKind, names: Vec<Name>, span: Span) -> ShapeId {
        self.code.shapes.push(Shape::new(kind, names, self.here, span));
        ShapeId(self.code.shapes.len() as u32 - 1)
    }

    /// That of a block whose record goes on top of the current one and its temporaries.
    fn block_shape(
        &mut self,
        kind: ShapeKind,
        names: Vec<Name>,
        span: Span,
        position: Position,
    ) -> ShapeId {
        let around = self.code.shape(self.here.shape);
        let offset = around.offset + around.names.len() as u32 + self.temporaries(position.outer);
        let id = self.shape(kind, names, span);
        let shape = self.shape_mut(id);
        (shape.offset, shape.is_permanent) = (offset, position.is_last);
        id
    }

    fn shape_mut(&mut self, id: ShapeId) -> &mut Shape {
        &mut self.code.shapes[id.0 as usize]
    }

    /// Emits an instruction for which the record's one temporary is its result.
    fn finish(&mut self, op: Op, span: Span) {
        let context = self.context(Pending::Result, 1, None);
        self.emit(op, span, context);
    }

    /// Compiles each operand in its turn, and gives the context in which all have values. Where
    /// the language goes from right to left, the first `forwards` go first even so.
    fn each_operand(
        &mut self,
        of: TermId,
        (count, forwards): (usize, usize),
        outer: Option<ContextId>,
        mut compile: impl FnMut(&mut Self, usize, ContextId),
    ) -> ContextId {
        // Where no program can tell, left to right is easier to follow.
        let goes_backwards = self.code.settings.order == Order::RightToLeft
            || (self.terms.features.evaluates_right_to_left
                && self.terms.order_matters(&self.terms[of].children()[..count]));
        let forwards = if goes_backwards { forwards } else { count };
        for (evaluated, index) in (0..forwards).chain((forwards..count).rev()).enumerate() {
            let context =
                self.context_in_order(Pending::Term(of), evaluated, forwards as u32, outer);
            compile(self, index, context);
        }
        let context = self.context(Pending::Term(of), count, outer);
        if count > forwards + 1 {
            self.emit(Op::Reverse((count - forwards) as u32), self.terms.span(of), context);
        }
        context
    }

    fn operands(&mut self, of: TermId, operands: &[TermId], outer: Option<ContextId>) -> ContextId {
        self.each_operand(of, (operands.len(), 0), outer, |compiler, index, context| {
            compiler.term(operands[index], Position::within(context));
        })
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
        let premises = if let Term::Let(group, _) = &self.terms[term]
            && group.recursive
        {
            group.bindings.len() as u32
        } else {
            0
        };
        self.code.judgements.push(Judgement { term, conclusion, position, premises });
        nesting::descend(|| compile(self));
        self.judgement = conclusion;
    }

    /// The arms that return see to `is_discarded` themselves, or never give a value.
    fn term_here(&mut self, id: TermId, position: Position) {
        let (span, outer) = (self.terms.span(id), position.outer);
        let kept = Position { is_discarded: false, ..position };
        match self.terms[id] {
            Term::Literal(ref literal) => {
                self.operation(id, push(literal, id, self.address()), outer)
            }
            Term::Name(name) => self.operation(id, Op::Load(Variable::unresolved(name)), outer),
            Term::Function(ref function) => {
                let op = self.closure(id, function, position.bound_to);
                let context = self.context(Pending::Term(id), 0, outer);
                self.emit(op, span, context);
            }
            Term::Unary(operator, _) => self.operation(id, Op::Unary(operator), outer),
            Term::Binary(operator @ (Binary::AndAlso | Binary::OrElse), left, right) => {
                let context = self.operands(id, &[left], outer);
                let shortcut = self.emit(Op::Halt, span, context);
                if self.terms.features.has_tail_calls {
                    self.finish(Op::Drop, span);
                    self.term(right, Position { bound_to: None, ends_record: false, ..kept });
                } else {
                    self.term(right, Position::within(context));
                    let context = self.context(Pending::Term(id), 2, outer);
                    self.emit(Op::Binary(operator), span, context);
                }
                self.code.ops[shortcut] = Op::Shortcut { operator, end: self.address() };
            }
            Term::Binary(operator, ..) => self.operation(id, Op::Binary(operator), outer),
            Term::Element { .. } => self.operation(id, Op::Element { as_place: false }, outer),
            Term::Dereference(_) => self.operation(id, Op::Dereference { as_place: false }, outer),
            Term::Member { field, .. } => {
                self.operation(id, Op::Member { field, as_place: false }, outer)
            }
            Term::Primitive(Primitive::Convert(cast), _) => {
                self.operation(id, Op::Convert(cast), outer)
            }
            Term::Primitive(primitive, ref operands) => {
                self.operation(id, Op::Primitive(primitive, operands.len() as u32), outer);
            }
            Term::Builtin(builtin, ref operands) => {
                self.operation(id, Op::Builtin(builtin, operands.len() as u32), outer)
            }
            Term::Match(ref own) => self.matching(
                id,
                own,
                Position { ends_record: kept.ends_record && !position.is_discarded, ..kept },
            ),
            Term::For { counter, first, last, is_downwards, body } => {
                return self.count(id, counter, [first, last, body], is_downwards, position);
            }
            Term::AddressOf(target) => self.address_of(id, target, outer),
            Term::Call { callee, ref arguments } => self.call(id, callee, arguments, kept),
            Term::Let(ref group, body) => {
                let (heading, around) = (self.heading(group, span), self.here);
                self.enter(group, heading, position);
                self.block_body(body, position, around, heading);
            }
            Term::Block(body) => self.braces(body, span, kept),
            Term::Assign { target, update, value } => self.assign(id, target, update, value, outer),
            Term::Try { body, catches, caught, handler, later_handlers } => {
                self.guarded(id, body, (catches, caught, handler), later_handlers, kept)
            }
            Term::If { condition, then, otherwise } => {
                return self.conditional(id, [condition, then, otherwise], position);
            }
            Term::Sequence(ref statements) => return self.sequence(id, statements, position),
            Term::Declare { name, value, .. } => return self.declare(id, name, value, position),
            Term::Functions(ref group) => return self.declare_functions(id, group, position),
            Term::While { condition, body } => return self.repeat(id, condition, body, position),
            Term::Label(jump) => return self.label(id, jump.label, position),
            Term::Goto(jump) => return self.go_to(id, jump.label, outer),
            Term::Raise(_) => return self.operation(id, Op::Raise, outer),
            Term::Return(value) => return self.early_return(value, span),
        }
        if position.is_discarded {
            self.finish(Op::Drop, span);
        }
    }

    /// An instruction that takes the values of all the term's children.
    fn operation(&mut self, id: TermId, op: Op, outer: Option<ContextId>) {
        let context = self.operands(id, &self.terms[id].children(), outer);
        self.emit(op, self.terms.span(id), context);
    }

    fn conditional(
        &mut self,
        id: TermId,
        [condition, then, otherwise]: [TermId; 3],
        position: Position,
    ) {
        let position = Position { bound_to: None, ..position };
        let context = self.operands(id, &[condition], position.outer);
        let branch = self.emit(Op::Halt, self.terms.span(condition), context);
        self.term(then, position);
        let jump = self.emit(Op::Halt, self.terms.span(id), context);
        self.code.ops[branch] = Op::Branch { otherwise: self.address() };
        self.term(otherwise, position);
        self.code.ops[jump] = Op::Jump(self.address());
    }

    /// A `let` up to its last value, without the body.
    fn heading(&self, group: &Group, whole: Span) -> Span {
        let ends = group.bindings.iter().flat_map(|b| [b.span.end, self.terms.span(b.value).end]);
        // A named term lies elsewhere in the file, outside the `let` that uses it.
        let end = ends.filter(|end| (whole.start..=whole.end).contains(end)).max();
        Span { start: whole.start, end: end.unwrap_or(whole.end) }
    }

    fn enter(&mut self, group: &Group, span: Span, position: Position) {
        let (shape, outer) = (
            self.block_shape(ShapeKind::Block, group.names().collect(), span, position),
            position.outer,
        );
        let inside = Surroundings { shape, visible: group.bindings.len() as u32 };
        if group.recursive {
            self.here = inside;
            let functions = self.routines(group);
            self.shape_mut(shape).kind = ShapeKind::Recursive(functions);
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

    /// What runs in the record that was just pushed, and its pop.
    fn block_body(&mut self, body: TermId, position: Position, around: Surroundings, end: Span) {
        let handler = self.handler.take();
        self.term(body, position.inside());
        (self.here, self.handler) = (around, handler);
        self.finish(Op::Leave, end);
    }
}

fn push(literal: &Literal, id: TermId, address: Address) -> Op {
    match *literal {
        Literal::Int(number) => Op::PushInt(number),
        Literal::Bool(truth) => Op::Push(Constant::Bool(truth)),
        Literal::Unit => Op::Push(Constant::Unit),
        Literal::Unset => Op::Push(Constant::Unset),
        Literal::Null => Op::Push(Constant::Null),
        Literal::Character(byte) => Op::Push(Constant::Character(byte)),
        Literal::Float(bits) => Op::Push(Constant::Float(bits, !address)),
        Literal::EmptyList => Op::Push(Constant::EmptyList),
        Literal::Constructor(layout) => Op::Push(Constant::Constructor(layout)),
        Literal::Unbound(name) => Op::Push(Constant::Unbound(name)),
        Literal::Text(_) => Op::PushText(id),
    }
}
