//! The outline of a rule file: imports, packages and contexts.

use super::ast::{Clause, ClauseKind, Context, Member};
use crate::syntax::ast::{Location, Name, Type, TypeKind};
use crate::syntax::error::{Result, SyntaxError};
use crate::syntax::parse::Parser;
use crate::syntax::token::TokenKind;

/// What one file says.
#[derive(Debug, Default)]
pub struct Document {
    pub imports: Vec<Import>,
    pub clauses: Vec<Clause>,
}

/// A reference to another file.
#[derive(Debug)]
pub struct Import {
    pub path: String,
    pub at: Location,
}

impl Parser<'_> {
    pub(super) fn document(&mut self) -> Result<Document> {
        let mut document = Document::default();
        let mut package = Vec::new();
        let mut expected = "`context`, `package` or `import`";
        while !self.at_end() {
            match self.spelling(0) {
                "import" | "include" | "library" => document.imports.extend(self.import()?),
                "package" => {
                    self.advance();
                    package = self.dotted_path("the name of a package")?;
                }
                "endpackage" if package.is_empty() => {
                    return Err(SyntaxError::new(&self.peek().at, "this ends no `package`"));
                }
                "endpackage" => {
                    self.advance();
                    package.clear();
                }
                "context" => {
                    let context = self.context()?;
                    while self.at_clause_keyword() {
                        let clauses = self.clauses(&package, &context)?;
                        document.clauses.extend(clauses.into_iter().map(with_untyped_property));
                        while self.eat(";") {}
                    }
                    expected = "an operator, a clause such as `inv:`, or `context`";
                }
                // USE opens its constraints with a keyword.
                "constraints" | ";" => _ = self.advance(),
                _ => return Err(self.expected(expected)),
            }
        }
        Ok(document)
    }

    /// Whether the token `distance` ahead is a name that could not be an infix operator.
    pub(super) fn is_plain_name(&self, distance: usize) -> bool {
        let kind = &self.ahead(distance).kind;
        kind.name().is_some() && !kind.is_reserved() && !matches!(kind.spelling(), "div" | "mod")
    }

    /// Parses `import alias : 'uri'` or `import a::b::*`. Models are Rust's to import.
    fn import(&mut self) -> Result<Option<Import>> {
        self.advance();
        if self.spelling(1) == ":" {
            self.any_name("a name for the import")?;
            self.advance();
        }
        let target = self.peek();
        let import = if let TokenKind::String(uri) | TokenKind::Escaped(uri) = &target.kind {
            self.advance();
            let path = uri.split_once('#').map_or(uri.as_str(), |(path, _fragment)| path);
            Some(Import { path: path.to_owned(), at: target.at.clone() })
        } else if self.spelling(1) == "." && self.spelling(2) == "ocl" && self.spelling(3) != "." {
            // Taking it for a model would leave its rules unchecked.
            return Err(SyntaxError::new(&target.at, "write the path of a rule file in quotes"));
        } else {
            self.any_name("a path in quotes")?;
            None
        };
        while self.eat("::") || self.eat(".") {
            if !self.eat("*") {
                self.any_name("a name or `*`")?;
            }
        }
        Ok(import)
    }

    fn context(&mut self) -> Result<Context> {
        let first = &self.advance().at;
        let mut variables = Vec::new();
        if matches!(self.spelling(1), "," | ":") && !self.is_clause(2) {
            variables.push(self.name("a variable")?);
            while self.eat(",") {
                variables.push(self.name("a variable")?);
            }
            self.expect(":")?;
        }
        let mut class = self.dotted_path("the name of a class")?;
        let member = if self.at("(") {
            let Some(name) = split_member(&mut class) else {
                let message = "an operation needs its class; write `context Class::operation(…)`";
                return Err(SyntaxError::new(&class[0].at, message));
            };
            let parameters = self.parameters()?;
            let result = self.member_type()?.filter(|ty| !is_void(ty));
            Some(Member::Operation { name, parameters, result })
        } else if let Some(ty) = self.member_type()? {
            let Some(name) = split_member(&mut class) else {
                let message = "a property needs its class; write `context Class::property : Type`";
                return Err(SyntaxError::new(&class[0].at, message));
            };
            Some(Member::Property { name, ty: Some(ty) })
        } else {
            None
        };
        Ok(Context { variables, class, member, at: self.since(first, first) })
    }

    /// Parses `: Type`, or the bare colon that some put before the first clause.
    fn member_type(&mut self) -> Result<Option<Type>> {
        (self.eat(":") && !self.is_clause(0)).then(|| self.ty()).transpose()
    }

    /// Parses names joined by `::` or, as the Amsterdam Manifesto has it, by `.`.
    fn dotted_path(&mut self, what: &str) -> Result<Vec<Name>> {
        let mut path = vec![self.name(what)?];
        while self.eat("::") || self.eat(".") {
            path.push(self.any_name("a name")?);
        }
        Ok(path)
    }
}

/// Takes the last name of `path`, if that leaves a class.
fn split_member(path: &mut Vec<Name>) -> Option<Name> {
    if path.len() > 1 { path.pop() } else { None }
}

/// Reads `context A::b` as a property where the clause can be about nothing else.
fn with_untyped_property(mut clause: Clause) -> Clause {
    let context = &mut clause.context;
    if context.member.is_none()
        && matches!(clause.kind, ClauseKind::Derive(_) | ClauseKind::Init(_))
    {
        context.member =
            split_member(&mut context.class).map(|name| Member::Property { name, ty: None });
    }
    clause
}

fn is_void(ty: &Type) -> bool {
    matches!(&ty.kind, TypeKind::Named(path)
        if matches!(&path[..], [name] if matches!(name.text.as_str(), "void" | "Void" | "OclVoid")))
}
