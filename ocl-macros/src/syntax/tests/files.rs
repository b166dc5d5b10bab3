//! Encodings, paths and imports of rule files.

use std::path::PathBuf;
use std::{env, fs, process};

use proc_macro2::Span;

use super::rules::read;
use crate::syntax::Dialect;
use crate::syntax::file::ast::RuleFile;
use crate::syntax::file::read_rules;

/// Temporary files, removed on drop.
struct Folder(PathBuf);

impl Folder {
    fn new(test: &str, files: &[(&str, &str)]) -> Self {
        let root = env::temp_dir().join(format!("ocl-{test}-{}", process::id()));
        for (name, text) in files {
            let path = root.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Self(root)
    }

    fn read(&self, name: &str) -> syn::Result<Vec<RuleFile>> {
        read_path(self.0.join(name).to_str().unwrap())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

fn read_path(path: &str) -> syn::Result<Vec<RuleFile>> {
    read_rules(&syn::LitStr::new(path, Span::call_site()), Dialect::Ocl24)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_rules() {
    let text = "-- Règles\ncontext Hôtel\n  inv: devise = '€’'\n";
    let marked = format!("\u{FEFF}{text}");
    for bytes in [
        text.into(),
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(' ', "\t").into_bytes(),
        [text.as_bytes(), b"-- \xE8"].concat(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        b"-- R\xE8gles\ncontext H\xF4tel\n  inv: devise = '\x80\x92'\n\x1A".into(),
    ] {
        assert_eq!(read(&bytes).unwrap(), "Hôtel inv: (devise = '€’')", "{bytes:?}");
    }
}

#[test]
fn windows_text_that_resembles_utf8_is_still_windows_text() {
    assert_eq!(read(b"context T inv: '\x84Gru\xDF\x93'").unwrap(), "T inv: '„Gruß“'");
}

#[test]
fn undecodable_bytes_get_their_cause() {
    for (bytes, cause) in [
        (&b"\xEF\xBB\xBF\xE8"[..], "it is marked as UTF-8"),
        (b"\xFF\xFEa\0b", "it looks like UTF-16"),
        (b"\xFF\xFE\x00\xD8", "it looks like UTF-16"),
        (b"\xFF\xFE\0\0a\0\0\0", "it is binary or UTF-32"),
    ] {
        let error = read(bytes).unwrap_err().to_string();
        assert!(error.starts_with(&format!("OCL rule file `a.ocl` cannot be read: {cause}")));
    }
}

#[test]
fn imports_are_relative_and_read_once() {
    let folder = Folder::new(
        "imports",
        &[
            ("a.ocl", "import 'm.ecore' import 'sub/b.ocl' include 'sub/c.ocl' context A inv: a"),
            ("sub/b.ocl", "library _'c.ocl' import '../a.ocl'\ncontext B inv: b"),
            ("sub/c.ocl", "import b : 'b.ocl#/'\n\ncontext C inv: c"),
        ],
    );
    let files = folder.read("a.ocl").unwrap();
    assert_eq!(files.len(), 3);
    for (file, (name, line)) in files.iter().zip([("a.ocl", 1), ("sub/b.ocl", 2), ("sub/c.ocl", 3)])
    {
        assert_eq!(file.path, folder.0.join(name));
        assert_eq!(file.source.file_and_line(&file.clauses[0].at).unwrap().1, line);
    }
}

#[test]
fn a_missing_file_is_sought_beside_the_manifest() {
    let error = read_path("missing.ocl").unwrap_err().to_string();
    assert!(error.starts_with("OCL rule file `missing.ocl` cannot be read: "), "{error}");
    assert!(error.contains(&env::var("CARGO_MANIFEST_DIR").unwrap()), "{error}");
}

#[test]
fn a_failed_import_is_shown_in_the_importer() {
    let folder = Folder::new(
        "failures",
        &[("a.ocl", "\nimport 'gone.ocl'"), ("b.ocl", "import 'platform:/resource/p/c.ocl'")],
    );
    let error = folder.read("a.ocl").unwrap_err().to_string();
    assert!(error.contains("gone.ocl` cannot be read") && error.contains("a.ocl:2:8"), "{error}");
    let error = folder.read("b.ocl").unwrap_err().to_string();
    assert!(error.contains("write a path relative to this file"), "{error}");
}
