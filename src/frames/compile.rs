//! Core terms to instructions.

use std::collections::HashMap;
use std::sync::Arc;

use super::code::{
    Address, Code, Context, ContextId, Op, Pending, Routine, Shape, ShapeId, ShapeKind, Site,
};
use super::core::{Binary, Function, Group, Literal, Name, Term, TermId, Terms};
use super::machine::Value;
use super::program::{Program, Runnable};
use super::settings::{Scope, Settings};
use crate::source::{Span, nesting};

impl Code {
    pub fn compile(program: &Arc<Program>, entry: Runnable, settings: Settings) -> Self {
        let span = program.terms.span(entry.term);
        let top_level = Shape { kind: ShapeKind::TopLevel, names: Vec::new(), span };
        let code = Self {
            program: Arc::clone(program),
            settings,
            ops: Vec::new(),
            sites: Vec::new(),
            contexts: Vec::new(),
            shapes: vec![top_level],
        };
        let mut compiler =
            Compiler { terms: &program.terms, code, bodies: Vec::new(), routines: HashMap::new() };
        let definitions: Vec<_> =
            program.chain(entry.environment).map(|id| &program.definitions[id.0]).collect();
        for definition in definitions.into_iter().rev() {
            compiler.enter(&definition.group, definition.span, None);
        }
        compiler.body(entry.term, Op::Halt, span);
        while let Some((shape, body)) = compiler.bodies.pop() {
            let entry = compiler.here();
            if let ShapeKind::Function(routine) = &mut compiler.code.shapes[shape.0 as usize].kind {
                routine.entry = entry;
            }
            compiler.body(body, Op::Return, program.terms.span(body));
        }
        compiler.code
    }
}

struct Compiler<'a> {
    terms: &'a Terms,
    code: Code,
    /// Functions whose bodies are still to be compiled.
    bodies: Vec<(ShapeId, TermId)>,
    /// A named term that is used twice gives one function.
    routines: HashMap<(TermId, Option<Name>), ShapeId>,
}

impl Compiler<'_> {
    fn here(&self) -> Address {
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
        self.code.ops.push(op);
        self.code.sites.push(Site { span, context });
        self.code.ops.len() - 1
    }

    fn shape(&mut self, kind: ShapeKind, names: Vec<Name>, span: Span) -> ShapeId {
        self.code.shapes.push(Shape { kind, names, span });
        ShapeId(self.code.shapes.len() as u32 - 1)
    }

    /// Everything that one record evaluates, and the instruction that hands over its result.
    fn body(&mut self, body: TermId, finish: Op, span: Span) {
        self.term(body, None, None);
        let context = self.context(Pending::Result, 1, None);
        self.emit(finish, span, context);
    }

    /// Evaluates operands left to right, and gives the context in which all have values.
    fn operands(&mut self, of: TermId, operands: &[TermId], outer: Option<ContextId>) -> ContextId {
        for (index, &operand) in operands.iter().enumerate() {
            let context = self.context(Pending::Term(of), index, outer);
            self.term(operand, Some(context), None);
        }
        self.context(Pending::Term(of), operands.len(), outer)
    }

    fn term(&mut self, id: TermId, outer: Option<ContextId>, bound_to: Option<Name>) {
        nesting::descend(|| self.term_here(id, outer, bound_to));
    }

    fn term_here(&mut self, id: TermId, outer: Option<ContextId>, bound_to: Option<Name>) {
        let (term, span) = (&self.terms[id], self.terms.span(id));
        let (op, operands) = match *term {
            Term::Literal(ref literal) => (push(literal, id), Vec::new()),
            Term::Name(name) => (Op::Load(name), Vec::new()),
            Term::Function(ref function) => (self.closure(id, function, bound_to), Vec::new()),
            Term::Unary(operator, _) => (Op::Unary(operator), term.children()),
            Term::Binary(operator @ (Binary::AndAlso | Binary::OrElse), left, right) => {
                let context = self.operands(id, &[left], outer);
                let shortcut = self.emit(Op::Halt, span, context);
                self.term(right, Some(context), None);
                let context = self.context(Pending::Term(id), 2, outer);
                self.emit(Op::Binary(operator), span, context);
                self.code.ops[shortcut] = Op::Shortcut { operator, end: self.here() };
                return;
            }
            Term::Binary(operator, ..) => (Op::Binary(operator), term.children()),
            Term::Call { ref arguments, .. } => {
                (Op::Call { arguments: arguments.len() as u32 }, term.children())
            }
            Term::If { condition, then, otherwise } => {
                let context = self.operands(id, &[condition], outer);
                let branch = self.emit(Op::Halt, self.terms.span(condition), context);
                self.term(then, outer, None);
                let jump = self.emit(Op::Halt, span, context);
                self.code.ops[branch] = Op::Branch { otherwise: self.here() };
                self.term(otherwise, outer, None);
                self.code.ops[jump] = Op::Jump(self.here());
                return;
            }
            Term::Let(ref group, body) => {
                let heading = self.heading(group, span);
                self.enter(group, heading, outer);
                return self.body(body, Op::Leave, heading);
            }
        };
        let context = self.operands(id, &operands, outer);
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
        let mut functions = Vec::new();
        for (index, binding) in group.bindings.iter().enumerate() {
            match &self.terms[binding.value] {
                Term::Function(function) if group.recursive => {
                    functions.push(self.routine(binding.value, function, Some(binding.name)));
                }
                _ => {
                    let context = self.context(Pending::Block(shape), index, outer);
                    self.term(binding.value, Some(context), Some(binding.name));
                }
            }
        }
        let evaluated = group.bindings.len() - functions.len();
        if group.recursive {
            self.code.shapes[shape.0 as usize].kind = ShapeKind::Recursive(functions);
        }
        let context = self.context(Pending::Block(shape), evaluated, outer);
        self.emit(Op::Enter(shape), span, context);
    }

    fn closure(&mut self, id: TermId, function: &Function, bound_to: Option<Name>) -> Op {
        let routine = self.routine(id, function, function.own_name.or(bound_to));
        match (function.own_name, self.code.settings.scope) {
            (Some(own_name), Scope::Static) => {
                let span = self.terms.span(id);
                Op::CloseOverItself(self.shape(ShapeKind::Knot(routine), vec![own_name], span))
            }
            _ => Op::Close(routine),
        }
    }

    fn routine(&mut self, term: TermId, function: &Function, name: Option<Name>) -> ShapeId {
        if let Some(&shape) = self.routines.get(&(term, name)) {
            return shape;
        }
        // Under dynamic scope no environment travels with a function, so each call names it anew.
        let itself = function.own_name.filter(|_| self.code.settings.scope == Scope::Dynamic);
        let names = itself.into_iter().chain(function.parameters.iter().copied()).collect();
        let routine = Routine { entry: 0, arity: function.parameters.len() as u32, term, name };
        let shape = self.shape(ShapeKind::Function(routine), names, self.terms.span(term));
        self.bodies.push((shape, function.body));
        self.routines.insert((term, name), shape);
        shape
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
