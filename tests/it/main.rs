//! The integration tests: one binary, with a module for each topic.
//!
//! `outside_crate` and the modules named `shared_*` need data or programs from outside. They are ignored here, and
//! `.ci/run` runs them.

mod drawn;
mod drawn_plants;
mod drawn_work;
mod support;

mod areas;
mod areas_shown;
mod capacity;
mod cases;
mod chaos;
mod closed_streams;
mod compare;
mod compare_winners;
mod dispatch;
mod endings;
mod explain;
mod faults;
mod foresight;
mod graphs;
mod lane_weights;
mod league_plan;
mod log;
mod making_way;
mod outside_crate;
mod own_code;
mod paper;
mod properties;
mod report;
mod reserve;
mod run_command;
mod scenario_commands;
mod sensible;
mod shared_arbitration;
mod shared_audit;
mod shared_exports;
mod shared_imports;
mod shared_paper;
mod shared_reserve;
mod shared_sites;
mod shared_throughput;
mod shared_work;
mod shrink;
mod slow;
mod standby;
mod stored;
mod stuck;
mod sweep;
mod sweep_resume;
mod tidy;
mod tight;
mod trace;
mod vehicles;
mod walk_through;
mod work;
