//! The run-time strategies that a user can choose between.

/// Which link a look-up follows when a record lacks the name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Scope {
    /// A function sees the names of the place where it was written
    #[default]
    Static,
    /// A function sees the names of the place where it is called
    Dynamic,
}

impl Scope {
    pub fn name(self) -> &'static str {
        match self {
            Self::Static => "static",
            Self::Dynamic => "dynamic",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args)]
pub struct Settings {
    /// Where a function finds the names that it does not bind
    #[arg(long, value_enum, default_value_t)]
    pub scope: Scope,
}
