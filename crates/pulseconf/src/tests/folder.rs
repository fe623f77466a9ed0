//! A plan beside a `site.ron` opens its folder.

use std::fs;

use mbus_sim::Model;

use super::site::open_plan;
use super::{Window, water};

#[test]
fn a_plan_in_a_folder_is_recorded_in_its_history() {
    let mut window = Window::among([water(Model::PadPulsM2, 0x1001, 5, 0)], "5");
    fs::write(window.path("site.ron"), r#"(format: 1, key: "k", buses: [(port: "demo")])"#).unwrap();
    open_plan(&mut window, "address,reading\n5,45.12 m³");
    window.press("Write plan…");
    window.press("Write");
    assert_eq!(window.count(), 45_120);
    let file = fs::read_dir(window.path("history")).unwrap().next().unwrap().unwrap();
    assert!(fs::read_to_string(file.path()).unwrap().contains(r#""file":"site:k""#));
}
