//! Reads the first error out of glslang's log.

/// Words in glslang's names for types that the user did not write.
const NOISE: [&str; 9] =
    [" temp", " global", " const (read only)", " const", " uniform", " highp", " mediump", " lowp", " in"];

/// What its parser calls the tokens.
const TOKEN_NAMES: [(&str, &str); 12] = [
    ("SEMICOLON", "`;`"),
    ("COMMA", "`,`"),
    ("COLON", "`:`"),
    ("LEFT_PAREN", "`(`"),
    ("RIGHT_PAREN", "`)`"),
    ("LEFT_BRACE", "`{`"),
    ("RIGHT_BRACE", "`}`"),
    ("LEFT_BRACKET", "`[`"),
    ("RIGHT_BRACKET", "`]`"),
    ("IDENTIFIER", "a name"),
    ("WHILE", "`while`"),
    ("EQUAL", "`=`"),
];

#[derive(Debug, PartialEq)]
pub struct Complaint {
    /// From 1. Linking gives none.
    pub line: Option<usize>,
    /// The name or the operator that it is about, if any.
    pub subject: String,
    pub message: String,
}

impl Complaint {
    pub fn read(log: &str) -> Self {
        let error = log.lines().find_map(|line| line.strip_prefix("ERROR: ")).unwrap_or(log.trim());
        let placed = error.strip_prefix("0:").and_then(|rest| {
            let (line, rest) = rest.split_once(": '")?;
            let (subject, message) = rest.split_once("' :")?;
            Some(Self { line: Some(line.parse().ok()?), subject: subject.to_owned(), message: in_users_words(message) })
        });
        placed.unwrap_or_else(|| Self::of_linking(error, log))
    }

    /// How far glslang had got. Linking comes after the last line.
    pub fn lines_read(&self) -> usize {
        self.line.unwrap_or(usize::MAX)
    }

    /// Such an error names a function on the next line.
    fn of_linking(error: &str, log: &str) -> Self {
        let next_line = log.lines().skip_while(|line| !line.ends_with(error)).nth(1).unwrap_or("");
        let subject = next_line.trim().split('(').next().unwrap_or("").to_owned();

        let message = match error {
            _ if error.contains("Recursion") => {
                "this function calls itself, directly or through others, which GLSL forbids"
            }
            _ if error.contains("No function definition") => "this function is declared and called, but has no body",
            _ => error,
        };
        Self { line: None, subject, message: message.to_owned() }
    }
}

fn in_users_words(message: &str) -> String {
    // Types stand in single quotes.
    let parts = message.trim().split('\'').enumerate();
    let parts = parts.map(|(index, part)| if index % 2 == 1 { type_name(part) } else { part.to_owned() });
    let message = parts.collect::<Vec<_>>().join("`");

    let word = |word| TOKEN_NAMES.iter().find(|(name, _)| *name == word).map_or(word, |found| found.1);
    message.split_whitespace().map(word).collect::<Vec<_>>().join(" ")
}

/// `vec3` for ` temp highp 3-component vector of float`.
fn type_name(described: &str) -> String {
    let described = NOISE.iter().fold(format!("{described} "), |text, noise| text.replace(&format!("{noise} "), " "));
    let words: Vec<&str> = described.split_whitespace().collect();

    match words[..] {
        [size, "vector", "of", scalar] => {
            format!("{}vec{}", if scalar == "float" { "" } else { &scalar[..1] }, size.trim_end_matches("-component"))
        }
        [size, "matrix", "of", "float"] => match size.split_once('X') {
            Some((columns, rows)) if columns != rows => format!("mat{columns}x{rows}"),
            _ => format!("mat{}", &size[..1]),
        },
        _ => words.join(" "),
    }
}
