//! The names under which back ends race.

/// The back ends that are compared.
pub const BACKENDS: [&str; 3] = ["avx512", "avx2", "sse4.1"];
/// Blend2D, held to the same instructions.
pub const BLEND2D: [&str; 3] = ["Blend2D", "Blend2D/avx2", "Blend2D/sse4"];

/// Those that are timed, and what the latest release is called on each.
pub const RELEASED: [(&str, &str); 3] =
    [("avx512", "released/avx512"), ("avx2", "released/avx2"), ("sse4.1", "released/sse4.1")];

/// What each back end is measured by, in the cases that have a yardstick.
pub const YARDSTICKS: [&str; 3] = ["yardstick/avx512", "yardstick/avx2", "yardstick/sse4.1"];
