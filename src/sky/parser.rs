//! Tokens to sections, templates and rules.

use std::collections::HashSet;

use super::lexer::{self, Kind, Token};
use super::syntax::{
    Atom, Comparison, Constant, Expr, FAIL, FAIL_AT_END, Literal, Operator, Rule, Section,
    Signature, Source, Strategy, Template, Text,
};
use super::value::LARGEST_INTEGER;
use crate::source::{Diagnostic, Span, shortened};

/// The operators and brackets in one expression. Passes over expressions recurse freely below it.
const LARGEST_EXPRESSION: u32 = 200;
pub const LONGEST_LIST: usize = 200;
const OPEN_ANGLE: Kind = Kind::Comparison(Comparison::Less);
const STAR: Kind = Kind::Operator(Operator::Multiply);
const HEADINGS: [(&str, Section); 6] = [
    ("templates", Section::Templates),
    ("template", Section::Templates),
    ("bounds", Section::Bounds),
    ("generate", Section::Generate),
    ("check", Section::Check),
    ("input", Section::Input),
];

type Parsed<T> = Result<T, Diagnostic>;

/// Rules before any heading belong to `first`, if there is one.
pub fn parse(text: &str, first: Option<Section>) -> Parsed<Text> {
    Parser::new(text).text(first)
}

pub fn parse_constant(text: &str) -> Parsed<Expr> {
    let mut parser = Parser::new(text);
    let expr = parser.expr()?;
    if *parser.peek() == Kind::End { Ok(expr) } else { Err(parser.expected("nothing more")) }
}

/// A word such as `mod` is an operator only after an operand, and a name like any other elsewhere.
fn operator(token: &Token) -> Option<Operator> {
    match &token.kind {
        Kind::Operator(operator) => Some(*operator),
        Kind::Name(name) => Operator::named(name),
        _ => None,
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    position: usize,
    templates: HashSet<String>,
    /// Of the expression being read.
    size: u32,
    depth: u32,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        let tokens = lexer::tokens(text);
        let declared = tokens.windows(2).filter_map(|pair| match (&pair[0].kind, &pair[1].kind) {
            (Kind::Name(word), Kind::Name(name)) if word.eq_ignore_ascii_case("template") => {
                Some(name.clone())
            }
            _ => None,
        });
        Self { text, templates: declared.collect(), tokens, position: 0, size: 0, depth: 0 }
    }

    fn token_at(&self, ahead: usize) -> &Token {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Kind {
        &self.token_at(0).kind
    }

    /// The next token, unless it is on a new line and so starts a new rule.
    fn follows(&self, kind: &Kind) -> bool {
        self.peek() == kind && !self.token_at(0).starts_line
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position - 1].span)
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek() == kind;
        self.position += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let Token { kind, span, .. } = self.token_at(0);
        Diagnostic::error(
            *span,
            match kind {
                Kind::Invalid(message) => (*message).to_owned(),
                Kind::End => format!("expected {what}, found the end of the text"),
                _ => {
                    format!("expected {what}, found `{}`", shortened(&self.text[span.range()], 30))
                }
            },
        )
    }

    fn expect(&mut self, mark: char) -> Parsed<()> {
        if self.eat(&Kind::Mark(mark)) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    fn close_angle(&mut self) -> Parsed<()> {
        // `count<p>= 3` was read with a `>=`.
        if *self.peek() == Kind::Comparison(Comparison::GreaterOrEqual) {
            self.tokens[self.position].kind = Kind::Comparison(Comparison::Equal);
            return Ok(());
        }
        if self.eat(&Kind::Comparison(Comparison::Greater)) {
            Ok(())
        } else {
            Err(self.expected("`,` or `>`"))
        }
    }

    fn name(&mut self, what: &str) -> Parsed<String> {
        let Kind::Name(name) = self.peek().clone() else { return Err(self.expected(what)) };
        self.position += 1;
        Ok(name)
    }

    fn at_word(&self, word: &str) -> bool {
        matches!(self.peek(), Kind::Name(name) if name.eq_ignore_ascii_case(word))
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(&Kind::Mark(',')) {
            if items.len() == LONGEST_LIST {
                return Err(Diagnostic::error(
                    self.token_at(0).span,
                    format!("this list is longer than the limit of {LONGEST_LIST} items"),
                ));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `(a, b)`, if one follows on this line.
    fn arguments(&mut self) -> Parsed<Option<Vec<Expr>>> {
        if !self.follows(&Kind::Mark('(')) {
            return Ok(None);
        }
        self.position += 1;
        let arguments =
            if *self.peek() == Kind::Mark(')') { Vec::new() } else { self.list(Self::expr)? };
        if self.eat(&Kind::Mark(')')) {
            Ok(Some(arguments))
        } else {
            Err(self.expected("`,` or `)`"))
        }
    }

    fn atom(&mut self) -> Parsed<Atom> {
        let (name, arguments) = (self.name("the name of a predicate")?, self.arguments()?);
        Ok(Atom { name, is_bare: arguments.is_none(), arguments: arguments.unwrap_or_default() })
    }

    fn heading(&mut self) -> Parsed<Section> {
        let section = HEADINGS.into_iter().find(|(name, _)| self.at_word(name));
        let (_, section) = section.ok_or_else(|| {
            self.expected("`templates`, `bounds`, `generate`, `check`, `input` or `show`")
        })?;
        self.position += 1;
        self.expect(']').map(|()| section)
    }

    fn at_template(&self) -> bool {
        self.at_word("template")
            && matches!(self.token_at(1).kind, Kind::Name(_))
            && !self.token_at(1).starts_line
    }

    fn at_main(&self) -> bool {
        self.at_word("main") && self.token_at(1).kind == OPEN_ANGLE
    }

    /// `MAIN<…>` is the paper's heading for the rules that generate. It may also be a mere
    /// declaration within a section, so what follows it decides.
    fn main_opens_generate(&self, section: Option<Section>) -> bool {
        let is_word = |token: &Token, word| matches!(&token.kind, Kind::Name(name) if name.eq_ignore_ascii_case(word));
        let is_heading = |tokens: &[Token], word| {
            tokens[0].kind == Kind::Mark('[')
                && is_word(&tokens[1], word)
                && tokens[2].kind == Kind::Mark(']')
        };
        let has_heading = || self.tokens.windows(3).any(|tokens| is_heading(tokens, "generate"));
        let mut following = (self.tokens[self.position..].windows(3))
            .take_while(|tokens| !HEADINGS.iter().any(|(word, _)| is_heading(tokens, word)))
            .map(|tokens| &tokens[0]);
        match section {
            None | Some(Section::Templates | Section::Generate) => true,
            Some(Section::Input) => following.any(|token| token.kind == Kind::Arrow),
            Some(Section::Bounds) => !has_heading(),
            Some(Section::Check) => !has_heading() && !following.any(|token| is_word(token, FAIL)),
        }
    }

    fn text(mut self, mut section: Option<Section>) -> Parsed<Text> {
        let mut text = Text::default();
        while *self.peek() != Kind::End {
            let start = self.token_at(0).span;
            if self.eat(&Kind::Mark('[')) {
                if self.at_word("show") {
                    text.shown.get_or_insert_default().extend(self.shown()?);
                } else {
                    section = Some(self.heading()?);
                }
            } else if self.at_main() {
                self.position += 1;
                text.main = Some(self.signatures()?);
                self.eat(&Kind::Mark('.'));
                if self.main_opens_generate(section) {
                    text.main_ends_section |=
                        matches!(section, Some(Section::Bounds | Section::Check));
                    section = Some(Section::Generate);
                }
            } else if self.at_template() {
                text.templates.push(self.template()?);
            } else if self.token_at(1).kind == Kind::Comparison(Comparison::Equal) {
                let name = self.name("the name of a constant")?;
                self.position += 1;
                text.constants.push((name, self.expr()?, self.since(start)));
                self.end_of_rule("`.`")?;
            } else {
                match section {
                    None => return Err(self.expected("a section, such as `[generate]`")),
                    Some(Section::Templates) => return Err(self.expected("`template`")),
                    Some(section) => text.rules.push(self.rule(section)?),
                }
            }
        }
        Ok(text)
    }

    /// The section `[show]`, from its name.
    fn shown(&mut self) -> Parsed<Vec<Atom>> {
        self.position += 1;
        self.expect(']')?;
        let mut atoms = Vec::new();
        while !(matches!(self.peek(), Kind::Mark('[') | Kind::End) || self.at_main()) {
            let (start, atom) = (self.token_at(0).span, self.atom()?);
            if !atom.arguments.iter().all(Expr::is_operand) {
                let message = "`[show]` holds only atoms with constants, variables and `_`";
                return Err(Diagnostic::error(self.since(start), message));
            }
            atoms.push(atom);
            self.end_of_rule("`.`")?;
        }
        Ok(atoms)
    }

    /// `(2)`, `(_, _)`, or nothing.
    fn arity(&mut self) -> Parsed<usize> {
        let start = self.token_at(0).span;
        match self.arguments()?.unwrap_or_default()[..] {
            [Expr::Constant(Constant::Integer(arity @ 0..=200))] => Ok(arity as usize),
            ref places
                if places
                    .iter()
                    .all(|place| matches!(place, Expr::Anonymous | Expr::Variable(_))) =>
            {
                Ok(places.len())
            }
            _ => Err(Diagnostic::error(
                self.since(start),
                "expected an arity, such as `(2)` or `(_, _)`",
            )),
        }
    }

    fn signatures(&mut self) -> Parsed<Vec<(Signature, Span)>> {
        if !self.eat(&OPEN_ANGLE) || self.eat(&Kind::Comparison(Comparison::Greater)) {
            return Ok(Vec::new());
        }
        let signatures = self.list(|parser| {
            let start = parser.token_at(0).span;
            Ok(((parser.name("the name of a predicate")?, parser.arity()?), parser.since(start)))
        })?;
        self.close_angle().map(|()| signatures)
    }

    fn template(&mut self) -> Parsed<Template> {
        let start = self.token_at(0).span;
        self.position += 1;
        let name = self.name("the name of a template")?;
        let formals = self.signatures()?.into_iter().map(|(signature, _)| signature).collect();
        let mut template = Template {
            name,
            formals,
            arity: self.arity()?,
            rules: Vec::new(),
            span: self.since(start),
        };
        self.eat(&Kind::Mark('.'));
        let (is_braced, mut section) = (self.eat(&Kind::Mark('{')), Section::Generate);
        loop {
            let ends = self.at_template() || *self.peek() == Kind::End;
            if if is_braced {
                self.eat(&Kind::Mark('}'))
            } else {
                ends || *self.peek() == Kind::Mark('[') || self.at_main()
            } {
                return Ok(template);
            } else if ends {
                return Err(self
                    .expected("`}`")
                    .with_related(template.span, "to end this template"));
            } else if self.eat(&Kind::Mark('[')) {
                section = self.heading()?;
                if matches!(section, Section::Templates | Section::Input) {
                    let message = "a template can have only `[bounds]`, `[generate]` and `[check]`: is its `}` missing?";
                    return Err(Diagnostic::error(self.tokens[self.position - 2].span, message));
                }
            } else {
                template.rules.push(self.rule(section)?);
            }
        }
    }

    fn end_of_rule(&mut self, what: &str) -> Parsed<()> {
        let ends = self.eat(&Kind::Mark('.'))
            || self.token_at(0).starts_line
            || *self.peek() == Kind::Mark('}');
        if ends { Ok(()) } else { Err(self.expected(what)) }
    }

    fn rule(&mut self, section: Section) -> Parsed<Rule> {
        let (start, mut head) = (self.token_at(0).span, self.atom()?);
        if head.is_bare && head.name.eq_ignore_ascii_case(FAIL) {
            head.name = if self.eat(&STAR) { FAIL_AT_END } else { FAIL }.to_owned();
        }
        let body = if self.eat(&Kind::Arrow) { self.list(Self::literal)? } else { Vec::new() };
        let rule = Rule { section, head, span: self.since(start), body };
        self.end_of_rule(if rule.body.is_empty() {
            "`<-` or `.`"
        } else {
            "`,` or the end of the rule"
        })
        .map(|()| rule)
    }

    /// Whether `[` comes next, after any `(…)`.
    fn bracket_follows(&self) -> bool {
        let mut open = 0;
        let after = self.tokens[self.position + 1..].iter().find(|token| {
            let is_inside = open > 0 || token.kind == Kind::Mark('(');
            open +=
                i32::from(token.kind == Kind::Mark('(')) - i32::from(token.kind == Kind::Mark(')'));
            !is_inside
        });
        after.is_some_and(|token| token.kind == Kind::Mark('[') && !token.starts_line)
    }

    fn literal(&mut self) -> Parsed<Literal> {
        let (Kind::Name(name), next) = (self.peek().clone(), self.token_at(1).clone()) else {
            return if *self.peek() == Kind::Mark('{') {
                self.source().map(Literal::Holds)
            } else {
                self.comparison()
            };
        };
        if self.at_word("co")
            && (self.bracket_follows()
                || (next.kind == STAR && self.token_at(2).kind == Kind::Mark('[')))
        {
            self.position += 1;
            let guessed = self.eat(&STAR);
            self.expect('[')?;
            let source = self.source()?;
            return self.expect(']').map(|()| Literal::Lacks { source, guessed });
        }
        let is_operand = !next.starts_line
            && (matches!(next.kind, Kind::Comparison(_) | Kind::Arrow)
                || operator(&next).is_some());
        match Strategy::named(&name) {
            Some(strategy)
                if (strategy == Strategy::Something && !is_operand) || self.bracket_follows() =>
            {
                self.iterator(strategy)
            }
            _ if self.at_template_call(&name) => {
                let before = self.position;
                match self.source()? {
                    Source::Template { arguments, .. }
                        if arguments.is_empty()
                            && name == "count"
                            && !self.templates.contains(&name) =>
                    {
                        self.position = before;
                        self.comparison()
                    }
                    call => Ok(Literal::Holds(call)),
                }
            }
            _ if is_operand => self.comparison(),
            _ if name.eq_ignore_ascii_case("not")
                && matches!(next.kind, Kind::Name(_))
                && !next.starts_line =>
            {
                Err(Diagnostic::error(self.token_at(0).span, "SKY has no `not`: write `CO[p(X)]`"))
            }
            _ => self.source().map(Literal::Holds),
        }
    }

    fn at_template_call(&self, name: &str) -> bool {
        let closes = matches!(
            self.token_at(3).kind,
            Kind::Mark('(') | Kind::Comparison(Comparison::Greater)
        );
        let is_counting = name == "count"
            && self.token_at(3).kind == Kind::Comparison(Comparison::GreaterOrEqual);
        self.token_at(1).kind == OPEN_ANGLE
            && !is_counting
            && (self.templates.contains(name)
                || (closes && matches!(self.token_at(2).kind, Kind::Name(_))))
    }

    fn source(&mut self) -> Parsed<Source> {
        if self.eat(&Kind::Mark('{')) {
            let low = self.expr()?;
            if !self.eat(&Kind::Through) {
                return Err(self.expected("`..`"));
            }
            let ends = Box::new([low, self.expr()?]);
            self.expect('}')?;
            return Ok(Source::Interval {
                ends,
                member: self.one_argument("the member of the interval, as in `{1..8}(X)`")?,
            });
        }
        if self.token_at(1).kind != OPEN_ANGLE {
            return self.atom().map(Source::Atom);
        }
        let name = self.name("the name of a template")?;
        self.position += 1;
        let actuals =
            if matches!(self.peek(), Kind::Name(_)) { self.list(Self::atom)? } else { Vec::new() };
        self.close_angle()?;
        Ok(Source::Template { name, actuals, arguments: self.arguments()?.unwrap_or_default() })
    }

    fn one_argument(&mut self, what: &str) -> Parsed<Expr> {
        if !self.follows(&Kind::Mark('(')) {
            return Err(self.expected(what));
        }
        self.position += 1;
        let argument = self.expr()?;
        self.expect(')').map(|()| argument)
    }

    fn iterator(&mut self, strategy: Strategy) -> Parsed<Literal> {
        self.position += 1;
        let split = self.arguments()?.unwrap_or_default();
        if strategy == Strategy::Something {
            let (split, arguments) = match self.arguments()? {
                Some(arguments) => (split, arguments),
                None => (Vec::new(), split),
            };
            return Ok(Literal::Iterate {
                strategy,
                split,
                origin: Source::Universe(arguments),
                classes: None,
                tag: None,
            });
        }
        self.expect('[')?;
        let (origin, mut classes) = (self.source()?, None);
        if strategy == Strategy::Partition {
            if !self.eat(&Kind::Mark(',')) {
                return Err(self.expected("`,` and the number of classes"));
            }
            classes = Some(self.expr()?);
        }
        self.expect(']')?;
        let has_tag = matches!(strategy, Strategy::Partition | Strategy::Permutation);
        let tag = has_tag.then(|| self.one_argument("the tag, such as `(N)`")).transpose()?;
        Ok(Literal::Iterate { strategy, split, origin, classes, tag })
    }

    fn comparison(&mut self) -> Parsed<Literal> {
        let left = self.expr()?;
        let comparison = match self.peek() {
            Kind::Comparison(comparison) => *comparison,
            // `X<-1` was read with an arrow.
            Kind::Arrow if &self.text[self.token_at(0).span.range()] == "<-" => {
                self.tokens[self.position].kind = Kind::Operator(Operator::Subtract);
                return Ok(Literal::Compare(Comparison::Less, [left, self.expr()?]));
            }
            _ => return Err(self.expected("a comparison")),
        };
        self.position += 1;
        Ok(Literal::Compare(comparison, [left, self.expr()?]))
    }

    fn expr(&mut self) -> Parsed<Expr> {
        self.size *= u32::from(self.depth > 0);
        self.depth += 1;
        let expr = self.chain(true);
        self.depth -= 1;
        expr
    }

    /// A sum of products, or a product of factors.
    fn chain(&mut self, is_sum: bool) -> Parsed<Expr> {
        let operand =
            |parser: &mut Self| if is_sum { parser.chain(false) } else { parser.factor() };
        let mut left = operand(self)?;
        while let Some(operator) = operator(self.token_at(0)).filter(|found| {
            matches!(found, Operator::Add | Operator::Subtract) == is_sum
                && !self.token_at(0).starts_line
        }) {
            self.position += 1;
            left = Expr::Binary(operator, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn factor(&mut self) -> Parsed<Expr> {
        let Token { kind, span, .. } = self.token_at(0).clone();
        self.size += 1;
        if self.size > LARGEST_EXPRESSION {
            return Err(Diagnostic::error(
                span,
                format!("this expression is larger than the limit of {LARGEST_EXPRESSION} parts"),
            ));
        }
        self.position += 1;
        Ok(match kind {
            Kind::Integer(Some(number @ ..=LARGEST_INTEGER)) => Expr::integer(number),
            Kind::Integer(_) => {
                return Err(Diagnostic::error(
                    span,
                    format!("integer overflow: the largest integer is {LARGEST_INTEGER}"),
                ));
            }
            Kind::Quoted(text) => Expr::Constant(Constant::Symbol(text)),
            Kind::Name(name) if name == "_" => Expr::Anonymous,
            Kind::Name(name) if name == "count" && self.eat(&OPEN_ANGLE) => {
                let counted = self.atom()?;
                self.close_angle().map(|()| Expr::Count(Box::new(counted)))?
            }
            Kind::Name(name) if name.starts_with(|c: char| c.is_uppercase() || c == '_') => {
                Expr::Variable(name)
            }
            Kind::Name(name) => Expr::Name(name),
            Kind::Operator(Operator::Multiply) => Expr::Dropped,
            Kind::Operator(Operator::Subtract) => match self.factor()? {
                Expr::Constant(Constant::Integer(number)) => Expr::integer(-number),
                other => Expr::Binary(Operator::Subtract, Box::new([Expr::integer(0), other])),
            },
            Kind::Mark('(') => {
                let inner = self.expr()?;
                self.expect(')').map(|()| inner)?
            }
            _ => {
                self.position -= 1;
                return Err(self.expected("a variable, a constant or a number"));
            }
        })
    }
}
