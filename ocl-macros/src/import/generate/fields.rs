//! The Rust type of a stored property, and how OCL reads it.

use proc_macro2::{Ident, Literal, TokenStream};

use super::Generator;
use crate::{
    code::code,
    derive::Reading,
    emit::kind_marker,
    import::uml::{At, Form, Holding, Ty},
    lower::tree::Type,
    syntax::ast::CollectionKind,
};

pub struct Field<'g> {
    pub ident: &'g Ident,
    pub ty: TokenStream,
    pub doc: String,
    /// What goes in `#[ocl(…)]`.
    pub options: TokenStream,
    pub reading: Reading,
}

impl Generator {
    /// The Rust type for a value that has one of its own.
    pub(super) fn plain(&self, ty: &Ty) -> Option<TokenStream> {
        let ident = match ty {
            Ty::Boolean => return Some(code!(::core::primitive::bool)),
            Ty::Integer => return Some(code!(::core::primitive::i64)),
            Ty::Real => return Some(code!(::core::primitive::f64)),
            Ty::String => return Some(code!(__ocl::String)),
            Ty::Enumeration(number) => &self.model.enumerations[*number].ident,
            Ty::Class(class) if self.is_held_as_it_is(*class) => &self.model.classes[*class].ident,
            _ => return None,
        };
        Some(code!(#ident))
    }

    /// Whether a class is a data type without subtypes, and no value of it holds another.
    fn is_held_as_it_is(&self, class: usize) -> bool {
        let (classes, mut held) = (&self.model.classes, vec![class]);
        let mut next = 0;
        while let Some(&outer) = held.get(next) {
            let inner = classes[outer]
                .lineage
                .iter()
                .flat_map(|it| &classes[*it].properties)
                .filter(|it| it.is_stored());
            for inner in inner.filter_map(|it| it.ty.class()).filter(|it| classes[*it].is_data()) {
                if inner == class {
                    return false;
                }
                held.extend((!held.contains(&inner)).then_some(inner));
            }
            next += 1;
        }
        classes[class].is_data()
            && !classes[class].is_abstract
            && self.model.family(class).count() == 1
    }

    /// The Rust type, and the runtime's reader unless that is the type's own.
    pub(super) fn storage(&self, at: At) -> (TokenStream, Option<(TokenStream, Option<Type>)>) {
        let property = &self.model[at];
        let element = if self.model.holds_keys(at) {
            Some(code!(__ocl::import::Id))
        } else {
            self.plain(property.ty.element())
        };
        let (Some(element), false) =
            (element, property.ty.kind() == Some(CollectionKind::Collection))
        else {
            return (
                code!(__ocl::import::Datum),
                Some((code!(__Untyped), Some(self.ocl_type(&property.ty)))),
            );
        };
        let element = if property.is_required { element } else { code!(__ocl::Option<#element>) };
        let Some(kind) = property.ty.kind().map(kind_marker) else { return (element, None) };
        let list = code!(__ocl::import::Vec<#element>);
        let reader = code!(__ocl::AsKind<#kind, <#list as __ocl::OclModel>::Reader>);
        match property.is_required {
            true => (list, Some((reader, None))),
            false => {
                (code!(__ocl::Option<#list>), Some((code!(__ocl::import::OrNull<#reader>), None)))
            }
        }
    }

    pub(super) fn field(&self, at: At) -> Option<Field<'_>> {
        let (ident, property) = (self.layout.fields.get(&at)?, &self.model[at]);
        let (name, (ty, reader)) = (&property.name, self.storage(at));
        let mut options = match (self.layout.keys.get(&at), property.ty.class()) {
            (Some(keys), Some(class)) => {
                let target = &self.model.classes[class].ident;
                code!(rename = #keys, refs = #target, role = #name)
            }
            _ => code!(rename = #name),
        };
        if let Some(bounds) = &property.multiplicity {
            let ranges = bounds.0.iter().map(|&(lower, upper)| {
                let (lower, upper) = (
                    Literal::usize_unsuffixed(lower),
                    upper.map(|it| Literal::usize_unsuffixed(it.max(lower))),
                );
                upper.map_or_else(|| code!(#lower..), |upper| code!(#lower..=#upper))
            });
            options.extend(code!(, multiplicity = #(#ranges),*));
        }
        let mut is_aggregate = false;
        if let Form::End { reverse, holding } = property.form {
            is_aggregate = holding == Holding::Shared;
            options.extend((holding == Holding::Composite).then(|| code!(, composite)));
            let other = reverse
                .filter(|it| self.model.are_opposite(at, *it))
                .map(|it| &self.model[it].name);
            options.extend(other.map(|other| code!(, opposite = #other)));
        }
        let doc = format!(" `{} : {}`", property.stated, self.model.shown(&property.ty));
        let reading =
            Reading { field: ident.clone(), reader, is_aggregate, place: property.place.tokens() };
        Some(Field { ident, ty, doc, options, reading })
    }
}
