//! Inside core and the window, a floor imports only from those below it, and no modules form a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

/// A module's path within its crate.
type Module = Vec<String>;

/// From the top. Those in one list do not import each other.
const CORE: &[&[&str]] = &[
    &["compat", "internal", "recognise"],
    &["overview"],
    &["apply", "check", "readout", "backup", "report", "line_test"],
    &["site"],
    &["plan", "bus"],
    &["session"],
    &["device"],
    &["inspect"],
    &["values"],
    &["files"],
    &["text"],
];

fn sources(folder: &Path, module: &[String], found: &mut BTreeMap<Module, TokenStream>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_own = ["lib", "main", "mod"].contains(&name.as_str());
        let module = [module, &[name][..usize::from(!is_own)]].concat();
        if path.is_dir() && module != ["tests"] {
            sources(&path, &module, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = fs::read_to_string(path).unwrap();
            let before_tests = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            found.insert(module, before_tests.parse().unwrap());
        }
    }
}

/// Collects each path that goes on from `start` in `tokens`, with `{a, b}` spelt out.
fn follow(start: &[String], tokens: &[TokenTree], paths: &mut Vec<Module>) {
    let is_colon = |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == ':');
    match tokens {
        [TokenTree::Ident(name), rest @ ..] => {
            let path = match name.to_string().as_str() {
                "crate" => Vec::new(),
                "super" => start[..start.len() - 1].to_vec(),
                "self" => start.to_vec(),
                name => [start, &[name.to_owned()]].concat(),
            };
            match rest {
                [first, second, rest @ ..] if is_colon(first) && is_colon(second) => {
                    follow(&path, rest, paths)
                }
                _ => paths.push(path),
            }
        }
        [TokenTree::Group(group), ..] => {
            let tokens: Vec<_> = group.stream().into_iter().collect();
            tokens.split(|token| token.to_string() == ",").for_each(|part| follow(start, part, paths));
        }
        _ => {}
    }
}

/// The paths in `module` that begin with `crate::` or `super::`.
fn paths(module: &[String], stream: TokenStream, found: &mut Vec<Module>) {
    let tokens: Vec<_> = stream.into_iter().collect();
    let word = |at: usize| tokens.get(at).map(ToString::to_string).unwrap_or_default();
    let begins_path = |at: usize| {
        ["crate", "super"].contains(&word(at).as_str())
            && word(at + 1) == ":"
            && ![":", "$"].contains(&word(at.wrapping_sub(1)).as_str())
    };
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => paths(module, group.stream(), found),
            TokenTree::Ident(_) if begins_path(at) => follow(module, &tokens[at..], found),
            _ => {}
        }
    }
}

/// Who imports from whom in the crate of this name.
fn imports(name: &str) -> BTreeSet<(Module, Module)> {
    let mut modules = BTreeMap::new();
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src"), &[], &mut modules);
    let mut imports = BTreeSet::new();
    for (module, stream) in &modules {
        let mut found = Vec::new();
        paths(module, stream.clone(), &mut found);
        for mut path in found {
            while !modules.contains_key(&path) {
                path.pop();
            }
            // A lower floor only passes on what `compat` keeps at its released path.
            if path != ["compat"] {
                imports.insert((module.clone(), path));
            }
        }
    }
    imports
}

/// The imports between siblings that lead back to where they began. A module stands for all inside it.
fn circles(imports: &BTreeSet<(Module, Module)>) -> Vec<String> {
    let between_siblings = |(from, to): &(Module, Module)| {
        let depth = from.iter().zip(to).position(|(one, other)| one != other)?;
        Some((from[..=depth].join("::"), to[..=depth].join("::")))
    };
    let mut edges: BTreeSet<_> = imports.iter().filter_map(between_siblings).collect();
    loop {
        let before = edges.clone();
        edges.retain(|(from, to)| {
            before.iter().any(|edge| edge.0 == *to) && before.iter().any(|edge| edge.1 == *from)
        });
        if edges == before {
            return edges.iter().map(|(from, to)| format!("{from} imports {to}")).collect();
        }
    }
}

#[test]
fn core_imports_downwards_and_not_through_its_root() {
    let floor = |module: &Module| CORE.iter().position(|floor| floor.contains(&module[0].as_str())).unwrap();
    let imports = imports("pulseconf-core");
    assert!(imports.len() > 100);
    for (from, to) in imports.iter().filter(|(from, _)| !from.is_empty()) {
        assert!(!to.is_empty(), "{from:?} imports through lib.rs");
        assert!(from[0] == to[0] || floor(from) < floor(to), "{from:?} imports {to:?}");
    }
    assert_eq!(circles(&imports), [""; 0]);
}

#[test]
fn the_windows_views_stand_on_state_and_state_on_the_worker() {
    let imports = imports("pulseconf");
    for [upper, lower] in [["panels", "state"], ["tabs", "state"], ["dialogs", "state"], ["state", "worker"]]
    {
        let is_in = |module: &Module, name: &str| module.first().is_some_and(|first| first == name);
        assert!(
            imports.iter().any(|(from, to)| is_in(from, upper) && is_in(to, lower)),
            "{upper} on {lower}"
        );
    }
    assert_eq!(circles(&imports), [""; 0]);
}
