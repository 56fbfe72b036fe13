//! The first place where two runs differ.

use crate::language::Language;
use crate::scene::Prose;
use crate::source::{counted, quoted, shortened};
use crate::timeline::Monitor;
use crate::views::{Observation, Witness};

const LONGEST_VALUE: usize = 60;

/// How much two runs have in common, which decides what of them can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kinship {
    /// A name must be found in the same record.
    SameProgram,
    /// A name must be found with the same value.
    SameMachine,
    /// Only output and results count.
    None,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Differ {
        steps: [u64; 2],
        account: Prose,
    },
    Agree {
        observations: u64,
    },
    /// They agree until one meets a limit.
    Undecided {
        observations: u64,
    },
}

impl Verdict {
    pub fn words(&self) -> Prose {
        match self {
            Self::Differ { account, .. } => account.clone(),
            Self::Agree { observations } => Prose::new(format!(
                "The runs do not differ: they agree to the end, in {}.",
                counted(*observations, "comparison")
            )),
            Self::Undecided { observations } => Prose::new(format!(
                "The runs agree in {}, and then one is out of its budget.",
                counted(*observations, "comparison")
            )),
        }
    }
}

impl Kinship {
    pub fn of([left, right]: [(Language, &str); 2]) -> Self {
        match left.0.profile().extra == right.0.profile().extra {
            true if left == right => Self::SameProgram,
            true => Self::SameMachine,
            false => Self::None,
        }
    }

    fn heeds(self, observation: &Observation) -> bool {
        self != Self::None || matches!(observation, Observation::Output(_)) || is_last(observation)
    }

    fn agree(self, left: &Observation, right: &Observation) -> bool {
        match (left, right) {
            (
                Observation::Found { name, value, .. },
                Observation::Found { name: other_name, value: other_value, .. },
            ) if self != Self::SameProgram => (name, value) == (other_name, other_value),
            _ => left == right,
        }
    }
}

fn is_last(observation: &Observation) -> bool {
    matches!(observation, Observation::Result(_) | Observation::Error(_))
}

fn deed(observation: &Observation) -> String {
    let brief = |text: &str| shortened(text, LONGEST_VALUE);
    match observation {
        Observation::Found { name, value, record: Some(0) } => {
            format!("finds `{name} = {value}` at the top level")
        }
        Observation::Found { name, value, record: Some(record) } => {
            format!("finds `{name} = {value}` in #{record}")
        }
        Observation::Found { name, value, record: None } => {
            format!("finds `{name} = {value}` in the store")
        }
        Observation::Missed { name } => format!("finds no `{name}`"),
        Observation::Message { subject, said } => {
            format!("carries `{said}` on the wire of `{subject}`")
        }
        Observation::Choice(choice) => format!("chooses `{choice}`"),
        Observation::Failure => "fails".to_owned(),
        Observation::Solution => "has a solution".to_owned(),
        Observation::Output(text) => format!("writes `{}`", brief(&quoted(text))),
        Observation::Result(value) => format!("ends with `{}`", brief(value)),
        Observation::Error(message) => format!("stops on an error ({message})"),
    }
}

pub fn first(mut runs: [Box<dyn Witness>; 2], kinship: Kinship, monitor: &Monitor) -> Verdict {
    let mut observations = 0;
    loop {
        let heeded = runs.each_mut().map(|run| {
            std::iter::from_fn(|| run.next(monitor)).find(|(_, seen)| kinship.heeds(seen))
        });
        let [Some((left_step, left)), Some((right_step, right))] = heeded else {
            return Verdict::Undecided { observations };
        };
        if !kinship.agree(&left, &right) {
            let account = Prose::new(format!(
                "First difference: the left run {}, and the right {}.",
                deed(&left),
                deed(&right)
            ));
            return Verdict::Differ { steps: [left_step, right_step], account };
        }
        observations += 1;
        if is_last(&left) {
            return Verdict::Agree { observations };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Language::{Block, Fun, IntMl, Sky};
    use crate::language::{Options, Settings};
    use crate::source::Source;
    use crate::timeline::Limits;

    #[track_caller]
    fn check(runs: [(Language, &str, &str); 2], expected: &str) {
        let witnesses = runs.map(|(language, text, flags)| {
            let options =
                Options { frames: Settings::from_flags(flags).unwrap(), ..Options::default() };
            let loaded = language.load(Source::new("test", text), &options);
            let runner = loaded.runner(loaded.opening_entry().unwrap()).unwrap();
            runner.into_witness(Limits { steps: 5000, bytes: u64::MAX })
        });
        let kinship = Kinship::of(runs.map(|(language, text, _)| (language, text)));
        let said = first(witnesses, kinship, &Monitor::default()).words().plain();
        assert!(said.contains(expected), "{said}");
    }

    #[test]
    fn another_binding_is_a_difference_even_with_the_same_value() {
        let text = "let k = 3 in let f = fun u -> k * u in let k = 3 in f 2";
        check(
            [(Fun, text, ""), (Fun, text, "--scope dynamic")],
            "finds k = 3 in #1, and the right finds k = 3 in #3",
        );
    }

    #[test]
    fn strategies_that_change_no_look_up_make_no_difference() {
        let text = "let rec f n a = if n = 0 then a else f (n - 1) (a * n) in f 4 1";
        for flags in ["--tail-calls", "--env indexed"] {
            check([(Fun, text, ""), (Fun, text, flags)], "do not differ");
        }
    }

    #[test]
    fn outputs_messages_and_choices_are_compared() {
        check(
            [(Block, "write(1); write(2);", ""), (Block, "write(1); write(3);", "")],
            "writes \"2\", and the right writes \"3\"",
        );
        let [low, high] =
            ["min", "max"].map(|end| format!("a =U fun u : [1] -> [({end} : 3)]; b =U a [<>];"));
        check(
            [(IntMl, &low, ""), (IntMl, &high, "")],
            "carries 0 on the wire of a, and the right carries 2",
        );
        let [one, two] =
            [1, 2].map(|first| format!("[generate] pick(X) <- range[{{{first}..3}}(X)]."));
        check([(Sky, &one, ""), (Sky, &two, "")], "chooses pick(1), and the right chooses pick(2)");
        check(
            [(Sky, &one, ""), (Fun, "let x = 1 in x", "")],
            "ends with YES, and the right ends with Int 1",
        );
    }

    #[test]
    fn endless_runs_leave_it_undecided() {
        let text = "let rec f n = f n in f 0";
        check([(Fun, text, ""), (Fun, text, "--env indexed")], "out of its budget");
    }
}
