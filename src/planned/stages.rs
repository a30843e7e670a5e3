//! A plan, for people.

use crate::run::Plan;
use arrayvec::ArrayVec;
use core::fmt;

/// The stages that a draw runs, in order: few for a fast one.
///
/// They are for people to read. Their names may change in any release.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stages(ArrayVec<&'static str, 32>);

impl Stages {
    pub(crate) fn of(plan: &Plan) -> Self {
        let mut names = ArrayVec::new();
        plan.describe(&mut |name| names.push(name));
        Self(names)
    }

    /// The name of each stage. That of a loop starts with its space, as in `bytes::text::ink`.
    #[must_use]
    pub fn names(&self) -> &[&'static str] {
        &self.0
    }
}

/// Writes the names with commas between them.
impl fmt::Display for Stages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(i, name)| write!(f, "{}{name}", if i == 0 { "" } else { ", " }))
    }
}
