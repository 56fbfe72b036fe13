//! IntML among the languages.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Declaration, Entry, Extra, Front, Listing, Options, Profile, Reading, TokenBound};
use crate::intml::circuit::Executable;
use crate::intml::program::{DefinitionId, Program, Prompt, Use};
use crate::intml::syntax::{Class, Origin};
use crate::intml::{self, Style};
use crate::source::{Diagnostic, Source, counted};
use crate::timeline::Grain;
use crate::views::Runner;
use crate::views::circuit::CircuitView;

pub const INTML: Profile = Profile {
    name: "IntML",
    extensions: &["intml", "iml"],
    picture: "logarithmic space, as a circuit with one token",
    example: "two =U [succ (succ min : 4)];",
    example_flag: "--set n=16",
    telltales: &["=W ", "=U ", "letw ", "letu "],
    comment: ["(* ", " *)"],
    usual_grain: Grain::Coarse,
    coarse_step: "the token is on a wire that you can see",
    extra: Extra::Prompt,
    highlight: intml::highlight,
    read,
};

/// `check` finds bounds until it has built circuits of so many nodes, each entry counting some more.
const MOST_BUILT: usize = 500_000;
const ENTRY_COST: usize = 1000;
const FAILURE_COST: usize = MOST_BUILT / 10;

struct IntMl {
    program: Arc<Program>,
    /// For each entry.
    definitions: Vec<DefinitionId>,
}

fn read(source: &Arc<Source>, options: &Options) -> Reading {
    let prompt =
        options.prompt.clone().map(|term| Prompt { term, message: options.message.clone() });
    let (program, misuse) = Program::read(source, &options.constants, prompt.as_ref());
    let (mut entries, mut definitions, mut later_names) = (Vec::new(), Vec::new(), HashSet::new());
    for (index, definition) in program.definitions.iter().enumerate().rev() {
        let span = match program.origin(definition) {
            Origin::Library => break,
            origin => (origin == Origin::File).then_some(definition.span),
        };
        let listing = match program.use_of(definition) {
            _ if span.is_none() => Listing::Usual,
            Use::Value if prompt.is_none() => Listing::Usual,
            Use::Value | Use::Word => Listing::Offered,
            Use::Function => Listing::Unlisted,
        };
        let is_hidden = !later_names.insert(&definition.name);
        let (line, refusal) =
            (span.map_or(1, |span| source.line(span)), definition.scheme.as_ref().err().cloned());
        entries.push(Entry {
            name: Some(definition.name.clone()),
            span,
            line,
            listing,
            is_pictured: definition.class == Class::Upper,
            written_type: None,
            by: None,
            is_hidden,
            refusal,
        });
        definitions.push(DefinitionId(index));
    }
    entries.reverse();
    definitions.reverse();
    let diagnostics = program.diagnostics.clone();
    Reading {
        front: Box::new(IntMl { program: Arc::new(program), definitions }),
        entries,
        diagnostics,
        misuse,
    }
}

impl Front for IntMl {
    fn check(&self) -> (Vec<Diagnostic>, Vec<Declaration>) {
        Default::default()
    }

    fn declarations(&self, with_indexes: bool) -> Option<(Vec<Diagnostic>, Vec<Declaration>)> {
        let (program, mut built, mut notes) = (&self.program, 0, Vec::new());
        let mut has_told_limit = false;
        let declarations = self.definitions.iter().filter_map(|&id| {
            let definition = &program.definitions[id.0];
            let ty = definition.scheme.as_ref().ok()?.closed;
            let runs =
                definition.class == Class::Upper && program.use_of(definition) != Use::Function;
            let mut note = |why: &str| {
                let message = format!("`{}` is given no bound: {why}", definition.name);
                notes.push(program.error(definition.term, message).into_note());
            };
            if runs && built >= MOST_BUILT && !std::mem::replace(&mut has_told_limit, true) {
                note("the entries before it have taken all the work allowed, so no later one gets any");
            }
            let bound = (runs && built < MOST_BUILT).then(|| {
                let executable = Executable::build(program, id).map_err(|own| note(&own.message)).ok();
                built += executable
                    .as_ref()
                    .map_or(FAILURE_COST, |own| own.circuit.graph.node_count() + ENTRY_COST);
                token_bound(&executable?)
            });
            Some(Declaration {
                name: definition.name.clone(),
                written_type: program.types.print(ty, Style::Plain),
                named_type: Some(program.types.print(ty, style(with_indexes))),
                bound: bound.flatten(),
            })
        });
        let declarations = declarations.collect();
        Some((notes, declarations))
    }

    fn runner(&self, entry: usize) -> Result<Box<dyn Runner>, Diagnostic> {
        let (id, program) = (self.definitions[entry], &self.program);
        let definition = &program.definitions[id.0];
        if definition.class == Class::Upper && program.use_of(definition) == Use::Function {
            let message = format!(
                "`{}` is neither a box nor a word: apply it, or send it a message such as `inr(<>)`",
                definition.name
            );
            return Err(program.error(definition.term, message));
        }
        Ok(Box::new(CircuitView::new(Executable::build(program, id)?)))
    }

    fn lower(&self, entries: &[usize]) -> Option<Result<String, Diagnostic>> {
        let lowered = entries.iter().map(|&entry| {
            let executable = Executable::build(&self.program, self.definitions[entry])?;
            let definition = executable.definition();
            let is_named = self.program.origin(definition) == Origin::File;
            Ok(intml::lower(&executable, if is_named { &definition.name } else { "result" }, entry))
        });
        Some(lowered.collect::<Result<Vec<_>, _>>().map(|texts| texts.join("\n")))
    }

    fn describe(&self, offset: usize, with_indexes: bool) -> Option<String> {
        self.program.type_at(offset, style(with_indexes))
    }
}

fn style(with_indexes: bool) -> Style {
    if with_indexes { Style::Indexed } else { Style::Short }
}

fn token_bound(executable: &Executable) -> Option<TokenBound> {
    let (bits, formula) = (executable.bound()?, executable.formula());
    let related = formula.as_ref().map(|own| format!(" {}", own.related())).unwrap_or_default();
    Some(TokenBound {
        bound_bits: bits,
        bound_formula: formula.map(|own| own.to_string()),
        in_words: format!("bound {}{related}", counted(bits, "bit")),
    })
}
