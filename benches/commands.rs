//! Times `lucido run` on the samples at large sizes: `cargo bench`.

use std::process::Command;
use std::time::{Duration, Instant};

const REPEATS: usize = 5;
const RUNS: &[&str] = &[
    "samples/fun/tree-recursion.fun --set stairs=32",
    "samples/fun/deep-recursion.fun",
    "samples/fun/deep-recursion.fun --scope dynamic",
    "samples/block/memo.blk --set n=12",
    "samples/block/tail-calls.blk --set n=1000000 --tail-calls",
    "samples/intml/multiply.intml --set n=64 --eval multL(seven)(five)[max]",
    "samples/sky/queens.sky --set k=10 --all",
];

fn time(arguments: &str) -> (Duration, u64) {
    let started = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_lucido"))
        .args(["run", "--json"])
        .args(arguments.split(' '))
        .output()
        .expect("lucido starts");
    let elapsed = started.elapsed();
    assert!(output.status.success(), "`lucido run {arguments}` failed");
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).expect("it prints JSON");
    (elapsed, report["results"][0]["steps"].as_u64().expect("it counts steps"))
}

fn main() {
    for arguments in RUNS {
        let mut runs: Vec<_> = (0..REPEATS).map(|_| time(arguments)).collect();
        runs.sort();
        let (median, steps) = runs[REPEATS / 2];
        println!("{:>7.3} s {steps:>12} steps  {arguments}", median.as_secs_f64());
    }
}
