//! The device, what it can do, and what its driver needs allowances for.

mod ability;
pub mod adapter;
mod covering;
mod device;
mod health;
mod quirks;
mod read_back;
mod receipt;
mod watchdog;

pub use ability::Ability;
pub use covering::cover;
pub use device::Gpu;
pub use health::Loss;
#[cfg(test)]
pub use quirks::Quirks;
pub use read_back::ReadBack;
