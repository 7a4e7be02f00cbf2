//! Finds what the crate being compiled calls a dependency, from its `Cargo.toml`.

use proc_macro2::{Ident, Span};
use std::path::{Path, PathBuf};
use toml_span::Value;

/// The folder of the crate's `Cargo.toml`.
pub(crate) fn root() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(|| ".".into()).into()
}

/// The package's name in paths, if the manifest lists it.
pub(crate) fn dependency(package: &str) -> Option<Ident> {
    let root = root();
    let name = with_manifest(&root, |manifest| {
        let targets = get(manifest, "target")
            .and_then(Value::as_table)
            .into_iter()
            .flat_map(|all| all.values());
        let holders: Vec<&Value<'_>> = [manifest].into_iter().chain(targets).collect();
        let is_build_script =
            std::env::var("CARGO_CRATE_NAME").is_ok_and(|name| name.starts_with("build_script_"));
        let kinds: &[&str] = if is_build_script {
            &["build-dependencies"]
        } else {
            &["dependencies", "dev-dependencies"]
        };
        let tables = kinds
            .iter()
            .flat_map(|kind| holders.iter().filter_map(|holder| get(holder, kind)?.as_table()));
        let mut entries = tables.flatten();
        entries
            .find(|(key, entry)| package_of(&root, &key.name, entry) == package)
            .map(|(key, _)| key.name.replace('-', "_"))
    })?;
    let is_name = syn::parse_str::<Ident>(&name).is_ok();
    is_name.then(|| Ident::new(&name, Span::call_site()))
}

fn package_of(root: &Path, key: &str, entry: &Value<'_>) -> String {
    let renamed = |entry: &Value<'_>| get(entry, "package")?.as_str().map(String::from);
    let in_workspace = |folder| {
        with_manifest(folder, |it| {
            Some(get(get(it, "workspace")?, "dependencies").and_then(|all| renamed(get(all, key)?)))
        })
    };
    let package = if get(entry, "workspace").is_some() {
        root.ancestors().find_map(in_workspace).flatten()
    } else {
        renamed(entry)
    };
    package.unwrap_or_else(|| key.into())
}

fn with_manifest<T>(folder: &Path, read: impl FnOnce(&Value<'_>) -> Option<T>) -> Option<T> {
    let text = std::fs::read_to_string(folder.join("Cargo.toml")).ok()?;
    read(&toml_span::parse(&text).ok()?)
}

fn get<'a, 'text>(table: &'a Value<'text>, key: &str) -> Option<&'a Value<'text>> {
    table.as_table()?.get(key)
}
