//! The `Class` impl for a struct, an enum or a variant.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::spanned::Spanned;

use super::{
    Derive,
    input::{Declaration, Field},
    members::{Members, THIS},
    table::Entry,
};
use crate::{
    code::{code, flag, generated, list},
    emit::local,
};

/// What differs between the kinds of class.
#[derive(Default)]
pub struct Kind {
    /// For a variant: its marker type, and the pattern that matches it, up to the braces.
    pub variant: Option<(TokenStream, TokenStream)>,
    /// For an enum: the marker type and the pattern of each variant.
    pub variants: Vec<(TokenStream, TokenStream)>,
    pub is_value: bool,
    /// Whether every object has a key, though the class itself declares none.
    pub identified: bool,
    /// Whether a field of a variant is marked `constant`.
    pub constants: bool,
    /// For a newtype or an enumeration: the reader that gives `self`.
    pub transparent: Option<TokenStream>,
}

impl Derive {
    pub(super) fn structure(&mut self, declaration: &Declaration) -> TokenStream {
        let class = self.class(
            declaration,
            &Kind { is_value: declaration.options.value.is_some(), ..Kind::default() },
        );
        let model = self.class_impl();
        code!(#class #model)
    }

    pub(super) fn class(&mut self, declaration: &Declaration, kind: &Kind) -> TokenStream {
        let (ty, data) = (self.ty.clone(), self.data.clone());
        let class = kind.variant.as_ref().map_or(&ty, |(marker, _)| marker);
        let mut members = self.members(declaration, kind, class);
        let stored = declaration.fields.iter().enumerate().map(|(index, field)| Entry {
            name: field.name.clone(),
            span: field.span,
            feature: field.attribute(class, index),
            operation: None,
        });
        let entries = stored.chain(members.entries.drain(..)).collect();
        let (tables, table_types) = self.tables(declaration, kind, entries);
        let links = declaration.supertypes.iter().enumerate().map(|(index, Field { ty, .. })| {
            quote_spanned!(generated(ty.span())=> __ocl::Embedded<Self, #index, <#ty as __ocl::Class>::Data>)
        });
        let mut links =
            list(kind.variant.iter().map(|_| code!(__ocl::VariantOf<Self, #ty>)).chain(links));
        if !self.imported.ancestors.is_empty() {
            let all = list(self.imported.ancestors.iter().cloned());
            members.items.extend(
                self.implement_plainly(
                    &code!(__ocl::Descends for #class),
                    &code!(type From = #all;),
                ),
            );
            if declaration.supertypes.len() > 1 {
                links = code!(__ocl::Lineage<#links, #all>);
            }
        }
        let serial = serial(declaration);
        let has_id = declaration.fields.iter().any(|field| field.options.id);
        let (identified, generic) =
            (flag(has_id || kind.is_value || kind.identified), flag(self.is_generic()));
        let is_struct = kind.variants.is_empty() && kind.variant.is_none();
        let constants = if is_struct { code!(Self) } else { code!(()) };
        let metadata = self.metadata(declaration, kind, &members);
        let (fields, variants) = (self.fields(declaration, kind), self.variants(kind));
        let (checks, definitions) = (self.checks(&members, kind), definitions(&members));
        let copy = ((kind.is_value || !declaration.supertypes.is_empty()) && self.remote.is_none()).then(|| code! {
            fn copy(__data: &#ty) -> __ocl::Option<__ocl::Duplicate> { __ocl::probe(__data).ocl_copy(__data) }
        });
        let implementation = self.implement_unsafely(
            &code!(__ocl::Class for #class),
            &code! {
                type Data = #data;
                type Supertypes = #links;
                type Identified = #identified;
                type Generic = #generic;
                type Constants = #constants;
                type Serial = #serial;
                #table_types
                const CLASS: &'static __ocl::meta::Class = #metadata;
                #fields #variants #checks #definitions #copy
            },
        );
        let (accessors, items) = (self.accessors(declaration, class, kind), &members.items);
        code!(#tables #implementation #accessors #items)
    }

    fn fields(&self, declaration: &Declaration, kind: &Kind) -> Option<TokenStream> {
        let arms = declaration.fields.iter().enumerate().map(|(index, field)| {
            let (member, reader, span) =
                (&field.member, field.reader(&code!(Self), index), generated(field.ty.span()));
            let function = match (&field.role, field.options.id) {
                (Some(_), _) => quote_spanned!(span=> refs_field::<Self, #index, #reader, _>),
                (None, true) => quote_spanned!(span=> id_field::<#reader, _>),
                (None, false) => quote_spanned!(span=> field::<#reader, _>),
            };
            let (pattern, place) = match &kind.variant {
                Some((_, pattern)) => (
                    quote_spanned!(span=> (#index, #pattern { #member: __field, .. })),
                    quote_spanned!(span=> __field),
                ),
                None if field.whole.is_some() => (code!(#index), code!(__data)),
                None => (code!(#index), quote_spanned!(span=> &__data.#member)),
            };
            let (ty, read) = (&field.ty, quote_spanned!(span=> __ocl::#function(#place)));
            match self.remote.is_some() && field.whole.is_none() {
                true => {
                    quote_spanned!(span=> #pattern => { __ocl::exactly(#place).is::<#ty>(); #read })
                }
                false => quote_spanned!(span=> #pattern => #read,),
            }
        });
        let (ty, matched) = (
            &self.data,
            if kind.variant.is_some() { code!((__index, __data)) } else { code!(__index) },
        );
        (!declaration.fields.is_empty()).then(|| {
            code! {
                #[inline(always)]
                fn field<'ocl>(__data: &'ocl #ty, __index: __ocl::usize) -> __ocl::Option<__ocl::Field<'ocl>> {
                    match #matched { #(#arms)* _ => __ocl::None }
                }
            }
        })
    }

    /// `body`, after the local for `self` if it may use that.
    pub(super) fn with_this(&self, value: &TokenStream, body: TokenStream) -> TokenStream {
        let this = local(THIS, Span::call_site());
        if self.emitter.reads_self { code!(let #this = #value; #body) } else { body }
    }

    fn checks(
        &self,
        Members { verdicts, messages, has_loops, .. }: &Members,
        kind: &Kind,
    ) -> TokenStream {
        let ty = &self.data;
        let this = match &kind.transparent {
            Some(reader) => code!(__ocl::own::<#reader, _>(__data, __cx)),
            None => this_object(),
        };
        // Flat rules join the loop that walks the objects.
        let inline = if *has_loops {
            code!(#[inline(never)])
        } else {
            code!(#[cfg_attr(not(debug_assertions), inline(always))])
        };
        let invariants = (!verdicts.is_empty()).then(|| {
            let body = self.with_this(&this, code!(#(#verdicts)*));
            code! {
                #inline
                fn invariants<'ocl>(__data: &'ocl #ty, __this: __ocl::Obj<'ocl, Self>, __only: __ocl::Option<__ocl::usize>, __cx: __ocl::Cx<'ocl>) -> __ocl::Res<__ocl::bool> {
                    let mut __invariants = __ocl::Invariants::new(__only, __cx);
                    #body
                    __invariants.verdict
                }
            }
        });
        let message = (!messages.is_empty()).then(|| {
            let body = self.with_this(&this, code!(match __index { #(#messages)* _ => {} }));
            code! {
                fn message<'ocl>(__data: &'ocl #ty, __this: __ocl::Obj<'ocl, Self>, __index: __ocl::usize, __message: &mut __ocl::String, __cx: __ocl::Cx<'ocl>) { #body }
            }
        });
        code!(#invariants #message)
    }
}

/// The runtime's `Serial`, from what tells this declaration from others of its name.
fn serial(Declaration { ident, fields, supertypes, .. }: &Declaration) -> TokenStream {
    let members: Vec<_> = fields.iter().chain(supertypes).map(|it| &it.name).collect();
    let hash = crate::names::hash(&format!("{ident} {members:?} {:?}", ident.span()));
    let digits =
        (0..7).map(|at| proc_macro2::Literal::u64_unsuffixed((hash ^ hash >> 32) >> (4 * at) & 15));
    code!(__ocl::Serial<#(#digits),*>)
}

pub(super) fn this_object() -> TokenStream {
    code!(__ocl::Val::<__ocl::types::OclObject<Self>>(__ocl::Ok(__this)))
}

fn definitions(Members { callees, .. }: &Members) -> Option<TokenStream> {
    let indices = 0..callees.len();
    (!callees.is_empty()).then(|| code! {
        fn define<'ocl>(__this: __ocl::Instance<'ocl>, __index: __ocl::usize, __arguments: &dyn __ocl::Arguments<'ocl>, __cx: __ocl::Cx<'ocl>) -> __ocl::Res<__ocl::Any<'ocl>>
        where Self: 'ocl {
            match __index { #(#indices => <#callees>::run(__this, __arguments, __cx),)* _ => __ocl::Err(__ocl::Undefined::Null) }
        }
    })
}

impl Derive {
    fn variants(&self, kind: &Kind) -> Option<TokenStream> {
        let (data, others) = (&self.data, self.other_variants());
        let arms = kind.variants.iter().map(|(marker, pattern)| code!(#pattern { .. } => __ocl::Some(__ocl::Whole::of::<#marker>(__data)),));
        (!kind.variants.is_empty()).then(|| code! {
        #[inline]
        fn variant<'ocl>(__data: &'ocl #data) -> __ocl::Option<__ocl::Whole<'ocl>> { match __data { #(#arms)* #others } }
    })
    }
}
