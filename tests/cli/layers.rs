//! The layout that docs/architecture.md describes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

type Module = Vec<String>;

/// Pairs of a module of the crate in `folder` and a path that the module uses through `crate::` or
/// `super::`. Test code is left out.
fn imports(folder: &Path) -> Vec<(Module, Module)> {
    let mention =
        regex::Regex::new(r"\b(crate|super(?:::super)*)((?:::\w+)*)(?:::\{([^;]*)\})?").unwrap();
    let mut imports = Vec::new();
    for path in walkdir::WalkDir::new(folder).into_iter().map(|entry| entry.unwrap().into_path()) {
        let name = path.strip_prefix(folder).unwrap().to_str().unwrap().replace('\\', "/");
        // An event may name the types of every module, and every module may emit one.
        let is_source = |name: &&str| {
            *name != "event"
                && !["tests", "fixtures", "oracle"].iter().any(|word| name.contains(word))
        };
        let Some(name) = name.strip_suffix(".rs").filter(is_source) else { continue };
        let module: Module = name
            .split('/')
            .filter(|part| !["lib", "mod"].contains(part))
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
    imports
}

/// This keeps the rebuild short after an edit of the solver.
#[test]
fn only_the_strategies_and_the_command_line_depend_on_party() {
    let lock: toml::Table =
        fs::read_to_string(format!("{ROOT}/Cargo.lock")).unwrap().parse().unwrap();
    let users = |wanted: &str| {
        let packages = lock["package"].as_array().unwrap().iter();
        let uses = |package: &&toml::Value| {
            package
                .get("dependencies")
                .is_some_and(|all| all.as_array().unwrap().contains(&wanted.into()))
        };
        Vec::from_iter(packages.filter(uses).map(|package| package["name"].as_str().unwrap()))
    };
    assert_eq!(users("party-bench-party"), ["party-bench", "party-bench-strategies"]);
    assert_eq!(users("party-bench-strategies"), ["party-bench"]);
}

#[test]
fn the_modules_of_a_folder_form_no_cycle() {
    let crates =
        fs::read_dir(format!("{ROOT}/crates")).unwrap().map(|it| it.unwrap().path().join("src"));
    let mut needs: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
    for folder in crates.chain(["src", "strategies"].map(|top| Path::new(ROOT).join(top))) {
        let in_crate = |steps: &[String]| [&[folder.display().to_string()], steps].concat();
        for (module, import) in imports(&folder) {
            if let Some(fork) = module.iter().zip(&import).position(|(own, other)| own != other) {
                needs
                    .entry(in_crate(&module[..=fork]))
                    .or_default()
                    .insert(in_crate(&import[..=fork]));
            }
        }
    }
    assert!(needs.len() > 150);
    // Remove modules with no remaining dependencies. Any module left is in a cycle or needs one.
    while let Some(free) =
        needs.keys().find(|&one| needs[one].iter().all(|other| !needs.contains_key(other)))
    {
        needs.remove(&free.clone());
    }
    assert_eq!(Vec::from_iter(needs.keys().map(|module| module.join("::"))), [""; 0]);
}
