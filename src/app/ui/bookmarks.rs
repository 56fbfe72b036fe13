//! The controls of a lesson: its menu, and the strip that shows a bookmark's note.

use egui::{Button, Ui};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::workspace::Workspace;
use crate::app::ui::keys;
use crate::app::ui::transport::fitted;
use crate::scene::{Ink, Prose, Theme};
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
            let note = shortened(&Prose(bookmark.note.replace('\n', " ")).plain(), 44);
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

/// Its height is the same on and off a bookmark, so that the stage keeps still.
pub fn note(
    ui: &mut Ui,
    workspace: &Workspace,
    room: (f32, f32),
    is_presenting: bool,
    theme: Theme,
) {
    let bookmarks = &workspace.document.bookmarks.0;
    let (words, inks) = match workspace.bookmark() {
        Some(index) => {
            let (bookmark, place) =
                (&bookmarks[index], format!("{} of {}", index + 1, bookmarks.len()));
            match workspace.doubt_about(bookmark) {
                Some(doubt) => (format!("⚠ {place}. {doubt} {}", bookmark.note), [Ink::Error; 2]),
                None => (format!("★ {place}. {}", bookmark.note), [Ink::Text, Ink::Blue]),
            }
        }
        None if is_presenting => (String::new(), [Ink::Faint; 2]),
        None => {
            let has_next = workspace.neighbouring_bookmark(Direction::Forward).is_some();
            let way = if has_next {
                "N goes to the next bookmark"
            } else {
                "Shift+N goes back to the last bookmark"
            };
            (format!("{way}, and M marks this step."), [Ink::Faint; 2])
        }
    };
    fitted(ui, &Prose(words), room, inks, theme);
}
