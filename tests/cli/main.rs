//! The commands, as a shell sees them.

mod datalog;
mod exercises;
mod faults;
mod files;
mod limits;
mod manual;

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

const ENDLESS: &str = "let rec f n = 1 + f n in f 0";

struct Answer {
    status: i32,
    out: String,
    err: String,
}

impl Answer {
    fn of(command: &mut Command) -> Self {
        let (output, text) = (command.output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
        Self {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).expect(&self.out)
    }
}

fn lucido(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lucido"));
    command.args(arguments.split_whitespace());
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs a command in a folder that holds just this file.
fn with_file(name: &str, content: impl AsRef<[u8]>, arguments: &str) -> Answer {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    Answer::of(lucido(arguments).current_dir(&folder))
}

fn with_program(text: &str, arguments: &str) -> Answer {
    with_file("a.fun", text, arguments)
}

#[test]
fn run_gives_the_documented_json() {
    let answer = with_program("let k = 2;;\nlet f x = x * k in f 21", "run a.fun --json");
    let expected = json!({
        "format": 1, "language": "fun", "diagnostics": [], "declarations": [],
        "results": [{
            "entry": "line 2", "line": 2, "status": "done", "value": "Int 42", "error": null,
            "output": "", "steps": 11, "calls": 1, "links_followed": 1,
            "space": { "peak_calls": 1, "peak_frames": 3, "peak_retained": 0, "peak_words": 17 },
        }],
    });
    assert_eq!((answer.status, answer.json()), (0, expected));
}

#[test]
fn errors_in_the_program_exit_with_1_and_point_at_the_place() {
    let answer = with_program("let x = 1 in\nx + * 2", "run a.fun");
    assert_eq!((answer.status, answer.out.as_str()), (1, ""));
    assert!(answer.err.contains("a.fun:2:5") && answer.err.contains("x + * 2"), "{}", answer.err);
    let answer = with_program("1;;\n4 / 0;;\n2", "run a.fun --json");
    let report = answer.json();
    let statuses: Vec<_> =
        report["results"].as_array().unwrap().iter().map(|r| &r["status"]).collect();
    assert_eq!(
        (answer.status, statuses),
        (1, vec![&json!("done"), &json!("error"), &json!("done")])
    );
    assert_eq!(report["diagnostics"][0]["line"], 2);
}

#[test]
fn wrong_usage_and_unreadable_files_exit_with_2() {
    for (arguments, words) in [
        ("run missing.fun", "missing.fun"),
        ("run .", "cannot read"),
        ("run a.fun --scope sideways", "static"),
        ("run a.fun --set m=1", "`m`"),
        ("run a.fun --set n=many", "integer"),
        ("run a.fun --entry nine", "line 1"),
        ("trace a.fun --step 9..2", "after its end"),
    ] {
        let answer = with_program("let n = 1 in n", arguments);
        assert!(answer.status == 2 && answer.err.contains(words), "{arguments}: {}", answer.err);
    }
    assert!(with_file("a.txt", "what is this?", "run a.txt").err.contains("--lang"));
    assert!(with_file("a.ipynb", "{", "run a.ipynb").err.contains("not a Jupyter notebook"));
}

#[test]
fn limits_exit_with_3() {
    let answer = with_program(ENDLESS, "run a.fun --max-steps 500 --json");
    let result = &answer.json()["results"][0];
    assert_eq!(
        (answer.status, &result["status"], &result["steps"]),
        (3, &json!("limit"), &json!(500))
    );
    let answer = with_program(ENDLESS, "run a.fun --max-memory 1MiB");
    assert!(answer.status == 3 && answer.out.contains("--max-memory"), "{}", answer.out);
    assert_eq!(with_program("1 + 1", "run a.fun --max-steps 2").status, 0);
}

#[test]
fn check_gives_types_and_warnings_without_running() {
    let answer =
        with_program(&format!("let inc x = x + 1;; inc true;; {ENDLESS}"), "check a.fun --json");
    let report = answer.json();
    assert_eq!((answer.status, &report["results"]), (0, &json!([])));
    assert_eq!(report["declarations"], json!([{ "name": "inc", "type": "int -> int" }]));
    assert_eq!(report["diagnostics"][0]["severity"], "warning");
}

#[test]
fn trace_prints_the_steps_asked_for() {
    let answer = with_program(ENDLESS, "trace a.fun --step 3..4");
    let lines: Vec<_> = answer.out.lines().collect();
    assert!(answer.status == 0 && lines.len() == 2, "{}", answer.out);
    assert!(
        lines[0].starts_with("    3    11 words  The call f 0 pushes record #2"),
        "{}",
        lines[0]
    );
    let report = with_program("1 + 2;; 3", "trace a.fun --json").json();
    let first =
        json!({ "step": 1, "line": 1, "sentence": "Compute 1 + 2, which gives 3.", "space": 1 });
    assert_eq!(
        (&report["results"][0]["trace"][0], &report["results"][1]["value"]),
        (&first, &json!("Int 3"))
    );
}

#[test]
fn a_notebook_runs_entry_by_entry() {
    let cells = json!({ "cells": [
        { "cell_type": "markdown", "source": ["eval (Eint 0) e"] },
        { "cell_type": "code", "source": ["let t = Sum(Eint 1,\n", "Eint 2)"] },
        { "cell_type": "code", "source": ["let a = eval t e"] },
        { "cell_type": "code", "source": ["eval (Set []) e"] },
    ]});
    let answer = with_file("N.IPYNB", cells.to_string(), "run N.IPYNB");
    assert!(
        answer.status == 0
            && answer.out.starts_with("a: Int 3")
            && answer.out.ends_with("unsupported\n")
    );
    assert_eq!(
        with_file("n.ipynb", cells.to_string(), "run n.ipynb --entry a").out.lines().count(),
        1
    );
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_ends_the_trace() {
    let mut child = lucido("trace -").spawn().unwrap();
    child.stdin.take().unwrap().write_all(ENDLESS.as_bytes()).unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(first.contains("let rec pushes record #1"), "{first}");
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[cfg(target_os = "linux")]
#[test]
fn the_window_without_a_display_gets_a_plain_message() {
    let answer = with_program("1", "a.fun");
    assert_eq!(answer.status, 2);
    assert!(
        answer.err.starts_with("error: there is no display") && answer.err.lines().count() == 1
    );
}

#[test]
fn intml_takes_sizes_terms_and_messages_and_lowers_to_a_program_that_runs() {
    let text = "type n = 2; top =U [(max : n)]; ones =U fun p : [n] -> [one];";
    let first = |arguments| with_file("a.intml", text, arguments).json()["results"][0].clone();
    let sized = first("run a.intml --set n=3 --json");
    assert_eq!((&sized["value"], &sized["type"]), (&json!("inr(<>)"), &json!("[1 + 1 + 1]")));
    assert_eq!(
        sized["space"],
        json!({ "peak_bits": 1, "bound_bits": 2, "peak_working_bits": 2, "bounded": true })
    );
    assert_eq!(first("run a.intml --entry ones --json")["bits"], json!([1, 1]));
    assert_eq!(first("run a.intml --entry ones --ask inr(<>) --json")["value"], "inr(inr(<>))");
    assert_eq!(first("run a.intml --eval not(true) --json")["value"], "inr(<>)");
    let lowered = with_file("a.intml", text, "lower a.intml").out;
    assert!(with_file("b.intml", lowered, "run b.intml").out.starts_with("top: inr(<>)"));
    for misuse in ["run a.intml --set m=3", "run a.intml --scope dynamic", "run a.intml --ask <>"] {
        assert_eq!(with_file("a.intml", text, misuse).status, 2, "{misuse}");
    }
}

#[test]
fn sky_prints_each_solution_and_takes_facts_from_tables() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.sky"), "[generate]\npick(X) <- range[road(X, _)]")
        .unwrap();
    let run = |table: &str, arguments: &str| {
        std::fs::write(folder.path().join("road.csv"), table).unwrap();
        let output = lucido(&format!("run a.sky --input road.csv {arguments}"))
            .current_dir(&folder)
            .output()
            .unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    let both = "solution 1: pick(\"Asti, AT\").\nsolution 2: pick(bari).\nmain: YES";
    assert!(run("\"Asti, AT\",1\nbari,2\n", "--all").starts_with(both));
    assert!(
        run("Roads\r\n\r\nfrom;km\r\nbari;2\r\n;\r\nAsti, AT;1\r\n", "--all").starts_with(both)
    );
    assert!(run("a\tb\nc\td\n", "").contains("taken to be a fact: `--header yes`"));
    assert!(run("a\tb\nc\td\n", "--header yes").starts_with("solution 1: pick(c)."));
    assert!(run("a,1\nb,2,3\nc,4\n", "").contains("road.csv:2:1"));
}

#[test]
fn fixpoint_gives_its_rounds_and_settings_without_meaning_are_wrong_usage() {
    let ask =
        |arguments| with_file("a.blk", "int f(int n) { n < 1 ? 1 : 2 * f(n - 1) }", arguments);
    let answer = ask("fixpoint a.blk --domain -1..1 --rounds 2 --json");
    let rounds = json!([{}, { "-1": "1", "0": "1" }, { "-1": "1", "0": "1", "1": "2" }]);
    assert_eq!((answer.status, &answer.json()["rounds"]), (0, &rounds));
    assert_eq!(ask("fixpoint a.blk --max-steps 5").status, 3);
    for arguments in
        ["fixpoint a.blk --function g --json", "run a.blk --env table --json", "lower a.blk"]
    {
        let answer = ask(arguments);
        assert_eq!((answer.status, &*answer.out), (2, ""), "{}", answer.err);
    }
}

#[test]
fn a_sweep_finds_the_growth_of_space_and_goes_on_past_a_limit() {
    let space = |answer: Answer| answer.json()["fit"]["space"].clone();
    let sweep = |text, flags| with_file("a.blk", text, &format!("sweep a.blk {flags}"));
    let plain = "int n; int f(int k) { k == 0 ? 1 : k * f(k - 1) } f(n)";
    let tail = "int n; int f(int k, int r) { k == 0 ? r : f(k - 1, k * r) } f(n, 1)";
    assert_eq!(space(sweep(plain, "--vary n=1..12 --tail-calls --json")), "linear");
    assert_eq!(space(sweep(tail, "--vary n=1..12 --json")), "linear");
    assert_eq!(space(sweep(tail, "--vary n=1..12 --tail-calls --json")), "constant");
    let addition = include_str!("../../samples/intml/add.intml");
    let doubling = "sweep a.intml --entry sum --vary n=8,16,32,64,128 --json";
    assert_eq!(space(with_file("a.intml", addition, doubling)), "logarithmic");

    let cut = sweep(plain, "--vary n=1,15,2 --max-steps 60");
    let rows: Vec<_> =
        cut.out.lines().map(|row| row.split(',').take(2).collect::<Vec<_>>().join(",")).collect();
    assert_eq!((cut.status, rows.join(" ")), (3, "size,status 1,done 15,limit 2,done".to_owned()));
    assert_eq!(sweep(plain, "--vary m=1..3").status, 2);
}

#[test]
fn export_writes_a_file_with_no_display_and_leaves_none_when_it_refuses() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.fun"), format!("let n = 3 in {ENDLESS}")).unwrap();
    std::fs::write(
        folder.path().join("a.lucido"),
        include_str!("../../samples/lessons/scope.lucido"),
    )
    .unwrap();
    let check = |arguments: &str, status, words: &str, file: &str| {
        let output = lucido(arguments).current_dir(&folder).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            output.status.code() == Some(status) && said.contains(words),
            "{arguments}: {said}"
        );
        assert_eq!(folder.path().join(file).exists(), status != 2, "{arguments}");
    };
    check("export a.fun --step 4 -o a.svg", 0, "a.svg: 1 page", "a.svg");
    check("export a.fun --step 2..5 -o a.pdf --json", 0, r#""pages":4"#, "a.pdf");
    check("export a.lucido -o marks.pdf", 0, "7 pages", "marks.pdf");
    check("export a.fun --step end --max-steps 50 -o a.png", 3, "limit of 50 steps", "a.png");
    check("export a.fun --step 1..5000 --max-steps 9000 -o b.pdf", 2, "5,000 pages", "b.pdf");
    check("export a.fun --step 1 -o a.gif", 2, "must end in .svg", "a.gif");
    check("export a.fun --step 1 -o nowhere/a.svg", 2, "cannot write", "nowhere/a.svg");
    check("sweep a.fun --vary n=1..4 --max-steps 50 -o plot.svg", 3, "4,limit,50", "plot.svg");
    check("run a.lucido --scope dynamic", 0, "Int 30", "a.lucido");
}
