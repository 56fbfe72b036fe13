//! The operations of OCaml that the machine carries out in one step.

use super::LayoutId;

/// How far evaluating a term reaches beyond its own value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    /// What can change. It may raise, but only for an index out of bounds.
    Reads,
    Acts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// `is_literal` where all its parts are constants, so that OCaml would make it only once.
    Construct {
        layout: LayoutId,
        is_mutable: bool,
        is_literal: bool,
    },
    Cons {
        is_literal: bool,
    },
    List {
        is_literal: bool,
    },
    Array,
    Field {
        layout: LayoutId,
        index: u32,
        is_mutable: bool,
    },
    SetField {
        layout: LayoutId,
        index: u32,
    },
    /// The block of a recursive value, before its parts exist. Without a layout, a list's.
    Placeholder {
        layout: Option<LayoutId>,
        cells: u32,
        is_mutable: bool,
    },
    /// Takes a placeholder, and a block whose cells it is to have.
    Fill,
    /// Takes a format, and a value for each of its conversions.
    Format,
    Arithmetic(Arithmetic),
    Text(TextOperation),
    Other(Operation),
}

/// Defines operations with the names by which the library declares them.
macro_rules! named {
    ($($kind:ident { $($variant:ident $name:literal,)* })*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind {
            $($variant,)*
        }

        impl $kind {
            const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|own| own.name() == name)
            }
        }
    )*};
}

named! {
    Arithmetic {
        And "land", Or "lor", Xor "lxor", ShiftLeft "lsl", ShiftRight "lsr", ShiftSigned "asr",
        Add "+.", Subtract "-.", Multiply "*.", Divide "/.", Power "**", Negate "~-.",
        SquareRoot "sqrt", Exponential "exp", Logarithm "log", Logarithm10 "log10",
        Sine "sin", Cosine "cos", Tangent "tan", ArcSine "asin", ArcCosine "acos",
        ArcTangent "atan", ArcTangent2 "atan2", HyperbolicSine "sinh", HyperbolicCosine "cosh",
        HyperbolicTangent "tanh", Hypotenuse "hypot", Ceiling "ceil", Floor "floor",
        Round "Float.round", Truncate "Float.trunc", Absolute "abs_float", Remainder "mod_float",
        ToFloat "float_of_int", ToInteger "int_of_float", Code "Char.code", Character "Char.chr",
    }
    TextOperation {
        Length "String.length", Get "String.get", Part "String.sub", Join "String.concat",
        OfCharacters "String.of_array", Escaped "String.escaped", EscapedCharacter "Char.escaped",
        OfInteger "string_of_int", OfFloat "string_of_float", ToInteger "int_of_string",
        ToFloat "float_of_string", OfException "Printexc.to_string",
    }
    Operation {
        Same "==", NotSame "!=", Compare "compare", Hash "Hashtbl.hash", Ignore "ignore",
        Increment "incr", Decrement "decr", MakeArray "Array.make", Length "Array.length",
        Get "Array.get", Set "Array.set", PrintString "print_string", PrintInteger "print_int",
        PrintFloat "print_float", PrintCharacter "print_char", PrintLine "print_endline",
        PrintNewline "print_newline",
    }
}

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        let (reference, tuple) = (LayoutId::REFERENCE, LayoutId::TUPLE);
        match name {
            "ref" => {
                Some(Self::Construct { layout: reference, is_mutable: true, is_literal: false })
            }
            "!" => Some(Self::Field { layout: reference, index: 0, is_mutable: true }),
            ":=" => Some(Self::SetField { layout: reference, index: 0 }),
            "fst" | "snd" => Some(Self::Field {
                layout: tuple,
                index: (name == "snd").into(),
                is_mutable: false,
            }),
            _ => (Arithmetic::named(name).map(Self::Arithmetic))
                .or_else(|| TextOperation::named(name).map(Self::Text))
                .or_else(|| Operation::named(name).map(Self::Other)),
        }
    }

    pub fn is_literal(self) -> bool {
        matches!(
            self,
            Self::Construct { is_literal: true, .. }
                | Self::Cons { is_literal: true }
                | Self::List { is_literal: true }
        )
    }

    pub fn prints(self) -> bool {
        use Operation as O;
        matches!(
            self,
            Self::Other(
                O::PrintString
                    | O::PrintInteger
                    | O::PrintFloat
                    | O::PrintCharacter
                    | O::PrintLine
                    | O::PrintNewline
            )
        )
    }

    pub fn assigns(self) -> bool {
        matches!(
            self,
            Self::SetField { .. }
                | Self::Other(Operation::Increment | Operation::Decrement | Operation::Set)
        )
    }

    pub fn reads_what_changes(self) -> bool {
        matches!(self, Self::Field { is_mutable: true, .. } | Self::Other(Operation::Get))
    }

    pub fn effect(self) -> Effect {
        match self {
            _ if self.reads_what_changes() => Effect::Reads,
            Self::Text(TextOperation::Get) => Effect::Reads,
            Self::Arithmetic(Arithmetic::Character) => Effect::Acts,
            Self::Construct { .. }
            | Self::Cons { .. }
            | Self::List { .. }
            | Self::Array
            | Self::Field { .. }
            | Self::Placeholder { .. }
            | Self::Format
            | Self::Arithmetic(_)
            | Self::Text(
                TextOperation::Length | TextOperation::OfInteger | TextOperation::OfFloat,
            )
            | Self::Other(Operation::Length | Operation::Same | Operation::NotSame) => Effect::None,
            Self::SetField { .. } | Self::Fill | Self::Text(_) | Self::Other(_) => Effect::Acts,
        }
    }
}
