//! Splits a model into parts that share no row and no product, and joins their verdicts.

use iqp_model::{Integer, Model, Quadratic, Rational, Row, Solution, Verdict};

/// Parts with fewer variables than this are solved together, since each solve has a fixed cost.
const SMALL: usize = 8;

/// A part, and the variable of the whole that each of its variables is.
pub struct Block {
    /// The part as a model of its own.
    pub model: Model,
    /// Indices in the whole.
    pub variables: Vec<usize>,
}

/// The representative of `i` in a union–find forest.
fn find(parent: &mut [usize], mut i: usize) -> usize {
    while parent[i] != i {
        parent[i] = parent[parent[i]];
        i = parent[i];
    }
    i
}

/// The variables of each part, the smallest part first.
pub fn components(model: &Model) -> Vec<Vec<usize>> {
    let n = model.variables.len();
    let mut parent: Vec<usize> = (0..n).collect();
    let in_rows = model.rows.iter().flat_map(|row| row.terms.windows(2).map(|pair| (pair[0].0, pair[1].0)));
    for (i, j) in in_rows.chain(model.objective.products.iter().map(|(i, j, _)| (*i, *j))) {
        let (i, j) = (find(&mut parent, i), find(&mut parent, j));
        parent[i.max(j)] = i.min(j);
    }
    let mut members = vec![Vec::new(); n];
    (0..n).for_each(|i| members[find(&mut parent, i)].push(i));
    members.retain(|members| !members.is_empty());
    members.sort_by_key(Vec::len);
    members
}

/// The parts, or none if there would be just one. The objective's constant is in none of them.
pub fn split(model: &Model) -> Vec<Block> {
    let components = components(model);
    if components.len() < 2 || model.variables.len() < SMALL {
        return Vec::new();
    }
    let mut home = vec![(0, 0); model.variables.len()];
    let mut blocks = Vec::new();
    for (block, members) in components.into_iter().enumerate() {
        members.iter().enumerate().for_each(|(own, &i)| home[i] = (block, own));
        let variables = members.iter().map(|&i| model.variables[i].clone()).collect();
        let part = Model { sense: model.sense, objective: Quadratic::default(), variables, rows: Vec::new() };
        blocks.push(Block { model: part, variables: members });
    }
    for (i, c) in &model.objective.linear {
        blocks[home[*i].0].model.objective.linear.push((home[*i].1, c.clone()));
    }
    for (i, j, q) in &model.objective.products {
        blocks[home[*i].0].model.objective.products.push((home[*i].1, home[*j].1, q.clone()));
    }
    for row in &model.rows {
        let terms = row.terms.iter().map(|(i, a)| (home[*i].1, a.clone())).collect();
        let block = row.terms.first().map_or(0, |(i, _)| home[*i].0);
        blocks[block].model.rows.push(Row { name: String::new(), terms, sides: row.sides.clone() });
    }
    blocks
}

pub fn best(verdict: &Verdict) -> Option<&Solution> {
    match verdict {
        Verdict::Optimal(solution) | Verdict::Unbounded { start: solution, .. } => Some(solution),
        Verdict::Limit { best, .. } => best.as_ref(),
        Verdict::Infeasible => None,
    }
}

pub fn bound(verdict: &Verdict) -> Option<&Rational> {
    match verdict {
        Verdict::Optimal(solution) => Some(&solution.objective),
        Verdict::Limit { bound, .. } => bound.as_ref(),
        _ => None,
    }
}

/// The sum of `start` and `values`, unless one is missing.
pub fn total<'a>(
    start: &Rational,
    mut values: impl Iterator<Item = Option<&'a Rational>>,
) -> Option<Rational> {
    values.try_fold(start.clone(), |sum, value| Some(sum + value?))
}

/// The verdict of the whole from those of its parts.
pub fn join(model: &Model, blocks: &[Block], verdicts: &[Verdict]) -> Verdict {
    if verdicts.contains(&Verdict::Infeasible) {
        return Verdict::Infeasible;
    }
    let place = |whole: &mut [Integer], block: &Block, values: &[Integer]| {
        block.variables.iter().zip(values).for_each(|(&i, value)| whole[i] = value.clone());
    };
    let zero = vec![Integer::ZERO; model.variables.len()];
    let (mut point, mut ray) = (Some(zero.clone()), None);
    for (block, verdict) in blocks.iter().zip(verdicts) {
        match (&mut point, best(verdict)) {
            (Some(point), Some(best)) => place(point, block, &best.point),
            _ => point = None,
        }
        if let (None, Verdict::Unbounded { ray: own, .. }) = (&ray, verdict) {
            place(ray.insert(zero.clone()), block, own);
        }
    }
    let best = point.map(|point| Solution { objective: model.objective.value(&point), point });
    match (best, ray) {
        (Some(start), Some(ray)) => Verdict::Unbounded { start, ray },
        (Some(best), None) if verdicts.iter().all(|verdict| matches!(verdict, Verdict::Optimal(_))) => {
            Verdict::Optimal(best)
        }
        (best, _) => {
            Verdict::Limit { best, bound: total(&model.objective.constant, verdicts.iter().map(bound)) }
        }
    }
}
