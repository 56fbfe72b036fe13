//! What a user can choose about a program from outside it.

use std::sync::Arc;

use super::{Access, Extra, Header, Language, Lifetime, Mode, Order, Search, Settings, spelled};
use crate::source::Source;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub frames: Settings,
    /// Names of top-level constants, and the text of their new values.
    pub constants: Vec<(String, String)>,
    /// What a program of Block reads.
    pub input: String,
    /// A term to run in place of the file's entries, and a message to send to it.
    pub prompt: Option<String>,
    pub message: Option<String>,
    /// Files of facts or of OCaml, how to read their first rows, and whether to go on after a solution.
    pub facts: Vec<Arc<Source>>,
    pub header: Header,
    pub finds_all: bool,
    /// Whether SKY keeps the negative values that it computes.
    pub is_signed: bool,
    /// `None` is the paper's for SKY, and the pruned one for plain Datalog.
    pub search: Option<Search>,
}

impl Options {
    /// Its constants as they are typed.
    pub fn written_constants(&self) -> String {
        let each = self.constants.iter().map(|(name, value)| format!("{name}={value}"));
        each.collect::<Vec<_>>().join(", ")
    }

    /// What tells one run of a program from another, in words.
    pub fn summary(&self, language: Language) -> String {
        let settings = &self.frames;
        let has_settings = language.profile().extra == Extra::Settings;
        let parts = [
            (language == Language::OCaml).then(|| {
                if settings.no_tail_calls { "no tail calls" } else { "tail calls" }.to_owned()
            }),
            (has_settings && language != Language::OCaml)
                .then(|| format!("{} scope", spelled(&settings.scope))),
            settings.binding.map(|binding| format!("{} binding", spelled(&binding))),
            (language == Language::Block || settings.pass != Mode::Value)
                .then(|| format!("by {}", spelled(&settings.pass))),
            (settings.order == Order::RightToLeft).then(|| "right to left".to_owned()),
            (settings.access == Access::Display).then(|| "display".to_owned()),
            (settings.access == Access::Indexed).then(|| "indexed names".to_owned()),
            (settings.access == Access::Table).then(|| "central table".to_owned()),
            (settings.lifetime == Lifetime::Pop).then(|| "plain stack".to_owned()),
            (settings.tail_calls && language != Language::OCaml).then(|| "tail calls".to_owned()),
            (!settings.memo.is_empty()).then(|| format!("memo {}", settings.memo.join(" "))),
            settings.lift.then(|| "lifted".to_owned()),
            self.search.map(|search| search.name().to_owned()),
            self.is_signed.then(|| "signed".to_owned()),
            (!self.constants.is_empty()).then(|| self.written_constants()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }

    pub fn set(&mut self, constant: &str, value: String) {
        self.constants.retain(|(name, _)| name != constant);
        self.constants.push((constant.to_owned(), value));
    }
}

/// A constant's name and new value, from `NAME=VALUE`.
pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as n=10")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}
