//! The `iqp` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    iqp::cli::run(std::env::args_os()).into()
}
