//! Files as people save them.

use super::*;

/// With an accented name, a minus, and a string where the language has them; then what goes wrong
/// in its line 2, and the column of that.
const PROGRAMS: [(&str, &str, &str, u64); 4] = [
    ("fun", "let città = \"è\" in\nif città = \"è\" then 7 - 2 else 0\n", "then 7 - )", 25),
    ("blk", "int città = 7;\nwrite(\"è\", città - 2);\n", "città - )", 20),
    ("intml", "città =W fun x -> succ x;\nm =W città (min : 4);\n", "(min : )", 19),
    ("sky", "[generate] città(\"È\", 7).\np(Y - 2) <- città(_, Y).\n", "p(Y - )", 7),
];

fn saved_every_way(text: &str) -> Vec<Vec<u8>> {
    let wide =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let quoted = text.split('"').enumerate().map(|(index, piece)| {
        if index % 2 == 1 { format!("“{piece}”") } else { piece.replace('-', "–") }
    });
    let typeset: String = quoted.collect();
    let western = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let mut files = vec![
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(&crlf, u16::to_le_bytes),
        western(&crlf),
        western(&typeset),
    ];
    let others = [
        text.replace('\n', "\r"),
        text.replace(' ', "\t"),
        text.replace(' ', "\u{a0}"),
        text.trim_end().to_owned(),
        marked,
        crlf,
        typeset,
    ];
    files.extend(others.map(String::into_bytes));
    files
}

#[test]
fn each_way_of_saving_gives_the_clean_result_and_the_true_place_of_an_error() {
    for (extension, text, fault, column) in PROGRAMS {
        let (name, command) = (format!("a.{extension}"), format!("run a.{extension} --json"));
        let clean = with_file(&name, text, &command);
        assert_eq!(clean.status, 0, "{}", clean.out);
        for bytes in saved_every_way(text) {
            let report = with_file(&name, &bytes, &command).json();
            assert_eq!(report["results"], clean.json()["results"], "{bytes:?}");
            let is_western = str::from_utf8(&bytes).is_err() && !bytes.contains(&0);
            let remarks = report["diagnostics"].as_array().unwrap();
            assert_eq!(remarks.len(), usize::from(is_western), "{remarks:?}");
            assert!(remarks.iter().all(|remark| remark["severity"] == "note"));
        }
        let start = text.find(fault.trim_end_matches(')')).unwrap();
        for bytes in saved_every_way(&format!("{}{fault}\n", &text[..start])) {
            let error = &with_file(&name, &bytes, &command).json()["diagnostics"][0];
            assert_eq!((&error["line"], &error["column"]), (&json!(2), &json!(column)), "{error}");
        }
    }
}

#[test]
fn a_name_may_have_spaces_capitals_or_no_telling_extension() {
    let folder = tempfile::tempdir().unwrap();
    for (extension, text, ..) in PROGRAMS {
        let names = [
            format!("a.{extension}"),
            format!("my notes/Prova 1.{}", extension.to_uppercase()),
            "a.txt".to_owned(),
            "a".to_owned(),
        ];
        let outputs = names.map(|name| {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(&path, text).unwrap();
            String::from_utf8(lucido("run --json").arg(path).output().unwrap().stdout).unwrap()
        });
        assert!(
            outputs.iter().all(|output| *output == outputs[0] && output.contains("done")),
            "{outputs:?}"
        );
    }
    assert!(with_file("a.txt", "?!", "run a.txt").err.contains("--lang"));
}

fn with_table(table: &str) -> Answer {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.sky"), "[generate] r(X, Y) <- road(X, Y).").unwrap();
    std::fs::write(folder.path().join("road.CSV"), table).unwrap();
    Answer::of(lucido("run a.sky --input road.CSV").current_dir(&folder))
}

#[test]
fn a_table_is_read_as_a_spreadsheet_wrote_it_and_says_what_it_assumed() {
    for (table, remark) in [
        ("a,1\nb,2\n", ""),
        ("\"a\";\"1\"\r\n;\r\n\r\nb;2,0", ""),
        ("\ta\t1.0\t\n\tb\t2E+00\t\n", ""),
        ("town,km\na,1\nb,2\n", "a header: `--header no` makes it a fact"),
        ("Roads\nof the north\n\ntown;km\na;1\nb;2\n", "taken to be a title"),
    ] {
        let answer = with_table(table);
        assert!(
            answer.out.starts_with("solution 1: r(a,1). r(b,2).\n"),
            "{table:?}: {}",
            answer.out
        );
        assert!(
            answer.err.contains(remark) && answer.err.is_empty() == remark.is_empty(),
            "{table:?}: {}",
            answer.err
        );
    }
    assert!(with_table("a,b\nc,d\n").err.contains("a fact: `--header yes` skips it"));
    assert!(with_table("a,1\nb,n/a\nc,3\n").err.contains("`n/a` is no whole number"));
    assert!(with_table("1,1.500\n").err.contains("`1.500` is no whole number"));
    let ragged = with_table("a,1\n\nb,2,3\n");
    assert!(
        ragged.status == 1
            && ragged.err.contains("road.CSV:3:1")
            && ragged.err.contains("has 3 values")
    );
}

#[test]
fn a_programs_own_flags_hold_unless_the_command_line_names_others() {
    let text = "\n// lucido: --pass reference --max-steps 1\nint x = 1; void f(int a) { a++; } f(x); write(x);";
    let output = |flags: &str| {
        let report = with_file("a.blk", text, &format!("run a.blk --json {flags}")).json();
        assert_eq!(report["diagnostics"].as_array().unwrap().last().unwrap()["line"], 2);
        report["results"][0]["output"].clone()
    };
    assert_eq!([output(""), output("--tail-calls")], ["2\n", "2\n"]);
    assert_eq!([output("--pass value"), output("--no-file-flags")], ["1\n", "1\n"]);
}

#[test]
fn what_a_lesson_or_a_range_asks_for_in_vain_is_told() {
    let lesson = |rest: &str, command| {
        let text = format!("format = 2\nlanguage = 'fun'\nprogram = '1 + 1'\n{rest}");
        let answer = with_file("a.lucido", text, command);
        (answer.status, answer.err)
    };
    let (run, export) = ("run a.lucido", "export a.lucido -o a.pdf");
    for ((status, said), expected, words) in [
        (lesson("view.entry = 'two'", run), 2, "no entry `two`; there are: line 1"),
        (lesson("[[bookmarks]]\nat.entry = 'two'", export), 1, "no entry `two`"),
        (lesson("[[bookmarks]]\nat.set = [['n', '1']]", export), 1, "cannot set `n`"),
        (lesson("[[bookmarks]]\nat.step = 9", export), 0, "no step 9: the run ends at step 2"),
        (lesson("[[bookmarks]]\nat.folds = ['cals']", export), 0, "no fold `cals`"),
        (lesson("", "export a.lucido --step 1..9 -o a.pdf"), 0, "no step 9"),
        (lesson("", "trace a.lucido --step 7..9"), 0, "no step 7"),
    ] {
        assert!(status == expected && said.contains(words), "{status}: {said}");
    }
}

#[test]
fn an_export_never_overwrites_its_input() {
    let answer = with_file("a.svg", "1 + 1", "export a.svg --lang fun -o ./a.svg");
    assert!(answer.status == 2 && answer.err.contains("overwrite the input"), "{}", answer.err);
}
