//! The commands and flags.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use bytesize::ByteSize;
use clap::{Args, Parser, Subcommand};

use crate::language::{Header, Language, MOST_ROUNDS, Options, Settings};
use crate::source::Source;
use crate::timeline::Limits;

const MOST_SIZES: usize = 10_000;
pub const COMMAND_LIMITS: Limits = Limits { steps: 1_000_000_000, bytes: 2 << 30 };

/// Steps a program forwards and backwards and draws the live machine.
///
/// Without a command, opens the window.
#[derive(Parser)]
#[command(
    name = "lucido",
    version,
    args_conflicts_with_subcommands = true,
    after_help = "Exit status: 0 done, 1 an error in the program, 2 wrong usage or an unreadable file, 3 a limit."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub window: WindowArguments,
}

#[derive(Args)]
pub struct WindowArguments {
    /// The program to open; without one, the gallery of samples
    pub file: Option<PathBuf>,
    /// Open at this step, or at `end`
    #[arg(long, value_name = "N", value_parser = step, requires = "file")]
    pub step: Option<u64>,
    /// Open in presentation mode
    #[arg(long, requires = "file")]
    pub present: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run every entry, and print its value, steps and peak space
    Run(Target),
    /// Print diagnostics and types, without running
    Check(Target),
    /// Print the program after lowering
    Lower(Target),
    /// Print the approximations of a recursive function, in Fun or Block
    Fixpoint {
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        table: FixpointTable,
    },
    /// Run one entry at several sizes, and print its steps and peak space as CSV
    Sweep {
        #[command(flatten)]
        target: Target,
        /// The constant and its sizes: n=1..20, or n=4,8,16
        #[arg(long, value_name = "NAME=SIZES", value_parser = variation)]
        vary: Variation,
    },
    /// Print one line for each step: its space and its sentence
    Trace {
        #[command(flatten)]
        target: Target,
        /// Only these steps, both ends included
        #[arg(long, value_name = "A..B", value_parser = step_range)]
        step: Option<RangeInclusive<u64>>,
    },
}

#[derive(Clone)]
pub struct Variation {
    pub name: String,
    pub sizes: Vec<i64>,
}

#[derive(Args)]
pub struct FixpointTable {
    /// The function [default: the first recursive one]
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// The values of each argument, both ends included
    #[arg(long, value_name = "A..B", value_parser = domain, default_value = "0..5", allow_hyphen_values = true)]
    pub domain: RangeInclusive<i64>,
    /// The last approximation to show
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u32).range(..=i64::from(MOST_ROUNDS)))]
    pub rounds: u32,
}

#[derive(Args)]
pub struct Target {
    /// The program, or `-` for standard input
    pub file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Common {
    /// The language, where the extension does not tell it
    #[arg(long, value_enum, ignore_case = true)]
    pub lang: Option<Language>,
    /// Only the entry with this name, or on this line
    #[arg(long, value_name = "NAME", group = "asked")]
    entry: Option<String>,
    /// IntML: run this term in the file's scope
    #[arg(long, value_name = "TERM", conflicts_with = "entry", group = "asked")]
    eval: Option<String>,
    /// IntML: send this message to the circuit of --entry or --eval
    #[arg(long, value_name = "MESSAGE", requires = "asked")]
    ask: Option<String>,
    /// SKY: add the facts of this file, in SKY's syntax or as a CSV or TSV table
    #[arg(long, value_name = "FILE")]
    pub input: Vec<PathBuf>,
    /// SKY: whether the first row of a table names its columns
    #[arg(long, value_enum, default_value_t)]
    header: Header,
    /// SKY: find every solution, not only the first
    #[arg(long)]
    all: bool,
    /// Replace a top-level constant, or an IntML type
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Stop an entry after so many steps [default: 1000000000; in the window 100000000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_steps: Option<u64>,
    /// Stop an entry whose machine takes more memory [default: 2GiB; in the window 256MiB]
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<ByteSize>,
    #[command(flatten)]
    frames: Settings,
}

impl Command {
    pub fn target(&self) -> &Target {
        match self {
            Self::Run(target)
            | Self::Check(target)
            | Self::Lower(target)
            | Self::Fixpoint { target, .. }
            | Self::Sweep { target, .. }
            | Self::Trace { target, .. } => target,
        }
    }
}

impl Common {
    pub fn options(&self, facts: Vec<Arc<Source>>) -> Options {
        let prompt = self.eval.clone().or(self.ask.as_ref().and(self.entry.clone()));
        Options {
            frames: self.frames.clone(),
            constants: self.set.clone(),
            prompt,
            message: self.ask.clone(),
            facts,
            header: self.header,
            finds_all: self.all,
        }
    }

    /// An entry that is sent a message runs as a term from the prompt.
    pub fn entry(&self) -> Option<&str> {
        self.entry.as_deref().filter(|_| self.ask.is_none())
    }

    pub fn limits(&self, defaults: Limits) -> Limits {
        Limits {
            steps: self.max_steps.unwrap_or(defaults.steps),
            bytes: self.max_memory.map_or(defaults.bytes, |size| size.as_u64()),
        }
    }
}

fn count(text: &str) -> Result<u64, String> {
    text.trim()
        .replace('_', "")
        .parse()
        .map_err(|_| format!("expected a whole number, found `{text}`"))
}

fn step(text: &str) -> Result<u64, String> {
    if text == "end" { Ok(u64::MAX) } else { count(text) }
}

fn step_range(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let (first, last) = (count(first)?, if last.is_empty() { u64::MAX } else { step(last)? });
    if first > last {
        return Err(format!("the range starts at {first}, after its end at {last}"));
    }
    Ok(first..=last)
}

fn domain(text: &str) -> Result<RangeInclusive<i64>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let ends = first.trim().parse().ok().zip(last.trim().parse().ok());
    let range = ends.map(|(first, last)| first..=last).filter(|range| !range.is_empty());
    range.ok_or("expected two integers with the lesser first, such as 0..5")
}

fn variation(text: &str) -> Result<Variation, String> {
    let (name, ranges) = assignment(text)?;
    let ranges = ranges.split(',').map(domain).collect::<Result<Vec<_>, _>>()?;
    let sizes: Vec<_> = ranges.into_iter().flatten().take(MOST_SIZES + 1).collect();
    if sizes.len() > MOST_SIZES {
        return Err(format!("that is more than the limit of {MOST_SIZES} sizes"));
    }
    Ok(Variation { name, sizes })
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as n=10")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}
