//! The code cells of a Jupyter notebook, as one OCaml text.

use serde::Deserialize;
use serde::de::{Error, IgnoredAny};

const HEADING: &str = "(* cell ";

#[derive(Deserialize)]
struct Notebook {
    cells: Option<Vec<Cell>>,
    /// Only a notebook of format 3 or older has these.
    worksheets: Option<IgnoredAny>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Debug, thiserror::Error)]
pub enum NotebookError {
    #[error("it is not a Jupyter notebook: {0}")]
    Malformed(#[from] serde_json::Error),
    #[error(
        "it is a notebook of format 3 or older: open and save it in Jupyter, which converts it"
    )]
    OldFormat,
    #[error("it is a notebook in {0}, and Lucido reads those in OCaml")]
    OtherLanguage(String),
}

#[derive(Deserialize)]
struct Cell {
    cell_type: String,
    source: Option<CellText>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum CellText {
    Whole(String),
    Lines(Vec<String>),
}

/// Each cell is headed by a comment with its number, and ends its last phrase.
pub fn code_cells(json: &str) -> Result<String, NotebookError> {
    let notebook: Notebook = serde_json::from_str(json)?;
    if notebook.worksheets.is_some() {
        return Err(NotebookError::OldFormat);
    }
    let cells = notebook.cells.ok_or_else(|| serde_json::Error::missing_field("cells"))?;
    let mut text = String::new();
    for (index, cell) in cells.into_iter().enumerate() {
        let code = match cell.source {
            Some(CellText::Whole(code)) => code,
            Some(CellText::Lines(lines)) => lines.concat(),
            None => continue,
        };
        let code = code.replace("\r\n", "\n");
        let code = code.trim_end();
        if cell.cell_type == "code" && !code.is_empty() {
            let terminator = if code.ends_with(";;") { "" } else { " ;;" };
            text += &format!("{HEADING}{} *)\n{code}{terminator}\n\n", index + 1);
        }
    }
    let language = ["/kernelspec/language", "/language_info/name"]
        .iter()
        .find_map(|path| notebook.metadata.pointer(path)?.as_str());
    // An editor may have given OCaml the wrong label, so the cells have the last word.
    let looks_like_ocaml =
        text.lines().any(|line| line.starts_with("let ") || line.starts_with("type "));
    match language.filter(|own| {
        !own.to_lowercase().contains("caml")
            && (!looks_like_ocaml || own.to_lowercase().contains("script"))
    }) {
        Some(other) => Err(NotebookError::OtherLanguage(super::shortened(other, 30))),
        None => Ok(text),
    }
}

/// Where the headings of cells are, in a text that was made of a notebook.
pub fn cell_starts(text: &str) -> impl Iterator<Item = usize> {
    let found = text.match_indices(HEADING).map(|(at, _)| at).filter(|_| text.starts_with(HEADING));
    found.filter(|&at| text[..at].ends_with(";;\n\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_code_cells_are_read_and_each_ends_a_phrase() {
        let json = r##"{"cells": [
            {"cell_type": "markdown", "source": ["# Title"]},
            {"cell_type": "code", "source": ["let x =\n", "  1"], "outputs": []},
            {"cell_type": "code", "source": "x;;"},
            {"cell_type": "code", "source": []}]}"##;
        let expected = "(* cell 2 *)\nlet x =\n  1 ;;\n\n(* cell 3 *)\nx;;\n\n";
        assert_eq!(code_cells(json).unwrap(), expected);
        assert_eq!(Vec::from_iter(cell_starts(expected)), [expected.find("(* cell 3").unwrap()]);
    }

    #[test]
    fn another_language_or_an_old_format_is_named() {
        let refusal = |json| code_cells(json).unwrap_err().to_string();
        let python = r#"{"cells": [{"cell_type": "code", "source": "print(1)"}], "metadata": {"kernelspec": {"language": "python"}}}"#;
        assert!(refusal(python).contains("a notebook in python"));
        assert!(refusal(r#"{"worksheets": [], "nbformat": 3}"#).contains("format 3"));
    }
}
