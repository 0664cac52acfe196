//! Hard networks against calculations that share no code with Headroom.

use headroom_grid::{BranchKind, Network};
use headroom_synthetic::{Shape, shaped};

use crate::expected::assert_matches;
use crate::support::*;

/// The oracle reads no shunts or open branches. It starts flat, so it needs no vector group and some impedance
/// behind each tap, and its tolerance is below the rounding of a board of switches of 1e-4 pu.
fn within_its_reach(mut network: Network) -> Network {
    network.buses.iter_mut().for_each(|bus| bus.shunt_mvar = 0.0);
    network.branches.retain(|branch| !branch.out_of_service);
    for branch in &mut network.branches {
        let least_pu = if branch.kind == BranchKind::Transformer && branch.tap.is_some() { 0.2 } else { 1e-3 };
        (branch.x_pu, branch.shift_deg) = (branch.x_pu.max(least_pu), 0.0);
    }
    network
}

/// `HEADROOM_TEST_PYPOWER` is a Python that has PYPOWER.
#[test]
fn a_dozen_shapes_match_the_oracle() {
    let Some((python, oracle)) = installed("HEADROOM_TEST_PYPOWER").zip(shared("oracle.py")) else { return };
    for (seed, shape) in (20..32).zip(Shape::ALL.into_iter().cycle().skip(2)) {
        let desk = Desk::new();
        desk.write_network("net", &within_its_reach(shaped(shape, seed, 10 + 3 * seed as usize)));
        for (method, command) in [("contingency", "contingency net"), ("edcm", "price net")] {
            let mut run = std::process::Command::new(&python);
            let output =
                run.arg(&oracle).args([desk.path("net"), desk.path("oracle.csv")]).arg(method).output().unwrap();
            assert!(output.status.success(), "seed {seed}: {}", String::from_utf8_lossy(&output.stderr));
            println!("{shape:?}, seed {seed}: {method}");
            assert_matches(&desk, command, &desk.path("oracle.csv").display().to_string());
        }
    }
}

/// Some of its outages leave a bus near resonance, at several pu, where Newton's method alone slides to 0 pu.
/// As outages both solvers must refuse them. As base states they solve, with a warning.
#[test]
fn both_solvers_solve_the_same_outages_of_matpowers_case145() {
    let Some(folder) = installed("HEADROOM_TEST_MATPOWER") else { return };
    let desk = Desk::new();
    desk.ok(&format!("contingency '{folder}/case145.m' --audit all --out out"));
    assert_eq!(read_csv(desk.path("out/outages.csv"))[80]["status"], "unsolved");
    for branch in [50, 58, 59, 81] {
        desk.ok(&format!("flow '{folder}/case145.m' --change 'edit branch {branch} out_of_service=true'"));
    }
}
