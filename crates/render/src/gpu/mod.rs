//! The device, what it can do, and what its driver needs allowances for.

pub mod adapter;
pub mod covering;
mod device;
mod health;
mod quirks;
mod read_back;

pub use adapter::Ability;
pub use device::Gpu;
pub use health::Loss;
#[cfg(test)]
pub use quirks::Quirks;
pub use read_back::ReadBack;
