//! The library through its public interface. One binary, so that it links once.

mod algebra;
mod allocation;
mod batches;
mod best_effort;
mod codes;
mod confidences;
mod cyclic;
mod design;
mod identify;
mod johnson;
mod lists;
mod multistage;
mod names;
mod paper;
mod plain;
mod predictions;
mod receivers;
#[expect(dead_code, reason = "the benchmark prints more of it")]
mod reference;
mod simulation;
mod soft;
mod streams;
mod structured;
mod support;
mod trials;
mod vectors;
mod weights;
mod worst_cases;
