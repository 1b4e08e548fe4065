//! The format of the QPLIB library.
//!
//! Every stored entry `i j v` of a quadratic part adds `v/2·xᵢ·xⱼ`. It is not mirrored.

mod read;
mod write;

pub(crate) use read::{opens_file, read};
pub(crate) use write::write;
