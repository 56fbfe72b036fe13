//! Closures, calls and returns.

use super::survey::Wants;
use super::{Compiler, Position};
use crate::frames::code::{
    ArgumentPlace, Call, ContextId, Delayed, Op, Pending, Routine, ShapeId, ShapeKind, Surroundings,
};
use crate::frames::settings::{Mode, Scope};
use crate::frames::term::{Function, Group, Name, TermId};
use crate::source::Span;

impl Compiler<'_> {
    pub(super) fn closure(
        &mut self,
        id: TermId,
        function: &Function,
        bound_to: Option<Name>,
    ) -> Op {
        let (Some(own_name), Scope::Static) = (function.own_name, self.code.settings.scope) else {
            return Op::Close(self.routine(id, function, function.own_name.or(bound_to)));
        };
        let own_record = self.shape(ShapeKind::Block, vec![own_name], self.terms.span(id));
        let around =
            std::mem::replace(&mut self.here, Surroundings { shape: own_record, visible: 1 });
        self.shape_mut(own_record).kind =
            ShapeKind::RecFun(self.routine(id, function, Some(own_name)));
        self.here = around;
        Op::CloseOverItself(own_record)
    }

    pub(super) fn routines(&mut self, group: &Group) -> Vec<ShapeId> {
        let terms = self.terms;
        let functions = group.bindings.iter().filter_map(|binding| {
            Some(self.routine(
                binding.value,
                terms[binding.value].as_function()?,
                Some(binding.name),
            ))
        });
        functions.collect()
    }

    fn routine(&mut self, term: TermId, function: &Function, name: Option<Name>) -> ShapeId {
        // Under dynamic scope no environment travels with a function, so each call names it anew.
        let itself = function.own_name.filter(|_| self.code.settings.scope == Scope::Dynamic);
        let mut modes: Vec<_> = function.modes_or(self.code.settings.pass).collect();
        let parameters = || function.parameters.iter().copied().zip(modes.iter().copied());
        // The cells that note where to copy back come first, so that the parameters hide them.
        let destinations = parameters().filter(|(_, mode)| mode.copies_back());
        let (names, fixed): (Vec<_>, Vec<_>) = (itself.into_iter().map(|name| (name, true)))
            .chain(destinations.map(|(name, _)| (name, false)))
            .chain(parameters().map(|(name, mode)| (name, mode == Mode::Const)))
            .chain(self.terms.locals(function.body))
            .unzip();
        function.copied.iter().for_each(|&position| modes[position] = Mode::Copy);
        let routine = Routine {
            entry: 0,
            arity: modes.len() as u32,
            binds_itself: itself.is_some(),
            is_memoised: function.is_memoised,
            is_elaborate: itself.is_some()
                || modes.iter().any(|&mode| mode == Mode::Copy || mode.copies_back()),
            term,
            name,
        };
        let id = self.shape(ShapeKind::Function(routine), names, self.terms.span(term));
        let shape = self.shape_mut(id);
        (shape.fixed, shape.modes) = (fixed, modes);
        self.bodies.push_back((id, self.label_scope));
        id
    }

    pub(super) fn function_body(&mut self, shape: ShapeId) {
        let routine = Routine { entry: self.address(), ..self.code.routine(shape) };
        let Some(&Function { body, .. }) = self.terms[routine.term].as_function() else { return };
        self.shape_mut(shape).kind = ShapeKind::Function(routine);
        self.here = Surroundings { shape, visible: self.code.parameters(shape).end as u32 };
        self.function = Some(shape);
        self.term(body, Position { ends_record: true, ..self.result_position() });
        self.leave_function(self.terms.span(body));
    }

    /// Tail position, unless the function has work left once its result is known.
    fn result_position(&self) -> Position {
        let has_no_work_left = |shape| {
            !self.code.routine(shape).is_memoised
                && !self.code.shape(shape).modes.iter().any(|mode| mode.copies_back())
        };
        let is_tail = self.code.settings.tail_calls
            && !self.is_guarded
            && self.function.is_some_and(has_no_work_left);
        Position { is_tail, ..Position::default() }
    }

    pub(super) fn early_return(&mut self, value: TermId, span: Span) {
        self.term(value, self.result_position());
        let mut open = self.here.shape;
        while open != self.function.unwrap_or(ShapeId::TOP_LEVEL) {
            self.finish(Op::Leave, span);
            open = self.code.shape(open).parent.shape;
        }
        self.leave_function(span);
    }

    fn leave_function(&mut self, span: Span) {
        let Some(function) = self.function else { return self.finish(Op::Halt, span) };
        let (modes, parameters) =
            (&self.code.shape(function).modes, self.code.parameters(function));
        let copied = parameters.zip(modes).filter(|(_, mode)| mode.copies_back());
        let copies: Vec<_> = copied
            .zip(0..)
            .map(|((slot, _), destination)| Op::CopyBack { parameter: slot as u32, destination })
            .collect();
        let remember = self.code.routine(function).is_memoised.then_some(Op::Remember);
        for op in copies.into_iter().chain(remember).chain([Op::Return]) {
            self.finish(op, span);
        }
    }

    pub(super) fn call(
        &mut self,
        id: TermId,
        callee: TermId,
        arguments: &[TermId],
        position: Position,
    ) {
        let (wants, span) = (self.survey.wants_of(&self.terms[callee]), self.terms.span(id));
        // Its modes must be known before its arguments, and a name is the same before and after.
        let is_callee_first = wants.cells || self.terms[callee].as_name().is_some();
        let (count, mut earlier) = ((arguments.len() + 1, usize::from(is_callee_first)), 0);
        let context = self.each_operand(id, count, position.outer, |compiler, index, context| {
            let Some(index) = index.checked_sub(1) else {
                return compiler.term(callee, Position::within(context));
            };
            let mode = compiler.survey.mode_of(&compiler.terms[callee], index);
            compiler.argument(
                arguments[index],
                ArgumentPlace { index: index as u32, earlier },
                (wants, mode),
                context,
            );
            earlier += 1;
        });
        // Lifting makes a call of each mention of a function, with the span of that mention.
        let is_mention = self.code.settings.lift && self.terms.span(callee) == span;
        let expects_all_arguments = self.terms.features.has_statements && !is_mention;
        let call = Call {
            arguments: arguments.len() as u32,
            is_tail: position.is_tail,
            expects_all_arguments,
        };
        self.emit(Op::Call(call), span, context);
    }

    /// Its code is compiled once and serves every mode: a thunk jumps into it.
    fn argument(
        &mut self,
        argument: TermId,
        place: ArgumentPlace,
        (wants, mode): (Wants, Option<Mode>),
        mut context: ContextId,
    ) {
        let wants = mode.map_or(wants, |mode| Wants::of([mode].into_iter()));
        let (span, temporaries) = (self.terms.span(argument), self.temporaries(Some(context)));

        let delayed = Delayed { entry: self.address() + 1, end: 0, temporaries, argument };
        // Lessons know a function by the number of its shape, so an idle one is made all the same.
        let thunk = self
            .survey
            .anywhere
            .delays
            .then(|| self.shape(ShapeKind::Thunk(delayed), Vec::new(), span));
        let thunk = thunk.filter(|_| wants.delays);
        if let Some(thunk) = thunk {
            self.emit(Op::Argument { place, thunk }, span, context);
            context = self.context(Pending::Argument(thunk), 0, Some(context));
        }
        if wants.delays || (wants.cells && self.terms[argument].is_place()) {
            self.place_or_value(argument, context);
            // A variable's cell is all that a reference needs.
            if mode != Some(Mode::Reference) || self.survey.may_be_fixed(&self.terms[argument]) {
                self.finish(Op::Pass { place, thunk }, span);
            }
        } else {
            self.term(argument, Position::within(context));
        }
        if let Some(thunk) = thunk {
            self.shape_mut(thunk).kind =
                ShapeKind::Thunk(Delayed { end: self.address(), ..delayed });
        }
    }
}
