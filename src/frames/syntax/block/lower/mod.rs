//! From the tree to core terms. Types are known only as far as declarations give them, and what
//! is not known is left to the run.

mod calls;
mod declarations;
mod exceptions;
mod expressions;
mod hoisting;
mod input_output;
mod integers;
mod loops;
mod memory;
mod qualified;
mod statements;
mod types;
mod values;

use std::collections::{BTreeSet, HashMap, HashSet};

use hoisting::{Hoisted, Hoisting};
use loops::Frame;

use super::tree::{Heading, Tree, Type, TypeId};
use super::{LIBRARY, notations, parser};
use crate::frames::settings::Settings;
use crate::frames::syntax::overrides::Overrides;
use crate::frames::term::program::{Entry, FILTER, Program, Runnable};
use crate::frames::term::{
    Features, LARGEST_TERM, Layout, LayoutId, LayoutKind, Literal, Name, Primitive, Term, TermId,
    Terms,
};
use crate::source::{Diagnostic, Span, grouped, nesting};

type Lowered<T = TermId> = Result<T, Diagnostic>;

#[derive(Clone, Copy)]
struct Typed {
    term: TermId,
    of: TypeId,
}

#[derive(Clone)]
enum Meaning<'a> {
    /// `constant` is its value, if the text fixes that.
    Variable {
        of: TypeId,
        constant: Option<i64>,
        is_local: bool,
    },
    Parameter(TypeId),
    Routine(Heading<'a>),
    Exception(LayoutId),
    /// Of the record that a `with` names.
    Field {
        record: Name,
        of: TypeId,
    },
}

impl Meaning<'_> {
    fn type_id(&self) -> TypeId {
        match *self {
            Self::Variable { of, .. } | Self::Parameter(of) | Self::Field { of, .. } => of,
            Self::Routine(_) => TypeId::FUNCTION,
            Self::Exception(_) => TypeId::UNKNOWN,
        }
    }
}

/// A meaning in scope, with the numbers of functions and of blocks around its declaration.
struct Bound<'a> {
    meaning: Meaning<'a>,
    functions: usize,
    block: u32,
}

/// What a first lowering finds out about the whole program.
#[derive(Default)]
struct Survey<'a> {
    /// The last of each name, for a use that no declaration is around.
    meanings: HashMap<&'a str, Meaning<'a>>,
    /// Each function and position at which some call passes a function by its name.
    function_arguments: HashSet<(&'a str, usize)>,
    /// Assigned at the top level without a declaration.
    undeclared: Vec<(&'a str, Span)>,
    /// The functions that assign their own name, by its place in their heading.
    assign_result: HashSet<u32>,
    thrown: HashSet<&'a str>,
    has_reals: bool,
    /// The names that are used where no declaration of theirs is in scope.
    used_early: HashSet<&'a str>,
    /// The functions that print, or change anything but their own variables.
    have_effects: HashSet<&'a str>,
    has_bare_call: bool,
    /// The variables that are named through their function, as `Main.X`, or as global, with an empty one.
    qualified: HashSet<(&'a str, &'a str)>,
    /// Those that a function of Python's assigns, by its place.
    locals: BTreeSet<(u32, &'a str)>,
    hoisted: HashMap<Hoisting<'a>, Hoisted>,
}

/// A function around the place in hand.
struct Enclosing<'a> {
    heading: Heading<'a>,
    /// The variable that assigning to its name sets.
    result: Option<Name>,
    /// The names that it says are not its own.
    outer: Vec<&'a str>,
    /// The number of blocks around its own variables.
    block: u32,
}

struct Lowerer<'t, 'a> {
    tree: &'t Tree<'a>,
    settings: &'t Settings,
    overrides: &'t mut Overrides,
    known: &'t Survey<'a>,
    found: Survey<'a>,
    terms: Terms,
    types: Vec<Type<'a>>,
    /// For each name, its meanings from the outermost in.
    scope: HashMap<&'a str, Vec<Bound<'a>>>,
    in_scope: Vec<&'a str>,
    blocks: u32,
    enclosing: Vec<Enclosing<'a>>,
    /// What a jump from here may leave.
    frames: Vec<Frame<'a>>,
    /// What the handlers around this place have caught.
    caught: Vec<Name>,
    structures: HashMap<TypeId, LayoutId>,
    kinds: HashMap<&'a str, LayoutId>,
    /// The types whose first values are being made, each with the position of the part in hand.
    unfinished: HashSet<(TypeId, usize)>,
    /// The places of the `var`s that have had their warning.
    warned_of: HashSet<u32>,
    statics: u32,
    /// That of every term, while the library is lowered.
    forced_span: Option<Span>,
    depth: u32,
    diagnostics: Vec<Diagnostic>,
}

pub fn program<'a>(
    tree: &Tree<'a>,
    overrides: &mut Overrides,
    settings: &Settings,
) -> Lowered<Program> {
    let survey = |known: &Survey<'a>, types| {
        let mut unused = Overrides::default();
        let mut lowerer =
            Lowerer { types, ..Lowerer::new(tree, settings, &mut unused, known, new_terms(tree)) };
        // Any error will be met again, unless it comes of not knowing the whole program.
        _ = lowerer.whole();
        (lowerer.found, lowerer.types)
    };
    let (mut known, mut types) = survey(&Survey::default(), tree.types.clone());
    if !known.used_early.is_empty() {
        let used_early = known.used_early.clone();
        (known, types) = survey(&known, types);
        known.used_early = used_early;
    }
    let mut lowerer =
        Lowerer { types, ..Lowerer::new(tree, settings, overrides, &known, new_terms(tree)) };
    let (whole, span) = (lowerer.whole()?, tree.top.first.to(tree.top.last));
    let Lowerer { mut terms, mut diagnostics, .. } = lowerer;
    let mut entries = Vec::new();
    if let Some(mut term) = whole {
        (terms, term) = with_library(tree, terms, term, settings)?;
        entries.push(Entry {
            name: Some("main".to_owned()),
            span,
            content: Ok(Runnable { environment: None, term }),
        });
    }
    diagnostics.extend_from_slice(&tree.diagnostics);
    let mut program = Program { terms, entries, diagnostics, ..Program::default() };
    program.is_read_differently = tree.is_read_differently || known.has_bare_call;
    program.check_strings(tree.text, tree.strings.iter().copied());
    Ok(program)
}

fn new_terms(tree: &Tree) -> Terms {
    let mut terms = Terms::default();
    terms.features = Features::BLOCK;
    // The first two have a meaning of their own.
    terms.layouts = vec![Layout::new(LayoutKind::Tuple, "", false); 2];
    // The labels that are made up must differ from these.
    tree.jump_targets.iter().for_each(|label| _ = terms.name(label));
    terms
}

/// The library's terms have the span of the program's first mention of it.
fn with_library(
    tree: &Tree,
    terms: Terms,
    program: TermId,
    settings: &Settings,
) -> Lowered<(Terms, TermId)> {
    let mention = tree.expressions.iter().find(|(own, _)| own.as_name() == Some(FILTER));
    let Some(&(_, span)) = mention.filter(|_| !tree.declared.contains(FILTER)) else {
        return Ok((terms, program));
    };
    let (library, nothing, mut unused) =
        (parser::parse(LIBRARY, notations::of_library())?, Survey::default(), Overrides::default());
    let mut lowerer = Lowerer {
        forced_span: Some(span),
        ..Lowerer::new(&library, settings, &mut unused, &nothing, terms)
    };
    let mut statements = lowerer.statements(&library.top.statements, false)?;
    statements.push(program);
    (lowerer.forced_span, lowerer.terms.library_span) = (None, Some(span));
    let whole = lowerer.scoped(statements, tree.top.first, tree.top.last)?;
    Ok((lowerer.terms, whole))
}

impl<'t, 'a> Lowerer<'t, 'a> {
    fn new(
        tree: &'t Tree<'a>,
        settings: &'t Settings,
        overrides: &'t mut Overrides,
        known: &'t Survey<'a>,
        terms: Terms,
    ) -> Self {
        let (found, scope, in_scope, enclosing, frames, caught, structures, kinds, diagnostics) =
            Default::default();
        Self {
            tree,
            settings,
            overrides,
            known,
            found,
            terms,
            types: tree.types.clone(),
            scope,
            in_scope,
            enclosing,
            frames,
            caught,
            structures,
            kinds,
            blocks: 0,
            unfinished: HashSet::new(),
            warned_of: HashSet::new(),
            statics: 0,
            forced_span: None,
            depth: 0,
            diagnostics,
        }
    }

    /// `None` for a program without statements.
    fn whole(&mut self) -> Lowered<Option<TermId>> {
        let (top, mut statements) = (&self.tree.top, self.undeclared_variables()?);
        statements.extend(self.statements(&top.statements, false)?);
        if statements.is_empty() {
            return Ok(None);
        }
        statements.extend(self.tree.main.map(|main| self.call_of_main(main)).transpose()?);
        let mut term = match statements[..] {
            [only] if self.terms.is_braced(only) => only,
            _ => self.scoped(statements, top.first, top.last)?,
        };
        if self.tree.notation.is_of_algol {
            term = self.without_result(term)?;
        }
        let jumps = if self.tree.jump_targets.is_empty() {
            Vec::new()
        } else {
            self.terms.outward_jumps(term)
        };
        if let Some(&(label, span)) = jumps.first() {
            let message = format!(
                "no block around this has the label `{}`; a jump cannot enter a block",
                self.terms.spelling(label)
            );
            return Err(Diagnostic::error(span, message));
        }
        Ok(Some(term))
    }

    fn add(&mut self, term: Term, span: Span) -> Lowered {
        // Many large operands would fill the memory before their sum is known.
        if self.terms.count() > 2 * LARGEST_TERM as usize {
            return Err(too_large(span));
        }
        self.terms.add(term, self.forced_span.unwrap_or(span))
    }

    fn literal(&mut self, literal: Literal, span: Span) -> Lowered {
        self.add(Term::Literal(literal), span)
    }

    fn primitive(
        &mut self,
        primitive: impl Into<Primitive>,
        operands: Vec<TermId>,
        span: Span,
    ) -> Lowered {
        self.add(Term::Primitive(primitive.into(), operands), span)
    }

    fn warn(&mut self, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::warning(span, message));
    }

    /// Says which of two readings was taken.
    fn note(&mut self, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::warning(span, message).into_note());
    }

    fn nested<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<T> {
        if self.depth >= nesting::DEEPEST {
            return Err(nesting::too_deep(span));
        }
        self.depth += 1;
        let lowered = nesting::descend(|| lower(self));
        self.depth -= 1;
        lowered
    }

    fn bind(&mut self, spelling: &'a str, meaning: Meaning<'a>) -> Name {
        self.found.meanings.insert(spelling, meaning.clone());
        let bound = Bound { meaning, functions: self.enclosing.len(), block: self.blocks };
        self.scope.entry(spelling).or_default().push(bound);
        self.in_scope.push(spelling);
        self.terms.name(spelling)
    }

    /// For a place that prints, or changes something outside its function.
    fn note_effect(&mut self) {
        self.found.have_effects.extend(self.enclosing.iter().map(|own| own.heading.name));
    }

    /// What it binds goes out of scope after it.
    fn in_own_scope<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.blocks += 1;
        let (outer, lowered) = (self.in_scope.len(), lower(self));
        self.blocks -= 1;
        for spelling in self.in_scope.drain(outer..) {
            self.scope.entry(spelling).or_default().pop();
        }
        lowered
    }

    fn bound(&self, spelling: &str) -> Option<&Bound<'a>> {
        self.scope.get(spelling)?.last()
    }

    fn visible(&self, spelling: &str) -> Option<&Meaning<'a>> {
        self.bound(spelling).map(|own| &own.meaning)
    }

    /// Under dynamic scope, or before its declaration, a name may mean what is declared elsewhere.
    fn meaning(&self, spelling: &str) -> Option<Meaning<'a>> {
        let elsewhere = || {
            self.known.meanings.get(spelling).filter(|own| !matches!(own, Meaning::Field { .. }))
        };
        self.visible(spelling).or_else(elsewhere).cloned()
    }
}

/// For the place at which the program passes the limit. Nothing after it is lowered.
fn too_large(span: Span) -> Diagnostic {
    let limit = grouped(LARGEST_TERM.into());
    Diagnostic::error(span, format!("this program is larger than the limit of {limit} nodes"))
}

/// `feature` follows "Block has no".
fn lacks(span: Span, feature: &str) -> Diagnostic {
    Diagnostic::error(span, format!("Block has no {feature}"))
}
