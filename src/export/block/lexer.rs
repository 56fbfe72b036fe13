//! Text to tokens, by the rules of a notation.

use std::collections::HashMap;
use std::rc::Rc;

use crate::frames::term::escapes;
use crate::source::{Scanner, Span, TokenClass, continues_name};

/// How a notation spells its tokens.
pub struct Lexis {
    /// If so, a quote in a string is also written twice, and a backslash is an ordinary character.
    pub ignores_case: bool,
    /// Words that cannot be names, with spaces between.
    pub reserved: &'static str,
    /// Symbols of its own, each with the mark that it stands for.
    pub marks: &'static [(&'static str, &'static str)],
    /// Reads a comment, if one starts here. It is given the text before it.
    pub comment: fn(&mut Scanner, &str) -> Option<Kind<'static>>,
}

/// Each with the mark that it stands for.
const MARKS: &[(&str, &str)] = &[
    ("…", "..."), ("→", "->"), ("←", ":="), ("×", "*"), ("÷", "div"), ("≤", "<="), ("≥", ">="), ("≠", "!="),
    ("λ", "#"), ("¬", "!"), ("∧", "&&"), ("∨", "||"), ("<>", "!="), ("===", "=="), ("!==", "!="), ("#define", "#define"),
];
/// Longer ones first.
const PLAIN_MARKS: [&str; 49] = [
    "...", "<<=", ">>=", "..", "->", ":=", "::", "<=", ">=", "==", "!=", "&&", "||", "++", "--", "+=", "-=", "*=", "/=", "%=",
    "&=", "|=", "^=", "<<", ">>", "+", "-", "*", "/", "%", "<", ">", "=", "!", "&", "|", "^", "~", "#", "?", ":", ";", ",", ".", "(", ")", "[", "]", "{",
];
const WORD_MARKS: [(&str, &str); 3] = [("and", "&&"), ("or", "||"), ("not", "!")];
/// Words that are coloured, but that a program may also use as names.
const SOFT_KEYWORDS: &str = "int integer bool boolean char float double real void const static struct typedef var value ref reference name need result valueresult break continue goto switch case default try catch finally throw raise exception";

#[derive(Clone, Debug, PartialEq)]
pub enum Kind<'a> {
    /// Where case is ignored, as the program first spells it.
    Name(&'a str),
    /// `None` if it is too large.
    Int(Option<u64>),
    Real(f64),
    Character(u8),
    Text(Rc<[u8]>),
    /// A keyword or a symbol, in its plain spelling.
    Mark(&'static str),
    Comment,
    /// With what is wrong.
    Invalid(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub starts_line: bool,
}

impl<'a> Token<'a> {
    pub fn mark(&self) -> Option<&'static str> {
        if let Kind::Mark(mark) = self.kind { Some(mark) } else { None }
    }

    pub fn name(&self) -> Option<&'a str> {
        if let Kind::Name(name) = self.kind { Some(name) } else { None }
    }

    /// Whether it is one of these marks or words, which have spaces between.
    pub fn is(&self, any: &str) -> bool {
        self.mark().or(self.name()).is_some_and(|own| any.split(' ').any(|wanted| wanted == own))
    }
}

struct Lexer<'a> {
    text: &'a str,
    lexis: &'a Lexis,
    scanner: Scanner<'a>,
    first_spellings: HashMap<String, &'a str>,
    has_ended: bool,
}

/// With comments. The last is [`Kind::End`], just after the one before it.
fn with_comments<'a>(text: &'a str, lexis: &'a Lexis) -> impl Iterator<Item = Token<'a>> {
    let mut lexer = Lexer { text, lexis, scanner: Scanner::new(text), first_spellings: HashMap::new(), has_ended: false };
    let mut starts_line = true;
    std::iter::from_fn(move || {
        let end = lexer.scanner.offset();
        starts_line |= lexer.scanner.take_while(char::is_whitespace).contains('\n');
        while lexer.scanner.eat("\\\n") {
            lexer.scanner.take_while(|c| c == ' ' || c == '\t');
        }
        let start = lexer.scanner.offset();
        let Some(first) = lexer.scanner.peek() else {
            let last = Token { kind: Kind::End, span: Span::new(end, end), starts_line: true };
            return (!std::mem::replace(&mut lexer.has_ended, true)).then_some(last);
        };
        let token = Token { kind: lexer.kind(first), span: lexer.scanner.span_from(start), starts_line };
        starts_line &= token.kind == Kind::Comment;
        Some(token)
    })
}

pub fn tokens<'a>(text: &'a str, lexis: &'a Lexis) -> impl Iterator<Item = Token<'a>> {
    with_comments(text, lexis).filter(|token| token.kind != Kind::Comment)
}

pub fn line_comment(scanner: &mut Scanner, opening: &str) -> Option<Kind<'static>> {
    scanner.eat(opening).then(|| {
        scanner.take_while(|c| c != '\n');
        Kind::Comment
    })
}

pub fn closed_comment(scanner: &mut Scanner, opening: &str, closing: &str) -> Option<Kind<'static>> {
    scanner.eat(opening).then(|| {
        while !scanner.eat(closing) {
            if scanner.bump().is_none() {
                return Kind::Invalid("this comment is never closed");
            }
        }
        Kind::Comment
    })
}

impl<'a> Lexer<'a> {
    fn kind(&mut self, first: char) -> Kind<'a> {
        let (scanner, before) = (&mut self.scanner, &self.text[..self.text.len() - self.scanner.rest().len()]);
        let comment = line_comment(scanner, "//").or_else(|| closed_comment(scanner, "/*", "*/"));
        if let Some(comment) = comment.or_else(|| (self.lexis.comment)(scanner, before)) {
            return comment;
        }
        let is_attribute = before.ends_with(|c: char| c.is_alphanumeric() || c == ')') && scanner.peek_at(2) != Some('\'');
        match first {
            '\'' if is_attribute && self.lexis.ignores_case => {
                scanner.bump();
                Kind::Mark("'")
            }
            '"' if !self.lexis.ignores_case => escapes::string(scanner).map_or(UNCLOSED, |text| Kind::Text(text.into())),
            '"' | '\'' => self.quoted(first),
            '0'..='9' => self.number(),
            _ if (first.is_alphabetic() && first != 'λ') || first == '_' => self.word(),
            _ => self.symbol(),
        }
    }

    fn quoted(&mut self, quote: char) -> Kind<'a> {
        let (scanner, mut written) = (&mut self.scanner, String::new());
        scanner.bump();
        // Ada writes the quote itself as `'''`.
        let is_quote_itself = quote == '\'' && scanner.peek_at(2).is_some_and(|next| next != '\'' && !next.is_alphanumeric());
        if is_quote_itself && scanner.eat("''") {
            return Kind::Character(b'\'');
        }
        loop {
            match scanner.peek() {
                None | Some('\n') => return UNCLOSED,
                Some(c) if c == quote && self.lexis.ignores_case && scanner.peek_at(1) == Some(quote) => _ = scanner.bump(),
                Some(c) if c == quote => break,
                Some('\\') if !self.lexis.ignores_case => written.extend(scanner.bump()),
                Some(_) => {}
            }
            written.extend(scanner.bump_verbatim());
        }
        scanner.bump();
        let bytes = match &*written {
            _ if self.lexis.ignores_case => written.into_bytes(),
            "\\0" => vec![0],
            _ => escapes::unescaped(&written),
        };
        match bytes[..] {
            [only] if quote == '\'' => Kind::Character(only),
            _ => Kind::Text(bytes.into()),
        }
    }

    fn number(&mut self) -> Kind<'a> {
        let scanner = &mut self.scanner;
        let is_digit = |c: Option<char>| c.is_some_and(|c| c.is_ascii_digit());
        let is_hexadecimal = scanner.peek_at(2).is_some_and(|c| c.is_ascii_hexdigit()) && (scanner.eat("0x") || scanner.eat("0X"));
        let radix = if is_hexadecimal { 16 } else { 10 };
        let mut digits = scanner.take_while(|c| c.is_digit(radix) || c == '_').replace('_', "");
        let whole = u64::from_str_radix(&digits, radix).ok();
        let length = digits.len();
        if scanner.peek() == Some('.') && is_digit(scanner.peek_at(1)) {
            digits.extend(scanner.bump());
            digits += &scanner.take_while(|c| c.is_ascii_digit());
        }
        let sign = usize::from(matches!(scanner.peek_at(1), Some('+' | '-')));
        if matches!(scanner.peek(), Some('e' | 'E')) && is_digit(scanner.peek_at(1 + sign)) {
            (0..=sign).for_each(|_| digits.extend(scanner.bump()));
            digits += &scanner.take_while(|c| c.is_ascii_digit());
        }
        let mut after_suffix = scanner.clone();
        let suffix = after_suffix.take_while(continues_name).to_lowercase();
        if ["f", "l", "ll", "u", "ul", "ull"].contains(&&*suffix) {
            *scanner = after_suffix;
        }
        match digits.parse::<f64>() {
            Ok(real) if suffix == "f" => Kind::Real((real as f32).into()),
            Ok(real) if digits.len() > length => Kind::Real(real),
            _ => Kind::Int(whole),
        }
    }

    fn word(&mut self) -> Kind<'a> {
        let (start, ignores_case) = (self.scanner.offset(), self.lexis.ignores_case);
        let mut spelling = self.scanner.take_while(|c| continues_name(c) && !(ignores_case && c == '\''));
        let written = &self.text[start..self.scanner.offset()];
        if ignores_case {
            spelling = spelling.to_lowercase();
        }
        let mut reserved = WORD_MARKS.into_iter().chain(self.lexis.reserved.split(' ').map(|word| (word, word)));
        match reserved.find(|(word, _)| *word == spelling) {
            Some((_, mark)) => Kind::Mark(mark),
            None if ignores_case => Kind::Name(self.first_spellings.entry(spelling).or_insert(written)),
            None => Kind::Name(written),
        }
    }

    fn symbol(&mut self) -> Kind<'a> {
        let plain = PLAIN_MARKS.into_iter().chain(["}"]).map(|mark| (mark, mark));
        let mut all = self.lexis.marks.iter().chain(MARKS).copied().chain(plain);
        match all.find(|(written, _)| self.scanner.eat(written)) {
            Some((_, "...")) => {
                self.scanner.take_while(|c| c == '.');
                Kind::Mark("...")
            }
            Some((_, mark)) => Kind::Mark(mark),
            None => {
                self.scanner.bump();
                Kind::Invalid("this character has no meaning in Block")
            }
        }
    }
}

const UNCLOSED: Kind = Kind::Invalid("this string is never closed");

pub fn highlight(text: &str, lexis: &Lexis) -> Vec<(Span, TokenClass)> {
    let class = |token: &Token| match token.kind {
        Kind::Int(_) | Kind::Real(_) | Kind::Mark("true" | "false") => Some(TokenClass::Number),
        Kind::Mark(mark) => mark.ends_with(char::is_alphabetic).then_some(TokenClass::Keyword),
        Kind::Name(_) => token.is(SOFT_KEYWORDS).then_some(TokenClass::Constructor),
        Kind::Text(_) | Kind::Character(_) => Some(TokenClass::Text),
        Kind::Comment => Some(TokenClass::Comment),
        Kind::Invalid(_) | Kind::End => None,
    };
    with_comments(text, lexis).filter_map(|token| Some((token.span, class(&token)?))).collect()
}
