//! Network files on their own, with no database.

pub(crate) fn write_network(_: &headroom_grid::Network, _: &std::path::Path) -> anyhow::Result<()> {
    anyhow::bail!("x")
}
