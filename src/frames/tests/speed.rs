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
