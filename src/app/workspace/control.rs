//! What can be asked of an open program.

use std::collections::BTreeSet;
use std::time::Instant;

use super::{SPEEDS, Workspace, load};
use crate::app::lowered;
use crate::language::assignment;
use crate::scene::{Handle, Key};
use crate::source::{Diagnostic, Span};
use crate::timeline::{Breakpoints, Direction, Grain, Motion};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    To(u64),
    Peak,
    Step(Direction),
    Over(Direction),
    Out(Direction),
    ToBreakpoint(Direction),
    ToCursor(Direction),
    /// To the nearest step that reaches this part of the picture.
    ToElement(Direction, Key),
    ToBookmark(usize),
    NextBookmark(Direction),
    TogglePlay,
    Speed(usize),
    Faster(i8),
    ToggleGrain,
    Stop,
    GoOn,
    /// On a line; or else on the selection, or the cursor's line.
    ToggleBreakpoint(Option<u32>),
    ToggleBreakpointOn(Key),
    Select(Option<Key>),
    /// The next part of the picture.
    SelectNext(Direction),
    /// Does what a click on the selection does.
    Activate,
    /// Marks this source, and scrolls to it.
    PointAt(Span),
    /// Opens or closes a part of the picture.
    Toggle(Key),
    ToggleFit,
    ToggleLowered,
    ToggleSpace,
    /// Takes the constants that are typed in their field.
    SetConstants,
    /// The files of facts have changed.
    Reload,
    /// Runs what is typed at the prompt.
    Evaluate,
    Entry(usize),
    /// The document's text may have changed.
    Edited,
}

impl Control {
    /// What a click on a part of the picture does, besides selecting it.
    pub fn of_click(key: Key, handle: &Handle) -> Option<Self> {
        handle.step.map(Self::To).or(handle.toggles.then_some(Self::Toggle(key)))
    }

    /// Whether it moves along the run.
    pub fn is_motion(self) -> bool {
        matches!(
            self,
            Self::To(_)
                | Self::Peak
                | Self::Step(_)
                | Self::Over(_)
                | Self::Out(_)
                | Self::ToBreakpoint(_)
                | Self::ToCursor(_)
                | Self::ToElement(..)
                | Self::ToBookmark(_)
                | Self::NextBookmark(_)
                | Self::TogglePlay
        )
    }
}

impl Workspace {
    pub fn control(&mut self, control: Control) {
        match control {
            Control::To(step) => self.go(Motion::To(step)),
            Control::Peak => self.go(Motion::Peak),
            Control::Step(direction) => self.go(Motion::Step(direction, self.grain)),
            Control::Over(direction) => self.go(Motion::Over(direction, self.grain)),
            Control::Out(direction) => self.go(Motion::Out(direction)),
            Control::ToBreakpoint(direction) => {
                self.go(Motion::ToBreakpoint(direction, self.breakpoints.clone()))
            }
            Control::ToCursor(direction) => self.go(Motion::ToBreakpoint(
                direction,
                Breakpoints::on_line(self.editor.cursor_line()),
            )),
            Control::ToElement(direction, key) => self.go(Motion::ToBreakpoint(
                direction,
                Breakpoints { elements: [key.0].into(), ..Breakpoints::default() },
            )),
            Control::TogglePlay if self.is_playing() => self.played_until = None,
            Control::TogglePlay => {
                self.go(if self.is_at_end() { Motion::To(0) } else { self.play_motion(1) });
                self.played_until = self.run.is_some().then(Instant::now);
            }
            Control::Speed(speed) => self.speed = speed,
            Control::Faster(by) => {
                self.speed = self.speed.saturating_add_signed(by.into()).min(SPEEDS.len() - 1)
            }
            Control::ToggleGrain => {
                self.grain = if self.grain == Grain::Fine { Grain::Coarse } else { Grain::Fine };
            }
            Control::Stop => {
                self.played_until = None;
                self.run.iter_mut().for_each(|run| run.player.stop());
            }
            Control::GoOn => self.run.iter_mut().for_each(|run| run.player.go_on()),
            Control::ToggleBreakpoint(None) if let Some(key) = self.breakable_selection() => {
                flip(&mut self.breakpoints.elements, key.0)
            }
            Control::ToggleBreakpoint(line) => {
                flip(&mut self.breakpoints.lines, line.unwrap_or(self.editor.cursor_line()))
            }
            Control::ToggleBreakpointOn(key) => flip(&mut self.breakpoints.elements, key.0),
            Control::Toggle(key) => {
                self.run.iter_mut().for_each(|run| run.player.toggle(key.0));
            }
            Control::ToggleLowered => {
                self.lowered = if self.lowered.is_some() {
                    None
                } else {
                    lowered::text(&self.loaded, self.entry)
                }
            }
            Control::ToggleSpace => {
                self.space.is_open ^= true;
                self.inspect();
            }
            Control::SetConstants => {
                let typed =
                    self.typed_constants.split(',').filter(|typed| !typed.trim().is_empty());
                match typed.map(assignment).collect() {
                    Ok(constants) => self.set_constants(constants),
                    Err(reason) => self.loaded.misuse = Some(reason.to_owned()),
                }
            }
            Control::ToBookmark(index) => self.visit(index),
            Control::NextBookmark(direction) => self
                .neighbouring_bookmark(direction)
                .into_iter()
                .for_each(|index| self.visit(index)),
            Control::SelectNext(direction) => self.select_next(direction),
            Control::Activate => {
                let part = self.selection.and_then(|key| self.frame()?.picture.scene.part(key));
                part.and_then(|part| Control::of_click(part.key, part.handle))
                    .into_iter()
                    .for_each(|control| self.control(control));
            }
            Control::PointAt(span) => {
                self.pointed = Some(span);
                self.editor.reveal(Some(span.range().start));
            }
            Control::Reload => self.rerun(),
            Control::ToggleFit => self.camera.toggle_fit(),
            Control::Evaluate => {
                (self.options.prompt, self.options.message) =
                    (Some(self.typed.clone()).filter(|typed| !typed.trim().is_empty()), None);
                (self.loaded, self.diagnostics) = load(&self.document, &self.options);
                let is_unreadable = self.loaded.diagnostics.iter().any(Diagnostic::is_error);
                self.control(Control::Entry(
                    self.loaded.opening_entry().filter(|_| !is_unreadable).unwrap_or(usize::MAX),
                ));
            }
            Control::Select(key) => {
                (self.selection, self.pointed) = (key, None);
                if self.space.is_open {
                    self.inspect();
                }
                let node = key.and_then(|key| self.current_frame()?.picture.scene.node(key));
                let place = node.and_then(|node| node.span).filter(|_| !self.editor.has_focus);
                self.editor.reveal(place.map(|span| span.range().start));
            }
            Control::Entry(entry) => {
                (self.entry, self.run, self.outgoing) = (entry, None, None);
                self.folds.clear();
                self.visiting = None;
                self.breakpoints.elements.clear();
                self.start(0);
                self.reveal_entry();
            }
            Control::Edited if self.document.text == self.loaded.source.text() => {}
            Control::Edited => {
                self.breakpoints.lines = shifted(
                    &self.breakpoints.lines,
                    self.loaded.source.text(),
                    &self.document.text,
                );
                self.follow_file_flags();
                self.rerun();
            }
        }
    }

    /// An edit of the program's `lucido:` comment counts as a new choice of what it names.
    fn follow_file_flags(&mut self) {
        let (language, options) = (self.document.language, &mut self.options);
        let [before, after] = [self.loaded.source.text(), &self.document.text]
            .map(|text| language.file_flags(text).flags);
        if before != after {
            before.withdraw_from(options);
            after.prevail_over(options, language);
            self.typed_constants = super::written(&options.constants);
        }
    }

    pub fn set_constants(&mut self, constants: Vec<(String, String)>) {
        self.typed_constants = super::written(&constants);
        self.options.constants = constants;
        self.visiting = None;
        self.rerun();
    }

    fn select_next(&mut self, direction: Direction) {
        let parts = self.frame().into_iter().flat_map(|frame| frame.picture.scene.parts());
        let mut parts: Vec<_> = parts.map(|part| (part.key, part.area)).collect();
        if direction == Direction::Backward {
            parts.reverse();
        }
        let after = parts
            .iter()
            .position(|&(key, _)| Some(key) == self.selection)
            .map_or(0, |position| position + 1);
        if let Some(&(key, area)) = parts.get(after).or(parts.first()) {
            self.camera.look_at(area);
            self.control(Control::Select(Some(key)));
        }
    }

    fn breakable_selection(&self) -> Option<Key> {
        let scene = &self.frame()?.picture.scene;
        self.selection.filter(|&key| {
            scene.node(key).is_none_or(|node| node.handle.takes_breakpoint)
                && !self.editor.has_focus
        })
    }
}

fn flip<T: Ord>(set: &mut BTreeSet<T>, member: T) {
    if !set.remove(&member) {
        set.insert(member);
    }
}

type Lines = BTreeSet<u32>;

/// Keeps breakpoints on their lines when an edit adds or removes lines above them.
fn shifted(breakpoints: &Lines, before: &str, after: &str) -> Lines {
    let (before, after): (Vec<_>, Vec<_>) =
        (before.split('\n').collect(), after.split('\n').collect());
    let same_start = before.iter().zip(&after).take_while(|(a, b)| a == b).count();
    let same_end = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
    let moved = |line: usize| match line {
        _ if line <= same_start => Some(line),
        _ if line + same_end > before.len() => (line + after.len()).checked_sub(before.len()),
        _ => Some(line).filter(|line| line + same_end <= after.len()),
    };
    breakpoints.iter().filter_map(|&line| moved(line as usize)).map(|line| line as u32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn breakpoints_stay_with_their_lines() {
        let all = Lines::from([1, 2, 3]);
        assert_eq!(shifted(&all, "a\nb\nc", "a\nnew\nb\nc"), Lines::from([1, 3, 4]));
        assert_eq!(shifted(&all, "a\nb\nc", "a\nB\nc"), all);
        assert_eq!(shifted(&[2].into(), "a\nb\nc", "a\nc"), Lines::new());
    }
}
