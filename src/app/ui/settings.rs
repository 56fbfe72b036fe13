//! The run-time settings in the toolbar.

use clap::ValueEnum;
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::style::StyleModifier;
use egui::{Checkbox, PopupCloseBehavior, RadioButton, Response, Ui};

use crate::app::action::{Action, Actions};
use crate::app::model::workspace::Workspace;
use crate::language::{Access, Binding, Lifetime, Mode, Scope, Settings, spelled};

const MOST_FUNCTIONS: usize = 16;

struct Chooser<'a> {
    workspace: &'a Workspace,
    actions: &'a mut Actions,
}

impl Chooser<'_> {
    /// A control that leads to `changed`, greyed out with the reason if that has no meaning.
    fn offer(&mut self, ui: &mut Ui, control: impl egui::Widget, changed: Settings) -> Response {
        let conflict = self.workspace.document.language.conflict(&changed);
        let response = ui.add_enabled(conflict.is_none(), control);
        if response.clicked() {
            self.actions.push(Action::Settings(changed));
        }
        response.on_disabled_hover_text(conflict.unwrap_or_default())
    }

    fn row<T: ValueEnum + Copy + PartialEq>(
        &mut self,
        ui: &mut Ui,
        title: &str,
        current: T,
        change: impl Fn(T) -> Settings,
    ) {
        ui.weak(title);
        ui.horizontal(|ui| {
            for &choice in T::value_variants() {
                let help = choice
                    .to_possible_value()
                    .and_then(|value| value.get_help().map(ToString::to_string));
                self.offer(
                    ui,
                    RadioButton::new(choice == current, spelled(&choice)),
                    change(choice),
                )
                .on_hover_text(help.unwrap_or_default());
            }
        });
        ui.end_row();
    }

    fn menu(&mut self, ui: &mut Ui) {
        let now = || self.workspace.options.frames.clone();
        let usual = if now().scope == Scope::Static { Binding::Deep } else { Binding::Shallow };
        egui::Grid::new("settings").spacing([14.0, 8.0]).show(ui, |ui| {
            self.row(ui, "Binding", now().binding.unwrap_or(usual), |binding| Settings {
                binding: Some(binding),
                ..now()
            });
            ui.label("");
            ui.weak(format!("A passed function runs {}.", now().runs_at().words()));
            ui.end_row();
            self.row::<Mode>(ui, "Pass by", now().pass, |pass| Settings { pass, ..now() });
            self.row::<Access>(ui, "Find names by", now().access, |access| Settings {
                access,
                ..now()
            });
            self.row::<Lifetime>(ui, "Popped records", now().lifetime, |lifetime| Settings {
                lifetime,
                ..now()
            });
            ui.weak("Transform");
            ui.horizontal(|ui| {
                let (mut tail_calls, mut lift) = (now().tail_calls, now().lift);
                self.offer(
                    ui,
                    Checkbox::new(&mut tail_calls, "tail calls"),
                    Settings { tail_calls: !now().tail_calls, ..now() },
                );
                self.offer(
                    ui,
                    Checkbox::new(&mut lift, "lambda lifting"),
                    Settings { lift: !now().lift, ..now() },
                );
            });
            ui.end_row();
            ui.weak("Memoise");
            ui.horizontal_wrapped(|ui| {
                for name in self.workspace.loaded.functions().into_iter().take(MOST_FUNCTIONS) {
                    let mut changed = now();
                    let mut is_on = changed.memo.contains(&name);
                    changed.memo.retain(|other| *other != name);
                    changed.memo.extend((!is_on).then(|| name.clone()));
                    self.offer(ui, Checkbox::new(&mut is_on, name), changed);
                }
            });
            ui.end_row();
        });
    }
}

/// The settings besides scope that differ from the usual ones.
fn summary(settings: &Settings) -> String {
    let parts = [
        settings.binding.map(|binding| format!("{} binding", spelled(&binding))),
        (settings.pass != Mode::Value).then(|| format!("by {}", spelled(&settings.pass))),
        (settings.access != Access::Chain).then(|| spelled(&settings.access)),
        (settings.lifetime == Lifetime::Pop).then(|| "plain stack".to_owned()),
        settings.tail_calls.then(|| "tail calls".to_owned()),
        (!settings.memo.is_empty()).then(|| "memo".to_owned()),
        settings.lift.then(|| "lifted".to_owned()),
    ];
    let changed: Vec<_> = parts.into_iter().flatten().collect();
    if changed.is_empty() {
        "Settings ▾".to_owned()
    } else {
        format!("Settings: {} ▾", changed.join(", "))
    }
}

pub fn show(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let settings = &workspace.options.frames;
    ui.label("Scope");
    for (scope, place) in [(Scope::Static, "was written"), (Scope::Dynamic, "is called")] {
        let choice = ui.radio(settings.scope == scope, spelled(&scope));
        if choice
            .on_hover_text(format!("A function sees the names of the place where it {place}"))
            .clicked()
        {
            actions.push(Action::Settings(settings.with_scope(scope)));
        }
    }
    let stays_open = MenuConfig::new()
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .style(StyleModifier::default());
    MenuButton::new(summary(settings))
        .config(stays_open)
        .ui(ui, |ui| Chooser { workspace, actions }.menu(ui));
    if workspace.frame().is_some_and(|frame| frame.picture.scene.has_dangling_link) {
        let mut chooser = Chooser { workspace, actions };
        chooser.offer(
            ui,
            egui::Button::new("Cure: retain records"),
            Settings { lifetime: Lifetime::Retain, ..settings.clone() },
        );
        if !settings.lift {
            chooser.offer(
                ui,
                egui::Button::new("Cure: lambda-lift"),
                Settings { lift: true, ..settings.clone() },
            );
        }
    }
}
