//! A model of the tool USE, with the files that it imports.

mod binary;
mod derived;
mod ends;
mod links;
mod relations;

use std::path::{Path, PathBuf};

use super::{
    files::{Files, Place},
    uml::{Form, Initial, Model, Operation, Property, Sort},
};
use crate::{
    derive::{Body, Rule},
    syntax::{
        Source,
        ast::{Expr, Name},
        spec::{
            ast::{Class, Spec},
            parse_spec,
        },
    },
};

struct File {
    source: Source,
    spec: Spec,
    name: PathBuf,
    identity: Option<PathBuf>,
    /// The names that other files import from it. It is absent if the model has all of it.
    imported: Option<Vec<String>>,
    /// The numbers of its classes.
    classes: Vec<usize>,
}

pub fn read(model: &mut Model, files: &mut Files, path: &Path) -> syn::Result<()> {
    let mut all = vec![File::read(model, files, path.into(), None)?];
    let mut next = 0;
    while next < all.len() {
        import_into(next, &mut all, model, files)?;
        next += 1;
    }
    all.iter_mut().try_for_each(|file| file.declare(model))?;
    for file in &all {
        for (class, number) in file.spec.classes.iter().zip(&file.classes) {
            let supertypes = class.supertypes.iter().map(|it| file.class(model, it));
            model.classes[*number].supertypes = supertypes.collect::<syn::Result<_>>()?;
        }
    }
    model.settle_hierarchy()?;
    let mut classes: Vec<_> = all
        .iter()
        .flat_map(|file| file.spec.classes.iter().zip(&file.classes).map(move |it| (file, it)))
        .collect();
    classes.sort_by_key(|(_, (_, number))| model.classes[**number].lineage.len());
    classes
        .into_iter()
        .try_for_each(|(file, (class, number))| file.members(model, class, *number))?;
    ends::add(model, &all)?;
    all.iter().try_for_each(|file| file.constraints(model))
}

/// Reads the files that file number `importer` names.
fn import_into(
    importer: usize,
    all: &mut Vec<File>,
    model: &Model,
    files: &mut Files,
) -> syn::Result<()> {
    for import in std::mem::take(&mut all[importer].spec.imports) {
        let path = &import.path.text;
        let name = all[importer].name.with_file_name(if path.ends_with(".use") {
            path.clone()
        } else {
            format!("{path}.use")
        });
        let (identity, place) = (files.identity(&name), all[importer].place(&import.path));
        let known = all.iter().position(|it| identity.is_some() && it.identity == identity);
        if known.is_none() {
            all.push(File {
                imported: Some(Vec::new()),
                ..File::read(model, files, name, Some(&place))?
            });
        }
        let at = known.unwrap_or(all.len() - 1);
        let file = &mut all[at];
        if let Some(unknown) =
            import.names.iter().flatten().find(|it| !file.spec.declares(&it.text))
        {
            return Err(place.error(format!("`{path}` has no `{}`", unknown.text)));
        }
        match (&mut file.imported, import.names) {
            (Some(imported), Some(names)) => imported.extend(names.into_iter().map(|it| it.text)),
            (imported, _) => *imported = None,
        }
    }
    Ok(())
}

impl File {
    fn read(
        model: &Model,
        files: &mut Files,
        name: PathBuf,
        blame: Option<&Place>,
    ) -> syn::Result<Self> {
        let source = Source::from_file(
            name.to_string_lossy().into(),
            files.text(&name, blame)?,
            files.span,
        )?;
        let spec = parse_spec(&source, model.dialect)?;
        Ok(Self {
            source,
            spec,
            identity: files.identity(&name),
            name,
            imported: None,
            classes: Vec::new(),
        })
    }

    fn place(&self, name: &Name) -> Place {
        Place::of(&self.source, &name.at)
    }

    fn class(&self, model: &Model, path: &[Name]) -> syn::Result<usize> {
        model.class(&self.source, path, &self.spec.name)
    }

    fn body(&self, model: &Model, body: &Expr) -> Body {
        Body::Ocl((self.source.clone(), body.clone()).into(), model.dialect, None)
    }

    fn declare(&mut self, model: &mut Model) -> syn::Result<()> {
        let (package, mut classes) = (&self.spec.name, Vec::new());
        let check_new = |model: &Model, name: &Name| match model.is_declared(package, &name.text) {
            true => {
                Err(self.place(name).error(format!("the model already has a type `{}`", name.text)))
            }
            false => Ok(()),
        };
        for (name, literals) in &self.spec.enumerations {
            check_new(model, name)?;
            model.add_enumeration(
                package,
                &name.text,
                literals.iter().map(|it| (it.text.clone(), it.text.clone())).collect(),
            );
        }
        for class in &self.spec.classes {
            check_new(model, &class.name)?;
            let sort = if class.is_data_type { Sort::Data(Vec::new()) } else { Sort::Class };
            let number = model.add_class(package, &class.name.text, sort, self.place(&class.name));
            model.classes[number].is_abstract = class.is_abstract;
            classes.push(number);
        }
        self.classes = classes;
        Ok(())
    }

    /// Adds the attributes and operations of a class, after those of its superclasses.
    fn members(&self, model: &mut Model, class: &Class, number: usize) -> syn::Result<()> {
        let (source, package) = (&self.source, &self.spec.name);
        for attribute in &class.attributes {
            let initial = attribute
                .init
                .as_ref()
                .map_or(Initial::Nothing, |it| Initial::Ocl(source.text(&it.at)));
            let form = match &attribute.derive {
                Some(body) => Form::Derived(self.body(model, body)),
                None => Form::Attribute { initial, identifies: false },
            };
            let ty = model.ty(source, &attribute.ty, package)?;
            model.add_property(
                number,
                Property::new(&attribute.name.text, ty, form, &self.place(&attribute.name)),
            )?;
        }
        for operation in &class.operations {
            let (name, place) = (&operation.name.text, self.place(&operation.name));
            let parameters = model.parameters(source, &operation.parameters, package)?;
            model.reserve(name);
            if class.is_data_type && *name == class.name.text {
                model.classes[number].sort =
                    Sort::Data(parameters.iter().map(|it| it.0.clone()).collect());
                for (name, ty) in parameters {
                    if model.property(number, &name).is_none() {
                        let form = Form::Attribute { initial: Initial::Nothing, identifies: false };
                        model.add_property(number, Property::new(&name, ty, form, &place))?;
                    }
                }
                continue;
            }
            let result =
                operation.result.as_ref().map(|it| model.ty(source, it, package)).transpose()?;
            let body = operation.body.as_ref().map_or(Body::Missing, |it| self.body(model, it));
            if result.is_none() && operation.body.is_some() {
                return Err(place.error(format!(
                    "`{name}` has a value, so it needs a type: `{name}() : Integer = …`"
                )));
            }
            model.add_operation(number, Operation::new(name, parameters, result, body, &place))?;
        }
        Ok(())
    }

    fn constraints(&self, model: &mut Model) -> syn::Result<()> {
        let mut unnamed = 0;
        for invariant in &self.spec.invariants {
            unnamed += usize::from(invariant.name.is_none());
            let name = invariant
                .name
                .as_ref()
                .map_or_else(|| format!("inv{unnamed}"), |it| it.text.clone());
            let (place, body) = (
                Place::of(&self.source, &invariant.at),
                (self.source.clone(), invariant.body.clone()),
            );
            let rule = Rule {
                variables: invariant.variables.clone(),
                ..Rule::new(name, body, place.tokens(), model.dialect)
            };
            model.add_invariant(
                self.class(model, &invariant.class)?,
                rule,
                invariant.is_existential,
                &place,
            );
        }
        for (what, at) in &self.spec.unchecked {
            model.leave_unchecked(what.clone(), &Place::of(&self.source, at));
        }
        Ok(())
    }
}
