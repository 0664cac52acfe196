//! The sections of a RAW file: their order in each revision, and the names that comments give them.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Buses,
    Loads,
    FixedShunts,
    Generators,
    Lines,
    Switches,
    Transformers,
    DcLinks,
    SwitchedShunts,
    /// Names and groupings, which have no bearing on a power flow.
    Passed,
    Unsupported(&'static str),
}

/// A section, and the ways in which the comments on the lines around it start its name.
pub(super) type Named = (Section, &'static [&'static str]);

pub(super) fn sections(revision: u8) -> Vec<Named> {
    use Section::*;
    const SHUNTS: &[&str] = &["SWITCHED SHUNT"];
    let all: [(bool, Named); 21] = [
        (true, (Buses, &["BUS"])),
        (true, (Loads, &["LOAD"])),
        (revision > 30, (FixedShunts, &["FIXED SHUNT", "FIXED BUS SHUNT"])),
        (true, (Generators, &["GENERATOR"])),
        (true, (Lines, &["BRANCH", "NON TRANSFORMER"])),
        (revision >= 34, (Switches, &["SYSTEM SWITCHING", "SWITCHING DEVICE"])),
        (true, (Transformers, &["TRANSFORMER DATA", "TRANSFORMERS"])),
        (true, (Passed, &["AREA"])),
        (true, (DcLinks, &["TWO TERMINAL"])),
        (true, (Unsupported("VSC DC links"), &["VSC", "VOLTAGE SOURCE"])),
        (revision <= 30, (SwitchedShunts, SHUNTS)),
        (true, (Passed, &["IMPEDANCE CORRECTION", "TRANSFORMER IMPEDANCE"])),
        (true, (Unsupported("multi-terminal DC links"), &["MULTI TERMINAL"])),
        (true, (Passed, &["MULTI SECTION"])),
        (true, (Passed, &["ZONE"])),
        (true, (Passed, &["INTER AREA", "INTERAREA"])),
        (true, (Passed, &["OWNER"])),
        (true, (Unsupported("FACTS devices"), &["FACTS"])),
        (revision > 30, (SwitchedShunts, SHUNTS)),
        (revision > 31, (Unsupported("GNE devices"), &["GNE"])),
        (revision > 32, (Unsupported("induction machines"), &["INDUCTION"])),
    ];
    all.into_iter().filter(|&(applies, _)| applies).map(|(_, section)| section).collect()
}

/// Which of some sections a comment names after a word, such as `BEGIN` or `END OF`.
pub(super) fn named(sections: &[Named], comment: &str, word: &str) -> Option<usize> {
    let comment = comment.to_uppercase().replace('-', " ");
    let (_, name) = comment.split_once(word)?;
    sections.iter().position(|(_, starts)| starts.iter().any(|start| name.trim_start().starts_with(start)))
}

/// The revision in a comment such as `PSS/E-29.5` or `PSS(R)E 32`.
pub(super) fn revision_in(comment: &str) -> Option<f64> {
    let comment = comment.to_uppercase();
    let rest =
        ["PSS/E", "PSS(R)E", "PSS(TM)E", "PSS®E", "PSSE"].iter().find_map(|name| Some(comment.split_once(name)?.1))?;
    let rest = rest.trim_start_matches([' ', '-', 'V']);
    rest[..rest.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(rest.len())]
        .parse()
        .ok()
        .filter(|number| (15.0..50.0).contains(number))
}
