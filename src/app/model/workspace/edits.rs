//! Following a change to the text or to its constants.

use std::collections::BTreeSet;

use crate::app::model::workspace::Workspace;

impl Workspace {
    /// The document's text may have changed.
    pub fn follow_edit(&mut self) {
        let (before, after) = (self.loaded.source.text(), &self.document.text);
        if before != after {
            self.editor.history.record(before, after, self.editor.selection.end);
            self.rerun_edited();
        }
    }

    /// As [`Self::follow_edit`], for a change that is not to be undone.
    pub fn rerun_edited(&mut self) {
        let (before, after) = (self.loaded.source.text(), &self.document.text);
        if before != after {
            self.breakpoints.lines = shifted(&self.breakpoints.lines, before, after);
            self.follow_file_flags();
            self.rerun();
        }
    }

    /// An edit of the program's `lucido:` comment counts as a new choice of what it names.
    fn follow_file_flags(&mut self) {
        let (language, options) = (self.document.language, &mut self.options);
        let [before, after] = [self.loaded.source.text(), &self.document.text]
            .map(|text| language.file_flags(text).flags);
        if before != after {
            before.withdraw_from(options);
            after.prevail_over(options, language);
            self.typed_constants = options.written_constants();
        }
    }

    pub fn set_constants(&mut self, constants: Vec<(String, String)>) {
        self.options.constants = constants;
        self.typed_constants = self.options.written_constants();
        self.visiting = None;
        self.rerun();
    }
}

type Lines = BTreeSet<u32>;

/// Keeps breakpoints on their lines when an edit adds or removes lines above them.
fn shifted(breakpoints: &Lines, before: &str, after: &str) -> Lines {
    let (before, after): (Vec<_>, Vec<_>) =
        (before.split('\n').collect(), after.split('\n').collect());
    let same_start = before.iter().zip(&after).take_while(|(a, b)| a == b).count();
    let same_end = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
    let moved = |line: usize| match line {
        _ if line <= same_start => Some(line),
        _ if line + same_end > before.len() => (line + after.len()).checked_sub(before.len()),
        _ => Some(line).filter(|line| line + same_end <= after.len()),
    };
    breakpoints.iter().filter_map(|&line| moved(line as usize)).map(|line| line as u32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn breakpoints_stay_with_their_lines() {
        let all = Lines::from([1, 2, 3]);
        assert_eq!(shifted(&all, "a\nb\nc", "a\nnew\nb\nc"), Lines::from([1, 3, 4]));
        assert_eq!(shifted(&all, "a\nb\nc", "a\nB\nc"), all);
        assert_eq!(shifted(&[2].into(), "a\nb\nc", "a\nc"), Lines::new());
    }
}
