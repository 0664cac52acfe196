//! Compiles the .proto files with protox, so that no `protoc` is needed.

use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=headroom");
    let mut files = fs::read_dir("headroom/v1")?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "proto"));
    files.sort();
    let descriptors = protox::compile(files, ["."])?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("descriptors.bin"), prost::Message::encode_to_vec(&descriptors))?;
    let mut config = tonic_prost_build::Config::new();
    config.enable_type_names().bytes(["."]);
    // It was released with these, and prost derives them for no message that has a list of messages.
    config.message_attribute(".headroom.v1.CompareRunsRequest", "#[derive(Eq, Hash)]");
    tonic_prost_build::configure().compile_fds_with_config(descriptors, config)?;
    Ok(())
}
