//! Choices, tuples and premises in words.

use crate::sky::machine::{Iter, Machine, Premise};
use crate::sky::program::{Choosing, Origin};
use crate::sky::syntax::{Constant, Expr, Literal, Strategy};
use crate::sky::value::Value;
use crate::source::{grouped, shortened};

/// The tuples of one value that are written out.
const MOST_MEMBERS: u64 = 40;

fn evaluated(expr: &Expr, given: &[(&Expr, Constant)]) -> Option<Constant> {
    match (given.iter().find(|(split, _)| *split == expr), expr) {
        (Some((_, value)), _) | (_, Expr::Constant(value)) => Some(value.clone()),
        (_, Expr::Binary(operator, operands)) => {
            match (evaluated(&operands[0], given)?, evaluated(&operands[1], given)?) {
                (Constant::Integer(left), Constant::Integer(right)) => {
                    operator.apply(left, right).ok()?.map(Constant::Integer)
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// What an iterator decides: its rule's head, as far as the split values settle that. `pos 3`.
pub fn question(machine: &Machine, depth: usize) -> String {
    let (program, split) = (machine.program(), machine.database.split(depth));
    let manager = &program.managers[machine.manager_of(depth)];
    let rule = &program.plain.rules[manager.rule];
    let splits = match (&manager.choosing, &rule.body[manager.literal]) {
        (Choosing::Guess(relation), _) => return program.fact(*relation, split),
        (_, Literal::Iterate { split, .. }) => &split[..],
        _ => &[],
    };
    let given: Vec<_> =
        splits.iter().zip(split.iter().map(|&value| program.symbols.constant(value))).collect();
    let mut known: Vec<_> =
        rule.head.arguments.iter().filter_map(|argument| evaluated(argument, &given)).collect();
    let in_head: Vec<_> = rule.head.arguments.iter().flat_map(Expr::variables).collect();
    let is_told = |expr: &Expr| expr.variables().iter().all(|variable| in_head.contains(variable));
    known.extend(
        given
            .iter()
            .filter(|(expr, _)| known.is_empty() || !is_told(expr))
            .map(|(_, value)| value.clone())
            .collect::<Vec<_>>(),
    );
    known.iter().fold(rule.head.name.clone(), |text, value| format!("{text} {value}"))
}

fn members(machine: &Machine, iterator: &Iter) -> Vec<Vec<Value>> {
    (0..iterator.domain.members(iterator.counter).min(MOST_MEMBERS))
        .map(|nth| machine.database.member_tuple(machine.program(), iterator, nth))
        .collect()
}

/// An iterator's value. With `in_full`, tags come with their tuples.
pub fn answer(machine: &Machine, iterator: &Iter, in_full: bool) -> String {
    let (program, members) = (machine.program(), members(machine, iterator));
    let bracketed = |tuple: &[Value]| {
        if tuple.len() == 1 {
            program.write(tuple[0])
        } else {
            format!("({})", program.write_all(tuple, ","))
        }
    };
    let listed = |write: &dyn Fn(&[Value]) -> String| {
        let more =
            (iterator.domain.members(iterator.counter) > MOST_MEMBERS).then(|| "…".to_owned());
        members.iter().map(|tuple| write(tuple)).chain(more).collect::<Vec<_>>().join(" ")
    };
    let is_truth = matches!(
        program.managers[iterator.manager].choosing,
        Choosing::Iterator { origin: Origin::Universe(0), .. }
    );
    match iterator.domain.strategy {
        None => ["absent", "present"][iterator.counter as usize].to_owned(),
        _ if is_truth => (iterator.counter == 1).to_string(),
        Some(Strategy::Subset | Strategy::Something) => format!("{{{}}}", listed(&bracketed)),
        _ if members.is_empty() => "nothing".to_owned(),
        Some(Strategy::Range | Strategy::Any) => program.write_all(&members[0], ","),
        Some(Strategy::Permutation | Strategy::Partition) => {
            listed(&|tuple| match tuple.split_last() {
                Some((&tag, tagged)) if in_full => {
                    format!("{}:{}", bracketed(tagged), program.write(tag))
                }
                _ => program.write_all(&tuple[tuple.len() - 1..], ""),
            })
        }
    }
}

/// `pos 3 → 5`.
pub fn choice(machine: &Machine, depth: usize) -> String {
    shortened(
        &format!(
            "{} → {}",
            question(machine, depth),
            answer(machine, &machine.database.iterators[depth], true)
        ),
        70,
    )
}

/// `3 of 8`.
pub fn progress(iterator: &Iter) -> String {
    let total =
        if iterator.total == u64::MAX { "very many".to_owned() } else { grouped(iterator.total) };
    format!("{} of {total}", grouped(iterator.counter + 1))
}

pub fn premise(machine: &Machine, premise: &Premise) -> String {
    let program = machine.program();
    match premise {
        Premise::Tuple { relation, position } => {
            program.fact(*relation, machine.database.relations[*relation].tuple(*position))
        }
        Premise::Absence { relation, pattern } => {
            let places: Vec<_> = pattern
                .iter()
                .map(|place| place.map_or("_".to_owned(), |value| program.write(value)))
                .collect();
            let name = &program.predicates[*relation].name;
            if places.is_empty() {
                format!("no {name}")
            } else {
                format!("no {name}({})", places.join(","))
            }
        }
        Premise::Choice(depth) => choice(machine, *depth),
    }
}
