//! A plain recursive evaluator, whose environments are linked lists of bindings.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use super::random::{Expression, Function, Name, Statement};
use crate::frames::settings::{Mode, Order, RunsAt, Scope, Settings};

type Cell<'a> = Rc<RefCell<Value<'a>>>;
type Environment<'a> = Option<Rc<Binding<'a>>>;

struct Binding<'a> {
    name: Name,
    meaning: Meaning<'a>,
    outer: Environment<'a>,
    /// The number of its record.
    record: u32,
}

#[derive(Clone)]
enum Meaning<'a> {
    Variable(Cell<'a>),
    Fixed(Cell<'a>),
    Argument(&'a Expression, Place<'a>),
    /// With its cell, once it has been evaluated.
    Needed(&'a Expression, Place<'a>, Rc<OnceCell<Cell<'a>>>),
}

/// An environment, and the statement of a body that it is the environment of.
#[derive(Clone)]
struct Place<'a> {
    environment: Environment<'a>,
    body: *const Statement,
    declarations: usize,
    record: u32,
    /// Whether it is that of a macro's argument.
    is_macro: bool,
}

#[derive(Clone)]
enum Value<'a> {
    Int(i64),
    Function { code: &'a Function, place: Option<Place<'a>>, was_passed: bool },
}

enum Stop<'a> {
    Return(Value<'a>),
    Break,
    Thrown(i64),
    Raised(Name),
    Error,
    OutOfFuel,
}

type Outcome<'a, T = Value<'a>> = Result<T, Stop<'a>>;

struct Evaluator<'a> {
    settings: &'a Settings,
    /// Those of `A` and `B`.
    arrays: [[Cell<'a>; 3]; 2],
    pointee: Cell<'a>,
    /// Those of `S` and `T`.
    fields: [Cell<'a>; 2],
    statics: HashMap<*const Statement, Cell<'a>>,
    /// The number of the next record.
    records: u32,
    /// Outside any function, `static` means nothing.
    calls: u32,
    /// For each running body that has names, its environments after 0, 1, … declarations.
    activations: Vec<Vec<Place<'a>>>,
    output: String,
    fuel: u32,
}

/// The output, and whether the run ends without an error. `None` if it takes too long.
pub fn evaluate(program: &[Statement], settings: &Settings) -> Option<(String, bool)> {
    let arrays = [zeros(), zeros()];
    let pointee = arrays[0][0].clone();
    let mut evaluator = Evaluator {
        settings,
        arrays,
        pointee,
        fields: [0; 2].map(|zero| cell(Value::Int(zero))),
        statics: HashMap::new(),
        records: 0,
        calls: 0,
        activations: Vec::new(),
        output: String::new(),
        fuel: 600,
    };
    match stacker::grow(16 << 20, || {
        evaluator.activation(program, None).map_err(|stop| matches!(stop, Stop::OutOfFuel))
    }) {
        Err(true) => None,
        outcome => Some((evaluator.output, outcome.is_ok())),
    }
}

fn cell(value: Value) -> Cell {
    Rc::new(RefCell::new(value))
}

fn zeros<'a>() -> [Cell<'a>; 3] {
    [0; 3].map(|zero| cell(Value::Int(zero)))
}

fn bind<'a>(
    outer: Environment<'a>,
    name: Name,
    meaning: Meaning<'a>,
    record: u32,
) -> Environment<'a> {
    Some(Rc::new(Binding { name, meaning, outer, record }))
}

impl<'a> Evaluator<'a> {
    fn block(&mut self, body: &'a [Statement], place: &Place<'a>) -> Outcome<'a, ()> {
        if body.iter().any(|statement| {
            matches!(
                statement,
                Statement::Declare(..) | Statement::Static(..) | Statement::Function(..)
            )
        }) {
            self.activation(body, place.environment.clone())
        } else {
            self.statements(body, place.clone())
        }
    }

    fn activation(
        &mut self,
        body: &'a [Statement],
        environment: Environment<'a>,
    ) -> Outcome<'a, ()> {
        let place = Place {
            environment,
            body: body.as_ptr(),
            declarations: 0,
            record: self.records,
            is_macro: false,
        };
        self.records += 1;
        self.activations.push(vec![place.clone()]);
        let outcome = self.statements(body, place);
        self.activations.pop();
        outcome
    }

    /// A statement with a record of its own, for a counter or an exception. A lambda may be written in it.
    fn within(
        &mut self,
        statement: &Statement,
        environment: Environment<'a>,
        run: impl FnOnce(&mut Self, &Place<'a>) -> Outcome<'a, ()>,
    ) -> Outcome<'a, ()> {
        let place = Place {
            environment,
            body: statement,
            declarations: usize::MAX,
            record: self.records,
            is_macro: false,
        };
        self.records += 1;
        self.activations.push(vec![place.clone()]);
        let outcome = run(self, &place);
        self.activations.pop();
        outcome
    }

    fn declared(&mut self, place: &mut Place<'a>) {
        place.declarations += 1;
        self.activations.last_mut().unwrap().push(place.clone());
    }

    fn closure(&self, code: &'a Function, place: &Place<'a>) -> Value<'a> {
        Value::Function {
            code,
            place: (self.settings.scope == Scope::Static).then(|| place.clone()),
            was_passed: false,
        }
    }

    fn statements(&mut self, body: &'a [Statement], mut place: Place<'a>) -> Outcome<'a, ()> {
        for group in body
            .chunk_by(|a, b| matches!((a, b), (Statement::Function(..), Statement::Function(..))))
        {
            match &group[0] {
                Statement::Function(..) => {
                    let mut functions = Vec::new();
                    for statement in group {
                        let Statement::Function(name, code) = statement else { unreachable!() };
                        let home = cell(Value::Int(0));
                        place.environment = bind(
                            place.environment,
                            name,
                            Meaning::Fixed(home.clone()),
                            place.record,
                        );
                        functions.push((home, code));
                    }
                    self.declared(&mut place);
                    functions
                        .into_iter()
                        .for_each(|(home, code)| *home.borrow_mut() = self.closure(code, &place));
                }
                Statement::Declare(name, value) => {
                    let variable = Meaning::Variable(cell(self.value(value, &place)?));
                    place.environment = bind(place.environment, name, variable, place.record);
                    self.declared(&mut place);
                }
                Statement::Assign(target, value) => {
                    let (target, value) = self.in_order(
                        |own| own.locate(target, &place),
                        |own| own.value(value, &place),
                    )?;
                    *target.map_err(|_| Stop::Error)?.borrow_mut() = value;
                }
                Statement::Write(value) => {
                    let number = self.integer(value, &place)?;
                    self.output += &format!("{number}\n");
                }
                Statement::If(value, even, odd) => {
                    let branch = if self.integer(value, &place)? % 2 == 0 { even } else { odd };
                    self.block(branch, &place)?;
                }
                Statement::Share(name, other) => {
                    self.arrays[usize::from(*name == "B")] = other
                        .map_or_else(zeros, |other| self.arrays[usize::from(other == "B")].clone());
                }
                Statement::Static(name, first) => {
                    let own = cell(Value::Int(*first));
                    let own = if self.calls > 0 {
                        self.statics.entry(&group[0]).or_insert(own).clone()
                    } else {
                        own
                    };
                    place.environment =
                        bind(place.environment, name, Meaning::Variable(own), place.record);
                    self.declared(&mut place);
                }
                Statement::Copy(target) => {
                    let target = usize::from(*target == "T");
                    *self.fields[target].borrow_mut() = self.fields[1 - target].borrow().clone();
                }
                Statement::Raise(kind, name) => {
                    if self.number_named(name, &place)? % 2 == 0 {
                        return Err(Stop::Raised(kind));
                    }
                }
                Statement::Guard(body, kind, name) => {
                    let mut outcome = self.block(body, &place);
                    if matches!(outcome, Err(Stop::Raised(own)) if own == *kind || *kind == "Wide")
                    {
                        (self.output, outcome) = (format!("{}-1\n", self.output), Ok(()));
                    }
                    if !matches!(outcome, Err(Stop::Error | Stop::OutOfFuel)) {
                        let number = self.number_named(name, &place)?;
                        self.output += &format!("{number}\n");
                    }
                    outcome?;
                }
                Statement::Point(target) => {
                    // A constant has an address, but no cell here, so such a program is left out.
                    self.pointee = self.locate(target, &place)?.map_err(|_| Stop::OutOfFuel)?
                }
                Statement::Throw(value) => {
                    let number = self.integer(value, &place)?;
                    if number % 2 == 0 {
                        return Err(Stop::Thrown(number));
                    }
                }
                Statement::Try(body, caught, handler) => match self.block(body, &place) {
                    Err(Stop::Thrown(number)) => {
                        let environment = bind(
                            place.environment.clone(),
                            caught,
                            Meaning::Variable(cell(Value::Int(number))),
                            self.records,
                        );
                        self.within(&group[0], environment, |own, inside| {
                            own.block(handler, inside)
                        })?;
                    }
                    other => other?,
                },
                Statement::Break(first, value, second) => {
                    let round = |own: &mut Self, counter: &Place<'a>| {
                        own.block(first, counter)?;
                        if own.integer(value, counter)? % 2 == 0 {
                            Err(Stop::Break)
                        } else {
                            own.block(second, counter)
                        }
                    };
                    match self.within(&group[0], place.environment.clone(), |own, counter| {
                        (0..2).try_for_each(|_| round(own, counter))
                    }) {
                        Err(Stop::Break) => {}
                        other => other?,
                    }
                }
                Statement::Twice(body) => {
                    self.within(&group[0], place.environment.clone(), |own, counter| {
                        (0..2).try_for_each(|_| own.block(body, counter))
                    })?;
                }
                Statement::Return(value) => return Err(Stop::Return(self.value(value, &place)?)),
            }
        }
        Ok(())
    }

    fn in_order<A, B>(
        &mut self,
        left: impl FnOnce(&mut Self) -> Outcome<'a, A>,
        right: impl FnOnce(&mut Self) -> Outcome<'a, B>,
    ) -> Outcome<'a, (A, B)> {
        if self.settings.order == Order::LeftToRight {
            return Ok((left(self)?, right(self)?));
        }
        let second = right(self)?;
        Ok((left(self)?, second))
    }

    fn number_named(&mut self, name: Name, place: &Place<'a>) -> Outcome<'a, i64> {
        let value =
            self.named(name, place)?.map_or_else(|value| value, |cell| cell.borrow().clone());
        if let Value::Int(number) = value { Ok(number) } else { Err(Stop::Error) }
    }

    /// In a macro's argument, the newest variable since its call goes before the usual one.
    fn meaning(&self, name: Name, place: &Place<'a>) -> Option<Meaning<'a>> {
        let all = |place: &Place<'a>| {
            std::iter::successors(place.environment.clone(), |binding| binding.outer.clone())
        };
        let is_delayed = |own: &Meaning| {
            matches!(own, Meaning::Argument(..))
                || matches!(own, Meaning::Needed(.., kept) if kept.get().is_none())
        };
        let usual =
            all(place).find(|binding| binding.name == name).map(|binding| binding.meaning.clone());
        let call = self.activations.iter().position(|places| places[0].record == place.record);
        let Some(call) = call.filter(|_| place.is_macro && !usual.as_ref().is_some_and(is_delayed))
        else {
            return usual;
        };
        let mut newer =
            self.activations[call + 1..].iter().rev().filter_map(|places| places.last());
        let local = |own: &Place<'a>| {
            all(own)
                .take_while(|binding| binding.record == own.record)
                .find(|binding| binding.name == name)
                .map(|binding| binding.meaning.clone())
                .filter(|own| !is_delayed(own))
        };
        newer.find_map(local).or(usual)
    }

    fn integer(&mut self, expression: &'a Expression, place: &Place<'a>) -> Outcome<'a, i64> {
        match self.value(expression, place)? {
            Value::Int(number) => Ok(number),
            Value::Function { .. } => Err(Stop::Error),
        }
    }

    fn value(&mut self, expression: &'a Expression, place: &Place<'a>) -> Outcome<'a> {
        Ok(self.locate(expression, place)?.map_or_else(|value| value, |cell| cell.borrow().clone()))
    }

    fn named(&mut self, name: Name, place: &Place<'a>) -> Outcome<'a, Result<Cell<'a>, Value<'a>>> {
        match self.meaning(name, place).ok_or(Stop::Error)? {
            Meaning::Variable(cell) => Ok(Ok(cell)),
            Meaning::Fixed(cell) => Ok(Err(cell.borrow().clone())),
            Meaning::Argument(expression, place) => self.locate(expression, &place),
            Meaning::Needed(expression, place, kept) => {
                if kept.get().is_none() {
                    let value = self.value(expression, &place)?;
                    kept.get_or_init(|| cell(value));
                }
                Ok(Ok(kept.get().unwrap().clone()))
            }
        }
    }

    /// The cell that an expression stands for, or else its value.
    fn locate(
        &mut self,
        expression: &'a Expression,
        place: &Place<'a>,
    ) -> Outcome<'a, Result<Cell<'a>, Value<'a>>> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
        Ok(Err(match expression {
            Expression::Name(name) => return self.named(name, place),
            Expression::Field(whole) => {
                return Ok(Ok(self.fields[usize::from(*whole == "T")].clone()));
            }
            Expression::Pointee => return Ok(Ok(self.pointee.clone())),
            Expression::ArraysAreEqual => {
                let are_equal = |(a, b): (&Cell, &Cell)| matches!((&*a.borrow(), &*b.borrow()), (Value::Int(a), Value::Int(b)) if a == b);
                Value::Int(self.arrays[0].iter().zip(&self.arrays[1]).all(are_equal).into())
            }
            Expression::Element(name, index) => {
                let (array, index) = self.in_order(
                    |own| Ok(own.arrays[usize::from(*name == "B")].clone()),
                    |own| own.integer(index, place),
                )?;
                return Ok(Ok(array[index.rem_euclid(3) as usize].clone()));
            }
            Expression::Int(number) => Value::Int(*number),
            Expression::Binary(left, operator, right) => {
                let (left, right) =
                    self.in_order(|own| own.integer(left, place), |own| own.integer(right, place))?;
                Value::Int(
                    if *operator == "+" {
                        left.checked_add(right)
                    } else {
                        left.checked_sub(right)
                    }
                    .ok_or(Stop::Error)?,
                )
            }
            Expression::Lambda(code) => self.closure(code, place),
            Expression::Call(name, arguments) => self.call(name, arguments, place)?,
        }))
    }

    fn passed(&self, value: Value<'a>, caller: &Place<'a>) -> Value<'a> {
        let Value::Function { code, place, was_passed: false } = value else { return value };
        let place = match self.settings.runs_at() {
            RunsAt::Declaration | RunsAt::LatestActivation => place,
            RunsAt::Passing => Some(caller.clone()),
            RunsAt::Call => None,
        };
        Value::Function { code, place, was_passed: true }
    }

    fn latest(&self, declared: Place<'a>) -> Place<'a> {
        let is_same = |places: &&Vec<Place>| {
            places[0].body == declared.body
                && (places[0].declarations == usize::MAX) == (declared.declarations == usize::MAX)
        };
        self.activations.iter().rfind(is_same).map_or(declared.clone(), |places| {
            places[declared.declarations.min(places.len() - 1)].clone()
        })
    }

    fn call(&mut self, name: Name, arguments: &'a [Expression], caller: &Place<'a>) -> Outcome<'a> {
        let callee =
            self.named(name, caller)?.map_or_else(|value| value, |cell| cell.borrow().clone());
        let Value::Function { code, place, was_passed } = callee else { return Err(Stop::Error) };
        let mut given = Vec::new();
        let mut pairs: Vec<_> = code.parameters.iter().zip(arguments).collect();
        let is_reversed = self.settings.order == Order::RightToLeft;
        if is_reversed {
            pairs.reverse();
        }
        for (&(mode, name), argument) in pairs {
            let mode = mode.unwrap_or(self.settings.pass);
            let located = match mode {
                Mode::Name | Mode::Need | Mode::Macro => None,
                Mode::Value | Mode::Const => Some(Err(self.value(argument, caller)?)),
                _ => Some(self.locate(argument, caller)?),
            };
            given
                .insert(if is_reversed { 0 } else { given.len() }, (name, mode, argument, located));
        }
        let is_latest = was_passed && self.settings.runs_at() == RunsAt::LatestActivation;
        let mut environment = place
            .map_or(caller.clone(), |place| if is_latest { self.latest(place) } else { place })
            .environment;
        let mut copies = Vec::new();
        for (name, mode, argument, located) in given {
            let meaning = match (mode, located) {
                (Mode::Need, None) => Meaning::Needed(
                    argument,
                    Place { is_macro: false, ..caller.clone() },
                    Rc::default(),
                ),
                (_, None) => Meaning::Argument(
                    argument,
                    Place { is_macro: mode == Mode::Macro, ..caller.clone() },
                ),
                (Mode::Reference, Some(Ok(shared))) => Meaning::Variable(shared),
                (_, Some(located)) => {
                    let value = located.clone().map_or_else(
                        |value| self.passed(value, caller),
                        |cell| cell.borrow().clone(),
                    );
                    let own = cell(if mode == Mode::Result { Value::Int(0) } else { value });
                    copies.extend(located.ok().map(|destination| (own.clone(), destination)));
                    if mode == Mode::Const { Meaning::Fixed(own) } else { Meaning::Variable(own) }
                }
            };
            environment = bind(environment, name, meaning, self.records);
        }
        self.calls += 1;
        let outcome = self.activation(&code.body, environment);
        self.calls -= 1;
        match outcome {
            Err(Stop::Return(result)) => {
                copies.into_iter().for_each(|(own, destination)| {
                    *destination.borrow_mut() = own.borrow().clone()
                });
                Ok(result)
            }
            Err(stop) => Err(stop),
            Ok(()) => unreachable!("every body ends with a return"),
        }
    }
}
