//! One run or two, laid out as on a slide, with live stages.

use egui::{Sense, Ui, UiBuilder, WidgetType};
use kurbo::{Rect, TranslateScale};

use super::style::{colour, named};
use super::{canvas, pointing, stage};
use crate::app::action::{Action, Actions};
use crate::app::model::comparison;
use crate::app::model::preferences::Preferences;
use crate::app::model::workspace::Workspace;
use crate::layout::slide::{Composed, Side, Slide};
use crate::scene::{Ink, Prose};

/// What a presentation adds to the runs.
#[derive(Default)]
pub struct Extras<'a> {
    pub has_captions: bool,
    pub question: Option<&'a str>,
    pub hides_forecast: bool,
    pub hint: &'a str,
    pub notes: Vec<(Prose, Ink)>,
}

fn compose(
    workspaces: &[&mut Workspace],
    extras: &Extras,
    area: Rect,
    scale: f64,
) -> Option<Composed> {
    let others: Vec<_> = workspaces.iter().map(|workspace| workspace.other_panels()).collect();
    let sides = workspaces.iter().zip(&others).map(|(workspace, other_panels)| {
        let (frame, run) = (workspace.frame()?, workspace.run.as_ref()?);
        Some(Side {
            picture: &frame.picture,
            step: frame.step,
            listing: &run.listing,
            other_panels,
            choice: &workspace.choice,
            extent: workspace.camera.extent(&frame.picture.scene),
            plot: Some((&run.player.progress, run.scale)),
            caption: extras
                .has_captions
                .then(|| workspace.loaded.caption(&workspace.options, workspace.document.name())),
            question: extras.question,
            hint: extras.hint,
        })
    });
    let slide = Slide { sides: sides.collect::<Option<_>>()?, notes: extras.notes.clone() };
    Some(slide.compose(area.size(), scale))
}

/// Fills what is left of `ui`. `scale` is the size of a unit.
pub fn show(
    ui: &mut Ui,
    workspaces: &mut [&mut Workspace],
    extras: &Extras,
    scale: f64,
    preferences: &Preferences,
    actions: &mut Actions,
) {
    let (whole, theme) = (ui.available_rect_before_wrap(), preferences.theme);
    ui.painter().rect_filled(whole, 0.0, colour(theme, Ink::Stage));
    let (area, count) = (canvas::rect(whole), workspaces.len());
    let to_screen = TranslateScale::translate(area.origin().to_vec2());
    let composed = compose(workspaces, extras, area, scale);
    for (figures, by) in composed.iter().flat_map(|composed| &composed.sheet.layers) {
        canvas::paint(ui.painter(), figures, to_screen * *by, theme);
    }
    for (index, workspace) in workspaces.iter_mut().enumerate() {
        let width = area.width() / count as f64;
        let half = Rect::from_origin_size(
            (area.x0 + width * index as f64, area.y0),
            (width, area.height()),
        );
        let (side, mut own) = (workspace.editor.identity, Actions::new());
        let place = composed
            .as_ref()
            .map_or(half, |composed| to_screen * composed.stages[index].scale_from_origin(scale));
        if let Some(Composed { sheet, mentions, .. }) = &composed {
            let mentions = mentions.iter().map(|anchor| anchor.moved(to_screen));
            pointing::note_mentions(
                ui.ctx(),
                side,
                mentions.filter(|anchor| half.contains(anchor.area.center())),
            );
            for placed in sheet
                .anchors
                .iter()
                .filter(|placed| half.contains(to_screen * placed.clip.center()))
            {
                pointing::note_things(
                    ui.ctx(),
                    side,
                    [placed.anchor.clone()],
                    to_screen,
                    to_screen * placed.clip,
                );
            }
        }
        if place.area() > 0.0 {
            let mut pane =
                ui.new_child(UiBuilder::new().id_salt(index).max_rect(canvas::area(place)));
            let view = stage::View {
                unit: scale,
                scale: composed.as_ref().map(|own| own.stage_scale),
                hides_forecast: extras.hides_forecast,
            };
            stage::show_bare(&mut pane, workspace, view, preferences, &mut own);
        }
        let from = [comparison::Side::Left, comparison::Side::Right][index];
        actions.extend(
            own.into_iter()
                .map(|action| if count > 1 { Action::On(from, Box::new(action)) } else { action }),
        );
    }
    let notes = extras.notes.iter().map(|(note, _)| note.plain());
    let said: Vec<_> = extras.question.map(str::to_owned).into_iter().chain(notes).collect();
    named(
        ui.interact(whole.with_min_y(whole.max.y - 1.0), ui.id().with("said"), Sense::hover()),
        WidgetType::Label,
        &said.join(" "),
    );
}
