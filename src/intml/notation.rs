//! Types written out for people.

use super::types::{Flow, Shape, Ty, Types};
use crate::source::shortened;

const LONGEST: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// With sums and products only, and no indexes.
    Plain,
    /// With numerals, and the file's names for types.
    Short,
    /// With those, and indexes.
    Indexed,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Arrow,
    Sum,
    Product,
    Atom,
}

impl Types {
    /// The types must be settled. They share the names of their variables.
    pub fn print_all<const N: usize>(&self, types: [Ty; N], style: Style) -> [String; N] {
        let mut writer = Writer { types: self, style, variables: Vec::new(), out: String::new() };
        types.map(|ty| {
            writer.write(ty, Level::Arrow, 0);
            shortened(&std::mem::take(&mut writer.out), LONGEST)
        })
    }

    pub fn print(&self, ty: Ty, style: Style) -> String {
        let [text] = self.print_all([ty], style);
        if style == Style::Plain && text.ends_with('…') {
            self.print(ty, Style::Short)
        } else {
            text
        }
    }

    /// Whether its values are numbers: the program writes it as a numeral or as a sum of ones. Any
    /// other type just happens to have an order, and a `2` may as well be a truth value.
    pub fn counts(&self, ty: Ty) -> bool {
        self[ty].ranks > Some(2) && (self.numerals.contains(&ty) || self.enumerations.contains(&ty))
    }
}

struct Writer<'a> {
    types: &'a Types,
    style: Style,
    variables: Vec<Ty>,
    out: String,
}

impl Writer<'_> {
    fn write(&mut self, ty: Ty, needed: Level, depth: usize) {
        if self.out.len() > 3 * LONGEST || depth > LONGEST / 4 {
            return self.out.push('…');
        }
        if let Some(name) = self.types.names.get(&ty).filter(|_| self.style != Style::Plain) {
            return self.out.push_str(name);
        }
        let is_numeral =
            self.style != Style::Plain && (ty == Ty::TWO || self.types.numerals.contains(&ty));
        match (self.types[ty].shape, self.types[ty].ranks) {
            (_, Some(count)) if is_numeral => self.out += &count.to_string(),
            (Shape::Zero, _) => self.out.push('0'),
            (Shape::One, _) => self.out.push('1'),
            (Shape::Variable(..), _) => self.variable(ty),
            (Shape::Messages(flow, of), _) => {
                self.write(of, Level::Atom, depth + 1);
                self.out.push(if flow == Flow::Question { '⁻' } else { '⁺' });
            }
            (Shape::Box(content), _) => {
                self.out.push('[');
                self.write(content, Level::Arrow, depth + 1);
                self.out.push(']');
            }
            (Shape::Sum(a, b), _) => self.infix(None, [a, b], " + ", Level::Sum, needed, depth),
            (Shape::Product(a, b) | Shape::Tensor(a, b), _) => {
                self.infix(None, [a, b], " * ", Level::Product, needed, depth)
            }
            (Shape::Function(a, b), _) => {
                self.infix(None, [a, b], " -> ", Level::Arrow, needed, depth)
            }
            (Shape::Lolli { index, from, to }, _) => {
                let is_one = self.types[index].ranks == Some(1);
                let shown = (self.style == Style::Indexed && !is_one).then_some(index);
                let arrow = if is_one || shown.is_some() { " --o " } else { " --> " };
                self.infix(shown, [from, to], arrow, Level::Arrow, needed, depth);
            }
        }
    }

    fn infix(
        &mut self,
        index: Option<Ty>,
        [left, right]: [Ty; 2],
        symbol: &str,
        own: Level,
        needed: Level,
        depth: usize,
    ) {
        let (left_needs, right_needs) = match own {
            Level::Arrow => (Level::Sum, Level::Arrow),
            Level::Sum => (Level::Sum, Level::Product),
            _ => (Level::Product, Level::Atom),
        };
        self.out.extend((own < needed).then_some('('));
        if let Some(index) = index {
            self.out.push('{');
            self.write(index, Level::Arrow, depth + 1);
            self.out.push('}');
        }
        self.write(left, left_needs, depth + 1);
        self.out += symbol;
        self.write(right, right_needs, depth + 1);
        self.out.extend((own < needed).then_some(')'));
    }

    fn variable(&mut self, variable: Ty) {
        let position = self
            .variables
            .iter()
            .position(|&seen| seen == variable)
            .unwrap_or(self.variables.len());
        if position == self.variables.len() {
            self.variables.push(variable);
        }
        self.out += &crate::source::type_variable(position);
    }
}
