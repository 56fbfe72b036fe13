//! The form that asks what to export.

use egui::{ComboBox, Grid, TextEdit, Ui, WidgetType};

use crate::app::model::export_form::{ExportForm, Extent};
use crate::app::ui::style::named;
use crate::export::{Aspect, Format, Steps};

impl ExportForm {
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
                    if !self.format.holds_many_steps() {
                        self.format = Format::Pdf;
                    }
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
                    let is_possible = format.holds_many_steps() || self.extent == Extent::ThisStep;
                    let name = format.extension().to_uppercase();
                    let button = ui.add_enabled_ui(is_possible, |ui| {
                        ui.radio_value(&mut self.format, format, name)
                    });
                    if button.inner.clicked() && format == Format::Html {
                        self.make_steppable();
                    }
                }
            });
        });
        let fault = self.range.parse::<Steps>().err().filter(|_| self.extent == Extent::Range);
        if let Some(fault) = &fault {
            ui.colored_label(ui.visuals().error_fg_color, format!("✖ {fault}"));
        }
        fault.is_none()
    }
}
