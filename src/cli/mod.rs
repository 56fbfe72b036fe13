//! The command line.

mod arguments;
mod commands;
mod json;
mod report;
mod sweep;
mod text;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use arguments::{Arguments, Command, Common, WindowArguments};
use clap::Parser;

use crate::language::{Language, Loaded, Options};
use crate::launch::{Launch, Opened, WINDOW_LIMITS};
use crate::source::{Source, TextFile, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    ProgramError = 1,
    Usage = 2,
    Limit = 3,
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
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

pub fn main(open_window: fn(Launch) -> Result<(), String>) -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        Some(command) => execute(&command),
        None => launch(arguments.window)
            .and_then(|launch| open_window(launch).map_err(Failure::Usage))
            .map(|()| Exit::Done),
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

fn open(path: &Path, common: &Common) -> Result<Opened, Failure> {
    let is_standard_input = path == Path::new("-");
    let file =
        if is_standard_input { TextFile::read(io::stdin(), false) } else { TextFile::open(path) };
    let file =
        file.map_err(|error| Failure::Usage(format!("cannot read {}: {error}", path.display())))?;
    let language =
        common.lang.or_else(|| Language::recognise(path, &file.text)).ok_or_else(|| {
            Failure::Usage(format!(
                "cannot tell the language of {}: name it with --lang",
                path.display()
            ))
        })?;
    Ok(Opened { path: (!is_standard_input).then(|| path.to_owned()), file, language })
}

fn options(common: &Common) -> Result<Options, Failure> {
    let read = |path: &PathBuf| match TextFile::open(path) {
        Ok(file) => Ok(Arc::new(Source::new(path.to_string_lossy(), file.text))),
        Err(error) => Err(Failure::Usage(format!("cannot read {}: {error}", path.display()))),
    };
    Ok(common.options(common.input.iter().map(read).collect::<Result<_, _>>()?))
}

fn load(opened: &Opened, common: &Common) -> Result<Loaded, Failure> {
    let name = opened.path.as_ref().map_or("standard input".into(), |path| path.to_string_lossy());
    let loaded = opened.language.load(Source::new(name, &opened.file.text), &options(common)?);
    if let Some(reason) = loaded.misuse {
        return Err(Failure::Usage(reason));
    }
    match common.entry() {
        Some(wanted)
            if !loaded.entries.is_empty()
                && !loaded.entries.iter().any(|e| e.answers_to(wanted)) =>
        {
            let titles: Vec<_> =
                loaded.entries.iter().take(20).map(|entry| entry.title()).collect();
            let more = if loaded.entries.len() > titles.len() { ", …" } else { "" };
            Err(Failure::Usage(format!(
                "there is no entry `{wanted}`; there are: {}{more}",
                titles.join(", ")
            )))
        }
        _ => Ok(loaded),
    }
}

fn launch(
    WindowArguments { file, step, present, common }: WindowArguments,
) -> Result<Launch, Failure> {
    let program = file.map(|path| open(&path, &common)).transpose()?;
    if let Some(opened) = &program {
        load(opened, &common)?;
    }
    let (options, limits) = (options(&common)?, common.limits(WINDOW_LIMITS));
    Ok(Launch {
        program,
        options,
        limits,
        entry: common.entry().map(str::to_owned),
        step: step.unwrap_or(0),
        presents: present,
    })
}

fn execute(command: &Command) -> Result<Exit, Failure> {
    let target = command.target();
    let loaded = load(&open(&target.file, &target.common)?, &target.common)?;
    if matches!(command, Command::Lower(_)) && !loaded.has_lowering() {
        return Err(Failure::Usage(format!(
            "there is nothing to lower in {}, unless with --lift or --env indexed",
            loaded.language.profile().name
        )));
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let outcome = if target.json {
        commands::execute(command, &loaded, &mut json::Json::begin(&mut out, &loaded)?)
    } else {
        commands::execute(command, &loaded, &mut text::Text::new(&mut out, &loaded))
    };
    match outcome {
        Ok(_) => out.flush()?,
        // Wrong usage prints nothing, so the opening of a JSON object is taken back.
        Err(_) => drop(out.into_parts()),
    }
    outcome
}
