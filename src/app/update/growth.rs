//! Sweeping the open program over sizes.

use super::App;
use crate::app::model::growth::Growth;
use crate::app::platform::job::Job;
use crate::sweep::{Sweep, Variation};

impl App {
    pub fn start_sweep(&mut self) {
        let Some(workspace) = &mut self.model.workspace else { return };
        let (basis, entry, growth) =
            (Growth::basis(workspace), workspace.entry_name(), &mut workspace.space.growth);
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
        let job = Job::spawn(&workspace.wake, move |monitor, send| {
            sweep.trials(monitor).try_for_each(|trial| trial.map(|trial| send(trial.point)))
        });
        (growth.progress, self.platform.sweep) = (Some(job.monitor.clone()), Some(job));
    }

    pub fn cancel_sweep(&mut self) {
        self.platform.sweep = None;
        if let Some(workspace) = &mut self.model.workspace {
            workspace.space.growth.progress = None;
        }
    }

    pub fn poll_sweep(&mut self, ctx: &egui::Context) {
        let (Some(job), Some(workspace)) = (&mut self.platform.sweep, &mut self.model.workspace)
        else {
            return;
        };
        let growth = &mut workspace.space.growth;
        while let Some(news) = job.poll(ctx) {
            match news {
                Ok(point) => growth.points.push(point),
                Err(reason) => growth.complaint = Some(reason),
            }
        }
        if job.has_ended() {
            self.cancel_sweep();
        }
    }
}
