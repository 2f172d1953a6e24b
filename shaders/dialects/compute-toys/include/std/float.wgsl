// The limits of a 32-bit float by their names in C, and tests that go by its bits.

#define FLT_RADIX 2
#define FLT_MANT_DIG 24
#define FLT_DIG 6
#define FLT_DECIMAL_DIG 9
#define FLT_HAS_SUBNORM 1
#define FLT_MIN_EXP (-125)
#define FLT_MAX_EXP 128
#define FLT_MIN_10_EXP (-37)
#define FLT_MAX_10_EXP 38
#define FLT_EPSILON 0x1p-23
#define FLT_TRUE_MIN 0x1p-149
#define FLT_MIN 0x1p-126
#define FLT_MAX 0x1.fffffep127

fn float_magnitude(x: f32) -> u32 {
    return bitcast<u32>(x) & 0x7fffffffu;
}

fn isfinite(x: f32) -> bool {
    return float_magnitude(x) < 0x7f800000u;
}

fn isinf(x: f32) -> bool {
    return float_magnitude(x) == 0x7f800000u;
}

fn isnan(x: f32) -> bool {
    return float_magnitude(x) > 0x7f800000u;
}

fn isnormal(x: f32) -> bool {
    return isfinite(x) && float_magnitude(x) >= 0x00800000u;
}
