//! The certificate steps of one node, as text. `docs/certificates.md` specifies them.

use std::fmt::{self, Display, Write};

use iqp_lattice::Int;

use crate::form::Side;

/// Collects steps if a certificate was asked for, and otherwise costs nothing.
pub struct Log(Option<String>);

impl Log {
    pub fn new(is_on: bool) -> Log {
        Log(is_on.then(String::new))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub fn text(&self) -> &str {
        self.0.as_deref().unwrap_or("")
    }

    /// Takes back everything after the first `length` bytes.
    pub fn truncate(&mut self, length: usize) {
        self.0.iter_mut().for_each(|text| text.truncate(length));
    }

    #[inline]
    pub fn step(&mut self, line: impl FnOnce() -> String) {
        if let Some(text) = &mut self.0 {
            text.push_str(&line());
            text.push('\n');
        }
    }

    /// A split whose first case has `v` as this end.
    #[inline]
    pub fn split(&mut self, side: Side, v: &impl Display) {
        if let Some(text) = &mut self.0 {
            let _ = writeln!(text, "split {} {} {v}", side.form + 1, if side.upper { "<=" } else { ">=" });
        }
    }

    /// A step that is one word.
    #[inline]
    pub fn word(&mut self, word: &str) {
        self.0.iter_mut().for_each(|text| text.extend([word, "\n"]));
    }
}

/// The leaf for a side that no point of the box satisfies.
pub fn outside_box(side: Side) -> String {
    format!("corner 0 1*{side}")
}

/// A vector, each entry after a blank.
pub struct Entries<'a, T>(pub &'a [(usize, T)]);

impl<T: Display> Display for Entries<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(i, value)| write!(f, " {}:{value}", i + 1))
    }
}

/// The multiplier `x·2^e`, exactly.
pub struct Dyadic(pub f64, pub i64);

impl Display for Dyadic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Int::decompose(self.0) {
            (0, _) => write!(f, "0"),
            (mantissa, e) if e + self.1 == 0 => write!(f, "{mantissa}"),
            (mantissa, e) => write!(f, "{mantissa}p{}", e + self.1),
        }
    }
}

/// The fraction `top·2^e`.
pub fn fraction(top: &Int, e: i64) -> String {
    if e >= 0 { (top << e).to_string() } else { format!("{top}/{}", &Int::ONE << -e) }
}
