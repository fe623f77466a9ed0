//! Meter lists as offices keep them.

use mbus_sim::Pace;
use pulseconf_core::plan::{self, Plan};
use pulseconf_core::report::Item;
use pulseconf_core::{Language, Value};

use crate::Site;

pub(crate) fn parse(list: impl AsRef<[u8]>, choices: &[(&str, &str)]) -> Plan {
    let choices: Vec<_> =
        choices.iter().map(|(header, name)| (header.to_string(), name.to_string())).collect();
    Plan::parse_with(list.as_ref(), &choices).unwrap()
}

/// What the plan would do on the demo bus, or its problems.
pub(crate) fn survey(demo: &str, plan: &Plan) -> Result<Vec<Item>, String> {
    let site = Site::on(mbus_sim::demo(demo, Pace::Virtual).unwrap());
    let survey = plan.survey(&mut site.session(), Some(mbus_proto::Baud::B2400), |_, _| {}).unwrap();
    match survey.problems() {
        [] => Ok(survey.items().to_vec()),
        problems => Err(problems.iter().map(|problem| format!("{}\n", problem.labelled())).collect()),
    }
}

/// Pulse value and reading of each row on the new site.
pub(crate) fn meanings(list: impl AsRef<[u8]>, choices: &[(&str, &str)]) -> Result<String, String> {
    let meaning =
        |item: &Item| format!("{} at {}", item.after.reading().unwrap(), item.after.pulse().unwrap());
    Ok(survey("demo:site", &parse(list, choices))?.iter().map(meaning).collect::<Vec<_>>().join("; "))
}

pub(crate) fn notes(plan: &Plan) -> String {
    plan.notes().iter().map(|note| format!("{note}\n")).collect()
}

pub(crate) fn sample(name: &str) -> Vec<u8> {
    std::fs::read(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/lists").join(name))
        .unwrap()
}

#[test]
fn the_usual_german_list_is_written_as_it_is_meant() {
    let items = survey("demo:site", &parse(sample("meter-list.csv"), &[])).unwrap();
    let line = |item: &Item| {
        let medium = Value::Medium(item.after.medium.unwrap()).text();
        format!(
            "{} {} {} {medium}: {}",
            item.location,
            item.meter_number,
            item.after.id.unwrap(),
            item.after.meaning().unwrap()
        )
    };
    assert_eq!(
        items.iter().map(line).collect::<Vec<_>>(),
        [
            "WE 01 8HYD12345 10000001 Cold water: 1 pulse = 10 l, meter reads 45.12 m³",
            "WE 01 8HYD12346 10000002 Warm water: 1 pulse = 10 l, meter reads 12.30 m³",
        ]
    );
    assert_eq!(
        survey("demo:site", &parse(sample("places.csv"), &[])).unwrap()[0].location,
        "Paderborn, EG links, Bad"
    );
}

#[test]
fn a_unit_may_stand_in_the_header_the_cell_or_the_next_column() {
    assert_eq!(meanings(sample("unit-in-header.csv"), &[]).unwrap(), "45.000 m³ at 1 l");
    assert_eq!(meanings(sample("unit-in-header-2.csv"), &[]).unwrap(), "45.12 m³ at 10 l");
    for list in [
        "Flat,Secondary address,Meter type,Pulse weight,Initial reading,Unit\n3,10000001,Cold water meter,10 l,45.12,m3",
        "Sek.-Adr.;Kanal;Wertigkeit [l/Imp];Anfangsstand/m³\n10000001;K1;10;45,12",
        "Sekundäradresse;Wertigkeit (Imp/m³);Anfangsstand in l\n10000001;100;45120",
        "Sekundäradresse;Wertigkeit;Einheit;Anfangsstand;Einheit\n10000001;10;l;45,12;m³",
        "Sekundäradresse;Wertigkeit;;Anfangsstand;\n10000001;10;l/Imp;45,12;m³",
        "Adresse;Einheit;Impulswertigkeit;Zählerstand\n10000001;m³;10 l;45,120",
        "Adresse;Sekundäradresse;Wertigkeit;Anfangsstand (m³/kWh);Maßeinheit\nGartenstr. 4;10000001;10 l;45,12;m³",
        "Sekundäradresse;M-Bus-Adresse;Typ;Wertigkeit;Anfangsstand\n10000001;7;Minomess;10 l;45,12 m³",
    ] {
        assert_eq!(meanings(list, &[]).as_deref(), Ok("45.12 m³ at 10 l"), "{list}");
    }
    assert_eq!(
        meanings("Adresse;Medium;Wertigkeit;Zählerstand;Einheit\n10000001;WMZ;1 kWh;45;MWh", &[]).unwrap(),
        "45000 kWh at 1 kWh"
    );
    let whole = "Adresse;Einheit;Impulswertigkeit;Zählerstand\n10000001;m³;1 l;45";
    assert_eq!(meanings(whole, &[]).unwrap(), "45.000 m³ at 1 l");
}

#[test]
fn a_unit_that_stays_open_is_refused() {
    for (list, cause) in [
        (
            "Adresse;Wertigkeit;Anfangsstand;Einheit\n10000001;10;45,12;m³",
            "column Wertigkeit: “10” is no pulse value",
        ),
        (
            "Adresse;Wertigkeit;Einheit;Anfangsstand\n10000001;10;l;45",
            "column Anfangsstand: “45” has no unit",
        ),
        ("Adresse;Stand (m³);Einheit\n10000001;45;l", "The header says m³"),
        ("Adresse;Anfangsstand;Einheit\n10000001;45;10 l", "is no reading"),
        ("Adresse;Medium;Zählerstand (x10)\n10000001;Wasser;45", "in which unit"),
        ("Adresse;Medium;Stand 2025\n10000001;Wasser;45", "in which unit"),
        ("Adresse;Zählerstnd\n10000001;45", "in which unit"),
    ] {
        let refusal = meanings(list, &[]).unwrap_err();
        assert!(refusal.contains(cause), "{list}: {refusal}");
    }
    for list in [sample("unit-beside-reading.csv"), b"address,counter,unit\n1,52000,l\n2,52000,Wh".to_vec()] {
        assert!(
            survey("demo:bus", &parse(list, &[])).unwrap_err().contains("would change what a pulse is worth")
        );
    }
}

#[test]
fn the_whole_file_settles_its_decimal_mark() {
    assert!(meanings(sample("thousands.csv"), &[]).unwrap_err().contains("“78.346 kWh” is ambiguous"));
    let german = "Adresse;Medium;Wertigkeit;Anfangsstand\n10000001;Strom;";
    let english = "address,medium,pulse_value,reading\n10000001,electricity,";
    for (header, rest, meant) in [
        (german, "1.000 imp/kWh;78.346 kWh\n10000002;;;0,5 m³", Some("78346.00 kWh at 1 Wh")),
        (german, "1000 imp/kWh;78,346 kWh", Some("78.346 kWh at 1 Wh")),
        (german, "0.001 kWh;78.346 kWh", Some("78.346 kWh at 1 Wh")),
        (german, "0.001 kWh;78,346 kWh", None),
        (german, "0,001 kWh;78.346 kWh\n10000002;;;0.5 m³", None),
        (english, "1000 imp/kWh,78.346 kWh", Some("78.346 kWh at 1 Wh")),
        (english, "0.001 kWh,\"78,346 kWh\"", Some("78346.00 kWh at 1 Wh")),
        (english, "1000 imp/kWh,\"78,346 kWh\"", None),
    ] {
        match (meanings(format!("{header}{rest}"), &[]), meant) {
            (Ok(found), Some(meant)) => assert!(found.starts_with(meant), "{rest}: {found}"),
            (Err(refusal), None) => assert!(refusal.contains("ambiguous"), "{rest}: {refusal}"),
            (found, _) => panic!("{rest}: {found:?}"),
        }
    }
}

#[test]
fn the_trades_media_are_known() {
    let plan = parse(sample("media.csv"), &[]);
    assert_eq!(plan.problems(), []);
    let names = encoding_rs::WINDOWS_1252.decode(&sample("media.csv")).0.into_owned();
    let medium = |line: &str| {
        pulseconf_core::Field::Medium.parse(line.split_once(';').unwrap().1).unwrap().text().to_string()
    };
    assert_eq!(
        names.lines().skip(1).map(medium).collect::<Vec<_>>().join(", "),
        "Cold water, Warm water, Heat, Cold water, Warm water, Cold water, Warm water, Heat, Cooling, Heat, Cold water, \
         Water, Gas, Heat, Heat, Electricity, Electricity"
    );
}

#[test]
fn no_header_names_two_columns() {
    let list = include_str!("../../../../assets/trade/headers.txt");
    for (key, headers) in
        list.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" = "))
    {
        for header in headers.split([',', ';']) {
            let name = key.split(' ').next().unwrap();
            let plan = parse(
                format!("x;{header};Format\n1;{};1", if name == "model" { "hri" } else { "7" }),
                &[("x", "address")],
            );
            assert!(name == "address" || plan.headings()[1].name == Some(name), "{header}");
        }
    }
    assert!(plan::columns(Language::German).any(|column| column == ("old_reading", "Ausbaustand")));
}

#[test]
fn the_user_says_what_any_other_column_is() {
    let list = "Gerät;Faktor;Wert (m³);Zählernummer\n10000001;10;45,12;4711";
    assert!(meanings(list, &[]).unwrap_err().contains("--column"));
    assert!(
        meanings(list, &[("Gerät", "address")])
            .unwrap_err()
            .contains("None of the file’s values would be written")
    );
    assert!(meanings(list, &[("Greät", "address")]).unwrap_err().contains("no column “Greät”"));
    assert!(meanings(list, &[("Gerät", "adress")]).unwrap_err().contains("no column of a plan"));

    let mut choices = vec![("gerät", "Adresse"), ("#2", "pulse_value (l)"), ("Wert (m³)", "reading")];
    assert_eq!(meanings(list, &choices).unwrap(), "45.12 m³ at 10 l");
    assert_eq!(survey("demo:site", &parse(list, &choices)).unwrap()[0].change.id, None);
    choices.push(("Zählernummer", "id"));
    let item = survey("demo:site", &parse(list, &choices)).unwrap().remove(0);
    assert_eq!((item.change.id.unwrap().to_string(), item.meter_number), ("00004711".into(), "4711".into()));

    let list = "Sekundäradresse;Zählernummer\n10000001;4711";
    assert!(survey("demo:site", &parse(list, &choices[3..])).unwrap()[0].change.id.is_some());
}

#[test]
fn a_header_of_the_trade_does_not_displace_one_of_ours() {
    let plan = parse("Adresse;Zählerstand;Stand;Format\n10000001;45;3;1", &[]);
    assert_eq!(survey("demo:site", &plan).unwrap()[0].change.counter, Some(45));
    assert!(notes(&plan).contains("“Stand”"));
    // An ID stays an ID, however small.
    for choices in [&[][..], &[("Sekundäradresse", "address")]] {
        let items = survey("demo:bus", &parse("Sekundäradresse;Anfangsstand\n5;60 m³", choices)).unwrap();
        assert_eq!(items[0].address.to_string(), "00000005");
    }
}

#[test]
fn a_row_of_totals_is_never_written_unannounced() {
    let plan = parse(sample("totals-row.csv"), &[("Zählerstand", "counter")]);
    assert_eq!(
        (survey("demo:bus", &plan).unwrap().len(), notes(&plan)),
        (2, "Row 4 (Summe) is no input, and is left out.\n".into())
    );
    for (last, rows, note) in [
        ("Total:;;3 m3", 2, "left out"),
        (";Gesamt;9 m3", 2, "left out"),
        (";;3 m3", 2, "left out"),
        (";3;3 m3", 3, "is used"),
        ("Gesamt;12345680;9 m3", 3, "is used"),
    ] {
        let plan = parse(format!("Wohnung;Adresse;Anfangsstand\nA;5;1 m3\nB;7;2 m3\n{last}"), &[]);
        assert!(
            plan.row_count() == rows && notes(&plan).contains(note) && plan.problems().is_empty(),
            "{last}"
        );
    }
    let summed_ids = parse("Wohnung;Sekundäradresse\nA;10000001\nB;10000002\nTotal;20000003", &[]);
    assert_eq!(summed_ids.row_count(), 2);
}

#[test]
fn a_transformer_ratio_multiplies_pulse_value_and_dial() {
    for cells in [
        "10000 imp/kWh;200/5 A",
        "10000 imp/kWh;40",
        "10000 imp/kWh (200/5 A);",
        "10000 imp/kWh, 200 A/5 A;40",
    ] {
        let list =
            format!("Adresse;Medium;Anfangsstand;Wertigkeit;Wandlerfaktor\n10000001;Strom;12,5 kWh;{cells}");
        assert_eq!(meanings(list, &[]).as_deref(), Ok("500.000 kWh at 4 Wh"), "{cells}");
    }
    for (cells, cause) in [
        ("1 m³;10 l;40", "only to an electricity meter"),
        ("1 kWh;1 Wh;200 A", "no transformer ratio"),
        ("1 kWh;1 Wh x 20;40", "only once"),
    ] {
        let refusal =
            meanings(format!("Adresse;Anfangsstand;Wertigkeit;Wandlerfaktor\n10000001;{cells}"), &[])
                .unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_workbooks_cell_means_what_it_shows() {
    let table = |name: &str| sample(&format!("../tables/{name}"));
    for (name, meant) in [
        ("format-shows-unit.xlsx", "45.000 m³ at 1 l"),
        ("number-cell.xlsx", "45.123 m³ at 1 l"),
        ("plan.ods", "45.12 m³ at 10 l"),
    ] {
        assert_eq!(meanings(table(name), &[]).as_deref(), Ok(meant), "{name}");
    }
    let silent = survey("demo:bus", &parse(table("format-shows-id.xlsx"), &[])).unwrap().remove(0);
    assert_eq!((silent.address.to_string(), silent.state.name()), ("00000005".into(), "failed"));
    assert!(notes(&parse(table("hidden-row.xlsx"), &[])).starts_with("Row 3 is hidden, and is used"));

    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook
        .add_worksheet()
        .write_row(0, 0, ["Adresse", "Stand (m³)"])
        .unwrap()
        .write(1, 0, 10_000_001)
        .unwrap();
    sheet.write_with_format(1, 1, 45.6, &rust_xlsxwriter::Format::new().set_num_format("0")).unwrap();
    let refusal = meanings(workbook.save_to_buffer().unwrap(), &[]).unwrap_err();
    assert!(refusal.contains("45.6") && refusal.contains("46") && !refusal.contains("<>"), "{refusal}");
}

#[test]
fn german_messages_name_columns_by_headers_that_a_german_list_may_use() {
    let german = |list: &str, choices: &[(&str, &str)]| -> String {
        let site = Site::on(mbus_sim::demo("demo", Pace::Virtual).unwrap());
        let survey = parse(list, choices).survey(&mut site.session(), None, |_, _| {}).unwrap();
        survey.problems().iter().map(|problem| problem.labelled().render(Language::German)).collect()
    };
    for (list, choices, words) in [
        ("Adresse;Multiplikater\n12345678;2", &[][..], "--column \"Multiplikater=Multiplikator\""),
        ("Adresse;Ablesung;Ablesung\n12345678;1 l;2 l", &[], "Für „Ablesung“ gibt es schon"),
        ("Adresse;X\n12345678;2", &[("X", "Y")], "Möglich sind: Adresse, Eingang, Primäradresse"),
        ("Adresse;Ausbaustand\n12345678;1 l", &[], "Zeile 2, Spalte Ablesung"),
    ] {
        assert!(german(list, choices).contains(words), "{}", german(list, choices));
    }
    for language in Language::ALL {
        for (name, header) in plan::columns(language).skip(1) {
            let plan = parse("address;X\n1;1", &[("X", header)]);
            assert_eq!(plan.headings()[1].name, Some(name), "{header}");
        }
    }
}
