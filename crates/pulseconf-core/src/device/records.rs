//! A device's records by input, with each stored value named by its date.

use crate::device::Device;
use crate::device::stored::{Sent, date_of};
use crate::inspect::{RecordView, Telegram};
use crate::text::Text;

/// The storage number of a PadPuls's oldest monthly value.
const OLDEST_MONTH: u64 = 8;

/// One record, among the others of its device.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The input that it is about, if the device is a pulse adapter.
    pub input: Option<u8>,
    /// Which of the device's telegrams holds it, from 1.
    pub telegram: usize,
    /// "Volume on 2025-12-31" where the date is certain, and else [`RecordView::name`].
    pub name: Text,
    /// The record itself.
    pub view: RecordView,
}

impl Device {
    /// All its records: by input, and then as they were sent.
    pub fn records(&self) -> Vec<Record> {
        let mut records = Vec::new();
        for (frame, telegram) in self.telegrams.iter().zip(1..) {
            let (model, inputs) = self.identify(frame);
            for view in Telegram::new(frame).records() {
                // An answer that holds several inputs has each in a subunit.
                let input = inputs.get(if inputs.len() > 1 { view.subunit.into() } else { 0 });
                let input = input.filter(|_| model.inputs > 0).map(|input| input.number);
                records.push(Record { input, telegram, name: view.name(), view: view.clone() });
            }
        }
        let mut records: Vec<(Record, Sent<'_>)> = records.into_iter().zip(self.sent()).collect();
        records.sort_by_key(|(record, _)| record.input);
        let named = |(record, sent): &(Record, Sent<'_>)| {
            let others: Vec<Sent<'_>> =
                records.iter().filter(|(other, _)| other.input == record.input).map(|(_, it)| *it).collect();
            let date = self
                .month_of(record, sent)
                .or_else(|| Some(date_of(sent, &others).filter(|_| record.view.is_number)?.1));
            Record { name: record.view.name_on(date, record.input.is_none()), ..record.clone() }
        };
        records.iter().map(named).collect()
    }

    /// A PadPuls dates only the newest of its months. The others follow from their storage numbers.
    fn month_of(&self, record: &Record, sent: &Sent<'_>) -> Option<Text> {
        let months = self.input(record.input?).ok()?.months()?;
        let month = months.get(usize::try_from(record.view.storage.checked_sub(OLDEST_MONTH)?).ok()?)?;
        let is_count = sent.reading.count().is_some() || sent.reading.unit.to_string() == "s";
        month.date.filter(|_| is_count && month.counter > Some(0)).map(Text::from)
    }
}

#[cfg(test)]
mod tests {
    use mbus_proto::{Address, Baud, Header, Id, Manufacturer, Medium, Response, SecondaryAddress};

    use super::*;
    use crate::device::driver::GENERIC;
    use crate::inspect::parse_hex;

    const VOLUME: &str = "44 13 01 00 00 00";
    const END_OF_2024: &str = "42 6C 1F 3C";
    const END_OF_2023: &str = "42 6C FF 2C";

    /// The names of the volumes in a meter's `telegrams`.
    fn volumes(telegrams: &[&[&str]]) -> Vec<String> {
        let secondary = SecondaryAddress {
            id: Id(1),
            manufacturer: Manufacturer(0x2C2D),
            version: 1,
            medium: Medium::WATER,
        };
        let header = Header { primary: 1, secondary, access: 0, status: 0, signature: 0 };
        let frame = |records: &&[&str]| {
            Response { header, data: &parse_hex(&records.join(" ")).unwrap() }.emit().unwrap()
        };
        let device = Device {
            model: &GENERIC,
            address: Address::Any,
            baud: Baud::B2400,
            inputs: Vec::new(),
            telegrams: telegrams.iter().map(frame).collect(),
            cut_off: false,
        };
        let names = device.records().into_iter().map(|record| record.name.to_string());
        names.filter(|name| name.starts_with("Volume")).collect()
    }

    #[test]
    fn a_stored_value_has_the_date_of_its_own_storage() {
        assert_eq!(volumes(&[&[VOLUME, "42 EC 7E 3F 3C", END_OF_2024]]), ["Volume on 2024-12-31"]);
        assert_eq!(volumes(&[&[END_OF_2024], &[VOLUME]]), ["Volume on 2024-12-31"]);
        assert_eq!(
            volumes(&[&[END_OF_2024, VOLUME], &[END_OF_2023, "44 13 02 00 00 00"]]),
            ["Volume on 2024-12-31", "Volume on 2023-12-31"]
        );
    }

    #[test]
    fn no_date_is_given_that_is_in_doubt() {
        for (doubt, records) in [
            ("marked as future", &[VOLUME, "42 EC 7E 1F 3C"][..]),
            ("after the meter's clock", &[VOLUME, END_OF_2024, "02 6C FF 2C"]),
            ("two dates", &[VOLUME, END_OF_2024, END_OF_2023]),
            ("two values", &[VOLUME, "44 13 02 00 00 00", END_OF_2024]),
            ("never set", &[VOLUME, "42 6C 00 00"]),
            ("another storage", &[VOLUME, "82 01 6C 1F 3C"]),
            ("the date of another subunit", &[VOLUME, "C2 40 6C 1F 3C"]),
            ("a maximum", &["54 13 01 00 00 00", END_OF_2024]),
        ] {
            let names = volumes(&[records]);
            assert!(
                !names.is_empty() && names.iter().all(|name| name.contains("storage 1")),
                "{doubt}: {names:?}"
            );
        }
    }
}
