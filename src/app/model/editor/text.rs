//! What a code editor does to a text. Each change gives the new selection, in bytes.

use std::ops::Range;

use crate::source::{Span, TokenClass};
use crate::timeline::Direction;

const INDENT: &str = "  ";

fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |end| end + 1)
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The whole lines that a selection touches. One that ends at a line's start leaves that line out.
fn lines_of(text: &str, selection: &Range<usize>) -> Range<usize> {
    let last = selection.end - usize::from(text[selection.clone()].ends_with('\n'));
    line_start(text, selection.start)..text[last..].find('\n').map_or(text.len(), |end| last + end)
}

fn change_lines(
    text: &mut String,
    selection: Range<usize>,
    change: impl Fn(&str) -> String,
) -> Range<usize> {
    let lines = lines_of(text, &selection);
    let changed = text[lines.clone()].split('\n').map(change).collect::<Vec<_>>().join("\n");
    text.replace_range(lines.clone(), &changed);
    let end = lines.start + changed.len();
    let caret = text.floor_char_boundary(
        end.saturating_sub(lines.end.saturating_sub(selection.end)).max(lines.start),
    );
    if selection.is_empty() { caret..caret } else { lines.start..end }
}

pub fn insert(text: &mut String, selection: Range<usize>, new: &str) -> Range<usize> {
    text.replace_range(selection.clone(), new);
    selection.start + new.len()..selection.start + new.len()
}

pub fn indent(text: &mut String, selection: Range<usize>) -> Range<usize> {
    match selection.is_empty() {
        true => insert(text, selection, INDENT),
        false => change_lines(text, selection, |line| {
            if line.is_empty() { String::new() } else { format!("{INDENT}{line}") }
        }),
    }
}

pub fn outdent(text: &mut String, selection: Range<usize>) -> Range<usize> {
    change_lines(text, selection, |line| {
        [INDENT, "\t", " "]
            .into_iter()
            .find_map(|one| line.strip_prefix(one))
            .unwrap_or(line)
            .to_owned()
    })
}

pub fn new_line(text: &mut String, selection: Range<usize>) -> Range<usize> {
    let kept =
        format!("\n{}", indentation(&text[line_start(text, selection.start)..selection.start]));
    insert(text, selection, &kept)
}

/// Takes the comment off if every line has one, and otherwise puts one on each.
pub fn toggle_comment(
    text: &mut String,
    selection: Range<usize>,
    [open, close]: [&str; 2],
) -> Range<usize> {
    let inside = |line: &str| {
        let code = line.trim().strip_prefix(open.trim())?.strip_suffix(close.trim())?;
        Some(code.strip_prefix(' ').unwrap_or(code).trim_end().to_owned())
    };
    let written: Vec<_> =
        text[lines_of(text, &selection)].lines().filter(|line| !line.trim().is_empty()).collect();
    let are_comments = written.iter().all(|line| inside(line).is_some());
    let margin = written.iter().map(|line| indentation(line).len()).min().unwrap_or(0);
    change_lines(text, selection, |line| match inside(line) {
        _ if line.trim().is_empty() => line.to_owned(),
        Some(code) if are_comments => format!("{}{code}", indentation(line)),
        _ => format!("{}{open}{}{close}", &line[..margin], &line[margin..]),
    })
}

pub fn matches<'a>(
    text: &'a str,
    sought: &'a str,
) -> impl DoubleEndedIterator<Item = Range<usize>> + Clone {
    let all = text.match_indices(sought).filter(|_| !sought.is_empty());
    all.map(|(start, found)| start..start + found.len()).collect::<Vec<_>>().into_iter()
}

/// The nearest match beyond the selection, going round the end of the text.
pub fn find(
    text: &str,
    selection: &Range<usize>,
    sought: &str,
    direction: Direction,
) -> Option<Range<usize>> {
    let mut all = matches(text, sought);
    match direction {
        Direction::Forward => all.clone().find(|found| found.start >= selection.end).or(all.next()),
        Direction::Backward => {
            all.clone().rfind(|found| found.end <= selection.start).or(all.next_back())
        }
    }
}

/// The offsets of the bracket beside the caret and of its partner. Those in comments and strings
/// do not count.
pub fn matching_brackets(
    text: &str,
    caret: usize,
    tokens: &[(Span, TokenClass)],
) -> Option<[usize; 2]> {
    let is_code = |offset: usize| {
        let token = tokens.get(tokens.partition_point(|(span, _)| span.range().end <= offset));
        !token.is_some_and(|(span, class)| {
            span.contains(offset) && matches!(class, TokenClass::Comment | TokenClass::Text)
        })
    };
    let (mut open, mut after) = (Vec::new(), None);
    for (offset, bracket) in
        text.match_indices(['(', '[', '{', ')', ']', '}']).filter(|&(offset, _)| is_code(offset))
    {
        let Some(kind) = ")]}".find(bracket) else {
            open.push(offset);
            continue;
        };
        let pair = open
            .pop()
            .filter(|&start| text.as_bytes()[start] == b"([{"[kind])
            .map(|start| [start, offset]);
        if pair.is_some_and(|pair| pair.map(|own| own + 1).contains(&caret)) {
            return pair;
        }
        after = after.or(pair.filter(|pair| pair.contains(&caret)));
    }
    after
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Language;

    /// `|` stands at each end of the selection, or once at the caret.
    #[track_caller]
    fn check(
        before: &str,
        change: impl Fn(&mut String, Range<usize>) -> Range<usize>,
        after: &str,
    ) {
        let start = before.find('|').unwrap();
        let mut text = before.replace('|', "");
        let selection =
            change(&mut text, start..before.rfind('|').unwrap().saturating_sub(1).max(start));
        text.insert(selection.end, '|');
        if !selection.is_empty() {
            text.insert(selection.start, '|');
        }
        assert_eq!(text, after);
    }

    #[test]
    fn lines_are_indented_and_a_new_one_keeps_the_indent() {
        check("a|b", indent, "a  |b");
        check("x\na|b\n\nc\n|d", indent, "x\n|  ab\n\n  c|\nd");
        check("   a|è", outdent, " a|è");
        check("|  a", outdent, "|a");
        check("  a| b", new_line, "  a\n  | b");
    }

    #[test]
    fn a_comment_goes_on_and_off() {
        let ml = |text: &mut String, selection| toggle_comment(text, selection, ["(* ", " *)"]);
        check("| a\n   b|", ml, "| (* a *)\n (*   b *)|");
        check("| (* a *)\n (*   b *)|", ml, "| a\n   b|");
        check(
            "|% a\nb|",
            |text, selection| toggle_comment(text, selection, ["% ", ""]),
            "|% % a\n% b|",
        );
    }

    #[test]
    fn a_search_goes_round_and_brackets_in_strings_do_not_count() {
        assert_eq!(find("ab ab", &(3..5), "ab", Direction::Forward), Some(0..2));
        assert_eq!(find("ab ab", &(0..2), "ab", Direction::Backward), Some(3..5));
        let text = "f(\")\", [1])";
        let pair = |caret| matching_brackets(text, caret, &Language::Block.highlight(text));
        assert_eq!([pair(1), pair(10), pair(4)], [Some([1, 10]), Some([7, 9]), None]);
    }
}
