//! Profiles, and their times.

use headroom_formats::{DateOrder, ReadOptions, write_profiles};

use crate::support::*;

fn london() -> ReadOptions {
    ReadOptions { time_zone: Some("Europe/London".into()), ..ReadOptions::default() }
}

#[test]
fn long_and_wide_files_in_any_spelling_of_time_agree() {
    let wide = |first: &str, second: &str| format!("timestamp,a,b\n{first},1,3\n{second},2,4\n");
    let plain = read_profiles(&wide("2024-07-13T11:00:00Z", "2024-07-13T11:30:00Z"), ReadOptions::default()).unwrap();
    assert_eq!(
        (plain.time_of(0).as_str(), plain.period_s, &plain.series[1].values[..]),
        ("2024-07-13T11:00:00Z", 1_800, &[3.0, 4.0][..])
    );
    for text in [
        wide("2024-07-13 12:00+01:00", "2024-07-13 12:30+01:00"),
        wide("13/07/2024 12:00", "13/07/2024 12:30"),
        wide("7/13/2024 12:00 PM", "7/13/2024 12:30 PM"),
        wide("13-Jul-2024 12:00", "13-Jul-2024 12:30"),
        "Date,Time,a,b\n13.07.2024,12:00,1,3\n13.07.2024,12:30,2,4\n".into(),
        "settlement_date,settlement_period,profile,value\n2024-07-13,26,a,2\n2024-07-13,25,a,1\n2024-07-13,25,b,3\n2024-07-13,26,b,4\n".into(),
    ] {
        let read = read_profiles(&text, london()).unwrap();
        assert_eq!((read.start_unix_s, &read.series), (plain.start_unix_s, &plain.series), "{text}");
    }
}

#[test]
fn settlement_days_of_46_and_50_periods_have_no_gap() {
    for (days, count) in [(["2024-03-31", "2024-04-01"], 46), (["2024-10-27", "2024-10-28"], 50)] {
        let rows: String = (1..=count).map(|period| format!("{},{period},{period}\n", days[0])).collect();
        let read =
            read_profiles(&format!("settlement_date,settlement_period,a\n{rows}{},1,0\n", days[1]), london()).unwrap();
        assert_eq!((read.periods(), read.series[0].gaps.len()), (count + 1, 0));
    }
}

#[test]
fn the_hour_that_clocks_repeat_needs_its_zone() {
    let text = "timestamp,a\n2024-10-27 00:00,1\n2024-10-27 01:00,2\n2024-10-27 01:00,3\n2024-10-27 02:00,4\n";
    assert_eq!(read_profiles(text, london()).unwrap().series[0].values, [1.0, 2.0, 3.0, 4.0]);
    assert_refused(read_profiles(text, ReadOptions::default()), "--time-zone");
    assert_refused(read_profiles("timestamp,a\n2024-03-31 01:00,1\n2024-03-31 01:30,1\n", london()), "line 2");
}

#[test]
fn an_ambiguous_date_needs_its_order() {
    let text = "timestamp,a\n01/02/2024 00:00,1\n01/02/2024 01:00,2\n";
    assert_refused(read_profiles(text, ReadOptions::default()), "--date-order");
    let read = read_profiles(text, ReadOptions { date_order: Some(DateOrder::DayFirst), ..ReadOptions::default() });
    assert_eq!(read.unwrap().time_of(0), "2024-02-01T00:00:00Z");
}

#[test]
fn gaps_and_repeats_are_recorded() {
    let text = "timestamp,a\n2024-01-01T00:00Z,1\n2024-01-01T00:00Z,1\n2024-01-01T00:30Z,\n2024-01-01T01:00Z,3\n2024-01-01T02:00Z,5\n";
    let read = read_profiles(text, ReadOptions::default()).unwrap();
    assert!(read.series[0].gaps == [1, 3] && read.notes.concat().contains("repeated"), "{read:?}");
}

#[test]
fn profiles_survive_a_file() {
    for seed in 0..4 {
        let (mut profiles, mut bytes) = (headroom_synthetic::profiles(seed, 3, 1_800), Vec::new());
        profiles.series.iter_mut().for_each(|series| series.is_mw = seed % 2 == 0);
        (profiles.series[1].values[7], profiles.series[1].gaps) = (0.0, vec![7]);
        write_profiles(&profiles, &mut bytes).unwrap();
        assert!(read_profiles(&String::from_utf8(bytes).unwrap(), ReadOptions::default()).unwrap() == profiles);
    }
}

#[test]
fn a_failed_cell_in_the_first_row_is_not_taken_for_a_name() {
    for cell in ["NaN", "inf", "#DIV/0!"] {
        let text = format!("timestamp,a,b\n2024-01-01T00:00Z,{cell},1\n2024-01-01T00:30Z,2,3\n");
        assert_refused(read_profiles(&text, ReadOptions::default()), "line 2: a: ");
    }
}
