//! Putting one step's picture together from the state of the search.

use std::sync::Arc;

use super::forms::{Form, Layout};
use super::items::{self, Item, MOST_ITEMS, Status};
use super::keys::Part;
use super::listing::{self, MOST_LISTED};
use super::stage::{Figure, Leaf, Stage};
use super::{TreeView, choices, panels, sentence, shape};
use crate::scene::{Diagram, Glyph, Legend, PatchKind, Picture, Scene, Segment, Switch, Tone};
use crate::sky::machine::{Event, Searcher, State};
use crate::sky::plan::RelationId;
use crate::sky::syntax::Section;
use crate::source::{counted, shortened};
use crate::timeline::{Machine as _, Subject};

/// The overview appears once the search has made so many choices.
const LARGE_TREE: u64 = 80;

/// The tuples that the choices of this pass propose, and that it has yet to derive.
fn proposed(view: &TreeView, state: &State) -> Vec<Item> {
    let searcher = state.searcher;
    let (Event::Created | Event::Advanced { .. }, top) =
        (searcher.event(), searcher.depth().saturating_sub(1))
    else {
        return Vec::new();
    };
    let pass = |depth: usize| {
        searcher.paper().map_or(depth as u32, |own| own.database.iterators[depth].start.pass)
    };
    let depths = (0..=top).rev().take_while(|&depth| pass(depth) == pass(top)).take(MOST_LISTED);
    let facts = depths.filter(|&depth| !choices::is_wasted(state, depth)).flat_map(|depth| {
        choices::proposed(state, &searcher.choice(depth)).into_iter().map(move |fact| (depth, fact))
    });
    let item = |(depth, fact)| Item {
        tone: (depth == top).then_some(Tone::Here),
        ..Item::of(state, &view.names, &fact, Status::Proposed)
    };
    facts.take(MOST_ITEMS).map(item).collect()
}

/// The tuple of the origin that the newest choice has taken, so that a graph can mark it as an edge.
fn edge_taken(view: &TreeView, state: &State, named: &[Item]) -> Option<Item> {
    let top =
        state.searcher.depth().checked_sub(1).filter(|&top| choices::is_wasted(state, top))?;
    let item = Item::of(
        state,
        &view.names,
        &choices::taken(state, &state.searcher.choice(top))?,
        Status::Proposed,
    );
    let is_new = matches!(state.searcher.event(), Event::Created | Event::Advanced { .. })
        && named.iter().all(|own| own.key != item.key);
    is_new.then_some(Item { tone: Some(Tone::There), ..item })
}

pub fn figure(view: &TreeView, state: &State, form: &Arc<Form>, marked: &[Item]) -> Figure {
    let mut items = items::of_relation(state, &view.names, form.relation, marked, MOST_ITEMS);
    if let Layout::Graph(graph, Some(_)) = &form.layout {
        items.extend(marked.iter().filter(|item| item.relation == graph.relation).cloned());
    }
    let tells_passes = state.program.managers.is_empty()
        && state.program.predicates[form.relation].section.is_some();
    let columns = view.chooser().columns;
    let vertex = |item: &Item| {
        let Layout::Graph(graph, _) = &form.layout else { return None };
        let (first, is_drawn) =
            ((*item.pattern.first()?)?, [graph.relation, form.relation].contains(&item.relation));
        let is_vertex = columns.sort(item.relation, 0) == columns.sort(graph.relation, 0);
        item.tone
            .filter(|_| is_vertex && !is_drawn && !state.program.managers.is_empty())
            .map(|tone| (first, tone))
    };
    Figure {
        named_vertices: marked.iter().filter_map(vertex).collect(),
        form: Arc::clone(form),
        name: view.names.predicates[form.relation].clone(),
        items,
        tells_passes,
    }
}

/// Everything searched so far, from left to right, each part as wide as it has choices.
fn overview(view: &TreeView, state: &State) -> Vec<Segment> {
    let searcher = state.searcher;
    let depths =
        0..if searcher.tally().choices > LARGE_TREE { searcher.depth().min(64) } else { 0 };
    let finished =
        depths.flat_map(|depth| searcher.finished(depth).iter().map(move |&done| (depth, done)));
    let segment = |(depth, done): (usize, crate::sky::machine::Finished)| {
        let label = match done.siblings {
            1 => shortened(
                &choices::wording(state, &view.names, &searcher.choice_with(depth, done.counter))
                    .whole,
                40,
            ),
            many => counted(many, "value"),
        };
        let hint =
            format!("{}, {}", counted(done.choices, "choice"), counted(done.solutions, "solution"));
        Segment {
            weight: done.choices,
            step: done.step,
            is_fruitful: done.solutions > 0,
            hint,
            label,
        }
    };
    finished.map(segment).collect()
}

fn trimmings(view: &TreeView, state: &State, figures: &[Figure]) -> Scene {
    if state.program.managers.is_empty() {
        return Scene::default();
    }
    let ([early, late], is_pruned) = (view.names.has_checks, state.searcher.pruned().is_some());
    let has = |status| {
        figures.iter().any(|own| {
            matches!(own.form.layout, Layout::Grid(_))
                && own.items.iter().any(|item| item.status == status)
        })
    };
    let is_proposing = !has(Status::Proposed)
        && figures.iter().flat_map(|own| &own.items).any(|item| item.status == Status::Proposed);
    let is_by_rule = view.names.writes_fail && !state.program.has_guesses;
    let at_end = if is_by_rule { "failed by fail*" } else { "failed at end" };
    let legend = [
        has(Status::Proposed).then_some((Legend::Note, "○ chosen")),
        has(Status::RuledOut).then_some((Legend::Note, "× ruled out")),
        (early || is_pruned || state.program.has_guesses)
            .then_some((Legend::Glyph(Glyph::Square), "failed")),
        ((late || state.program.has_guesses) && !is_pruned)
            .then_some((Legend::Glyph(Glyph::Slanted), at_end)),
        Some((Legend::Glyph(Glyph::Hexagon), "solution")),
        Some((
            Legend::Patch(PatchKind::Hole),
            if is_proposing { "not tried or derived yet" } else { "not tried" },
        )),
        Some((Legend::Glyph(Glyph::Subtree), "folded")),
    ];
    let jumps =
        [("failure", Part::Failure), ("backtrack", Part::Backtrack), ("solution", Part::Solution)];
    Scene {
        legend: legend.into_iter().flatten().collect(),
        switches: vec![Switch {
            key: Part::FoldAll.key(),
            label: "Fold",
            is_on: view.folds_all && view.opened.is_empty(),
        }],
        jumps: jumps.map(|(name, part)| (name, part.key())).into(),
        overview: overview(view, state),
        ..Scene::default()
    }
}

/// The solution to show, once the search is over.
pub fn leaf(view: &TreeView, searcher: &Searcher) -> Option<Leaf> {
    let (kept, tally) = (searcher.kept_solutions() as u64, searcher.tally());
    let nth = view.leaf.min(kept.checked_sub(1)?);
    (searcher.event() == Event::Exhausted && tally.choices > 0).then(|| Leaf {
        nth,
        step: searcher.kept_solution(nth as usize).0,
        kept,
        found: tally.solutions,
    })
}

fn at_solution(view: &TreeView, path: &[u64]) -> Searcher {
    let mut searcher = view.start();
    searcher.descend(path, 0);
    while searcher.event() != Event::Solved && !searcher.halted() {
        searcher.step();
    }
    searcher
}

pub fn picture(view: &TreeView, searcher: &Searcher) -> Picture {
    let (state, leaf, program) = (State::of(searcher), leaf(view, searcher), searcher.program());
    let (story, named) = sentence::story(&state, &view.names, leaf.map(|own| own.nth));
    let next = sentence::ahead(searcher);
    let solved = leaf.map(|own| at_solution(view, searcher.kept_solution(own.nth as usize).1));
    let solution = solved.as_ref().map(State::of);
    let shown = solution.as_ref().unwrap_or(&state);
    let marked: Vec<_> = proposed(view, &state)
        .into_iter()
        .filter(|own| named.iter().all(|other| other.key != own.key))
        .chain(named.clone())
        .chain(edge_taken(view, &state, &named))
        .collect();
    // The result has the room that the input's graph had.
    let is_wanted = |form: &&Arc<Form>| {
        !listing::is_result(&state) || program.predicates[form.relation].section.is_some()
    };
    let forms: Vec<_> = view.staged().iter().filter(is_wanted).collect();
    let figures: Vec<_> = forms.iter().map(|form| figure(view, shown, form, &marked)).collect();
    let is_unformed = |own: &RelationId| forms.iter().all(|form| form.relation != *own);
    let others = listing::listed(&state, &view.names).into_iter().filter(is_unformed);
    let is_deep =
        searcher.pruned().is_some() || program.managers.iter().any(|own| own.split_arity > 0);
    let is_drawn = |relation| {
        let has_it = |form: &&Arc<Form>| matches!(&form.layout, Layout::Graph(graph, _) if graph.relation == relation);
        forms.iter().any(has_it)
    };
    let mut input = listing::checked_input(shown, &view.names, is_drawn);
    // Only what is about a check's missing tuple is kept. Without one, a deep tree needs the room.
    if !input.is_empty() {
        let lacking = sentence::lacking_for_check(searcher, next.as_ref());
        let is_checks =
            |relation: RelationId| program.predicates[relation].section == Some(Section::Check);
        let values: Vec<_> = lacking
            .iter()
            .filter(|own| is_checks(own.0))
            .flat_map(|own| own.1.iter().flatten())
            .collect();
        if is_deep || !values.is_empty() {
            input.retain(|item| item.pattern[0].is_some_and(|first| values.contains(&&first)));
        }
    }
    let stage = Stage {
        // A choice is on show as its node already.
        rows: listing::rows(shown, &view.names, &named, input),
        usual_lines: others
            .map(|own| view.names.owners[own])
            .collect::<std::collections::BTreeSet<_>>()
            .len()
            .min(3)
            + usize::from(searcher.paper().is_some()),
        tree: (!program.managers.is_empty()).then(|| shape::shape(view, &state)),
        is_deep,
        leaf,
        sentence: story.sentence.clone(),
        forecast: next.as_ref().map(|next| sentence::forecast(searcher, next, &view.names)),
        next_check: next.and_then(|next| sentence::distant_check(searcher, &next, &view.names)),
        trimmings: trimmings(view, &state, &figures),
        figures,
    };
    let tables = panels::tables(view, &state, shown, &marked);
    forms.iter().for_each(|form| view.remember_form(form));
    view.remember(
        stage
            .figures
            .iter()
            .flat_map(|own| &own.items)
            .chain(stage.rows.iter().flat_map(|own| &own.items)),
    );
    Picture::new(Diagram { whole: stage.whole(), folding: Some(Arc::new(stage)) }, story, tables)
}
