//! Graphs, listed edge by edge or counted by type, and the cost of an order of their vertices.

/// The names of the vertices, in one allocation: a graph may have millions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    text: String,
    ends: Vec<usize>,
}

impl Labels {
    /// Adds a name at the end.
    pub fn push(&mut self, label: &str) {
        self.text.push_str(label);
        self.ends.push(self.text.len());
    }

    /// The name of `vertex`.
    pub fn get(&self, vertex: u32) -> &str {
        let v = vertex as usize;
        &self.text[if v == 0 { 0 } else { self.ends[v - 1] }..self.ends[v]]
    }

    /// How many names there are.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }
}

impl<S: AsRef<str>> FromIterator<S> for Labels {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut labels = Labels::default();
        names.into_iter().for_each(|name| labels.push(name.as_ref()));
        labels
    }
}

/// A simple undirected graph on the vertices `0..labels.len()`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    labels: Labels,
    edges: Vec<(u32, u32)>,
}

impl Graph {
    /// The graph with these edges, less loops and repeats. Every end is below `labels.len()`.
    pub fn new(labels: Labels, mut edges: Vec<(u32, u32)>) -> Self {
        edges.retain(|(u, v)| u != v);
        edges.iter_mut().for_each(|(u, v)| (*u, *v) = (*u.min(v), *u.max(v)));
        edges.sort_unstable();
        edges.dedup();
        Graph { labels, edges }
    }

    /// The distinct names of the vertices.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The edges `(u, v)`, with `u < v`, in increasing order.
    pub fn edges(&self) -> &[(u32, u32)] {
        &self.edges
    }

    /// The place of each vertex in `order`; `None` unless `order` holds every vertex once.
    pub fn positions(&self, order: &[u32]) -> Option<Vec<u32>> {
        let mut position = vec![u32::MAX; self.labels.len()];
        for (place, &v) in (0..).zip(order) {
            *position.get_mut(v as usize)? = place;
        }
        (order.len() == position.len() && !position.contains(&u32::MAX)).then_some(position)
    }

    /// The total edge length; `None` unless `order` holds every vertex once.
    pub fn cost(&self, order: &[u32]) -> Option<u128> {
        let at = self.positions(order)?;
        Some(self.edges.iter().map(|&(u, v)| u128::from(at[u as usize].abs_diff(at[v as usize]))).sum())
    }
}

/// `count` vertices, each adjacent to exactly these hubs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VertexType {
    /// Indices of hubs, in increasing order.
    pub hubs: Vec<usize>,
    /// How many such vertices there are; never zero.
    pub count: u64,
}

/// A graph whose every edge joins a hub to a vertex that is only counted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CountTable {
    /// The distinct names of the hubs.
    pub hubs: Vec<String>,
    /// The other vertices. No two types have the same hubs.
    pub types: Vec<VertexType>,
}

/// A stretch of an order of a [`CountTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    /// The hub with this index.
    Hub(usize),
    /// `count` vertices of the type with this index.
    Type {
        /// The index of the type.
        index: usize,
        /// The length of the run.
        count: u64,
    },
}

impl Run {
    /// The number of vertices in the run.
    pub fn size(self) -> u64 {
        match self {
            Run::Hub(_) => 1,
            Run::Type { count, .. } => count,
        }
    }
}

impl CountTable {
    /// The greatest product of the numbers of hubs and of vertices. Below it, a sum of a few positions
    /// for each hub fits 64 bits and every cost fits 128.
    pub const MAX_SIZE: u128 = 10u128.pow(17);

    /// The number of vertices, hubs included.
    pub fn vertex_count(&self) -> u128 {
        self.hubs.len() as u128 + self.types.iter().map(|t| u128::from(t.count)).sum::<u128>()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u128 {
        self.types.iter().map(|t| u128::from(t.count) * t.hubs.len() as u128).sum()
    }

    /// Whether the table is within [`Self::MAX_SIZE`].
    pub fn fits(&self) -> bool {
        self.vertex_count().saturating_mul(self.hubs.len().max(1) as u128) <= Self::MAX_SIZE
    }

    /// The total edge length; `None` unless `order` holds every vertex once and the table [fits](Self::fits).
    pub fn cost(&self, order: &[Run]) -> Option<u128> {
        let mut hub_at = vec![None; self.hubs.len()];
        let mut missing: Vec<u64> = self.types.iter().map(|t| t.count).collect();
        let mut runs = Vec::new();
        let mut place = 0u128;
        for &run in order {
            match run {
                Run::Hub(h) if hub_at.get_mut(h)?.replace(place).is_some() => return None,
                Run::Hub(_) => {}
                Run::Type { index, count } => {
                    missing[index] = missing.get(index)?.checked_sub(count)?;
                    runs.push((&self.types[index].hubs, place, u128::from(count)));
                }
            }
            place += u128::from(run.size());
        }
        let hub_at: Vec<u128> = hub_at.into_iter().collect::<Option<_>>()?;
        if !self.fits() || missing.iter().any(|&m| m > 0) {
            return None;
        }
        // No hub lies inside a run, so the lengths of the edges from a run to a hub are consecutive.
        let lengths = |hub: u128, first: u128, count: u128| {
            let nearest = if hub < first { first - hub } else { hub + 1 - (first + count) };
            count * nearest + count * count.saturating_sub(1) / 2
        };
        let of_run = |&(hubs, first, count): &(&Vec<usize>, u128, u128)| -> u128 {
            hubs.iter().map(|&h| lengths(hub_at[h], first, count)).sum()
        };
        Some(runs.iter().map(of_run).sum())
    }
}

/// A graph in either form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Network {
    /// Every vertex has a name.
    Listed(Graph),
    /// Only the hubs have names.
    Counted(CountTable),
}

/// The vertices of a [`Network`] from left to right, in the matching form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order {
    /// Vertices of a [`Graph`].
    Vertices(Vec<u32>),
    /// Runs of a [`CountTable`].
    Runs(Vec<Run>),
}

impl Network {
    /// The number of vertices.
    pub fn vertex_count(&self) -> u128 {
        match self {
            Network::Listed(graph) => graph.labels.len() as u128,
            Network::Counted(table) => table.vertex_count(),
        }
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u128 {
        match self {
            Network::Listed(graph) => graph.edges.len() as u128,
            Network::Counted(table) => table.edge_count(),
        }
    }

    /// The total edge length; `None` unless `order` is an order of this network.
    pub fn cost(&self, order: &Order) -> Option<u128> {
        match (self, order) {
            (Network::Listed(graph), Order::Vertices(order)) => graph.cost(order),
            (Network::Counted(table), Order::Runs(order)) => table.cost(order),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_permutations_have_a_cost() {
        let graph = Graph::new(["a", "b", "c"].into_iter().collect(), vec![(1, 0), (0, 1), (2, 2), (1, 2)]);
        assert_eq!(graph.edges(), [(0, 1), (1, 2)]);
        assert_eq!(graph.cost(&[1, 0, 2]), Some(3));
        for wrong in [&[0, 1][..], &[0, 1, 1], &[0, 1, 3], &[0, 1, 2, 2]] {
            assert_eq!(graph.cost(wrong), None);
        }
    }

    #[test]
    fn runs_must_use_up_every_type() {
        let star = CountTable { hubs: vec!["A".into()], types: vec![VertexType { hubs: vec![0], count: 5 }] };
        let run = |count| Run::Type { index: 0, count };
        assert_eq!(star.cost(&[run(2), Run::Hub(0), run(3)]), Some(2 + 1 + 1 + 2 + 3));
        assert_eq!(star.cost(&[run(2), Run::Hub(0), run(2)]), None);
        assert_eq!(star.cost(&[run(3), Run::Hub(0), run(3)]), None);
        assert_eq!(star.cost(&[run(5)]), None);
        assert_eq!(star.cost(&[Run::Hub(0), run(5), Run::Hub(0)]), None);
    }
}
