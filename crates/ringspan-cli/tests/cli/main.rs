//! Runs the real binary, as a user does.

mod compare;
mod design_file;
mod exposure;
mod failure_map;
mod field;
mod files;
mod generate;
mod help;
mod hub_file;
mod judge;
mod layers;
mod polygons;
mod prices;
mod project;
mod solve;
mod stopping;
mod survival;
mod workplace;
