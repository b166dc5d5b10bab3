//! `#[ocl(remote = …)]`: a type that describes one of another crate.

use proc_macro2::TokenStream;
use quote::{format_ident, quote_spanned};
use syn::{Data, DeriveInput, spanned::Spanned};

use super::{
    Derive,
    enums::Variant,
    input::{Declaration, Field},
};
use crate::code::{code, generated};

impl Derive {
    /// Reports what a type that only describes cannot have.
    pub(super) fn check_remote(&mut self, declaration: &Declaration, is_variant: bool) {
        let Some(remote) = &self.remote else { return };
        let shape = declaration.options.shape.iter().map(|(_, span)| *span);
        let states = declaration
            .fields
            .iter()
            .filter(|field| field.options.state && field.options.getter.is_some());
        for span in shape.chain(declaration.supertypes.iter().chain(states).map(|field| field.span))
        {
            let advice =
                "this does not go with `remote`; a field that is only compared can be `opaque`";
            self.errors.push(syn::Error::new(span, format!("OCL model error: {advice}")));
        }
        if !is_variant && self.generics.lifetimes().next().is_some() {
            self.errors.at(remote, "OCL model error: `remote` needs a type that borrows nothing");
        }
    }

    /// The impls by which `reader` reads the type that this one describes.
    pub(super) fn describing(&self, reader: &TokenStream) -> TokenStream {
        let (ty, data) = (&self.ty, &self.data);
        let holds = self
            .implement_plainly(&code!(__ocl::Holds<#ty> for #data), &code!(type Reader = #reader;));
        code!(#[diagnostic::do_not_recommend] #holds)
    }

    /// The function `of`, and a use of each field, which the compiler would call dead.
    pub(super) fn remote_functions(&self, input: &DeriveInput) -> Option<TokenStream> {
        self.remote.as_ref()?;
        let rebuilt = |path: TokenStream, fields: &syn::Fields| {
            let locals = (0..fields.len()).map(|at| format_ident!("__field{at}"));
            let members = fields.members();
            let whole = code!(#path { #(#members: #locals),* });
            code!(#whole => #whole,)
        };
        let arms: TokenStream = match &input.data {
            Data::Struct(data) => rebuilt(code!(Self), &data.fields),
            Data::Enum(data) => data
                .variants
                .iter()
                .map(|syn::Variant { ident, fields, .. }| rebuilt(code!(Self::#ident), fields))
                .collect(),
            Data::Union(_) => return None,
        };
        let (ty, visibility) = (&self.ty, &self.visibility);
        Some(self.bare_impl(&[], &code!(#ty), &code!(), &code! {
            /// A value of the type that this one describes, or a collection, map or pointer that
            /// holds some, ready to be validated or queried.
            #[allow(dead_code)]
            #visibility fn of<__T: __ocl::Holds<Self> + ?::core::marker::Sized>(value: &__T) -> __ocl::Remote<'_, __T, Self> {
                __ocl::remote(value)
            }

            #[allow(dead_code, clippy::needless_match)]
            fn __ocl_used(self) -> Self {
                match self { #arms }
            }
        }))
    }

    /// For an enumeration, which variant of the other enum each literal is.
    pub(super) fn mirror(&self, variants: &[Variant]) -> Option<TokenStream> {
        self.remote.as_ref()?;
        let (ty, data, others) = (&self.ty, &self.data, self.other_variants());
        let (paths, indices) = (variants.iter().map(|it| &it.matched), 0..variants.len());
        let mirrors = self.implement_plainly(
            &code!(__ocl::Mirrors<#data> for #ty),
            &code! {
                #[inline]
                fn index_of(__value: &#data) -> __ocl::Option<__ocl::usize> {
                    match *__value { #(#paths { .. } => __ocl::Some(#indices),)* #others }
                }
            },
        );
        let describing = self.describing(&code!(__ocl::RemoteLiterals<#ty>));
        Some(code!(#mirrors #describing))
    }

    /// The arm for the variants that a `#[non_exhaustive]` description does not list.
    pub(super) fn other_variants(&self) -> Option<TokenStream> {
        (self.remote.is_some() && self.is_open)
            .then(|| code!(#[allow(unreachable_patterns)] _ => __ocl::None,))
    }

    pub(super) fn getter(
        &self,
        field: &Field,
        class: &TokenStream,
        index: usize,
    ) -> Option<TokenStream> {
        let (getter, ty, data) = (field.options.getter.as_ref()?, &field.ty, &self.data);
        let (span, reader) = (generated(getter.span()), field.declared_reader(class, index));
        let call = match getter.get_ident() {
            Some(method) => quote_spanned!(span=> __data.#method()),
            None => quote_spanned!(span=> #getter(__data)),
        };
        let give = match &field.options.with {
            Some(with) => quote_spanned!(span=> ocl_give_with(__sink, __ocl::PhantomData::<#with>)),
            None => quote_spanned!(span=> ocl_give(__sink)),
        };
        Some(self.implement_plainly(&code!(__ocl::Getter<#index, #reader, #ty> for #class), &code! {
            #[inline]
            fn get<'ocl>(__data: &'ocl #data, __sink: &mut __ocl::Sink<'ocl, '_, '_, #reader, #ty>) where Self: 'ocl, #ty: 'ocl {
                __sink.call(|| #call).#give
            }
        }))
    }
}

/// The path of a type, without its generic arguments, as a pattern starts.
pub(super) fn pattern_path(mut path: syn::Path) -> syn::Path {
    path.segments.iter_mut().for_each(|segment| segment.arguments = syn::PathArguments::None);
    path
}
