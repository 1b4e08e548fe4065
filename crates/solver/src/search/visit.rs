//! What a node may do while a thread visits it: prove bounds, offer points and make children.

use std::panic::resume_unwind;
use std::thread;

use iqp_lattice::{Halt, Int};

use super::pool::Task;
use super::spool::Shortcut;
use super::{Node, Search};
use crate::log::Log;
use crate::narrow::{self, Workspace};
use crate::program::Program;

/// The part of its budget that an [attempt](Visit::attempt) gets before it must show progress.
const PATIENCE: f64 = 0.03;

/// Why a visit ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Every case of the node is closed or belongs to a child.
    Settled,
    /// The search must stop, and the node stays open.
    Halted,
}

impl From<Halt> for Exit {
    fn from(_: Halt) -> Exit {
        Exit::Halted
    }
}

/// `Ok` while the visit goes on.
pub type Flow<T = ()> = Result<T, Exit>;

pub struct Visit<'a> {
    search: &'a Search<'a>,
    worker: usize,
    pub log: Log,
    /// Effort so far, in about nanoseconds. It is counted and not timed, so that runs repeat.
    pub work: u64,
    heuristic_work: u64,
    /// The incumbent's version and value when last read.
    best: (u64, Option<Int>),
    bound: Option<Int>,
    shortcut: Option<Shortcut>,
    /// Each child with the length of the log where its proof belongs, and whether to take it first.
    children: Vec<(usize, Node, bool)>,
}

impl<'a> Visit<'a> {
    pub(super) fn new(search: &'a Search<'a>, worker: usize) -> Self {
        let log = Log::new(search.spool.is_some());
        Visit {
            search,
            worker,
            log,
            work: 0,
            heuristic_work: 0,
            best: (0, None),
            bound: None,
            shortcut: None,
            children: Vec::new(),
        }
    }

    /// Visits the node of `task`, and puts what stays open on `stack` with the first to take on top.
    pub(super) fn node(
        &mut self,
        mut task: Task,
        workspace: &mut Workspace,
        stack: &mut Vec<Task>,
    ) -> Result<(), Halt> {
        if task.is_beaten_by(self.best()) {
            return Ok(());
        }
        self.log.truncate(0);
        self.bound = task.bound.take();
        let flow = self.search.watch().map_err(Exit::from).and_then(|()| {
            self.count(1);
            match &mut task.node {
                Node::Wide(node) => node.visit(self),
                Node::Narrow(node) => node.visit(workspace, self),
            }
        });
        let (bound, shortcut) = (self.bound.take(), self.shortcut.take());
        let is_settled = flow == Err(Exit::Settled);
        if !is_settled {
            self.children.clear();
        }
        let mut record = 0;
        if let Some(spool) = self.search.spool {
            let holes = self.children.iter().map(|child| child.0).collect();
            match spool.store(task.record, self.log.text(), is_settled.then_some(holes), shortcut) {
                Ok(first_child) => record = first_child,
                Err(error) => self.search.fail(error.into()),
            }
        }
        if !is_settled {
            stack.push(Task { bound, ..task });
            return Err(Halt);
        }
        if stack.is_empty() && !self.children.is_empty() {
            self.search.pool.raise(self.worker, bound.clone());
        }
        let (start, first) = (stack.len(), self.children.iter().position(|child| child.2));
        let tasks = self.children.drain(..).enumerate();
        stack.extend(tasks.map(|(i, (_, node, _))| Task { node, bound: bound.clone(), record: record + i }));
        if let Some(first) = first {
            stack[start..=start + first].rotate_right(1);
        }
        stack[start..].reverse();
        Ok(())
    }

    /// Polls the limits. The result borrows the search and not the visit.
    pub fn watch(&self) -> impl Fn() -> Result<(), Halt> + use<'a> {
        let search = self.search;
        move || search.watch()
    }

    pub fn count(&self, nodes: u64) {
        self.search.control.count(nodes);
    }

    /// How many more nodes the node limit allows.
    pub fn nodes_left(&self) -> u64 {
        self.search.control.nodes_left()
    }

    /// A number that changes whenever the threshold may have.
    pub fn version(&self) -> u64 {
        self.search.incumbent.version()
    }

    fn best(&mut self) -> Option<&Int> {
        let version = self.version();
        if version != self.best.0 {
            self.best = (version, self.search.incumbent.value());
        }
        self.best.1.as_ref()
    }

    /// The greatest value of a point of `program` that is still worth finding, if there is such a limit.
    pub fn threshold(&mut self, program: &Program) -> Option<Int> {
        self.best().filter(|_| program.ray.is_none()).map(|best| program.objective.value_below(best))
    }

    /// Offers a point, which need not lie in the node. Says whether it is feasible.
    pub fn offer(&mut self, program: &Program, z: &[Int]) -> Flow<bool> {
        let Some(ray) = &program.ray else {
            return Ok(self.search.incumbent.offer(program.embedding.point(z)));
        };
        if !program.contains(z) {
            return Ok(false);
        }
        self.search.incumbent.declare_unbounded(program.embedding.point(z), ray.to_vec());
        self.search.control.stop();
        Err(Exit::Halted)
    }

    /// Whether heuristics have had less than their share of the work, which is greater while there is no point.
    pub fn is_time_for_heuristics(&mut self) -> bool {
        self.heuristic_work * if self.best().is_some() { 20 } else { 4 } <= self.work
    }

    pub fn charge_heuristics(&mut self, work: u64) {
        self.heuristic_work += work;
    }

    /// Closes the node if a range is empty.
    pub fn check_ranges(&mut self, program: &Program) -> Flow {
        if program.has_contradiction || program.forms.iter().any(|form| form.range.is_empty()) {
            return Err(self.close(|| "empty".into()));
        }
        Ok(())
    }

    /// Closes the last case of the node with `leaf`.
    pub fn close(&mut self, leaf: impl FnOnce() -> String) -> Exit {
        self.log.step(leaf);
        Exit::Settled
    }

    /// Takes note that `leaf` proves `f ≥ bound` on the node, which closes it if nothing better can be there.
    pub fn prove(&mut self, program: &Program, bound: Int, leaf: impl FnOnce() -> String) -> Flow {
        if program.ray.is_some() {
            return Ok(());
        }
        let bound = program.objective.round_up(bound);
        if self.best().is_some_and(|best| bound >= *best) {
            return Err(self.close(leaf));
        }
        if self.children.is_empty() && self.bound.as_ref().is_none_or(|known| bound > *known) {
            let length = self.log.text().len();
            self.shortcut = self.log.is_on().then(|| Shortcut { length, leaf: leaf(), bound: bound.clone() });
            self.bound = Some(bound);
        }
        Ok(())
    }

    /// Searches `root` depth first, and so closes the node being visited if that takes at most `budget`. Otherwise
    /// only the points that it found remain.
    pub fn attempt(&mut self, root: narrow::Node, budget: u64) -> Flow {
        let length = self.log.text().len();
        let mut inner = Visit::new(self.search, self.worker);
        std::mem::swap(&mut inner.log, &mut self.log);
        // Each node has its share of the tree, taking every branching as even.
        let (mut stack, mut workspace, mut closed) = (vec![(root, 1.0)], Workspace::default(), 0.0);
        let mut flow = Ok(());
        while flow.is_ok()
            && inner.work as f64 <= budget as f64 * (PATIENCE + closed)
            && self.nodes_left() > 0
        {
            let Some((mut node, share)) = stack.pop() else {
                flow = Err(Exit::Settled);
                break;
            };
            self.count(1);
            if self.search.watch().is_err() || node.visit(&mut workspace, &mut inner) == Err(Exit::Halted) {
                flow = Err(Exit::Halted);
            }
            let children = inner.children.len() as f64;
            closed += if children == 0.0 { share } else { 0.0 };
            // The children of a narrow node are narrow, and their proofs follow its own in order.
            for (_, child, _) in inner.children.drain(..).rev() {
                let Node::Narrow(child) = child else { unreachable!("a wide child of a narrow node") };
                stack.push((child, share / children));
            }
        }
        (self.log, self.work) = (inner.log, self.work + inner.work);
        if flow != Err(Exit::Settled) {
            self.log.truncate(length);
        }
        flow
    }

    /// How many of the search's threads have no node.
    pub fn spare_threads(&self) -> usize {
        self.search.control.options.thread_count().saturating_sub(self.search.pool.demand())
    }

    /// Runs `job` on this thread and on up to `helpers` more, which write no proof.
    pub fn together<T: Send>(&mut self, helpers: usize, job: impl Fn(&mut Visit<'a>) -> T + Sync) -> Vec<T> {
        let (search, worker, job) = (self.search, self.worker, &job);
        thread::scope(|scope| {
            let spawn = |_| {
                thread::Builder::new().spawn_scoped(scope, move || job(&mut Visit::new(search, worker))).ok()
            };
            let others: Vec<_> = (0..helpers).map_while(spawn).collect();
            let own = job(self);
            others
                .into_iter()
                .map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)))
                .chain([own])
                .collect()
        })
    }

    /// Leaves the current case to a child. The dive goes on with the earliest child that `is_preferred`.
    pub fn child(&mut self, node: Node, is_preferred: bool) {
        self.children.push((self.log.text().len(), node, is_preferred));
    }
}
