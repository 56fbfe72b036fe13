//! Programs that are too large or never end.

use super::*;

fn doubling(first: &str, line: impl Fn(usize, usize) -> String, last: &str) -> String {
    format!(
        "{first}\n{}{last}",
        (1..=60).map(|level| line(level, level - 1) + "\n").collect::<String>()
    )
}

#[track_caller]
fn check(extension: &str, text: &str, flags: &str, status: i32, words: &str) {
    let name = format!("a.{extension}");
    let answer = with_file(&name, text, &format!("run {name} {flags}"));
    let last = answer.out.lines().next_back().unwrap_or_default();
    assert!(
        answer.status == status && (answer.err.contains(words) || last.contains(words)),
        "{}: {:.300} {last:.300}",
        answer.status,
        answer.err
    );
}

#[test]
fn deep_nesting_is_refused_with_the_limit() {
    let nested = |inner: &str| format!("{}{inner}{}", "(".repeat(100_000), ")".repeat(100_000));
    for (extension, text) in [
        ("fun", nested("1")),
        ("fun", "let x = 1 in ".repeat(100_000) + "x"),
        ("blk", format!("write{};", nested("1"))),
        ("intml", format!("m =W {};", nested("<>"))),
        ("intml", format!("m =U {}[x];", "let [<>] be [x] in ".repeat(100_000))),
    ] {
        check(extension, &text, "", 1, "limit of 20,000 levels");
    }
    check("sky", &format!("[generate] p{}.", nested("1")), "", 1, "limit of 200 parts");
}

#[test]
fn approximations_go_on_past_the_last_round_of_a_function_that_only_passes_a_result_on() {
    let table = |body: &str| {
        let program = format!("let rec f n = if n = 0 then 1 else {body} in f 1");
        let answer = with_program(&program, "fixpoint a.fun --domain 0..40 --rounds 6");
        assert_eq!(answer.status, 0, "{}", answer.err);
        answer.out.lines().filter(|line| line.contains('⊥')).map(str::to_owned).collect::<Vec<_>>()
    };
    let rows = table("f (n - 1)");
    assert!(rows.len() > 5 && rows == table("1 * f (n - 1)"));
}

/// `shape` has what is before, what opens, what is inside, what closes and what is after.
fn nest(shape: &str, depth: usize) -> String {
    let repeated = shape.split('§').zip([1, depth, 1, depth, 1]);
    repeated.map(|(part, times)| part.repeat(times)).collect()
}

#[test]
fn the_stated_depth_is_accepted_for_each_kind_of_nesting() {
    for (extension, depth, shape) in [
        ("blk", 20_000, "write(§1 + (§1§)§);"),
        ("blk", 20_000, "§if (true) { int x;§write(1);§}§"),
        ("blk", 20_000, "§for (int i = 0; i < 1; i++) {§write(1);§}§"),
        ("pas", 20_000, "program p; begin §if true then begin §writeln(1)§ end§ end."),
        ("fun", 20_000, "§(let x = 1 in §x§)§"),
        ("fun", 20_000, "§let rec f x = §1§ in f 1§"),
        ("ml", 20_000, "§(match 1 with 0 -> 0 | x -> §1§)§;;"),
        ("intml", 20_000, "m =W §inl(§<>§)§;"),
        ("intml", 20_000, "m =W §<<>, §<>§>§;"),
        ("ml", 256, "let f = function §Some (§x§)§ -> List.length x | _ -> 0;; f None;;"),
        ("ml", 256, "let f = function §[§x§]§ -> List.length x | _ -> 0;; f [];;"),
        ("ml", 256, "type t = §§int§ list§;; List.length [];;"),
        ("ml", 256, "§module M = struct §§ end§;; List.length [];;"),
        ("dl", 50, "q. p :- §\\+ (§q§)§."),
        ("dl", 31, "p(§-(§1§)§)."),
    ] {
        check(extension, &nest(shape, depth), "", 0, "");
    }
    let pattern = nest("let f = function §Some (§x§)§ -> List.length x;;", 257);
    check("ml", &pattern, "--lang ocaml", 1, "limit of 256 levels");
    check("dl", &nest("q. p :- §\\+ (§q§)§.", 51), "", 1, "limit of 50 levels");
}

#[test]
fn loops_that_double_and_arrays_of_arrays_are_refused_with_their_cause() {
    check("blk", &nest("§do {§write(1);§} while (false);§", 30), "", 1, "counts twice");
    let pascal = "program p; var i : integer; begin §for i := 1 to 1 do §writeln(i)§§ end.";
    check("pas", &nest(pascal, 30), "", 1, "counts twice");
    check("blk", "int a[2000][2000];", "", 1, "4,002,000 elements; the limit is 4,000,000");
}

#[cfg(target_os = "linux")]
#[test]
fn a_block_program_that_is_too_large_is_refused_in_little_memory() {
    let structures = (1..=16).map(|i| format!("struct S{i} {{ S{} a, b; }};\n", i - 1));
    let structures = format!("struct S0 {{ int v; }};\n{}", structures.collect::<String>());
    for text in [
        format!("char s[] = \"{}\";", "a".repeat(8_000_000)),
        structures + &"S16 s;\n".repeat(1000),
    ] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.c"), text).unwrap();
        let script = "ulimit -v 524288; exec \"$0\" run a.c";
        let mut shell = Command::new("sh");
        let answer = Answer::of(
            shell.args(["-c", script, env!("CARGO_BIN_EXE_lucido")]).current_dir(&folder),
        );
        assert!(answer.err.contains("limit of 2,000,000 nodes"), "{:.300}", answer.err);
    }
}

#[test]
fn definitions_that_double_are_refused_with_the_limit() {
    let terms = doubling(
        "let e0 = Eint 1;;",
        |i, j| format!("let e{i} = Sum(e{j}, e{j});;"),
        "eval e60 env0;;",
    );
    check("ml", &terms, "", 1, "limit of 2,000,000 nodes");
    let circuits = doubling(
        "f0 =U fun x -> x;",
        |i, j| format!("f{i} =U fun x -> f{j} (f{j} x);"),
        "m =U f60 [<>];",
    );
    check("intml", &circuits, "", 1, "limit of 200,000 nodes");
    let types = doubling(
        "f0 =W fun x -> <x, x>;",
        |i, j| format!("f{i} =W fun x -> f{j} (f{j} x);"),
        "m =W f60 <>;",
    );
    check("intml", &types, "", 1, "limit of 6,000,000 steps");
    let template = |i, j| {
        format!("template t{i}<f(_)>(_)\nt{i}(X) <- t{j}<f(_)>(X)\nt{i}(X) <- t{j}<t{i}(_)>(X)")
    };
    let templates = doubling(
        "[templates]\ntemplate t0<f(_)>(_)\nt0(X) <- f(X)",
        template,
        "[generate]\np(X) <- t60<e(_)>(X)",
    );
    check("sky", &templates, "", 1, "limit of 20,000 rules");
}

#[test]
fn a_huge_domain_costs_nothing_until_it_is_listed() {
    check("intml", "m =W (succ min : 1000000000);", "", 0, "2 steps");
    check("intml", "w =U fun p : [1000000000] -> [one];", "--entry w", 1, "limit of 65,536 bits");
    check("sky", "[generate] p(X) <- range[{1..1000000000}(X)].", "", 0, "YES");
    check("sky", "[generate] p(X) <- {1..1000000000}(X).", "", 1, "limit of 10,000,000");
}

#[test]
fn endless_output_and_recursion_stop_at_a_limit() {
    check(
        "blk",
        &format!("while (true) write(\"{}\");", "x".repeat(5000)),
        "",
        3,
        "32.0 MiB of output",
    );
    check(
        "intml",
        &format!("letw m = let c = <> loop (print \"{}\\n\"; inr(c))", "x".repeat(5000)),
        "",
        3,
        "of output",
    );
    check(
        "blk",
        "int f() { int a[1000000]; return f(); } f();",
        "--max-memory 40MiB",
        3,
        "of memory",
    );
}

#[test]
fn deep_values_are_printed_and_dropped() {
    check(
        "blk",
        "var c = []; for (int i = 0; i < 300000; i++) c = [c]; write(c); c = 0;",
        "",
        0,
        "main: 0",
    );
    check(
        "fun",
        "let rec w n k = if n = 0 then k else w (n - 1) (fun v -> k v) in let f = w 300000 0 in 1",
        "",
        0,
        "Int 1",
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_address_space_lowers_the_limit_on_memory() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.fun"), ENDLESS).unwrap();
    let mut shell = Command::new("sh");
    let answer = Answer::of(
        shell
            .args(["-c", "ulimit -v 524288; exec \"$0\" run a.fun", env!("CARGO_BIN_EXE_lucido")])
            .current_dir(&folder),
    );
    assert!(answer.status == 3 && answer.out.contains("128.0 MiB of memory"), "{}", answer.err);
}

#[cfg(target_os = "linux")]
#[test]
fn an_export_of_endless_recursion_takes_no_more_memory_than_the_run() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.fun"), ENDLESS).unwrap();
    let script = "ulimit -v 524288; exec \"$0\" export a.fun -o a.svg";
    let answer = Answer::of(
        Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_lucido")]).current_dir(&folder),
    );
    assert!(answer.status == 3 && folder.path().join("a.svg").is_file(), "{}", answer.err);
}

#[test]
fn an_entry_that_is_too_large_for_a_bound_says_so_and_spares_the_later_ones() {
    let doubled = |own: usize| format!("f{own} =U fun x -> f{0} (f{0} x);\n", own - 1);
    let text = format!(
        "f0 =U fun x : [2] -> x;\n{}large =U {};\nsmall =U [false];",
        (1..=10).map(doubled).collect::<String>(),
        nest("§f10 (§[true]§)§", 40)
    );
    let answer = with_file("a.intml", &text, "check a.intml");
    assert_eq!(answer.status, 0, "{}", answer.err);
    assert!(answer.err.contains("`large` is given no bound"), "{}", answer.err);
    assert!(answer.out.contains("small : [2]  (bound 1 bit)"), "{}", answer.out);
}
