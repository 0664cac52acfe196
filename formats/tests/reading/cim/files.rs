//! The ways in which a model is saved, and files that are wrong or too large.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::equipment::TRANSFORMER;
use super::*;

fn whole() -> String {
    document(&format!("{BASE}{SSH}\nACLineSegment AB IdentifiedObject.name=Café"))
}

#[test]
fn every_spelling_of_a_document_reads_alike() {
    let (text, read) =
        (whole(), |bytes: Vec<u8>| without_notes(read(&Folder::new().write("model.xml", bytes)).unwrap()));
    let expected = read(text.clone().into());
    assert_eq!(expected.branches[0].id, "Café");
    let typed =
        "<rdf:Description rdf:about=\"#_AB\"><rdf:type rdf:resource=\"http://iec.ch/TC57/CIM100#ACLineSegment\"/>";
    for spelling in [
        format!("\u{feff}<?xml version='1.0'?><!-- saved -->{}", text.replace('\n', "\r\n")),
        text.replace("cim:", "").replace("xmlns:cim", "xmlns").replace("rdf:", "r:").replace("xmlns:rdf", "xmlns:r"),
        text.replace("\"#_", "\"urn:uuid:"),
        text.replace("rdf:about=\"#", "rdf:ID=\""),
        text.replace("Café", "\n  <![CDATA[Ca]]>f<!-- c -->&#xE9; "),
        text.replace(">17.424<", " rdf:datatype=\"float\"> +1.7424E1 <"),
        text.replace("<cim:ACLineSegment rdf:about=\"#_AB\">", typed)
            .replace("</cim:ACLineSegment>", "</rdf:Description>"),
    ] {
        assert_eq!(read(spelling.clone().into()), expected, "{spelling}");
    }
    assert_eq!(read(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()), expected);
    let latin = format!("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>{text}");
    assert_eq!(read(latin.chars().map(|letter| letter as u8).collect()), expected);
}

#[test]
fn a_document_that_is_wrong_is_refused_by_its_name_in_the_zip_and_its_line() {
    let text = whole();
    for (wrong, expected) in [
        (format!("<!DOCTYPE r [<!ENTITY a \"b\">]>\n{text}"), "line 1: has a DOCTYPE"),
        (text.replace("Café", "&a;"), "line 15: has the XML entity \"a\""),
        (text.replace("</rdf:RDF>", ""), "line 17: ends inside an element"),
        (text.replace("</cim:ACLineSegment.r>", "</cim:r>"), "line 12: is not well-formed XML"),
        (text.replace("Café", &"<a>".repeat(40)), "line 15: is past the limit of 32 elements"),
        (text.replace("Café", "<cim:Terminal rdf:ID=\"x\"/>"), "line 15: has the object \"Terminal\" inside another"),
        (text.replace("CIM100", "2009/CIM-schema-cim14"), "line 1: is CIM version 14"),
        (document("DifferenceModel D"), "line 2: is a difference model"),
    ] {
        let packed = zipped(&[("inner.zip", zipped(&[("EQ.xml", wrong)]))]);
        assert_refused(
            read(&Folder::new().write("model.zip", packed)),
            &format!("model.zip/inner.zip/EQ.xml, {expected}"),
        );
    }
}

#[test]
fn two_scenarios_are_refused_and_a_copy_is_not() {
    let with = |ssh: &str| read_with(&[files_with(""), vec![("SSH2.xml", document(ssh))]].concat(), |_| {});
    assert!(with("EnergyConsumer TOWN p=10.0 q=2").is_ok());
    assert_refused(
        with("EnergyConsumer TOWN p=11 q=3"),
        "SSH2.xml, line 2: EnergyConsumer \"TOWN\": EnergyConsumer.p is \"11\" here, and \"10\" in",
    );
    assert_refused(read_with(&[("SSH.xml", document(SSH))], |_| {}), "has no equipment");
}

#[test]
fn limits_hold_inside_zips() {
    let refuse = |bytes, expected| assert_refused(read(&Folder::new().write("model.zip", bytes)), expected);
    let packed = zipped(&[("EQ.xml", whole())]);
    refuse((0..4).fold(packed.clone(), |inner, _| zipped(&[("inner.zip", inner)])), "past the limit of 4 zips");
    refuse(
        zipped(&Vec::from_iter((0..10_001).map(|number| (number.to_string(), "")))),
        "past the limit of 10000 files",
    );
    refuse(packed[..packed.len() / 2].to_vec(), "model.zip: cannot be read");
    refuse(zipped(&[("buses.csv", TABLES[0].1)]), "model.zip: holds no CIM files");
    // The size that the directory declares.
    let (mut huge, at) = (packed.clone(), packed.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap() + 24);
    huge[at..at + 4].copy_from_slice(&(600u32 << 20).to_le_bytes());
    refuse(zipped(&[("inner.zip", huge)]), "inner.zip/EQ.xml: is past the limit of 512 MB");
}

#[test]
fn a_folder_of_tables_is_read_as_before_whatever_lies_in_it() {
    let folder = Folder::new();
    let expected = read(folder.path()).unwrap();
    folder.write("EQ.xml", whole());
    folder.write("old.zip", "PK\x03\x04 and no more");
    assert_eq!(read(folder.path()).unwrap(), expected);
    let strays = read_with(&[("EQ.xml", &*whole()), ("SSH.xml", ""), ("._EQ.xml", "")], |_| {}).unwrap();
    assert_noted(&strays.network, "which were not read: 1 (\"SSH.xml\")");
}

/// Changes of whole words reach past the XML, to the model. `HEADROOM_TEST_FUZZ_CASES` makes the run longer.
#[test]
fn no_mutation_panics_or_passes_a_fault() {
    let cases = std::env::var("HEADROOM_TEST_FUZZ_CASES").map_or(1_000, |count| count.parse().unwrap());
    let good = format!(
        "{BASE}{SSH}{TRANSFORMER}
        PowerTransformer U @B @C @E
        PowerTransformerEnd U1 PowerTransformer=#U TransformerEnd.Terminal=#U.1 ratedU=132 x=9 b=-1e-6
        PowerTransformerEnd U2 PowerTransformer=#U TransformerEnd.Terminal=#U.2 ratedU=132 x=9
        PowerTransformerEnd U3 PowerTransformer=#U TransformerEnd.Terminal=#U.3 ratedU=33 x=1
        RatioTapChanger R TransformerEnd=#T2 TapChanger.lowStep=1 TapChanger.highStep=9 TapChanger.neutralStep=5 \
            stepVoltageIncrement=1 TapChanger.TapChangerControl=#RC
        PhaseTapChangerLinear P PhaseTapChanger.TransformerEnd=#U1 TapChanger.lowStep=1 TapChanger.highStep=9 \
            TapChanger.neutralStep=5 TapChanger.step=6 stepPhaseShiftIncrement=1 xMax=10
        RegulatingControl RC Terminal=#T.2 targetValue=33
        SynchronousMachine G @E RotatingMachine.p=-1 RotatingMachine.q=0 RegulatingCondEq.RegulatingControl=#RC
        Breaker K @C @D Switch.open=false
        Disconnector S @D @F Switch.open=true
        Breaker O @A @H Switch.open=true
        ACLineSegment FH @F @H r=1 x=2 bch=1e-5 ConductingEquipment.BaseVoltage=#132
        LinearShuntCompensator Q @D bPerSection=1e-5 ShuntCompensator.sections=1"
    );
    let values = ["0", "-1", "1e308", "1e-308", "NaN", "true", "", "#A", "#T", "#HV", "#U.1", "#RC", "#Z", "&#0;", "<"];
    let (folder, mut rng, mut passed) = (Folder::new(), ChaCha8Rng::seed_from_u64(5), 0);
    for _ in 0..cases {
        let mut lines: Vec<Vec<String>> =
            good.lines().map(|line| line.split_whitespace().map(String::from).collect()).collect();
        lines.retain(|words| !words.is_empty());
        for _ in 0..rng.random_range(1..5) {
            let [line, other] = [0; 2].map(|_| rng.random_range(0..lines.len()));
            let (at, donor) = (rng.random_range(0..lines[line].len()), lines[other].clone());
            let word = &mut lines[line][at];
            *word = match word.split_once('=') {
                Some((key, _)) => format!("{key}={}", values[rng.random_range(0..values.len())]),
                None if at < 2 => donor[at].clone(),
                None => format!("@{}", ["A", "B", "B!", "C", "D!", "E", "F", "H", "Z", "T"][rng.random_range(0..10)]),
            };
        }
        let mut bytes = document(&lines.iter().map(|words| words.join(" ") + "\n").collect::<String>()).into_bytes();
        if rng.random_bool(0.2) {
            bytes = if rng.random() { zipped(&[("EQ.xml", bytes)]) } else { bytes };
            let at = rng.random_range(0..bytes.len());
            bytes[at] = rng.random();
        }
        let read = read(&folder.write("model.xml", bytes));
        assert!(read.as_ref().map_or_else(|error| !error.0.is_empty(), |network| network.problems().is_empty()));
        passed += usize::from(read.is_ok());
    }
    assert!(cases / 20 < passed && passed < cases, "{passed}");
}
