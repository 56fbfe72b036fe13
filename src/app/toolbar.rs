//! The row of controls along the top.

use egui::{Button, ComboBox, Ui};

use super::action::{Action, Actions, Intent};
use super::dialogs::Dialog;
use super::files::Purpose;
use super::workspace::{Control, Workspace};
use super::{App, keys, settings};
use crate::language::{Entry, Extra, Header, Language, Listing};
use crate::scene::Theme;
use crate::source::shortened;

pub fn show(ui: &mut Ui, app: &App, actions: &mut Actions) {
    ui.horizontal_wrapped(|ui| {
        if ui
            .button("Open")
            .on_hover_text("Open a program, a course project or a notebook")
            .clicked()
        {
            actions.push(Action::Pick(Purpose::Open));
        }
        if ui.add(Button::new("Samples").selected(app.in_gallery)).clicked() {
            actions.push(Action::Gallery(!app.in_gallery));
        }
        ui.menu_button("File ▾", |ui| file_menu(ui, app, actions));
        ui.menu_button("View ▾", |ui| view_menu(ui, app, actions));
        if ui.button("Keys").on_hover_text("List the keys (F1)").clicked() {
            actions.push(Action::Dialog(Some(Dialog::Keys)));
        }
        match (&app.workspace, app.in_gallery) {
            (Some(workspace), false) => {
                entries(ui, workspace, actions);
                match workspace.document.language.profile().extra {
                    Extra::Settings => settings::show(ui, workspace, actions),
                    Extra::Facts => facts(ui, workspace, actions),
                    Extra::Prompt => {}
                }
                if workspace.loaded.has_lowering()
                    && ui.checkbox(&mut workspace.lowered.is_some(), "Lowered").clicked()
                {
                    actions.push(Action::Run(Control::ToggleLowered));
                }
                if ui.button("Present").on_hover_text("Full screen, in large type (F5)").clicked() {
                    actions.push(Action::Present);
                }
            }
            (Some(workspace), true) => {
                ui.add_space(14.0);
                if ui
                    .button(format!("Back to {}", shortened(workspace.document.name(), 40)))
                    .clicked()
                {
                    actions.push(Action::Gallery(false));
                }
            }
            (None, _) => {}
        }
    });
}

fn file_menu(ui: &mut Ui, app: &App, actions: &mut Actions) {
    for language in Language::ALL {
        if ui.button(format!("New {} program", language.profile().name)).clicked() {
            actions.push(Action::Leave(Intent::New(language)));
        }
    }
    ui.separator();
    for binding in keys::file_bindings() {
        let saves =
            matches!(binding.action, Action::Save { .. } | Action::Pick(Purpose::SaveAs { .. }));
        ui.add_enabled_ui(!saves || app.workspace.is_some(), |ui| binding.menu_item(ui, actions));
    }
    if !app.preferences.recent.is_empty() {
        ui.separator();
        ui.weak("Recent");
        recent_files(ui, &app.preferences.recent, actions);
    }
}

pub fn recent_files(ui: &mut Ui, recent: &[std::path::PathBuf], actions: &mut Actions) {
    for path in recent {
        let name = shortened(&path.file_name().unwrap_or_default().to_string_lossy(), 40);
        if ui.button(name).on_hover_text(path.to_string_lossy()).clicked() {
            actions.push(Action::Leave(Intent::File(path.clone())));
        }
    }
}

fn view_menu(ui: &mut Ui, app: &App, actions: &mut Actions) {
    for theme in Theme::ALL {
        if ui.radio(app.preferences.theme == theme, theme.name()).clicked() {
            actions.push(Action::Theme(theme));
        }
    }
    ui.separator();
    ui.weak(format!("Zoom {:.0}%", app.preferences.zoom * 100.0));
    keys::view_bindings().into_iter().for_each(|binding| binding.menu_item(ui, actions));
}

fn entry_text(entry: &Entry, workspace: &Workspace, most: usize) -> String {
    let written = workspace
        .loaded
        .source
        .slice(entry.span.unwrap_or_default())
        .split_whitespace()
        .take(most)
        .collect::<Vec<_>>()
        .join(" ");
    let remark = match &entry.refusal {
        Some(refusal) if refusal.is_error() => "  (error)",
        Some(_) => "  (unsupported)",
        None => "",
    };
    let place =
        if entry.span.is_some() { format!("line {}", entry.line) } else { "prompt".to_owned() };
    format!("{place}: {}{remark}", shortened(entry.name.as_ref().unwrap_or(&written), most))
}

fn entries(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let entries = &workspace.loaded.entries;
    let listed =
        || entries.iter().enumerate().filter(|(_, entry)| entry.listing != Listing::Unlisted);
    if listed().count() < 2 {
        return;
    }
    ui.add_space(14.0);
    let label = ui.label("Entry");
    let chosen = entries
        .get(workspace.entry)
        .map(|entry| entry_text(entry, workspace, 16))
        .unwrap_or_default();
    let list =
        ComboBox::from_id_salt("entry").selected_text(chosen).height(480.0).show_ui(ui, |ui| {
            for (index, entry) in listed() {
                if ui
                    .selectable_label(index == workspace.entry, entry_text(entry, workspace, 48))
                    .clicked()
                {
                    actions.push(Action::Run(Control::Entry(index)));
                }
            }
        });
    list.response.labelled_by(label.id);
}

fn facts(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    ui.add_space(14.0);
    ui.menu_button(format!("Fact files ({}) ▾", workspace.options.facts.len()), |ui| {
        if ui
            .button("Add a file of facts…")
            .on_hover_text("SKY facts, or a CSV or TSV table. It can also be dropped here.")
            .clicked()
        {
            actions.push(Action::Pick(Purpose::AddFacts));
        }
        for (index, source) in workspace.options.facts.iter().enumerate() {
            if ui.button(format!("Remove {}", source.name())).clicked() {
                actions.push(Action::RemoveFacts(index));
            }
        }
        ui.separator();
        ui.weak("The first row of a table is");
        for (header, label) in [
            (Header::Auto, "whatever it looks like"),
            (Header::Yes, "a header"),
            (Header::No, "a fact"),
        ] {
            if ui.radio(workspace.options.header == header, label).clicked() {
                actions.push(Action::Header(header));
            }
        }
    });
}
