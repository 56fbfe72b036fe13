//! The code cells of a Jupyter notebook, as one OCaml text.

use serde::Deserialize;

#[derive(Deserialize)]
struct Notebook {
    cells: Vec<Cell>,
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
pub fn code_cells(json: &str) -> Result<String, serde_json::Error> {
    let notebook: Notebook = serde_json::from_str(json)?;
    let mut text = String::new();
    for (index, cell) in notebook.cells.into_iter().enumerate() {
        let code = match cell.source {
            Some(CellText::Whole(code)) => code,
            Some(CellText::Lines(lines)) => lines.concat(),
            None => continue,
        };
        let code = code.replace("\r\n", "\n");
        let code = code.trim_end();
        if cell.cell_type == "code" && !code.is_empty() {
            let terminator = if code.ends_with(";;") { "" } else { " ;;" };
            text += &format!("(* cell {} *)\n{code}{terminator}\n\n", index + 1);
        }
    }
    Ok(text)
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
    }
}
