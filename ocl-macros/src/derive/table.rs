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

    /// Absent for a property.
    pub operation: Option<Operation>,
}

pub struct Operation {
    pub count: usize,
    /// The types of the parameters, and a hash of how they are written.
    pub types: TokenStream,
    pub signature: u64,
}

impl Field {
    /// The type that its reader is given.
    pub(super) fn stored_type(&self) -> TokenStream {
        self.whole.clone().unwrap_or_else(|| self.ty.to_token_stream())
    }

    /// The runtime's `Reader` for a value of the declared type.
    pub(super) fn declared_reader(&self, class: &TokenStream, index: usize) -> TokenStream {
        let (span, ty) = (generated(self.ty.span()), &self.ty);
        if let Some(reader) = &self.options.reader {
            reader.clone()
        } else if let Some(with) = &self.options.with {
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
        let class = &kind.variant.as_ref().map_or(&self.ty, |(marker, _)| marker).clone();
        let title = format!(
            "{}{}",
            declaration.name,
            if kind.variant.is_some() { " (variant)" } else { "" }
        );
        let (declared, mut aliases) = self.rows(&title, entries);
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

    /// The rows of the two tables. An operation is found by its name and its number of parameters,
    /// and by its name alone unless a property has that.
    fn rows(&mut self, title: &str, entries: Vec<Entry>) -> (Vec<Row>, Vec<Row>) {
        let mut distinct = Vec::<(u64, Entry)>::new();
        for entry in entries {
            let (key, signature) =
                (self.key(&entry.name), |it: &Entry| it.operation.as_ref().map(|it| it.signature));
            match distinct.iter().find(|(other, it)| *other == key && signature(it) == signature(&entry)) {
   Some((_, other)) => self.errors.push(syn::Error::new(entry.span, format!("OCL model error: `{title}` already has a feature named `{}`; give one of them another name", other.name))),
   None => distinct.push((key, entry)),
  }
        }
        distinct.sort_by_key(|(_, it)| it.operation.is_some());
        let (mut declared, mut aliases) = (Vec::new(), Vec::new());
        let add = |rows: &mut Vec<Row>, name: String, found: &TokenStream| {
            if rows.iter().all(|(other, _)| *other != name) {
                rows.push((name, found.clone()));
            }
        };
        for (key, Entry { name, feature, operation, .. }) in &distinct {
            let callable = operation.as_ref().map(|_| code!(, __ocl::Yes));
            let found = quote_spanned!(feature.span()=> __ocl::Found<__D, #feature #callable>);
            // One that needs parentheses must not hide an inherited property.
            let is_imported = self.environment.vocabulary.is_some();
            let yields = operation.as_ref().is_some_and(|it| it.count > 0 || is_imported);
            if !yields {
                add(&mut declared, name.clone(), &found);
            }
            if yields || names::canonical(name) != *name {
                add(&mut aliases, names::canonical(name), &found);
            }
            let Some(Operation { count, .. }) = operation else { continue };
            let rivals = distinct.iter().filter(|(other, it)| {
                other == key && it.operation.as_ref().is_some_and(|it| it.count == *count)
            });
            let found = overloads(&rivals.map(|(_, it)| it).collect::<Vec<_>>()).unwrap_or(found);
            add(&mut aliases, names::taking_exactly(name, *count), &found);
            add(&mut aliases, names::taking(name, *count), &found);
        }
        (declared, aliases)
    }

    /// A table in front of `outer`, and its type in terms of `__D` and `__Outer`.
    fn table(&self, name: &str, entries: &[Row], outer: TokenStream) -> (TokenStream, TokenStream) {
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

/// A field of a table, with its type.
type Row = (String, TokenStream);

/// The entry for several operations with as many parameters. One that takes the arguments as they
/// are comes before those that they only conform to.
fn overloads(all: &[&Entry]) -> Option<TokenStream> {
    let each = || all.iter().filter_map(|it| Some((&it.feature, &it.operation.as_ref()?.types)));
    let exact = each().map(|(feature, types)| code!(__ocl::Exactly<#feature, #types>));
    let conforming = each().map(|(feature, types)| code!(__ocl::Conforming<#feature, #types>));
    let choices =
        exact.chain(conforming).rfold(code!(__ocl::End), |rest, first| code!((#first, #rest)));
    (all.len() > 1).then(|| code!(__ocl::Found<__D, #choices, __ocl::Several>))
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
