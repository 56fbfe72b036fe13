//! Running a program under each scope, binding and mode that has a meaning for it.

use clap::ValueEnum;

use super::frames::Frames;
use super::{Binding, Mode, Options, Scope, Settings};
use crate::frames::describe::idle::{has_usual_modes, may_pass_function};
use crate::timeline::{Limits, Monitor};
use crate::views::Ending;
use crate::views::stack::{Answer, Conclusion, Variations};

impl Frames {
    fn meanings(&self) -> Vec<Settings> {
        let bindings = [Binding::Deep, Binding::Shallow, Binding::Call, Binding::Latest].map(Some);
        let bindings = if may_pass_function(&self.program) { &bindings[..] } else { &[None] };
        let modes =
            if has_usual_modes(&self.program) { Mode::value_variants() } else { &[Mode::Value] };
        let mut all = Vec::<Settings>::new();
        for (scope, &binding) in [Scope::Static, Scope::Dynamic]
            .into_iter()
            .flat_map(|scope| bindings.iter().map(move |binding| (scope, binding)))
        {
            for &pass in modes {
                let own = Settings {
                    scope,
                    binding,
                    pass,
                    order: self.settings.order,
                    lifetime: self.settings.lifetime,
                    ..Settings::default()
                };
                let is_new = all.iter().all(|old| {
                    (old.scope, old.runs_at(), old.pass) != (scope, own.runs_at(), pass)
                });
                let has_point = pass != Mode::Const || self.program.terms.features.has_assignment;
                all.extend(
                    (is_new && has_point && self.language.conflict(&own).is_none()).then_some(own),
                );
            }
        }
        all
    }

    /// The limits are those of each run.
    pub fn variations(&self, entry: usize, limits: Limits, monitor: &Monitor) -> Variations {
        let mut answers = Vec::<Answer>::new();
        for frames in self.meanings() {
            let options = Options { frames: frames.clone(), ..self.options.clone() };
            let loaded = self.language.load((*self.source).clone(), &options);
            let runner = loaded.fatal_error().cloned().map_or_else(|| loaded.runner(entry), Err);
            let (output, conclusion) = match runner
                .map(|runner| runner.run(limits, monitor))
                .map(|run| (run.output, run.ending))
            {
                Ok((output, Ending::Value(value))) => (output, Conclusion::Value(value)),
                Ok((output, Ending::Error(error))) => (output, Conclusion::Error(error.message)),
                Ok((_, Ending::Limit(_) | Ending::Unfinished)) => {
                    (String::new(), Conclusion::Unfinished(limits.steps))
                }
                Err(refusal) => (String::new(), Conclusion::Error(refusal.message)),
            };
            // Where there is output, the value of the last statement is no part of the answer.
            let ends_alike = |old: &Conclusion| {
                *old == conclusion
                    || (!output.is_empty()
                        && matches!(
                            (old, &conclusion),
                            (Conclusion::Value(_), Conclusion::Value(_))
                        ))
            };
            match answers.iter_mut().find(|old| old.output == output && ends_alike(&old.conclusion))
            {
                Some(old) => old.settings.push(frames),
                None => answers.push(Answer { output, conclusion, settings: vec![frames] }),
            }
        }
        answers.sort_by_key(|answer| !matches!(answer.conclusion, Conclusion::Value(_)));
        Variations { answers, has_modes: has_usual_modes(&self.program) }
    }
}
