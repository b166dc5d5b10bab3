//! The tables from which the runtime reads a state.

use proc_macro2::TokenStream;
use quote::format_ident;

use super::Generator;
use crate::{
    code::code,
    import::uml::{Association, At, Enumeration, Form, Holding, Initial, Links, ROOT, Sort, Ty},
    names,
};

impl Generator {
    pub(super) fn schema(&self) -> TokenStream {
        let classes = (0..self.model.classes.len()).map(|it| self.class_entry(it));
        let features = self.layout.numbers.keys().map(|it| self.feature_entry(*it));
        let associations = self.model.associations.iter().map(|it| self.association_entry(it));
        let enumerations = self.model.enumerations.iter().map(|it| self.enumeration_entry(it));
        code! {
            static __SCHEMA: __ocl::import::Schema = {
                use __ocl::{import::*, meta::CollectionKind};
                Schema {
                    classes: &[#(#classes),*],
                    features: &[#(#features),*],
                    associations: &[#(#associations),*],
                    enumerations: &[#(#enumerations),*],
                }
            };
        }
    }

    fn numbers(&self, all: impl IntoIterator<Item = At>) -> TokenStream {
        let numbers = all.into_iter().filter_map(|it| self.layout.numbers.get(&it));
        code!(&[#(#numbers),*])
    }

    fn class_entry(&self, number: usize) -> TokenStream {
        let class = &self.model.classes[number];
        let (name, namespace, lineage) = (&class.name, &class.namespace, &class.lineage);
        let list = self.layout.lists.get(&number).map(names::unraw).unwrap_or_default();
        let sort = match &class.sort {
            _ if class.is_abstract && !class.is_data() || number == ROOT => code!(Abstract),
            Sort::Class => code!(Concrete),
            Sort::Link(association) => code!(Link(#association)),
            Sort::Data(attributes) => {
                let taken = self
                    .numbers(attributes.iter().filter_map(|it| self.model.property(number, it)));
                code!(Data(#taken))
            }
        };
        let features =
            self.numbers(self.layout.numbers.keys().copied().filter(|it| lineage.contains(&it.0)));
        code!(Class { name: #name, namespace: #namespace, list: #list, sort: Sort::#sort, lineage: &[#(#lineage),*], features: #features })
    }

    fn feature_entry(&self, at: At) -> TokenStream {
        let (property, number) = (&self.model[at], |at| self.layout.numbers[&at]);
        let (name, ty, required) = (
            &property.stated,
            type_entry(&property.ty),
            property.is_required && property.is_stored(),
        );
        let field = self.layout.fields.get(&at).map_or_else(|| name.clone(), names::unraw);
        let storage = match property.form {
            Form::Attribute { .. } => code!(Attribute),
            Form::End { reverse, .. } => {
                let reverse = reverse
                    .map(number)
                    .map_or_else(|| code!(__ocl::None), |it| code!(__ocl::Some(#it)));
                code!(End(#reverse))
            }
            Form::Opposite(other) if self.model[other].is_stored() => {
                let other = number(other);
                code!(Opposite(#other))
            }
            _ => code!(Derived),
        };
        let initial = match &property.form {
            Form::Attribute { initial: Initial::Ocl(text), .. } => code!(Ocl(#text)),
            Form::Attribute { initial: Initial::Xmi(text), .. } => code!(Xmi(#text)),
            _ => code!(Nothing),
        };
        let role = self.model.own_property(at.0, name).unwrap_or(at);
        let single = self.model[role].ty.kind().is_none();
        let contains = matches!(property.form, Form::End { holding: Holding::Composite, .. });
        let identifies = matches!(property.form, Form::Attribute { identifies: true, .. });
        code!(Feature { name: #name, field: #field, ty: #ty, storage: Storage::#storage, initial: Initial::#initial, required: #required, single: #single, contains: #contains, identifies: #identifies })
    }

    fn association_entry(&self, Association { name, ends, links }: &Association) -> TokenStream {
        let links = match links {
            Links::Stored { end, feature } => {
                let feature = self.layout.numbers[feature];
                code!(Stored { end: #end, feature: #feature })
            }
            Links::Objects { class, named, ends, qualifiers } => {
                let (ends, qualifiers) = (
                    self.numbers(ends.clone()),
                    qualifiers.iter().map(|it| self.numbers(it.clone())),
                );
                code!(Objects { class: #class, named: #named, ends: #ends, qualifiers: &[#(#qualifiers),*] })
            }
            Links::Derived => code!(Derived),
        };
        code!(Association { name: #name, ends: &[#(#ends),*], links: Links::#links })
    }

    fn enumeration_entry(&self, Enumeration { name, literals, .. }: &Enumeration) -> TokenStream {
        let literals = literals.iter().enumerate().map(
            |(index, (name, text))| code!(Literal { name: #name, text: #text, index: #index }),
        );
        code!(Enumeration { name: #name, literals: &[#(#literals),*] })
    }
}

fn type_entry(ty: &Ty) -> TokenStream {
    match ty {
        Ty::Enumeration(number) => code!(Type::Enumeration(#number)),
        Ty::Class(number) => code!(Type::Object(#number)),
        Ty::Collection(kind, element) => {
            let (kind, element) = (format_ident!("{kind:?}"), type_entry(element));
            code!(Type::Collection(CollectionKind::#kind, &#element))
        }
        Ty::Tuple(parts) => {
            let (names, types): (Vec<_>, Vec<_>) =
                parts.iter().map(|(name, ty)| (name, type_entry(ty))).unzip();
            code!(Type::Tuple(&[#((#names, #types)),*]))
        }
        basic => {
            let name = format_ident!("{basic:?}");
            code!(Type::#name)
        }
    }
}
