//! Jumps, exceptions, delayed arguments, input, and every answer at once.

use super::language::{check, load, run};
use super::{finished, outcome};
use crate::frames::settings::{Settings, spelled};
use crate::language::{Language, Options};
use crate::source::Source;
use crate::testing::NO_LIMITS;
use crate::timeline::{Limits, Monitor};
use crate::views::stack::Answer;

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

#[test]
fn a_handler_takes_only_its_own_kinds() {
    check(&[
        ("try { try { throw A; } catch B { write(1); } } catch A { write(2); }", "", "2"),
        (
            "try { try { throw A; } catch A { throw B; } catch B { write(1); } } catch B { write(2); }",
            "",
            "2",
        ),
        ("class B extends A {} try { throw new B(); } catch (A e) { write(e); }", "", "B"),
        (
            "class B extends A {} try { throw new A(); } catch (B e) {}",
            "",
            "error: no handler catches the exception `A`",
        ),
        (
            "class A extends B {} class B extends A {} try { throw A; } catch C {}",
            "",
            "error: no handler",
        ),
        ("try { throw 3; } catch (char c) {} catch (int n) { write(n); }", "", "3"),
        ("try { try { throw E(4); } catch (...) { throw; } } catch E(n) { write(n); }", "", "4"),
        ("int z; try { z = 1 / z; } catch (ArithmeticException e) { write(5); }", "", "5"),
    ]);
}

#[test]
fn the_name_of_an_exception_follows_the_scope() {
    let text = "exception E; void stop() { throw E; }
        void shield() { exception E; try { stop(); } catch E { write(1); } }
        try { shield(); } catch E { write(2); }";
    check(&[
        (text, "", "2"),
        (text, "--lift", "2"),
        (text, "--scope dynamic", "1"),
        (text, "--scope dynamic --env table", "1"),
    ]);
}

#[test]
fn a_finally_runs_on_every_way_out() {
    check(&[
        ("int n = 1; int f() { try { return n; } finally { n = 2; } } write(f(), n);", "", "1 2"),
        (
            "for (int i = 0; i < 9; i++) try { if (i == 1) break; continue; } finally { write(i); }",
            "",
            "0/1",
        ),
        (
            "int f() { try { try { return 1; } finally { write(2); } } finally { write(3); } } write(f());",
            "",
            "2/3/1",
        ),
        (
            "try { try { throw A; } catch A { throw B; } finally { write(1); } } catch B { write(2); }",
            "",
            "1/2",
        ),
        ("try { goto out; } finally {} out: ;", "", "error: Block has no `goto` out of"),
    ]);
}

#[test]
fn a_macro_is_captured_by_the_callees_variables() {
    let text = "void swap(int a, int b) { int t = a; a = b; b = t; }
        void main() { int t = 1, u = 2; swap(t, u); write(t, u); }";
    check(&[
        (text, "--pass name", "2 1"),
        (text, "--pass macro", "1 2"),
        (text, "--pass macro --lift", "error: no lifting"),
    ]);
}

#[test]
fn the_input_is_read_in_order() {
    let read = |text: &str, input: &str| {
        run(&Language::Block.load(
            Source::new("test", text),
            &Options { input: input.to_owned(), ..Options::default() },
        ))
    };
    assert_eq!(read("int a, b; read(a, b); write(a - b);", "7, -2"), "9");
    assert_eq!(
        read("int n, sum; while (scanf(\"%d\", &n) == 1) sum += n; write(sum);", "1 2\n3"),
        "6"
    );
    assert_eq!(read("double x; string s; cin >> s >> x; cout << s << x * 2;", "ab 1.5"), "ab3");
    assert!(read("int a; read(a);", "").contains("no input is left"));
    assert!(read("int a; read(a);", "x").contains("has `x` next"));
}

#[test]
fn every_answer_is_found_though_one_run_never_ends() {
    let text = "int g; void f(int n) { g = 1; while (n > 0) {} write(n); } f(g);";
    let limits = Limits { steps: 10_000, ..NO_LIMITS };
    let found = load(text, "").variations(0, limits, &Monitor::default()).unwrap();
    let modes = |answer: &Answer| {
        answer
            .groups()
            .next()
            .unwrap()
            .iter()
            .map(|own| spelled(&own.pass))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let answers: Vec<_> = found.answers.iter().map(|own| (own.text(), modes(own))).collect();
    let expected = [
        ("0", "value const result value-result"),
        ("no end within 10,000 steps", "reference name need macro"),
    ];
    assert_eq!(answers, expected.map(|(text, modes)| (text.to_owned(), modes.to_owned())));
}
