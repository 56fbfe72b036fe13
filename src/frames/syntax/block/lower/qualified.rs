//! Reaching a variable that an inner one hides: `Main.X`, `::x` and `extern`. Such a variable gets
//! a second name, which nothing hides.

use super::super::tree::{Expression, ExpressionId, TypeId};
use super::{Lowered, Lowerer, Typed};
use crate::frames::term::{Cast, Name, Primitive, Term, TermId};
use crate::source::Span;

impl<'a> Lowerer<'_, 'a> {
    /// `owner` is empty for a global variable.
    fn full_name(&mut self, owner: &str, spelling: &str) -> Name {
        self.terms.name(&if owner.is_empty() {
            format!("::{spelling}")
        } else {
            format!("{owner}.{spelling}")
        })
    }

    /// The function, if this is the name of one that the place is in.
    pub(super) fn as_owner(&self, id: ExpressionId) -> Option<&'a str> {
        let Expression::Name(name) = self.tree[id] else { return None };
        self.enclosing
            .iter()
            .any(|own| {
                own.heading.name == name
                    && own.result.is_none()
                    && own.heading.result == TypeId::VOID
            })
            .then_some(name)
    }

    pub(super) fn qualified(
        &mut self,
        owner: &'a str,
        spelling: &'a str,
        span: Span,
    ) -> Lowered<Typed> {
        self.found.qualified.insert((owner, spelling));
        let (name, of) = (
            self.full_name(owner, spelling),
            self.scope
                .get(spelling)
                .and_then(|all| all.first())
                .map_or(TypeId::UNKNOWN, |own| own.meaning.type_id()),
        );
        Ok(Typed { term: self.add(Term::Name(name), span)?, of })
    }

    /// For a variable that has just been declared, if the program names it so.
    pub(super) fn second_name(&mut self, spelling: &'a str, span: Span) -> Lowered<Option<TermId>> {
        let owner = self.enclosing.last().map_or("", |own| own.heading.name);
        if !self.known.qualified.contains(&(owner, spelling)) {
            return Ok(None);
        }
        let (name, variable) =
            (self.full_name(owner, spelling), self.variable(spelling, span)?.term);
        let pointer = self.add(Term::AddressOf(variable), span)?;
        let value = self.primitive(Primitive::Convert(Cast::Alias), vec![pointer], span)?;
        self.terms.aliases.insert(name);
        self.add(Term::Declare { name, value, is_constant: false }, span).map(Some)
    }
}
