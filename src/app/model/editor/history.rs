//! Undo and redo. Only edits are kept, so a move of the caret is never undone.

use std::ops::Range;

/// `removed` stood at `start`, and `inserted` stands there now.
struct Edit {
    start: usize,
    removed: String,
    inserted: String,
}

#[derive(Default)]
pub struct History {
    done: Vec<Edit>,
    undone: Vec<Edit>,
    /// Whether the last edit was one key's, so that the next may go on with it.
    is_typing: bool,
}

impl Edit {
    /// `caret` is where the edit ended in `after`, which settles which of like characters are new.
    fn between(before: &str, after: &str, caret: usize) -> Self {
        let same = |(a, b): &(char, char)| a == b;
        let tail =
            before.chars().rev().zip(after[after.floor_char_boundary(caret)..].chars().rev());
        let end: usize = tail.take_while(same).map(|(c, _)| c.len_utf8()).sum();
        let (before, after) = (&before[..before.len() - end], &after[..after.len() - end]);
        let start =
            before.chars().zip(after.chars()).take_while(same).map(|(c, _)| c.len_utf8()).sum();
        Self { start, removed: before[start..].to_owned(), inserted: after[start..].to_owned() }
    }

    fn is_one_key(&self) -> bool {
        self.removed.chars().chain(self.inserted.chars()).count() == 1 && self.inserted != "\n"
    }

    /// Takes in a key that goes on with the same word, or with the same deletion.
    fn absorb(&mut self, next: &Self) -> bool {
        let starts_a_word = self.inserted.ends_with(' ') && next.inserted != " ";
        if next.removed.is_empty()
            && !self.inserted.is_empty()
            && next.start == self.start + self.inserted.len()
            && !starts_a_word
        {
            self.inserted += &next.inserted;
        } else if self.inserted.is_empty()
            && next.inserted.is_empty()
            && next.start + next.removed.len() == self.start
        {
            (self.start, self.removed) = (next.start, format!("{}{}", next.removed, self.removed));
        } else {
            return false;
        }
        true
    }

    /// Gives the edit that brings it back.
    fn revert(self, text: &mut String) -> Self {
        text.replace_range(self.start..self.start + self.inserted.len(), &self.removed);
        Self { start: self.start, removed: self.inserted, inserted: self.removed }
    }
}

impl History {
    pub fn record(&mut self, before: &str, after: &str, caret: usize) {
        let edit = Edit::between(before, after, caret);
        let goes_on =
            std::mem::replace(&mut self.is_typing, edit.is_one_key()) && edit.is_one_key();
        if !(goes_on && self.done.last_mut().is_some_and(|last| last.absorb(&edit))) {
            self.done.push(edit);
        }
        self.undone.clear();
    }

    /// Gives the caret's new place.
    pub fn undo(&mut self, text: &mut String) -> Option<Range<usize>> {
        self.is_typing = false;
        shift(&mut self.done, &mut self.undone, text)
    }

    pub fn redo(&mut self, text: &mut String) -> Option<Range<usize>> {
        shift(&mut self.undone, &mut self.done, text)
    }
}

fn shift(from: &mut Vec<Edit>, to: &mut Vec<Edit>, text: &mut String) -> Option<Range<usize>> {
    let opposite = from.pop()?.revert(text);
    let caret = opposite.start + opposite.inserted.len();
    to.push(opposite);
    Some(caret..caret)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn typing_is_undone_word_by_word() {
        let (mut history, mut text) = (History::default(), String::new());
        for key in "let è = 11".chars() {
            let before = text.clone();
            text.push(key);
            history.record(&before, &text, text.len());
        }
        let stages = std::iter::from_fn(|| history.undo(&mut text).map(|_| text.clone()));
        assert_eq!(stages.collect::<Vec<_>>(), ["let è = ", "let è ", "let ", ""]);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn any_edits_can_be_undone_and_redone(versions in prop::collection::vec(("[aè \n]{0,4}", 0..9_usize), 1..9)) {
            let (mut history, mut text) = (History::default(), String::new());
            for (version, caret) in &versions {
                history.record(&text, version, *caret);
                text.clone_from(version);
            }
            while history.undo(&mut text).is_some() {}
            prop_assert_eq!(&text, "");
            while history.redo(&mut text).is_some() {}
            prop_assert_eq!(&text, &versions[versions.len() - 1].0);
        }
    }
}
