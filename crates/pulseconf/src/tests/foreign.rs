//! A request before a reading, and an adapter under another name.

use mbus_proto::{Id, Manufacturer, Medium, SecondaryAddress};
use mbus_sim::{Adapter, Meter, Model};

use super::Window;

#[test]
fn a_typed_request_brings_a_meters_total() {
    let manufacturer = Manufacturer::from_code("IST").unwrap();
    let own = SecondaryAddress { id: Id(0x4711), manufacturer, version: 1, medium: Medium::WATER };
    let meter =
        Meter::new(9, own, &[&[0x02, 0x5A, 200, 0]]).wanting(&[0x50, 0x10], &[0x0C, 0x13, 0x21, 0x43, 0, 0]);
    let mut window = Window::among([meter.into()], "9");
    window.assert_shows("A request before the reading may bring it");
    window.fill("Request", "freeze");
    window.press("Read");
    window.assert_shows("is no request");
    window.fill("Request", "reset 10");
    window.press("Read");
    window.assert_shows("4.321");
}

#[test]
fn a_button_treats_an_adapter_under_another_name_as_its_model() {
    let adapter =
        Adapter::new(Model::PadPulsM2, Id(0x1001)).with_manufacturer(Manufacturer::from_code("ABC").unwrap());
    let mut window = Window::among([adapter.into()], "254");
    window.assert_shows("its records are exactly those of");
    window.press("Treat as PadPuls M2");
    window.assert_shows("on your word");
    window.fill("Counter", "4512");
    window.press("Write");
    assert_eq!(window.count(), 4512);
    assert!(window.state().journal.read().unwrap().entries[0].model_by_user);
}
