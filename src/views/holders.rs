//! Who holds the space at one step, ranked.

use crate::scene::{Key, PanelId, Row, Table};
use crate::source::{Span, counted, grouped};

const MOST_ROWS: usize = 12;

/// A function, definition or predicate, and one kind of thing that it holds.
pub struct Holding {
    pub name: String,
    pub what: String,
    pub amount: u64,
    pub span: Option<Span>,
    /// The part of the picture that stands for it.
    pub key: Option<Key>,
    /// Why it costs what it does: the key that unfolds that, and the parts if they are unfolded.
    pub details: Option<(Key, Vec<(String, u64)>)>,
}

impl Holding {
    pub fn new(
        name: impl Into<String>,
        what: impl Into<String>,
        amount: u64,
        span: Option<Span>,
    ) -> Self {
        Self { name: name.into(), what: what.into(), amount, span, key: None, details: None }
    }
}

pub fn ranking(mut holdings: Vec<Holding>, unit: &str) -> Table {
    holdings.retain(|holding| holding.amount > 0);
    holdings.sort_by_key(|holding| std::cmp::Reverse(holding.amount));
    let sum = |holdings: &[Holding]| {
        holdings.iter().fold(0_u64, |sum, holding| sum.saturating_add(holding.amount))
    };
    let total = sum(&holdings);
    if holdings.len() > MOST_ROWS {
        let rest = holdings.split_off(MOST_ROWS - 1);
        holdings.push(Holding::new("…", counted(rest.len() as u64, "other"), sum(&rest), None));
    }
    let rows =
        holdings.into_iter().flat_map(|Holding { name, what, amount, span, key, details }| {
            let (unfolds, parts) =
                details.map_or((None, Vec::new()), |(key, parts)| (Some(key), parts));
            let sign = unfolds.map_or("", |_| if parts.is_empty() { "▸ " } else { "▾ " });
            let cells = vec![format!("{sign}{name}"), what, grouped(amount)];
            let own = Row {
                cells,
                share: amount as f64 / total as f64,
                span,
                key,
                unfolds,
                ..Row::default()
            };
            let part = |(what, amount)| Row {
                cells: vec![String::new(), what, grouped(amount)],
                ..Row::default()
            };
            [own].into_iter().chain(parts.into_iter().map(part))
        });
    let caption = match total {
        0 => "Nothing is held at this step.".to_owned(),
        _ => format!("{} in all.", counted(total, unit)),
    };
    Table { caption, wide_column: 1, rows: rows.collect(), ..Table::new(PanelId::Holders) }
        .headed(&["holder", "of", &format!("{unit}s")])
}

#[cfg(test)]
mod tests {
    use crate::language::Options;
    use crate::samples::SAMPLES;
    use crate::source::{Source, grouped};
    use crate::testing::NO_LIMITS;
    use crate::timeline::{Inspection, Monitor};

    #[test]
    fn the_holders_account_for_all_the_space_of_every_sample() {
        for sample in SAMPLES {
            let options = Options { frames: sample.settings(), ..Options::default() };
            let loaded = sample.language.load(Source::new(sample.file, sample.text), &options);
            let mut replay = loaded.runner_of(None).unwrap().into_replay(NO_LIMITS);
            for step in (0..=replay.reach(600, &Monitor::default()).steps).step_by(7) {
                let frame = replay.frame(step, Some(Inspection::default()));
                let (table, total) = (&frame.picture.holders[0], frame.space.total());
                assert!(
                    total == 0 || table.caption.starts_with(&format!("{} ", grouped(total))),
                    "{}, step {step}: {table:?}",
                    sample.file
                );
                assert!(
                    table.rows.iter().all(|row| !["nobody", ""].contains(&row.cells[0].as_str())),
                    "{}, step {step}: {table:?}",
                    sample.file
                );
            }
        }
    }
}
