//! The light stack of a sprint.

use super::run::Stretch;
use super::word::{Kind, Word};
use crate::frames::code::{Address, Code, ShapeId};
use crate::frames::machine::store::Store;
use crate::frames::machine::{RecordId, Slot, Value};

pub const MOST_VALUES: usize = 1024;
/// A frame takes at least four words, and a sprint stops short of `MOST_VALUES` words.
const MOST_FRAMES: usize = MOST_VALUES / 4;
const TARGETS: usize = 8;

/// A stored record, with what a look-up needs of it. A sprint changes none of this.
#[derive(Clone, Copy, Debug)]
pub struct Outer {
    pub record: RecordId,
    pub first_cell: u32,
    pub readable: u32,
}

/// What the frames of all calls of one closure start with.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub shape: ShapeId,
    pub cells: u32,
    pub declared: u32,
    /// How many light frames its static chain starts with, and the stored record after those.
    pub light: u32,
    pub outer: Outer,
}

/// A record on the light stack. Its cells are the values from `base` on, and before those of a call
/// lies its callee.
#[derive(Clone, Copy, Debug)]
pub struct LightRecord {
    pub number: u64,
    pub return_point: Address,
    pub base: u32,
    pub layout: Layout,
}

/// How to call the closure in the stored cell at `position`.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    position: usize,
    pub entry: Address,
    pub layout: Layout,
}

/// The closures that this sprint has lately called. It changes no cell that has one.
pub struct Targets([Target; TARGETS]);

/// The first frame stands for the stored record in which the sprint began. Kinds and bits are kept
/// apart, since a processor is slow to read as one what it wrote in two parts.
#[repr(C)]
pub struct LightStack {
    pub frames: [LightRecord; MOST_FRAMES],
    kinds: [Kind; MOST_VALUES],
    bits: [i64; MOST_VALUES],
    pub targets: Targets,
    /// The counts that need no register.
    pub run: Stretch,
}

impl Outer {
    #[inline]
    pub fn of(store: &Store, record: RecordId) -> Self {
        let readable = if store[record].is_dangling() { 0 } else { store[record].declared };
        Self { record, first_cell: store.position(Slot { record, index: 0 }) as u32, readable }
    }
}

impl LightRecord {
    pub fn end(&self) -> usize {
        (self.base + self.layout.cells) as usize
    }
}

impl Targets {
    /// `None` unless a call only moves its arguments into a record.
    #[inline(always)]
    pub fn of(&mut self, code: &Code, store: &Store, position: usize) -> Option<&Target> {
        let known = &mut self.0[position % TARGETS];
        if known.position != position {
            std::hint::cold_path();
            let &Value::Closure { function: shape, environment: Some(link), .. } =
                store.cell(position)
            else {
                return None;
            };
            let (callee, outer) = (code.callees[shape.0 as usize]?, Outer::of(store, link.record));
            let layout =
                Layout { shape, cells: callee.cells, declared: callee.arity, light: 1, outer };
            *known = Target { position, entry: callee.entry, layout };
        }
        Some(known)
    }
}

impl LightStack {
    pub fn new(outer: Outer) -> Box<Self> {
        // With more cells than there are values, no instruction takes the first frame for one to pop.
        let (shape, cells) = (ShapeId::TOP_LEVEL, MOST_VALUES as u32);
        let layout = Layout { shape, cells, declared: 0, light: 0, outer };
        Box::new(Self {
            frames: [LightRecord { number: 0, return_point: 0, base: 0, layout }; MOST_FRAMES],
            kinds: [Kind::Unit; MOST_VALUES],
            bits: [0; MOST_VALUES],
            targets: Targets([Target { position: usize::MAX, entry: 0, layout }; TARGETS]),
            run: Stretch::default(),
        })
    }

    #[inline]
    pub fn start(&mut self, outer: Outer, next: Address) {
        (self.frames[0].layout.outer, self.run) = (outer, Stretch { next, ..Stretch::default() });
        self.targets.0.iter_mut().for_each(|target| target.position = usize::MAX);
    }

    // The remainders change no position. They spare the checks of bounds.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Word {
        Word { kind: self.kinds[position % MOST_VALUES], bits: self.bits[position % MOST_VALUES] }
    }

    /// The two values under this height.
    #[inline(always)]
    pub fn pair(&self, height: usize) -> [Word; 2] {
        [self.get(height - 2), self.get(height - 1)]
    }

    #[inline(always)]
    pub fn set(&mut self, position: usize, word: Word) {
        (self.kinds[position % MOST_VALUES], self.bits[position % MOST_VALUES]) =
            (word.kind, word.bits);
    }

    #[inline(always)]
    pub fn frame(&mut self, position: usize) -> &mut LightRecord {
        &mut self.frames[position % MOST_FRAMES]
    }
}
