//! Checking a plan against the bus, and applying it once.

use mbus_proto::Baud;
use mbus_sim::{Bus, Fault, Model, Pace, Slave};
use pulseconf_core::plan::{self, Plan};
use pulseconf_core::{ErrorKind, Language};

use crate::{EXAMPLE, Site, adapter, adapter_at};

fn mixed() -> Site {
    Site::new([
        adapter(Model::PadPulsM2, 1001),
        adapter(Model::HydroPort, 2001),
        adapter(Model::HydroPort, 3001),
        adapter_at(Model::PadPulsM1, 4001, &[9]),
        adapter(Model::Hri, 5001),
    ])
}

#[test]
fn the_example_is_written_as_the_meters_say() {
    let site = Site::on(mbus_sim::demo("demo:site", Pace::Virtual).unwrap());
    assert_eq!(site.apply(EXAMPLE), ["verified"; 7]);
    let written: Vec<_> = site.inputs().into_iter().filter(|line| !line.ends_with(" 1/1 0")).collect();
    assert_eq!(
        written,
        [
            "1 10000001 14 1/1 4512",
            "2 10000002 04 25/16 7834600",
            "3 00471101 14 1/4 4512",
            "4 30000001 14 1/1 123456",
            "5 40000001 03 1/1 112345",
            "5 40000002 12 25/1 8305000",
            "6 60000001 13 1/1 1207031",
        ]
    );
}

#[test]
fn todays_example_sets_the_clocks_that_its_due_dates_need() {
    let site = Site::on(mbus_sim::demo("demo:site", Pace::Virtual).unwrap());
    let next_year = format!(",{}-", chrono::Datelike::year(&chrono::Local::now()) + 1);
    let example = include_str!("../../../../docs/example-plan.csv").replace(",2027-", &next_year);
    let items = site.try_apply(&example).unwrap();
    assert!(
        items.iter().all(|item| item.state.is_settled()
            && item.after.clock.is_some() == item.after.next_due_date.is_some())
    );
    assert!(items.iter().flat_map(|item| &item.notes).all(|note| !note.to_string().contains("clock")));
}

#[test]
fn a_hundred_inputs_on_factory_addresses_are_commissioned_once() {
    let site = Site::on(mbus_sim::demo("demo:site", Pace::Virtual).unwrap());
    let (mut plan, mut expected) = ("address,primary,id,medium,pulse_value,reading\n".to_owned(), Vec::new());
    for (slave, adapter) in site.adapters().enumerate() {
        for input in adapter.inputs() {
            let number = expected.len() + 1;
            let primary = if input.primary.get() == 0 { number } else { 150 + slave };
            let (pulse_value, scale) = match adapter.model() {
                Model::Hri => ("", format!("13 1/1 {number}000")),
                _ => ("10 l", format!("14 1/1 {number}00")),
            };
            plan += &format!("{},{primary},7{number:07},water,{pulse_value},{number} m³\n", input.id);
            expected.push(format!("{primary} 7{number:07} {scale}"));
        }
    }
    assert_eq!((site.apply(&plan), site.inputs()), (vec!["verified"; 100], expected));
    assert_eq!(site.on_another_laptop().apply(&plan), ["unchanged"; 100]);
}

#[test]
fn a_problem_in_any_row_is_named_and_nothing_is_written() {
    for (rows, problem) in [
        ("primary\n1001,,20\n1002,,20", "Row 3, column primary: 20 is used twice"),
        ("primary\n2001,,20\n3001,,20", "Row 3, column primary: 20 is used twice"),
        ("primary\n2001,,20\n2002,,20\n3002,,20", "Row 4, column primary: 20 is used twice"),
        ("primary\n1001,,9\n4001,,", "Row 2, column primary: 9 is used twice"),
        (
            "primary\n1001,,20\n1002,,9",
            "Row 3, column primary: 9 is already used on the bus, by PadPuls M1 00004001",
        ),
        ("primary\n1001,,1", "Row 2, column primary: 1 is already used on the bus"),
        ("id\n1001,,77\n9,,77", "Row 3, column id: 00000077 is used twice"),
        ("id\n1001,,1002", "Row 2, column id: 00001002 is already used"),
        ("id\n1001,,1002\n1002,,1001", "Row 2, column id: This row and row 3 pass IDs round"),
        ("primary\n1001,,20\n1001,,21", "Row 3, column address: Row 2 is for the same input"),
        ("primary\n4001,,20\n9,,21", "Row 3, column address: Row 2 is for the same input"),
        ("primary\n2001,,20\n2002,,21", "Row 3, column primary: 21 contradicts 20 in row 2"),
        ("due_date\n1001,,1.1.2030\n1002,,1.7.2030", "Row 3, column due_date: 2030-07-01 contradicts"),
        ("due_date\n1001,,1.1.2030\n9,,1.1.2030", "Row 3, column due_date: This cannot be set"),
        ("numerator\n9,,100\n1001,,100", "Row 3, column numerator: PadPuls M2 takes 0 to 99"),
        ("primary\n1001,2,20", "Row 2, column input: Address 00001001 does not reach input 2"),
        ("unit\n1001,,10 l", "Row 2, column counter: A new unit needs the counter"),
        ("unit,counter,medium\n1001,,kWh,5,water", "Row 2, column unit: 1 kWh does not fit the medium Water"),
        ("pulse_value,reading\n1001,,64 imp/kWh,5 kWh", "Row 2, column pulse_value: 10 Wh does not fit"),
        ("medium\n1001,,electricity", "Row 2, column medium: 1 l does not fit"),
        (
            "pulse_value,reading\n1001,,1013 imp/m3,5 m3",
            "Row 2, column pulse_value: PadPuls M2 cannot represent",
        ),
        (
            "unit,pulse_value,reading\n2002,,1 m3,10 l,45.123 m3",
            "Row 2, column reading: HYDRO-PORT Pulse cannot represent",
        ),
        ("pulse_value,unit,numerator\n1001,,10 l,l,1", "Row 2, column numerator: 1 does not agree"),
    ] {
        let (site, untouched) = (mixed(), mixed().inputs());
        let error = site.try_apply(&format!("address,input,{rows}")).unwrap_err();
        assert!(
            error.to_string().starts_with(problem) && error.to_string().lines().count() == 2,
            "{rows}\n{error}"
        );
        assert_eq!((error.kind(), site.inputs()), (ErrorKind::Invalid, untouched));
    }
}

#[test]
fn all_problems_are_listed_together() {
    let survey = mixed().survey("address,primary,numerator,medium\n1001,20,100,\n1002,20,,tea\n2001,300,0,");
    let places: Vec<_> =
        survey.problems().iter().map(|problem| (problem.row, problem.column.as_deref().unwrap())).collect();
    assert_eq!(places, [(2, "numerator"), (3, "medium"), (3, "primary"), (4, "primary"), (4, "numerator")]);
}

#[test]
fn a_missing_or_protected_input_holds_up_only_who_waits_for_its_address() {
    let site = mixed();
    site.session().protect(&site.read("9")).unwrap();
    let items = site.try_apply("address,primary\n7777,30\n9,31\n1001,9\n1002,32").unwrap();
    let failures: Vec<_> = items.iter().map(|item| item.failure().map(|error| error.kind())).collect();
    assert_eq!(
        failures,
        [Some(ErrorKind::Silence), Some(ErrorKind::Protected), Some(ErrorKind::OtherDevice), None]
    );
    assert_eq!(site.inputs()[..2], ["0 00001001 13 1/1 0", "32 00001002 13 1/1 0"]);
}

#[test]
fn an_ignored_write_fails_its_row_alone() {
    let site = mixed();
    site.bus.inject(Fault::LoseNextWrite);
    assert_eq!(site.apply("address,primary\n1001,20\n1002,21"), ["failed", "verified"]);
}

#[test]
fn a_stranger_at_the_new_address_is_not_taken_for_the_missing_input() {
    let site = mixed();
    let error =
        site.try_apply("address,primary,counter\n8,9,500").unwrap().remove(0).failure().cloned().unwrap();
    assert!(error.to_string().contains("is PadPuls M1 00004001, but nothing shows"), "{error}");
    assert_eq!(site.inputs(), mixed().inputs());
}

#[test]
fn siblings_that_only_show_when_written_do_not_pass_as_verified() {
    let mut renamed = adapter(Model::PadPulsM2, 1001);
    renamed.preset(1, |input| input.id = mbus_proto::Id(0x9999)).unwrap();
    assert_eq!(
        Site::new([renamed]).apply("address,due_date\n1001,1.1.2030\n9999,1.7.2030"),
        ["failed", "verified"]
    );

    let site = mixed();
    assert_eq!(site.apply("address,primary\n2001,20\n3002,20"), ["verified", "failed"]);
    assert_eq!(site.inputs()[5], "1 00003002 16 1/1 0");
}

#[test]
fn a_pulse_value_alone_keeps_the_count() {
    let site = mixed();
    site.pulse(0, 0, 7);
    assert_eq!(site.apply("address,pulse_value\n1001,10 l\n1002,1 m³"), ["verified"; 2]);
    assert_eq!(site.inputs()[..2], ["0 00001001 13 10/1 7", "0 00001002 16 1/1 0"]);
    assert!(
        site.try_apply("address,pulse_value\n1001,1 m³").unwrap_err().to_string().contains("column reading")
    );
}

#[test]
fn devices_at_other_rates_are_found() {
    let slow = Slave::from(adapter(Model::PadPulsM1, 1001)).baud(Baud::B300);
    let fast = Slave::from(adapter(Model::PadPulsM1, 1002)).baud(Baud::B2400);
    let site = Site::on(Bus::new(Pace::Virtual).with(slow).with(fast));
    let survey = site.survey("address,id\n1001,2001\n1002,2002");
    assert!(
        survey.apply(&mut site.session(), |_, _, _| {}).unwrap().iter().all(|item| item.state.is_settled())
    );
    assert!(
        site.survey("address,id\n1001,2001\n1002,2002").items().iter().all(|item| item.state.is_settled())
    );
}

#[test]
fn a_cancel_leaves_the_rest_pending() {
    let site = mixed();
    let (survey, mut session) = (site.survey("address,primary\n1001,20\n1002,21\n9,22"), site.session());
    let (cancel, mut steps) = (session.link().cancel().clone(), Vec::new());
    let items = survey.apply(&mut session, |done, total, _| {
        steps.push((done, total));
        cancel.cancel();
    });
    let states: Vec<_> = items.unwrap().iter().map(|item| item.state.name()).collect();
    assert_eq!((states, steps), (vec!["verified", "failed", "pending"], vec![(1, 3), (2, 3)]));
}

#[test]
fn an_unedited_template_changes_nothing() {
    let site = mixed();
    site.bus.add(adapter_at(Model::IzarPort, 7, &[12]));
    site.bus.add(adapter_at(Model::PadPulsM1, 8, &[13]));
    let addresses =
        ["00001001", "00001002", "00002001", "00002002", "00003001", "9", "00004001", "00005001", "12", "13"];
    let devices = addresses.map(|address| site.read(address));
    for language in Language::ALL {
        let mut file = Vec::new();
        plan::template(&devices, language, &mut file).unwrap();
        assert_eq!(Plan::parse(&file).unwrap().notes(), []);
        assert_eq!(site.apply(str::from_utf8(&file).unwrap()), ["unchanged"; 10]);
    }
}
