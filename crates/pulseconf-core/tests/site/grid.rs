//! Editing a plan, saving it, and what the journal makes of that.

use std::fs;
use std::path::PathBuf;

use mbus_proto::Baud;
use mbus_sim::Model;
use pulseconf_core::Language;
use pulseconf_core::journal::Journal;
use pulseconf_core::plan::{Advisor, Draft, Editor, Grid, Plan, Survey};
use tempfile::TempDir;

use super::{Site, adapter_at};

struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn open(&self, name: &str, bytes: impl AsRef<[u8]>) -> Grid {
        fs::write(self.path(name), bytes).unwrap();
        Grid::load(&self.path(name)).unwrap()
    }

    /// What a copy of `grid` is after it was saved as `name` and opened again.
    fn saved(&self, grid: &Grid, name: &str) -> pulseconf_core::Result<Grid> {
        grid.clone().save(&self.path(name), &Journal::in_folder(self.0.path()))?;
        Grid::load(&self.path(name))
    }
}

fn rows(grid: &Grid) -> Vec<String> {
    let cells = |row| (0..grid.width()).map(|column| grid.text(row, column)).collect::<Vec<_>>().join("|");
    (0..grid.height()).map(|row| format!("{}: {}", grid.number(row), cells(row))).collect()
}

fn outcomes(grid: &Grid) -> Vec<String> {
    Advisor::default().advise(&grid.plan()).outcomes.values().map(ToString::to_string).collect()
}

fn survey(site: &Site, plan: &Plan) -> Survey {
    plan.survey(&mut site.session(), Some(Baud::B2400), |_, _| {}).unwrap()
}

#[test]
fn a_grid_makes_the_same_plan_as_its_file() {
    let samples = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/samples");
    let files =
        ["lists", "tables"].into_iter().flat_map(|folder| fs::read_dir(samples.join(folder)).unwrap());
    let (desk, mut count) = (Desk::new(), 0);
    for path in files.map(|file| file.unwrap().path()).filter(|path| path.extension().unwrap() != "fods") {
        let grid = Grid::load(&path).unwrap();
        assert_eq!(grid.plan(), Plan::load(&path).unwrap(), "{path:?}");
        for name in ["copy.xlsx", "copy.csv"] {
            let copy = desk.saved(&grid, name).unwrap_or_else(|error| panic!("{path:?}: {error}"));
            assert_eq!((copy.height(), copy.width()), (grid.height(), grid.width()), "{path:?}");
            assert_eq!(copy.loss(), None, "{path:?} as {name}");
        }
        count += 1;
    }
    assert!(count > 12);
}

#[test]
fn titles_totals_notes_and_zeros_outlast_both_formats() {
    let desk = Desk::new();
    let list = "Haus 4\n\nAdresse;Stand;Mieter;Wohnung\n00000005;45,12 m³;\"Ott\nund Sohn\";1\n\n7;1,5 m³;=1+1;007\n;46,62 m³;;Summe\n";
    let grid = desk.open("list.csv", list);
    let workbook = desk.saved(&grid, "copy.xlsx").unwrap();
    assert_eq!(rows(&workbook), rows(&grid));
    assert_eq!(rows(&desk.saved(&workbook, "copy.csv").unwrap()), rows(&grid));
    let text = fs::read_to_string(desk.path("copy.csv")).unwrap();
    assert!(["Haus 4", "=\"\"00000005", "'=1+1", "Summe"].iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn saving_a_csv_changes_only_the_edited_cells() {
    let list = "Adresse;Ort;Notiz;Telefon\n5; Küche  links ;007;+49 30\n\n\"6\";1.2;-;=\"01\"\n\
                00000007;5\" Rohr;\"a;\"\"b\"\"\r\nc\nd\";old\n";
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for encode in encodings {
        let desk = Desk::new();
        let mut grid = desk.open("list.csv", encode(list));
        grid.set(2, 3, "=1+1");
        Draft::new(desk.0.path()).keep(&grid).unwrap();
        let (_, recovered) = Draft::recover(desk.0.path()).unwrap().unwrap();
        for grid in [grid, recovered] {
            desk.saved(&grid, "list.csv").unwrap();
            assert_eq!(fs::read(desk.path("list.csv")).unwrap(), encode(&list.replace("old", "'=1+1")));
        }
    }
}

#[test]
fn a_typed_location_stays_text_and_a_new_letter_is_not_lost() {
    let desk = Desk::new();
    let mut grid = desk.open("list.csv", b"address;location;note\n5;K\xFCche;\n");
    grid.set(0, 1, "3/4");
    grid.set(0, 2, "Łukasz");
    assert_eq!(rows(&desk.saved(&grid, "list.csv").unwrap()), ["2: 5|3/4|Łukasz"]);
    let text = fs::read_to_string(desk.path("list.csv")).unwrap();
    assert_eq!(text, "\u{FEFF}address;location;note\n5;\"=\"\"3/4\"\"\";Łukasz\n");
}

#[test]
fn no_format_changes_or_settles_a_decimal_mark() {
    let desk = Desk::new();
    // Only the semicolon makes this comma a decimal mark, and a workbook has none.
    let dial = desk.open("dial.csv", "address;reading\n5;78,346 m³");
    assert!(outcomes(&desk.saved(&dial, "dial.xlsx").unwrap())[0].contains("78.346"));

    let open = desk.open("open.csv", "address;reading\n5;78.346 m³");
    assert_eq!(desk.saved(&open, "open-2.csv").unwrap().plan().problems().len(), 1);
    assert!(desk.saved(&open, "open.xlsx").unwrap_err().to_string().contains("row 2"));
    assert!(!desk.path("open.xlsx").exists());

    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["Adresse", "Stand (m³)"]).unwrap();
    sheet.write_row(1, 0, [5.0, 45.123]).unwrap();
    let mut grid = desk.open("number.xlsx", book.save_to_buffer().unwrap());
    assert_eq!(grid.text(0, 1), "45,123");
    assert!(outcomes(&desk.saved(&grid, "number.csv").unwrap())[0].contains("45.123"));
    grid.set(0, 1, "45,124");
    assert!(outcomes(&grid)[0].contains("45.124"));
}

#[test]
fn a_file_that_holds_more_than_the_grid_is_named_and_kept() {
    let (desk, theirs) = (Desk::new(), include_bytes!("../samples/tables/list.xlsx"));
    let grid = desk.open("list.xlsx", theirs);
    assert!(grid.loss().unwrap().to_string().contains("formulas"));
    desk.saved(&grid, "list.xlsx").unwrap();
    assert_eq!(fs::read(desk.path("list.xlsx.bak")).unwrap(), theirs);

    let grid = desk.open("plan.csv", "address\n5");
    assert_eq!(grid.loss(), None);
    fs::write(desk.path("plan.csv"), "address\n6").unwrap();
    assert!(grid.loss().unwrap().to_string().contains("has been changed"));
}

#[test]
fn a_paste_keeps_every_cell_in_its_row_or_changes_nothing() {
    let mut editor = Editor::new(Desk::new().open("plan.csv", "address,reading,note\n1,a,\n2,b,\n3,c,"));
    let mut paste = |view: &[usize], left: usize, text: &str, may_grow: bool| {
        let result = editor.change(|grid| grid.paste((view, 1), left..=left, text, may_grow).map(drop));
        let after = rows(editor.grid()).join(" ");
        assert_eq!(editor.undo(), result.is_ok());
        result.map(|_| after).map_err(|cause| cause.to_string())
    };
    assert_eq!(paste(&[0, 1, 2], 1, "x\r\n\r\nz\r\n", true).unwrap(), "2: 1|x| 3: 2|| 4: 3|z|");
    assert_eq!(
        paste(&[0, 1, 2], 2, "\"\n\"\n\"5 pipe", true).unwrap(),
        "2: 1|a|\" 3: 2|b|\" 4: 3|c|\"5 pipe"
    );
    assert_eq!(
        paste(&[2, 0], 1, "x\t\"say \"\"a\tb\"\"\r\nnow\"\r\ny\t\r\n", false).unwrap(),
        "2: 1|y| 3: 2|b| 4: 3|x|say \"a\tb\"\nnow"
    );
    assert_eq!(paste(&[2], 0, "7\n=\"00000008\"", true).unwrap(), "2: 1|a| 3: 2|b| 4: 7|c| 5: 00000008||");
    assert!(paste(&[2], 0, "7\n8", false).unwrap_err().contains("2 rows"));
    assert!(paste(&[0, 1, 2], 2, "x\ty", true).unwrap_err().contains("2 columns"));
    assert!(!editor.has_edits());
}

#[test]
fn what_is_copied_is_pasted_back() {
    let grid = Desk::new().open("plan.csv", "address,note\n00000005,\"\"\"a\"\"\nb\"\n6,=1\n7,");
    for columns in [0..=1, 1..=1] {
        let mut copy = grid.clone();
        copy.fill(&[0, 1, 2], columns.clone(), "x");
        copy.paste((&[0, 1, 2], 1), columns.clone(), &grid.copy(&[0, 1, 2], columns), false).unwrap();
        assert_eq!(rows(&copy), rows(&grid));
    }
}

#[test]
fn rows_are_filled_numbered_added_and_deleted_and_all_is_undone() {
    let first = Desk::new().open("plan.csv", "address,id,location\n1,00000099,Flat 9\n2,,\n\n3,,1.5");
    let mut editor = Editor::new(first.clone());
    editor.change(|grid| grid.count_on(&[0, 2], 1)).unwrap();
    assert!(editor.change(|grid| grid.count_on(&[2, 1], 2)).is_err());
    editor.change(|grid| grid.count_on(&[0, 1], 2)).unwrap();
    editor.change(|grid| grid.insert_rows(1, 1)).unwrap();
    editor.change(|grid| grid.fill_down(&[2, 1], 2..=2)).unwrap();
    editor.change(|grid| grid.add_column("reading").map(|()| grid.delete_rows(&[0]))).unwrap();
    let last = ["2: ||Flat 10|", "3: 2||Flat 10|", "5: 3|00000100|1.5|"];
    assert_eq!(rows(editor.grid()), last);
    while editor.undo() {}
    assert_eq!((editor.grid(), editor.has_edits()), (&first, false));
    while editor.redo() {}
    assert_eq!(rows(editor.grid()), last);
}

#[test]
fn a_run_of_addresses_fits_a_bus_on_which_some_inputs_share_one() {
    let models = [(Model::HydroPort, 1001), (Model::PadPulsM2, 2001), (Model::HydroPort, 1003)];
    let site = Site::new(models.map(|(model, id)| super::adapter(model, id)));
    let devices = ["1001", "1002", "2001", "2002", "1003", "1004"].map(|id| site.read(&format!("0000{id}")));
    let mut grid = Grid::of_devices(&devices, Language::English);
    grid.set(0, 3, "21");
    grid.count_on(&[0, 1, 2, 3, 4, 5], 3).unwrap();
    assert_eq!((0..6).map(|row| grid.text(row, 3)).collect::<Vec<_>>(), ["21", "21", "22", "23", "24", "24"]);
    assert_eq!(survey(&site, &grid.plan()).problems(), []);
}

#[test]
fn a_draft_gives_the_grid_back_and_a_bad_one_is_set_aside() {
    let desk = Desk::new();
    let mut grid = desk.open("list.xlsx", include_bytes!("../samples/tables/hidden-row.xlsx"));
    grid.set(0, 1, "Gas");
    Draft::new(desk.0.path()).keep(&grid).unwrap();
    let (draft, recovered) = Draft::recover(desk.0.path()).unwrap().unwrap();
    assert_eq!(recovered, grid);
    draft.remove().unwrap();

    let sample = include_str!("../samples/plan-draft-1.json");
    fs::write(desk.path("plan-drafts/1.json"), sample).unwrap();
    let (draft, recovered) = Draft::recover(desk.0.path()).unwrap().unwrap();
    assert_eq!(rows(&recovered), ["4: 00000005|45,123", "5: 7|3 <> 2.6"]);
    draft.remove().unwrap();
    for bad in [&sample[..90], &sample.replace("\"format\": 1", "\"format\": 2")] {
        fs::write(desk.path("plan-drafts/1.json"), bad).unwrap();
        assert!(Draft::recover(desk.0.path()).unwrap_err().to_string().contains("1.damaged"));
        assert!(Draft::recover(desk.0.path()).unwrap().is_none());
    }
}

#[test]
fn a_draft_is_left_to_its_owner_until_that_has_ended() {
    let desk = Desk::new();
    let (data, [old, new]) =
        (desk.0.path(), ["address\n5", "address\n6"].map(|plan| desk.open("a.csv", plan.as_bytes())));
    // A crash leaves the lock's file behind.
    Draft::new(data).keep(&old).unwrap();
    let files = || fs::read_dir(desk.path("plan-drafts")).unwrap().map(|entry| entry.unwrap().path());
    fs::write(files().next().unwrap().with_extension("lock"), "").unwrap();
    let running = Draft::new(data);
    running.clone().keep(&new).unwrap();

    let (taken_over, recovered) = Draft::recover(data).unwrap().unwrap();
    assert_eq!(recovered, old);
    assert!(Draft::recover(data).unwrap().is_none());
    taken_over.remove().unwrap();
    drop(running);
    let (draft, recovered) = Draft::recover(data).unwrap().unwrap();
    assert_eq!(recovered, new);
    draft.remove().unwrap();
    assert_eq!(files().count(), 0);
}

#[test]
fn a_row_shows_what_its_own_input_holds_even_after_another_has_taken_its_address() {
    let site =
        Site::new([adapter_at(Model::PadPulsM1, 1001, &[5]), adapter_at(Model::PadPulsM1, 1002, &[6])]);
    let devices = [site.read("5"), site.read("6")];
    let (mut advisor, new) = (Advisor::of_devices(&devices), Grid::of_devices(&devices, Language::English));
    assert_eq!((new.header(7), &*new.text(0, 7)), ("note", ""));
    let present = |advisor: &Advisor, grid: &Grid| {
        let hints = advisor.advise(&grid.plan());
        ["id", "primary", "pulse_value"].map(|name| hints.present(2, name).unwrap().to_string())
    };
    let plan = "address,primary,pulse_value,reading\n5,6,25 l,1 m³\n6,7,10 l,2 m³";
    let mut grid = Desk::new().open("a.csv", plan.as_bytes());
    assert_eq!(present(&advisor, &grid)[..2], ["00001001", "5"]);
    let items = survey(&site, &grid.plan()).apply(&mut site.session(), |_, _, _| {}).unwrap();
    advisor.learn(&items);
    grid.record(&items).unwrap();
    assert_eq!(present(&advisor, &grid), ["00001001", "6", "25 l"]);
    assert_eq!(advisor.advise(&grid.plan()).present(3, "id").unwrap().to_string(), "00001002");
}

#[test]
fn a_reading_is_written_once_whatever_the_plan_is_called_later() {
    let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
    let (journal, devices) = (Journal::in_folder(site.laptop.path()), [site.read("5")]);
    let mut grid = Grid::of_devices(&devices, Language::German);
    assert_eq!(grid.text(0, 4), "Wasser");
    grid.paste((&[0], 1), 5..=5, "10 l\t45,12 m³", false).unwrap();
    let hints = Advisor::of_devices(&devices).advise(&grid.plan());
    assert!(hints.outcomes[&2].to_string().contains("4512"), "{hints:?}");
    survey(&site, &grid.plan()).apply(&mut site.session(), |_, _, _| {}).unwrap();
    site.pulse(0, 0, 3);

    // With its only row changed, nothing but its name tells that it is the same plan.
    grid.set(0, 3, "6");
    let keeps_count = |plan: &Plan| {
        let survey = survey(&site, plan);
        let item = &survey.items()[0];
        (item.change.counter, item.doubt.is_some(), survey.consent(0)) == (None, false, None)
    };
    assert!(keeps_count(&grid.plan()));
    for name in ["first.csv", "second.xlsx"] {
        grid.save(&site.laptop.path().join(name), &journal).unwrap();
        assert!(keeps_count(&Plan::load(&site.laptop.path().join(name)).unwrap()), "{name}");
    }
    let names = site.laptop.path().join("plan-names.jsonl");
    let [second, stranger] = ["second.xlsx", "stranger.xlsx"].map(|name| site.laptop.path().join(name));
    fs::copy(&second, &stranger).unwrap();
    assert!(!keeps_count(&Plan::load(&stranger).unwrap()));
    let [from, to] =
        [&second, &stranger].map(|path| serde_json::json!(path.canonicalize().unwrap()).to_string());
    let sample = include_str!("../samples/plan-names-1.jsonl");
    let line = sample.replace("\"/plans/mill-lane.csv\"", &from).replace("\"/plans/mill-lane.xlsx\"", &to);
    fs::write(&names, fs::read_to_string(&names).unwrap() + "\n{\"form\n" + &line).unwrap();
    assert!(keeps_count(&Plan::load(&stranger).unwrap()));
}
