//! The limits on input. docs/safety.md lists them, and a test keeps that list true.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    /// The words that follow the number in a message.
    pub what: &'static str,
    pub max: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{amount} is over the limit of {} {}", limit.max, limit.what)]
pub struct LimitError {
    amount: u64,
    limit: Limit,
}

impl Limit {
    pub fn check(self, amount: impl TryInto<u64>) -> Result<(), LimitError> {
        let amount = amount.try_into().unwrap_or(u64::MAX);
        if amount <= self.max { Ok(()) } else { Err(LimitError { amount, limit: self }) }
    }
}

macro_rules! limits {
    ($($name:ident = $max:expr, $what:literal;)*) => {
        $(pub const $name: Limit = Limit { what: $what, max: $max };)*
        pub const ALL: &[Limit] = &[$($name),*];
    };
}

limits! {
    TEXT_BYTES = 16 << 20, "bytes in the size of a text file";
    SHADER_BYTES = 2 << 20, "bytes of source size in a shader with its imports";
    EXPANDED_TOKENS = 1_000_000, "tokens that the macros of a GLSL shader expand to";
    NESTING = 100, "levels of nesting";
    EXPRESSION_LENGTH = 2_500, "operators in the length of one expression";
    ELSE_IFS = 1_200, "`else if` branches in one chain";
    DECLARATIONS = 10_000, "declarations in a shader";
    PARTS = 200_000, "parts in a struct or constant with those that it holds written out";
    INLINED_SIZE = 200_000, "operations in an entry point with every call inlined";
    GLSL_SECONDS = 20, "seconds for the GLSL compiler to read a stage";
    COMPILE_SECONDS = 30, "seconds for a driver to compile a shader";
    IMPORT_DEPTH = 64, "levels of import depth";
    UNIFORM_BYTES = 64 << 10, "bytes in the size of a uniform";
    VARIABLE_BYTES = 256 << 10, "bytes in the size of a local, private or constant value";
    BUFFER_BYTES = 1 << 30, "bytes in the size of a storage buffer";
    STORED_BYTES = 8 << 30, "bytes in all targets and storage buffers together";
    INVOCATIONS = 1 << 28, "compute invocations in a pass";
    ASSET_BYTES = 1 << 30, "bytes in the size of a mesh or image file";
    UNPACKED_BYTES = 8 << 30, "bytes that a model, a texture or a sound unpacks to";
    SAMPLE_RATE = 768_000, "samples in a second of sound";
    PAGE_SOUND_BYTES = 128 << 20, "bytes of sound in a web page";
    MORPH_TARGETS = 1_024, "morph targets of a mesh";
    TEXTURE_SIDE = 16_384, "pixels along a side of a texture or picture";
    TRIANGLES = 10_000_000, "triangles in a mesh";
    OBJECTS = 100_000, "objects in a pass";
    PASSES = 256, "passes in a preset";
    REPEATS = 1_024, "repeats of a pass in a frame";
    FRAME_UNIFORM_BYTES = 256 << 20, "bytes of uniforms in a frame";
}
