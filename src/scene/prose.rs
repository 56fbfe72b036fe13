//! A sentence as data: its words, the program's own words, and what each part refers to.

use super::{Ink, Mention, Reference, Tone};

const LONGEST_UNBROKEN: usize = 24;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prose {
    pub phrases: Vec<Phrase>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phrase {
    pub text: String,
    pub is_code: bool,
    pub mention: Option<Mention>,
}

/// A whole sentence with gaps, each filled by the variable or `name = value` of its name.
/// Words between backquotes, and gaps there, are code.
macro_rules! say {
    ($template:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::scene::Prose::filled(
            $template,
            &[$((stringify!($name), $crate::scene::say!(@gap $name $($value)?))),*],
        )
    };
    (@gap $name:ident $value:expr) => { $crate::scene::Prose::from($value) };
    (@gap $name:ident) => { $crate::scene::Prose::from($name.clone()) };
}
pub(crate) use say;

impl Phrase {
    /// In a sentence of this ink. Code that has no mark stands out by its colour.
    pub fn ink_within(&self, sentence: Ink) -> Ink {
        let is_bare_code = self.is_code && self.mention.is_none() && sentence == Ink::Text;
        if is_bare_code { Ink::Blue } else { sentence }
    }

    /// Whether it reads best on one line, as `x = 1` does.
    pub fn is_unbreakable(&self) -> bool {
        (self.is_code || self.mention.is_some())
            && self.text.chars().nth(LONGEST_UNBROKEN).is_none()
    }
}

/// Plain words, whatever characters they have.
impl From<String> for Prose {
    fn from(text: String) -> Self {
        let phrase = Phrase { text, is_code: false, mention: None };
        Self { phrases: Vec::from_iter(Some(phrase).filter(|phrase| !phrase.text.is_empty())) }
    }
}

impl From<&str> for Prose {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<u64> for Prose {
    fn from(number: u64) -> Self {
        number.to_string().into()
    }
}

impl Prose {
    /// Code stands between backquotes, as it does in diagnostics.
    pub fn new(written: impl AsRef<str>) -> Self {
        let (written, mut prose) = (written.as_ref(), Self::default());
        let (mut start, mut is_code, mut in_string, mut escaped) = (0, false, false, false);
        for (at, c) in written.char_indices() {
            match c {
                // A string that was cut short has no closing quote.
                '…' => in_string = false,
                '"' if is_code && !escaped => {
                    in_string = !in_string && written[at + 1..].contains(['"', '…'])
                }
                '`' if !in_string => {
                    prose.add(written[start..at].into(), is_code);
                    (start, is_code) = (at + 1, !is_code);
                }
                _ => {}
            }
            escaped = c == '\\' && !escaped;
        }
        prose.add(written[start..].into(), is_code);
        prose
    }

    pub fn code(text: impl Into<String>) -> Self {
        let mut prose = Self::default();
        prose.add(text.into().into(), true);
        prose
    }

    /// See [`say`].
    pub fn filled(template: &str, gaps: &[(&str, Self)]) -> Self {
        let mut prose = Self::default();
        for (index, mut rest) in template.split('`').enumerate() {
            let is_code = index % 2 == 1;
            while let Some((before, (name, after))) =
                rest.split_once('{').and_then(|(before, gap)| Some((before, gap.split_once('}')?)))
            {
                let filling = gaps.iter().find(|(own, _)| *own == name);
                debug_assert!(filling.is_some(), "nothing fills {name} in {template}");
                prose.add(before.into(), is_code);
                prose.add(filling.map(|(_, filling)| filling.clone()).unwrap_or_default(), is_code);
                rest = after;
            }
            prose.add(rest.into(), is_code);
        }
        prose
    }

    /// `a, b and c`.
    pub fn listed(items: Vec<Self>) -> Self {
        let (count, mut prose) = (items.len(), Self::default());
        for (index, item) in items.into_iter().enumerate() {
            let joint = if index == 0 {
                ""
            } else if index + 1 == count {
                " and "
            } else {
                ", "
            };
            prose.add(joint.into(), false);
            prose.add(item, false);
        }
        prose
    }

    fn add(&mut self, more: Self, as_code: bool) {
        for mut phrase in more.phrases {
            phrase.is_code |= as_code;
            match self.phrases.last_mut() {
                Some(last)
                    if (last.is_code, &last.mention) == (phrase.is_code, &phrase.mention) =>
                {
                    last.text += &phrase.text
                }
                _ => self.phrases.push(phrase),
            }
        }
    }

    /// With another sentence after it, if that has any words.
    pub fn then(mut self, next: Self) -> Self {
        if !self.is_empty() && !next.is_empty() {
            self.add(" ".into(), false);
        }
        self.add(next, false);
        self
    }

    /// Makes all of it a mention of this, if there is anything to refer to.
    pub fn about(mut self, reference: impl Into<Option<Reference>>) -> Self {
        let mention = reference.into().map(Mention::of);
        self.phrases.iter_mut().for_each(|phrase| phrase.mention.clone_from(&mention));
        self
    }

    pub fn in_tone(mut self, tone: Tone) -> Self {
        for mention in self.phrases.iter_mut().filter_map(|phrase| phrase.mention.as_mut()) {
            mention.tone = tone;
        }
        self
    }

    /// Leaves as plain words the mentions that fail this test.
    pub fn retain_mentions(&mut self, is_kept: impl Fn(&Reference) -> bool) {
        for phrase in &mut self.phrases {
            phrase.mention.take_if(|mention| !is_kept(&mention.reference));
        }
    }

    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.phrases.iter().filter_map(|phrase| phrase.mention.as_ref())
    }

    pub fn tone_of(&self, reference: &Reference) -> Option<Tone> {
        self.mentions().find(|mention| mention.reference == *reference).map(|mention| mention.tone)
    }

    pub fn is_empty(&self) -> bool {
        self.phrases.is_empty()
    }

    pub fn plain(&self) -> String {
        self.phrases.iter().map(|phrase| phrase.text.as_str()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Key;

    #[test]
    fn a_backquote_in_a_string_of_the_program_is_kept() {
        let prose = Prose::new("Find `s = \"a`b\"` in `f`.");
        assert_eq!(prose.plain(), "Find s = \"a`b\" in f.");
        assert_eq!(prose.phrases.iter().filter(|phrase| phrase.is_code).count(), 2);
    }

    #[test]
    fn a_gap_keeps_its_reference_and_is_never_read_as_a_template() {
        let (value, place) = ("\"{place}`\"", say!("record #2").about(Reference::Node(Key(2))));
        let prose = say!("Find `s = {value}` in {place}.", value, place);
        let parts: Vec<_> = prose
            .phrases
            .iter()
            .map(|own| (&own.text[..], own.is_code, own.mention.is_some()))
            .collect();
        assert_eq!(parts[1], ("s = \"{place}`\"", true, false));
        assert_eq!(parts[3], ("record #2", false, true));
    }
}
