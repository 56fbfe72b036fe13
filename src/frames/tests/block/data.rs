//! Equality, memo keys and copies go by what data holds, however it nests.

use super::finished;
use super::language::{check, load};
use crate::frames::settings::Settings;
use crate::frames::tests::view_of;
use crate::language::{Language, Options};
use crate::samples::SAMPLES;
use crate::source::Source;

#[test]
fn equality_looks_into_strings_collections_and_arrays() {
    check(&[
        (
            r#"write(["x", "y"] == ["x", "y"], ["x"] == ["y"], ["x"] != ["" + "x"]);"#,
            "",
            "true false false",
        ),
        (
            "write([[1], []] == [[1], []], [[1]] == [[2]], [[1]] == [[1, 2]]);",
            "",
            "true false false",
        ),
        (
            "int A[] = {1, 2}; int B[] = {1, 2}; write(A == B, [A] == [B]); B[1]++; write(A == B);",
            "",
            "true true/false",
        ),
        ("int A[1]; int B[2]; write(A == B, A == A);", "", "false true"),
        ("write([1] == [true]);", "", "false"),
        (r#"write([1] == ["1"]);"#, "", "error: a type error"),
        ("write([#(x) x] == [#(x) x]);", "", "error: a type error"),
        ("int A[1]; write(A == [0]);", "", "error: a type error"),
        ("write([1] < [2]);", "", "error: a type error"),
    ]);
}

#[test]
fn equality_ends_on_cycles_depth_and_sharing() {
    let rings = "int A[2]; int B[2]; int D[2]; A[0] = A; B[0] = [D]; B[0] = D; D[0] = B;";
    let grown = |rounds, next: &str| {
        format!(
            "C(t) grow(int seed) {{ C(t) c = [seed]; for (int i = 0; i < {rounds}; i++) c = {next}; return c; }}
             write(grow(1) == grow(1), grow(1) == grow(2));"
        )
    };
    check(&[
        (&format!("{rings} write(A == B); D[1] = 7; write(A == B);"), "", "true/false"),
        (&grown(100_000, "[c]"), "", "true false"),
        (&grown(200, "[c, c]"), "", "true false"),
    ]);
}

#[test]
fn the_memo_table_knows_an_argument_by_what_it_holds() {
    let settings = Settings::from_flags("--memo f").unwrap();
    for (arguments, calls) in [
        (r#"f("ab"); f("a" + "b"); f("ba");"#, 2),
        (r#"f([["p"], []]); f(AddE(["p"], [[]])); f([[], ["p"]]);"#, 2),
        ("f([1]); f([true]); f([1]); f([]); f(Rest([1]));", 3),
        (r#"f("\200"); f("\201"); f("\200");"#, 2),
    ] {
        let machine = finished(&format!("int f(t x) {{ 0 }} {arguments}"), &settings).unwrap();
        assert_eq!(machine.statistics().calls, calls, "{arguments}");
    }
}

const MATRIX: &str = "int R[] = {1, 2}; int M[] = {R, R};";

#[test]
fn a_copy_reaches_every_level() {
    let with = |mode: &str| {
        format!(
            "{MATRIX} void f({mode} int V[]) {{ V[0][1] = 9; write(V, R); }} f(M); write(M, R);"
        )
    };
    let unchanged = "[[1, 9], [1, 9]] [1, 2]/[[1, 2], [1, 2]] [1, 2]";
    let returned = "[[1, 9], [1, 9]] [1, 2]/[[1, 9], [1, 9]] [1, 2]";
    check(&[
        (&with("value"), "", unchanged),
        (&with("value"), "--lift --tail-calls", unchanged),
        (&with("const"), "", unchanged),
        (&with(""), "--pass const", unchanged),
        (&with("const"), "--lift", unchanged),
        (&with("value-result"), "", returned),
        (&with(""), "--pass value-result", returned),
        (&with("result"), "", "[[0, 9], [0, 9]] [1, 2]/[[0, 9], [0, 9]] [1, 2]"),
        (&with(""), "", "[[1, 9], [1, 9]] [1, 9]/[[1, 9], [1, 9]] [1, 9]"),
        (
            "int R[1]; void f(value C(t) c) { Sel(Sel(Rest(c)))[0] = 5; write(c); } f([R, [R]]); write(R);",
            "",
            "[[5], [[5]]]/[0]",
        ),
        (
            "int R[1]; void set(int W[]) { W[0] = 1; } void f(const int V[]) { var U = V; set(U); } f(R); write(R);",
            "",
            "[0]",
        ),
        ("int R[1]; Sel(Filter([R], #(x) true))[0] = 4; write(R);", "", "[4]"),
    ]);
}

#[test]
fn a_constant_that_is_only_read_takes_no_copy() {
    let text = "int A[1000]; A[0] = 1; int f(const int V[]) { V[0] } write(f(A));";
    assert!(finished(text, &Settings::default()).unwrap().statistics().peak_words < 1100);
}

#[test]
fn a_copy_keeps_cycles_and_is_released() {
    let text = "int A[2]; int B[1]; A[0] = [B]; B[0] = A;
                int f(value int V[]) { Sel(V[0])[0][1] = 3; V[1] }
                int sum; for (int i = 0; i < 500; i++) sum += f(A); write(sum, A[1]);";
    let machine = finished(text, &Settings::default()).unwrap();
    assert_eq!(machine.output.tail(99), "1500 0\n");
    assert!(machine.statistics().peak_words < 100, "{:?}", machine.statistics());
    let view = view_of(Language::Block, text, &Settings::default()).unwrap();
    let machines = [(); 2].map(|()| crate::timeline::Subject::start(&view));
    crate::testing::check_strides(machines, &[7, 100], 2_000, text);
}

#[test]
fn a_copy_ends_on_depth_and_sharing() {
    let grown = |rounds, next: &str| {
        format!(
            "int A[1]; var c = A; for (int i = 0; i < {rounds}; i++) c = {next};
             bool f(value t d) {{ A[0] = 1; d == c }} write(f(c));"
        )
    };
    check(&[
        (&grown(50_000, "[c]"), "", "false"),
        (&grown(50_000, "new int[] {c}"), "", "false"),
        (&grown(200, "[c, c]"), "", "false"),
        (&grown(200, "new int[] {c, c}"), "", "false"),
    ]);
}

#[test]
fn strings_are_bytes() {
    check(&[(
        r#"write("\206" + "\187", "\u{3bb}" == "λ"); printf("\o101%d\x21", 1);"#,
        "",
        "λ true/A1!",
    )]);
}

#[test]
fn only_programs_that_a_correction_may_reach_lose_their_bookmarks() {
    for (text, flags, is_corrected) in [
        (r#"write(["a"] == ["a"]);"#, "", true),
        ("write([1] == [1]);", "", false),
        ("int f(t c) { 1 } f([1]);", "--memo f", true),
        ("int f(t c) { 1 } f([1]);", "", false),
        (r#"int f(int n) { n } write("f", f(1));"#, "--memo f", false),
        (&format!("{MATRIX} void f(value int V[]) {{}} f(M);"), "", true),
        (&format!("{MATRIX} void f(int V[]) {{}} f(M);"), "", false),
        ("int A[1]; void f(value int V[]) { V[0] = 1; } f(A);", "", false),
        ("int A[1]; void f(const int V[]) { V[0] = 1; } f(A);", "", true),
        (r#"write("\o101");"#, "", true),
        (r#"write("\065\n");"#, "", false),
    ] {
        assert_eq!(load(text, flags).is_corrected(), is_corrected, "{text} with `{flags}`");
    }
    let is_ours = |language| [Language::Fun, Language::Block].contains(&language);
    for sample in
        SAMPLES.iter().filter(|sample| is_ours(sample.language) && sample.file != "indented.blk")
    {
        let options = Options { frames: sample.settings(), ..Options::default() };
        let loaded = sample.language.load(Source::new("test", sample.text), &options);
        assert!(!loaded.is_corrected(), "{}", sample.file);
    }
}
