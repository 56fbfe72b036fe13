//! The answers that a program gives under each scope, binding and mode.

use super::panels::row;
use crate::frames::settings::{Settings, spelled};
use crate::scene::{PanelId, Row, Table};
use crate::source::{counted, grouped, shortened};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conclusion {
    Value(String),
    Error(String),
    /// It had not ended after so many steps, or within its memory.
    Unfinished(u64),
}

#[derive(Clone, Debug)]
pub struct Answer {
    /// Empty for runs that do not end, since each is cut at another place.
    pub output: String,
    pub conclusion: Conclusion,
    /// They have a binding only if the program passes a function.
    pub settings: Vec<Settings>,
}

#[derive(Clone, Debug)]
pub struct Variations {
    pub answers: Vec<Answer>,
    /// Whether any parameter takes its mode from the settings.
    pub has_modes: bool,
}

impl Answer {
    /// On one line, with `/` between those of the output.
    pub fn text(&self) -> String {
        let ending = match &self.conclusion {
            Conclusion::Value(value) => self.output.is_empty().then(|| value.clone()),
            Conclusion::Error(message) => Some(format!("error: {message}")),
            Conclusion::Unfinished(steps) => {
                Some(format!("no end within {} steps", grouped(*steps)))
            }
        };
        self.output.lines().map(str::to_owned).chain(ending).collect::<Vec<_>>().join(" / ")
    }

    /// Its settings, with those together that differ only in their mode.
    pub fn groups(&self) -> impl Iterator<Item = &[Settings]> {
        self.settings.chunk_by(|one, next| (one.scope, one.binding) == (next.scope, next.binding))
    }
}

/// Courses disagree on the names of the bindings, so each is spelt out.
pub fn scope_and_binding(settings: &Settings) -> String {
    let binding = settings.binding.map(|own| {
        format!(
            ", --binding {} (a passed function runs {})",
            spelled(&own),
            settings.runs_at().words()
        )
    });
    format!("--scope {}{}", spelled(&settings.scope), binding.unwrap_or_default())
}

impl Variations {
    pub fn table(&self, current: &Settings) -> Table {
        let is_current = |own: &Settings| {
            own.scope == current.scope
                && (own.binding.is_none() || own.runs_at() == current.runs_at())
                && (own.pass == current.pass || !self.has_modes)
        };
        let mut rows = Vec::new();
        for answer in &self.answers {
            for group in answer.groups() {
                let modes =
                    group.iter().map(|own| spelled(&own.pass)).collect::<Vec<_>>().join(", ");
                let parts = [
                    Some(format!("{} scope", spelled(&group[0].scope))),
                    group[0].binding.map(|own| {
                        format!("{} binding (runs {})", spelled(&own), group[0].runs_at().words())
                    }),
                    self.has_modes.then(|| format!("by {modes}")),
                ];
                let cells = [
                    shortened(&answer.text(), 28),
                    parts.into_iter().flatten().collect::<Vec<_>>().join(" · "),
                ];
                let nearest =
                    group.iter().find(|own| own.pass == current.pass).unwrap_or(&group[0]);
                rows.push(Row {
                    compares_with: Some(nearest.flags()),
                    ..row(cells, group.iter().any(is_current))
                });
            }
        }
        let caption = format!(
            "{}; this run's is marked. A click compares another with it.",
            counted(self.answers.len() as u64, "answer")
        );
        Table::of_code(PanelId::Variations, caption, 1, rows).headed(&["answer", "settings"])
    }
}
