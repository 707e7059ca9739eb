//! The number of a step in the trace.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct StepId(pub u32);

impl StepId {
    pub fn new(index: usize) -> StepId {
        StepId(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}
