//! The chain of references that keeps a retained record or a block alive.

use super::card;
use super::heap::{self, block_key};
use crate::frames::machine::{BlockId, Keeper, Machine, Object, Reach, Tag};
use crate::scene::{PanelId, Row, Table};
use crate::source::{Source, grouped};

/// A longer chain shows so many links at each end.
const LINKS_AT_AN_END: usize = 3;

struct Chain<'a> {
    machine: &'a Machine,
    source: &'a Source,
}

impl Chain<'_> {
    fn title(&self, object: Object) -> String {
        match object {
            Object::Record(id) => card::title(self.machine, id),
            Object::Block(id) => {
                format!(
                    "the {} from {}",
                    heap::noun(self.machine, id),
                    heap::origin(self.machine, self.source, id)
                )
            }
        }
    }

    fn link(&self, (keeper, kept): (Keeper, Object)) -> Row {
        let (machine, code) = (self.machine, self.machine.code());
        let from = match keeper {
            Keeper::Cell(cell) => {
                let part = match cell.object.block().map(|id| (machine.store[id].tag, cell.index)) {
                    None | Some((Tag::Cell(_) | Tag::Data { .. }, _)) => machine.cell_name(cell),
                    Some((Tag::Array { .. }, index)) => format!("element {index}"),
                    Some((Tag::Item { .. }, 0)) => "the element".to_owned(),
                    Some((Tag::Item { .. } | Tag::Text { .. }, _)) => "the rest".to_owned(),
                    Some((Tag::Partial, 0)) => "the function".to_owned(),
                    Some((Tag::Partial, _)) => "an argument".to_owned(),
                };
                format!("{part} in {}", self.title(cell.object))
            }
            Keeper::Link(record) => {
                format!("the {} link of {}", code.link_name(), self.title(record.into()))
            }
            Keeper::Temporary(record) => format!("a temporary of {}", self.title(record.into())),
            Keeper::Static => "the program, since the variable is static".to_owned(),
            Keeper::Memo(function) => format!("the memo table of {}", code.function_name(function)),
        };
        let span = keeper.object().and_then(|holder| match holder {
            Object::Record(id) => code.span_of_shape(machine.store[id].shape),
            Object::Block(id) => code.span_of_instruction(machine.store[id].origin),
        });
        Row { cells: vec![from, format!("→ {}", self.title(kept))], span, ..Row::default() }
    }

    fn table(&self, reach: &Reach, kept: Object) -> Table {
        let last = |object: Object| Some((reach.keeper(object)?, object));
        let mut links: Vec<_> =
            std::iter::successors(last(kept), |(keeper, _)| last(keeper.object()?)).collect();
        links.reverse();
        let hidden = links.len().saturating_sub(2 * LINKS_AT_AN_END);
        let is_cut = hidden > 1;
        if is_cut {
            links.drain(LINKS_AT_AN_END..LINKS_AT_AN_END + hidden);
        }
        let mut rows: Vec<_> = links.into_iter().map(|link| self.link(link)).collect();
        if is_cut {
            let cells = vec![format!("… {} more links", grouped(hidden as u64)), String::new()];
            rows.insert(LINKS_AT_AN_END, Row { cells, ..Row::default() });
        }
        let (title, caption) = (
            format!("What keeps {}", self.title(kept)),
            "The shortest chain of references from the stack.".to_owned(),
        );
        Table { title, caption, rows, ..Table::new(PanelId::Keepers) }.headed(&["from", "to"])
    }
}

/// For what is selected; or else for the largest block, or the farthest record that is retained.
pub fn table(
    machine: &Machine,
    source: &Source,
    reach: &Reach,
    selected: Option<u64>,
) -> Option<Table> {
    let (store, blocks) = (&machine.store, || reach.blocks.iter().map(|&(id, _)| id));
    let record =
        reach.retained.iter().find(|&&id| Some(store[id].number) == selected).map(|&id| id.into());
    let chosen = record.or_else(|| {
        blocks().find(|&id| Some(block_key(machine, id).0) == selected).map(Object::Block)
    });
    let usual = || {
        let (largest, farthest) = (
            blocks().filter(|&id| heap::has_box(machine, id)).max_by_key(|&id| store[id].words()),
            reach.retained.last(),
        );
        let outweighs = |&id: &BlockId| {
            farthest.is_none_or(|&record| store[id].words() > store[record].words())
        };
        largest.filter(outweighs).map(Object::Block).or(farthest.map(|&id| id.into()))
    };
    Some(Chain { machine, source }.table(reach, chosen.or_else(usual)?))
}
