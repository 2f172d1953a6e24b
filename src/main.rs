fn main() -> std::process::ExitCode {
    // Outside a desktop session, Mesa's layer for picking a GPU prints a false "error:" about Wayland.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread has been started yet.
        #[allow(unsafe_code)]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
    shaderkiln::run()
}
