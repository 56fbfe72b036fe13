//! The typing derivation of an entry's terms, at the types that it uses them with.

use super::circuit::Executable;
use super::notation::Style;
use super::program::Referent;
use super::specialise::{At, Instances};
use super::syntax::{BinderId, Term, TermId};
use super::types::{Ty, Types};

/// In the context of a judgement.
pub const MOST_VARIABLES: usize = 6;
/// The free variables of a larger term are looked for in its beginning only.
const MOST_SUBTERMS: usize = 5000;

/// A term's judgement, and the rule that gives it.
pub struct Inference {
    /// Each free variable with its type.
    pub context: Vec<String>,
    pub ty: String,
    pub rule: &'static str,
    pub premises: Vec<At>,
}

pub struct Typing<'a> {
    executable: &'a Executable,
    types: Types,
    instances: Instances,
    style: Style,
}

impl<'a> Typing<'a> {
    pub fn new(executable: &'a Executable, style: Style) -> Self {
        let (types, instances) = (executable.types.clone(), executable.instances.clone());
        Self { executable, types, instances, style }
    }

    fn written(&mut self, at: At, ty: Option<&Ty>) -> String {
        let ground = ty.map(|&ty| self.instances.ground(&mut self.types, at.instance, ty));
        ground.map_or("?".to_owned(), |ty| self.types.print(ty, self.style))
    }

    fn free_variables(&self, term: TermId) -> Vec<BinderId> {
        let (program, mut pending, mut found) = (&self.executable.program, vec![term], Vec::new());
        let own = program.syntax[term].span;
        for _ in 0..MOST_SUBTERMS {
            let Some(term) = pending.pop() else { break };
            if let Some(&Referent::Local(binder)) = program.referents.get(&term)
                && !own.contains(program.syntax[binder].span.start as usize)
            {
                found.push(binder);
            }
            pending.extend(program.syntax[term].term.children());
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    pub fn inference(&mut self, at: At) -> Inference {
        let Executable { program, circuit, .. } = self.executable;
        let at = at.with(program.syntax.bare(at.term));
        let indexes = circuit.indexes.get(&at).filter(|_| self.style == Style::Indexed);
        let variables = self.free_variables(at.term);
        let assumption = |&binder: &BinderId| {
            let index = indexes.and_then(|all| all.iter().find(|own| own.0 == binder));
            let index = index.map(|own| format!("{{{}}}", self.types.print(own.1, self.style)));
            let ty = self.written(at, program.binder_types.get(&binder));
            format!("{} :{} {ty}", program.syntax.name(binder), index.unwrap_or_default())
        };
        let mut context: Vec<_> = variables.iter().take(MOST_VARIABLES).map(assumption).collect();
        context.extend((variables.len() > MOST_VARIABLES).then(|| "…".to_owned()));
        let term = &program.syntax[at.term].term;
        let (rule, premises) = match program.referents.get(&at.term) {
            Some(Referent::Global(id, arguments)) => {
                let user = Some(at.instance);
                ("Def", vec![self.instances.body(program, &mut self.types, user, *id, arguments)])
            }
            Some(Referent::Builtin(_)) => ("Const", Vec::new()),
            _ => (rule(term), term.children().into_iter().map(|child| at.with(child)).collect()),
        };
        Inference {
            context,
            ty: self.written(at, program.term_types.get(&at.term)),
            rule,
            premises,
        }
    }
}

fn rule(term: &Term) -> &'static str {
    match term {
        Term::Name(_) => "Var",
        Term::Unit => "Unit",
        Term::Pair(_) => "Pair",
        Term::Inject(..) => "Inject",
        Term::Fun { .. } => "Fun",
        Term::Apply(..) => "Apply",
        Term::Equal(_) => "Equal",
        Term::Case { .. } => "Case",
        Term::Let { .. } => "Let",
        Term::LetPair { .. } => "Let pair",
        Term::LetBox { .. } => "Let box",
        Term::Copy { .. } => "Copy",
        Term::Iterate { .. } => "Iterate",
        Term::Print(_) => "Print",
        Term::Box(_) => "Box",
        Term::Hack { .. } => "Hack",
        Term::Annotated(..) => "Annotation",
    }
}
