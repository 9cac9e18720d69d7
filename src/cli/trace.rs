//! `giveway trace`

use std::io::{BufWriter, IsTerminal, stdout};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::values::moment;
use super::{Error, output, progress};
use crate::debug::{self, DebugError, Filter, Format, Repeat, SavedRun, Selection};
use crate::engine::Engine;

#[derive(clap::Args)]
pub struct Arguments {
    /// A run folder
    run: PathBuf,
    /// Only messages to or from this robot, or any other agent given
    #[arg(long, value_name = "NAME")]
    robot: Vec<String>,
    /// Only messages to or from this node or its station, lift or door, or any other agent given
    #[arg(long, value_name = "X,Y")]
    node: Vec<String>,
    /// As --robot, for each robot of this type
    #[arg(long = "type", value_name = "NAME")]
    types: Vec<String>,
    /// As --node, for each node of this lift or door
    #[arg(long = "device", value_name = "NAME")]
    devices: Vec<String>,
    /// As --node, for each node of this block
    #[arg(long = "block", value_name = "NAME")]
    blocks: Vec<String>,
    /// As --node, for each node on this level
    #[arg(long = "level", value_name = "NAME")]
    levels: Vec<String>,
    /// Only messages to or from this area's controller or its nodes, or any other agent given
    #[arg(long = "area", value_name = "NAME")]
    areas: Vec<String>,
    /// Only messages through this access point, or to or from any agent given
    #[arg(long = "access-point", value_name = "NAME")]
    access_points: Vec<String>,
    /// Only messages of these kinds
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    kind: Vec<String>,
    /// Only messages sent at this time or later
    #[arg(long, value_name = "SECONDS", value_parser = moment, allow_negative_numbers = true)]
    from: Option<f64>,
    /// Only messages sent at this time or earlier
    #[arg(long, value_name = "SECONDS", value_parser = moment, allow_negative_numbers = true)]
    to: Option<f64>,
    /// Also show agents' own timers and the clock's notices
    #[arg(long)]
    timers: bool,
    /// Show this message, the one that caused it, and so on
    #[arg(long, value_name = "ID")]
    #[arg(conflicts_with_all = ["robot", "node", "types", "devices", "blocks", "levels", "kind", "from", "to"])]
    #[arg(conflicts_with_all = ["areas", "access_points"])]
    causes: Option<u64>,
    /// How many messages to follow back
    #[arg(long, value_name = "N", default_value = "30", requires = "causes")]
    depth: NonZeroUsize,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// What drives the agents in the repeat
    #[arg(long, value_enum, default_value = "actors")]
    engine: Engine,
}

pub fn main(arguments: Arguments) -> Result<u8, Error> {
    let Arguments { robot: robots, node: nodes, kind: kinds, from, to, timers, format, engine, .. } = arguments;
    let Arguments { types, devices, blocks, levels, areas, access_points, .. } = arguments;
    let run = SavedRun::open(&arguments.run)?;
    let selection = match arguments.causes {
        Some(of) => Selection::Causes { of, depth: arguments.depth.get() },
        None => Selection::Matching(Box::new(Filter {
            robots,
            nodes,
            types,
            devices,
            blocks,
            levels,
            areas,
            access_points,
            kinds,
            from,
            to,
            timers,
        })),
    };
    let how = Repeat { engine, ..Repeat::default() };
    let trace = || debug::trace(&run, &how, selection, format, BufWriter::new(stdout()));
    // A bar would be drawn over the lines of the trace.
    let traced = if stdout().is_terminal() {
        trace()
    } else {
        progress::while_repeating(&how.control, run.summary.sim_time, trace)
    };
    match traced {
        Err(DebugError::Output(cause)) => output::unless_closed(Err(cause))?,
        traced => traced?.iter().for_each(output::note),
    }
    Ok(0)
}
