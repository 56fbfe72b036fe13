//! The settings as flags, each of which may be left unsaid.

use super::settings::{Access, Binding, Lifetime, Mode, Order, Scope, Settings};

#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
pub struct SettingFlags {
    /// Where a function finds the names that it does not bind [default: static]
    #[arg(long, value_enum)]
    scope: Option<Scope>,
    /// Where a function that is passed as an argument runs [default: deep; under dynamic scope, shallow]
    #[arg(long, value_enum)]
    binding: Option<Binding>,
    /// The mode of parameters that declare none [default: value]
    #[arg(long, value_enum)]
    pass: Option<Mode>,
    /// The order of operands and arguments [default: left-to-right]
    #[arg(long, value_enum)]
    order: Option<Order>,
    /// How a name is found [default: chain]
    #[arg(long = "env", value_enum, value_name = "ENV")]
    access: Option<Access>,
    /// What becomes of a popped record [default: retain]
    #[arg(long = "frames", value_enum, value_name = "FRAMES")]
    lifetime: Option<Lifetime>,
    /// A call in tail position replaces its caller's record
    #[arg(long, overrides_with = "no_tail_calls")]
    tail_calls: bool,
    /// Every call pushes a record, even in OCaml
    #[arg(long)]
    no_tail_calls: bool,
    /// Remember the results of this function; may be repeated
    #[arg(long, value_name = "NAME")]
    memo: Vec<String>,
    /// Lambda-lift and curry the program first
    #[arg(long)]
    lift: bool,
}

impl SettingFlags {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// `base` supplies what these leave unsaid.
    pub fn over(&self, base: &Settings) -> Settings {
        Settings {
            scope: self.scope.unwrap_or(base.scope),
            binding: self.binding.or(base.binding),
            pass: self.pass.unwrap_or(base.pass),
            order: self.order.unwrap_or(base.order),
            access: self.access.unwrap_or(base.access),
            lifetime: self.lifetime.unwrap_or(base.lifetime),
            tail_calls: self.tail_calls || (base.tail_calls && !self.no_tail_calls),
            no_tail_calls: self.no_tail_calls || (base.no_tail_calls && !self.tail_calls),
            memo: if self.memo.is_empty() { &base.memo } else { &self.memo }.clone(),
            lift: self.lift || base.lift,
        }
    }
}

impl Settings {
    /// From flags as on the command line.
    pub fn from_flags(flags: &str) -> Result<Self, clap::Error> {
        Ok(parse::<SettingFlags>(flags)?.over(&Self::default()))
    }
}

/// Reads flags as on the command line. Of a flag that is given twice, the last counts.
pub fn parse<T: clap::Args>(flags: &str) -> Result<T, clap::Error> {
    let command = clap::Command::new("").no_binary_name(true).disable_help_flag(true);
    let command = T::augment_args(command.args_override_self(true));
    T::from_arg_matches(&command.try_get_matches_from(flags.split_whitespace())?)
}

/// The first line of a refusal, which names its cause.
pub fn cause(error: &clap::Error) -> String {
    error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
}
