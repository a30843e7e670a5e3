//! The same bytes on every architecture.

use crate::support::digest::{EXPECTED, digest};
use overblend::Backend;

#[test]
fn the_workload_has_its_digest() {
    for backend in Backend::available() {
        assert_eq!(digest(backend), EXPECTED, "{backend}");
    }
}
