//! Seeded mutations of good files. A reader may refuse one, but must not panic or let a faulty network through.
//!
//! `HEADROOM_TEST_FUZZ_CASES` makes the run longer.

use headroom_formats::Reader;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::cases::{MATPOWER, psse};
use crate::support::*;

const SPLICES: [&str; 28] = [
    ",",
    ";",
    "\n",
    "\"",
    "'",
    "(",
    ")",
    "[",
    "]",
    "{",
    ":",
    "=",
    "-",
    "^",
    "/",
    "%",
    "...",
    "0",
    "end",
    "1e308",
    "NaN",
    "Inf",
    "99999999999999999999",
    "é",
    "\0",
    "\u{feff}",
    "£",
    "24:00",
];

pub(crate) fn mutated(rng: &mut ChaCha8Rng, good: &str) -> Vec<u8> {
    let mut bytes = good.as_bytes().to_vec();
    for _ in 0..rng.random_range(1..4) {
        let [start, other] = [0; 2].map(|_| rng.random_range(0..=bytes.len()));
        let end = bytes.len().min(start + rng.random_range(0..4));
        let new = match rng.random_range(0..8) {
            0 => vec![rng.random()],
            1 => bytes[other..bytes.len().min(other + 20)].to_vec(),
            2 => Vec::new(),
            _ => SPLICES[rng.random_range(0..SPLICES.len())].into(),
        };
        bytes.splice(start..end, new);
    }
    bytes
}

#[test]
fn no_mutation_panics_or_passes_a_fault() {
    let cases = std::env::var("HEADROOM_TEST_FUZZ_CASES").map_or(1_000, |count| count.parse().unwrap());
    let raws = [
        psse(30, "2,3,2", "300000,0.01,50", ["138.6,0", "33.0,0"]),
        psse(35, "3,2,1", "0.006,0.008,50", ["1.05,132", "1.0,33"]),
    ];
    let three_windings = raws[1]
        .replace("2,3,0,", "2,3,1,")
        .replace(",50\n", ",50,0,0.1,50,0,0.2,50\n")
        .replace("1.0,33\n", "1.0,33\n1.0,132\n");
    let mut rng = ChaCha8Rng::seed_from_u64(9);
    for (name, good) in [
        ("branches.csv", TABLES[1].1),
        ("loads.csv", "id;bus;p_kw;q_mvar\nD1;007;\"1.234,5\";(0,75)\n"),
        ("case.m", MATPOWER),
        ("case.raw", &raws[0]),
        ("case.raw", &three_windings),
        ("profiles.csv", "timestamp,a\n13/07/2024 12:00,1\n2024-07-13T12:30:00+00:00,2\n13-Jul-2024 1:00 PM,3\n"),
        ("profiles.csv", "date,period,profile,p_kw\n2024-10-27,49,a,1\n2024-10-27,50,a,2\n"),
    ] {
        let (folder, mut passed) = (Folder::new(), 0);
        for _ in 0..cases {
            let path = folder.write(name, mutated(&mut rng, good));
            let is_sound = match name {
                "profiles.csv" => Reader::default().profiles(&path).map(|read| read.problem().is_none()),
                _ => read(if name.ends_with("csv") { folder.path() } else { &path })
                    .map(|read| read.problems().is_empty()),
            };
            assert!(is_sound.as_ref().map_or_else(|error| !error.0.is_empty(), |&is_sound| is_sound));
            passed += usize::from(is_sound.is_ok());
        }
        assert!(0 < passed && passed < cases, "{name}: {passed}");
    }
}

/// A library's panic would be caught, and reported as damage.
#[test]
fn no_mutation_of_a_mat_file_panics() {
    use std::io::Read;
    let packed = include_bytes!("../fixtures/feeder.mat");
    let mut good = packed[..128].to_vec();
    flate2::read::ZlibDecoder::new(&packed[136..]).read_to_end(&mut good).unwrap();
    let (folder, mut rng) = (Folder::new(), ChaCha8Rng::seed_from_u64(3));
    assert_eq!(read(&folder.write("case.mat", &good)).unwrap().buses[1].name, "Tŷ Mawr");
    for _ in 0..3_000 {
        let (mut bytes, at) = (good.clone(), rng.random_range(128..good.len()));
        bytes[at] = if rng.random() { rng.random() } else { rng.random_range(0..20) };
        let said = read(&folder.write("case.mat", bytes)).err().map(|error| error.to_string()).unwrap_or_default();
        assert!(!said.contains("cannot be read: it is damaged"), "byte {at}");
    }
}
