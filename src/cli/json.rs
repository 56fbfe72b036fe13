//! A report for programs: one JSON object, written as it comes.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use super::progress::Progress;
use super::report::{EntryResult, Printer, Status};
use crate::language::{Approximations, Declaration, Entry, Language, Loaded, Settings, spelled};
use crate::scene::{SpaceScale, Story};
use crate::source::{Diagnostic, is_unprintable};
use crate::sweep::Fit;
use crate::timeline::{Limits, Space};
use crate::views::stack::{Conclusion, Variations};
use crate::views::{Outcome, Runner};

const FORMAT: u32 = 1;

/// Escapes what JSON allows in a string but a terminal would obey. It is given whole characters.
struct Printable<W>(W);

impl<W: Write> Write for Printable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = str::from_utf8(bytes).map_err(io::Error::other)?;
        while let Some((at, c)) = rest.char_indices().find(|&(_, c)| is_unprintable(c)) {
            write!(self.0, "{}\\u{:04x}", &rest[..at], u32::from(c))?;
            rest = &rest[at + c.len_utf8()..];
        }
        self.0.write_all(rest.as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub struct Json<'a, W> {
    out: Printable<W>,
    loaded: &'a Loaded,
    diagnostics: Vec<Value>,
    declarations: Vec<Declaration>,
    /// The field that only this command has.
    extra: Option<(&'static str, Value)>,
    /// Whether the list being written has an item already.
    comma_due: bool,
    in_trace: bool,
}

impl<'a, W: Write> Json<'a, W> {
    pub fn begin(out: W, loaded: &'a Loaded) -> io::Result<Self> {
        let mut out = Printable(out);
        write!(out, r#"{{"format":{FORMAT},"language":{},"results":["#, json!(loaded.language))?;
        let (diagnostics, declarations) = (Vec::new(), Vec::new());
        Ok(Self {
            out,
            loaded,
            diagnostics,
            declarations,
            extra: None,
            comma_due: false,
            in_trace: false,
        })
    }

    fn begin_item(&mut self) -> io::Result<()> {
        self.out.write_all(if std::mem::replace(&mut self.comma_due, true) { b"," } else { b"" })
    }
}

impl<W: Write> Printer for Json<'_, W> {
    fn diagnostic(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        let place = diagnostic.source(&self.loaded.source).position(diagnostic.span);
        let file = diagnostic.source(&self.loaded.source).name();
        self.diagnostics.push(json!({
            "file": file,
            "severity": diagnostic.severity,
            "message": diagnostic.message,
            "line": place.line,
            "column": place.column,
        }));
        Ok(())
    }

    fn declaration(&mut self, declaration: &Declaration) -> io::Result<()> {
        self.declarations.push(declaration.clone());
        Ok(())
    }

    fn run(
        &mut self,
        runner: &dyn Runner,
        limits: Limits,
        progress: &Progress,
    ) -> io::Result<Outcome> {
        Ok(runner.run(limits, &progress.monitor))
    }

    fn exported(&mut self, path: &Path, pages: u64) -> io::Result<()> {
        self.extra = Some(("export", json!({ "file": path.to_string_lossy(), "pages": pages })));
        Ok(())
    }

    fn lowered(&mut self, text: &str) -> io::Result<()> {
        self.extra = Some(("lowered", json!(text)));
        Ok(())
    }

    fn approximations(&mut self, found: &Approximations) -> io::Result<()> {
        let round = |round| {
            let defined = found
                .points
                .iter()
                .filter_map(|point| Some((point.label(), json!(point.value_in(round)?))));
            Value::Object(defined.collect())
        };
        self.extra = Some(("rounds", (0..=found.rounds).map(round).collect()));
        Ok(())
    }

    fn variations(&mut self, entry: &Entry, found: &Variations) -> io::Result<()> {
        let settings = |own: &Settings| {
            json!({
                "scope": spelled(&own.scope),
                "binding": own.binding.as_ref().map(spelled),
                "runs": own.binding.map(|_| own.runs_at().words()),
                "pass": found.has_modes.then(|| spelled(&own.pass)),
                "flags": own.flags(),
            })
        };
        let answers = found.answers.iter().map(|answer| {
            let (status, value, error) = match &answer.conclusion {
                Conclusion::Value(value) => (Status::Done, Some(value), None),
                Conclusion::Error(message) => (Status::Error, None, Some(message)),
                Conclusion::Unfinished(_) => (Status::Limit, None, None),
            };
            let settings: Vec<_> = answer.settings.iter().map(settings).collect();
            json!({ "entry": entry.title(), "status": status, "output": answer.output, "value": value, "error": error, "settings": settings })
        });
        if let (_, Value::Array(all)) = self.extra.get_or_insert(("variations", json!([]))) {
            all.extend(answers);
        }
        Ok(())
    }

    fn fit(&mut self, fit: Fit) -> io::Result<()> {
        self.extra = Some(("fit", json!(fit)));
        Ok(())
    }

    fn begin_trace(&mut self, _: &Entry) -> io::Result<()> {
        self.begin_item()?;
        (self.in_trace, self.comma_due) = (true, false);
        self.out.write_all(br#"{"trace":["#)
    }

    fn step(
        &mut self,
        step: u64,
        story: &Story,
        space: Space,
        scale: SpaceScale,
    ) -> io::Result<()> {
        self.begin_item()?;
        let line = story.span.map(|span| self.loaded.source.line(span));
        let sentence = story.sentence.plain();
        let working = scale.working_part.map(|part| space.0[part]);
        let space = space.total() - working.unwrap_or(0);
        let mut fields =
            json!({ "step": step, "line": line, "sentence": sentence, "space": space });
        if let Some(bits) = working {
            fields["working"] = json!(bits);
        }
        write!(self.out, "{fields}")
    }

    fn result(&mut self, result: &EntryResult) -> io::Result<()> {
        if std::mem::take(&mut self.in_trace) {
            self.out.write_all(b"],")?;
        } else {
            self.begin_item()?;
            self.out.write_all(b"{")?;
        }
        let mut fields = json!({
            "line": result.entry.line,
            "status": result.status,
            "value": result.value,
            "error": result.error,
            "output": result.outcome.map_or("", |outcome| &outcome.output),
            "steps": result.outcome.map_or(0, |outcome| outcome.steps),
            "space": {},
        });
        if self.loaded.language == Language::OCaml || result.entry.by.is_some() {
            fields["type"] =
                json!(result.entry.written_type.as_ref().filter(|_| result.value.is_some()));
        }
        if let Some(language) = result.entry.by {
            fields["by"] = json!(language);
        }
        if let Some(measured) = result.measurement {
            (fields["size"], fields["peak"]) = (json!(measured.size), json!(measured.peak));
            fields["total"] = json!(measured.total);
        }
        let figures = result.outcome.and_then(|outcome| outcome.figures.as_object());
        figures.into_iter().flatten().for_each(|(name, figure)| fields[name] = figure.clone());
        write!(self.out, r#""entry":{}"#, json!(result.entry.title()))?;
        for (name, value) in fields.as_object().into_iter().flatten() {
            write!(self.out, ",{}:{value}", json!(name))?;
        }
        self.comma_due = true;
        self.out.write_all(b"}")
    }

    fn finish(&mut self) -> io::Result<()> {
        let (diagnostics, declarations) = (json!(self.diagnostics), json!(self.declarations));
        let extra = self
            .extra
            .as_ref()
            .map(|(name, value)| format!(r#","{name}":{value}"#))
            .unwrap_or_default();
        writeln!(
            self.out,
            r#"],"diagnostics":{diagnostics},"declarations":{declarations}{extra}}}"#
        )
    }
}
