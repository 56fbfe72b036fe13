//! The keyboard: one table serves the shortcuts, the tooltips and the help.

use egui::{Key, KeyboardShortcut, Modifiers};

use crate::app::action::{Action, Actions, Control};
use crate::app::model::dialog::{Dialog, Intent, Purpose};
use crate::app::model::presentation::Presentation;
use crate::timeline::Direction::{self, Backward, Forward};

pub struct Binding {
    pub meaning: &'static str,
    pub keys: Vec<KeyboardShortcut>,
    pub action: Action,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const COMMAND: Modifiers = Modifiers::COMMAND;

fn bind(meaning: &'static str, keys: &[(Modifiers, Key)], action: Action) -> Binding {
    Binding {
        meaning,
        keys: keys.iter().map(|&(held, key)| KeyboardShortcut::new(held, key)).collect(),
        action,
    }
}

pub fn run_bindings() -> Vec<Binding> {
    let run = |meaning, keys: &[_], control| bind(meaning, keys, Action::Run(control));
    let both = |[forward, backward]: [&'static str; 2], key, control: fn(Direction) -> Control| {
        [
            run(forward, &[(PLAIN, key)], control(Forward)),
            run(backward, &[(SHIFT, key)], control(Backward)),
        ]
    };
    let mut bindings = vec![
        run(
            "Step forward",
            &[(PLAIN, Key::ArrowRight), (PLAIN, Key::PageDown)],
            Control::Step(Forward),
        ),
        run("Step back", &[(PLAIN, Key::ArrowLeft), (PLAIN, Key::PageUp)], Control::Step(Backward)),
        run("Play or pause", &[(PLAIN, Key::Space)], Control::TogglePlay),
        run("Go to the start", &[(PLAIN, Key::Home)], Control::To(0)),
        run("Go to the end", &[(PLAIN, Key::End)], Control::To(u64::MAX)),
    ];
    bindings.extend(both(
        ["Step over a call", "Step back over a call"],
        Key::ArrowDown,
        Control::Over,
    ));
    bindings.extend(both(
        ["Step out of this call", "Step back out of this call"],
        Key::ArrowUp,
        Control::Out,
    ));
    bindings.extend(both(
        ["Run to a breakpoint", "Run back to a breakpoint"],
        Key::F8,
        Control::ToBreakpoint,
    ));
    bindings.extend(both(
        ["Run to the cursor", "Run back to the cursor"],
        Key::F4,
        Control::ToCursor,
    ));
    bindings.extend(both(
        ["Select the next box or wire", "Select the one before"],
        Key::J,
        Control::SelectNext,
    ));
    bindings.extend([
        run("Open or go to the selection", &[(PLAIN, Key::O)], Control::Activate),
        run("Set or clear a breakpoint", &[(PLAIN, Key::F9)], Control::ToggleBreakpoint(None)),
        run("Go to the peak of space", &[(PLAIN, Key::P)], Control::Peak),
        bind("Go to a step…", &[(PLAIN, Key::G)], Action::AskForStep),
        run("Fine or coarse steps", &[(PLAIN, Key::C)], Control::ToggleGrain),
        run("Fit the whole picture", &[(PLAIN, Key::F)], Control::ToggleFit),
        run("Play faster", &[(PLAIN, Key::Plus)], Control::Faster),
        run("Play slower", &[(PLAIN, Key::Minus)], Control::Slower),
    ]);
    bindings
}

pub fn file_bindings() -> Vec<Binding> {
    let typed_path = Dialog::Path { purpose: Purpose::Open, typed: String::new(), error: None };
    vec![
        bind("Open…", &[(COMMAND, Key::O)], Action::Pick(Purpose::Open)),
        bind("Open by path…", &[(COMMAND, Key::L)], Action::OpenDialog(typed_path)),
        bind("Save", &[(COMMAND, Key::S)], Action::Save { then: None }),
        bind(
            "Save as…",
            &[(COMMAND | SHIFT, Key::S)],
            Action::Pick(Purpose::SaveAs { then: None }),
        ),
        bind("Export…", &[(COMMAND, Key::E)], Action::AskWhatToExport),
        bind("Quit", &[(COMMAND, Key::Q)], Action::Leave(Intent::Quit)),
    ]
}

pub fn view_bindings() -> Vec<Binding> {
    vec![
        bind("Zoom in", &[(COMMAND, Key::Plus), (COMMAND, Key::Equals)], Action::ZoomIn),
        bind("Zoom out", &[(COMMAND, Key::Minus)], Action::ZoomOut),
        bind("Reset the zoom", &[(COMMAND, Key::Num0)], Action::ResetZoom),
        bind("Look into the space", &[(PLAIN, Key::S)], Action::Run(Control::ToggleSpace)),
        bind("Present", &[(PLAIN, Key::F5)], Action::TogglePresentation),
        bind("List the keys", &[(PLAIN, Key::F1)], Action::OpenDialog(Dialog::Keys)),
    ]
}

pub fn lesson_bindings() -> Vec<Binding> {
    vec![
        bind("Bookmark this step…", &[(PLAIN, Key::M)], Action::AskForNote),
        bind("Next bookmark", &[(PLAIN, Key::N)], Action::Run(Control::NextBookmark(Forward))),
        bind("Previous bookmark", &[(SHIFT, Key::N)], Action::Run(Control::NextBookmark(Backward))),
        bind(
            "Save as a lesson…",
            &[(COMMAND, Key::M)],
            Action::Pick(Purpose::SaveLesson { then: None }),
        ),
    ]
}

pub fn comparison_bindings() -> Vec<Binding> {
    vec![
        bind("Compare two settings", &[(COMMAND, Key::D)], Action::StartComparing),
        bind("Compare with a file…", &[(COMMAND | SHIFT, Key::D)], Action::Pick(Purpose::Compare)),
        bind("Go to the first difference", &[(PLAIN, Key::D)], Action::FindDifference),
        bind("Stop comparing", &[(COMMAND, Key::W)], Action::StopComparing),
    ]
}

/// A clicker's button for a blank screen sends `B` or `.`.
fn presentation_bindings(presentation: &Presentation) -> Vec<Binding> {
    let by_bookmarks =
        [(Key::PageDown, Forward), (Key::PageUp, Backward)].map(|(key, direction)| {
            bind("Go to a bookmark", &[(PLAIN, key)], Action::Run(Control::NextBookmark(direction)))
        });
    let mut bindings = vec![
        bind("Click by steps or by bookmarks", &[(PLAIN, Key::K)], Action::ToggleClicker),
        bind(
            "Let the room guess",
            &[(PLAIN, Key::B), (PLAIN, Key::Period)],
            Action::ToggleGuessing,
        ),
        bind("Spotlight", &[(PLAIN, Key::S)], Action::ToggleSpotlight),
        bind("Stop presenting", &[(PLAIN, Key::Escape)], Action::TogglePresentation),
    ];
    bindings.extend(by_bookmarks.into_iter().filter(|_| !presentation.clicks_by_steps));
    bindings
}

fn all_bindings() -> impl Iterator<Item = Binding> {
    [run_bindings(), file_bindings(), view_bindings(), lesson_bindings(), comparison_bindings()]
        .into_iter()
        .flatten()
}

impl Binding {
    pub fn of(action: &Action) -> Option<Self> {
        all_bindings().find(|binding| binding.action == *action)
    }

    pub fn needs_program(&self) -> bool {
        !matches!(
            self.action,
            Action::Pick(Purpose::Open)
                | Action::OpenDialog(_)
                | Action::Leave(_)
                | Action::ZoomIn
                | Action::ZoomOut
                | Action::ResetZoom
        )
    }

    pub fn written(&self, ctx: &egui::Context) -> String {
        let symbols = [
            ("Right", "→"),
            ("Left", "←"),
            ("+Down", "+↓"),
            ("+Up", "+↑"),
            ("Plus", "+"),
            ("Minus", "−"),
            ("Equals", "="),
        ];
        let write = |keys: &KeyboardShortcut| {
            let text = format!("+{}", ctx.format_shortcut(keys));
            symbols.iter().fold(text, |text, (word, symbol)| text.replace(word, symbol))[1..]
                .to_owned()
        };
        self.keys.iter().map(write).collect::<Vec<_>>().join("  or  ")
    }

    pub fn menu_item(self, ui: &mut egui::Ui, actions: &mut Actions) {
        if ui.add(egui::Button::new(self.meaning).shortcut_text(self.written(ui.ctx()))).clicked() {
            actions.push(self.action);
        }
    }
}

/// Whether a key is also of use to the control that has the focus.
fn is_wanted_by_focus(keys: &KeyboardShortcut, ctx: &egui::Context) -> bool {
    let is_free = matches!(
        keys.logical_key,
        Key::PageDown | Key::PageUp | Key::F1 | Key::F4 | Key::F5 | Key::F8 | Key::F9
    );
    let presses_a_button =
        keys.logical_key == Key::Space && ctx.memory(|memory| memory.focused().is_some());
    !is_free
        && !keys.modifiers.command
        && (ctx.text_edit_focused() || ctx.any_popup_open() || presses_a_button)
}

pub fn read(
    ctx: &egui::Context,
    has_program: bool,
    presentation: Option<&Presentation>,
    actions: &mut Actions,
) {
    let mut usable: Vec<_> = (presentation
        .into_iter()
        .flat_map(presentation_bindings)
        .chain(all_bindings())
        .filter(|binding| has_program || !binding.needs_program()))
    .flat_map(|binding| binding.keys.into_iter().map(move |keys| (keys, binding.action.clone())))
    .filter(|(keys, _)| !is_wanted_by_focus(keys, ctx))
    .collect();
    // A key also matches with Shift held, as `+` needs, so those that ask for Shift go first.
    usable.sort_by_key(|(keys, _)| !keys.modifiers.shift);
    let before = actions.len();
    ctx.input_mut(|input| {
        input.events.retain(|event| {
            let egui::Event::Key { key, pressed: true, modifiers, .. } = event else { return true };
            let hit = usable.iter().find(|(keys, _)| {
                keys.logical_key == *key && modifiers.matches_logically(keys.modifiers)
            });
            actions.extend(hit.map(|(_, action)| action.clone()));
            hit.is_none()
        });
    });
    if actions.len() > before {
        // egui has already taken an arrow key as a wish to move the focus.
        ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    }
}
