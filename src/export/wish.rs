//! What a user can ask to have exported: which view, and which steps.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::scene::{PanelId, Picture, Table};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Aspect {
    Stage,
    /// The stage, with the source and the first panels beside it.
    Slide,
    Source,
    Space,
    /// By its identifier or its title.
    Panel(String),
}

impl Aspect {
    pub const FIXED: [Self; 4] = [Self::Slide, Self::Stage, Self::Source, Self::Space];

    pub fn named(name: &str) -> Self {
        match name.to_lowercase().as_str() {
            "stage" | "stack" | "circuit" | "tree" => Self::Stage,
            "slide" => Self::Slide,
            "source" => Self::Source,
            "space" | "plot" => Self::Space,
            _ => Self::Panel(name.to_owned()),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Stage => "stage",
            Self::Slide => "slide",
            Self::Source => "source",
            Self::Space => "space",
            Self::Panel(name) => name,
        }
    }

    /// Those that this picture offers.
    pub fn all(picture: &Picture) -> Vec<Self> {
        let made = picture.tables.iter().chain(&picture.holders).map(|table| &table.id);
        let others = picture.on_demand.iter().map(|(id, _)| id).chain([&PanelId::Holders]);
        let ids: BTreeSet<_> = made.chain(others).collect();
        Self::FIXED
            .into_iter()
            .chain(ids.into_iter().map(|id| Self::Panel(id.to_string())))
            .collect()
    }

    /// The panel that it names, where a picture has that.
    pub fn panel<'a>(&self, picture: &'a Picture) -> Option<&'a Table> {
        let Self::Panel(wanted) = self else { return None };
        let plain = |name: &str| name.to_lowercase().replace(['-', '_'], " ");
        let all = || picture.tables.iter().chain(&picture.holders);
        let starts_so = |table: &&Table| plain(&table.title).starts_with(&(plain(wanted) + " "));
        (all().find(|table| *wanted == "holders" && table.id == PanelId::Holders))
            .or_else(|| all().find(|table| table.title == *wanted))
            .or_else(|| all().find(|table| plain(&table.title) == plain(wanted)))
            .or_else(|| all().find(starts_so))
            .or_else(|| all().find(|table| table.id.to_string() == *wanted))
    }
}

/// Both ends are included, and `u64::MAX` stands for the last step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Steps(pub RangeInclusive<u64>);

impl FromStr for Steps {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let step = |text: &str| match text.trim() {
            "end" => Ok(u64::MAX),
            digits => digits
                .replace(['_', ','], "")
                .parse()
                .map_err(|_| format!("expected a step's number or `end`, found `{digits}`")),
        };
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let (first, last) = (step(first)?, if last.is_empty() { u64::MAX } else { step(last)? });
        if first > last {
            return Err(format!("the range starts at {first}, after its end at {last}"));
        }
        Ok(Self(first..=last))
    }
}
