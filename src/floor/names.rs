//! What users call nodes.

use super::{Floor, NodeId};

impl Floor {
    /// The node's number in files: row × width + column on a grid, where waypoints come after all cells.
    pub fn number(&self, node: NodeId) -> u64 {
        self.cells.as_ref().map_or(u64::from(node.0), |cells| cells.number(node))
    }

    /// The node as its user knows it: `x,y` on a grid.
    pub fn name(&self, node: NodeId) -> String {
        match (self.cell_of(node), node.index().checked_sub(self.first_named())) {
            (Some([x, y]), _) => format!("{x},{y}"),
            (None, Some(named)) => self.names[named].clone(),
            (None, None) => node.0.to_string(),
        }
    }

    /// The reverse of [`Floor::name`]. A cell may also be written `[x, y]`.
    pub fn node_named(&self, name: &str) -> Option<NodeId> {
        let by_name = self.by_name.get_or_init(|| {
            // Reversed, so that the user's own name wins over a waypoint's.
            let named = self.names.iter().enumerate().rev();
            named.map(|(index, name)| (name.clone(), NodeId((self.first_named() + index) as u32))).collect()
        });
        by_name.get(name).copied().or_else(|| Floor::cell_in(name).and_then(|[x, y]| self.node_at(x, y)))
    }

    /// The column and row in a cell's name.
    pub fn cell_in(name: &str) -> Option<[i64; 2]> {
        let (x, y) = name.trim_matches(['[', ']', '(', ')']).split_once(',')?;
        Some([x.trim().parse().ok()?, y.trim().parse().ok()?])
    }

    /// The names belong to the last nodes: those that are not cells.
    fn first_named(&self) -> usize {
        self.nodes.len() - self.names.len()
    }
}
