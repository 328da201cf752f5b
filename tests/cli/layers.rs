//! The layout that docs/architecture.md describes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each folder imports only from those before it.
const ORDER: [&str; 11] = [
    "problem",
    "routing",
    "search",
    "strategies",
    "bound",
    "os",
    "harness",
    "contests",
    "report",
    "tune",
    "cli",
];
const ABOUT_CAKES: [&str; 6] = ["problem", "routing", "search", "strategies", "bound", "contests"];

type Module = Vec<String>;

/// Each module with each path that it names through `crate::` or `super::`, tests aside.
fn imports() -> Vec<(Module, Module)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mention =
        regex::Regex::new(r"\b(crate|super(?:::super)*)((?:::\w+)*)(?:::\{([^;]*)\})?").unwrap();
    let files =
        ["src", "strategies"].into_iter().flat_map(|top| walkdir::WalkDir::new(root.join(top)));
    let mut imports = Vec::new();
    for path in files.map(|entry| entry.unwrap().into_path()) {
        let name = path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
        let is_source =
            |name: &&str| !["tests", "fixtures", "oracle"].iter().any(|word| name.contains(word));
        let Some(name) = name.strip_suffix(".rs").filter(is_source) else { continue };
        let module: Module = name
            .split('/')
            .filter(|part| !["src", "mod"].contains(part))
            .map(String::from)
            .collect();
        let text = fs::read_to_string(&path).unwrap();
        let code = text
            .split("\nmod tests {")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        for found in mention.captures_iter(&Vec::from_iter(code).join("\n")) {
            let kept = if &found[1] == "crate" {
                0
            } else {
                module.len() - found[1].matches("super").count()
            };
            for last in found.get(3).map_or("", |list| list.as_str()).split(',') {
                let steps = found[2]
                    .split("::")
                    .chain(last.trim().split("::"))
                    .filter(|step| !step.is_empty());
                imports.push((
                    module.clone(),
                    module[..kept].iter().cloned().chain(steps.map(String::from)).collect(),
                ));
            }
        }
    }
    assert!(imports.len() > 500);
    imports
}

#[test]
fn each_folder_imports_only_from_those_before_it_and_the_harness_knows_no_cakes() {
    let place = |module: &Module| {
        ORDER.iter().position(|folder| module.first().is_some_and(|top| top == folder))
    };
    for (module, import) in imports() {
        let Some((own, other)) = place(&module).zip(place(&import)) else { continue };
        let is_generic =
            module[0] == "harness" || module.starts_with(&["report".into(), "model".into()]);
        assert!(
            other <= own && !(is_generic && ABOUT_CAKES.contains(&&*import[0])),
            "{module:?} imports {import:?}"
        );
    }
}

#[test]
fn siblings_form_no_cycle() {
    let mut needs: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
    for (module, import) in imports() {
        if let Some(fork) = module.iter().zip(&import).position(|(own, other)| own != other) {
            needs.entry(module[..=fork].to_vec()).or_default().insert(import[..=fork].to_vec());
        }
    }
    // Whatever needs nothing that is left can go. What stays is a cycle, or needs one.
    while let Some(free) =
        needs.keys().find(|&one| needs[one].iter().all(|other| !needs.contains_key(other)))
    {
        needs.remove(&free.clone());
    }
    assert_eq!(Vec::from_iter(needs.keys().map(|module| module.join("::"))), [""; 0]);
}
