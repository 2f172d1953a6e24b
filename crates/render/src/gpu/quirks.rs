//! Every allowance that is made for a driver, each with its reason. Nothing else asks which driver there is.
//!
//! `SHADERKILN_QUIRKS=off` turns them all off, to see whether a driver still needs them.

use shaderkiln_scene::Step;
use shaderkiln_shader::HEAVY_COST;

const VARIABLE: &str = "SHADERKILN_QUIRKS";

/// Loop steps for one invocation, unless the preset says otherwise.
const DEFAULT_LOOP_BUDGET: u32 = 1_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quirks {
    /// The driver counts the steps of all loops together, ends them past this number, and says nothing.
    ///
    /// That count also doubles its time to compile with each loop in a row.
    pub loop_step_limit: Option<u32>,
    /// The driver may abort when a stage branches on a uniform buffer that comes after this many others.
    pub max_uniform_blocks: Option<u32>,
    /// The driver builds the uniforms that a shader branches on into it, and so may compile again when a slider moves.
    pub inlines_uniforms: bool,
    /// The driver makes such a copy of a shader each time that a bind group is set, even for the same values, and never
    /// frees it. That is up to tens of megabytes for each draw call.
    pub leaks_inlined_shaders: bool,
    /// The driver runs shaders on the processor, so an endless loop has to be stopped after fewer steps.
    pub runs_slowly: bool,
    /// The driver spells out every lane of a shader, and so takes far longer to compile than one for a real GPU.
    pub compiles_slowly: bool,
    /// The driver compiles a shader sooner if we apply the sRGB curve in it, and draw into a plain texture.
    pub prefers_srgb_in_shader: bool,
    /// The driver compiles a shader again to read a texture whose sides are powers of two.
    pub recompiles_for_powers_of_two: bool,
    /// The driver never gives up on work that does not end, so we have to.
    pub never_times_out: bool,
    /// While the driver compiles or draws, no other thread can use that device. So whoever has to stay quick, as the
    /// editor does, runs the user's shaders on a second one.
    pub blocks_other_threads: bool,
    /// wgpu's OpenGL back end cannot make a multisampled texture that can be read, and guesses a texture's kind from
    /// its size.
    pub has_opengl_textures: bool,
    /// It also leaves the layout of a buffer to OpenGL, which knows no `@size` or `@align`, and which pads each column
    /// of a uniform matrix to four numbers.
    pub has_opengl_layouts: bool,
}

impl Quirks {
    pub fn for_driver(adapter: &wgpu::AdapterInfo) -> Self {
        let is_off = std::env::var(VARIABLE).is_ok_and(|word| matches!(word.trim(), "off" | "0" | "none" | "false"));
        if is_off {
            return Self::default();
        }

        // One OpenGL context serves one thread at a time, and wgpu panics if it has to wait for that for long.
        let is_opengl = adapter.backend == wgpu::Backend::Gl;
        let known = Self::known_for(&adapter.name, &adapter.driver_info);
        Self {
            has_opengl_textures: is_opengl,
            has_opengl_layouts: is_opengl,
            blocks_other_threads: known.blocks_other_threads || is_opengl,
            ..known
        }
    }

    fn known_for(adapter_name: &str, driver_info: &str) -> Self {
        if adapter_name.starts_with("SwiftShader") {
            return Self { never_times_out: true, blocks_other_threads: true, ..Self::default() };
        }

        // lavapipe, Mesa's software renderer, goes by the name of its back end.
        if !adapter_name.starts_with("llvmpipe") {
            return Self::default();
        }

        // An allowance stays until the first version that was seen not to need it, and for a version that is unknown.
        let is_before = |fixed: [u32; 2]| mesa_version(driver_info).is_none_or(|version| version < fixed);
        Self {
            loop_step_limit: if is_before([25, 0]) { Some(65_535) } else { None },
            max_uniform_blocks: if is_before([25, 0]) { Some(3) } else { None },
            inlines_uniforms: true,
            leaks_inlined_shaders: is_before([26, 0]),
            runs_slowly: true,
            compiles_slowly: true,
            prefers_srgb_in_shader: true,
            recompiles_for_powers_of_two: true,
            never_times_out: true,
            blocks_other_threads: true,
            has_opengl_textures: false,
            has_opengl_layouts: false,
        }
    }

    /// A line for each allowance that is made.
    pub fn in_force(self) -> Vec<String> {
        let limits = [
            self.loop_step_limit.map(|steps| format!("loops end after {steps} steps")),
            self.max_uniform_blocks.map(|blocks| format!("only {blocks} uniform blocks are bound as they are")),
        ];
        let habits = [
            (self.inlines_uniforms, "uniforms are hidden from the compiler in heavy shaders"),
            (self.leaks_inlined_shaders, "uniforms are hidden from the compiler in all shaders, since it leaks memory"),
            (self.runs_slowly, "the loop guard has a smaller budget"),
            (self.compiles_slowly, "more shaders are compiled in a second process first"),
            (self.prefers_srgb_in_shader, "the sRGB curve is applied in the shader"),
            (self.recompiles_for_powers_of_two, "trial frames avoid sizes that are powers of two"),
            (self.never_times_out, "a watchdog ends work that does not end"),
            (self.blocks_other_threads, "the window has a device of its own"),
            (self.has_opengl_textures, "multisampled textures and some arrays cannot be read"),
            (self.has_opengl_layouts, "uniform blocks with matrices of two rows are bound as storage"),
        ];
        let habits = habits.into_iter().filter(|(is_on, _)| *is_on).map(|(_, line)| line.to_owned());
        limits.into_iter().flatten().chain(habits).collect()
    }

    /// It stays well below `loop_step_limit`, which also counts steps that we cannot.
    pub fn default_loop_budget(self) -> u32 {
        if self.runs_slowly { 50_000 } else { DEFAULT_LOOP_BUDGET }
    }

    /// Whether the driver might take seconds to compile this step.
    pub fn is_slow_to_compile(self, step: &Step) -> bool {
        step.cost() > if self.compiles_slowly { HEAVY_COST } else { 8 * HEAVY_COST }
    }

    /// Whether the driver has to be kept from building this step's uniforms into its shaders.
    pub fn must_not_inline(self, step: &Step) -> bool {
        self.leaks_inlined_shaders || (self.inlines_uniforms && self.is_slow_to_compile(step))
    }

    /// About this size, for a frame that is drawn only to be timed, or to have the driver compile.
    pub fn trial_size(self, size: [u32; 2]) -> [u32; 2] {
        size.map(|side| side + u32::from(self.recompiles_for_powers_of_two && side.is_power_of_two()))
    }

    /// For such a frame with hardly any pixels. Targets are often a half or a quarter of it.
    pub fn smallest_trial_size(self) -> [u32; 2] {
        if self.recompiles_for_powers_of_two { [13, 11] } else { [8, 8] }
    }
}

/// The major and minor version in a text such as "Mesa 22.3.6 (LLVM 15.0.6)".
fn mesa_version(driver_info: &str) -> Option<[u32; 2]> {
    let mut numbers = driver_info.split_once("Mesa ")?.1.split(|c: char| !c.is_ascii_digit()).map(str::parse);
    Some([numbers.next()?.ok()?, numbers.next()?.ok()?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quirks_follow_the_driver_and_its_version() {
        let blocks =
            |driver_info: &str| Quirks::known_for("llvmpipe (LLVM 15.0.6, 256 bits)", driver_info).max_uniform_blocks;
        assert_eq!(blocks("Mesa 22.3.6 (LLVM 15.0.6)"), Some(3));
        assert_eq!(blocks("Mesa 9.12-devel"), Some(3));
        assert_eq!(blocks(""), Some(3));
        assert_eq!(blocks("4.5 (Core Profile) Mesa 25.1.0"), None);
        assert_eq!(blocks("Mesa 25.0.7-2~bpo12+1 (LLVM 15.0.6)"), None);

        let leaks = |driver_info: &str| Quirks::known_for("llvmpipe", driver_info).leaks_inlined_shaders;
        assert!(leaks("Mesa 22.3.6 (LLVM 15.0.6)") && !leaks("Mesa 26.2.3 (LLVM 21.1.0)"));

        assert_eq!(Quirks::known_for("AMD Radeon RX 6800 (RADV NAVI21)", "Mesa 22.3.6"), Quirks::default());
    }
}
