//! Colours by role, in each theme.

use serde::{Deserialize, Serialize};

use crate::source::TokenClass;

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Theme {
    #[default]
    Light,
    Dark,
    HighContrast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Stage,
    Panel,
    Card,
    Border,
    Text,
    Faint,
    /// Tints behind text: two for kinds of node, one for what is set aside, one for values.
    PrimaryTint,
    SecondaryTint,
    MutedTint,
    ValueTint,
    PurpleTint,
    /// What the last step touched.
    Mark,
    MarkTint,
    Selection,
    SelectionTint,
    Blue,
    Green,
    Purple,
    Brown,
    Error,
    ErrorTint,
    /// Behind text, for the class with this number. There are [`Ink::CLASSES`] that differ.
    Class(u8),
}

impl Ink {
    pub const CLASSES: u8 = 6;
}

impl From<TokenClass> for Ink {
    fn from(class: TokenClass) -> Self {
        match class {
            TokenClass::Keyword => Self::Purple,
            TokenClass::Constructor => Self::Blue,
            TokenClass::Number => Self::Brown,
            TokenClass::Text => Self::Green,
            TokenClass::Comment => Self::Faint,
        }
    }
}

impl Theme {
    pub const ALL: [Self; 3] = [Self::Light, Self::Dark, Self::HighContrast];

    pub fn name(self) -> &'static str {
        match self {
            Self::Light => "Light",
            Self::Dark => "Dark",
            Self::HighContrast => "High contrast",
        }
    }

    pub fn colour(self, ink: Ink) -> Colour {
        let by_theme: [u32; 3] = match ink {
            Ink::Stage => [0xf6f5f1, 0x14171c, 0x000000],
            Ink::Panel => [0xeceae4, 0x1d2128, 0x000000],
            Ink::Card => [0xffffff, 0x242a33, 0x000000],
            Ink::Border => [0x8b919b, 0x6a7484, 0xffffff],
            Ink::Text => [0x171b22, 0xeef1f5, 0xffffff],
            Ink::Faint => [0x505864, 0xb4bdca, 0xe6e6e6],
            Ink::PrimaryTint => [0xd6e4fb, 0x27406b, 0x00307a],
            Ink::SecondaryTint => [0xe9edf1, 0x353d49, 0x2e2e2e],
            Ink::MutedTint => [0xe3e2df, 0x1d2025, 0x1c1c1c],
            Ink::ValueTint => [0xd9f0e2, 0x1f4636, 0x004020],
            Ink::PurpleTint => [0xefdcfa, 0x472c5c, 0x4a0060],
            Ink::Mark => [0xb84a00, 0xffb347, 0xffff00],
            Ink::MarkTint => [0xffe6a3, 0x57410f, 0x4a4200],
            Ink::Selection => [0x00707f, 0x5fd7e8, 0x00ffff],
            Ink::SelectionTint => [0xc9eef2, 0x14444d, 0x004048],
            Ink::Blue => [0x1853c2, 0x8ab8ff, 0x8fc2ff],
            Ink::Green => [0x14692f, 0x7fd99a, 0x66ff8c],
            Ink::Purple => [0x8327b0, 0xdda6ff, 0xff9cff],
            Ink::Brown => [0x84470c, 0xf0c08a, 0xffc880],
            Ink::Error => [0xb3141f, 0xff9a9a, 0xff9494],
            Ink::ErrorTint => [0xfde0e0, 0x4d1f22, 0x400000],
            // Those that are like the marks of a sentence come last.
            Ink::Class(number) => [
                [0x9cc4ff, 0x1f4f9c, 0x00409c],
                [0x9fe0a0, 0x1c5c2c, 0x005a14],
                [0xd9bf9c, 0x66492b, 0x6b3a00],
                [0x8fe3e0, 0x0f5c5e, 0x005858],
                [0xf5e36b, 0x615510, 0x5c5000],
                [0xe3b0f5, 0x6b2f8a, 0x700090],
            ][usize::from(number % Ink::CLASSES)],
        };
        let [_, red, green, blue] = by_theme[self as usize].to_be_bytes();
        Colour([red, green, blue])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn luminance(Colour(channels): Colour) -> f64 {
        let [red, green, blue] = channels.map(|channel| match f64::from(channel) / 255.0 {
            dark if dark <= 0.04045 => dark / 12.92,
            light => ((light + 0.055) / 1.055).powf(2.4),
        });
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }

    #[test]
    fn text_has_the_contrast_that_wcag_asks_for() {
        use Ink::*;
        let tints = [
            PrimaryTint,
            SecondaryTint,
            MutedTint,
            ValueTint,
            PurpleTint,
            MarkTint,
            SelectionTint,
            ErrorTint,
        ];
        for theme in Theme::ALL {
            let coloured = [Text, Faint, Blue, Green, Purple, Brown, Error];
            let pairs = coloured
                .into_iter()
                .flat_map(|text| [Stage, Panel, Card, MarkTint].map(|back| (text, back)));
            for (text, back) in pairs
                .chain(tints.into_iter().flat_map(|tint| [(Text, tint), (Faint, tint)]))
                .chain((0..Ink::CLASSES).map(|class| (Text, Class(class))))
            {
                let [a, b] = [text, back].map(|ink| luminance(theme.colour(ink)) + 0.05);
                let least = if theme == Theme::HighContrast { 4.7 } else { 4.5 };
                assert!(a.max(b) / a.min(b) >= least, "{text:?} on {back:?} in {theme:?}");
            }
        }
    }
}
