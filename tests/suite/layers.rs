//! Holds the source to its order: a folder imports only from those below it, and no files of one
//! folder import each other in a loop.

use crate::scratch_crate::ROOT;
use std::collections::BTreeMap;
use std::{fs, path::Path};

/// From the top down. Those on one line do not know each other.
const CORE: &[&str] = &[
    "api",
    "macro_support",
    "prepared",
    "rules",
    "views editor",
    "resolve",
    "derive eval",
    "syntax graph",
    "builtins",
    "error",
    "text",
];
const MACROS: &[&str] = &["expand", "rules emit", "read", "report"];

/// Each module's path, and the paths that its code names.
fn imports(folder: &Path, module: &[String], all: &mut BTreeMap<Vec<String>, Vec<Vec<String>>>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = if name == "mod" { module.to_vec() } else { [module, &[name.into()]].concat() };
        if path.is_dir() {
            imports(&path, &own, all);
        } else if name != "lib" {
            let code = fs::read_to_string(&path).unwrap();
            let code = code.lines().filter(|line| !line.trim_start().starts_with("//"));
            let words = code.flat_map(|line| {
                line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':')
            });
            let named = words.filter_map(|word| {
                let mut parts = word.split("::").map(String::from).peekable();
                let mut base = if parts.next_if_eq("crate").is_some() {
                    Vec::new()
                } else {
                    parts.peek().filter(|&first| first == "super").and(Some(own.clone()))?
                };
                while parts.next_if_eq("super").is_some() {
                    base.pop();
                }
                Some(base.into_iter().chain(parts).collect::<Vec<_>>())
                    .filter(|path| !path.is_empty() && word.contains("::"))
            });
            all.insert(own.clone(), named.collect());
        }
    }
}

fn check(source: &str, layers: &[&str]) {
    let mut all = BTreeMap::new();
    imports(&Path::new(ROOT).join(source), &[], &mut all);
    let height = |name: &str| {
        layers
            .iter()
            .position(|line| line.split(' ').any(|known| known == name))
            .unwrap_or_else(|| panic!("`{name}` has no layer"))
    };
    // Between two children of one module, at the place where their paths part.
    let mut edges = Vec::new();
    for (module, target) in
        all.iter().flat_map(|(module, named)| named.iter().map(move |target| (module, target)))
    {
        let shared = module.iter().zip(target).take_while(|(a, b)| a == b).count();
        assert!(
            shared > 0 || height(&module[0]) < height(&target[0]),
            "{module:?} imports {target:?}"
        );
        let is_back_end = |path: &[String]| {
            shared == 1 && path[0] == "eval" && ["scalar", "batch", "native"].contains(&&*path[1])
        };
        if let (Some(from), Some(to)) = (module.get(..=shared), target.get(..=shared)) {
            assert!(!(is_back_end(from) && is_back_end(to)), "{module:?} imports {target:?}");
            edges.push((from, to));
        }
    }
    assert!(edges.len() > layers.len());
    // What imports nothing that is left cannot be in a loop.
    while let Some(leaf) =
        edges.iter().map(|edge| edge.1).find(|to| edges.iter().all(|edge| edge.0 != *to))
    {
        edges.retain(|edge| edge.1 != leaf);
    }
    assert!(edges.is_empty(), "these import each other: {edges:?}");
}

#[test]
fn the_core() {
    check("expr-core/src", CORE);
}

#[test]
fn the_macros() {
    check("expr-macros/src", MACROS);
}
