//! One step as a sentence that a lecturer could read aloud.

mod calls;
mod names;

use super::change::Event;
use crate::frames::code::{Pending, ShapeKind};
use crate::frames::core::{Binary, Name, Term};
use crate::frames::machine::{Machine, Record, RecordId, Slot, Value};
use crate::frames::settings::{Scope, spelled};
use crate::source::{counted, listed, shortened};

const MOST_BINDINGS: usize = 4;

pub fn tell(machine: &Machine, event: &Event, produced: Option<Value>) -> String {
    let teller = Teller { machine, scope: machine.code().settings.scope };
    let result = produced.map(|value| machine.brief(value)).unwrap_or_default();
    match event {
        Event::Start if machine.last_address().is_some() => {
            format!(
                "The argument for `{}` was no variable, so nothing is copied back.",
                teller.copied_parameter()
            )
        }
        Event::Start => format!(
            "Nothing has run yet. Scope is {}: a function sees the names of the place where it {}.",
            spelled(&teller.scope),
            if teller.scope == Scope::Static { "was written" } else { "is called" },
        ),
        Event::LookedUp { name, found } if teller.seeks_target() => {
            format!("First, the cell to assign. {}", teller.look_up(*name, *found))
        }
        Event::LookedUp { name, found } => teller.look_up(*name, *found),
        Event::Forced { name, .. } => teller.forced(*name),
        Event::Computed { operation } if *operation == result => {
            format!("Make the collection `{result}`.")
        }
        Event::Computed { operation } => format!("Compute `{operation}`, which gives `{result}`."),
        Event::Selected => format!("Find the cell of `{result}`."),
        Event::Branched { condition } => {
            format!("The condition is `{condition}`, so {}.", teller.branch(*condition))
        }
        Event::Shortcut { operator, decided } => format!(
            "The left side of `{}` is `{}`, so the right side {}.",
            operator.symbol(machine.code().terms().dialect),
            *decided == (*operator == Binary::OrElse),
            if *decided { "is skipped" } else { "decides" },
        ),
        Event::Closed => produced.map(|closure| teller.closure(closure)).unwrap_or_default(),
        Event::Entered { hidden } => teller.block(*hidden),
        Event::Declared { first, hidden } => teller.declaration(*first, *hidden),
        Event::Assigned { slot, name, old, new, copied_from } => {
            let change = if old == new {
                format!("`{name}`{} is set to `{new}` again", teller.home(*slot))
            } else {
                format!("`{name}`{} changes from `{old}` to `{new}`", teller.home(*slot))
            };
            match copied_from {
                Some(parameter) => format!("The parameter `{parameter}` is copied back: {change}."),
                None => change + ".",
            }
        }
        Event::Wrote => {
            let output = machine.output.tail(400);
            format!(
                "Write the line `{}`.",
                shortened(output.lines().last().unwrap_or_default(), 80)
            )
        }
        Event::Called { call, was_passed } => teller.call(call, *was_passed),
        Event::Replacing { call, old, phase } => teller.tail_call(call, *old, *phase),
        Event::Waits { call } => {
            format!("`{call}` has too few arguments: it gives a function that waits for the rest.")
        }
        Event::Recalled { call } => format!(
            "`{call}` is in the memo table: its value is `{result}`, and no record is pushed."
        ),
        Event::Popped { id, record, retained } => {
            teller.pop(record, retained.then_some(*id), produced)
        }
        Event::Halted(Value::Unit) if machine.code().is_block() => ending(machine),
        Event::Halted(value) => {
            format!(
                "The program ends with the value `{}`.",
                shortened(&machine.toplevel(*value), 120)
            )
        }
        Event::Failed { message, .. } => format!("The run fails: {message}."),
    }
}

/// A short output is worth repeating, since it is the answer to most exercises.
fn ending(machine: &Machine) -> String {
    const LONGEST: usize = 48;
    if !(1..=LONGEST).contains(&machine.output.length()) {
        return "The program ends.".to_owned();
    }
    let lines: Vec<_> = machine
        .output
        .tail(LONGEST)
        .lines()
        .map(|line| format!("`{}`", shortened(line, LONGEST)))
        .collect();
    format!("The program ends. It wrote {}.", lines.join(", then "))
}

/// What to add when a step has released records, of which those with `numbers` were on show.
pub fn release(count: u64, numbers: &[u64]) -> String {
    match (count, numbers) {
        (0, _) => String::new(),
        (1, [number]) => {
            format!(" Nothing needs the retained #{number} any more, so it is released.")
        }
        (count, _) => format!(" That releases {}.", counted(count, "retained record")),
    }
}

struct Teller<'a> {
    machine: &'a Machine,
    scope: Scope,
}

impl Teller<'_> {
    fn spelling(&self, name: Name) -> String {
        shortened(self.machine.code().terms().spelling(name), 30)
    }

    fn current(&self) -> &Record {
        &self.machine.store[self.machine.current()]
    }

    fn callee(&self, record: &Record) -> String {
        self.machine.code().called_as(record.shape, record.return_point)
    }

    fn place(&self, id: RecordId) -> String {
        match &self.machine.store[id] {
            Record { number: 0, .. } => "the top level".to_owned(),
            record if record.is_retained() => format!("the retained record #{}", record.number),
            record if record.is_dangling() => format!("the popped record #{}", record.number),
            record => format!("record #{}", record.number),
        }
    }

    /// Where a cell is, if it is in a record.
    fn home(&self, slot: Slot) -> String {
        let store = &self.machine.store;
        let is_in_record = store.is_live(slot.record) && !store[slot.record].is_heap();
        if is_in_record { format!(" in {}", self.place(slot.record)) } else { String::new() }
    }

    fn binding(&self, id: RecordId, index: usize) -> String {
        let (machine, names) =
            (self.machine, &self.machine.code().shape(self.machine.store[id].shape).names);
        let (name, value) = (self.spelling(names[index]), machine.store.cells(id)[index]);
        match value {
            Value::Closure { function, .. } => match machine.code().routine(function).name {
                Some(own) if own == names[index] => format!("the function `{name}`"),
                Some(own) => format!("`{name} = {}`", self.spelling(own)),
                None => format!("`{name} = {}`", machine.in_full(value, 30)),
            },
            Value::Reference(slot)
                if machine.store[slot.record].is_heap() && machine.cell_name(slot) == name =>
            {
                format!("`{name} = {}` (a shared cell)", machine.brief(machine.store.read(slot)))
            }
            Value::Reference(slot) => {
                format!("`{name}` (a reference to `{}`)", machine.cell_name(slot))
            }
            Value::Thunk { .. } => format!("`{name}` (a name for `{}`)", machine.brief(value)),
            _ => format!("`{name} = {}`", machine.brief(value)),
        }
    }

    fn bindings(&self, slots: std::ops::Range<usize>) -> String {
        match slots.len() {
            0 if self.machine.code().is_block() => "no parameters".to_owned(),
            0 => "no names".to_owned(),
            _ => listed(
                slots.map(|index| self.binding(self.machine.current(), index)),
                MOST_BINDINGS,
            ),
        }
    }

    /// Whether the last step was on the left side of an assignment.
    fn seeks_target(&self) -> bool {
        let code = self.machine.code();
        let outer = self
            .machine
            .last_address()
            .and_then(|address| code.context(code.site(address).context).outer);
        outer.map(|outer| code.context(outer)).is_some_and(|outer| {
            outer.evaluated == 0 && matches!(outer.pending, Pending::Term(id) if matches!(code.terms()[id], Term::Assign { .. }))
        })
    }

    fn branch(&self, condition: bool) -> &'static str {
        let code = self.machine.code();
        let pending = self
            .machine
            .last_address()
            .map(|address| code.context(code.site(address).context).pending);
        let term = match pending {
            Some(Pending::Term(id)) => Some(&code.terms()[id]),
            _ => None,
        };
        match (term, condition) {
            (Some(Term::While { .. }), true) => "the loop goes round",
            (Some(Term::While { .. }), false) => "the loop ends",
            (_, true) if code.is_block() => "take the first branch",
            (_, true) => "take the `then` branch",
            (Some(Term::If { otherwise, .. }), _)
                if code.terms()[*otherwise] == Term::Sequence(Vec::new()) =>
            {
                "skip the branch"
            }
            _ if code.is_block() => "take the second branch",
            _ => "take the `else` branch",
        }
    }

    fn closure(&self, closure: Value) -> String {
        let code = self.machine.in_full(closure, 44);
        let Value::Closure { environment: Some(environment), .. } = closure else {
            return format!(
                "`{code}` is a value, its code alone: under dynamic scope it remembers no record."
            );
        };
        let record = &self.machine.store[environment.record];
        if !matches!(self.machine.code().shape(record.shape).kind, ShapeKind::RecFun(_)) {
            let place = self.place(environment.record);
            return format!(
                "`{code}` becomes a closure: its code, and an arrow to {place}, where it is written."
            );
        }
        format!(
            "`RecFun` makes a closure whose arrow goes to a new record, #{}, which holds {} itself.",
            record.number,
            self.binding(environment.record, 0),
        )
    }
}
