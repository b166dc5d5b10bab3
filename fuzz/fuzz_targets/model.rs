//! Any bytes, as a `.use` or an `.ecore` file, get structs or an error.
//!
//! `cargo fuzz run --sanitizer none model fuzz/corpus/model tests/import/models`

#![no_main]
#![allow(dead_code, unused_imports)]

// A proc-macro crate exports only macros, so its modules are compiled in.
#[path = "../../ocl-macros/src/clause/mod.rs"]
mod clause;
#[path = "../../ocl-macros/src/code.rs"]
mod code;
#[path = "../../ocl-macros/src/emit/mod.rs"]
mod emit;
#[path = "../../ocl-macros/src/errors.rs"]
mod errors;
#[path = "../../ocl-macros/src/import/mod.rs"]
mod import;
#[path = "../../ocl-macros/src/lower/mod.rs"]
mod lower;
#[path = "../../ocl-macros/src/derive/mod.rs"]
mod derive;
#[path = "../../ocl-macros/src/names.rs"]
mod names;
#[path = "../../ocl-macros/src/rewrite/mod.rs"]
mod rewrite;
#[path = "../../ocl-macros/src/rule_files/mod.rs"]
mod rule_files;
#[path = "../../ocl-macros/src/runtime_path.rs"]
mod runtime_path;
#[path = "../../ocl-macros/src/syntax/mod.rs"]
mod syntax;
#[path = "../../ocl-macros/src/tokens.rs"]
mod tokens;

use std::{env, fs, process};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = env::temp_dir().join(format!("ocl-fuzz-{}", process::id()));
    let file = folder.join(if bytes.starts_with(b"<") { "fuzz.ecore" } else { "fuzz.use" });
    fs::create_dir_all(&folder).unwrap();
    fs::write(&file, bytes).unwrap();
    let path = file.to_string_lossy();
    syn::parse2::<syn::ItemMod>(import::expand(quote::quote!(mod fuzzed = #path))).unwrap();
});
