//! The x86-64 back ends.

mod avx2;
mod avx512;
mod sse41;

pub(crate) use {avx2::Avx2, avx512::Avx512, sse41::Sse41};
