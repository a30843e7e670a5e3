//! Draws that would share memory take turns, since the GIL no longer keeps them apart.

use pyo3::prelude::*;
use std::{
    ptr,
    sync::{
        Arc, Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicPtr, Ordering},
    },
};

/// Rows of bytes, from the lowest up. They do not overlap each other.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) start: usize,
    pub(crate) stride: usize,
    pub(crate) row: usize,
    pub(crate) height: usize,
}

impl Extent {
    pub(crate) fn len(self) -> usize {
        if self.row == 0 || self.height == 0 {
            0
        } else {
            self.stride * (self.height - 1) + self.row
        }
    }

    /// Whether they may share a byte. Crops that lie side by side in one array do not.
    pub(crate) fn meets(self, other: Self) -> bool {
        if other.start < self.start {
            return other.meets(self);
        }
        let distance = other.start - self.start;
        distance < self.len()
            && other.len() > 0
            && (other.stride != self.stride
                || distance % self.stride < self.row
                || distance % self.stride + other.row > self.stride)
    }
}

pub(crate) struct Needs {
    pub(crate) written: Vec<Extent>,
    pub(crate) read: Vec<Extent>,
}

impl Needs {
    fn disturbs(&self, other: &Self) -> bool {
        let mut used = other.written.iter().chain(&other.read);
        used.any(|&used| self.written.iter().any(|written| written.meets(used)))
    }
}

struct Claims {
    held: Vec<Arc<Needs>>,
    /// Waking nobody would still cost a system call.
    waiting: usize,
}

/// The claims of one process.
struct Register {
    claims: Mutex<Claims>,
    released: Condvar,
}

impl Register {
    const fn new() -> Self {
        Self {
            claims: Mutex::new(Claims { held: Vec::new(), waiting: 0 }),
            released: Condvar::new(),
        }
    }
}

static FIRST: Register = Register::new();
static CURRENT: AtomicPtr<Register> = AtomicPtr::new(ptr::from_ref(&FIRST).cast_mut());

fn register() -> &'static Register {
    // SAFETY: it points to a static or to a leaked box, and only shared references are made.
    unsafe { &*CURRENT.load(Ordering::Acquire) }
}

fn claims() -> MutexGuard<'static, Claims> {
    register().claims.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While it lives, no other draw writes its memory, or reads what it writes.
pub(crate) struct Claim(Arc<Needs>);

impl Claim {
    pub(crate) fn if_free(needs: &Arc<Needs>) -> Option<Self> {
        Self::take(&mut claims(), needs)
    }

    pub(crate) fn when_free(needs: &Arc<Needs>) -> Self {
        let mut claims = claims();
        loop {
            if let Some(claim) = Self::take(&mut claims, needs) {
                return claim;
            }
            claims.waiting += 1;
            claims = register().released.wait(claims).unwrap_or_else(PoisonError::into_inner);
            claims.waiting -= 1;
        }
    }

    fn take(claims: &mut Claims, needs: &Arc<Needs>) -> Option<Self> {
        let is_free = claims.held.iter().all(|held| !held.disturbs(needs) && !needs.disturbs(held));
        is_free.then(|| {
            claims.held.push(needs.clone());
            Self(needs.clone())
        })
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let mut claims = claims();
        claims.held.retain(|held| !Arc::ptr_eq(held, &self.0));
        if claims.waiting > 0 {
            register().released.notify_all();
        }
    }
}

/// For the child of a fork, which has none of the threads that held them. One of those may have held
/// the lock too, so the child leaves that behind.
#[pyfunction]
pub(crate) fn forget_claims() {
    CURRENT.store(Box::into_raw(Box::new(Register::new())), Ordering::Release);
}
