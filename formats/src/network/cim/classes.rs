//! What each class of CIM is to a power flow.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Line,
    Transformer,
    /// A switch that can clear a fault.
    Breaker,
    /// Any other switch.
    Switch,
    Busbar,
    Load,
    /// It has a power, and may give it or take it.
    Source,
    Shunt,
    /// Known, and either read through another object or of no effect.
    Other,
    Unknown,
}

impl Role {
    pub(super) fn is_branch(self) -> bool {
        matches!(self, Self::Line | Self::Transformer)
    }

    pub(super) fn is_switch(self) -> bool {
        matches!(self, Self::Breaker | Self::Switch)
    }

    pub(super) fn is_injection(self) -> bool {
        matches!(self, Self::Load | Self::Source | Self::Shunt)
    }
}

/// A profile may call an object by one of these, though it is of a narrower class.
const ABSTRACT: &str = "Description IdentifiedObject PowerSystemResource Equipment ConductingEquipment ACDCTerminal \
    Conductor EnergyConnection RegulatingCondEq RotatingMachine ShuntCompensator TapChanger PhaseTapChanger \
    ProtectedSwitch ACDCConverter OperationalLimit";
const BROAD: &str = "Switch EnergyConsumer RegulatingControl GeneratingUnit";

const READ_THROUGH_OTHERS: &str = "Terminal ConnectivityNode TopologicalNode BoundaryPoint BusNameMarker BaseVoltage \
    VoltageLevel Bay Substation Line SubGeographicalRegion GeographicalRegion PowerTransformerEnd RatioTapChanger \
    RatioTapChangerTable RatioTapChangerTablePoint PhaseTapChangerLinear PhaseTapChangerSymmetrical \
    PhaseTapChangerAsymmetrical PhaseTapChangerTabular PhaseTapChangerTable PhaseTapChangerTablePoint \
    TapChangerControl RegulatingControl NonlinearShuntCompensatorPoint ReactiveCapabilityCurve CurveData \
    LoadResponseCharacteristic OperationalLimitSet OperationalLimitType CurrentLimit ApparentPowerLimit \
    ActivePowerLimit Location PositionPoint SvVoltage";
const OF_NO_EFFECT: &str = "FullModel Junction Ground GroundDisconnector GroundingImpedance PetersenCoil SurgeArrester \
    CurrentTransformer PotentialTransformer PostLineSensor WaveTrap FaultIndicator MutualCoupling VoltageLimit \
    CoordinateSystem ServiceLocation ControlArea ControlAreaGeneratingUnit TieFlow EnergySchedulingType LoadArea \
    SubLoadArea ConformLoadGroup NonConformLoadGroup EquivalentNetwork GeneratingUnit ThermalGeneratingUnit \
    HydroGeneratingUnit WindGeneratingUnit SolarGeneratingUnit NuclearGeneratingUnit PhotoVoltaicUnit BatteryUnit \
    PowerElectronicsWindUnit FossilFuel HydroPowerPlant HydroPump WindPowerPlant SolarPowerPlant ReportingGroup \
    TopologicalIsland SvPowerFlow SvInjection SvStatus SvSwitch SvTapStep SvShuntCompensatorSections Diagram \
    DiagramObject DiagramObjectPoint DiagramObjectStyle DiagramStyle TextDiagramObject VisibilityLayer Name NameType";
/// The converters stand for all that lies between them.
const DIRECT_CURRENT: &str = "DCNode DCTopologicalNode DCTopologicalIsland DCTerminal ACDCConverterDCTerminal DCLine \
    DCLineSegment DCConverterUnit DCGround DCSwitch DCBreaker DCDisconnector DCBusbar DCShunt DCSeriesDevice DCChopper \
    VsCapabilityCurve";

fn is_among(class: &str, lists: &[&str]) -> bool {
    lists.iter().flat_map(|list| list.split(' ')).any(|known| known == class)
}

pub(super) fn role(class: &str) -> Role {
    match class {
        "ACLineSegment" | "SeriesCompensator" | "EquivalentBranch" => Role::Line,
        "PowerTransformer" => Role::Transformer,
        "Breaker" | "Recloser" | "Fuse" | "DisconnectingCircuitBreaker" => Role::Breaker,
        "Switch" | "Disconnector" | "LoadBreakSwitch" | "Sectionaliser" | "Jumper" => Role::Switch,
        "BusbarSection" => Role::Busbar,
        "EnergyConsumer" | "ConformLoad" | "NonConformLoad" | "StationSupply" => Role::Load,
        "SynchronousMachine"
        | "AsynchronousMachine"
        | "ExternalNetworkInjection"
        | "EquivalentInjection"
        | "EnergySource"
        | "PowerElectronicsConnection"
        | "StaticVarCompensator"
        | "VsConverter"
        | "CsConverter" => Role::Source,
        "LinearShuntCompensator" | "NonlinearShuntCompensator" | "EquivalentShunt" => Role::Shunt,
        _ if is_among(class, &[READ_THROUGH_OTHERS, OF_NO_EFFECT, DIRECT_CURRENT]) => Role::Other,
        _ => Role::Unknown,
    }
}

/// Of the classes that files give one object, it has the one for which this is highest.
pub(super) fn precedence(class: &str) -> u8 {
    match role(class) {
        _ if is_among(class, &[ABSTRACT]) => 0,
        Role::Unknown => 1,
        _ if is_among(class, &[BROAD]) => 2,
        _ => 3,
    }
}
