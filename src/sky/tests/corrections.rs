//! Which programs take other steps than lessons of format 1 counted.

use std::sync::Arc;

use crate::language::{Language, Options};
use crate::samples::SAMPLES;
use crate::source::Source;

fn is_corrected(text: &str, options: &Options) -> bool {
    Language::Sky.load(Source::new("test", text), options).is_corrected()
}

#[test]
fn the_samples_take_the_steps_that_they_took() {
    let own: Vec<_> = SAMPLES.iter().filter(|sample| sample.file.ends_with(".sky")).collect();
    assert!(own.len() >= 10);
    for sample in own {
        assert!(!is_corrected(sample.text, &Options::default()), "{}", sample.file);
    }
    assert!(!is_corrected(
        &super::sample("queens.sky").replace("k = 4.", "k = 8."),
        &Options::default()
    ));
}

#[test]
fn a_program_is_corrected_only_where_its_run_differs() {
    for (text, expected) in [
        ("[generate] p(-1).", true),
        ("[generate] p(X) <- {1..2}(X), X > -1. q(X - 5) <- p(X).", false),
        ("[generate] n(X) <- {1..500}(X). top(X) <- max<n>(X).", true),
        ("[generate] n(X) <- {1..30}(X). top(X) <- max<n>(X).", false),
        ("[generate] p(X) <- something(X), {1..1 + 1}(X).", true),
        ("[generate] p(X) <- something(X), {1..2}(X), {1..1 + 1}(X).", false),
        ("[bounds] p(1). MAIN<> p(X) <- {1..2}(X).", true),
    ] {
        assert_eq!(is_corrected(text, &Options::default()), expected, "{text}");
    }
    for (table, expected) in [
        ("a,\nb,1\nc,2\n", true),
        ("size\n1\n2\n", false),
        ("alba\nbra\n", false),
        ("Roads\na,1\nb,007\n", false),
    ] {
        let options =
            Options { facts: vec![Arc::new(Source::new("e.csv", table))], ..Options::default() };
        assert_eq!(is_corrected("[generate] p(X, Y) <- e(X, Y).", &options), expected, "{table}");
    }
}
