//! The rivals that `worker.py` runs and times on the shared buffers.

use super::contender::Contender;
use crate::{
    arena::{Arena, Buffers},
    cases::{BYTES, Calls, Case, FACTOR, FLOATS, Group, HALVES, PNG, SHORTS, SRGB, STRAIGHT},
};
use anyhow::{Context, ensure};
use overblend::Op;
use std::{
    cell::RefCell,
    io::{BufRead, BufReader, Write},
    process::{ChildStdin, ChildStdout, Command, Stdio},
    time::Duration,
};

/// The pipes to the worker, which ends when they close.
pub struct Worker(RefCell<(ChildStdin, BufReader<ChildStdout>)>);

impl Worker {
    pub fn start(arena: &Arena) -> anyhow::Result<Self> {
        let python =
            std::env::var("RIVALS_PYTHON").context("start the comparison with its `run` script")?;
        let mut command = Command::new(python);
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/worker.py")).arg(arena.path());
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.zip(child.stdout).context("the worker has no pipes")?;
        let mut output = BufReader::new(output);
        ensure!(output.read_line(&mut String::new())? > 0, "the Python worker did not start");
        Ok(Self(RefCell::new((input, output))))
    }

    pub fn ask(&self, command: &str) -> String {
        let (input, output) = &mut *self.0.borrow_mut();
        input.write_all(format!("{command}\n").as_bytes()).expect("the worker is running");
        output.lines().next().expect("the worker answers").expect("the answer is text")
    }

    /// Skia for premultiplied cases, and the others for straight ones.
    pub fn contender(
        &self,
        case: &Case,
        Buffers { src, dst, mask }: Buffers,
    ) -> Option<Contender<'_>> {
        let has_mode = matches!(
            case.op,
            Op::SrcOver
                | Op::Multiply
                | Op::Screen
                | Op::Overlay
                | Op::HardLight
                | Op::SoftLight
                | Op::Difference
        );
        let name = match case.calls {
            _ if case.group == Group::Straight && case.unary.is_some() => "OpenCV",
            _ if case.group == Group::Straight && has_mode => "simd-blend-modes",
            _ if case.is_of_formats() || case.unary.is_some() => return None,
            Calls::Whole
                if case.both_are(BYTES)
                    || case.both_are(FLOATS)
                    || case.both_are(HALVES)
                    || case.both_are(SHORTS) =>
            {
                "Skia"
            }
            Calls::Whole if case.both_are(SRGB) => "Skia",
            Calls::Whole
                if case.op == Op::SrcOver && (case.both_are(STRAIGHT) || case.both_are(PNG)) =>
            {
                "Pillow"
            }
            _ => return None,
        };
        let Case { op, width, height, .. } = case;
        let opacity = if case.unary.is_some() { FACTOR } else { case.opacity };
        let src = if case.color().is_some() { -1 } else { src.offset as i64 };
        let mask = if case.mask().is_some() { mask.offset as i64 } else { -1 };
        let color = case.color().map_or(0, |[r, g, b, a]| u32::from_le_bytes([b, g, r, a]));
        let (format, dst) = (case.dst, dst.offset);
        assert_eq!(
            self.ask(&format!(
                "setup {name} {op} {width} {height} {format} {opacity} {color} {src} {dst} {mask}"
            )),
            "ok"
        );
        // The worker draws the margin too.
        let share = f64::from(case.drawn_width()) / f64::from(case.width);
        let draw = move || {
            let nanoseconds = self.ask("draw").parse().expect("the answer is a number");
            Duration::from_nanos(nanoseconds).mul_f64(share)
        };
        Some(Contender { sees_rgba: name == "Pillow", ..Contender::rival(name, draw) })
    }
}
