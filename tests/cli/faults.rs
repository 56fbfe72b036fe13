//! Faults of the surroundings, and text that must not be obeyed.

use super::*;

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_and_a_folder_that_cannot_be_written_get_a_plain_message() {
    let sample = "samples/fun/let-rec.fun";
    for command in [format!("trace {sample}"), "completions bash".to_owned()] {
        let full = Answer::of(lucido(&command).stdout(std::fs::File::create("/dev/full").unwrap()));
        assert_eq!(
            (full.status, full.err.as_str()),
            (2, "error: cannot write the output: No space left on device\n")
        );
    }
    // Even the administrator can make no file there.
    let refused = Answer::of(&mut lucido(&format!("export {sample} -o /proc/a.svg")));
    assert!(
        refused.status == 2 && refused.err.starts_with("error: cannot write /proc/a.svg: "),
        "{}",
        refused.err
    );
}

#[test]
fn a_programs_control_characters_do_not_reach_the_terminal() {
    let program = "write(\"\u{1b}[2J\\027]0;title\u{7}\u{9b}\"); \"\u{1b}[31m\" - 1;";
    for command in ["run", "trace", "lower --lift"] {
        let answer = with_file("a.blk", program, &format!("{command} a.blk"));
        let said = answer.out + &answer.err;
        assert!(said.contains("[2J") && !said.contains(['\u{1b}', '\u{7}', '\u{9b}']), "{said:?}");
    }
}

#[test]
fn an_override_of_direction_does_not_reach_the_terminal() {
    let text = "\"a\u{202e}b\u{2067}c\"";
    for command in ["run a.fun", "trace a.fun", "run a.fun --json", "trace a.fun --json"] {
        let answer = with_program(&format!("{text};;\n{text} + 1"), command);
        assert!(!(answer.out + &answer.err).contains(['\u{202e}', '\u{2067}']), "{command}");
    }
    let answer = with_program(text, "run a.fun --json").json();
    assert!(answer["results"][0]["value"].as_str().unwrap().ends_with(text));
}

#[test]
fn completions_name_the_commands_and_their_flags() {
    let script = Answer::of(&mut lucido("completions fish")).out;
    assert!(script.contains("sweep") && script.contains("tail-calls"));
}
