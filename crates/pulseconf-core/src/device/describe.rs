//! What an input reports, in rows of names and values.

use mbus_proto::{SecondaryAddress, Selection};

use crate::device::input::Input;
use crate::device::model::Model;
use crate::text::Text;
use crate::{inspect, text};

impl Input {
    /// Names and values of what can only be read, as far as `model` has it.
    pub fn state(&self, model: &Model) -> Vec<[Text; 2]> {
        let flag = |set: bool| if set { text!("value-yes") } else { text!("value-no") };
        let due_date = self.due_date.map_or_else(|| text!("value-none"), Text::from);
        let contact =
            |closed: bool| if closed { text!("state-contact-closed") } else { text!("state-contact-open") };
        let unreadable = self.damage.due_counter.then(|| text!("value-unreadable"));
        let flags = |bits: u8| if bits == 0 { text!("value-none") } else { format!("0x{bits:02X}").into() };
        let rows = [
            (text!("state-meter-number"), self.meter_number.map(Text::from)),
            (text!("state-due-date"), model.can_freeze().then_some(due_date)),
            (text!("state-due-counter"), self.due_counter.map(Text::from).or(unreadable)),
            (text!("state-contact", input = self.number), self.contact_closed(self.number).map(contact)),
            (text!("state-protected"), self.write_protected.map(flag)),
            (text!("state-storage-error"), self.storage_error.map(flag)),
            (text!("state-error-flags"), self.error_flags().map(flags)),
            (text!("state-fabrication-number"), self.fabrication_number().map(Text::from)),
            (text!("state-firmware"), self.firmware().map(Text::from)),
        ];
        rows.into_iter().filter_map(|(name, value)| Some([name, value?])).collect()
    }

    /// Names and values of the maker, the generation and the state.
    pub fn identity(&self) -> Vec<[Text; 2]> {
        let SecondaryAddress { manufacturer, version, .. } = self.header.secondary;
        let maker = inspect::maker(manufacturer)
            .map_or_else(|| manufacturer.to_string(), |name| format!("{manufacturer} ({name})"));
        let named = [
            [text!("state-maker"), maker.into()],
            [text!("state-generation"), format!("0x{version:02X}").into()],
        ];
        let named = named.into_iter().filter(|_| manufacturer != Selection::ALL.0.manufacturer);
        named.chain([[text!("state-status"), inspect::status(&self.header)]]).collect()
    }
}
