//! The readout of a list, its workbook, and rounds.

use std::fs;
use std::io::Cursor;
use std::num::NonZeroU32;
use std::time::Duration;

use calamine::{Data, Reader, Xlsx};
use mbus_proto::family::Damage;
use mbus_proto::{Baud, Date, DateTime, Id, Manufacturer, Medium, SecondaryAddress, Unit};
use mbus_sim::{Adapter, Bus, Meter, Model};
use pulseconf_core::bus::Readout;
use pulseconf_core::internal::RoundsKeeper;
use pulseconf_core::output::Format;
use pulseconf_core::plan::{Clock, Plan, Roster, Rounds, RoundsFile};
use pulseconf_core::{ErrorKind, Field, Language, Text, Value};
use serde_json::json;

use crate::{Site, adapter_at};

const LIST: &str = "address,location,meter_number\n1,\"Flat 1, bath\",0815\n2,=Flat 2,\n";
const QUARTER: Duration = Duration::from_secs(900);

/// Both inputs count litres of water, from 45120 and from 7.
fn water(model: Model, primaries: &[u8]) -> Adapter {
    let mut adapter = adapter_at(model, 1001, primaries);
    for (index, count) in [45120, 7].into_iter().enumerate() {
        let set = adapter.preset(index, |input| {
            (input.medium, input.unit, input.counter) = (Medium::WATER, Unit::LITRE, count)
        });
        set.unwrap();
    }
    adapter
}

fn site() -> Site {
    Site::new([water(Model::PadPulsM2, &[1, 2])])
}

fn roster(list: &str) -> Roster {
    Roster::of_plan(Plan::parse(list.as_bytes()).unwrap(), Some(Baud::B2400)).unwrap()
}

fn read(site: &Site, list: &str, freeze: bool) -> Readout {
    roster(list).read(&mut site.session(), freeze, |_| {}).unwrap()
}

fn bytes(readout: &Readout, format: Format) -> Vec<u8> {
    let mut out = Vec::new();
    readout.write(format, Language::English, &mut out).unwrap();
    out
}

fn csv(readout: &Readout) -> String {
    String::from_utf8(bytes(readout, Format::Csv)).unwrap()
}

#[test]
fn a_list_carries_its_locations_and_names_the_silent() {
    let readout = read(&site(), &format!("{LIST}77777777,Attic,\n"), false);
    let failure = readout.failure().unwrap();
    assert_eq!(failure.kind(), ErrorKind::Silence);
    assert!(failure.to_string().contains("Row 4: Attic, 77777777: No answer"), "{failure}");
    let csv = csv(&readout);
    for part in [
        "unit,problem,location,meter_number,time_utc\r\n",
        ",45.12,m³,,\"Flat 1, bath\",\"=\"\"0815",
        ",'=Flat 2,",
        ",Attic,",
    ] {
        assert!(csv.contains(part), "{part} in {csv}");
    }
    let first = &json!(readout)["devices"][0];
    assert_eq!(json!([first["id"], first["location"], first["row"]]), json!(["00001001", "Flat 1, bath", 2]));
}

#[test]
fn an_answer_with_two_inputs_gives_each_row_only_its_own() {
    let site = Site::new([water(Model::HydroPort, &[5])]);
    let readout = read(&site, "address,input,location\n5,1,Left\n5,2,Right\n", false);
    let csv = csv(&readout);
    let places = |value: &str| {
        Vec::from_iter(csv.lines().filter(|line| line.contains(value)).map(|line| line.contains("Left")))
    };
    assert_eq!((places(",45.12,"), places(",0.007,")), (vec![true], vec![false]), "{csv}");
    let values =
        |readout: &Readout| Vec::from_iter(readout.readings().into_iter().map(|it| it.value.unwrap()));
    assert_eq!(values(&readout), ["45.120", "0.007"]);
    assert_eq!(values(&read(&site, "address\n5\n", false)), ["45.120", "0.007"]);
}

#[test]
fn the_first_sheet_has_readings_as_numbers_dates_as_dates_and_no_zero_for_silence() {
    let site = site();
    let due = |freeze| {
        let reading = read(&site, LIST, freeze).readings().remove(0);
        (reading.due_value, reading.note.is_some_and(|note| note.to_string().contains("no date")))
    };
    assert_eq!([false, true].map(due), [(None, false), (Some("45.120".into()), true)]);
    let noon = DateTime::new(Date::new(2026, 3, 14).unwrap(), 12, 0).unwrap();
    site.bus.with_adapter(0, |adapter| adapter.set_clock(noon));
    let readout = read(&site, &format!("{LIST}77777777,Attic,\n"), true);
    assert_eq!(readout.visits.iter().filter(|visit| visit.failure.is_some()).count(), 1);
    let mut workbook = Xlsx::new(Cursor::new(bytes(&readout, Format::Xlsx))).unwrap();
    assert_eq!(workbook.sheet_names(), ["Billing", "readout"]);
    let cells = workbook.worksheet_range_at(0).unwrap().unwrap();
    let (rows, text) = (Vec::from_iter(cells.rows()), |words: &str| Data::String(words.into()));
    assert_eq!(
        rows[1][..5],
        [text("Flat 1, bath"), text("0815"), text("00001001"), Data::Float(45.12), text("m³")]
    );
    assert!(
        matches!(rows[1][5..9], [Data::DateTime(_), Data::Float(45.12), Data::DateTime(_), Data::String(_)]),
        "{rows:?}"
    );
    assert!(rows[1][8].to_string().contains("days off"));
    assert_eq!((rows.len(), &rows[3][3], &rows[3][6]), (4, &Data::Empty, &Data::Empty));
    assert_eq!(rows[1][5].to_string(), "46095");
    assert!(rows[3][8].to_string().starts_with("NOT READ"));
}

#[test]
fn a_wrong_clock_that_is_set_through_one_port_leaves_its_note_on_the_other() {
    for new_ids in [&[][..], &[("1", "00004711")], &[("1", "00004711"), ("2", "00000815")]] {
        let mut other = adapter_at(Model::PadPulsM2, 2001, &[3, 4]);
        let mut late = water(Model::PadPulsM2, &[1, 2]);
        let then = DateTime::new(Date::new(2020, 6, 1).unwrap(), 12, 0).unwrap();
        late.set_clock(then);
        other.set_clock(then);
        let site = Site::new([late, other]);
        read(&site, "address\n1\n2\n3\n4", true);
        let now = Field::Clock.parse("now").unwrap();
        let Value::Clock(time) = now else { panic!("{now:?}") };
        site.bus.with_adapter(1, |adapter| adapter.set_clock(time));
        for (address, id) in new_ids {
            site.write(address, Field::Id.parse(id).unwrap());
        }
        site.write("1", now);
        let readings = read(&site, "address\n1\n2\n3\n4", false).readings();
        let notes =
            readings.iter().map(|it| it.note.iter().any(|note| note.to_string().contains("days off")));
        assert_eq!(Vec::from_iter(notes), [true, true, false, false], "{new_ids:?}");
    }
}

#[test]
fn a_damaged_counter_is_marked_and_has_no_reading() {
    let (site, mut damage) = (site(), Damage::default());
    damage.counter = true;
    site.bus.with_adapter(0, |adapter| adapter.damage(0, damage).unwrap());
    let readings = read(&site, LIST, false).readings();
    assert_eq!([&readings[0].value, &readings[1].value], [&None, &Some("0.007".into())]);
    assert!(readings[0].note.as_ref().unwrap().to_string().starts_with("UNREADABLE"));
}

#[test]
fn a_freeze_of_a_list_puts_the_earlier_values_in_the_journal() {
    let site = site();
    assert_eq!(read(&site, LIST, true).failure(), None);
    let journal = fs::read_to_string(site.session().journal().path()).unwrap();
    assert_eq!(journal.matches("\"verified\"").count(), 2, "{journal}");
    assert!(journal.contains("00001001") && journal.contains("00001002"));
}

/// The bus's own time. The user cancels during the wait after the last of `waits`.
struct BusClock {
    bus: Bus,
    waits: u32,
}

impl Clock for BusClock {
    fn now(&self) -> Duration {
        self.bus.now()
    }

    fn wait(&mut self, time: Duration) -> bool {
        self.bus.advance(time);
        self.waits.checked_sub(1).map(|left| self.waits = left).is_some()
    }
}

#[test]
fn rounds_keep_time_and_outlast_an_unplugged_converter() {
    for is_list in [true, false] {
        let site = site();
        let roster =
            if is_list { roster(LIST) } else { site.session().scan(&Default::default(), |_| {}).into() };
        let path = site.laptop.path().join("rounds.csv");
        let file = RoundsFile::new(&path, &roster, Language::English).unwrap();
        let (start, mut starts, mut values) = (site.bus.now(), Vec::new(), Vec::new());
        let open = || {
            starts.push(site.bus.now() - start);
            site.pulse(0, 0, 10);
            let session = site.session();
            match starts.len() {
                2 => site.bus.unplug(),
                3 => site.bus.advance(QUARTER),
                _ => {}
            }
            Ok(session)
        };
        let keep = |readout: Readout, _| {
            values.push(readout.readings().remove(0).value.unwrap_or_default());
            file.add(&readout).map(drop)
        };
        let mut rounds = Rounds::new(QUARTER, NonZeroU32::new(4));
        rounds.run(&roster, &mut BusClock { bus: site.bus.clone(), waits: 9 }, open, keep).unwrap();
        assert_eq!(starts, [0, 1, 2, 4].map(|slot| QUARTER * slot));
        assert_eq!(values[1..], ["", "45.150", "45.160"]);
        assert_eq!(rounds.verdict().unwrap_err().to_string(), "4 rounds, 1 with a problem. Left out: 1.");
        let csv = fs::read_to_string(&path).unwrap();
        assert_eq!(
            ["\u{FEFF}", "time,primary", "is gone"].map(|part| csv.matches(part).count()),
            [1, 1, 2],
            "{csv}"
        );
    }
}

#[test]
fn a_cancel_is_the_end_of_endless_rounds_and_cuts_counted_ones_short() {
    for (count, verdict) in [(0, Ok(())), (5, Err(ErrorKind::Cancelled))] {
        let (site, mut rounds) = (site(), Rounds::new(QUARTER, NonZeroU32::new(count)));
        let mut clock = BusClock { bus: site.bus.clone(), waits: 1 };
        rounds.run(&roster(LIST), &mut clock, || Ok(site.session()), |_, _| Ok(())).unwrap();
        assert_eq!((rounds.done(), rounds.verdict().map(drop).map_err(|error| error.kind())), (2, verdict));
    }
    assert_eq!(roster(LIST).round(Err(mbus_link::Error::Cancelled.into())), None);
}

#[test]
fn a_file_cut_at_any_byte_keeps_its_lines_and_gets_a_whole_round() {
    let site = site();
    let (readout, path) = (read(&site, LIST, false), site.laptop.path().join("rounds.csv"));
    let (whole, file) = (csv(&readout), RoundsFile::new(&path, &roster(LIST), Language::English).unwrap());
    let round = whole.split_once('\n').unwrap().1;
    for cut in 0..=whole.len() {
        fs::write(&path, &whole.as_bytes()[..cut]).unwrap();
        file.add(&readout).unwrap();
        let after = fs::read_to_string(&path).unwrap();
        let kept = whole.as_bytes()[..cut].iter().rposition(|byte| *byte == b'\n').unwrap_or(0);
        assert!(after.starts_with(&whole[..kept]) && after.ends_with(&format!("\r\n{round}")), "{cut}");
        let mut reader = csv::Reader::from_reader(after.as_bytes());
        assert!(reader.records().all(|record| record.is_ok_and(|record| record.len() == 20)), "{cut}");
    }
}

#[test]
fn rounds_are_not_added_to_other_columns_or_another_dialect() {
    let site = site();
    let (own, path) = (csv(&read(&site, LIST, false)), site.laptop.path().join("rounds.csv"));
    for (held, language, cause) in [
        (own.clone(), Language::German, "another language"),
        (own.replace(",location,meter_number", ""), Language::English, "other columns"),
        (LIST.into(), Language::English, "other columns"),
    ] {
        fs::write(&path, &held).unwrap();
        assert!(RoundsFile::new(&path, &roster(LIST), language).unwrap_err().to_string().contains(cause));
        assert_eq!(fs::read_to_string(&path).unwrap(), held);
    }
}

#[test]
fn an_interval_needs_its_unit() {
    let seconds = |typed| Rounds::parse_interval(typed).ok().map(|time| time.as_secs());
    assert_eq!(["30s", "15m", " 15 min ", "1H", "1d"].map(seconds), [30, 900, 900, 3600, 86_400].map(Some));
    assert_eq!(["", "15", "0s", "-1m", "1.5h", "5ms", "ä", "999999999999999999d"].map(seconds), [None; 8]);
}

#[test]
fn rounds_wait_for_a_meter_that_rests_from_the_last_one() {
    let secondary =
        SecondaryAddress { id: Id(0x77), manufacturer: Manufacturer::SPX, version: 9, medium: Medium::WATER };
    let meter = mbus_sim::Slave::from(Meter::new(1, secondary, &[&[0x04, 0x13, 1, 0, 0, 0]]));
    let site = Site::on(Bus::new(mbus_sim::Pace::Virtual).with(meter.resting(Duration::from_secs(90))));
    let mut rounds = Rounds::new(Duration::from_secs(30), NonZeroU32::new(3));
    rounds
        .run(
            &roster("address\n1"),
            &mut BusClock { bus: site.bus.clone(), waits: 9 },
            || Ok(site.session()),
            |_, _| Ok(()),
        )
        .unwrap();
    assert_eq!((rounds.done(), rounds.incomplete(), site.bus.readings()), (3, 0, vec![3]));
}

/// Sleeps through its first wait and three intervals more.
struct Sleepy(BusClock, Option<Duration>);

impl Clock for Sleepy {
    fn now(&self) -> Duration {
        self.0.now()
    }

    fn wait(&mut self, time: Duration) -> bool {
        self.0.wait(time + self.1.take().unwrap_or_default())
    }
}

#[test]
fn after_a_sleep_the_rounds_keep_their_times_and_name_those_left_out() {
    let (site, mut news, mut starts) = (site(), Vec::new(), Vec::new());
    let (start, minute) = (site.bus.now(), Duration::from_secs(60));
    let mut clock = Sleepy(BusClock { bus: site.bus.clone(), waits: 9 }, Some(50 * minute));
    let open = || {
        starts.push(site.bus.now() - start);
        Ok(site.session())
    };
    let keep = |_, text: pulseconf_core::Text| {
        news.push(text.to_string());
        Ok(())
    };
    Rounds::new(QUARTER, NonZeroU32::new(3)).run(&roster(LIST), &mut clock, open, keep).unwrap();
    assert_eq!(starts, [0, 65, 75].map(|minutes| minutes * minute));
    assert!(news[1].contains("3 rounds from 20") && news[1].contains("the computer slept"), "{news:?}");
}

#[test]
fn the_two_half_past_twos_of_autumn_differ_and_an_older_file_keeps_its_columns() {
    let site = site();
    let (mut readout, path) = (read(&site, LIST, false), site.laptop.path().join("rounds.csv"));
    for (visit, time) in
        readout.visits.iter_mut().zip(["2026-10-25T02:30:00+02:00", "2026-10-25T02:30:00+01:00"])
    {
        visit.time = time.parse().unwrap();
    }
    assert!(
        [",2026-10-25T00:30:00Z\r\n", ",2026-10-25T01:30:00Z\r\n"]
            .iter()
            .all(|end| csv(&readout).contains(end))
    );

    let released = "time,primary,id,manufacturer,version,medium,model,input,telegram,function,storage,tariff,subunit,\
                    quantity,value,unit,problem,location,meter_number";
    assert!(csv(&readout).starts_with(&format!("\u{FEFF}{released},time_utc\r\n")));
    fs::write(&path, format!("\u{FEFF}{released}\r\n")).unwrap();
    RoundsFile::new(&path, &roster(LIST), Language::English).unwrap().add(&readout).unwrap();
    let records =
        Vec::from_iter(csv::Reader::from_path(&path).unwrap().records().map(|record| record.unwrap().len()));
    assert!(records.len() > 2 && records.iter().all(|length| *length == 19));
}

#[test]
fn waiting_rounds_outlast_their_spare_file_and_their_folder() {
    let (top, round) = (tempfile::tempdir().unwrap(), read(&site(), LIST, false));
    let (stick, name) = (top.path().join("stick"), format!("rounds-{}", std::process::id()));
    let (path, spare) = (stick.join(format!("{name}.csv")), format!("{name}.waiting-1.csv"));
    let keeper = || RoundsKeeper::from(RoundsFile::new(&path, &roster(LIST), Language::English).unwrap());
    let rounds_in = |path| fs::read_to_string(path).unwrap().matches(",45.12,").count();
    fs::create_dir(&stick).unwrap();
    let mut first = keeper();
    fs::create_dir(&path).unwrap();
    first.add(&round);
    fs::remove_file(stick.join(&spare)).unwrap();
    first.add(&round);
    assert_eq!(rounds_in(stick.join(&spare)), 2);

    fs::remove_dir(&path).unwrap();
    assert!(keeper().add(&round).unwrap().render(Language::English).contains(&spare));

    fs::remove_dir_all(&stick).unwrap();
    first.add(&round);
    let ending = first.finish(Ok(Text::new("rounds-reading"))).unwrap_err().to_string();
    assert!(ending.starts_with("A round") && ending.contains("3 rounds are kept in"), "{ending}");
    assert_eq!(rounds_in(std::env::temp_dir().join(&spare)), 3);
    fs::create_dir(&stick).unwrap();
    let mut next = keeper();
    let notes = [next.add(&round), next.add(&round), next.finish(Ok(Text::new("rounds-reading"))).ok()];
    fs::remove_file(std::env::temp_dir().join(&spare)).unwrap();
    assert_eq!(notes.map(|note| note.is_some_and(|it| it.to_string().contains(&spare))), [true, false, true]);
}
