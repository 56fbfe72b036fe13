//! The row of controls along the top.

use egui::{Button, ComboBox, TextEdit, Ui, WidgetType};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::Model;
use crate::app::model::dialog::{Intent, Purpose};
use crate::app::model::workspace::Workspace;
use crate::app::ui::style::{is_entered, named};
use crate::app::ui::{bookmarks, keys, settings};
use crate::language::{Entry, Extra, Header, Language, Listing};
use crate::scene::Theme;
use crate::source::shortened;

pub fn show(ui: &mut Ui, model: &mut Model, actions: &mut Actions) {
    ui.horizontal_wrapped(|ui| {
        if ui
            .button("Open")
            .on_hover_text("Open a program, a course project or a notebook")
            .clicked()
        {
            actions.push(Action::Pick(Purpose::Open));
        }
        if ui.add(Button::new("Samples").selected(model.in_gallery)).clicked() {
            actions.push(if model.in_gallery { Action::CloseGallery } else { Action::OpenGallery });
        }
        ui.menu_button("File ▾", |ui| file_menu(ui, model, actions));
        ui.menu_button("View ▾", |ui| view_menu(ui, model, actions));
        match (&mut model.workspace, model.in_gallery) {
            (Some(workspace), false) => {
                let is_comparing = model.comparison.is_some();
                if !is_comparing {
                    ui.add_space(10.0);
                    choices(ui, workspace, false, actions);
                }
                ui.add_space(10.0);
                tools(ui, workspace, is_comparing, actions);
            }
            (Some(workspace), true) => {
                ui.add_space(14.0);
                if ui
                    .button(format!("Back to {}", shortened(workspace.document.name(), 40)))
                    .clicked()
                {
                    actions.push(Action::CloseGallery);
                }
            }
            (None, _) => {}
        }
    });
}

/// What decides which run is on show.
pub fn choices(ui: &mut Ui, workspace: &mut Workspace, is_comparing: bool, actions: &mut Actions) {
    entries(ui, workspace, actions);
    let extra = workspace.document.language.profile().extra;
    match extra {
        Extra::Settings => settings::show(ui, workspace, actions),
        Extra::Facts => facts(ui, workspace, actions),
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
    if !is_comparing
        && workspace.loaded.has_lowering()
        && ui.checkbox(&mut workspace.lowered.is_some(), "Lowered").clicked()
    {
        actions.push(Action::Run(Control::ToggleLowered));
    }
}

fn tools(ui: &mut Ui, workspace: &Workspace, is_comparing: bool, actions: &mut Actions) {
    let mut button = |ui: &mut Ui, button: Button, hint: &str, action| {
        actions.extend(ui.add(button).on_hover_text(hint).clicked().then_some(action));
    };
    if is_comparing {
        button(
            ui,
            Button::new("Stop comparing"),
            "Back to the left run alone",
            Action::StopComparing,
        );
    } else {
        let space = Button::new("Space").selected(workspace.space.is_open);
        button(
            ui,
            space,
            "The space over time, who holds it, and how it grows (S)",
            Action::Run(Control::ToggleSpace),
        );
    }
    ui.menu_button("Compare ▾", |ui| {
        let starts = |binding: &keys::Binding| {
            matches!(binding.action, Action::StartComparing | Action::Pick(_))
        };
        keys::comparison_bindings()
            .into_iter()
            .filter(starts)
            .for_each(|binding| binding.menu_item(ui, actions));
    });
    ui.menu_button("Lesson ▾", |ui| bookmarks::menu(ui, workspace, actions));
    for (label, hint, action) in [
        ("Export", "As SVG, PNG, PDF or DOT", Action::AskWhatToExport),
        ("Present", "Full screen, in large type (F5)", Action::TogglePresentation),
    ] {
        actions.extend(ui.button(label).on_hover_text(hint).clicked().then_some(action));
    }
}

fn file_menu(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    for language in Language::ALL {
        if ui.button(format!("New {} program", language.profile().name)).clicked() {
            actions.push(Action::Leave(Intent::New(language)));
        }
    }
    ui.separator();
    for binding in keys::file_bindings() {
        ui.add_enabled_ui(!binding.needs_program() || model.workspace.is_some(), |ui| {
            binding.menu_item(ui, actions)
        });
    }
    if !model.preferences.recent.is_empty() {
        ui.separator();
        ui.weak("Recent");
        recent_files(ui, &model.preferences.recent, actions);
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

fn view_menu(ui: &mut Ui, model: &Model, actions: &mut Actions) {
    for theme in Theme::ALL {
        if ui.radio(model.preferences.theme == theme, theme.name()).clicked() {
            actions.push(Action::Theme(theme));
        }
    }
    ui.separator();
    ui.weak(format!("Zoom {:.0}%", model.preferences.zoom * 100.0));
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
    ui.menu_button(format!("Fact files ({}) ▾", workspace.options.facts.len()), |ui| {
        if ui
            .button("Add a file of facts…")
            .on_hover_text("SKY facts, or a CSV or TSV table. It can also be dropped here.")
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
