//! Seeded damage to every seed: a quick stand-in for the fuzzer, which needs no special build.

use fastrand::Rng;
use std::path::Path;

const MUTANTS_OF_A_SEED: u64 = 400;

/// Words that have broken readers.
const WORDS: [&str; 16] = [
    "NaN",
    "-inf",
    "1e300",
    "1e-320",
    "4000000000",
    "18446744073709551615",
    "-1",
    "0",
    "",
    "é",
    "\u{feff}",
    "\u{2003}",
    "\0",
    "\"",
    "\n",
    "\r",
];

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    let start = random.usize(..=bytes.len());
    let end = bytes.len().min(start + random.usize(..40));
    match random.u8(..7) {
        0 => bytes.truncate(start),
        1 => drop(bytes.drain(start..end)),
        2 => {
            let (copy, at) = (bytes[start..end].to_vec(), random.usize(..=bytes.len()));
            bytes.splice(at..at, copy);
        }
        3 => bytes[start..end].iter_mut().take(1).for_each(|byte| *byte = random.u8(..)),
        4 => bytes[start..end].iter_mut().take(4).for_each(|byte| *byte = u8::MAX),
        _ => {
            let start = start + bytes[start..].iter().take_while(|b| !b.is_ascii_digit()).count();
            let digits = bytes[start..].iter().take_while(|b| b.is_ascii_digit() || **b == b'.');
            let end = start + digits.count();
            bytes.splice(start..end, WORDS[random.usize(..WORDS.len())].bytes());
        }
    }
}

fn withstands_mutation(name: &str, check: fn(&[u8]) -> bool) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(name);
    let findings = Path::new(env!("CARGO_MANIFEST_DIR")).join("findings").join(name);
    for finding in findings.read_dir().into_iter().flatten() {
        check(&std::fs::read(finding.unwrap().path()).unwrap());
    }
    let mut refused = 0;
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let seed = std::fs::read(&path).unwrap();
        assert!(check(&seed), "{} is not valid", path.display());
        for mutant in 0..MUTANTS_OF_A_SEED {
            let (mut bytes, mut random) = (seed.clone(), Rng::with_seed(mutant));
            (0..random.u8(1..=3)).for_each(|_| mutate(&mut bytes, &mut random));
            let Ok(accepted) = std::panic::catch_unwind(|| check(&bytes)) else {
                panic!("mutant {mutant} of {}: b\"{}\"", path.display(), bytes.escape_ascii());
            };
            refused += usize::from(!accepted);
        }
    }
    assert!(refused > 0, "no damage to a seed of {name} was noticed");
}

macro_rules! tests {
    ($($check:ident)*) => {$(
        #[test]
        fn $check() {
            withstands_mutation(stringify!($check), crate::$check);
        }
    )*};
}

tests!(csv curve_json dxf geojson grids image obj off plot3d ply step stl svg three_mf volume_json volume_model vtk wkt);
