//! Upper-class terms to circuits.

use std::collections::BTreeMap;

use super::circuit::{
    Evaluation, Kind, Layer, Named, Node, NodeId, Port, StackShape, Wire, WireId,
};
use super::code::Body;
use super::embedding::Embedding;
use super::program::Referent;
use super::specialise::{At, Builder, Built};
use super::syntax::{BinderId, Side, Term, TermId};
use super::types::{Flow, Shape, Ty};
use super::typing::MOST_VARIABLES;
use crate::source::Span;
use crate::source::nesting::descend;

/// Where a term is being wired.
#[derive(Clone, Copy)]
struct Site {
    at: At,
    stack: StackShape,
    /// The nearest place in the file.
    place: Option<Span>,
}

/// The port at which a free variable is asked, waiting for its binder.
#[derive(Clone, Copy)]
struct Loose {
    node: NodeId,
    index: Ty,
    ty: Ty,
    stack: StackShape,
}

type Variables = BTreeMap<BinderId, Loose>;

/// A wired term: the node that answers for it, and its free variables.
struct Part {
    node: NodeId,
    ty: Ty,
    stack: StackShape,
    definition: Option<Named>,
    variables: Variables,
}

impl Builder<'_> {
    /// Wires a closed term to a terminal.
    pub fn wire_up(&mut self, at: At) -> Built<WireId> {
        let site = Site { at, stack: None, place: self.program.place(at.term) };
        let part = self.part(site, at.term)?;
        let terminal = self.node(site, Kind::Terminal);
        Ok(self.ask((terminal, Port::FIRST), &part))
    }

    fn node(&mut self, site: Site, kind: Kind) -> NodeId {
        self.circuit.graph.add_node(Node::new(kind, site.at, site.place))
    }

    fn wire(
        &mut self,
        asker: (NodeId, Port),
        answerer: (NodeId, Port),
        ty: Ty,
        index: Option<Ty>,
        stack: StackShape,
    ) -> WireId {
        let messages = Flow::BOTH.map(|flow| {
            let plain = self.types.messages(flow, ty);
            index.map_or(plain, |index| self.types.product(index, plain))
        });
        self.circuit.connect(Wire {
            ty,
            index,
            messages,
            ends: [answerer, asker],
            stack,
            definition: None,
        })
    }

    fn ask(&mut self, asker: (NodeId, Port), part: &Part) -> WireId {
        let wire = self.wire(asker, (part.node, Port::Out), part.ty, None, part.stack);
        self.circuit.graph[wire].definition = part.definition;
        wire
    }

    fn attach(&mut self, loose: Loose, answerer: (NodeId, Port)) {
        self.wire((loose.node, Port::VARIABLE), answerer, loose.ty, Some(loose.index), loose.stack);
    }

    fn pushed(&mut self, site: Site, ty: Ty, binder: Option<BinderId>) -> Site {
        let (height, bits) = self
            .circuit
            .stack(site.stack)
            .next()
            .map_or((0, 0), |top| (top.height + 1, top.most_bits));
        let most_bits = self.types[ty].bits.1.saturating_add(bits);
        self.circuit.layers.push(Layer {
            ty,
            binder,
            index_wire: None,
            term: site.at.term,
            place: site.place,
            below: site.stack,
            height,
            most_bits,
        });
        Site { stack: Some(self.circuit.layers.len() as u32 - 1), ..site }
    }

    /// Leads the variables of a box's inside out to `site`.
    fn exits(&mut self, site: Site, mut variables: Variables, held: Ty) -> Variables {
        for loose in variables.values_mut() {
            let node = self.node(site, Kind::Exit);
            self.attach(*loose, (node, Port::Out));
            *loose = Loose {
                node,
                index: self.types.product(held, loose.index),
                stack: site.stack,
                ..*loose
            };
        }
        variables
    }

    /// Wires `term` behind a door with this index, for `asker`.
    fn behind_door(
        &mut self,
        site: Site,
        asker: (NodeId, Port),
        term: TermId,
        index: Ty,
    ) -> Built<Variables> {
        let inside = self.pushed(site, index, None);
        let part = self.part(inside, term)?;
        let door = self.node(site, Kind::Door);
        let outer = self.wire(asker, (door, Port::Out), part.ty, Some(index), site.stack);
        if let Some(layer) = inside.stack {
            self.circuit.layers[layer as usize].index_wire = Some(outer);
        }
        self.ask((door, Port::FIRST), &part);
        Ok(self.exits(site, part.variables, index))
    }

    /// Attaches a variable that needs an index to a port that offers one.
    fn bind(
        &mut self,
        site: Site,
        loose: Option<Loose>,
        index: Ty,
        answerer: (NodeId, Port),
    ) -> Built<()> {
        let Some(mut loose) = loose else { return Ok(()) };
        if loose.index != index {
            let too_small = || {
                self.program.error(
                    site.at.term,
                    "an index stated for this term leaves too little space for its variable",
                )
            };
            let embedding =
                Embedding::find(&self.types, loose.index, index).ok_or_else(too_small)?;
            let node = self.node(site, Kind::Embed(embedding));
            self.attach(loose, (node, Port::Out));
            loose = Loose { node, index, ..loose };
        }
        self.attach(loose, answerer);
        Ok(())
    }

    fn evaluation(&mut self, site: Site, term: TermId, body: fn(At) -> Body) -> Evaluation {
        let (at, free) = (site.at.with(term), self.free_locals(term));
        let held =
            |binder| self.circuit.stack(site.stack).find(|layer| layer.binder == Some(binder));
        let reads: Vec<_> =
            free.iter().filter_map(|&binder| Some((binder, held(binder)?.height))).collect();
        Evaluation { routine: self.routine(body(at), free, None), at, reads }
    }

    fn joint_index(&mut self, site: Site, binder: BinderId) -> Ty {
        self.ground(site.at, self.program.joint_indexes[&(site.at.term, binder)])
    }

    fn part(&mut self, outer: Site, term: TermId) -> Built<Part> {
        self.within_limits()?;
        let term = self.program.syntax.bare(term);
        let site = Site {
            at: outer.at.with(term),
            place: self.program.place(term).or(outer.place),
            ..outer
        };
        let ty = self.type_of(site.at);
        if let Some(Referent::Global(id, arguments)) = self.program.referents.get(&term) {
            let at = self.body(site.at, *id, arguments);
            let part = descend(|| self.part(Site { at, ..site }, at.term))?;
            return Ok(Part {
                definition: Some(Named { id: *id, term, place: site.place }),
                ..part
            });
        }
        let (node, variables) = descend(|| self.construct(site, ty))?;
        if !variables.is_empty() {
            let first = variables.iter().take(MOST_VARIABLES);
            let indexes = first.map(|(&binder, loose)| (binder, loose.index));
            self.circuit.indexes.insert(site.at, indexes.collect());
        }
        Ok(Part { node, ty, stack: site.stack, definition: None, variables })
    }

    /// Wires a subterm to a port, and gives its free variables.
    fn child(&mut self, site: Site, asker: (NodeId, Port), term: TermId) -> Built<Variables> {
        let part = self.part(site, term)?;
        self.ask(asker, &part);
        Ok(part.variables)
    }

    fn construct(&mut self, site: Site, ty: Ty) -> Built<(NodeId, Variables)> {
        let program = self.program;
        let joined = |node, mut first: Variables, mut second: Variables| {
            first.append(&mut second);
            Ok((node, first))
        };
        match (&program.syntax[site.at.term].term, program.referents.get(&site.at.term)) {
            (_, Some(&Referent::Local(binder))) => {
                let node = self.node(site, Kind::Use(binder));
                Ok((node, [(binder, Loose { node, index: Ty::ONE, ty, stack: site.stack })].into()))
            }
            (&Term::Box(content), _) => {
                let kind = Kind::Constant(self.evaluation(site, content, Body::Term));
                Ok((self.node(site, kind), Variables::new()))
            }
            (&Term::Hack { function, .. }, _) => {
                let kind = Kind::Hack(self.evaluation(site, function, Body::Applied));
                Ok((self.node(site, kind), Variables::new()))
            }
            (&Term::Pair([left, right]), _) => {
                let node = self.node(site, Kind::Pair);
                joined(
                    node,
                    self.child(site, (node, Port::FIRST), left)?,
                    self.child(site, (node, Port::SECOND), right)?,
                )
            }
            (&Term::Fun { binder, body, .. }, _) => {
                let node = self.node(site, Kind::Fun(binder));
                let mut variables = self.child(site, (node, Port::FIRST), body)?;
                self.bind(
                    site,
                    variables.remove(&binder),
                    self.index_of(ty),
                    (node, Port::VARIABLE),
                )?;
                Ok((node, variables))
            }
            (&Term::Apply(function, argument), _) => {
                let (node, function_type) =
                    (self.node(site, Kind::Apply), self.type_of(site.at.with(function)));
                let outside = self.child(site, (node, Port::FIRST), function)?;
                joined(
                    node,
                    outside,
                    self.behind_door(
                        site,
                        (node, Port::SECOND),
                        argument,
                        self.index_of(function_type),
                    )?,
                )
            }
            (&Term::LetBox { binder, value, body }, _) => {
                let node = self.node(site, Kind::LetBox(binder));
                let outside = self.child(site, (node, Port::FIRST), value)?;
                let held = self.ground(site.at, program.binder_types[&binder]);
                let inner = self.pushed(site, held, Some(binder));
                let inside = self.child(inner, (node, Port::SECOND), body)?;
                joined(node, outside, self.exits(site, inside, held))
            }
            (
                &(Term::Copy { binders, value, body } | Term::LetPair { binders, value, body }),
                _,
            ) => {
                let is_copy = matches!(program.syntax[site.at.term].term, Term::Copy { .. });
                let node = self
                    .node(site, if is_copy { Kind::Copy(binders) } else { Kind::Unpair(binders) });
                let mut outside = self.child(site, (node, Port::SECOND), body)?;
                let loose = binders.map(|binder| outside.remove(&binder));
                let own = loose.map(|loose| loose.map_or(Ty::ONE, |loose| loose.index));
                let index = if is_copy {
                    self.types.sum(own[0], own[1])
                } else {
                    self.joint_index(site, binders[0])
                };
                for (position, side) in Side::BOTH.into_iter().enumerate() {
                    self.bind(
                        site,
                        loose[position],
                        if is_copy { own[position] } else { index },
                        (node, Port::Variable(side)),
                    )?;
                }
                joined(node, outside, self.behind_door(site, (node, Port::FIRST), value, index)?)
            }
            (&Term::Case { scrutinee, branches }, _) => self.case(site, scrutinee, branches),
            _ => unreachable!("checking lets no working-class term stand in the upper class"),
        }
    }

    fn index_of(&self, function: Ty) -> Ty {
        match self.types[function].shape {
            Shape::Lolli { index, .. } => index,
            other => unreachable!("checking leaves no {other:?} where a function is"),
        }
    }

    fn case(
        &mut self,
        site: Site,
        scrutinee: TermId,
        branches: [(BinderId, TermId); 2],
    ) -> Built<(NodeId, Variables)> {
        let condition = self.evaluation(site, scrutinee, Body::Term);
        let node = self.node(site, Kind::Case(condition.clone()));
        let mut outside = Variables::new();
        for (side, (binder, body)) in Side::BOTH.into_iter().zip(branches) {
            let held = self.ground(site.at, self.program.binder_types[&binder]);
            let inner = self.pushed(site, held, Some(binder));
            for (variable, loose) in self.child(inner, (node, Port::Part(side)), body)? {
                let index = self.joint_index(site, variable);
                let rejoined = *outside.entry(variable).or_insert_with(|| Loose {
                    node: self.node(site, Kind::Rejoin(condition.clone())),
                    index,
                    ty: loose.ty,
                    stack: site.stack,
                });
                self.bind(site, Some(loose), index, (rejoined.node, Port::Part(side)))?;
            }
        }
        Ok((node, outside))
    }
}
