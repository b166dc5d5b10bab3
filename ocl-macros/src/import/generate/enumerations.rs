//! The enum for an enumeration.

use heck::ToUpperCamelCase;
use proc_macro2::{Span, TokenStream};

use super::Generator;
use crate::{
    code::code,
    derive::{Imported, expand_imported},
    import::uml::Enumeration,
    names,
};

impl Generator {
    pub(super) fn enumeration(&self, number: usize) -> TokenStream {
        let Enumeration { name, ident, literals } = &self.model.enumerations[number];
        let mut variants = Vec::new();
        for (literal, _) in literals {
            let ident = |text: &str| names::identifier(text, Span::call_site());
            variants.push(ident(&names::numbered(&literal.to_upper_camel_case(), |it| {
                !variants.contains(&ident(it))
            })));
        }
        let (spelt, indices): (Vec<_>, Vec<_>) =
            literals.iter().map(|it| &it.0).zip(0_usize..).unzip();
        let marked = code!(#[ocl(rename = #name)] pub enum #ident { #(#[ocl(rename = #spelt)] #[serde(rename = #spelt)] #variants,)* });
        let derived = expand_imported(
            marked,
            Imported { environment: self.environment.clone(), ..Imported::default() },
        );
        let (doc, docs) =
            (format!(" The enumeration `{name}`."), spelt.iter().map(|it| format!(" `{it}`")));
        let default = variants.first().map(|first| code!(impl ::core::default::Default for #ident { fn default() -> Self { Self::#first } }));
        code! {
            #[doc = #doc]
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
            pub enum #ident { #(#[doc = #docs] #variants,)* }
            #default #derived

            #[doc(hidden)]
            impl __ocl::import::Stored for #ident {
                fn from_datum(__datum: __ocl::import::Datum) -> __ocl::Option<Self> {
                    match __datum {
                        #(__ocl::import::Datum::Literal(__ocl::import::Literal { index: #indices, .. }) => __ocl::Some(#ident::#variants),)*
                        _ => __ocl::None,
                    }
                }

                fn to_datum(&self) -> __ocl::import::Datum {
                    match *self { #(#ident::#variants => __ocl::import::Datum::Literal(&__SCHEMA.enumerations[#number].literals[#indices]),)* }
                }
            }

            impl ::core::convert::From<#ident> for __ocl::import::Datum {
                fn from(__value: #ident) -> Self { __ocl::import::Stored::to_datum(&__value) }
            }
        }
    }
}
