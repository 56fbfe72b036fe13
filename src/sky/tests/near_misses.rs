//! Programs that run, but not as they were meant; and their neighbours, which get no warning.

use crate::language::{Language, Options};
use crate::source::Source;

const INPUT: &str = "[input] limit = 3. n(1). n(5). kind(1, open). town(\"Asti\").";

/// The text starts on the second line, in `[generate]`.
fn remarks(text: &str) -> Vec<(u32, String)> {
    let loaded = Language::Sky
        .load(Source::new("test", format!("{INPUT} [generate]\n{text}")), &Options::default());
    let (found, _) = loaded.check();
    assert!(!found.iter().any(|remark| remark.is_error()), "{text}: {found:?}");
    found.into_iter().map(|remark| (loaded.source.line(remark.span) - 1, remark.message)).collect()
}

#[test]
fn each_slip_gets_one_warning_at_its_line() {
    for (text, line, words) in [
        ("p(X) <- n(X), X < limt.", 1, "did you mean `limit`"),
        ("p(X) <- n(X), X != limt.", 1, "did you mean `limit`"),
        ("p(limti).", 1, "did you mean `limit`"),
        ("p(X + most) <- n(X).", 1, "`most` is a symbol, and no number"),
        ("p(X) <- n(X), X > m.", 1, "`m` is a symbol, and no number"),
        ("p(X) <- n(X), X + \"1\" = 2.", 1, "never applies"),
        ("p(X) <- kind(X, opne).", 1, "did you mean `open`"),
        ("p <- town(asti).", 1, "did you mean `\"Asti\"`"),
        ("p(X) <- kind(X, Open).", 1, "did you mean `open`"),
        ("p(Size) <- n(Size), kind(Sise, _).", 1, "did you mean `Size`"),
        ("p(x, y) <- kind(x, y).", 1, "`x` and `y` are symbols"),
        ("p(size) <- n(size).", 1, "capital"),
        ("p(x) <- {1..3}(x).", 1, "capital"),
        ("p(x) <- n(X).", 1, "capital"),
        ("p(X) <- n(X), CO[kind(X, y)].", 1, "capital"),
        ("p(X) <- knid(X, _).", 1, "did you mean `kind`"),
        ("p(R) <- n(X), R = X % 2.", 1, "`mod`"),
        ("p(R) <- n(X), R = (X + 1) % limit, R > 0", 1, "`mod`"),
        ("p(1).\n[input] limit = 4.", 2, "defined already"),
        ("p(a).\n[input] a = b.\nb = 2.", 2, "defined only later"),
        ("p(0).\n[bounds] p(X) <- {1..3}(X).", 1, "`p(0)` is outside"),
        ("p(1).\np(limit + 1).\n[bounds] p(1). p(X) <- {2..3}(X).", 2, "is outside"),
        ("p(X, 0) <- n(X).\n[bounds] p(X, T) <- n(X), {1..3}(T).", 1, "`p(X, 0)` is outside"),
        ("n(2).\n[bounds] n(X) <- {1..3}(X).", 2, "`n(5)`, which is outside"),
        ("pick(1).\n[bounds] pikc(X) <- n(X).", 2, "did you mean `pick`"),
        ("pick(1, 2).\n[bounds] pick(X) <- n(X).", 2, "arity 2"),
        ("p(1).\n[check] fial <- p(1).", 2, "checks nothing"),
        ("q(X) <- something(X).\np(Y) <- n(X), {1..X}(Y).", 2, "universe"),
    ] {
        let found = remarks(text);
        assert!(
            matches!(&found[..], [(at, message)] if *at == line && message.contains(words)),
            "{text}: {found:?}"
        );
    }
}

#[test]
fn what_is_meant_gets_no_warning() {
    for text in [
        "p(X) <- n(X), X < limit % 3 at most\nq(X) <- n(X) % 2.\nr(1). % 2",
        "p(X, closed) <- n(X), CO[kind(X, open)]. q(X) <- p(X, closed).",
        "p(K) <- kind(_, K), K >= open. q(X) <- kind(X, shut).",
        "p(Row1) <- kind(Row1, _), n(Row2), n(FromA), n(FromB), n(Some).",
        "p(a). q(a) <- p(a). r(X) <- n(Y), X = b. s <- r(b).",
        "p(X) <- CO[n(X)].\n[bounds] n(X) <- {1..3}(X).",
        "p(1, a). p(X, b) <- n(X).\n[bounds] p(X, Y) <- X < 9.",
    ] {
        assert_eq!(remarks(text), [], "{text}");
    }
}

#[test]
fn a_count_makes_fail_fire_too_early_only_where_more_tuples_could_mend_it() {
    for (check, is_early) in [
        ("fail <- count<p> < 2.", true),
        ("fail <- count<p> != 1.", true),
        ("fail <- count<p> = 1.", true),
        ("fail <- 2 > count<p>.", true),
        ("fail <- limit - count<p> > 1.", true),
        ("fail <- count<p>(N), N < 2.", true),
        ("fail <- n(count<p>).", true),
        ("size(N) <- count<p>(N). fail <- size(N), N < 2.", true),
        ("size(N) <- count<p>(N). fail <- size(0).", true),
        ("few <- count<p> < 2. fail <- few.", true),
        ("many <- count<p> > 1. fail <- CO[many].", true),
        ("fail <- count<p> > 1.", false),
        ("fail <- 2 * count<p> + 1 >= limit.", false),
        ("fail <- N > 1, count<p>(N).", false),
        ("size(N) <- count<p>(N). fail <- size(N), N > 1.", false),
        ("few <- count<p> < 2. fail <- CO[few].", false),
        ("fail <- count<n> < 2.", false),
        ("fail* <- count<p> < 2.", false),
    ] {
        let found = remarks(&format!("p(X) <- subset[n(X)].\n[check] {check}"));
        assert_eq!(found.len(), usize::from(is_early), "{check}: {found:?}");
        assert!(
            found.iter().all(|(_, message)| message.contains("too early, before `p`")),
            "{found:?}"
        );
    }
}
