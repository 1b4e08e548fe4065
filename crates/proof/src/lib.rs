//! The checker for iqp's certificates, whose format `docs/certificates.md` specifies.
//!
//! It uses no floats, does no search and shares no reasoning with the solver. A proof supposes a
//! *witness*, a feasible point that contradicts the claim, and follows it through a tree of cases.
//! Each step keeps a witness in the current node or in a pending one; each leaf shows that it has none.
//!
//! This crate is internal. The public interface is the `iqp` crate.

#![deny(clippy::float_arithmetic)]

mod anchor;
mod bound;
mod claim;
mod lemma;
mod matrix;
mod node;
mod sparse;
mod text;
mod tree;

use std::fmt;
use std::io::BufRead;

pub use claim::{Claim, write_header};
use iqp_model::Model;

/// What a failed rule says.
type Checked<T = ()> = Result<T, String>;

fn require(holds: bool, reason: &str) -> Checked {
    if holds { Ok(()) } else { Err(reason.into()) }
}

/// Why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The line of the step that fails, counting from 1.
    pub line: u64,
    /// The first word of that line.
    pub step: String,
    /// What is wrong with it.
    pub reason: String,
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step.as_str() {
            "" => write!(f, "line {}: {}", self.line, self.reason),
            step => write!(f, "line {}, step `{step}`: {}", self.line, self.reason),
        }
    }
}

impl std::error::Error for Rejection {}

/// Checks `certificate` against `model`, reading it once from start to end, and returns what it proves.
pub fn verify(model: &Model, certificate: impl BufRead) -> Result<Claim, Rejection> {
    let mut lines = text::Lines::new(certificate);
    check(model, &mut lines).map_err(|reason| lines.reject(reason))
}

fn check(model: &Model, lines: &mut text::Lines<impl BufRead>) -> Checked<Claim> {
    let claim = claim::read(model, lines)?;
    if let Some(root) = claim.root(model) {
        let mut tree = tree::Tree::new(root);
        while !tree.step(lines.next()?)? {}
    }
    let mut last = lines.next()?;
    require(last.word()? == "end", "the proof is complete, so `end` must follow")?;
    last.finish()?;
    require(lines.is_exhausted()?, "text follows the end of the proof")?;
    Ok(claim)
}
