//! From an entry and a choice of settings to its code.

use std::sync::Arc;

use super::Code;
use crate::frames::passes::standalone::Standalone;
use crate::frames::settings::{Access, Mode, NO_TABLE_BY_NAME, Settings};
use crate::frames::term::program::{Program, Runnable};
use crate::source::Diagnostic;

impl Standalone {
    pub fn compile(self, settings: &Settings) -> Code {
        let program = Arc::new(Program { terms: self.terms, ..Program::default() });
        Code::compile(&program, Runnable { environment: None, term: self.root }, settings)
    }
}

pub fn prepare(
    program: &Arc<Program>,
    entry: Runnable,
    settings: &Settings,
) -> Result<Code, Diagnostic> {
    let has_constants = program.terms.features.has_assignment
        && program.terms.modes_or(settings.pass).any(|mode| mode == Mode::Const);
    let code = if settings.lift || !settings.memo.is_empty() || has_constants {
        let mut standalone = Standalone::of(program, entry, settings)?;
        standalone.copy_written_constants();
        for name in &settings.memo {
            for function in standalone.functions_named(name) {
                standalone.memoise(function, settings, &format!("`{name}` cannot be memoised"))?;
            }
        }
        if settings.lift {
            standalone.lift()?;
        }
        standalone.compile(settings)
    } else {
        Code::compile(program, entry, settings)
    };
    if settings.access == Access::Table && !code.follows_the_stack {
        let thunk = code.shapes.iter().find(|shape| shape.delayed().is_some());
        return Err(Diagnostic::error(thunk.unwrap_or(&code.shapes[0]).span, NO_TABLE_BY_NAME));
    }
    Ok(code)
}
