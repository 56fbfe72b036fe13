//! The samples that are built into the binary.

use crate::language::Language;
use crate::source::TokenClass;

#[derive(Debug, PartialEq, Eq)]
pub struct Sample {
    pub language: Language,
    pub file: &'static str,
    pub title: &'static str,
    pub teaches: &'static str,
    pub text: &'static str,
}

impl Sample {
    /// The first lines of code, after the opening comment.
    pub fn excerpt(&self, lines: usize) -> String {
        let tokens = self.language.highlight(self.text);
        let comments = tokens.iter().take_while(|(_, class)| *class == TokenClass::Comment);
        let code = &self.text[comments.last().map_or(0, |(span, _)| span.range().end)..];
        code.lines().filter(|line| !line.is_empty()).take(lines).collect::<Vec<_>>().join("\n")
    }
}

macro_rules! samples {
    ($($language:ident $folder:literal { $($file:literal: $title:literal, $teaches:literal;)* })*) => {
        &[$($(Sample {
            language: Language::$language,
            file: $file,
            title: $title,
            teaches: $teaches,
            text: include_str!(concat!("../samples/", $folder, "/", $file)),
        },)*)*]
    };
}

pub const SAMPLES: &[Sample] = samples! {
    Fun "fun" {
        "nested-blocks.fun": "Nested blocks",
            "An inner name hides an outer one, until its record is popped.";
        "static-or-dynamic.fun": "Static or dynamic scope",
            "One program, two answers: it depends on which link a look-up follows.";
        "let-cannot-recurse.fun": "Why let cannot recurse",
            "The closure's arrow leads to a place where its own name is unknown.";
        "let-rec.fun": "Recursion with let rec",
            "Every call has its own record, and all share one static link.";
        "returned-closure.fun": "A returned closure",
            "A popped record is retained for as long as a closure needs it.";
        "higher-order.fun": "A higher-order function",
            "A passed function runs in the environment where it was written.";
        "tree-recursion.fun": "Time is not space",
            "Two recursive calls multiply the steps, but the stack stays low.";
        "deep-recursion.fun": "A million calls deep",
            "Space climbs and falls, and any step is one click away.";
        "constructors.ml": "Terms as constructors",
            "The tests of an OCaml interpreter, with bind, eval and RecFun.";
    }
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::{Options, Scope, Settings};
    use crate::testing::results;

    #[test]
    fn each_sample_gives_what_it_teaches_under_both_scopes() {
        let unbound = |name| format!("error: `{name}` is unbound, so it cannot be");
        let expected = [
            ["Int 39", "Int 39"],
            ["Int 6", "Int 30"],
            [&unbound("count"), "Int 2"],
            ["Int 8", "Int 8"],
            ["Int 21", &unbound("factor")],
            ["Int 11", "Int 11"],
            ["Int 21", "Int 21"],
            ["Int 500000500000", "Int 500000500000"],
            ["Int 14; Int 3", "Int 14; Int 3"],
        ];
        assert_eq!(expected.len(), SAMPLES.len());
        for (sample, expected) in SAMPLES.iter().zip(expected) {
            for (scope, expected) in [Scope::Static, Scope::Dynamic].into_iter().zip(expected) {
                let options = Options { frames: Settings { scope }, ..Options::default() };
                let found = results(sample.language, sample.text, &options).join("; ");
                let found = found.trim_end_matches(" called").trim_end_matches(" used");
                assert_eq!(found, expected, "{} under {scope:?} scope", sample.file);
            }
        }
    }
}
