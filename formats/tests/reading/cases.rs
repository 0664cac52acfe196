//! MATPOWER and PSS/E.

use headroom_formats::{RatingSet, Reader, write_matpower};
use headroom_grid::Network;

use crate::support::*;

pub(crate) const MATPOWER: &str = "function mpc = feeder
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [ % in kW
  1 3 0 0 0 0 1 1 0 11 1 1.1 0.9;
  2 1 1500 300 0 0 1 1 0 11 1 1.1 0.9;
];
mpc.gen = [1 0 0 10 -10 1 100 1 10 0];
mpc.branch = [1 2 1.21 2.42 0 8 0 0 0 0 1 -360 360];
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
ohms = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
mpc.branch(:, [3 4]) = mpc.branch(:, [3 4]) / ohms;
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
";

/// One line, and one 132/33 kV transformer of 50 MVA whose data are in these unit codes.
pub(crate) fn psse(revision: u8, codes: &str, impedance: &str, windings: [&str; 2]) -> String {
    let when = |applies: bool, text: &'static str| if applies { text } else { "" };
    let (old_shunt, system, shunts, switches) = (
        when(revision == 30, "0,0,"),
        when(revision >= 34, "0 /\n"),
        when(revision > 30, "0 /\n"),
        when(revision >= 34, "0 /\n"),
    );
    let (name, [first, second]) = (when(revision >= 34, "'NAME',"), windings);
    let buses: String = [(1, 132, 3), (2, 132, 1), (3, 33, 1)]
        .map(|(id, kv, kind)| format!("{id},'B {id}',{kv},{kind},{old_shunt}1,1\n"))
        .concat();
    format!(
        "0,100.0,{revision} / a case\ntitle\n\n{system}{buses}0 /\n3,'1',1,1,1,20.0,5.0\n0 /\n{shunts}1,'1',0,0,99,-99,1.02\n0 /\n\
         1,2,'1',0.01,0.1,0.02,{name}80.0\n0 /\n{switches}2,3,0,'1',{codes},0,0,2,'T',1\n{impedance}\n{first},30.0,50.0\n{second}\n0 /\nQ\n"
    )
}

#[test]
fn a_case_converts_its_own_units() {
    let network = read_case("feeder.m", MATPOWER).unwrap();
    let (branch, load) = (&network.branches[0], &network.loads[0]);
    assert_close([branch.r_pu, branch.x_pu, load.p_mw, load.q_mvar], [1.0, 2.0, 1.5, 0.3]);
}

#[test]
fn a_statement_that_is_not_understood_is_refused_by_line() {
    for statement in ["mpc = scale_load(2, mpc);", "for k = 1:2\nend", "mpc.bus(9, PD) = 1;", "system('x');"] {
        assert_refused(read_case("feeder.m", &format!("{MATPOWER}{statement}\n")), "line 15");
    }
}

#[test]
fn networks_survive_a_matpower_case() {
    let physics = |network: &Network| {
        let branches =
            network.branches.iter().map(|one| (one.r_pu, one.x_pu, one.b_pu, one.tap.unwrap_or(1.0), one.rating_mva));
        (branches.collect::<Vec<_>>(), (1e6 * network.loads.iter().map(|load| load.p_mw).sum::<f64>()).round())
    };
    for network in (0..8).map(|seed| headroom_synthetic::region(seed, 20 + 30 * seed as usize)) {
        assert!(physics(&read_case("copy.m", &write_matpower(&network, "copy").case).unwrap()) == physics(&network));
    }
}

#[test]
fn every_revision_and_unit_code_gives_the_same_transformer() {
    let windings = [(1, ["1.05,0", "1.0,0"]), (2, ["138.6,0", "33.0,0"]), (3, ["1.05,132", "1.0,33"])];
    // 0.006 + j0.008 pu on 50 MVA loses 300 kW at its rating.
    let impedances = [(1, "0.012,0.016,100"), (2, "0.006,0.008,50"), (3, "300000,0.01,50")];
    for revision in 30..=35 {
        for ((cw, windings), (cz, impedance)) in
            windings.into_iter().flat_map(|one| impedances.map(|other| (one, other)))
        {
            let network = read_case("case.raw", &psse(revision, &format!("{cw},{cz},1"), impedance, windings)).unwrap();
            let [line, transformer] = &network.branches[..] else { panic!("{network:?}") };
            assert_close(
                [line.x_pu, line.b_pu, line.rating_mva.unwrap(), network.loads[0].p_mw],
                [0.1, 0.02, 80.0, 20.0],
            );
            assert_close(
                [transformer.r_pu, transformer.x_pu, transformer.tap.unwrap(), transformer.shift_deg],
                [0.012, 0.016, 1.05, 30.0],
            );
        }
    }
}

#[test]
fn what_is_not_modelled_is_refused_and_a_closing_comment_is_not() {
    let plain = psse(33, "1,1,1", "0,0.1,100", ["1,0", "1,0"]);
    assert_refused(
        read_case("case.raw", &plain.replace("Q\n", "0\n0\n'LINK',1,0.7\nQ\n")),
        "VSC DC links are not supported",
    );
    assert_refused(read_case("case.raw", plain.split("1,0,30").next().unwrap()), "ends in the middle");
    assert_eq!(
        without_notes(read_case("case.raw", &plain.replace("Q\n", "0\n0\n// written by hand\n")).unwrap()),
        read_case("case.raw", &plain).unwrap()
    );
}

#[test]
fn a_wind_machines_mvar_follow_its_power_factor() {
    for revision in 31..=35 {
        let range = |mode: &str| {
            let (regulated, loaded) = if revision == 35 { ("0,", "0,") } else { ("", "") };
            let machine = format!(
                "2,'W',40,7,99,-99,1.0,0,{regulated}100,0,1,0,0,1,1,100,40,0,{loaded}1,1,0,1,0,1,0,1,{mode}\n1,'1'"
            );
            let case = psse(revision, "1,1,1", "0,0.1,100", ["1,0", "1,0"]).replace("'B 2',132,1", "'B 2',132,2");
            let unit = read_case("case.raw", &case.replacen("1,'1'", &machine, 1)).unwrap().generators.remove(0);
            [unit.q_min_mvar.unwrap(), unit.q_max_mvar.unwrap()]
        };
        for (mode, expected) in
            [("1,0.8", [-99.0, 99.0]), ("2,0.8", [-30.0, 30.0]), ("3,0.8", [30.0; 2]), ("3,-0.8", [-30.0; 2])]
        {
            assert_close(range(mode), expected);
        }
    }
}

#[test]
fn any_of_a_cases_ratings_can_be_chosen_and_the_others_are_counted() {
    let raw = psse(33, "1,1,1", "0,0.1,100", ["1,0", "1,0"]).replace("80.0\n", "8,9,7\n").replace(",33 /", ",33,0,1 /");
    for (name, text) in [("case.raw", &raw), ("case.m", &MATPOWER.replace("0 8 0 0", "0 8 9 7"))] {
        let (folder, mut reader) = (Folder::new(), Reader::default());
        assert!(read_case(name, text).unwrap().notes.concat().contains("whose RATE B or RATE C differs"));
        reader.choose_ratings(Some(RatingSet::B), Some(RatingSet::C));
        let line = reader.network(&folder.write(name, text), Default::default()).unwrap().branches.remove(0);
        assert_eq!([line.rating_mva, line.offpeak_rating_mva], [Some(9.0), Some(7.0)]);
    }
    assert!(read_case("case.raw", &raw).unwrap().notes.concat().contains("whatever the bus's own: 1"));
}

#[test]
fn a_section_that_is_left_out_is_found_by_a_comment_or_by_its_shape() {
    let whole = psse(34, "1,1,1", "0,0.1,100", ["1,0", "1,0"])
        .replace("Q\n", &format!("{}3,0,0,1,1,1,0,100,'',5\n0\nQ\n", "0\n".repeat(10)));
    for (old, new) in [
        ("80.0\n0 /\n0 /\n", "80.0\n0 /\n"),
        (&"0\n".repeat(10)[1..], "\n"),
        ("5.0\n0 /\n0 /\n", "5.0\n0 / END OF LOAD DATA, BEGIN GENERATOR DATA\n"),
        (
            &format!("{}3,0,0,1,1,1,0,100,'',5\n0\n", "0\n".repeat(10)),
            "3,0,0,1,1,1,0,100,'',5\n0 / End of Switched Shunt data\n",
        ),
    ] {
        let network = read_case("case.raw", &whole.replace(old, new)).unwrap();
        assert!(network.notes.concat().contains("leaves out") && network.buses[2].shunt_mvar == 5.0);
        assert_eq!(without_notes(network), without_notes(read_case("case.raw", &whole).unwrap()));
    }
}

#[test]
fn a_cell_array_may_hold_anything_and_name_the_buses() {
    let more = "mpc.bus_name = {'A' 'B'}';\nmpc.bus_name{2} = 'O''Neill';\nmpc.other = {1, [2 -3; 4 5], {'x', {}}};\n";
    assert_eq!(read_case("feeder.m", &format!("{MATPOWER}{more}")).unwrap().buses[1].name, "O'Neill");
}

#[test]
fn a_version_of_matlabs_format_that_cannot_be_read_is_named() {
    let header = format!("{:124}\0\x02IM", "MATLAB 7.3 MAT-file");
    assert_refused(read_case("case.mat", &header), "version 7.3 of MATLAB's format");
}
