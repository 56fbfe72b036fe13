//! The loop of a sprint. It is one function, so that its state can stay in registers.

use std::hint::{black_box, cold_path};

use super::cells::{Cell, assign, element, load, locate};
use super::light_stack::{Layout, LightRecord, LightStack, MOST_VALUES};
use super::word::{Kind, Word};
use crate::frames::code::{Address, Code};
use crate::frames::machine::Value;
use crate::frames::machine::store::{RECORD_OVERHEAD_WORDS, Store};
use crate::frames::quick::{MOST_CELLS, Quick};

/// The words that a frame takes beyond its values. A call's callee is a value that takes none.
const OVERHEAD: usize = RECORD_OVERHEAD_WORDS as usize;
/// With no more words than this, there is room for any one instruction.
const MOST_WORDS: usize = MOST_VALUES - 2 * MOST_CELLS;

/// The step is counted from the start of the leg, and the words from that of the sprint.
#[derive(Clone, Copy, Default)]
pub struct Peak {
    pub step: u64,
    pub words: u64,
}

/// What a sprint did, and where it stopped.
#[derive(Clone, Copy, Default)]
pub struct Stretch {
    pub next: Address,
    /// The number of light values, and the position of the last light frame.
    pub height: usize,
    pub top: usize,
    /// The light frames that are not of calls.
    pub blocks: usize,
    /// The steps that the leg may take.
    pub budget: u64,
    pub records: u64,
    pub calls: u64,
    pub links: u64,
    pub most_calls: usize,
    pub most_frames: usize,
    /// The last step may be missing from it. Step 0 stands for none.
    pub peak: Peak,
}

/// Runs a leg of up to `budget` steps, and tells how many it took. An instruction changes nothing
/// until it is sure to succeed.
#[inline(never)]
pub fn run(code: &Code, store: &mut Store, light_stack: &mut LightStack, budget: u64) -> u64 {
    let (quick, mut next, mut left) = (&code.quick[..], light_stack.run.next as usize, budget);
    (light_stack.run.budget, light_stack.run.peak) = (budget, Peak::default());
    // The number of values, the position of the top frame, and where its cells start.
    let (mut height, mut top) = (light_stack.run.height, light_stack.run.top);
    let mut base = light_stack.frame(top).base as usize;
    // The least height that, with the frames as they are, would be a new peak.
    let mut ceiling = isize::MIN / 2;

    macro_rules! stop {
        () => {{
            cold_path();
            break;
        }};
    }
    // Starts an instruction of so many operands. The step before it is now whole, so its space counts.
    macro_rules! begin {
        () => {
            if height as isize >= ceiling {
                cold_path();
                let words = height + OVERHEAD * top - (top - light_stack.run.blocks);
                if words > MOST_WORDS {
                    break;
                } else if left < light_stack.run.budget {
                    light_stack.run.peak =
                        Peak { step: light_stack.run.budget - left, words: words as u64 };
                    ceiling = height as isize + 1;
                }
            }
            if left == 0 {
                stop!()
            }
        };
        ($operands:expr) => {
            begin!();
            if height < $operands {
                stop!()
            }
        };
    }
    macro_rules! end {
        ($steps:expr, $next:expr) => {
            (left, next) = (left - $steps, $next as usize)
        };
    }
    // Ends an instruction of one step that puts a value in place of its operands.
    macro_rules! give {
        ($operands:expr, $word:expr) => {
            let Some(word) = $word else { stop!() };
            light_stack.set(height - $operands, word);
            height = height - $operands + 1;
            end!(1, next + 1);
        };
    }
    macro_rules! look_up {
        ($pair:expr) => {
            give!(0, load(store, light_stack, (top, base), $pair));
            light_stack.run.links += u64::from($pair.links);
        };
    }
    // Where a peak or the end of the leg is inside it, only its look-up is done. The rest follows as
    // plain instructions.
    macro_rules! begin_joined {
        ($steps:expr, $pair:expr) => {
            if height as isize + 2 >= ceiling || left < $steps {
                cold_path();
                begin!();
                look_up!($pair);
                continue;
            }
        };
    }
    macro_rules! integer {
        ($pair:expr) => {{
            let word = if $pair.links == 0 && top > 0 {
                light_stack.get(base + $pair.slot as usize)
            } else {
                let Some(word) = load(store, light_stack, (top, base), $pair) else { stop!() };
                word
            };
            if word.kind != Kind::Int {
                stop!()
            }
            word.bits
        }};
    }
    macro_rules! push_frame {
        ($layout:expr, $is_call:expr) => {
            let layout: Layout = $layout;
            base = height - layout.declared as usize;
            while height < base + layout.cells as usize {
                light_stack.set(height, Word::UNIT);
                height += 1;
                // Too few for the set-up of a vector loop to pay.
                cold_path();
            }
            top += 1;
            *light_stack.frame(top) = LightRecord {
                number: light_stack.run.records,
                return_point: next as Address,
                base: base as u32,
                layout,
            };
            light_stack.run.blocks += usize::from(!$is_call);
            let calls = top - light_stack.run.blocks;
            ceiling -= OVERHEAD as isize - isize::from($is_call);
            light_stack.run.records += 1;
            if top > light_stack.run.most_frames {
                cold_path();
                light_stack.run.most_frames = top;
            }
            if $is_call && calls > light_stack.run.most_calls {
                cold_path();
                light_stack.run.most_calls = calls;
            }
        };
    }
    macro_rules! pop_frame {
        ($is_call:expr) => {
            if height != base + light_stack.frame(top).layout.cells as usize + 1 {
                stop!()
            }
            let result = light_stack.get(height - 1);
            (height, top) = (base + 1 - usize::from($is_call), top - 1);
            base = light_stack.frame(top).base as usize;
            light_stack.set(height - 1, result);
            ceiling += OVERHEAD as isize - isize::from($is_call);
            light_stack.run.blocks -= usize::from(!$is_call);
        };
    }

    loop {
        // The commonest instructions are tried in the order in which a function tends to have them,
        // since a processor predicts these tests better than one jump that goes to all.
        let mut op = &quick[next];
        if let Quick::LoadAndBranch(pair, otherwise, ref interval) = *op {
            begin_joined!(3, pair);
            let number = integer!(pair);
            light_stack.run.links += u64::from(pair.links);
            if interval.contains(number) {
                end!(3, next + 4);
            } else {
                // A branch lets the processor run ahead, where a selection would make it wait.
                black_box(());
                end!(3, otherwise);
            }
            op = &quick[next];
        }
        if let Quick::Load(pair) = *op {
            begin!();
            look_up!(pair);
            op = &quick[next];
        }
        if let Quick::LoadAndAdd(pair, constant) = *op {
            begin_joined!(2, pair);
            let Some(sum) = integer!(pair).checked_add(constant) else { stop!() };
            light_stack.set(height, Word::int(sum));
            light_stack.run.links += u64::from(pair.links);
            height += 1;
            end!(2, next + 3);
            op = &quick[next];
        }
        if let Quick::Call { arguments } = *op {
            begin!(arguments as usize + 1);
            let Word { kind: Kind::Stored, bits } =
                light_stack.get(height - 1 - arguments as usize)
            else {
                stop!()
            };
            let Some(target) = light_stack
                .targets
                .of(code, store, bits as usize)
                .filter(|target| target.layout.declared == arguments)
            else {
                stop!()
            };
            let entry = target.entry;
            push_frame!(target.layout, true);
            light_stack.run.calls += 1;
            end!(1, entry);
            continue;
        }
        if let Quick::Add = *op {
            begin!(2);
            let [Word { kind: Kind::Int, bits: a }, Word { kind: Kind::Int, bits: b }] =
                light_stack.pair(height)
            else {
                stop!()
            };
            give!(2, a.checked_add(b).map(Word::int));
            op = &quick[next];
        }
        if let Quick::Return(address) = *op {
            next = address as usize;
            begin!();
            let return_point = light_stack.frame(top).return_point;
            pop_frame!(true);
            end!(1, return_point + 1);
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
                light_stack.set(height, constant);
                (height, next) = (height + 1, next + 1);
            }
            Quick::Jump(target) => next = target as usize,
            Quick::Drop if height > 0 => (height, next) = (height - 1, next + 1),
            Quick::Slow | Quick::Push(_) | Quick::Drop => stop!(),
            Quick::Locate(pair) => {
                begin!();
                give!(
                    0,
                    locate(store, light_stack, (top, base), pair).and_then(|cell| match cell {
                        Cell::Light(position) =>
                            Some(Word { kind: Kind::LightPlace, bits: position as i64 }),
                        Cell::Stored(slot, position) =>
                            Word::read_at(store, position).map(|_| Word::place(slot)),
                    })
                );
                light_stack.run.links += u64::from(pair.links);
            }
            Quick::Element { as_place } => {
                begin!(2);
                give!(2, element(store, light_stack.pair(height), as_place));
            }
            Quick::Assign(update) => {
                begin!(2);
                give!(2, assign(store, light_stack, light_stack.pair(height), update));
            }
            Quick::Declare => {
                begin!(1);
                let (declared, value) =
                    (light_stack.frame(top).layout.declared, light_stack.get(height - 1));
                if top == 0 || value.as_plain().is_none() {
                    stop!()
                }
                light_stack.set(base + declared as usize, value);
                (light_stack.frame(top).layout.declared, height) = (declared + 1, height - 1);
                end!(1, next + 1);
            }
            Quick::Unary(operator) => {
                begin!(1);
                give!(
                    1,
                    light_stack
                        .get(height - 1)
                        .as_plain()
                        .and_then(|operand| Word::plain(operator.apply(operand).ok()?))
                );
            }
            Quick::Binary(operator) => {
                begin!(2);
                let result = match light_stack.pair(height) {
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
                begin!(1);
                let Word { kind: Kind::Bool, bits } = light_stack.get(height - 1) else { stop!() };
                height -= 1;
                if bits != 0 {
                    end!(1, next + 1);
                } else {
                    black_box(());
                    end!(1, otherwise);
                }
            }
            Quick::Shortcut { on, end } => {
                begin!(1);
                let Word { kind: Kind::Bool, bits } = light_stack.get(height - 1) else { stop!() };
                end!(1, if (bits != 0) == on { end as usize } else { next + 1 });
            }
            Quick::Enter { shape, given, cells } => {
                begin!(given as usize);
                let Layout { light, outer, .. } = light_stack.frame(top).layout;
                push_frame!(
                    Layout { shape, cells, declared: given, light: light + 1, outer },
                    false
                );
                end!(1, next + 1);
            }
            Quick::Leave => {
                begin!();
                pop_frame!(false);
                end!(1, next + 1);
            }
        }
    }
    (light_stack.run.next, light_stack.run.height, light_stack.run.top) =
        (next as Address, height, top);
    light_stack.run.budget - left
}
