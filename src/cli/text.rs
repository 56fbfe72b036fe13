//! A report for people: results on standard output, diagnostics on standard error.

use std::io::{self, Write};
use std::path::Path;

use super::progress::Progress;
use super::report::{EntryResult, Printer, Status};
use crate::export::Format;
use crate::language::{Approximations, Declaration, Entry, Loaded, spelled};
use crate::scene::{SpaceScale, Story};
use crate::source::{Diagnostic, counted, printable, shortened};
use crate::sweep::{FEWEST_POINTS, Fit, Point};
use crate::timeline::{Limits, Space};
use crate::views::stack::{Variations, scope_and_binding};
use crate::views::{Outcome, Runner};

/// In characters. JSON has all of it.
const LONGEST_ANSWER: usize = 400;

pub struct Text<'a, W> {
    out: W,
    loaded: &'a Loaded,
    /// Entries that share a faulty definition share its diagnostic.
    told: Vec<Diagnostic>,
    has_csv_header: bool,
    has_exported: bool,
}

impl<'a, W: Write> Text<'a, W> {
    pub fn new(out: W, loaded: &'a Loaded) -> Self {
        Self { out, loaded, told: Vec::new(), has_csv_header: false, has_exported: false }
    }

    /// Every field is a number or a fixed word, so nothing needs quoting.
    fn csv_row(&mut self, result: &EntryResult, measured: &Point) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_csv_header, true) {
            self.line("size,status,steps,peak,bound,unit,total")?;
        }
        let status = serde_json::to_value(result.status)?;
        let (status, steps) =
            (status.as_str().unwrap_or_default(), result.outcome.map_or(0, |run| run.steps));
        let bound = measured
            .scale
            .and_then(|scale| scale.bound)
            .map(|bound| bound.to_string())
            .unwrap_or_default();
        let unit = measured.scale.map_or("", |scale| scale.unit);
        let Point { size, peak, total, .. } = measured;
        self.line(&format!("{size},{status},{steps},{peak},{bound},{unit},{total}"))?;
        self.out.flush()
    }

    fn line(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.out, "{}", printable(line))
    }
}

impl<W: Write> Printer for Text<'_, W> {
    fn diagnostic(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        if diagnostic.is_error() && self.told.contains(diagnostic) {
            return Ok(());
        }
        self.told.extend(diagnostic.is_error().then(|| diagnostic.clone()));
        self.out.flush()?;
        io::stderr().write_all(diagnostic.render(&self.loaded.source).as_bytes())
    }

    fn declaration(&mut self, declaration: &Declaration) -> io::Result<()> {
        let Declaration { name, written_type, named_type, bound } = declaration;
        let bound = bound.as_ref().map(|own| format!("  ({})", own.in_words)).unwrap_or_default();
        self.line(&format!("{name} : {}{bound}", named_type.as_ref().unwrap_or(written_type)))
    }

    fn run(
        &mut self,
        runner: &dyn Runner,
        limits: Limits,
        progress: &Progress,
    ) -> io::Result<Outcome> {
        runner.report(limits, &progress.monitor, &mut |finding| match progress.is_shown() {
            true => progress.aside(|| self.line(finding).and_then(|()| self.out.flush())),
            false => self.line(finding),
        })
    }

    fn exported(&mut self, path: &Path, pages: u64) -> io::Result<()> {
        self.has_exported = true;
        self.line(&format!(
            "{}: {}",
            path.display(),
            counted(pages, Format::named_by(path).map_or("page", Format::unit))
        ))
    }

    fn lowered(&mut self, text: &str) -> io::Result<()> {
        self.line(text.trim_end())
    }

    /// A row for each argument and a column for each round. A star marks a new entry.
    fn approximations(&mut self, found: &Approximations) -> io::Result<()> {
        let rounds = || 0..=found.rounds;
        let mut rows = vec![
            [found.name.clone()]
                .into_iter()
                .chain(rounds().map(|round| format!("f{round} ")))
                .collect::<Vec<_>>(),
        ];
        for point in &found.points {
            let cell = |round| {
                format!(
                    "{}{}",
                    point.entry_in(round),
                    if point.is_new_in(round) { '*' } else { ' ' }
                )
            };
            rows.push([point.label()].into_iter().chain(rounds().map(cell)).collect());
        }
        let widths: Vec<_> = (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0))
            .collect();
        self.line(&found.functional)?;
        for row in rows {
            let cells: Vec<_> =
                row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")).collect();
            self.line(cells.join("  ").trim_end())?;
        }
        self.line(&found.verdict(found.rounds))
    }

    fn variations(&mut self, entry: &Entry, found: &Variations) -> io::Result<()> {
        self.begin_trace(entry)?;
        for answer in &found.answers {
            self.line(&shortened(&answer.text(), LONGEST_ANSWER))?;
            for group in answer.groups() {
                let modes: Vec<_> =
                    group.iter().map(|own| format!("--pass {}", spelled(&own.pass))).collect();
                let modes =
                    if found.has_modes { format!(": {}", modes.join(", ")) } else { String::new() };
                self.line(&format!("    {}{modes}", scope_and_binding(&group[0])))?;
            }
        }
        Ok(())
    }

    fn fit(&mut self, fit: Fit) -> io::Result<()> {
        match fit.space.zip(fit.steps) {
            Some((space, steps)) => writeln!(
                io::stderr(),
                "nearest fit, not a proof: space is {}, steps are {}",
                space.name(),
                steps.name()
            ),
            None => writeln!(
                io::stderr(),
                "no fit: that takes {FEWEST_POINTS} positive sizes that finish"
            ),
        }
    }

    fn begin_trace(&mut self, entry: &Entry) -> io::Result<()> {
        if self.loaded.chosen(None).len() > 1 {
            self.line(&format!("-- {}", entry.title()))
        } else {
            Ok(())
        }
    }

    fn step(
        &mut self,
        step: u64,
        story: &Story,
        space: Space,
        scale: SpaceScale,
    ) -> io::Result<()> {
        let space = counted(space.total(), scale.unit);
        self.line(&format!("{step:>5}  {space:>10}  {}", story.sentence.plain()))
    }

    fn result(&mut self, result: &EntryResult) -> io::Result<()> {
        if let Some(measured) = result.measurement {
            return self.csv_row(result, measured);
        }
        if self.has_exported && result.status == Status::Done {
            return Ok(());
        }
        if let Some(run) = result.outcome.filter(|run| !run.output.is_empty() && !self.has_exported)
        {
            self.line(run.output.strip_suffix('\n').unwrap_or(&run.output))?;
        }
        let said = match (result.status, result.value, result.error) {
            (Status::Unsupported, ..) => "unsupported",
            (Status::Error, ..) => "error",
            (_, Some(said), _) | (_, _, Some(said)) => said,
            (_, None, None) => return Ok(()),
        };
        let cost = result
            .outcome
            .map(|run| format!("  ({}; peak {})", counted(run.steps, "step"), run.peak));
        let gloss = result.outcome.filter(|_| result.value.is_some()).map_or("", |run| &run.gloss);
        let typed = result
            .entry
            .written_type
            .as_ref()
            .filter(|_| result.value.is_some())
            .map(|own| format!("{own} = "))
            .unwrap_or_default();
        let by = result
            .entry
            .by
            .map(|language| format!("  (by {})", language.profile().name))
            .unwrap_or_default();
        self.line(&format!(
            "{}: {typed}{said}{gloss}{by}{}",
            result.entry.title(),
            cost.unwrap_or_default()
        ))?;
        self.out.flush()
    }

    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}
