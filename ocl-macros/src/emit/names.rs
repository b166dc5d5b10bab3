//! Types, and the items that stand for names in them.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote_spanned};

use crate::{
    code::{code, generated, list, typed_only, warning},
    lower::tree::{Name, Origin, Type, Var},
    names,
    syntax::ast::CollectionKind,
};

/// The items that the expressions of one macro call need, which go in the module `__ocl_names`.
#[derive(Default)]
pub struct Names {
    /// For each canonical name: its first spelling, and whether it names a tuple part.
    markers: BTreeMap<String, (String, bool)>,
    /// The entries of the table that ends a lookup that may fail.
    optional: BTreeSet<String>,
    /// The Rust methods that may be absent, with their numbers of arguments.
    methods: BTreeSet<(String, usize)>,
    /// Any other items, by name.
    items: BTreeMap<String, TokenStream>,
}

impl Names {
    /// The entry for the id of a class, among those for its features.
    pub const ID: &str = "__ocl_id";

    /// The type that stands for a name.
    pub fn marker(&mut self, name: &Name) -> TokenStream {
        let marker = self.marker_inside(name);
        quote_spanned!(generated(name.span)=> __ocl_names::#marker)
    }

    /// As `marker`, for the items in `__ocl_names`.
    pub(super) fn marker_inside(&mut self, name: &Name) -> TokenStream {
        let (text, _) = self
            .markers
            .entry(names::canonical(&name.text))
            .or_insert_with(|| (name.text.clone(), false));
        let span = generated(name.span);
        let marker = names::identifier(text, span);
        quote_spanned!(span=> named::#marker)
    }

    pub(super) fn declare(&mut self, name: &Ident, items: TokenStream) {
        self.items.insert(name.to_string(), items);
    }

    pub(super) fn part(&mut self, name: &Name) -> TokenStream {
        let marker = self.marker(name);
        self.markers.entry(names::canonical(&name.text)).and_modify(|(_, is_part)| *is_part = true);
        marker
    }

    /// The entry for `name` in `table`, which is that of the scopes with these `types`.
    pub fn entry(&mut self, name: &Name, table: &TokenStream, types: &TokenStream) -> TokenStream {
        let (span, entry) =
            (generated(name.span), names::identifier(&names::canonical(&name.text), name.span));
        self.either_spelling(&name.text, types, &quote_spanned!(span=> #table.#entry), span)
    }

    /// The entry for `name` in the tables of the scopes with these `types`, or `Missing`.
    pub fn optional_entry(&mut self, name: &str, types: &TokenStream, span: Span) -> TokenStream {
        let entry = self.or_missing(&names::canonical(name), span);
        self.either_spelling(
            name,
            types,
            &quote_spanned!(span=> __ocl::in_scope_or::<__ocl_names::Last, _>(#types).#entry),
            span,
        )
    }

    /// The same, but only if it is declared with this very spelling.
    pub(super) fn exact_entry(
        &mut self,
        name: &str,
        types: &TokenStream,
        span: Span,
    ) -> TokenStream {
        typed_only(&self.exactly(name, types, span), span)
    }

    /// The entry for the operations with this name and `count` parameters, or `Missing`. The two
    /// flags say whether an exact spelling, and whether any other, is looked for.
    pub fn operation_entry(
        &mut self,
        (name, count): (&str, usize),
        (exactly, loosely): (bool, bool),
        types: &TokenStream,
        span: Span,
    ) -> TokenStream {
        let mut lookup = |entry: String| {
            let entry = self.or_missing(&entry, span);
            quote_spanned!(span=> __ocl::aliases_or::<__ocl_names::Last, _>(#types).#entry)
        };
        let exact = exactly.then(|| lookup(names::taking_exactly(name, count)));
        let loose = loosely.then(|| lookup(names::taking(name, count)));
        typed_only(
            &match (exact, loose) {
                (Some(exact), Some(loose)) => quote_spanned!(span=> __ocl::prefer(#exact, #loose)),
                (exact, loose) => code!(#exact #loose),
            },
            span,
        )
    }

    /// The entry for the id of the class `ty`, or `Missing`.
    pub fn id_entry(&mut self, ty: &TokenStream, span: Span) -> TokenStream {
        let entry = self.or_missing(Self::ID, span);
        quote_spanned!(span=> __ocl::in_scope_or::<__ocl_names::Last, _>(__ocl::PhantomData::<(#ty, ())>).#entry)
    }

    /// As `exact_entry`, for code that never runs.
    pub(super) fn exactly(&mut self, name: &str, types: &TokenStream, span: Span) -> TokenStream {
        let entry = self.or_missing(name, span);
        quote_spanned!(span=> __ocl::exactly_in_scope_or::<__ocl_names::Last, _>(#types).#entry)
    }

    /// `canonical` looks up the canonical spelling of `name`, which finds an exact one first only
    /// if the two are the same.
    fn either_spelling(
        &mut self,
        name: &str,
        types: &TokenStream,
        canonical: &TokenStream,
        span: Span,
    ) -> TokenStream {
        if name == names::canonical(name) {
            return typed_only(canonical, span);
        }
        let exact = self.exactly(name, types, span);
        typed_only(&quote_spanned!(span=> __ocl::prefer(#exact, #canonical)), span)
    }

    fn or_missing(&mut self, entry: &str, span: Span) -> Ident {
        self.optional.insert(entry.into());
        names::identifier(entry, span)
    }

    /// Gives the warning that a node has, if any.
    pub(super) fn warn(&mut self, origin: &Origin) {
        let Some(text) = &origin.warning else { return };
        let text = origin
            .excerpt
            .as_ref()
            .map_or_else(|| text.to_string(), |excerpt| format!("{text}\n{excerpt}"));
        self.items.insert(format!("{:?} {text}", origin.span), warning(origin.span, &text));
    }

    /// Brings a stand-in for the method into scope, which a real method wins over.
    pub(super) fn optional_method(&mut self, method: &Ident, arguments: usize) -> TokenStream {
        let key = (names::unraw(method), arguments);
        let stand_in = stand_in(&key);
        self.methods.insert(key);
        code!(use __ocl_names::#stand_in as _;)
    }

    pub fn ty(&mut self, ty: &Type) -> TokenStream {
        match ty {
            Type::Basic(marker) => {
                let marker = Ident::new(marker, Span::mixed_site());
                code!(__ocl::types::#marker)
            }
            Type::Rust(path, span) => {
                quote_spanned!(generated(*span)=> __ocl::ModelType<#path>)
            }
            Type::Variant(path, name) => {
                let marker = self.marker(name);
                quote_spanned!(generated(name.span)=> <#path as __ocl::HasSubclass<#marker>>::Type)
            }
            Type::Collection(kind, element) => {
                let (kind, element) = (kind_marker(*kind), self.ty(element));
                code!(__ocl::Of<#kind, #element>)
            }
            Type::Tuple(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|(name, ty)| (self.part(name), self.ty(ty))).collect();
                let parts =
                    list(parts.into_iter().map(|(name, ty)| code!(__ocl::types::Part<#name, #ty>)));
                code!(__ocl::types::OclTuple<#parts>)
            }
        }
    }

    pub fn parameters(&mut self, parameters: &[(Var, Type)]) -> TokenStream {
        list(parameters.iter().map(|(_, ty)| self.ty(ty)).collect::<Vec<_>>().into_iter())
    }

    /// The items that go before the generated code, in the same block.
    pub fn prelude(&self) -> TokenStream {
        let runtime = crate::runtime_path::runtime();
        let import = code!(use #runtime::__private::{self as __ocl, probes::*};);
        if self.markers.is_empty() && self.optional.is_empty() && self.items.is_empty() {
            return import;
        }
        let items = self.items.values();
        let markers = self.markers.values().map(|(text, is_part)| marker_items(text, *is_part));
        let entries: Vec<_> =
            self.optional.iter().map(|name| names::identifier(name, Span::mixed_site())).collect();
        let last = (!entries.is_empty()).then(|| {
            code! {
                pub struct Last { #(pub #entries: __ocl::Missing,)* }

            }
        });
        let methods = self.methods.iter().map(|key @ (method, arguments)| {
            let (stand_in, method) = (stand_in(key), names::identifier(method, Span::mixed_site()));
            let parameters = (0..*arguments).map(|_| code!(_: __ocl::Unused));
            code! {
                pub trait #stand_in { fn #method(&self, #(#parameters),*) -> __ocl::Missing { __ocl::Missing } }
                impl<T: ?::core::marker::Sized> #stand_in for &T {}
            }
        });
        code! {
            #import
            #[doc(hidden)]
            #[allow(non_camel_case_types, non_snake_case, clippy::pub_underscore_fields)]
            mod __ocl_names {
                #import
                pub mod named { use super::__ocl; #(#markers)* }
                #last
                #(#methods)*
                #(#items)*
            }
        }
    }
}

fn stand_in((method, arguments): &(String, usize)) -> Ident {
    format_ident!("Absent{arguments}_{:x}", names::hash(method), span = Span::mixed_site())
}

fn marker_items(text: &str, is_part: bool) -> TokenStream {
    let (marker, key) =
        (names::identifier(text, Span::mixed_site()), Literal::u64_suffixed(names::key(text)));
    let table = is_part.then(|| {
        let table = format_ident!("__Part{:x}", names::key(text), span = Span::mixed_site());
        let spellings = BTreeSet::from([text.to_owned(), names::canonical(text)]);
        let entries = spellings.iter().map(|it| names::identifier(it, Span::mixed_site()));
        code!(__ocl::part_name!(#marker, #table { #(#entries),* });)
    });
    code! {
        pub enum #marker {}
        impl __ocl::Name for #marker {
            type Key = __ocl::Key<#key>;
            const KEY: ::core::primitive::u64 = #key;
            const TEXT: &'static &'static ::core::primitive::str = &#text;
        }
        #table
    }
}

pub fn kind_marker(kind: CollectionKind) -> TokenStream {
    match kind {
        CollectionKind::Set => code!(__ocl::SetKind),
        CollectionKind::Bag => code!(__ocl::BagKind),
        CollectionKind::Sequence => code!(__ocl::SequenceKind),
        CollectionKind::OrderedSet => code!(__ocl::OrderedSetKind),
        CollectionKind::Collection => code!(__ocl::AbstractKind),
    }
}
