//! The tree search: best bound first, with a dive from each node taken, on any number of threads.
//!
//! A node is *wide* while its numbers or ranges need exact arithmetic and lattice reasoning, and *narrow*
//! once it is a small box that doubles describe well.

mod incumbent;
mod pool;
mod spool;
mod visit;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::Duration;

use iqp_lattice::{Halt, Int};
use iqp_model::Rational;

pub use self::incumbent::Incumbent;
use self::pool::{Pool, Task};
pub use self::spool::Spool;
pub use self::visit::{Exit, Flow, Visit};
use crate::control::Control;
use crate::program::Program;
use crate::{Error, narrow, wide};

/// Helper threads start only after this long, as most small programs are done by then.
const HELPER_DELAY: Duration = Duration::from_millis(2);

/// A dive ends at a leaf once it has done this much work, in the units of [`Visit::work`].
const DIVE_WORK: u64 = 200_000;

pub enum Node {
    Wide(Box<wide::Node>),
    Narrow(narrow::Node),
}

impl Node {
    pub fn program(&self) -> Program {
        match self {
            Node::Wide(node) => node.program.clone(),
            Node::Narrow(node) => node.program(),
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Node::Wide(node) => node.bytes(),
            Node::Narrow(node) => node.bytes(),
        }
    }
}

/// A lock whose data stay usable after a panic, which the search reports as an error.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Turns the best value and the bound of a program into those to report.
pub type Report<'a> = &'a (dyn Fn(Option<Int>, Option<Int>) -> (Option<Rational>, Option<Rational>) + Sync);

/// What the threads of one search share.
pub struct Search<'a> {
    control: &'a Control<'a>,
    incumbent: &'a Incumbent<'a>,
    spool: Option<&'a Spool>,
    report: Report<'a>,
    pool: Pool,
    failure: Mutex<Option<Error>>,
}

/// Searches `root` until no node is left or a limit is reached. Returns the open nodes with their bounds.
pub fn run(
    root: wide::Node,
    control: &Control,
    incumbent: &Incumbent,
    spool: Option<&Spool>,
    report: Report,
) -> Result<Vec<(Node, Option<Int>)>, Error> {
    let search =
        Search { control, incumbent, spool, report, pool: Pool::default(), failure: Mutex::new(None) };
    let record = spool.map_or(0, Spool::reserve);
    search.pool.give(&mut vec![Task { node: Node::Wide(Box::new(root)), bound: None, record }]);
    thread::scope(|scope| search.work(0, Some(scope)));
    if let Some(error) = lock(&search.failure).take() {
        return Err(error);
    }
    let best = incumbent.value();
    let open = search.pool.into_tasks().filter(|task| !task.is_beaten_by(best.as_ref()));
    Ok(open.map(|task| (task.node, task.bound)).collect())
}

impl Search<'_> {
    fn watch(&self) -> Result<(), Halt> {
        self.control.poll(|| (self.report)(self.incumbent.value(), self.pool.bound()))
    }

    fn fail(&self, error: Error) {
        lock(&self.failure).get_or_insert(error);
        self.control.stop();
    }

    /// One thread's share of the search. The caller's thread has a `scope`, to start the others in.
    fn work<'s>(&'s self, worker: usize, scope: Option<&'s Scope<'s, '_>>) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| self.dive_repeatedly(worker, scope))) {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            self.fail(Error::Internal(text.unwrap_or("a thread panicked").into()));
        }
    }

    fn dive_repeatedly<'s>(&'s self, worker: usize, mut scope: Option<&'s Scope<'s, '_>>) {
        let mut visit = Visit::new(self, worker);
        let mut workspace = narrow::Workspace::default();
        let mut stack = Vec::new();
        while let Some(task) = self.pool.take(worker, &mut stack, &|| self.watch()) {
            stack.push(task);
            let (start, mut next_look) = (visit.work, visit.work + DIVE_WORK);
            while let Some(task) = stack.pop() {
                let depth = stack.len();
                if self.control.nodes_left() == 0 {
                    self.control.stop();
                }
                if visit.node(task, &mut workspace, &mut stack).is_err() {
                    break;
                }
                if scope.is_some() && stack.len() > 1 && self.control.elapsed() > HELPER_DELAY {
                    scope.take().into_iter().for_each(|scope| self.start_helpers(scope));
                }
                if stack.len() > 1 && self.pool.has_idle_workers() {
                    self.pool.give(&mut vec![stack.remove(0)]);
                } else if visit.work - start > DIVE_WORK && !self.pool.is_full() {
                    let is_due = visit.work > next_look;
                    if stack.len() == depth
                        || (is_due && stack.last().is_some_and(|next| self.is_far_behind(next)))
                    {
                        break;
                    }
                    next_look = if is_due { visit.work + DIVE_WORK } else { next_look };
                }
            }
        }
    }

    /// Whether a node's bound is nearer to the best value than to the best bound in the pool.
    fn is_far_behind(&self, task: &Task) -> bool {
        let ends = self.pool.first_bound().zip(self.incumbent.value());
        ends.zip(task.bound.as_ref()).is_some_and(|((least, best), bound)| bound - &least > best - bound)
    }

    fn start_helpers<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        for worker in 1..self.control.options.thread_count() {
            // The search is complete with fewer threads, should the system refuse one.
            if thread::Builder::new().spawn_scoped(scope, move || self.work(worker, None)).is_err() {
                break;
            }
        }
    }
}
