//! The space of each function, and of the blocks that each line has made.

use std::collections::{BTreeMap, BTreeSet};

use super::heap::{self, block_key};
use crate::frames::code::{Code, ShapeId, ShapeKind};
use crate::frames::machine::{
    BlockId, Fate, Keeper, Machine, RECORD_OVERHEAD_WORDS, Reach, Record,
};
use crate::scene::{Key, Table};
use crate::source::{Source, counted, grouped, shortened};
use crate::timeline::Machine as _;
use crate::views::holders::{Holding, ranking};

/// Keys that unfold a row count up from here.
pub const FIRST_KEY: u64 = 1 << 59;

/// Those of the rows for blocks, from this far beyond it.
const BLOCK_ROWS: u64 = 1 << 40;
const MOST_OWNERS: usize = 6;

/// The kinds of thing that a function holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Live,
    Retained,
    Memo,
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
                (_, ShapeKind::Function(_) | ShapeKind::TopLevel) => {
                    break self.code.shape(outer).extends.unwrap_or(outer);
                }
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

/// The variable, temporary or table that is nearest to some blocks.
fn owner(machine: &Machine, keeper: Keeper) -> String {
    match keeper {
        Keeper::Cell(cell) => format!("reached from {}", machine.cell_name(cell)),
        Keeper::Link(_) | Keeper::Temporary(_) => "reached from a temporary".to_owned(),
        Keeper::Static => "in a static variable".to_owned(),
        Keeper::Memo(function) => {
            format!("in the memo table of {}", machine.code().function_name(function))
        }
    }
}

/// A row for the blocks of each kind that each line has made.
fn heap_holdings(
    machine: &Machine,
    source: &Source,
    reach: &Reach,
    unfolded: &BTreeSet<u64>,
) -> Vec<Holding> {
    let (code, store) = (machine.code(), &machine.store);
    let mut by_instruction = BTreeMap::<_, Vec<&(BlockId, Keeper)>>::new();
    for own in reach.blocks.iter().filter(|own| store[own.0].fate != Fate::Freed) {
        by_instruction
            .entry((store[own.0].origin, heap::noun(machine, own.0)))
            .or_default()
            .push(own);
    }
    let mut by_line = BTreeMap::<_, Vec<_>>::new();
    for ((origin, noun), mut blocks) in by_instruction {
        by_line
            .entry((code.span_of_instruction(origin).map(|span| source.line(span)), noun))
            .or_default()
            .append(&mut blocks);
    }
    let holding = |line: Option<u32>, noun, blocks: Vec<&(BlockId, Keeper)>| {
        let (first, row) = (blocks[0].0, BLOCK_ROWS + u64::from(line.unwrap_or(0)));
        let mut owners = BTreeMap::<_, u64>::new();
        for run in blocks.chunk_by(|a, b| a.1 == b.1).filter(|_| unfolded.contains(&row)) {
            *owners.entry(owner(machine, run[0].1)).or_default() +=
                run.iter().map(|own| store[own.0].words()).sum::<u64>();
        }
        let mut parts: Vec<_> = owners.into_iter().collect();
        parts.sort_by_key(|&(_, words)| std::cmp::Reverse(words));
        parts.truncate(MOST_OWNERS);
        let (words, span) = (
            blocks.iter().map(|own| store[own.0].words()).sum(),
            code.span_of_instruction(store[first].origin),
        );
        Holding {
            key: Some(block_key(machine, first)),
            details: Some((Key(FIRST_KEY + row), parts)),
            ..Holding::new(
                heap::origin(machine, source, first),
                counted(blocks.len() as u64, noun),
                words,
                span,
            )
        }
    };
    by_line.into_iter().map(|((line, noun), blocks)| holding(line, noun, blocks)).collect()
}

fn holdings(
    machine: &Machine,
    source: &Source,
    reach: &Reach,
    unfolded: &BTreeSet<u64>,
) -> Vec<Holding> {
    let (code, store) = (machine.code(), &machine.store);
    let mut accounts = Accounts {
        code,
        functions: vec![None; code.shapes.len()],
        sums: BTreeMap::new(),
        records: BTreeMap::new(),
    };
    for (depth, &id) in machine.stack().records().iter().enumerate() {
        accounts.charge_record(
            &store[id],
            Kind::Live,
            machine.store.temporaries_at(depth).len() as u64,
        );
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
        let what = match kind {
            Kind::Live if sum.things == 0 => "temporaries".to_owned(),
            Kind::Live => counted(sum.things, "live record"),
            Kind::Retained => counted(sum.things, "retained record"),
            Kind::Memo => counted(sum.things, "memoised call"),
        };
        Holding {
            key: sum.example.map(Key),
            details,
            ..Holding::new(name, what, sum.words, code.span_of_shape(function))
        }
    };
    let mut holdings: Vec<_> = accounts.sums.iter().map(holding).collect();
    holdings.extend(heap_holdings(machine, source, reach, unfolded));
    holdings.extend(store.leaks().iter().map(|leak| {
        let span = code.site(leak.origin).span;
        Holding::new(
            format!("line {}", source.line(span)),
            counted(leak.blocks, "leaked block"),
            leak.words,
            Some(span),
        )
    }));
    let reached: u64 = holdings.iter().map(|holding| holding.amount).sum();
    holdings.push(Holding::new(
        "nobody",
        "cycles, soon released",
        machine.space().total().saturating_sub(reached),
        None,
    ));
    holdings
}

pub fn table(machine: &Machine, source: &Source, reach: &Reach, unfolded: &BTreeSet<u64>) -> Table {
    ranking(holdings(machine, source, reach, unfolded), "word")
}
