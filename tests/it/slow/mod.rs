//! Why a fleet is slow, and how many robots to buy.

mod causes;
mod controllers;
mod fault_costs;
mod hall;
mod limits;
mod sizing;
