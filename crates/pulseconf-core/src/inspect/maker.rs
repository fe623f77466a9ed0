//! The company behind a manufacturer code.

use mbus_proto::Manufacturer;

/// The maker's name, if it is a well-known one.
pub fn maker(manufacturer: Manufacturer) -> Option<&'static str> {
    // The top bit is no part of the three letters.
    Manufacturer::known().find(|(known, _)| known.0 == manufacturer.0 & 0x7FFF).map(|(_, name)| name)
}
