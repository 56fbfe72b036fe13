//! Type inference. Each definition is checked once and leaves a [`Scheme`], which its uses copy.

mod advice;
mod annotations;
mod classes;
mod indexes;
mod upper;
mod working;

use std::collections::HashMap;

use indexes::Bound;

use super::notation::Style;
use super::program::{Builtin, Definition, DefinitionId, Program, Referent, Use};
use super::syntax::{BinderId, Class, Declaration, Declared, Origin, Term, TermId};
use super::types::{Flow, Shape, Ty, Types};
use super::unify::{Clash, Substitution};
use crate::source::{Diagnostic, grouped};

/// The visits to types that checking one file may take.
const MOST_WORK: u64 = 6_000_000;

type Checked<T> = Result<T, Diagnostic>;

#[derive(Clone, Debug)]
pub struct Scheme {
    ty: Ty,
    pub variables: Vec<Ty>,
    /// Lower bounds on the indexes in `ty`. They stay open, since a use may add its own.
    bounds: Vec<Bound>,
    /// The variables on whose size `min` or `succ` depend.
    counted: Vec<Ty>,
    /// A `min` or `succ` inside whose type no use can settle.
    open: Option<TermId>,
    /// The type when it stands alone and its bounds are solved, and its variables then.
    pub closed: Ty,
    pub closed_arguments: Vec<Ty>,
    pub is_word: bool,
}

#[derive(Clone, Copy)]
struct Local {
    binder: BinderId,
    class: Class,
    enclosures: u32,
}

#[derive(Clone, Default)]
struct Heading {
    /// `None` at the prompt.
    name: Option<String>,
    /// `None` for a named type.
    term: Option<(Class, TermId)>,
}

pub struct Checker<'a> {
    program: &'a mut Program,
    globals: HashMap<String, DefinitionId>,
    named_types: HashMap<String, Ty>,
    /// Those of the same text that come after the one being checked.
    later: &'a [Declaration],
    /// The rest is about the definition being checked.
    heading: Heading,
    locals: HashMap<String, Vec<Local>>,
    /// How many working-class `let [c] = T` have the term in their `T`, which sees no outer name.
    enclosures: u32,
    type_variables: HashMap<(String, Class), Ty>,
    bounds: Vec<Bound>,
    counted: Vec<(Ty, TermId)>,
    open: Option<TermId>,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a mut Program) -> Self {
        Self {
            program,
            globals: HashMap::new(),
            named_types: HashMap::new(),
            later: &[],
            heading: Heading::default(),
            locals: HashMap::new(),
            enclosures: 0,
            type_variables: HashMap::new(),
            bounds: Vec::new(),
            counted: Vec::new(),
            open: None,
        }
    }

    fn types(&mut self) -> &mut Types {
        &mut self.program.types
    }

    fn fresh(&mut self, class: Class) -> Ty {
        self.types().fresh(class)
    }

    pub fn declare_library(&mut self, declarations: &'a [Declaration]) -> Checked<()> {
        self.declare_all(declarations)?;
        // That the library counts in a type says nothing of what the file means by it.
        self.types().enumerations.clear();
        Ok(())
    }

    /// A faulty definition keeps its error, and checking goes on. A faulty type ends it.
    pub fn declare_all(&mut self, declarations: &'a [Declaration]) -> Checked<()> {
        self.later = declarations;
        while let Some(declaration) = self.later.split_off_first() {
            self.declare(declaration)?;
        }
        Ok(())
    }

    fn declare(&mut self, Declaration { name, span, declared }: &Declaration) -> Checked<()> {
        self.heading = Heading { name: Some(name.clone()), term: None };
        match *declared {
            Declared::Type(written) => {
                let ty = self.annotation(written, Class::Working)?;
                if self.program.types[ty].has_variables {
                    return Err(Diagnostic::error(
                        *span,
                        "a named type cannot have type variables",
                    ));
                }
                self.name_type(name, written, ty);
            }
            Declared::Term(class, term) => {
                let scheme = self.scheme(class, term, None);
                self.globals.insert(name.clone(), DefinitionId(self.program.definitions.len()));
                let definition = Definition {
                    name: name.clone(),
                    span: *span,
                    class,
                    term,
                    message: None,
                    scheme,
                };
                self.program.definitions.push(definition);
            }
        }
        Ok(())
    }

    /// A working-class term, an upper-class one, or an upper-class one followed by a message.
    pub fn prompt(&mut self, mut term: TermId, mut message: Option<TermId>) {
        let (syntax, name) = (&self.program.syntax, self.program.excerpt(term, 60));
        let span = syntax[term].span;
        let class = if message.is_some() { Class::Upper } else { self.apparent_class(term) };
        if class == Class::Upper
            && message.is_none()
            && let Term::Apply(circuit, last) = syntax[term].term
            && matches!(syntax[syntax.bare(last)].term, Term::Unit | Term::Inject(..))
        {
            (term, message) = (circuit, Some(last));
        }
        self.heading = Heading::default();
        let scheme = self.scheme(class, term, message);
        self.program.definitions.push(Definition { name, span, class, term, message, scheme });
    }

    fn apparent_class(&self, mut term: TermId) -> Class {
        loop {
            term = match &self.program.syntax[term].term {
                Term::Box(_) | Term::Copy { .. } | Term::Hack { .. } => return Class::Upper,
                Term::Name(name) => {
                    return self
                        .globals
                        .get(name)
                        .map_or(Class::Working, |id| self.program.definitions[id.0].class);
                }
                Term::Fun { body, .. } | Term::LetBox { body, .. } | Term::LetPair { body, .. } => {
                    *body
                }
                Term::Apply(first, _) | Term::Annotated(first, _) | Term::Pair([first, _]) => {
                    *first
                }
                Term::Case { branches, .. } => branches[0].1,
                _ => return Class::Working,
            }
        }
    }

    pub fn note_open_variable(&mut self) {
        let program = &*self.program;
        let has_prompt =
            program.definitions.last().is_some_and(|last| program.origin(last) == Origin::Prompt);
        let origin = if has_prompt { Origin::Prompt } else { Origin::File };
        let mut run = program
            .definitions
            .iter()
            .filter(|d| program.origin(d) == origin && program.use_of(d) == Use::Value);
        let note = run.find_map(|definition| {
            let scheme = definition.scheme.as_ref().ok()?;
            let at = scheme.open.or((!scheme.counted.is_empty()).then_some(definition.term))?;
            Some(
                program
                    .error(at, "a type here is still open when it runs, so it is taken to be `1`")
                    .into_note(),
            )
        });
        self.program.diagnostics.extend(note);
    }

    fn scheme(&mut self, class: Class, term: TermId, message: Option<TermId>) -> Checked<Scheme> {
        self.heading.term = Some((class, term));
        self.locals.clear();
        self.type_variables.clear();
        (self.bounds, self.counted, self.open, self.enclosures) = (Vec::new(), Vec::new(), None, 0);
        let ty = self.fresh(class);
        match class {
            Class::Working => self.working(term, ty)?,
            Class::Upper => _ = self.upper(term, ty)?,
        }
        if let Some(message) = message {
            self.solve(term, &[])?;
            let question = self.types().messages(Flow::Question, ty);
            self.working(message, question)?;
        }
        let interface = self.types().variables(&[ty]);
        self.solve(term, &interface)?;
        let bounds = std::mem::take(&mut self.bounds);
        let mentioned: Vec<_> =
            [ty].into_iter().chain(bounds.iter().flat_map(|b| [b.lower, b.index])).collect();
        let variables = self.types().variables(&mentioned);
        let mut counted = Vec::new();
        for (counted_type, at) in std::mem::take(&mut self.counted) {
            for variable in self.types().variables(&[counted_type]) {
                if interface.contains(&variable) {
                    counted.push(variable)
                } else {
                    self.open = self.open.or(Some(at))
                }
            }
        }
        counted.sort_unstable();
        counted.dedup();
        let open = self.open;
        let mut scheme = Scheme {
            ty,
            variables,
            bounds,
            counted,
            open,
            closed: ty,
            closed_arguments: Vec::new(),
            is_word: false,
        };
        self.close(&mut scheme, term)?;
        Ok(scheme)
    }

    /// Solves a copy of the scheme, as running the definition by itself needs.
    fn close(&mut self, scheme: &mut Scheme, term: TermId) -> Checked<()> {
        let (ty, arguments) = self.instantiate(scheme, None);
        self.solve(term, &[])?;
        scheme.closed = self.types().settle(ty);
        scheme.closed_arguments = arguments;
        let ground = self.types().ground(ty, &mut Substitution::new());
        scheme.is_word = self.program.types.word_positions(ground).is_some();
        Ok(())
    }

    /// `at` is the use, where a fault in the copied bounds will be shown.
    fn instantiate(&mut self, scheme: &Scheme, at: Option<TermId>) -> (Ty, Vec<Ty>) {
        let types = &mut self.program.types;
        let mut renamed = |variable: &Ty| match types[*variable].shape {
            Shape::Variable(_, class) => types.fresh(class),
            _ => *variable,
        };
        let arguments: Vec<_> = scheme.variables.iter().map(&mut renamed).collect();
        let mut known: Substitution =
            scheme.variables.iter().copied().zip(arguments.iter().copied()).collect();
        for bound in &scheme.bounds {
            let [lower, index] =
                [bound.lower, bound.index].map(|ty| types.substitute(ty, &mut known));
            self.bounds.push(Bound { lower, index, at: at.unwrap_or(bound.at), ..*bound });
        }
        if let Some(at) = at {
            self.counted.extend(scheme.counted.iter().map(|variable| (known[variable], at)));
            self.open = self.open.or(scheme.open.map(|_| at));
        }
        (types.substitute(scheme.ty, &mut known), arguments)
    }

    fn begin(&mut self, term: TermId, expected: Ty) -> Checked<Term> {
        self.within_limit(term)?;
        self.program.term_types.insert(term, expected);
        Ok(self.program.syntax[term].term.clone())
    }

    fn within_limit(&self, at: TermId) -> Checked<()> {
        if self.program.types.work <= MOST_WORK {
            return Ok(());
        }
        let limit = grouped(MOST_WORK);
        Err(self.program.error(
            at,
            format!("the types are too large: checking them passes the limit of {limit} steps"),
        ))
    }

    fn agree(&mut self, at: TermId, found: Ty, expected: Ty) -> Checked<()> {
        let Err(clash) = self.types().unify(found, expected) else { return Ok(()) };
        let types = [found, expected].map(|ty| self.types().settle(ty));
        let advice = self.advice_on_mismatch(at, types).map(|advice| format!(": {advice}"));
        let mut written = self.program.types.print_all(types, Style::Short);
        if written[0].replace("-->", "--o") == written[1].replace("-->", "--o") {
            written = self.program.types.print_all(types, Style::Indexed);
        }
        let ([found, expected], what) = (written, self.program.excerpt(at, 40));
        let circle = (clash == Clash::Circular).then_some(", and a type cannot contain itself");
        let why = advice.as_deref().or(circle).unwrap_or_default();
        Err(self.program.error(
            at,
            format!("`{what}` has type `{found}`, but `{expected}` is expected here{why}"),
        ))
    }

    /// Makes `expected` a type of two parts, and gives them.
    fn halves(
        &mut self,
        at: TermId,
        expected: Ty,
        class: Class,
        shape: fn(Ty, Ty) -> Shape,
    ) -> Checked<[Ty; 2]> {
        let halves = [self.fresh(class), self.fresh(class)];
        let whole = self.types().make(shape(halves[0], halves[1]));
        self.agree(at, whole, expected)?;
        Ok(halves)
    }

    fn with<T>(
        &mut self,
        binders: &[(BinderId, Ty)],
        class: Class,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let names: Vec<_> =
            binders.iter().map(|&(binder, _)| self.program.syntax[binder].name.clone()).collect();
        for (&(binder, ty), name) in binders.iter().zip(&names) {
            self.program.binder_types.insert(binder, ty);
            let local = Local { binder, class, enclosures: self.enclosures };
            if let Some(name) = &name {
                self.locals.entry(name.clone()).or_default().push(local);
            }
        }
        let checked = check(self)?;
        names.iter().flatten().for_each(|name| _ = self.locals.get_mut(name).and_then(Vec::pop));
        Ok(checked)
    }

    /// Resolves a name, and gives its binder if it is local.
    fn name(
        &mut self,
        at: TermId,
        name: &str,
        class: Class,
        expected: Ty,
    ) -> Checked<Option<BinderId>> {
        let other = if class == Class::Working { "upper" } else { "working" };
        let mix_up = |checker: &Self| {
            checker.wrong_class(at, class, &format!("`{name}` belongs to the {other} class"))
        };
        let locals = self.locals.get(name).map_or(&[][..], Vec::as_slice);
        let builtin = [("min", Builtin::Min), ("succ", Builtin::Succ), ("eq", Builtin::Eq)]
            .into_iter()
            .find(|b| b.0 == name);
        let (referent, ty) = match (
            locals.iter().rfind(|local| local.class == class),
            self.globals.get(name),
            builtin,
        ) {
            (Some(local), ..) if local.enclosures < self.enclosures => {
                return Err(self.not_closed(at, name));
            }
            (Some(&Local { binder, .. }), ..) => {
                (Referent::Local(binder), self.program.binder_types[&binder])
            }
            _ if !locals.is_empty() => return Err(mix_up(self)),
            (_, Some(&id), _) => {
                let definition = &self.program.definitions[id.0];
                if definition.class != class {
                    return Err(mix_up(self));
                }
                let (ty, arguments) = self.instantiate(&definition.scheme.clone()?, Some(at));
                self.warn_if_meant_as_recursion(at, id);
                (Referent::Global(id, arguments), ty)
            }
            (_, _, Some(_)) if class == Class::Upper => return Err(mix_up(self)),
            (_, _, Some((_, builtin))) => (Referent::Builtin(builtin), self.builtin(builtin, at)),
            _ => return Err(self.unbound(at, name)),
        };
        let local = if let Referent::Local(binder) = referent { Some(binder) } else { None };
        self.program.referents.insert(at, referent);
        self.agree(at, ty, expected)?;
        Ok(local)
    }
}
