//! The `Class` impl for a struct, an enum or a variant.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::spanned::Spanned;

use super::{
    Derive, any_of,
    input::{Declaration, Field},
    members::{Members, THIS},
    serde::steps,
    table::Entry,
};
use crate::{
    emit::{code, generated, list, local, place},
    names,
};

/// What differs between the kinds of class.
#[derive(Default)]
pub struct Kind {
    /// For a variant: its marker type, and the pattern that matches it, up to the braces.
    pub variant: Option<(TokenStream, TokenStream)>,
    /// For an enum: the marker types of its variants, and the items that dispatch to them.
    pub variants: Vec<TokenStream>,
    pub dispatch: TokenStream,
    pub is_value: bool,
    /// Whether every object has a key, though the class itself declares none.
    pub identified: bool,
    /// For a newtype or an enumeration: what `self` is, in terms of `__data` and `__cx`.
    pub transparent: Option<TokenStream>,
}

impl Derive {
    pub(super) fn structure(&mut self, declaration: &Declaration) -> TokenStream {
        let class = self.class(
            declaration,
            &Kind { is_value: declaration.options.value.is_some(), ..Kind::default() },
        );
        let inherited = declaration
            .supertypes
            .iter()
            .map(|Field { ty, .. }| code!(<#ty as __ocl::OclModel>::HAS_CONSTANTS));
        let constants = any_of(
            declaration
                .fields
                .iter()
                .filter(|field| field.options.constant)
                .map(|_| code!(true))
                .chain(inherited),
        );
        let model = self.object_model(declaration, &constants);
        code!(#class #model)
    }

    /// The `OclModel` impl of a class.
    pub(super) fn object_model(
        &self,
        declaration: &Declaration,
        has_constants: &TokenStream,
    ) -> TokenStream {
        let (as_object, ty) = (object_items(declaration), &self.ty);
        let held = self.implement_plainly(
            &code!(__ocl::HoldsObject for #ty),
            &code!(
                type Classes<__Tail: __ocl::List> = __ocl::OverridingOf<Self, __Tail>;
            ),
        );
        let model = self.model_impl(&code! {
            type Type = __ocl::types::Object<Self>;
            type Out<'ocl> = __ocl::Val<'ocl, <Self as __ocl::OclModel>::Type> where Self: 'ocl;
            type Shared = __ocl::No;
            const HAS_CONSTANTS: ::core::primitive::bool = #has_constants;
            #as_object

            #[inline(always)]
            fn ocl_read<'ocl>(&'ocl self, __cx: __ocl::Cx<'ocl>) -> <Self as __ocl::OclModel>::Out<'ocl> {
                __ocl::Val::new(__ocl::Obj::new(self, __cx))
            }
        });
        code!(#model #held)
    }

    pub(super) fn class(&mut self, declaration: &Declaration, kind: &Kind) -> TokenStream {
        let ty = self.ty.clone();
        let class = kind.variant.as_ref().map_or(&ty, |(marker, _)| marker);
        let mut members = self.members(declaration, class);
        let attributes: Vec<_> = declaration
            .fields
            .iter()
            .enumerate()
            .map(|(index, field)| field.attribute(class, index))
            .collect();
        let stored = declaration.fields.iter().zip(&attributes);
        let entries = stored.map(|(field, feature)| Entry {
            name: field.name.clone(),
            span: field.span,
            feature: feature.clone(),
            callable: false,
        });
        let entries = entries.chain(members.entries.drain(..)).collect();
        // `Circle(Disc)` has the properties of a `Disc`.
        let payload = match declaration.fields.as_slice() {
            [only @ Field { member: syn::Member::Unnamed(_), ty, .. }]
                if kind.variant.is_some() && declaration.arity == 1 =>
            {
                let reader = only.reader(class, 0);
                Some((code!(<#reader as __ocl::Reader<#ty>>::Type), attributes[0].clone()))
            }
            _ => None,
        };
        let (table, table_type) = self.table(
            &format!(
                "{}{}",
                declaration.name,
                if kind.variant.is_some() { " (variant)" } else { "" }
            ),
            entries,
            payload,
        );

        let links = declaration.supertypes.iter().enumerate().map(|(index, Field { ty, .. })| quote_spanned!(generated(ty.span())=> __ocl::Embedded<Self, #index, #ty>));
        let links =
            list(kind.variant.iter().map(|_| code!(__ocl::VariantOf<Self, #ty>)).chain(links));
        let has_id = declaration.fields.iter().any(|field| field.options.id);
        let identified = if has_id || kind.is_value || kind.identified {
            code!(__ocl::Yes)
        } else {
            code!(__ocl::No)
        };
        let metadata = self.metadata(declaration, kind, &members);
        let (identity, checks, dispatch) =
            (identity(declaration, kind, &attributes), checks(&members, kind), &kind.dispatch);
        let parts = (kind.variant.is_none() && kind.variants.is_empty()).then(|| {
            let walks = walks(declaration, class, |member| code!(&__data.#member));
            parts(&has_parts(declaration), &code!(#walks __ocl::Ok(())))
        });
        let casts = (!self.is_generic()).then(|| code!(__ocl::concrete_items!();));
        let (indices, definitions) = (0..attributes.len(), &members.definitions);
        let snapshots = declaration.fields.iter().zip(&attributes).enumerate().map(
            |(index, (field, attribute))| {
                let model = field.model();
                if field.is_natural() {
                    code!(#model::ocl_snapshot::<Self, #index>)
                } else {
                    code!(#attribute::snapshot)
                }
            },
        );
        let define = (!definitions.is_empty()).then(|| code! {
            fn define<'ocl>(__this: __ocl::Obj<'ocl, Self>, __name: ::core::primitive::u64, __arguments: &[__ocl::Res<__ocl::Any<'ocl>>]) -> __ocl::Option<__ocl::Res<__ocl::Any<'ocl>>> {
                match __name { #(#definitions)* _ => __ocl::None }
            }
        });
        let implementation = self.implement_plainly(&code!(__ocl::Class for #class), &code! {
            type Data = #ty;
            type Supertypes = #links;
            type Identified = #identified;
            type Table<__D, __Outer: __ocl::Table> = #table_type;
            const CLASS: &'static __ocl::meta::Class = #metadata;

            fn field(__this: __ocl::Obj<'_, Self>, __index: ::core::primitive::usize) -> __ocl::Option<__ocl::Res<__ocl::Any<'_>>> {
                match __index { #(#indices => __ocl::Some(#snapshots(__this)),)* _ => __ocl::None }
            }

            #casts #identity #checks #define #parts #dispatch
        });
        let concrete = (!self.is_generic()).then(|| code!(impl __ocl::Concrete for #class {}));
        let (accessors, items) = (self.accessors(declaration, class, kind), &members.items);
        code!(#table #implementation #concrete #accessors #items)
    }

    fn metadata(&self, declaration: &Declaration, kind: &Kind, members: &Members) -> TokenStream {
        let (name, key, ty) = (&declaration.name, names::key(&declaration.name), &self.ty);
        let stored = declaration.fields.iter().enumerate().map(|(index, field)| {
            let (name, key, ty, reader) = (&field.name, names::canonical(&field.name), &field.ty, field.reader(&code!(Self), index));
            let plain = if field.is_natural() {
                let model = field.model();
                code!(#model::FIELD)
            } else {
                quote_spanned!(generated(ty.span())=> __ocl::PropertyParts::field::<#ty, #reader>("", ""))
            };
            let (id, sensitive, constant, multiplicity) = (field.options.id, field.options.sensitive, field.options.constant, multiplicity(field));
            let parts = match field.options.given.as_slice() {
                [] => code!(__ocl::PropertyParts { name: #name, key: #key, ..#plain }),
                _ => code!(__ocl::PropertyParts { name: #name, key: #key, id: #id, sensitive: #sensitive, constant: #constant, multiplicity: #multiplicity, ..#plain }),
            };
            code!(__ocl::meta::Property { __parts: #parts })
        });
        let supertypes = kind
            .variant
            .iter()
            .map(|_| code!(#ty))
            .chain(declaration.supertypes.iter().map(|Field { ty, .. }| code!(#ty)));
        let generic = if self.is_generic() {
            code!(__ocl::Some(__ocl::type_name::<#ty>))
        } else {
            code!(__ocl::None)
        };
        let Members { properties, operations, invariants, .. } = members;
        let (variants, value, transparent) =
            (&kind.variants, kind.is_value, kind.transparent.is_some());
        let (has_id, place) = (
            declaration.fields.iter().any(|field| field.options.id),
            place(declaration.ident.span()),
        );
        code!(&__ocl::meta::Class {
            __parts: __ocl::ClassParts {
                site: { static __SITE: __ocl::Site = __ocl::Site::new(); &__SITE },
                name: #name,
                key: #key,
                package: ::core::module_path!(),
                place: (#place),
                generic: #generic,
                supertypes: &[#(__ocl::class::<#supertypes>),*],
                variants: &[#(__ocl::class::<#variants>),*],
                properties: &[#(#stored,)* #(#properties,)*],
                operations: &[#(#operations),*],
                invariants: &[#(#invariants),*],
                has_id: #has_id,
                value: #value,
                copy: { use __ocl::NotCopied as _; __ocl::Copying::<#ty>::COPIER },
                transparent: #transparent,
            },
        })
    }
}

pub(super) fn multiplicity(field: &Field) -> TokenStream {
    match field.options.multiplicity {
        Some((lower, Some(upper))) => code!(__ocl::Some((#lower, __ocl::Some(#upper)))),
        Some((lower, None)) => code!(__ocl::Some((#lower, __ocl::None))),
        None => code!(__ocl::None),
    }
}

/// The items of `OclModel` for a type that is visited as an object.
pub(super) fn object_items(declaration: &Declaration) -> TokenStream {
    let root = declaration.options.root.is_some();
    code!(const ROOT: ::core::primitive::bool = #root; __ocl::object_items!();)
}

fn identity(declaration: &Declaration, kind: &Kind, attributes: &[TokenStream]) -> TokenStream {
    let ids: Vec<_> =
        declaration.fields.iter().zip(attributes).filter(|(field, _)| field.options.id).collect();
    let id = match ids.as_slice() {
        [] if kind.is_value
            && kind.variant.is_none()
            && kind.variants.is_empty()
            && declaration.supertypes.is_empty() =>
        {
            return code! {
                #[inline(always)]
                fn equal_fields<'ocl>(__a: &'ocl Self, __b: &'ocl Self, __cx: __ocl::Cx<'ocl>) -> __ocl::Option<::core::primitive::bool> where Self: 'ocl {
                    __ocl::compare_fields(__cx, <Self as __ocl::Class>::HAS_PARTS, || true #(&& #attributes::equal(__a, __b, __cx))*)
                }
            };
        }
        [] => return TokenStream::new(),
        [(_, only)] => code!(#only::id(__data, __cx)),
        several => {
            // Named as the parts of a Rust tuple, which is what a key that refers to it is.
            let parts = several.iter().enumerate().map(|(position, (_, attribute))| {
                let name = format!("_{position}");
                code!((#name, #attribute::id(__data, __cx)))
            });
            code!(__ocl::compound_id(&[#(#parts),*]))
        }
    };
    code! {
        #[inline(always)]
        fn own_id<'ocl>(__data: &'ocl <Self as __ocl::Class>::Data, __cx: __ocl::Cx<'ocl>) -> __ocl::Option<__ocl::Any<'ocl>> where Self: 'ocl { #id }
    }
}

fn checks(Members { verdicts, messages, .. }: &Members, kind: &Kind) -> TokenStream {
    let this = local(THIS, proc_macro2::Span::call_site());
    let bind = |otherwise: TokenStream| match &kind.transparent {
        Some(value) => {
            code!(let __cx = __this.cx(); let __ocl::Some(__data) = __this.data() else { return #otherwise }; let #this = #value;)
        }
        None => {
            code!(let (__cx, #this) = (__this.cx(), __ocl::Val::<__ocl::types::Object<Self>>::new(__this));)
        }
    };
    let (for_verdicts, for_messages) = (bind(code!(__ocl::Ok(true))), bind(code!()));
    let invariants = (!verdicts.is_empty()).then(|| code! {
        #[inline(always)]
        fn invariants<const TRACE: ::core::primitive::bool>(__this: __ocl::Obj<'_, Self>, __only: __ocl::Option<::core::primitive::usize>) -> __ocl::Res<::core::primitive::bool> {
            #for_verdicts
            let (__tr, mut __invariants) = (__ocl::Tracer::<TRACE>(__cx), __ocl::Invariants::new(__cx, __only));
            #(if __invariants.wants_next() { __invariants.decide(#verdicts); })*
            __invariants.verdict()
        }
    });
    let message = (!messages.is_empty()).then(|| code! {
        fn message<'ocl>(__this: __ocl::Obj<'ocl, Self>, __index: ::core::primitive::usize, __message: &mut __ocl::Message<'ocl>) {
            #for_messages
            match __index { #(#messages)* _ => {} }
        }
    });
    code!(#invariants #message)
}

pub(super) fn has_parts(declaration: &Declaration) -> TokenStream {
    let own = declaration
        .fields
        .iter()
        .filter(|field| !field.options.opaque)
        .map(Field::model)
        .map(|model| code!(#model::HAS_OBJECTS));
    any_of(
        own.chain(
            declaration
                .supertypes
                .iter()
                .map(|Field { ty, .. }| code!(<#ty as __ocl::Class>::HAS_PARTS)),
        ),
    )
}

/// Statements that walk the fields, each of which `reference` gives.
pub(super) fn walks(
    declaration: &Declaration,
    class: &TokenStream,
    reference: impl Fn(&syn::Member) -> TokenStream,
) -> TokenStream {
    let inherited = declaration.supertypes.iter().map(|field| {
        let (ty, steps, value) = (&field.ty, steps(&field.steps), reference(&field.member));
        code!(__walker.within(#steps, false, |__walker| <#ty as __ocl::Class>::parts(#value, __cx, __walker))?;)
    });
    let own = declaration.fields.iter().enumerate().filter(|(_, field)| !field.options.opaque).map(
        |(index, field)| {
            let (model, steps, value) =
                (field.model(), steps(&field.steps), reference(&field.member));
            code!(#model::ocl_walk_field::<#class, _>(#value, #index, #steps, __cx, __walker)?;)
        },
    );
    inherited.chain(own).collect()
}

/// The items of `Class` that walk the fields.
pub(super) fn parts(has_parts: &TokenStream, body: &TokenStream) -> TokenStream {
    code! {
        const HAS_PARTS: ::core::primitive::bool = #has_parts;

        #[inline]
        fn parts<'ocl, __V: __ocl::Visitor<'ocl>>(__data: &'ocl <Self as __ocl::Class>::Data, __cx: __ocl::Cx<'ocl>, __walker: &mut __ocl::Walker<'ocl, __V>) -> __ocl::Flow where Self: 'ocl {
            #body
        }
    }
}
