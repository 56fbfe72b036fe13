//! The command line.

mod arguments;
mod commands;
#[cfg(windows)]
mod console;
mod export;
mod json;
mod progress;
mod report;
mod sweep;
mod task;
mod text;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use arguments::{Arguments, Command, Order, WindowArguments};
use clap::{CommandFactory, Parser};
use task::Task;

use crate::launch::{Launch, Start, WINDOW_LIMITS};
use crate::source::{plain_cause, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    ProgramError = 1,
    Usage = 2,
    Limit = 3,
    /// As a shell reports Ctrl+C.
    Cancelled = 130,
}

impl Exit {
    /// An error in the program counts for more than a limit.
    fn after(self, status: report::Status) -> Self {
        match status {
            report::Status::Error => Self::ProgramError,
            report::Status::Limit if self == Self::Done => Self::Limit,
            _ => self,
        }
    }
}

/// Something that keeps a command from doing its work at all.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error("cannot write the output: {}", plain_cause(.0))]
    Output(#[from] io::Error),
}

pub fn main(open_window: fn(Launch) -> Result<(), String>) -> ExitCode {
    #[cfg(windows)]
    console::attach();
    let arguments = Arguments::parse();
    let outcome = match arguments.order {
        Some(Order::OnProgram(command)) => execute(&command),
        Some(Order::Completions { shell }) => completions(shell),
        None => window(arguments.window, open_window),
    };
    let exit = match outcome {
        Ok(exit) => exit,
        // The reader has all it wants, as `head` does.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Done,
        Err(failure) => {
            _ = writeln!(io::stderr(), "error: {}", printable(&failure.to_string()));
            Exit::Usage
        }
    };
    ExitCode::from(exit as u8)
}

fn window(
    arguments: WindowArguments,
    open: fn(Launch) -> Result<(), String>,
) -> Result<Exit, Failure> {
    #[cfg(windows)]
    console::close_if_ours();
    let outcome = launch(arguments).and_then(|launch| open(launch).map_err(Failure::Usage));
    #[cfg(windows)]
    if let Err(failure) = &outcome {
        console::show_if_unseen(&failure.to_string());
    }
    outcome.map(|()| Exit::Done)
}

fn launch(
    WindowArguments { file, step, present, common }: WindowArguments,
) -> Result<Launch, Failure> {
    let (program, start) = match file.map(|path| Task::new(&path, &common)).transpose()? {
        Some(mut task) => {
            // The window can open a lesson whose entry has gone, so that it can be mended there.
            if task.opened.content.lesson().is_none_or(|own| own.view.entry != task.start.entry) {
                task.check_entry()?;
            }
            // It reads the others itself, as the text comes to name them.
            task.start.options.facts.truncate(task.given_files);
            (Some(task.opened), task.start)
        }
        None => (None, task::start(None, &common)?.0),
    };
    let start = Start { step: step.unwrap_or(start.step), ..start };
    Ok(Launch {
        program,
        start,
        limits: common.limits(WINDOW_LIMITS),
        presents: present,
        data_folder: None,
    })
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics where it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "lucido", &mut script);
    Ok(io::stdout().write_all(&script).map(|()| Exit::Done)?)
}

fn execute(command: &Command) -> Result<Exit, Failure> {
    let target = command.target();
    let task = Task::new(&target.file, &target.common)?;
    task.check_entry()?;
    let loaded = &task.loaded;
    if matches!(command, Command::Lower(_)) && !loaded.has_lowering() {
        return Err(Failure::Usage(format!(
            "there is nothing to lower in {}, unless with --lift or --env indexed",
            loaded.language.profile().name
        )));
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let outcome = if target.json {
        commands::execute(command, &task, &mut json::Json::begin(&mut out, loaded)?)
    } else {
        if let Some(note) = task.reading_note(&target.common) {
            writeln!(io::stderr(), "{note}")?;
        }
        commands::execute(command, &task, &mut text::Text::new(&mut out, loaded))
    };
    match outcome {
        Ok(_) => out.flush()?,
        // Wrong usage prints nothing, so the opening of a JSON object is taken back.
        Err(_) => drop(out.into_parts()),
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Settings;

    #[test]
    fn the_window_opens_a_program_under_its_own_flags_and_those_given() {
        let settings = |flags: &str| {
            let line = format!("lucido samples/block/by-reference.blk {flags}");
            let arguments = Arguments::parse_from(line.split_whitespace());
            launch(arguments.window).ok().unwrap().start.options.frames
        };
        assert_eq!(settings(""), Settings::from_flags("--pass reference").unwrap());
        assert_eq!(settings("--pass value"), Settings::default());
        assert_eq!(settings("--lift").flags(), "--pass reference --lift");
        assert_eq!(settings("--no-file-flags"), Settings::default());
    }
}
