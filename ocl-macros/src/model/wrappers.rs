//! Types that stand for something else: newtypes, enums of subclasses, scalars and collections.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::{parse_quote, spanned::Spanned};

use super::{
    Derive, any_of,
    class::{self, Kind},
    enums::Variant,
    input::{Declaration, Field},
    options::Shape,
    serde::steps,
};
use crate::emit::{code, generated};

impl Derive {
    /// A type whose `Scalar` or `Collection` impl says what it is.
    pub(super) fn delegated(&mut self, declaration: &Declaration) -> TokenStream {
        declaration.refuse_class_options("a scalar or collection", false, &mut self.errors);
        let ty = &self.ty;
        let (bound, items) = match declaration.options.shape {
            Some((Shape::Scalar, _)) => {
                (parse_quote!(#ty: __ocl::Scalar), code!(__ocl::scalar_items!();))
            }
            _ => (
                parse_quote!(#ty: __ocl::Collection<Item: __ocl::OclModel>),
                code!(__ocl::collection_items!(<Self as __ocl::Collection>::Item);),
            ),
        };
        self.generics = super::bounds::bounded(&self.generics, [].iter());
        if self.is_generic() {
            self.generics.make_where_clause().predicates.push(bound);
        }
        self.model_impl(&items)
    }

    /// `#[ocl(transparent)]`. It is a class as well if it has invariants to carry.
    pub(super) fn newtype(&mut self, declaration: &Declaration) -> TokenStream {
        declaration.refuse_class_options("a transparent type", true, &mut self.errors);
        let ([field], []) = (declaration.fields.as_slice(), declaration.supertypes.as_slice())
        else {
            self.errors.at(&declaration.ident, "OCL model error: `transparent` needs exactly one field; mark any other `#[ocl(skip)]`");
            return self.structure(declaration);
        };
        let of_classes = field
            .options
            .given
            .iter()
            .filter(|word| ["id", "refs", "state", "constant"].iter().any(|it| *word == it));
        for word in of_classes {
            self.errors.at(
                word,
                format!("OCL model error: `{word}` goes on the field that holds this type"),
            );
        }
        self.environment.wrapped = Some(field.name.clone());
        let (Field { member, ty, .. }, reader) = (field, field.reader(&code!(Self), 0));
        let read = quote_spanned!(generated(ty.span())=> <#reader as __ocl::Reader<#ty>>);
        let kind = Kind {
            transparent: Some(code!(#read::read(&__data.#member, __cx))),
            ..Kind::default()
        };
        let class = self.class(declaration, &kind);
        let checked = !declaration.invariants.is_empty()
            || field.is_set()
            || field.options.multiplicity.is_some()
            || declaration.options.root.is_some();
        let walk = match checked {
            true => class::object_items(declaration),
            false => code! {
                const HAS_OBJECTS: ::core::primitive::bool = <Self as __ocl::Class>::HAS_PARTS;

                #[inline(always)]
                fn ocl_walk<'ocl, __V: __ocl::Visitor<'ocl>>(&'ocl self, __cx: __ocl::Cx<'ocl>, __walker: &mut __ocl::Walker<'ocl, __V>) -> __ocl::Flow {
                    <Self as __ocl::Class>::parts(self, __cx, __walker)
                }
            },
        };
        let key = (declaration.arity == 1 && !field.options.opaque).then(|| code! {
            #[inline]
            fn ocl_key(__value: &__ocl::Any<'_>) -> __ocl::Option<__ocl::Option<Self>> {
                __ocl::Some(<#ty as __ocl::OclModel>::ocl_key(__value)?.map(|__inner| Self { #member: __inner }))
            }
        });
        let model = self.model_impl(&code! {
            type Type = #read::Type;
            type Out<'ocl> = #read::Out<'ocl> where Self: 'ocl;
            type Shared = #read::Shared;
            const FALLIBLE: ::core::primitive::bool = #read::FALLIBLE;
            const OPTIONAL: ::core::primitive::bool = #read::OPTIONAL;
            #walk #key

            #[inline(always)]
            fn ocl_read<'ocl>(&'ocl self, __cx: __ocl::Cx<'ocl>) -> <Self as __ocl::OclModel>::Out<'ocl> {
                #read::read(&self.#member, __cx)
            }
        });
        let own = &self.ty;
        let wraps = (declaration.arity == 1).then(|| {
            let wrap = code!(#[inline] fn wrap(__inner: #ty) -> Self { Self { #member: __inner } });
            self.implement_plainly(&code!(__ocl::Wraps<#ty> for #own), &wrap)
        });
        code!(#class #model #wraps)
    }

    /// `#[ocl(subclasses_of = Base)]`: a `Base` whose whole is the object in the variant.
    pub(super) fn subclasses(
        &mut self,
        declaration: &Declaration,
        base: &syn::Type,
        variants: &[Variant],
    ) -> TokenStream {
        declaration.refuse_class_options("an enum with `subclasses_of`", false, &mut self.errors);
        let mut held = Vec::new();
        for Variant { declaration: variant, path, .. } in variants {
            variant.refuse_class_options(
                "a variant of an enum with `subclasses_of`",
                false,
                &mut self.errors,
            );
            match variant.fields.as_slice() {
                [field @ Field { member, .. }] if field.options.given.is_empty() => held.push((code!(#path { #member: ref __held, .. }), field)),
                _ => self.errors.at(&variant.ident, "OCL model error: under `subclasses_of` a variant holds one object, in a field without options"),
            }
        }
        let others = (held.len() < variants.len()).then(|| code!(_ => ::core::unreachable!(),));
        let each = |arm: &dyn Fn(&Field) -> TokenStream| {
            let (patterns, arms) =
                (held.iter().map(|(pattern, _)| pattern), held.iter().map(|(_, field)| arm(field)));
            code!(match *self { #(#patterns => #arms,)* #others })
        };
        let read = each(
            &|Field { ty, .. }| quote_spanned!(generated(ty.span())=> __ocl::conform(__ocl::OclModel::ocl_read(__held, __cx))),
        );
        let own = each(&|_| code!(__ocl::OclModel::ocl_own(__held, __cx)));
        let walk = each(&|field| {
            let steps = steps(&field.steps);
            code!(__walker.within(#steps, false, |__walker| __ocl::OclModel::ocl_walk(__held, __cx, __walker)))
        });
        let models: Vec<_> = held.iter().map(|(_, Field { ty, .. })| quote_spanned!(generated(ty.span())=> <#ty as __ocl::OclModel>)).collect();
        let any =
            |constant: TokenStream| any_of(models.iter().map(|model| code!(#model::#constant)));
        let (fallible, optional, constants) =
            (any(code!(FALLIBLE)), any(code!(OPTIONAL)), any(code!(HAS_CONSTANTS)));
        let shared = models.iter().fold(
            code!(__ocl::Yes),
            |rest, model| code!(<#model::Shared as __ocl::Flag>::And<#rest>),
        );
        let model = self.model_impl(&code! {
            type Type = <#base as __ocl::OclModel>::Type;
            type Out<'ocl> = __ocl::Val<'ocl, <Self as __ocl::OclModel>::Type> where Self: 'ocl;
            type Shared = #shared;
            const HAS_OBJECTS: ::core::primitive::bool = true;
            const FALLIBLE: ::core::primitive::bool = #fallible;
            const OPTIONAL: ::core::primitive::bool = #optional;
            const HAS_CONSTANTS: ::core::primitive::bool = #constants;

            #[inline(always)]
            fn ocl_read<'ocl>(&'ocl self, __cx: __ocl::Cx<'ocl>) -> <Self as __ocl::OclModel>::Out<'ocl> { #read }

            #[inline]
            fn ocl_own<'ocl>(&'ocl self, __cx: __ocl::Cx<'ocl>) -> __ocl::Option<__ocl::Instance<'ocl>> { #own }

            #[inline]
            fn ocl_walk<'ocl, __V: __ocl::Visitor<'ocl>>(&'ocl self, __cx: __ocl::Cx<'ocl>, __walker: &mut __ocl::Walker<'ocl, __V>) -> __ocl::Flow { #walk }
        });
        let listed = held.iter().rfold(code!(__Tail), |rest, (_, Field { ty, .. })| {
            quote_spanned!(generated(ty.span())=> <#ty as __ocl::HoldsObject>::Classes<#rest>)
        });
        let ty = &self.ty;
        let holds = self.implement_plainly(
            &code!(__ocl::HoldsObject for #ty),
            &code!(type Classes<__Tail: __ocl::List> = #listed;),
        );
        let listing = (!declaration.options.secondary).then(|| {
            self.implement_plainly(
                &code!(__ocl::Subclasses<#ty> for #base),
                &code!(type List = <#ty as __ocl::HoldsObject>::Classes<__ocl::End>;),
            )
        });
        code!(#model #holds #listing)
    }
}
