//! Expressions, by the precedence of their operators.

use super::{Parsed, Parser, unsupported};
use crate::frames::syntax::ocaml::lexer::{Kind, Token};
use crate::frames::syntax::ocaml::tree::{
    Binding, Bindings, Case, Expression, ExpressionId, Path, Pattern, PatternForm,
};
use crate::frames::term::Literal;
use crate::source::{Diagnostic, Span};

/// The functions of the library that take labels, which are otherwise unsupported.
const LABELLED: [(&str, &[&str]); 5] = [
    ("Option.value", &["", "default"]),
    ("Result.value", &["", "default"]),
    ("Option.fold", &["none", "some", ""]),
    ("String.starts_with", &["prefix", ""]),
    ("String.ends_with", &["suffix", ""]),
];

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Assignment,
    Tuple,
    Or,
    And,
    Comparison,
    Append,
    Cons,
    Sum,
    Product,
    Power,
    Negation,
}

/// Its own level, and the least that its right operand must have.
fn infix(token: Token) -> Option<(Level, Level)> {
    use Level as L;
    Some(match (token.text, token.text.bytes().next()?) {
        (",", _) if token.kind == Kind::Word => (L::Tuple, L::Or),
        _ if token.kind != Kind::Operator || token.is_binding_operator("let") => return None,
        ("<-" | ":=", _) => (L::Assignment, L::Assignment),
        ("||" | "or", _) => (L::Or, L::Or),
        ("&&" | "&", _) => (L::And, L::And),
        ("!=", _) | (_, b'=' | b'<' | b'>' | b'|' | b'&' | b'$') => (L::Comparison, L::Append),
        (_, b'@' | b'^') => (L::Append, L::Append),
        ("::", _) => (L::Cons, L::Cons),
        (_, b'+' | b'-') => (L::Sum, L::Product),
        ("lsl" | "lsr" | "asr", _) => (L::Power, L::Power),
        (symbol, _) if symbol.starts_with("**") => (L::Power, L::Power),
        (_, b'*' | b'/' | b'%' | b'm' | b'l') => (L::Product, L::Power),
        _ => return None,
    })
}

fn is_prefix(token: Token) -> bool {
    token.kind == Kind::Operator && token.text.starts_with(['!', '~', '?']) && token.text != "!="
}

impl Parser<'_> {
    fn sees_atom(&self) -> bool {
        use Kind as K;
        matches!(
            self.peek().kind,
            K::Name | K::Capitalised | K::Integer | K::Float | K::Character | K::Text
        ) || is_prefix(self.peek())
            || self.sees_any(&["(", "[", "[|", "{", "begin", "true", "false"])
    }

    /// With any `;`.
    pub(super) fn sequence(&mut self) -> Parsed {
        let (start, mut all) = (self.peek().span, vec![self.expression()?]);
        let others = [
            "let", "fun", "function", "match", "try", "if", "while", "for", "assert", "lazy", "-",
            "-.", "+", "+.",
        ];
        while self.eat(";")
            && (self.sees_atom()
                || self.sees_any(&others)
                || self.peek().is_binding_operator("let"))
        {
            all.push(self.expression()?);
        }
        Ok(if let [only] = all[..] { only } else { self.add(Expression::Sequence(all), start) })
    }

    fn expression(&mut self) -> Parsed {
        self.operation(Level::Assignment)
    }

    fn call_of(&mut self, path: Path, arguments: Vec<ExpressionId>, start: Span) -> ExpressionId {
        let (callee, span) = (ExpressionId(self.tree.expressions.len()), path.span);
        self.tree.expressions.push((Expression::Name(path), span));
        self.add(Expression::Apply(callee, arguments), start)
    }

    fn operation(&mut self, least: Level) -> Parsed {
        self.deeper(|parser| {
            let (start, mut left) = (parser.peek().span, parser.operand()?);
            while let Some((_, right)) = infix(parser.peek()).filter(|&(own, _)| own >= least) {
                let (operator, right) = (parser.bump(), parser.operation(right)?);
                left = match operator.text {
                    "," => {
                        let mut parts = vec![left, right];
                        while parser.eat(",") {
                            parts.push(parser.operation(Level::Or)?);
                        }
                        parser.add(Expression::Tuple(parts), start)
                    }
                    "::" => parser.add(Expression::Cons(left, right), start),
                    "<-" => parser.assignment(left, right, operator, start)?,
                    name => {
                        parser.call_of(Path::plain(name, operator.span), vec![left, right], start)
                    }
                };
            }
            Ok(left)
        })
    }

    fn assignment(
        &mut self,
        target: ExpressionId,
        value: ExpressionId,
        arrow: Token,
        start: Span,
    ) -> Parsed {
        match self.tree[target].clone() {
            Expression::Field(record, label) => {
                Ok(self.add(Expression::SetField(record, label, value), start))
            }
            Expression::Apply(callee, mut operands)
                if let Expression::Name(path) = &self.tree[callee]
                    && path.span.len() == 1
                    && path.name == "get" =>
            {
                operands.push(value);
                Ok(self.call_of(Path { name: "set".to_owned(), ..path.clone() }, operands, start))
            }
            _ => Err(Diagnostic::error(
                arrow.span,
                "`<-` changes a field or an element of an array; a reference is changed with `:=`",
            )),
        }
    }

    fn operand(&mut self) -> Parsed {
        let (token, start) = (self.peek(), self.peek().span);
        let form = match token.text {
            _ if self.sees_atom() => return self.application(),
            _ if !matches!(token.kind, Kind::Word | Kind::Operator) => {
                return Err(self.expected("an expression"));
            }
            "-" | "-." | "+" | "+." => return self.signed(),
            "let" => return self.local_definition(),
            _ if token.is_binding_operator("let") => return self.binding_operation(),
            "fun" => {
                self.bump();
                return self.function_after(start, "->", true);
            }
            _ => self.keyword_expression(token)?,
        };
        Ok(self.add(form, start))
    }

    fn signed(&mut self) -> Parsed {
        let (sign, next) = (self.bump(), self.peek().kind);
        if (next == Kind::Float || (next == Kind::Integer && sign.text.len() == 1))
            && let Some(literal) = self.literal(&sign.text[..1])?
        {
            return Ok(self.add(Expression::Literal(literal), sign.span));
        }
        let operand = self.operation(Level::Negation)?;
        Ok(match self.tree[operand] {
            Expression::Literal(Literal::Float(bits)) if sign.is("-") => {
                self.add(Expression::Literal(Literal::Float(bits ^ 1 << 63)), sign.span)
            }
            _ => self.call_of(
                Path::plain(&format!("~{}", sign.text), sign.span),
                vec![operand],
                sign.span,
            ),
        })
    }

    fn keyword_expression(&mut self, opener: Token) -> Parsed<Expression> {
        if !self.sees_any(&["function", "match", "try", "if", "while", "for", "assert", "lazy"]) {
            return Err(self.expected("an expression"));
        }
        self.bump();
        let up_to = |parser: &mut Self, word| {
            parser.sequence().and_then(|part| parser.close(word, opener).map(|()| part))
        };
        Ok(match opener.text {
            "function" => Expression::Function(self.cases()?),
            "match" => Expression::Match(up_to(self, "with")?, self.cases()?),
            "try" => Expression::Try(up_to(self, "with")?, self.cases()?),
            "if" => Expression::If(
                up_to(self, "then")?,
                self.expression()?,
                self.eat("else").then(|| self.expression()).transpose()?,
            ),
            "while" => Expression::While(up_to(self, "do")?, up_to(self, "done")?),
            "for" => {
                let counter = if self.eat("_") { "_".to_owned() } else { self.value_name()? };
                self.expect("=")?;
                let (first, is_downwards) = (self.sequence()?, self.eat("downto"));
                if !is_downwards {
                    self.close("to", opener)?;
                }
                Expression::For {
                    counter,
                    first,
                    last: up_to(self, "do")?,
                    is_downwards,
                    body: up_to(self, "done")?,
                }
            }
            "assert" => Expression::Assert(self.atom()?),
            _ => Expression::Lazy(self.atom()?),
        })
    }

    fn cases(&mut self) -> Parsed<Vec<Case>> {
        self.eat("|");
        self.separated("|", |parser| {
            let (pattern, guard) =
                (parser.pattern()?, parser.eat("when").then(|| parser.sequence()).transpose()?);
            parser.expect("->")?;
            Ok(Case { pattern, guard, body: parser.sequence()? })
        })
    }

    /// Parameters, perhaps the type of the result, the `separator`, and the body.
    fn function_after(&mut self, start: Span, separator: &str, needs_parameter: bool) -> Parsed {
        let mut parameters = Vec::new();
        while self.sees_pattern() || (needs_parameter && parameters.is_empty()) {
            parameters.push(self.simple_pattern()?);
        }
        let result = self
            .eat(":")
            .then(|| if needs_parameter { self.applied_type() } else { self.any_type() })
            .transpose()?;
        self.expect(separator)?;
        let mut body = self.sequence()?;
        if let Some(result) = result {
            body = self.add(Expression::Typed(body, result), self.tree.span(body));
        }
        while let Some(pattern) = parameters.pop() {
            let start = if parameters.is_empty() && needs_parameter { start } else { pattern.span };
            body = self.add(Expression::Function(vec![Case { pattern, guard: None, body }]), start);
        }
        Ok(body)
    }

    /// From `let` on.
    pub(super) fn bindings(&mut self) -> Parsed<Bindings> {
        self.bump();
        let is_recursive = self.eat("rec");
        let all = self.separated("and", |parser| {
            let (start, before) = (parser.peek().span, parser.position);
            if let Ok(name) = parser.value_name()
                && !parser.sees_any(&[",", "::", "as", "|"])
            {
                let pattern = Pattern { form: PatternForm::Name(name), span: parser.since(start) };
                return Ok(Binding { pattern, value: parser.function_after(start, "=", false)? });
            }
            parser.position = before;
            let pattern = if parser.sees_pattern() {
                parser.typed_pattern()?
            } else {
                return Err(parser.expected("a name"));
            };
            parser.expect("=")?;
            Ok(Binding { pattern, value: parser.sequence()? })
        })?;
        Ok(Bindings { is_recursive, all })
    }

    /// `let* p = e in body` is `( let* ) e (fun p -> body)`.
    fn binding_operation(&mut self) -> Parsed {
        let (operator, pattern) = (self.bump(), self.typed_pattern()?);
        let value = self.expect("=").and_then(|()| self.sequence())?;
        if self.peek().is_binding_operator("and") {
            return Err(unsupported(self.peek().span, "`and*`; use two of `let*`"));
        }
        self.close("in", operator)?;
        let (start, body) = (pattern.span, self.sequence()?);
        let rest = self.add(Expression::Function(vec![Case { pattern, guard: None, body }]), start);
        Ok(self.call_of(
            Path::plain(operator.text, operator.span),
            vec![value, rest],
            operator.span,
        ))
    }

    fn local_definition(&mut self) -> Parsed {
        let (opener, next) = (self.peek(), self.peek_at(1));
        if next.is("module") || next.is("exception") {
            return Err(unsupported(next.span, "local modules or exceptions"));
        }
        if next.is("open") {
            self.position += 2;
            self.eat("!");
            let module = self.path(Kind::Capitalised, "a module")?;
            self.close("in", opener)?;
            let body = self.sequence()?;
            return Ok(self.add(Expression::Open(module, body), opener.span));
        }
        let bindings = self.bindings()?;
        self.body_of(bindings, opener)
    }

    pub(super) fn body_of(&mut self, bindings: Bindings, opener: Token) -> Parsed {
        self.close("in", opener)?;
        let body = self.sequence()?;
        Ok(self.add(Expression::Let(bindings, body), opener.span))
    }

    fn sees_label(&self) -> bool {
        self.sees("~") && self.peek_at(1).kind == Kind::Name
    }

    /// All the arguments of one of the [`LABELLED`] functions, in the order of its parameters.
    fn with_labels(
        &mut self,
        callee: ExpressionId,
        mut plain: Vec<ExpressionId>,
    ) -> Parsed<Vec<ExpressionId>> {
        let (refusal, mut labelled) = (self.expected("an argument"), Vec::new());
        let name = if let Expression::Name(path) = &self.tree[callee] {
            path.written()
        } else {
            String::new()
        };
        let (_, labels) = LABELLED.iter().find(|(own, _)| *own == name).ok_or(refusal.clone())?;
        while self.sees_atom() || self.sees_label() {
            if !self.eat("~") {
                plain.push(self.atom()?);
                continue;
            }
            let label = self.bump();
            let value = if self.eat(":") {
                self.atom()?
            } else {
                self.add(Expression::Name(Path::plain(label.text, label.span)), label.span)
            };
            labelled.push((label.text, value));
        }
        let mut others = plain.into_iter();
        let find = |label: &&str| {
            if label.is_empty() {
                others.next()
            } else {
                Some(labelled.swap_remove(labelled.iter().position(|(own, _)| own == label)?).1)
            }
        };
        let mut all: Vec<_> = labels.iter().map_while(find).collect();
        all.extend(others);
        if labelled.is_empty() { Ok(all) } else { Err(refusal) }
    }

    fn application(&mut self) -> Parsed {
        let (is_capitalised, start, head) =
            (self.peek().kind == Kind::Capitalised, self.peek().span, self.atom()?);
        let mut arguments = Vec::new();
        while self.sees_atom() && !self.sees_label() {
            arguments.push(self.atom()?);
        }
        if self.sees_label() {
            arguments = self.with_labels(head, arguments)?;
        }
        if self.sees_any(&["~", "?", "`"]) || (self.sees("#") && self.peek().indent.is_none()) {
            return Err(self.expected("an argument"));
        }
        match (&self.tree[head], &arguments[..]) {
            (_, []) => Ok(head),
            (Expression::Constructor(path, None), &[only]) if is_capitalised => {
                Ok(self.add(Expression::Constructor(path.clone(), Some(only)), start))
            }
            (Expression::Constructor(path, None), _) if is_capitalised => Err(Diagnostic::error(
                self.since(start),
                format!(
                    "a constructor takes its arguments in one pair of brackets, as in `{} (a, b)`; is a `;;` or a bracket missing?",
                    path.name
                ),
            )),
            _ => Ok(self.add(Expression::Apply(head, arguments), start)),
        }
    }

    /// With its fields and elements.
    fn atom(&mut self) -> Parsed {
        let (start, mut whole) = (self.peek().span, self.primary()?);
        while self.sees(".") {
            let (dot, opener) = (self.bump(), self.peek());
            whole = if self.eat("(") || self.eat("[") {
                let (module, closing) =
                    if opener.is("(") { ("Array", ")") } else { ("String", "]") };
                let index = self.sequence()?;
                self.close(closing, opener)?;
                self.call_of(
                    Path { modules: vec![module.to_owned()], ..Path::plain("get", dot.span) },
                    vec![whole, index],
                    start,
                )
            } else {
                let label = self.path(Kind::Name, "the name of a field")?;
                self.add(Expression::Field(whole, label), start)
            };
        }
        Ok(whole)
    }

    fn primary(&mut self) -> Parsed {
        let (opener, start) = (self.peek(), self.peek().span);
        let mut modules = self.modules();
        let form = if self.peek().kind == Kind::Name || self.sees_bracketed_operator() {
            Expression::Name(Path { modules, name: self.value_name()?, span: self.since(start) })
        } else if self.peek().kind == Kind::Capitalised {
            Expression::Constructor(
                Path { modules, name: self.bump().text.to_owned(), span: self.since(start) },
                None,
            )
        } else if let Some(name) = modules.pop() {
            Expression::Open(
                Path { modules, name, span: self.since(start) },
                self.deeper(Self::primary)?,
            )
        } else if let Some(literal) = self.literal("")? {
            Expression::Literal(literal)
        } else if is_prefix(opener) {
            self.bump();
            let operand = self.deeper(Self::primary)?;
            return Ok(self.call_of(Path::plain(opener.text, start), vec![operand], start));
        } else if self.eat("(") || self.eat("begin") {
            return self.bracketed(opener);
        } else if self.eat("[") {
            Expression::List(self.elements("]", opener, Self::expression)?)
        } else if self.eat("[|") {
            Expression::Array(self.elements("|]", opener, Self::expression)?)
        } else if self.eat("{") {
            self.record(opener)?
        } else {
            return Err(self.expected("an expression"));
        };
        Ok(self.add(form, start))
    }

    fn bracketed(&mut self, opener: Token) -> Parsed {
        let closing = if opener.is("(") { ")" } else { "end" };
        if self.eat(closing) {
            return Ok(self.add(Expression::Literal(Literal::Unit), opener.span));
        } else if self.sees("module") {
            return Err(unsupported(self.peek().span, "first-class modules"));
        }
        let (inner, written) =
            (self.sequence()?, self.eat(":").then(|| self.any_type()).transpose()?);
        self.close(closing, opener)?;
        if let Some(written) = written {
            return Ok(self.add(Expression::Typed(inner, written), opener.span));
        }
        // The place that an exception reports takes the brackets in, and a tuple is known by them.
        if matches!(
            self.tree[inner],
            Expression::Tuple(_)
                | Expression::Match(..)
                | Expression::Function(_)
                | Expression::Assert(_)
                | Expression::Let(..)
        ) {
            self.tree.expressions[inner.0].1 = self.since(opener.span);
        }
        Ok(inner)
    }

    fn record(&mut self, opener: Token) -> Parsed<Expression> {
        let before = self.position;
        let is_label = self.path(Kind::Name, "").is_ok() && self.sees_any(&["=", ";", "}", ":"]);
        self.position = before;
        let model = (!is_label)
            .then(|| self.atom().and_then(|model| self.close("with", opener).map(|()| model)))
            .transpose()?;
        let fields = self.elements("}", opener, |parser| {
            let label = parser.path(Kind::Name, "the name of a field")?;
            let value = match parser.eat("=") {
                true => parser.expression()?,
                false => {
                    parser.add(Expression::Name(Path::plain(&label.name, label.span)), label.span)
                }
            };
            Ok((label, value))
        })?;
        if fields.is_empty() {
            Err(Diagnostic::error(self.since(opener.span), "a record needs a field here"))
        } else {
            Ok(Expression::Record(fields, model))
        }
    }
}
