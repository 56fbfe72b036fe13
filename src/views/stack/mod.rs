//! The picture of the machine of activation records.

// A new kind of term, instruction or value must not slip into an old `_ =>`.
#![deny(clippy::wildcard_enum_match_arm)]

mod approximations;
mod call_tree;
mod card;
mod cases;
mod change;
mod derivation;
mod diagram;
mod display;
mod heap;
mod holders;
mod keepers;
mod layout;
mod paging;
mod panels;
mod sentence;
#[cfg(test)]
mod strategy_tests;
#[cfg(test)]
mod tests;
mod variations;
mod work;

use std::cell::{LazyCell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::sync::Arc;

use approximations::FixpointPanel;
use card::{Card, Describer};
use change::Change;
use diagram::StackDiagram;
use paging::Novelties;
use serde::Serialize;
pub use variations::{Answer, Conclusion, Variations, scope_and_binding};

use super::{Observation, View};
use crate::frames::code::prepare;
use crate::frames::code::{Address, Code, Op, ShapeId};
use crate::frames::machine::{Event, FileRun, Found, Machine, RecordId, Statistics, Status};
use crate::frames::passes::standalone::Standalone;
use crate::frames::settings::Settings;
use crate::frames::syntax::{block, ocaml};
use crate::frames::term::program::{Program, Runnable};
use crate::frames::term::{Memory, Name, Primitive};
use crate::scene::{Diagram, Key, LibraryCode, PanelId, Picture, SpaceScale, Story, Switch, Table};
use crate::source::{Diagnostic, Source, Span, counted, grouped};
use crate::timeline::{Fold, Inspection, Machine as _, Mark, Series, Subject};

/// So many steps are tried out, to learn whether a run ever sets a record aside or uses the heap.
const LOOK_AHEAD: u64 = 100_000;

/// What a click can change. Its key is one that no node has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Control {
    Calls,
    Derivation,
    Fixpoint,
    EarlierRound,
    LaterRound,
    NextFunction,
    Library,
    Variations,
}

impl Control {
    const ALL: [Self; 8] = [
        Self::Calls,
        Self::Derivation,
        Self::Fixpoint,
        Self::EarlierRound,
        Self::LaterRound,
        Self::NextFunction,
        Self::Library,
        Self::Variations,
    ];

    fn key(self) -> Key {
        Key((1 << 62) + self as u64)
    }

    fn switch(self, label: &'static str, is_on: bool) -> Switch {
        Switch { key: self.key(), label, is_on }
    }
}

pub type SecondOpinion = Box<dyn Fn(Option<&str>) -> Option<Diagnostic> + Send>;

enum Origin {
    /// As it was before the settings rewrote it.
    Entry(Arc<Program>, Runnable),
    Phrase(Arc<FileRun>, usize),
}

pub struct StackView {
    code: Arc<Code>,
    source: Arc<Source>,
    /// For each instruction; `None` for those of the library.
    lines: OnceCell<Vec<Option<u32>>>,
    origin: Origin,
    /// Tells of another answer than the run's, which it is given.
    pub second_opinion: Option<SecondOpinion>,
    /// Runs the program under other settings.
    pub variations: Option<LazyCell<Variations, Box<dyn FnOnce() -> Variations + Send>>>,
    shows_variations: bool,
    enters_library: bool,
    shows_calls: bool,
    shows_derivation: bool,
    fixpoint: Option<FixpointPanel>,
    /// The judgements, and the rows of holders, that are the other way from usual.
    judgements: BTreeSet<u64>,
    holders: BTreeSet<u64>,
    has_side_column: OnceCell<bool>,
    novelties: RefCell<Novelties>,
}

impl StackView {
    pub fn new(
        program: &Arc<Program>,
        entry: Runnable,
        settings: &Settings,
        source: Arc<Source>,
    ) -> Result<Self, Diagnostic> {
        let code = prepare(program, entry, settings)?;
        Ok(Self::of(code.into(), Origin::Entry(Arc::clone(program), entry), source))
    }

    pub fn of_phrase(run: &Arc<FileRun>, phrase: usize, source: Arc<Source>) -> Self {
        Self::of(Arc::clone(&run.code), Origin::Phrase(Arc::clone(run), phrase), source)
    }

    fn of(code: Arc<Code>, origin: Origin, source: Arc<Source>) -> Self {
        Self {
            lines: OnceCell::new(),
            shows_calls: !code.settings.memo.is_empty(),
            code,
            source,
            origin,
            second_opinion: None,
            variations: None,
            shows_variations: false,
            enters_library: false,
            shows_derivation: false,
            fixpoint: None,
            judgements: BTreeSet::new(),
            holders: BTreeSet::new(),
            has_side_column: OnceCell::new(),
            novelties: RefCell::default(),
        }
    }

    fn line_of(&self, address: Address) -> Option<u32> {
        let line = |address| Some(self.source.line(self.code.span_of_instruction(address)?));
        self.lines.get_or_init(|| (0..self.code.ops.len() as Address).map(line).collect())
            [address as usize]
    }

    fn fixpoint_panel(&self, function: usize) -> FixpointPanel {
        let standalone = match &self.origin {
            Origin::Entry(program, entry) => Standalone::of(program, *entry, &self.code.settings),
            Origin::Phrase(_, phrase) => Standalone::of_phrase(&self.code.program, *phrase),
        };
        FixpointPanel::new(standalone, &self.code.settings, function)
    }

    fn has_library(&self) -> bool {
        self.code.library_cells() > 0
    }

    /// The rules of the derivation are those of call by value, where every call has its record.
    fn has_derivation(&self) -> bool {
        let settings = &self.code.settings;
        self.code.phrases.is_empty()
            && !self.code.features().has_statements
            && !settings.pass.is_delayed()
            && !settings.tail_calls
    }

    fn observation(&self, machine: &Machine, name: Name, found: Option<Found>) -> Observation {
        let cell = found.and_then(|found| found.slot).map(|slot| machine.store.aliased(slot));
        let name = self.code.terms().spelling(name).to_owned();
        let Some(cell) = cell.filter(|&cell| machine.store.dangling(cell).is_none()) else {
            return Observation::Missed { name };
        };
        let record = cell.object.record().map(|id| machine.store[id].number);
        Observation::Found { name, value: machine.brief(machine.store.read(cell)), record }
    }

    /// Known from the start, so that the picture need not make room for it in the middle of a run.
    fn has_side_column(&self) -> bool {
        *self.has_side_column.get_or_init(|| {
            let makes_box = |op: &Op| {
                matches!(
                    op,
                    Op::Primitive(
                        Primitive::Array | Primitive::Collection | Primitive::Memory(_),
                        _
                    )
                )
            };
            let mut trial = self.start();
            let needs_it = |trial: &Machine| {
                trial.store.aside() > 0
                    || trial.statistics().peak_retained > 0
                    || trial.store.blocks(256).any(|id| heap::has_box(trial, id))
            };
            while !trial.halted() && trial.steps() < LOOK_AHEAD && !needs_it(&trial) {
                trial.advance(
                    trial.steps() + if trial.steps() < 1000 { 10 } else { 1000 },
                    &mut Series::undivided(),
                );
            }
            needs_it(&trial) || self.code.ops.iter().any(makes_box)
        })
    }

    /// The function that an instruction is in, or else the entry.
    fn around(&self, address: Option<Address>) -> Option<Span> {
        let innermost = address.map(|address| self.code.site(address).surroundings.shape);
        let outer = |&shape: &ShapeId| {
            (shape != ShapeId::TOP_LEVEL).then(|| self.code.shape(shape).parent.shape)
        };
        match std::iter::successors(innermost, outer).find(|&shape| self.code.is_function(shape)) {
            Some(function) => self.code.span_of_shape(function),
            None => Some(match self.origin {
                Origin::Entry(..) => self.code.terms().span(self.code.entry.term),
                Origin::Phrase(_, phrase) => self.code.program.phrases[phrase].span,
            }),
        }
    }

    fn story(&self, machine: &Machine, change: &Change) -> Story {
        let has_ended =
            matches!(change.event, Some(Event::Halted(_))) && self.code.features().has_statements;
        let address = machine.last_address().filter(|_| !has_ended);
        let failed = matches!(machine.status(), Status::Failed(_));
        let span = address.and_then(|address| match failed {
            true => Some(machine.span_in_program(address))
                .filter(|&span| self.code.program.elsewhere(span).is_none()),
            false => self.code.span_of_instruction(address),
        });
        let in_library =
            address.filter(|_| span.is_none()).and_then(|address| self.code.shown_span(address));
        let library = in_library.map(|span| {
            match address
                .and_then(|address| self.code.program.elsewhere(self.code.site(address).span))
            {
                Some((source, _)) => LibraryCode {
                    tokens: ocaml::highlight(source.text()),
                    source: Arc::clone(source),
                    span,
                },
                None => LibraryCode {
                    tokens: block::highlight(block::library().0.text()),
                    source: Arc::clone(&block::library().0),
                    span,
                },
            }
        });
        let around = self.around(address).filter(|_| library.is_none());
        Story { sentence: change.sentence.clone(), span, around, library, failed }
    }

    fn tables(&self, machine: &Machine, change: &Change, novel: &[u32]) -> Vec<Table> {
        let mut tables = Vec::from_iter(self.fixpoint.as_ref().map(FixpointPanel::table));
        tables.extend(
            self.variations
                .as_ref()
                .filter(|_| self.shows_variations)
                .map(|own| own.table(&self.code.settings)),
        );
        let derivation = || derivation::table(self.start(), machine, &self.judgements);
        tables.extend((self.shows_derivation && self.has_derivation()).then(derivation));
        tables.extend((!self.code.settings.memo.is_empty()).then(|| panels::memo(machine, change)));
        tables.extend(self.shows_calls.then(|| call_tree::table(self.start(), machine)));
        tables.extend(panels::names(machine, change, novel));
        if self.code.features().has_data_types {
            let cases = cases::table(change);
            tables.insert(if cases.rows.len() > 1 { 0 } else { tables.len() }, cases);
        }
        if self.code.features().has_output {
            // A small screen has room for one table, so the output leads only when it is the news.
            let is_news =
                machine.halted() && (machine.output.length() > 0 || self.code.phrases.is_empty());
            let place = if is_news { 0 } else { tables.len() };
            tables.insert(place, panels::output(machine, change));
        }
        tables.extend(panels::heap(machine, change, &self.source));
        tables.push(panels::counts(machine));
        tables
    }

    /// `mortal` are the records that the step may have made an end of, as they were before it.
    fn picture(
        &self,
        machine: &Machine,
        change: &Change,
        mortal: Vec<(RecordId, Card)>,
    ) -> Picture {
        let describer = Describer { machine, change, source: &self.source };
        let novel = self.novelties.borrow_mut().depths(machine);
        let mut diagram = StackDiagram::new(&describer, mortal, &novel, self.has_side_column());
        diagram.switches.extend(
            self.has_library()
                .then(|| Control::Library.switch("step into the library", self.enters_library)),
        );
        let scene = Diagram { whole: diagram.whole(), folding: Some(Arc::new(diagram)) };
        let on_demand = [
            Some((PanelId::Calls, Control::Calls.key())),
            self.has_derivation().then(|| (PanelId::Derivation, Control::Derivation.key())),
            Some((PanelId::Fixpoint, Control::Fixpoint.key())),
            self.variations.is_some().then(|| (PanelId::Variations, Control::Variations.key())),
        ];
        Picture {
            on_demand: on_demand.into_iter().flatten().collect(),
            ..Picture::new(scene, self.story(machine, change), self.tables(machine, change, &novel))
        }
    }
}

impl Subject for StackView {
    type Machine = Machine;
    type Picture = Picture;

    fn start(&self) -> Machine {
        match &self.origin {
            Origin::Entry(..) => Machine::new(Arc::clone(&self.code)),
            Origin::Phrase(run, phrase) => run.start(*phrase),
        }
    }

    fn may_pass_over(&self) -> bool {
        !self.enters_library && self.has_library()
    }

    /// The steps that enter and leave the library are shown.
    fn passes_over(&self, machine: &Machine) -> bool {
        let is_inside = |address| self.code.is_in_library(address);
        !self.enters_library
            && machine.last_address().is_some_and(is_inside)
            && is_inside(machine.next_address())
    }

    fn mark(&self, machine: &Machine) -> Mark {
        let last = machine.last_address().map(|address| address as usize);
        let moves_a_record = |op| {
            matches!(
                op,
                Op::Enter(_)
                    | Op::Leave
                    | Op::Call(_)
                    | Op::Return
                    | Op::Raise
                    | Op::Goto(_)
                    | Op::Match { .. }
                    | Op::MatchParts { .. }
                    | Op::Round { .. }
            )
        };
        let has_effect = |op| {
            matches!(op, Op::Assign { .. } | Op::Declare | Op::CopyBack { .. })
                || matches!(op, Op::Primitive(own, _) if own.prints() || own.allocates() || matches!(own, Primitive::Memory(Memory::Free | Memory::Overwrite)))
                || matches!(op, Op::Builtin(own, _) if own.prints() || own.assigns())
        };
        let is_coarse =
            |op| (moves_a_record(op) || has_effect(op)) && machine.tail_call().is_none();
        Mark {
            line: machine.last_address().and_then(|address| self.line_of(address)),
            elements: [None; 2],
            depth: machine.stack().calls(),
            coarse: last.is_none_or(|address| is_coarse(self.code.ops[address])),
        }
    }

    fn opening(&self, machine: &Machine) -> Picture {
        let (sentence, _) = sentence::tell(machine, &self.source, None, "", None);
        self.picture(machine, &Change { sentence, ..Change::default() }, Vec::new())
    }

    fn step_and_picture(&self, machine: &mut Machine) -> Picture {
        let mortal = diagram::mortal_records(machine, &self.source);
        let change = Change::step(machine, &self.source);
        self.picture(machine, &change, mortal)
    }

    fn toggle(&mut self, key: u64) {
        match (Control::ALL.into_iter().find(|control| control.key().0 == key), &mut self.fixpoint)
        {
            (Some(Control::Calls), _) => self.shows_calls ^= true,
            (Some(Control::Derivation), _) => self.shows_derivation ^= true,
            (Some(Control::Variations), _) => self.shows_variations ^= true,
            (Some(Control::Library), _) => self.enters_library ^= true,
            (Some(Control::Fixpoint), Some(_)) => self.fixpoint = None,
            (Some(Control::Fixpoint), None) => self.fixpoint = Some(self.fixpoint_panel(0)),
            (Some(Control::EarlierRound), Some(shown)) => shown.move_by(-1),
            (Some(Control::LaterRound), Some(shown)) => shown.move_by(1),
            (Some(Control::NextFunction), &mut Some(FixpointPanel { function, .. })) => {
                self.fixpoint = Some(self.fixpoint_panel(function + 1))
            }
            (Some(_), None) => {}
            (None, _) => {
                let (toggled, member) = match key.checked_sub(derivation::FIRST_KEY) {
                    Some(judgement) => (&mut self.judgements, judgement),
                    None => (&mut self.holders, key.saturating_sub(holders::FIRST_KEY)),
                };
                super::flip(toggled, member);
            }
        }
    }

    fn folds(&self) -> Vec<Fold> {
        let is_usual = self.shows_calls != self.code.settings.memo.is_empty();
        let calls =
            (!is_usual).then(|| if self.shows_calls { "calls" } else { "no calls" }.to_owned());
        let derivation = self.shows_derivation.then(|| "derivation".to_owned());
        let fixpoint = self
            .fixpoint
            .as_ref()
            .map(|panel| format!("fixpoint {} round {}", panel.function + 1, panel.round));
        let judgements = self.judgements.iter().map(|nth| format!("judgement {nth}"));
        let holders = self.holders.iter().map(|nth| format!("holder {nth}"));
        [
            calls,
            derivation,
            fixpoint,
            self.shows_variations.then(|| "variations".to_owned()),
            self.enters_library.then(|| "library".to_owned()),
        ]
        .into_iter()
        .flatten()
        .chain(judgements)
        .chain(holders)
        .map(Fold)
        .collect()
    }

    fn arrange(&mut self, folds: &[Fold]) {
        let (is_on, settings) = (|name| Fold::is_among(name, folds), &self.code.settings);
        self.shows_calls = is_on("calls") || !(settings.memo.is_empty() || is_on("no calls"));
        self.shows_derivation = is_on("derivation");
        self.shows_variations = is_on("variations") && self.variations.is_some();
        self.enters_library = is_on("library") && self.has_library();
        let numbered = |word| {
            folds.iter().filter_map(|fold| fold.0.strip_prefix(word)?.parse().ok()).collect()
        };
        (self.judgements, self.holders) = (numbered("judgement "), numbered("holder "));
        let place = |fold: &Fold| match fold.0.split(' ').collect::<Vec<_>>()[..] {
            ["fixpoint"] => Some((0, 3)),
            ["fixpoint", nth, "round", round] => {
                Some((nth.parse::<u16>().ok()?.checked_sub(1)?, round.parse::<u16>().ok()?))
            }
            _ => None,
        };
        self.fixpoint = folds.iter().find_map(place).map(|(function, round)| {
            let mut panel = self.fixpoint_panel(function.into());
            panel.move_by(i32::from(round) - 1);
            panel
        });
    }

    fn knows(&mut self, fold: &Fold) -> bool {
        self.arrange(std::slice::from_ref(fold));
        // One of these two is the usual form, which is not listed.
        ["calls", "no calls"].contains(&fold.0.as_str()) || !self.folds().is_empty()
    }

    fn warnings(&self, machine: &Machine) -> Vec<Diagnostic> {
        // A call that lacks arguments may have been warned of when the program was read.
        let told = if let Origin::Entry(program, _) = &self.origin {
            &program.diagnostics[..]
        } else {
            &[]
        };
        let is_news = |met: &Diagnostic| told.iter().all(|told| told.span != met.span);
        let mut warnings: Vec<_> = machine.warnings().into_iter().filter(is_news).collect();
        warnings.dedup();
        warnings.extend(machine.cut_short_warning());
        if let Some((opinion, result)) =
            self.second_opinion.as_ref().and_then(|own| Some((own, self.result(machine)?)))
        {
            warnings.extend(opinion(result.ok().as_deref()));
        }
        warnings
    }

    fn inspect(&self, machine: &Machine, wish: Inspection, picture: &mut Picture) {
        let reach = machine.reach();
        let ranking = holders::table(machine, &self.source, &reach, &self.holders);
        picture.holders = [ranking]
            .into_iter()
            .chain(keepers::table(machine, &self.source, &reach, wish.selected))
            .collect();
    }
}

#[derive(Serialize)]
pub struct Figures {
    calls: u64,
    links_followed: u64,
    space: Peaks,
}

#[derive(Serialize)]
struct Peaks {
    peak_calls: u64,
    peak_frames: u64,
    peak_retained: u64,
    peak_words: u64,
}

impl View for StackView {
    type Figures = Figures;

    fn scale(&self) -> SpaceScale {
        let may_leak =
            self.code.settings.memo.is_empty() && self.code.has_primitive(Primitive::allocates);
        SpaceScale {
            unit: "word",
            parts: ["live", "retained", if may_leak { "leaked" } else { "memo" }, "heap"],
            working_part: None,
            bound: None,
        }
    }

    fn step_and_tell(&self, machine: &mut Machine) -> Story {
        let change = Change::step(machine, &self.source);
        self.story(machine, &change)
    }

    fn step_and_observe(&self, machine: &mut Machine) -> Option<Observation> {
        let (written, variable) = (machine.output.length(), machine.next_op().variable());
        machine.step_told(|machine, event| {
            if event == Event::Wrote {
                return Some(Observation::Output(
                    machine.output.tail(machine.output.length() - written).trim_end().to_owned(),
                ));
            }
            let found = if let Event::LookedUp { found, .. } | Event::Forced { found, .. } = event {
                Some(found)
            } else {
                None
            };
            Some(self.observation(machine, variable?.name, found))
        })
    }

    fn result(&self, machine: &Machine) -> Option<Result<String, Diagnostic>> {
        match machine.status() {
            Status::Running => None,
            Status::Done(value) => Some(Ok(machine.toplevel(value))),
            Status::Failed(fault) => Some(Err(machine.explain(fault))),
        }
    }

    fn output(&self, machine: &Machine) -> String {
        machine.output.tail(usize::MAX)
    }

    fn hand_back(&self, machine: Machine, is_over: bool) {
        if let Origin::Phrase(run, _) = &self.origin {
            run.hand_back(machine, is_over);
        }
    }

    fn figures(&self, machine: &Machine) -> Figures {
        let Statistics {
            calls,
            links_followed,
            peak_calls,
            peak_frames,
            peak_retained,
            peak_words,
            ..
        } = machine.statistics();
        Figures {
            calls,
            links_followed,
            space: Peaks { peak_calls, peak_frames, peak_retained, peak_words },
        }
    }

    fn peak(&self, machine: &Machine) -> String {
        let peaks = machine.statistics();
        format!(
            "{}, {} on the stack, {} retained",
            counted(peaks.peak_words, "word"),
            counted(peaks.peak_frames, "record"),
            grouped(peaks.peak_retained),
        )
    }
}
