//! The commands of the editor.

use crate::app::action::Edit;
use crate::app::model::editor::{Search, text};
use crate::app::model::workspace::Workspace;
use crate::timeline::Direction;

impl Workspace {
    pub fn edit(&mut self, command: Edit, ctx: &egui::Context) {
        let (editor, language, text) =
            (&mut self.editor, self.document.language, &mut self.document.text);
        let selection = editor.selection_in(text);
        let (sought, replacement) =
            editor.search.as_ref().map_or(("", ""), |own| (&own.sought, &own.replacement));
        let new_selection = match command {
            Edit::Indent => Some(text::indent(text, selection)),
            Edit::Outdent => Some(text::outdent(text, selection)),
            Edit::NewLine => Some(text::new_line(text, selection)),
            Edit::ToggleComment => {
                Some(text::toggle_comment(text, selection, language.profile().comment))
            }
            Edit::Undo => editor.history.undo(text),
            Edit::Redo => editor.history.redo(text),
            Edit::SelectAll => Some(0..text.len()),
            Edit::GoTo(offset) => Some(offset..offset),
            Edit::Copy | Edit::Cut => {
                ctx.copy_text(text[selection.clone()].to_owned());
                (command == Edit::Cut).then(|| text::insert(text, selection, ""))
            }
            Edit::Paste => {
                ctx.send_viewport_cmd(egui::ViewportCommand::RequestPaste);
                None
            }
            Edit::Find(direction) => text::find(text, &selection, sought, direction),
            Edit::Replace => {
                let is_on_a_match = !sought.is_empty() && text[selection.clone()] == *sought;
                let after = if is_on_a_match {
                    text::insert(text, selection, replacement)
                } else {
                    selection
                };
                text::find(text, &after, sought, Direction::Forward).or(Some(after))
            }
            Edit::ReplaceAll if sought.is_empty() => None,
            Edit::ReplaceAll => {
                *text = text.replace(sought, replacement);
                Some(selection.start..selection.start)
            }
            Edit::OpenSearch => {
                let search = editor.search.get_or_insert_with(Search::default);
                if let Some(selected) =
                    text.get(selection).filter(|own| !own.is_empty() && !own.contains('\n'))
                {
                    selected.clone_into(&mut search.sought);
                }
                return search.wants_focus = true;
            }
            Edit::CloseSearch => {
                editor.search = None;
                None
            }
        };
        if let Some(selection) = new_selection {
            editor.select(selection);
        }
        editor.wants_focus |= !matches!(command, Edit::Find(_) | Edit::Replace | Edit::ReplaceAll);
        match command {
            Edit::Undo | Edit::Redo => self.rerun_edited(),
            _ => self.follow_edit(),
        }
    }
}
