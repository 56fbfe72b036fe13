//! Jumps, exceptions, pointers and arguments by need.

use super::{finished, outcome};
use crate::frames::settings::Settings;

fn output(text: &str, flags: &str) -> String {
    let (output, is_done) = outcome(text, &Settings::from_flags(flags).unwrap()).unwrap();
    output.replace('\n', " ") + if is_done { "done" } else { "failed" }
}

#[test]
fn jumps_leave_blocks_and_calls() {
    let rounds = "for (int i = 0; i < 9; i++) { int j = i; if (j == 1) continue; if (j == 3) break; write(j); }";
    assert_eq!(output(rounds, ""), "0 2 done");
    let back = "int n; again: { int m = n; n = m + 1; if (n < 3) goto again; } write(n);";
    assert_eq!(output(back, ""), "3 done");
    let out = "void down(int k) { if (k == 0) goto out; down(k - 1); write(k); } down(5); write(0); out: write(1);";
    assert_eq!(output(out, ""), "1 done");
    assert_eq!(finished(out, &Settings::default()).unwrap().statistics().peak_calls, 6);
}

#[test]
fn a_jump_into_a_record_that_is_gone_is_an_error() {
    let text = "var make() { void leave() { goto end; } return leave; end: return 0; } make()();";
    assert_eq!(output(text, ""), "failed");
}

#[test]
fn an_exception_copies_nothing_back_and_restores_the_table() {
    let text = "int x = 1; int get() { return x; }
        void f(value-result int y) { int x = 2; y = 7; throw get(); }
        try { f(x); } catch (int e) { write(e, x, get()); }";
    assert_eq!(output(text, ""), "1 1 1 done");
    assert_eq!(output(text, "--scope dynamic --env table"), "2 1 1 done");
    assert_eq!(output("write(1); throw 2; write(3);", ""), "1 failed");
}

#[test]
fn a_call_that_throws_is_not_remembered() {
    let text = "int f(int k) { if (k == 0) throw 9; return k > 5 ? k : f(k - 1); }
        for (int i = 0; i < 2; i++) try { write(f(2)); } catch (int e) { write(e, f(7)); }";
    assert_eq!(output(text, "--memo f"), "9 7 9 7 done");
    let machine = finished(text, &Settings::from_flags("--memo f").unwrap()).unwrap();
    assert_eq!(machine.statistics().memo_hits, 1);
}

#[test]
fn an_argument_by_need_is_evaluated_at_most_once() {
    let text = "int n; int next() { return ++n; } int twice(int x, int unused) { return x + x; }
        write(twice(next(), next()), n);";
    assert_eq!(output(text, "--pass value"), "2 2 done");
    assert_eq!(output(text, "--pass name"), "3 2 done");
    assert_eq!(output(text, "--pass need"), "2 1 done");
}

#[test]
fn a_pointer_is_a_value_and_is_followed_only_on_request() {
    let text =
        "int a = 1, b = 2; int *p = &a; int *q = p; p = &b; *q = 5; write(a, *p, p == q, q == &a);
        p = NULL; write(*p);";
    assert_eq!(output(text, ""), "5 2 false true failed");
}
