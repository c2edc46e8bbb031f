//! When work must end: at a deadline, or on request.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Asks a running nest to stop and return its best layout so far. Clones share one request.
#[derive(Debug, Clone, Default)]
pub struct Cancel {
    asked: Arc<AtomicBool>,
    parent: Option<Arc<Self>>,
}

impl Cancel {
    /// Makes the request. It cannot be taken back.
    pub fn cancel(&self) {
        self.asked.store(true, Ordering::Relaxed);
    }

    /// Whether the request has been made.
    pub fn is_cancelled(&self) -> bool {
        self.asked.load(Ordering::Relaxed) || self.parent.as_deref().is_some_and(Self::is_cancelled)
    }

    /// What a signal handler sets to make the request.
    #[cfg(unix)]
    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.asked)
    }

    /// A request for one part of the work. It follows this one, but does not affect it.
    pub(crate) fn child(&self) -> Self {
        Self { asked: Arc::default(), parent: Some(Arc::new(self.clone())) }
    }
}

/// The stop condition that long loops poll. The default never stops.
#[derive(Debug, Clone, Default)]
pub struct Stop {
    pub cancel: Cancel,
    pub deadline: Option<Instant>,
}

impl Stop {
    pub fn is_due(&self) -> bool {
        !self.allows(Duration::ZERO)
    }

    /// Whether work of this length, begun now, would end in time.
    pub fn allows(&self, work: Duration) -> bool {
        !self.cancel.is_cancelled() && self.deadline.is_none_or(|deadline| Instant::now() + work < deadline)
    }

    /// A stop that falls due when this share of the time now left has passed.
    pub fn sooner(&self, share: f64) -> Self {
        let now = Instant::now();
        let deadline = self.deadline.map(|deadline| now + deadline.saturating_duration_since(now).mul_f64(share));
        Self { deadline, ..self.clone() }
    }
}
