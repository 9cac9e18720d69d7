//! What users call nodes.

use std::sync::OnceLock;

use unicode_normalization::UnicodeNormalization;

use super::{Floor, NodeId, NodeKind};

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

    /// The reverse of [`Floor::name`]. A cell may also be written `[x, y]`, and a node go by an alias.
    pub fn node_named(&self, name: &str) -> Option<NodeId> {
        let by_name = self.by_name.get_or_init(|| {
            let named = self.names.iter().zip(self.first_named() as u32..self.nodes.len() as u32);
            let aliases = self.aliases.iter().map(|(alias, node)| (alias, *node));
            // Reversed, so that the user's own name wins over a waypoint's, and any name over an alias.
            let all = named.map(|(name, node)| (name, NodeId(node))).chain(aliases).rev();
            let plain = all.clone().filter(|(name, _)| !name.is_ascii()).map(|(name, node)| (plain(name), node));
            plain.chain(all.map(|(name, node)| (name.clone(), node))).collect()
        });
        let named = by_name.get(name).or_else(|| by_name.get(&plain(name))).copied();
        named.or_else(|| Floor::cell_in(name).and_then(|[x, y]| self.node_at(x, y)))
    }

    /// Further names of nodes, such as those of the stations that stand there.
    pub fn with_aliases(mut self, aliases: Vec<(String, NodeId)>) -> Floor {
        self.aliases.extend(aliases);
        Floor { by_name: OnceLock::new(), ..self }
    }

    /// What the user's own files call nodes.
    pub fn given_names(&self) -> impl Iterator<Item = &str> {
        let named = self.names.iter().zip(&self.nodes[self.first_named()..]);
        let own = named.filter(|(_, node)| node.kind != NodeKind::Waypoint).map(|(name, _)| name);
        own.chain(self.aliases.iter().map(|(alias, _)| alias)).map(String::as_str)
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

/// A name without the differences that nobody can see: how accents are encoded, and no-break spaces.
fn plain(name: &str) -> String {
    name.nfc().map(|letter| if letter.is_whitespace() { ' ' } else { letter }).collect()
}
