//! Exporting from the window.

use std::path::PathBuf;

use super::App;
use crate::app::model::export_form::ExportForm;
use crate::app::platform::job::Job;
use crate::export::Format;
use crate::source::{counted, write_file};

impl App {
    /// With no form, it exports the plots of the sweep.
    pub fn export(&mut self, form: Option<&ExportForm>, path: PathBuf) {
        let Some(workspace) = &self.model.workspace else { return };
        let charts = form.is_none().then(|| workspace.space.growth.charts()).flatten();
        let (format, theme) =
            (Format::named_by(&path).unwrap_or(Format::Svg), self.model.preferences.theme);
        let request = form.map(|form| form.request(workspace, self.model.other_run(), format));
        (self.model.dialog, self.model.notice) = (None, None);
        let job = Job::spawn(&self.wake, move |monitor, send| {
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
            let pages = counted(pages, format.unit());
            send(format!("Exported {pages} to {}.{remarks}", path.display()));
            Ok(())
        });
        (self.model.exporting, self.platform.export) = (Some(job.monitor.clone()), Some(job));
    }

    pub fn poll_export(&mut self, ctx: &egui::Context) {
        if let Some(news) = self.platform.export.as_mut().and_then(|job| job.poll(ctx)) {
            self.platform.export = None;
            (self.model.exporting, self.model.notice) =
                (None, Some(news.unwrap_or_else(|reason| format!("Cannot export: {reason}."))));
        }
    }
}
