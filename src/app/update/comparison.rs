//! Moving two runs together, and finding where they part.

use super::App;
use crate::app::action::Control;
use crate::app::model::comparison::{Comparison, Side};
use crate::app::model::workspace::Workspace;
use crate::app::platform::job::Job;
use crate::difference::{self, Kinship, Verdict};
use crate::language::Settings;
use crate::scene::Prose;

impl App {
    /// Makes the comparison that of the bookmark on show. A lesson that has none leaves it alone.
    pub fn follow_bookmark(&mut self) {
        let Some(left) = &self.model.workspace else { return };
        let bookmarks = &left.document.bookmarks.0;
        if let Some(at) = left.visiting.map(|index| &bookmarks[index].at)
            && bookmarks.iter().any(|mark| mark.at.compare.is_some())
        {
            self.model.comparison =
                at.compare.as_ref().map(|stored| Comparison::restored(left, at.step, stored));
        }
    }

    pub fn compare_under(&mut self, settings: Settings) {
        self.choose_panel(None);
        let Some(left) = &self.model.workspace else { return };
        let mut start = left.as_start();
        start.options.frames = settings;
        let twin = Comparison::twin_at(left, start);
        self.model.comparison =
            Some(Comparison { generations: [left.generation, twin.right.generation], ..twin });
        self.find_difference();
    }

    pub fn find_difference(&mut self) {
        if let (Some(comparison), Some(left)) = (&mut self.model.comparison, &self.model.workspace)
        {
            self.platform.difference = comparison.find_difference(left);
        }
    }

    pub fn cancel_difference_search(&mut self) {
        self.platform.difference = None;
        if let Some(comparison) = &mut self.model.comparison {
            comparison.search = None;
        }
    }
}

impl Comparison {
    /// `from` is the side whose own control it is, unless it is a key or the transport's.
    pub fn control(&mut self, left: &mut Workspace, control: Control, from: Option<Side>) {
        if !control.is_motion() {
            let is_shared = matches!(
                control,
                Control::Speed(_)
                    | Control::Faster
                    | Control::Slower
                    | Control::ToggleGrain
                    | Control::ToggleFit
                    | Control::Stop
                    | Control::GoOn
            );
            if is_shared && from.is_none() {
                self.right.control(control);
            }
            return self.side(left, from.unwrap_or(Side::Left)).control(control);
        }
        if from.is_none() && matches!(control, Control::To(_)) {
            self.anchors = [0; 2];
        }
        let is_plain = matches!(control, Control::To(_) | Control::Step(_) | Control::TogglePlay);
        let leader = from.unwrap_or(if is_plain { self.longer(left) } else { Side::Left });
        (self.leader, self.sent) = (leader, None);
        self.side(left, leader).control(control);
    }

    fn find_difference(&mut self, left: &Workspace) -> Option<Job<Verdict>> {
        let sides = [left, &self.right];
        let kinship =
            Kinship::of(sides.map(|side| (side.loaded.language, side.loaded.source.text())));
        let runners = sides.map(|side| {
            (side.entry < side.loaded.entries.len()).then(|| side.loaded.runner(side.entry).ok())?
        });
        let [Some(one), Some(other)] = runners else {
            self.verdict = Some(Prose::new("Both programs must run before they can be compared."));
            return None;
        };
        let limits = left.limits;
        let job = Job::spawn(&left.wake, move |monitor, send| {
            send(difference::first(
                [one, other].map(|runner| runner.into_witness(limits)),
                kinship,
                monitor,
            ));
            Ok(())
        });
        self.search = Some(job.monitor.clone());
        Some(job)
    }

    pub fn poll(
        &mut self,
        left: &mut Workspace,
        job: &mut Option<Job<Verdict>>,
        ctx: &egui::Context,
    ) {
        if self.is_twin && self.right.document.text != left.document.text {
            self.right.document.text.clone_from(&left.document.text);
            self.right.control(Control::Edited);
        }
        self.right.poll(ctx);
        left.camera.couple(&mut self.right.camera, &mut self.magnification);
        let generations = [left.generation, self.right.generation];
        if std::mem::replace(&mut self.generations, generations) != generations {
            (self.search, self.verdict, self.anchors, self.sent) = (None, None, [0; 2], None);
        }
        job.take_if(|_| self.search.is_none());
        if let Some(news) = job.as_mut().and_then(|job| job.poll(ctx)) {
            (self.search, self.verdict) = (
                None,
                Some(
                    news.as_ref()
                        .map_or_else(|failure| Prose::new(failure.clone()), Verdict::words),
                ),
            );
            if let Ok(Verdict::Differ { steps, .. }) = news {
                (self.anchors, self.leader, self.sent) = (steps, Side::Left, None);
                left.control(Control::To(steps[0]));
            }
        }
        let (lead, follow) = if self.leader == Side::Left { (0, 1) } else { (1, 0) };
        let sides = [left, &mut self.right];
        let has_landed = sides[lead]
            .run
            .as_ref()
            .is_some_and(|run| !run.player.busy() || sides[lead].is_playing());
        let wanted = (sides[lead].step() + self.anchors[follow]).saturating_sub(self.anchors[lead]);
        if has_landed && self.sent.replace(wanted) != Some(wanted) {
            sides[follow].control(Control::To(wanted));
        }
    }
}
