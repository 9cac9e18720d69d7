//! Orders from CSV.

use super::work::orders;
use super::*;

fn csv(content: impl AsRef<[u8]>, overrides: &str) -> Result<Scenario, InputError> {
    load(&[(samples::ORDERS[0].0, samples::ORDERS[0].1.as_bytes()), ("orders.csv", content.as_ref())], overrides)
}

fn with_releases(delimiter: &str, releases: &[&str], overrides: &str) -> Result<Scenario, InputError> {
    let rows: Vec<String> = releases.iter().map(|release| format!("\"{release}\"|1|1|0|0\n")).collect();
    csv(format!("release|shelf_x|shelf_y|station_x|station_y\n{}", rows.concat()).replace('|', delimiter), overrides)
}

#[test]
fn a_file_as_people_save_it_reads_like_the_clean_one() {
    let clean = samples::ORDERS[1].1;
    let forms = [
        clean.to_owned(),
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', "\t"),
        clean.replace(',', " , "),
        clean.replace(",1,1,", ",1E+00,1.00,"),
        clean.to_uppercase().replace('_', " "),
        format!("sep=,\nOrders of \"May, by station\n\n,,,\n{}", clean.replace("\nB", "\n\n,,,,,,,\nB")),
        clean.replace("A,0,1,1,4", "A,,,,4"),
        format!("{clean}{}", clean.lines().next().unwrap()),
        "Note;Station Y;Station X;Release (s);Shelf;Order No.;Return to\n\"two\nlines\";0;0;0;1,1;7;\n\
         ;0;4;90,5;2,1;8;3,1\n;0;4;0;1,1;7;\n"
            .to_owned(),
    ];
    for form in forms {
        assert_eq!(orders(&csv(&form, "").unwrap()), ["0: 1,1 0,0 4,0 1,1", "90.5: 2,1 4,0 3,1"], "{form}");
    }
    assert!(csv([b"Auftr\xe4ge\n", clean.as_bytes()].concat(), "").is_ok());
}

#[test]
fn releases_are_seconds_clock_times_or_dates() {
    for (delimiter, releases, overrides, expected) in [
        (",", ["5", "1.234"], "", ["1.234", "5"]),
        (";", ["5", "1,234"], "", ["1.234", "5"]),
        (",", ["0.5", "1,234.5"], "", ["0.5", "1234.5"]),
        (";", ["0,5", "1.234"], "", ["0.5", "1234"]),
        (",", ["45730.25", "45730.5"], "orders.start=0", ["45730.25", "45730.5"]),
        (",", ["1e3", "1 200"], "", ["1000", "1200"]),
        (",", ["1700000000", "1700000060"], "", ["0", "60"]),
        (",", ["0:00:05", "00:01:30.5"], "", ["5", "90.5"]),
        (",", ["08:00", "8:01:30"], "", ["0", "90"]),
        (",", ["11:59:00 AM", "12:00 pm"], "", ["0", "60"]),
        (",", ["23:59", "00:01"], "orders.start=23:00:00", ["3540", "3660"]),
        (",", ["2025-02-28T23:59:00Z", "2025-03-01T01:00:00+01:00"], "", ["0", "60"]),
        (";", ["28.02.2025 23:59", "01.03.2025"], "", ["0", "60"]),
        (",", ["2/28/25 11:59 PM", "3/1/25 0:00"], "", ["0", "60"]),
        (",", ["01/02/2025 08:00", "01/02/2025 08:01"], "orders.start=07:59", ["60", "120"]),
        (",", ["1 March 2025 08:00", "01 Mar 2025 08:01"], "orders.start=2025-03-01T08:00:00", ["0", "60"]),
    ] {
        let trips = orders(&with_releases(delimiter, &releases, overrides).unwrap());
        let times: Vec<&str> = trips.iter().filter_map(|trip| trip.split(':').next()).collect();
        assert_eq!(times, expected, "{releases:?}");
    }
}

#[test]
fn an_ambiguous_release_is_refused() {
    assert_refused(with_releases(";", &["5", "1.234"], ""), &["line 3", "`1.234` is ambiguous"]);
    assert_refused(with_releases(",", &["1,234"], ""), &["line 2", "thousands"]);
    assert_refused(with_releases(",", &["01/02/2025", "02/02/2025"], ""), &["line 3", "day or the month"]);
    assert_refused(with_releases(",", &["23:59", "00:01"], ""), &["line 3", "next day", "orders.start"]);
    assert_refused(with_releases(",", &["45730.3333", "45730.5"], ""), &["line 2", "count of days"]);
    assert_refused(with_releases(",", &["5", "08:00"], ""), &["line 3", "another way"]);
    for bad in ["-1", "nan", "inf", "1e300", "8:61", "soon"] {
        assert_refused(with_releases(",", &[bad], ""), &["line 2", "is not a time"]);
    }
}

#[test]
fn a_broken_row_is_refused_with_its_line() {
    let changed = |old, new| csv(format!("Title\n{}", samples::ORDERS[1].1.replace(old, new)), "");
    assert_refused(changed("\nB,90.5,2", "\n\n\nB,90.5,x"), &["orders.csv, line 7", "found `x`"]);
    assert_refused(changed("90.5", "90,5"), &["line 5", "9 fields"]);
    assert_refused(changed("A,0,1,1,4", "A,0,2,1,4"), &["line 5", "cannot name a return slot"]);
    assert_refused(changed("A,0,1,1,4", "\"A,0,1,1,4"), &["line 4", "quote"]);
    assert_refused(changed("station_y", "y"), &["line 2", "no column `station_y`"]);
    assert_refused(changed("release", "release (min)"), &["line 2", "no column `release`"]);
    assert_refused(csv(b"PK\x03\x04", ""), &["Save the sheet as CSV"]);
}
