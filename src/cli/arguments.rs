//! The commands and flags.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use bytesize::ByteSize;
use clap::{Args, Parser, Subcommand};

use crate::export::{Format, Steps};
use crate::language::{Flags, Language, MOST_ROUNDS, assignment};
use crate::launch::Start;
use crate::scene::{PanelId, Placement, Theme};
use crate::sweep::{Variation, integer_range};
use crate::timeline::Limits;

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
    pub order: Option<Order>,
    #[command(flatten)]
    pub window: WindowArguments,
}

#[derive(Args)]
pub struct WindowArguments {
    /// The program or lesson to open; without one, the gallery of samples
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
pub enum Order {
    #[command(flatten)]
    OnProgram(Box<Command>),
    /// Print the script that lets a shell complete these commands
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub enum Command {
    /// Run every entry, and print its value, steps and peak space
    Run(Target),
    /// Print diagnostics and types, without running
    Check {
        #[command(flatten)]
        target: Target,
        /// In IntML, print the inferred indexes too
        #[arg(long)]
        indexes: bool,
    },
    /// Print the program after lowering
    Lower(Target),
    /// Print the approximations of a recursive function, in Fun or Block
    Fixpoint {
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        table: FixpointTable,
    },
    /// Run a program of Fun or Block under every scope, binding and mode, and group them by answer
    Variations(Target),
    /// Run one entry at several sizes, and print its steps and peak space as CSV
    Sweep {
        #[command(flatten)]
        target: Target,
        /// The constant and its sizes: n=1..20, or n=4,8,16
        #[arg(long, value_name = "NAME=SIZES", value_parser = variation)]
        vary: Variation,
        /// Also draw it, as .svg, .png or .pdf
        #[arg(short, long, value_name = "OUT", value_parser = output)]
        output: Option<Output>,
        /// The colours of the drawing
        #[arg(long, value_enum, default_value_t)]
        theme: Theme,
    },
    /// Draw a step as SVG, PNG or DOT, or several as a PDF or a web page
    Export {
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        order: ExportOrder,
    },
    /// Print one line for each step: its space and its sentence
    Trace {
        #[command(flatten)]
        target: Target,
        /// Only these steps, both ends included
        #[arg(long, value_name = "A..B")]
        step: Option<Steps>,
    },
}

#[derive(Clone)]
pub struct Output {
    pub path: PathBuf,
    pub format: Format,
}

#[derive(Args)]
pub struct ExportOrder {
    /// The file to write: .svg, .png, .pdf, .dot or .html
    #[arg(short, long, value_name = "OUT", value_parser = output)]
    pub output: Output,
    /// One step, or a range with both ends [default: a lesson's bookmarks or view; else all for a PDF or a web page, and the end for an image]
    #[arg(long, value_name = "N|A..B|end")]
    pub step: Option<Steps>,
    /// A page for each bookmark of a lesson
    #[arg(long, conflicts_with = "step")]
    pub bookmarks: bool,
    /// stage, slide, source, space, or a panel's name or title [default: slide for a PDF or a web page, else stage]
    #[arg(long, value_name = "NAME")]
    pub view: Option<String>,
    /// The panel that a slide shows first
    #[arg(long, value_name = "NAME", value_parser = |name: &str| PanelId::try_from(name.to_owned()))]
    pub panel: Option<PanelId>,
    /// How that panel shares a slide with the stage [default: beside]
    #[arg(long, value_enum)]
    pub placement: Option<Placement>,
    /// Change the form of the picture, as "open all" or "edge as graph" do; may be repeated
    #[arg(long, value_name = "NAME")]
    pub fold: Vec<String>,
    /// The colours
    #[arg(long, value_enum, default_value_t)]
    pub theme: Theme,
}

#[derive(Args)]
pub struct FixpointTable {
    /// The function [default: the first recursive one]
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// The values of each argument, both ends included
    #[arg(long, value_name = "A..B", value_parser = integer_range, default_value = "0..5", allow_hyphen_values = true)]
    pub domain: RangeInclusive<i64>,
    /// The last approximation to show
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u32).range(..=i64::from(MOST_ROUNDS)))]
    pub rounds: u32,
}

#[derive(Args)]
pub struct Target {
    /// The program or lesson, or `-` for standard input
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
    /// Stop an entry after so many steps [default: 1000000000; in the window 100000000; for each variation 5000000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_steps: Option<u64>,
    /// Stop an entry whose machine takes more memory [default: 2GiB; in the window 256MiB]
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<ByteSize>,
    /// Ignore the flags in the program's own `lucido:` comment
    #[arg(long)]
    pub no_file_flags: bool,
    #[command(flatten)]
    pub flags: Flags,
}

impl Command {
    pub fn target(&self) -> &Target {
        match self {
            Self::Run(target)
            | Self::Check { target, .. }
            | Self::Lower(target)
            | Self::Variations(target)
            | Self::Fixpoint { target, .. }
            | Self::Sweep { target, .. }
            | Self::Export { target, .. }
            | Self::Trace { target, .. } => target,
        }
    }
}

impl Common {
    pub fn choose_entry(&self, start: &mut Start) {
        if self.entry.is_some() || self.eval.is_some() {
            let options = &mut start.options;
            options.prompt = self.eval.clone().or(self.ask.as_ref().and(self.entry.clone()));
            (options.message, start.entry) = (self.ask.clone(), self.entry().map(str::to_owned));
        }
    }

    /// An entry that is sent a message runs as a term from the prompt.
    fn entry(&self) -> Option<&str> {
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

fn variation(text: &str) -> Result<Variation, String> {
    let (name, sizes) = assignment(text)?;
    Variation::new(&name, &sizes)
}

fn output(text: &str) -> Result<Output, &'static str> {
    let format = Format::named_by(text.as_ref())
        .ok_or("its name must end in .svg, .png, .pdf, .dot or .html")?;
    Ok(Output { path: text.into(), format })
}
