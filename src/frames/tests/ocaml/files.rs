//! A file as one run: recovery, other files, and the two readings of a project.

use std::path::Path;
use std::sync::Arc;

use super::{answers_of, load, outcomes};
use crate::language::{Language, Options, Settings};
use crate::samples::{SAMPLES, Sample};
use crate::source::Source;
use crate::testing::NO_LIMITS;
use crate::timeline::{Limits, Monitor};

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let answers = answers_of(&load(text, ""));
    assert!(
        answers.len() == expected.len()
            && answers.iter().zip(expected).all(|(answer, words)| answer.starts_with(words)),
        "{answers:?}"
    );
}

#[test]
fn phrases_share_their_state_whichever_is_asked_for_first() {
    let loaded = load("let r = ref 0;; incr r;; incr r; failwith \"x\";; print_int !r;;", "");
    let output = |entry| loaded.runner(entry).unwrap().run(NO_LIMITS, &Monitor::default()).output;
    assert_eq!([3, 1, 3, 3].map(output), ["2", "", "2", "2"]);
}

#[test]
fn a_phrase_that_fails_spoils_only_what_uses_it() {
    check(
        "let a = 1\nlet b = (2 +\nlet c = a + 1\nlet d = b\n",
        &["1", "error: this definition is not finished", "2", "error: `b` is not defined"],
    );
    check(
        "  let a = 1;\n  let b = 2\n  let c = b",
        &["error: this definition is not finished", "2", "2"],
    );
    check("let f x =\nlet y = x + in\ny\nlet z = 3", &["3"]);
    check("let a = 1 / 0;; let f () = a;; f ();; 2", &["Exception", "`f` is not defined", "2"]);
    check(
        "let a = 1;; let a = 1 / 0;; a;; let a = a ^ \"\";; a",
        &["1", "Exception", "1", "error", "1"],
    );
    check("let r = ref [];; r := [1]; 1 ^ 2;; r := [true]; !r", &["{", "error", "[true]"]);
    check("(* cell 1 *)\n1 (* open ;;\n\n(* cell 2 *)\n2 ;;\n\n", &["error: this comment", "2"]);
}

#[test]
fn what_an_unsupported_phrase_could_have_changed_is_not_guessed() {
    let text = "let r = ref 0 let old = !r let get () = !r let ask () = r := read_int ();; ask ();; get ();; old";
    check(text, &["{", "0", "unsupported", "unsupported: `get` is not known", "0"]);
    check(
        "let x = 1;; module M = struct\n  let f ~a = a\n  let x = 2\n  let g () = Random.int 6\nend;; open M;; x;; f",
        &["1", "2", "unsupported"],
    );
    check("let length l = 0;; open ListLabels;; length [1]", &["unsupported"]);
    check("let x = 1;; let x = Random.int 6;; x", &["1", "unsupported", "unsupported"]);
}

#[test]
fn a_phrase_at_a_limit_is_given_up_with_a_warning_for_those_that_share_its_state() {
    let loaded = load("let r = ref 0;; while true do r := 1 done;; !r;; 2", "");
    let run = |entry| {
        loaded.runner(entry).unwrap().run(Limits { steps: 1000, ..NO_LIMITS }, &Monitor::default())
    };
    assert_eq!([0, 1, 2, 3].map(|entry| run(entry).warnings.len()), [0, 0, 1, 0]);
}

#[test]
fn files_beside_it_are_used_and_opened() {
    let files = [
        ("base.ml", "let one = 1;; #use \"base.ml\";;"),
        ("more.ml", "let two = 2 let bad = 1 + true"),
    ];
    let facts = files.map(|(name, text)| Arc::new(Source::new(name, text))).into();
    let text = "#use \"base.ml\";; open More;; one + two + More.two;;";
    assert_eq!(
        Language::OCaml.input_files(text).into_iter().map(|(name, _)| name).collect::<Vec<_>>(),
        ["base.ml", "more.ml"]
    );
    let loaded = Language::OCaml
        .load(Source::new("main.ml", text), &Options { facts, ..Options::default() });
    assert_eq!(answers_of(&loaded), ["5"]);
    let places: Vec<_> =
        loaded.diagnostics.iter().map(|error| error.source(&loaded.source).name()).collect();
    assert_eq!(places, ["more.ml", "base.ml"]);
}

#[test]
fn a_file_is_fun_only_where_fun_can_answer() {
    for (name, text, language) in [
        ("a.ml", "let x = 1 in x", Language::Fun),
        ("a.ml", "abs 1", Language::OCaml),
        ("a.ml", "let abs x = x;; abs 1", Language::Fun),
        ("a.ml", "let x = [1]", Language::OCaml),
        ("a.fun", "abs 1", Language::Fun),
    ] {
        assert_eq!(Language::recognise(Path::new(name), text), Some(language), "{text}");
    }
}

#[test]
fn each_sample_is_read_as_ocaml_and_gives_what_it_teaches() {
    let expected = [
        "[(1, 2); (7, 7)]",
        "[3; 2; 1]",
        "6",
        "Node (Node (Node (Leaf, 1, Leaf), 2, Leaf), 4, Node (Leaf, 6, Node (Leaf, 7, Leaf)))",
        "0",
        "3\n()",
        "45000150000",
        "5",
    ];
    let samples = SAMPLES.iter().filter(|sample| sample.language == Language::OCaml);
    let last = |sample: &Sample| {
        assert_eq!(Language::recognise(Path::new(sample.file), sample.text), Some(Language::OCaml));
        answers_of(&load(sample.text, "")).pop().unwrap()
    };
    assert_eq!(samples.map(last).collect::<Vec<_>>(), expected);
}

const PROJECT: &str = r#"type t = Eint of int | Den of string | Let of string * t * t | Fun of string * t | Apply of t * t | Twice of t
    type v = Int of int | Code of string * t
    let rec eval t env = match t with
      | Eint n -> Int n | Den x -> List.assoc x env | Fun (x, b) -> Code (x, b)
      | Let (x, a, b) -> eval b ((x, eval a env) :: env)
      | Apply (f, a) -> (match eval f env with Code (x, b) -> eval b ((x, eval a env) :: env))
      | Twice a -> (match eval a env with Int n -> Int (2 * n));;
    eval (Let ("k", Eint 1, Let ("f", Fun ("u", Den "k"), Let ("k", Eint 2, Apply (Den "f", Eint 0))))) [];;
    eval (Twice (Eint 4)) [];;"#;

#[test]
fn a_project_s_own_interpreter_is_heard() {
    let read = |flags| {
        Language::Fun.load(
            Source::new("a.ml", PROJECT),
            &Options { frames: Settings::from_flags(flags).unwrap(), ..Options::default() },
        )
    };
    let (usual, dynamic) = (read(""), read("--scope dynamic"));
    assert_eq!(answers_of(&usual), ["Int 1", "Int 8"]);
    assert_eq!(
        usual.entries.iter().map(|entry| entry.by).collect::<Vec<_>>(),
        [None, Some(Language::OCaml)]
    );
    let warning = outcomes(&usual).next().unwrap().unwrap().warnings.remove(0).message;
    assert!(
        warning.starts_with("this project's `eval` gives `Int 2`, as `--scope dynamic` does"),
        "{warning}"
    );
    assert!(outcomes(&dynamic).all(|outcome| outcome.unwrap().warnings.is_empty()));
}

#[test]
fn a_file_opens_at_the_first_phrase_that_runs_its_own_code() {
    for (text, opening) in [
        (
            "let twice x = 2 * x let n = 3 let data = List.init n succ let result = twice n",
            "result",
        ),
        ("let n = 3 let data = List.init n succ", "data"),
    ] {
        let loaded = load(text, "");
        assert_eq!(loaded.entries[loaded.opening_entry().unwrap()].title(), opening);
    }
}
