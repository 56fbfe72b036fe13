//! The phrases of a file or a module, and signatures.

use super::{Parsed, Parser, unsupported};
use crate::frames::syntax::ocaml::lexer::Kind;
use crate::frames::syntax::ocaml::tree::{
    Item, ItemForm, ModuleBody, Path, Signature, Specification,
};

impl Parser<'_> {
    pub(super) fn item(&mut self) -> Parsed<Item> {
        let (opener, next) = (self.peek(), self.peek_at(1));
        let form = if self.sees("let")
            && !["open", "module", "exception"].iter().any(|word| next.is(word))
        {
            let bindings = self.bindings()?;
            if self.sees("in") {
                ItemForm::Expression(self.body_of(bindings, opener)?)
            } else {
                ItemForm::Let(bindings)
            }
        } else if self.eat("type") {
            ItemForm::Types {
                is_recursive: !self.eat("nonrec"),
                all: self.separated("and", Self::type_declaration)?,
            }
        } else if self.eat("exception") {
            let own = self.constructor()?;
            if self.sees("=") {
                return Err(unsupported(self.peek().span, "second names for an exception"));
            }
            ItemForm::Exception(own)
        } else if self.eat("external") {
            self.external()?
        } else if self.eat("module") {
            self.module()?
        } else if self.eat("open") {
            self.eat("!");
            ItemForm::Open(self.path(Kind::Capitalised, "a module")?)
        } else if self.eat("include") {
            ItemForm::Include(self.module_body()?)
        } else if self.eat("#") {
            self.directive()?
        } else {
            ItemForm::Expression(self.sequence()?)
        };
        Ok(Item { form, span: self.since(opener.span) })
    }

    fn text(&mut self) -> Parsed<String> {
        if self.peek().kind != Kind::Text {
            return Err(self.expected("a string"));
        }
        Ok(String::from_utf8_lossy(&self.bump().bytes()).into_owned())
    }

    fn external(&mut self) -> Parsed<ItemForm> {
        let name = self.value_name()?;
        self.expect(":")?;
        let written = self.any_type()?;
        self.expect("=")?;
        Ok(ItemForm::External(name, written, self.text()?))
    }

    fn directive(&mut self) -> Parsed<ItemForm> {
        if self.word_of(Kind::Name, "a directive such as `use`")? == "use" {
            return Ok(ItemForm::Use(self.text()?));
        }
        self.modules();
        if self.peek().indent.is_none() && !self.sees(";;") {
            self.bump();
        }
        Ok(ItemForm::Directive)
    }

    fn module(&mut self) -> Parsed<ItemForm> {
        if self.sees("rec") {
            return Err(unsupported(self.peek().span, "recursive modules"));
        }
        let (is_signature, name) = (
            self.eat("type"),
            self.word_of(
                Kind::Capitalised,
                "the name of a module, which starts with a capital letter",
            )?,
        );
        if self.sees("(") {
            return Err(unsupported(self.peek().span, "functors"));
        }
        let signature = (!is_signature && self.eat(":")).then(|| self.signature()).transpose()?;
        self.expect("=")?;
        if is_signature {
            return Ok(ItemForm::Signature(name, self.signature()?));
        }
        let body = self.module_body()?;
        Ok(ItemForm::Module(
            name,
            match signature {
                Some(signature) => ModuleBody::Constrained(body.into(), signature),
                None => body,
            },
        ))
    }

    /// From after `struct` or `sig`.
    fn up_to_end<T>(&mut self, read: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let (opener, mut all) = (self.tokens[self.position - 1], Vec::new());
        loop {
            while self.peek().span.len() > 0 && self.eat(";;") {}
            if self.sees("end") || self.peek().span.len() == 0 {
                return self.close("end", opener).map(|()| all);
            }
            all.push(self.shallow(&read)?);
        }
    }

    /// One that is unsupported spoils no other. After an error, OCaml has no such module at all.
    fn item_of_module(&mut self) -> Parsed<Item> {
        let start = self.position;
        self.item().or_else(|refusal| {
            if refusal.is_error() { Err(refusal) } else { Ok(self.skip_phrase(start, refusal)) }
        })
    }

    fn module_body(&mut self) -> Parsed<ModuleBody> {
        let opener = self.peek();
        let body = if self.eat("struct") {
            ModuleBody::Structure(self.up_to_end(Self::item_of_module)?)
        } else if self.eat("(") {
            let mut body = self.shallow(Self::module_body)?;
            if self.eat(":") {
                body = ModuleBody::Constrained(body.into(), self.signature()?);
            }
            self.close(")", opener).map(|()| body)?
        } else {
            ModuleBody::Named(self.path(Kind::Capitalised, "a module")?)
        };
        if self.sees("(") {
            Err(unsupported(self.since(opener.span), "functors"))
        } else {
            Ok(body)
        }
    }

    fn signature(&mut self) -> Parsed<Signature> {
        let opener = self.peek();
        let mut signature = if self.eat("sig") {
            Signature {
                named: None,
                specifications: self.up_to_end(Self::specification)?.into(),
                constraints: Vec::new(),
            }
        } else if self.eat("(") {
            let inner = self.shallow(Self::signature)?;
            self.close(")", opener).map(|()| inner)?
        } else {
            Signature {
                named: Some(self.path(Kind::Capitalised, "a signature")?),
                specifications: [].into(),
                constraints: Vec::new(),
            }
        };
        while self.eat("with") {
            signature.constraints.extend(self.separated("and", |parser| {
                parser.expect("type").and_then(|()| parser.type_equation())
            })?);
        }
        Ok(signature)
    }

    fn specification(&mut self) -> Parsed<Specification> {
        if self.eat("val") {
            let (span, name) = (self.peek().span, self.value_name()?);
            self.expect(":")?;
            Ok(Specification::Value(Path::plain(&name, span), self.any_type()?))
        } else if self.eat("type") {
            Ok(Specification::Types(self.separated("and", Self::type_declaration)?))
        } else if self.eat("exception") {
            Ok(Specification::Exception(self.constructor()?))
        } else if self.eat("include") {
            Ok(Specification::Include(self.signature()?))
        } else if self.sees_any(&["module", "open"]) {
            Err(unsupported(self.peek().span, "modules inside signatures"))
        } else {
            Err(self.expected("`val`, `type`, `exception` or `end`"))
        }
    }
}
