//! What a program is told besides its result: warnings, advice, and the places of both.

use super::language::load;
use crate::language::Question;
use crate::source::Diagnostic;
use crate::testing::NO_LIMITS;
use crate::timeline::{Limit, Limits};
use crate::views::Ending;

/// All that a run says, each with its line.
fn told(text: &str, flags: &str) -> Vec<(u32, String)> {
    let loaded = load(text, flags);
    let outcome = loaded.runner(0).unwrap().run(NO_LIMITS, &Default::default());
    let error = if let Ending::Error(error) = outcome.ending { Some(error) } else { None };
    let all = loaded.diagnostics.iter().cloned().chain(outcome.warnings).chain(error);
    all.map(|found: Diagnostic| (loaded.source.line(found.span), found.message)).collect()
}

#[track_caller]
pub fn says_once(text: &str, flags: &str, line: u32, words: &str) {
    let found = told(text, flags);
    let matches = matches!(&found[..], [(at, message)] if *at == line && message.contains(words));
    assert!(matches, "`{text}` with `{flags}` says {found:?}");
}

#[track_caller]
pub fn says_nothing(text: &str, flags: &str) {
    assert_eq!(told(text, flags), [], "`{text}` with `{flags}`");
}

const PUT: &str = "int k; void put(int a, int b) { k = a + b; }\n";

#[test]
fn a_statement_that_lacks_arguments_is_warned_of_once() {
    for flags in ["", "--scope dynamic", "--lift", "--tail-calls"] {
        for (statements, words) in [
            ("put(1); write(k);", "takes 2 arguments"),
            ("if (k == 0) put();", "takes 2 arguments"),
            ("do { put(1); } while (false);", "takes 2 arguments"),
            ("void p() { put(1); } p(); p();", "takes 2 arguments"),
            ("AddE(1); write(k);", "takes 2 arguments"),
            ("put; write(k);", "is not called"),
            ("var g = put; for (int i = 0; i < 3; i++) g(i);", "too few arguments"),
            ("var g = put; g();", "too few arguments"),
            (
                "void use(void h(int a)) { { int z; h(z); } } use(put); write(k);",
                "too few arguments",
            ),
        ] {
            let more = "\nvoid last() {} void tail() { last(); }";
            says_once(&format!("{PUT}{statements}{more}"), flags, 2, words);
        }
    }
    says_once(&format!("{PUT}var g = put; g(1);"), "", 2, "too few arguments");
}

#[test]
fn a_partial_application_that_is_kept_is_no_mistake() {
    for flags in ["", "--lift"] {
        says_nothing(&format!("{PUT}var g; g = put(1); g(2); put(1)(2);"), flags);
        says_nothing(&format!("{PUT}int -> void half(int a) {{ put(a) }} half(1)(2);"), flags);
        says_nothing("int -> int make(int a) { #(b) a + b } make(1); write(0);", flags);
    }
}

#[test]
fn a_setting_with_nothing_to_act_on_is_warned_of() {
    let plain = "int f(int n) { n + 1 } int x; write(f(x) + 1);";
    for (text, flags) in [
        ("void f(ref int n, int h(int b)) {} int x; f(x, f);", "--pass name"),
        ("void f(ref int n) {} void g(int n) {} int x; f(x);", "--pass name"),
        ("void f() {} f();", "--pass result"),
        ("int f(int n) { n } write(f(1));", "--pass reference"),
        (plain, "--binding shallow"),
        (plain, "--tail-calls"),
        ("int f(int n) { n } write(1);", "--memo f"),
        ("int x; write(x);", "--scope dynamic"),
        ("int x; write(x);", "--frames pop"),
        ("int x; write(x);", "--lift"),
        ("write(1);", "--env indexed"),
    ] {
        says_once(text, flags, 1, &format!("`{flags}` has no effect"));
    }
    for flags in [
        "--pass reference",
        "--binding deep",
        "--memo f",
        "--scope dynamic --env table",
        "--lift --frames pop",
    ] {
        says_nothing(plain, flags);
    }
    says_nothing(
        "int f(int n) { n } int use(int h(int n)) { h(1) } use(f);",
        "--binding call --tail-calls",
    );
}

#[test]
fn a_call_that_bypasses_the_memo_table_is_warned_of() {
    says_once(
        "int f(int V[]) { Size(V) } int A[2];\nf(A);\nf(A);",
        "--memo f",
        2,
        "no function, array",
    );
    says_once("int -> int f(int a) { #(b) b }\nf(1)(2);", "--memo f", 2, "keeps no result");
}

#[test]
fn doubtful_data_is_warned_of() {
    says_once("int A[1]; int B[1];\nwrite(A == B, A == A);", "", 2, "the same array");
    says_once("write([0] != [false]);", "", 1, "an integer with a boolean");
    says_once("void f(const int V[]) {\nV[0]++; }", "", 2, "constant parameter `V`");
    says_once("write(1);\nwrite(\"\\300\");", "", 2, "up to `\\255`");
}

#[test]
fn a_cure_is_advised_only_if_it_is_still_open() {
    let text =
        "int -> int f(name int n) { #(m) n + m } int -> int g(int k) { f(k) } write(g(1)(2));";
    for (flags, advises_lifting) in [("", true), ("--lift", false), ("--binding latest", false)] {
        let (_, message) = told(text, &format!("--frames pop {flags}")).pop().unwrap();
        assert!(message.contains("--frames retain"), "{message}");
        assert_eq!(message.contains("--lift"), advises_lifting, "{message}");
    }
}

#[test]
fn the_library_is_not_taken_for_the_program() {
    let text = "write(Filter([1], #(x) true));\nwrite(Filter([1, 2], #(x) x < 2 ? true : [x]));";
    says_once(text, "", 2, "in the library's `Filter`");
    let text = "C(t) g(t c) { { int z; Filter(c, #(x) true) } }";
    let listing = load(text, "--env indexed").lower(&[0]).unwrap().unwrap();
    assert!(listing.contains("Filter‹3,0›(c‹1,0›"), "{listing}");
    let loaded = load("int f(int n) { n < 1 ? Size(Filter([], #(x) true)) : f(n - 1) }", "");
    let question = Question { domain: 0..=1, rounds: 2, limits: NO_LIMITS };
    assert_eq!(loaded.approximate(&[0], None, &question).unwrap().ok().unwrap().name, "f");
}

#[test]
fn an_argument_that_reaches_a_limit_costs_only_its_own_entries() {
    let steps = Limits { steps: 5_000, ..NO_LIMITS };
    let memory = Limits { bytes: 1 << 20, ..NO_LIMITS };
    for (endless, limits, limit) in [
        ("while (n == 1) {}", steps, Limit::Steps),
        ("if (n == 1) sink(0);", memory, Limit::Memory),
    ] {
        let text = format!(
            "int sink(int n) {{ sink(n) + 1 }} int f(int n) {{ {endless} n < 2 ? 5 : f(n - 2) + 1 }}"
        );
        let question = Question { domain: 0..=4, rounds: 3, limits };
        let found = load(&text, "").approximate(&[0], Some("f"), &question).unwrap().ok().unwrap();
        let rows = found
            .points
            .iter()
            .map(|point| [0, 1, 2, 3].map(|round| point.entry_in(round)).concat());
        assert_eq!(rows.collect::<Vec<_>>(), ["⊥555", "⊥???", "⊥⊥66", "⊥⊥??", "⊥⊥⊥7"]);
        assert_eq!(found.unfinished(), [(limit, "`f(1)` and `f(3)` are not known".to_owned())]);
        assert!(found.verdict(3).contains("a limit stopped"));
    }
}

#[test]
fn a_table_of_approximations_names_the_settings_that_it_does_not_follow() {
    let question = Question { domain: 0..=1, rounds: 2, limits: NO_LIMITS };
    let ignored = |flags| {
        let found =
            load("int f(int n) { n < 1 ? 0 : f(n - 1) }", flags).approximate(&[0], None, &question);
        found.unwrap().ok().unwrap().ignored_settings.map(|warning| warning.message)
    };
    assert!(ignored("--tail-calls").unwrap().starts_with("`--tail-calls` has no effect"));
    assert_eq!(ignored("--scope dynamic"), None);
}

#[test]
fn a_var_that_javascript_would_hoist_is_warned_of_where_that_shows() {
    for text in [
        "var x = 1; function f() { if (true) { var x = 2; }\nreturn x + x; } write(f());",
        "var x = 1; function f() {\nwrite(x); { var x = 2; } } f();",
        "var x = 1; { var x = 2; }\nwrite(x);",
        "function f(x) { { var x = 2; }\nreturn x; } write(f(1));",
        "var x = 1;\nfunction g() { return x; }\n{ var x = 2; write(g()); }",
        "var i = 7; function f() { for (var i = 0; i < 2; i++) {}\nreturn i; } write(f());",
        "for (var i = 0;\ni < 2; i++) {\nfor (var i = 0; i < 2; i++) {} }",
    ] {
        says_once(text, "", 2, "in JavaScript this");
    }
    let unbound = told("if (true) { var x = 2; }\nwrite(x);", "");
    assert!(unbound.iter().any(|own| own.1.contains("in JavaScript this `x`")), "{unbound:?}");
    for text in [
        "var x = 1; { let x = 2; } write(x);",
        "int x = 1; { int x = 2; } write(x);",
        "var x = 1; write(x); { var x = 2; write(x); }",
        "var x = 1; function f() { var x = 2; return x; } write(f(), x);",
        "var x = 1; function f() { { var x = 2; write(x); } } f(); write(x);",
        "for (var i = 0; i < 2; i++) write(i); for (var i = 0; i < 2; i++) write(i);",
        "{ var x = 1; } function f(x) { return x; } write(f(1));",
    ] {
        says_nothing(text, "");
    }
}

#[test]
fn a_structure_that_contains_itself_is_told_to_use_a_pointer() {
    for (text, words) in [
        ("struct T { int v;\nT next; };\nT a;", "itself; use a pointer, as in `T *next`"),
        ("struct T { int v;\nT kids[2]; };\nT a = {1};", "a structure cannot contain itself"),
        ("struct A {\nstruct B b; };\nstruct B { A a; }; A a;", "as in `B *b`"),
        ("struct T {\nT next; };\nwrite(sizeof(T));", "a structure cannot contain itself"),
        ("struct T {\nT *next = new T; };\nT a;", "makes another `T`, without end"),
        ("program p; type T = record\nnext : T end;\nvar a : T; begin end.", "as in `^T`"),
        ("program p; type T = array[1..2] of T;\nvar a : T; begin end.", "an array cannot"),
    ] {
        let source = crate::source::Source::new("test", text);
        let loaded = crate::language::Language::Block.load(source, &Default::default());
        let says =
            |own: &Diagnostic| own.message.contains(words) && loaded.source.line(own.span) == 2;
        assert!(loaded.diagnostics.iter().any(says), "{text}: {:?}", loaded.diagnostics);
    }
    says_nothing("struct T { int v; T next; }; T a = {1, {2, NULL}}; write(a.next.v);", "");
}
