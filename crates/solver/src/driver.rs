//! One solve from the model to its checked verdict.

use std::io::Write;
use std::sync::Arc;

use iqp_lattice::{Halt, Int};
use iqp_model::{Integer, Model, Rational, Solution, Verdict};

use crate::blocks::{self, Block};
use crate::control::Control;
use crate::program::Program;
use crate::scaling::{self, Scaling};
use crate::search::{self, Incumbent, Node, Spool};
use crate::subtree::Lift;
use crate::{Error, MAX_MATRIX_ENTRIES, MAX_VARIABLES, Method, Options, Outcome, Subtree, paper, wide};

/// Each block first gets this many nodes, so that a limit still finds a point and a bound for the whole.
const FIRST_LOOK_NODES: u64 = 30;

/// What the other blocks add to the best value and to the bound, if they have one.
type Rest = (Option<Rational>, Option<Rational>);

pub struct Driver<'a> {
    pub control: Control<'a>,
    /// The free steps of each path, if not the usual number.
    pub free_steps: Option<usize>,
}

pub fn check_size(model: &Model) -> Result<(), Error> {
    let (n, m) = (model.variables.len(), model.rows.len());
    if n > MAX_VARIABLES {
        let limit =
            format!("{n} variables depend on one another; the solver's dense algebra takes {MAX_VARIABLES}");
        return Err(Error::TooLarge(limit));
    }
    if n.saturating_mul(m) > MAX_MATRIX_ENTRIES {
        let limit = format!(
            "{m} rows by {n} variables is more than the {MAX_MATRIX_ENTRIES} entries that the solver's dense algebra takes"
        );
        return Err(Error::TooLarge(limit));
    }
    Ok(())
}

/// The last word on every point and ray belongs to the model as given.
fn check(model: &Model, verdict: &Verdict) -> Result<(), Error> {
    let is_right = |best: &Solution| {
        model.is_feasible(&best.point) && model.objective.value(&best.point) == best.objective
    };
    let has_ray =
        !matches!(verdict, Verdict::Unbounded { start, ray } if !model.is_improving_ray(&start.point, ray));
    if has_ray && blocks::best(verdict).is_none_or(is_right) {
        return Ok(());
    }
    Err(Error::Internal("the answer fails the exact check against the model".into()))
}

impl<'a> Driver<'a> {
    pub fn new(options: &'a Options) -> Self {
        Driver { control: Control::new(options), free_steps: None }
    }

    pub fn run(&self, model: &Model, certificate: Option<&mut dyn Write>) -> Result<Outcome, Error> {
        let options = self.control.options;
        if certificate.is_some() && (options.method == Method::Paper || options.cutoff.is_some()) {
            return Err(Error::Unsupported(
                "only the default method without a cutoff writes certificates".into(),
            ));
        }
        let is_whole = certificate.is_some()
            || options.keep_open
            || options.cutoff.is_some()
            || options.method == Method::Paper;
        let blocks = if is_whole { Vec::new() } else { blocks::split(model) };
        let (verdict, open) = match blocks.is_empty() {
            true => self.solve(model, &(Some(Rational::ZERO), Some(Rational::ZERO)), None, certificate)?,
            false => (self.solve_blocks(model, &blocks)?, Vec::new()),
        };
        check(model, &verdict)?;
        Ok(Outcome { verdict, nodes: self.control.nodes(), elapsed: self.control.elapsed(), open })
    }

    fn solve_blocks(&self, model: &Model, blocks: &[Block]) -> Result<Verdict, Error> {
        blocks.iter().try_for_each(|block| check_size(&block.model))?;
        let unknown = Verdict::Limit { best: None, bound: None };
        let mut verdicts = vec![unknown; blocks.len()];
        for nodes in [Some(FIRST_LOOK_NODES), None] {
            for (at, block) in blocks.iter().enumerate() {
                // One unbounded part leaves only the question whether the others have a point.
                let is_moot =
                    |verdicts: &[Verdict]| verdicts.iter().any(|v| matches!(v, Verdict::Unbounded { .. }));
                let Verdict::Limit { best, bound } = &verdicts[at] else { continue };
                self.control.begin(None);
                if self.control.nodes_left() == 0
                    || self.control.watch().is_err()
                    || (best.is_some() && is_moot(&verdicts))
                {
                    continue;
                }
                let others = || {
                    verdicts.iter().enumerate().filter(|(other, _)| *other != at).map(|(_, verdict)| verdict)
                };
                let constant = &model.objective.constant;
                let rest = match nodes {
                    Some(_) => (None, None),
                    None => (
                        blocks::total(
                            constant,
                            others().map(|v| blocks::best(v).map(|best| &best.objective)),
                        ),
                        blocks::total(constant, others().map(blocks::bound)),
                    ),
                };
                let nodes = nodes.filter(|_| at + 1 < blocks.len() || is_moot(&verdicts));
                verdicts[at] = match self.solve(&block.model, &rest, nodes, None)?.0 {
                    Verdict::Infeasible => return Ok(Verdict::Infeasible),
                    Verdict::Limit { best: new, bound: proved } => {
                        Verdict::Limit { best: new.or(best.clone()), bound: proved.or(bound.clone()) }
                    }
                    verdict => verdict,
                };
            }
        }
        Ok(blocks::join(model, blocks, &verdicts))
    }

    /// Solves a model as one piece, with at most `nodes` more nodes.
    fn solve(
        &self,
        model: &Model,
        rest: &Rest,
        nodes: Option<u64>,
        certificate: Option<&mut dyn Write>,
    ) -> Result<(Verdict, Vec<Subtree>), Error> {
        let (control, options) = (&self.control, self.control.options);
        check_size(model)?;
        if options.method == Method::Paper && model.variables.len() > paper::MAX_VARIABLES {
            return Err(Error::TooLarge(format!(
                "the paper's method takes at most {} variables",
                paper::MAX_VARIABLES
            )));
        }
        control.begin(nodes);
        let whole =
            || if options.keep_open { vec![Subtree { rows: Vec::new(), bound: None }] } else { Vec::new() };
        let Ok((root, scaling)) = scaling::program(model, &|| control.watch()) else {
            return Ok((Verdict::Limit { best: None, bound: None }, whole()));
        };
        let incumbent = Incumbent::new(&root, options.cutoff.as_ref().map(|cutoff| scaling.scale(cutoff)));
        let report = |best: Option<Int>, bound: Option<Int>| {
            let bound = bound.map(|bound| best.iter().cloned().fold(bound, Int::min));
            let add =
                |value: Option<Int>, rest: &Option<Rational>| Some(scaling.unscale(&value?) + rest.as_ref()?);
            (add(best, &rest.0), add(bound, &rest.1))
        };

        let spool = certificate.is_some().then(Spool::new);
        let node = wide::Node::new(
            root.clone(),
            self.free_steps.unwrap_or_else(|| wide::free_steps(root.dimension())),
        );
        let open = match options.method {
            Method::Auto => search::run(node, control, &incumbent, spool.as_ref(), &report)?,
            Method::Paper => match paper::solve(&root, control, &incumbent, &|| {
                control.poll(|| report(incumbent.value(), None))
            }) {
                Ok(()) => Vec::new(),
                Err(Halt) => vec![(Node::Wide(Box::new(node)), None)],
            },
        };

        let best = incumbent.best();
        let integers = |values: &Vec<Int>| values.iter().map(Integer::from).collect::<Vec<_>>();
        let solution = best
            .point
            .as_ref()
            .map(|x| Solution { point: integers(x), objective: scaling.unscale(&root.objective.value(x)) });
        // The open nodes' bounds are all below the best value.
        let proved = open.iter().map(|(_, bound)| bound).min().unwrap_or(&best.value);
        let verdict = match (solution, &best.ray) {
            (Some(start), Some(ray)) => Verdict::Unbounded { start, ray: integers(ray) },
            (best, _) if !open.is_empty() => {
                Verdict::Limit { best, bound: proved.as_ref().map(|bound| scaling.unscale(bound)) }
            }
            (Some(best), _) => Verdict::Optimal(best),
            (None, _) => Verdict::Infeasible,
        };
        if let Some((out, spool)) = certificate.zip(spool)
            && iqp_proof::write_header(out, model, &verdict)?
        {
            if best.ray.is_none() {
                spool.write(proved.as_ref(), out)?;
            }
            writeln!(out, "end")?;
        }
        let kept = if options.keep_open && matches!(verdict, Verdict::Limit { .. }) {
            subtrees(&open, &root, &scaling).unwrap_or_else(|Halt| whole())
        } else {
            Vec::new()
        };
        discard(open);
        Ok((verdict, kept))
    }
}

/// Freeing a full pool takes half a second, which a stopped run should not wait for.
fn discard(open: Vec<(Node, Option<Int>)>) {
    if open.len() > 10_000 {
        // If the system refuses a thread, the nodes are freed here.
        drop(std::thread::Builder::new().spawn(move || drop(open)));
    }
}

fn subtrees(open: &[(Node, Option<Int>)], root: &Program, scaling: &Scaling) -> Result<Vec<Subtree>, Halt> {
    let (mut subtrees, mut last) = (Vec::new(), None);
    for (node, bound) in open {
        let program = node.program();
        let (_, lift) =
            match last.take().filter(|(embedding, _)| Arc::ptr_eq(embedding, &program.embedding)) {
                Some(known) => last.insert(known),
                None => last
                    .insert((program.embedding.clone(), Lift::new(&program.embedding, program.dimension())?)),
            };
        subtrees.push(Subtree {
            rows: lift.rows(&program, root),
            bound: bound.as_ref().map(|bound| scaling.unscale(bound)),
        });
    }
    Ok(subtrees)
}
