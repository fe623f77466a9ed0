//! What needs no bus: telegrams as text, the messages, and the order of the modules.
#![cfg(test)]

mod captures;
mod floors;
mod hex_files;
mod inspector;
mod messages;
