//! A Vulkan driver for tests and benchmarks: Mesa's software one under another name, with the habits of a real GPU's.
//!
//! `MOCK_DRIVER` chooses them:
//!
//! - `refuse`: making a compute pipeline fails, as it does past a driver's own limits.
//! - `crash`: making a compute pipeline ends the process.
//! - `hang`: making a compute pipeline never returns.
//! - `kill`: a submission with a dispatch is dropped and reported as done, as Metal does with work that takes too long.
//! - `dead`: no pipeline can be made at all.
//! - `flaky`: the device is lost at the fourth submission.
//! - `instant`: draws, dispatches and copies of textures cost nothing.
//!
//! The file that `MOCK_DRIVER_LOG` names gets a line for each compute pipeline, each submission, each submission that only
//! copies textures, and each present with its nanoseconds.
#![cfg(target_os = "linux")]
#![allow(unsafe_code, non_snake_case, clippy::missing_safety_doc)]

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::io::Write;
use std::mem::transmute;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicPtr, AtomicU64};

type Pointer = *mut c_void;
type Lookup = unsafe extern "C" fn(Pointer, *const c_char) -> Pointer;

const ERROR_DEVICE_LOST: i32 = -4;
const ERROR_UNKNOWN: i32 = -13;

/// Where `deviceName` lies in `VkPhysicalDeviceProperties`, and where that lies in `VkPhysicalDeviceProperties2`.
const NAME_AT: usize = 20;
const PROPERTIES_AT: usize = 16;

/// Where `commandBufferCount` lies in `VkSubmitInfo`.
const COMMAND_BUFFER_COUNT_AT: usize = 40;

static DEVICE_LOOKUP: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());
static PROPERTIES: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());
static PROPERTIES_2: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());
static SUBMIT: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());

static PRESENT: AtomicPtr<c_void> = AtomicPtr::new(std::ptr::null_mut());

static SUBMISSIONS: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static HAS_DISPATCHED: Cell<bool> = const { Cell::new(false) };
    static HAS_COPIED: Cell<bool> = const { Cell::new(false) };
    static HAS_DRAWN: Cell<bool> = const { Cell::new(false) };
}

unsafe extern "C" {
    fn clock_gettime(clock: i32, time: *mut [i64; 2]) -> i32;
    fn dlopen(file: *const c_char, flags: i32) -> Pointer;
    fn dlsym(library: Pointer, name: *const c_char) -> Pointer;
}

unsafe fn from_mesa(name: &CStr) -> Pointer {
    const RTLD_NOW: i32 = 2;
    unsafe { dlsym(dlopen(c"libvulkan_lvp.so".as_ptr(), RTLD_NOW), name.as_ptr()) }
}

fn habit() -> String {
    std::env::var("MOCK_DRIVER").unwrap_or_default()
}

fn log(line: &str) {
    let path = std::env::var_os("MOCK_DRIVER_LOG").unwrap_or_default();
    if let Ok(mut file) = std::fs::File::options().create(true).append(true).open(path) {
        let _ = file.write_all(format!("{line}\n").as_bytes());
    }
}

/// What to hand out in place of the `real` function of this name.
unsafe fn stand_in(name: *const c_char, real: Pointer) -> Pointer {
    let in_front_of = |kept: &AtomicPtr<c_void>, own: Pointer| {
        kept.store(real, Relaxed);
        own
    };

    match (unsafe { CStr::from_ptr(name) }.to_str().unwrap_or(""), habit().as_str()) {
        _ if real.is_null() => real,
        ("vkGetDeviceProcAddr", _) => in_front_of(&DEVICE_LOOKUP, device_lookup as Pointer),
        ("vkGetPhysicalDeviceProperties", _) => in_front_of(&PROPERTIES, properties as Pointer),
        ("vkGetPhysicalDeviceProperties2" | "vkGetPhysicalDeviceProperties2KHR", _) => {
            in_front_of(&PROPERTIES_2, properties_2 as Pointer)
        }
        ("vkQueueSubmit", _) => in_front_of(&SUBMIT, submit as Pointer),
        ("vkCreateComputePipelines", "refuse" | "crash" | "hang") | ("vkCreateGraphicsPipelines", "dead") => {
            fail_to_compile as Pointer
        }
        ("vkQueuePresentKHR", _) => in_front_of(&PRESENT, present as Pointer),
        ("vkCmdCopyImage", "instant") => note_copy as Pointer,
        ("vkCmdDispatch", "kill") => note_dispatch as Pointer,
        ("vkCmdDraw" | "vkCmdDrawIndexed" | "vkCmdDispatch", "instant") => note_work as Pointer,
        _ => real,
    }
}

unsafe extern "C" fn device_lookup(device: Pointer, name: *const c_char) -> Pointer {
    unsafe { stand_in(name, transmute::<Pointer, Lookup>(DEVICE_LOOKUP.load(Relaxed))(device, name)) }
}

unsafe fn rename(real: &AtomicPtr<c_void>, adapter: Pointer, out: *mut u8, name_at: usize) {
    let name = c"Mock GPU".to_bytes_with_nul();
    unsafe {
        transmute::<Pointer, unsafe extern "C" fn(Pointer, *mut u8)>(real.load(Relaxed))(adapter, out);
        out.add(name_at).copy_from(name.as_ptr(), name.len());
    }
}

unsafe extern "C" fn properties(adapter: Pointer, out: *mut u8) {
    unsafe { rename(&PROPERTIES, adapter, out, NAME_AT) }
}

unsafe extern "C" fn properties_2(adapter: Pointer, out: *mut u8) {
    unsafe { rename(&PROPERTIES_2, adapter, out, PROPERTIES_AT + NAME_AT) }
}

unsafe extern "C" fn submit(queue: Pointer, count: u32, info: *mut u8, fence: u64) -> i32 {
    type Submit = unsafe extern "C" fn(Pointer, u32, *mut u8, u64) -> i32;
    let thread = std::fs::read_to_string("/proc/thread-self/comm").unwrap_or_default();
    log(&format!("submit {}", thread.trim()));
    if [HAS_COPIED.take(), HAS_DRAWN.take()] == [true, false] {
        log("copy");
    }
    if SUBMISSIONS.fetch_add(1, Relaxed) >= 3 && habit() == "flaky" {
        return ERROR_DEVICE_LOST;
    }

    unsafe {
        // The semaphores are still signalled.
        if count > 0 && HAS_DISPATCHED.take() {
            info.add(COMMAND_BUFFER_COUNT_AT).cast::<u32>().write(0);
        }
        transmute::<Pointer, Submit>(SUBMIT.load(Relaxed))(queue, count, info, fence)
    }
}

unsafe extern "C" fn fail_to_compile(_: Pointer, _: u64, _: u32, _: Pointer, _: Pointer, pipeline: *mut u64) -> i32 {
    log("compile");
    match habit().as_str() {
        "crash" => std::process::abort(),
        "hang" => std::thread::sleep(std::time::Duration::MAX),
        _ => unsafe { pipeline.write(0) },
    }
    ERROR_UNKNOWN
}

extern "C" fn note_dispatch() {
    HAS_DISPATCHED.set(true);
}

extern "C" fn note_work() {
    HAS_DRAWN.set(true);
}

extern "C" fn note_copy() {
    HAS_COPIED.set(true);
}

unsafe extern "C" fn present(queue: Pointer, info: Pointer) -> i32 {
    type Present = unsafe extern "C" fn(Pointer, Pointer) -> i32;
    let before = thread_nanoseconds();
    let result = unsafe { transmute::<Pointer, Present>(PRESENT.load(Relaxed))(queue, info) };

    log(&format!("present {}", thread_nanoseconds() - before));
    result
}

/// The processor time that this thread has had.
fn thread_nanoseconds() -> i64 {
    const CLOCK_THREAD_CPUTIME_ID: i32 = 3;
    let mut time = [0; 2];
    unsafe { clock_gettime(CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time[0] * 1_000_000_000 + time[1]
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vk_icdGetInstanceProcAddr(instance: Pointer, name: *const c_char) -> Pointer {
    unsafe { stand_in(name, transmute::<Pointer, Lookup>(from_mesa(c"vk_icdGetInstanceProcAddr"))(instance, name)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vk_icdGetPhysicalDeviceProcAddr(instance: Pointer, name: *const c_char) -> Pointer {
    let lookup = unsafe { transmute::<Pointer, Lookup>(from_mesa(c"vk_icdGetPhysicalDeviceProcAddr")) };
    unsafe { stand_in(name, lookup(instance, name)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn vk_icdNegotiateLoaderICDInterfaceVersion(version: *mut u32) -> i32 {
    type Negotiate = unsafe extern "C" fn(*mut u32) -> i32;
    unsafe { transmute::<Pointer, Negotiate>(from_mesa(c"vk_icdNegotiateLoaderICDInterfaceVersion"))(version) }
}
