//! A file for each command. Each has its arguments, and a `run` that returns the exit status.

pub mod choose;
pub mod compare;
pub mod corrupt;
pub mod decode;
pub mod derive;
pub mod design;
pub mod encode;
pub mod export;
pub mod files;
pub mod identify;
pub mod info;
pub mod matrix;
pub mod paper;
pub mod plot;
pub mod predict;
pub mod simulate;
pub mod weights;
