//! What scripts rely on: every command's flags, and the keys of its `--json` report.
//!
//! After a release these snapshots may gain lines, and prose may change; no flag or key may go.

use crate::sandbox::Sandbox;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

/// Run in order, with the options that add keys to a report.
const RUNS: &[&str] = &[
    "mesh regularize samples/bracket.obj -o part.stl",
    "mesh check part.stl",
    "mesh repair samples/pebble.off -o pebble.stl",
    "mesh repair samples/bracket.obj -o out.3mf --parts",
    "mesh union part.stl pebble.stl -o out.stl",
    "mesh intersection part.stl pebble.stl -o out.stl",
    "mesh difference part.stl samples/pin.off -o out.stl --clearance 0.5",
    "mesh split part.stl -o out.stl --plane 0,1,1,12",
    "mesh transform part.stl -o out.stl --scale 2 --rotate 0,0,1,30 --translate 1,2,3",
    "mesh simplify pebble.stl -o out.stl --tolerance 0.5",
    "mesh hull part.stl -o out.stl",
    "mesh draw samples/pebble.off -o out.png --pixels 64 --repair",
    "mesh offset part.stl -o out.stl --distance 2 --tolerance 1",
    "mesh waterline part.stl -o out.nc --tool-radius 2 --step 8 --tolerance 0.5",
    "mesh draw part.stl -o out.png --pixels 64",
    "curve tessellate samples/swan.svg -o out.svg --tolerance 0.25 --compare",
    "curve tessellate samples/swan.svg -o out.nc --tolerance 0.01 --arcs",
    "curve fit samples/swan.svg -o out.dxf --tolerance 0.05",
    "surface tessellate samples/dowel.step -o out.stl --tolerance 0.05",
    "curve spline samples/track.csv -o out.dxf",
    "curve spline samples/kidney.csv -o out.svg --closed --fair --compare",
    "curve spline samples/track.csv -o out.gcode --tolerance 0.1",
    "curve surface samples/hull.csv -o out.stl --size 5,5",
    "shape sum samples/shapes/star.wkt samples/shapes/tool.wkt -o out.wkt",
    "shape erode samples/shapes/star.wkt samples/shapes/tool.wkt -o out.wkt",
    "shape no-fit samples/shapes/star.wkt samples/shapes/tool.wkt -o out.wkt",
    "shape inner-fit samples/shapes/star.wkt samples/shapes/tool.wkt -o out.wkt",
    "shape union samples/shapes/star.wkt samples/shapes/ell.wkt -o out.wkt",
    "shape intersection samples/shapes/star.wkt samples/shapes/ell.wkt -o out.wkt",
    "shape difference samples/shapes/star.wkt samples/shapes/ell.wkt -o out.wkt",
    "shape hull samples/shapes/star.wkt -o out.wkt",
    "shape repair samples/shapes/star.wkt -o out.wkt",
    "shape power samples/shapes/star.wkt -o out.wkt --count 2",
    "shape morph samples/shapes/star.wkt samples/shapes/ell.wkt -o out.wkt --at 0.5",
    "shape morph samples/shapes/star.wkt samples/shapes/ell.wkt -o out.svg --frames 3",
    "volume fit samples/volumes/ball-a.csv -o a.json --controls 5,5,5 --holdout 0.1",
    "volume fit samples/volumes/ball-b.csv -o b.json --controls 5,5,5",
    "volume interpolate samples/volumes/post.xyz samples/volumes/post.q -o post.json",
    "volume interpolate samples/volumes/duct.xyz -o duct.json",
    "volume info post.json --integrate density",
    "volume eval post.json samples/volumes/probes.csv -o out.csv --physical",
    "volume slice post.json --attribute density -o out.png --pixels 200,200",
    "volume grid duct.json --extrude 0,0,1 --size 5,5,3 --smooth -o out.xyz",
    "volume block duct.json --extrude 0,0,1 -o out.json",
    "volume streamlines post.json --seeds samples/volumes/seeds.csv --length 1 -o out.vtk",
    "volume stream-surface post.json --seeds samples/volumes/rake.csv --length 8 --spacing 0.3 -o out.ply",
    "volume critical-points post.json",
    "volume solve duct.json samples/volumes/heat.json -o out.vnurbs",
    "volume interpolate samples/volumes/wave.vti --error 1% -o wave.vnurbs",
    "volume fit samples/volumes/tide.csv -o tide.json",
    "volume pathlines tide.json --seeds samples/volumes/floats.csv -o out.vtk",
    "volume iso a.json -o out.stl --resolution 12",
    "volume union a.json b.json -o out.stl --resolution 12",
    "volume intersection a.json b.json -o out.stl --resolution 12",
    "volume difference a.json b.json -o out.stl --resolution 12",
    "image morph samples/volumes/boy.png samples/volumes/fox.png --landmarks samples/volumes/landmarks.csv --at 0.5 -o out.png",
];

/// They print a script or an address, and no report.
const WITHOUT_REPORT: [&str; 2] = ["completions", "edit"];

/// The commands that a help text lists.
fn listed(help: &str) -> Vec<&str> {
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    names.filter(|name| *name != "help").collect()
}

/// The help of every command and group of commands, under the words that call it.
fn helps(sandbox: &Sandbox) -> BTreeMap<String, String> {
    let (mut found, mut pending) = (BTreeMap::new(), vec![String::new()]);
    while let Some(words) = pending.pop() {
        let outcome = sandbox.run(&format!("{words} --help"));
        assert_eq!(outcome.code, 0, "{words}: {}", outcome.stderr);
        let below = listed(&outcome.stdout).into_iter().map(|name| format!("{words} {name}"));
        pending.extend(below.map(|words| words.trim().to_owned()));
        found.insert(words, outcome.stdout.replace("loftsman.exe", "loftsman"));
    }
    found
}

/// Adds the path and the type of all that `value` holds.
fn add_keys(keys: &mut BTreeSet<String>, path: &str, value: &Value) {
    let kind = match value {
        Value::Object(fields) => {
            return fields.iter().for_each(|(key, v)| add_keys(keys, &format!("{path}.{key}"), v));
        }
        Value::Array(items) if !items.is_empty() => {
            return items.iter().for_each(|item| add_keys(keys, &format!("{path}[]"), item));
        }
        Value::Array(_) => "list",
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "text",
    };
    keys.insert(format!("{path}: {kind}"));
}

#[test]
fn every_help_is_as_promised() {
    let mut groups = BTreeMap::<_, String>::new();
    for (words, help) in helps(&Sandbox::new()) {
        let group = words.split(' ').next().filter(|word| !word.is_empty()).unwrap_or("loftsman");
        *groups.entry(group.to_owned()).or_default() += &format!("==== {words} --help\n{help}\n");
    }
    for (group, text) in groups {
        insta::assert_snapshot!(format!("help_{group}"), text);
    }
}

#[test]
fn every_report_has_the_promised_keys() {
    let (sandbox, mut reports) = (Sandbox::new(), BTreeMap::<String, BTreeSet<String>>::new());
    for line in RUNS {
        let command = line.split(' ').take(2).collect::<Vec<_>>().join(" ");
        add_keys(reports.entry(command).or_default(), "", &sandbox.report(line));
    }
    for (words, help) in helps(&sandbox) {
        let has_report = listed(&help).is_empty() && !WITHOUT_REPORT.contains(&words.as_str());
        assert_eq!(reports.contains_key(&words), has_report, "`{words}` needs a line in RUNS");
    }
    let failed = sandbox.run("mesh check missing.stl --json").stdout;
    add_keys(
        reports.entry("any failure".into()).or_default(),
        "",
        &serde_json::from_str(&failed).unwrap(),
    );
    let mut text = String::new();
    for (command, keys) in reports {
        text += &format!("{command}\n");
        text.extend(keys.iter().map(|key| format!("  {key}\n")));
    }
    insta::assert_snapshot!("report_keys", text);
}

#[test]
fn every_command_writes_the_same_bytes_on_one_thread_and_on_two() {
    let sandboxes = [Sandbox::new(), Sandbox::new()];
    for line in RUNS {
        let Some(output) = line.split(' ').skip_while(|word| *word != "-o").nth(1) else {
            continue;
        };
        let [one, two] = [1, 2].map(|threads| {
            sandboxes[threads - 1].report(&format!("{line} --threads {threads}"));
            sandboxes[threads - 1].read(output)
        });
        assert!(one == two, "{line}");
    }
}
