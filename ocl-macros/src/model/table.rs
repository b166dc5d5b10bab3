//! The table through which rustc finds the features of a class.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote_spanned};
use syn::spanned::Spanned;

use super::{
    Derive,
    input::{Field, opaque_core},
};
use crate::{
    emit::{code, generated},
    names,
    syntax::ast::CollectionKind,
};

/// A name in a table.
pub struct Entry {
    pub name: String,
    pub span: Span,
    pub feature: TokenStream,
    pub callable: bool,
}

impl Field {
    /// The runtime's `Reader` for field `index` of `class`.
    pub(super) fn reader(&self, class: &TokenStream, index: usize) -> TokenStream {
        let span = generated(self.ty.span());
        let mut reader = quote_spanned!(span=> __ocl::Natural);
        if self.options.opaque {
            reader = opaque_core(&self.ty).1.iter().rfold(
                quote_spanned!(span=> __ocl::Opaque<#class, #index>),
                |inner, optional| {
                    if *optional {
                        quote_spanned!(span=> __ocl::Optional<#inner>)
                    } else {
                        quote_spanned!(span=> __ocl::Each<#inner>)
                    }
                },
            );
        }
        if let Some(kind) = self.options.kind {
            let kind = crate::emit::kind_marker(kind);
            reader = quote_spanned!(span=> __ocl::AsKind<#kind, #reader>);
        }
        if self.options.sensitive {
            quote_spanned!(span=> __ocl::Sensitive<#reader>)
        } else {
            reader
        }
    }

    /// The runtime's `Attribute` for field `index` of `class`.
    pub(super) fn attribute(&self, class: &TokenStream, index: usize) -> TokenStream {
        let (ty, reader) = (&self.ty, self.reader(class, index));
        quote_spanned!(generated(ty.span())=> __ocl::Attribute::<#class, #index, #ty, #reader>)
    }

    /// Whether the field is read as its type says, with no option that changes that.
    pub(super) fn is_natural(&self) -> bool {
        !self.options.opaque && !self.options.sensitive && self.options.kind.is_none()
    }

    /// `<Type as OclModel>`.
    pub(super) fn model(&self) -> TokenStream {
        let ty = &self.ty;
        quote_spanned!(generated(ty.span())=> <#ty as __ocl::OclModel>)
    }

    pub(super) fn is_set(&self) -> bool {
        matches!(self.options.kind, Some(CollectionKind::Set | CollectionKind::OrderedSet))
    }
}

impl Derive {
    /// The table's items, and its type in terms of `__D` and `__Outer`. What `payload` has comes
    /// after the entries.
    pub(super) fn table(
        &mut self,
        class: &str,
        entries: Vec<Entry>,
        payload: Option<(TokenStream, TokenStream)>,
    ) -> (TokenStream, TokenStream) {
        let mut distinct = Vec::<Entry>::new();
        for entry in entries {
            match distinct.iter().find(|other| names::canonical(&other.name) == names::canonical(&entry.name)) {
                Some(other) => self.errors.push(syn::Error::new(
                    entry.span,
                    format!("OCL model error: `{class}` already has a feature named `{}`; give one of them another name", other.name),
                )),
                None => distinct.push(entry),
            }
        }
        let (table, arguments, ty) = (
            format_ident!("Table{:x}", names::hash(class), span = Span::mixed_site()),
            self.arguments(),
            &self.ty,
        );
        let idents: Vec<_> =
            distinct.iter().map(|entry| names::entry(&entry.name, Span::mixed_site())).collect();
        let types = distinct.iter().map(|Entry { feature, callable, .. }| {
            if *callable {
                code!(__ocl::Found<__D, #feature, __ocl::Yes>)
            } else {
                code!(__ocl::Found<__D, #feature>)
            }
        });
        let (own, predicates) = (self.generics.params.iter(), &self.generics.where_clause);
        let (extra, applied) =
            ([code!(__D), code!(__Outer: __ocl::Table)], code!(#table<#arguments __D, __Outer>));
        let new = code!(const NEW: Self = Self { #(#idents: __ocl::Table::NEW,)* __outer: __ocl::Table::NEW, __class: __ocl::PhantomData };);
        let new = self.implement(&extra, &code!(__ocl::Table for #applied), &code!(), &new);
        let deref = code!(
            type Target = __Outer;
            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                &self.__outer
            }
        );
        let deref = self.implement(&extra, &code!(__ocl::Deref for #applied), &code!(), &deref);
        let items = code! {
            #[doc(hidden)]
            pub struct #table<#(#own,)* __D, __Outer: __ocl::Table> #predicates {
                #(pub #idents: #types,)*
                __outer: __Outer,
                __class: __ocl::PhantomData<fn(&#ty, __D)>,
            }
            #new
            #deref
        };
        let outer = match payload {
            Some((ty, attribute)) => {
                code!(<#ty as __ocl::Type>::Names<__ocl::Via<__D, #attribute>, __Outer>)
            }
            None => code!(__Outer),
        };
        (items, code!(#table<#arguments __D, #outer>))
    }
}
