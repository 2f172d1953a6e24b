//! The calls into glslang. Its safe wrapper cannot ask for line numbers in the result, so these go to its C interface.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char};

use glslang_sys as sys;
use shaderkiln_shader::dialect::glsl::StageKind;

/// The SPIR-V, or else glslang's log.
pub type Outcome = Result<Vec<u32>, String>;

/// A transparent wrapper of the struct that the C interface takes.
static LIMITS: glslang::limits::ResourceLimits = glslang::limits::DEFAULT_LIMITS;

/// Frees both, whichever way compiling ends.
struct Handles {
    shader: *mut sys::glslang_shader_t,
    program: *mut sys::glslang_program_t,
}

impl Drop for Handles {
    fn drop(&mut self) {
        // SAFETY: each came from its `create` function and is freed once. The program refers to the shader, and goes first.
        unsafe {
            sys::glslang_program_delete(self.program);
            sys::glslang_shader_delete(self.shader);
        }
    }
}

/// `text` has no directives. It is read as GLSL 4.60 by OpenGL's rules, which allow the most.
pub fn compile(kind: StageKind, text: &str) -> Outcome {
    glslang::Compiler::acquire().ok_or("the GLSL compiler cannot start")?;
    let code = CString::new(format!("#version 460\n#line 1\n{text}")).map_err(|error| error.to_string())?;
    let input = input(kind, &code);
    let options =
        sys::glslang_shader_options_t::AUTO_MAP_BINDINGS.0 | sys::glslang_shader_options_t::AUTO_MAP_LOCATIONS.0;

    // SAFETY: glslang has been started. `input` and `code` outlive the handles, which are valid until they are dropped.
    // Logs and words are copied out before that. All zeros is a valid value of the options, which are flags and pointers.
    unsafe {
        let handles = Handles { shader: sys::glslang_shader_create(&input), program: sys::glslang_program_create() };
        let Handles { shader, program } = handles;
        let copy = |log: *const c_char| CStr::from_ptr(log).to_string_lossy().into_owned();

        sys::glslang_shader_set_options(shader, options as _);
        sys::glslang_shader_set_preprocessed_code(shader, code.as_ptr());
        if sys::glslang_shader_parse(shader, &input) == 0 {
            return Err(copy(sys::glslang_shader_get_info_log(shader)));
        }

        sys::glslang_program_add_shader(program, shader);
        if sys::glslang_program_link(program, input.messages.0 as _) == 0 {
            return Err(copy(sys::glslang_program_get_info_log(program)));
        }

        let mut options =
            sys::glslang_spv_options_t { generate_debug_info: true, disable_optimizer: true, ..std::mem::zeroed() };
        sys::glslang_program_SPIRV_generate_with_options(program, input.stage, &mut options);

        let mut words = vec![0; sys::glslang_program_SPIRV_get_size(program)];
        sys::glslang_program_SPIRV_get(program, words.as_mut_ptr());
        Ok(words)
    }
}

fn input(kind: StageKind, code: &CStr) -> sys::glslang_input_t {
    sys::glslang_input_t {
        language: sys::glslang_source_t::GLSL,
        stage: match kind {
            StageKind::Vertex => sys::glslang_stage_t::Vertex,
            StageKind::Fragment => sys::glslang_stage_t::Fragment,
        },
        client: sys::glslang_client_t::OpenGL,
        client_version: sys::glslang_target_client_version_t::OpenGL450,
        target_language: sys::glslang_target_language_t::SPIRV,
        target_language_version: sys::glslang_target_language_version_t::SPIRV1_0,
        code: code.as_ptr(),
        default_version: 460,
        default_profile: sys::glslang_profile_t::Core,
        force_default_version_and_profile: 0,
        forward_compatible: 0,
        messages: sys::glslang_messages_t::SPV_RULES,
        resource: std::ptr::from_ref(&LIMITS).cast(),
        callbacks: sys::glsl_include_callbacks_t {
            include_system: None,
            include_local: None,
            free_include_result: None,
        },
        callbacks_ctx: std::ptr::null_mut(),
    }
}
