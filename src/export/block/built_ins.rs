//! The functions that a program can call without declaring them.

use super::tree::TypeId;
use crate::frames::term::{Binary, Primitive, Standard, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    /// With its number of arguments, if that is fixed.
    Primitive(Primitive, Option<usize>),
    Standard(Standard),
    Cast(TypeId),
    /// Its arguments with nothing between them.
    Print { style: Style, ends_line: bool },
    Printf,
    PutCharacter,
    /// Into its arguments, or without any as its result.
    Read { skips_line: bool },
    Scanf,
    GetCharacter,
    AtEnd,
    Malloc,
    Calloc,
    /// Pascal's, which assigns its argument.
    New,
    Free,
    /// Pascal's `inc` and `dec`.
    Step(Binary),
    /// Pascal's `exit`.
    Return,
    /// With what Block lacks, to follow "Block has no".
    Lacking(&'static str),
}

/// Each with its names, which have spaces between.
pub type BuiltIns = &'static [(&'static str, BuiltIn)];

const WRITE: BuiltIn = BuiltIn::Primitive(Primitive::Write, None);

/// Those of every notation, besides [`Standard`]'s.
const COMMON: BuiltIns = &[
    ("write print writeln println write_integer write_int print_int printint Print Write console.log alert stampa scrivi", WRITE),
    ("Size", BuiltIn::Primitive(Primitive::Size, Some(1))),
    ("Sel", BuiltIn::Primitive(Primitive::Select, Some(1))),
    ("Rest", BuiltIn::Primitive(Primitive::Rest, Some(1))),
    ("AddE", BuiltIn::Primitive(Primitive::Add, Some(2))),
    ("Append", BuiltIn::Primitive(Primitive::Append, Some(2))),
    ("System.out.println document.writeln Console.WriteLine puts", BuiltIn::Print { style: Style::Java, ends_line: true }),
    ("System.out.print document.write Console.Write", BuiltIn::Print { style: Style::Java, ends_line: false }),
    ("printf System.out.printf", BuiltIn::Printf),
    ("putchar", BuiltIn::PutCharacter),
    ("read read_integer read_int input leggi", BuiltIn::Read { skips_line: false }),
    ("readln", BuiltIn::Read { skips_line: true }),
    ("scanf", BuiltIn::Scanf),
    ("getchar", BuiltIn::GetCharacter),
    ("malloc", BuiltIn::Malloc),
    ("calloc", BuiltIn::Calloc),
    ("free dispose", BuiltIn::Free),
    ("int integer trunc ord", BuiltIn::Cast(TypeId::INTEGER)),
    ("double float real", BuiltIn::Cast(TypeId::REAL)),
    ("char chr", BuiltIn::Cast(TypeId::CHARACTER)),
    ("realloc memcpy memset memmove", BuiltIn::Lacking("functions on raw bytes")),
    ("fopen fprintf fscanf fgets", BuiltIn::Lacking("files")),
    ("sprintf snprintf sscanf", BuiltIn::Lacking("formatting into strings")),
    ("rand srand random Math.random time", BuiltIn::Lacking("random numbers or clock, since a run must be the same each time")),
    ("setjmp longjmp", BuiltIn::Lacking("`setjmp`; an exception or a `goto` can leave a function")),
    ("setprecision boolalpha setfill", BuiltIn::Lacking("manipulators but `endl` and `setw`; `printf` can do the same")),
];

/// `own` are those of the notation, which come first.
pub fn named(name: &str, own: BuiltIns, ignores_case: bool) -> Option<BuiltIn> {
    let is_among = |names: &str| names.split(' ').any(|known| known == name || (ignores_case && known.eq_ignore_ascii_case(name)));
    let listed = own.iter().chain(COMMON).find(|(names, _)| is_among(names)).map(|&(_, found)| found);
    listed.or_else(|| Standard::NAMED.iter().find(|(names, _)| is_among(names)).map(|&(_, found)| BuiltIn::Standard(found)))
}
