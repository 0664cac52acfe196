//! `methods`.

use anyhow::Result;
use headroom_pricing::METHODS;

use crate::output::say;
use crate::{flags, layout};

const NAME_WIDTH: usize = 22;

pub(crate) fn run() -> Result<()> {
    let line = |start: &str, text: String| {
        say(layout::paragraph(&format!("{start:<NAME_WIDTH$}{text}"), layout::output_width(), NAME_WIDTH + 2))
    };
    for about in METHODS.iter().filter(|about| about.gives != headroom_pricing::Yield::Flows) {
        line(about.name, flags::purpose(about.name))?;
        line("", format!("needs: {}", about.needs))?;
        let options = flags::of_method(about.name);
        if !options.is_empty() {
            line("", format!("options: --{}", options.join(" --")))?;
        }
    }
    Ok(())
}
