//! A sweep in the window.

use egui::{ComboBox, RichText, TextEdit, Ui, WidgetType};

use crate::app::action::{Action, Actions};
use crate::app::chart;
use crate::app::files::Purpose;
use crate::app::job::Job;
use crate::app::style::{self, colour, named};
use crate::app::workspace::Workspace;
use crate::lesson::Spot;
use crate::scene::{Chart, Ink, Prose, Theme};
use crate::source::{counted, grouped};
use crate::sweep::{self, Fate, Point, Sweep, Variation};

#[derive(Default)]
pub struct Growth {
    /// Constants with sizes to try, and the text that they were found in.
    suggestions: Option<(Vec<(String, String)>, String)>,
    name: String,
    sizes: String,
    /// What the points are of.
    swept: Option<Variation>,
    points: Vec<Point>,
    job: Option<Job<Point>>,
    /// The run on show when the sweep began, apart from its constants.
    basis: Option<(String, Spot)>,
    complaint: Option<String>,
}

fn basis(workspace: &Workspace) -> (String, Spot) {
    let spot = Spot::of(&workspace.options, workspace.entry_name());
    (workspace.document.text.clone(), Spot { set: Vec::new(), ..spot })
}

impl Growth {
    pub fn poll(&mut self, ctx: &egui::Context) {
        while let Some(news) = self.job.as_mut().and_then(|job| job.poll(ctx)) {
            match news {
                Ok(point) => self.points.push(point),
                Err(reason) => self.complaint = Some(reason),
            }
        }
        self.job.take_if(|job| job.has_ended());
    }

    pub fn charts(&self) -> Option<[Chart; 2]> {
        self.swept
            .as_ref()
            .filter(|_| !self.points.is_empty())
            .map(|swept| sweep::charts(&swept.name, &self.points))
    }

    pub fn cancel(&mut self) {
        self.job = None;
    }

    pub fn start(workspace: &mut Workspace) {
        let (basis, entry, growth) =
            (basis(workspace), workspace.entry_name(), &mut workspace.space.growth);
        let variation = match Variation::new(&growth.name, &growth.sizes) {
            Ok(variation) => variation,
            Err(reason) => return growth.complaint = Some(reason),
        };
        let sweep = Sweep {
            language: workspace.loaded.language,
            source: (*workspace.loaded.source).clone(),
            options: workspace.options.clone(),
            entry,
            variation: variation.clone(),
            limits: workspace.limits,
        };
        (growth.swept, growth.basis, growth.points, growth.complaint) =
            (Some(variation), Some(basis), Vec::new(), None);
        growth.job = Some(Job::spawn(&workspace.wake, move |monitor, send| {
            sweep.trials(monitor).try_for_each(|trial| trial.map(|trial| send(trial.point)))
        }));
    }
}

pub fn controls(ui: &mut Ui, workspace: &mut Workspace, theme: Theme, actions: &mut Actions) {
    let is_outdated =
        workspace.space.growth.basis.as_ref().is_some_and(|then| *then != basis(workspace));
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
    if let Some((job, swept)) = growth.job.as_ref().zip(growth.swept.as_ref()) {
        actions.extend(ui.button("Cancel").clicked().then_some(Action::Sweep(false)));
        let (done, all) = (growth.points.len(), swept.sizes.len());
        let words =
            format!("size {} of {all}, step {}", all.min(done + 1), grouped(job.monitor.step()));
        ui.add(
            egui::ProgressBar::new(done as f32 / all as f32)
                .desired_width(90.0)
                .desired_height(10.0)
                .fill(colour(theme, Ink::Blue)),
        );
        ui.weak(words);
        return;
    }
    actions.extend((ui.button("Sweep").clicked() || is_entered).then_some(Action::Sweep(true)));
    if !growth.points.is_empty() && ui.button("Export the plots…").clicked() {
        actions.push(Action::Pick(Purpose::ExportGrowth));
    }
    if let Some(complaint) = &growth.complaint {
        let ink = colour(theme, Ink::Error);
        ui.label(style::prose(&Prose(format!("✖ {complaint}")), 14.0, ink, ink));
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
                let peak = counted(point.peak, point.scale.map_or("unit", |scale| scale.unit));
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
