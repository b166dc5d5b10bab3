//! The struct `Model`, which holds all objects.

use proc_macro2::TokenStream;

use super::Generator;
use crate::{
    code::code,
    derive::{Imported, Reading, Rule, expand_imported},
    import::uml::{Format, ROOT},
};

impl Generator {
    pub(super) fn state(&mut self) -> TokenStream {
        let (existential, classes) =
            (std::mem::take(&mut self.model.existential), &self.model.classes);
        let rules = existential.into_iter().map(|(class, rule)| {
            let (name, ident) = (classes[class].name.clone(), &classes[class].ident);
            Rule { existential: Some((name, code!(#ident))), ..rule }
        });
        let (numbers, lists): (Vec<usize>, Vec<_>) = self.layout.lists.iter().unzip();
        let types: Vec<_> = numbers.iter().map(|it| &classes[*it].ident).collect();
        let docs = numbers
            .iter()
            .map(|it| format!(" The objects whose own class is `{}`.", classes[*it].name));
        let fields = lists.iter().map(|list| Reading {
            field: (*list).clone(),
            reader: Some((code!(__ocl::import::Listed), None)),
            is_aggregate: false,
            place: classes[ROOT].place.tokens(),
        });
        let imported = Imported {
            environment: self.environment_of(numbers.first().copied().unwrap_or(ROOT)),
            rules: rules.collect(),
            fields: fields.collect(),
            is_auxiliary: true,
            ..Imported::default()
        };
        let derived = expand_imported(
            code!(pub struct Model { #(pub #lists: __ocl::import::Vec<#types>,)* }),
            imported,
        );
        let (root, loader) = (&classes[ROOT].ident, self.loader());
        let enumerations = self.model.enumerations.iter().map(|it| &it.ident);
        let data_types: Vec<_> =
            classes.iter().filter(|it| it.is_data()).map(|it| &it.ident).collect();
        let has_data_types = !data_types.is_empty();
        code! {
            /// A state of the model: all its objects, by their own classes.
            #[derive(::core::clone::Clone, ::core::fmt::Debug, ::core::default::Default, ::core::cmp::PartialEq)]
            pub struct Model { #(#[doc = #docs] pub #lists: __ocl::import::Vec<#types>,)* }
            impl Model { #loader }
            #derived

            #[doc(hidden)]
            impl __ocl::import::State for Model {
                const SCHEMA: &'static __ocl::import::Schema = &__SCHEMA;
                const OBJECT: &'static __ocl::meta::Class = <#root as __ocl::Class>::CLASS;
                const ENUMERATIONS: &'static [&'static __ocl::meta::Enumeration] = &[#(<#enumerations as __ocl::Enum>::ENUMERATION),*];
                const DATA_TYPES: &'static [__ocl::import::DataType] = &[#(__ocl::import::DataType::of::<#data_types>()),*];
                const HAS_DATA_TYPES: __ocl::bool = #has_data_types;

                fn add(&mut self, __row: &mut __ocl::import::Row) {
                    match __row.class() {
                        #(#numbers => self.#lists.push(__ocl::import::Record::from_row(__row)),)*
                        _ => {}
                    }
                }
            }
            __ocl::import::serde_for_state!(Model { #(#lists)* });
        }
    }

    fn loader(&self) -> TokenStream {
        let (name, doc) = match self.model.format {
            Format::Use => (code!(from_soil), " Reads the state that a script for USE builds."),
            Format::Ecore => (code!(from_xmi), " Reads a state from EMF's XMI."),
        };
        code! {
            #[doc = #doc]
            ///
            /// # Errors
            ///
            /// The first thing that cannot be read, with its line.
            pub fn #name(bytes: impl ::core::convert::AsRef<[::core::primitive::u8]>) -> __ocl::Result<Self, __ocl::import::LoadError> {
                __ocl::import::#name(bytes.as_ref())
            }
        }
    }
}
