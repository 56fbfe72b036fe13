//! The worker thread that owns a run, and the handle through which the window drives it.

use std::any::Any;
use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::time::{Duration, Instant};

use super::history::History;
use super::motion::{Landing, Search};
use super::{Fold, Frame, Inspection, Limits, Motion, Progress, Subject, Survey};

/// The steps between two looks at the mailbox are so many as take about this long.
const SLICE_TIME: Duration = Duration::from_millis(2);
const SLICES: RangeInclusive<u64> = 256..=1 << 20;
/// What is run before the first picture, to learn the early peak.
const FIRST_STEPS: u64 = 50_000;
const FIRST_TIME: Duration = Duration::from_millis(15);
const CHECKPOINT_BUDGET: u64 = 224 << 20;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Called on the worker whenever there is news to collect.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

enum Command {
    Go(Motion),
    Stop,
    GoOn,
    Toggle(u64),
    Arrange(Vec<Fold>),
    Inspect(Option<Inspection>),
    Survey(RangeInclusive<u64>),
}

enum News<P> {
    Frame(Frame<P>),
    Fullest(P),
    Progress(Progress),
    Survey(Survey),
    /// One command has been carried out, or overtaken.
    Done,
    Failed(String),
}

/// Dropping the player ends its worker.
pub struct Player<P> {
    commands: Sender<Command>,
    news: Receiver<News<P>>,
    /// Old frames go back to be freed by the thread that made them, which costs the window nothing.
    spent: Sender<Frame<P>>,
    unanswered: usize,
    pub frame: Option<Frame<P>>,
    /// A picture by which a camera can choose its scale: at the early peak, or after a toggle.
    pub fullest: Option<P>,
    pub progress: Progress,
    /// The last one that was finished.
    pub survey: Option<Survey>,
    /// The message of a panic in the worker.
    pub failure: Option<String>,
}

impl<P: Send + 'static> Player<P> {
    /// Starts the run. There is a frame once the first motion has landed.
    pub fn spawn<S: Subject<Picture = P>>(subject: S, limits: Limits, wake: Wake) -> Self {
        let (commands, mailbox) = channel();
        let (sender, news) = channel();
        let (spent, returned) = channel();
        let outbox = Outbox { sender, wake, returned };
        let started = std::thread::Builder::new().name("timeline".into()).spawn(move || {
            let work = || Worker::new(subject, limits, &outbox).serve(&mailbox);
            if let Err(panic) = catch_unwind(AssertUnwindSafe(work)) {
                outbox.send([News::Failed(panic_message(&*panic))]);
            }
        });
        let failure = started.err().map(|error| error.to_string());
        let progress = Progress::default();
        Self {
            commands,
            news,
            spent,
            unanswered: 0,
            frame: None,
            fullest: None,
            progress,
            survey: None,
            failure,
        }
    }

    fn send(&mut self, command: Command) {
        self.unanswered += usize::from(self.commands.send(command).is_ok());
    }

    pub fn go(&mut self, motion: Motion) {
        self.send(Command::Go(motion));
    }

    /// Stops running ahead, and gives up any search.
    pub fn stop(&mut self) {
        self.send(Command::Stop);
    }

    pub fn go_on(&mut self) {
        self.send(Command::GoOn);
    }

    /// See [`Subject::toggle`].
    pub fn toggle(&mut self, key: u64) {
        self.send(Command::Toggle(key));
    }

    /// See [`Subject::arrange`].
    pub fn arrange(&mut self, folds: Vec<Fold>) {
        self.send(Command::Arrange(folds));
    }

    /// Holds for this frame and all later ones.
    pub fn inspect(&mut self, inspection: Option<Inspection>) {
        self.send(Command::Inspect(inspection));
    }

    /// Asks for the space of these steps in finer detail, when there is nothing else to do.
    pub fn survey(&mut self, steps: RangeInclusive<u64>) {
        self.send(Command::Survey(steps));
    }

    pub fn busy(&self) -> bool {
        self.unanswered > 0 && self.failure.is_none()
    }

    /// Collects the worker's news without waiting, and tells whether a new frame came.
    pub fn poll(&mut self) -> bool {
        let mut moved = false;
        for news in self.news.try_iter() {
            match news {
                News::Frame(frame) => {
                    _ = self.frame.replace(frame).map(|old| self.spent.send(old));
                    moved = true;
                }
                News::Fullest(picture) => self.fullest = Some(picture),
                News::Progress(progress) => self.progress = progress,
                News::Survey(survey) => self.survey = Some(survey),
                News::Done => self.unanswered -= 1,
                News::Failed(message) => self.failure = Some(message),
            }
        }
        moved
    }
}

pub fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied();
    text.or(panic.downcast_ref::<String>().map(String::as_str)).unwrap_or("no message").to_owned()
}

struct Outbox<P> {
    sender: Sender<News<P>>,
    wake: Wake,
    returned: Receiver<Frame<P>>,
}

impl<P> Outbox<P> {
    fn send(&self, news: impl IntoIterator<Item = News<P>>) {
        // A closed channel means that the player is gone; the mailbox will say so too.
        if news.into_iter().all(|item| self.sender.send(item).is_ok()) {
            (self.wake)();
        }
    }
}

struct Worker<'a, S: Subject> {
    history: History<S>,
    outbox: &'a Outbox<S::Picture>,
    shown: Option<u64>,
    search: Option<Search>,
    survey: Option<Survey>,
    inspection: Option<Inspection>,
    slice: u64,
    reported: Instant,
}

impl<'a, S: Subject> Worker<'a, S> {
    fn new(subject: S, limits: Limits, outbox: &'a Outbox<S::Picture>) -> Self {
        let mut history = History::new(subject, limits, CHECKPOINT_BUDGET);
        let started = Instant::now();
        while history.exploring()
            && history.progress().steps < FIRST_STEPS
            && started.elapsed() < FIRST_TIME
        {
            history.explore(*SLICES.start());
        }
        let fullest = history.picture(history.progress().series.peak().step);
        outbox.send([News::Fullest(fullest), News::Progress(history.progress().clone())]);
        Self {
            history,
            outbox,
            shown: None,
            search: None,
            survey: None,
            inspection: None,
            slice: *SLICES.start(),
            reported: Instant::now(),
        }
    }

    fn serve(mut self, mailbox: &Receiver<Command>) {
        let mut queue = VecDeque::new();
        loop {
            let has_work =
                self.search.is_some() || self.survey.is_some() || self.history.exploring();
            if queue.is_empty() && !has_work {
                let Ok(command) = mailbox.recv() else { return };
                queue.push_back(command);
            }
            loop {
                match mailbox.try_recv() {
                    Ok(command) => queue.push_back(command),
                    Err(TryRecvError::Empty) => break,
                    Err(TryRecvError::Disconnected) => return,
                }
            }
            match queue.pop_front() {
                // Dragging the slider sends many places, and only the last one matters.
                Some(Command::Go(_))
                    if matches!(queue.front(), Some(Command::Go(Motion::To(_)))) =>
                {
                    self.outbox.send([News::Done]);
                }
                Some(command) => self.obey(command),
                None => {}
            }
            let started = Instant::now();
            self.work();
            let slice =
                if started.elapsed() < SLICE_TIME { self.slice * 2 } else { self.slice / 2 };
            self.slice = slice.clamp(*SLICES.start(), *SLICES.end());
        }
    }

    fn obey(&mut self, command: Command) {
        if matches!(command, Command::Go(_) | Command::Stop) && self.search.take().is_some() {
            self.outbox.send([News::Done]);
        }
        let shown = self.shown.unwrap_or(0);
        let rearranges = matches!(command, Command::Toggle(_) | Command::Arrange(_));
        match command {
            Command::Go(motion) => {
                // A search may step far more slowly than the scout has.
                self.slice = *SLICES.start();
                self.search = Some(Search::new(&mut self.history, shown, motion));
                return;
            }
            Command::Survey(steps) => {
                self.survey = Some(Survey::new(&mut self.history, steps));
                return self.outbox.send([News::Done]);
            }
            Command::Stop => self.history.stop(),
            Command::GoOn => self.history.go_on(),
            Command::Toggle(key) => self.history.subject.toggle(key),
            Command::Arrange(folds) => self.history.subject.arrange(&folds),
            Command::Inspect(inspection) => self.inspection = inspection,
        }
        if rearranges {
            self.outbox.send([News::Fullest(self.history.picture(shown))]);
        }
        // A search that is under way will bring the next frame.
        if self.search.is_some() {
            return self.outbox.send([News::Done]);
        }
        self.land(Landing { step: shown, on_breakpoint: false });
    }

    fn work(&mut self) {
        let was_exploring = self.history.exploring();
        match self.search.as_mut().map(|search| search.advance(&mut self.history, self.slice)) {
            Some(Some(landing)) => return self.land(landing),
            Some(None) => {}
            None if let Some(survey) = &mut self.survey => {
                if survey.advance(&mut self.history, self.slice) {
                    self.outbox.send(self.survey.take().map(News::Survey));
                }
            }
            None => self.history.explore(self.slice),
        }
        let due = !self.history.exploring() || self.reported.elapsed() > PROGRESS_INTERVAL;
        if was_exploring && due {
            self.reported = Instant::now();
            self.outbox.send([News::Progress(self.history.progress().clone())]);
        }
    }

    fn land(&mut self, Landing { step, on_breakpoint }: Landing) {
        self.search = None;
        self.shown = Some(step);
        self.outbox.returned.try_iter().for_each(drop);
        let frame = Frame { on_breakpoint, ..self.history.frame(step, self.inspection) };
        let progress = self.history.progress().clone();
        self.outbox.send([News::Progress(progress), News::Frame(frame), News::Done]);
    }
}
