//! From an imported model to Rust: a type for each of its own, and `Model` for all objects.
//!
//! Each type is written twice: plainly for the user, and with attributes as the derive's input.

mod classes;
mod enumerations;
mod fields;
mod layout;
mod members;
mod schema;
mod state;

use std::{collections::BTreeSet, rc::Rc};

use proc_macro2::{Span, TokenStream};
use quote::quote;

use self::layout::Layout;
use super::uml::{Model, ROOT, Ty};
use crate::{
    code::code,
    lower::{
        Environment, Vocabulary,
        tree::{Name, Type},
    },
    names,
};

struct Generator {
    model: Model,
    layout: Layout,
    vocabulary: Rc<Vocabulary>,
    environment: Environment,
    /// The literal that names the file.
    span: Span,
}

pub fn module(mut model: Model) -> TokenStream {
    let (layout, span) = (Layout::of(&mut model), model.classes[ROOT].place.span);
    let statics = members::statics(&model);
    let vocabulary = Rc::new(vocabulary(&mut model));
    let environment =
        Environment { vocabulary: Some(vocabulary.clone()), statics, ..Environment::default() };
    let mut generator = Generator { model, layout, vocabulary, environment, span };
    let runtime = crate::runtime_path::runtime();
    let mut items = code!(use #runtime::__private as __ocl; type __Untyped<T> = __ocl::import::Untyped<Model, T>;);
    items.extend([generator.aliases(), generator.schema(), generator.state()]);
    items.extend((0..generator.model.enumerations.len()).map(|it| generator.enumeration(it)));
    items.extend((0..generator.model.classes.len()).map(|it| generator.class(it)));
    items
}

/// The model's names, with those set apart that differ only in their convention.
fn vocabulary(model: &mut Model) -> Vocabulary {
    let (mut vocabulary, mut keys) = (std::mem::take(&mut model.vocabulary), BTreeSet::new());
    for class in &model.classes {
        for name in class
            .properties
            .iter()
            .map(|it| &it.name)
            .chain(class.operations.iter().map(|it| &it.name))
        {
            if vocabulary.features.insert(name.clone()) && !keys.insert(names::key(name)) {
                vocabulary.kept_apart.insert(name.clone());
            }
        }
    }
    for enumeration in &model.enumerations {
        let mut keys = BTreeSet::new();
        for (name, _) in &enumeration.literals {
            if !keys.insert(names::key(vocabulary.literals.get(name).unwrap_or(name))) {
                vocabulary
                    .literals
                    .insert(name.clone(), format!("{name} apart {:x}", names::hash(name)));
            }
        }
    }
    vocabulary
}

impl Generator {
    /// The names of Ecore's data types, for OCL that uses them.
    fn aliases(&self) -> TokenStream {
        let each = self
            .vocabulary
            .types
            .iter()
            .zip(&self.model.named)
            .filter(|(_, ty)| !matches!(ty, Ty::Class(_) | Ty::Enumeration(_)));
        let each = each.map(|(named, ty)| {
            let (ident, rust) =
                (&named.ident, self.plain(ty).unwrap_or_else(|| code!(__ocl::String)));
            code!(type #ident = #rust;)
        });
        each.collect()
    }

    fn ocl_type(&self, ty: &Ty) -> Type {
        let rust = |ident| Type::Rust(quote!(#ident), self.span);
        match ty {
            Ty::Boolean => Type::Basic("OclBoolean"),
            Ty::Integer => Type::Basic("OclInteger"),
            Ty::Real => Type::Basic("OclReal"),
            Ty::String => Type::Basic("OclString"),
            Ty::Any => Type::Basic("OclAny"),
            Ty::Enumeration(number) => rust(&self.model.enumerations[*number].ident),
            Ty::Class(number) => rust(&self.model.classes[*number].ident),
            Ty::Collection(kind, element) => Type::Collection(*kind, self.ocl_type(element).into()),
            Ty::Tuple(parts) => Type::Tuple(
                parts.iter().map(|(name, ty)| (self.name(name), self.ocl_type(ty))).collect(),
            ),
        }
    }

    fn name(&self, text: &str) -> Name {
        Name { text: text.into(), span: self.span }
    }
}
