//! The tokens of OCaml, as far as reading Fun and skipping the rest needs them.

use crate::source::{Diagnostic, Span};

macro_rules! words {
    (keywords { $($keyword:ident = $spelt:literal,)* } symbols { $($symbol:ident = $drawn:literal,)* }) => {
        /// A token with one spelling.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Word { $($keyword,)* $($symbol,)* }

        impl Word {
            pub const KEYWORDS: &[Self] = &[$(Self::$keyword,)*];
            /// A symbol comes before any that is a prefix of it.
            pub const SYMBOLS: &[Self] = &[$(Self::$symbol,)*];

            pub fn spelling(self) -> &'static str {
                match self { $(Self::$keyword => $spelt,)* $(Self::$symbol => $drawn,)* }
            }
        }
    };
}

words! {
    keywords {
        Let = "let", Rec = "rec", And = "and", In = "in", Fun = "fun", Function = "function",
        If = "if", Then = "then", Else = "else", Mod = "mod", Not = "not", True = "true",
        False = "false", Begin = "begin", End = "end", Match = "match", With = "with",
        When = "when", Try = "try", Type = "type", Of = "of", Exception = "exception",
        Module = "module", Open = "open", Struct = "struct", Sig = "sig", For = "for",
        While = "while", Do = "do", Done = "done",
    }
    symbols {
        PhraseEnd = ";;", Pipe = "|>", ApplyTo = "@@", Arrow = "->", Cons = "::", AndAlso = "&&", OrElse = "||",
        LessOrEqual = "<=", GreaterOrEqual = ">=", NotEqual = "<>", Identical = "==",
        NotIdentical = "!=", Negate = "~-", Less = "<", Greater = ">", Equal = "=", Plus = "+",
        Minus = "-", Star = "*", Slash = "/", Caret = "^", Comma = ",", Semicolon = ";",
        Colon = ":", Bar = "|", Dot = ".", OpenParen = "(", CloseParen = ")", OpenBracket = "[",
        CloseBracket = "]", OpenBrace = "{", CloseBrace = "}", Bang = "!",
    }
}

impl Word {
    /// The word that closes what this one opens.
    pub fn closer(self) -> Option<Self> {
        match self {
            Self::OpenParen => Some(Self::CloseParen),
            Self::OpenBracket => Some(Self::CloseBracket),
            Self::OpenBrace => Some(Self::CloseBrace),
            Self::Begin => Some(Self::End),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseBracket | Self::CloseBrace | Self::End)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Without its sign, and `None` where it is beyond any 64-bit integer.
    Int(Option<u64>),
    Text(Vec<u8>),
    Name(String),
    Constructor(String),
    Word(Word),
    /// A character, a float or a type variable: an operand in OCaml, but not in Fun.
    ForeignOperand,
    ForeignSymbol,
    Unclosed(&'static str),
    Comment,
    EndOfFile,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The blanks before it, if it is the first token of its line.
    pub indent: Option<u32>,
}

impl Token {
    pub fn word(&self) -> Option<Word> {
        match self.kind {
            Kind::Word(word) => Some(word),
            _ => None,
        }
    }

    pub fn is(&self, word: Word) -> bool {
        self.word() == Some(word)
    }

    pub fn lexical_error(&self) -> Option<Diagnostic> {
        let Kind::Unclosed(message) = self.kind else { return None };
        Some(Diagnostic::error(self.span, message))
    }
}

/// Whether the file marks the ends of its phrases, and so means its lines as OCaml does.
pub fn uses_terminators(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| token.is(Word::PhraseEnd))
}

/// For a line at the margin of such a file, which the phrase before it cannot take in.
pub fn missing_terminator(line: &Token) -> Diagnostic {
    Diagnostic::warning(
        line.span,
        "a `;;` is missing before this line, which is read as a new phrase",
    )
}

/// For a line at the margin of such a file, which looks like a phrase but is an argument.
pub fn doubtful_argument(line: &Token) -> Diagnostic {
    let message = "this is an argument for the line before, since the file uses `;;`: to start a new phrase, write `;;` before it";
    Diagnostic::warning(line.span, message)
}

pub fn integer(magnitude: Option<u64>, negative: bool, span: Span) -> Result<i64, Diagnostic> {
    let signed = magnitude.map(|n| if negative { -i128::from(n) } else { i128::from(n) });
    let message = "integer overflow: this number does not fit in 64 bits";
    signed.and_then(|n| n.try_into().ok()).ok_or_else(|| Diagnostic::error(span, message))
}
