//! The run-time strategies that a user can choose between.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Scope {
    /// A function sees the names of the place where it was written
    #[default]
    Static,
    /// A function sees the names of the place where it is called
    Dynamic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Binding {
    /// Static scope: where it was declared. Dynamic scope: where it was first passed
    Deep,
    /// Static scope: where it was first passed. Dynamic scope: where it is called
    Shallow,
    /// Where it was first passed
    Passing,
    /// Where it is called
    Call,
    /// In the newest live activation of the block that declares it
    Latest,
}

/// Where a function that was passed as an argument runs: what a [`Binding`] means under a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunsAt {
    Declaration,
    Passing,
    Call,
    LatestActivation,
}

impl RunsAt {
    pub fn words(self) -> &'static str {
        match self {
            Self::Declaration => "where it was declared",
            Self::Passing => "where it was first passed",
            Self::Call => "where it is called",
            Self::LatestActivation => "in the newest activation of its block",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Mode {
    /// The parameter has the argument's value; an array is shared
    #[default]
    Value,
    /// Declared as `value` in so many words, which copies an array too.
    #[value(skip)]
    Copy,
    /// As by value, but it cannot be assigned
    Const,
    /// The parameter is another name for the argument's cell
    #[value(alias = "ref")]
    Reference,
    /// The argument is evaluated again at each use
    Name,
    /// The argument is evaluated at its first use, and the value is kept
    Need,
    /// As by name, but the callee's own variables capture the names in the argument
    Macro,
    /// The parameter starts at 0, and is copied to the argument on return
    Result,
    /// Copied in at the call, and back on return
    #[value(alias = "valueresult")]
    ValueResult,
    /// By reference, to a cell that is moved out of its record so that it can outlive it.
    #[value(skip)]
    Shared,
    /// A last parameter that takes no argument. It lets a lifted function wait for `()`.
    #[value(skip)]
    Unit,
}

impl Mode {
    pub fn copies_back(self) -> bool {
        matches!(self, Self::Result | Self::ValueResult)
    }

    /// Whether the callee gets the argument's code, to be evaluated later.
    pub fn is_delayed(self) -> bool {
        matches!(self, Self::Name | Self::Need | Self::Macro)
    }

    /// Whether the callee gets nothing but the argument's value.
    pub fn is_plain(self) -> bool {
        matches!(self, Self::Value | Self::Copy | Self::Const | Self::Unit)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Access {
    /// Search each record along the links, by name
    #[default]
    Chain,
    /// Each name is a number of links and a slot
    Indexed,
    /// One central table, and a stack of hidden bindings
    Table,
    /// An array has the visible record of each level of nesting
    Display,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Order {
    /// The left operand and the first argument first
    #[default]
    LeftToRight,
    /// The right operand and the last argument first
    RightToLeft,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Lifetime {
    /// A popped record stays while something can reach it
    #[default]
    Retain,
    /// A plain stack: following a link to a popped record is an error
    Pop,
}

/// As on the command line.
pub fn spelled(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub scope: Scope,
    /// `None` for the scope's usual one.
    pub binding: Option<Binding>,
    pub pass: Mode,
    pub order: Order,
    pub access: Access,
    pub lifetime: Lifetime,
    pub tail_calls: bool,
    /// For a language that has them unless it is told otherwise.
    pub no_tail_calls: bool,
    pub memo: Vec<String>,
    pub lift: bool,
}

impl Settings {
    pub fn runs_at(&self) -> RunsAt {
        match (self.scope, self.binding) {
            (Scope::Static, None | Some(Binding::Deep)) => RunsAt::Declaration,
            (Scope::Static, Some(Binding::Shallow))
            | (Scope::Dynamic, Some(Binding::Deep))
            | (_, Some(Binding::Passing)) => RunsAt::Passing,
            (Scope::Dynamic, None | Some(Binding::Shallow)) | (_, Some(Binding::Call)) => {
                RunsAt::Call
            }
            (_, Some(Binding::Latest)) => RunsAt::LatestActivation,
        }
    }

    /// Whether the text alone tells which declaration each name means.
    pub fn is_lexical(&self) -> bool {
        self.runs_at() == RunsAt::Declaration
    }

    /// The flags that give these settings.
    pub fn flags(&self) -> String {
        fn choice<T: ValueEnum + Default + PartialEq>(flag: &str, value: &T) -> Option<String> {
            (*value != T::default()).then(|| format!("--{flag} {}", spelled(value)))
        }
        let flags = [
            choice("scope", &self.scope),
            self.binding.map(|binding| format!("--binding {}", spelled(&binding))),
            choice("pass", &self.pass),
            choice("order", &self.order),
            choice("env", &self.access),
            choice("frames", &self.lifetime),
            self.tail_calls.then(|| "--tail-calls".to_owned()),
            self.no_tail_calls.then(|| "--no-tail-calls".to_owned()),
            self.lift.then(|| "--lift".to_owned()),
        ];
        let memoised = self.memo.iter().map(|name| format!("--memo {name}"));
        flags.into_iter().flatten().chain(memoised).collect::<Vec<_>>().join(" ")
    }

    /// Under another scope, without whatever has no meaning there.
    pub fn with_scope(&self, scope: Scope) -> Self {
        let changed = Self { scope, ..self.clone() };
        if changed.conflict().is_none() {
            return changed;
        }
        let binding = self.binding.filter(|&binding| binding != Binding::Latest);
        Self { binding, access: Access::Chain, tail_calls: false, lift: false, ..changed }
    }

    /// Why this combination has no meaning.
    pub fn conflict(&self) -> Option<&'static str> {
        let (is_dynamic, runs_at) = (self.scope == Scope::Dynamic, self.runs_at());
        let is_latest = runs_at == RunsAt::LatestActivation;
        let conflicts = [
            (
                is_dynamic && is_latest,
                "the binding `latest` needs static scope: under dynamic scope no block owns a function",
            ),
            (
                self.access == Access::Indexed && !self.is_lexical(),
                "indexed access needs static scope with deep binding: only then does the text fix each name's place",
            ),
            (
                self.access == Access::Table && !(is_dynamic && runs_at == RunsAt::Call),
                "the central table needs dynamic scope with shallow binding: it holds only each name's newest binding",
            ),
            (
                self.access == Access::Display && !self.is_lexical(),
                "the display needs static scope with deep binding: only then does the text fix each name's level",
            ),
            (
                self.pass == Mode::Macro
                    && (self.lift || self.tail_calls || self.access != Access::Chain),
                "a macro's argument finds its names on the stack as it runs, so it goes with no lifting, no tail calls and no `--env` but `chain`",
            ),
            (self.access == Access::Table && self.pass.is_delayed(), NO_TABLE_BY_NAME),
            (
                self.tail_calls && is_dynamic,
                "tail calls need static scope: under dynamic scope the callee can still see its caller's names",
            ),
            (
                self.tail_calls && is_latest,
                "tail calls do not go with the binding `latest`: they would change which activation is the newest",
            ),
            (
                self.lift && !self.is_lexical(),
                "lambda lifting needs static scope with deep binding: only then does the text fix each function's free names",
            ),
        ];
        conflicts.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }
}

pub const NO_TABLE_BY_NAME: &str = "the central table does not go with passing by name or by need: the argument needs bindings that the table has hidden";
