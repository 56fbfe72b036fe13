//! The controls of a lesson: its menu, and the note of a bookmark.

use egui::{Button, Ui};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::Workspace;
use crate::app::ui::keys;
use crate::scene::{Ink, Prose};
use crate::source::{grouped, shortened};
use crate::timeline::Direction;

pub fn menu(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    keys::lesson_bindings().into_iter().for_each(|binding| binding.menu_item(ui, actions));
    let (bookmarks, now, current) =
        (&workspace.document.bookmarks.0, workspace.fingerprint(), workspace.bookmark());
    if !bookmarks.is_empty() {
        ui.separator();
    }
    egui::ScrollArea::vertical().max_height(420.0).show(ui, |ui| {
        for (index, bookmark) in bookmarks.iter().enumerate() {
            let sign = if bookmark.doubt(now).is_some() { "⚠" } else { "★" };
            let note = shortened(&Prose::new(bookmark.note.replace('\n', " ")).plain(), 44);
            let button = Button::new(format!("{sign} {}. {note}", index + 1))
                .shortcut_text(format!("step {}", grouped(bookmark.at.step)));
            if ui
                .add(button.selected(current == Some(index)).wrap_mode(egui::TextWrapMode::Extend))
                .clicked()
            {
                actions.push(Action::Run(Control::ToBookmark(index)));
            }
        }
    });
}

/// That of the bookmark on show, with its ink.
pub fn note(workspace: &Workspace, is_presenting: bool) -> (Prose, Ink) {
    let bookmarks = &workspace.document.bookmarks.0;
    let (words, ink) = match workspace.bookmark() {
        Some(index) => {
            let (bookmark, place) =
                (&bookmarks[index], format!("{} of {}", index + 1, bookmarks.len()));
            match workspace.doubt_about(bookmark) {
                Some(doubt) => (format!("⚠ {place}. {doubt} {}", bookmark.note), Ink::Error),
                None => (format!("★ {place}. {}", bookmark.note), Ink::Text),
            }
        }
        None if is_presenting => (String::new(), Ink::Faint),
        None => {
            let has_next = workspace.neighbouring_bookmark(Direction::Forward).is_some();
            let way = if has_next {
                "N goes to the next bookmark"
            } else {
                "Shift+N goes back to the last bookmark"
            };
            (format!("{way}, and M marks this step."), Ink::Faint)
        }
    };
    (Prose::new(words), ink)
}
