//! Shows the best value, the bound and the gap while a search runs.

use std::io::{IsTerminal, stderr};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use dashu_base::Abs;
use indicatif::{ProgressBar, ProgressStyle};

use super::report::{log, rounded};
use crate::{Progress, Rational};

/// A run shorter than this shows no status line.
const QUIET: Duration = Duration::from_millis(500);

/// The longest wait between two log lines.
const HEARTBEAT: Duration = Duration::from_secs(2);

pub(super) enum Display {
    /// Plain lines, with the last report that was logged.
    Log(Mutex<Option<Progress>>),
    /// One line on a terminal, redrawn in place.
    Status(ProgressBar),
}

impl Display {
    /// `None` if nobody is watching.
    pub fn new(verbose: bool) -> Option<Self> {
        if verbose {
            return Some(Self::Log(Mutex::default()));
        }
        let style = ProgressStyle::with_template("{wide_msg}").ok().filter(|_| stderr().is_terminal())?;
        Some(Self::Status(ProgressBar::no_length().with_style(style)))
    }

    pub fn update(&self, progress: &Progress) {
        match self {
            Self::Log(last) => {
                let mut last = last.lock().unwrap_or_else(PoisonError::into_inner);
                if last
                    .as_ref()
                    .is_none_or(|l| l.best != progress.best || l.elapsed + HEARTBEAT <= progress.elapsed)
                {
                    log(&line(progress));
                    *last = Some(progress.clone());
                }
            }
            Self::Status(bar) if progress.elapsed >= QUIET => bar.set_message(line(progress)),
            Self::Status(_) => {}
        }
    }

    pub fn finish(&self) {
        if let Self::Status(bar) = self {
            bar.finish_and_clear();
        }
    }
}

pub(super) fn line(Progress { best, bound, nodes, elapsed }: &Progress) -> String {
    let gap = best.as_ref().zip(bound.as_ref()).map_or("-".into(), |(best, bound)| gap(best, bound));
    let [best, bound] = [best, bound].map(|value| value.as_ref().map_or("-".into(), rounded));
    format!("{:.1} s  best {best}  bound {bound}  gap {gap}  nodes {nodes}", elapsed.as_secs_f64())
}

/// `|best − bound| / max(|best|, |bound|)`. It shows as 0 only when the two are equal.
pub(super) fn gap(best: &Rational, bound: &Rational) -> String {
    if best == bound {
        return "0%".into();
    }
    let percent = (best - bound).abs() * Rational::from(100) / best.clone().abs().max(bound.clone().abs());
    match percent.to_f64().value() {
        large if large >= 0.01 => format!("{large:.2}%"),
        _ => "<0.01%".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_open_gap_never_shows_as_zero() {
        let huge = Rational::from(10).pow(400);
        assert_eq!(gap(&(&huge + Rational::ONE), &huge), "<0.01%");
        assert_eq!(gap(&Rational::from(-75), &Rational::from(-100)), "25.00%");
        assert_eq!(gap(&Rational::ZERO, &Rational::ZERO), "0%");
    }
}
