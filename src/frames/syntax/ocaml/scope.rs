//! What the names of values, types, constructors, fields and modules mean.

use std::collections::HashMap;
use std::sync::Arc;

use super::tree::{Path, Signature};
use super::types::{Constructor, DeclarationId, TypeId};
use crate::frames::term::{Binary, Builtin, LayoutId, Name, Unary};
use crate::source::{Diagnostic, Span, nesting};

/// The modules of OCaml's own library that Lucido's lacks.
pub const MISSING_MODULES: [&str; 31] = [
    "Arg",
    "ArrayLabels",
    "Atomic",
    "Bigarray",
    "Complex",
    "Digest",
    "Filename",
    "Format",
    "Gc",
    "Genlex",
    "Graphics",
    "Int32",
    "Int64",
    "Lexing",
    "ListLabels",
    "Map",
    "Marshal",
    "Nativeint",
    "Obj",
    "Parsing",
    "Random",
    "Scanf",
    "Set",
    "Str",
    "Stream",
    "StringLabels",
    "Sys",
    "Thread",
    "Uchar",
    "Unit",
    "Unix",
];
/// Its functions for input and files.
const MISSING_FUNCTIONS: [&str; 10] = [
    "read_",
    "input",
    "open_in",
    "open_out",
    "close_",
    "output",
    "stdin",
    "exit",
    "really_input",
    "at_exit",
];

const RARE_FUNCTIONS: [&str; 14] = [
    "modf",
    "copysign",
    "print_bytes",
    "frexp",
    "ldexp",
    "expm1",
    "log1p",
    "classify_float",
    "format_of_string",
    "string_of_format",
    "^^",
    "__LINE__",
    "__FILE__",
    "__LOC__",
];

/// What an `external` of the library stands for.
#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Unary(Unary),
    Binary(Binary),
    Builtin(Builtin),
    /// Its operand, or this exception with its operand.
    Raise(Option<LayoutId>),
    Identity,
    Apply,
    Pipe,
}

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Local(Name),
    /// With the phrase that defines it.
    Global(usize, Name),
    /// With its number of operands.
    Operator(Operator, usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub scheme: TypeId,
    pub is_polymorphic: bool,
    pub meaning: Meaning,
}

/// A definition that could not be read or typed.
#[derive(Clone, Debug)]
pub struct Spoiled {
    pub span: Span,
    pub is_unsupported: bool,
    /// The phrases whose names it mentions.
    pub mentions: Arc<[usize]>,
}

pub type Table<T> = HashMap<String, Result<T, Spoiled>>;

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub values: Table<Value>,
    pub types: Table<DeclarationId>,
    pub constructors: Table<Constructor>,
    /// Again those that are exceptions, since a type can tell one from a newer constructor.
    pub exceptions: Table<Constructor>,
    /// The records that have a field of each name, the newest last.
    pub fields: Table<Vec<DeclarationId>>,
    pub modules: Table<Arc<Self>>,
    pub signatures: Table<Signature>,
    pub is_library: bool,
}

impl Module {
    pub fn absorb(&mut self, newer: Self) {
        self.values.extend(newer.values);
        self.types.extend(newer.types);
        self.constructors.extend(newer.constructors);
        self.exceptions.extend(newer.exceptions);
        self.modules.extend(newer.modules);
        self.signatures.extend(newer.signatures);
        for (name, records) in newer.fields {
            match (self.fields.get_mut(&name), records) {
                (Some(Ok(older)), Ok(records)) => older.extend(records),
                (_, records) => _ = self.fields.insert(name, records),
            }
        }
    }
}

#[derive(Clone, Default)]
pub struct Scope {
    /// The innermost last.
    layers: Vec<Arc<Module>>,
    /// Each with how many layers there were when it was bound.
    locals: HashMap<String, Vec<(usize, Value)>>,
    bound: Vec<String>,
}

/// How far a scope had grown.
#[derive(Clone, Copy)]
pub struct Extent {
    layers: usize,
    bound: usize,
}

/// A kind of name, and where a module keeps it.
pub struct Namespace<T>(pub &'static str, pub fn(&Module) -> &Table<T>);

pub const VALUES: Namespace<Value> = Namespace("name", |module| &module.values);
pub const TYPES: Namespace<DeclarationId> = Namespace("type", |module| &module.types);
pub const CONSTRUCTORS: Namespace<Constructor> =
    Namespace("constructor", |module| &module.constructors);
pub const EXCEPTIONS: Namespace<Constructor> = Namespace("exception", |module| &module.exceptions);
pub const FIELDS: Namespace<Vec<DeclarationId>> = Namespace("field", |module| &module.fields);
pub const MODULES: Namespace<Arc<Module>> = Namespace("module", |module| &module.modules);
pub const SIGNATURES: Namespace<Signature> = Namespace("signature", |module| &module.signatures);

impl Spoiled {
    fn refusal(&self, path: &Path) -> Diagnostic {
        let name = path.written();
        let refusal = match self.is_unsupported {
            true => Diagnostic::warning(
                path.span,
                format!("`{name}` is not supported, since its definition is not"),
            ),
            false => Diagnostic::error(
                path.span,
                format!("`{name}` is not defined, since its definition has an error"),
            ),
        };
        refusal.with_related(self.span, "that is here")
    }
}

impl Scope {
    pub fn extent(&self) -> Extent {
        Extent { layers: self.layers.len(), bound: self.bound.len() }
    }

    pub fn shrink_to(&mut self, extent: Extent) {
        self.layers.truncate(extent.layers);
        for name in self.bound.drain(extent.bound..) {
            self.locals.entry(name).or_default().pop();
        }
    }

    pub fn open(&mut self, module: Arc<Module>) {
        self.layers.push(module);
    }

    /// Adds to the innermost layer.
    pub fn define(&mut self, definitions: Module) {
        if let Some(innermost) = self.layers.last_mut() {
            Arc::make_mut(innermost).absorb(definitions);
        }
    }

    pub fn bind(&mut self, name: &str, value: Value) {
        self.locals.entry(name.to_owned()).or_default().push((self.layers.len(), value));
        self.bound.push(name.to_owned());
    }

    /// For a name without a module.
    pub fn get<T>(&self, namespace: &Namespace<T>, name: &str) -> Option<&Result<T, Spoiled>> {
        self.layers.iter().rev().find_map(|layer| namespace.1(layer).get(name))
    }

    /// The records that have a field of this name, the newest first.
    pub fn records_with(&self, label: &Path) -> Result<Vec<DeclarationId>, Diagnostic> {
        let newest = self.find(&FIELDS, label)?;
        let all =
            self.layers.iter().filter_map(|layer| layer.fields.get(&label.name)?.as_ref().ok());
        Ok(if label.modules.is_empty() {
            all.flatten().rev().copied().collect()
        } else {
            newest.iter().rev().copied().collect()
        })
    }

    pub fn value(&self, path: &Path) -> Result<Value, Diagnostic> {
        let local = self
            .locals
            .get(&path.name)
            .and_then(|all| all.last())
            .filter(|_| path.modules.is_empty());
        match local.filter(|(layers, _)| {
            self.layers[*layers..].iter().all(|layer| !layer.values.contains_key(&path.name))
        }) {
            Some(&(_, value)) => Ok(value),
            None => self.find(&VALUES, path).copied(),
        }
    }

    pub fn find<T>(&self, namespace: &Namespace<T>, path: &Path) -> Result<&T, Diagnostic> {
        let module = path.modules.split_last().map(|(name, outer)| {
            nesting::descend(|| {
                self.find(
                    &MODULES,
                    &Path { modules: outer.to_vec(), name: name.clone(), span: path.span },
                )
            })
        });
        let module = module.transpose()?;
        match module.map_or_else(
            || self.get(namespace, &path.name),
            |module| namespace.1(module).get(&path.name),
        ) {
            Some(found) => found.as_ref().map_err(|spoiled| spoiled.refusal(path)),
            None => Err(self.unknown(namespace, path, module)),
        }
    }

    fn unknown<T>(
        &self,
        Namespace(noun, table): &Namespace<T>,
        path: &Path,
        module: Option<&Arc<Module>>,
    ) -> Diagnostic {
        let (name, written) = (path.name.as_str(), path.written());
        let locals = self.bound.iter().filter(|_| *noun == VALUES.0 && module.is_none());
        let layers = module.map_or(&self.layers[..], std::slice::from_ref);
        let known = layers
            .iter()
            .flat_map(|layer| table(layer).keys())
            .chain(locals)
            .filter(|own| own.len().abs_diff(name.len()) < 2);
        let near = known
            .filter(|own| (4..40).contains(&name.len()) && strsim::osa_distance(own, name) == 1)
            .min();
        let usual = [
            ("%", "mod"),
            ("True", "true"),
            ("False", "false"),
            ("list", "List"),
            ("print", "print_string"),
            ("===", "="),
        ]
        .into_iter()
        .find(|(own, _)| *own == name);
        let hint = usual
            .map(|(_, meant)| meant)
            .or(near.map(String::as_str))
            .map(|own| format!("; did you mean `{own}`?"))
            .unwrap_or_default();
        if *noun == VALUES.0 && module.is_none() && RARE_FUNCTIONS.contains(&name) {
            Diagnostic::warning(path.span, format!("Lucido's library has no `{name}`"))
        } else if *noun == MODULES.0 && MISSING_MODULES.contains(&name) {
            Diagnostic::warning(path.span, format!("Lucido's OCaml has no module `{name}`"))
        } else if *noun == VALUES.0
            && module.is_none()
            && near.is_none()
            && MISSING_FUNCTIONS.iter().any(|own| name.starts_with(own))
        {
            Diagnostic::warning(
                path.span,
                format!(
                    "`{name}` is not defined here, and Lucido's OCaml has no input, files or `exit`"
                ),
            )
        } else if module.is_some_and(|own| own.is_library) {
            Diagnostic::warning(path.span, format!("Lucido's library has no `{written}`{hint}"))
        } else {
            Diagnostic::error(path.span, format!("the {noun} `{written}` is not defined{hint}"))
        }
    }
}
