//! Rebuilds the crate when a migration is added, which the compiler alone would not notice.

fn main() {
    println!("cargo::rerun-if-changed=sqlite");
    println!("cargo::rerun-if-changed=postgres");
}
