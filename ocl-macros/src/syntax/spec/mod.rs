//! The models of the tool USE: the outline of a `.use` file, and its constraints.

mod associations;
pub mod ast;
mod classes;

use self::ast::{Import, Invariant, Kind, Spec};
use super::{
    Dialect, Source,
    ast::Name,
    error::{Result, SyntaxError},
    parse::Parser,
    token::TokenKind,
};

/// Parses all of `source` as a model.
pub fn parse_spec(source: &Source, dialect: Dialect) -> syn::Result<Spec> {
    Parser::run(source, dialect, "the end of the model", Parser::spec)
}

impl Parser<'_> {
    fn spec(&mut self) -> Result<Spec> {
        let (mut spec, mut outside) = (Spec::default(), Vec::new());
        self.annotations()?;
        while self.eat("import") {
            spec.imports.push(self.spec_import()?);
            self.annotations()?;
        }
        self.expect("model")?;
        spec.name = self.any_name("the name of the model")?.text;
        while self.annotations().map(|()| !self.at_end())? {
            let is_abstract = self.eat("abstract");
            match self.spelling(0) {
                "class" | "dataType" | "signal" | "associationclass" | "associationClass" => {
                    self.class(&mut spec, is_abstract)?
                }
                _ if is_abstract => return Err(self.expected("`class`")),
                "enum" => spec.enumerations.push(self.enumeration()?),
                "association" => spec.associations.push(self.association(Kind::Association)?),
                "aggregation" => spec.associations.push(self.association(Kind::Aggregation)?),
                "composition" => spec.associations.push(self.association(Kind::Composition)?),
                "context" => self.spec_context(&mut spec, &mut outside)?,
                "constraints" | ";" => _ = self.advance(),
                _ => return Err(self.expected("`class`, `association`, `enum` or `context`")),
            }
        }
        spec.invariants.append(&mut outside);
        Ok(spec)
    }

    /// Skips `@Name(key = "text", …)`, which says nothing of a state.
    fn annotations(&mut self) -> Result<()> {
        while self.eat("@") {
            self.any_name("the name of an annotation")?;
            self.expect("(")?;
            self.skip_to(")")?;
        }
        Ok(())
    }

    fn skip_to(&mut self, closing: &str) -> Result<()> {
        while !self.at(closing) && !self.at_end() {
            self.advance();
        }
        self.expect(closing)
    }

    fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Parses `Class` or `Model#Class`.
    fn class_name(&mut self) -> Result<Vec<Name>> {
        let first = self.name("the name of a class")?;
        self.path(first)
    }

    /// Parses what follows `import`: `{ A, B } from "file.use"`.
    fn spec_import(&mut self) -> Result<Import> {
        let names = (!self.eat("*")).then(|| {
            let braces = self.eat("{");
            let paths = self.separated(Self::class_name)?;
            braces.then(|| self.expect("}")).transpose()?;
            Ok(paths.into_iter().filter_map(|mut path| path.pop()).collect())
        });
        let names = names.transpose()?;
        self.expect("from")?;
        let TokenKind::String(text) = &self.peek().kind else {
            return Err(self.expected("the path of a model in quotes"));
        };
        Ok(Import { names, path: Name { text: text.clone(), at: self.advance().at.clone() } })
    }

    fn enumeration(&mut self) -> Result<(Name, Vec<Name>)> {
        self.advance();
        let name = self.name("the name of the enumeration")?;
        self.expect("{")?;
        let literals = self.separated(|parser| {
            parser.annotations()?;
            parser.any_name("a literal")
        })?;
        self.expect("}")?;
        Ok((name, literals))
    }

    /// Parses `context a, b : Class` or `context Class::operation(…)`, with its clauses.
    fn spec_context(&mut self, spec: &mut Spec, invariants: &mut Vec<Invariant>) -> Result<()> {
        self.advance();
        let mut variables = Vec::new();
        if matches!(self.spelling(1), "," | ":") {
            variables = self.separated(|parser| parser.name("a variable"))?;
            self.expect(":")?;
        }
        let path = self.class_name()?;
        if !self.at("(") {
            return self.invariants(&path, &variables, invariants);
        }
        let [.., class, operation] = &path[..] else {
            let message = "an operation needs its class; write `context Class::operation(…)`";
            return Err(SyntaxError::new(&path[0].at, message));
        };
        self.parameters()?;
        self.annotation()?;
        self.contract(&format!("{}::{}", class.text, operation.text), spec)
    }

    fn invariants(
        &mut self,
        class: &[Name],
        variables: &[Name],
        invariants: &mut Vec<Invariant>,
    ) -> Result<()> {
        while self.annotations().map(|()| self.at("inv") || self.at("existential"))? {
            let (first, is_existential) = (&self.peek().at, self.eat("existential"));
            self.expect("inv")?;
            let (name, body) = (self.clause_name()?, self.expression()?);
            let (class, variables, at) =
                (class.to_vec(), variables.to_vec(), self.since(first, first));
            invariants.push(Invariant { class, variables, name, is_existential, body, at });
            self.eat(";");
        }
        Ok(())
    }

    /// Parses the `pre` and `post` clauses of an operation.
    fn contract(&mut self, operation: &str, spec: &mut Spec) -> Result<()> {
        let mut first = None;
        while self.annotations().map(|()| self.at("pre") || self.at("post"))? {
            first = first.or(Some(self.advance().at.clone()));
            self.clause_name()?;
            self.expression()?;
        }
        spec.unchecked.extend(first.map(|at| (format!("the contract of `{operation}`"), at)));
        Ok(())
    }

    /// Parses `name:` or `:`.
    fn clause_name(&mut self) -> Result<Option<Name>> {
        let name = (!self.at(":")).then(|| self.any_name("a name or `:`")).transpose()?;
        self.expect(":").map(|()| name)
    }
}
