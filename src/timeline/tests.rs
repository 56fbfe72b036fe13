//! The timeline on a toy machine whose every state can be worked out directly.

use std::sync::Arc;
use std::time::{Duration, Instant};

use proptest::prelude::*;

use super::motion::Search;
use super::*;
use crate::testing::NO_LIMITS;

checkpointed! {
    /// Writes all over its memory, so that checkpoints share little.
    struct Scribbler saved as SavedScribbler {
        paged { cells: u64, }
        plain { steps: u64, length: u64, }
    }
}

impl Machine for Scribbler {
    type Checkpoint = SavedScribbler;

    fn step(&mut self) {
        self.steps += 1;
        let index = (self.steps * 7919) as usize % self.cells.len();
        self.cells[index] = self.steps;
    }
    fn advance(&mut self, until: u64, series: &mut Series) {
        while self.steps < until.min(self.length) {
            self.step();
            series.note(Sample::of(self));
        }
    }
    fn steps(&self) -> u64 {
        self.steps
    }
    fn halted(&self) -> bool {
        self.steps == self.length
    }
    fn space(&self) -> Space {
        Space([mark_at(self.steps).depth, 0, 0, 0])
    }
    fn bytes(&self) -> u64 {
        self.paged_bytes()
    }
    fn checkpoint(&mut self, ledger: &Ledger) -> SavedScribbler {
        self.snapshot(ledger)
    }
    fn restore(&mut self, checkpoint: &SavedScribbler) {
        Scribbler::restore(self, checkpoint);
    }
}

fn mark_at(step: u64) -> Mark {
    let line = (step > 0).then_some((step / 3 % 400) as u32);
    Mark {
        line,
        elements: [None; 2],
        depth: (step % 700).abs_diff(350),
        coarse: step.is_multiple_of(11),
    }
}

struct Toy {
    length: u64,
}

const CURSED_STEP: u64 = 77_777;

impl Subject for Toy {
    type Machine = Scribbler;
    type Picture = u64;

    fn start(&self) -> Scribbler {
        Scribbler { cells: Paged::filled(0, 4096), steps: 0, length: self.length }
    }
    fn mark(&self, machine: &Scribbler) -> Mark {
        mark_at(machine.steps)
    }
    fn opening(&self, _: &Scribbler) -> u64 {
        0
    }
    fn step_and_picture(&self, machine: &mut Scribbler) -> u64 {
        machine.step();
        assert_ne!(machine.steps, CURSED_STEP, "a fault in the view");
        machine.cells.iter().copied().max().unwrap()
    }
}

fn wait_until(player: &mut Player<u64>, condition: impl Fn(&Player<u64>) -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !condition(player) {
        assert!(Instant::now() < deadline, "the worker did not answer");
        std::thread::sleep(Duration::from_millis(1));
        player.poll();
    }
}

fn shown(player: &mut Player<u64>) -> u64 {
    wait_until(player, |player| !player.busy());
    let frame = player.frame.as_ref().unwrap();
    assert_eq!(frame.picture, frame.step);
    frame.step
}

#[test]
fn checkpoints_stay_within_their_budget() {
    let budget = 1 << 17;
    let mut history = History::new(Toy { length: 2_000_000 }, NO_LIMITS, budget);
    while history.exploring() {
        history.explore(10_000);
        assert!(history.checkpoints.bytes() <= budget);
    }
    assert_eq!(history.picture(1_234_567), 1_234_567);
    assert_eq!(history.picture(3), 3);
}

#[test]
fn a_long_replay_leaves_a_foothold_for_the_steps_back() {
    let mut history = History::new(Toy { length: 20_000_000 }, NO_LIMITS, 0);
    history.explore(u64::MAX);
    let goal = 19_000_000;
    let (far, _) = history.checkpoints.before(goal);
    assert_eq!(history.picture(goal), goal);
    let (near, _) = history.checkpoints.before(goal);
    assert!(far < goal / 2 && near > far, "from {far} to {near}");
    assert_eq!(history.picture(goal - 1), goal - 1);
}

#[test]
fn quick_key_presses_are_all_carried_out() {
    let mut player = Player::spawn(Toy { length: 100 }, NO_LIMITS, Arc::new(|| ()));
    (0..30).for_each(|_| player.go(Motion::Step(Direction::Forward, Grain::Fine)));
    (0..4).for_each(|_| player.go(Motion::Step(Direction::Backward, Grain::Fine)));
    assert_eq!(shown(&mut player), 26);
    player.go(Motion::To(u64::MAX));
    assert_eq!(shown(&mut player), 100);
}

#[test]
fn an_endless_run_can_be_browsed_stopped_and_resumed() {
    let mut player = Player::spawn(Toy { length: u64::MAX }, NO_LIMITS, Arc::new(|| ()));
    player.go(Motion::ToBreakpoint(Direction::Forward, Breakpoints::on_line(9999)));
    player.go(Motion::To(500_000));
    assert_eq!(shown(&mut player), 500_000);
    player.stop();
    wait_until(&mut player, |player| player.progress.pause == Some(Pause::Stopped));
    let stopped_at = player.progress.steps;
    player.go_on();
    wait_until(&mut player, |player| player.progress.steps > stopped_at);
}

#[test]
fn a_run_can_go_on_past_its_budget() {
    let limits = Limits { steps: 1000, ..NO_LIMITS };
    let mut player = Player::spawn(Toy { length: 1500 }, limits, Arc::new(|| ()));
    player.go(Motion::To(u64::MAX));
    assert_eq!(shown(&mut player), 1000);
    assert_eq!(player.progress.pause, Some(Pause::Limit(Limit::Steps)));
    player.go_on();
    player.go(Motion::To(u64::MAX));
    assert_eq!(shown(&mut player), 1500);
}

#[test]
fn a_panic_in_the_worker_is_reported() {
    let mut player = Player::spawn(Toy { length: 100_000 }, NO_LIMITS, Arc::new(|| ()));
    player.go(Motion::To(CURSED_STEP));
    wait_until(&mut player, |player| !player.busy());
    assert!(player.failure.unwrap().contains("a fault in the view"));
}

proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn a_motion_lands_on_the_nearest_step_that_suits_it(
        origin in 0..=3000_u64, forward: bool, kind in 0..4, line in 0..420_u32, gap in 50..3000_u64,
    ) {
        let direction = if forward { Direction::Forward } else { Direction::Backward };
        let depth = mark_at(origin).depth;
        let (motion, suits): (_, Box<dyn Fn(Mark) -> bool>) = match kind {
            0 => (Motion::Step(direction, Grain::Coarse), Box::new(|mark| mark.coarse)),
            1 => (Motion::Over(direction, Grain::Fine), Box::new(|mark| mark.depth <= depth)),
            2 => (Motion::Out(direction), Box::new(|mark| mark.depth < depth)),
            _ => (Motion::ToBreakpoint(direction, Breakpoints::on_line(line)), Box::new(|m| m.line == Some(line))),
        };
        let expected = if forward {
            (origin + 1..=3000).find(|&step| suits(mark_at(step))).unwrap_or(3000)
        } else {
            (0..origin).rfind(|&step| suits(mark_at(step))).unwrap_or(0)
        };
        let mut history = History::new(Toy { length: 3000 }, NO_LIMITS, u64::MAX);
        history.explore_densely(gap);
        let mut search = Search::new(&mut history, origin, motion);
        let landing = std::iter::repeat_with(|| search.advance(&mut history, 64)).flatten().next();
        prop_assert_eq!(landing.unwrap().step, expected);
    }
}
