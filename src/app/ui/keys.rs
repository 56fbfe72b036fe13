//! The keyboard: one table serves the shortcuts, the tooltips and the help.

use egui::{Key, KeyboardShortcut, Modifiers};

use crate::app::action::{Action, Actions, Control, Edit};
use crate::app::model::dialog::{Dialog, Intent, Purpose};
use crate::app::ui::Model;
use crate::scene::{PanelId, Placement};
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
        run("Play faster", &[(PLAIN, Key::Plus)], Control::Faster),
        run("Play slower", &[(PLAIN, Key::Minus)], Control::Slower),
    ]);
    bindings
}

pub fn file_bindings() -> Vec<Binding> {
    let typed_path = Dialog::Path { purpose: Purpose::Open, typed: String::new(), error: None };
    vec![
        bind("New", &[(COMMAND, Key::N)], Action::NewProgram),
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
        bind("Show the whole picture", &[(PLAIN, Key::F)], Action::Run(Control::ToggleFit)),
        bind("Present", &[(PLAIN, Key::F5)], Action::TogglePresentation),
    ]
}

pub fn help_bindings(was_editing: bool) -> Vec<Binding> {
    vec![
        bind("Keys", &[(PLAIN, Key::F1)], Action::OpenDialog(Dialog::Keys { was_editing })),
        bind("Samples and lessons", &[], Action::OpenGallery),
        bind("About Lucido", &[], Action::OpenDialog(Dialog::About)),
    ]
}

pub fn panel_bindings() -> Vec<Binding> {
    vec![
        bind("Next panel", &[(PLAIN, Key::V)], Action::NextPanel(Forward)),
        bind("Previous panel", &[(SHIFT, Key::V)], Action::NextPanel(Backward)),
        bind("Plot the memory used", &[(PLAIN, Key::S)], Action::TogglePanel(PanelId::Plot)),
        bind(
            "Swap the panel and the stage",
            &[(PLAIN, Key::X)],
            Action::PlacePanel(None, Placement::Swapped),
        ),
        bind(
            "Enlarge the panel",
            &[(PLAIN, Key::Z)],
            Action::PlacePanel(None, Placement::Enlarged),
        ),
        bind("Next round of a fixpoint", &[(PLAIN, Key::R)], Action::MoveRound(Forward)),
        bind("Previous round", &[(SHIFT, Key::R)], Action::MoveRound(Backward)),
        bind("Reset the layout", &[], Action::ResetLayout),
    ]
}

/// The editor reads these keys itself, in their order among those that are typed.
pub fn edit_bindings() -> Vec<Binding> {
    let edit = |meaning, keys: &[_], command| bind(meaning, keys, Action::Edit(command));
    vec![
        edit("Undo", &[(COMMAND, Key::Z)], Edit::Undo),
        edit("Redo", &[(COMMAND, Key::Y)], Edit::Redo),
        edit("Cut", &[(COMMAND, Key::X)], Edit::Cut),
        edit("Copy", &[(COMMAND, Key::C)], Edit::Copy),
        edit("Paste", &[(COMMAND, Key::V)], Edit::Paste),
        edit("Select all", &[(COMMAND, Key::A)], Edit::SelectAll),
        edit("Find and replace…", &[(COMMAND, Key::F), (COMMAND, Key::H)], Edit::OpenSearch),
        edit("Comment out or in", &[(COMMAND, Key::Slash)], Edit::ToggleComment),
        edit("Indent", &[(PLAIN, Key::Tab)], Edit::Indent),
        edit("Outdent", &[(SHIFT, Key::Tab)], Edit::Outdent),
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

pub fn comparison_bindings(is_comparing: bool) -> Vec<Binding> {
    let mut bindings = vec![
        bind("Compare two settings", &[(COMMAND, Key::D)], Action::StartComparing),
        bind("Compare with a file…", &[(COMMAND | SHIFT, Key::D)], Action::Pick(Purpose::Compare)),
    ];
    if is_comparing {
        bindings.extend([
            bind("Go to the first difference", &[(PLAIN, Key::D)], Action::FindDifference),
            bind("Stop comparing", &[(COMMAND, Key::W)], Action::StopComparing),
        ]);
    }
    bindings
}

/// A clicker's button for a blank screen sends `B` or `.`.
fn presentation_bindings(clicks_by_steps: bool) -> Vec<Binding> {
    let by_bookmarks = [
        ("Next bookmark or step", Key::PageDown, Forward),
        ("The one before", Key::PageUp, Backward),
    ]
    .map(|(meaning, key, direction)| {
        bind(meaning, &[(PLAIN, key)], Action::Run(Control::NextBookmark(direction)))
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
    bindings.extend(by_bookmarks.into_iter().filter(|_| !clicks_by_steps));
    bindings
}

/// What decides which keys there are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Gallery,
    Editing,
    Stepping { is_comparing: bool },
    Presenting { is_comparing: bool, clicks_by_steps: bool },
}

impl Mode {
    pub fn of(model: &Model) -> Self {
        let is_comparing = model.comparison.is_some();
        match (model.visible_workspace(), &model.presentation) {
            (None, _) => Self::Gallery,
            (_, Some(own)) => {
                Self::Presenting { is_comparing, clicks_by_steps: own.clicks_by_steps }
            }
            (Some(workspace), None) if workspace.editor.has_focus && !is_comparing => Self::Editing,
            (_, None) => Self::Stepping { is_comparing },
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Gallery => "Keys on the start page",
            Self::Editing => "Keys while editing; Esc gives the others back to the run",
            Self::Stepping { .. } => "Keys",
            Self::Presenting { .. } => "Keys while presenting",
        }
    }

    /// Each key is in the first binding that has it, and in no other.
    pub fn bindings(self) -> Vec<Binding> {
        let (first, is_comparing) = match self {
            Self::Gallery | Self::Stepping { is_comparing: true } => {
                (Vec::new(), self != Self::Gallery)
            }
            Self::Editing => (edit_bindings(), false),
            Self::Stepping { .. } => {
                (edit_bindings().into_iter().filter(Binding::opens_search).collect(), false)
            }
            Self::Presenting { is_comparing, clicks_by_steps } => {
                (presentation_bindings(clicks_by_steps), is_comparing)
            }
        };
        let others = [
            run_bindings(),
            panel_bindings(),
            view_bindings(),
            lesson_bindings(),
            comparison_bindings(is_comparing),
            file_bindings(),
            help_bindings(self == Self::Editing),
        ];
        let (mut bindings, mut taken) = (first, Vec::new());
        let own = bindings.len();
        bindings.extend(
            others
                .into_iter()
                .flatten()
                .filter(|binding| self != Self::Gallery || !binding.needs_program()),
        );
        for (index, binding) in bindings.iter_mut().enumerate() {
            let is_for_typing =
                |keys: &KeyboardShortcut| self == Self::Editing && index >= own && !is_free(keys);
            binding.keys.retain(|keys| !taken.contains(keys) && !is_for_typing(keys));
            taken.extend_from_slice(&binding.keys);
        }
        bindings.retain(|binding| !binding.keys.is_empty());
        bindings
    }
}

impl Binding {
    pub fn of(action: &Action) -> Option<Self> {
        run_bindings().into_iter().find(|binding| binding.action == *action)
    }

    fn opens_search(&self) -> bool {
        self.action == Action::Edit(Edit::OpenSearch)
    }

    pub fn needs_program(&self) -> bool {
        use Action::{
            Leave, NewProgram, OpenDialog, OpenGallery, Pick, ResetZoom, ZoomIn, ZoomOut,
        };
        !matches!(
            self.action,
            Pick(Purpose::Open)
                | OpenDialog(_)
                | OpenGallery
                | Leave(_)
                | NewProgram
                | ZoomIn
                | ZoomOut
                | ResetZoom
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
            ("Slash", "/"),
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

/// Whether no field or menu has a use for it.
fn is_free(keys: &KeyboardShortcut) -> bool {
    let others = [Key::PageDown, Key::PageUp, Key::F1, Key::F4, Key::F5, Key::F8, Key::F9];
    keys.modifiers.command || others.contains(&keys.logical_key)
}

/// Whether a key is also of use to the control that has the focus.
fn is_wanted_by_focus(keys: &KeyboardShortcut, ctx: &egui::Context) -> bool {
    let presses_a_button =
        keys.logical_key == Key::Space && ctx.memory(|memory| memory.focused().is_some());
    !is_free(keys) && (ctx.text_edit_focused() || ctx.any_popup_open() || presses_a_button)
}

pub fn read(ctx: &egui::Context, mode: Mode, actions: &mut Actions) {
    let is_read_here =
        |binding: &Binding| !matches!(binding.action, Action::Edit(_)) || binding.opens_search();
    let mut usable: Vec<_> = (mode.bindings().into_iter().filter(is_read_here))
        .flat_map(|binding| {
            binding.keys.into_iter().map(move |keys| (keys, binding.action.clone()))
        })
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
