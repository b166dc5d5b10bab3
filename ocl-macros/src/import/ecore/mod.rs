//! A model of Eclipse's EMF, with the files that it refers to. Generics are erased.

mod annotations;
mod builtin;
mod documents;
mod features;
mod keys;
mod storage;
mod xml;

use std::{collections::BTreeMap, path::Path};

use self::documents::{Documents, Target};
pub use self::storage::{add_ways_back, store_and_bound};
use super::{
    files::Files,
    uml::{At, Model, ROOT, Sort, Ty},
};

struct Reader<'r> {
    model: &'r mut Model,
    documents: Documents<'r>,
    /// For the element of each classifier that has been met: its type, and whether it has no null.
    types: BTreeMap<usize, (Ty, bool)>,
    /// The elements of the classes, with their numbers.
    classes: Vec<(usize, usize)>,
    /// For the element of each feature: its property, and the element of its opposite.
    features: BTreeMap<usize, (At, Option<usize>)>,
    one_way: OneWay,
}

/// The references without an opposite, each with the name that it gives to the way back.
pub type OneWay = Vec<(At, Option<String>)>;

pub fn read(model: &mut Model, files: &mut Files, path: &Path) -> syn::Result<OneWay> {
    let documents = Documents::read(files, path)?;
    let mut reader = Reader {
        model,
        documents,
        types: BTreeMap::new(),
        classes: Vec::new(),
        features: BTreeMap::new(),
        one_way: Vec::new(),
    };
    // Reading a class may open another file, all of whose classifiers then belong to the model.
    let (mut declared, mut read) = (0, 0);
    loop {
        for element in declared..reader.documents.elements.len() {
            if reader.documents[element].tag == "eClassifiers"
                && !reader.documents.is_builtin(element)
            {
                reader.classifier(element);
            }
        }
        declared = reader.documents.elements.len();
        let Some(&(element, class)) = reader.classes.get(read) else { break };
        reader.class(element, class)?;
        read += 1;
    }
    reader.pair_opposites();
    reader.model.settle_hierarchy()?;
    reader.require_keys()?;
    let one_way = reader.one_way;
    for name in builtin::DATA_TYPES.split_whitespace() {
        model.declare("ecore", name, builtin::data_type(name).map_or(Ty::String, |it| it.0));
    }
    Ok(one_way)
}

impl Reader<'_> {
    fn classifier(&mut self, number: usize) -> (Ty, bool) {
        if let Some(known) = self.types.get(&number) {
            return known.clone();
        }
        let (documents, element) = (&self.documents, &self.documents[number]);
        let (name, package) = (element.name(), &documents[element.parent.unwrap_or(number)]);
        let found = match element.class() {
            "EClass" if name == "EObject" && documents.is_builtin(number) => {
                (Ty::Class(ROOT), false)
            }
            "EClass" => {
                let class =
                    self.model.add_class(package.name(), name, Sort::Class, element.place.clone());
                self.model.classes[class].namespace =
                    package.get("nsURI").unwrap_or_default().into();
                self.model.classes[class].is_abstract =
                    element.flag("abstract", false) || element.flag("interface", false);
                self.classes.push((number, class));
                (Ty::Class(class), false)
            }
            "EEnum" => {
                let literals =
                    documents.children(number, "eLiterals").into_iter().map(|it| &documents[it]);
                let literals: Vec<_> = literals
                    .map(|it| (it.name().into(), it.get("literal").unwrap_or(it.name()).into()))
                    .collect();
                let has_default = !literals.is_empty();
                (self.model.add_enumeration(package.name(), name, literals), has_default)
            }
            _ => {
                let java = element.get("instanceClassName").or(element.get("instanceTypeName"));
                let by_name = || {
                    builtin::data_type(name)
                        .filter(|_| java.is_none_or(|it| !it.contains('.')))
                        .map(|it| (it.0, false))
                };
                let found = java
                    .and_then(builtin::data_type)
                    .or_else(by_name)
                    .unwrap_or((Ty::String, false));
                self.model.declare(package.name(), name, found.0.clone());
                found
            }
        };
        if !matches!(found.0, Ty::Class(_)) {
            self.constraints_of_values(number);
        }
        self.types.insert(number, found.clone());
        found
    }

    /// The types that a feature of an element refers to, itself or through generic types.
    fn types_in(
        &mut self,
        element: usize,
        (plain, generic): (&str, &str),
    ) -> syn::Result<Vec<(Ty, bool)>> {
        let mut targets = self.documents.targets(element, plain)?;
        for ty in self.documents.children(element, generic) {
            targets.extend(self.documents.targets(ty, "eClassifier")?);
            for parameter in self.documents.targets(ty, "eTypeParameter")? {
                let Target::Element(parameter) = parameter else { continue };
                if let Some(&bound) = self.documents.children(parameter, "eBounds").first() {
                    targets.extend(self.documents.targets(bound, "eClassifier")?);
                }
            }
        }
        let each = targets.into_iter().map(|target| match target {
            Target::Element(it) if self.documents[it].tag == "eClassifiers" => {
                Ok(self.classifier(it))
            }
            Target::Element(it) => Err(self.documents[element]
                .place
                .error(format!("`{}` is not a type", self.documents[it].name()))),
            Target::DataType(name) => Ok(builtin::data_type(&name).unwrap_or((Ty::String, false))),
        });
        each.collect()
    }

    fn class(&mut self, element: usize, class: usize) -> syn::Result<()> {
        for (parent, _) in self.types_in(element, ("eSuperTypes", "eGenericSuperTypes"))? {
            let Ty::Class(parent) = parent else {
                return Err(self.documents[element]
                    .place
                    .error(format!("a class cannot extend `{}`", self.model.shown(&parent))));
            };
            self.model.classes[class].supertypes.push(parent);
        }
        for feature in self.documents.children(element, "eStructuralFeatures") {
            self.feature(feature, class)?;
        }
        for operation in self.documents.children(element, "eOperations") {
            self.operation(operation, class)?;
        }
        let known: Vec<_> =
            self.model.classes[class].rules.iter().map(|it| it.name.clone()).collect();
        self.invariants(element, class, &known)?;
        // The invariants that are operations come last.
        self.model.classes[class].rules.rotate_left(known.len());
        Ok(())
    }
}
