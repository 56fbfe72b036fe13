//! Core terms compiled to instructions, with the shapes of the records that they make.

mod case;
mod compile;
pub mod library;
mod op;
mod prepare;
mod shape;
mod site;
mod variable;
mod wording;

use std::sync::Arc;

pub use case::{CaseRecord, CompiledCase, FlatPattern, Head, MOST_PARTS};
pub use op::{Address, ArgumentPlace, Call, Constant, Op};
pub use prepare::prepare;
pub use shape::{Delayed, Routine, Shape, ShapeId, ShapeKind, Surroundings};
pub use site::{
    CompiledPhrase, Context, ContextId, Handler, Judgement, Label, LabelId, Landing, Pending, Site,
};
pub use variable::{StackAddress, Sum, Variable};
pub use wording::BRIEF;

use crate::frames::settings::{Scope, Settings};
use crate::frames::term::program::{Program, Runnable};
use crate::frames::term::{Case, Features, Match, Primitive, Term, Terms};

/// One entry or a whole file of phrases, compiled under one choice of settings. It starts at address 0.
#[derive(Debug)]
pub struct Code {
    pub program: Arc<Program>,
    pub settings: Settings,
    pub entry: Runnable,
    pub ops: Vec<Op>,
    pub sites: Vec<Site>,
    pub contexts: Vec<Context>,
    pub judgements: Vec<Judgement>,
    pub shapes: Vec<Shape>,
    pub groups: Vec<Vec<ShapeId>>,
    pub handlers: Vec<Handler>,
    pub labels: Vec<Label>,
    pub cases: Vec<CompiledCase>,
    /// In the order in which they run. Empty unless the file is one run.
    pub phrases: Vec<CompiledPhrase>,
    /// For each name, whether a record that is not permanent has it. Empty unless arguments are macros.
    pub local_names: Vec<bool>,
    /// Whether any argument may be passed by need.
    pub has_needs: bool,
    /// Whether look-ups always follow the dynamic links, so that a central table can answer them.
    pub follows_the_stack: bool,
}

impl Code {
    pub fn features(&self) -> Features {
        self.terms().features
    }

    /// What the link that look-ups follow is called.
    pub fn link_name(&self) -> &'static str {
        match self.settings.scope {
            Scope::Static => "static",
            Scope::Dynamic if self.follows_the_stack => "dynamic",
            Scope::Dynamic => "access",
        }
    }

    /// A call and a halt that end the code, for running a function from outside the program.
    pub fn probe(&self) -> Address {
        self.ops.len() as Address - 2
    }

    /// Where the machine rests while it unwinds.
    pub fn unwinding(&self) -> Address {
        self.probe() - 1
    }

    pub fn terms(&self) -> &Terms {
        &self.program.terms
    }

    #[inline]
    pub fn shape(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0 as usize]
    }

    /// The shape must be a function's, as that of a closure always is.
    #[inline]
    pub fn routine(&self, id: ShapeId) -> Routine {
        *self.shape(id).routine().expect("closures are made of function shapes only")
    }

    pub fn is_function(&self, shape: ShapeId) -> bool {
        matches!(self.shape(shape).kind, ShapeKind::Function(_))
    }

    pub fn is_memoised(&self, shape: ShapeId) -> bool {
        matches!(self.shape(shape).kind, ShapeKind::Function(routine) if routine.is_memoised)
    }

    /// The slots of a function's parameters.
    pub fn parameters(&self, function: ShapeId) -> std::ops::Range<usize> {
        let first = usize::from(self.routine(function).binds_itself) + self.destinations(function);
        first..first + self.shape(function).modes.len()
    }

    /// How many of the first cells note where a parameter is to be copied back.
    pub fn destinations(&self, shape: ShapeId) -> usize {
        self.shape(shape).modes.iter().filter(|mode| mode.copies_back()).count()
    }

    /// As the program has it, with its `match`.
    pub fn written_case(&self, index: u32) -> Option<(&Match, &Case)> {
        let compiled = &self.cases[index as usize];
        let Term::Match(own) = &self.terms()[compiled.term] else { return None };
        Some((own, &own.cases[compiled.position]))
    }

    /// For each instruction, whether it is part of an argument that may be delayed.
    pub fn delayed_instructions(&self) -> Vec<bool> {
        let mut changes = vec![0; self.ops.len() + 1];
        for op in &self.ops {
            if let Op::Argument { thunk, .. } = *op
                && let Some(delayed) = self.shape(thunk).delayed()
            {
                changes[delayed.entry as usize] += 1;
                changes[delayed.end as usize] -= 1;
            }
        }
        let open = changes.into_iter().scan(0, |open, change: i32| {
            *open += change;
            Some(*open > 0)
        });
        open.collect()
    }

    /// Whether nothing but a few pops is left to run from here.
    pub fn is_ending(&self, address: Address) -> bool {
        self.ops[address as usize..].iter().take(8).find(|&&op| op != Op::Leave) == Some(&Op::Halt)
    }

    /// Whether it has such an operation of Block.
    pub fn has_primitive(&self, is_wanted: impl Fn(Primitive) -> bool) -> bool {
        self.ops.iter().any(|op| matches!(*op, Op::Primitive(own, _) if is_wanted(own)))
    }

    pub fn site(&self, address: Address) -> Site {
        self.sites[address as usize]
    }

    pub fn context(&self, id: ContextId) -> Context {
        self.contexts[id.0 as usize]
    }
}
