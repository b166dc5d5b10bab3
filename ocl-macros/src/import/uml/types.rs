//! The types of an imported model, and their names in OCL and in Rust.

use proc_macro2::{Ident, Span};

use super::Model;
use crate::{
    lower::{NamedType, Vocabulary},
    names,
    syntax::{
        Source,
        ast::{self, CollectionKind},
    },
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Boolean,
    Integer,
    Real,
    String,
    Any,
    Enumeration(usize),
    /// A class or a data type.
    Class(usize),
    Collection(CollectionKind, Box<Ty>),
    /// In the order of the canonical names.
    Tuple(Vec<(String, Ty)>),
}

impl Ty {
    pub fn basic(name: &str) -> Option<Self> {
        Some(match name {
            "Boolean" => Self::Boolean,
            "Integer" | "UnlimitedNatural" => Self::Integer,
            "Real" => Self::Real,
            "String" => Self::String,
            "OclAny" | "OclElement" | "OclVoid" | "OclInvalid" | "OclType" => Self::Any,
            _ => return None,
        })
    }

    /// A collection of this kind, or without one the type itself.
    pub fn within(self, kind: Option<CollectionKind>) -> Self {
        match kind {
            Some(kind) => Self::Collection(kind, self.into()),
            None => self,
        }
    }

    pub fn kind(&self) -> Option<CollectionKind> {
        if let Self::Collection(kind, _) = self { Some(*kind) } else { None }
    }

    /// The type of the elements, or this one if it is no collection.
    pub fn element(&self) -> &Self {
        if let Self::Collection(_, element) = self { element } else { self }
    }

    /// The class that it is, or that its elements are.
    pub fn class(&self) -> Option<usize> {
        if let Self::Class(class) = self.element() { Some(*class) } else { None }
    }
}

impl Model {
    /// Gives a type a name in OCL, and one in Rust that no other has.
    pub fn declare(&mut self, package: &str, name: &str, ty: Ty) -> Ident {
        let mut letters = name.chars();
        let mut stem: String =
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        if Ty::basic(&stem).is_some() || ["Model", "Self"].contains(&stem.as_str()) {
            stem += if matches!(ty, Ty::Class(_)) { "Class" } else { "Type" };
        }
        let is_free = |it: &str| {
            self.vocabulary
                .types
                .iter()
                .all(|other| other.ident != names::identifier(it, Span::call_site()))
        };
        let ident = names::identifier(&names::numbered(&stem, is_free), Span::call_site());
        self.vocabulary.types.push(NamedType {
            package: package.into(),
            name: name.into(),
            ident: ident.clone(),
            is_enumeration: matches!(ty, Ty::Enumeration(_)),
            has_constructor: false,
        });
        self.named.push(ty);
        ident
    }

    pub fn is_declared(&self, package: &str, name: &str) -> bool {
        self.vocabulary.types.iter().any(|it| it.package == package && it.name == name)
    }

    /// A type as it is written in `package`.
    pub fn ty(&self, source: &Source, ty: &ast::Type, package: &str) -> syn::Result<Ty> {
        Ok(match &ty.kind {
            ast::TypeKind::Named(path) => match &path[..] {
                [only] if let Some(basic) = Ty::basic(&only.text) => basic,
                _ => self.find(source, path, package, "type")?,
            },
            ast::TypeKind::Collection(kind, element) => {
                self.ty(source, element, package)?.within(Some(*kind))
            }
            ast::TypeKind::Tuple(parts) => {
                let typed = parts
                    .iter()
                    .map(|(name, ty)| Ok((name.text.clone(), self.ty(source, ty, package)?)));
                let mut parts = typed.collect::<syn::Result<Vec<_>>>()?;
                parts.sort_by_cached_key(|(name, _)| names::canonical(name));
                Ty::Tuple(parts)
            }
        })
    }

    pub fn parameters(
        &self,
        source: &Source,
        parameters: &[ast::Variable],
        package: &str,
    ) -> syn::Result<Vec<(String, Ty)>> {
        let typed = parameters.iter().map(|ast::Variable { name, ty, .. }| match ty {
            Some(ty) => Ok((name.text.clone(), self.ty(source, ty, package)?)),
            None => Err(source.error(
                &name.at,
                format!("OCL type error: `{0}` needs a type: `{0} : Integer`", name.text),
            )),
        });
        typed.collect()
    }

    /// The class that a path names, which is never empty.
    pub fn class(&self, source: &Source, path: &[ast::Name], package: &str) -> syn::Result<usize> {
        let last = &path[path.len() - 1];
        match self.find(source, path, package, "class")? {
            Ty::Class(class) => Ok(class),
            _ => {
                Err(source
                    .error(&last.at, format!("OCL type error: `{}` is not a class", last.text)))
            }
        }
    }

    fn find(
        &self,
        source: &Source,
        path: &[ast::Name],
        package: &str,
        noun: &str,
    ) -> syn::Result<Ty> {
        let (types, last) = (&self.vocabulary.types, &path[path.len() - 1]);
        let found = self.vocabulary.find(path, package).and_then(|it| types.element_offset(it));
        found
            .map(|at| self.named[at].clone())
            .ok_or_else(|| source.error(&last.at, self.vocabulary.lacks(noun, &last.text)))
    }

    /// A class as OCL text.
    pub fn spelt(&self, class: usize) -> String {
        let (name, ident) = (&self.classes[class].name, &self.classes[class].ident);
        let namesakes = self.vocabulary.types.iter().filter(|it| it.name == *name).count();
        if *ident == name && namesakes == 1 {
            name.clone()
        } else {
            format!("{}::{ident}", Vocabulary::RUST)
        }
    }

    /// `self` as OCL text, with the features that this superclass itself defines.
    pub fn as_superclass(&self, class: usize) -> String {
        format!("self.{}({})", Vocabulary::AS_SUPERCLASS, self.spelt(class))
    }

    /// A type as a reader would write it.
    pub fn shown(&self, ty: &Ty) -> String {
        match ty {
            Ty::Any => "OclAny".into(),
            Ty::Enumeration(number) => self.enumerations[*number].name.clone(),
            Ty::Class(number) => self.classes[*number].name.clone(),
            Ty::Collection(kind, element) => format!("{kind:?}({})", self.shown(element)),
            Ty::Tuple(parts) => format!("Tuple({})", self.listed(parts)),
            basic => format!("{basic:?}"),
        }
    }

    /// `a : T, b : U`.
    pub fn listed(&self, parts: &[(String, Ty)]) -> String {
        let each: Vec<_> =
            parts.iter().map(|(name, ty)| format!("{name} : {}", self.shown(ty))).collect();
        each.join(", ")
    }
}
