//! One step as a sentence that a lecturer could read aloud.

use super::change::{Change, Event};
use crate::frames::code::ShapeKind;
use crate::frames::core::{Binary, Name};
use crate::frames::machine::{Found, Machine, Record, RecordId, Value};
use crate::frames::settings::Scope;
use crate::scene::Prose;
use crate::source::{counted, grouped, listed, shortened};

/// How far down the stack to look for a binding that a look-up passed by.
const NEARBY_RECORDS: usize = 32;
const MOST_BINDINGS: usize = 4;

pub fn tell(machine: &Machine, change: &Change) -> Prose {
    let teller = Teller { machine, scope: machine.code().settings.scope };
    let produced = change.produced_value(machine);
    let result = produced.map(|value| machine.brief(value)).unwrap_or_default();
    let mut sentence = match &change.event {
        Event::Start => format!(
            "Nothing has run yet. Scope is {}: a function sees the names of the place where it {}.",
            teller.scope.name(),
            if teller.scope == Scope::Static { "was written" } else { "is called" },
        ),
        Event::LookedUp { name, found } => teller.look_up(*name, *found),
        Event::Computed { operation } => format!("Compute `{operation}`, which gives `{result}`."),
        Event::Branched { condition } => {
            let branch = if *condition { "then" } else { "else" };
            format!("The condition is `{condition}`, so take the `{branch}` branch.")
        }
        Event::Shortcut { operator, decided } => format!(
            "The left side of `{}` is `{}`, so the right side {}.",
            operator.symbol(),
            *decided == (*operator == Binary::OrElse),
            if *decided { "is skipped" } else { "decides" },
        ),
        Event::Closed => produced.map(|closure| teller.closure(closure)).unwrap_or_default(),
        Event::Entered { hidden } => teller.block(*hidden),
        Event::Called { call } => teller.call(call),
        Event::Waits { call } => {
            format!("`{call}` has too few arguments: it gives a function that waits for the rest.")
        }
        Event::Popped { record, retained, .. } => teller.pop(record, *retained, produced),
        Event::Halted(value) => {
            format!(
                "The program ends with the value `{}`.",
                shortened(&machine.toplevel(*value), 120)
            )
        }
        Event::Failed(message) => format!("The run fails: {message}."),
    };
    sentence += &match (change.released, &change.released_numbers[..]) {
        (0, _) => String::new(),
        (1, [number]) => {
            format!(" Nothing needs the retained #{number} any more, so it is released.")
        }
        (count, _) => format!(" That releases {}.", counted(count, "retained record")),
    };
    Prose(sentence)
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
            record => format!("record #{}", record.number),
        }
    }

    fn binding(&self, id: RecordId, index: usize) -> String {
        let names = &self.machine.code().shape(self.machine.store[id].shape).names;
        let (name, value) = (self.spelling(names[index]), self.machine.store.cells(id)[index]);
        let Value::Closure { function, .. } = value else {
            return format!("`{name} = {}`", self.machine.brief(value));
        };
        match self.machine.code().routine(function).name {
            Some(own) if own == names[index] => format!("the function `{name}`"),
            Some(own) => format!("`{name} = {}`", self.spelling(own)),
            None => format!("`{name} = {}`", self.machine.in_full(value, 30)),
        }
    }

    fn bindings(&self, id: RecordId) -> String {
        match self.machine.store.cells(id).len() {
            0 => "no names".to_owned(),
            count => listed((0..count).map(|index| self.binding(id, index)), MOST_BINDINGS),
        }
    }

    fn look_up(&self, name: Name, found: Found) -> String {
        let (spelling, link) = (self.spelling(name), self.scope.name());
        let here = match &self.machine.code().shape(self.current().shape).kind {
            ShapeKind::Function(_) => format!("`{}`'s record", self.callee(self.current())),
            _ => "the current record".to_owned(),
        };
        let Some(slot) = found.slot else {
            let elsewhere = self.passed_by(name, None);
            return format!(
                "`{spelling}` is not in {here}, nor in any along the {link} links, so its value is `Unbound`.{elsewhere}"
            );
        };
        let binding = self.binding(slot.record, slot.index as usize);
        let times = match found.links {
            0 => return format!("Look up `{spelling}` in {here} and find {binding}."),
            1 => "once".to_owned(),
            2 => "twice".to_owned(),
            many => format!("{} times", grouped(many)),
        };
        format!(
            "`{spelling}` is not in {here}: follow the {link} link {times} and find {binding} in {}.{}",
            self.place(slot.record),
            self.passed_by(name, Some(slot.record)),
        )
    }

    /// Points out a newer binding on the stack that the links did not lead to.
    fn passed_by(&self, name: Name, found: Option<RecordId>) -> String {
        let machine = self.machine;
        let nearby = machine.stack.records().iter().rev().take(NEARBY_RECORDS).copied();
        let mut newer = nearby.take_while(|&id| {
            found.is_none_or(|f| machine.store[id].number > machine.store[f].number)
        });
        let other = newer.find_map(|id| {
            let names = &machine.code().shape(machine.store[id].shape).names;
            Some((id, names.iter().rposition(|&bound| bound == name)?))
        });
        other.map_or_else(String::new, |(id, index)| {
            format!(
                " Record #{} has {}, but is not on that path.",
                machine.store[id].number,
                self.binding(id, index)
            )
        })
    }

    fn closure(&self, closure: Value) -> String {
        let code = self.machine.in_full(closure, 44);
        let Value::Closure { environment: Some(environment), .. } = closure else {
            return format!(
                "`{code}` is a value, its code alone: under dynamic scope it remembers no record."
            );
        };
        if environment == self.machine.current() {
            let place = self.place(environment);
            return format!(
                "`{code}` becomes a closure: its code, and an arrow to {place}, where it is written."
            );
        }
        format!(
            "`RecFun` makes a closure whose arrow goes to a new record, #{}, which holds {} itself.",
            self.machine.store[environment].number,
            self.binding(environment, 0),
        )
    }

    fn block(&self, hidden: Option<RecordId>) -> String {
        let (number, bindings) = (self.current().number, self.bindings(self.machine.current()));
        let shape = self.machine.code().shape(self.current().shape);
        let keyword = if matches!(shape.kind, ShapeKind::Recursive(_)) { "let rec" } else { "let" };
        let remark = match (&shape.kind, hidden) {
            (ShapeKind::Recursive(_), _) if self.scope == Scope::Static => {
                format!(": the closure points back at #{number}, so it can find its own name")
            }
            (_, Some(hidden)) => {
                format!(
                    ", which hides the `{}` of {}",
                    self.spelling(shape.names[0]),
                    self.place(hidden)
                )
            }
            _ => String::new(),
        };
        format!("`{keyword}` pushes record #{number} with {bindings}{remark}.")
    }

    fn call(&self, call: &str) -> String {
        let record = self.current();
        let outer = record.outer.map(|outer| self.place(outer)).unwrap_or_default();
        let link = match self.scope {
            Scope::Static => format!("Its static link copies the closure's arrow, to {outer}"),
            Scope::Dynamic => format!("Its dynamic link goes to its caller, {outer}"),
        };
        let bindings = self.bindings(self.machine.current());
        let rest = if record.leftover_arguments > 0 {
            "; the other arguments wait for its result"
        } else {
            ""
        };
        format!("The call `{call}` pushes record #{} with {bindings}{rest}. {link}.", record.number)
    }

    fn pop(&self, record: &Record, retained: bool, result: Option<Value>) -> String {
        let code = self.machine.code();
        let shape = code.shape(record.shape);
        let value = match result {
            Some(closure @ Value::Closure { .. }) => {
                format!("the function `{}`", self.machine.in_full(closure, 30))
            }
            other => {
                format!("`{}`", other.map(|value| self.machine.brief(value)).unwrap_or_default())
            }
        };
        let ending = match shape.kind {
            ShapeKind::Function(_) => format!("`{}` returns {value}", self.callee(record)),
            _ => {
                let names = shortened(&code.terms().spellings(&shape.names, ", "), 30);
                format!("The block of `{names}` ends with {value}")
            }
        };
        let fate =
            if retained { " but retained, because that function still points to it" } else { "" };
        format!("{ending}: record #{} is popped{fate}.", record.number)
    }
}
