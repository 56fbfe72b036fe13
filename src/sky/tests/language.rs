//! The language, construct by construct: each test gives a text, and its solutions or its error.

use proptest::prelude::*;

use super::{read, solutions};
use crate::language::{Language, Options};
use crate::source::Source;
use crate::testing::{check_results, seeded};
use crate::timeline::{Limits, Machine as _};
use crate::views::Ending;

/// Each solution is its facts with spaces between. The lowered program must have them too.
#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let own = |facts: &Vec<String>| {
        facts
            .iter()
            .filter(|fact| !fact.split('(').next().unwrap().contains('_'))
            .cloned()
            .collect::<Vec<_>>()
            .join(" ")
    };
    for text in [text, &read(text).expect(text).plain.to_string()] {
        assert_eq!(solutions(text).iter().map(own).collect::<Vec<_>>(), expected, "{text}");
    }
}

#[test]
fn iterators_take_their_values_in_order() {
    let over = |body: &str| format!("[input] s(b). s(10). s(9).\n[generate] {body}");
    check(&over("p(X) <- range[s(X)]"), &["p(9)", "p(10)", "p(b)"]);
    check(&over("p(X) <- ANY[s(X)]"), &["p(9)"]);
    check(&over("p(X) <- range[{3..2}(X)]"), &[""]);
    check(&over("p(X) <- subset[{1..2}(X)]"), &["", "p(2)", "p(1)", "p(1) p(2)"]);
    check(&over("p(N) <- permutation[s(9)](N)"), &["p(1)", "p(1)", "p(2)", "p(2)", "p(3)", "p(3)"]);
    check(
        &over("p(X, C) <- partition[{1..2}(X), 2](C), C = 2"),
        &["", "p(2,2)", "p(1,2)", "p(1,2) p(2,2)"],
    );
    check(&over("p <- Something"), &["", "p"]);
    check(
        "[input] s(a). s(b).\n[generate] p(X) <- something(X)",
        &["", "p(b)", "p(a)", "p(a) p(b)"],
    );
    check(
        &over("t(X) <- s(X), X != 10\np(X) <- range[t(X)]"),
        &["p(9) t(9) t(b)", "p(b) t(9) t(b)"],
    );
}

#[test]
fn text_is_read_loosely() {
    check(
        "[GENERATE]\nBig'(\"A b\", X) :- n(X),\n  X ≥ 2, X<-1+9 % why not\nout ← n(1). out(k) <- out.\n[Input]\nn(1). n(2)\nk = 2 * 3",
        &["Big'(\"A b\",2) out out(6)"],
    );
    check("[generate]\nall <- count<n>= 2\nmany <- count<n> > 2\n[input] n(1). n(2).", &["all"]);
}

#[test]
fn arithmetic_is_exact_and_negative_heads_derive_nothing() {
    check(
        "[input] n(3). n(4). n(a).\n[generate] half(X / 2) <- n(X). less(X - 4) <- n(X). before(X) <- n(X + 1), 0 - X < -2",
        &["before(3) half(2) less(0)"],
    );
    check_results(
        Language::Sky,
        "[generate] p(X * X) <- {4000000000..4000000000}(X)",
        &Options::default(),
        &["error: overflow"],
    );
}

#[test]
fn a_negative_value_that_is_written_or_copied_is_kept() {
    check("[generate] t(a, -4). t(b, 2). cold(R) <- t(R, T), T < 0", &["cold(a) t(a,-4) t(b,2)"]);
    check(
        "[input] n(-3). n(-7). k = 0 - 2.\n[generate] top(X) <- max<n>(X). c(k). d(Z) <- n(X), Y = X, Y = Z, Z < -5",
        &["c(-2) d(-7) top(-3)"],
    );
    check("[generate] p(X) <- range[{-1..0}(X)]", &["p(-1)", "p(0)"]);
    check(
        "[input] n(-3, 1).\n[generate] p(X, Y + 1) <- n(X, Y). q(X - 1) <- n(X, _). r(Y) <- n(_, Y + 2)",
        &["p(-3,2)"],
    );
    check(
        "[bounds] p(X - 2) <- {1..2}(X). p(5).\n[generate] p(X) <- {-4..9}(X)",
        &["p(-1) p(0) p(5)"],
    );
}

#[test]
fn a_computed_negative_value_is_dropped_with_a_warning_unless_values_are_signed() {
    let text = "[generate]\nn(X) <- {1..3}(X).\nd(Y) <- n(X), Y = X - 3.";
    let run = |is_signed| {
        let loaded = Language::Sky
            .load(Source::new("test", text), &Options { is_signed, ..Options::default() });
        let outcome = loaded.runner(0).unwrap().run(crate::testing::NO_LIMITS, &Default::default());
        let warnings: Vec<_> =
            outcome.warnings.iter().map(|warning| warning.render(&loaded.source)).collect();
        (outcome.figures["facts"].to_string(), warnings, loaded.lower(&[0]).unwrap().unwrap())
    };
    let (facts, warnings, _) = run(false);
    assert_eq!(facts, r#"["d(0)","n(1)","n(2)","n(3)"]"#);
    assert!(
        warnings.len() == 1
            && ["`d(-2)`", "--signed", "test:3:"].iter().all(|part| warnings[0].contains(part)),
        "{warnings:?}"
    );
    let (facts, warnings, lowered) = run(true);
    assert_eq!(
        (facts.as_str(), warnings.len()),
        (r#"["d(-2)","d(-1)","d(0)","n(1)","n(2)","n(3)"]"#, 0)
    );
    assert!(lowered.starts_with("% lucido: --signed\n"), "{lowered}");
}

#[test]
fn mod_is_a_remainder_that_is_never_negative() {
    check(
        "[input] n(-7). n(8).\n[generate] r(X, 1 + X mod 3 * 2) <- n(X). z(X mod 0) <- n(X). e(X) <- n(X), X mod (1 + 1) = 0",
        &["e(8) r(-7,5) r(8,5)"],
    );
    check(
        "[generate] p(0). p((X + 2) mod 3) <- p(X). mod(mod) <- p(1)",
        &["mod(mod) p(0) p(1) p(2)"],
    );
}

#[test]
fn the_universe_has_every_member_of_each_interval_that_is_known_beforehand() {
    for (mention, greatest) in [
        ("{1..k * 1000000000}(X)", "5000000000"),
        ("{1..k + 1}(X)", "6"),
        ("{1..count<n> * 4}(X)", "8"),
        ("CO[n(k + 2)]", "7"),
    ] {
        let text = format!(
            "[input] k = 5. n(1). n(2).\n[generate] p <- n(X), {mention}. q(X) <- something(X).\n[check] fail* <- CO[q(_)]"
        );
        let mut machine = crate::sky::machine::Machine::new(read(&text).unwrap(), false);
        while !machine.halted() {
            machine.step();
        }
        assert_eq!(machine.facts(), ["p".to_owned(), format!("q({greatest})")]);
    }
    check(
        "[input] n(a). n(2).\n[generate] q(X) <- something(X), {1..2}(_).\n[check] fail* <- count<q> != 1",
        &["q(a)", "q(2)", "q(1)"],
    );
}

#[test]
fn main_opens_the_rules_that_generate_unless_it_only_declares() {
    for before in [
        "",
        "[input] k = 1.",
        "[bounds] p(X) <- n(X).",
        "[check] fail <- p(2).",
        "[templates]\ntemplate t<q(1)>()\nt <- q(_)",
    ] {
        check(&format!("{before}\nMAIN<n(1)>\np(X) <- subset[n(X)]\n[input] n(1)."), &["", "p(1)"]);
    }
    check("[input] MAIN<n(1)> n(1).\n[generate] p(X) <- n(X)", &["p(1)"]);
    check("[bounds] MAIN<> p(1).\n[generate] p(X) <- {1..2}(X)", &["p(1)"]);
}

#[test]
fn a_union_of_bounds_is_complete_before_the_first_pass_of_the_lowered_program_too() {
    let text = "[bounds] p(1). p(X) <- {3..4}(X).\n[generate] p(X) <- subset[{1..3}(X)]. q(X) <- CO[p(X)].\n[check] fail <- count<p> != 2";
    check(text, &["p(1) p(3) q(4)", "p(1) p(3) q(4)"]);
    assert_eq!(solutions(&read(text).unwrap().plain.to_string()), solutions(text));
}

#[test]
fn bounds_are_unions_and_bind_what_is_only_negated() {
    check(
        "[bounds] n(X) <- {0..1}(X). n(2). n(5).\n[generate] n(0). n(X + 1) <- n(X). gap(X) <- CO[n(X)]",
        &["gap(5) n(0) n(1) n(2)"],
    );
    check(
        "[bounds] d(X, X + 1) <- {1..2}(X)\n[generate] d(1, 2). d(Y, Y + 1) <- d(_, Y)",
        &["d(1,2) d(2,3)"],
    );
}

#[test]
fn co_star_gives_the_stable_models() {
    check("[generate] a <- CO*[b]. b <- CO*[a].", &["a", "b"]);
    check("[generate] a <- CO*[a].", &[]);
    check("[generate] a <- a, CO*[b]. b <- CO*[a].", &["b"]);
    check(
        "[input] n(1). n(2).\n[generate] p(X, X) <- CO*[p(Y, _)], n(X), n(Y), X != Y",
        &["p(2,2)", "p(1,1)"],
    );
}

#[test]
fn templates_project_select_group_and_nest() {
    let input = "[input] m(a, x, 1). m(a, y, 3). m(b, x, 2). p(7).\n";
    let spread =
        "[templates]\ntemplate spread<p(1)>(1)\n spread(H - L) <- max<p>(H), min<p(_)>(L)\n";
    check(
        &format!("{input}{spread}[generate] s(G, D) <- spread<m(G, *, _)>(D)"),
        &["s(a,2) s(b,0)"],
    );
    check(
        &format!(
            "{input}{spread}[generate] s(D) <- spread<m(*, x, _)>(D). t(X) <- p(X), CO[max<m(*, *, _)>(X)]"
        ),
        &["s(1) t(7)"],
    );
    check(
        &format!("{input}[generate] c(G, N) <- count<m(G, _, _)>(N). d(N) <- count<m(*, _, *)>(N)"),
        &["c(a,2) c(b,1) d(2)"],
    );
    let empty = "[templates]\ntemplate lacks3<q(1)>()\n lacks3 <- CO[q(3)]\n";
    check(&format!("{input}{empty}[generate] l(G) <- lacks3<m(G, *, _)>"), &["l(b)"]);
}

#[test]
fn a_template_can_have_sections_and_each_call_has_its_own_locals() {
    let odd = "[templates]\ntemplate odd<s(1)>(1) {\n[generate] odd(X) <- range[s(X)]\n[check] even <- odd(X), X / 2 * 2 = X\n fail <- even }\n";
    check(
        &format!(
            "{odd}[input] n(1, a). n(2, a). n(3, a). n(5, b).\n[generate] p(X, Y) <- odd<n(_, a)>(X), odd<n(_, b)>(Y)"
        ),
        &["p(1,5)", "p(3,5)"],
    );
}

#[test]
fn each_check_points_at_the_rule_and_says_how_to_mend_it() {
    for (text, line, is_error, words) in [
        ("[generate]\np(1).\nq(X) <- p(Y)", 3, true, "`X` is unsafe"),
        ("[generate]\np(1).\nq <- CO[p(X)]", 3, true, "a bound"),
        ("[generate]\nq(X) <- range(X)[{1..2}(Y)], {1..2}(X)", 2, true, "on its left"),
        ("[generate]\na <- b.\nb <- CO[a].", 3, true, "b → a → b"),
        ("[generate]\na(X) <- range[a(X)]", 2, true, "must be complete"),
        ("[generate]\nn(1).\nn(2 * X) <- n(X)", 3, true, "[bounds]"),
        ("[check]\na <- b.\nb <- a.", 2, true, "cannot be recursive"),
        ("[generate]\na.\n[check]\na <- 1 < 2.", 4, true, "is generated"),
        ("[check]\na.\n[generate]\nb <- a.", 4, true, "defined in `[check]`"),
        ("[generate]\nfail <- 1 < 2", 2, true, "belongs in `[check]`"),
        ("[check]\nfail <- something", 2, true, "makes no choices"),
        ("[generate]\nMAIN<e(2)>\n[input]\ne(1).", 4, true, "MAIN declares arity 2"),
        ("[generate]\np(X) <- {1..k}(X)", 2, true, "k = 8."),
        ("[input]\nn(Rome).", 2, true, "double quotes"),
        ("[generate]\np(X) <- best<n(_)>(X)", 2, true, "no template `best`"),
        ("[generate]\np(X) <- max<n(_, _)>(X)", 2, true, "passes on 2 columns"),
        ("[templates]\ntemplate t<p(1)>()\nt <- t<p>", 3, true, "t → t"),
        ("p(1).\n[check]", 1, true, "expected a section"),
        ("[generate]\np(X) <- q(X) r(X)", 2, true, "expected `,`"),
        ("[generate]\np(1).\nq <- p(1, 2)", 3, false, "the other `p` has arity 1"),
        ("[generate]\np(1).\n[check]\nfail <- CO[p(2)]", 4, false, "too early"),
    ] {
        let loaded = Language::Sky.load(Source::new("test", text), &Options::default());
        let first = loaded.check().0.remove(0);
        assert!(
            (loaded.source.line(first.span), first.is_error()) == (line, is_error)
                && first.message.contains(words),
            "{text}: {first:?}"
        );
    }
}

#[test]
fn huge_domains_are_lazy_and_huge_joins_meet_the_limits() {
    let ending = |text: &str| {
        Language::Sky
            .load(Source::new("test", text), &Options::default())
            .runner(0)
            .unwrap()
            .run(Limits { steps: 3000, bytes: 1 << 30 }, &Default::default())
            .ending
    };
    for lazy in [
        "p(X) <- range[{1..1000000000000}(X)]",
        "p(A) <- something(A, B, C, D, E, F, G, H, I). q(X) <- {1..200}(X)",
    ] {
        assert!(matches!(ending(&format!("[generate] {lazy}")), Ending::Value(_)), "{lazy}");
    }
    assert!(matches!(ending("[generate] p <- {1..1000000000000}(X), X < 0"), Ending::Limit(_)));
    let levels: String = (1..40)
        .map(|n| format!("template t{n}<p(1)>()\nt{n} <- t{0}<p>, t{0}<p>\n", n - 1))
        .collect();
    let doubling =
        format!("[templates]\ntemplate t0<p(1)>()\nt0 <- p(_)\n{levels}[generate]\na <- t39<n>");
    check_results(Language::Sky, &doubling, &Options::default(), &["error: limit of 20,000 rules"]);
    check_results(
        Language::Sky,
        &format!("[generate] p({}1)", "(".repeat(100_000)),
        &Options::default(),
        &["error: limit of 200 parts"],
    );
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_jumble_of_literals_runs_or_gets_a_diagnostic(
        rules in prop::collection::vec((
            prop::sample::select(&["p(X)", "p(1)", "p(_)", "p(X + 1)", "q", "fail", "t(X)", "[check]\nc(X)", "[bounds]\np(X)", "p(count<q>)", "template t<p(1)>(1)\nt(X)"][..]),
            prop::collection::vec(prop::sample::select(&[
                "p(X)", "p(*)", "q", "fail", "CO[p(X)]", "CO*[p(_)]", "CO*[q]", "CO[{1..2}(X)]", "{1..X}(Y)", "{1..2}(X)", "X = Y", "X < a", "_ = 1",
                "range[p(X)]", "range(X)[{1..2}(Y)]", "something(X)", "partition[{1..2}(X), 0](Y)", "max<p>(X)", "t<p(X, _)>(Y)", "t<p>(X)",
                "count<p(X)>(Y)", "X = count<p(*)>", "range[max<p>(X)]", "permutation[q](X)", "(", "\n",
            ][..]), 1..4),
        ), 1..4)
    ) {
        let text: String = rules.iter().map(|(head, body)| format!("{head} <- {}\n", body.join(", "))).collect();
        let loaded = Language::Sky.load(Source::new("test", format!("[generate]\n{text}")), &Options::default());
        let (diagnostics, _) = loaded.check();
        prop_assert!(!loaded.entries.is_empty() || !diagnostics.is_empty());
        prop_assert!(diagnostics.iter().all(|diagnostic| diagnostic.render(&loaded.source).contains("test:")));
        if let Ok(runner) = loaded.runner(0) {
            let traced = runner.trace(Limits { steps: 200, bytes: 1 << 20 }, 0..=200, &mut |_, _, _| Ok(()));
            prop_assert!(traced.unwrap().steps > 0);
        }
    }
}
