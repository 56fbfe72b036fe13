//! Terms written out for people: Fun in ML syntax whichever it was read from, and Block in its own.

mod block;
mod ocaml;

use std::collections::BTreeMap;

use crate::frames::term::escapes::quoted;
use crate::frames::term::format::{character_literal, float_literal};
use crate::frames::term::{
    Binary, Jump, JumpKeyword, Literal, Name, Notation, Primitive, Term, TermId, Terms, Unary,
};
use crate::source::{nesting, shortened};

/// A listing is indented no further than this.
const DEEPEST_INDENT: usize = 40;
/// Deeper parts of a term are written as `…`.
const DEEPEST_PRINTED: u32 = 60;

/// How tightly a construct binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Open,
    Or,
    And,
    Comparison,
    Concatenation,
    Sum,
    Product,
    Negation,
    Application,
    Atom,
}

impl Binary {
    pub fn symbol(self, notation: Notation) -> &'static str {
        match self {
            Self::Remainder if notation == Notation::Braces => "%",
            Self::Equal if notation == Notation::Braces => "==",
            Self::NotEqual if notation == Notation::Braces => "!=",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "mod",
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Concatenate => "^",
            Self::And => "And",
            Self::Or => "Or",
            Self::AndAlso => "&&",
            Self::OrElse => "||",
        }
    }

    /// Its own precedence, and the least that its left and right operands must have.
    pub fn precedences(self) -> [Precedence; 3] {
        use Precedence as P;
        match self {
            Self::Or | Self::OrElse => [P::Or, P::And, P::Or],
            Self::And | Self::AndAlso => [P::And, P::Comparison, P::And],
            Self::Concatenate => [P::Concatenation, P::Sum, P::Concatenation],
            Self::Add | Self::Subtract => [P::Sum, P::Sum, P::Product],
            Self::Multiply | Self::Divide | Self::Remainder => {
                [P::Product, P::Product, P::Negation]
            }
            Self::Equal
            | Self::NotEqual
            | Self::Less
            | Self::LessOrEqual
            | Self::Greater
            | Self::GreaterOrEqual => [P::Comparison, P::Comparison, P::Concatenation],
        }
    }
}

impl Unary {
    pub fn prefix(self, notation: Notation) -> &'static str {
        match self {
            Self::Not if notation == Notation::Braces => "!",
            Self::Negate => "-",
            Self::Not => "not ",
            Self::IsZero => "Iszero ",
        }
    }
}

/// A piece of a construct's written form.
pub enum Part {
    Text(String),
    /// The next of its children, which needs brackets if it binds less tightly than this.
    Child(Precedence),
    /// The next child, a function, from its parameters on.
    Definition,
    /// A space, or in a listing a new line whose indent changes by so many levels.
    Line(isize),
}

struct Writer<'a> {
    terms: &'a Terms,
    out: String,
    room: usize,
    /// `None` where everything goes on one line.
    indent: Option<usize>,
    /// What to put after some terms.
    notes: &'a BTreeMap<TermId, String>,
}

impl Writer<'_> {
    fn write(&mut self, id: TermId, needed: Precedence, skipped: usize, depth: u32) {
        if depth == 0 || self.out.len() > self.room {
            return self.out.push('…');
        }
        // The program does not write this cast, so it must bring no brackets.
        if let Term::Primitive(Primitive::Convert(_), operands) = &self.terms[id] {
            return nesting::descend(|| self.write(operands[0], needed, skipped, depth));
        }
        // A listing has no `for` or `do` left, so it spells out where a jump goes.
        if let Term::Label(jump) | Term::Goto(jump) = self.terms[id]
            && self.indent.is_some()
        {
            return self.out.push_str(
                &self.terms.jump_text(&self.terms[id], Jump { keyword: JumpKeyword::Goto, ..jump }),
            );
        }
        let (own, parts) = self.terms.form(&self.terms[id]);
        let mut children = self.terms[id].children().into_iter();
        self.out.extend((own < needed).then_some('('));
        for part in parts.into_iter().skip(skipped) {
            let (needed, skipped) = match part {
                Part::Child(needed) => (needed, 0),
                Part::Definition => (Precedence::Open, 1),
                Part::Text(text) => {
                    self.out.push_str(&text);
                    continue;
                }
                Part::Line(change) => {
                    self.line(change);
                    continue;
                }
            };
            if let Some(child) = children.next() {
                nesting::descend(|| self.write(child, needed, skipped, depth - 1));
            }
        }
        self.out.extend(self.notes.get(&id).map(String::as_str));
        self.out.extend((own < needed).then_some(')'));
    }

    fn line(&mut self, change: isize) {
        let Some(indent) = &mut self.indent else { return self.out.push(' ') };
        *indent = indent.saturating_add_signed(change);
        self.out.extend(["\n", &"  ".repeat(DEEPEST_INDENT.min(*indent))]);
    }
}

impl Terms {
    pub fn spellings(&self, names: &[Name], separator: &str) -> String {
        names.iter().map(|&name| self.spelling(name)).collect::<Vec<_>>().join(separator)
    }

    pub fn literal_text(&self, literal: &Literal) -> String {
        match literal {
            Literal::Int(number) => number.to_string(),
            Literal::Bool(truth) => truth.to_string(),
            Literal::Text(string) => quoted(string),
            Literal::Null => "NULL".to_owned(),
            Literal::Unset => "?".to_owned(),
            Literal::Unit => "()".to_owned(),
            Literal::Unbound(_) => "Unbound".to_owned(),
            Literal::Character(byte) => character_literal(*byte),
            Literal::Float(bits) if self.features.writes_braces() => {
                format!("{:?}", f64::from_bits(*bits))
            }
            Literal::Float(bits) => float_literal(f64::from_bits(*bits)),
            Literal::EmptyList => "[]".to_owned(),
            Literal::Constructor(layout) => self.layout(*layout).name().to_owned(),
        }
    }

    /// How a term is written, with gaps for its children.
    pub fn form(&self, term: &Term) -> (Precedence, Vec<Part>) {
        use Part::Child;
        use Precedence::{Application, Atom, Negation, Open};
        let text = |text: &str| Part::Text(text.to_owned());
        let is_ml = !self.features.writes_braces();
        match term {
            Term::Literal(literal) => {
                let written = self.literal_text(literal);
                (precedence_of_value(&written), vec![Part::Text(written)])
            }
            Term::Name(name) => (Atom, vec![text(self.spelling(*name))]),
            Term::Unary(Unary::Negate, _) => (Negation, vec![text("-"), Child(Application)]),
            Term::Unary(operator, _) => {
                (Application, vec![text(operator.prefix(self.features.notation)), Child(Atom)])
            }
            Term::Binary(operator, ..) => {
                let [own, left, right] = operator.precedences();
                (
                    own,
                    vec![
                        Child(left),
                        text(&format!(" {} ", operator.symbol(self.features.notation))),
                        Child(right),
                    ],
                )
            }
            Term::If { then, otherwise, .. } if self.features.writes_braces() => {
                (Open, self.conditional_form(*then, *otherwise))
            }
            Term::If { .. } => {
                let words = ["if ", " then ", " else "];
                (Open, words.into_iter().flat_map(|word| [text(word), Child(Open)]).collect())
            }
            Term::Let(group, _) => (Open, self.let_form(group.names(), group.recursive)),
            Term::Function(function) if self.features.writes_braces() => {
                (Open, vec![text("#"), text(&self.signature(function)), Child(Open)])
            }
            Term::Function(function) => {
                let names = self.spellings(&function.parameters, " ");
                let names = if names.is_empty() { "()" } else { &names };
                (Open, vec![text(&format!("fun {names} -> ")), Child(Open)])
            }
            Term::Call { arguments, .. } => (Application, self.call_form(arguments.len())),
            Term::Element { .. } => {
                (Application, vec![Child(Application), text("["), Child(Open), text("]")])
            }
            Term::Primitive(primitive, operands) => self.primitive_form(*primitive, operands),
            Term::Member { field, is_arrow, .. } => (
                Application,
                vec![
                    Child(Application),
                    text(if *is_arrow { "->" } else { "." }),
                    text(self.spelling(*field)),
                ],
            ),
            Term::Assign { update, .. } => self.assignment_form(*update),
            Term::AddressOf(_) => (Negation, vec![text("&"), Child(Application)]),
            Term::Dereference(_) => (Negation, vec![text("*"), Child(Negation)]),
            Term::Builtin(builtin, operands) => self.builtin_form(*builtin, operands.len()),
            Term::Match(own) => (Open, self.match_form(own)),
            Term::For { counter, is_downwards, .. } => {
                let opening = format!("for {} = ", self.spelling(*counter));
                let words =
                    [opening.as_str(), if *is_downwards { " downto " } else { " to " }, " do "];
                (Open, ocaml::between(&words, Open, " done"))
            }
            Term::While { .. } if is_ml => {
                (Open, ocaml::between(&["while ", " do "], Open, " done"))
            }
            Term::Raise(_) if is_ml => (Application, ocaml::between(&["raise "], Atom, "")),
            Term::Try { .. } if is_ml => (Open, ocaml::between(&["try "], Open, " with …")),
            Term::Declare { name, .. } if is_ml => {
                (Open, ocaml::between(&[&format!("let {} = ", self.spelling(*name))], Open, ""))
            }
            Term::Sequence(all) if is_ml => {
                let words: Vec<_> =
                    (0..all.len()).map(|index| if index > 0 { "; " } else { "" }).collect();
                (Open, ocaml::between(&words, Open, ""))
            }
            Term::While { .. } => {
                (Open, vec![text("while ("), Child(Open), text(") "), Child(Open)])
            }
            Term::Return(_) => (Open, vec![text("return "), Child(Open)]),
            Term::Raise(_) => (Open, vec![text("throw "), Child(Open)]),
            Term::Try { catches, caught, .. } => {
                let catch = format!(" catch {} ", self.clause(*catches, *caught));
                (Open, vec![text("try "), Child(Open), text(&catch), Child(Open)])
            }
            Term::Label(jump) | Term::Goto(jump) => {
                (Open, vec![text(&self.jump_text(term, *jump))])
            }
            Term::Declare { name, is_constant, .. } => {
                let keyword = if *is_constant { "const" } else { "var" };
                (Open, vec![text(&format!("{keyword} {} = ", self.spelling(*name))), Child(Open)])
            }
            Term::Functions(group) => (Open, self.functions_form(group)),
            Term::Sequence(statements) => (Open, self.sequence_form(statements)),
            Term::Block(_) => (Open, vec![Child(Open)]),
        }
    }

    pub fn let_form(&self, names: impl Iterator<Item = Name>, recursive: bool) -> Vec<Part> {
        let mut keyword = if recursive { "let rec" } else { "let" };
        let mut parts = Vec::new();
        for name in names {
            parts.extend((!parts.is_empty()).then_some(Part::Line(0)));
            parts.push(Part::Text(format!("{keyword} {} = ", self.spelling(name))));
            parts.push(Part::Child(Precedence::Open));
            keyword = "and";
        }
        parts.extend([Part::Text(" in".to_owned()), Part::Line(0), Part::Child(Precedence::Open)]);
        parts
    }

    /// At most `most` characters of a term that stands where `needed` is called for.
    pub fn print(&self, id: TermId, needed: Precedence, most: usize) -> String {
        // A character takes at most four bytes.
        let mut writer = Writer {
            terms: self,
            out: String::new(),
            room: most.saturating_mul(4),
            indent: None,
            notes: &BTreeMap::new(),
        };
        writer.write(id, needed, 0, DEEPEST_PRINTED);
        shortened(&writer.out, most)
    }

    /// A whole term, on as many lines as it takes.
    pub fn listed(&self, id: TermId, notes: &BTreeMap<TermId, String>) -> String {
        let mut writer =
            Writer { terms: self, out: String::new(), room: usize::MAX, indent: Some(0), notes };
        writer.write(id, Precedence::Open, 0, u32::MAX);
        writer.out + "\n"
    }

    pub fn call_form(&self, arguments: usize) -> Vec<Part> {
        if self.features.notation == Notation::Braces {
            return [Part::Child(Precedence::Application)]
                .into_iter()
                .chain(block::list("(", arguments, ")"))
                .collect();
        }
        let argument = |_| [Part::Text(" ".to_owned()), Part::Child(Precedence::Atom)];
        let mut parts = vec![Part::Child(Precedence::Atom)];
        parts.extend((0..arguments).flat_map(argument));
        parts.extend((arguments == 0).then(|| Part::Text(" ()".to_owned())));
        parts
    }
}

/// A form with these in its gaps.
pub fn filled(form: Vec<Part>, children: Vec<String>) -> String {
    let mut children = children.into_iter();
    let written = form.into_iter().map(|part| match part {
        Part::Text(text) => text,
        Part::Line(_) => " ".to_owned(),
        Part::Child(_) | Part::Definition => children.next().unwrap_or_default(),
    });
    written.collect()
}

/// For a value as it is written.
pub fn precedence_of_value(written: &str) -> Precedence {
    let is_applied = written.starts_with(char::is_uppercase) && written.contains(' ');
    match written.starts_with('-') {
        true => Precedence::Negation,
        false if is_applied || written.starts_with("ref ") => Precedence::Application,
        false => Precedence::Atom,
    }
}
