//! The toolbar: which run is on show, under which settings.

use crate::language::Search;
use egui::{Align, ComboBox, Layout, TextEdit, Ui, WidgetType};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::Model;
use crate::app::model::dialog::Purpose;
use crate::app::model::workspace::Workspace;
use crate::app::ui::settings;
use crate::app::ui::style::{is_entered, named};
use crate::language::{Entry, Extra, Header, Listing};
use crate::source::shortened;

/// A narrower toolbar leaves its last buttons to the menus.
const ROOM_FOR_TOOLS: f32 = 900.0;

pub fn show(ui: &mut Ui, model: &mut Model, actions: &mut Actions) {
    let (is_comparing, has_room) =
        (model.comparison.is_some(), ui.available_width() >= ROOM_FOR_TOOLS);
    let Some(workspace) = &mut model.workspace else { return };
    let mut button = |ui: &mut Ui, label: &str, hint: &str, action| {
        actions.extend(ui.button(label).on_hover_text(hint).clicked().then_some(action));
    };
    if model.in_gallery {
        let back = format!("Back to {}", shortened(workspace.document.name(), 40));
        return button(ui, &back, "The program is still open", Action::CloseGallery);
    }
    let mut own = Actions::new();
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if has_room {
            button(ui, "Present", "Full screen, in large type (F5)", Action::TogglePresentation);
            button(ui, "Export", "As SVG, PNG, PDF or DOT", Action::AskWhatToExport);
            match is_comparing {
                true => button(
                    ui,
                    "Stop comparing",
                    "Back to the left run alone",
                    Action::StopComparing,
                ),
                false => button(ui, "Compare", "This run beside another", Action::StartComparing),
            }
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            if has_room {
                button(ui, "Samples", "The start page", Action::OpenGallery);
                ui.separator();
            }
            if !is_comparing {
                choices(ui, workspace, false, &mut own);
            }
        });
    });
    actions.extend(own);
}

/// What decides which run is on show.
pub fn choices(ui: &mut Ui, workspace: &mut Workspace, is_comparing: bool, actions: &mut Actions) {
    reading(ui, workspace, actions);
    entries(ui, workspace, actions);
    let extra = workspace.document.language.profile().extra;
    match extra {
        Extra::Settings => settings::show(ui, workspace, actions),
        Extra::Facts => {
            search(ui, workspace, actions);
            facts(ui, workspace, actions);
        }
        Extra::Prompt => {}
    }
    if is_comparing || !workspace.options.constants.is_empty() {
        // A value that is cut short reads as another number.
        let font = egui::TextStyle::Body.resolve(ui.style());
        let typed = ui.painter().layout_no_wrap(
            workspace.typed_constants.clone(),
            font,
            Default::default(),
        );
        let field = TextEdit::singleline(&mut workspace.typed_constants)
            .hint_text("set n=8")
            .desired_width((typed.size().x + 16.0).clamp(72.0, 260.0))
            .margin(5);
        let field = named(ui.add(field), WidgetType::TextEdit, "Constants")
            .on_hover_text("New values for constants, then Enter");
        actions.extend(is_entered(&field).then_some(Action::Run(Control::SetConstants)));
    }
}

/// For a file that is both Fun and OCaml, or may be either.
fn reading(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let own = workspace.document.language;
    let Some(other) = own.other_reading(workspace.document.name().as_ref()) else { return };
    let button = ui
        .button(format!("as {}", own.profile().name))
        .on_hover_text(format!("Click to read it as {}", other.profile().name));
    actions.extend(button.clicked().then_some(Action::ReadAs(other)));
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
        None if entry.by.is_some() => "  (by OCaml)",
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
    named(list.response, WidgetType::ComboBox, "Entry").on_hover_text("The entry that is run");
}

fn search(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let Some(search) = workspace.loaded.search() else { return };
    let hint = "Checks after each choice, and never tries a value that is sure to fail";
    if ui.checkbox(&mut (search == Search::Pruned), "Prune").on_hover_text(hint).clicked() {
        actions.push(Action::Search(search.other()));
    }
}

fn facts(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    ui.menu_button(format!("Fact files ({}) ▾", workspace.options.facts.len()), |ui| {
        if ui
            .button("Add a file of facts…")
            .on_hover_text("SKY facts, or a CSV or TSV table.")
            .clicked()
        {
            actions.push(Action::Pick(Purpose::AddFacts(None)));
        }
        for (index, source) in workspace.options.facts.iter().enumerate() {
            if ui.button(format!("Remove {}", source.name())).clicked() {
                actions.push(Action::RemoveFacts(index));
            }
        }
        ui.separator();
        let mut is_signed = workspace.options.is_signed;
        if ui.checkbox(&mut is_signed, "Keep computed negative values (--signed)").clicked() {
            actions.push(Action::ToggleSigned);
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
