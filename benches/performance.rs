//! Every figure of `docs/performance.md`: `cargo bench --features benchmarks`.
//!
//! After `--`, any of `peers`, `search`, `sizes`, `window` and `idle` picks those parts.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const LUCIDO: &str = env!("CARGO_BIN_EXE_lucido");
const REPEATS: usize = 7;

/// A peer times itself, so that starting Python does not count against it.
const PYTHON: &str = "import contextlib, io, runpy, sys, time
start, output = time.perf_counter(), io.StringIO()
with contextlib.redirect_stdout(output): runpy.run_path(sys.argv[1])
print(output.getvalue().split()[-1], time.perf_counter() - start)";
const CLINGO: &str = "import clingo, sys, time
start = time.perf_counter()
search = clingo.Control(['0'])
search.load(sys.argv[1])
search.ground([('base', [])])
search.solve()
print(int(search.statistics['summary']['models']['enumerated']), time.perf_counter() - start)";
const SEARCH_REPEATS: usize = 3;

/// The seconds of the whole process, and what it prints.
fn timed(file: &Path, command: &str) -> (f64, Vec<u8>) {
    let started = Instant::now();
    let output = Command::new(LUCIDO)
        .args(command.split_whitespace())
        .arg(file)
        .output()
        .expect("lucido starts");
    let seconds = started.elapsed().as_secs_f64();
    assert!(output.status.success(), "`lucido {command} {}` failed", file.display());
    (seconds, output.stdout)
}

/// The seconds of a run, and its last result.
fn lucido(file: &Path, flags: &str) -> (f64, serde_json::Value) {
    let (seconds, output) = timed(file, &format!("run --json {flags}"));
    let report: serde_json::Value = serde_json::from_slice(&output).expect("it prints JSON");
    (
        seconds,
        report["results"]
            .as_array()
            .and_then(|results| results.last())
            .expect("it has a result")
            .clone(),
    )
}

/// Its seconds and its answer. `None` where it is not installed.
fn peer(script: &str, argument: &str) -> Option<(f64, String)> {
    let output = Command::new("python3").args(["-c", script, argument]).output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    let (answer, seconds) = text.trim().split_once(' ')?;
    Some((seconds.parse().ok()?, answer.to_owned()))
}

/// Runs the two in turn, so that a busy machine slows both, and compares their best times.
/// Gives ours divided by theirs.
fn race(
    name: &str,
    (file, flags): (&Path, &str),
    (rival, script, argument): (&str, &str, &str),
    repeats: usize,
) -> Option<f64> {
    let rounds: Vec<_> =
        (0..repeats).map(|_| (lucido(file, flags), peer(script, argument))).collect();
    let ours = rounds.iter().map(|(run, _)| run.0).fold(f64::MAX, f64::min);
    let theirs = rounds.iter().filter_map(|(_, run)| Some(run.as_ref()?.0)).reduce(f64::min);
    let ((_, result), answer) = &rounds[0];
    let output = result.get("output").filter(|&output| output != "");
    let found = result.get("solutions").or(output).unwrap_or(&result["value"]);
    let choices =
        result.get("choices").map(|choices| format!(" in {choices} choices")).unwrap_or_default();
    match theirs.zip(answer.as_ref()) {
        Some((theirs, (_, answer))) => println!(
            "{name:<22} {ours:>6.3} s, {found}{choices}; {rival} {theirs:.3} s, {answer}: {:.2}× as fast",
            theirs / ours
        ),
        None => println!("{name:<22} {ours:>6.3} s, {found}{choices}; {rival} is not installed"),
    }
    theirs.map(|theirs| ours / theirs)
}

fn written(folder: &Path, name: &str, text: &str) -> std::path::PathBuf {
    std::fs::write(folder.join(name), text).expect("the folder can be written");
    folder.join(name)
}

/// Races each program of a folder against its twin, whose name has this extension.
fn suite(
    folder: &Path,
    flags: &str,
    (rival, script, extension): (&str, &str, &str),
    repeats: usize,
) {
    let entries = std::fs::read_dir(folder).expect("the folder can be read");
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| {
        file.extension().is_some_and(|own| own != extension)
            && file.with_extension(extension).exists()
    });
    files.sort();
    let ratio = |file: &std::path::PathBuf| {
        let (name, twin) = (file.file_name()?.to_string_lossy(), file.with_extension(extension));
        race(&name, (file, flags), (rival, script, twin.to_str()?), repeats)
    };
    let ratios: Vec<_> = files.iter().filter_map(ratio).collect();
    if let Some(worst) = ratios.iter().copied().reduce(f64::max) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!(
            "Lucido takes {mean:.2} of {rival}'s time as a geometric mean, and {worst:.2} at worst."
        );
    }
}

/// `LUCIDO_PROGRAMS` names another folder.
fn peers() {
    let folder = std::env::var_os("LUCIDO_PROGRAMS").unwrap_or("benches/programs".into());
    suite(folder.as_ref(), "", ("CPython", PYTHON, "py"), REPEATS);
    let top_bit = "--set n=64 --eval multL(seven)(five)[max]";
    race(
        "top bit of a product",
        (Path::new("samples/intml/multiply.intml"), top_bit),
        ("CPython's fib 32", PYTHON, "benches/programs/fibonacci.py"),
        REPEATS,
    );
}

/// `LUCIDO_SEARCH` names another folder.
fn search() {
    let folder = std::env::var_os("LUCIDO_SEARCH").unwrap_or("benches/search".into());
    suite(folder.as_ref(), "--all --search pruned", ("clingo", CLINGO, "lp"), SEARCH_REPEATS);
}

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (1..=count).map(|number| line(number, number - 1) + "\n").collect()
}

fn sizes(folder: &Path) {
    type Program = fn(usize) -> String;
    let depth: Program = |n| format!("let rec f k = if k = 0 then 0 else 1 + f (k - 1) in f {n}");
    let definitions: Program = |n| {
        let each = lines(n, |i, j| format!("let f{i} x = f{j} x + k;;"));
        format!("let k = 1;; let f0 x = x;;\n{each}f{n} 1")
    };
    let declarations: Program =
        |n| format!("int x0;\n{}", lines(n, |i, _| format!("int x{i} = x{} + 1;", i / 2)));
    let cases: [(&str, &str, usize, Program); 19] = [
        ("depth.fun", "run", 100_000, depth),
        ("depth.fun", "run --scope dynamic", 100_000, depth),
        ("depth.blk", "run --scope dynamic --binding deep", 100_000, |n| {
            format!(
                "int one = 1; int get() {{ one }} int f(int k, int h()) {{ k == 0 ? h() : f(k - 1, h) + one }} f({n}, get)"
            )
        }),
        ("retained.fun", "run", 100_000, |n| {
            format!(
                "let rec w n k = if n = 0 then k 0 else w (n - 1) (fun v -> k (v + 1)) in w {n} (fun v -> v)"
            )
        }),
        ("definitions.fun", "run", 2000, definitions),
        ("definitions.fun", "check", 2000, definitions),
        ("definitions.fun", "run --lift", 1000, definitions),
        ("entries.fun", "run", 2000, |n| lines(n, |i, _| format!("(fun x -> x) {i};;"))),
        ("declarations.blk", "run", 10_000, declarations),
        ("declarations.blk", "check", 10_000, declarations),
        ("cycles.blk", "run", 20_000, |n| {
            format!(
                "var make(var p) {{ int g() {{ p() }} var s = g; s = g; g }} var c = #() 0; for (int i = 0; i < {n}; i++) c = make(c);"
            )
        }),
        ("phrases.ml", "run --lang ocaml", 2000, |n| {
            format!(
                "let f0 x = [x];;\n{}",
                lines(n, |i, j| format!("let f{i} x = if x > {i} then x :: f{j} 0 else [];;"))
            )
        }),
        ("list.ml", "run", 100_000, |n| {
            format!("let l = List.init {n} (fun i -> i);;\nList.rev (List.rev l) = l;;")
        }),
        ("definitions.intml", "run", 500, |n| {
            format!(
                "f0 =U fun x -> x;\n{}m =U f{n} [min : 4];",
                lines(n, |i, j| format!("f{i} =U fun x -> f{j} x;"))
            )
        }),
        ("word.intml", "run", 100_000, |n| format!("m =U exists (fun k : [{n}] -> [false]);")),
        ("facts.sky", "run", 20_000, |n| {
            format!(
                "[generate] p(X) <- e(X, Y), e(Y, X). [input]\n{}",
                lines(n, |i, j| format!("e(n{j}, n{i})."))
            )
        }),
        ("passes.sky", "run", 10_000, |n| {
            format!(
                "[generate] r(0). r(Y) <- r(X), e(X, Y). [input]\n{}",
                lines(n, |i, j| format!("e({j}, {i})."))
            )
        }),
        ("iterators.sky", "run", 10_000, |n| {
            format!("[generate] c(X, Y) <- {{1..{n}}}(X), range(X)[{{1..2}}(Y)].")
        }),
        ("rules.sky", "run", 2000, |n| {
            format!("[generate] p0(1).\n{}", lines(n, |i, j| format!("p{i}(X) <- p{j}(X).")))
        }),
    ];
    for (name, command, size, program) in cases {
        let [small, large] = [size, 10 * size].map(|size| {
            let file = written(folder, name, &program(size));
            (0..3).map(|_| timed(&file, command).0).fold(f64::MAX, f64::min)
        });
        println!(
            "{name:<18} {command:<35} {size:>7}: {small:.3} s; ten times that: {large:.3} s, {:.0}×",
            large / small
        );
    }
}

/// The share of a core that a window at rest takes. It reads Linux's `/proc`, in hundredths of a second.
fn idle(folder: &Path) {
    const SECONDS: u64 = 5;
    for sample in ["samples/block/counter.blk", "samples/intml/add.intml", "samples/sky/queens.sky"]
    {
        let mut command = Command::new(LUCIDO);
        let mut window = command
            .args([sample, "--step", "14"])
            .env("XDG_DATA_HOME", folder)
            .stderr(Stdio::null())
            .spawn()
            .expect("lucido starts");
        let ticks = |wait| {
            std::thread::sleep(Duration::from_secs(wait));
            let stat = std::fs::read_to_string(format!("/proc/{}/stat", window.id())).ok()?;
            stat.split(' ')
                .skip(13)
                .take(2)
                .map(|field| field.parse::<u64>().ok())
                .sum::<Option<u64>>()
        };
        match ticks(4).zip(ticks(SECONDS)).filter(|_| matches!(window.try_wait(), Ok(None))) {
            Some((before, after)) => println!(
                "at rest    {sample:<28} {:.1}% of a core",
                (after - before) as f64 / SECONDS as f64
            ),
            None => println!("at rest    {sample:<28} not measured: it needs Linux and a display"),
        }
        _ = window.kill();
        window.wait().expect("the window ends");
    }
}

fn main() {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let picked: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_picked = |part: &str| picked.is_empty() || picked.iter().any(|name| name == part);
    for (part, measure) in [
        ("peers", (|_| peers()) as fn(&Path)),
        ("search", |_| search()),
        ("sizes", sizes),
        ("window", |_| lucido::measure_window()),
        ("idle", idle),
    ] {
        if is_picked(part) {
            measure(folder.path());
        }
    }
}
