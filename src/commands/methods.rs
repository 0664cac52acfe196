//! `methods`.

use anyhow::Result;
use headroom_pricing::METHODS;

use crate::flags;
use crate::output::say;

pub(crate) fn run() -> Result<()> {
    for about in METHODS.iter().filter(|about| about.gives != headroom_pricing::Yield::Flows) {
        say(format!("{:<21} {}\n{:21} needs: {}", about.name, flags::purpose(about.name), "", about.needs))?;
        let options = flags::of_method(about.name);
        if !options.is_empty() {
            say(format!("{:21} options: --{}", "", options.join(" --")))?;
        }
    }
    Ok(())
}
