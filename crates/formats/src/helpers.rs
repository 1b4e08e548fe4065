//! Removes the continuous variables that exporters add to a pure-integer model, and refuses any other.
//!
//! Three structures go, each only where the feasible integer points and their best values stay the same:
//! a constant column, the slack of a range, and a variable that stands for the objective. Names play no part.

use std::mem::take;

use iqp_model::{Interval, Model, Quadratic, Rational, Row, Sense, Variable};

use crate::draft::Draft;
use crate::number::Numbers;
use crate::terms::{merged, merged_products};
use crate::{Error, Result, Warnings, quoted};

/// A continuous variable that was removed.
#[derive(Clone, Debug)]
pub struct Helper {
    /// Its position among the variables of the file.
    pub column: usize,
    /// Its name.
    pub name: String,
}

/// The pure-integer model that `draft` stands for. `advice` says how the format declares an integer.
pub(crate) fn remove(
    draft: Draft,
    text: &str,
    advice: &str,
    warnings: &mut Warnings,
) -> Result<(Model, Vec<Helper>)> {
    let pending: Vec<bool> = draft.columns.iter().map(|column| !column.integer).collect();
    if draft.curved.is_empty() && !pending.contains(&true) {
        return Ok((draft.model, Vec::new()));
    }
    let spent = vec![false; draft.model.rows.len()];
    let mut removal = Removal { draft, pending, spent };
    removal.merge();
    removal.check_expansion()?;
    removal.substitute_constants();
    removal.merge();
    removal.project_singletons(warnings);
    removal.refuse_the_rest(text, advice)?;
    Ok(removal.finish())
}

struct Removal<'a> {
    draft: Draft<'a>,
    /// By variable: continuous and not yet removed.
    pending: Vec<bool>,
    /// By row: used up in a removal.
    spent: Vec<bool>,
}

impl Removal<'_> {
    /// Afterwards a continuous variable has a term only where it truly occurs, and only one.
    fn merge(&mut self) {
        let Draft { model, curved, .. } = &mut self.draft;
        let sums = model.rows.iter_mut().map(|row| &mut row.terms).chain([&mut model.objective.linear]);
        for terms in sums.filter(|terms| terms.iter().any(|(j, _)| self.pending[*j])) {
            *terms = merged(take(terms));
        }
        let products = &mut model.objective.products;
        if products.iter().any(|(i, j, _)| self.pending[*i] || self.pending[*j]) {
            *products = merged_products(take(products));
        }
        curved.retain(|_, part| {
            part.products = merged_products(take(&mut part.products));
            !part.products.is_empty()
        });
    }

    /// A number that belongs to a helper may be multiplied into every term, so it must not be enormous.
    fn check_expansion(&self) -> Result<()> {
        let Draft { model, curved, .. } = &self.draft;
        let sums = || model.rows.iter().map(|row| &row.terms).chain([&model.objective.linear]);
        let products = curved.values().map(|part| &part.products).chain([&model.objective.products]);
        let terms = sums().map(Vec::len).chain(products.map(Vec::len)).sum();

        let bounds = model.variables.iter().zip(&self.pending).filter(|(_, pending)| **pending);
        let own_rows = model.rows.iter().filter(|row| matches!(row.terms[..], [(j, _)] if self.pending[j]));
        let intervals = bounds.map(|(variable, _)| &variable.bounds).chain(own_rows.map(|row| &row.sides));
        let coefficients = sums().flatten().filter(|(j, _)| self.pending[*j]).map(|(_, value)| value);
        let mut numbers = Numbers::new(true);
        intervals
            .filter_map(single_value)
            .chain(coefficients)
            .try_for_each(|value| numbers.repeat(value, terms))
    }

    /// Substitutes the variables that their bounds, or an equality of their own, hold at one value.
    fn substitute_constants(&mut self) {
        let Draft { model, curved, .. } = &mut self.draft;
        let mut values: Vec<Option<Rational>> = (model.variables.iter().zip(&self.pending))
            .map(|(variable, &pending)| single_value(&variable.bounds).filter(|_| pending).cloned())
            .collect();
        for (r, row) in model.rows.iter().enumerate() {
            if let ([(j, a)], Some(b)) = (&row.terms[..], single_value(&row.sides))
                && self.pending[*j]
                && !curved.contains_key(&r)
            {
                let value = b / a;
                let bounds = &model.variables[*j].bounds;
                // Outside the bounds, any value within them leaves this row violated, as it should be.
                let nearest = bounds.lower.iter().fold(value.clone(), |v, l| v.max(l.clone()));
                let nearest = bounds.upper.iter().fold(nearest, |v, u| v.min(u.clone()));
                if bounds.contains(&nearest) {
                    self.spent[r] = *values[*j].get_or_insert(nearest) == value;
                }
            }
        }
        if values.iter().all(Option::is_none) {
            return;
        }
        model.objective = substituted(take(&mut model.objective), &values);
        for (r, row) in model.rows.iter_mut().enumerate() {
            let products = curved.get_mut(&r).map(|part| take(&mut part.products)).unwrap_or_default();
            let g = Quadratic { constant: Rational::ZERO, linear: take(&mut row.terms), products };
            let g = substituted(g, &values);
            row.terms = g.linear;
            row.sides = sum(&row.sides, &point(-g.constant));
            curved.entry(r).and_modify(|part| part.products = g.products);
        }
        for (pending, value) in self.pending.iter_mut().zip(values) {
            *pending &= value.is_none();
        }
    }

    /// Removes the variables that occur in no product and in at most one row, where that is exact.
    fn project_singletons(&mut self, warnings: &mut Warnings) {
        let Draft { model, curved, .. } = &self.draft;
        let mut occurrences = vec![0usize; self.pending.len()];
        for (j, _) in model.rows.iter().flat_map(|row| &row.terms) {
            occurrences[*j] += 1;
        }
        for (i, j, _) in
            model.objective.products.iter().chain(curved.values().flat_map(|part| &part.products))
        {
            occurrences[*i] += 2;
            occurrences[*j] += 2;
        }
        let costs = model.objective.linear.iter().filter(|(j, _)| self.pending[*j]);
        let costs: foldhash::HashMap<usize, Rational> = costs.cloned().collect();

        for (j, variable) in model.variables.iter().enumerate() {
            if self.pending[j]
                && occurrences[j] == 0
                && !costs.contains_key(&j)
                && !is_empty(&variable.bounds)
            {
                self.pending[j] = false;
                warnings.warn("unused", || {
                    format!(
                        "continuous variable {} occurs in no row or objective and is left out",
                        quoted(&variable.name)
                    )
                });
            }
        }
        for r in 0..self.spent.len() {
            let Model { rows, variables, .. } = &self.draft.model;
            let mut continuous = rows[r].terms.iter().filter(|(j, _)| self.pending[*j]);
            let (Some((t, a)), None) = (continuous.next().cloned(), continuous.next()) else { continue };
            if occurrences[t] == 1 && !is_empty(&variables[t].bounds) && !is_empty(&rows[r].sides) {
                self.pending[t] = !match costs.get(&t) {
                    None => self.remove_slack(r, t, &a),
                    Some(c) => self.remove_objective_variable(r, t, &a, c),
                };
            }
        }
    }

    /// Some `s ∈ [l, u]` has `g(x) + a·s = b` exactly when `g(x) ∈ b − a·[l, u]`.
    fn remove_slack(&mut self, r: usize, s: usize, a: &Rational) -> bool {
        let Model { rows, variables, .. } = &mut self.draft.model;
        let is_equality = single_value(&rows[r].sides).is_some();
        if is_equality {
            rows[r].terms.retain(|(j, _)| *j != s);
            rows[r].sides = sum(&rows[r].sides, &scaled(&variables[s].bounds, &-a));
        }
        is_equality
    }

    /// With the cost `c·t` and the row `g(x) + a·t ∈ [l, u]`, the best `t` is `(b − g(x))/a`, where `b` is the
    /// side that the objective presses against, provided that this value is always within the bounds of `t`.
    fn remove_objective_variable(&mut self, r: usize, t: usize, a: &Rational, c: &Rational) -> bool {
        let Draft { model, curved, .. } = &mut self.draft;
        let row = &model.rows[r];
        let presses_down = (c * a > Rational::ZERO) == (model.sense == Sense::Minimize);
        let Some(b) = (if presses_down { &row.sides.lower } else { &row.sides.upper }) else { return false };
        let products = curved.get(&r).map_or(&[][..], |part| &part.products);
        let best = Quadratic {
            constant: b / a,
            linear: row.terms.iter().filter(|(j, _)| *j != t).map(|(j, v)| (*j, -v / a)).collect(),
            products: products.iter().map(|(i, j, q)| (*i, *j, -q / a)).collect(),
        };
        let bounds = &model.variables[t].bounds;
        if *bounds != Interval::default() && !encloses(bounds, &range(&best, &model.variables)) {
            return false;
        }
        model.objective.constant += c * best.constant;
        model.objective.linear.extend(best.linear.into_iter().map(|(j, v)| (j, c * v)));
        model.objective.products.extend(best.products.into_iter().map(|(i, j, q)| (i, j, c * q)));
        curved.remove(&r);
        self.spent[r] = true;
        true
    }

    fn refuse_the_rest(&self, text: &str, advice: &str) -> Result<()> {
        let Draft { model, columns, curved } = &self.draft;
        let name = |j: usize| quoted(&model.variables[j].name);
        if let Some((&r, part)) = curved.first_key_value() {
            let row = &model.rows[r];
            let advice = match row.terms.iter().find(|(j, _)| self.pending[*j]) {
                Some((t, _)) => format!(
                    "if the continuous variable {} stands for the objective, make it free, keep it out of other \
                     rows and let the objective press it against this one",
                    name(*t)
                ),
                None => "move its products into the objective, or linearise them".into(),
            };
            let message = format!(
                "row {} is a quadratic constraint, and iqp solves only linear ones; {advice}",
                quoted(&row.name)
            );
            return Err(Error::unsupported(message).at(text, part.place));
        }
        let mut continuous = (0..columns.len()).filter(|&j| self.pending[j]);
        let Some(first) = continuous.next() else { return Ok(()) };
        let subject = match continuous.count() {
            0 => format!("variable {} is", name(first)),
            others => format!("variables {} and {others} more are", name(first)),
        };
        let message = format!("{subject} continuous, and iqp solves only for integers; {advice}");
        Err(Error::unsupported(message).at(text, columns[first].place))
    }

    fn finish(self) -> (Model, Vec<Helper>) {
        let Draft { model: Model { sense, mut objective, variables: all, rows }, columns, .. } = self.draft;
        let (mut variables, mut helpers, mut position) = (Vec::new(), Vec::new(), Vec::new());
        for (column, variable) in all.into_iter().enumerate() {
            position.push(variables.len());
            if columns[column].integer {
                variables.push(variable);
            } else {
                helpers.push(Helper { column, name: variable.name });
            }
        }
        let mut rows: Vec<Row> =
            rows.into_iter().zip(self.spent).filter_map(|(row, spent)| (!spent).then_some(row)).collect();
        objective.linear.retain(|(j, _)| columns[*j].integer);
        for (j, _) in rows.iter_mut().flat_map(|row| &mut row.terms).chain(&mut objective.linear) {
            *j = position[*j];
        }
        for (i, j, _) in &mut objective.products {
            (*i, *j) = (position[*i], position[*j]);
        }
        (Model { sense, objective, variables, rows }, helpers)
    }
}

/// `f` with `x[j] = values[j]` wherever that is given.
fn substituted(mut f: Quadratic, values: &[Option<Rational>]) -> Quadratic {
    f.products.retain(|(i, j, q)| {
        let linear = match (&values[*i], &values[*j]) {
            (Some(value), _) => (*j, q * value),
            (_, Some(value)) => (*i, q * value),
            _ => return true,
        };
        f.linear.push(linear);
        false
    });
    f.linear.retain(|(j, c)| values[*j].as_ref().map(|value| f.constant += c * value).is_none());
    f
}

/// An interval that holds every value of `f` within the bounds of `variables`.
fn range(f: &Quadratic, variables: &[Variable]) -> Interval {
    let linear = f.linear.iter().map(|(j, c)| scaled(&variables[*j].bounds, c));
    let products = f.products.iter().map(|(i, j, q)| {
        let mut values = product(&variables[*i].bounds, &variables[*j].bounds);
        if i == j {
            values.lower = values.lower.max(Some(Rational::ZERO));
        }
        scaled(&values, q)
    });
    linear.chain(products).fold(point(f.constant.clone()), |total, term| sum(&total, &term))
}

fn point(value: Rational) -> Interval {
    Interval { lower: Some(value.clone()), upper: Some(value) }
}

fn single_value(interval: &Interval) -> Option<&Rational> {
    interval.lower.as_ref().filter(|_| interval.lower == interval.upper)
}

fn is_empty(interval: &Interval) -> bool {
    matches!(interval, Interval { lower: Some(l), upper: Some(u) } if l > u)
}

fn encloses(outer: &Interval, inner: &Interval) -> bool {
    outer.lower.as_ref().is_none_or(|end| inner.lower.as_ref().is_some_and(|l| end <= l))
        && outer.upper.as_ref().is_none_or(|end| inner.upper.as_ref().is_some_and(|u| u <= end))
}

fn sum(a: &Interval, b: &Interval) -> Interval {
    let add = |x: &Option<Rational>, y: &Option<Rational>| Some(x.as_ref()? + y.as_ref()?);
    Interval { lower: add(&a.lower, &b.lower), upper: add(&a.upper, &b.upper) }
}

fn scaled(interval: &Interval, factor: &Rational) -> Interval {
    let [lower, upper] = [&interval.lower, &interval.upper].map(|end| end.as_ref().map(|end| end * factor));
    if *factor < Rational::ZERO { Interval { lower: upper, upper: lower } } else { Interval { lower, upper } }
}

fn product(a: &Interval, b: &Interval) -> Interval {
    match (&a.lower, &a.upper, &b.lower, &b.upper) {
        (Some(al), Some(au), Some(bl), Some(bu)) => {
            let corners = [al * bl, al * bu, au * bl, au * bu];
            Interval { lower: corners.iter().min().cloned(), upper: corners.into_iter().max() }
        }
        (Some(al), _, Some(bl), _) if *al.min(bl) >= Rational::ZERO => {
            Interval { lower: Some(al * bl), upper: None }
        }
        _ => Interval::default(),
    }
}
