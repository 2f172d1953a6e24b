//! The real window, on an X server of each test's own.

mod desktops;
mod devices;
mod driver_faults;
mod window;
