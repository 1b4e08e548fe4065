//! Limits, interrupts and the pace of progress reports.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use iqp_lattice::Halt;
use iqp_model::Rational;

use crate::{Options, Progress};

const REPORT_EVERY_MS: u64 = 100;

/// The clock and counters of one solve, shared by its threads.
pub struct Control<'a> {
    pub options: &'a Options,
    start: Instant,
    caller: ThreadId,
    nodes: AtomicU64,
    /// The count of nodes at which the current search ends.
    last_node: AtomicU64,
    is_stopped: AtomicBool,
    next_report_ms: AtomicU64,
}

impl<'a> Control<'a> {
    pub fn new(options: &'a Options) -> Self {
        Control {
            options,
            start: Instant::now(),
            caller: thread::current().id(),
            nodes: AtomicU64::new(0),
            last_node: AtomicU64::new(u64::MAX),
            is_stopped: AtomicBool::new(false),
            next_report_ms: AtomicU64::new(REPORT_EVERY_MS),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    pub fn count(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Relaxed);
    }

    /// Starts a search, which may have a limit of its own on `nodes`.
    pub fn begin(&self, nodes: Option<u64>) {
        let limits = [self.options.node_limit, nodes.map(|nodes| self.nodes() + nodes)];
        self.last_node.store(limits.into_iter().flatten().min().unwrap_or(u64::MAX), Relaxed);
        self.is_stopped.store(false, Relaxed);
    }

    /// How many more nodes may begin.
    pub fn nodes_left(&self) -> u64 {
        self.last_node.load(Relaxed).saturating_sub(self.nodes())
    }

    /// Makes every [`Control::poll`] of the current search fail.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// Fails once the solve must stop. When a report is due, `state` gives its best value and bound.
    pub fn poll(&self, state: impl FnOnce() -> (Option<Rational>, Option<Rational>)) -> Result<(), Halt> {
        let Options { time_limit, interrupt, observer, .. } = self.options;
        let mut must_stop = self.is_stopped.load(Relaxed);
        if !must_stop && (time_limit.is_some() || observer.is_some()) {
            let elapsed = self.elapsed();
            let now = elapsed.as_millis() as u64;
            if let Some(observer) = observer
                && now >= self.next_report_ms.load(Relaxed)
                && thread::current().id() == self.caller
            {
                self.next_report_ms.store(now + REPORT_EVERY_MS, Relaxed);
                let (best, bound) = state();
                observer(&Progress { best, bound, nodes: self.nodes(), elapsed });
            }
            must_stop = time_limit.is_some_and(|limit| elapsed >= limit);
        }
        if must_stop || interrupt.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            self.stop();
            return Err(Halt);
        }
        Ok(())
    }

    /// [`Control::poll`] while nothing is known.
    pub fn watch(&self) -> Result<(), Halt> {
        self.poll(|| (None, None))
    }
}
