//! Exporting from the window: the form that asks what, and the job that writes it.

use std::path::PathBuf;

use egui::{ComboBox, Grid, TextEdit, Ui, WidgetType};

use super::App;
use super::job::Job;
use super::style::named;
use super::workspace::Workspace;
use crate::export::{Aspect, Excerpt, Format, Request, Steps};
use crate::source::{Diagnostic, counted, write_file};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Extent {
    ThisStep,
    Range,
    Bookmarks,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Form {
    pub format: Format,
    aspect: Aspect,
    offered: Vec<Aspect>,
    extent: Extent,
    range: String,
    has_bookmarks: bool,
}

impl Form {
    pub fn new(workspace: &Workspace) -> Self {
        Self {
            format: Format::Svg,
            aspect: Aspect::Stage,
            offered: workspace.frame().map(|frame| Aspect::all(&frame.picture)).unwrap_or_default(),
            extent: Extent::ThisStep,
            range: format!("0..{}", workspace.length()),
            has_bookmarks: !workspace.document.bookmarks.0.is_empty(),
        }
    }

    /// Tells whether it is filled in rightly.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        Grid::new("export").spacing([14.0, 10.0]).show(ui, |ui| {
            ui.weak("Steps");
            ui.horizontal(|ui| {
                let before = self.extent;
                ui.radio_value(&mut self.extent, Extent::ThisStep, "this step");
                ui.add_enabled_ui(self.has_bookmarks, |ui| {
                    ui.radio_value(&mut self.extent, Extent::Bookmarks, "the bookmarks")
                });
                ui.radio_value(&mut self.extent, Extent::Range, "a range");
                let field = TextEdit::singleline(&mut self.range)
                    .min_size(egui::vec2(110.0, 0.0))
                    .desired_width(110.0);
                let field = ui
                    .add_enabled_ui(self.extent == Extent::Range, |ui| {
                        ui.add_sized([110.0, 22.0], field)
                    })
                    .inner;
                named(field, WidgetType::TextEdit, "Range");
                if before == Extent::ThisStep && self.extent != before {
                    self.format = Format::Pdf;
                    if self.aspect == Aspect::Stage {
                        self.aspect = Aspect::Slide;
                    }
                }
            });
            ui.end_row();
            let label = ui.weak("View");
            let list = ComboBox::from_id_salt("view")
                .height(400.0)
                .selected_text(self.aspect.name())
                .show_ui(ui, |ui| {
                    self.offered.iter().for_each(|aspect| {
                        _ = ui.selectable_value(&mut self.aspect, aspect.clone(), aspect.name())
                    });
                });
            list.response.labelled_by(label.id);
            ui.end_row();
            ui.weak("Format");
            ui.horizontal(|ui| {
                for format in Format::ALL {
                    let is_possible = format == Format::Pdf || self.extent == Extent::ThisStep;
                    ui.add_enabled_ui(is_possible, |ui| {
                        ui.radio_value(&mut self.format, format, format.extension().to_uppercase())
                    });
                }
            });
        });
        let fault = self.range.parse::<Steps>().err().filter(|_| self.extent == Extent::Range);
        fault
            .inspect(|fault| {
                _ = ui.colored_label(ui.visuals().error_fg_color, format!("✖ {fault}"))
            })
            .is_none()
    }

    fn request(&self, workspace: &Workspace) -> Result<Request, String> {
        let (loaded, reason) = (&workspace.loaded, |diagnostic: Diagnostic| diagnostic.message);
        let excerpt = |steps| {
            let runner = loaded.runner_of(workspace.entry_name().as_deref()).map_err(reason)?;
            Ok::<_, String>(vec![Excerpt::new(runner, workspace.folds.clone(), steps)])
        };
        let excerpts = match self.extent {
            Extent::ThisStep => excerpt(Steps(workspace.step()..=workspace.step()))?,
            Extent::Range => excerpt(self.range.parse()?)?,
            Extent::Bookmarks => {
                let excerpt = |bookmark| {
                    Excerpt::of_bookmark(bookmark, loaded, &workspace.options).map_err(reason)
                };
                workspace.document.bookmarks.0.iter().map(excerpt).collect::<Result<_, _>>()?
            }
        };
        // The run may have been let go on past its first budget.
        let mut limits = workspace.limits;
        limits.steps = limits.steps.max(workspace.length());
        Ok(Request::new(loaded, excerpts, self.aspect.clone(), limits))
    }
}

impl App {
    /// With no form, it exports the plots of the sweep.
    pub(super) fn export(&mut self, form: Option<&Form>, path: PathBuf) {
        let Some(workspace) = &self.workspace else { return };
        let request = form.map(|form| form.request(workspace));
        let charts = form.is_none().then(|| workspace.space.growth.charts()).flatten();
        let (format, theme) =
            (Format::named_by(&path).unwrap_or(Format::Svg), self.preferences.theme);
        (self.dialog, self.notice) = (None, None);
        self.exporting = Some(Job::spawn(&self.wake, move |monitor, send| {
            let made = match request.transpose()? {
                Some(request) => request
                    .carry_out(format, theme, monitor)
                    .map(|exported| (exported.bytes, exported.pages, exported.warnings)),
                None => format
                    .charts(&charts.ok_or("there is no sweep")?, theme)
                    .map(|bytes| (bytes, 1, Vec::new())),
            };
            let (bytes, pages, warnings) = made.map_err(|error| error.to_string())?;
            write_file(&path, &bytes).map_err(|error| format!("{}: {error}", path.display()))?;
            let remarks: String = warnings.iter().map(|warning| format!(" ⚠ {warning}")).collect();
            send(format!("Exported {} to {}.{remarks}", counted(pages, "page"), path.display()));
            Ok(())
        }));
    }

    pub(super) fn poll_export(&mut self, ctx: &egui::Context) {
        if let Some(news) = self.exporting.as_mut().and_then(|job| job.poll(ctx)) {
            (self.exporting, self.notice) =
                (None, Some(news.unwrap_or_else(|reason| format!("Cannot export: {reason}."))));
        }
    }
}
