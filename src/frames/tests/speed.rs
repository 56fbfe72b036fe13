//! A run takes nearly all its steps by superinstructions, whatever the program and its settings.

use super::view_of;
use crate::frames::machine::Machine;
use crate::frames::settings::Settings;
use crate::language::Language;
use crate::testing::NO_LIMITS;
use crate::timeline::{self, Limits, Machine as _, Subject};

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
    ];
    let ocaml = [
        "let rec zip a b = match a, b with | x :: xs, y :: ys -> (x, y) :: zip xs ys | [], rest -> List.map (fun y -> 0, y) rest | _ -> []
         let rec go n = ignore (zip [1; 2; 3; n] (if n mod 9 = 0 then [n] else [4; 5; 6; 7; 8])); go (n + 1)
         let never = go 0",
        "let outer k = let rec go n f = if n = max_int then go (n + 1) f else go (f n) f in go (max_int - 200) (fun x -> x + k)
         let never = outer 1",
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
