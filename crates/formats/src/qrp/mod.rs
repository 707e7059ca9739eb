//! Traces of resolution: QRP in text and in binary, and those of Qute and miniQU.
//!
//! QRP is the format of Niemetz, Preiner, Lonsing, Seidl and Biere, "Resolution-Based Certificate
//! Extraction for QBF", 2012.

mod dot;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use dot::Picture;
pub use read::{Dialect, Item, QrpStep, Reader};
pub use write::Writer;
