//! SKY among the languages.

use std::sync::Arc;

use super::{Declaration, Entry, Extra, Front, Listing, Options, Profile, Reading, Search};
use crate::sky::program::{Input, Program, Remarks};
use crate::sky::syntax::Section;
use crate::source::{Diagnostic, Source, Span};
use crate::timeline::Grain;
use crate::views::Runner;
use crate::views::tree::TreeView;

pub const SKY: Profile = Profile {
    name: "SKY",
    extensions: &["sky", "dl", "lp", "pl"],
    picture: "a Datalog that backtracks, and its search tree",
    example: "[generate] pick(X) <- range[{1..3}(X)].",
    example_flag: "--signed",
    telltales: &["[generate]", "[GENERATE]", "[check]", "MAIN<", ":-", ".decl "],
    comment: ["% ", ""],
    usual_grain: Grain::Fine,
    coarse_step: "there is a choice, a failure or a solution",
    extra: Extra::Facts,
    highlight: crate::sky::highlight,
    read,
};

struct Sky {
    program: Option<Arc<Program>>,
    source: Arc<Source>,
    search: Search,
    finds_all: bool,
    is_read_otherwise: bool,
}

fn read(source: &Arc<Source>, options: &Options) -> Reading {
    let mut remarks = Remarks::default();
    let input = Input {
        files: &options.facts,
        header: options.header,
        constants: &options.constants,
        is_signed: options.is_signed,
    };
    let program = Program::read(source, input, &mut remarks).map(Arc::new);
    let has_content = |program: &&Arc<Program>| !program.predicates.is_empty();
    let entry = program.as_ref().filter(has_content).map(|program| {
        let first = program
            .plain
            .rules
            .iter()
            .find(|rule| rule.section == Section::Generate)
            .map_or(Span::default(), |rule| rule.span);
        let name = Some("main".to_owned());
        Entry {
            name,
            span: Some(first),
            line: source.line(first),
            listing: Listing::Usual,
            is_pictured: true,
            written_type: None,
            by: None,
            is_hidden: false,
            refusal: None,
        }
    });
    // Such programs are written for solvers that prune, and few would end without that.
    let usual = if crate::sky::is_plain(source.text()) { Search::Pruned } else { Search::Paper };
    let front = Box::new(Sky {
        program,
        source: Arc::clone(source),
        search: options.search.unwrap_or(usual),
        finds_all: options.finds_all,
        is_read_otherwise: remarks.is_corrected,
    });
    Reading {
        front,
        entries: entry.into_iter().collect(),
        diagnostics: remarks.notes,
        misuse: remarks.misuse,
    }
}

impl Sky {
    fn program(&self) -> Result<&Arc<Program>, Diagnostic> {
        self.program
            .as_ref()
            .ok_or_else(|| Diagnostic::error(Span::default(), "the program has errors"))
    }
}

impl Front for Sky {
    fn check(&self) -> (Vec<Diagnostic>, Vec<Declaration>) {
        let predicates = self
            .program
            .iter()
            .flat_map(|program| &program.predicates)
            .filter(|predicate| !predicate.is_helper);
        let declarations = predicates.map(|predicate| {
            let role = match predicate.section {
                None => "input",
                Some(Section::Check) => "check",
                Some(_) => "generated",
            };
            Declaration {
                name: predicate.name.clone(),
                written_type: format!("{role}, arity {}", predicate.arity),
                ..Declaration::default()
            }
        });
        (Vec::new(), declarations.collect())
    }

    fn runner(&self, _: usize) -> Result<Box<dyn Runner>, Diagnostic> {
        let view = TreeView::new(Arc::clone(self.program()?), &self.source, self.finds_all);
        Ok(Box::new(view.searching(self.search)))
    }

    fn search(&self) -> Option<Search> {
        self.program.as_ref().filter(|program| !program.managers.is_empty()).map(|_| self.search)
    }

    fn is_corrected(&self) -> bool {
        self.is_read_otherwise || self.program.as_ref().is_some_and(crate::sky::is_corrected)
    }

    fn lower(&self, _: &[usize]) -> Option<Result<String, Diagnostic>> {
        let flags =
            if self.search() == Some(Search::Pruned) { "% lucido: --search pruned\n" } else { "" };
        Some(self.program().map(|program| format!("{flags}{}", program.plain)))
    }
}
