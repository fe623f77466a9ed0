//! The code that the board runs, on simulated pins, line and flash, and on a virtual clock.
#![cfg(test)]

mod counting;
mod flash;
mod line;
mod months;
mod rig;
mod storage;
