//! Somebody else's lists: what is asked about, what a readout needs of them, and how forms are laid out.

use mbus_sim::Pace;
use pulseconf_core::Language;
use pulseconf_core::bus::Readout;
use pulseconf_core::output::Format;
use pulseconf_core::plan::{Grid, Plan, Roster};
use rust_xlsxwriter::Workbook;

use crate::Site;
use crate::lists::{meanings, notes, parse, sample, survey};

fn office(name: &str) -> Vec<u8> {
    sample(&format!("../office/{name}"))
}

fn demo(name: &str) -> Site {
    Site::on(mbus_sim::demo(name, Pace::Virtual).unwrap())
}

fn read(site: &Site, list: impl AsRef<[u8]>) -> Readout {
    Roster::of_plan(parse(list, &[]), Some(mbus_proto::Baud::B2400))
        .unwrap()
        .read(&mut site.session(), false, |_| {})
        .unwrap()
}

/// The ID of each input that is read, or `-`.
fn ids(site: &Site, list: impl AsRef<[u8]>) -> String {
    let id = |it: pulseconf_core::bus::Reading| it.value.and(it.id).map_or("-".into(), |id| id.to_string());
    Vec::from_iter(read(site, list).readings().into_iter().map(id)).join(" ")
}

/// A workbook whose sheets have these names, and rows with semicolons.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, cells) in (0..).zip(rows.lines()) {
            sheet.write_row(row, 0, cells.split(';')).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_running_number_never_becomes_an_id() {
    let list = office("running-id.csv");
    assert!(meanings(&list, &[]).unwrap_err().contains(r#"--column "Id=note""#));
    let item = survey("demo:site", &parse(&list, &[("Id", "note")])).unwrap().remove(0);
    assert_eq!((item.change.id, item.after.primary.unwrap().get()), (None, 5));
    let item = survey("demo:site", &parse(&list, &[("Id", "id")])).unwrap().remove(0);
    assert_eq!(item.change.id.unwrap().to_string(), "00000125");
}

#[test]
fn what_may_mean_something_else_in_another_list_is_asked_about() {
    for (header, cell) in [
        ("id", "1"),
        ("Sekundäradresse", "10000007"),
        ("Multiplikator", "40"),
        ("Einheit", "10 l"),
        ("Typ", "7"),
    ] {
        let alone = parse(format!("address;{header}\n10000001;{cell}"), &[]);
        let foreign = parse(format!("address;{header};Mieter\n10000001;{cell};A"), &[]);
        let ours = parse(format!("address;{header};Mieter;format\n10000001;{cell};A;1"), &[]);
        assert_eq!([alone, foreign, ours].map(|plan| plan.problems().len()), [0, 1, 0], "{header}");
    }
    assert!(meanings(office("bare-reading.csv"), &[]).unwrap_err().contains("has no unit"));
    let chosen = [("Zählerstand", "reading (m³)")];
    assert_eq!(meanings(office("bare-reading.csv"), &chosen).unwrap(), "4512.000 m³ at 1 l");
    let ours = survey("demo:site", &parse("Adresse;Medium;Zählerstand\n10000001;Wasser;4512", &[]));
    assert_eq!(ours.unwrap()[0].change.counter, Some(4512));
    assert_eq!(parse("Wohnung;Adresse;Zählerstand;Einbaustand\nA;1;9 m³;1 m³", &[]).problems().len(), 1);
}

#[test]
fn a_form_is_read_as_it_was_filled_in() {
    let plan = parse(office("form.csv"), &[]);
    assert!(meanings(office("form.csv"), &[]).unwrap().starts_with("45.12 m³ at 10 l; 0.000 m³ at 10 l"));
    assert_eq!(
        Vec::from_iter(plan.row_notes().iter().map(ToString::to_string)),
        ["3 rows are no inputs, and are left out: 3 (Haus A), 6, 7 (Datum, Unterschrift)."]
    );
    assert_eq!(
        plan.summary().to_string(),
        "The columns are read as: Sekundäradresse → Present address; Impulswertigkeit l/Imp → Pulse value (l/Imp); \
         Anfangsstand m³ → Reading (m³)."
    );
    // A meter without its address is not a title.
    for row in ["WE 2;;10 l;", "WE 2;fehlt;;5 m³", "WE 2;1000O002;;"] {
        let list =
            format!("Wohnung;Sekundäradresse;Impulswertigkeit;Anfangsstand\nHaus 1\nWE 1;10000001;;\n{row}");
        assert_eq!(Vec::from_iter(parse(list, &[]).problems().iter().map(|it| it.row)), [4], "{row}");
    }
}

#[test]
fn two_header_rows_are_read_together() {
    assert!(meanings(office("group-header.xlsx"), &[]).unwrap_err().contains("Anfangsstand"));
    let names = |list: &str| {
        let plan = parse(format!("{list}\n10000001;A1;1 m³;B2;2 m³"), &[]);
        Vec::from_iter(plan.headings().iter().map(|it| it.name.unwrap_or("?"))).join(" ")
    };
    for list in [
        ";Alter Zähler;;Neuer Zähler;\nSekundäradresse;Nummer;Zählerstand;Nummer;Zählerstand",
        "Sekundäradresse;Ausbau;;Einbau;\n;Zählernummer;Stand;Zählernummer;Stand\n-;-\n;;m³;;m³",
        "Sekundäradresse;Zählernummer alt;Zählerstand alt;Zählernummer neu;Zählerstand neu",
    ] {
        assert_eq!(names(list), "address old_meter_number old_reading meter_number reading", "{list}");
    }
    let titled = "Sekundäradresse;Impulswertigkeit;Anfangsstand\n10000001;10 l;45,12 m³";
    for title in ["Alte Mühle", "Objekt;Mühlenweg 4"] {
        assert_eq!(meanings(format!("{title}\n{titled}"), &[]).unwrap(), "45.12 m³ at 10 l", "{title}");
    }
    assert!(meanings(format!(";;Vorjahr\n{titled}"), &[]).unwrap_err().contains("Anfangsstand Vorjahr"));
}

#[test]
fn the_grid_reads_and_saves_a_form_as_its_file_does() {
    let site = demo("demo:site");
    for name in ["form.csv", "group-header.xlsx"] {
        let path = site.laptop.path().join(name);
        std::fs::write(&path, office(name)).unwrap();
        let (mut grid, summary) = (Grid::load(&path).unwrap(), parse(office(name), &[]).summary().clone());
        for copy in ["copy.csv", "copy.xlsx"].map(|copy| site.laptop.path().join(copy)) {
            grid.save(&copy, site.session().journal()).unwrap();
            assert_eq!([grid.plan().summary(), Plan::load(&copy).unwrap().summary()], [&summary; 2]);
        }
    }
    let path = site.laptop.path().join("ids.txt");
    std::fs::write(&path, "10000001\n10000002").unwrap();
    let grid = Grid::load(&path).unwrap();
    assert_eq!((grid.header(0), grid.plan().row_count()), ("address", 2));
}

#[test]
fn an_as_built_form_keeps_the_answers_on_its_columns() {
    let list = "Adresse;Mühlweg 4\n;;Vorjahr;\nNr.;Gerät;Stand;\n7;10000001;45,12;Küche\nNr.;Gerät;Stand;";
    let choices = [("Gerät", "address"), ("#3", "reading (m³)"), ("#4", "location")];
    let (site, plan) = (demo("demo:site"), parse(list, &choices));
    let mut session = site.session();
    let items =
        plan.survey(&mut session, None, |_, _| {}).unwrap().apply(&mut session, |_, _, _| {}).unwrap();
    let path = site.laptop.path().join("list.csv");
    std::fs::write(&path, list).unwrap();
    let choices = choices.map(|(header, name)| (header.into(), name.into()));
    let mut grid = Grid::load_sheet(&path, None, &choices).unwrap();
    grid.record(&items).unwrap();
    for copy in ["copy.csv", "copy.xlsx"].map(|copy| site.laptop.path().join(copy)) {
        grid.save(&copy, session.journal()).unwrap();
        let saved = Plan::load(&copy).unwrap();
        assert_eq!((&saved.headings()[..4], saved.problems()), (plan.headings(), &[][..]));
    }
}

#[test]
fn a_readout_needs_only_where_each_input_is() {
    let site = demo("demo:site");
    for list in
        [office("last-year.csv"), office("ids-only.csv"), office("running-id.csv"), b"10000001\n".into()]
    {
        assert_eq!(ids(&site, &list), "10000001");
    }
    for list in [
        "Adresse;ID;Ablesung\n0;10000001;viel\n0;10000002;",
        "Adresse;Sekundäradresse\n253;10000001\n;10000002",
        "Id;Adresse;Sekundäradresse;Stand;Stand\n1;7;10000001;1;2\n2;7;10000002;3;4",
    ] {
        assert_eq!(ids(&site, list), "10000001 10000002", "{list}");
    }
    assert!(Roster::of_plan(parse("address,reading\n1x,", &[]), None).is_err());
}

#[test]
fn a_readout_serves_as_the_list_of_the_next_and_never_as_a_plan() {
    let site = demo("demo:meters");
    let first = read(&site, "address,location,meter_number\n1,01,0815\n3,Hall,\n77,Attic,");
    let rows = |readout: &Readout| {
        let row = |it: pulseconf_core::bus::Reading| {
            (it.place().to_string(), it.meter_number, it.id, it.note.is_some())
        };
        Vec::from_iter(readout.readings().into_iter().map(row))
    };
    for (format, language) in
        [Format::Csv, Format::Xlsx].into_iter().flat_map(|it| Language::ALL.map(|lang| (it, lang)))
    {
        let mut list = Vec::new();
        first.write(format, language, &mut list).unwrap();
        assert_eq!(rows(&read(&site, &list)), rows(&first), "{format:?} {language:?}");
        assert!(parse(&list, &[]).problems()[0].text.to_string().contains("This is a readout"));
    }
}

#[test]
fn the_sheet_that_lists_inputs_is_the_plan() {
    assert_eq!(meanings(office("cover-sheet.xlsx"), &[]).unwrap(), "45.12 m³ at 10 l");
    let list = "Sekundäradresse;Impulswertigkeit\n10000001;10 l";
    let beside = [
        ("Legende", "Spalte;Bedeutung\nSekundäradresse;Acht Ziffern\nImpulswertigkeit;Laut Typenschild"),
        ("Vorlage", "Sekundäradresse;Impulswertigkeit;Anfangsstand"),
        ("Messwerte", "Zeit;Sekundäradresse;Stand\n1;10000002;5\n2;10000002;6\n3;10000002;7"),
        ("Stichtage", "Jahr;Sekundäradresse;Stand\n2025;10000002;5\n2026;10000002;6"),
        ("Haus A", list),
    ];
    assert_eq!(meanings(workbook(&beside), &[]).unwrap(), "0.000 m³ at 10 l");

    let shared = ("Haus A", "M-Bus-Adresse;Wohnung\n10;A\n10;B\n10;C");
    let refusal = Plan::parse(&workbook(&[("Vorlage", "M-Bus-Adresse;Wohnung\n1;Muster"), shared]));
    assert!(refusal.unwrap_err().to_string().contains("Vorlage, Haus A"));

    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("two.xlsx");
    std::fs::write(&path, workbook(&[("Haus A", list), ("Haus B", &format!("{list}\n10000002;1 l"))]))
        .unwrap();
    assert!(Plan::load(&path).unwrap_err().to_string().contains("Haus A, Haus B"));
    assert_eq!(Plan::load_sheet(&path, Some("haus b"), &[]).unwrap().row_count(), 2);
    assert!(Plan::load_sheet(&path, Some("C"), &[]).unwrap_err().to_string().contains("no visible sheet"));
}

#[test]
fn a_row_that_names_an_input_is_never_dropped_on_its_label_alone() {
    for (last, rows, said) in [
        ("Total;9;;9 m3", 3, "labelled like a total"),
        ("Total;9;10 l;9 m3", 3, "is used"),
        ("Grand Café;9;;9 m3", 3, ""),
        ("Grand Total;;;3 m3", 2, "left out"),
    ] {
        let plan =
            parse(format!("Wohnung;Adresse;Wertigkeit;Anfangsstand\nA;5;;1 m3\nB;7;;2 m3\n{last}"), &[]);
        let all = notes(&plan) + &String::from_iter(plan.problems().iter().map(|it| it.text.to_string()));
        assert!(
            plan.row_count() == rows && all.contains(said) && all.is_empty() == said.is_empty(),
            "{last}: {all}"
        );
    }
}

#[test]
fn nothing_that_may_change_what_a_number_means_is_passed_over() {
    let (header, row) = ("Sekundäradresse;Zählerstand (m³)", "10000001;45");
    for list in [
        format!("{header}\n{row}\n;l\n10000002;990"),
        format!("{header}\n{row}\nSekundäradresse;Ausbaustand\n10000002;990"),
        format!("{header}\n;Vorjahr\n{row}"),
        format!("{header}\n;x10\n{row}"),
        format!(";Vorjahr\n\n{header}\n{row}"),
        format!("Gerät;Vorjahr\n{header}\n{row}"),
        format!("Objekt: Mühlweg 4;Vorjahr\n{header}\n{row}"),
        format!(";Vorjahr\n;Zähler\n{header}\n{row}"),
        format!("{header};\n;31.12.2025;31.12.2026\n{row};80"),
        "Sekundäradresse;Zählerart\n10000001;7".into(),
        format!("{header};\n{row};\n{header};Wandlerfaktor\n10000002;9;40"),
        "address,reading,note\n10000001,1 m3,\naddress,reading,pulse_value\n10000002,9 m3,10 l".into(),
        ";Ausgebaut\nSekundäradresse;Impulswertigkeit\n10000001;100 l".into(),
        format!(";Ablesung Vorjahr:\n{header}\n{row}"),
        format!("{header};Einbaudatum\n{row};\n;17;01.02.2026"),
        "Id,Address,Name,written\n125,10000001,a,".into(),
        "id,address,name,meter_number\n125,10000001,a,W1".into(),
        "Sekundäradresse;Zählerstand;Format\n10000001;4512;1".into(),
        "address,reading,location\n10000001,,a\nsee above,ca. 45 m3,b".into(),
        "Wohnung;Sekundäradresse;Anfangsstand (m³)\nA;10000001;10\nB;10000002;20\nC;;30".into(),
    ] {
        assert!(meanings(&list, &[]).is_err(), "{list}");
    }
    assert!(meanings("Id,Address,Name\n125,10000001,a", &[("Name", "note")]).is_err());
    let (mut corrected, plain) = (Workbook::new(), rust_xlsxwriter::Format::new());
    let sheet = corrected
        .add_worksheet()
        .write_row(0, 0, header.split(';'))
        .unwrap()
        .write(1, 0, 10_000_001)
        .unwrap();
    sheet
        .write_rich_string(1, 1, &[(&plain.clone().set_font_strikethrough(), "45"), (&plain, " 120")])
        .unwrap();
    assert!(meanings(corrected.save_to_buffer().unwrap(), &[]).is_err());

    let export = parse("Sekundäradresse;Primäradresse;Hersteller;Medium\n40000001;0;HYD;Strom", &[]);
    assert_eq!(survey("demo:site", &export).unwrap()[0].change.primary, None);
}

#[test]
fn ordinary_forms_and_our_own_plans_are_not_refused() {
    let (header, row) = ("Wohnung;Sekundäradresse;Wertigkeit;Anfangsstand", "A;10000001;10 l;45,12 m³");
    for list in [
        format!("Objekt:;;;Mühlweg 4\n{header}\n{row}"),
        format!("Objekt:;Mühlweg;4;12345 Berlin\n{header}\n{row}"),
        format!("Objekt;ID\nMühlweg 4;4711\n\n{header}\n{row}"),
        format!("{header}\n{row}\n;;10 l;\nDatum:;12.03.2026\nMeier;Unterschrift"),
        format!("{header}\n;;;m³\n{row}\n{header}\n;;;m³"),
        "address,unit,counter,Mieter\n10000001,10 l,4512,Meier".into(),
    ] {
        assert_eq!(meanings(&list, &[]).as_deref(), Ok("45.12 m³ at 10 l"), "{list}");
    }
}

#[test]
fn a_row_that_cannot_be_read_is_named_and_the_others_are_read() {
    let site = demo("demo:site");
    assert_eq!(ids(&site, "ID,Mieter\n10000001,a\n10000001,b"), "10000001 -");
    assert_eq!([ids(&site, "Haus A\n10000001"), ids(&site, "10000001;Küche")], ["10000001"; 2]);
    let readout = read(&site, "Sekundäradresse;Medium;Wohnung\n10000001;Wasser;A\n;Wasser;B\nfehlt;;C");
    assert!(
        readout.readings()[0].value.is_some()
            && readout.failure().unwrap().to_string().starts_with("NOT READ. B: Row 3")
    );
    let readout = read(&site, "Sekundäradresse\n10000001\n10000003 (neu)");
    assert!(
        readout.readings()[0].value.is_some() && readout.failure().unwrap().to_string().contains("Row 3")
    );
    let houses = [
        ("A", "Sekundäradresse;Wertigkeit\n10000001;1 l"),
        ("B", "Zähler-ID;Wertigkeit;Anfangsstand\n10000002;1 l"),
    ];
    assert!(Plan::parse(&workbook(&houses)).is_err());
}

#[test]
fn no_table_is_lost_above_a_better_header() {
    let site = demo("demo:site");
    let first = "Wohnung;Sekundäradresse;Anfangsstand (m³);\nA;10000001;45,12;\nHaus B";
    let wider = format!("{first}\nWohnung;Sekundäradresse;Anfangsstand (m³);Bemerkung\nB;10000002;7,5;");
    assert_eq!(meanings(&wider, &[]).unwrap(), "45.120 m³ at 1 l; 7.500 m³ at 1 l");
    let other =
        format!("{first}\nWohnung;Sekundäradresse;Wandlerfaktor;Anfangsstand (kWh)\nB;10000002;1;78346");
    assert!(meanings(&other, &[]).unwrap_err().starts_with("Row 4: It gives a column another"));
    assert_eq!([ids(&site, wider), ids(&site, other)], ["10000001 10000002"; 2]);

    for list in [
        "Wohnung;M-Bus-Adresse;Etage\nA;1;2\nWohnung;Etage;M-Bus-Adresse\nB;3;5",
        "Wohnung;ID;Zählernummer\nA;10000001;4711\nWohnung;Zählernummer;ID\nB;10000003;10000002",
    ] {
        let refusal = Roster::of_plan(parse(list, &[]), None).unwrap_err().to_string();
        assert!(refusal.starts_with("Row 3: It heads a second table"), "{refusal}");
    }
    assert_eq!(parse("10000001 Keller\n10000002", &[]).problems()[0].row, 1);
}

#[test]
fn a_meter_whose_address_is_no_address_is_never_left_out() {
    for row in ["10000003 (neu);;", "tbc;Brown;10 l", "#N/A;;10 l", "REL 10000003;Brown;water"] {
        let plan = parse(format!("Secondary address;Tenant;Pulse weight\n10000001;Smith;10 l\n{row}"), &[]);
        assert!(plan.problems().iter().any(|problem| problem.row == 3), "{row}");
    }
}

#[test]
fn a_row_that_numbers_the_columns_or_counts_the_rows_is_not_written() {
    let form = "Nr.;Wohnung;M-Bus-Adresse;Anfangsstand (m³)\n1;2;3;4\n1;A;10000001;45,12";
    assert_eq!(meanings(form, &[]).unwrap(), "45.120 m³ at 1 l");
    assert_eq!(parse(form.replace("(m³)", "(m³);Geschrieben"), &[]).row_count(), 1);
    let narrow = parse("Wohnung;M-Bus-Adresse;Anfangsstand (m³)\n1;2;3\nA;5;45,12", &[]);
    assert!(narrow.problems()[0].text.to_string().contains("number the columns"));
    assert_eq!(parse("address;input;primary\n1;2;3", &[]).problems(), []);

    let problems = |last: &str| {
        parse(format!("Wohnung;M-Bus-Adresse;Anfangsstand (m³)\nA;1;4\nB;5;5\nC;7;6\n{last}"), &[])
            .problems()
            .len()
    };
    assert_eq!(["Zähler gesamt;3;15", "Haus gesamt;9;15"].map(problems), [1, 0]);
}

#[test]
fn a_pulse_value_is_never_taken_the_wrong_way_round() {
    for (list, header) in [
        ("Sekundäradresse;Wertigkeit / kWh\n40000001;1000", "Wertigkeit / kWh"),
        ("Sekundäradresse;Zählerkonstante (kWh)\n40000001;1000", "Zählerkonstante (kWh)"),
        ("Sekundäradresse;Zählerkonstante\n;/kWh\n40000001;1000", "Zählerkonstante /kWh"),
        ("Secondary address,Pulse rate,Unit\n40000001,1000,kWh", "Pulse rate"),
    ] {
        assert!(meanings(list, &[]).unwrap_err().contains("pulse_value (imp/kWh)"), "{list}");
        assert!(meanings(list, &[(header, "pulse_value")]).is_err(), "{list}");
        let plan = parse(list, &[(header, "pulse_value (imp/kWh)")]);
        let said = parse("address,pulse_value\n40000001,1000 imp/kWh", &[]);
        assert_eq!(
            survey("demo:site", &plan).map(|it| it[0].after),
            survey("demo:site", &said).map(|it| it[0].after)
        );
    }
    let mixed = "Secondary address,Pulse rate,Unit\n10000001,10,l\n40000002,1,m3";
    assert!(meanings(mixed, &[("Pulse rate", "pulse_value (l/imp)")]).unwrap_err().starts_with("Row 3"));
    let chosen = meanings("Sekundäradresse;Impulse je kWh\n40000001;1000", &[("#2", "pulse_value")]);
    assert!(!chosen.unwrap_or_default().contains("1000 kWh"));
}

#[test]
fn a_readout_by_id_passes_over_columns_that_mean_something_else() {
    let site = demo("demo:site");
    for list in [
        "Sekundäradresse;Eingang;Request\n10000001;Hof;REQ_UD2\n10000002;4a;",
        "Sekundäradresse;Inputs;Adress\n10000001;2;x\n10000002;2;y",
        "Id;Secondary address;Address\n1;10000001;0\n2;10000002;0",
        "Flat,Secondary address,Address\n1,10000001,4 Mill Lane\n2,10000002,4",
    ] {
        assert_eq!(ids(&site, list), "10000001 10000002", "{list}");
    }
    for list in ["ID;Zählwerk\n10000001;2.8.0", "ID;Kanal\n10000001;B", "address,imput\n10000001,2"] {
        assert!(Roster::of_plan(parse(list, &[]), None).is_err(), "{list}");
    }
    assert!(meanings("Sekundäradresse;Eingang;Anfangsstand\n10000001;Hof;1 m³", &[]).is_err());
    assert_eq!(ids(&site, "Wohnung;Sekundäradresse\nA;10000001\nSA;Sekundäradresse"), "10000001");
    let tall =
        "Sekundäradresse;Wohnung;Ausbau;;\n;;Zähler;;\n;;Zählernummer;Stand (m³);Datum\n10000001;A;W1;8;";
    assert_eq!(ids(&site, tall), "10000001");
}

#[test]
fn a_merged_title_is_no_group() {
    let mut workbook = Workbook::new();
    let (sheet, plain) = (workbook.add_worksheet(), rust_xlsxwriter::Format::new());
    sheet.merge_range(0, 0, 0, 2, "Zählerwechsel Mühlweg 4", &plain).unwrap();
    for (row, cells) in
        (1..).zip([";Alter Zähler;Neuer Zähler", "Sekundäradresse;Stand (m³);Stand (m³)", "10000001;0;1"])
    {
        sheet.write_row(row, 0, cells.split(';')).unwrap();
    }
    let plan = parse(workbook.save_to_buffer().unwrap(), &[]);
    assert_eq!(
        Vec::from_iter(plan.headings().iter().filter_map(|it| it.name)),
        ["address", "old_reading", "reading"]
    );
}
