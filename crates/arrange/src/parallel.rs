//! Two ways to keep threads busy: a list of independent jobs, and a shared depth-first search.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::clock::{Clock, lock};

/// Runs `work` on this thread and on up to `threads − 1` others, as many as the system grants.
fn together(threads: usize, work: impl Fn() + Sync) {
    std::thread::scope(|scope| {
        for _ in 1..threads {
            if std::thread::Builder::new().spawn_scoped(scope, &work).is_err() {
                break;
            }
        }
        work();
    });
}

/// The results of `job` on each of `inputs`, in order, whatever the number of threads.
pub(crate) fn map<I: Send, T: Send>(
    threads: usize,
    inputs: impl ExactSizeIterator<Item = I> + Send,
    job: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    let threads = threads.min(inputs.len());
    if threads <= 1 {
        return inputs.map(job).collect();
    }
    let (inputs, results) = (Mutex::new(inputs.enumerate()), Mutex::new(Vec::new()));
    together(threads, || {
        let next = || lock(&inputs).next();
        while let Some((index, input)) = next() {
            let result = job(input);
            lock(&results).push((index, result));
        }
    });
    let mut results = std::mem::take(&mut *lock(&results));
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The tasks that no thread holds, and the number of threads that hold some.
struct Pool<T> {
    tasks: Vec<T>,
    busy: usize,
}

/// A thread's own tasks. They return to the pool however the thread ends, so none is lost.
struct Stack<'a, T> {
    tasks: Vec<T>,
    pool: &'a Mutex<Pool<T>>,
    changed: &'a Condvar,
}

impl<T> Drop for Stack<'_, T> {
    fn drop(&mut self) {
        let mut pool = lock(self.pool);
        pool.tasks.append(&mut self.tasks);
        pool.busy -= 1;
        self.changed.notify_all();
    }
}

/// Works off `roots`, last first, and returns the tasks left when the clock ran out.
///
/// Each thread gets a function from `worker` that replaces a task by its children. A thread gives its
/// oldest task, which is likely its largest, to any thread that has none.
pub(crate) fn depth_first<T: Send, W: FnMut(T, &mut Vec<T>)>(
    roots: Vec<T>,
    clock: &Clock,
    worker: impl Fn() -> W + Sync,
) -> Vec<T> {
    let pool = Mutex::new(Pool { tasks: roots, busy: 0 });
    let (changed, waiting) = (Condvar::new(), AtomicUsize::new(0));
    let take = || {
        let mut guard = lock(&pool);
        while !clock.expired() {
            if let Some(task) = guard.tasks.pop() {
                guard.busy += 1;
                return Some(Stack { tasks: vec![task], pool: &pool, changed: &changed });
            }
            if guard.busy == 0 {
                break;
            }
            waiting.fetch_add(1, Relaxed);
            let woken = changed.wait_timeout(guard, Duration::from_millis(50));
            guard = woken.unwrap_or_else(PoisonError::into_inner).0;
            waiting.fetch_sub(1, Relaxed);
        }
        None
    };
    together(clock.threads, || {
        let mut expand = worker();
        while let Some(mut stack) = take() {
            while !clock.expired()
                && let Some(task) = stack.tasks.pop()
            {
                expand(task, &mut stack.tasks);
                if stack.tasks.len() > 1 && waiting.load(Relaxed) > 0 {
                    lock(&pool).tasks.push(stack.tasks.remove(0));
                    changed.notify_one();
                }
            }
        }
    });
    std::mem::take(&mut lock(&pool).tasks)
}
