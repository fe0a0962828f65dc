//! Imports point down: no modules that share a parent may import one another in a circle.

use crate::process::{files_below, root};
use anyhow::{Result, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The names from a crate's root down to a module or an item.
type Route = Vec<String>;

pub fn check() -> Result<()> {
    let mut sources = vec![root().join("xtask/src")];
    for package in root().join("crates").read_dir()? {
        sources.push(package?.path().join("src"));
    }
    let mut circles = Vec::new();
    for source in sources {
        let mut modules = BTreeMap::<Route, String>::new();
        for file in
            files_below(&source)?.iter().filter(|f| f.extension().is_some_and(|e| e == "rs"))
        {
            let text = std::fs::read_to_string(file)?;
            *modules.entry(route(file.strip_prefix(&source)?)).or_default() += text.as_str();
        }
        let name = source.parent().and_then(Path::file_name).unwrap_or_default().display();
        circles.extend(find_circles(&modules).iter().map(|circle| format!("\n  {name}: {circle}")));
    }
    ensure!(circles.is_empty(), "modules import one another in a circle:{}", circles.concat());
    Ok(())
}

fn route(file: &Path) -> Route {
    let names =
        file.with_extension("").iter().map(|name| name.to_string_lossy().into()).collect::<Route>();
    names.into_iter().filter(|name| !["mod", "lib", "main"].contains(&name.as_str())).collect()
}

/// Every path of a `use` tree or an expression at the start of `text`, and the text after it.
fn paths<'a>(mut text: &'a str, mut prefix: Route, found: &mut Vec<Route>) -> &'a str {
    loop {
        if let Some(mut rest) = text.strip_prefix('{') {
            while !rest.trim_start().starts_with('}') && !rest.is_empty() {
                rest = paths(rest.trim_start(), prefix.clone(), found);
                rest = rest.trim_start_matches(|c| c != ',' && c != '}').trim_start_matches(',');
            }
            return rest.trim_start().get(1..).unwrap_or_default();
        }
        let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        match &text[..end] {
            "crate" => prefix.clear(),
            "super" => drop(prefix.pop()),
            "self" | "" => {}
            name => prefix.push(name.into()),
        }
        match text[end..].strip_prefix("::") {
            Some(rest) => text = rest,
            None => {
                found.push(prefix);
                return &text[end..];
            }
        }
    }
}

/// The paths that follow each `start` in a module's code, but for its first `skipped` bytes.
/// Comments and tests do not count.
fn paths_at(module: &Route, text: &str, start: &str, skipped: usize) -> Vec<Route> {
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let code: Vec<_> =
        text.lines().map(|line| line.split("//").next().unwrap_or_default()).collect();
    let (code, mut found) = (code.join("\n"), Vec::new());
    for (at, _) in code.match_indices(start).filter(|(at, _)| !code[..*at].ends_with(':')) {
        paths(&code[at + skipped..], module.clone(), &mut found);
    }
    found
}

fn find_circles(modules: &BTreeMap<Route, String>) -> Vec<String> {
    // An item that a module offers again counts as its first home's.
    let mut homes = BTreeMap::new();
    for (module, text) in modules {
        for start in ["pub use ", "pub(crate) use "] {
            for home in paths_at(module, text, start, start.len()) {
                homes.insert([&module[..], &home[home.len().saturating_sub(1)..]].concat(), home);
            }
        }
    }
    let mut imports = BTreeMap::<Route, BTreeSet<Route>>::new();
    for (module, text) in modules.iter().filter(|(module, _)| !module.ends_with(&["tests".into()]))
    {
        for mut path in
            ["crate::", "super::"].iter().flat_map(|start| paths_at(module, text, start, 0))
        {
            for _ in 0..modules.len() {
                let offered =
                    (1..=path.len()).map(|n| &path[..n]).find(|p| !modules.contains_key(*p));
                let Some(home) = offered.and_then(|offered| homes.get(offered)) else { break };
                path = home.clone();
            }
            let shared = module.iter().zip(&path).take_while(|(a, b)| a == b).count();
            if let (Some(from), Some(to)) = (module.get(..=shared), path.get(..=shared)) {
                imports.entry(from.into()).or_default().insert(to.into());
            }
        }
    }
    // Whatever imports nothing that is left, or is imported by nothing, is on no circle.
    loop {
        let before = imports.clone();
        imports.values_mut().for_each(|to| to.retain(|to| before.contains_key(to)));
        imports.retain(|from, to| !to.is_empty() && before.values().any(|to| to.contains(from)));
        if imports == before {
            let edges = imports.iter().flat_map(|(from, to)| to.iter().map(move |to| [from, to]));
            return edges.map(|edge| edge.map(|route| route.join("::")).join(" -> ")).collect();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_is_found_through_folders_and_reexports_but_not_through_comments() {
        let circles = |leaf: &str| {
            let files = [
                ("lib.rs", "pub use upper::Tower;"),
                ("upper.rs", "use crate::{Error, lower::{self, leaf::Leaf}};"),
                ("lower/mod.rs", ""),
                ("lower/leaf.rs", leaf),
            ];
            find_circles(&files.map(|(file, text)| (route(file.as_ref()), text.into())).into())
        };
        assert_eq!(circles("fn f(_: crate::Tower) {}"), ["lower -> upper", "upper -> lower"]);
        assert_eq!(circles("use super::super::upper;").len(), 2);
        assert!(circles("/// See [`crate::Tower`].\nuse super::Root;").is_empty());
    }
}
