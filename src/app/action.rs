//! Everything that the user can ask for, as data.

use crate::language::Language;
use crate::language::Search;
use std::path::PathBuf;

use crate::app::model::comparison::Side;
use crate::app::model::dialog::{Dialog, Intent, Purpose};
use crate::language::{Header, Settings};
use crate::layout::Shares;
use crate::scene::{Handle, Key, PanelId, Placement, Theme};
use crate::source::Span;
use crate::timeline::Direction;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Run(Control),
    OpenGallery,
    CloseGallery,
    TogglePresentation,
    ToggleGuessing,
    ToggleSpotlight,
    /// Between going by steps and going by bookmarks.
    ToggleClicker,
    /// Asks first if there are unsaved edits.
    Leave(Intent),
    Discard(Intent),
    /// Asks for a path, through the system's dialog where there is one.
    Pick(Purpose),
    TypePath(Purpose),
    Picked(Purpose, PathBuf),
    Save {
        then: Option<Intent>,
    },
    /// Without asking whether to replace a file.
    Write(Purpose, PathBuf),
    /// From one side of a comparison.
    On(Side, Box<Action>),
    /// With the same program.
    StartComparing,
    /// With the same program under these settings, at their first difference.
    CompareWith(Settings),
    StopComparing,
    FindDifference,
    CancelDifferenceSearch,
    StartSweep,
    CancelSweep,
    SetConstant(String, i64),
    AskForNote,
    /// With its note.
    SetBookmark(String),
    RemoveBookmark,
    AskWhatToExport,
    CancelExport,
    FileChanged,
    RemoveFacts(usize),
    Header(Header),
    ToggleSigned,
    Search(Search),
    Settings(Settings),
    /// What the program reads.
    Input(String),
    ReadAs(Language),
    /// These two settle a change that another program made to the file.
    KeepOwnText,
    LoadChangedFile,
    OpenDialog(Dialog),
    CloseDialog,
    AskForStep,
    DismissNotice,
    DiscardDraft,
    Edit(Edit),
    /// In the language of the open program.
    NewProgram,
    /// `None` goes back to the usual ones.
    ChoosePanel(Option<PanelId>),
    TogglePanel(PanelId),
    NextPanel(Direction),
    /// This panel, or else the first on show.
    PlacePanel(Option<PanelId>, Placement),
    /// Of the fixpoint's approximations.
    MoveRound(Direction),
    SetShares(Shares),
    ResetLayout,
    ToggleMotion,
    Theme(Theme),
    ZoomIn,
    ZoomOut,
    ResetZoom,
}

pub type Actions = Vec<Action>;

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
    Faster,
    Slower,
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
    /// Shows the whole picture around this part of it.
    LookAt(Key),
    ToggleLowered,
    /// Takes the constants that are typed in their field.
    SetConstants,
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

/// What can be asked of the editor, besides typing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Indent,
    Outdent,
    NewLine,
    ToggleComment,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    SelectAll,
    /// Puts the caret at this offset.
    GoTo(usize),
    OpenSearch,
    CloseSearch,
    Find(Direction),
    Replace,
    ReplaceAll,
}
