//! Named constants, and the values of expressions that have no variable.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::{Lowered, Remarks};
use crate::sky::near_misses;
use crate::sky::parser::parse_constant;
use crate::sky::syntax::{Constant, Constants, Expr, Text};
use crate::source::{Diagnostic, Source};

pub fn put_in(expr: &mut Expr, constants: &Constants) {
    if let Expr::Name(name) = expr {
        *expr = Expr::Constant(
            constants.get(name).cloned().unwrap_or_else(|| Constant::Symbol(name.clone())),
        );
    }
}

pub fn value_of(expr: &Expr, constants: &Constants) -> Result<Constant, &'static str> {
    match expr {
        Expr::Constant(constant) => Ok(constant.clone()),
        Expr::Name(name) => {
            Ok(constants.get(name).cloned().unwrap_or_else(|| Constant::Symbol(name.clone())))
        }
        Expr::Binary(operator, operands) => {
            match (value_of(&operands[0], constants)?, value_of(&operands[1], constants)?) {
                (Constant::Integer(left), Constant::Integer(right)) => match operator
                    .apply(left, right)
                {
                    Ok(result) => result.map(Constant::Integer).ok_or("this division is not exact"),
                    Err(_) => Err("integer overflow"),
                },
                _ => Err("arithmetic needs integers"),
            }
        }
        _ => Err(
            "input holds only constants: a name with a capital is a variable, unless it is in double quotes",
        ),
    }
}

/// `set` holds the names and texts of the values that replace the program's own.
pub fn values(
    text: &mut Text,
    others: &[(&Arc<Source>, Text)],
    set: &[(String, String)],
    remarks: &mut Remarks,
) -> Lowered<Constants> {
    let mut known = Constants::new();
    let mut mentioned: BTreeSet<_> = text.constants.iter().map(|(name, ..)| name.clone()).collect();
    for rule in text
        .rules
        .iter_mut()
        .chain(text.templates.iter_mut().flat_map(|template| &mut template.rules))
    {
        rule.walk(&mut |expr| {
            if let Expr::Name(name) = expr {
                mentioned.insert(name.clone());
            }
        });
    }
    for (name, written) in set {
        let value = parse_constant(written)
            .map_err(|error| error.message)
            .and_then(|expr| Ok(value_of(&expr, &known)?));
        match value {
            Ok(value) if mentioned.contains(name) => _ = known.insert(name.clone(), value),
            Ok(_) => {
                remarks.misuse =
                    Some(format!("cannot set `{name}`: the program has no such constant"))
            }
            Err(reason) => {
                remarks.misuse = Some(format!("cannot set `{name}` to `{written}`: {reason}"))
            }
        }
    }
    // The command line comes before the input files, and those before the program's own values.
    let texts = others.iter().map(|(source, other)| (Some(*source), other)).chain([(None, &*text)]);
    let all_names: BTreeSet<_> = texts
        .clone()
        .flat_map(|(_, text)| &text.constants)
        .map(|(name, ..)| name.as_str())
        .collect();
    for (source, Text { constants, .. }) in texts {
        let mut own = HashMap::new();
        for (name, expr, span) in constants {
            let error = |reason| Diagnostic {
                elsewhere: source.cloned(),
                ..Diagnostic::error(*span, reason)
            };
            if !name.starts_with(char::is_lowercase) {
                return Err(error("the name of a constant starts with a small letter"));
            }
            let value = value_of(expr, &known).map_err(error)?;
            let others = all_names.iter().copied().filter(|&other| other != name);
            let doubt = match (own.insert(name, value.clone()), expr) {
                (Some(earlier), _) if earlier != value => {
                    Some(format!("`{name}` is defined already, and its first value holds"))
                }
                (_, Expr::Name(used)) if !known.contains_key(used) => {
                    match others.clone().any(|other| other == used) {
                        true => Some(format!(
                            "`{used}` is defined only later, so here it is a symbol: define it first"
                        )),
                        false => near_misses::nearest(used, others).map(|near| {
                            format!("`{used}` is a symbol: did you mean the constant `{near}`?")
                        }),
                    }
                }
                _ if source.is_some() && !mentioned.contains(name) => {
                    near_misses::nearest(name, text.constants.iter().map(|(own, ..)| own.as_str()))
                        .map(|near| {
                            format!("the program has no constant `{name}`: did you mean `{near}`?")
                        })
                }
                _ => None,
            };
            remarks.notes.extend(doubt.map(|message| Diagnostic {
                elsewhere: source.cloned(),
                ..Diagnostic::warning(*span, message)
            }));
            known.entry(name.clone()).or_insert(value);
        }
    }
    Ok(known)
}
