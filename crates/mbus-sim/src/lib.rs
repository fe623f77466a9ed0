//! A simulated M-Bus whose slaves are the adapter firmware itself, with wire time, collisions and faults.
//!
//! ```
//! use mbus_proto::{Address, Id};
//! use mbus_sim::{Adapter, Bus, Fault, Model, Pace};
//!
//! let bus = Bus::new(Pace::Virtual).with(Adapter::new(Model::PadPulsM1, Id(0x1234_5678)));
//! bus.inject(Fault::Echo);
//! let mut link = bus.link();
//! link.open(Address::Any)?;
//! assert_eq!(link.request(Address::ANY)?.len(), 33);
//!
//! bus.add(Adapter::new(Model::Hri, Id(0x8765_4321)));
//! assert_eq!(link.request(Address::ANY), Err(mbus_link::Error::Collision));
//! # Ok::<(), mbus_link::Error>(())
//! ```

mod bus;
mod cable;
mod demo;
mod fault;
mod head;
mod meter;
mod port;
mod server;
mod slave;
mod state;
mod wire;

pub use bus::{Bus, Pace};
pub use demo::{DEMOS, Ports, demo};
pub use fault::Fault;
pub use meter::Meter;
pub use pulseconf_firmware::{Adapter, Model};
pub use server::Server;
pub use slave::Slave;
