//! The keys that a code editor treats otherwise than a plain field does.

use egui::{Event, Key, Ui};

use crate::app::action::Edit;

fn command(event: &Event) -> Option<Edit> {
    let Event::Key { key, pressed: true, modifiers, .. } = event else { return None };
    match (key, modifiers.command, modifiers.shift) {
        (Key::Tab, false, false) => Some(Edit::Indent),
        (Key::Tab, false, true) => Some(Edit::Outdent),
        (Key::Enter, false, _) => Some(Edit::NewLine),
        (Key::Slash, true, _) => Some(Edit::ToggleComment),
        (Key::Z, true, false) => Some(Edit::Undo),
        (Key::Z, true, true) | (Key::Y, true, _) => Some(Edit::Redo),
        _ => None,
    }
}

fn is_typed(event: &Event) -> bool {
    matches!(
        event,
        Event::Key { .. }
            | Event::Text(_)
            | Event::Paste(_)
            | Event::Cut
            | Event::Copy
            | Event::Ime(_)
    )
}

/// Leaves to the text field what was typed before the first command. A command is carried out after
/// the frame, so whatever follows it waits for the next one, and the order of the keys is kept.
pub fn take_command(ui: &Ui) -> Option<Edit> {
    let id = ui.id().with("waiting keys");
    let mut waiting: Vec<Event> = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_default();
    let taken = ui.input_mut(|input| {
        waiting.extend(input.events.extract_if(.., |event| is_typed(event)));
        let first =
            waiting.iter().position(|event| command(event).is_some()).unwrap_or(waiting.len());
        input.events.extend(waiting.drain(..first));
        (first == 0 && !waiting.is_empty()).then(|| command(&waiting.remove(0)))?
    });
    if !waiting.is_empty() {
        ui.data_mut(|data| data.insert_temp(id, waiting));
        ui.ctx().request_repaint();
    }
    taken
}
