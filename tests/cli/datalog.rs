//! Plain Datalog, and the files that it names.

use std::fs;

use super::*;

const REACH: &str = ".decl edge(a: number, b: number)\n.input edge\n.decl next(b: number)\n\
    .output next\nnext(y) :- edge(1, y).\n";

#[test]
fn each_extension_opens_as_sky_and_a_constant_can_be_set() {
    for name in ["a.dl", "a.lp", "a.pl", "a.sky", "a.txt"] {
        let text = "#const n = 9. p(X) :- X = 1..n.";
        let report = with_file(name, text, &format!("run {name} --set n=2 --json")).json();
        assert_eq!(report["language"], "sky");
        assert_eq!(report["results"][0]["facts"], json!(["p(1)", "p(2)"]));
    }
}

#[test]
fn input_is_read_beside_the_program_unless_it_is_given() {
    let folder = tempfile::tempdir().unwrap();
    let run =
        |flags: &str| Answer::of(lucido(&format!("run in/a.dl {flags}")).current_dir(&folder));
    fs::create_dir(folder.path().join("in")).unwrap();
    fs::write(folder.path().join("in/a.dl"), REACH).unwrap();
    fs::write(folder.path().join("edge.facts"), "1\t7\n").unwrap();
    let missing = run("");
    assert!(missing.status == 1 && missing.err.contains("a.dl:2:1"), "{}", missing.err);
    assert!(missing.err.contains("put the file `edge.facts` beside the program"));

    fs::write(folder.path().join("in/edge.facts"), "\u{feff}1\t2\r\n2\t3\r\n").unwrap();
    assert_eq!(run("--json").json()["results"][0]["facts"], json!(["next(2)"]));
    assert_eq!(run("--json --input edge.facts").json()["results"][0]["facts"], json!(["next(7)"]));
}
