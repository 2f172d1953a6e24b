// Short texts. One in double quotes becomes a `String`.

struct String {
    len: u32,
    chars: array<u32, STRING_MAX_LEN>,
}

fn strrev(text: String) -> String {
    var reversed = String();
    for (var from_end = text.len; from_end > 0u; from_end--) {
        reversed.chars[reversed.len] = text.chars[from_end - 1u];
        reversed.len++;
    }
    return reversed;
}

fn itoa(number: i32) -> String {
    var backwards = String();
    for (var rest = u32(abs(number)); rest > 0u || backwards.len == 0u; rest /= 10u) {
        backwards.chars[backwards.len] = 48u + rest % 10u;
        backwards.len++;
    }

    if number < 0 {
        backwards.chars[backwards.len] = 45u;
        backwards.len++;
    }
    return strrev(backwards);
}
