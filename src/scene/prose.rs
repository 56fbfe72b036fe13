//! A sentence in which the program's own words stand out.

const LONGEST_UNBROKEN: usize = 20;

/// Code stands between backquotes, as it does in diagnostics.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prose(pub String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run<'a> {
    pub text: &'a str,
    pub is_code: bool,
}

impl Run<'_> {
    /// Whether it reads best on one line, as `x = 1` does.
    pub fn is_unbreakable(&self) -> bool {
        self.is_code && self.text.chars().nth(LONGEST_UNBROKEN).is_none()
    }
}

impl Prose {
    pub fn runs(&self) -> Vec<Run<'_>> {
        let mut runs = Vec::new();
        let (mut start, mut is_code, mut in_string, mut escaped) = (0, false, false, false);
        for (at, c) in self.0.char_indices() {
            match c {
                // A string that was cut short has no closing quote.
                '…' => in_string = false,
                '"' if is_code && !escaped => {
                    in_string = !in_string && self.0[at + 1..].contains(['"', '…'])
                }
                '`' if !in_string => {
                    runs.push(Run { text: &self.0[start..at], is_code });
                    (start, is_code) = (at + 1, !is_code);
                }
                _ => {}
            }
            escaped = c == '\\' && !escaped;
        }
        runs.push(Run { text: &self.0[start..], is_code });
        runs.retain(|run| !run.text.is_empty());
        runs
    }

    pub fn plain(&self) -> String {
        self.runs().into_iter().map(|run| run.text).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backquote_in_a_string_of_the_program_is_kept() {
        let prose = Prose("Find `s = \"a`b\"` in `f`.".to_owned());
        assert_eq!(prose.plain(), "Find s = \"a`b\" in f.");
        assert_eq!(prose.runs().iter().filter(|run| run.is_code).count(), 2);
    }
}
