//! Type names, and the paths that look like them.

use proc_macro2::TokenStream;
use quote::quote;

use super::{
    NamedType, Pass,
    tree::{Expr, Name, Op, Origin, Type},
};
use crate::{names, syntax::ast};

/// Collections directly inside one another. At twice as many, rustc takes minutes or overflows.
const MAX_LAYERS: usize = 16;
/// Parts of one tuple. They are a list in the type system, which rustc's recursion limit bounds.
const MAX_PARTS: usize = 48;

/// The marker in the runtime for a type of the standard library.
fn basic(name: &str) -> Option<&'static str> {
    Some(match name {
        "Boolean" => "OclBoolean",
        "Integer" | "UnlimitedNatural" => "OclInteger",
        "Real" => "OclReal",
        "String" => "OclString",
        "OclAny" => "OclAny",
        "OclVoid" => "OclVoid",
        "OclInvalid" => "OclInvalid",
        "OclType" => "OclType",
        _ => return None,
    })
}

impl Pass<'_, '_> {
    pub(super) fn ty(&self, ty: &ast::Type) -> syn::Result<Type> {
        Ok(match &ty.kind {
            ast::TypeKind::Named(path) => match self.named_type(path)? {
                // A variable of this type must conform everywhere, as the literal does.
                Type::Basic("OclInvalid") => Type::Basic("OclVoid"),
                named => named,
            },
            ast::TypeKind::Collection(kind, element) => {
                let layers = std::iter::successors(Some(ty), |ty| match &ty.kind {
                    ast::TypeKind::Collection(_, element) => Some(element),
                    _ => None,
                });
                self.check_layers(&ty.at, layers.count() - 1)?;
                Type::Collection(*kind, Box::new(self.ty(element)?))
            }
            ast::TypeKind::Tuple(parts) => {
                let typed = parts.iter().map(|(name, ty)| Ok((name, self.ty(ty)?)));
                Type::Tuple(self.sorted_parts(typed.collect::<syn::Result<_>>()?)?)
            }
        })
    }

    pub(super) fn check_layers(&self, at: &ast::Location, layers: usize) -> syn::Result<()> {
        if layers <= MAX_LAYERS {
            return Ok(());
        }
        self.fail(
            at,
            format!("OCL type error: collections are nested more than {MAX_LAYERS} levels deep"),
        )
    }

    pub(super) fn parameter_type(&self, parameter: &ast::Variable) -> syn::Result<Type> {
        match &parameter.ty {
            Some(ty) => self.ty(ty),
            None => self.fail(
                &parameter.name.at,
                format!(
                    "OCL type error: parameter `{0}` needs a type: `{0} : Integer`",
                    parameter.name.text
                ),
            ),
        }
    }

    /// The parts of a tuple in the one order in which its type lists them.
    pub(super) fn sorted_parts<T>(
        &self,
        mut parts: Vec<(&ast::Name, T)>,
    ) -> syn::Result<Vec<(Name, T)>> {
        if let Some((extra, _)) = parts.get(MAX_PARTS) {
            let message = format!(
                "OCL type error: a tuple has at most {MAX_PARTS} parts; nest some in a tuple of their own"
            );
            return self.fail(&extra.at, message);
        }
        parts.sort_by_cached_key(|(name, _)| names::canonical(&name.text));
        if let Some([_, (twice, _)]) =
            parts.windows(2).find(|pair| names::key(&pair[0].0.text) == names::key(&pair[1].0.text))
        {
            return self.fail(
                &twice.at,
                format!("OCL type error: the tuple has two parts named `{}`", twice.text),
            );
        }
        Ok(parts.into_iter().map(|(name, part)| (name.into(), part)).collect())
    }

    /// A capitalised name before the last makes that a variant; a lower-case one is a module.
    pub(super) fn named_type(&self, path: &[ast::Name]) -> syn::Result<Type> {
        let ty = match self.without_package(path) {
            [only] if let Some(marker) = basic(&only.text) => Type::Basic(marker),
            [.., last] if let Some(NamedType { ident, .. }) = self.imported_type(path) => {
                Type::Rust(quote!(#ident), last.at.span)
            }
            [.., last]
                if self.vocabulary().is_some()
                    && let Some(marker) =
                        basic(&last.text).or((last.text == "OclElement").then_some("OclAny")) =>
            {
                Type::Basic(marker)
            }
            [owner @ .., last]
                if owner.last().is_some_and(|owner| names::is_capitalised(&owner.text)) =>
            {
                Type::Variant(self.rust_path(owner), last.into())
            }
            path => Type::Rust(
                self.rust_path(path),
                path.last().map_or_else(proc_macro2::Span::call_site, |last| last.at.span),
            ),
        };
        self.check_known(path, ty)
    }

    fn without_package<'n>(&self, mut path: &'n [ast::Name]) -> &'n [ast::Name] {
        while let [first, rest @ ..] = path
            && !rest.is_empty()
            && self.lowering.environment.packages.contains(&first.text)
        {
            path = rest;
        }
        path
    }

    fn rust_path(&self, path: &[ast::Name]) -> TokenStream {
        if let ([only], Some((name, ty))) = (path, &self.lowering.environment.own_class)
            && (only.text == *name || only.text == "Self")
        {
            return ty.clone();
        }
        let segments = path.iter().map(|name| names::segment(&name.text, name.at.span));
        quote!(#(#segments)::*)
    }

    /// The type that an expression names, if it can name one.
    pub(super) fn as_type(&self, expr: &ast::Expr) -> syn::Result<Option<Type>> {
        Ok(match &expr.kind {
            ast::ExprKind::Type(ty) => Some(self.ty(ty)?),
            ast::ExprKind::Path(path, None) => Some(self.named_type(path)?),
            _ => bare_name(expr)
                .map(|name| self.named_type(std::slice::from_ref(name)))
                .transpose()?,
        })
    }

    /// As `as_type`, where a value could stand too: a capitalised name that is no variable.
    pub(super) fn as_class(&self, expr: &ast::Expr) -> syn::Result<Option<Type>> {
        let is_type = |name: &ast::Name| match self.vocabulary() {
            Some(_) => {
                basic(&name.text).is_some()
                    || self.imported_type(std::slice::from_ref(name)).is_some()
            }
            None => names::is_capitalised(&name.text),
        };
        match (bare_name(expr), &expr.kind) {
            (Some(name), _) if !is_type(name) || self.lookup(&name.text).is_some() => Ok(None),
            (_, ast::ExprKind::Path(path, _))
                if self
                    .imported_type(&path[..path.len() - 1])
                    .is_some_and(|it| it.is_enumeration) =>
            {
                Ok(None)
            }
            _ => self.as_type(expr),
        }
    }

    /// `Integer` or `String` as a value.
    pub(super) fn basic_type_value(name: &str, origin: &Origin) -> Option<Expr> {
        Some(Expr::new(Op::TypeValue(Type::Basic(basic(name)?)), Vec::new(), origin))
    }

    /// `Sex::female`; `limits::MAX` and `Self::MAX`; `Date::today()`.
    pub(super) fn path(
        &mut self,
        path: &[ast::Name],
        arguments: Option<&[ast::Expr]>,
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let leaf = |op| Ok(Expr::new(op, Vec::new(), origin));
        let path = self.without_package(path);
        let [owner @ .., before, last] = path else {
            return leaf(Op::TypeValue(self.named_type(path)?));
        };
        let owner = &path[..=owner.len()];
        if let Some(arguments) = arguments {
            if names::same_word(&last.text, "allInstances") && arguments.is_empty() {
                return leaf(Op::AllInstances(self.named_type(owner)?));
            }
            return self.rust_function(owner, last, arguments, origin);
        }
        let constant = !last.text.contains(char::is_lowercase);
        // No module is spelt in camel case, and no type in a module starts in lower case.
        let is_like_literal =
            before.text.contains(char::is_uppercase) || !names::is_capitalised(&last.text);
        if constant && (before.text == "Self" || !before.text.contains(char::is_uppercase)) {
            let (owner, last) =
                (self.rust_owner(owner), names::identifier(&last.text, last.at.span));
            leaf(Op::Rust { path: quote!(#owner::#last), parentheses: false })
        } else if is_like_literal {
            leaf(Op::LiteralOf(self.named_type(owner)?, last.into()))
        } else {
            leaf(Op::TypeValue(self.named_type(path)?))
        }
    }

    pub(super) fn rust_function(
        &mut self,
        owner: &[ast::Name],
        name: &ast::Name,
        arguments: &[ast::Expr],
        origin: &Origin,
    ) -> syn::Result<Expr> {
        let (owner, function) = (self.rust_owner(owner), names::method(&name.text, name.at.span));
        Ok(Expr::new(
            Op::Rust { path: quote!(#owner::#function), parentheses: true },
            self.all(arguments)?,
            origin,
        ))
    }

    /// A module or type, as the start of an expression path.
    fn rust_owner(&self, owner: &[ast::Name]) -> TokenStream {
        let path = self.rust_path(owner);
        if owner.len() == 1 && names::is_capitalised(&owner[0].text) {
            quote!(<#path>)
        } else {
            path
        }
    }
}

/// The name, if the expression is nothing more.
pub(super) fn bare_name(expr: &ast::Expr) -> Option<&ast::Name> {
    match &expr.kind {
        ast::ExprKind::Feature(ast::Feature { source: None, name, at_pre: None, call: None }) => {
            Some(name)
        }
        _ => None,
    }
}
