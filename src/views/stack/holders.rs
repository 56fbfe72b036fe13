//! The space of each function, and the chain of references that keeps a retained record.

use std::collections::{BTreeMap, BTreeSet};

use super::card;
use crate::frames::code::{Code, ShapeId, ShapeKind};
use crate::frames::machine::{Keeper, Machine, RECORD_OVERHEAD_WORDS, Reach, Record, RecordId};
use crate::scene::{Key, Row, Table};
use crate::source::{counted, grouped, shortened};
use crate::timeline::Machine as _;
use crate::views::holders::{Holding, ranking};
use crate::views::stack::PanelId;

/// A longer chain shows so many links at each end.
const LINKS_AT_AN_END: usize = 3;

/// Keys that unfold a row count up from here.
pub const FIRST_KEY: u64 = 1 << 59;

/// The kinds of thing that a function holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Live,
    Retained,
    Memo,
    /// Data that this cell of this shape leads to.
    Variable {
        shape: u32,
        index: u32,
    },
    OtherData,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    things: u64,
    words: u64,
    /// Of those words.
    temporaries: u64,
    /// The number of the first record.
    example: Option<u64>,
}

struct Accounts<'a> {
    code: &'a Code,
    /// For each shape, the function that it is in, or the top level.
    functions: Vec<Option<ShapeId>>,
    sums: BTreeMap<(u32, Kind), Sum>,
    /// How many records of each shape there are, live and retained.
    records: BTreeMap<(u32, Kind), BTreeMap<u32, u64>>,
}

impl Accounts<'_> {
    fn function_around(&mut self, shape: ShapeId) -> ShapeId {
        let mut outer = shape;
        let function = loop {
            match (self.functions[outer.0 as usize], &self.code.shape(outer).kind) {
                (Some(known), _) | (_, &ShapeKind::RecFun(known)) => break known,
                (_, ShapeKind::Function(_) | ShapeKind::TopLevel) => break outer,
                _ => outer = self.code.shape(outer).parent.shape,
            }
        };
        *self.functions[shape.0 as usize].insert(function)
    }

    fn charge(&mut self, shape: ShapeId, kind: Kind, words: u64, record: Option<u64>) {
        let function = self.function_around(shape);
        let sum = self.sums.entry((function.0, kind)).or_default();
        *sum = Sum {
            things: sum.things + u64::from(shape != ShapeId::TOP_LEVEL),
            words: sum.words + words,
            example: sum.example.or(record),
            ..*sum
        };
    }

    fn charge_record(&mut self, record: &Record, kind: Kind, temporaries: u64) {
        let is_free = record.shape == ShapeId::TOP_LEVEL;
        self.charge(
            record.shape,
            kind,
            temporaries + if is_free { 0 } else { record.words() },
            Some(record.number),
        );
        let account = (self.function_around(record.shape).0, kind);
        self.sums.entry(account).or_default().temporaries += temporaries;
        if !is_free {
            *self.records.entry(account).or_default().entry(record.shape.0).or_default() += 1;
        }
    }

    /// Why the records of an account cost what they do.
    fn parts(&self, account: (u32, Kind)) -> Vec<(String, u64)> {
        let (sum, shapes) = (self.sums[&account], self.records.get(&account).into_iter().flatten());
        let times = |count: u64, each: u64| format!("{} × {each}", grouped(count));
        let fixed = format!(
            "2 links, return point, result's place: {}",
            times(sum.things, RECORD_OVERHEAD_WORDS)
        );
        let cells = shapes.map(|(&shape, &count)| {
            let names = &self.code.shape(ShapeId(shape)).names;
            let spelled = shortened(&self.code.terms().spellings(names, ", "), 40);
            (
                format!("cells for {spelled}: {}", times(count, names.len() as u64)),
                count * names.len() as u64,
            )
        });
        let parts = [(fixed, sum.things * RECORD_OVERHEAD_WORDS)].into_iter().chain(cells);
        parts
            .chain([("temporaries".to_owned(), sum.temporaries)])
            .filter(|&(_, words)| words > 0)
            .collect()
    }
}

fn holdings(machine: &Machine, reach: &Reach, unfolded: &BTreeSet<u64>) -> Vec<Holding> {
    let (code, store) = (machine.code(), &machine.store);
    let mut accounts = Accounts {
        code,
        functions: vec![None; code.shapes.len()],
        sums: BTreeMap::new(),
        records: BTreeMap::new(),
    };
    for (depth, &id) in machine.stack.records().iter().enumerate() {
        accounts.charge_record(&store[id], Kind::Live, machine.temporaries_at(depth).len() as u64);
    }
    for &id in &reach.retained {
        accounts.charge_record(&store[id], Kind::Retained, 0);
    }
    for entry in machine.memo.entries() {
        accounts.charge(
            entry.function,
            Kind::Memo,
            1 + machine.memo.arguments(entry).len() as u64,
            None,
        );
    }
    for &(owner, words) in &reach.data {
        let (shape, kind) = match owner {
            Keeper::Cell(slot) => {
                let shape = store[slot.record].shape;
                (shape, Kind::Variable { shape: shape.0, index: slot.index })
            }
            Keeper::Link(record) | Keeper::Temporary(record) => {
                (store[record].shape, Kind::OtherData)
            }
            Keeper::Memo(function) => (function, Kind::OtherData),
        };
        accounts.charge(shape, kind, words, owner.record().map(|record| store[record].number));
    }
    let holding = |(&account @ (function, kind), sum): (&(u32, Kind), &Sum)| {
        let row = 2 * u64::from(function) + u64::from(kind == Kind::Retained);
        let parts = || if unfolded.contains(&row) { accounts.parts(account) } else { Vec::new() };
        let details =
            accounts.records.contains_key(&account).then(|| (Key(FIRST_KEY + row), parts()));
        let function = ShapeId(function);
        let name = if code.is_function(function) {
            code.function_name(function)
        } else {
            "top level".to_owned()
        };
        let (what, shape) = match kind {
            Kind::Live if sum.things == 0 => ("temporaries".to_owned(), function),
            Kind::Live => (counted(sum.things, "live record"), function),
            Kind::Retained => (counted(sum.things, "retained record"), function),
            Kind::Memo => (counted(sum.things, "memoised call"), function),
            Kind::Variable { shape, index } => {
                let variable = code.shape(ShapeId(shape)).names[index as usize];
                (format!("data in {}", code.terms().spelling(variable)), ShapeId(shape))
            }
            Kind::OtherData => ("data with no name".to_owned(), function),
        };
        Holding {
            key: sum.example.map(Key),
            details,
            ..Holding::new(name, what, sum.words, code.span_of_shape(shape))
        }
    };
    let mut holdings: Vec<_> = accounts.sums.iter().map(holding).collect();
    let reached: u64 = holdings.iter().map(|holding| holding.amount).sum();
    holdings.push(Holding::new(
        "nobody",
        "cycles, soon released",
        machine.space().total().saturating_sub(reached),
        None,
    ));
    holdings
}

fn title(machine: &Machine, id: RecordId) -> String {
    if machine.store[id].is_heap() { "the store".to_owned() } else { card::title(machine, id) }
}

fn link(machine: &Machine, keeper: Keeper, kept: RecordId) -> Row {
    let from = match keeper {
        Keeper::Cell(slot) => {
            format!("{} in {}", machine.cell_name(slot), title(machine, slot.record))
        }
        Keeper::Link(record) => {
            format!("the {} link of {}", machine.code().link_name(), title(machine, record))
        }
        Keeper::Temporary(record) => format!("a temporary of {}", title(machine, record)),
        Keeper::Memo(function) => {
            format!("the memo table of {}", machine.code().function_name(function))
        }
    };
    let holder = keeper.record().map(|record| &machine.store[record]);
    Row {
        cells: vec![from, format!("→ {}", title(machine, kept))],
        span: holder.and_then(|record| machine.code().span_of_shape(record.shape)),
        ..Row::default()
    }
}

fn chain(machine: &Machine, reach: &Reach, kept: RecordId) -> Table {
    let last = |id: RecordId| Some((reach.keeper(id)?, id));
    let mut links: Vec<_> =
        std::iter::successors(last(kept), |(keeper, _)| last(keeper.record()?)).collect();
    links.reverse();
    let row = |&(keeper, kept): &_| link(machine, keeper, kept);
    let rows = match links.len().checked_sub(2 * LINKS_AT_AN_END) {
        Some(hidden @ 2..) => {
            let gap = Row {
                cells: vec![format!("… {} more links", grouped(hidden as u64)), String::new()],
                ..Row::default()
            };
            links[..LINKS_AT_AN_END]
                .iter()
                .map(row)
                .chain([gap])
                .chain(links[LINKS_AT_AN_END + hidden..].iter().map(row))
                .collect()
        }
        _ => links.iter().map(row).collect(),
    };
    let (title, caption) = (
        format!("What keeps {}", title(machine, kept)),
        "The shortest chain of references from the stack.".to_owned(),
    );
    Table { title, caption, rows, ..Table::new(PanelId::Keepers) }.headed(&["from", "to"])
}

/// The chain is that of the selected record, or else of the farthest one that is retained.
pub fn tables(machine: &Machine, selected: Option<u64>, unfolded: &BTreeSet<u64>) -> Vec<Table> {
    let reach = machine.reach();
    let chosen = reach.retained.iter().find(|&&id| Some(machine.store[id].number) == selected);
    let chain = chosen.or(reach.retained.last()).map(|&kept| chain(machine, &reach, kept));
    [ranking(holdings(machine, &reach, unfolded), "word")].into_iter().chain(chain).collect()
}
