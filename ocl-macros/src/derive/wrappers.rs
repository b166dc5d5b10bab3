//! Types that stand for something else: newtypes, enums of subclasses, scalars and collections.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote_spanned};
use syn::{parse_quote, spanned::Spanned};

use super::{
    Derive,
    class::Kind,
    enums::Variant,
    input::{Declaration, Field, inner_attributes},
    options::Shape,
    serde::steps,
};
use crate::code::{code, generated};

impl Derive {
    /// A type whose `Scalar` or `Collection` impl says what it is.
    pub(super) fn delegated(&mut self, declaration: &Declaration, data: &syn::Data) -> TokenStream {
        declaration.refuse_class_options("a scalar or collection", false, &mut self.errors);
        let is_ours =
            |path: &&syn::Path| ["ocl", "invariant", "def"].iter().any(|it| path.is_ident(it));
        for ignored in inner_attributes(data).map(syn::Attribute::path).filter(is_ours) {
            let text = "this has no effect, as OCL reads no field of a `scalar` or `collection`; \
                        put it on the field that holds this type";
            self.errors.warn(ignored.span(), text);
        }
        let (ty, is_scalar) =
            (self.ty.clone(), matches!(declaration.options.shape, Some((Shape::Scalar, _))));
        self.generics = super::bounds::bounded(&self.generics, [].iter());
        if self.is_generic() {
            let bound = if is_scalar {
                parse_quote!(#ty: __ocl::Scalar)
            } else {
                parse_quote!(#ty: __ocl::Collection<Item: __ocl::OclModel>)
            };
            self.generics.make_where_clause().predicates.push(bound);
        }
        if !is_scalar {
            return self.model_impl(&code!(
                __ocl::Each<<<Self as __ocl::Collection>::Item as __ocl::OclModel>::Reader>
            ));
        }
        let ops = quote_spanned!(generated(declaration.ident.span())=> __ocl::scalar_ops::<Self, _>(__ocl::Probe::<Self>::NEW.ocl_orders()));
        let describes = self.implement_plainly(
            &code!(__ocl::Describes<0> for #ty),
            &code!(#[inline] fn ops() -> &'static __ocl::Ops { #ops }),
        );
        let model = self.model_impl(&code!(__ocl::Opaque<Self, 0>));
        code!(#describes #model)
    }

    /// `#[ocl(transparent)]`. It is a class as well if it has invariants to carry.
    pub(super) fn newtype(&mut self, declaration: &Declaration) -> TokenStream {
        declaration.refuse_class_options("a transparent type", true, &mut self.errors);
        let ([field], []) = (declaration.fields.as_slice(), declaration.supertypes.as_slice())
        else {
            self.errors.at(&declaration.ident, "OCL model error: `transparent` needs exactly one field; mark any other `#[ocl(skip)]`");
            return self.structure(declaration);
        };
        let of_classes = field.options.given.iter().filter(|word| {
            ["id", "refs", "state", "constant", "composite"].iter().any(|it| *word == it)
        });
        for word in of_classes {
            self.errors.at(
                word,
                format!("OCL model error: `{word}` goes on the field that holds this type"),
            );
        }
        self.environment.wrapped = Some(field.name.clone());
        let (Field { member, ty, .. }, own) = (field, self.ty.clone());
        let (reader, steps) = (field.reader(&own, 0), steps(&field.steps));
        let wrap = if declaration.arity == 1 {
            code!(__ocl::Some(Self { #member: __inner }))
        } else {
            code!(__ocl::None)
        };
        let newtype = self.implement_unsafely(
            &code!(__ocl::Newtype for #own),
            &code! {
                type Inner = #ty;
                type Reader = #reader;
                const STEPS: &'static [__ocl::Step] = #steps;
                #[inline(always)] fn inner(&self) -> &#ty { &self.#member }
                #[inline] fn wrap(__inner: #ty) -> __ocl::Option<Self> { #wrap }
            },
        );
        let is_checked = !declaration.invariants.is_empty()
            || field.is_set()
            || field.options.multiplicity.is_some()
            || declaration.options.root.is_some();
        let kind = Kind { transparent: Some(code!(__ocl::Unwrapped)), ..Kind::default() };
        let (class, reader) = match is_checked {
            true => {
                (self.class(declaration, &kind), code!(__ocl::WithInvariants<__ocl::Unwrapped>))
            }
            false => (self.accessors(declaration, &own, &kind), code!(__ocl::Unwrapped)),
        };
        let (is_text, model) = (
            field.own(0).is_string && !field.ty.to_token_stream().to_string().contains("Option"),
            self.model_impl(&reader),
        );
        let model = is_text
            .then(|| self.implement_plainly(&code!(__ocl::NeverNull for #own), &code!()))
            .into_iter()
            .chain([model])
            .collect::<TokenStream>();
        code!(#class #newtype #model)
    }

    /// `#[ocl(subclasses_of = Base)]`: a `Base` whose whole is the object in the variant.
    pub(super) fn subclasses(
        &mut self,
        declaration: &Declaration,
        base: &syn::Type,
        variants: &[Variant],
    ) -> TokenStream {
        declaration.refuse_class_options("an enum with `subclasses_of`", false, &mut self.errors);
        let (mut arms, mut fields) = (Vec::new(), Vec::new());
        for Variant { declaration: variant, path, .. } in variants {
            variant.refuse_class_options(
                "a variant of an enum with `subclasses_of`",
                false,
                &mut self.errors,
            );
            match variant.fields.as_slice() {
                [field @ Field { member, ty, .. }] if field.options.given.is_empty() => {
                    let (span, reader, steps) = (generated(ty.span()), field.reader(&self.ty, 0), steps(&field.steps));
                    arms.push(quote_spanned!(span=> #path { #member: ref __held, .. } => __ocl::Held::new::<#reader, _, _>(__held, #steps),));
                    fields.push(quote_spanned!(span=> __ocl::Alternative<#reader, #ty>));
                }
                _ => self.errors.at(&variant.ident, "OCL model error: under `subclasses_of` a variant holds one object, in a field without options"),
            }
        }
        let others = (arms.len() < variants.len()).then(|| code!(_ => ::core::unreachable!(),));
        let (ty, fields) = (&self.ty, in_pairs(&fields));
        let subclassed = self.implement_unsafely(&code!(__ocl::Subclassed for #ty), &code! {
            type Base = __ocl::ModelType<#base>;
            type Fields = #fields;
            #[inline] fn held(&self) -> __ocl::Held<'_, __ocl::ModelType<#base>> { match *self { #(#arms)* #others } }
        });
        let listing = (!declaration.options.secondary).then(|| {
            let list = code!(<<#ty as __ocl::Subclassed>::Fields as __ocl::Alternatives>::Classes<__ocl::End>);
            self.implement_plainly(&code!(__ocl::Subclasses<#ty> for #base), &code!(type List = #list;))
        });
        let model = self.model_impl(&code!(__ocl::Variants));
        code!(#subclassed #listing #model)
    }
}

/// The types as a balanced tree.
fn in_pairs(types: &[TokenStream]) -> TokenStream {
    if types.len() < 2 {
        return types.first().cloned().unwrap_or_else(|| code!(()));
    }
    let (first, second) = types.split_at(types.len() / 2);
    let (first, second) = (in_pairs(first), in_pairs(second));
    code!((#first, #second))
}
