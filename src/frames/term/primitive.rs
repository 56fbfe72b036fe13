//! The operations of Block that the machine carries out at once.

use std::ops::RangeInclusive;

use super::{LayoutId, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// One line, with spaces between the values.
    Write,
    /// Two values as they would be written, as one string.
    Join,
    Collection,
    /// Takes the length, then the first elements, then the value of all the others.
    Array,
    Size,
    Select,
    Rest,
    Add,
    Append,
    /// A cast that the program does not write, and that takes no step.
    Convert(Cast),
    Memory(Memory),
    Transfer(Transfer),
    Standard(Standard),
}

/// Each leaves a value as it is if it does not apply to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cast {
    Integer,
    Rounded,
    Wrapped(super::IntegerType),
    /// To an integer, with a warning if the type cannot hold it.
    Checked(super::IntegerType),
    /// A character beyond ASCII becomes a negative integer.
    SignedCharacter,
    Truth,
    Character,
    Real,
    Single,
    /// From an array, to its first element.
    Pointer,
    /// From a pointer to a reference.
    Alias,
}

/// Who ends the life of a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// It is a value. The other two give a pointer.
    Variable,
    /// It must be freed.
    Program,
    Collector,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// As [`Primitive::Array`], with a first and a last index in the place of the length.
    Bounded,
    /// Takes its fields.
    Structure(LayoutId, Owner),
    /// Takes a size, of which each element has `unit`, and the value of them all.
    Allocate {
        unit: u32,
    },
    /// Takes a pointer too, before those. The new block starts with its elements, and it is freed.
    Reallocate {
        unit: u32,
    },
    Free,
    Copy,
    /// Gives each cell of an array or a structure the value that it has in another.
    Overwrite,
    /// A reference to the cell of the `static` variable with this index. The first time, it takes its value.
    Static(u32, Name),
    HasStatic(u32, Name),
}

/// How values are written as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    Java,
    /// That of C++.
    Stream,
    Pascal,
    Ada,
}

/// What is read from the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Integer,
    Number,
    Character,
    /// A space too.
    AnyCharacter,
    Word,
    Line,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    Print {
        style: Style,
        ends_line: bool,
    },
    /// Gives the number of bytes, as `printf` does.
    PrintAndCount {
        ends_line: bool,
    },
    /// Adds a value to a string, by this one of `Terms::conversions`.
    Fill(u32),
    /// Adds the next piece of its format to a string.
    Continue,
    /// Takes a value, then perhaps a width and a number of decimals.
    Pad(Style),
    Read(Item),
    /// Gives its code, or -1 at the end.
    ReadByte,
    SkipLine,
    HasInput,
}

/// What the libraries of C, Pascal and Ada have in common, and the operators on bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    Cast(Cast),
    Absolute,
    Square,
    Power,
    Least,
    Greatest,
    Successor,
    Predecessor,
    Upper,
    Lower,
    SquareRoot,
    Exponential,
    Logarithm,
    Sine,
    Cosine,
    Floor,
    Ceiling,
    Round,
    RoundToEven,
    Odd,
    /// It has the sign of its divisor.
    Modulo,
    BitAnd,
    BitOr,
    BitXor,
    BitNot,
    ShiftLeft,
    ShiftRight,
    Length,
    FirstIndex,
    LastIndex,
    CompareTexts,
    CopyText,
    AppendText,
    Stop,
}

impl Primitive {
    /// Whether it does more than give a value that its operands fix.
    pub fn has_effect(self) -> bool {
        self.prints()
            || matches!(
                self,
                Self::Memory(_)
                    | Self::Transfer(
                        Transfer::Read(_)
                            | Transfer::ReadByte
                            | Transfer::SkipLine
                            | Transfer::HasInput
                    )
                    | Self::Standard(
                        Standard::CopyText
                            | Standard::AppendText
                            | Standard::CompareTexts
                            | Standard::Length
                            | Standard::Stop
                    )
            )
    }

    pub fn prints(self) -> bool {
        matches!(
            self,
            Self::Write | Self::Transfer(Transfer::Print { .. } | Transfer::PrintAndCount { .. })
        )
    }

    pub fn reads(self) -> bool {
        matches!(self, Self::Transfer(Transfer::Read(_) | Transfer::ReadByte | Transfer::HasInput))
    }

    /// Whether it makes a block that the program must free.
    pub fn allocates(self) -> bool {
        matches!(
            self,
            Self::Memory(
                Memory::Allocate { .. }
                    | Memory::Reallocate { .. }
                    | Memory::Structure(_, Owner::Program)
            )
        )
    }
}

impl Standard {
    /// Each with its names, which have spaces between.
    pub const NAMED: [(&str, Self); 25] = [
        ("abs fabs labs Math.abs", Self::Absolute),
        ("sqr", Self::Square),
        ("pow Math.pow", Self::Power),
        ("min Math.min", Self::Least),
        ("max Math.max", Self::Greatest),
        ("succ", Self::Successor),
        ("pred", Self::Predecessor),
        ("toupper upcase", Self::Upper),
        ("tolower", Self::Lower),
        ("sqrt Math.sqrt", Self::SquareRoot),
        ("exp", Self::Exponential),
        ("log ln", Self::Logarithm),
        ("sin", Self::Sine),
        ("cos", Self::Cosine),
        ("floor Math.floor", Self::Floor),
        ("ceil Math.ceil", Self::Ceiling),
        ("round Math.round", Self::Round),
        ("odd", Self::Odd),
        ("length strlen len", Self::Length),
        ("low", Self::FirstIndex),
        ("high", Self::LastIndex),
        ("strcmp", Self::CompareTexts),
        ("strcpy", Self::CopyText),
        ("strcat", Self::AppendText),
        ("exit halt System.exit", Self::Stop),
    ];

    pub fn symbol(self) -> Option<&'static str> {
        let all = [
            (Self::BitAnd, "&"),
            (Self::BitOr, "|"),
            (Self::BitXor, "^"),
            (Self::ShiftLeft, "<<"),
            (Self::ShiftRight, ">>"),
            (Self::Modulo, "mod"),
        ];
        all.into_iter().find(|own| own.0 == self).map(|own| own.1)
    }

    pub fn arity(self) -> RangeInclusive<usize> {
        let takes_two = self.symbol().is_some()
            || matches!(
                self,
                Self::Power
                    | Self::Least
                    | Self::Greatest
                    | Self::CompareTexts
                    | Self::CopyText
                    | Self::AppendText
            );
        if takes_two { 2..=2 } else { usize::from(self != Self::Stop)..=1 }
    }

    pub fn gives_real(self) -> bool {
        matches!(
            self,
            Self::SquareRoot
                | Self::Exponential
                | Self::Logarithm
                | Self::Sine
                | Self::Cosine
                | Self::Floor
                | Self::Ceiling
        )
    }

    /// Whether its result has the type of its operands.
    pub fn keeps_type(self) -> bool {
        matches!(
            self,
            Self::Absolute
                | Self::Square
                | Self::Power
                | Self::Least
                | Self::Greatest
                | Self::Successor
                | Self::Predecessor
                | Self::Upper
                | Self::Lower
        )
    }
}

impl From<Memory> for Primitive {
    fn from(own: Memory) -> Self {
        Self::Memory(own)
    }
}

impl From<Transfer> for Primitive {
    fn from(own: Transfer) -> Self {
        Self::Transfer(own)
    }
}

impl From<Standard> for Primitive {
    fn from(own: Standard) -> Self {
        Self::Standard(own)
    }
}
