//! Values as OCaml's toplevel writes them, to any depth and without recursion.

use std::collections::HashSet;

use super::{BlockId, Machine, Tag, Value};
use crate::frames::term::escapes::quoted;
use crate::frames::term::format::float_literal;
use crate::frames::term::{LayoutId, LayoutKind, Outline};

enum Job {
    Text(&'static str),
    /// With whether it is the argument of a constructor.
    Value(Value, Outline, bool),
    /// The cells of a block from this one on.
    Cells(BlockId, usize, Outline),
    /// What follows the first element of a list.
    Rest(Value, Outline),
    Leave(BlockId),
    Ascend,
}

struct Writer<'a> {
    machine: &'a Machine,
    /// Without one it writes for the picture, which hides nothing and has little room.
    phrase: Option<usize>,
    /// How many more levels of blocks are opened.
    levels: usize,
    out: String,
    jobs: Vec<Job>,
    /// The blocks around the value in hand that may be part of a cycle.
    around: HashSet<BlockId>,
}

fn arguments(outline: &Outline) -> &[Outline] {
    if let Outline::Data(arguments) = outline { arguments } else { &[] }
}

impl Writer<'_> {
    fn qualifier(&mut self, id: LayoutId) {
        let layout = self.machine.code.terms().layout(id);
        if self.phrase.is_some_and(|phrase| layout.open_from.is_none_or(|first| phrase < first)) {
            self.out += &layout.qualifier;
        }
    }

    fn bracket(&mut self, is_needed: bool) {
        if is_needed {
            self.out.push('(');
            self.jobs.push(Job::Text(")"));
        }
    }

    /// Tells whether it is met for the first time on the way here.
    fn enter(&mut self, id: BlockId) -> bool {
        if self.machine.store.is_inert(Value::Block(id)) {
            return true;
        }
        let is_new = self.around.insert(id);
        self.jobs.extend(is_new.then_some(Job::Leave(id)));
        self.out += if is_new { "" } else { "<cycle>" };
        is_new
    }

    fn value(&mut self, value: Value, outline: Outline, is_argument: bool) {
        let (machine, store) = (self.machine, &self.machine.store);
        let first_cell =
            |value: Value| value.block().and_then(|id| store.cells(id).first().copied());
        match (&outline, value) {
            (Outline::Abstract, _) => self.out += "<abstr>",
            _ if machine.is_function(value) && self.phrase.is_some() => self.out += "<fun>",
            (Outline::Bytes, Value::Block(id)) => {
                self.bracket(is_argument);
                let bytes: Vec<_> = store.cells(id).iter().filter_map(Value::character).collect();
                self.out += &format!("Bytes.of_string {}", quoted(&bytes));
            }
            (Outline::Lazy(inner), _) => match first_cell(value).filter(|&state| matches!(store.tag_of(state), Some(Tag::Data { layout, .. }) if machine.code.terms().layout(layout).name() == "Forced")).and_then(first_cell) {
                Some(forced) if value.block().is_some_and(|id| self.enter(id)) => {
                    self.bracket(is_argument);
                    self.out += "lazy ";
                    self.jobs.push(Job::Value(forced, (**inner).clone(), true));
                }
                Some(_) => {}
                None => self.out += "<lazy>",
            },
            (_, Value::Constructor(layout)) => {
                self.qualifier(layout);
                self.out += machine.code.terms().layout(layout).name();
            }
            (_, Value::Block(id)) if let Tag::Text { .. } = store[id].tag => self.out += &quoted(&store.text(id)),
            (_, Value::Block(id)) if store[id].tag.is_data() => {
if self.levels == 0 { self.out.push('…'); } else if self.enter(id) {
self.levels -= 1;
self.jobs.push(Job::Ascend);
                    self.block(id, outline, is_argument);
                }
            }
            _ => {
                let written = value.float().map_or_else(|| machine.brief(value), float_literal);
                self.bracket(is_argument && (written.starts_with('-') || written == "neg_infinity"));
                self.out += &written;
            }
        }
    }

    fn block(&mut self, id: BlockId, outline: Outline, is_argument: bool) {
        let (store, terms) = (&self.machine.store, self.machine.code.terms());
        let cells = store.cells(id);
        let [opening, closing] = match store[id].tag {
            Tag::Item { .. } => {
                self.out.push('[');
                let element = arguments(&outline).first().cloned().unwrap_or(Outline::Plain);
                return self.jobs.extend([
                    Job::Text("]"),
                    Job::Rest(cells[1], element.clone()),
                    Job::Value(cells[0], element, false),
                ]);
            }
            Tag::Data { layout: LayoutId::REFERENCE, .. } if self.phrase.is_none() => {
                self.bracket(is_argument);
                self.out += "ref ";
                return self.jobs.push(Job::Value(cells[0], Outline::Plain, true));
            }
            Tag::Data { layout, .. } => match &terms.layout(layout).kind {
                LayoutKind::Tuple => ["(", ")"],
                LayoutKind::Record { .. } => ["{", "}"],
                LayoutKind::Constructor { name, .. } | LayoutKind::Exception { name } => {
                    self.bracket(is_argument);
                    self.qualifier(layout);
                    self.out += name;
                    if cells.len() == 1 { [" ", ""] } else { [" (", ")"] }
                }
            },
            Tag::Array { .. } | Tag::Text { .. } | Tag::Partial | Tag::Cell(_) => ["[|", "|]"],
        };
        self.out += opening;
        self.jobs.extend([Job::Text(closing), Job::Cells(id, 0, outline)]);
    }

    fn cell(&mut self, id: BlockId, index: usize, outline: Outline) {
        let (store, given) = (&self.machine.store, arguments(&outline));
        let Some(&value) = store.cells(id).get(index) else { return };
        let layout = if let Tag::Data { layout, .. } = store[id].tag {
            Some((layout, self.machine.code.terms().layout(layout)))
        } else {
            None
        };
        let label = layout.and_then(|(id, layout)| Some((id, layout.labels().get(index)?)));
        self.out += if index == 0 {
            ""
        } else if layout.is_none() || label.is_some() {
            "; "
        } else {
            ", "
        };
        if let Some((layout, label)) = label {
            if index == 0 {
                self.qualifier(layout);
            }
            self.out += &format!("{label} = ");
        }
        let own = match layout {
            _ if self.phrase.is_none() => None,
            None => given.first().cloned(),
            Some((LayoutId::TUPLE, _)) => given.get(index).cloned(),
            Some((_, layout)) => layout.fields.get(index).map(|field| field.given(given)),
        };
        let is_argument = layout.is_some() && label.is_none() && store.cells(id).len() == 1;
        self.jobs.extend([
            Job::Cells(id, index + 1, outline.clone()),
            Job::Value(value, own.unwrap_or(Outline::Plain), is_argument),
        ]);
    }

    fn rest(&mut self, list: Value, element: Outline) {
        let Some((id, &[first, rest])) = list.block().zip(self.machine.store.item(&list)) else {
            return;
        };
        self.out += "; ";
        if self.enter(id) {
            self.jobs.extend([Job::Rest(rest, element.clone()), Job::Value(first, element, false)]);
        }
    }
}

impl Machine {
    /// In about `most` characters. Inner blocks give way before outer ones do, as in `Node (…, 4, …)`.
    pub(super) fn sketch(&self, value: Value, most: usize) -> String {
        let with = |levels| self.written_as_ocaml(value, None, 4 * most, levels);
        let is_list = self.store.item(&value).is_some();
        // The start of a long list tells more than a row of `…` does.
        let attempts =
            [usize::MAX, 4, 3, 2, 1].into_iter().take(if is_list { 4 } else { 5 }).map(with);
        let mut last = String::new();
        for attempt in attempts {
            if attempt.chars().count() <= most {
                return attempt;
            }
            last = attempt;
        }
        last
    }

    /// As the toplevel would after a phrase, given with the outline of the value's type. It stops
    /// once it is longer than `most` bytes.
    pub fn as_ocaml(&self, value: Value, typing: (usize, &Outline), most: usize) -> String {
        self.written_as_ocaml(value, Some(typing), most, usize::MAX)
    }

    fn written_as_ocaml(
        &self,
        value: Value,
        typing: Option<(usize, &Outline)>,
        most: usize,
        levels: usize,
    ) -> String {
        let first =
            Job::Value(value, typing.map_or(Outline::Plain, |(_, outline)| outline.clone()), false);
        let mut writer = Writer {
            machine: self,
            phrase: typing.map(|(phrase, _)| phrase),
            levels,
            out: String::new(),
            jobs: vec![first],
            around: HashSet::new(),
        };
        while let Some(job) = writer.jobs.pop() {
            match job {
                _ if writer.out.len() > most => return writer.out + "…",
                Job::Text(text) => writer.out += text,
                Job::Value(value, outline, is_argument) => {
                    writer.value(value, outline, is_argument)
                }
                Job::Cells(id, index, outline) => writer.cell(id, index, outline),
                Job::Rest(list, element) => writer.rest(list, element),
                Job::Ascend => writer.levels += 1,
                Job::Leave(id) => _ = writer.around.remove(&id),
            }
        }
        writer.out
    }
}
