//! Carrying out what is asked of an open program.

use std::time::Instant;

use crate::app::action::Control;
use crate::app::model::workspace::{SPEEDS, Workspace, lowered_text};
use crate::language::assignment;
use crate::scene::{Key, Scene};
use crate::source::Diagnostic;
use crate::timeline::{Breakpoints, Direction, Grain, Motion};
use crate::views::flip;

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
                Breakpoints::on_line(self.editor.cursor_line(&self.document.text)),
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
            Control::Faster => self.speed = (self.speed + 1).min(SPEEDS.len() - 1),
            Control::Slower => self.speed = self.speed.saturating_sub(1),
            Control::ToggleGrain => {
                self.grain = if self.grain == Grain::Fine { Grain::Coarse } else { Grain::Fine };
            }
            Control::Stop => {
                self.played_until = None;
                if let Some(run) = &mut self.run {
                    run.player.stop();
                }
            }
            Control::GoOn => {
                if let Some(run) = &mut self.run {
                    run.player.go_on();
                }
            }
            Control::ToggleBreakpoint(None) if let Some(key) = self.breakable_selection() => {
                flip(&mut self.breakpoints.elements, key.0)
            }
            Control::ToggleBreakpoint(line) => flip(
                &mut self.breakpoints.lines,
                line.unwrap_or(self.editor.cursor_line(&self.document.text)),
            ),
            Control::ToggleBreakpointOn(key) => flip(&mut self.breakpoints.elements, key.0),
            Control::Toggle(key) => {
                if let Some(run) = &mut self.run {
                    run.player.toggle(key.0);
                }
            }
            Control::ToggleLowered => {
                self.lowered = if self.lowered.is_some() {
                    None
                } else {
                    lowered_text(&self.loaded, self.entry)
                }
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
            Control::NextBookmark(direction) => {
                if let Some(index) = self.neighbouring_bookmark(direction) {
                    self.visit(index);
                }
            }
            Control::SelectNext(direction) => self.select_next(direction),
            Control::Activate => {
                let part = self.selection.and_then(|key| self.frame()?.picture.scene.part(key));
                if let Some(control) =
                    part.and_then(|part| Control::of_click(part.key, part.handle))
                {
                    self.control(control);
                }
            }
            Control::PointAt(span) => {
                self.pointed = Some(span);
                self.editor.reveal([span]);
            }
            Control::ToggleFit => self.camera.toggle_fit(),
            Control::LookAt(key) => {
                let (whole, folded) =
                    (self.frame().map(|frame| &frame.picture.scene), self.scenes[0].as_ref());
                // A fold stands for what follows the node above it.
                let top =
                    folded.and_then(|scene| scene.node(key)).map_or(0.0, |node| node.frame.y0);
                let above = folded
                    .into_iter()
                    .flat_map(Scene::nodes)
                    .filter(|node| node.frame.x0 == 0.0 && node.frame.y0 < top)
                    .last();
                let place = above.and_then(|node| whole?.node(node.key)).map(|node| node.frame);
                let start = place.unwrap_or_default();
                self.camera.look_at(start.with_size((start.width(), start.height() + 250.0)));
            }
            Control::Evaluate => {
                (self.options.prompt, self.options.message) =
                    (Some(self.typed.clone()).filter(|typed| !typed.trim().is_empty()), None);
                self.load();
                let is_unreadable = self.loaded.diagnostics.iter().any(Diagnostic::is_error);
                self.control(Control::Entry(
                    self.loaded.opening_entry().filter(|_| !is_unreadable).unwrap_or(usize::MAX),
                ));
            }
            Control::Select(key) => {
                (self.selection, self.pointed) = (key, None);
                if self.inspects() {
                    self.inspect();
                }
                let node = key.and_then(|key| self.current_frame()?.picture.scene.node(key));
                let place = node.and_then(|node| node.span).filter(|_| !self.editor.has_focus);
                self.editor.reveal(place);
            }
            Control::Entry(entry) => {
                (self.entry, self.run, self.outgoing) = (entry, None, None);
                self.folds.clear();
                (self.visiting, self.kept_step) = (None, None);
                self.breakpoints.elements.clear();
                self.start(0);
                self.reveal_entry();
            }
            Control::Edited => self.follow_edit(),
        }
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
