//! The languages that run on the machine of activation records.

use std::sync::Arc;

use super::{
    Declaration, Entry, Extra, Front, Listing, Options, Profile, Reading, Scope, Settings,
};
use crate::frames::code::Code;
use crate::frames::fun;
use crate::frames::overrides::Overrides;
use crate::frames::program::Program;
use crate::source::{Diagnostic, Source};
use crate::timeline::Grain;
use crate::views::Runner;
use crate::views::stack::StackView;

pub const FUN: Profile = Profile {
    name: "Fun",
    extensions: &["fun", "ml", "ipynb"],
    picture: "activation records, scope and closures",
    example: "let x = 2 in x * x",
    telltales: &["let ", "fun ", "eval ", ";;"],
    usual_grain: Grain::Fine,
    coarse_step: "a record is pushed or popped",
    extra: Extra::Settings,
    highlight: fun::highlight,
    read,
};

struct Frames {
    program: Arc<Program>,
    source: Arc<Source>,
    settings: Settings,
}

fn read(source: &Arc<Source>, options: &Options) -> Reading {
    let (mut overrides, mut misuse) = (Overrides::default(), None);
    for (name, value) in &options.constants {
        if let Err(reason) = overrides.insert(name, value) {
            misuse = Some(format!("cannot set `{name}` to `{value}`: {reason}"));
        }
    }
    let read = fun::read(source.text(), &mut overrides);
    let program =
        read.unwrap_or_else(|error| Program { diagnostics: vec![error], ..Program::default() });
    if let Some(name) =
        overrides.unused().filter(|_| !program.diagnostics.iter().any(Diagnostic::is_error))
    {
        misuse = Some(format!("cannot set `{name}`: the program has no such top-level constant"));
    }
    let entries = (program.entries.iter())
        .map(|entry| Entry {
            name: entry.name.clone(),
            span: Some(entry.span),
            line: source.line(entry.span),
            listing: Listing::Usual,
            is_pictured: true,
            is_hidden: false,
            refusal: entry.content.clone().err(),
        })
        .collect();
    let diagnostics = program.diagnostics.clone();
    let front =
        Frames { program: Arc::new(program), source: Arc::clone(source), settings: options.frames };
    Reading { front: Box::new(front), entries, diagnostics, misuse }
}

impl Front for Frames {
    fn check(&self) -> (Vec<Diagnostic>, Vec<Declaration>) {
        let findings = match self.settings.scope {
            Scope::Static => fun::check(&self.program),
            Scope::Dynamic => Default::default(),
        };
        let declare = |(name, written_type)| Declaration { name, written_type };
        (findings.warnings, findings.declarations.into_iter().map(declare).collect())
    }

    fn runner(&self, entry: usize) -> Result<Box<dyn Runner>, Diagnostic> {
        let runnable = self.program.entries[entry].content.clone()?;
        let code = Code::compile(&self.program, runnable, self.settings);
        Ok(Box::new(StackView::new(code, Arc::clone(&self.source))))
    }
}
