//! Sentences on the cases of a `match`, and on the rounds of a `for`.

use super::Teller;
use crate::frames::code::CaseRecord;
use crate::frames::machine::{Record, Subject};
use crate::frames::term::{Case, Matcher};
use crate::scene::{Key, PanelId, Prose, Reference, Tone, say};

impl Teller<'_> {
    fn pattern(&self, case: &Case) -> Prose {
        let span =
            self.machine.code().program.elsewhere(case.span).map_or(case.span, |(_, span)| span);
        Prose::code(self.machine.pattern_text(case)).about(Reference::Source(span))
    }

    /// On the cases from `first` up to `end`, none of which the value fits.
    fn misfits(&self, subject: Subject, first: u32, end: u32) -> Prose {
        let code = self.machine.code();
        let tried: Vec<_> = (first..end)
            .filter_map(|index| Some(code.written_case(index)?.1))
            .filter(|case| !case.is_implicit)
            .collect();
        match tried[..] {
            [] => Prose::default(),
            [only] => {
                let (value, pattern) = (
                    self.outcome(&self.machine.subject_text(subject)),
                    self.pattern(only).in_tone(Tone::Contrast),
                );
                match self.machine.misfit(only, subject) {
                    // A wrong constructor speaks for itself.
                    reason if reason.starts_with("it is not") && reason.ends_with('`') => {
                        say!("{value} does not fit {pattern}.", value, pattern)
                    }
                    reason => say!(
                        "{value} does not fit {pattern}, since {reason}.",
                        value,
                        pattern,
                        reason = Prose::new(reason)
                    ),
                }
            }
            [one, other] => say!(
                "{value} fits neither {one} nor {other}.",
                value = self.outcome(&self.machine.subject_text(subject)),
                one = self.pattern(one).in_tone(Tone::Contrast),
                other = self.pattern(other).in_tone(Tone::Contrast)
            ),
            _ => say!(
                "{value} fits none of {cases}.",
                value = self.outcome(&self.machine.subject_text(subject)),
                cases = say!("the {count} cases that are tried first", count = tried.len() as u64)
                    .about(Reference::Panel(PanelId::Cases))
                    .in_tone(Tone::Contrast)
            ),
        }
    }

    pub(super) fn matched(&self, subject: Subject, first: u32, chosen: u32) -> Prose {
        let (machine, code) = (self.machine, self.machine.code());
        let Some((own, case)) = code.written_case(chosen) else { return Prose::default() };
        let misfits = self.misfits(subject, first, chosen);
        if case.is_implicit {
            return misfits.then(match own.matcher == Matcher::Handler || !case.names.is_empty() {
                true => say!("No case is left, so the exception will be raised again."),
                false => say!("No case is left, so `Match_failure` will be raised."),
            });
        }
        let value = if misfits.phrases.is_empty() {
            self.outcome(&machine.subject_text(subject))
        } else {
            say!("It")
        };
        let (pattern, record, declared) = (
            self.pattern(case).in_tone(Tone::There),
            self.place(machine.current()),
            self.current().declared as usize,
        );
        let bindings = || self.bindings(declared - case.names.len()..declared);
        misfits.then(match code.cases[chosen as usize].record {
            CaseRecord::None => say!("{value} fits {pattern}, so that case is taken.", value, pattern),
            CaseRecord::Extended(_) => say!("{value} fits {pattern}, so {record} gets {bindings}.", value, pattern, record, bindings = bindings()),
            CaseRecord::Own(_) => say!("{value} fits {pattern}, so {record} is pushed with {bindings}.", value, pattern, record, bindings = bindings()),
            CaseRecord::Guarded(_) if case.names.is_empty() => say!("{value} fits {pattern}, so {record} is pushed, to test the guard after `when`.", value, pattern, record),
            CaseRecord::Guarded(_) => say!("{value} fits {pattern}, so {record} is pushed with {bindings}, to test the guard after `when`.", value, pattern, record, bindings = bindings()),
        })
    }

    pub(super) fn guarded(&self, popped: Option<Record>) -> Prose {
        let span =
            self.machine.last_address().and_then(|address| self.machine.code().shown_span(address));
        let guard = say!("The guard").about(span.map(Reference::Source));
        let Some(Record { number, .. }) = popped else {
            return say!(
                "{guard} is {value}, so this case is taken.",
                guard,
                value = self.outcome("true")
            );
        };
        say!(
            "{guard} is {value}, so {record} is popped, and the later cases will be tried on {subject}.",
            guard,
            value = Prose::code("false").about(Reference::Outcome(Key(number))),
            record = say!("record #{number}", number)
                .about(Reference::Node(Key(number)))
                .in_tone(Tone::There),
            subject = self.result()
        )
    }

    pub(super) fn round(&self, has_begun: bool) -> Prose {
        let heading = self.in_source(&self.written().unwrap_or_else(|| "for".to_owned()));
        match has_begun {
            true => say!(
                "{heading} starts a round, and pushes {record} with {counter}.",
                heading,
                record = self.place(self.machine.current()),
                counter = self.bindings(0..1)
            ),
            false => say!("{heading} has no value left to count, so the loop ends.", heading),
        }
    }
}
