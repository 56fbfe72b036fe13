//! The bound as a formula, and types by their names.

use super::{build, build_sized};
use crate::intml::Style;
use crate::language::Language;
use crate::samples::{SAMPLES, named};

fn formula(text: &str, n: u64) -> Option<(String, u64)> {
    let executable = build_sized(text, &[("n".to_owned(), n.to_string())]).unwrap();
    Some((executable.formula()?.related(), executable.bound()?))
}

#[test]
fn addition_needs_five_logarithms_and_four_bits() {
    for exponent in 2..=16 {
        let expected = ("= 5·log₂ n + 4".to_owned(), 5 * exponent + 4);
        assert_eq!(formula(named("add.intml").text, 1 << exponent), Some(expected));
    }
    assert_eq!(formula(named("add.intml").text, 7), Some(("= 5·bits(n) + 4".to_owned(), 24)));
}

/// A formula is called exact only where it gives the bound that the run's own types have.
#[test]
fn each_sample_has_one_formula_that_is_exact_at_every_size() {
    for sample in SAMPLES.iter().filter(|sample| sample.language == Language::IntMl) {
        let at = |n| formula(sample.text, n).expect(sample.file).0.replace("bits(n)", "log₂ n");
        assert!(at(64).starts_with("= "), "{}: {}", sample.file, at(64));
        for n in [7, 9, 10, 13, 16, 31, 32, 100, 1000, 1024, 65_536] {
            assert_eq!(at(n), at(64), "{} at {n}", sample.file);
        }
    }
}

#[test]
fn a_numeral_that_equals_the_size_is_not_taken_for_it() {
    let text = "type n = 8; a =U let [max : n] be [x] in let [max : 8] be [y] in [<>];";
    assert_eq!(formula(text, 8), Some(("= log₂ n + 3".to_owned(), 6)));
    assert_eq!(formula("type n = 8; a =U [max : 8];", 8), None);
}

#[test]
fn a_bound_with_two_sizes_may_be_the_greater_of_two_sums() {
    let text = "type n = 8; type m = 4;
        a =U let (let [max : n] be [x] in [<>]) be [u] in let [max : m] be [y] in [true];";
    assert_eq!(formula(text, 8), Some(("= max(log₂ n, log₂ m + 1)".to_owned(), 3)));
}

#[test]
fn a_size_that_the_program_fixes_has_no_formula() {
    assert_eq!(
        formula("type n = 8; a =U [if (min : n) = (min : 8) then max : n else min];", 8),
        None
    );
}

#[test]
fn types_go_by_the_names_of_the_file() {
    let written = |text, style| {
        let executable = build(text);
        executable.types.print(executable.definition().scheme.as_ref().unwrap().closed, style)
    };
    let text = "type n = 8; a =U fun p : [n] -> fun q : [3] -> let p be [k] in let q be [j] in [<k, true>];";
    assert_eq!(written(text, Style::Short), "[n] --o [3] --> [n * 2]");
    assert_eq!(written(text, Style::Indexed), "[n] --o {n * 1}[3] --o [n * 2]");
    assert_eq!(written("type n = 2; a =U [true];", Style::Short), "[2]");
}
