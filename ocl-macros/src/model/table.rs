//! The tables through which rustc finds the features of a class: one with the names as they are
//! declared, and one with the canonical spellings of those that have another.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote_spanned};
use syn::spanned::Spanned;

use super::{
    Derive,
    class::Kind,
    input::{Declaration, Field, opaque_core},
};
use crate::{
    code::{code, generated, list},
    emit::{Names, kind_marker},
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
    /// The type that its reader is given.
    pub(super) fn stored_type(&self) -> TokenStream {
        self.whole.clone().unwrap_or_else(|| self.ty.to_token_stream())
    }

    /// The runtime's `Reader` for a value of the declared type.
    pub(super) fn declared_reader(&self, class: &TokenStream, index: usize) -> TokenStream {
        let (span, ty) = (generated(self.ty.span()), &self.ty);
        if let Some(with) = &self.options.with {
            quote_spanned!(span=> <#ty as __ocl::Holds<#with>>::Reader)
        } else if !self.options.opaque {
            quote_spanned!(span=> <#ty as __ocl::OclModel>::Reader)
        } else {
            opaque_core(ty).1.iter().rfold(
                quote_spanned!(span=> __ocl::Opaque<#class, #index>),
                |inner, optional| {
                    if *optional {
                        quote_spanned!(span=> __ocl::Behind<#inner>)
                    } else {
                        quote_spanned!(span=> __ocl::Each<#inner, __ocl::Inside>)
                    }
                },
            )
        }
    }

    /// The runtime's `Reader` for field `index` of `class`.
    pub(super) fn reader(&self, class: &TokenStream, index: usize) -> TokenStream {
        let (span, ty) = (generated(self.ty.span()), &self.ty);
        let mut reader = self.declared_reader(class, index);
        if self.whole.is_some() {
            reader = quote_spanned!(span=> __ocl::Gotten<#class, #index, #reader, #ty>);
        }
        if let Some(kind) = self.options.kind.map(kind_marker) {
            reader = quote_spanned!(span=> __ocl::AsKind<#kind, #reader>);
        }
        if self.options.sensitive {
            quote_spanned!(span=> __ocl::Sensitive<#reader>)
        } else {
            reader
        }
    }

    /// The OCL type of field `index` of `class`.
    pub(super) fn ocl_type(&self, class: &TokenStream, index: usize) -> TokenStream {
        let (ty, reader) = (self.stored_type(), self.reader(class, index));
        quote_spanned!(generated(ty.span())=> __ocl::Read<#reader, #ty>)
    }

    /// The runtime's `Attribute` for field `index` of `class`.
    pub(super) fn attribute(&self, class: &TokenStream, index: usize) -> TokenStream {
        let (ty, reader) = (self.stored_type(), self.reader(class, index));
        quote_spanned!(generated(ty.span())=> __ocl::Attribute::<#class, #index, #reader, #ty>)
    }

    pub(super) fn is_set(&self) -> bool {
        matches!(self.options.kind, Some(CollectionKind::Set | CollectionKind::OrderedSet))
    }
}

impl Derive {
    /// The items of the tables, and the types of `Class` that name them.
    pub(super) fn tables(
        &mut self,
        declaration: &Declaration,
        kind: &Kind,
        entries: Vec<Entry>,
    ) -> (TokenStream, TokenStream) {
        let class = kind.variant.as_ref().map_or(&self.ty, |(marker, _)| marker);
        let title = format!(
            "{}{}",
            declaration.name,
            if kind.variant.is_some() { " (variant)" } else { "" }
        );
        let (mut declared, mut aliases) = (Vec::<(String, TokenStream)>::new(), Vec::new());
        for Entry { name, span, feature, callable } in entries {
            let canonical = names::canonical(&name);
            if let Some((other, _)) =
                declared.iter().find(|(other, _)| names::canonical(other) == canonical)
            {
                let message = format!(
                    "OCL model error: `{title}` already has a feature named `{other}`; give one of them another name"
                );
                self.errors.push(syn::Error::new(span, message));
                continue;
            }
            let (at, callable) = (feature.span(), callable.then(|| code!(, __ocl::Yes)));
            let found = quote_spanned!(at=> __ocl::Found<__D, #feature #callable>);
            aliases.extend((canonical != name).then(|| (canonical, found.clone())));
            declared.push((name, found));
        }
        aliases.extend(
            id_type(declaration, class).map(|id| (Names::ID.into(), code!(__ocl::Found<__D, #id>))),
        );
        // `Circle(Disc)` has the properties of a `Disc`.
        let outer = |table: TokenStream| match declaration.fields.as_slice() {
            [only @ Field { member: syn::Member::Unnamed(_), .. }]
                if kind.variant.is_some() && declaration.arity == 1 =>
            {
                let (ty, attribute) = (only.ocl_type(class, 0), only.attribute(class, 0));
                code!(<#ty as __ocl::Type>::#table<__ocl::Via<__D, #attribute>, __Outer>)
            }
            _ => code!(__Outer),
        };
        let (table, table_type) =
            self.table(&format!("Table{:x}", names::hash(&title)), &declared, outer(code!(Names)));
        let (alias, alias_type) = self.table(
            &format!("Aliases{:x}", names::hash(&title)),
            &aliases,
            outer(code!(Aliases)),
        );
        (
            code!(#table #alias),
            code!(type Table<__D, __Outer> = #table_type; type Aliases<__D, __Outer> = #alias_type;),
        )
    }

    /// A table in front of `outer`, and its type in terms of `__D` and `__Outer`.
    fn table(
        &self,
        name: &str,
        entries: &[(String, TokenStream)],
        outer: TokenStream,
    ) -> (TokenStream, TokenStream) {
        if entries.is_empty() {
            return (TokenStream::new(), outer);
        }
        let (table, arguments, ty) =
            (format_ident!("{name}", span = Span::mixed_site()), self.arguments(), &self.ty);
        let fields = entries.iter().map(|(name, found)| {
            let name = names::identifier(name, Span::mixed_site());
            code!(pub #name: #found,)
        });
        let (own, predicates) = (self.generics.params.iter(), &self.generics.where_clause);
        let class = self.is_generic().then(|| code!(__class: __ocl::PhantomData<fn(&#ty)>,));
        let deref = self.implement(
            &[code!(__D), code!(__Outer)],
            &code!(__ocl::Deref for #table<#arguments __D, __Outer>),
            &code!(),
            &code!(
                type Target = __Outer;
                fn deref(&self) -> &__Outer {
                    &self.__outer
                }
            ),
        );
        let items = code! {
            #[doc(hidden)]
            pub struct #table<#(#own,)* __D, __Outer> #predicates { #(#fields)* __outer: __Outer, #class }
            #deref
        };
        (items, code!(#table<#arguments __D, #outer>))
    }
}

/// The OCL type of the class's own id. That of several fields is a Rust tuple's.
fn id_type(declaration: &Declaration, class: &TokenStream) -> Option<TokenStream> {
    let ids = declaration.fields.iter().enumerate().filter(|(_, field)| field.options.id);
    let mut types: Vec<_> = ids.map(|(index, field)| field.ocl_type(class, index)).collect();
    if !(2..=8).contains(&types.len()) {
        return types.pop().filter(|_| types.is_empty());
    }
    let parts = list(types.iter().enumerate().map(|(at, ty)| {
        let name = format_ident!("_{at}", span = Span::mixed_site());
        code!(__ocl::types::Part<__ocl::part_names::#name, #ty>)
    }));
    Some(code!(__ocl::types::OclTuple<#parts>))
}
