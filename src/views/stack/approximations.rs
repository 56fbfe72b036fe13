//! The fixpoint panel: arguments against rounds, one round more at a click.

use super::Control;
use super::panels::row;
use crate::frames::core::Term;
use crate::frames::fixpoint::{Approximations, Question, Refusal, approximate};
use crate::frames::prepare::Standalone;
use crate::frames::program::{Program, Runnable};
use crate::frames::settings::Settings;
use crate::scene::Table;
use crate::timeline::Limits;

const ROUNDS: u32 = 20;
const ROUNDS_ON_SHOW: u32 = 4;
const LIMITS: Limits = Limits { steps: 5_000_000, bytes: 64 << 20 };

pub struct FixpointPanel {
    /// Counts the program's recursive functions, round and round.
    pub function: usize,
    has_others: bool,
    /// Whether the run passes arguments as the table does.
    is_by_value: bool,
    found: Result<Approximations, String>,
    pub round: u32,
}

impl FixpointPanel {
    pub fn new(program: &Program, entry: Runnable, settings: &Settings, function: usize) -> Self {
        let mut has_others = false;
        let found = Standalone::of(program, entry, settings)
            .map_err(|error| error.message)
            .and_then(|standalone| {
                let recursive = standalone.recursive_functions();
                has_others = recursive.len() > 1;
                let (name, term) = recursive
                    .get(function % recursive.len().max(1))
                    .ok_or("this program has no recursive function")?;
                let largest = match &standalone.terms[*term] {
                    Term::Function(function) if function.parameters.len() > 1 => {
                        4 - function.parameters.len().min(4) as i64
                    }
                    _ => 6,
                };
                let question = Question { domain: 0..=largest, rounds: ROUNDS, limits: LIMITS };
                approximate(standalone, (name, *term), settings, &question).map_err(|refusal| {
                    match refusal {
                        Refusal::Program(error) => error.message,
                        Refusal::Limit(_) => {
                            format!("`{name}` takes too long for this panel; try `lucido fixpoint`")
                        }
                    }
                })
            });
        Self { function, has_others, is_by_value: settings.pass.is_plain(), found, round: 1 }
    }

    pub fn move_by(&mut self, rounds: i32) {
        self.round = self.round.saturating_add_signed(rounds).min(ROUNDS);
    }

    pub fn table(&self) -> Table {
        let next = self.has_others.then(|| Control::NextFunction.switch("other", false));
        let found = match &self.found {
            Ok(found) => found,
            Err(reason) => {
                let table = Table::of_code(
                    "Fixpoint",
                    format!("No table: {}.", reason.replace('`', "")),
                    0,
                    Vec::new(),
                );
                return Table { switches: Vec::from_iter(next), ..table };
            }
        };
        let rounds = || (self.round + 1).saturating_sub(ROUNDS_ON_SHOW)..=self.round;
        let subscript = |round: u32| {
            round
                .to_string()
                .bytes()
                .filter_map(|digit| char::from_u32(0x2080 + u32::from(digit - b'0')))
                .collect::<String>()
        };
        let heading = [String::new()]
            .into_iter()
            .chain(rounds().map(|round| format!("f{}", subscript(round))));
        let mut rows = vec![row(heading.collect::<Vec<_>>(), false)];
        rows.extend(found.points.iter().map(|point| {
            let values = rounds().map(|round| point.entry_in(round).to_owned());
            let is_new = point.is_new_in(self.round);
            row(
                [format!("{} ↦", point.label())].into_iter().chain(values).collect::<Vec<_>>(),
                is_new,
            )
        }));
        let by_value = if self.is_by_value { "" } else { " Arguments are passed by value here." };
        let caption = format!(
            "{}\nf₀ is defined nowhere, and fᵢ = F(fᵢ₋₁).{by_value} {}",
            found.functional,
            found.verdict(self.round)
        );
        let moves = [
            Control::EarlierRound.switch("← round", false),
            Control::LaterRound.switch("round →", false),
        ];
        Table {
            switches: moves.into_iter().chain(next).collect(),
            ..Table::of_code("Fixpoint", caption, rounds().count(), rows)
        }
    }
}
