//! Complete OCL: finding rule files and following their imports.

pub mod ast;
mod clause;
mod decode;
mod document;

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{self, Path, PathBuf};
use std::{env, fs, io};

use proc_macro2::Span;

use self::ast::RuleFile;
pub use self::decode::decode;
use self::document::{Document, Import};
use super::ast::Location;
use super::parse::Parser;
use super::{Dialect, Source};

/// Reads the file that `path` names relative to the crate's `Cargo.toml`, and each `.ocl` file that
/// it imports, directly or not. The named file comes first, and no file comes twice.
pub fn read_rules(path: &syn::LitStr, dialect: Dialect) -> syn::Result<Vec<RuleFile>> {
    let root = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let mut loader = Loader { root, span: path.span(), dialect, seen: HashSet::new() };
    let first =
        loader.load(path.value().into(), |message| syn::Error::new(path.span(), message))?;

    let mut loaded = Vec::from_iter(first);
    let mut next = 0;
    while let Some(importer) = loaded.get(next) {
        let imported = loader.load_imports(importer)?;
        loaded.extend(imported);
        next += 1;
    }
    Ok(loaded.into_iter().map(|loaded| loaded.file).collect())
}

/// Decodes and parses the contents of the file that errors call `name`, without following imports.
pub fn parse_rules(
    name: &str,
    bytes: &[u8],
    span: Span,
    dialect: Dialect,
) -> syn::Result<(Source, Document)> {
    let text = decode(bytes).map_err(|cause| syn::Error::new(span, unreadable(name, cause)))?;
    let source = Source::from_file(name.to_owned(), without_model_header(text), span)?;
    let document = Parser::run(&source, dialect, "`context`", Parser::document)?;
    Ok((source, document))
}

impl Source {
    /// A source for `text`, whose errors name the line of this file on which `at` starts.
    pub fn restated(&self, at: &Location, text: &str) -> syn::Result<Self> {
        let (name, line) = self.file_and_line(at).unwrap_or(("", 1));
        Self::on_line(name.into(), line, text, at.span)
    }
}

struct Loader {
    root: PathBuf,
    span: Span,
    dialect: Dialect,
    /// Canonical paths, so that two routes to a file count as one.
    seen: HashSet<PathBuf>,
}

struct Loaded {
    file: RuleFile,
    /// The path as the user would write it: relative to the root, unless it was given as absolute.
    name: PathBuf,
    imports: Vec<Import>,
}

impl Loader {
    /// Reads a file unless it has been read. `blame` places an error where the file is named.
    fn load(
        &mut self,
        name: PathBuf,
        blame: impl Fn(String) -> syn::Error,
    ) -> syn::Result<Option<Loaded>> {
        let joined = self.root.join(&name);
        let path = path::absolute(&joined).unwrap_or(joined);
        let failed = |error: io::Error| {
            blame(unreadable(name.display(), format!("{error}, at `{}`", path.display())))
        };
        if !self.seen.insert(path.canonicalize().map_err(failed)?) {
            return Ok(None);
        }
        let bytes = fs::read(&path).map_err(failed)?;
        let (source, Document { imports, clauses }) =
            parse_rules(&name.to_string_lossy(), &bytes, self.span, self.dialect)?;
        let (imports, others): (Vec<_>, Vec<_>) =
            imports.into_iter().partition(|it| has_extension(&it.path, &["ocl"]));
        let unread = others.into_iter().map(|it| it.path).filter(|it| !is_model(it)).collect();
        Ok(Some(Loaded { file: RuleFile { path, source, clauses, unread }, name, imports }))
    }

    fn load_imports(&mut self, importer: &Loaded) -> syn::Result<Vec<Loaded>> {
        let folder = importer.name.parent().unwrap_or(Path::new(""));
        let mut loaded = Vec::new();
        for Import { path, at } in &importer.imports {
            let blame = |message| importer.file.source.error(at, message);
            if is_uri(path) {
                return Err(blame(unreadable(
                    path,
                    "it is a URI; write a path relative to this file",
                )));
            }
            loaded.extend(self.load(folder.join(path), blame)?);
        }
        Ok(loaded)
    }
}

/// Empties the `MainModel : uri` line with which TOPCASED starts a file. It is a model import, but
/// its unquoted URI cannot be lexed.
fn without_model_header(mut text: String) -> String {
    let start = text.len() - text.trim_start().len();
    let line = text[start..].lines().next().unwrap_or_default();
    if line.split_once(':').is_some_and(|(key, _)| key.trim_end() == "MainModel") {
        text.replace_range(start..start + line.len(), "");
    }
    text
}

fn has_extension(path: &str, any_of: &[&str]) -> bool {
    path.rsplit_once('.').is_some_and(|(_, it)| any_of.contains(&it.to_ascii_lowercase().as_str()))
}

fn is_model(path: &str) -> bool {
    let known = [
        "ecore",
        "emof",
        "genmodel",
        "oclinecore",
        "oclstdlib",
        "uml",
        "use",
        "xcore",
        "xmi",
        "xsd",
    ];
    path.contains(':') || has_extension(path, &known)
}

/// Whether `path` starts like `platform:/` or `http://`, and not with a drive letter.
fn is_uri(path: &str) -> bool {
    path.find(":/").is_some_and(|scheme_length| scheme_length > 1)
}

fn unreadable(name: impl Display, cause: impl Display) -> String {
    format!("OCL rule file `{name}` cannot be read: {cause}")
}
