//! The name under which the user's crate knows `ocl-runtime`.

use std::{cell::RefCell, env, ffi::OsString, fs, path::PathBuf};

use proc_macro2::{Span, TokenStream};
use quote::quote;

/// `ocl_runtime`, or what the manifest renames it to.
pub fn name() -> String {
    // An editor's macro server expands the macros of many crates on one thread.
    thread_local!(static KNOWN: RefCell<Option<(Option<OsString>, String)>> = const { RefCell::new(None) });
    let folder = env::var_os("CARGO_MANIFEST_DIR");
    KNOWN.with_borrow_mut(|known| {
        known.take_if(|(of, _)| *of != folder);
        let find = || (folder, renamed().unwrap_or_else(|| "ocl_runtime".into()).replace('-', "_"));
        known.get_or_insert_with(find).1.clone()
    })
}

/// The path of the crate.
pub fn runtime() -> TokenStream {
    let name = crate::names::identifier(&name(), Span::call_site());
    quote!(::#name)
}

fn renamed() -> Option<String> {
    let folder = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR")?);
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).ok()?;
    let inherited = || {
        let workspaces = folder
            .ancestors()
            .skip(1)
            .filter_map(|up| fs::read_to_string(up.join("Cargo.toml")).ok());
        let name = rename_in(&workspaces.into_iter().find(|text| text.contains("[workspace"))?)?;
        dependency_lines(&manifest).any(|(dependency, _)| dependency == name).then_some(name)
    };
    rename_in(&manifest).or_else(|| manifest.contains("workspace").then(inherited)?)
}

/// A full TOML parser would take longer to build than this whole crate.
fn rename_in(manifest: &str) -> Option<String> {
    dependency_lines(manifest)
        .find(|(_, line)| line.contains("package=ocl-runtime;"))
        .map(|(name, _)| name)
}

/// Each line about a dependency with that dependency's name. Blanks and quotes are dropped, and
/// every value ends in `;`.
fn dependency_lines(manifest: &str) -> impl Iterator<Item = (String, String)> {
    let (mut section, mut open) = (None::<String>, None::<String>);
    manifest.lines().filter_map(move |line| {
        let line = line.split('#').next()?.replace([' ', '\t', '"', '\''], "");
        if let Some(header) = line.strip_prefix('[').filter(|_| open.is_none()) {
            let rest =
                header.trim_end_matches(']').split_once("dependencies").map(|(_, rest)| rest);
            section = rest.map(|rest| rest.trim_start_matches('.').into());
            return None;
        }
        let name = match (section.as_deref()?, open.take()) {
            ("", Some(name)) => name,
            ("", None) => line.split(['=', '.']).next()?.into(),
            (name, _) => name.into(),
        };
        let continues = !line.contains('}')
            && (line.contains('{') || line.ends_with([',', '[', ']']) && !line.contains("=["));
        open = Some(name.clone()).filter(|_| continues && section.as_deref() == Some(""));
        Some((name, format!("{};", line.replace([',', '}'], ";"))))
    })
}

#[cfg(test)]
mod tests {
    use super::rename_in;

    #[test]
    fn every_spelling_of_a_rename_is_found() {
        for manifest in [
            "[dependencies]\nserde = \"1\"\nrules = { package = \"ocl-runtime\", version = \"0.1\" }",
            "[dev-dependencies.rules]\nversion = \"0.1\"\npackage = 'ocl-runtime'",
            "[target.'cfg(unix)'.dependencies]\nrules.package = \"ocl-runtime\" # why",
            "[dependencies]\nrules = { features = [\n\"serde\",\n], package = \"ocl-runtime\" }",
        ] {
            assert_eq!(rename_in(manifest).as_deref(), Some("rules"), "{manifest}");
        }
    }

    #[test]
    fn other_packages_and_comments_are_no_rename() {
        let manifest = "[dependencies]\nocl-runtime = \"0.1\"\nm = { package = \"ocl-runtime-macros\" }\n# x = { package = \"ocl-runtime\" }";
        assert_eq!(rename_in(manifest), None);
    }
}
