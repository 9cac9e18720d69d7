//! Why a fleet is slow, and how many robots to buy.

mod causes;
mod fault_costs;
mod hall;
mod limits;
mod sizing;
