//! Enums: an enumeration without data, else an abstract class with a subclass for each variant.

use proc_macro2::{Span, TokenStream};
use quote::format_ident;
use syn::DataEnum;

use super::{
    Derive, bounds,
    class::Kind,
    input::{Declaration, Field, Layout},
    options::Shape,
    serde::Serde,
};
use crate::{
    code::{adopted, code},
    names,
};

pub(super) struct Variant {
    pub declaration: Declaration,
    /// `Enum::Variant`, for patterns.
    pub path: TokenStream,
    /// The same in the enum that holds the data, which may be another crate's.
    pub matched: TokenStream,
    serialized: String,
}

impl Derive {
    pub(super) fn enumerated(
        &mut self,
        declaration: &Declaration,
        data: &DataEnum,
        serde: &Serde,
    ) -> TokenStream {
        let mut variants = Vec::<Variant>::new();
        self.check_remote(declaration, false);
        let remote = self.remote.clone().map(super::remote::pattern_path);
        for variant in &data.variants {
            let (own, ident, owner) =
                (Serde::of(&variant.attrs), &variant.ident, &declaration.ident);
            let serialized = own.variant_name(&names::unraw(ident), serde.get("rename_all"));
            let rename_all = own.get("rename_all").or(serde.get("rename_all_fields"));
            let layout = Layout {
                rename_all,
                transparent: false,
                before: serde.variant_steps(&own, serialized.clone()),
            };
            let mut declared = Declaration::new(ident, &variant.attrs, &mut self.errors)
                .with_fields(&variant.fields, (&self.ty, &self.data), &layout, &mut self.errors);
            declared.options.dialect = declared.options.dialect.or(declaration.options.dialect);
            self.check_remote(&declared, true);
            if let Some(name) =
                self.environment.vocabulary.as_ref().and_then(|it| it.literals.get(&declared.name))
            {
                declared.name = name.clone();
            }
            let misplaced = declared
                .supertypes
                .iter()
                .map(|field| field.span)
                .chain(declared.options.root)
                .chain(declared.options.is_abstract)
                .chain(declared.options.shape.as_ref().map(|(_, span)| *span));
            for span in misplaced {
                self.errors.push(syn::Error::new(span, "OCL model error: a variant cannot have this; for subclasses that are structs, see `subclasses_of`"));
            }
            if variants
                .iter()
                .any(|other| names::key(&other.declaration.name) == names::key(&declared.name))
            {
                self.errors.at(ident, "OCL model error: another variant has this name in OCL; give one `#[ocl(rename = \"…\")]`");
                return TokenStream::new();
            }
            variants.push(Variant {
                declaration: Declaration { supertypes: Vec::new(), ..declared },
                path: adopted(code!(#owner::#ident)),
                matched: adopted(
                    remote.as_ref().map_or_else(|| code!(#owner::#ident), |it| code!(#it::#ident)),
                ),
                serialized,
            });
        }
        self.generics = bounds::bounded(
            &self.generics,
            variants.iter().flat_map(|variant| &variant.declaration.fields),
        );
        match &declaration.options.shape {
            Some((Shape::SubclassesOf(base), _)) => self.subclasses(declaration, base, &variants),
            _ if variants.iter().all(|variant| variant.declaration.arity == 0)
                && !self.is_generic() =>
            {
                self.enumeration(declaration, &variants)
            }
            _ => self.abstract_class(declaration, &variants),
        }
    }

    fn enumeration(&mut self, declaration: &Declaration, variants: &[Variant]) -> TokenStream {
        declaration.refuse_class_options("an enumeration", self.remote.is_none(), &mut self.errors);
        variants.iter().for_each(|variant| {
            variant.declaration.refuse_class_options("a literal", false, &mut self.errors)
        });
        let (name, ty, indices) =
            (&declaration.name, self.ty.clone(), (0..variants.len()).collect::<Vec<_>>());
        let paths: Vec<_> = variants.iter().map(|variant| &variant.path).collect();
        let keys = variants.iter().map(|variant| names::key(&variant.declaration.name));
        let literals = variants.iter().map(|Variant { declaration: it, .. }| {
            it.options.rename.clone().unwrap_or_else(|| names::literal(&it.name))
        });
        let serialized = variants.iter().map(|variant| &variant.serialized);
        let enumeration = self.implement_plainly(&code!(__ocl::Enum for #ty), &code! {
            const ENUMERATION: &'static __ocl::meta::Enumeration =
                &__ocl::enumeration(#name, ::core::module_path!(), &[#(#literals),*], &[#(#keys),*], &[#(#serialized),*]);
            #[inline] fn index(&self) -> __ocl::usize { match *self { #(#paths {} => #indices,)* } }
            #[inline] fn at(__index: __ocl::usize) -> __ocl::Option<Self> {
                match __index { #(#indices => __ocl::Some(#paths {}),)* _ => __ocl::None }
            }
            #[inline] fn lasting(__index: __ocl::usize) -> __ocl::Option<&'static Self> {
                match __index { #(#indices => __ocl::Some(const { &#paths {} }),)* _ => __ocl::None }
            }
        });
        let kind = Kind { transparent: Some(code!(__ocl::Literals)), ..Kind::default() };
        let class = (!declaration.invariants.is_empty()).then(|| self.class(declaration, &kind));
        let model = self.model_impl(&if class.is_some() {
            code!(__ocl::WithInvariants<__ocl::Literals>)
        } else {
            code!(__ocl::Literals)
        });
        let states = self.variant_impls(variants, &vec![code!(()); variants.len()]);
        let mirror = self.mirror(variants);
        code!(#enumeration #class #model #states #mirror)
    }

    fn abstract_class(&mut self, declaration: &Declaration, variants: &[Variant]) -> TokenStream {
        let (ty, arguments, is_value) =
            (self.ty.clone(), self.arguments(), declaration.options.value.is_some());
        let (visibility, mut items, mut markers) =
            (self.visibility.clone(), TokenStream::new(), Vec::new());
        let value_like = |it: &Declaration| is_value || it.arity == 0 || it.options.value.is_some();
        for Variant { declaration: variant, matched: path, .. } in variants {
            let ident =
                format_ident!("{}_{}", declaration.ident, variant.ident, span = Span::mixed_site());
            let (marker, own, predicates) = (
                code!(#ident<#arguments>),
                self.generics.params.iter(),
                &self.generics.where_clause,
            );
            items.extend(code!(#[doc(hidden)] #visibility struct #ident<#(#own),*>(__ocl::PhantomData<fn(&#ty)>) #predicates;));
            let kind = Kind {
                variant: Some((marker.clone(), path.clone())),
                is_value: value_like(variant),
                ..Kind::default()
            };
            items.extend(self.class(variant, &kind));
            markers.push(marker);
        }
        let declarations = || variants.iter().map(|variant| &variant.declaration);
        let kind = Kind {
            variants: markers
                .iter()
                .cloned()
                .zip(variants.iter().map(|variant| variant.matched.clone()))
                .collect(),
            is_value,
            identified: declarations()
                .all(|it| value_like(it) || it.fields.iter().any(|field| field.options.id)),
            constants: declarations().flat_map(|it| &it.fields).any(|field| field.options.constant),
            ..Kind::default()
        };
        let (class, model) = (self.class(declaration, &kind), self.class_impl());
        let states = self.variant_impls(variants, &markers);
        code!(#items #class #model #states)
    }

    /// What lets OCL name each variant: as a literal, as a subclass and as a state.
    fn variant_impls(&self, variants: &[Variant], classes: &[TokenStream]) -> TokenStream {
        let ty = &self.ty;
        let is_in = |body| code!(#[inline] fn is_in<'ocl>(&'ocl self, __opener: __ocl::Opener<'ocl>) -> __ocl::Try<__ocl::bool> { #body });
        let header = code!(__ocl::Machine<__ocl::StatePath<__Key, ()>, ()> for #ty);
        let mut items = self.implement(
            &[code!(__Key)],
            &header,
            &code!(Self: __ocl::HasVariant<__Key>),
            &is_in(code!(__ocl::is_variant::<__Key, Self>(self))),
        );
        for (Variant { declaration, path, .. }, class) in variants.iter().zip(classes) {
            let key = names::key(&declaration.name);
            let test = code!(type Class = #class; #[inline(always)] fn is_variant(&self) -> ::core::primitive::bool { ::core::matches!(self, #path { .. }) });
            items.extend(
                self.implement_plainly(&code!(__ocl::HasVariant<__ocl::Key<#key>> for #ty), &test),
            );
            let marked = declaration.fields.iter().any(|field| field.options.state);
            let regions = declaration.fields.iter().filter(|field| field.options.state || !marked);
            for (slot, Field { member, ty: inner, .. }) in (0_u64..).zip(regions) {
                let rest = code!(__ocl::StatePath<__Key, __Rest>);
                let body = code!(#[allow(unreachable_patterns)] match self {
                    #path { #member: __inner, .. } => __ocl::Machine::<#rest, __Way>::is_in(__inner, __opener),
                    _ => __ocl::Ok(false),
                });
                let header = code!(__ocl::Machine<__ocl::StatePath<__ocl::Key<#key>, #rest>, (__ocl::Key<#slot>, __Way)> for #ty);
                items.extend(self.implement(
                    &[code!(__Key), code!(__Rest), code!(__Way)],
                    &header,
                    &code!(#inner: __ocl::Machine<#rest, __Way>),
                    &is_in(body),
                ));
            }
        }
        items
    }
}
