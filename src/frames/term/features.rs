//! What a language can do. Everything after its reader asks this, and never which language it is.

/// How terms and values are written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `f x y`, `let`, `fun`.
    Ml,
    /// `f(x, y)`, and statements in braces.
    Braces,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features {
    pub notation: Notation,
    pub has_assignment: bool,
    /// Whether a body is statements, so that `()` stands for no value at all.
    pub has_statements: bool,
    pub has_output: bool,
    /// Whether each parameter has a mode of its own. Otherwise all have the usual one.
    pub declares_modes: bool,
    /// Whether a name without a binding has a value, which only its use makes an error.
    pub unbound_is_a_value: bool,
    /// For the operands of an operator and the arguments of a call.
    pub evaluates_right_to_left: bool,
    /// The bits at which integers wrap. Otherwise they have 64, and overflow is an error.
    pub wraps_at: Option<u32>,
    /// Whether it has lists, tuples, variants and records, and an order on all of them.
    pub has_data_types: bool,
    /// Whether a fault such as a division by zero is an exception that a program can catch.
    pub raises_faults: bool,
    /// Whether tail calls are part of the language. They then take one step, and not four.
    pub has_tail_calls: bool,
    /// So many calls can run at once.
    pub deepest_calls: u32,
}

impl Features {
    pub const FUN: Self = Self {
        notation: Notation::Ml,
        has_assignment: false,
        has_statements: false,
        has_output: false,
        declares_modes: false,
        unbound_is_a_value: true,
        evaluates_right_to_left: false,
        wraps_at: None,
        has_data_types: false,
        raises_faults: false,
        has_tail_calls: false,
        deepest_calls: u32::MAX,
    };

    pub const BLOCK: Self = Self {
        notation: Notation::Braces,
        has_assignment: true,
        has_statements: true,
        has_output: true,
        declares_modes: true,
        unbound_is_a_value: false,
        evaluates_right_to_left: false,
        wraps_at: None,
        has_data_types: false,
        raises_faults: false,
        has_tail_calls: false,
        deepest_calls: u32::MAX,
    };

    pub const OCAML: Self = Self {
        has_output: true,
        unbound_is_a_value: false,
        evaluates_right_to_left: true,
        wraps_at: Some(63),
        has_data_types: true,
        raises_faults: true,
        has_tail_calls: true,
        // OCaml's toplevel has a stack of 2²⁰ words, and its smallest frame takes four.
        deepest_calls: 262_050,
        ..Self::FUN
    };

    pub fn writes_braces(self) -> bool {
        self.notation == Notation::Braces
    }
}

impl Default for Features {
    fn default() -> Self {
        Self::FUN
    }
}
