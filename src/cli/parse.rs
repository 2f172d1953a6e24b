//! Reads the values of flags.

#[derive(Debug, thiserror::Error)]
pub enum FlagError {
    #[error("write it as {0}")]
    Form(&'static str),
    #[error("write it as {0}, in whole numbers")]
    NotWhole(&'static str),
    #[error("a side cannot be 0")]
    EmptySide,
    #[error("expected a number")]
    NotANumber,
    #[error("expected a number from 0.001 to 100000")]
    NotARate,
    #[error("LINE is a whole number")]
    NotALine,
}

pub fn pair(text: &str, separator: char, form: &'static str) -> Result<(String, String), FlagError> {
    let parts = text.split_once(separator).map(|(a, b)| (a.trim().to_owned(), b.trim().to_owned()));
    parts.filter(|(a, b)| !a.is_empty() && !b.is_empty()).ok_or(FlagError::Form(form))
}

pub fn numbers(text: &str, separator: char, form: &'static str) -> Result<[u32; 2], FlagError> {
    let (a, b) = pair(text, separator, form)?;
    a.parse().ok().zip(b.parse().ok()).map(Into::into).ok_or(FlagError::NotWhole(form))
}

pub fn size(text: &str) -> Result<[u32; 2], FlagError> {
    numbers(&text.replace(['X', '×'], "x"), 'x', "WxH")
        .and_then(|size| if size.contains(&0) { Err(FlagError::EmptySide) } else { Ok(size) })
}

pub fn finite(text: &str) -> Result<f64, FlagError> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or(FlagError::NotANumber)
}

pub fn rate(text: &str) -> Result<f64, FlagError> {
    finite(text).ok().filter(|fps| (0.001..=100_000.0).contains(fps)).ok_or(FlagError::NotARate)
}

pub fn line_and_expression(text: &str) -> Result<(usize, String), FlagError> {
    let (line, expression) = pair(text, ':', "LINE:EXPR")?;
    Ok((line.parse().map_err(|_| FlagError::NotALine)?, expression))
}
