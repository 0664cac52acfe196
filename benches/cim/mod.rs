//! Reading a node-breaker CIM model of 50 MB, beside one of a tenth the size.

use std::time::Instant;

use headroom_formats::{Overlays, Reader};
use headroom_synthetic::{CimStyle, cim_region};

use super::show;
use super::support::Desk;

pub(crate) fn cim(desk: &Desk) {
    let style = CimStyle { is_version_3: true, has_breakers: true, has_tp: true };
    [125, 1_250].into_iter().fold(None, |beside, buses| {
        let (folder, files) = (format!("cim-{buses}"), headroom_synthetic::cim(&cim_region(1, buses), style, 1).files);
        files.iter().for_each(|(name, text)| desk.write(&format!("{folder}/{name}"), text));
        let megabytes = files.iter().map(|(_, text)| text.len()).sum::<usize>() as f64 / 1e6;
        let mut seconds = [0; 5].map(|_| {
            let started = Instant::now();
            Reader::default().network(&desk.path(&folder), Overlays::default()).unwrap();
            started.elapsed().as_secs_f64()
        });
        seconds.sort_by(f64::total_cmp);
        println!("{:8.3} s  the reader alone, on {megabytes:.1} MB of XML", seconds[2]);
        Some(show(desk, &format!("convert {folder}"), beside))
    });
}
