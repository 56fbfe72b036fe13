//! The samples that are built into the binary.

use crate::language::Language;
use crate::lesson::Lesson;

#[derive(Debug, PartialEq, Eq)]
pub struct Sample {
    pub language: Language,
    pub file: &'static str,
    pub title: &'static str,
    pub teaches: &'static str,
    pub text: &'static str,
}

impl Sample {
    #[cfg(test)]
    pub fn settings(&self) -> crate::language::Settings {
        self.language.file_flags(self.text).flags.options().frames
    }

    pub fn lesson(&self) -> Option<Lesson> {
        Lesson::is_named_by(self.file.as_ref()).then(|| Lesson::read(self.text).ok())?
    }
}

#[cfg(any(test, feature = "benchmarks"))]
pub fn named(file: &str) -> &'static Sample {
    SAMPLES.iter().find(|sample| sample.file == file).expect("it is built in")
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

pub const LESSONS: &[Sample] = samples! {
    Fun "lessons" {
        "scope.lucido": "Lesson: static and dynamic scope", "The same look-up, along one link and then along the other.";
    }
    Block "lessons" {
        "sharing.lucido": "Lesson: sharing and a leak", "Two names for one array, and a closure that keeps more than it needs.";
    }
    OCaml "lessons" {
        "lists.lucido": "Lesson: the space of lists and trees", "What is copied, what is shared, and what waits on the stack.";
    }
    IntMl "lessons" {
        "logspace.lucido": "Lesson: logarithmic space", "From one box and one question to adding two words.";
        "recomputing.lucido": "Lesson: time for space", "A token asks for the same bit twice, and keeps nothing.";
    }
    Sky "lessons" {
        "backtracking.lucido": "Lesson: backtracking", "Four queens, from the first clash to the first solution.";
    }
};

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
        "squares.fun": "Squares as a fixpoint",
            "In the Fixpoint panel, each round defines the function on one more number.";
        "constructors.ml": "Terms as constructors",
            "The tests of an OCaml interpreter, with bind, eval and RecFun.";
    }
    Block "block" {
        "by-value.blk": "By value", "The callee changes its own copies, so nothing is swapped.";
        "by-constant.blk": "By constant", "A parameter can be read, but assigning it is an error.";
        "by-reference.blk": "By reference", "Two parameters can be two names for one cell.";
        "by-result.blk": "By result", "Parameters carry answers out, and nothing in.";
        "by-value-result.blk": "By value-result", "Like reference, until two names meet in one cell.";
        "jensen.blk": "By name: Jensen's device", "An argument is evaluated again at each use.";
        "by-need.blk": "By need", "An argument is evaluated at its first use, and its value is kept.";
        "man-or-boy.blk": "Man or boy", "Knuth's test of names, recursion and static links together.";
        "binding.blk": "Deep or shallow binding", "A passed function can run in three different places.";
        "latest.blk": "Which activation?", "Static scope names a block, but recursion makes several of it.";
        "indexed.blk": "Names as pairs", "A count of links and a slot replace each name.";
        "central-table.blk": "The central table", "Dynamic scope without a search, at the price of a hidden stack.";
        "counter.blk": "Retention", "A variable outlives its call, for as long as a function needs it.";
        "sharing.blk": "Sharing", "An assignment copies the arrow, and not the array or the collection.";
        "leak.blk": "A leak through a closure", "A small function keeps a large array alive, since it keeps its record.";
        "dangling.blk": "A dangling link", "On a plain stack, a returned function points at nothing.";
        "lifting.blk": "Lambda lifting", "Outer names become parameters, and a plain stack is enough.";
        "tail-calls.blk": "Tail calls", "Each call replaces the last, and the space stays flat.";
        "memo.blk": "Memoisation", "A table of results cuts the tree of calls down.";
        "exceptions.blk": "Exceptions", "Records are popped one by one, until one has a handler.";
        "pointers.blk": "Pointers", "A pointer is a value with an arrow, and can be made to point elsewhere.";
        "handlers.blk": "Kinds of exception", "The search passes a handler of the wrong kind, and runs a finally on its way.";
        "display.blk": "The display", "One entry for each level of nesting leads to any name at once.";
        "static.c": "A static variable", "One cell serves every call, and outlives them all.";
        "by-macro.blk": "Macro expansion", "The callee's own variable captures a name in the argument.";
        "structures.c": "Structures", "Assigning a structure copies it; a pointer to it shares it.";
        "linked-list.c": "A linked list", "Each node is allocated, followed by its pointer, and freed.";
        "use-after-free.c": "Use after free", "Freeing a block leaves every other pointer to it dangling.";
        "lost-block.c": "A lost block", "A block that nothing points to can never be freed.";
        "input.blk": "Input", "The program reads what the toolbar's field holds.";
        "nested.pas": "Pascal", "Nested procedures, a var parameter, and a function that assigns its name.";
        "squares.blk": "Algol 60", "Arrays with bounds, and a sum whose term is passed by name.";
        "modes.adb": "Ada", "An in out parameter is not copied back when an exception leaves its procedure.";
        "indented.blk": "Indented pseudocode", "A textbook exercise with more than one answer: see the panel Every answer.";
        "quicksort.blk": "QuickSort", "Divide and conquer, with the order passed as a function.";
    }
    OCaml "ocaml" {
        "cases.ml": "Which case fits?", "A match tries its cases in order, and a guard can still say no.";
        "reverse.ml": "Append or accumulate", "One way to reverse a list copies it again and again.";
        "folds.ml": "Folding left and right", "One fold fills the stack, and the other reuses its record.";
        "tree.ml": "A tree that shares", "After an insertion, two trees have most of their nodes in common.";
        "exception.ml": "An exception", "Waiting calls are popped until one has a handler.";
        "references.ml": "References and loops", "A reference is a block, and any number of names can point to it.";
        "overflow.ml": "Why it overflows", "A call that has work left must wait on the stack.";
        "interpreter.ml": "A small interpreter", "Terms are trees, and environments are lists that share their tails.";
    }
    IntMl "intml" {
        "word.intml": "A word and one question",
            "Input is not stored: it is asked for, one bit at a time.";
        "recompute.intml": "Recompute, do not store",
            "Composed functions pay in time for the space that they save.";
        "compare.intml": "Comparison", "Two words are compared with a single position in memory.";
        "add.intml": "Addition", "Doubling the length adds only a few bits to the token.";
        "multiply.intml": "Multiplication", "Two loops, one inside the other, still fit in logarithmic space.";
        "parity.intml": "Parity", "A fold over every position, with one bit of state.";
        "palindrome.intml": "Palindromes", "One word, copied so that it can be asked at both ends.";
        "zeros-then-ones.intml": "0ⁿ1ⁿ", "Beyond any finite automaton, but within reach of two counters.";
        "acyclic.intml": "Is a graph acyclic?", "The right-hand walk decides it without marking a single node.";
        "turing.intml": "A Turing machine", "An offline machine, run from its transition function.";
    }
    Sky "sky" {
        "queens.sky": "Queens", "One choice for each row, and a clash cuts off a whole subtree.";
        "circuit.sky": "A circuit, by backtracking", "A tour grows road by road, and is given up as soon as it repeats.";
        "circuit-enumerated.sky": "A circuit, by enumeration", "The same problem, trying every order of the towns.";
        "colouring.sky": "Colouring, with a template", "One template finds a clash in each colour.";
        "pruning.sky": "Pruning", "A choice rules values out before they are tried. Compare it with the paper's search.";
        "set-splitting.sky": "Set splitting", "A partition is guessed whole, and then checked.";
        "broadcast.sky": "Broadcast time", "Who calls whom in each round, so that all hear the news?";
        "fault.sky": "Fault detection", "One template simulates a sound circuit and a faulty one.";
        "sat.sky": "Satisfiability", "A truth value for each variable in turn, until a clause is false.";
        "closure.sky": "Transitive closure", "No choices: each pass comes closer to the fixpoint.";
        "family.dl": "A family, in plain Datalog", "Rules as courses write them, with recursion and negation.";
        "maximum.sky": "Maximum", "A template from the library, alone and by groups.";
    }
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::{Options, Scope, Settings};
    use crate::testing::results;

    #[test]
    fn each_fun_sample_gives_what_it_teaches_under_both_scopes() {
        let unbound = |name| format!("error: `{name}` is unbound, so it cannot be");
        let expected = [
            [
                "Int 39",
                "warning: `--scope dynamic` has no effect: the program has no function; Int 39",
            ],
            ["Int 6", "Int 30"],
            [&unbound("count"), "Int 2"],
            ["Int 8", "Int 8"],
            ["Int 21", &unbound("factor")],
            ["Int 11", "Int 11"],
            ["Int 21", "Int 21"],
            ["Int 500000500000", "Int 500000500000"],
            ["Int 16", "Int 16"],
            ["Int 14; Int 3", "Int 14; Int 3"],
        ];
        let samples: Vec<_> =
            SAMPLES.iter().filter(|sample| sample.language == Language::Fun).collect();
        assert_eq!(expected.len(), samples.len());
        for (sample, expected) in samples.into_iter().zip(expected) {
            for (scope, expected) in [Scope::Static, Scope::Dynamic].into_iter().zip(expected) {
                let options = Options {
                    frames: Settings { scope, ..Settings::default() },
                    ..Options::default()
                };
                let found = results(sample.language, sample.text, &options).join("; ");
                let found = found.trim_end_matches(" called").trim_end_matches(" used");
                assert_eq!(found, expected, "{} under {scope:?} scope", sample.file);
            }
        }
    }
}
