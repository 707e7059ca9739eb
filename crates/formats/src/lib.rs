//! Internal to qedbf, with no stable API: readers and writers.

pub mod aiger;
pub mod answer;
pub mod buses;
pub mod certificate;
pub mod infix;
pub mod input;
pub mod lrat;
pub mod netlist;
pub mod output;
pub mod patterns;
pub mod qed;
pub mod qproof;
pub mod qrat;
pub mod qrp;
pub mod scan;
pub mod sequents;
