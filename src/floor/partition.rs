//! A floor in parts: the areas of controllers, or the cells of access points.

use super::{Floor, NodeId};

/// The flow over a floor is estimated by one search from each of a sample of starts. The sample is as large as lets the
/// searches visit about this many nodes in all.
const VISITS: usize = 20_000_000;
/// The least and the most starts in that sample.
const STARTS: [usize; 2] = [4, 64];

/// Each node belongs to one part. With no parts, all nodes count as those of part 0.
#[derive(Clone, Debug, Default)]
pub struct Partition {
    part_of: Vec<u16>,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    /// In rising order.
    pub nodes: Vec<NodeId>,
}

impl Partition {
    pub fn new(names: impl IntoIterator<Item = String>, part_of: Vec<u16>) -> Partition {
        let mut parts: Vec<Part> = names.into_iter().map(|name| Part { name, nodes: Vec::new() }).collect();
        (0..).map(NodeId).zip(&part_of).for_each(|(node, &part)| parts[usize::from(part)].nodes.push(node));
        Partition { part_of, parts }
    }

    #[inline]
    pub fn part_of(&self, node: NodeId) -> u16 {
        self.part_of.get(node.index()).copied().unwrap_or(0)
    }
}

impl Floor {
    /// Cuts the floor into so many compact parts of about equal weight, and gives each node's part. The nodes of a zone
    /// stay together, so there can be no more parts than [`Floor::owners`].
    pub fn cut_evenly(&self, count: usize, weights: &[f64]) -> Vec<u16> {
        let mut of_owner = vec![0.0; self.node_count()];
        self.node_ids().for_each(|node| of_owner[self.owner(node).index()] += weights[node.index()]);
        let mut pieces: Vec<(NodeId, f64)> = self.owners().map(|node| (node, of_owner[node.index()])).collect();
        let mut part_of = vec![0; self.node_count()];
        self.bisect(&mut pieces, 0, count, &mut part_of);
        self.node_ids().map(|node| part_of[self.owner(node).index()]).collect()
    }

    /// The nodes that have an actor when each node decides for itself: all, but only one for each zone.
    pub fn owners(&self) -> impl Iterator<Item = NodeId> {
        self.node_ids().filter(|&node| self.owner(node) == node)
    }

    /// Cuts between two levels if there are several, and otherwise across the longer side.
    fn bisect(&self, pieces: &mut [(NodeId, f64)], first: usize, count: usize, part_of: &mut [u16]) {
        if count == 1 {
            return pieces.iter().for_each(|piece| part_of[piece.0.index()] = first as u16);
        }
        let extent = |axis: usize| {
            let along = pieces.iter().map(|piece| self.node(piece.0).position()[axis]);
            along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min)
        };
        let axis = usize::from(extent(1) > extent(0));
        pieces.sort_by(|a, b| {
            let (a, b) = (self.node(a.0), self.node(b.0));
            let along = |axis: usize| a.position()[axis].total_cmp(&b.position()[axis]);
            a.level.cmp(&b.level).then(along(axis)).then(along(1 - axis))
        });
        let mut before = vec![0.0];
        pieces.iter().for_each(|piece| before.push(before[before.len() - 1] + piece.1));
        let parts_before = |place: usize| before[place] / before[pieces.len()] * count as f64;
        let miss = |place: &usize| (parts_before(*place) - (count / 2) as f64).abs();
        let nearer = |a: &usize, b: &usize| miss(a).total_cmp(&miss(b));
        let new_level = |&place: &usize| self.node(pieces[place].0).level != self.node(pieces[place - 1].0).level;
        let at = (1..pieces.len()).filter(new_level).min_by(nearer).or_else(|| (1..pieces.len()).min_by(nearer));
        let at = at.expect("there are no more parts than pieces");
        let least = count.saturating_sub(pieces.len() - at).max(1);
        let share = (parts_before(at).round() as usize).clamp(least, at.min(count - 1));
        let (low, high) = pieces.split_at_mut(at);
        self.bisect(low, first, share, part_of);
        self.bisect(high, first + share, count - share, part_of);
    }

    /// Each node's share of all visits, if robots drove from a sample of the starts to every goal by the fewest lanes.
    pub fn share_of_visits(&self, starts: &[NodeId], is_goal: impl Fn(NodeId) -> bool) -> Vec<f64> {
        let sample = (VISITS / self.node_count()).clamp(STARTS[0], STARTS[1]).min(starts.len());
        let mut visits = vec![0.0; self.node_count()];
        // Steps by the golden ratio spread over rows and columns alike, where equal steps could stay in one column.
        let spread = |number: usize| (number as f64 * 0.618_033_988_75).fract() * starts.len() as f64;
        for start in (0..sample).map(|it| starts[if sample == starts.len() { it } else { spread(it) as usize }]) {
            let (mut steps, mut order, mut next) = (vec![u32::MAX; self.node_count()], vec![start], 0);
            steps[start.index()] = 0;
            while let Some(&node) = order.get(next) {
                for to in self.lanes_from(node).map(|lane| self.lane(lane).to) {
                    if steps[to.index()] == u32::MAX {
                        steps[to.index()] = steps[node.index()] + 1;
                        order.push(to);
                    }
                }
                next += 1;
            }
            let mut flow = vec![0.0; self.node_count()];
            for &node in order[1..].iter().rev() {
                let through = flow[node.index()] + f64::from(is_goal(node));
                let sources = self.lanes_into(node).iter().map(|&lane| self.lane(lane).from);
                let sources = sources.filter(|from| steps[from.index()] == steps[node.index()] - 1);
                let each = through / sources.clone().count() as f64;
                sources.for_each(|from| flow[from.index()] += each);
                visits[node.index()] += through;
            }
        }
        let total = visits.iter().sum::<f64>().max(1.0);
        visits.into_iter().map(|visits| visits / total).collect()
    }
}
