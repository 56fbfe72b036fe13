//! The manual against the product: its commands and programs are run, and its links followed.

use std::path::{Path, PathBuf};

use super::*;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = std::fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    docs.chain(["README.md".into()])
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

/// Each fenced block, with the name of its language.
fn blocks() -> Vec<(String, String)> {
    let of_page = |(_, text): (_, String)| {
        let fenced =
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
        fenced.map(|(tag, body)| (tag.to_owned(), body.to_owned())).collect::<Vec<_>>()
    };
    pages().into_iter().flat_map(of_page).collect()
}

#[test]
fn every_command_that_is_shown_works() {
    let (folder, root, mut count) =
        (tempfile::tempdir().unwrap(), std::env::current_dir().unwrap(), 0);
    for (_, body) in blocks().into_iter().filter(|(tag, _)| tag == "sh") {
        for line in body.lines().filter_map(|line| line.strip_prefix("lucido ")) {
            let pieces = line.split(['#', '>']).next().unwrap().split('"').enumerate();
            let words = pieces.flat_map(|(index, piece)| {
                if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() }
            });
            let arguments =
                words.map(
                    |word| if word.starts_with("samples/") { root.join(word) } else { word.into() },
                );
            let answer = Answer::of(lucido("").args(arguments).current_dir(&folder));
            assert!(answer.status == 0 && !answer.out.is_empty(), "{line}: {}", answer.err);
            count += 1;
        }
    }
    assert!(count > 10);
}

#[test]
fn every_program_that_is_shown_runs_without_a_remark() {
    let extensions = [
        ("ocaml", "ml"),
        ("c", "blk"),
        ("pascal", "pas"),
        ("intml", "intml"),
        ("prolog", "sky"),
        ("toml", "lucido"),
    ];
    for (tag, extension) in extensions {
        let programs: Vec<_> = blocks().into_iter().filter(|(own, _)| own == tag).collect();
        assert!(!programs.is_empty(), "{tag}");
        for (_, program) in programs {
            let answer =
                with_file(&format!("a.{extension}"), &program, &format!("run a.{extension}"));
            let remarks =
                answer.err.lines().filter(|line| !line.starts_with("note: this is read as"));
            assert_eq!((answer.status, remarks.count()), (0, 0), "{program}: {}", answer.err);
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| {
        heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-")
            .replace(['`', ',', '?'], "")
    };
    for (page, text) in pages() {
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.parent().unwrap_or(Path::new("")).join(file)
            };
            let has_heading = || {
                std::fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == fragment)
            };
            assert!(
                target.exists() && (fragment.is_empty() || has_heading()),
                "{link} in {}",
                page.display()
            );
        }
    }
}
