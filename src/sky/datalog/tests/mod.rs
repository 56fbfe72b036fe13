//! Plain programs with known answers. Those in clingo's spelling have clingo's.

mod choices;
mod refusals;
mod spellings;

use std::sync::Arc;

use crate::sky::machine::{Event, Machine};
use crate::sky::program::{Input, Program, Remarks};
use crate::source::{Diagnostic, Source};
use crate::timeline::Machine as _;

fn read(text: &str, files: &[(&str, &str)]) -> (Option<Program>, Vec<Diagnostic>) {
    let files: Vec<_> =
        files.iter().map(|(name, text)| Arc::new(Source::new(*name, *text))).collect();
    let (input, mut remarks) = (Input { files: &files, ..Input::default() }, Remarks::default());
    let is_signed = text.starts_with("% lucido: --signed");
    let program =
        Program::read(&Source::new("test", text), Input { is_signed, ..input }, &mut remarks);
    (program, remarks.notes)
}

/// Each as its facts with spaces between them, in the order of those texts.
fn solutions(program: Program) -> Vec<String> {
    let (mut machine, mut found) = (Machine::new(Arc::new(program), true), Vec::new());
    while !machine.halted() {
        machine.step();
        assert!(!matches!(machine.control.standing.event, Event::Faulted(..)));
        if machine.control.standing.event == Event::Solved {
            found.push(machine.facts().join(" "));
        }
    }
    found.sort();
    found
}

/// It must get no remark, and its lowered text must have the same solutions.
#[track_caller]
fn models_with(text: &str, files: &[(&str, &str)]) -> Vec<String> {
    let run = |text: &str, files| {
        let (program, notes) = read(text, files);
        assert_eq!(notes, [], "{text}");
        let program = program.unwrap();
        (program.plain.to_string(), solutions(program))
    };
    let (lowered, found) = run(text, files);
    assert_eq!(run(&lowered, &[]).1, found, "{lowered}");
    found
}

#[track_caller]
fn models(text: &str) -> Vec<String> {
    models_with(text, &[])
}

/// Its first remark must be at `place`, and hold `words`. Gives the program, if that is no error.
#[track_caller]
fn remarked(text: &str, place: &str, words: &str) -> Option<Program> {
    let (program, notes) = read(text, &[]);
    let note = notes.first().expect(text);
    assert!(note.message.contains(words), "{text}: {}", note.message);
    assert!(text[note.span.range()].starts_with(place), "{text}: {}", &text[note.span.range()]);
    program
}
