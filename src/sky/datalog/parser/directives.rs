//! The directives of clingo and of Prolog.

use super::{Parsed, Parser};
use crate::sky::datalog::lexer::Kind;
use crate::sky::datalog::syntax::{Output, Term};
use crate::sky::datalog::unsupported::Unsupported;
use crate::sky::parser::LONGEST_LIST;
use crate::sky::syntax::{Comparison, Expr, Signature};
use crate::source::{Diagnostic, Span};

#[rustfmt::skip]
const KNOWN: &[&str] = &[
    "#const", "#show", "#defined", "#true", "#false", ".decl", ".input", ".output", ".printsize",
    ".type", ".symbol_type", ".number_type",
];
/// These name predicates. Every predicate is tabled anyway, and its rules may stand anywhere.
const ANNOUNCING: &[&str] = &["table", "dynamic", "discontiguous", "multifile"];
/// These set up a Prolog system, and change no answer.
const IDLE: &[&str] = &["use_module", "set_prolog_flag", "style_check", "auto_table"];

pub fn is_known(word: &str) -> bool {
    KNOWN.contains(&word)
}

fn single_value(term: Term) -> Option<Expr> {
    match term {
        Term::Operand(Expr::Variable(_) | Expr::Anonymous) | Term::Interval(_) | Term::Pool(_) => {
            None
        }
        Term::Operand(expr) => Some(expr),
        Term::Binary(operator, operands) => {
            let [left, right] = operands.map(single_value);
            Some(Expr::Binary(operator, Box::new([left?, right?])))
        }
    }
}

impl Parser<'_> {
    /// Reads one, if one is next.
    pub(super) fn directive(&mut self) -> Parsed<bool> {
        let start = self.here();
        let word = match self.peek() {
            Kind::Directive(word) => word.clone(),
            Kind::Arrow => return self.prolog_directive(),
            _ => return Ok(false),
        };
        let is_base = self.has_word(1, &["base"]) && self.has_sign(2, &["."]);
        self.position += 1;
        match word.as_str() {
            "#const" => self.constant(start)?,
            "#show" => self.show(start)?,
            "#defined" => {
                let signature = self.signature()?;
                self.document.announced.push(signature);
            }
            "#program" if is_base => self.position += 1,
            _ if word.starts_with('.') && is_known(&word) => {
                return self.souffle_directive(&word, start).map(|()| true);
            }
            _ => {
                self.position -= 1;
                return Ok(false);
            }
        }
        self.full_stop("`.`").map(|()| true)
    }

    fn constant(&mut self, start: Span) -> Parsed<()> {
        let name = self.name("the name of a constant")?;
        if *self.peek() != Kind::Comparison(Comparison::Equal) {
            return Err(self.expected("`=`"));
        }
        self.position += 1;
        let value = single_value(self.term()?).ok_or_else(|| {
            let message = "a constant has one value, without variables, intervals or pools";
            Diagnostic::error(self.since(start), message)
        })?;
        self.document.constants.push((name, value, self.since(start)));
        Ok(())
    }

    /// `p/2`.
    fn signature(&mut self) -> Parsed<Signature> {
        let name = self.predicate()?;
        match self.token_at(1).kind {
            Kind::Integer(arity) if self.has_sign(0, &["/"]) && arity <= LONGEST_LIST as i64 => {
                self.position += 2;
                Ok((name, arity as usize))
            }
            _ => Err(self.expected("an arity, as in `p/2`")),
        }
    }

    fn show(&mut self, start: Span) -> Parsed<()> {
        self.document.outputs.get_or_insert_default();
        if self.has_sign(0, &["."]) {
            return Ok(());
        } else if !(self.has_sign(1, &["/"]) || self.has_sign(0, &["-"])) {
            return Err(Unsupported::ShownTerm.at(start));
        }
        for (name, arity) in self.list(Self::signature)? {
            let output =
                Output { name, arity: Some(arity), is_size: false, span: self.since(start) };
            self.document.outputs.get_or_insert_default().push(output);
        }
        Ok(())
    }

    /// `:- table(X), …` is a constraint, so the word alone does not decide.
    fn prolog_directive(&mut self) -> Parsed<bool> {
        let has_brackets = self.has_sign(2, &["("]);
        let is_module = self.has_word(1, &["module"]) && has_brackets && self.has_sign(5, &["["]);
        let is_prefix = self.has_name(1) && self.has_name(2) && !self.token_at(2).starts_line;
        let lists = has_brackets && (self.has_sign(3, &["[", "("]) || self.has_sign(4, &["/"]));
        if self.has_word(1, ANNOUNCING) && (self.has_name(2) || lists || self.has_sign(2, &["["])) {
            self.position += 2;
            self.announcements()?;
        } else if self.has_word(1, IDLE) || is_module {
            while !matches!(self.peek(), Kind::Sign(".") | Kind::End) {
                self.position += 1;
            }
        } else if is_prefix && self.has_word(1, &["initialization", "import", "export"]) {
            let span = self.token_at(1).span;
            let message = format!("the directive `{}` is not supported", &self.text[span.range()]);
            return Err(Diagnostic::error(span, message));
        } else {
            return Ok(false);
        }
        self.full_stop("`,` or `.`").map(|()| true)
    }

    fn announcements(&mut self) -> Parsed<()> {
        loop {
            while self.eat("(") || self.eat("[") {}
            if self.has_sign(1, &["("]) {
                // A mode, as in `:- table path(_, _, min).`
                return Err(Unsupported::Aggregate.at(self.here()));
            }
            let signature = self.signature()?;
            self.document.announced.push(signature);
            while self.eat(")") || self.eat("]") {}
            if !self.eat(",") {
                return Ok(());
            }
        }
    }
}
