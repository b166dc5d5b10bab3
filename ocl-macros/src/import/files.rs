//! The files of an imported model, and places in them.

use std::{
    env,
    fmt::{self, Display},
    fs,
    path::{self, Path, PathBuf},
    rc::Rc,
};

use proc_macro2::{Span, TokenStream};

use crate::{
    clause::Quoted,
    code::code,
    syntax::{Dialect, Source, ast::Location, file::decode, parse_expression},
};

/// Paths are relative to the crate's `Cargo.toml`, which is how errors show them.
pub struct Files {
    root: PathBuf,
    pub span: Span,
    /// Absolute.
    pub read: Vec<PathBuf>,
}

impl Files {
    pub fn new(span: Span) -> Self {
        let root = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
        Self { root, span, read: Vec::new() }
    }

    pub fn start_of(&self, file: &str) -> Place {
        Place { file: file.into(), line: 1, span: self.span }
    }

    /// What two names of one file have in common, if it exists.
    pub fn identity(&self, name: &Path) -> Option<PathBuf> {
        self.root.join(name).canonicalize().ok().filter(|it| it.is_file())
    }

    /// The text of a file, which is then a part of the model. `blame` is where it is named.
    pub fn text(&mut self, name: &Path, blame: Option<&Place>) -> syn::Result<String> {
        let joined = self.root.join(name);
        let path = path::absolute(&joined).unwrap_or(joined);
        let fail = |cause: &dyn Display| {
            let message = format!("`{}` cannot be read: {cause}", name.display());
            blame.map_or_else(
                || syn::Error::new(self.span, format!("OCL model error: {message}")),
                |place| place.error(&message),
            )
        };
        let bytes =
            fs::read(&path).map_err(|error| fail(&format!("{error}, at `{}`", path.display())))?;
        let text = decode(&bytes).map_err(|cause| fail(&cause));
        self.read.push(path);
        text
    }

    /// The files beside `name` that have the same extension, with their texts.
    pub fn siblings(&self, name: &Path) -> Vec<(PathBuf, String)> {
        let entries =
            self.root.join(name).parent().map(fs::read_dir).into_iter().flatten().flatten();
        let paths =
            entries.flatten().map(|it| it.path()).filter(|it| it.extension() == name.extension());
        let read = |path: PathBuf| {
            Some((name.with_file_name(path.file_name()?), decode(&fs::read(&path).ok()?).ok()?))
        };
        let mut all: Vec<_> = paths.filter_map(read).collect();
        all.sort();
        all
    }
}

/// A line of a file.
#[derive(Clone)]
pub struct Place {
    pub file: Rc<str>,
    pub line: u32,
    pub span: Span,
}

impl Place {
    pub fn of(source: &Source, at: &Location) -> Self {
        let (file, line) = source.file_and_line(at).unwrap_or_default();
        Self { file: file.into(), line, span: at.span }
    }

    pub fn error(&self, message: impl Display) -> syn::Error {
        syn::Error::new(self.span, format!("OCL model error: {message}\n{self}"))
    }

    /// Parses OCL that stands on this line, or that the line implies.
    pub fn ocl(&self, text: &str, dialect: Dialect) -> syn::Result<Quoted> {
        let source = Source::on_line(self.file.to_string(), self.line, text, self.span)?;
        let expr = parse_expression(&source, dialect)?;
        Ok((source, expr))
    }

    /// The file and line, as two arguments.
    pub fn tokens(&self) -> TokenStream {
        let (file, line) = (&*self.file, self.line);
        code!(#file, #line)
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
