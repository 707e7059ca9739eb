//! Writes formulas.

mod from_aig;
mod numbering;
mod qaiger;
mod qcir;
mod qdimacs;
mod trees;

pub use from_aig::formula_from_aig;
pub use numbering::Numbering;
pub use qaiger::write_qaiger;
pub use qcir::{write_cleansed_qcir, write_qcir};
pub use qdimacs::{write_cleansed_qdimacs, write_qdimacs};
pub use trees::{write_limboole, write_non_prenex_qcir};

/// Appends `number` in decimal, several times faster than `write!`.
pub fn push_number(line: &mut Vec<u8>, number: i64) {
    if number < 0 {
        line.push(b'-');
    }
    let start = line.len();
    let mut rest = number.unsigned_abs();
    loop {
        line.push(b'0' + (rest % 10) as u8);
        rest /= 10;
        if rest == 0 {
            return line[start..].reverse();
        }
    }
}

/// Seven bits a byte, the low ones first, with the top bit set on all bytes but the last.
#[inline]
pub(crate) fn push_varint(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
