//! Gives the readers a folder of any files. They may refuse it, but must not panic, hang or pass a faulty network.
//!
//! An input is its files one after another. Each is the line `== NAME`, and then its bytes.

#![no_main]

use headroom_formats::{Overlays, Reader};

const MARK: &[u8] = b"\n== ";

fn files(input: &[u8]) -> Vec<(String, &[u8])> {
    let mut starts: Vec<_> = (0..input.len()).filter(|&at| input[at..].starts_with(MARK)).collect();
    starts.push(input.len());
    let file = |bounds: &[usize]| {
        let whole = &input[bounds[0] + MARK.len()..bounds[1]];
        let (name, bytes) = whole.split_at(whole.iter().position(|&byte| byte == b'\n')?);
        // A name cannot lead out of the folder.
        let kept = name
            .iter()
            .map(|&byte| char::from(byte))
            .filter(|&letter| letter.is_ascii_alphanumeric() || "-_.".contains(letter));
        let name: String = kept.take(100).collect();
        name.starts_with(char::is_alphanumeric).then_some((name, &bytes[1..]))
    };
    starts.windows(2).filter_map(file).collect()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let folder = tempfile::tempdir().expect("there is somewhere to write");
    for (name, bytes) in files(input) {
        std::fs::write(folder.path().join(name), bytes).expect("the name is a plain one");
    }
    if let Ok(inventory) = Reader::default().inventory(folder.path(), Overlays::default()) {
        assert_eq!(inventory.network.problems(), []);
        let is_branch = |id: &String| inventory.network.branches.iter().any(|branch| branch.id == *id);
        assert!(inventory.outage_groups.keys().all(is_branch));
    }
});
