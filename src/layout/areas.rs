//! Dividing a screen among the source, the stage and the panels.

use kurbo::{Rect, Size};
use serde::{Deserialize, Serialize};

use crate::scene::Placement;

/// From this width on, the panels have a column of their own.
const THREE_COLUMNS: f64 = 1400.0;
const PANEL_COLUMN: f64 = 380.0;
const NARROWEST_PANEL: f64 = 225.0;
/// Panels that would get less height are left out, unless one is called for.
const LOWEST_PANEL: f64 = 110.0;
/// The share of the height that wide panels take.
const BAND: f64 = 0.42;
/// The share that the source takes where it lies over the stage.
const SOURCE_BAND: f64 = 0.27;

/// What the parts ask for. It should stay the same through a run, so that nothing jumps.
#[derive(Clone, Copy, Debug)]
pub struct Needs {
    /// To show all of it.
    pub source: Size,
    pub least_stage_width: f64,
    pub has_wide_panel: bool,
    /// Whether the first panel is a board or a graph, which is the better the larger it is.
    pub has_diagram: bool,
    /// Whether the user has chosen a panel, or the sentence names one.
    pub panel_is_called_for: bool,
    pub placement: Placement,
}

/// Where the user has dragged the dividers, as shares of the whole. `None` leaves it to the content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Shares {
    pub source_width: Option<f64>,
    pub panel_width: Option<f64>,
    pub panel_height: Option<f64>,
}

/// A part that is not shown has an empty area.
#[derive(Clone, Copy, Debug)]
pub struct Areas {
    pub source: Rect,
    pub stage: Rect,
    pub panels: Rect,
}

fn split_at_x(area: Rect, width: f64) -> (Rect, Rect) {
    let x = (area.x0 + width).round();
    (Rect { x1: x, ..area }, Rect { x0: x, ..area })
}

fn split_at_y(area: Rect, height: f64) -> (Rect, Rect) {
    let y = (area.y0 + height).round();
    (Rect { y1: y, ..area }, Rect { y0: y, ..area })
}

fn part(whole: f64, share: Option<f64>) -> Option<f64> {
    share.filter(|share| share.is_finite()).map(|share| whole * share.clamp(0.1, 0.75))
}

impl Areas {
    pub fn divide(whole: Rect, needs: Needs, shares: Shares) -> Self {
        match needs.placement {
            Placement::Beside => Self::beside(whole, needs, shares),
            Placement::Enlarged => Self { source: Rect::ZERO, stage: Rect::ZERO, panels: whole },
            Placement::Swapped => {
                let usual = needs.source.width.clamp(0.3 * whole.width(), 0.42 * whole.width());
                let width = part(whole.width(), shares.source_width).unwrap_or(usual);
                let (column, panels) = split_at_x(whole, width);
                let (source, stage) =
                    split_at_y(column, needs.source.height.min(0.3 * whole.height()));
                Self { source, stage, panels }
            }
        }
    }

    /// For one side of a comparison, which has panels only when one is called for.
    pub fn stacked(whole: Rect, needs: Needs) -> Self {
        if needs.placement == Placement::Enlarged {
            return Self::divide(whole, needs, Shares::default());
        }
        let (source, rest) = split_at_y(whole, needs.source.height.min(0.21 * whole.height()));
        let panel_height = if needs.panel_is_called_for { 0.3 * whole.height() } else { 0.0 };
        let (stage, panels) = split_at_y(rest, rest.height() - panel_height);
        Self { source, stage, panels }
    }

    fn beside(whole: Rect, needs: Needs, shares: Shares) -> Self {
        let Size { width, height } = whole.size();
        let source_width = part(width, shares.source_width)
            .unwrap_or(needs.source.width.clamp(0.24 * width, 0.44 * width));
        let panel_height = part(height, shares.panel_height);
        if needs.has_wide_panel {
            let (upper, panels) = split_at_y(whole, height - panel_height.unwrap_or(BAND * height));
            let spare = (width - needs.least_stage_width).max(0.24 * width);
            let (source, stage) = split_at_x(upper, source_width.min(spare));
            return Self { source, stage, panels };
        }
        let (column, rest) = split_at_x(whole, source_width);
        if width >= THREE_COLUMNS {
            let panel_width = part(width, shares.panel_width).unwrap_or(PANEL_COLUMN);
            let (stage, panels) = split_at_x(rest, (rest.width() - panel_width).max(0.1 * width));
            return Self { source: column, stage, panels };
        }
        // A screen too low for a band of source keeps its columns, and the stage is scaled instead.
        let is_too_narrow = rest.width() < needs.least_stage_width && shares.source_width.is_none();
        if !is_too_narrow || SOURCE_BAND * height < LOWEST_PANEL {
            let usual = (height - needs.source.height)
                .max(if needs.has_diagram { 0.5 } else { 0.33 } * height);
            let wanted = panel_height.unwrap_or(usual);
            let is_shown = wanted >= LOWEST_PANEL || needs.panel_is_called_for;
            let panel_height =
                if is_shown { wanted.max(LOWEST_PANEL.min(0.55 * height)) } else { 0.0 };
            let (source, panels) = split_at_y(column, height - panel_height);
            return Self { source, stage: rest, panels };
        }
        let (band, lower) =
            split_at_y(whole, needs.source.height.min(SOURCE_BAND * height).max(LOWEST_PANEL));
        if width - needs.least_stage_width >= NARROWEST_PANEL {
            let (stage, panels) =
                split_at_x(lower, needs.least_stage_width.max(width - PANEL_COLUMN));
            return Self { source: band, stage, panels };
        }
        let panel_width = if needs.panel_is_called_for { 0.45 * width } else { 0.0 };
        let (source, panels) = split_at_x(band, width - panel_width);
        Self { source, stage: lower, panels }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(400))]

        #[test]
        fn the_parts_fill_the_screen_and_never_overlap(
            screen in (300.0..2600.0, 200.0..1500.0),
            source in (200.0..700.0, 20.0..3000.0),
            least_stage_width in 0.0..900.0,
            (has_wide_panel, panel_is_called_for) in any::<(bool, bool)>(),
            placement in prop::sample::select(&[Placement::Beside, Placement::Swapped, Placement::Enlarged]),
            shares in prop::array::uniform3(prop::option::of(-1.0..2.0)),
        ) {
            let whole = Size::from(screen).round().to_rect();
            let needs = Needs { source: source.into(), least_stage_width, has_wide_panel, has_diagram: false, panel_is_called_for, placement };
            let shares = Shares { source_width: shares[0], panel_width: shares[1], panel_height: shares[2] };
            let Areas { source, stage, panels } = Areas::divide(whole, needs, shares);
            prop_assert_eq!(source.area() + stage.area() + panels.area(), whole.area());
            prop_assert!([source, stage, panels].iter().all(|part| part.width() >= 0.0 && part.height() >= 0.0));
            prop_assert!([(source, stage), (source, panels), (stage, panels)].iter().all(|(a, b)| a.intersect(*b).area() == 0.0));
            prop_assert!(panels.area() > 0.0 || !panel_is_called_for);
        }
    }
}
