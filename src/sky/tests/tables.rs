//! Tables: the tuples that each text gives, and what is said of it.

use std::sync::Arc;

use crate::language::{Header, Language, Options};
use crate::sky::facts::read_table;
use crate::source::Source;

/// The tuples, and each remark after its line.
fn read(text: &str, header: Header) -> (String, String) {
    let source = Source::new("t.csv", text);
    let (tuples, notes) = match read_table(&source, header) {
        Ok(table) => (table.tuples, table.notes),
        Err(error) => (Vec::new(), vec![error]),
    };
    let written = tuples
        .iter()
        .map(|tuple| tuple.iter().map(ToString::to_string).collect::<Vec<_>>().join(","));
    let notes = notes
        .iter()
        .map(|note| format!("{:?} {}: {}\n", note.severity, source.line(note.span), note.message));
    (written.collect::<Vec<_>>().join(" "), notes.collect())
}

#[test]
fn no_row_or_value_is_lost_in_silence() {
    use Header::{Auto, No, Yes};
    for (text, header, tuples, remark) in [
        ("a,1\nb,\"x\nc,3\n", Auto, "", "Error 2: this quote is not closed"),
        ("a;\"x, y\nb;x, z\n", Auto, "", "Error 1: this quote"),
        ("a,\"x\nb,\"y\nc,z\n", Auto, "", "Error 1: this quote"),
        ("a\n\"b\nc\n", Auto, "", "Error 2: this quote"),
        ("a,\"x\nb,y\"\n", No, "a,\"x\\nb,y\"", "Warning 1: this quote closes on a later line"),
        ("1,\"x\" y\n", Auto, "1,\"x y\"", "Warning 1: this cell goes on"),
        ("1, \"x, y\"\n2, \"z\"\n", Auto, "1,\"x, y\" 2,z", ""),
        ("1,\"x;\"\n2,\"5\"\" disk;\"\n", Auto, "1,\"x;\" 2,\"5\\\" disk;\"", ""),
        ("1,5\" disk\n2,\"x\ny\"\n", Auto, "1,\"5\\\" disk\" 2,\"x\\ny\"", ""),
        ("A\nB\n1\n2\n", Auto, "\"A\" \"B\" 1 2", "Warning 2: `B` is no whole number"),
        ("sep=|\na|1\n", Auto, "a,1", ""),
        ("a,1\nb,\nc,3\n", Auto, "a,1 b,\"\" c,3", "Warning 2: column 2 has an empty cell"),
        ("a,\nb,2\nc,3\n", Auto, "a,\"\" b,2 c,3", "Warning 1: column 2 has an empty cell"),
        ("name,age\na,\nb,2\n", Auto, "a,\"\" b,2", "Note 1: this row is taken to be a header"),
        ("name,\na,1\nb,2\n", Yes, "a,1 b,2", ""),
        ("a,1\nb\nc,3\n", Auto, "", "Error 2: this row has 1 value"),
        (
            "Al,\nBo,2\nCy,3\n",
            Auto,
            "\"Bo\",2 \"Cy\",3",
            "Warning 1: this row is taken to be a title",
        ),
        ("Al,\nBo,2\nCy,3\n", No, "\"Al\",\"\" \"Bo\",2 \"Cy\",3", "Warning 1: column 2"),
        ("al\nbo,2\ncy,3\n", No, "", "no row is a title"),
        ("All roads,,\n,a,1\n,b,2\n", Auto, "a,1 b,2", "Note 1: this row is taken to be a title"),
        ("a,n/a\nb,2\n", Auto, "a,\"n/a\" b,2", "Warning 1: `n/a` is no whole number"),
        ("a,1 200\nb,2\n", Auto, "a,\"1 200\" b,2", "Warning 1: `1 200` is no whole number"),
        ("name,price\na,1.5\n", Auto, "a,\"1.5\"", "Note 1: this row is taken to be a header"),
        (
            "a,1\nb,2\nTotal,3\n",
            Auto,
            "a,1 b,2 \"Total\",3",
            "Warning 3: this row looks like a total",
        ),
        ("1,x\n2,x\n3,4\n", Auto, "1,x 2,x 3,4", "Warning 1: `x` is no whole number"),
        ("1,x\n2,1 200\n3,4\n", Auto, "1,x 2,\"1 200\" 3,4", "Warning 2: `1 200` is no whole"),
        ("1,1 200\n2,3 400\n", Auto, "1,\"1 200\" 2,\"3 400\"", "Warning 1: `1 200` is no whole"),
        ("1,99999999999999999999\n", Auto, "1,\"99999999999999999999\"", "Warning 1: `9999"),
        ("7,0\n007,1\n", Auto, "7,0 7,1", "Warning 2: `007` loses its leading zeros"),
        ("1,1.23457E+11\n", Auto, "1,123457000000", "may have rounded it"),
        ("0,2024-01-05\n-3,b2\n", Auto, "0,\"2024-01-05\" -3,b2", ""),
    ] {
        let (found, said) = read(text, header);
        assert!(
            found == tuples && said.contains(remark) && said.is_empty() == remark.is_empty(),
            "{text:?}: {found} {said}"
        );
    }
}

#[test]
fn a_table_that_no_rule_uses_gets_a_warning() {
    let options =
        Options { facts: vec![Arc::new(Source::new("e.csv", "1 2\n"))], ..Options::default() };
    let text = "[input] e(3, 4).\n[generate] p(X) <- e(X, _).";
    let (found, _) = Language::Sky.load(Source::new("test", text), &options).check();
    assert!(
        found.iter().any(|remark| remark.message.contains("`e` of arity 1, which no rule uses")),
        "{found:?}"
    );
}
