//! The run-time settings in the toolbar.

use clap::ValueEnum;
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::style::StyleModifier;
use egui::{Checkbox, PopupCloseBehavior, RadioButton, Response, Ui};

use crate::app::action::{Action, Actions};
use crate::app::model::workspace::Workspace;
use crate::app::ui::style::named;
use crate::language::{
    Access, Binding, Language, Lifetime, Mode, Options, Order, Scope, Settings, spelled,
};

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
            if self.workspace.document.language == Language::OCaml {
                let mut is_on = !now().no_tail_calls;
                let changed = Settings { tail_calls: false, no_tail_calls: is_on, ..now() };
                ui.weak("Calls");
                self.offer(
                    ui,
                    Checkbox::new(&mut is_on, "tail calls replace their record"),
                    changed,
                );
                ui.end_row();
                return self.memo_row(ui);
            }
            self.row(ui, "Scope", now().scope, |scope| now().with_scope(scope));
            self.row(ui, "Binding", now().binding.unwrap_or(usual), |binding| Settings {
                binding: Some(binding),
                ..now()
            });
            ui.label("");
            ui.weak(format!("A passed function runs {}.", now().runs_at().words()));
            ui.end_row();
            self.row::<Mode>(ui, "Pass by", now().pass, |pass| Settings { pass, ..now() });
            self.row::<Order>(ui, "Evaluate", now().order, |order| Settings { order, ..now() });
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
            self.memo_row(ui);
        });
    }

    fn memo_row(&mut self, ui: &mut Ui) {
        ui.weak("Memoise");
        ui.horizontal_wrapped(|ui| {
            for name in self.workspace.loaded.functions().into_iter().take(MOST_FUNCTIONS) {
                let mut changed = self.workspace.options.frames.clone();
                let mut is_on = changed.memo.contains(&name);
                changed.memo.retain(|other| *other != name);
                changed.memo.extend((!is_on).then(|| name.clone()));
                self.offer(ui, Checkbox::new(&mut is_on, name), changed);
            }
        });
        ui.end_row();
    }
}

pub fn show(ui: &mut Ui, workspace: &Workspace, actions: &mut Actions) {
    let settings = &workspace.options.frames;
    let stays_open = MenuConfig::new()
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .style(StyleModifier::default());
    let summary = Options { frames: settings.clone(), ..Options::default() }
        .summary(workspace.document.language);
    let button = egui::Button::new(format!("⚙ {summary} ▾")).truncate();
    let (button, _) = MenuButton::from_button(button).config(stays_open).ui(ui, |ui| {
        // It scrolls only where the window is too small for it.
        let room = ui.ctx().content_rect().size() - egui::vec2(40.0, 80.0);
        egui::ScrollArea::both()
            .max_width(room.x)
            .min_scrolled_width(room.x)
            .max_height(room.y)
            .min_scrolled_height(room.y)
            .show(ui, |ui| Chooser { workspace, actions }.menu(ui))
    });
    named(button, egui::WidgetType::Button, &format!("Settings: {summary}"));
    if workspace.loaded.reads() {
        ui.label("Input");
        let mut text = workspace.options.input.clone();
        let field = ui.add(
            egui::TextEdit::singleline(&mut text)
                .hint_text("such as 3 4")
                .desired_width(140.0)
                .margin(5),
        );
        let field = named(field, egui::WidgetType::TextEdit, "Input")
            .on_hover_text("What the program reads");
        actions.extend(field.changed().then_some(Action::Input(text)));
    }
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
