//! The folders of `src` are layers, and each uses only those below it.

use std::path::{Path, PathBuf};

/// From the bottom up.
const LAYERS: [&str; 9] =
    ["results", "operating", "costs", "stages", "sweeps", "methods", "tariffs", "questions", "study"];

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// What is wrong with the code of a file, which is named by its path from `src`.
fn faults(path: &str, text: &str) -> Vec<String> {
    let rank = |name: &str| LAYERS.iter().position(|&layer| layer == name);
    let modules: Vec<_> = path.trim_end_matches(".rs").split('/').filter(|&module| module != "mod").collect();
    let Some(own) = rank(modules[0]) else { return vec![format!("{path} is in no layer")] };
    let mut found = Vec::new();
    // Unit tests come last, in a module one deeper.
    let code = text.split("#[cfg(test)]").next().unwrap_or(text);
    for line in code.lines().map(|line| line.split("//").next().unwrap_or(line).trim()) {
        // A path must name its layer, since one through the crate's root could lead anywhere.
        let mut named =
            line.split("crate::").skip(1).map(|rest| rest.split(|letter: char| !letter.is_alphabetic()).next());
        let goes_up = named.any(|name| name.and_then(rank).is_none_or(|used| used > own));
        let leaves_layer = line.contains(&"super::".repeat(modules.len()));
        let reads_network =
            own > rank("operating").unwrap() && (line.contains("network()") || line.contains(".powers()"));
        if goes_up || leaves_layer || reads_network {
            found.push(format!("{path}: {line}"));
        }
    }
    found
}

#[test]
fn no_layer_uses_one_above_it_or_takes_a_power_from_the_network() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let paths: Vec<_> = files(&source).into_iter().filter(|path| *path != source.join("lib.rs")).collect();
    let check = |path: &PathBuf| {
        let name = path.strip_prefix(&source).unwrap().to_string_lossy().replace('\\', "/");
        faults(&name, &std::fs::read_to_string(path).unwrap())
    };
    assert!(paths.len() > LAYERS.len());
    assert_eq!(paths.iter().flat_map(check).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn each_way_up_is_seen() {
    for (path, line) in [
        ("stages/shard.rs", "use crate::questions::Question;"),
        ("stages/shard.rs", "use crate::{results::Error, questions::Question};"),
        ("stages/shard.rs", "let study = crate::Study::new();"),
        ("stages/shard.rs", "use super::super::sweeps::Work;"),
        ("stages/mod.rs", "use super::sweeps::Work;"),
        ("costs/assets.rs", "let p_mw = circuit.network().loads[0].p_mw;"),
        ("stray.rs", ""),
    ] {
        assert_eq!(faults(path, line).len(), 1, "{line}");
    }
    assert!(faults("stages/shard.rs", "use super::Output;\nuse crate::results::Error;").is_empty());
}
