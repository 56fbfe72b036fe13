//! A second run beside the first. One of them leads each move, and the other follows.

mod view;

use std::sync::Arc;

use super::document::Document;
use super::job::Job;
use super::workspace::{Control, Workspace};
use crate::difference::{self, Kinship, Verdict};
use crate::language::{Extra, Scope};
use crate::launch::Start;
use crate::scene::Prose;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

pub struct Comparison {
    /// The left side is the app's own workspace.
    pub right: Workspace,
    /// Whether it has the left side's text, and follows that text's changes.
    is_twin: bool,
    leader: Side,
    /// The steps of the left and the right that go together.
    anchors: [u64; 2],
    /// Where the follower was last sent.
    sent: Option<u64>,
    search: Option<Job<Verdict>>,
    verdict: Option<Prose>,
    /// Of the runs that the search and the verdict are about.
    generations: [u64; 2],
}

impl Comparison {
    pub fn new(left: &Workspace, document: Document, start: Start) -> Self {
        let right = Workspace::new(document, start, left.limits, Arc::clone(&left.wake));
        Self {
            right,
            is_twin: false,
            leader: Side::Left,
            anchors: [0; 2],
            sent: None,
            search: None,
            verdict: None,
            generations: [0; 2],
        }
    }

    /// The same program again, under the other scope where it has one.
    pub fn twin(left: &Workspace) -> Self {
        let mut start = left.as_start();
        if left.document.language.profile().extra == Extra::Settings {
            let other = if start.options.frames.scope == Scope::Static {
                Scope::Dynamic
            } else {
                Scope::Static
            };
            start.options.frames = start.options.frames.with_scope(other);
        }
        let mut comparison =
            Self { is_twin: true, ..Self::new(left, left.document.clone(), start) };
        comparison.right.document.bookmarks.0.clear();
        comparison
    }

    pub fn side<'a>(&'a mut self, left: &'a mut Workspace, side: Side) -> &'a mut Workspace {
        if side == Side::Left { left } else { &mut self.right }
    }

    /// The side that has more steps to go, unless one is playing.
    fn longer(&self, left: &Workspace) -> Side {
        if left.is_playing() || self.right.is_playing() {
            return self.leader;
        }
        if self.right.length() + self.anchors[0] > left.length() + self.anchors[1] {
            Side::Right
        } else {
            Side::Left
        }
    }

    /// `from` is the side whose own control it is, unless it is a key or the transport's.
    pub fn control(&mut self, left: &mut Workspace, control: Control, from: Option<Side>) {
        if !control.is_motion() {
            let is_shared = matches!(
                control,
                Control::Speed(_)
                    | Control::Faster(_)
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

    pub fn find_difference(&mut self, left: &Workspace) {
        let sides = [left, &self.right];
        let kinship =
            Kinship::of(sides.map(|side| (side.loaded.language, side.loaded.source.text())));
        let runners = sides.map(|side| {
            (side.entry < side.loaded.entries.len()).then(|| side.loaded.runner(side.entry).ok())?
        });
        let [Some(one), Some(other)] = runners else {
            return self.verdict =
                Some(Prose("Both programs must run before they can be compared.".to_owned()));
        };
        let limits = left.limits;
        self.search = Some(Job::spawn(&left.wake, move |monitor, send| {
            send(difference::first(
                [one, other].map(|runner| runner.into_witness(limits)),
                kinship,
                monitor,
            ));
            Ok(())
        }));
    }

    pub fn cancel_search(&mut self) {
        self.search = None;
    }

    pub fn poll(&mut self, left: &mut Workspace, ctx: &egui::Context) {
        if self.is_twin && self.right.document.text != left.document.text {
            self.right.document.text.clone_from(&left.document.text);
            self.right.control(Control::Edited);
        }
        self.right.poll(ctx);
        let generations = [left.generation, self.right.generation];
        if std::mem::replace(&mut self.generations, generations) != generations {
            (self.search, self.verdict, self.anchors, self.sent) = (None, None, [0; 2], None);
        }
        if let Some(news) = self.search.as_mut().and_then(|search| search.poll(ctx)) {
            (self.search, self.verdict) = (
                None,
                Some(news.as_ref().map_or_else(|failure| Prose(failure.clone()), Verdict::words)),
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
