//! Why a value does not fit a pattern.

use crate::frames::machine::{Machine, Subject, Value};
use crate::frames::term::notation::Precedence;
use crate::frames::term::{Case, Pattern};
use crate::source::shortened;

const LONGEST_PATTERN: usize = 40;

impl Machine {
    pub fn pattern_text(&self, case: &Case) -> String {
        shortened(
            &self.code().terms().print_pattern(&case.pattern, &case.names, Precedence::Open),
            LONGEST_PATTERN,
        )
    }

    pub fn subject_text(&self, subject: Subject) -> String {
        match subject {
            Subject::Whole(value) => self.brief(value),
            Subject::Parts(parts, count) => format!(
                "({})",
                parts[..count].iter().map(|&part| self.brief(part)).collect::<Vec<_>>().join(", ")
            ),
        }
    }

    /// The first part of the value that does not fit, with code between backquotes.
    pub fn misfit(&self, case: &Case, subject: Subject) -> String {
        let mut bound = vec![Value::Unit; case.names.len()];
        let (mut pattern, mut value) = match (subject, &*case.pattern) {
            (Subject::Whole(value), pattern) => (pattern, value),
            (Subject::Parts(values, _), Pattern::Data(_, parts))
                if let Some(found) = parts
                    .iter()
                    .zip(values)
                    .find(|(part, value)| !self.store.fits(part, value, &mut bound)) =>
            {
                found
            }
            (Subject::Parts(..), _) => return "it fits no side of the `|`".to_owned(),
        };
        loop {
            if let Pattern::Alias(inner, _) = pattern {
                pattern = inner;
            } else if let Some((parts, cells)) = self.store.parts_for(pattern, &value)
                && let Some((part, &cell)) = parts
                    .iter()
                    .zip(cells)
                    .find(|(part, cell)| !self.store.fits(part, cell, &mut bound))
            {
                (pattern, value) = (part, cell);
            } else {
                break;
            }
        }
        let part = if Subject::Whole(value) == subject {
            "it".to_owned()
        } else {
            format!("its part `{}`", self.brief(value))
        };
        let terms = self.code().terms();
        match pattern {
            Pattern::Cons(_) => format!("{part} is empty"),
            Pattern::Literal(_) if self.store.item(&value).is_some() => {
                format!("{part} is not empty")
            }
            Pattern::Data(layout, _) => {
                format!("{part} is not made by `{}`", terms.layout(*layout).name())
            }
            Pattern::Array(parts) => format!("{part} does not have the length {}", parts.len()),
            Pattern::Any
            | Pattern::Name(_)
            | Pattern::Alias(..)
            | Pattern::Literal(_)
            | Pattern::Range(..)
            | Pattern::Or(_) => {
                format!(
                    "{part} is not `{}`",
                    shortened(
                        &terms.print_pattern(pattern, &case.names, Precedence::Open),
                        LONGEST_PATTERN
                    )
                )
            }
        }
    }
}
