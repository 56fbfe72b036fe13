//! The picture of SKY: what the search is building, its tree, and the tables of its relations.

mod choices;
mod chooser;
mod columns;
mod folds;
mod forms;
mod holders;
mod items;
mod keys;
mod listing;
mod names;
mod panels;
mod picture;
mod sentence;
mod shape;
mod stage;
mod templates;
#[cfg(test)]
mod tests;

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use chooser::Chooser;
use columns::Columns;
use folds::Asked;
use forms::{Drawn, Form};
use items::Item;
use keys::Part;
use names::Names;
use serde::Serialize;

use super::{Observation, View};
use crate::scene::{Key, Picture, SpaceScale, Story};
use crate::sky::machine::pruned::Problem;
use crate::sky::machine::{Event, Fact, Search, Searcher, State};
use crate::sky::plan::RelationId;
use crate::sky::program::Program;
use crate::source::{Diagnostic, Source, counted, grouped};
use crate::timeline::{Fold, Inspection, Machine as _, Mark, Subject};

/// What is remembered for clicks and replays is forgotten once it has grown to so many entries.
const MOST_REMEMBERED: usize = 1 << 15;

pub struct TreeView {
    program: Arc<Program>,
    search: Search,
    finds_all: bool,
    names: Names,
    /// The choices whose subtrees the user has opened.
    opened: BTreeSet<u64>,
    folds_all: bool,
    drawn: BTreeMap<RelationId, Drawn>,
    asked: Option<Asked>,
    /// The solution to show at the end, from 0.
    leaf: u64,
    // What is worked out when it is first needed, off the window's thread.
    problem: OnceCell<Option<Result<Arc<Problem>, Diagnostic>>>,
    columns: OnceCell<Columns>,
    staged: OnceCell<Vec<Arc<Form>>>,
    graphs: RefCell<HashMap<RelationId, Arc<Form>>>,
    replayed: RefCell<HashMap<u64, shape::Replayed>>,
    /// The tuples that a click may ask about.
    facts: RefCell<HashMap<Key, Fact>>,
}

impl TreeView {
    pub fn new(program: Arc<Program>, source: &Source, finds_all: bool) -> Self {
        let names = Names::new(&program, source);
        let (opened, drawn, problem, columns, staged, graphs, replayed, facts) = Default::default();
        Self {
            program,
            search: Search::Paper,
            finds_all,
            names,
            opened,
            folds_all: false,
            drawn,
            asked: None,
            leaf: 0,
            problem,
            columns,
            staged,
            graphs,
            replayed,
            facts,
        }
    }

    pub fn searching(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// `None` where there is nothing to prune.
    fn problem(&self) -> Option<&Result<Arc<Problem>, Diagnostic>> {
        let is_pruned = self.search == Search::Pruned && !self.program.managers.is_empty();
        self.problem
            .get_or_init(|| is_pruned.then(|| Problem::new(&self.program).map(Arc::new)))
            .as_ref()
    }

    fn chooser(&self) -> Chooser<'_> {
        let columns = self
            .columns
            .get_or_init(|| Columns::new(&State::of(&Searcher::new(&self.program, None, false))));
        Chooser { program: &self.program, names: &self.names, columns }
    }

    /// The forms on the stage.
    fn staged(&self) -> &[Arc<Form>] {
        self.staged.get_or_init(|| self.chooser().for_stage().into_iter().map(Arc::new).collect())
    }

    fn remember<'a>(&self, items: impl IntoIterator<Item = &'a Item>) {
        self.facts
            .borrow_mut()
            .extend(items.into_iter().filter_map(|item| Some((item.key, item.fact()?))));
    }

    fn remember_form(&self, form: &Form) {
        let with_key = |fact: Fact| (keys::tuple(fact.relation, &names::known(&fact.tuple)), fact);
        let has_arity =
            |fact: &Fact| fact.tuple.len() == self.program.predicates[fact.relation].arity;
        self.facts.borrow_mut().extend(form.places().into_iter().filter(has_arity).map(with_key));
    }

    fn picture(&self, searcher: &Searcher) -> Picture {
        if self.facts.borrow().len() + self.replayed.borrow().len() > MOST_REMEMBERED {
            self.facts.take();
            self.replayed.borrow_mut().retain(|step, _| self.opened.contains(step));
        }
        picture::picture(self, searcher)
    }
}

impl Subject for TreeView {
    type Machine = Searcher;
    type Picture = Picture;

    fn start(&self) -> Searcher {
        Searcher::new(
            &self.program,
            self.problem().and_then(|own| own.as_ref().ok()),
            self.finds_all,
        )
    }

    fn mark(&self, searcher: &Searcher) -> Mark {
        let event = searcher.event();
        let part = match event {
            Event::Failed { .. } => Some(Part::Failure),
            Event::Advanced { .. } => Some(Part::Backtrack),
            Event::Solved => Some(Part::Solution),
            _ => None,
        };
        Mark {
            line: sentence::rule_of(searcher).map(|rule| self.names.lines[rule]),
            elements: [part.map(|part| part.key().0), None],
            depth: searcher.depth() as u64,
            coarse: part.is_some() || event == Event::Created || searcher.halted(),
        }
    }

    fn opening(&self, searcher: &Searcher) -> Picture {
        self.picture(searcher)
    }

    fn step_and_picture(&self, searcher: &mut Searcher) -> Picture {
        searcher.step();
        self.picture(searcher)
    }

    fn toggle(&mut self, key: u64) {
        match Part::toggled(key) {
            Some(Part::Subtree(step)) => _ = self.opened.insert(step),
            Some(Part::Tuple(_)) => {
                let asked = self.facts.get_mut().get(&Key(key)).cloned().map(Asked::Fact);
                self.asked = asked.filter(|asked| Some(asked) != self.asked.as_ref());
            }
            Some(Part::Drawn(relation, drawn)) => _ = self.drawn.insert(relation, drawn),
            Some(Part::CloseReason) => self.asked = None,
            Some(Part::Leaf(nth)) => self.leaf = nth,
            Some(Part::FoldAll) => {
                (self.folds_all, self.opened) =
                    (!(self.folds_all && self.opened.is_empty()), BTreeSet::new())
            }
            _ => {}
        }
    }

    fn folds(&self) -> Vec<Fold> {
        folds::names(self)
    }

    fn arrange(&mut self, folds: &[Fold]) {
        folds::arrange(self, folds);
    }

    fn warnings(&self, searcher: &Searcher) -> Vec<Diagnostic> {
        let unpruned = self.problem().and_then(|own| own.as_ref().err()).cloned();
        unpruned.into_iter().chain(searcher.warning()).collect()
    }

    fn inspect(&self, searcher: &Searcher, _: Inspection, picture: &mut Picture) {
        picture.holders = vec![holders::table(&State::of(searcher))];
    }
}

#[derive(Serialize)]
pub struct Figures {
    solutions: u64,
    choices: u64,
    facts: Vec<String>,
    space: Peaks,
}

#[derive(Serialize)]
struct Peaks {
    peak_iterators: u64,
    peak_tuples: u64,
}

impl View for TreeView {
    type Figures = Figures;

    fn scale(&self) -> SpaceScale {
        SpaceScale {
            unit: "item",
            parts: ["tuples", "iterators", "", ""],
            working_part: None,
            bound: None,
        }
    }

    fn step_and_tell(&self, searcher: &mut Searcher) -> Story {
        searcher.step();
        sentence::story(&State::of(searcher), &self.names, None).0
    }

    fn step_and_observe(&self, searcher: &mut Searcher) -> Option<Observation> {
        searcher.step();
        match searcher.event() {
            Event::Created | Event::Advanced { .. } => {
                let choice = searcher.choice(searcher.depth() - 1);
                Some(Observation::Choice(
                    choices::wording(&State::of(searcher), &self.names, &choice).whole,
                ))
            }
            Event::Failed { .. } => Some(Observation::Failure),
            Event::Solved => Some(Observation::Solution),
            _ => None,
        }
    }

    fn result(&self, searcher: &Searcher) -> Option<Result<String, Diagnostic>> {
        searcher.halted().then(|| match searcher.event() {
            Event::Faulted(rule, fault) => Err(fault.explain(&self.program, rule)),
            _ => Ok(if searcher.tally().solutions > 0 { "YES" } else { "NO" }.to_owned()),
        })
    }

    #[inline]
    fn finding(&self, searcher: &Searcher) -> Option<String> {
        (searcher.event() == Event::Solved).then(|| {
            let facts: String = searcher.facts().iter().flat_map(|fact| [" ", fact, "."]).collect();
            format!("solution {}:{facts}", searcher.tally().solutions)
        })
    }

    fn figures(&self, searcher: &Searcher) -> Figures {
        let standing = searcher.standing();
        Figures {
            solutions: standing.tally.solutions,
            choices: standing.tally.choices,
            facts: standing.first_solution.as_deref().unwrap_or_default().to_vec(),
            space: Peaks {
                peak_iterators: standing.peak_iterators,
                peak_tuples: standing.peak_tuples,
            },
        }
    }

    fn peak(&self, searcher: &Searcher) -> String {
        let standing = searcher.standing();
        let (tuples, iterators) =
            (counted(standing.peak_tuples, "tuple"), counted(standing.peak_iterators, "iterator"));
        format!(
            "{tuples}, {iterators}; {} found in {}",
            grouped(standing.tally.solutions),
            counted(standing.tally.choices, "choice")
        )
    }
}
