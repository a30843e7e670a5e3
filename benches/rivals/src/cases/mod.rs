//! The workloads.

mod case;
mod formats;
mod jobs;
mod light;
mod names;
mod showcase;

pub use case::*;
pub use names::TINT;

pub fn all(seed: u64) -> Vec<Case> {
    [
        showcase::all(),
        light::all(),
        jobs::list(),
        jobs::small(),
        jobs::sweep(seed),
        jobs::rare_sweep(seed),
        formats::beside_plain_loops(),
        formats::sweep(seed),
        formats::frames(),
    ]
    .concat()
}

pub fn from_file(path: &str) -> anyhow::Result<Case> {
    let image = image::open(path)?.into_rgba8();
    let case = Case::new(path, Group::Others).sized(image.dimensions());
    Ok(Case { content: Content::File(image.into_raw()), ..case })
}
