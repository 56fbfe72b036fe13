//! A run takes nearly all its steps by superinstructions, whatever the program and its settings.

use super::view_of;
use crate::frames::machine::Machine;
use crate::frames::settings::Settings;
use crate::language::Language;
use crate::testing::NO_LIMITS;
use crate::timeline::{self, Ledger, Limits, Machine as _, Series, Subject};

const STEPS: u64 = 400_000;

/// Of a thousand steps.
fn single_steps(mut machine: Machine) -> u64 {
    let before = machine.single_steps;
    _ = timeline::run(&mut machine, Limits { steps: STEPS, ..NO_LIMITS });
    assert_eq!(machine.steps(), STEPS);
    (machine.single_steps - before) * 1000 / STEPS
}

fn start(language: Language, text: &str, flags: &str) -> Machine {
    if language == Language::OCaml {
        return super::ocaml::machine(text);
    }
    view_of(language, text, &Settings::from_flags(flags).unwrap()).unwrap().start()
}

#[test]
fn each_benchmark_runs_by_superinstructions_and_as_single_steps_would() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/programs");
    let mut count = 0;
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let language = match path.extension().and_then(|extension| extension.to_str()) {
            Some("fun") => Language::Fun,
            Some("blk") => Language::Block,
            Some("ml") => Language::OCaml,
            _ => continue,
        };
        let text = std::fs::read_to_string(&path).unwrap();
        let single = single_steps(start(language, &text, ""));
        // A call with too few or too many arguments still takes single steps.
        assert!(single < 150, "{single} in {}", path.display());
        crate::testing::check_strides(
            [0, 1].map(|_| start(language, &text, "")),
            &[977],
            30_000,
            &text,
        );
        count += 1;
    }
    assert!(count >= 12);
}

/// That it takes few single steps, and passes through the states that single steps would.
fn check_superinstructions(language: Language, text: &str, flags: &str) {
    let single = single_steps(start(language, text, flags));
    assert!(single < 50, "{single} in {text}");
    for stride in [3, 41, 977] {
        let machines = [0, 1].map(|_| start(language, text, flags));
        crate::testing::check_strides(machines, &[stride], 8000, text);
    }
}

/// Each program goes on for ever, and meets the unusual cases of some superinstructions now and then.
#[test]
fn elements_sums_and_pairs_run_by_superinstructions_and_as_single_steps_would() {
    let blocks = [
        "int M[4][4]; bool B[4]; while (true) for (int i = 1; i < 4; i++) { M[i][i - 1] = M[i - 1][i] + i;
         M[0][i] = M[i][0]; M[i][i] += 2; M[i - 1][i] = i; B[i] = true; if (B[i - 1]) M[1][1] = 0; }",
        "var A[4]; int n; var x; while (true) { n++; x = n % 97 == 0 ? [n] : n % 89 == 0 ? 1.5 : n;
         A[1] = x; A[2] = A[1]; A[1] = 0; }",
        "int f(int a, int b, int c) { return a; } int n; int big = 4611686018427387904;
         while (true) { n++; f(n + 1, 2, n - 1); if (n % 50 == 0) f(big + 1, big - 1, n); }",
        "short s; int n; int A[2]; int big = sizeof(int);
         while (true) { n++; s += 900; s++; A[1] = n * 3; A[0] += n; if (n % 90 == 0) big = 2147483500 + n; }",
    ];
    let ocaml = [
        "let rec zip a b = match a, b with | x :: xs, y :: ys -> (x, y) :: zip xs ys | [], rest -> List.map (fun y -> 0, y) rest | _ -> []
         let rec go n = ignore (zip [1; 2; 3; n] (if n mod 9 = 0 then [n] else [4; 5; 6; 7; 8])); go (n + 1)
         let never = go 0",
        "let outer k = let rec go n f = if n = max_int then go (n + 1) f else go (f n) f in go (max_int - 200) (fun x -> x + k)
         let never = outer 1",
        "let rec cut = function [] -> 0, [] | [x] -> x, [] | [_; y] -> y, [y] | x :: _ :: rest -> let n, l = cut rest in n + x, x :: l
         let rec go n = ignore (cut (List.init (n mod 9) succ)); go (n + 1)
         let never = go 0",
    ];
    let blocks = blocks.map(|text| (Language::Block, text));
    for (language, text) in blocks.into_iter().chain(ocaml.map(|text| (Language::OCaml, text))) {
        check_superinstructions(language, text, "");
    }
}

#[test]
fn neither_idle_lines_nor_other_settings_bring_single_steps_back() {
    let fib = "int fib(int k) { return k < 2 ? k : fib(k - 1) + fib(k - 2); } fib(30)";
    let idle = "int f() { return 1; } var T[1]; T[0] = f; int never(name int x) { return x; }";
    for (text, flags) in [
        (format!("{idle} {fib}"), ""),
        (fib.to_owned(), "--scope dynamic"),
        (fib.to_owned(), "--pass name"),
    ] {
        let single = single_steps(start(Language::Block, &text, flags));
        assert!(single < 10, "{single} with {flags} in {text}");
    }
}

#[test]
fn a_variable_that_is_passed_by_name_is_read_as_single_steps_would() {
    let text =
        "int s; int add(int a, int b) { return a + b; } int again(int c) { return add(c, s); }
        var adder(int k) { return #(x) add(k, x); } var more = adder(s);
        for (int i = 0; ; i++) { int t = add(s, i); s = (again(t) + more(i)) % 1000; }";
    check_superinstructions(Language::Block, text, "--pass name");
}

const DEEP_MATCHES: &str = "let rec sum = function [] -> 0 | x :: rest -> x + sum rest
    let rec twice n = if n = 0 then [] else match twice (n - 1) with [] -> [n] | x :: l -> n :: x :: l
    let rec go n = ignore (sum (twice (1500 + n * 371 mod 900))); go (n + 1)
    let never = go 0";

fn replay(machine: &mut Machine, until: u64) {
    while machine.steps() < until {
        machine.advance(until, &mut Series::unrecorded());
    }
}

#[test]
fn a_replay_into_a_deep_recursion_takes_few_single_steps() {
    let text = "let rec down k = if k = 0 then 0 else 1 + down (k - 1) in down 9000 + down 9000";
    let mut machine = start(Language::Fun, text, "");
    while machine.statistics().calls <= 9001 {
        machine.step();
    }
    let until = machine.steps() + 50_000;
    replay(&mut machine, until);
    assert!(machine.stack().calls() > 4000 && machine.single_steps < 100);
}

/// The stack spans several pages, whose writes a run does not note one by one.
#[test]
fn a_machine_that_has_run_on_is_restored_to_any_earlier_or_later_state() {
    let (mut machine, ledger) = (start(Language::OCaml, DEEP_MATCHES, ""), Ledger::default());
    let save = |nth: u64| {
        replay(&mut machine, nth * 7001);
        machine.checkpoint(&ledger)
    };
    let saved: Vec<_> = (0..23).map(save).collect();
    for nth in (0..46).map(|turn| turn * 7 % 23) {
        let (mut fresh, step) = (start(Language::OCaml, DEEP_MATCHES, ""), nth as u64 * 7001);
        replay(&mut fresh, step);
        machine.restore(&saved[nth]);
        assert!(machine == fresh, "at step {step}");
        replay(&mut machine, step + 9000);
    }
}
