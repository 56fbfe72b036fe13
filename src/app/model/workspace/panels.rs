//! Choosing among the panels of an open program.

use std::collections::BTreeSet;

use super::Workspace;
use crate::scene::{PanelId, Table};
use crate::views::space;

impl Workspace {
    /// Those that can be chosen at this step, in an order that does not change.
    pub fn offered_panels(&self) -> BTreeSet<PanelId> {
        let Some(picture) = self.frame().map(|frame| &frame.picture) else {
            return BTreeSet::new();
        };
        let made = picture.tables.iter().chain(&picture.holders).map(|table| &table.id);
        let ids = made.chain(picture.on_demand.iter().map(|(id, _)| id)).cloned();
        ids.chain([PanelId::Plot, PanelId::Holders, PanelId::Growth]).collect()
    }

    /// The chosen panel, if it is one that no machine makes.
    pub fn other_panels(&self) -> Vec<Table> {
        match (&self.choice.panel, &self.run) {
            (Some(PanelId::Plot), Some(run)) => {
                vec![space::panel(&run.player.progress, self.step(), run.scale)]
            }
            (Some(PanelId::Growth), _) => {
                let charts = self.space.growth.charts().map(Vec::from).unwrap_or_default();
                let caption =
                    if charts.is_empty() { "No sweep has been made." } else { "" }.to_owned();
                vec![Table { charts, caption, ..Table::new(PanelId::Growth) }]
            }
            _ => Vec::new(),
        }
    }

    pub fn choose_panel(&mut self, panel: Option<PanelId>) {
        let toggles = self.frame().into_iter().flat_map(|frame| {
            let is_made = |id: &PanelId| frame.picture.tables.iter().any(|table| table.id == *id);
            // A wide one would come back as soon as nothing else is chosen, so it is put away.
            let changes = move |id: &PanelId, is_chosen: bool| {
                if is_made(id) { id.is_wide() && !is_chosen } else { is_chosen }
            };
            let chosen = panel.as_ref();
            frame.picture.on_demand.iter().filter(move |(id, _)| changes(id, chosen == Some(id)))
        });
        let keys: Vec<_> = toggles.map(|(_, key)| key.0).collect();
        if let Some(run) = &mut self.run {
            keys.into_iter().for_each(|key| run.player.toggle(key));
        }
        if panel.is_none() {
            self.choice.placement = Default::default();
        }
        self.choice.panel = panel;
        self.inspect();
    }
}
