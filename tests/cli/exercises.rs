//! Whole programs in each notation of Block. The answers of C, C++ and Pascal are those of gcc 12 and Free Pascal 3.2.

use super::*;

#[test]
fn each_notation_gives_the_answer_beside_its_program() {
    let files = std::fs::read_dir("tests/exercises").unwrap().map(|entry| entry.unwrap().path());
    let answers: Vec<_> = files.filter(|path| path.extension().unwrap() == "out").collect();
    assert_eq!(answers.len(), 8);
    for (answer, flags) in
        answers.iter().flat_map(|own| ["", "--env display --lift"].map(|flags| (own, flags)))
    {
        let program = answer.with_extension("");
        let found = Answer::of(lucido(&format!("run --json {flags}")).arg(&program)).json();
        let expected = std::fs::read_to_string(answer).unwrap().replace('\r', "");
        assert_eq!(
            found["results"][0]["output"],
            expected,
            "{} {flags}: {}",
            program.display(),
            found["diagnostics"]
        );
    }
}

#[test]
fn variations_gives_the_documented_json() {
    let text = "int x = 1; int get() { return x; } { int x = 2; write(get()); }";
    let answer = |output, scope, flags| {
        json!({
            "entry": "main", "status": "done", "output": output, "value": "()", "error": null,
            "settings": [{ "scope": scope, "binding": null, "runs": null, "pass": null, "flags": flags }],
        })
    };
    let found = with_file("a.blk", text, "variations a.blk --json").json();
    assert_eq!(
        found["variations"],
        json!([answer("1\n", "static", ""), answer("2\n", "dynamic", "--scope dynamic")])
    );
    assert_eq!(
        with_file("a.blk", text, "variations a.blk").out,
        "1\n    --scope static\n2\n    --scope dynamic\n"
    );
}
