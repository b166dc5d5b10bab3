//! The path under which the user's crate knows `ocl-runtime`.

use std::{cell::RefCell, env, ffi::OsString, fs, path::PathBuf};

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use toml::de::{DeTable, DeValue};

thread_local!(static GIVEN: RefCell<Option<syn::Path>> = const { RefCell::new(None) });

/// Runs one macro, after which a path that it was given is forgotten.
pub fn for_one_macro<T>(expand: impl FnOnce() -> T) -> T {
    struct Forget;

    impl Drop for Forget {
        fn drop(&mut self) {
            GIVEN.take();
        }
    }

    let _forget = Forget;
    expand()
}

/// Takes the value of `crate = path`, which may be in quotes.
pub fn parse_given(input: syn::parse::ParseStream<'_>) -> syn::Result<()> {
    let path = match input.parse::<Option<syn::LitStr>>()? {
        Some(text) => text.parse_with(syn::Path::parse_mod_style)?,
        None => input.call(syn::Path::parse_mod_style)?,
    };
    GIVEN.set(Some(path));
    Ok(())
}

/// The path of the crate.
pub fn runtime() -> TokenStream {
    GIVEN.with_borrow(|given| given.as_ref().map(ToTokens::to_token_stream)).unwrap_or_else(|| {
        let name = crate::names::identifier(&name(), Span::call_site());
        quote!(::#name)
    })
}

/// Whether an attribute whose path starts with `first` may be one of ours.
pub fn is_ours(first: &syn::Ident) -> bool {
    let is_given = |given: &syn::Path| given.segments.first().is_some_and(|it| it.ident == *first);
    GIVEN.with_borrow(|given| given.as_ref().is_some_and(is_given)) || *first == name()
}

/// `ocl_runtime`, or what the manifest renames it to.
fn name() -> String {
    // An editor's macro server expands the macros of many crates on one thread.
    thread_local!(static KNOWN: RefCell<Option<(Option<OsString>, String)>> = const { RefCell::new(None) });

    let folder = env::var_os("CARGO_MANIFEST_DIR");
    KNOWN.with_borrow_mut(|known| {
        known.take_if(|(of, _)| *of != folder);
        let find = || (folder, renamed().unwrap_or_else(|| "ocl_runtime".into()).replace('-', "_"));
        known.get_or_insert_with(find).1.clone()
    })
}

fn renamed() -> Option<String> {
    let folder = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR")?);
    let manifests =
        folder.ancestors().filter_map(|it| fs::read_to_string(it.join("Cargo.toml")).ok());
    let is_workspace =
        |text: &String| DeTable::parse(text).is_ok_and(|it| it.get_ref().contains_key("workspace"));
    name_in(&manifests.clone().next()?, &|| manifests.clone().find(is_workspace))
}

/// The name of the dependency whose package is ours.
fn name_in(manifest: &str, workspace: &dyn Fn() -> Option<String>) -> Option<String> {
    let manifest = DeValue::Table(DeTable::parse(manifest).ok()?.into_inner());
    let inherited = std::cell::LazyCell::new(workspace);
    let is_ours = |(name, entry): &(&str, &DeValue<'_>)| {
        let package = |entry: &DeValue<'_>| {
            member(entry, "package").and_then(DeValue::as_str).unwrap_or(name) == "ocl-runtime"
        };
        let of_workspace = || {
            let root = DeValue::Table(DeTable::parse(inherited.as_deref()?).ok()?.into_inner());
            ["workspace", "dependencies", name].into_iter().try_fold(&root, member).map(package)
        };
        member(entry, "workspace").and_then(|_| of_workspace()).unwrap_or_else(|| package(entry))
    };
    let targets = members(member(&manifest, "target")).map(|(_, target)| target);
    let mut dependencies = [&manifest].into_iter().chain(targets).flat_map(|table| {
        let kinds = ["dependencies", "dev-dependencies", "build-dependencies"];
        kinds.into_iter().flat_map(|kind| members(member(table, kind)))
    });
    dependencies.find(is_ours).map(|(name, _)| name.into())
}

fn member<'v, 't>(table: &'v DeValue<'t>, key: &str) -> Option<&'v DeValue<'t>> {
    Some(table.get(key)?.get_ref())
}

fn members<'v, 't>(
    table: Option<&'v DeValue<'t>>,
) -> impl Iterator<Item = (&'v str, &'v DeValue<'t>)> {
    let entries = table.and_then(DeValue::as_table).into_iter().flatten();
    entries.map(|(key, value)| (&**key.get_ref(), value.get_ref()))
}

#[cfg(test)]
mod tests {
    use super::name_in;

    #[test]
    fn every_spelling_of_a_rename_is_found() {
        let workspace = || Some("[workspace.dependencies]\nrules.package = 'ocl-runtime'".into());
        for manifest in [
            "[dependencies]\nserde = \"1\"\nrules = { package = \"ocl-runtime\", version = \"0.1\" }",
            "[dev-dependencies.rules]\nversion = \"0.1\"\npackage = 'ocl-runtime'",
            "[target.'cfg(unix)'.dependencies]\nrules.package = \"ocl-runtime\" # why",
            "[dependencies]\nrules = { features = [\n\"serde\",\n], package = \"ocl-runtime\" }",
            "[dependencies]\nrules = { git = 'https://example.org/a#b', package = 'ocl-runtime' }",
            "dependencies.rules.workspace = true",
        ] {
            assert_eq!(name_in(manifest, &workspace).as_deref(), Some("rules"), "{manifest}");
        }
    }

    #[test]
    fn other_packages_and_comments_are_no_rename() {
        let manifest = "[dependencies]\nm = { package = \"ocl-runtime-macros\" }\n# x = { package = \"ocl-runtime\" }";
        assert_eq!(name_in(manifest, &|| None), None);
    }
}
