//! A site's later life, in which `apply`, `check` and the billing sheet have to agree on every row.

use std::fs;

use mbus_link::ScanOptions;
use mbus_proto::{Baud, Date, DateTime, Medium, Unit};
use mbus_sim::{Adapter, Fault, Model, Pace};
use pulseconf_core::assistant::Exchange;
use pulseconf_core::backup::{Backup, Choice};
use pulseconf_core::bus::Reading;
use pulseconf_core::check::Check;
use pulseconf_core::plan::{Grid, Plan, Roster};
use pulseconf_core::{ErrorKind, Field, Order, Settings, Verify};

use crate::{Site, adapter, adapter_at};

const PLAN: &str = "address,pulse_value,reading\n5,10 l,45.12 m3";

/// A water meter's input that counts `numerator` litres a pulse.
pub(crate) fn counting(model: Model, id: u32, primaries: &[u8], numerator: u16, litres: u64) -> Adapter {
    let mut adapter = adapter_at(model, id, primaries);
    let set = adapter.preset(0, |input| {
        (input.medium, input.unit, input.numerator, input.counter) =
            (Medium::WATER, Unit::LITRE, numerator, litres)
    });
    set.unwrap();
    adapter
}

/// An M1 on address 5 that has had [`PLAN`], and has counted on to 135.12 m³.
fn in_service() -> Site {
    let site = Site::new([counting(Model::PadPulsM1, 1001, &[5], 1, 0)]);
    assert_eq!(site.state(PLAN, false), "verified");
    site.pulse(0, 0, 9000);
    site
}

impl Site {
    fn plan(&self, text: &str) -> Plan {
        let path = self.laptop.path().join("plan.csv");
        fs::write(&path, text).unwrap();
        Plan::load(&path).unwrap()
    }

    pub(crate) fn state(&self, plan: &str, consent: bool) -> &'static str {
        self.run("plan.csv", plan, consent).unwrap()[0].state.name()
    }

    pub(crate) fn as_built(&self, plan: &str) -> String {
        let (items, path) = (self.run("plan.csv", plan, false).unwrap(), self.laptop.path().join("plan.csv"));
        let mut grid = Grid::load(&path).unwrap();
        grid.record(&items).unwrap();
        grid.save(&path, self.session().journal()).unwrap();
        fs::read_to_string(path).unwrap()
    }

    /// Each finding as "kind: message", without those about clocks and due dates.
    pub(crate) fn findings(&self, plan: &str, scans: bool) -> Vec<String> {
        let (plan, scan) = (self.plan(plan), scans.then(ScanOptions::default));
        let check = Check::site(&mut self.session(), Some(&plan), scan.as_ref(), Some(Baud::B2400), |_| {});
        let lines =
            check.unwrap().findings.into_iter().map(|it| format!("{}: {}", it.kind.name(), it.message));
        lines.filter(|line| !line.starts_with("clock") && !line.starts_with("due-date")).collect()
    }

    pub(crate) fn billed(&self, plan: &str) -> Vec<Reading> {
        let roster = Roster::of_plan(self.plan(plan), Some(Baud::B2400)).unwrap();
        roster.read(&mut self.session(), false, |_| {}).unwrap().readings()
    }

    pub(crate) fn note(&self, plan: &str) -> String {
        self.billed(plan).remove(0).note.map(|note| note.to_string()).unwrap_or_default()
    }

    /// An exchange on the sheet.
    fn exchange(&self, old: &str, pulse: &str, new: &str, is_forced: bool) -> Option<String> {
        let device = self.read("5");
        let held = device.inputs[0].settings;
        let mut order = Order::for_meter(device.model, &held, Settings::default(), pulse, new).unwrap();
        (order.exchange, order.is_forced) = (Some(Exchange::new(old, "", "").unwrap()), is_forced);
        self.session().fulfil(&device, 1, &order, Verify::Always).unwrap().exchange.unwrap().difference
    }

    #[track_caller]
    pub(crate) fn assert_left(&self, plan: &str, why: &str) {
        let before = self.inputs();
        for _ in 0..2 {
            let item = self.run("plan.csv", plan, false).unwrap().remove(0);
            assert!(item.doubt.as_ref().is_some_and(|doubt| doubt.to_string().contains(why)), "{item:?}");
        }
        assert_eq!(self.inputs(), before);
        assert!(self.findings(plan, false).concat().contains(why), "{:?}", self.findings(plan, false));
    }

    #[track_caller]
    pub(crate) fn assert_done(&self, plan: &str) {
        let before = self.inputs();
        assert!(self.run("plan.csv", plan, true).unwrap().iter().all(|item| item.state.is_settled()));
        assert_eq!((self.inputs(), self.findings(plan, false)), (before, Vec::new()));
        assert_eq!(self.billed(plan).into_iter().find_map(|reading| reading.note), None);
    }
}

#[test]
fn an_input_that_other_software_has_set_up_keeps_its_count() {
    let site = Site::new([counting(Model::PadPulsM1, 1001, &[5], 10, 135_120)]);
    let doubt = site.run("plan.csv", PLAN, false).unwrap().remove(0).doubt.unwrap();
    assert!(doubt.to_string().contains("Nothing shows whether"));
    assert_eq!((site.findings(PLAN, false), site.note(PLAN)), (Vec::new(), String::new()));
    site.assert_done("address,pulse_value,reading,check_reading\n5,10 l,45.12 m3,135.125 m3");
}

#[test]
fn a_new_primary_address_on_another_laptop_leaves_the_count() {
    let site = in_service().on_another_laptop();
    assert_eq!(site.state("address,primary,pulse_value,reading\n5,6,10 l,45.12 m3", false), "counter-left");
    assert_eq!(site.inputs(), ["6 00001001 14 1/1 13512"]);
}

#[test]
fn after_an_exchange_the_old_plan_writes_nothing_of_its_meter() {
    let site = in_service();
    site.exchange("135.12 m3", "1 l", "0.031 m3", false);
    site.assert_left(PLAN, "has been at 135.12 m³");
    assert!(site.note(PLAN).contains("may not be the count"));
    site.assert_done("address,pulse_value,old_reading,reading\n5,1 l,135.12 m3,0.031 m3");
}

#[test]
fn a_row_that_other_work_has_overtaken_is_left_on_the_next_laptop_too() {
    for (plan, pulse, reading) in [
        ("address,counter\n5,45120", "10 l", "0.03 m3"),
        ("address,counter\n5,45120", "10 l", ""),
        ("address,old_reading,reading\n5,44 m3,0 m3", "", "43 m3"),
        ("address,medium,pulse_value,reading\n5,water,1 l,50 m3", "1 kWh", "500 kWh"),
    ] {
        let site = Site::new([counting(Model::PadPulsM1, 1001, &[5], 1, 44_000)]);
        assert_eq!(site.state(plan, false), "verified");
        let device = site.read("5");
        let medium = pulse.contains("kWh").then_some(Medium::ELECTRICITY);
        let wanted = Settings::from_iter(medium.map(pulseconf_core::Value::Medium));
        let mut order =
            Order::for_meter(device.model, &device.inputs[0].settings, wanted, pulse, reading).unwrap();
        if reading.is_empty() {
            let scale = ["10 l", "1", "10", "4512"].into_iter();
            let fields = [Field::Unit, Field::Numerator, Field::Denominator, Field::Counter];
            order = Settings::from_iter(scale.zip(fields).map(|(it, field)| field.parse(it).unwrap())).into();
        }
        site.session().fulfil(&device, 1, &order, Verify::Always).unwrap();
        let (before, built) = (site.inputs(), site.as_built(plan));
        for laptop in [&site, &site.on_another_laptop()] {
            assert_eq!(laptop.state(&built, false), "counter-left", "{built}");
        }
        assert_eq!(site.inputs(), before);
    }
}

#[test]
fn an_as_built_file_tells_a_second_exchange_to_0_from_its_own() {
    let (site, plan) = (in_service(), "address,old_reading,reading\n5,135.12 m3,0 m3");
    assert_eq!(site.state(plan, false), "verified");
    site.pulse(0, 0, 9000);
    site.exchange("90 m3", "10 l", "0 m3", false);
    site.pulse(0, 0, 1);
    site.on_another_laptop().assert_left(&site.as_built(plan), "not the old meter’s");
}

#[test]
fn an_exchange_stays_made_when_a_laptop_that_never_saw_it_has_saved_the_file() {
    let (first, plan) = (in_service(), "address,old_reading,reading\n5,135.12 m3,0 m3");
    let (built, second) = (first.as_built(plan), first.on_another_laptop());
    second.write("5", Field::Counter.parse("13512").unwrap());
    second.assert_left(&second.as_built(&built), "has been written");
}

#[test]
fn a_typo_that_is_taken_back_needs_consent_also_on_the_next_laptop() {
    let site = in_service();
    let typo = site.as_built(&PLAN.replace("45.12", "451.20"));
    site.assert_left(PLAN, "last set to 451.20 m³");
    let (other, plan) = (site.on_another_laptop(), typo.replacen("451.20", "45.12", 1));
    other.assert_left(&plan, "last set to 451.20 m³");
    assert_eq!(
        (other.state(&plan, true), other.inputs()),
        ("verified", vec!["5 00001001 14 1/1 4512".into()])
    );
}

#[test]
fn a_replacement_that_was_restored_is_named() {
    for plan in [PLAN, "address,pulse_value,reading\n5,10 l,0 m3"] {
        let site = Site::new([counting(Model::PadPulsM1, 1001, &[5], 1, 0)]);
        site.state(plan, false);
        site.pulse(0, 0, 9000);
        let backup = Backup::of(&site.read("5")).unwrap();
        site.bus.swap(0, adapter(Model::PadPulsM1, 2002));
        let restore = backup.restore_to(&site.read("254"), Choice::default()).unwrap();
        assert!(restore.carry_out(&mut site.session()).iter().all(|(_, done)| done.is_ok()));
        site.assert_left(plan, "took over the ID");
        assert_ne!(site.note(plan), "");
        site.on_another_laptop().assert_left(&site.as_built(plan), "took over the ID");
    }
}

#[test]
fn a_corrected_exchange_keeps_its_true_figures() {
    let plan = "address,old_reading,reading\n5,135.15 m3,492.74 m3";
    let (site, by_hand) = (in_service(), in_service());
    let corrected = site.as_built(plan).replacen("492.74", "49.27", 1);
    for site in [site.on_another_laptop(), site] {
        let mut survey = site.plan(&corrected).survey(&mut site.session(), None, |_, _| {}).unwrap();
        survey.set_consent(0, true);
        assert_eq!(survey.items()[0].exchange.clone().unwrap().difference.unwrap(), "-0.03");
    }
    by_hand.exchange("135.15 m3", "", "492.74 m3", false);
    assert_eq!(by_hand.exchange("135.15 m3", "", "49.27 m3", true).unwrap(), "-0.03");
}

#[test]
fn a_second_building_and_a_second_adapter_on_the_bench_are_written() {
    let site = Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]);
    for (id, name, plan) in [
        (2001, "mill.csv", "address,pulse_value,reading,location\n5,10 l,1 m3,Mill Lane"),
        (3001, "church.csv", "address,pulse_value,reading,location\n5,10 l,1 m3,Church Road"),
        (4001, "bench.csv", "address,pulse_value,reading\n254,10 l,1 m3"),
        (5001, "bench.csv", "address,pulse_value,reading\n254,10 l,1 m3"),
    ] {
        site.bus.swap(0, adapter_at(Model::PadPulsM1, id, &[5]));
        assert_eq!(site.run(name, plan, false).unwrap()[0].state.name(), "verified", "{id}");
    }
}

#[test]
fn an_exchange_with_a_new_id_finds_its_input_by_the_tie() {
    let site = Site::new([counting(Model::PadPulsM1, 1001, &[5], 1, 0)]);
    let header = "address,id,pulse_value,old_reading,reading\n";
    assert_eq!(site.state(&format!("{header}1001,7001,10 l,,45.12 m3"), false), "verified");
    let plan = format!("{header}1001,7002,10 l,45.12 m3,0.03 m3");
    assert!(site.note(&plan).starts_with("The exchange is not written yet"));
    assert_eq!((site.state(&plan, false), site.inputs()), ("verified", vec!["5 00007002 14 1/1 3".into()]));
    site.assert_done(&plan);
}

#[test]
fn less_than_one_pulse_is_left_over_and_said() {
    let site = in_service();
    let item =
        site.run("plan.csv", "address,old_reading,reading\n5,135.12 m3,0.031 m3", false).unwrap().remove(0);
    let said = item.notes.iter().filter(|note| note.to_string().contains("0.001 m3 too little")).count();
    assert_eq!((item.state.name(), item.after.counter, said), ("verified", Some(3), 1));
}

#[test]
fn a_chain_of_moves_bills_each_flat_with_its_own_input() {
    let site =
        Site::new([1, 3].map(|at| counting(Model::PadPulsM1, 1000 + u32::from(at), &[at], 1, at.into())));
    let chain = "address,primary,location\n1,3,Flat A\n3,30,Flat B";
    let billed = |site: &Site, plan: &str| {
        Vec::from_iter(site.billed(plan).into_iter().map(|it| (it.value.unwrap(), it.note.is_some())))
    };
    let right = |has_note| [("0.001".to_owned(), has_note), ("0.003".to_owned(), has_note)];
    assert_eq!(billed(&site, chain), right(false));
    let as_built = site.as_built(chain);
    assert_eq!(billed(&site, chain), right(false));
    assert_eq!(billed(&site, "address,location\n3,Flat A\n30,Flat B"), right(false));
    assert_eq!(billed(&site.on_another_laptop(), chain), right(true));
    site.on_another_laptop().assert_done(&as_built);
}

#[test]
fn an_as_built_file_knows_another_buildings_devices_and_a_copied_row() {
    let site = in_service();
    let as_built = site.as_built(PLAN);
    site.on_another_laptop().assert_done(&as_built);
    let elsewhere = Site::new([counting(Model::PadPulsM1, 2002, &[5], 1, 7)]);
    assert!(
        elsewhere.run("plan.csv", &as_built, true).unwrap_err().to_string().contains("ID 00001001, but now")
    );
    assert!(elsewhere.note(&as_built).starts_with("NOT READ"));
    assert!(elsewhere.findings(&as_built, false)[0].starts_with("missing"));

    let copied = site.on_another_laptop().run("plan.csv", &as_built.replace("\n5,", "\n6,"), true);
    assert!(copied.unwrap_err().to_string().contains("If the row was copied"));
    let damaged = Plan::parse(as_built.replace("| reading", "| reding").as_bytes()).unwrap();
    assert_eq!(damaged.problems()[0].column.as_deref(), Some("written"));
}

#[test]
fn the_sample_of_an_as_built_plan_opens_whole() {
    let inputs = [(1001, 5, 3000), (2001, 6, 8000), (3001, 7, 2000), (4001, 8, 0)];
    let site = Site::new(inputs.map(|(id, at, litres)| counting(Model::PadPulsM1, id, &[at], 10, litres)));
    let items = site.run("plan.csv", include_str!("../samples/plan-1-written.csv"), false).unwrap();
    let states: Vec<_> = items.iter().map(|item| item.state.name()).collect();
    assert_eq!(states, ["written-earlier", "written-earlier", "counter-left", "unchanged"]);
    assert_eq!(items[0].exchange.clone().unwrap().difference.unwrap(), "-0.03");
}

#[test]
fn a_lost_port_keeps_what_was_read() {
    let site = Site::on(mbus_sim::demo("demo:mistakes", Pace::Virtual).unwrap());
    let roster = Roster::of_plan(site.plan("address\n1\n2\n3\n4\n5\n6\n7\n8"), None).unwrap();
    site.bus.inject(Fault::VanishAfter(6));
    let readout = roster.read(&mut site.session(), false, |_| {}).unwrap();
    let readings = readout.readings();
    assert_eq!((readings.len(), readout.failure().unwrap().kind()), (8, ErrorKind::Port));
    assert!(
        readings[0].value.is_some() && readings[7].note.clone().unwrap().to_string().starts_with("NOT READ")
    );
}

#[test]
fn a_due_date_reading_from_before_the_last_setting_keeps_its_unit_and_has_a_note() {
    for (plan, said) in [
        ("address,pulse_value,old_reading,reading\n5,1 l,300 m3,0 m3", "may be an earlier meter’s"),
        ("address,unit,pulse_value\n5,1 l,10 l", "is converted"),
    ] {
        let site = Site::new([counting(Model::PadPulsM2, 1001, &[5, 6], 1, 0)]);
        site.state("address,pulse_value,reading,clock\n5,10 l,300 m3,now", false);
        site.session().freeze(&site.read("5")).unwrap();
        let as_built = site.as_built(plan);
        for (site, plan) in [(&site, plan), (&site.on_another_laptop(), &as_built)] {
            assert_eq!(site.billed(plan)[0].due_value.as_deref(), Some("300.00"));
            assert!(site.note(plan).contains(said), "{}", site.note(plan));
        }
        site.pulse(0, 0, 5);
        site.session().freeze(&site.read("5")).unwrap();
        assert_eq!(site.note(plan), "");
    }
}

#[test]
fn a_count_below_its_setting_or_its_due_date_reading_has_a_note() {
    let site = Site::new([counting(Model::PadPulsM2, 1001, &[5, 6], 1, 0)]);
    site.state("address,counter,clock\n5,99999990,now", false);
    site.session().freeze(&site.read("5")).unwrap();
    site.pulse(0, 0, 25);
    assert!(site.note("address\n5").contains("below the 99999.990 m³"));
    assert!(site.on_another_laptop().note("address\n5").contains("below its due-date reading"));

    site.bus.with_adapter(0, |adapter| {
        adapter.set_clock(DateTime::new(Date::new(2000, 1, 3).unwrap(), 0, 0).unwrap())
    });
    site.session().freeze(&site.read("5")).unwrap();
    site.state("address,clock\n5,now", false);
    assert!(site.note("address\n5").contains("clock was not set"));
}

#[test]
fn a_mistyped_model_is_refused_and_found_but_read() {
    let (site, plan) = (in_service(), "address,Modell\n5,padpuls-m9");
    assert!(site.run("plan.csv", plan, false).unwrap_err().to_string().contains("is no model"));
    assert!(site.findings(plan, false)[0].contains("is no model"));
    assert_eq!(site.billed(plan)[0].value.as_deref(), Some("135.12"));
    assert_eq!(site.state("address,medium,Modell\n5,water,Sensus 620", false), "written-earlier");
}

#[test]
fn a_check_does_not_cry_wolf() {
    // Two adapters with a spare port each, all on address 0.
    let site =
        Site::new([1001, 2001].map(|id| counting(Model::PadPulsM2, id, &[0, 0], 10, 100_045_120 / 10)));
    assert_eq!(site.findings("address\n1001\n2001", true), [""; 0]);
    assert_eq!(
        site.findings("address\n1001", true).iter().filter(|it| it.starts_with("stranger")).count(),
        2
    );
    // A dial of four digits.
    assert_eq!(site.findings("address,reading,check_reading\n1001,9000 m3,4.512 m3", false), [""; 0]);

    let (site, plan) = (
        Site::new([adapter_at(Model::PadPulsM1, 1001, &[5])]),
        "address,medium,pulse_value,ratio,reading\n5,electricity,1 kWh,40,100 kWh",
    );
    site.state(plan, false);
    site.pulse(0, 0, 50);
    let check =
        |dial| Check::device(&mut site.session(), &site.read("5"), Some((1, dial)), Some(&site.plan(plan)));
    assert_eq!([check("150 kWh"), check("170 kWh")].map(|check| check.unwrap().findings.len()), [0, 1]);
}

#[test]
fn addresses_that_are_brought_up_to_date_after_a_swap_never_cross_the_rows() {
    let site = Site::new([1, 3].map(|at| counting(Model::PadPulsM1, 1000 + u32::from(at), &[at], 1, 0)));
    site.state("address,primary,pulse_value,reading\n1,3,10 l,1000 m3\n3,1,10 l,2000 m3", false);
    site.assert_done("address,pulse_value,reading\n3,10 l,1000 m3\n1,10 l,2000 m3");
    let site = Site::new([1, 3].map(|at| counting(Model::PadPulsM1, 1000 + u32::from(at), &[at], 1, 0)));
    site.state("address,primary,location\n1,3,A\n3,1,B", false);
    assert!(
        site.note("address,location\n3,Flat A\n1,Flat B").contains("Put the ID of the one that is meant")
    );
}

#[test]
fn a_higher_reading_is_written_whatever_unit_gives_the_pulse() {
    let site = Site::new([counting(Model::PadPulsM1, 1001, &[5], 10, 45_120)]);
    assert_eq!(site.state(&PLAN.replace("45.12", "100"), false), "verified");
}

#[test]
fn a_row_without_its_reading_does_not_bring_back_the_old_pulse_value() {
    let site = in_service();
    site.exchange("135.12 m3", "1 l", "0.031 m3", false);
    site.assert_left("address,pulse_value\n5,10 l", "may be the old meter’s");
    assert_eq!(site.state("address,pulse_value\n5,10 l", true), "verified");
}

#[test]
fn a_dial_that_agreed_once_settles_the_row_for_good() {
    let site = Site::new([counting(Model::PadPulsM1, 1001, &[5], 10, 135_120)]);
    let as_built = site.as_built("address,pulse_value,reading,check_reading\n5,10 l,45.12 m3,135.125 m3");
    site.pulse(0, 0, 500);
    site.assert_done(PLAN);
    site.on_another_laptop().assert_done(&as_built.replacen("135.125 m3", "", 1));
}
