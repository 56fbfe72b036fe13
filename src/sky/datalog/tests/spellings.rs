//! Programs without choices, as each system's courses write them.

use super::*;
use crate::sky::datalog::{highlight, input_files, is_plain};
use crate::source::TokenClass;

#[test]
fn prolog() {
    let text = r#":- table path/2.
        :- dynamic closed/1, other/0.
        :- use_module(library(lists)).
        %**************
        edge(a, 'B b'). edge('B b',
                             "c\"").
        %*************%
        path(X, Y) :- edge(X, Y), \+ closed(X) ; path(X, Z), edge(Z, Y).
        sink(X) :- edge(_, X), \+ edge(X, Anywhere).
        source(X) :- not(edge(_From, X)), edge(X, _)."#;
    let expected = r#"path("B b","c\"") path(a,"B b") path(a,"c\"") sink("c\"") source(a)"#;
    assert_eq!(models(text), [expected]);
}

#[test]
fn prologs_arithmetic() {
    let text = "n(0). n(Y) :- n(X), X =< 2, Y is X + 1. // up to three
        half(X, H) :- n(X), X mod 2 =:= 1, H is (X - 4) // 2.
        floor(D, M, R) :- D is -7 div 2, M is 7 mod -2, R is -7 rem 2.
        far(D) :- between(1, 2, X), dif(X, 1), D is max(abs(X - 9), 2 ^ 2), true.
        top(X) :- n(X), \\+ (n(Y), Y > X).";
    let expected = "far(7) floor(-4,-1,-1) half(1,-1) half(3,0) n(0) n(1) n(2) n(3) top(3)";
    assert_eq!(models(text), [expected]);
}

#[test]
fn clingos_terms() {
    let text = "%* not(run). %* nested *%
        [input] *%
        #const top = low + 1. #const low = 1.
        n(1..top). pair(a, 1; b, (2; 3)). n(X + 1) :- n(X), X < 3.
        value(-7 / 2, -7 \\ 2, |1 - 4|, -2 ** 2, 2 ** -1).
        up(X, 1..X) :- X = 1..top. low(X) :- n(X), -X<-2.
        before(X, Y) :- n(X), n(Y), (2, 3) <= (X, Y), (X, Y) != (3, 2), 1 < Y < 4.
        #show value/5. #show up/2. #show pair/2. #show low/1. #show before/2.";
    let expected = "before(2,3) before(3,3) low(3) pair(a,1) pair(b,2) pair(b,3) \
        up(1,1) up(2,1) up(2,2) value(-3,-1,3,4,0)";
    assert_eq!(models(text), [expected]);
}

#[test]
fn an_interval_under_a_negation_needs_only_one_member_that_is_missing() {
    assert_eq!(models("p(1). a :- not p(1..2). b :- not p(1..1). c :- not not p(1; 2)."), ["a c"]);
}

#[test]
fn textbooks() {
    let text = "e(1, 2). e(2, 3). a(X) ← e(X, Y) ∧ ¬e(Y, _). b(?x) <- e(?x, ?y) & e(?y, _).
        c(X) :- e(_, X) AND X > 2 AND NOT e(X, _).";
    assert_eq!(models(text), ["a(2) b(1) c(3)"]);
}

#[test]
fn souffle() {
    let text = r#".type Town <: symbol
        .decl Road(from: Town, to: Town, km: number) brie
        .input Road
        .decl code(c: symbol)
        .input code(IO=file, filename="data/codes.csv", delimiter=",", headers=true)
        .decl odd, Odd(x: Town)
        .decl same(x: number, y: number) eqrel
        .output odd, code, same
        .printsize Road
        odd(x), Odd(X) :- Road(x, X, km), km % 2 = 1, !Road(X, _, _). // Dead ends
        same(1, -2)."#;
    let files = [("Road.facts", "a\tNew Town\t3\t\n\nb\ta\t5\n"), ("codes.csv", "code\n007\n")];
    let expected =
        r#"code("007") odd(a) same(-2,-2) same(-2,1) same(1,-2) same(1,1) size("Road",2)"#;
    assert_eq!(models_with(text, &files), [expected]);
    let paths: Vec<_> = input_files(text).into_iter().map(|(path, _)| path).collect();
    assert_eq!(paths, ["Road.facts", "data/codes.csv"]);
}

#[test]
fn a_table_that_does_not_suit_its_declaration_is_an_error_in_the_table() {
    for (table, words) in [("1\t2\n3 4\n", "parted by tabs"), ("1\t2\n3\tx\n", "`x` is no integer")]
    {
        let (program, notes) =
            read(".decl e(a: number, b: number) .input e", &[("e.facts", table)]);
        assert!(program.is_none() && notes[0].message.contains(words), "{notes:?}");
        assert_eq!(notes[0].elsewhere.as_ref().unwrap().line(notes[0].span), 2);
    }
}

#[test]
fn an_instance_may_come_in_a_file_of_its_own() {
    let files = [("instance.lp", "#const k = 2. n(1..k)."), ("e.csv", "1,2\n")];
    assert_eq!(models_with("#const k = 9. p(X, k) :- n(X), e(X, _).", &files), ["p(1,2)"]);
}

#[test]
fn queries_choose_what_is_printed() {
    let asked =
        |queries: &str| models(&format!("e(a, b). e(b, c). e(c, c). p(X) :- e(X, c). {queries}"));
    assert_eq!(asked(""), ["p(b) p(c)"]);
    assert_eq!(asked("?- e(X, X). e(a, Y)? ?- e(_, b)."), ["e(a,b) e(c,c)"]);
    assert_eq!(asked("?- e(a, Y), e(Y, Z), \\+ e(Z, a)."), ["answer(b,c)"]);
    assert_eq!(asked("?- p(a)."), [""]);
    assert_eq!(asked("#show."), [""]);
    assert_eq!(models("e(1; 2)."), ["e(1) e(2)"]);
}

#[test]
fn names_that_sky_reserves_are_ordinary() {
    assert_eq!(
        models("a. fail :- a. something(1) :- fail. b :- something(_)."),
        ["b fail something(1)"]
    );
    assert_eq!(models("a. b :- a, fail. c :- a, not false."), ["c"]);
}

#[test]
fn where_systems_disagree_there_is_a_warning() {
    let run = |text, place, words| solutions(remarked(text, place, words).unwrap());
    assert_eq!(run("a. c :- a; b. #defined b/0. #show c/0.", ";", "means “and”"), [""]);
    assert_eq!(run("n(3; 4). h(H) :- n(X), H is X / 2.", "/", "fraction"), ["h(2)"]);
    run("p(a). q :- p(\"a\").", "\"a\"", "same constant");
    run("p(a). p(\"B\"). q(X) :- p(X), p(Y), X < Y.", "<", "mixes names and strings");
    run("e(a, b). p(X-Y) :- e(X, Y).", "p(X-Y)", "arithmetic needs integers");
}

#[test]
fn slips_are_told_without_a_word_of_sections() {
    for (text, place, words) in [
        ("edge(a, b). p(X) :- edges(X, _).", "p(X)", "did you mean `edge`?"),
        ("edge(a, b). ?- edge(X).", "?-", "has arity 2"),
        ("edge(a, b). path(x, y) :- edge(x, y).", "path", "starts with a capital"),
        ("n(1). p(X) :- n(X), X < limit.", "p(X)", "`#const limit = 8.`"),
        ("n(1). #show n/2.", "#show", "none to print"),
    ] {
        assert!(remarked(text, place, words).is_some(), "{text}");
    }
}

#[test]
fn a_file_with_sections_stays_sky() {
    for text in
        ["[generate] p.", "k = 3\nMAIN<>\np", "%* a\n[input] p. % *%", "p.\n[check] fail <-"]
    {
        assert!(!is_plain(text), "{text}");
    }
    for text in ["p.", "/*\n[input]\n*/ p.", "%* a *% p.", "main :- template(X), X < 2."] {
        assert!(is_plain(text), "{text}");
    }
}

#[test]
fn highlighting_follows_the_spelling() {
    use TokenClass::*;
    let classes = |text: &'static str| -> Vec<_> {
        highlight(text).into_iter().map(|(span, class)| (&text[span.range()], class)).collect()
    };
    assert_eq!(
        classes("range('a') :- not count(X). /* b */"),
        [("'a'", Text), ("not", Keyword), ("X", Constructor), ("/* b */", Comment)]
    );
    assert_eq!(
        classes(".decl p() p() :- x % 2 = y. // c"),
        [(".decl", Keyword), ("2", Number), ("// c", Comment)]
    );
}
