//! Makes a floor of a layout, once all of its file has been read.

use std::collections::BTreeSet;

use super::{Layout, SHORTEST_LANE};
use crate::floor::{Access, Floor, Link, NodeId, NodeKind, Permit, Plant};
use crate::scenario::error::{Findings, InputError, quoted, some_of};
use crate::scenario::settings::{Count, Name, Settings, TypeEntry};

/// Lanes of this many metres suggest a file in millimetres.
const ODDLY_LONG: f64 = 300.0;

impl Layout {
    /// The floor, its endpoints and its plant. Of several lanes from one node to another, the shortest is kept, for
    /// all their types.
    pub fn finish(
        mut self,
        scenario: &Settings,
        findings: &mut Findings,
    ) -> Result<(Floor, Vec<NodeId>, Plant), InputError> {
        let refuse = |cause| InputError::at("floor", cause);
        self.clear_cabins();
        if scenario.rules().reads_whole_plants {
            self.part_chargers_from_stations(findings).map_err(refuse)?;
        }
        self.links.sort_by(|a, b| (a.from, a.to).cmp(&(b.from, b.to)).then(a.length.total_cmp(&b.length)));
        self.merge_lanes().map_err(refuse)?;
        self.place_doors_and_blocks(spacing(scenario)).map_err(refuse)?;
        self.warn_of_defaults(scenario, findings);
        if !self.left_out.is_empty() {
            let list: Vec<String> =
                self.left_out.iter().take(50).map(|(what, count)| format!("{what} ({count})")).collect();
            findings.warn(format!("In the floor, but not simulated: {}.", list.join(", ")));
        }
        if 2 * self.links.iter().filter(|link| link.length >= ODDLY_LONG).count() > self.links.len() {
            findings.warn(format!("Most lanes are {ODDLY_LONG} m long or more. Check that the floor is in metres."));
        }
        let floor = Floor::from_graph(self.nodes, self.names.into_iter().collect(), self.links);
        Ok((floor.with_aliases(self.aliases).with_permits(self.permits), self.endpoints, self.plant))
    }

    /// A node that is marked as both stays the station. Its charger becomes a new node in the same place, so that the
    /// two hold one robot between them.
    fn part_chargers_from_stations(&mut self, findings: &mut Findings) -> Result<(), String> {
        let ends = self.links.iter().flat_map(|link| [(link.from, link.access.0), (link.to, link.access.0)]);
        let accesses: BTreeSet<_> = ends.filter(|(node, _)| self.serves_both.contains(node)).collect();
        let both = std::mem::take(&mut self.serves_both);
        for &station in &both {
            let charger = self.add_unlisted(format!("{}+charger", self.name(station)), self.nodes[station.index()])?;
            self.nodes[station.index()].kind = NodeKind::Station;
            for &(_, access) in accesses.range((station, 0)..=(station, u16::MAX)) {
                let spur = |(from, to)| Link { access: Access(access), ..Link::plain(from, to, SHORTEST_LANE) };
                self.links.extend([(station, charger), (charger, station)].map(spur));
            }
        }
        let both = some_of(both.into_iter().map(|node| quoted(self.name(node))));
        if !both.is_empty() {
            findings.warn(format!(
                "These nodes handle loads and also charge: {both}. Each is a station, with a charger in the same place."
            ));
        }
        Ok(())
    }

    /// Makes one lane of those that join the same nodes. Each type keeps the speed limit of its own.
    fn merge_lanes(&mut self) -> Result<(), String> {
        let links = std::mem::take(&mut self.links);
        for same in links.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
            let is_alike = |link: &Link| link.access == same[0].access && link.length == same[0].length;
            let mut merged = same[0];
            if same.iter().any(|link| link.access == Access::ALL) {
                merged.access = Access::ALL;
                same[1..].iter().for_each(|_| self.leave_out("further lanes between the same two nodes"));
            } else if !same.iter().all(is_alike) {
                let longer = same.iter().filter(|link| link.length > same[0].length);
                longer.for_each(|_| self.leave_out("the lengths of further lanes between the same two nodes"));
                let of = |link: &Link| {
                    let (limit, permits) = (link.speed_limit, &self.permits[usize::from(link.access.0) - 1]);
                    permits.iter().map(move |it| Permit { speed_limit: it.speed_limit.or(limit), ..it.clone() })
                };
                (merged.access, merged.speed_limit) = (self.access(same.iter().flat_map(of).collect())?, None);
            }
            self.links.push(merged);
        }
        Ok(())
    }
}

/// The largest safety distance in the fleet.
fn spacing(scenario: &Settings) -> f64 {
    let all = &scenario.fleet;
    let of = |own: &TypeEntry| {
        own.length.unwrap_or(all.length).0 + own.headway.unwrap_or(all.headway).0 * own.speed.unwrap_or(all.speed).0
    };
    let is_listed = |name: Option<&Name>| scenario.robot.iter().any(|robot| robot.kind.as_ref() == name);
    let used = scenario.robot_type.iter().filter(|own| own.count != Some(Count(0)) || is_listed(Some(&own.name)));
    let plain = of(&TypeEntry::named(Name(String::new())));
    used.map(of).chain(is_listed(None).then_some(plain)).reduce(f64::max).unwrap_or(plain)
}
