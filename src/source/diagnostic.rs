//! Messages about a place in the source.

use std::sync::Arc;

use codespan_reporting::{diagnostic as report, files, term};
use serde::Serialize;

use super::{Source, Span, printable, shortened};

/// A longer line is quoted only from just before the place.
const LONGEST_QUOTED_LINE: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// Other places that explain this one, such as the bracket that was left open.
    pub related: Vec<(Span, String)>,
    /// The text that its spans are in, where that is not the program's file.
    pub elsewhere: Option<Arc<Source>>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            span,
            related: Vec::new(),
            elsewhere: None,
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub fn with_related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub fn in_source(self, source: &Arc<Source>) -> Self {
        Self { elsewhere: Some(Arc::clone(source)), ..self }
    }

    pub fn into_note(self) -> Self {
        Self { severity: Severity::Note, ..self }
    }

    /// The text that it is about, given the program's.
    pub fn source<'a>(&'a self, file: &'a Source) -> &'a Source {
        self.elsewhere.as_deref().unwrap_or(file)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// On one line, with its file and line in front.
    pub fn with_place(&self, file: &Source) -> String {
        let source = self.source(file);
        format!("{}, line {}: {}.", source.name(), source.line(self.span), self.message)
    }

    /// The message for a terminal, with the line quoted and the place pointed at.
    pub fn render(&self, file: &Source) -> String {
        let source = self.source(file);
        let line_is_long = |span| source.line_span(source.line(span)).len() > LONGEST_QUOTED_LINE;
        let ends_are_quotable = |span: Span| {
            !line_is_long(span) && !line_is_long(Span { start: span.end, end: span.end })
        };
        let mut heading = match self.severity {
            Severity::Error => report::Diagnostic::error(),
            Severity::Warning => report::Diagnostic::warning(),
            Severity::Note => report::Diagnostic::note(),
        }
        .with_message(&self.message);
        if ends_are_quotable(self.span) {
            heading.labels.push(report::Label::primary((), self.span.range()));
            for (span, label) in self.related.iter().filter(|(span, _)| ends_are_quotable(*span)) {
                heading.labels.push(report::Label::secondary((), span.range()).with_message(label));
            }
        } else {
            let place = source.position(self.span);
            let rest = source.text()[self.span.range().start..].lines().next().unwrap_or_default();
            let excerpt = shortened(rest, 60);
            heading.notes.push(format!(
                "{}:{}:{}: {excerpt}",
                source.name(),
                place.line,
                place.column
            ));
        }
        let text = term::emit_into_string(&term::Config::default(), source, &heading);
        printable(&text.unwrap_or_else(|_| format!("{}\n", self.message)))
    }
}

impl<'a> files::Files<'a> for Source {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(Source::name(self))
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(self.text())
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, files::Error> {
        Ok(self.line(Span::new(offset, offset)) as usize - 1)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<std::ops::Range<usize>, files::Error> {
        let line = self.line_span(index as u32 + 1).range();
        Ok(line.start..self.text().len().min(line.end + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_the_line_and_points_at_the_place() {
        let source = Source::new("a.fun", "let x = 1 in\nx + in\n");
        let text = Diagnostic::error(Span::new(17, 19), "expected an expression").render(&source);
        assert!(text.starts_with("error: expected an expression\n"), "{text}");
        assert!(text.contains("a.fun:2:5"), "{text}");
        assert!(text.contains("2 │ x + in\n  │     ^^"), "{text}");
    }

    #[test]
    fn a_huge_line_is_not_quoted_whole() {
        let source = Source::new("a.fun", "(".repeat(100_000));
        let text = Diagnostic::error(Span::new(5000, 5001), "too deep").render(&source);
        assert!(text.len() < 200 && text.contains("a.fun:1:5001"), "{text}");
    }

    #[test]
    fn escape_codes_do_not_reach_the_terminal() {
        let source = Source::new("a.fun", "\u{1b}[2J");
        assert!(!Diagnostic::error(Span::new(0, 1), "odd").render(&source).contains('\u{1b}'));
    }
}
