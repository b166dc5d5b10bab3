//! The names of an imported model. They are exact, and none of them means anything in Rust.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::Ident;

use super::{
    Pass,
    tree::{Expr, Name, Op, Origin, Type},
};
use crate::{code::code, names, syntax::ast};

#[derive(Default)]
pub struct Vocabulary {
    /// The first is the superclass of all classes.
    pub types: Vec<NamedType>,
    /// Those of all properties and operations.
    pub features: BTreeSet<String>,
    /// The ones among them that another convention would spell like an earlier one.
    pub kept_apart: BTreeSet<String>,
    /// The same for enumeration literals, each with the name that stands in for it.
    pub literals: BTreeMap<String, String>,
}

pub struct NamedType {
    pub package: String,
    pub name: String,
    pub ident: Ident,
    pub is_enumeration: bool,
    /// Whether `Name(…)` makes a value of it.
    pub has_constructor: bool,
}

impl Vocabulary {
    /// The package in which each type has the name of its Rust type.
    pub const RUST: &str = "ocl";
    /// The cast by which the OCL that an import makes up reaches a feature that is redefined.
    pub const AS_SUPERCLASS: &str = "oclAsSuperclass";

    /// The type that a path names, seen from `package`.
    pub fn find(&self, path: &[ast::Name], package: &str) -> Option<&NamedType> {
        let (name, before) = path.split_last()?;
        let qualifier = before.last().map(|it| it.text.as_str());
        let by_ident = || self.types.iter().find(|it| it.ident == name.text);
        let mut named = self.types.iter().filter(|it| it.name == name.text);
        let nearest = named.clone().find(|it| it.package == qualifier.unwrap_or(package));
        (qualifier == Some(Self::RUST))
            .then(by_ident)
            .flatten()
            .or(nearest)
            .or_else(|| named.next())
    }

    /// The error for a name that is no type of the model.
    pub fn lacks(&self, noun: &str, name: &str) -> String {
        let near = names::nearest(name, self.types.iter().map(|it| it.name.as_str()));
        let advice = near.map(|it| format!("; did you mean `{it}`?")).unwrap_or_default();
        format!("OCL name error: the model has no {noun} `{name}`{advice}")
    }

    /// The hash by which a feature redefines another.
    pub fn key(&self, name: &str) -> u64 {
        if self.kept_apart.contains(name) {
            names::hash(&format!(" {name}"))
        } else {
            names::key(name)
        }
    }
}

impl Pass<'_, '_> {
    pub(super) fn vocabulary(&self) -> Option<&Vocabulary> {
        self.lowering.environment.vocabulary.as_deref()
    }

    pub(super) fn imported_type(&self, path: &[ast::Name]) -> Option<&NamedType> {
        self.vocabulary()?.find(path, &self.lowering.environment.package)
    }

    /// Whether some class of the imported model has a feature of exactly this name.
    pub(super) fn is_imported_feature(&self, name: &str) -> bool {
        self.vocabulary().is_some_and(|it| it.features.contains(name))
    }

    /// Whether `name` is this operation of `EObject`, which the imported model does not redefine.
    pub(super) fn is_of_ecore(&self, name: &str, operation: &str) -> bool {
        name == operation && self.vocabulary().is_some_and(|it| !it.features.contains(name))
    }

    /// For an operation of `EObject`: OCL's that does its work, and the narrower type of its result.
    pub(super) fn of_ecore(&self, name: &Name) -> Option<(Name, Option<Type>)> {
        let root = &self.vocabulary()?.types.first()?.ident;
        let root = Type::Rust(code!(#root), name.span);
        let all = [("eContainer", "oclContainer", Some(root)), ("eContents", "oclContents", None)];
        let (_, text, result) = all.into_iter().find(|it| self.is_of_ecore(&name.text, it.0))?;
        Some((Name { text: text.into(), span: name.span }, result))
    }

    /// Refuses a type that the imported model lacks, which would be looked for in Rust.
    pub(super) fn check_known(&self, path: &[ast::Name], ty: Type) -> syn::Result<Type> {
        let (Some(vocabulary), Some(last)) = (self.vocabulary(), path.last()) else {
            return Ok(ty);
        };
        if matches!(ty, Type::Basic(_)) || self.imported_type(path).is_some() {
            return Ok(ty);
        }
        self.fail(&last.at, vocabulary.lacks("type", &last.text))
    }

    /// The name that a literal has in the generated enum.
    pub(super) fn literal_name(&self, literal: &ast::Name) -> Name {
        let other = self.vocabulary().and_then(|it| it.literals.get(&literal.text));
        Name { text: other.unwrap_or(&literal.text).clone(), span: literal.at.span }
    }

    /// `Color::red`, `shapes::Circle`, or `shapes::Circle(…)`.
    pub(super) fn imported_path(
        &mut self,
        path: &[ast::Name],
        arguments: Option<&[ast::Expr]>,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let (owner, last) = (&path[..path.len() - 1], &path[path.len() - 1]);
        let op = match (self.imported_type(owner), arguments) {
            (Some(_), Some([])) if last.text == "allInstances" => {
                Op::AllInstances(self.named_type(owner)?)
            }
            (Some(it), None) if it.is_enumeration => {
                Op::LiteralOf(self.named_type(owner)?, self.literal_name(last))
            }
            (_, None) => Op::TypeValue(self.named_type(path)?),
            (_, Some(arguments)) => {
                let message =
                    format!("OCL name error: the model has no static operation `{}`", last.text);
                return self
                    .constructed(path, arguments, origin)?
                    .map_or_else(|| self.fail(&last.at, message), Ok);
            }
        };
        Ok(Expr::new(op, Vec::new(), origin))
    }

    /// The value of a data type, if `path` names one.
    pub(super) fn constructed(
        &mut self,
        path: &[ast::Name],
        arguments: &[ast::Expr],
        origin: &Origin,
    ) -> syn::Result<Option<Expr>> {
        let Some(NamedType { ident, .. }) =
            self.imported_type(path).filter(|it| it.has_constructor)
        else {
            return Ok(None);
        };
        let op = Op::Rust { path: code!(#ident::new), parentheses: true };
        Ok(Some(Expr::new(op, self.all(arguments)?, origin)))
    }

    /// `owner.end[qualifiers]`, which calls the operation that has the end's name.
    pub(super) fn imported_qualified(
        &mut self,
        source: &ast::Expr,
        qualifiers: &[ast::Expr],
        origin: &Origin,
    ) -> syn::Result<Option<Expr>> {
        let Some(vocabulary) = self.vocabulary() else { return Ok(None) };
        let directed = |end: &ast::Feature, qualifiers: &[ast::Expr]| {
            let role =
                super::types::bare_name(qualifiers.first().filter(|_| qualifiers.len() == 1)?)?;
            let text = names::directed(&end.name.text, &role.text);
            let name = ast::Name { text, at: end.name.at.clone() };
            vocabulary.features.contains(&name.text).then(|| ast::Feature { name, ..end.clone() })
        };
        let called = |end: ast::Feature| {
            let call = ast::Call { arguments: qualifiers.to_vec(), ..ast::Call::default() };
            ast::Feature { call: Some(call), ..end }
        };
        let feature = match &source.kind {
            ast::ExprKind::Feature(end @ ast::Feature { call: None, .. }) => {
                directed(end, qualifiers).or_else(|| Some(called(end.clone())))
            }
            ast::ExprKind::Qualified(inner, role) => match &inner.kind {
                ast::ExprKind::Feature(end) => directed(end, role).map(called),
                _ => None,
            },
            _ => None,
        };
        feature.map(|it| self.feature(&it, origin)).transpose()
    }
}
