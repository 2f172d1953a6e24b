//! The device, what it can do, and what its driver needs allowances for.

mod ability;
mod device;
mod quirks;
mod watchdog;

pub use ability::Ability;
pub use device::Gpu;
#[cfg(test)]
pub use quirks::Quirks;
