//! What every phase of a run shares: when to stop, how many threads to use, and the progress so far.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use iqp_solver::Progress;

use crate::{Options, Stop};

/// More threads than this only cost memory.
const MAX_THREADS: usize = 256;

/// The time between two reports to the observer.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct Clock {
    options: Options,
    start: Instant,
    caller: ThreadId,
    nodes: AtomicU64,
    standing: Mutex<Standing>,
    pub threads: usize,
}

#[derive(Default)]
struct Standing {
    /// The cost and the bound of the whole network.
    totals: Option<(i128, i128)>,
    last_report: Duration,
}

/// Locks `mutex`. If another thread panicked, the end of its scope reports that.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

impl Clock {
    pub fn start(options: &Options) -> Self {
        Clock {
            options: options.clone(),
            start: Instant::now(),
            caller: std::thread::current().id(),
            nodes: AtomicU64::new(0),
            standing: Mutex::default(),
            threads: options.thread_count().min(MAX_THREADS),
        }
    }

    /// The limit that has been reached, if any.
    pub fn stop(&self) -> Option<Stop> {
        if self.options.interrupt.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            Some(Stop::Interrupt)
        } else if self.options.time_limit.is_some_and(|limit| self.elapsed() >= limit) {
            Some(Stop::Time)
        } else {
            self.options.node_limit.is_some_and(|limit| self.nodes() >= limit).then_some(Stop::Nodes)
        }
    }

    /// Whether the run must stop. Every long loop asks, so this also keeps the observer informed.
    pub fn expired(&self) -> bool {
        if let Some(observer) =
            self.options.observer.as_ref().filter(|_| std::thread::current().id() == self.caller)
        {
            let (mut standing, elapsed) = (lock(&self.standing), self.elapsed());
            if elapsed >= standing.last_report + REPORT_INTERVAL {
                standing.last_report = elapsed;
                let (best, bound) = standing.totals.map(|(cost, bound)| (cost.into(), bound.into())).unzip();
                drop(standing);
                observer(&Progress { best, bound, nodes: self.nodes(), elapsed });
            }
        }
        self.stop().is_some()
    }

    /// Sets the cost and the bound that the observer hears of.
    pub fn publish(&self, cost: i128, bound: i128) {
        lock(&self.standing).totals = Some((cost, bound));
    }

    /// Lowers the cost that the observer hears of.
    pub fn improve(&self, gain: i128) {
        lock(&self.standing).totals.iter_mut().for_each(|(cost, _)| *cost -= gain);
    }

    /// The threads and the remaining limits, for a call of the solver.
    pub fn what_is_left(&self) -> Options {
        Options {
            threads: self.threads,
            time_limit: self.options.time_limit.map(|limit| limit.saturating_sub(self.elapsed())),
            node_limit: self.options.node_limit.map(|limit| limit.saturating_sub(self.nodes())),
            interrupt: self.options.interrupt.clone(),
            ..Default::default()
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn count(&self, nodes: u64) {
        self.nodes.fetch_add(nodes, Relaxed);
    }

    pub fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }
}
