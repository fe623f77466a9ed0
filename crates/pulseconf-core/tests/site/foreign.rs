//! A request before each reading, and adapters under another name.

use mbus_proto::{Address, Baud, FrameBuf, Id, Manufacturer, Medium, Response, SecondaryAddress};
use mbus_sim::{Adapter, Bus, Meter, Model, Pace, Slave};
use pulseconf_core::internal::ReadRequest;
use pulseconf_core::plan::{Plan, Roster};
use pulseconf_core::{ErrorKind, Value, Verify};

use super::{Site, adapter_at};

const TEMPERATURE: &[u8] = &[0x02, 0x5A, 200, 0];
/// 4.321 m³, and 0.007 m³ in subunit 1.
const TOTALS: &[u8] = &[0x0C, 0x13, 0x21, 0x43, 0, 0, 0x8C, 0x40, 0x13, 7, 0, 0, 0];

fn abc() -> Manufacturer {
    Manufacturer::from_code("ABC").unwrap()
}

fn meter(records: &[u8]) -> Meter {
    let own = SecondaryAddress { id: Id(0x4711), manufacturer: abc(), version: 0x50, medium: Medium::WATER };
    Meter::new(9, own, &[records])
}

fn renamed(model: Model) -> Adapter {
    adapter_at(model, 1001, &[1]).with_manufacturer(abc())
}

fn alone(slave: impl Into<Slave>) -> Site {
    Site::on(Bus::new(Pace::Virtual).with(slave))
}

fn named(name: &str) -> &'static pulseconf_core::Model {
    pulseconf_core::Model::named(name.trim_end_matches("-42")).unwrap()
}

fn request(typed: &str) -> ReadRequest {
    ReadRequest::parse(typed).unwrap()
}

/// The A field of each request that was sent.
fn requests(site: &Site) -> Vec<u8> {
    let is_request = |frame: &&FrameBuf| matches!(frame.get(6), Some(0x50 | 0xB1));
    site.bus.sent().iter().filter(is_request).map(|frame| frame[5]).collect()
}

/// The value and note of each reading.
fn read_list(site: &Site, list: &str, usual: Option<&str>) -> Vec<(Option<String>, String)> {
    let roster = Roster::of_plan(Plan::parse(list.as_bytes()).unwrap(), Some(Baud::B2400)).unwrap();
    let readout = roster.with_request(usual.map(request)).read(&mut site.session(), false, |_| {}).unwrap();
    let note = |note: Option<pulseconf_core::Text>| note.map(|note| note.to_string()).unwrap_or_default();
    readout.readings().into_iter().map(|reading| (reading.value, note(reading.note))).collect()
}

/// The records of an adapter's answer at address 1.
fn records(model: Model) -> Vec<u8> {
    let frame = alone(renamed(model)).read("1").telegrams.remove(0);
    Response::parse(&frame.frame()).unwrap().data.to_vec()
}

#[test]
fn nothing_but_the_three_forms_is_a_request() {
    assert_eq!([" Reset  0x1f", "b1"].map(request), [ReadRequest::Reset(Some(0x1F)), ReadRequest::B1]);
    for typed in ["", "B2", "54", "reset 1", "reset 100", "reset +1", "reset 10 20", "B1 00", "reset ä"] {
        assert!(ReadRequest::parse(typed).is_err(), "{typed}");
    }
    assert_eq!(Plan::parse(b"address,request\n9,freeze").unwrap().problems().len(), 1);
}

#[test]
fn a_meter_gets_its_request_just_before_each_reading_and_never_at_254() {
    for (typed, bytes) in [("reset", &[0x50][..]), ("reset 10", &[0x50, 0x10]), ("B1", &[0xB1])] {
        let wanting = meter(TEMPERATURE).wanting(bytes, TOTALS);
        for (meter, address, field) in [
            (wanting.clone(), "9", 9),
            (wanting.clone(), "00004711", 253),
            (wanting.clone(), "254", 253),
            (wanting.clone().primary_only(), "254", 9),
            (wanting.clone().answering_the_request(), "9", 9),
        ] {
            let site = alone(meter);
            for _ in 0..2 {
                let read = read_list(&site, &format!("address,request\n{address},{typed}"), None);
                assert_eq!(read[0], (Some("4.321".into()), String::new()), "{typed} at {address}");
            }
            assert_eq!(requests(&site), [field; 2]);
            assert!(read_list(&site, "address\n9", Some("reset 20"))[0].1.contains("A request before"));
        }
    }
}

#[test]
fn the_rows_of_one_meter_share_a_request_and_adapters_get_none() {
    let site = Site::new([adapter_at(Model::PadPulsM2V42, 2001, &[3, 4]), renamed(Model::PadPulsM2V42)]);
    site.bus.add(meter(TEMPERATURE).wanting(&[0x50, 0x10], TOTALS));
    let list = "address,register,request\n9,,reset 10\n9,subunit 1,\n3,,reset 80\n4,,\n1,,reset 80";
    let read = read_list(&site, list, Some("reset 80"));
    assert_eq!([&read[0].0, &read[1].0].map(Option::as_deref), [Some("4.321"), Some("0.007")]);
    assert!(read[2].0.is_some() && read[2].1.contains("is a pulse adapter"), "{read:?}");
    assert!(!read[3].1.contains("not sent") && read[4].1.contains("may be a PadPuls M2"), "{read:?}");
    assert_eq!(site.survey(list).problems(), []);
    assert_eq!(requests(&site), [9]);
}

#[test]
fn an_unanswered_request_leaves_no_reading() {
    let read = read_list(&alone(meter(TOTALS)), "address,request\n9,B1", None);
    assert!(read[0].0.is_none() && read[0].1.contains("but not the request “B1”"), "{read:?}");
}

#[test]
fn whatever_may_be_an_adapter_is_sent_no_request() {
    let relay =
        SecondaryAddress { id: Id(1), manufacturer: Manufacturer::REL, version: 0x42, medium: Medium::WATER };
    let mut slaves: Vec<Slave> = Model::ALL.iter().map(|model| renamed(*model).into()).collect();
    slaves.push(meter(&[TEMPERATURE, &records(Model::PadPulsM2)].concat()).into());
    slaves.push(Meter::new(9, relay, &[TEMPERATURE]).into());
    for site in slaves.into_iter().map(alone) {
        let refusal = site.session().read_after(&site.read("254"), request("reset 80")).unwrap_err();
        assert_eq!((refusal.kind(), requests(&site)), (ErrorKind::Invalid, vec![]));
    }
    let site = alone(renamed(Model::PadPulsM2V42));
    assert!(site.session().reset_with(&site.read("1"), 0x80).is_err() && requests(&site).is_empty());
}

#[test]
fn each_model_under_another_name_is_written_on_the_users_word_and_the_journal_says_so() {
    for model in Model::ALL {
        let (site, wanted) = (alone(renamed(*model)), named(model.name()));
        let unknown = site.read("254");
        assert!(unknown.model.name == "generic" && unknown.fits().contains(&wanted), "{model:?}");
        let device = site.session().treat_as(&unknown, wanted).unwrap();
        assert_eq!(device.inputs.len(), model.inputs());
        assert_eq!(device.model.fields, alone(adapter_at(*model, 1001, &[1])).read("254").model.fields);

        // The port has been opened anew meanwhile.
        let (mut session, last) = (site.session(), model.inputs() as u8);
        let change = [Value::Counter(4512), Value::Id(Id(0x2002))].into_iter().collect();
        let done = session.write(&device, last, &change, Verify::Always).unwrap();
        assert_eq!(done.device.input(last).unwrap().header.secondary.manufacturer, abc());
        let held = site.inputs().pop().unwrap();
        assert!(held.contains(" 00002002 ") && held.ends_with(" 4512"), "{model:?}: {held}");
        let entry = session.journal().read().unwrap().entries.remove(0);
        assert_eq!((entry.model.as_deref(), entry.model_by_user), (Some(wanted.name), true));
    }
}

#[test]
fn records_that_do_not_fit_exactly_are_refused() {
    let (m2, exact) = (named("padpuls-m2"), records(Model::PadPulsM2));
    let changed = |at: usize, byte: u8| [&exact[..at], &[byte], &exact[at + 1..]].concat();
    assert!(alone(meter(&exact)).read("9").fits().contains(&m2));
    // A further record, a count that is not decimal, the tariff of an M4's ports 3 and 4, and its port 3.
    let info = exact.len() - 4;
    for records in [[TEMPERATURE, &exact].concat(), changed(2, 0xAA), changed(info, 0x20), changed(info, 2)] {
        let site = alone(meter(&records));
        let mut session = site.session();
        assert_eq!(session.treat_as(&site.read("9"), m2).unwrap_err().kind(), ErrorKind::Invalid);
        assert_eq!(session.read(Address::Any, None).unwrap().model.name, "generic");
        let refusal = site.try_apply("address,model,primary\n9,padpuls-m2,5").unwrap_err();
        assert!(refusal.to_string().contains("not exactly that model’s"), "{refusal}");
    }
    let site = alone(adapter_at(Model::PadPulsM2, 1001, &[1]));
    assert!(site.session().treat_as(&site.read("1"), named("padpuls-m4")).is_err());
}

#[test]
fn a_plans_model_sets_up_and_bills_an_adapter_under_another_name() {
    let site = alone(renamed(Model::PadPulsM2));
    let plan = "address,input,model,primary,medium,pulse_value,reading\n\
        00001001,1,padpuls-m2,5,water,10 l,45.12 m³\n00001002,2,padpuls-m2,6,water,1 l,7.5 m³";
    assert!(site.try_apply(&plan.replace("padpuls-m2", "")).is_err());
    let items = site.try_apply(plan).unwrap();
    assert!(items.iter().all(|item| item.notes.iter().any(|note| note.to_string().contains("on your word"))));
    assert_eq!(site.inputs(), ["5 00001001 14 1/1 4512", "6 00001002 13 1/1 7500"]);
    site.pulse(0, 0, 3);
    assert_eq!(site.apply(plan), ["written-earlier"; 2]);
    let read = read_list(&site, plan, None);
    assert!(read[0].0.as_deref() == Some("45.15") && read[0].1.contains("on your word"), "{read:?}");
    let refusal = site.try_apply(&plan.replace("2,padpuls-m2", "2,padpuls-m4")).unwrap_err();
    assert!(refusal.to_string().contains("already treated as PadPuls M2"), "{refusal}");
}

#[test]
fn what_a_request_brings_is_billed_once_and_a_stranger_gets_none() {
    let earlier = [0x0C, 0x13, 0, 0, 0, 0];
    let site = alone(meter(&earlier).wanting(&[0xB1], TOTALS).answering_the_request());
    assert_eq!(read_list(&site, "address,request\n9,B1", None)[0].0.as_deref(), Some("4.321"));
    let twice = read_list(&site, "address,register,request\n9,subunit 1,B1\n00004711,subunit 1,", None);
    assert_eq!([twice[0].0.is_some(), twice[1].0.is_some()], [true, false]);

    let site = alone(meter(TOTALS).wanting(&[0x50], TOTALS));
    for list in ["address,primary,request\n3,9,reset", "address,id,request\n9,815,reset"] {
        assert!(read_list(&site, list, None)[0].1.contains("MAY BE ANOTHER"), "{list}");
    }
    assert!(requests(&site).is_empty());
    assert!(!alone(renamed(Model::PadPulsM2)).read("1").model.has(pulseconf_core::Field::Clock));
}
