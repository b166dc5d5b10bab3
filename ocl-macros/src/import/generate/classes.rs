//! The struct for a class or a data type.

use proc_macro2::TokenStream;

use super::{Generator, fields::Field, layout::Base};
use crate::{
    code::code,
    derive::{Imported, expand_imported},
    import::uml::{At, Class, ROOT, Sort},
    lower::Environment,
    names,
};

impl Generator {
    pub(super) fn class(&mut self, number: usize) -> TokenStream {
        let (computed, statics) = self.computed(number);
        let mut rules = std::mem::take(&mut self.model.classes[number].rules);
        // A broken structure is often why a written invariant fails.
        rules.sort_by_key(|it| it.kind == "Invariant");
        let class @ Class { name, ident, .. } = &self.model.classes[number];
        let fields: Vec<_> =
            (0..class.properties.len()).filter_map(|it| self.field(At(number, it))).collect();
        let (plain, marked): (Vec<_>, Vec<_>) =
            self.declarations(number, &fields).into_iter().unzip();
        let (record, methods) = (self.record(number, &fields), self.methods(number));
        let (doc, is_abstract) =
            (self.doc(class, number), class.is_abstract.then(|| code!(, abstract)));
        let is_value = class.is_data().then(|| code!(, value));
        let imported = Imported {
            environment: self.environment_of(number),
            computed,
            rules,
            ancestors: class.lineage[1..]
                .iter()
                .map(|it| &self.model.classes[*it].ident)
                .map(|it| code!(#it))
                .collect(),
            fields: fields.into_iter().map(|it| it.reading).collect(),
            is_auxiliary: number == ROOT,
        };
        let derived = expand_imported(
            code!(#[ocl(rename = #name #is_abstract #is_value)] pub struct #ident { #(#marked,)* }),
            imported,
        );
        code! {
            #[doc = #doc]
            #[derive(::core::clone::Clone, ::core::fmt::Debug, ::core::cmp::PartialEq)]
            pub struct #ident { #(#plain,)* }
            #methods #record #derived #statics
        }
    }

    pub(super) fn environment_of(&self, class: usize) -> Environment {
        Environment {
            package: self.model.classes[class].package.clone(),
            ..self.environment.clone()
        }
    }

    fn doc(&self, class: &Class, number: usize) -> String {
        let noun = match class.sort {
            _ if number == ROOT => return " What every object has: its name.".into(),
            Sort::Data(_) => "data type",
            Sort::Link(_) => "association",
            Sort::Class if class.is_abstract => "abstract class",
            Sort::Class => "class",
        };
        format!(" The {noun} `{}`, from `{}`.", class.name, class.place)
    }

    /// Each field as the user sees it, and as the derive does.
    fn declarations(&self, number: usize, fields: &[Field<'_>]) -> Vec<(TokenStream, TokenStream)> {
        let id = code!(pub ocl_id: __ocl::import::Id);
        let id = (number == ROOT).then(|| {
            (code!(#[doc = " The name by which links refer to it."] #id), code!(#[ocl(id)] #id))
        });
        let bases = self.layout.bases[number].iter().map(|Base { class, field, is_shared }| {
            let Class { name, ident, .. } = &self.model.classes[*class];
            let (ty, remark) = match is_shared {
                true => (
                    code!(__ocl::Option<__ocl::import::Box<#ident>>),
                    ", unless another superclass holds that",
                ),
                false => (code!(#ident), ""),
            };
            let doc = format!(" What it inherits from `{name}`{remark}.");
            (
                code!(#[doc = #doc] pub #field: #ty),
                code!(#[ocl(extends)] #[serde(flatten)] pub #field: #ty),
            )
        });
        let own = fields.iter().map(|Field { ident, ty, doc, options, .. }| {
            (code!(#[doc = #doc] pub #ident: #ty), code!(#[ocl(#options)] pub #ident: #ty))
        });
        id.into_iter().chain(bases).chain(own).collect()
    }

    /// The runtime's `Record`.
    fn record(&self, number: usize, fields: &[Field<'_>]) -> TokenStream {
        let (class, bases) = (&self.model.classes[number], &self.layout.bases[number]);
        let (mut taken, mut put, mut name) = (Vec::new(), Vec::new(), None);
        if number == ROOT {
            taken.push(code!(ocl_id: ::core::mem::take(__row.id())));
            put.push(code!(*__row.id() = __ocl::Clone::clone(&self.ocl_id)));
            name = Some(code!(&self.ocl_id));
        }
        for Base { field, is_shared, .. } in bases {
            let (take, base) = if *is_shared {
                (code!(take_shared), code!(self.#field.as_deref()))
            } else {
                (code!(take_base), code!(__ocl::Some(&self.#field)))
            };
            taken.push(code!(#field: __row.#take()));
            put.push(code!(__row.put_base(#base)));
            name = name.or(Some(code!(#base.map_or("", __ocl::import::Record::name))));
        }
        let stored =
            self.layout.fields.range(At(number, 0)..).map(|(at, _)| self.layout.numbers[at]);
        for (Field { ident, .. }, feature) in fields.iter().zip(stored) {
            taken.push(code!(#ident: __row.take(#feature)));
            put.push(code!(__row.put(#feature, &self.#ident)));
        }
        let (ident, name) =
            (&class.ident, name.map(|it| code!(fn name(&self) -> &::core::primitive::str { #it })));
        let conversions = class.is_data().then(|| code! {
            #[doc(hidden)]
            impl __ocl::import::Stored for #ident {
                fn from_datum(__datum: __ocl::import::Datum) -> __ocl::Option<Self> { __ocl::import::data_from(&__SCHEMA, __datum) }
                fn to_datum(&self) -> __ocl::import::Datum { __ocl::import::data_of(&__SCHEMA, self) }
            }
            impl ::core::convert::From<#ident> for __ocl::import::Datum {
                fn from(__value: #ident) -> Self { __ocl::import::Stored::to_datum(&__value) }
            }
        });
        code! {
            #[doc(hidden)]
            impl __ocl::import::Record for #ident {
                const NUMBER: __ocl::usize = #number;
                fn from_row(__row: &mut __ocl::import::Row) -> Self { Self { #(#taken,)* } }
                fn to_row(&self, __row: &mut __ocl::import::Row) { #(#put;)* }
                #name
            }
            #conversions
        }
    }

    /// `new`, and for an object `ocl_id`.
    fn methods(&self, number: usize) -> Option<TokenStream> {
        let class @ Class { ident, .. } = &self.model.classes[number];
        let methods = match &class.sort {
            _ if class.is_abstract || number == ROOT => return None,
            Sort::Data(attributes) => {
                let each = attributes
                    .iter()
                    .filter_map(|it| self.model.property(number, it))
                    .filter_map(|at| {
                        let name = names::identifier(
                            &names::unraw(self.layout.fields.get(&at)?),
                            proc_macro2::Span::mixed_site(),
                        );
                        let (ty, feature) = (self.storage(at).0, self.layout.numbers[&at]);
                        Some((code!(#name: #ty), code!(__row.put(#feature, &#name);)))
                    });
                let (parameters, put): (Vec<_>, Vec<_>) = each.unzip();
                code! {
                    /// The value that the model's constructor gives.
                    pub fn new(#(#parameters),*) -> Self {
                        let __row = &mut __ocl::import::Row::new(&__SCHEMA, #number, ::core::default::Default::default());
                        #(#put)*
                        __ocl::import::Record::from_row(__row)
                    }
                }
            }
            _ => code! {
                /// An object with this name, the model's initial values, and no links.
                pub fn new(name: impl ::core::convert::Into<__ocl::import::Id>) -> Self {
                    __ocl::import::Record::from_row(&mut __ocl::import::Row::new(&__SCHEMA, #number, name.into()))
                }

                /// The name by which links refer to it.
                pub fn ocl_id(&self) -> &::core::primitive::str { __ocl::import::Record::name(self) }
            },
        };
        Some(code!(impl #ident { #methods }))
    }
}
