//! Each kind of equipment, against figures worked out by hand. The base impedance at 132 kV is 174.24 ohms.

use headroom_grid::Control;

use super::*;

/// 132/33 kV, with a reactance of 0.1 pu on its first winding.
pub(super) const TRANSFORMER: &str = "
    PowerTransformer T @B @E
    PowerTransformerEnd T1 PowerTransformer=#T TransformerEnd.Terminal=#T.1 ratedU=132 x=17.424 ratedS=60
    PowerTransformerEnd T2 PowerTransformer=#T TransformerEnd.Terminal=#T.2 ratedU=33
";
const STEPS: &str = "TapChanger.lowStep=-4 TapChanger.highStep=4 TapChanger.neutralStep=0 TapChanger.normalStep=2";

fn tap_shift_x(more: &str) -> [f64; 3] {
    let network = model(&format!("{TRANSFORMER}{more}"));
    let transformer = branch(&network, "T");
    [transformer.tap.unwrap(), transformer.shift_deg, transformer.x_pu]
}

#[test]
fn phase_tap_changers_follow_their_formulas_or_their_tables() {
    let changer = |class: &str, own: &str| {
        tap_shift_x(&format!("PhaseTapChanger{class} P PhaseTapChanger.TransformerEnd=#T1 {STEPS} {own}"))
    };
    let boost = "PhaseTapChangerNonLinear.voltageStepIncrement=5 PhaseTapChangerNonLinear.xMax=34.848";
    assert_close(changer("Linear", "stepPhaseShiftIncrement=30 xMax=34.848"), [1.0, 60.0, 0.1 + 0.1 / 3.0]);
    assert_close(changer("Symmetrical", boost), [1.0, 2.0 * 0.05f64.atan().to_degrees(), 0.1 + 0.025 * 1.01 / 1.0025]);
    let quadrature = changer("Asymmetrical", &format!("{boost} windingConnectionAngle=90"));
    assert_close(quadrature, [1.01f64.sqrt(), 0.1f64.atan().to_degrees(), 0.125]);
    let table = "PhaseTapChangerTable=#TAB TapChanger.step=1.5
        PhaseTapChangerTablePoint P1 PhaseTapChangerTable=#TAB TapChangerTablePoint.step=1 angle=2
        PhaseTapChangerTablePoint P2 PhaseTapChangerTable=#TAB TapChangerTablePoint.step=2 angle=4 TapChangerTablePoint.x=20";
    assert_close(changer("Tabular", table), [1.0, 3.0, 0.11]);
    let bare = format!("{TRANSFORMER}PhaseTapChangerTabular P PhaseTapChanger.TransformerEnd=#T1 {STEPS}");
    assert_refused(try_model(&bare), "its table does not reach its step of 2");
}

#[test]
fn a_ratio_table_replaces_the_step_and_a_control_gives_the_target() {
    let point = |step: i32, ratio: f64| {
        format!(
            "RatioTapChangerTablePoint P{step} RatioTapChangerTable=#TAB TapChangerTablePoint.step={step} TapChangerTablePoint.ratio={ratio}\n"
        )
    };
    let changer = |terminal: &str| {
        let table = [point(-4, 0.9), point(2, 1.06), point(4, 1.1)].concat();
        model(&format!(
            "{TRANSFORMER}{table}
            RatioTapChanger R TransformerEnd=#T1 {STEPS} RatioTapChangerTable=#TAB TapChanger.TapChangerControl=#RC
            TapChangerControl RC RegulatingControl.Terminal=#{terminal} {}",
            if terminal == "T.2" { "RegulatingControl.targetValue=33660" } else { "RegulatingControl.targetValue=132" }
        ))
    };
    let network = changer("T.2");
    let own = branch(&network, "T");
    assert_close(
        [own.tap, own.tap_min, own.tap_max, own.tap_step, own.tap_v_pu, own.rating_mva].map(Option::unwrap),
        [1.06, 0.9, 1.1, 0.025, 1.02, 60.0],
    );
    assert_noted(&network, "moves in even steps");
    assert_noted(&network, "rated at their ratedS: 1 (\"T\")");
    let remote = changer("GRID.1");
    assert_eq!(branch(&remote, "T").tap_v_pu, None);
    assert_noted(&remote, "control a bus beyond their own transformer");
}

#[test]
fn magnetising_is_a_shunt_behind_the_tap_and_a_vector_group_is_counted() {
    let network = model(&format!(
        "{TRANSFORMER}PowerTransformerEnd T1 g=1e-6 b=-1e-5
        PowerTransformerEnd T2 phaseAngleClock=11
        RatioTapChanger R TransformerEnd=#T1 {STEPS} stepVoltageIncrement=5"
    ));
    assert_close([bus(&network, "B").shunt_mw, bus(&network, "B").shunt_mvar], [0.0144, -0.144]);
    assert_eq!(branch(&network, "T").shift_deg, 0.0);
    assert_noted(&network, "vector group (phaseAngleClock)");
}

#[test]
fn lines_of_every_class_go_on_the_base_of_their_far_bus() {
    let network = model(
        "BaseVoltage 125 nominalVoltage=125
        VoltageLevel OTHER BaseVoltage=#125
        ConnectivityNode F ConnectivityNodeContainer=#OTHER
        ACLineSegment TIE @B @F r=0 x=15.625 bch=1e-4 Conductor.length=12
        SeriesCompensator CAP @B @C r=0 x=-8.712
        EquivalentBranch EQ @C @NOWHERE r=0 x=17.424 x21=20",
    );
    let tie = branch(&network, "TIE");
    assert_close([tie.tap.unwrap(), tie.x_pu, tie.b_pu, tie.length_km.unwrap()], [125.0 / 132.0, 0.1, 0.015625, 12.0]);
    assert_close(
        [branch(&network, "CAP").x_pu, branch(&network, "EQ").x_pu, bus(&network, "NOWHERE").kv],
        [-0.05, 0.1, 132.0],
    );
    assert_noted(&network, "another impedance backwards");
    assert_noted(&network, "as when the boundary set is missing, each made a bus: 1");
}

#[test]
fn the_rating_is_the_least_permanent_limit() {
    let limit = |class, id, kind, value| {
        format!(
            "{class} {id} OperationalLimit.OperationalLimitSet=#SET OperationalLimit.OperationalLimitType=#{kind} {value}\n"
        )
    };
    let network = model(
        &[
            "OperationalLimitType LONG isInfiniteDuration=true
        OperationalLimitType SHORT acceptableDuration=600
        OperationalLimitSet SET Equipment=#AB\n"
                .into(),
            limit("CurrentLimit", "ONE", "LONG", "normalValue=400 value=500"),
            limit("ApparentPowerLimit", "OTHER", "LONG", "value=130"),
            limit("CurrentLimit", "BRIEF", "SHORT", "value=100"),
        ]
        .concat(),
    );
    assert_close([branch(&network, "AB").rating_mva.unwrap()], [66.0 * 3f64.sqrt()]);
    assert_noted(&network, "several permanent limits");
}

#[test]
fn shunts_sum_their_sections() {
    let point = |number, b| {
        format!("NonlinearShuntCompensatorPoint P{number} NonlinearShuntCompensator=#N sectionNumber={number} b={b}\n")
    };
    let points = [point(1, 1e-4), point(2, 2e-4), point(3, 4e-4)].concat();
    let shunts = |sections| {
        format!(
            "{points}NonlinearShuntCompensator N @B ShuntCompensator.normalSections={sections}\nEquivalentShunt Q @B b=-1e-4"
        )
    };
    assert_close([bus(&model(&shunts(2)), "B").shunt_mvar], [3.4848]);
    assert_refused(try_model(&shunts(4)), "it has 4 sections in, and points for only 3");
}

#[test]
fn whatever_has_a_power_becomes_a_load_or_a_generator() {
    let network = model(
        "AsynchronousMachine MOTOR @B RotatingMachine.p=5 RotatingMachine.q=3
        EnergySource SUN @B activePower=-4 reactivePower=0
        VsConverter LINK @B ACDCConverter.p=-50 ACDCConverter.q=5
        EquivalentInjection ABROAD @A p=7 q=1
        StaticVarCompensator SVC @B q=0 capacitiveRating=174.24 inductiveRating=-348.48 RegulatingCondEq.RegulatingControl=#RC
        RegulatingControl RC Terminal=#GRID.1 targetValue=134.64
        SynchronousMachine SET @B RotatingMachine.p=-25 RotatingMachine.q=-1 InitialReactiveCapabilityCurve=#CURVE
        CurveData C1 Curve=#CURVE xvalue=0 y1value=-20 y2value=40
        CurveData C2 Curve=#CURVE xvalue=100 y1value=-12 y2value=20
        Gadget NEW @B
        Remark NOTE",
    );
    assert_eq!(
        network.loads.iter().map(|load| (&*load.id, load.p_mw)).collect::<Vec<_>>(),
        [("ABROAD", 7.0), ("MOTOR", 5.0), ("TOWN", 10.0)]
    );
    let [sun, link, svc, set] = ["SUN", "LINK", "SVC", "SET"].map(|id| generator(&network, id));
    assert_close(
        [sun.p_mw, link.p_mw, link.q_mvar, set.q_min_mvar, set.q_max_mvar].map(Option::unwrap),
        [4.0, 50.0, -5.0, -18.0, 35.0],
    );
    assert_close([svc.v_pu, svc.q_min_mvar, svc.q_max_mvar].map(Option::unwrap), [1.02, -50.0, 100.0]);
    assert_eq!((svc.control, set.control), (Control::Voltage, Control::Fixed));
    for note in ["DC converters", "control a remote bus", "not read: 2 (1 Gadget, 1 Remark)", "left out: 1 (\"NEW\")"] {
        assert_noted(&network, note);
    }
}

#[test]
fn names_that_repeat_are_made_unique_without_counting() {
    let line = |id, site| {
        format!("ACLineSegment {id} @A @B r=0 x=1 IdentifiedObject.name=Feeder Equipment.EquipmentContainer=#{site}\n")
    };
    let network = model(
        &["Substation North\nSubstation South\n".into(), line("1", "North"), line("2", "South"), line("3", "South")]
            .concat(),
    );
    let ids: Vec<_> = network.branches.iter().map(|branch| &*branch.id).collect();
    assert_eq!(ids, ["AB", "Feeder (2)", "Feeder (3)", "Feeder (North)"]);
}

#[test]
fn equipment_that_cannot_be_modelled_is_refused_with_its_line() {
    assert_refused(
        try_model("ACLineSegment L @B @C r=1"),
        "EQ.xml, line 14: ACLineSegment \"L\": it has no ACLineSegment.x",
    );
    assert_refused(try_model("ACLineSegment L @B @C r=1,5 x=1"), "ACLineSegment.r is \"1,5\", which is not a number");
    assert_refused(try_model("ACLineSegment L @B @C r=NaN x=1"), "which is not a number");
    assert_refused(try_model("ACLineSegment L @B r=1 x=1"), "it needs two of Terminal, and has 1");
    assert_refused(try_model("PowerTransformer T @B @E"), "need one PowerTransformerEnd each");
    assert_refused(try_model(&TRANSFORMER.replace("ratedU=33", "ratedU=0")), "ratedU is 0, and must be above 0");
    assert_refused(try_model("ACLineSegment L @X @Y r=1 x=1"), "its node has no BaseVoltage");
}

#[test]
fn a_winter_limit_is_for_the_peak_and_a_summer_one_for_off_peak() {
    let set = |(name, terminal, mva): (&str, usize, u32)| {
        format!(
            "OperationalLimitSet {name} Terminal=#AB.{terminal}\nApparentPowerLimit L{terminal}{mva} value={mva} \
             OperationalLimit.OperationalLimitSet=#{name} OperationalLimit.OperationalLimitType=#LONG\n"
        )
    };
    let ratings = |sets: &[(&str, usize, u32)]| {
        let network =
            model(&format!("OperationalLimitType LONG\n{}", String::from_iter(sets.iter().copied().map(set))));
        [branch(&network, "AB").rating_mva, branch(&network, "AB").offpeak_rating_mva]
    };
    let seasons = [("AB-Winter", 1, 130), ("Spring", 1, 115), ("SUMMER", 1, 100)];
    assert_eq!(ratings(&seasons), [Some(130.0), Some(100.0)]);
    assert_eq!(ratings(&[&seasons[..], &[("Always", 2, 120)]].concat()), [Some(120.0), Some(100.0)]);
    assert_eq!(ratings(&[&seasons[..], &[("Always", 1, 90)]].concat()), [Some(90.0), None]);
    assert_eq!(ratings(&seasons[1..]), [Some(100.0), None]);
}

#[test]
fn limits_that_are_lacking_or_not_used_and_lengths_in_metres_are_named() {
    let network =
        model("Breaker K @B @C Switch.ratedCurrent=200\nACLineSegment CD @C @D r=1 x=1 Conductor.length=5000");
    assert_noted(&network, "lines with no permanent limit, and so no rating: 2");
    assert_noted(&network, "closed switches with a limit of their own");
    assert_noted(&network, "may be in metres: 1 (\"CD\")");
}

#[test]
fn an_extension_does_not_stand_for_the_property_of_the_same_name() {
    let mut files = files_with("Breaker K @B @C\nACLineSegment AC @A @C r=0 x=9");
    let extended = "<gb:Switch.open>true</gb:Switch.open></cim:Breaker>";
    files[0].1 = files[0]
        .1
        .replace("<rdf:RDF ", "<rdf:RDF xmlns:gb=\"http://example.org/gb#\" ")
        .replace("</cim:Breaker>", extended);
    assert_eq!(bus_ids(&read_with(&files, |_| {}).unwrap().network), ["A", "B"]);
}

#[test]
fn an_on_load_tap_changer_holds_the_bus_of_another_winding() {
    let third = "PowerTransformerEnd T3 PowerTransformer=#T TransformerEnd.Terminal=#T.3 ratedU=132 x=9";
    let with = |more: &str| {
        model(&format!(
            "{}{third}\nRatioTapChanger R TransformerEnd=#T1 {STEPS} stepVoltageIncrement=2 TapChanger.TapChangerControl=#AVC {more}
            TapChangerControl AVC RegulatingControl.Terminal=#T.2 RegulatingControl.targetValue=34.32",
            TRANSFORMER.replace("@E", "@E @C")
        ))
    };
    assert_eq!(branch(&with("TapChanger.ltcFlag=false"), "T-W1").tap_v_pu, None);
    let circuit = std::sync::Arc::new(headroom_grid::Circuit::new(with("")).unwrap());
    let controls = headroom_grid::Controls { tap_changers: true, reactive_limits: false };
    let solve =
        |circuit| headroom_grid::State::solve(circuit, headroom_grid::Scenario::Peak, headroom_grid::FlowModel::Ac);
    let (state, _) = headroom_grid::State::solve_controlled(circuit, controls, solve).unwrap();
    let low = state.circuit().network().buses.iter().position(|bus| bus.id == "E").unwrap();
    assert!((state.voltage_pu_deg(low).unwrap().0 - 1.04).abs() <= 0.015);
}
