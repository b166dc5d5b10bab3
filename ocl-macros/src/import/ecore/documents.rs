//! The `.ecore` files of a model, and the references among their elements.

use std::{
    ops::Index,
    path::{Path, PathBuf},
};

use super::{
    builtin,
    xml::{self, Element},
};
use crate::import::files::{Files, Place};

pub struct Documents<'f> {
    files: &'f mut Files,
    pub elements: Vec<Element>,
    /// The first is the one that the macro names.
    all: Vec<Document>,
}

struct Document {
    name: PathBuf,
    /// Absent for Ecore's own model.
    identity: Option<PathBuf>,
    /// Its outermost element. The others follow it.
    top: usize,
}

/// What a reference leads to.
pub enum Target {
    Element(usize),
    /// A data type of Ecore, XML Schema or UML, which needs no file.
    DataType(String),
}

impl Index<usize> for Documents<'_> {
    type Output = Element;

    fn index(&self, element: usize) -> &Element {
        &self.elements[element]
    }
}

impl<'f> Documents<'f> {
    pub fn read(files: &'f mut Files, name: &Path) -> syn::Result<Self> {
        let mut documents = Self { files, elements: Vec::new(), all: Vec::new() };
        let top = documents.load(name, None)?;
        if !documents.roots(top).iter().any(|it| documents[*it].class() == "EPackage") {
            return Err(documents[top]
                .place
                .error(format!("expected an `EPackage`, found `{}`", documents[top].tag)));
        }
        Ok(documents)
    }

    fn load(&mut self, name: &Path, blame: Option<&Place>) -> syn::Result<usize> {
        let identity = self.files.identity(name);
        if let Some(known) =
            self.all.iter().find(|it| identity.is_some() && it.identity == identity)
        {
            return Ok(known.top);
        }
        let text = self.files.text(name, blame)?;
        self.add(Document { name: name.into(), identity, top: self.elements.len() }, &text)
    }

    fn add(&mut self, document: Document, text: &str) -> syn::Result<usize> {
        let top = document.top;
        xml::parse(
            text,
            &self.files.start_of(&document.name.to_string_lossy()),
            &mut self.elements,
        )?;
        self.all.push(document);
        Ok(top)
    }

    fn document(&self, element: usize) -> &Document {
        &self.all[self.all.partition_point(|it| it.top <= element) - 1]
    }

    pub fn is_builtin(&self, element: usize) -> bool {
        self.document(element).identity.is_none()
    }

    fn roots(&self, top: usize) -> Vec<usize> {
        if self[top].tag == "XMI" { self[top].children.clone() } else { vec![top] }
    }

    pub fn children(&self, element: usize, tag: &str) -> Vec<usize> {
        self[element].children.iter().copied().filter(|it| self[*it].tag == tag).collect()
    }

    /// What a feature of an element refers to, as an attribute or in children with `href`.
    pub fn targets(&mut self, element: usize, feature: &str) -> syn::Result<Vec<Target>> {
        // A word such as `ecore:EClass` only tells the class of the next.
        let is_reference = |word: &&str| word.contains(['#', '/']) || !word.contains(':');
        let listed =
            self[element].get(feature).unwrap_or_default().split_whitespace().filter(is_reference);
        let children = self.children(element, feature);
        let nested =
            children.iter().filter_map(|it| self[*it].get("href").or(self[*it].get(":idref")));
        let references: Vec<String> =
            listed.chain(nested).map(|it| it.replace("%20", " ")).collect();
        references.iter().map(|it| self.resolve(element, it)).collect()
    }

    fn resolve(&mut self, from: usize, reference: &str) -> syn::Result<Target> {
        let (uri, fragment) = reference.split_once('#').unwrap_or(("", reference));
        let (last, place) =
            (fragment.rsplit('/').next().unwrap_or(fragment), self[from].place.clone());
        let top =
            if uri.is_empty() { Some(self.document(from).top) } else { self.open(from, uri)? };
        match top.and_then(|top| self.find(top, fragment)) {
            Some(element) => Ok(Target::Element(element)),
            None if top.is_none_or(|top| self.is_builtin(top))
                && builtin::is_data_type(uri, last) =>
            {
                Ok(Target::DataType(last.into()))
            }
            None if top.is_some() => Err(place.error(format!("`{reference}` leads to nothing"))),
            None => Err(place.error(format!(
                "`{uri}` is not here, and nothing is fetched; put its `.ecore` file beside this one"
            ))),
        }
    }

    /// The element that a fragment starts from: that of the file at this path, or of the package
    /// with this `nsURI`. A file beside the one that refers to it is found by either.
    fn open(&mut self, from: usize, uri: &str) -> syn::Result<Option<usize>> {
        let (own, place) = (self.document(from).name.clone(), self[from].place.clone());
        let file_name = uri.rsplit('/').next().unwrap_or(uri);
        let paths = [
            (!uri.contains(':')).then(|| own.with_file_name(uri)),
            file_name.ends_with(".ecore").then(|| own.with_file_name(file_name)),
        ];
        if let Some(path) = paths.into_iter().flatten().find(|it| self.files.identity(it).is_some())
        {
            return self.load(&path, Some(&place)).map(Some);
        }
        if uri == builtin::NAMESPACE || file_name == "Ecore.ecore" {
            let document =
                Document { name: "Ecore".into(), identity: None, top: self.elements.len() };
            let known = self.all.iter().find(|it| it.identity.is_none()).map(|it| it.top);
            return known.map_or_else(|| self.add(document, &builtin::text()), Ok).map(Some);
        }
        let package = |it: &Self| it.elements.iter().position(|it| it.get("nsURI") == Some(uri));
        if package(self).is_none() {
            let declaration = format!("nsURI=\"{uri}\"");
            let sibling =
                self.files.siblings(&own).into_iter().find(|(_, text)| text.contains(&declaration));
            sibling.map(|(name, _)| self.load(&name, Some(&place))).transpose()?;
        }
        Ok(package(self))
    }

    /// Follows `//Class/feature`, `/1/Class`, `//@eClassifiers.2` or an id.
    fn find(&self, top: usize, fragment: &str) -> Option<usize> {
        let Some(path) = fragment.strip_prefix('/') else {
            let own = || {
                (top..self.elements.len())
                    .take_while(|it| self.document(*it).top == self.document(top).top)
            };
            let by_name =
                || own().find(|it| self[*it].tag == "eClassifiers" && self[*it].name() == fragment);
            return own().find(|it| self[*it].get(":id") == Some(fragment)).or_else(by_name);
        };
        let (mut segments, roots) = (path.split('/'), self.roots(top));
        let first = segments.next()?;
        let root = if first.is_empty() {
            roots.first()
        } else {
            first.parse().ok().and_then(|at: usize| roots.get(at))
        };
        segments.try_fold(*root?, |element, segment| {
            let (stem, position) = segment
                .rsplit_once('.')
                .and_then(|(stem, at)| Some((stem, at.parse().ok()?)))
                .unwrap_or((segment, 0));
            let named = |name| {
                self[element].children.iter().copied().filter(move |it| self[*it].name() == name)
            };
            match stem.strip_prefix('@') {
                Some(tag) => self.children(element, tag).get(position).copied(),
                None => named(segment).next().or_else(|| named(stem).nth(position)),
            }
        })
    }
}
