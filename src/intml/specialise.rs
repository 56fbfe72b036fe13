//! One entry made ready to run: every use of a definition gets types without variables.

use std::collections::HashMap;
use std::sync::Arc;

use super::bound;
use super::circuit::{Circuit, Executable, Root, RootId};
use super::code::{Code, RoutineId};
use super::program::{DefinitionId, Program};
use super::quick::Quick;
use super::syntax::{BinderId, TermId};
use super::types::{Ty, Types};
use super::unify::Substitution;
use crate::source::{Diagnostic, grouped};

const MOST_NODES: usize = 200_000;
const MOST_INSTRUCTIONS: usize = 2_000_000;
const MOST_TYPE_WORK: u64 = 6_000_000;

pub type Built<T> = Result<T, Diagnostic>;

/// A definition at particular types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InstanceId(pub u32);

/// A term within an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct At {
    pub instance: InstanceId,
    pub term: TermId,
}

impl At {
    pub fn with(self, term: TermId) -> Self {
        Self { term, ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Instances {
    substitutions: Vec<Substitution>,
    known: HashMap<(DefinitionId, Vec<Ty>), InstanceId>,
}

impl Instances {
    pub fn ground(&mut self, types: &mut Types, instance: InstanceId, ty: Ty) -> Ty {
        types.ground(ty, &mut self.substitutions[instance.0 as usize])
    }

    /// The body of a definition, as it is used with `arguments` from within `user`.
    pub fn body(
        &mut self,
        program: &Program,
        types: &mut Types,
        user: Option<InstanceId>,
        id: DefinitionId,
        arguments: &[Ty],
    ) -> At {
        let definition = &program.definitions[id.0];
        let mut ground = |&ty: &Ty| match user {
            Some(user) => self.ground(types, user, ty),
            None => types.ground(ty, &mut Substitution::new()),
        };
        let arguments: Vec<_> = arguments.iter().map(&mut ground).collect();
        let instance = *self.known.entry((id, arguments)).or_insert_with_key(|(_, arguments)| {
            let variables = definition.scheme.iter().flat_map(|scheme| &scheme.variables);
            self.substitutions.push(variables.copied().zip(arguments.iter().copied()).collect());
            InstanceId(self.substitutions.len() as u32 - 1)
        });
        At { instance, term: definition.term }
    }
}

/// Builds circuits and working-class code, each of which can hold the other.
pub struct Builder<'a> {
    pub program: &'a Program,
    pub types: Types,
    pub instances: Instances,
    pub circuit: Circuit,
    pub code: Code,
    /// By the body and the number of arguments taken at once.
    pub routines: HashMap<(At, usize), RoutineId>,
    pub roots: HashMap<At, RootId>,
    pub free_locals: HashMap<TermId, Vec<BinderId>>,
    /// The routines whose code is still to be written.
    pub unwritten: Vec<RoutineId>,
    entry: TermId,
}

impl Builder<'_> {
    pub fn ground(&mut self, at: At, ty: Ty) -> Ty {
        self.instances.ground(&mut self.types, at.instance, ty)
    }

    pub fn type_of(&mut self, at: At) -> Ty {
        self.ground(at, self.program.term_types[&at.term])
    }

    pub fn body(&mut self, user: At, definition: DefinitionId, arguments: &[Ty]) -> At {
        self.instances.body(
            self.program,
            &mut self.types,
            Some(user.instance),
            definition,
            arguments,
        )
    }

    pub fn within_limits(&self) -> Built<()> {
        let (what, limit) = if self.circuit.graph.node_count() > MOST_NODES {
            ("nodes in a circuit", MOST_NODES as u64)
        } else if self.code.instructions.len() + self.code.routines.len() > MOST_INSTRUCTIONS {
            ("working-class instructions", MOST_INSTRUCTIONS as u64)
        } else if self.types.work > MOST_TYPE_WORK {
            ("steps in working out types", MOST_TYPE_WORK)
        } else {
            return Ok(());
        };
        let message = format!(
            "this is too large once its definitions are written out: it passes the limit of {} {what}",
            grouped(limit)
        );
        Err(self.program.error(self.entry, message))
    }

    pub fn root(&mut self, at: At) -> Built<RootId> {
        if let Some(&root) = self.roots.get(&at) {
            return Ok(root);
        }
        let wire = self.wire_up(at)?;
        self.circuit.roots.push(Root { wire, at });
        let root = RootId(self.circuit.roots.len() as u32 - 1);
        self.roots.insert(at, root);
        Ok(root)
    }
}

impl Executable {
    pub fn build(program: &Arc<Program>, entry: DefinitionId) -> Built<Self> {
        let definition = &program.definitions[entry.0];
        let scheme = definition.scheme.as_ref().map_err(Clone::clone)?;
        let mut builder = Builder {
            program,
            types: program.types.clone(),
            instances: Instances::default(),
            circuit: Circuit::default(),
            code: Code::default(),
            routines: HashMap::new(),
            roots: HashMap::new(),
            free_locals: HashMap::new(),
            unwritten: Vec::new(),
            entry: definition.term,
        };
        builder.types.work = 0;
        let at = builder.instances.body(
            program,
            &mut builder.types,
            None,
            entry,
            &scheme.closed_arguments,
        );
        let result = builder.main(at, definition)?;
        builder.write_routines()?;
        let Builder { types, instances, circuit, code, .. } = builder;
        Ok(Self {
            program: Arc::clone(program),
            entry,
            at,
            result,
            quick: Quick::all(&code, &types),
            widest: bound::widest(&circuit, &code, &types),
            types,
            instances,
            circuit,
            code,
        })
    }
}
