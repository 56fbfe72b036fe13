//! Terms and values written out for people, in ML syntax whichever syntax they were read from.

use super::code::{Address, Code, Op, Pending, ShapeId};
use super::core::{Binary, Literal, Name, Term, TermId, Terms, Unary};
use super::machine::{Machine, Value};
use crate::source::{quoted, shortened};

/// The characters of a value that is quoted inside a sentence or an expression.
const BRIEF: usize = 24;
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
    pub fn symbol(self) -> &'static str {
        match self {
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
            _ => [P::Comparison, P::Comparison, P::Concatenation],
        }
    }
}

impl Unary {
    pub fn prefix(self) -> &'static str {
        match self {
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
}

impl Terms {
    pub fn spellings(&self, names: &[Name], separator: &str) -> String {
        names.iter().map(|&name| self.spelling(name)).collect::<Vec<_>>().join(separator)
    }

    /// How a term is written, with gaps for its children.
    pub fn form(&self, term: &Term) -> (Precedence, Vec<Part>) {
        use Part::Child;
        use Precedence::{Application, Atom, Negation, Open};
        let text = |text: &str| Part::Text(text.to_owned());
        match term {
            Term::Literal(literal) => {
                let written = match literal {
                    Literal::Int(number) => number.to_string(),
                    Literal::Bool(truth) => truth.to_string(),
                    Literal::Text(string) => quoted(string),
                    Literal::Unit => "()".to_owned(),
                    Literal::Unbound(_) => "Unbound".to_owned(),
                };
                (precedence_of_value(&written), vec![Part::Text(written)])
            }
            Term::Name(name) => (Atom, vec![text(self.spelling(*name))]),
            Term::Unary(Unary::Negate, _) => (Negation, vec![text("-"), Child(Application)]),
            Term::Unary(operator, _) => (Application, vec![text(operator.prefix()), Child(Atom)]),
            Term::Binary(operator, ..) => {
                let [own, left, right] = operator.precedences();
                (own, vec![Child(left), text(&format!(" {} ", operator.symbol())), Child(right)])
            }
            Term::If { .. } => {
                let words = ["if ", " then ", " else "];
                (Open, words.into_iter().flat_map(|word| [text(word), Child(Open)]).collect())
            }
            Term::Let(group, _) => (Open, self.let_form(group.names(), group.recursive)),
            Term::Function(function) => {
                let names = self.spellings(&function.parameters, " ");
                let names = if names.is_empty() { "()" } else { &names };
                (Open, vec![text(&format!("fun {names} -> ")), Child(Open)])
            }
            Term::Call { arguments, .. } => (Application, call_form(arguments.len())),
        }
    }

    pub fn let_form(&self, names: impl Iterator<Item = Name>, recursive: bool) -> Vec<Part> {
        let mut keyword = if recursive { "let rec" } else { "let" };
        let mut parts = Vec::new();
        for name in names {
            parts.push(Part::Text(format!("{keyword} {} = ", self.spelling(name))));
            parts.push(Part::Child(Precedence::Open));
            keyword = " and";
        }
        parts.extend([Part::Text(" in ".to_owned()), Part::Child(Precedence::Open)]);
        parts
    }

    /// At most `most` characters of a term that stands where `needed` is called for.
    pub fn print(&self, id: TermId, needed: Precedence, most: usize) -> String {
        let mut out = String::new();
        // A character takes at most four bytes.
        self.write(id, needed, DEEPEST_PRINTED, most * 4, &mut out);
        shortened(&out, most)
    }

    fn write(&self, id: TermId, needed: Precedence, depth: u32, room: usize, out: &mut String) {
        if depth == 0 || out.len() > room {
            return out.push('…');
        }
        let (own, parts) = self.form(&self[id]);
        let mut children = self[id].children().into_iter();
        out.extend((own < needed).then_some('('));
        for part in parts {
            match part {
                Part::Text(text) => out.push_str(&text),
                Part::Child(needed) => {
                    if let Some(child) = children.next() {
                        self.write(child, needed, depth - 1, room, out);
                    }
                }
            }
        }
        out.extend((own < needed).then_some(')'));
    }
}

pub fn call_form(arguments: usize) -> Vec<Part> {
    let argument = |_| [Part::Text(" ".to_owned()), Part::Child(Precedence::Atom)];
    let mut parts = vec![Part::Child(Precedence::Atom)];
    parts.extend((0..arguments).flat_map(argument));
    parts.extend((arguments == 0).then(|| Part::Text(" ()".to_owned())));
    parts
}

/// For the text that [`Machine::brief`] gives.
pub fn precedence_of_value(written: &str) -> Precedence {
    if written.starts_with('-') { Precedence::Negation } else { Precedence::Atom }
}

impl Code {
    /// A function's declared name, or else the start of its code.
    pub fn function_name(&self, function: ShapeId) -> String {
        match self.routine(function).name {
            Some(name) => shortened(self.terms().spelling(name), BRIEF),
            None => {
                let parameters = self.terms().spellings(&self.shape(function).names, " ");
                format!("(fun {} …)", shortened(&parameters, BRIEF))
            }
        }
    }

    /// As [`Self::function_name`], but a nameless function goes by the name that `call` uses.
    pub fn called_as(&self, function: ShapeId, call: Address) -> String {
        let routine = self.routine(function);
        if routine.name.is_none()
            && let Pending::Term(call) = self.context(self.site(call).context).pending
            && let Term::Call { callee, arguments } = &self.terms()[call]
            && arguments.len() == routine.arity as usize
            && let Term::Name(name) = self.terms()[*callee]
        {
            return shortened(self.terms().spelling(name), BRIEF);
        }
        self.function_name(function)
    }
}

impl Machine {
    /// As the toplevel of the course's interpreter prints a result.
    pub fn toplevel(&self, value: Value) -> String {
        match value {
            Value::Int(number) if number < 0 => format!("Int ({number})"),
            Value::Int(number) => format!("Int {number}"),
            Value::Bool(truth) => format!("Bool {truth}"),
            Value::Text(text) => format!("String {}", quoted(&self.store.text(text))),
            Value::Unit => "Unit".to_owned(),
            Value::Unbound(_) => "Unbound".to_owned(),
            Value::Closure { .. } | Value::Partial(_) => "<fun>".to_owned(),
        }
    }

    /// A value in a few characters; a function goes by its name.
    pub fn brief(&self, value: Value) -> String {
        match value {
            Value::Closure { function, .. } => self.code().function_name(function),
            Value::Partial(_) => {
                let (closure, arguments) = self.store.unwrap_partial(value);
                // Partial applications nest without limit, so inner ones are not opened.
                let words = [closure].into_iter().chain(arguments).take(BRIEF).map(|v| match v {
                    Value::Partial(_) => "(…)".to_owned(),
                    other => self.brief_at(other, Precedence::Atom),
                });
                format!("({})", shortened(&words.collect::<Vec<_>>().join(" "), BRIEF))
            }
            _ => self.in_full(value, BRIEF),
        }
    }

    pub fn brief_at(&self, value: Value, needed: Precedence) -> String {
        let written = self.brief(value);
        if precedence_of_value(&written) < needed { format!("({written})") } else { written }
    }

    /// A value in at most `most` characters; a function is written as its code.
    pub fn in_full(&self, value: Value, most: usize) -> String {
        let written = match value {
            Value::Int(number) => number.to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Unit => "()".to_owned(),
            Value::Unbound(_) => "Unbound".to_owned(),
            Value::Text(text) => quoted(&self.store.text(text)),
            Value::Closure { function, .. } => {
                let code = self.code();
                code.terms().print(code.routine(function).term, Precedence::Open, most)
            }
            Value::Partial(_) => self.brief(value),
        };
        shortened(&written, most)
    }

    /// The operator that the next step applies, with its operands; empty for any other step.
    pub fn next_operation(&self) -> String {
        match self.next_op() {
            Op::Unary(operator) => {
                let operand = self.brief_at(self.stack.operands(1)[0], Precedence::Atom);
                format!("{}{operand}", operator.prefix())
            }
            Op::Binary(operator) => {
                let operands = self.stack.operands(2);
                let right = self.brief_at(operands[1], Precedence::Atom);
                format!("{} {} {right}", self.brief(operands[0]), operator.symbol())
            }
            _ => String::new(),
        }
    }
}
