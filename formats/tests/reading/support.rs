//! Scratch files.

use std::path::{Path, PathBuf};

use headroom_formats::{Error, Overlays, ReadOptions, Reader};
use headroom_grid::{Network, Profiles};

pub(crate) const TABLES: [(&str, &str); 4] = [
    ("buses", "id,kv,name\n1,132,Tŷ Mawr\n007,132,Café\n"),
    ("branches", "id,from,to,kind,r_pu,x_pu,b_pu,rating_mva,cost\nL1,1,007,line,0.01,0.25,0,45.5,1596700\n"),
    ("loads", "id,bus,p_mw,q_mvar\nD1,007,12.5,-0.75\n"),
    ("generators", "id,bus,control,p_mw,q_mvar,v_pu\nGRID,1,slack,,,1.02\n"),
];

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    /// A two-bus network.
    pub(crate) fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        TABLES.iter().for_each(|(name, text)| drop(folder.write(&format!("{name}.csv"), text)));
        folder
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path().join(name), content).unwrap();
        self.path().join(name)
    }
}

pub(crate) fn read(path: &Path) -> Result<Network, Error> {
    Reader::default().network(path, Overlays::default())
}

pub(crate) fn read_case(name: &str, text: &str) -> Result<Network, Error> {
    read(&Folder::new().write(name, text))
}

pub(crate) fn read_profiles(text: &str, options: ReadOptions) -> Result<Profiles, Error> {
    Reader::new(options).profiles(&Folder::new().write("profiles.csv", text))
}

pub(crate) fn without_notes(network: Network) -> Network {
    Network { notes: Vec::new(), ..network }
}

#[track_caller]
pub(crate) fn assert_refused<T>(read: Result<T, Error>, expected: &str) {
    let said = read.err().unwrap_or_else(|| panic!("should say: {expected}")).to_string();
    assert!(said.contains(expected), "should say: {expected}\nsaid: {said}");
}

#[track_caller]
pub(crate) fn assert_close<const N: usize>(ours: [f64; N], expected: [f64; N]) {
    assert!(ours.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-9 * b.abs()), "{ours:?} is not {expected:?}");
}
