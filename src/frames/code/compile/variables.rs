//! Working out, once, where each name's cell is. A look-up then counts the links that a walk
//! would follow, without walking them.

use std::collections::HashMap;

use crate::frames::code::{Code, Op, ShapeId, StackAddress, Surroundings, Variable};
use crate::frames::settings::{Access, Lifetime, Mode};
use crate::frames::term::Name;

/// A shape on the way from the top level to the one in hand.
struct Level {
    shape: ShapeId,
    /// How many of its names the next level sees.
    visible: u32,
    /// The level of the function that it is part of, or 0.
    function: usize,
}

#[derive(Default)]
struct Scopes {
    levels: Vec<Level>,
    /// For each name, the levels and slots that have it, the innermost last.
    cells: HashMap<Name, Vec<(usize, u32)>>,
}

impl Scopes {
    /// Leaves the levels that `shape` is not within, and enters it.
    fn enter(&mut self, code: &Code, shape: ShapeId) {
        let (own, Surroundings { shape: parent, visible }) =
            (code.shape(shape), code.shape(shape).parent);
        while let Some(left) = self.levels.pop_if(|level| level.shape != parent) {
            for name in &code.shape(left.shape).names {
                self.cells.entry(*name).or_default().pop();
            }
        }
        let (level, mut function) = (self.levels.len(), 0);
        if let Some(around) = self.levels.last_mut() {
            around.visible = visible;
            function = if own.routine().is_some() { level } else { around.function };
        }
        self.levels.push(Level { shape, visible: 0, function });
        (0..)
            .zip(&own.names)
            .for_each(|(slot, &name)| self.cells.entry(name).or_default().push((level, slot)));
    }

    fn variable(&self, code: &Code, name: Name, visible: u32) -> Option<Variable> {
        let (here, settings) = (self.levels.len() - 1, &code.settings);
        let is_visible = |&&(level, slot): &&(usize, u32)| {
            slot < if level == here { visible } else { self.levels[level].visible }
        };
        let &(level, slot) = self.cells.get(&name)?.iter().rfind(is_visible)?;
        let [home, current] = [level, here].map(|level| code.shape(self.levels[level].shape));
        let (links, cell) = ((here - level) as u32, (home.offset + slot) as i32);
        // Every scope and binding finds a function's own names alike.
        let on_stack = if level >= self.levels[here].function {
            StackAddress::from_current(cell - current.offset as i32, -(links as i32))
        } else if !settings.is_lexical() {
            return None;
        } else if home.is_permanent && settings.lifetime == Lifetime::Retain {
            // On a plain stack, a link on the way there may dangle.
            StackAddress::from_bottom(cell, level as i32)
        } else {
            StackAddress::UNKNOWN
        };
        let parameter = home.routine().and_then(|_| {
            (slot as usize).checked_sub(code.parameters(self.levels[level].shape).start)
        });
        let mode = parameter.and_then(|position| home.modes.get(position));
        // Lifting moves a variable to the heap when it is first shared.
        let may_be_alias = mode.is_some_and(|mode| !mode.is_plain())
            || code.terms().aliases.contains(&name)
            || (settings.lift && code.features().has_assignment);
        Some(Variable {
            name,
            links,
            slot,
            is_resolved: true,
            on_stack,
            may_be_alias,
            is_delayed: mode.is_some_and(|&mode| mode.is_delayed() && mode != Mode::Macro),
        })
    }
}

pub fn resolve(code: &mut Code) {
    if code.settings.pass == Mode::Macro {
        code.local_names = vec![false; code.terms().name_count()];
        let locals =
            code.shapes.iter().filter(|shape| !shape.is_permanent).flat_map(|shape| &shape.names);
        locals.for_each(|name| code.local_names[name.index()] = true);
    }
    if code.settings.access == Access::Table {
        return;
    }
    let (mut children, mut uses) =
        (vec![Vec::new(); code.shapes.len()], vec![Vec::new(); code.shapes.len()]);
    for (id, shape) in (0..).zip(&code.shapes).skip(1) {
        children[shape.parent.shape.0 as usize].push(ShapeId(id));
    }
    // The text does not tell what the names of a macro's argument mean.
    let (is_delayed, has_macros) = (code.delayed_instructions(), code.settings.pass == Mode::Macro);
    for (address, site) in
        code.sites.iter().enumerate().filter(|(address, _)| !(has_macros && is_delayed[*address]))
    {
        uses[site.surroundings.shape.0 as usize]
            .extend(code.ops[address].variable().map(|own| (address, own.name)));
    }
    let (mut scopes, mut pending) = (Scopes::default(), vec![ShapeId::TOP_LEVEL]);
    while let Some(shape) = pending.pop() {
        scopes.enter(code, shape);
        for &(address, name) in &uses[shape.0 as usize] {
            if let Some(resolved) =
                scopes.variable(code, name, code.sites[address].surroundings.visible)
                && let Op::Load(variable) | Op::Locate(variable) = &mut code.ops[address]
            {
                *variable = resolved;
            }
        }
        pending.append(&mut children[shape.0 as usize]);
    }
}
