//! The loop of a sprint. It is one function, so that its state can stay in registers.

use std::hint::cold_path;

use super::{Frame, Kind, Lanes, MOST_VALUES, Word};
use crate::frames::code::{Address, Code, Coordinates};
use crate::frames::core::Update;
use crate::frames::machine::store::{RECORD_OVERHEAD_WORDS, Store};
use crate::frames::machine::{Slot, Value};
use crate::frames::quick::{MOST_CELLS, Quick};

/// The words that a frame takes beyond its values. A call's callee is a value that takes none.
const OVERHEAD: isize = RECORD_OVERHEAD_WORDS as isize;
/// With no more words than this, there is room for any one instruction.
const MOST_WORDS: isize = (MOST_VALUES - 2 * MOST_CELLS) as isize;

/// Both counted from the start of the sprint.
#[derive(Clone, Copy, Default)]
pub struct Peak {
    pub step: u64,
    pub words: u64,
}

/// What a sprint did, and where it stopped.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub next: Address,
    pub last: Address,
    /// The number of light values, and the position of the last light frame.
    pub height: usize,
    pub top: usize,
    pub steps: u64,
    pub records: u64,
    pub calls: u64,
    pub links: u64,
    pub most_calls: u32,
    pub most_frames: usize,
    /// The last step may be missing from it. Step 0 stands for none.
    pub peak: Peak,
}

enum Cell {
    Light(usize),
    Stored(Slot),
}

#[inline(always)]
fn locate(
    store: &Store,
    lanes: &mut Lanes,
    (top, base): (usize, usize),
    pair: Coordinates,
) -> Option<Cell> {
    if pair.links == 0 && top > 0 {
        return Some(Cell::Light(base + pair.slot as usize));
    }
    let Frame { light, outer: mut record, .. } = *lanes.frame(top);
    let Some(further) = pair.links.checked_sub(light) else {
        return Some(Cell::Light(
            (lanes.frame(top - pair.links as usize).base + pair.slot) as usize,
        ));
    };
    for _ in 0..further {
        record = store[record].outer?.record;
    }
    let is_there = !store[record].is_dangling() && pair.slot < store[record].declared;
    is_there.then_some(Cell::Stored(Slot { record, index: pair.slot }))
}

#[inline(always)]
fn load(
    store: &Store,
    lanes: &mut Lanes,
    (top, base): (usize, usize),
    pair: Coordinates,
) -> Option<Word> {
    match locate(store, lanes, (top, base), pair)? {
        Cell::Light(position) => Some(lanes.get(position)),
        Cell::Stored(slot) => Word::read(store, slot),
    }
}

/// Gives the value of the assignment. `None`, and no change, unless both values are plain.
#[inline(always)]
fn assign(
    store: &mut Store,
    lanes: &mut Lanes,
    [place, operand]: [Word; 2],
    update: Update,
) -> Option<Word> {
    let old = match place.kind {
        Kind::LightPlace => lanes.get(place.bits as usize),
        Kind::StoredPlace => Word::read(store, place.slot())?,
        _ => return None,
    };
    let new = match (update, old.as_plain()?, operand.as_plain()?) {
        (Update::Replace, _, new) => new,
        (Update::Combine(operator) | Update::CombineAfter(operator), old, operand) => {
            operator.on_words(old, operand).ok()?
        }
    };
    let written = Word::plain(new)?;
    match place.kind {
        Kind::LightPlace => lanes.set(place.bits as usize, written),
        _ => store.write(place.slot(), new),
    }
    Some(if matches!(update, Update::CombineAfter(_)) { old } else { written })
}

#[inline(always)]
fn element(store: &Store, [array, index]: [Word; 2], as_place: bool) -> Option<Word> {
    let array = ((array.kind, index.kind) == (Kind::Stored, Kind::Int))
        .then(|| store.cell(array.bits as usize))?;
    let &Value::Array(record) = array else { return None };
    let index = u32::try_from(index.bits)
        .ok()
        .filter(|&index| (index as usize) < store.cells(record).len())?;
    if as_place {
        Some(Word::place(Slot { record, index }))
    } else {
        Word::read(store, Slot { record, index })
    }
}

/// Takes up to `budget` steps from `start`. An instruction changes nothing until it is sure to succeed.
#[inline(never)]
pub fn run(code: &Code, store: &mut Store, lanes: &mut Lanes, start: Address, budget: u64) -> Run {
    let (quick, mut next, mut left) = (&code.quick[..], start as usize, budget);
    lanes.run = Run { steps: budget, ..Run::default() };
    // The number of values, the position of the top frame, and where its cells start.
    let (mut height, mut top, mut base): (usize, usize, usize) = (0, 0, 0);
    // The least height that, with the frames as they are, would be a new peak.
    let mut ceiling: isize = 0;

    macro_rules! stop {
        () => {{
            cold_path();
            break;
        }};
    }
    // Notes the space after `$ahead` more steps, with `$more` values than now.
    macro_rules! note {
        ($ahead:expr, $more:expr) => {
            if height as isize + $more >= ceiling {
                cold_path();
                let words = height as isize + $more + OVERHEAD * top as isize
                    - lanes.frame(top).calls as isize;
                if words > MOST_WORDS {
                    break;
                } else if lanes.run.steps - left + $ahead > 0 {
                    lanes.run.peak =
                        Peak { step: lanes.run.steps - left + $ahead, words: words as u64 };
                    ceiling = height as isize + $more + 1;
                }
            }
        };
    }
    // Starts an instruction of so many steps and operands. The step before it is now whole.
    macro_rules! begin {
        ($steps:expr) => {
            note!(0, 0);
            if left < $steps {
                stop!()
            }
        };
        ($steps:expr, $operands:expr) => {
            begin!($steps);
            if height < $operands {
                stop!()
            }
        };
    }
    // Ends an instruction whose last step was at `$last`.
    macro_rules! end {
        ($steps:expr, $last:expr, $next:expr) => {
            (left, lanes.run.last, next) = (left - $steps, $last as Address, $next as usize)
        };
    }
    // Ends an instruction of one step that puts a value in place of its operands.
    macro_rules! give {
        ($operands:expr, $word:expr) => {
            let Some(word) = $word else { stop!() };
            lanes.set(height - $operands, word);
            height = height - $operands + 1;
            end!(1, next, next + 1);
        };
    }
    macro_rules! integer {
        ($pair:expr) => {{
            let word = if $pair.links == 0 && top > 0 {
                lanes.get(base + $pair.slot as usize)
            } else {
                let Some(word) = load(store, lanes, (top, base), $pair) else { stop!() };
                word
            };
            if word.kind != Kind::Int {
                stop!()
            }
            word.bits
        }};
    }
    macro_rules! push_frame {
        ($shape:expr, $given:expr, $cells:expr, $light:expr, $outer:expr, $is_call:expr) => {
            let calls = lanes.frame(top).calls + u32::from($is_call);
            base = height - $given as usize;
            while height < base + $cells as usize {
                lanes.set(height, Word::UNIT);
                height += 1;
                // Too few for the set-up of a vector loop to pay.
                cold_path();
            }
            top += 1;
            *lanes.frame(top) = Frame {
                number: lanes.run.records,
                shape: $shape,
                return_point: next as Address,
                base: base as u32,
                end: height as u32,
                declared: $given,
                light: $light,
                outer: $outer,
                calls,
            };
            ceiling -= OVERHEAD - isize::from($is_call);
            lanes.run.records += 1;
            if top > lanes.run.most_frames || calls > lanes.run.most_calls {
                cold_path();
                (lanes.run.most_frames, lanes.run.most_calls) =
                    (lanes.run.most_frames.max(top), lanes.run.most_calls.max(calls));
            }
        };
    }
    macro_rules! pop_frame {
        ($is_call:expr) => {
            if top == 0 || height != lanes.frame(top).end as usize + 1 {
                stop!()
            }
            let result = lanes.get(height - 1);
            (height, top) = (base + 1 - usize::from($is_call), top - 1);
            base = lanes.frame(top).base as usize;
            lanes.set(height - 1, result);
            ceiling += OVERHEAD - isize::from($is_call);
        };
    }

    loop {
        // The commonest instructions are tried in the order in which a function tends to have them,
        // since a processor predicts these tests better than one jump that goes to all.
        let mut op = &quick[next];
        if let Quick::LoadAndBranch(pair, otherwise, ref interval) = *op {
            begin!(3);
            let number = integer!(pair);
            note!(1, 2);
            lanes.run.links += u64::from(pair.links);
            if interval.contains(number) {
                end!(3, next + 3, next + 4);
            } else {
                // A branch lets the processor run ahead, where a selection would make it wait.
                cold_path();
                end!(3, next + 3, otherwise);
            }
            op = &quick[next];
        }
        if let Quick::Load(pair) = *op {
            begin!(1);
            give!(0, load(store, lanes, (top, base), pair));
            lanes.run.links += u64::from(pair.links);
            op = &quick[next];
        }
        if let Quick::LoadAndAdd(pair, constant) = *op {
            begin!(2);
            let Some(sum) = integer!(pair).checked_add(constant) else { stop!() };
            note!(1, 2);
            lanes.set(height, Word::int(sum));
            lanes.run.links += u64::from(pair.links);
            height += 1;
            end!(2, next + 2, next + 3);
            op = &quick[next];
        }
        if let Quick::Call { arguments } = *op {
            begin!(1, arguments as usize + 1);
            let Word { kind: Kind::Stored, bits } = lanes.get(height - 1 - arguments as usize)
            else {
                stop!()
            };
            let &Value::Closure { function, environment: Some(link), .. } =
                store.cell(bits as usize)
            else {
                stop!()
            };
            let Some(callee) =
                code.callees[function.0 as usize].filter(|callee| callee.arity == arguments)
            else {
                stop!()
            };
            push_frame!(function, arguments, callee.cells, 1, link.record, true);
            lanes.run.calls += 1;
            end!(1, next, callee.entry);
            continue;
        }
        if let Quick::Add = *op {
            begin!(1, 2);
            let [Word { kind: Kind::Int, bits: a }, Word { kind: Kind::Int, bits: b }] =
                lanes.pair(height)
            else {
                stop!()
            };
            give!(2, a.checked_add(b).map(Word::int));
            op = &quick[next];
        }
        if let Quick::Return(address) = *op {
            next = address as usize;
            begin!(1);
            let return_point = lanes.frame(top).return_point;
            pop_frame!(true);
            end!(1, next, return_point + 1);
            continue;
        }
        match *op {
            Quick::LoadAndBranch(..)
            | Quick::Load(_)
            | Quick::LoadAndAdd(..)
            | Quick::Call { .. }
            | Quick::Add
            | Quick::Return(_) => {}
            Quick::Push(constant) if height < MOST_VALUES => {
                lanes.set(height, constant);
                (height, next) = (height + 1, next + 1);
            }
            Quick::Jump(target) => next = target as usize,
            Quick::Drop if height > 0 => (height, next) = (height - 1, next + 1),
            Quick::Slow | Quick::Push(_) | Quick::Drop => stop!(),
            Quick::Locate(pair) => {
                begin!(1);
                give!(
                    0,
                    locate(store, lanes, (top, base), pair).and_then(|cell| match cell {
                        Cell::Light(position) =>
                            Some(Word { kind: Kind::LightPlace, bits: position as i64 }),
                        Cell::Stored(slot) => Word::read(store, slot).map(|_| Word::place(slot)),
                    })
                );
                lanes.run.links += u64::from(pair.links);
            }
            Quick::Element { as_place } => {
                begin!(1, 2);
                give!(2, element(store, lanes.pair(height), as_place));
            }
            Quick::Assign(update) => {
                begin!(1, 2);
                give!(2, assign(store, lanes, lanes.pair(height), update));
            }
            Quick::Declare => {
                begin!(1, 1);
                let (declared, value) = (lanes.frame(top).declared, lanes.get(height - 1));
                if top == 0 || value.as_plain().is_none() {
                    stop!()
                }
                lanes.set(base + declared as usize, value);
                (lanes.frame(top).declared, height) = (declared + 1, height - 1);
                end!(1, next, next + 1);
            }
            Quick::Unary(operator) => {
                begin!(1, 1);
                give!(
                    1,
                    lanes
                        .get(height - 1)
                        .as_plain()
                        .and_then(|operand| Word::plain(operator.apply(operand).ok()?))
                );
            }
            Quick::Binary(operator) => {
                begin!(1, 2);
                let result = match lanes.pair(height) {
                    [Word { kind: Kind::Int, bits: a }, Word { kind: Kind::Int, bits: b }] => {
                        operator.on_words(Value::Int(a), Value::Int(b))
                    }
                    [Word { kind: Kind::Bool, bits: a }, Word { kind: Kind::Bool, bits: b }] => {
                        operator.on_words(Value::Bool(a != 0), Value::Bool(b != 0))
                    }
                    _ => stop!(),
                };
                give!(2, result.ok().and_then(Word::plain));
            }
            Quick::Branch { otherwise } => {
                begin!(1, 1);
                let Word { kind: Kind::Bool, bits } = lanes.get(height - 1) else { stop!() };
                height -= 1;
                if bits != 0 {
                    end!(1, next, next + 1);
                } else {
                    cold_path();
                    end!(1, next, otherwise);
                }
            }
            Quick::Shortcut { on, end } => {
                begin!(1, 1);
                let Word { kind: Kind::Bool, bits } = lanes.get(height - 1) else { stop!() };
                end!(1, next, if (bits != 0) == on { end as usize } else { next + 1 });
            }
            Quick::Enter { shape, given, cells } => {
                begin!(1, given as usize);
                let Frame { light, outer, .. } = *lanes.frame(top);
                push_frame!(shape, given, cells, light + 1, outer, false);
                end!(1, next, next + 1);
            }
            Quick::Leave => {
                begin!(1);
                pop_frame!(false);
                end!(1, next, next + 1);
            }
        }
    }
    Run { next: next as Address, height, top, steps: lanes.run.steps - left, ..lanes.run }
}
