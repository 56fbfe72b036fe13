//! Bookmarked steps, in the order of the lecture.

use serde::{Deserialize, Serialize};

use super::{Spot, is_usual};
use crate::language::Options;
use crate::timeline::Direction;

/// Tells one program and input from another: the CRC-32 of their texts, each ended by a zero byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Fingerprint(u32);

impl Fingerprint {
    pub fn of_text(text: &str) -> Self {
        Self::of(text, &Options::default())
    }

    pub fn of(program: &str, input: &Options) -> Self {
        let mut hasher = crc32fast::Hasher::new();
        for text in [program].into_iter().chain(input.facts.iter().map(|file| file.text())) {
            hasher.update(text.as_bytes());
            hasher.update(&[0]);
        }
        Self(hasher.finalize())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bookmark {
    #[serde(default, skip_serializing_if = "is_usual")]
    pub note: String,
    /// Of the program when the step was marked. One that a file leaves out is filled in on reading.
    pub fingerprint: Option<Fingerprint>,
    /// Whether a correction to Lucido has changed its run since then.
    #[serde(default, skip_serializing_if = "is_usual")]
    pub corrected: bool,
    pub at: Spot,
}

impl Bookmark {
    /// Why its step may no longer be the one that its note tells of.
    pub fn doubt(&self, now: Fingerprint) -> Option<&'static str> {
        if self.fingerprint.is_some_and(|then| then != now) {
            Some("The program has changed since this step was bookmarked.")
        } else {
            self.corrected.then_some(
                "Lucido's steps for this program may have changed since this one was bookmarked.",
            )
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Bookmarks(pub Vec<Bookmark>);

impl Bookmarks {
    pub fn position(&self, spot: &Spot) -> Option<usize> {
        self.0.iter().position(|mark| mark.at.is_in_run_of(spot) && mark.at.step == spot.step)
    }

    /// Where a spot that has no bookmark belongs: among those of its run, if there are any.
    fn gap_for(&self, spot: &Spot) -> Option<usize> {
        let of_run = |mark: &Bookmark| mark.at.is_in_run_of(spot);
        let after_earlier =
            self.0.iter().rposition(|mark| of_run(mark) && mark.at.step < spot.step);
        after_earlier.map(|earlier| earlier + 1).or_else(|| self.0.iter().position(of_run))
    }

    pub fn insert(&mut self, bookmark: Bookmark) -> usize {
        let index = self.gap_for(&bookmark.at).unwrap_or(self.0.len());
        self.0.insert(index, bookmark);
        index
    }

    /// The next one from a spot, which is on the bookmark `current` if on any.
    pub fn neighbour(
        &self,
        spot: &Spot,
        current: Option<usize>,
        direction: Direction,
    ) -> Option<usize> {
        let gap = current.or_else(|| self.gap_for(spot)).unwrap_or(0);
        match direction {
            Direction::Forward => {
                Some(gap + usize::from(current.is_some())).filter(|&next| next < self.0.len())
            }
            Direction::Backward => gap.checked_sub(1),
        }
    }
}
