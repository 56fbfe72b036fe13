//! The flags that choose what a program means, on the command line or in its own first comment.

use super::{Header, Language, Options, Search, Settings, assignment};
use crate::frames::flags::{SettingFlags, cause, parse};
use crate::source::{Diagnostic, Source, Span, TokenClass};

const MARKER: &str = "lucido:";
/// What a word processor makes of `--`.
const DASHES: [char; 4] = ['-', '–', '—', '−'];

#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
pub struct Flags {
    /// SKY: whether the first row of a table names its columns [default: auto]
    #[arg(long, value_enum)]
    header: Option<Header>,
    /// SKY: find every solution, not only the first
    #[arg(long)]
    all: bool,
    /// SKY: how to search [default: paper, or pruned for plain Datalog]
    #[arg(long, value_enum)]
    search: Option<Search>,
    /// SKY: keep the negative values that arithmetic computes
    #[arg(long)]
    signed: bool,
    /// Replace a top-level constant, or an IntML type
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Block: the input, with spaces or commas between its values
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    read: Option<String>,
    #[command(flatten)]
    pub settings: SettingFlags,
}

impl Flags {
    /// Changes what these name, and leaves the rest.
    pub fn apply_to(&self, options: &mut Options) {
        options.frames = self.settings.over(&options.frames);
        options.header = self.header.unwrap_or(options.header);
        options.finds_all |= self.all;
        options.search = self.search.or(options.search);
        options.is_signed |= self.signed;
        if let Some(input) = &self.read {
            options.input.clone_from(input);
        }
        for (name, value) in &self.set {
            options.set(name, value.clone());
        }
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        self.apply_to(&mut options);
        options
    }

    /// Undoes [`Self::apply_to`], for a comment that has been edited.
    pub fn withdraw_from(&self, options: &mut Options) {
        if !self.settings.is_empty() {
            options.frames = Settings::default();
        }
        if self.header.is_some() {
            options.header = Header::default();
        }
        options.search = options.search.filter(|_| self.search.is_none());
        options.is_signed &= !self.signed;
        if self.read.is_some() {
            options.input.clear();
        }
        options.constants.retain(|constant| !self.set.contains(constant));
    }

    /// As [`Self::apply_to`], but a setting that has no meaning beside these gives way.
    /// Gives the flags of those that did.
    pub fn prevail_over(&self, options: &mut Options, language: Language) -> Vec<String> {
        let has_meaning = |base: &Settings| language.conflict(&self.settings.over(base)).is_none();
        let mut dropped = Vec::new();
        if !has_meaning(&options.frames) {
            let written = std::mem::take(&mut options.frames).flags();
            for flag in written.split("--").skip(1).map(|flag| format!("--{}", flag.trim())) {
                let more = parse::<SettingFlags>(&flag).unwrap_or_default().over(&options.frames);
                if has_meaning(&more) {
                    options.frames = more;
                } else {
                    dropped.push(flag);
                }
            }
        }
        self.apply_to(options);
        dropped
    }
}

/// What a program's `lucido:` comments say. Whatever cannot be followed is left out, with a warning.
#[derive(Default)]
pub struct FileFlags {
    pub flags: Flags,
    /// Of the first of them.
    pub span: Span,
    pub warnings: Vec<Diagnostic>,
}

/// What follows the marker on each line of a comment that starts with it.
fn marked_lines(text: &str, comment: Span) -> impl Iterator<Item = Span> {
    let mut offset = comment.range().start;
    text[comment.range()].split_inclusive('\n').filter_map(move |line| {
        let start = offset;
        offset += line.len();
        let words = line.trim_start_matches(|c: char| c.is_whitespace() || "(*/%#!".contains(c));
        let (marker, rest) = words.split_at_checked(MARKER.len())?;
        let rest = rest.trim_start();
        // "Lucido: a first example" is a title.
        let is_marked =
            marker == MARKER || (marker.eq_ignore_ascii_case(MARKER) && rest.starts_with(DASHES));
        let flags = rest.trim_end().trim_end_matches([')', '/']).trim_end_matches('*').trim_end();
        let first = start + line.len() - rest.len();
        (is_marked && !flags.is_empty()).then(|| Span::new(first, first + flags.len()))
    })
}

/// Each flag of a line with its values, and its place.
fn split_flags(text: &str, line: Span) -> Vec<(String, Span)> {
    let (mut flags, mut offset) = (Vec::<(String, Span)>::new(), line.range().start);
    for piece in text[line.range()].split_inclusive(char::is_whitespace) {
        let word = piece.trim_end();
        let span = Span::new(offset, offset + word.len());
        offset += piece.len();
        match (word.trim_start_matches(DASHES), flags.last_mut()) {
            ("", _) => {}
            (name, _) if name != word => flags.push((format!("--{name}"), span)),
            (value, Some((flag, place))) => {
                (*flag, *place) = (format!("{flag} {value}"), place.to(span));
            }
            (value, None) => flags.push((value.to_owned(), span)),
        }
    }
    flags
}

impl Language {
    pub fn file_flags(self, text: &str) -> FileFlags {
        let mut found = FileFlags::default();
        let mut windows = text.as_bytes().windows(MARKER.len());
        if !windows.any(|word| word.eq_ignore_ascii_case(MARKER.as_bytes())) {
            return found;
        }
        let (mut accepted, mut code_has_begun, mut after_comments) = (String::new(), false, 0);
        for (comment, _) in
            self.highlight(text).into_iter().filter(|(_, class)| *class == TokenClass::Comment)
        {
            code_has_begun |= !text[after_comments..comment.range().start].trim().is_empty();
            after_comments = comment.range().end;
            for line in marked_lines(text, comment) {
                if code_has_begun {
                    let message = "these flags are ignored: they count only before the first code";
                    found.warnings.push(Diagnostic::warning(line, message));
                    continue;
                }
                if found.span.len() == 0 {
                    found.span = line;
                }
                for (flag, span) in split_flags(text, line) {
                    match self.objection(&flag, text) {
                        None => accepted += &format!(" {flag}"),
                        Some(reason) => found.warnings.push(Diagnostic::warning(
                            span,
                            format!("`{flag}` is ignored: {reason}"),
                        )),
                    }
                }
            }
        }
        found.flags = parse(&accepted).unwrap_or_default();
        if let Some(reason) = self.conflict(&found.flags.options().frames) {
            let message = format!("these settings are ignored: {reason}");
            found.warnings.push(Diagnostic::warning(found.span, message));
            found.flags.settings = SettingFlags::default();
        }
        found
    }

    /// Why this program cannot take this flag from its own comment.
    fn objection(self, flag: &str, text: &str) -> Option<String> {
        let options = match parse::<Flags>(flag) {
            Ok(flags) => flags.options(),
            Err(error) if error.kind() == clap::error::ErrorKind::UnknownArgument => {
                return Some(format!(
                    "a program can choose only its meaning, as `{}` does, never files or limits",
                    self.profile().example_flag
                ));
            }
            Err(error) => return Some(cause(&error)),
        };
        let names_a_part = !options.constants.is_empty() || !options.frames.memo.is_empty();
        self.foreign_flags(&options).or_else(|| {
            let source = names_a_part.then(|| Source::new("", text))?;
            (self.profile().read)(&source.into(), &options).misuse
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(language: Language, text: &str, expected: &str, warnings: &[&str]) {
        let found = language.file_flags(text);
        assert_eq!(found.flags, parse(expected).unwrap());
        assert_eq!(found.warnings.len(), warnings.len(), "{:?}", found.warnings);
        for (warning, words) in found.warnings.iter().zip(warnings) {
            assert!(warning.message.contains(words), "{}", warning.message);
        }
    }

    #[test]
    fn every_language_has_them_in_its_own_comments() {
        check(Language::Fun, "\n(* lucido: --scope dynamic *)\n1", "--scope dynamic", &[]);
        check(Language::Fun, "(* Title\n * lucido: --lift\n *) 1", "--lift", &[]);
        check(Language::Block, "// a\n/*Lucido: —pass=name*/ write(1);", "--pass name", &[]);
        check(Language::IntMl, "(* lucido: --set n=4 *) type n = 8;", "--set n=4", &[]);
        check(Language::Sky, "% lucido: --all --signed\n[generate] p.", "--all --signed", &[]);
        check(Language::Block, "// Lucido: a first example\nwrite(1);", "", &[]);
        check(Language::Fun, "\"(* lucido: --lift *)\"", "", &[]);
    }

    #[test]
    fn what_cannot_be_followed_is_left_out_with_a_warning() {
        let block = |flags: &str, expected, words| {
            check(Language::Block, &format!("// lucido: {flags}\nwrite(1);"), expected, &[words]);
        };
        block("--max-steps 5 --lift", "--lift", "never files or limits");
        block("--input a.csv", "", "never files or limits");
        block("pass reference", "", "`pass reference` is ignored");
        block("--pass referense --lift", "--lift", "invalid value 'referense'");
        block("--all", "", "Block has no");
        block("--memo f", "", "no such function");
        block("--set n=1", "", "no such top-level constant");
        block("--env table", "", "needs dynamic scope");
        check(Language::Block, "write(1);\n// lucido: --lift", "", &["before the first code"]);
    }

    #[test]
    fn the_command_line_wins_flag_by_flag() {
        let merged = |file: &str, given: &str| {
            let mut options = parse::<Flags>(file).unwrap().options();
            let given = parse::<Flags>(given).unwrap();
            let dropped = given.prevail_over(&mut options, Language::Block);
            (options.frames.flags(), dropped.concat())
        };
        assert_eq!(merged("--pass name --lift", "--pass value"), ("--lift".into(), String::new()));
        assert_eq!(merged("--scope dynamic", "--env table").0, "--scope dynamic --env table");
        assert_eq!(
            merged("--scope dynamic --pass reference --env table", "--scope static"),
            ("--pass reference".into(), "--env table".into())
        );
    }
}
