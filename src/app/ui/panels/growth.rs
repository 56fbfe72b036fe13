//! The controls and plots of a sweep.

use egui::{ComboBox, RichText, TextEdit, Ui, WidgetType};

use crate::app::action::{Action, Actions};
use crate::app::model::dialog::Purpose;
use crate::app::model::growth::Growth;
use crate::app::model::workspace::Workspace;
use crate::app::ui::style::{colour, named};
use crate::app::ui::{chart, style};
use crate::scene::{Ink, Prose, Theme};
use crate::source::{counted, grouped};
use crate::sweep::{self, Fate, Point};

pub fn controls(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let is_outdated =
        workspace.space.growth.basis.as_ref().is_some_and(|then| *then != Growth::basis(workspace));
    let (growth, text) = (&mut workspace.space.growth, workspace.loaded.source.text());
    growth.suggestions.take_if(|(_, found_in)| found_in != text && !workspace.editor.has_focus);
    let (suggestions, _) = growth.suggestions.get_or_insert_with(|| {
        (sweep::suggestions(&workspace.loaded, &workspace.options), text.to_owned())
    });
    if suggestions.iter().all(|(name, _)| *name != growth.name) {
        (growth.name, growth.sizes) = suggestions.first().cloned().unwrap_or_default();
    }
    if suggestions.is_empty() {
        ui.weak(
            "To vary a size, give it a name at the top of the program, and a number as its value.",
        );
        return;
    }
    let label = ui.label("Vary");
    let list = ComboBox::from_id_salt("constant").width(0.0).selected_text(&growth.name).show_ui(
        ui,
        |ui| {
            for (name, sizes) in suggestions.iter() {
                if ui.selectable_label(*name == growth.name, name).clicked() {
                    (growth.name, growth.sizes) = (name.clone(), sizes.clone());
                }
            }
        },
    );
    list.response.labelled_by(label.id);
    ui.label("over");
    let field = ui.add(TextEdit::singleline(&mut growth.sizes).desired_width(170.0));
    let is_entered = style::is_entered(
        &named(field, WidgetType::TextEdit, "Sizes").on_hover_text("Such as 1..20 or 4,8,16"),
    );
    if let Some((progress, swept)) = growth.progress.as_ref().zip(growth.swept.as_ref()) {
        actions.extend(ui.button("Cancel").clicked().then_some(Action::CancelSweep));
        let (done, all) = (growth.points.len(), swept.sizes.len());
        let words =
            format!("size {} of {all}, step {}", all.min(done + 1), grouped(progress.step()));
        ui.add(
            egui::ProgressBar::new(done as f32 / all as f32)
                .desired_width(90.0)
                .desired_height(10.0)
                .fill(colour(theme, Ink::Blue)),
        );
        ui.weak(words);
        return;
    }
    actions.extend((ui.button("Sweep").clicked() || is_entered).then_some(Action::StartSweep));
    if !growth.points.is_empty() && ui.button("Export the plots…").clicked() {
        actions.push(Action::Pick(Purpose::ExportGrowth));
    }
    if let Some(complaint) = &growth.complaint {
        let ink = colour(theme, Ink::Error);
        ui.label(style::prose(&Prose::new(format!("✖ {complaint}")), 14.0, ink, ink));
    } else if is_outdated {
        ui.label(
            RichText::new("⚠ The program or its settings have changed since.")
                .color(colour(theme, Ink::Brown)),
        );
    }
}

pub fn plots(ui: &mut Ui, workspace: &Workspace, theme: Theme, actions: &mut Actions) {
    let growth = &workspace.space.growth;
    let Some(charts) = growth.charts() else {
        ui.centered_and_justified(|ui| {
            ui.weak(
                "A sweep runs the program at each size, and plots its peak space and its steps.",
            )
        });
        return;
    };
    let nearest = |place: f64| {
        let distance = |point: &Point| (point.size as f64 - place).abs();
        growth.points.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    ui.columns(2, |columns| {
        for (index, (ui, plot)) in columns.iter_mut().zip(&charts).enumerate() {
            let hint = |place| {
                let point = nearest(place)?;
                let fate = match point.fate {
                    Fate::Done => "",
                    Fate::Limit => ", stopped at a limit",
                    Fate::Error => ", then an error",
                };
                let peak = counted(point.total, point.scale.map_or("unit", |scale| scale.unit));
                Some(format!(
                    "{} = {}: {peak}, {}{fate}\nClick to run this size.",
                    plot.across,
                    point.size,
                    counted(point.steps, "step")
                ))
            };
            let bounds = plot.bounds();
            let whole = (bounds.x0, bounds.x1);
            let answer =
                ui.push_id(index, |ui| chart::show(ui, plot, None, whole, theme, hint)).inner;
            if let Some(point) = answer.clicked.and_then(nearest) {
                actions.push(Action::SetConstant(plot.across.clone(), point.size));
            }
        }
    });
}
