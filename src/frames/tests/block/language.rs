//! Block's notation, errors and settings, by example.

use crate::frames::describe::fixpoint::{Outcome, Question, Refusal};
use crate::frames::settings::Settings;
use crate::language::{Language, Loaded, Options};
use crate::samples::SAMPLES;
use crate::source::Source;
use crate::testing::NO_LIMITS;
use crate::views::Ending;

pub fn load(text: &str, flags: &str) -> Loaded {
    let options = Options { frames: Settings::from_flags(flags).unwrap(), ..Options::default() };
    Language::Block.load(Source::new("test", text), &options)
}

/// The lines of output with `/` between them, and then any error.
pub fn run(loaded: &Loaded) -> String {
    let error = loaded
        .diagnostics
        .iter()
        .find(|diagnostic| diagnostic.is_error())
        .map(|error| error.message.clone());
    if let Some(refusal) = loaded.misuse.clone().or(error) {
        return format!("error: {refusal}");
    }
    let (output, ending) =
        match loaded.runner(0).map(|runner| runner.run(NO_LIMITS, &Default::default())) {
            Ok(outcome) => (outcome.output, outcome.ending),
            Err(error) => (String::new(), Ending::Error(error)),
        };
    let error = if let Ending::Error(error) = ending {
        Some(format!("error: {}", error.message))
    } else {
        None
    };
    output.lines().map(str::to_owned).chain(error).collect::<Vec<_>>().join("/")
}

/// An error need only contain the words after `error: `.
#[track_caller]
pub fn check(cases: &[(&str, &str, &str)]) {
    for (text, flags, expected) in cases {
        let found = run(&load(text, flags));
        let matches = expected
            .strip_prefix("error: ")
            .map_or(found == *expected, |words| found.contains("error: ") && found.contains(words));
        assert!(matches, "`{text}` with `{flags}` gives `{found}`, not `{expected}`");
    }
}

#[test]
fn the_notation_of_exercise_sheets_is_read() {
    check(&[
        ("{ int x := 2, y; bool b; write(x, y, b, \"a b\") }", "", "2 0 false a b"),
        ("int i = 1; write(i++, ++i, i--, i); i *= 5; print i", "", "1 3 3 2/10"),
        (
            "int[] A = {4, 5}; int[3] B; int[] D = new int[2]; B[2] = A[1]--; write(A, B, D);",
            "",
            "[4, 4] [0, 0, 5] [0, 0]",
        ),
        (
            "type T(t) = t × t → t; U = int → int; T(int) f = λ(a, b) a × b; write(f(2)(3));",
            "",
            "6",
        ),
        ("int x int -> int f = #(a, b) -> a - b; write(f(5, 3));", "", "2"),
        (
            "int f(int n) { if n ≤ 0 then return 0; else if (n == 1) return 1 else return 2 } write(f(0), f(1), f(7));",
            "",
            "0 1 2",
        ),
        (
            "bool even(int n) { n == 0 || odd(n - 1) } bool odd(int n) { n != 0 && even(n - 1) } write(even(5));",
            "",
            "false",
        ),
        ("int x = 1; { void show() { write(x); } int x = 2; show(); write(x); }", "", "1/2"),
        (
            "int f() { for (int i = 0; ; i++) { int j = i * i; if (j > 10) return j; } } write(f());",
            "",
            "16",
        ),
        (
            "void set(int &n, value/result int m) { n = 1; m = 2; } int a, b; set(a, b); set(3, 4); write(a, b);",
            "",
            "1 2",
        ),
        (
            "int n; n = 2; void main() { A: { printf(\"n=%d, %d\\n\", n, 3); } writeln(\"n is \" + n + 1); }",
            "",
            "n=2, 3/n is 21",
        ),
        (
            "void f(out int a, in out int b, var int c) { a = 1; b++; c--; } int a, b, c; write(f(a, b, c), a, b, c);",
            "",
            "() 1 1 -1",
        ),
        (
            "int x = 1; int f() { x = 10; 1 } x += f(); do { int y = x++; } while (x < 0); write(x);",
            "",
            "3",
        ),
        (
            "int A[2]; void f(value int V[], int W[]) { V[0] = 1; W[1] = 2; write(A); } f(A, A); write(A);",
            "",
            "[0, 2]/[0, 2]",
        ),
        (
            "int A[2]; void f(int V[]) { V[0] = 1; write(A); } f(A); write(A);",
            "--pass value-result",
            "[0, 0]/[1, 0]",
        ),
        ("int n = 3; void main() { write(n); }", "", "3"),
        (
            "int Size(C(t) c) {...} int use(C(t) -> int f) { f([7, 8]) } write(use(Size), AddE(1)([2]), Rest([1]) == []);",
            "",
            "2 [1, 2] true",
        ),
        (
            "int Sel(int n) { n + 1 } write(Sel(1), -9223372036854775808);",
            "",
            "2 -9223372036854775808",
        ),
        (
            "int c = 2; write(Filter([1, 2, 3], #(x) x >= c));",
            "--scope dynamic --pass name",
            "[2, 3]",
        ),
    ]);
}

#[test]
fn loose_text_gets_warnings_and_runs() {
    let loaded = load(
        "int x = 1\n...\nvoid f() { return x }\nwrite(f(), y == 0 && false);\nretrun x;\nif (x = 1) {}\nvoid g(int a) {} g();",
        "",
    );
    let (diagnostics, _) = loaded.check();
    let found: Vec<_> = diagnostics
        .iter()
        .map(|warning| (warning.is_error(), loaded.source.line(warning.span)))
        .collect();
    assert_eq!(found, [1, 2, 3, 3, 4, 5, 6, 7].map(|line| (false, line)), "{diagnostics:?}");
    assert_eq!(run(&load("int x = 1\n...\nvoid f() { return x }\nwrite(f());", "")), "1");
}

#[test]
fn faults_say_their_cause() {
    check(&[
        ("int A[2]; A[2] = 1;", "", "error: index 2 is out of bounds"),
        ("int A[-1];", "", "error: cannot have the length -1"),
        ("const int k = 1; k++;", "", "error: `k` is a constant"),
        ("void f(name int n) { n = 1; } f(1 + 1);", "", "error: is no variable"),
        ("write(Sel([]));", "", "error: `Sel([])` needs a collection that is not empty"),
        ("if ([1]) write(2);", "", "error: must be a boolean"),
        ("void f(refrence int a) {}", "", "error: `refrence` is no mode"),
        ("void f(int a) {} f(1, 2);", "", "error: more arguments"),
        ("int f() { if (false) return 1; } write(f() + 1);", "", "error: without returning"),
        ("write(y);", "", "error: `y` is unbound"),
        ("1 + 1 = 2;", "", "error: only a variable"),
        ("int x = 1 2;", "", "error: expected `;`, found `2`"),
        ("{ { int x;", "", "error: expected `}`"),
        ("int x; }", "", "error: closes no block"),
        ("C(int) c = [1]; while (true) c = Append(c, c);", "", "error: longer than the limit"),
        (&"(".repeat(100_000), "", "error: nests deeper"),
        (&"{".repeat(100_000), "", "error: nests deeper"),
        ("int A[1]; A[0] = A; write(A == 1);", "", "error: a type error"),
    ]);
}

#[test]
fn settings_without_meaning_are_refused() {
    let by_name = "int f(name int n) { n } write(f(1));";
    check(&[
        (by_name, "--scope dynamic --env table", "error: passing by name"),
        (by_name, "--env table", "error: needs dynamic scope"),
        (by_name, "--binding shallow --lift", "error: deep binding"),
        (by_name, "--scope dynamic --tail-calls", "error: need static scope"),
        (
            "int g() { k } int f() { k } int use(int k) { f() } write(use(1), use(2));",
            "--scope dynamic --memo f",
            "error: uses `k`",
        ),
        (by_name, "--memo g", "error: no such function"),
        ("int k = 1; int f(int n) { n + k } k = 2;", "--memo f", "error: reads `k`, which changes"),
        ("void say() { write(1); } int f(int n) { say(); n }", "--memo f", "error: writes output"),
        ("int A[1]; int f(int n) { A[n] } A[0] = 1;", "--memo f", "error: the array `A`"),
        ("int k = 1; int f(int n) { int t = n; t += k; t } write(f(1), f(1));", "--memo f", "2 2"),
    ]);
}

#[test]
fn each_sample_gives_what_it_teaches() {
    let expected = [
        "1 2",
        "8/error: `n` is a constant",
        "40",
        "4 2",
        "3/30",
        "14",
        "2 1",
        "1",
        "2",
        "2",
        "21",
        "40/80",
        "11 12/0",
        "9 1/[3, 5, 6] [4, 5, 6]",
        "3/2",
        "error: dangling link",
        "9 18",
        "21",
        "20",
        "7",
        "10 20",
        "40/tidy/outer",
        "3",
        "1 2",
        "2 1/1 2",
        "1 5",
        "2/1",
        "error: the block @1 has been freed",
        "",
        "14",
        "7",
        "29",
        "3",
        "1",
        "[2, 4, 4, 6]",
    ];
    let samples: Vec<_> =
        SAMPLES.iter().filter(|sample| sample.language == Language::Block).collect();
    assert_eq!(samples.len(), expected.len());
    for (sample, expected) in samples.into_iter().zip(expected) {
        let options = sample.language.file_flags(sample.text).flags.options();
        let loaded = sample.language.load(Source::new("test", sample.text), &options);
        assert_eq!(loaded.check().0, [], "{}", sample.file);
        let found = run(&loaded);
        assert!(
            found == expected || (expected.contains("error") && found.starts_with(expected)),
            "{}: {found}",
            sample.file
        );
    }
}

#[test]
fn indexed_access_annotates_each_name() {
    let lowered = load("int a; int b; int f(int c) { b + c }", "--env indexed").lower(&[0]);
    assert_eq!(lowered.unwrap().unwrap(), "int a; int b; int f(int c) { b‹1,1› + c‹0,0› }");
}

#[test]
fn an_argument_is_defined_from_the_round_that_its_calls_nest_to() {
    let first_rounds = |text: &str, domain| match load(text, "").approximate(
        &[0],
        None,
        &Question { domain, rounds: 5, limits: NO_LIMITS },
    ) {
        Some(Ok(found)) => {
            let points = found.points.iter().map(|point| match &point.outcome {
                Outcome::Defined { round, value } => format!("{value}@{round}"),
                _ => point.entry_in(5).to_owned(),
            });
            format!("{} {}", points.collect::<Vec<_>>().join(" "), found.verdict(5))
        }
        Some(Err(Refusal::Program(error))) => error.message,
        _ => unreachable!(),
    };
    // The calls leave the range, so rounds 0 to 2 are equal without being the fixpoint.
    assert!(
        first_rounds("int f(int n) { n >= 3 ? 7 : f(n + 1) }", -3..=1)
            .starts_with("⊥ ⊥ 7@5 7@4 7@3 Later")
    );
    assert!(
        first_rounds("int f(int a, int b) { a == 0 ? b : f(a - 1, b + 1) }", 0..=1)
            .starts_with("0@1 1@1 1@2 2@2 From round 2")
    );
    assert!(
        first_rounds("int f(int n) { n == 0 ? 1 / n : n == 1 ? f(n) : 2 }", 0..=2)
            .starts_with("⊥ ⊥ 2@1")
    );
    assert!(first_rounds("int f(int n) { write(n); f(n) }", 0..=1).contains("writes output"));
}
