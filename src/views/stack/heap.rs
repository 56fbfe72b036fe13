//! What there is to show of the heap: the blocks that the records on show lead to.
//!
//! Strings and partial applications stand in their cells, so they have no box.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::card::{Arrow, Describer, Target};
use crate::frames::code::Op;
use crate::frames::machine::{BlockId, Fate, Location, Machine, Object, Tag, Value};
use crate::frames::term::{LayoutId, LayoutKind, Memory, Primitive};
use crate::scene::Key;
use crate::source::{Source, Span};

/// Keys of blocks count up from here, by their numbers.
pub const FIRST_KEY: u64 = 1 << 58;
const MOST_BLOCKS: usize = 160;
/// Of one block: the cells that may be shown, the blocks under those, and the cells that are
/// searched for one that leads to something which the step is about.
const MOST_CELLS: usize = 24;
const MOST_CHILDREN: usize = 6;
const MOST_SEARCHED: usize = 4096;
/// Of one collection.
const MOST_ITEMS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// With its first index, and the name of one that the program has allocated.
    Array { first: i64, name: Option<String> },
    /// With the length of the collection from here on, and the next item that has a box, if any.
    Item { length: u32, next: Option<Key> },
    /// The cell of the variable with this name.
    Cell(String),
    /// A tuple, a record or a constructor: what stands under it, and under each cell.
    Data { name: String, labels: Vec<String> },
    /// A constructor of a recursive type, with all but its branches as text. Its cells are those.
    TreeNode(String),
}

#[derive(Clone, Debug)]
pub struct BlockCell {
    pub index: u32,
    pub text: String,
    pub arrow: Option<Arrow>,
    pub is_touched: bool,
    /// Whether the step is about it, or about the block that it leads to.
    pub is_needed: bool,
}

#[derive(Clone, Debug)]
pub struct BlockCard {
    pub key: Key,
    pub form: Form,
    /// An item's rest is not among them.
    pub cells: Vec<BlockCell>,
    pub cell_count: usize,
    pub span: Option<Span>,
    pub hint: String,
}

#[derive(Debug, Default)]
pub struct HeapDiagram {
    /// By their keys.
    pub blocks: BTreeMap<u64, BlockCard>,
    /// Those that the step is about.
    pub needed: Vec<Key>,
    /// Those that are shown though nothing may point to them: static cells and leaks.
    pub unheld: Vec<Key>,
}

pub fn block_key(machine: &Machine, id: BlockId) -> Key {
    Key(FIRST_KEY + u64::from(machine.store[id].number))
}

pub fn is_block_key(number: u64) -> bool {
    (FIRST_KEY..=FIRST_KEY + u64::from(u32::MAX)).contains(&number)
}

pub fn has_box(machine: &Machine, id: BlockId) -> bool {
    match machine.store[id].tag {
        Tag::Array { .. } | Tag::Item { .. } | Tag::Data { .. } | Tag::Cell(_) => true,
        Tag::Text { .. } | Tag::Partial => false,
    }
}

/// The block with a box that a value leads to.
pub fn boxed_target(machine: &Machine, value: Value) -> Option<BlockId> {
    value.target()?.block().filter(|&id| has_box(machine, id))
}

/// Whether a block is the cell of a `static` variable.
pub fn is_static(machine: &Machine, id: BlockId) -> bool {
    matches!(
        machine.code().ops[machine.store[id].origin as usize],
        Op::Primitive(Primitive::Memory(Memory::Static(..)), _)
    )
}

/// For a block that is no longer in use.
pub fn fate(machine: &Machine, id: BlockId) -> Option<&'static str> {
    match machine.store[id].fate {
        Fate::Freed => Some("freed"),
        Fate::Leaked => Some("leaked"),
        Fate::Held | Fate::Collected | Fate::Allocated => None,
    }
}

/// Whether its box has no place for each cell.
pub fn is_one_piece(machine: &Machine, id: BlockId) -> bool {
    let is_node = matches!(machine.store[id].tag, Tag::Data { layout, .. } if !machine.code().terms().layout(layout).branches.is_empty());
    is_node || fate(machine, id).is_some()
}

/// With the number by which pointers lead to it.
fn named(mut form: Form, number: &str) -> Form {
    if let Form::TreeNode(text) = &mut form {
        *text = format!("{number}: {text}");
    } else if let Form::Data { labels, .. } = &mut form {
        labels.iter_mut().take(1).for_each(|first| *first = format!("{number}.{first}"));
    }
    form
}

/// What one such block is called.
pub fn noun(machine: &Machine, id: BlockId) -> &'static str {
    match machine.store[id].tag {
        Tag::Item { .. } if machine.code().features().has_data_types => "list cell",
        Tag::Data { layout: LayoutId::REFERENCE, .. } => "reference",
        Tag::Data { layout, .. } => match machine.code().terms().layout(layout).kind {
            LayoutKind::Tuple => "tuple",
            LayoutKind::Constructor { .. } => "constructor block",
            LayoutKind::Exception { .. } => "exception",
            LayoutKind::Record { .. } if machine.code().features().has_statements => "structure",
            LayoutKind::Record { .. } => "record value",
        },
        Tag::Array { .. } => "array",
        Tag::Item { .. } => "collection item",
        Tag::Text { .. } => "string",
        Tag::Partial => "partial application",
        Tag::Cell(_) if is_static(machine, id) => "static cell",
        Tag::Cell(_) => "shared cell",
    }
}

impl Describer<'_> {
    /// `held` are the values of the records on show, the most important first.
    pub fn heap(&self, held: impl Iterator<Item = Value>) -> HeapDiagram {
        let (machine, change) = (self.machine, self.change);
        let about = change
            .named
            .iter()
            .copied()
            .chain(change.cell.map(|cell| cell.object))
            .filter_map(Object::block);
        let needed: Vec<_> =
            about.filter(|&id| machine.store.is_live(id) && has_box(machine, id)).collect();
        let roots: Vec<_> = needed
            .iter()
            .copied()
            .chain(held.filter_map(|value| boxed_target(machine, value)))
            .take(MOST_BLOCKS / 2)
            .collect();
        let unheld: Vec<_> = machine
            .store
            .statics()
            .take(MOST_CHILDREN)
            .chain(machine.store.newest_leaks())
            .collect();
        let roots = [roots, unheld.clone()].concat();
        let (mut blocks, mut pending) =
            (BTreeMap::new(), roots.iter().map(|&id| (id, 1)).collect::<VecDeque<_>>());
        while let Some((id, nth_item)) = pending.pop_front().filter(|_| blocks.len() < MOST_BLOCKS)
        {
            if blocks.contains_key(&block_key(machine, id).0) {
                continue;
            }
            let mut card = self.block(id, &needed);
            let child = |cell: &BlockCell| {
                boxed_target(machine, machine.store.cells(id)[cell.index as usize])
            };
            pending.extend(
                card.cells.iter().filter_map(child).take(MOST_CHILDREN).map(|child| (child, 1)),
            );
            if let Form::Item { next, .. } = &mut card.form {
                let rest = |&item: &BlockId| machine.store.cells(item)[1].block();
                let mut later = std::iter::successors(rest(&id), rest).take(MOST_SEARCHED);
                let shown = later.find(|item| nth_item < MOST_ITEMS || roots.contains(item));
                pending.extend(shown.map(|item| (item, nth_item + 1)));
                *next = shown.map(|item| block_key(machine, item));
            }
            blocks.insert(card.key.0, card);
        }
        let keys = |all: &[BlockId]| all.iter().map(|&id| block_key(machine, id)).collect();
        HeapDiagram { blocks, needed: keys(&needed), unheld: keys(&unheld) }
    }

    fn block(&self, id: BlockId, needed: &[BlockId]) -> BlockCard {
        let (machine, block, values) =
            (self.machine, &self.machine.store[id], self.machine.store.cells(id));
        let (form, cell_count) = match block.tag {
            _ if let Some(fate) = fate(machine, id) => {
                (Form::TreeNode(format!("{} {fate}", machine.array_name(id))), 0)
            }
            Tag::Data { layout, .. } if machine.store.serial(id).is_some() => {
                (named(self.data_form(layout, values), &machine.array_name(id)), values.len())
            }
            Tag::Item { length } => (Form::Item { length, next: None }, 1),
            Tag::Cell(name) => (
                Form::Cell(format!(
                    "{}{}",
                    if is_static(machine, id) { "static " } else { "" },
                    machine.code().terms().spelling(name)
                )),
                1,
            ),
            Tag::Data { layout, .. } => (self.data_form(layout, values), values.len()),
            Tag::Array { .. } | Tag::Text { .. } | Tag::Partial => (
                Form::Array {
                    first: block.tag.first_index(),
                    name: machine.store.serial(id).map(|_| machine.array_name(id)),
                },
                values.len(),
            ),
        };
        let is_cell = |&index: &usize| match block.tag {
            _ if cell_count == 0 => false,
            Tag::Data { layout, .. } if matches!(form, Form::TreeNode(_)) => {
                machine.code().terms().layout(layout).branches.get(index) == Some(&true)
            }
            Tag::Array { .. }
            | Tag::Item { .. }
            | Tag::Data { .. }
            | Tag::Text { .. }
            | Tag::Partial
            | Tag::Cell(_) => index < cell_count,
        };
        let touched = self
            .change
            .cell
            .filter(|cell| cell.object == id.into() && cell_count > 0)
            .map(|cell| cell.index as usize);
        let leads_on =
            |&index: &usize| values[index].block().is_some_and(|inner| needed.contains(&inner));
        let wanted: Vec<_> = touched
            .into_iter()
            .chain((0..cell_count.min(MOST_SEARCHED)).filter(leads_on).take(2))
            .collect();
        let around = wanted
            .iter()
            .flat_map(|&index| index.saturating_sub(MOST_CELLS / 2)..index + MOST_CELLS / 2);
        let indexes: BTreeSet<_> = (0..MOST_CELLS).chain(around).filter(is_cell).collect();
        let cell = |index: usize| BlockCell {
            index: index as u32,
            text: machine.brief(values[index]),
            arrow: self.arrow(values[index], false),
            is_touched: touched == Some(index),
            is_needed: wanted.contains(&index),
        };
        BlockCard {
            key: block_key(machine, id),
            form,
            cells: indexes.into_iter().map(cell).collect(),
            cell_count,
            span: machine.code().span_of_instruction(block.origin),
            hint: format!(
                "{} from {}: {}",
                noun(machine, id),
                origin(machine, self.source, id),
                machine.in_full(Value::Block(id), 200)
            ),
        }
    }

    fn data_form(&self, id: LayoutId, values: &[Value]) -> Form {
        let layout = self.machine.code().terms().layout(id);
        if id == LayoutId::REFERENCE {
            return Form::Data { name: "ref".to_owned(), labels: Vec::new() };
        }
        if layout.branches.is_empty() {
            return Form::Data { name: layout.name().to_owned(), labels: layout.labels().to_vec() };
        }
        let parts = values.iter().zip(&layout.branches).filter(|(_, is_branch)| !**is_branch);
        let parts: Vec<_> =
            parts.take(MOST_CHILDREN).map(|(&value, _)| self.machine.brief(value)).collect();
        let name = if layout.is_only_block && !parts.is_empty() { "" } else { layout.name() };
        Form::TreeNode(format!("{name} {}", parts.join(", ")).trim().to_owned())
    }

    /// To the record or the box that a value points to.
    pub fn arrow(&self, value: Value, is_lit: bool) -> Option<Arrow> {
        let cell = if let Value::Reference(Location { index, .. })
        | Value::Pointer(Location { index, .. }) = value
        {
            Some(index)
        } else {
            None
        };
        let to = match value.target()? {
            Object::Record(id) => Target::of(self.machine, id),
            Object::Block(id) => Target {
                number: block_key(self.machine, boxed_target(self.machine, Value::Block(id))?).0,
                depth: None,
            },
        };
        Some(Arrow { to, cell, is_lit })
    }
}

/// `line 4`, or the library.
pub fn origin(machine: &Machine, source: &Source, id: BlockId) -> String {
    let span = machine.code().span_of_instruction(machine.store[id].origin);
    span.map_or("the library".to_owned(), |span| format!("line {}", source.line(span)))
}
