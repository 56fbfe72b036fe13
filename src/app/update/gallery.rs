//! Making the pictures of the gallery, on a thread of their own.

use super::App;
use crate::app::platform::job::Job;
use crate::samples::{SAMPLES, Sample};
use crate::scene::Scene;
use crate::source::Source;
use crate::timeline::{Limits, Monitor};

/// A sample is pictured at its peak of space within so many steps.
const STEPS: u64 = 400;
const LIMITS: Limits = Limits { steps: STEPS, bytes: 64 << 20 };
/// In the units of a scene.
const ROOM: kurbo::Size = kurbo::Size::new(420.0, 290.0);

fn picture(sample: &Sample, monitor: &Monitor) -> Option<Scene> {
    let options = sample.language.file_flags(sample.text).flags.options();
    let loaded = sample.language.load(Source::new(sample.file, sample.text), &options);
    let mut replay = loaded.runner_of(None).ok()?.into_replay(LIMITS);
    let peak = replay.reach(STEPS, monitor).series.peak().step;
    let diagram = replay.frame(peak, None).picture.scene;
    Some(diagram.folding.map_or(diagram.whole, |folding| folding.fit(ROOM)))
}

impl App {
    pub fn poll_gallery(&mut self, ctx: &egui::Context) {
        if self.model.in_gallery && self.platform.gallery.is_none() {
            self.platform.gallery = Some(Job::spawn(&self.wake, |monitor, send| {
                // Row by row of the gallery, so that its first screen comes first.
                let row = |sample: &&Sample| {
                    SAMPLES
                        .iter()
                        .filter(|own| own.language == sample.language)
                        .position(|own| own.file == sample.file)
                };
                let mut samples: Vec<_> = SAMPLES.iter().collect();
                samples.sort_by_cached_key(row);
                for sample in samples.into_iter().take_while(|_| !monitor.is_cancelled()) {
                    if let Some(scene) = picture(sample, monitor) {
                        send((sample.file, scene));
                    }
                }
                Ok(())
            }));
        }
        while let Some(news) = self.platform.gallery.as_mut().and_then(|job| job.poll(ctx)) {
            // A sample whose picture fails still has its words.
            self.model.thumbnails.extend(news);
        }
    }
}
